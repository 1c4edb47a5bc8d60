// Draws the diagrams of random models and checks them at random parameter values against an oracle.
//
//   taufold-robustness COUNT [FIRST_SEED] [--no-cycles | --plane] [--print]
//
// With --plane the diagrams are in two parameters, and their regions are checked against direct computations.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "taufold/diagram.hpp"
#include "tests/diagram/region_lookup.hpp"
#include "tests/robustness/oracle.hpp"
#include "tests/robustness/orbit_oracle.hpp"

namespace taufold::robustness {
namespace {

constexpr int values_checked = 3;
constexpr int places_checked = 20;
constexpr int independent_starts = 12;

bool same_state(const RandomModel& model, const std::vector<double>& a, const std::vector<double>& b) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (std::abs(a[i] - b[i]) > 1e-6 * (model.units[i] + std::abs(a[i]))) return false;
  }
  return true;
}

// A mark must be an equilibrium with the right count, and so must the stretch of branch around it: a
// neighbouring row may differ only if it is a special point, or if the branch is on a face, where pairs cross
// without one.
std::string check_mark(const RandomModel& model, const Result& result, const Branch& branch,
                       std::size_t row) {
  const Solution& mark = branch.solutions[row];
  const double value = mark.parameters[0];
  const auto exact = solve_equilibrium(model, value, mark.state);
  if (exact && !same_state(model, *exact, mark.state)) return fmt::format("no equilibrium at p={}", value);
  const std::optional<int> count = count_unstable(model, value, mark.state);
  if (!count) return {};
  if (mark.unstable != count) {
    return fmt::format("{} unstable roots, not {}, at p={}", *count, mark.unstable.value_or(-1), value);
  }
  const bool on_face = model.nonnegative && std::ranges::count(mark.state, 0.0) > 0;
  for (const std::size_t beside : {row - 1, row + 1}) {
    if (beside >= branch.solutions.size() - 1 || beside == 0) continue;
    const Solution& other = branch.solutions[beside];
    const bool special = std::ranges::any_of(result.points, [&](const Point& point) {
      return point.kind != Kind::mark &&
             std::abs(point.solution.parameters[0] - other.parameters[0]) <= 1e-7 * model.range.high;
    });
    const int difference = std::abs(other.unstable.value_or(-1) - *count);
    if (!special && difference != 0 && !(on_face && difference % 2 == 0)) {
      return fmt::format("the count changes without a special point near p={}", value);
    }
  }
  return {};
}

std::string check_value(const RandomModel& model, const Result& result, double value, std::mt19937& random) {
  std::vector<std::vector<double>> states;
  for (const Branch& branch : result.branches) {
    for (std::size_t row = 0; row < branch.solutions.size() && branch.kind == Kind::equilibrium; ++row) {
      if (branch.solutions[row].parameters[0] != value) continue;
      const std::vector<double>& state = branch.solutions[row].state;
      const auto same = [&](const auto& other) { return same_state(model, other, state); };
      if (std::ranges::any_of(states, same)) return fmt::format("an equilibrium twice at p={}", value);
      if (std::string fault = check_mark(model, result, branch, row); !fault.empty()) return fault;
      states.push_back(state);
    }
  }
  for (int start = 0; start < independent_starts; ++start) {
    std::vector<double> guess = model.units;
    for (double& x : guess)
      x *= model.nonnegative ? std::exp(uniform(random, -3, 2)) : uniform(random, -3, 3);
    const auto found = solve_equilibrium(model, value, guess);
    if (!found ||
        std::ranges::any_of(states, [&](const auto& state) { return same_state(model, state, *found); }))
      continue;
    bool inside = true;
    for (std::size_t i = 0; i < guess.size(); ++i) inside = inside && (*found)[i] > -1e-12 * model.units[i];
    if (inside || !model.nonnegative)
      return fmt::format("missed ({}) at p={}", fmt::join(*found, ", "), value);
  }
  return {};
}

struct Tally {
  int warned = 0;
  int wrong = 0;
  int cycles = 0;
  int cycles_checked = 0;
};

