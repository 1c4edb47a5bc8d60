// Draws the diagrams of random forced models, and checks them against simulation and shooting that share no
// code with the library. docs/methods/forcing.md describes the method.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "tests/robustness/forced/period_map.hpp"
#include "tests/robustness/harness.hpp"

namespace taufold::robustness::forced {
namespace {

constexpr int marks = 3;
constexpr int unmarked_values = 3;
constexpr int simulated_starts = 6;
constexpr int shooting_starts = 6;
// An orbit gets so many periods to settle; and so many before it may contradict the diagram.
constexpr int quick_periods = 400;
constexpr int long_periods = 8000;
// Two states are the same within this: a profile is read along straight lines between its rows.
constexpr double same_point = 1e-2;
// Away from marks, a diagram need show only what lasts over this share of the range on either side.
constexpr double least_reach = 0.015;
// A population below exp(absent) is in its face.
constexpr double absent = -100;

struct Coverage {
  int periodic = 0;
  int subharmonic = 0;
  int aperiodic = 0;
  int shot = 0;
  int marks = 0;
};

class Trial {
 public:
  Trial(unsigned seed, Coverage& coverage)
      : model(random_forced_model(seed)), random_(~seed), coverage_(coverage) {
    settings.vary = {model.range};
    for (int k = 0; k < marks; ++k) settings.at.emplace_back("p", value_in_part(k, marks));
  }

  /// The first fault, in words, or nothing.
  std::string check(const Result& result) {
    result_ = &result;
    for (const auto& [name, value] : settings.at) {
      for (const auto check : {&Trial::check_marks, &Trial::check_attractors, &Trial::check_by_shooting}) {
        if (const std::string fault = (this->*check)(value); !fault.empty())
          return fmt::format("{} at p={}", fault, value);
      }
    }
    for (int k = 0; k < unmarked_values; ++k) {
      const double value = value_in_part(k, unmarked_values);
      if (const std::string fault = check_stretches(value); !fault.empty())
        return fmt::format("{} at p={}", fault, value);
    }
    return {};
  }

  const ForcedModel model;
  DiagramSettings settings;

 private:
  double value_in_part(int part, int parts) {
    const auto edge = [&](int k) {
      return std::lerp(model.range.low, model.range.high, 0.02 + 0.96 * k / parts);
    };
    return uniform(random_, edge(part), edge(part + 1));
  }

  State random_state() {
    return {uniform(random_, model.low[0], model.high[0]), uniform(random_, model.low[1], model.high[1])};
  }

  double own(double value) const { return model.in_logarithms ? std::max(std::log(value), absent) : value; }
  State floored(State state) const { return {std::max(state[0], absent), std::max(state[1], absent)}; }

  State state_at(const Solution& response, double time) const {
    const std::vector<double>& t = response.profile.t;
    time -= t.back() * std::floor(time / t.back());
    const auto row = std::upper_bound(t.begin() + 1, t.end() - 1, time) - t.begin() - 1;
    State state{};
    for (int i = 0; i < model.size; ++i) {
      const std::vector<double>& x = response.profile.state[i];
      state[i] = std::lerp(own(x[row]), own(x[row + 1]), (time - t[row]) / (t[row + 1] - t[row]));
    }
    return state;
  }

  std::vector<State> strobed(const Solution& response) const {
    const double period = model.at(response.parameters[0]).period;
    std::vector<State> states(std::lround(response.period.value_or(0) / period));
    for (int k = 0; k < std::ssize(states); ++k) states[k] = state_at(response, k * period);
    return states;
  }

  std::vector<const Solution*> marks_at(double value) const {
    std::vector<const Solution*> found;
    for (const Point& point : result_->points) {
      if (point.kind == Kind::mark && point.solution.parameters[0] == value) found.push_back(&point.solution);
    }
    return found;
  }

  bool is_same(const Solution& mark, const std::vector<State>& orbit, double allowed) const {
    const std::vector<State> states = strobed(mark);
    return states.size() == orbit.size() && std::ranges::any_of(orbit, [&](const State& each) {
             return distance(floored(each), states[0]) < allowed;
           });
  }

  // Long unstable responses may shadow one another for most of their period.
  static bool is_shift_of(std::vector<State> first, const std::vector<State>& second) {
    const auto is_near = [](const State& a, const State& b) { return distance(a, b) < same_point / 30; };
    for (std::size_t shift = 0; shift < first.size(); ++shift) {
      if (std::ranges::equal(first, second, is_near)) return true;
      std::rotate(first.begin(), first.begin() + 1, first.end());
    }
    return false;
  }

