// The diagrams of random maps, against MapOracle. Each check returns the first fault in words, or nothing.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "tests/diagram/region_lookup.hpp"
#include "tests/robustness/harness.hpp"
#include "tests/robustness/map_oracle.hpp"
#include "tests/robustness/random_model.hpp"

namespace taufold::robustness {
namespace {

// An attractor must be shown if so many of the oracle's 40 starts reach it.
constexpr int least_starts = 3;
// An aperiodic orbit may be a transient, and is iterated for so long before it counts as missing.
constexpr int longest_transient = 480'000;
// Differences give the multipliers to this accuracy, if none is above trusted_modulus.
constexpr double multiplier_error = 2e-3;
constexpr double trusted_modulus = 100;
// Of the places drawn in a plane, those are checked that lie this share of the box inside a region. Most
// must.
constexpr int places_drawn = 20;
constexpr double region_margin = 1e-3;

class MapChecks {
 public:
  MapChecks(const RandomMap& map, const Result& result, std::mt19937& random)
      : map_(map), result_(result), random_(random) {}

  std::string along_line(const NamedValues& marks) {
    std::string fault = check_solutions();
    for (const Branch& branch : result_.branches) {
      if (fault.empty()) fault = check_changes(branch);
    }
    for (const auto& [name, value] : marks) {
      if (fault.empty()) fault = check_fixed_points(value);
      if (fault.empty()) fault = check_value(value, 64);
      // Between the marks, the values of the orbit diagram are read as they are.
      if (fault.empty() && !result_.attractors.empty())
        fault = check_value(result_.attractors[random_() % result_.attractors.size()].parameters[0], 12);
    }
    return fault;
  }

  /// At random places, iteration reaches nothing stable of a short period that the region there lacks, and
  /// a region that is said to have nothing stable has no stable fixed point.
  std::string in_plane() {
    std::string fault = check_solutions();
    int checked = 0;
    for (int k = 0; k < places_drawn && fault.empty(); ++k) {
      const double p = uniform(random_, map_.range.low, map_.range.high);
      const double q = uniform(random_, map_.second.low, map_.second.high);
      const Region* region = region_around(p, q);
      if (!region) continue;
      ++checked;
      const MapOracle oracle(map_, p, q);
      std::array<int, 5> room{};  // By period.
      for (const Solution& point : region->equilibria) room[1] += point.unstable == 0 ? 1 : 0;
      for (const Solution& cycle : region->cycles) ++room.at(static_cast<int>(cycle.period.value_or(0)));
      for (const MapOracle::Limit& limit : oracle.limits(random_)) {
        if (limit.period > 0 && limit.period <= 4 && limit.starts >= least_starts && --room[limit.period] < 0)
          fault = fmt::format("'{}' lacks a stable period {} at {}, {}", region->label, limit.period, p, q);
      }
      for (const RandomMap::State& point : oracle.fixed_points(random_)) {
        Solution solution;
        for (std::size_t i = 0; i < map_.units.size(); ++i)
          solution.state.push_back(point[i] * map_.units[i]);
        const auto stable = [](auto z) { return std::abs(z) < 1; };
        if (region->label.starts_with("no stable") &&
            std::ranges::all_of(oracle.multipliers(solution), stable))
          fault = fmt::format("'{}' has a stable fixed point at {}, {}", region->label, p, q);
      }
    }
    return fault.empty() && 2 * checked < places_drawn ? "the regions do not cover the box" : fault;
  }

 private:
  /// Null unless one region holds all that is around the place.
  const Region* region_around(double p, double q) const {
    const double dp = region_margin * (map_.range.high - map_.range.low);
    const double dq = region_margin * (map_.second.high - map_.second.low);
    const auto at = [&](double x, double y) { return testing::region_holding(result_, x, y); };
    const Region* region = at(p - dp, q);
    return region == at(p + dp, q) && region == at(p, q - dq) && region == at(p, q + dq) ? region : nullptr;
  }

