// Draws the diagrams of random models, and checks them against oracles that share no code with the library.
// docs/performance.md describes the method.
#include <fmt/format.h>

#include <algorithm>

#include <cstdio>

#include "tests/robustness/checks.hpp"
#include "tests/robustness/harness.hpp"
#include "tests/robustness/random_map.hpp"

namespace taufold::robustness {
namespace {

constexpr const char* usage =
    R"(usage: taufold-robustness COUNT [FIRST_SEED] [OPTIONS]

  --maps       Draw maps, not differential equations
  --no-cycles  Check only equilibria
  --no-search  Turn off the search for attractors, to see what is then missed
  --plane      Check the regions of diagrams in two parameters
  --labels     The same with cycles, on planar and delayed models, by simulation
  --quarters   Compare all four quarters of each range with the whole, not one
  --print      Print each model, with the options of its diagram
)";

constexpr int quarters = 4;  // Each has one mark.
constexpr int unmarked_values = 3;
constexpr double slow_seconds = 3;  // A plane that takes longer is told of, but does not fail.

enum class Mode { with_cycles, without_cycles, plane, labels };

struct Request {
  Mode mode = Mode::with_cycles;
  bool search = true;
  bool all_quarters = false;
  bool print = false;
};

// Each count is of seeds.
struct Tally {
  int warned = 0;
  int lacking = 0;
  int quarter_differs = 0;
  int quarter_warned = 0;
  int wrong = 0;
  Coverage coverage;
  double seconds_in_library = 0;
};

// One seed: its model, its diagrams, and the checks on them.
class Trial {
 public:
  Trial(unsigned seed, const Request& request, Tally& tally)
      : seed_(seed),
        request_(request),
        tally_(tally),
        model_(request.mode == Mode::labels ? random_plane_model(seed) : random_model(seed)),
        random_(~seed),
        settings_{.vary = {model_.range},
                  .cycles = request.mode == Mode::with_cycles || request.mode == Mode::labels} {
    if (!request.search) settings_.attractors = 0;
    if ((request.mode == Mode::plane || request.mode == Mode::labels) && model_.second)
      settings_.vary.push_back(*model_.second);
    for (int k = 0; k < quarters && settings_.vary.size() == 1; ++k) {
      settings_.at.emplace_back("p", uniform(random_, quarter(k).low, quarter(k).high));
    }
    chosen_quarter_ = static_cast<int>(std::mt19937(seed + 1)() % quarters);
  }

  void run() {
    if (request_.print) {
      fmt::print("#{}\n{}", as_options(settings_), model_.text);
      std::fflush(stdout);
    }
    const Result whole = draw(settings_);
    if (!whole.warnings.empty()) {
      report("warning", whole.warnings.front(), tally_.warned);
    } else if (request_.mode == Mode::labels) {
      report("WRONG", check_labels(seed_, whole, random_, tally_.coverage), tally_.wrong);
    } else if (settings_.vary.size() == 2) {
      report("WRONG", check_regions(Model::from_text(model_.text), whole, random_), tally_.wrong);
    } else {
      const DiagramView view(model_, whole);
      const bool lacks =
          request_.mode == Mode::with_cycles && report("LACKS", first_lack(view), tally_.lacking);
      report("WRONG", first_error(view), tally_.wrong);
      if (!lacks) compare_quarters(view);
    }
  }

 private:
  Range quarter(int k) const {
    const auto edge = [&](int j) {
      return std::lerp(model_.range.low, model_.range.high, 1.0 * j / quarters);
    };
    return {"p", edge(k), edge(k + 1)};
  }

  Result draw(const DiagramSettings& settings) {
    return timed_diagram(model_.text, settings, tally_.seconds_in_library);
  }

  bool report(std::string_view verdict, const std::string& fault, int& count) const {
    if (fault.empty()) return false;
    fmt::print("# seed {} ({}): {}: {}\n", seed_, model_.family, verdict, fault);
    ++count;
    return true;
  }

  std::string first_lack(const DiagramView& view) {
    std::string fault;
    for (const auto& [name, value] : settings_.at) {
      if (fault.empty())
        fault = check_attractors(model_, view, value, Reading::marked, random_, tally_.coverage);
    }
    for (int k = 0; k < unmarked_values && fault.empty(); ++k) {
      const double value = model_.range.low + model_.width() * uniform(random_, k, k + 1) / unmarked_values;
      fault = check_attractors(model_, view, value, Reading::unmarked, random_, tally_.coverage);
    }
    return fault;
  }

  std::string first_error(const DiagramView& view) {
    std::string fault = check_cycles(model_, view.result(), tally_.coverage);
    for (const auto& [name, value] : settings_.at) {
      if (fault.empty()) fault = check_equilibria(model_, view.result(), value, random_);
      if (fault.empty()) fault = check_listed_once(model_, view, value);
    }
    return fault.empty() ? check_aperiodic_entry(model_, view.result(), random_, tally_.coverage) : fault;
  }