// A trajectory must keep to a stable cycle, and leave an unstable one by the time that its leading multiplier
// has magnified a push 1e9 times.
std::string check_cycles(const RandomModel& model, const Result& result, Tally& tally) {
  constexpr int periods_on_stable = 20;
  for (const Point& point : result.points) {
    const Solution& cycle = point.solution;
    if (point.kind != Kind::mark || !cycle.period) continue;
    ++tally.cycles;
    if (!cycle.unstable) continue;
    const bool stable = cycle.unstable == 0;
    const double periods =
        stable ? periods_on_stable : 2 + std::log(1e9) / std::log(std::abs(cycle.multipliers[0]));
    const std::optional<bool> stays = stays_near(model, cycle, static_cast<int>(std::min(periods, 1e6)));
    if (!stays) continue;
    ++tally.cycles_checked;
    if (*stays != stable) {
      return fmt::format("the cycle of period {} at p={} is not {}", *cycle.period, cycle.parameters[0],
                         stable ? "stable" : "unstable");
    }
  }
  return {};
}

std::string check_regions(const Model& model, const Result& result, std::mt19937& random) {
  const auto is_stable = [](const Solution& each) { return each.unstable == 0; };
  for (int trial = 0; trial < places_checked; ++trial) {
    const double p = uniform(random, result.ranges[0].low, result.ranges[0].high);
    const double q = uniform(random, result.ranges[1].low, result.ranges[1].high);
    const std::vector<Point> direct =
        find_equilibria(model, {.set = {{"p", p}, {"q", q}}, .threads = 1}).points;
    const Region* region = testing::region_holding(result, p, q);
    if (!region || region->equilibria.size() != direct.size() ||
        std::ranges::count_if(region->equilibria, is_stable) !=
            std::ranges::count_if(direct, is_stable, &Point::solution)) {
      return fmt::format("the region is not that of p={},q={}", p, q);
    }
  }
  return {};
}

enum class Mode { with_cycles, without_cycles, plane };

void try_model(unsigned seed, Mode mode, bool print, Tally& tally) {
  const RandomModel model = random_model(seed);
  std::mt19937 random(~seed);
  DiagramSettings settings{.vary = {model.range}, .cycles = mode == Mode::with_cycles};
  if (mode == Mode::plane && model.second) settings.vary.push_back(*model.second);
  for (int k = 0; k < values_checked && settings.vary.size() == 1; ++k) {
    settings.at.emplace_back("p", uniform(random, model.range.low, model.range.high));
  }
  if (print) {
    fmt::print("#");
    for (const Range& range : settings.vary)
      fmt::print(" --vary {}={}:{}", range.name, range.low, range.high);
    fmt::print("\n{}", model.text);
    std::fflush(stdout);
  }
  const Model parsed = Model::from_text(model.text);
  const Result result = compute_diagram(parsed, settings, {.threads = 1});

  if (!result.warnings.empty()) {
    fmt::print("# seed {}: warning: {}\n", seed, result.warnings.front());
    ++tally.warned;
    return;
  }
  std::string fault =
      settings.vary.size() == 2 ? check_regions(parsed, result, random) : check_cycles(model, result, tally);
  for (const auto& [name, value] : settings.at) {
    if (fault.empty()) fault = check_value(model, result, value, random);
  }
  if (fault.empty()) return;
  fmt::print("# seed {}: WRONG: {}\n", seed, fault);
  ++tally.wrong;
}

}  // namespace
}  // namespace taufold::robustness

int main(int argc, char** argv) {
  using taufold::robustness::Mode;

  std::vector<std::string> words(argv + 1, argv + argc);
  Mode mode = Mode::with_cycles;
  if (std::erase(words, "--no-cycles") > 0) mode = Mode::without_cycles;
  if (std::erase(words, "--plane") > 0) mode = Mode::plane;
  const bool print = std::erase(words, "--print") > 0;
  if (words.empty() || words.size() > 2) {
    fmt::print(stderr, "usage: taufold-robustness COUNT [FIRST_SEED] [--no-cycles | --plane] [--print]\n");
    return 2;
  }
  const int count = std::stoi(words[0]);
  const int first = words.size() > 1 ? std::stoi(words[1]) : 1;
  taufold::robustness::Tally tally;
  for (int seed = first; seed < first + count; ++seed) {
    taufold::robustness::try_model(seed, mode, print, tally);
    std::fflush(stdout);
  }
  fmt::print("# {} models: {} with a warning, {} wrong without one\n", count, tally.warned, tally.wrong);
  if (mode == Mode::with_cycles)
    fmt::print("# {} of their {} marked cycles were checked by simulation\n", tally.cycles_checked,
               tally.cycles);
  return tally.wrong == 0 && 100 * tally.warned <= count ? 0 : 1;
}