  MapOracle oracle_at(const Solution& solution) const {
    return {map_, solution.parameters[0], solution.parameters.size() > 1 ? solution.parameters[1] : map_.q};
  }

  /// Each point is an orbit, with the unstable count and the critical multiplier that it claims.
  std::string check_solutions() const {
    for (const Point& point : result_.points) {
      const Solution& solution = point.solution;
      const MapOracle oracle = oracle_at(solution);
      const std::string name =
          fmt::format("the {} point at {}", to_string(point.kind), fmt::join(solution.parameters, ", "));
      if (oracle.defect(solution) > 1e-6) return name + " is no orbit";
      int outside = 0;
      int on_circle = 0;
      bool is_critical = point.kind == Kind::mark;
      bool is_trusted = true;
      for (const std::complex<double> z : oracle.multipliers(solution)) {
        is_trusted = is_trusted && std::abs(z) < trusted_modulus;
        const bool is_near = std::abs(std::abs(z) - 1) < multiplier_error;
        on_circle += is_near ? 1 : 0;
        outside += !is_near && std::abs(z) > 1 ? 1 : 0;
        // A torus point may lie close to a resonance, with its pair all but real.
        const bool is_real = std::abs(z.imag()) < (point.kind == Kind::torus ? 0.1 : 1) * multiplier_error;
        const Kind seen = !is_real ? Kind::torus : z.real() < 0 ? Kind::period_doubling : Kind::fold;
        const bool is_simple = point.kind == Kind::torus || point.kind == Kind::period_doubling;
        is_critical =
            is_critical ||
            (is_near && (is_simple ? seen == point.kind : seen == Kind::fold || result_.ranges.size() == 2));
      }
      if (is_trusted && !is_critical) return name + " has no such multiplier";
      if (is_trusted && (solution.unstable < outside || solution.unstable > outside + on_circle))
        return name + " has the wrong count";
    }
    return {};
  }

  /// Where a branch changes its count there is a point, or the note of a border.
  std::string check_changes(const Branch& branch) const {
    if (std::ranges::any_of(result_.notes,
                            [](const std::string& note) { return note.starts_with("border"); }))
      return {};
    const auto is_special = [&](const Solution& row) {
      return std::ranges::any_of(result_.points, [&](const Point& point) {
        return point.kind != Kind::mark && std::abs(point.solution.parameters[0] - row.parameters[0]) < 1e-6;
      });
    };
    for (std::size_t k = 1; k < branch.solutions.size(); ++k) {
      const Solution& a = branch.solutions[k - 1];
      const Solution& b = branch.solutions[k];
      if (a.unstable != b.unstable && !is_special(a) && !is_special(b))
        return fmt::format("branch {} changes its count at {} with no point", branch.id, b.parameters[0]);
    }
    return {};
  }

  std::string check_fixed_points(double value) {
    const MapOracle oracle(map_, value, map_.q);
    for (const RandomMap::State& state : oracle.fixed_points(random_)) {
      const auto count = std::ranges::count_if(result_.points, [&](const Point& point) {
        return point.kind == Kind::mark && !point.solution.period && point.solution.parameters[0] == value &&
               largest_difference(oracle.point_of(point.solution), state) < 1e-6;
      });
      if (count != 1)
        return fmt::format("the fixed point {} at {} is marked {} times", fmt::join(state, ", "), value,
                           count);
    }
    return {};
  }

  RandomMap::State in_own_units(RandomMap::State values) const {
    for (std::size_t i = 0; i < values.size(); ++i) values[i] /= map_.units[i];
    return values;
  }

