#include "maps/iterated_cells.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "maps/exponent.hpp"

namespace taufold::maps {
namespace {

constexpr double most_steps = 1e15;
// The tangent is stepped for so long before the measurement, to turn it towards the leading direction.
constexpr long aligning_steps = 4 * steps_between_norms;
constexpr long steps_between_checks = 1024;
// An orbit has a period if it returns within exact_return of each state's size; or within close_return, if
// its tangent has shrunk by more than exp(-contraction) meanwhile.
constexpr double exact_return = 1e-10;
constexpr double close_return = 1e-4;
constexpr double contraction = 3;
// A state that dies out is measured by this share of its initial value.
constexpr double least_share_of_start = 1e-2;

class CellRun {
 public:
  CellRun(Map& map, std::span<const std::vector<double>> cells, const IterationSpan& span)
      : map_(map),
        span_(span),
        ensemble_(map, static_cast<int>(cells.size())),
        lanes_(cells.size()),
        means_(lanes_, ExponentMean(span.steps - span.transient)),
        tangent_(map.size()) {
    for (std::size_t lane = 0; lane < lanes_; ++lane) {
      map.set_parameters(cells[lane]);
      std::vector<double> point = map.initial_point(span.start);
      reset_tangent(std::span(point).subspan(map.size(), map.size()));
      ensemble_.place(static_cast<int>(lane), point, cells[lane]);
    }
    starts_ = rows(map.size());
    low_.assign(map.states() * lanes_, INFINITY);
    high_.assign(low_.size(), -INFINITY);
  }

  bool run(const std::function<bool()>& cancelled) {
    for (long step = 0, since_norm = 0; step < span_.steps; ++step) {
      if (step % steps_between_checks == 0 && cancelled()) return false;
      if (step < span_.transient - aligning_steps) {
        ensemble_.step();
        continue;
      }
      if (step >= span_.transient) note_extrema();
      ensemble_.step_with_tangent();
      if (++since_norm < steps_between_norms && step + 1 != span_.transient && step + 1 != span_.steps)
        continue;
      normalise_tangents(step >= span_.transient, static_cast<int>(std::exchange(since_norm, 0)));
    }
    note_extrema();
    return true;
  }

  std::vector<IteratedCell> results() {
    std::vector<IteratedCell> cells(lanes_);
    const std::vector<double> last = rows(map_.size());
    std::vector<double> tolerances(last.size());
    std::vector<std::size_t> open;
    for (std::size_t lane = 0; lane < lanes_; ++lane) {
      IteratedCell& cell = cells[lane];
      cell.is_bounded = true;
      for (int i = 0; i < map_.states(); ++i) {
        cell.min.push_back(low_[i * lanes_ + lane]);
        cell.max.push_back(high_[i * lanes_ + lane]);
        cell.is_bounded =
            cell.is_bounded && std::isfinite(last[i * lanes_ + lane] + cell.max[i] - cell.min[i]);
      }
      if (!cell.is_bounded) continue;
      cell.exponent = means_[lane].value();
      cell.exponent_error = means_[lane].error();
      const double gain = cell.exponent * static_cast<double>(span_.steps - span_.transient);
      for (int i = 0; i < map_.size(); ++i) {
        const int state = map_.coordinate(i).state;
        const double size = map_.coordinate(i).turn.value_or(
            std::max({-cell.min[state], cell.max[state],
                      least_share_of_start * std::abs(starts_[i * lanes_ + lane])}));
        tolerances[i * lanes_ + lane] = (gain < -contraction ? close_return : exact_return) * size;
      }
      open.push_back(lane);
    }
    for (int period = 1; period <= longest_swept_period && !open.empty(); ++period) {
      ensemble_.step();
      std::erase_if(open, [&](std::size_t lane) {
        for (int i = 0; i < map_.size(); ++i) {
          const std::size_t k = i * lanes_ + lane;
          if (!(std::abs(map_.difference(i, ensemble_.row(i)[lane], last[k])) <= tolerances[k])) return false;
        }
        cells[lane].period = period;
        return true;
      });
    }
    return cells;
  }

 private:
  std::vector<double> rows(int count) {
    return {ensemble_.row(0).data(), ensemble_.row(0).data() + count * lanes_};
  }

  void note_extrema() {
    const double* values = ensemble_.row(0).data();
    for (std::size_t k = 0; k < low_.size(); ++k) {
      low_[k] = std::min(low_[k], values[k]);
      high_[k] = std::max(high_[k], values[k]);
    }
  }

  void normalise_tangents(bool measured, int steps) {
    double* first = ensemble_.row(map_.size()).data();
    for (std::size_t lane = 0; lane < lanes_; ++lane) {
      if (!std::isfinite(ensemble_.row(0)[lane])) continue;
      for (std::size_t i = 0; i < tangent_.size(); ++i) tangent_[i] = first[i * lanes_ + lane];
      const double stretch = normalise(tangent_);
      for (std::size_t i = 0; i < tangent_.size(); ++i) first[i * lanes_ + lane] = tangent_[i];
      if (measured) means_[lane].add(stretch, steps);
    }
  }

  Map& map_;
  IterationSpan span_;
  Ensemble ensemble_;
  std::size_t lanes_;
  std::vector<ExponentMean> means_;
  std::vector<double> tangent_, starts_, low_, high_;
};

}  // namespace

long whole_steps(double value, std::string_view setting) {
  if (value >= 1 && value <= most_steps && value == std::floor(value)) return std::lround(value);
  throw InputError(fmt::format(
      "error: for a map, `{}` counts steps, so it must give a whole number from 1 to {:.0e}, not {}", setting,
      most_steps, value));
}

std::vector<IteratedCell> iterate_cells(Map& map, std::span<const std::vector<double>> cells,
                                        const IterationSpan& span, const std::function<bool()>& cancelled) {
  CellRun run(map, cells, span);
  return run.run(cancelled) ? run.results() : std::vector<IteratedCell>();
}

}  // namespace taufold::maps