  // Each mark is a response, with the right stability, and is listed once.
  std::string check_marks(double value) {
    const Equations equations = model.at(value);
    for (const Solution* mark : marks_at(value)) {
      const std::vector<State> states = strobed(*mark);
      const int periods = static_cast<int>(states.size());
      if (std::abs(mark->period.value_or(0) / (periods * equations.period) - 1) > 1e-9)
        return "a period is no multiple of the forcing's";
      for (const Solution* other : marks_at(value)) {
        if (other != mark && is_shift_of(strobed(*other), states)) return "a response is listed twice";
      }
      ++coverage_.marks;
      PeriodMap map(equations, states[0], exact_steps, [&](double time) { return state_at(*mark, time)[0]; });
      State end = map.advance();
      for (int i = 0; i < model.size; ++i) end[i] = states[0][i] == absent ? absent : end[i];
      const double growth = mark->multipliers.empty() ? 1 : std::max(1.0, std::abs(mark->multipliers[0]));
      if (!(distance(end, states[1 % periods]) < same_point * growth)) return "a mark is no response";
      if (equations.lag > 0) {
        for (int k = 1; k < 20 * periods; ++k) map.advance();
        if (mark->unstable == 0 && distance(map.state(), states[0]) > 3 * same_point)
          return "a stable mark is left";
      } else if (const auto count = count_unstable(model, equations, states[0], periods);
                 count && count != mark->unstable) {
        // In logarithms, the growth of an absent population is a drift and no multiplier.
        if (std::ranges::count(states[0], absent) == 0) return "a mark has the wrong stability";
      }
    }
    return {};
  }

  bool shows(double value, const std::optional<std::vector<State>>& orbit) const {
    const auto is_it = [&](const Solution* mark) {
      return orbit && mark->unstable == 0 && is_same(*mark, *orbit, same_point);
    };
    // A locked orbit on a torus, or a window, passes for its surroundings only if it is long.
    const auto stands_for_it = [&](const Attractor& entry) {
      if (entry.parameters[0] != value || entry.branch || entry.peaks.empty()) return false;
      if (!orbit || orbit->size() > 8) return true;
      return entry.kind == AttractorKind::cycle && entry.peaks[0].size() == orbit->size();
    };
    const auto is_long = [&](const Solution* mark) {
      return !orbit && mark->unstable == 0 && strobed(*mark).size() > 24;
    };
    return std::ranges::any_of(marks_at(value), is_it) || std::ranges::any_of(marks_at(value), is_long) ||
           std::ranges::any_of(result_->attractors, stands_for_it);
  }

  // Beside its threshold, a rare population takes longer than any run to die out or to come back.
  static bool is_at_threshold(PeriodMap map) {
    constexpr double rare = -7;
    constexpr double slowest_change = 0.02;
    const double first = map.state()[1];
    for (int k = 1; k <= 4; ++k) {
      if (!(std::abs(map.advance()[1] - first) < k * slowest_change)) return false;
    }
    return first < rare;
  }

  // Below the floor of the comparisons, a population that gains in each period seems to stand still.
  static bool is_coming_back(PeriodMap map) {
    constexpr double least_gain = 0.02;
    const double first = map.state()[1];
    return map.advance()[1] > first + least_gain;
  }

  std::string check_attractors(double value) {
    for (int start = 0; start < simulated_starts; ++start) {
      PeriodMap map(model.at(value), random_state(), quick_steps);
      auto orbit = map.settle(quick_periods);
      const auto has_arrived = [&](const Solution* mark) {
        return mark->unstable == 0 && std::ranges::any_of(strobed(*mark), [&](const State& each) {
                 return distance(each, floored(map.state())) < same_point;
               });
      };
      if (!std::isfinite(map.state()[0] + map.state()[1])) continue;
      if (!shows(value, orbit) && (orbit || std::ranges::none_of(marks_at(value), has_arrived))) {
        map = PeriodMap(model.at(value), map.state(), exact_steps);
        orbit = map.settle(long_periods);
        if (is_at_threshold(map) || (orbit && orbit->size() == 1 && is_coming_back(map))) continue;
        if (!shows(value, orbit) && (orbit || std::ranges::none_of(marks_at(value), has_arrived))) {
          return orbit ? fmt::format("LACKS the stable response of {} periods through ({:.4g}, {:.4g})",
                                     orbit->size(), map.state()[0], map.state()[1])
                       : "LACKS an aperiodic attractor";
        }
      }
      const bool is_periodic = orbit || std::ranges::any_of(marks_at(value), has_arrived);
      ++(!is_periodic                 ? coverage_.aperiodic
         : orbit && orbit->size() > 1 ? coverage_.subharmonic
                                      : coverage_.periodic);
    }
    return {};
  }