  /// How many entries at the value are this limit.
  int count_shown(double value, const MapOracle::Limit& limit, int longest_on_branch) const {
    return static_cast<int>(std::ranges::count_if(result_.attractors, [&](const Attractor& entry) {
      if (entry.parameters[0] != value || entry.kind == AttractorKind::unbounded) return false;
      const double gap = std::max(largest_difference(in_own_units(entry.min), limit.min),
                                  largest_difference(in_own_units(entry.max), limit.max));
      if (limit.period == 0) return gap < 0.3 * largest_difference(limit.min, limit.max) + 1e-2;
      const bool is_periodic = entry.kind == AttractorKind::equilibrium || entry.kind == AttractorKind::cycle;
      return is_periodic && gap < 1e-5 && (entry.branch || limit.period > longest_on_branch);
    }));
  }

  std::string check_value(double value, int longest_on_branch) {
    const MapOracle oracle(map_, value, map_.q);
    for (const MapOracle::Limit& limit : oracle.limits(random_)) {
      const int shown = count_shown(value, limit, longest_on_branch);
      if (shown > 1 && limit.period > 0)
        return fmt::format("a period {} is listed twice at {}", limit.period, value);
      if (shown > 0 || limit.starts < least_starts) continue;
      const auto last = oracle.limit_from(limit.point, longest_transient);
      if (last && count_shown(value, *last, longest_on_branch) == 0) {
        return fmt::format(
            "it lacks the attractor of period {} from {:.4g} to {:.4g} at {}, which {} starts reach",
            last->period, last->min[0], last->max[0], value, limit.starts);
      }
    }
    for (const Attractor& entry : result_.attractors) {
      if (entry.parameters[0] != value ||
          (entry.kind != AttractorKind::chaos && entry.kind != AttractorKind::torus))
        continue;
      RandomMap::State point;
      for (std::size_t i = 0; i < map_.units.size(); ++i)
        point.push_back(entry.peaks[i].back() / map_.units[i]);
      for (int lag = 1; lag <= map_.lag; ++lag) point.push_back(entry.peaks[0].rbegin()[lag] / map_.units[0]);
      const auto limit = oracle.limit_from(point, 2400);
      if (!limit || limit->period > 0)
        return fmt::format("the {} at {} is a transient", to_string(entry.kind), value);
    }
    return {};
  }

  const RandomMap& map_;
  const Result& result_;
  std::mt19937& random_;
};

}  // namespace

bool check_random_maps(unsigned first_seed, int count, bool in_plane, bool with_search, bool print) {
  int warned = 0;
  int wrong = 0;
  double in_library = 0;
  for (unsigned seed = first_seed; seed < first_seed + count; ++seed) {
    const RandomMap map = random_map(seed);
    std::mt19937 random(~seed);
    DiagramSettings settings{.vary = {map.range}, .cycles = true};
    if (!with_search) settings.attractors = 0;
    if (in_plane) settings.vary.push_back(map.second);
    for (int k = 0; k < 4 && !in_plane; ++k)
      settings.at.emplace_back("p", std::lerp(map.range.low, map.range.high, uniform(random, k, k + 1) / 4));
    if (print) fmt::print("#{}\n{}", as_options(settings), map.text);
    const Result result = timed_diagram(map.text, settings, in_library);
    MapChecks checks(map, result, random);
    const bool warns = !result.warnings.empty();
    const std::string fault = warns      ? result.warnings.front()
                              : in_plane ? checks.in_plane()
                                         : checks.along_line(settings.at);
    if (fault.empty()) continue;
    ++(warns ? warned : wrong);
    fmt::print("# seed {} ({}): {}: {}\n", seed, map.family, warns ? "warning" : "WRONG", fault);
    std::fflush(stdout);
  }
  fmt::print(
      "# {} maps: {} with a warning, and {} wrong without one; {:.1f} CPU seconds went to the diagrams\n",
      count, warned, wrong, in_library);
  // In a plane, the piecewise maps warn of their border collisions.
  return wrong == 0 && (in_plane ? 4 : 50) * warned <= count;
}

}  // namespace taufold::robustness