  void compare_quarters(const DiagramView& whole) {
    std::string warning;
    std::string difference;
    for (int k = 0; k < quarters && difference.empty(); ++k) {
      if (k != chosen_quarter_ && !request_.all_quarters) continue;
      DiagramSettings settings = settings_;
      settings.vary = {quarter(k)};
      settings.at = {settings_.at[k]};
      const Result result = draw(settings);
      if (!result.warnings.empty()) {
        warning = fmt::format("{} (with{})", result.warnings.front(), as_options(settings));
        continue;
      }
      const DiagramView part(model_, result);
      const double mark = settings_.at[k].second;
      if (const std::string fault = check_contained(model_, whole, part, quarter(k), mark); !fault.empty()) {
        difference = fmt::format("only the whole has {} (against{})", fault, as_options(settings));
      } else if (const std::string extra = check_contained(model_, part, whole, quarter(k), mark);
                 !extra.empty()) {
        difference = fmt::format("only the quarter has {} (with{})", extra, as_options(settings));
      }
    }
    report("warning in a quarter", warning, tally_.quarter_warned);
    report("QUARTER DIFFERS", difference, tally_.quarter_differs);
  }

  unsigned seed_;
  const Request& request_;
  Tally& tally_;
  RandomModel model_;
  std::mt19937 random_;
  DiagramSettings settings_;
  int chosen_quarter_ = 0;
};

void print_tally(int count, const Request& request, const Tally& tally) {
  fmt::print(
      "# {} models: {} with a warning; without one, {} lack an attractor, {} differ in a quarter, {} are "
      "otherwise wrong\n",
      count, tally.warned, tally.lacking, tally.quarter_differs, tally.wrong);
  fmt::print("# {} warn only in a quarter; {:.1f} of {:.1f} CPU seconds went to the diagrams\n",
             tally.quarter_warned, tally.seconds_in_library, cpu_seconds());
  if (request.mode != Mode::with_cycles && request.mode != Mode::labels) return;
  const Coverage& coverage = tally.coverage;
  const auto orbits = [&](Fate fate) { return coverage.orbits[static_cast<int>(fate)]; };
  fmt::print("# orbits: {} to equilibria, {} to cycles, {} aperiodic, {} escaped, {} undecided\n",
             orbits(Fate::equilibrium), orbits(Fate::cycle), orbits(Fate::aperiodic), orbits(Fate::escape),
             orbits(Fate::undecided));
  if (request.mode == Mode::labels)
    return fmt::print("# labels were checked at {} places\n", coverage.places);
  fmt::print("# checked by simulation: {} of {} marked cycles, and {} entries of chaos or tori\n",
             coverage.cycles_checked, coverage.cycles, coverage.aperiodic_entries_checked);
}

// Where a quarter differs, one of the two diagrams is silently incomplete.
bool meets_targets(int count, const Request& request, const Tally& tally) {
  const int percent_warned = request.mode == Mode::labels ? 3 : 1;
  return tally.wrong == 0 && 100 * tally.warned <= percent_warned * count &&
         500 * (tally.lacking + tally.quarter_differs) <= count;
}

}  // namespace
}  // namespace taufold::robustness

int main(int argc, char** argv) {
  using namespace taufold::robustness;

  std::vector<std::string> words(argv + 1, argv + argc);
  Request request;
  const bool maps = std::erase(words, "--maps") > 0;
  if (std::erase(words, "--no-cycles") > 0) request.mode = Mode::without_cycles;
  if (std::erase(words, "--plane") > 0) request.mode = Mode::plane;
  if (std::erase(words, "--labels") > 0) request.mode = Mode::labels;
  request.search = std::erase(words, "--no-search") == 0;
  request.all_quarters = std::erase(words, "--quarters") > 0;
  request.print = std::erase(words, "--print") > 0;
  const std::optional<int> count = words.empty() ? std::nullopt : positive_number(words[0]);
  const std::optional<int> first = words.size() > 1 ? positive_number(words[1]) : 1;
  if (!count || !first || words.size() > 2) {
    fmt::print(stderr, "{}", usage);
    return 2;
  }
  if (maps)
    return check_random_maps(*first, *count, request.mode == Mode::plane, request.search, request.print) ? 0
                                                                                                         : 1;
  Tally tally;
  for (int k = 0; k < *count; ++k) {
    const double before = tally.seconds_in_library;
    Trial(static_cast<unsigned>(*first) + k, request, tally).run();
    if (const double seconds = tally.seconds_in_library - before;
        request.mode == Mode::labels && seconds > slow_seconds)
      fmt::print("# seed {} took {:.1f} CPU seconds\n", *first + k, seconds);
    std::fflush(stdout);
  }
  print_tally(*count, request, tally);
  return meets_targets(*count, request, tally) ? 0 : 1;
}