  // Every response of one period is marked, stable or not.
  std::string check_by_shooting(double value) {
    const Equations equations = model.at(value);
    for (int start = 0; start < shooting_starts && equations.lag == 0; ++start) {
      const std::optional<State> point = shoot(model, equations, random_state());
      if (!point) continue;
      ++coverage_.shot;
      if (std::ranges::none_of(marks_at(value),
                               [&](const Solution* mark) { return is_same(*mark, {*point}, same_point); }))
        return fmt::format("LACKS the response through ({:.4g}, {:.4g})", (*point)[0], (*point)[1]);
    }
    return {};
  }

  bool has_stretch(double value, const std::vector<State>& orbit) const {
    for (const Branch& branch : result_->branches) {
      for (std::size_t row = 1; row < branch.solutions.size(); ++row) {
        const Solution& a = branch.solutions[row - 1];
        const Solution& b = branch.solutions[row];
        if ((a.parameters[0] - value) * (b.parameters[0] - value) > 0 || a.unstable != 0 || b.unstable != 0)
          continue;
        if (is_same(a, orbit, 1.5 * distance(state_at(a, 0), state_at(b, 0)) + 3 * same_point)) return true;
      }
    }
    return false;
  }

  // Where the diagram was not asked to look, its stable stretches hold what lasts and is short.
  std::string check_stretches(double value) {
    for (int start = 0; start < simulated_starts; ++start) {
      PeriodMap map(model.at(value), random_state(), quick_steps);
      const auto orbit = map.settle(quick_periods);
      if (!orbit || orbit->size() > 4 || has_stretch(value, *orbit)) continue;
      const auto lasts = [&](double side) {
        PeriodMap moved = map;
        for (int k = 1; k <= 100; ++k) {
          moved = moved.under(
              model.at(value + side * least_reach * (model.range.high - model.range.low) * k / 100));
          moved.advance();
        }
        const auto there = moved.settle(long_periods);
        return there && there->size() == orbit->size() && std::ranges::any_of(*there, [&](const State& each) {
                 return distance(each, orbit->front()) < 0.5;
               });
      };
      if (lasts(-1) && lasts(1))
        return fmt::format("LACKS a stable stretch of {} periods through ({:.4g}, {:.4g})", orbit->size(),
                           map.state()[0], map.state()[1]);
    }
    return {};
  }

  std::mt19937 random_;
  Coverage& coverage_;
  const Result* result_ = nullptr;
};

int run(int count, unsigned first, bool print, bool search) {
  Coverage coverage;
  int warned = 0;
  int wrong = 0;
  double in_library = 0;
  for (unsigned seed = first; seed < first + count; ++seed) {
    Trial trial(seed, coverage);
    if (!search) trial.settings.attractors = 0;
    if (print) fmt::print("#{}\n{}", as_options(trial.settings), trial.model.text);
    const Result result = timed_diagram(trial.model.text, trial.settings, in_library);
    const std::string fault =
        result.warnings.empty() ? trial.check(result) : "warning: " + result.warnings.front();
    if (fault.empty()) continue;
    ++(result.warnings.empty() ? wrong : warned);
    fmt::print("# seed {} ({}): {}\n", seed, trial.model.family, fault);
    std::fflush(stdout);
  }
  fmt::print(
      "# {} models: {} with a warning, {} wrong without one; {:.1f} of {:.1f} CPU seconds went to the "
      "diagrams\n",
      count, warned, wrong, in_library, cpu_seconds());
  fmt::print(
      "# orbits: {} periodic, {} subharmonic, {} aperiodic; {} responses by shooting; {} marks checked\n",
      coverage.periodic, coverage.subharmonic, coverage.aperiodic, coverage.shot, coverage.marks);
  return wrong == 0 && 50 * warned <= count ? 0 : 1;
}

}  // namespace
}  // namespace taufold::robustness::forced

int main(int argc, char** argv) {
  std::vector<std::string> words(argv + 1, argv + argc);
  const bool print = std::erase(words, "--print") > 0;
  const bool search = std::erase(words, "--no-search") == 0;
  using taufold::robustness::positive_number;
  const std::optional<int> count = words.empty() ? std::nullopt : positive_number(words[0]);
  const std::optional<int> first = words.size() > 1 ? positive_number(words[1]) : 1;
  if (!count || !first || words.size() > 2) {
    fmt::print(stderr, "usage: taufold-robustness-forced COUNT [FIRST_SEED] [--print] [--no-search]\n");
    return 2;
  }
  return taufold::robustness::forced::run(*count, *first, print, search);
}
