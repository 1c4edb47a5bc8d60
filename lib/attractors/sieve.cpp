#include "attractors/sieve.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <list>
#include <numbers>
#include <unordered_map>

#include "attractors/description.hpp"
#include "attractors/watch.hpp"
#include "model/system/forcing.hpp"

namespace taufold::attractors {
namespace {

constexpr double sieve_tolerance = 1e-4;
constexpr std::size_t sieve_lanes = 32;
constexpr int steps_between_readings = 24;

// The side of a cell is this share of the largest known swing of its state, or of least_cell_swing times the
// state's size if that is more.
constexpr double cell_share = 4e-3;
constexpr double least_cell_swing = 0.3;
// Small basins are thin filaments, except near their attractor. An orbit neither marks cells nor joins
// another until it has had so many periods to get there.
constexpr int periods_alone = 24;
// Below -deep_cells, the cells of a logarithm grow with it.
constexpr double deep_cells = 30;

// An orbit has the period k <= longest_sieved_period if its last k + extra_repeats points each lie within
// repeat_cells of the one k periods before. One that has none after most_sieved_periods wanders.
constexpr int longest_sieved_period = 32;
constexpr int extra_repeats = 4;
constexpr double repeat_cells = 0.5;
constexpr int most_sieved_periods = 160;

class Sieve {
 public:
  Sieve(SearchContext& context, std::size_t starts)
      : context_(context),
        size_(context.size() - 1),
        period_(context.system.clock->period(context.query.parameters)),
        trail_from_(starts) {
    for (int i = 0; i < size_; ++i) cells_.push_back(cell_share * swing(i));
  }

  SievedOrbits run(std::vector<Orbit> starts) {
    std::list<Runner> running;
    std::vector<Orbit*> orbits;
    int begun = 0;
    while (!context_.must_stop()) {
      for (; running.size() < sieve_lanes && begun < std::ssize(starts); ++begun) {
        const double turns = starts[begun].state[size_] / (2 * std::numbers::pi);
        const double first_time = starts[begun].time + (std::floor(turns) + 1 - turns) * period_;
        running.push_back({std::move(starts[begun]), begun, first_time});
      }
      if (running.empty()) break;
      orbits.clear();
      for (Runner& runner : running) orbits.push_back(&runner.orbit);
      context_.advance(orbits, steps_between_readings, sieve_tolerance);
      running.remove_if([&](Runner& runner) { return is_done(runner); });
    }
    return std::move(sieved_);
  }

 private:
  struct Visit {
    int number;
    int count;
  };
  struct Runner {
    Orbit orbit;
    int number;
    double first_time;  // The first whole period.
    int count = 0;
    std::vector<double> points;  // In cells, a row for each whole period.
    Watch watch;
  };

  // Populations are measured by their logarithms.
  double swing(int state) const {
    if (context_.scale(state) == Scale::angle) return 2 * std::numbers::pi;
    const bool by_ratio = context_.is_population(state);
    double largest = least_cell_swing * (by_ratio ? 1 : context_.space.sizes[state]);
    for (const KnownCycle& cycle : context_.query.cycles) {
      const Range range = SampledFunction(cycle.profile, true).plain_range(state);
      if (!by_ratio) largest = std::max(largest, range.width());
      if (by_ratio && range.low > 0)
        largest = std::max(largest, std::min(std::log(range.high / range.low), deep_cells / 3));
    }
    return largest;
  }

  double in_cells(const Orbit& orbit, int state, double time) const {
    double value = orbit.path.value(time, state);
    if (!context_.is_population(state)) return context_.difference(state, value, 0) / cells_[state];
    if (context_.scale(state) == Scale::positive)
      value = std::log(std::max(std::abs(value) / context_.space.sizes[state], simulation::least_positive));
    return (value < -deep_cells ? -deep_cells * (1 + std::log(-value / deep_cells)) : value) / cells_[state];
  }

  // With lags, the point of the period before stands for the history.
  std::uint64_t last_cell(const Runner& runner) const {
    constexpr std::uint64_t multiplier = 0x9e3779b97f4a7c15;
    const int width = context_.delayed_states.empty() ? size_ : 2 * size_;
    std::uint64_t key = 0;
    const auto mix = [&](long long part) {
      key = (key + static_cast<std::uint64_t>(part)) * multiplier;
      key ^= key >> 32;
    };
    for (const double value : std::span(runner.points).last(width)) mix(std::llround(value));
    for (const double unit : runner.orbit.units) mix(unit < 0 ? 1 : 0);
    return key;
  }

  // The trail of an orbit that was dropped counts for nothing. So two on one attractor cannot both give way,
  // and one that gave way wrongly misleads no other.
  bool joins_another(const Runner& runner) {
    const Visit own{runner.number, runner.count};
    Visit& visit = visits_.try_emplace(last_cell(runner), own).first->second;
    if (visit.number != runner.number && visit.count >= trail_from_[visit.number]) return true;
    visit = own;
    return false;
  }

  std::optional<int> period_of(const Runner& runner) const {
    const double* end = runner.points.data() + runner.points.size();
    for (int k = 1; k <= longest_sieved_period && 2 * k + extra_repeats <= runner.count; ++k) {
      double error = 0;
      for (int back = 1; back <= (k + extra_repeats) * size_ && error <= repeat_cells; ++back)
        error = std::max(error, std::abs(end[-back] - end[-back - k * size_]));
      if (error <= repeat_cells) return k;
    }
    return {};
  }

  bool drop(const Runner& runner) {
    trail_from_[runner.number] = std::numeric_limits<int>::max();
    return true;
  }

  bool is_done(Runner& runner) {
    Orbit& orbit = runner.orbit;
    if (runner.watch.read(context_, orbit)) return drop(runner);
    std::optional<int> period;
    for (double time = 0; (time = runner.first_time + runner.count * period_) <= orbit.time;) {
      for (int i = 0; i < size_; ++i) runner.points.push_back(in_cells(orbit, i, time));
      context_.charge(100.0 * size_);
      ++runner.count;
      period = period_of(runner);
      if ((period || runner.count >= periods_alone) && joins_another(runner)) return drop(runner);
    }
    orbit.forget(context_.flow, Window::steps_to_keep(orbit));
    // A window is the later half of an orbit, and must hold two of its periods.
    if (period && runner.count > 4 * *period + 2 * extra_repeats) {
      trail_from_[runner.number] = runner.count - 2 * *period - extra_repeats;
      sieved_.periodic.push_back(std::move(orbit));
      return true;
    }
    if (runner.count < most_sieved_periods) return false;
    trail_from_[runner.number] = runner.count / 2;
    sieved_.wandering.push_back(std::move(orbit));
    return true;
  }

  SearchContext& context_;
  int size_;  // Without the clock.
  double period_;
  std::vector<double> cells_;
  // For each start, the first period whose cell leads to an orbit that is kept.
  std::vector<int> trail_from_;
  std::unordered_map<std::uint64_t, Visit> visits_;
  SievedOrbits sieved_;
};

}  // namespace

SievedOrbits sieve(SearchContext& context, std::vector<Orbit> starts) {
  Sieve sifter(context, starts.size());
  return sifter.run(std::move(starts));
}

}  // namespace taufold::attractors
