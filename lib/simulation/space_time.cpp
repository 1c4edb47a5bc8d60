#include "simulation/space_time.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "model/system/space.hpp"
#include "result/building.hpp"
#include "simulation/rows.hpp"

namespace taufold::simulation {
namespace {

constexpr int fewest_cells = 16;
constexpr int most_cells = 2048;
constexpr double usual_rows = 500;
constexpr double most_field_values = 5e7;

// Two grids agree if |difference| <= space_tolerance_factor * the tolerance of a step * the state's largest
// size. The finer one is kept, which for a smooth solution is 256 times as accurate again.
constexpr double space_tolerance_factor = 1e4;
constexpr double loosest_space_tolerance = 0.05;

// Halving the cells gains less than this factor where the initial values are not smooth, or where errors grow
// with time until they saturate.
constexpr double least_gain = 3;
constexpr int most_rough_cells = 1024;  // In the first case.
constexpr double saturated = 0.1;  // In the second, two grids differ by more than this share of the size.

// A finer grid is of no use once the truncation error <= least_truncation * the tolerance of a step.
constexpr double least_truncation = 10;

// The first rows, in which errors have not had time to grow, as a share of all.
constexpr double early_share = 0.02;

// The error in time is relative down to least_value * the state's largest initial value. Far below that, as
// ahead of a front, the values on a grid change sign from point to point.
constexpr double least_value = 1e-6;

/// A run on one grid. The columns are those of Rows.
struct GridRun {
  model::Grid grid;
  Summary summary;
  std::vector<std::vector<double>> columns;
  bool too_coarse = false;

  int points() const { return static_cast<int>(grid.points.size()); }
  int states() const { return static_cast<int>(grid.states.size()); }
  std::size_t rows() const { return columns.empty() ? 0 : columns[0].size(); }
  const std::vector<double>& state(int index, int point) const {
    return columns[1 + point * states() + index];
  }
  const std::vector<double>& aux(int index, int point) const {
    return columns[1 + grid.system.size() + point * grid.aux.size() + index];
  }

  double size_of(int index) const {
    double largest = std::numeric_limits<double>::min();
    for (int point = 0; point < points(); ++point) {
      for (const double value : state(index, point)) largest = std::max(largest, std::abs(value));
    }
    return largest;
  }
};

std::vector<double> floors_of(const model::Grid& grid) {
  const model::System& system = grid.system;
  const std::size_t states = grid.states.size();
  std::vector<double> sizes(states);
  for (std::size_t i = 0; i < system.initial.size(); ++i)
    sizes[i % states] =
        std::max(sizes[i % states], std::abs(system.graph.constant_value(system.initial[i]).value_or(0)));
  const double largest = std::ranges::max(sizes);
  std::vector<double> floors(system.initial.size());
  for (std::size_t i = 0; i < floors.size(); ++i)
    floors[i] = least_value * (sizes[i % states] > 0 ? sizes[i % states] : largest);
  return floors;
}

// Two coarse grids may agree because both lack the waves that would grow. So wherever a state diffuses,
// diffusion must damp the shortest waves faster than its own reaction can excite them. A uniform change meets
// no diffusion, so the sum of a row over the state's points is that reaction.
bool damps_shortest_waves(Field& field, const Segment& step, int states, int points) {
  std::vector<double> values(field.pattern().size());
  field.jacobian(step, 0, values);
  std::vector<double> neighbours(field.size());
  std::vector<double> present(field.size());
  std::vector<double> past(field.size());
  for (std::size_t k = 0; k < values.size(); ++k) {
    const auto [row, state, lag] = field.pattern()[k];
    if (row % states != state % states || state >= states * points) continue;
    (lag < 0 ? present : past)[row] += values[k];
    if (lag < 0 && row != state) neighbours[row] += values[k];
  }
  // A rate of diffusion that depends on the state may vanish in places, so the best place decides.
  for (int index = 0; index < states; ++index) {
    double damping = 0;
    double growth = 0;
    for (int row = index; row < states * points; row += states) {
      damping = std::max(damping, neighbours[row]);
      growth = std::max(growth, present[row] + std::abs(past[row]));
    }
    if (damping > 0 && damping < growth) return false;
  }
  return true;
}

/// The largest difference at the points of the coarser grid, relative to each state's size, in each row that
/// both have.
std::vector<double> differences(const GridRun& coarse, const GridRun& fine) {
  std::vector<double> largest(std::min(coarse.rows(), fine.rows()));
  // A run that broke off has its last row at a time of its own.
  if (!largest.empty() && coarse.columns[0][largest.size() - 1] != fine.columns[0][largest.size() - 1])
    largest.pop_back();
  for (int index = 0; index < fine.states() && !largest.empty(); ++index) {
    const double size = fine.size_of(index);
    for (int point = 0; point < coarse.points(); ++point) {
      for (std::size_t row = 0; row < largest.size(); ++row) {
        const double difference = coarse.state(index, point)[row] - fine.state(index, 2 * point)[row];
        largest[row] = std::max(largest[row], std::abs(difference) / size);
      }
    }
  }
  return largest;
}

// The relative error of the stencil for a wave is its eighth difference over 3150.
double truncation_error(const GridRun& run) {
  constexpr std::array weights{70.0, -56.0, 28.0, -8.0, 1.0};
  double largest = 0;
  for (int index = 0; index < run.states(); ++index) {
    const double size = run.size_of(index);
    for (int point = 0; point < run.points(); ++point) {
      for (auto row = static_cast<std::size_t>(early_share * run.rows()); row < run.rows(); ++row) {
        double sum = 0;
        for (int k = -4; k <= 4; ++k)
          sum += weights[std::abs(k)] * run.state(index, run.grid.point_at(point + k))[row];
        largest = std::max(largest, std::abs(sum) / (3150 * size));
      }
    }
  }
  return largest;
}

/// At the points of the next coarser grid, with means by the trapezoidal rule on all.
void keep_field(const GridRun& run, Result& result) {
  const model::Grid& grid = run.grid;
  result.field.coordinate = grid.coordinate;
  for (int point = 0; point < run.points(); point += 2) result.field.position.push_back(grid.points[point]);
  if (run.rows() == 0) return;
  result.trajectory.t = run.columns[0];
  const int cells = grid.periodic ? run.points() : run.points() - 1;
  const auto keep = [&](const auto& column_at, std::vector<double>& mean, std::vector<double>& values) {
    mean.resize(run.rows());
    values.reserve(run.rows() * result.field.position.size());
    for (std::size_t row = 0; row < run.rows(); ++row) {
      for (int point = 0; point < run.points(); ++point) {
        const double value = column_at(point)[row];
        mean[row] += (!grid.periodic && point % cells == 0 ? 0.5 : 1) * value / cells;
        if (point % 2 == 0) values.push_back(value);
      }
    }
  };
  for (int index = 0; index < run.states(); ++index) {
    keep(
        [&](int point) -> auto& { return run.state(index, point); }, result.trajectory.state.emplace_back(),
        result.field.state.emplace_back());
  }
  for (int index = 0; index < std::ssize(grid.aux); ++index) {
    keep(
        [&](int point) -> auto& { return run.aux(index, point); }, result.trajectory.aux.emplace_back(),
        result.field.aux.emplace_back());
  }
}

class GridRefinement {
 public:
  GridRefinement(const Model& model, const Settings& span, double first_row, double spacing,
                 const Options& options)
      : model_(model),
        span_(span),
        first_row_(first_row),
        spacing_(spacing),
        options_(options),
        tolerance_(std::min(space_tolerance_factor * span.tolerance, loosest_space_tolerance)) {}

  Result run() {
    int cells = fewest_cells;
    GridRun fine = run_on(cells);
    if (!has_room(fine)) {
      throw InputError(fmt::format(
          "error: a step of {} gives too many rows for a simulation in space; give a longer `step`",
          spacing_));
    }
    while (fine.summary.stop != Stop::cancelled || fine.too_coarse) {
      if (cells == most_cells || is_hopeless_ || !has_room(fine)) {
        warning_ = error_
                       ? fmt::format(
                             "the grid did not reach its tolerance: {} cells and {} differ by {:.1e} of a "
                             "state's size, as they do where the solution has a jump or a very steep front",
                             cells / 2, cells, *error_)
                       : fmt::format("{} cells are too few for the shortest waves that may grow", cells);
        break;
      }
      const GridRun coarse = std::exchange(fine, run_on(cells *= 2));
      if (!coarse.too_coarse && !fine.too_coarse && fine.summary.stop != Stop::cancelled &&
          agree(coarse, fine, cells))
        break;
    }
    Result result = results::empty_result("simulate", model_, fine.grid.system);
    result.states = fine.grid.states;
    result.aux = fine.grid.aux;
    result.warnings = describe_faults(fine.summary, fine.grid.system);
    if (!warning_.empty()) result.warnings.push_back(warning_);
    if (!note_.empty()) result.notes.push_back(note_);
    result.notes.emplace_back("the trajectory holds the means over space");
    keep_field(fine, result);
    return result;
  }

 private:
  /// For the rows of the next finer grid.
  bool has_room(const GridRun& run) const {
    const double columns = 2.0 * (run.grid.system.size() + static_cast<double>(run.grid.system.aux.size()));
    return columns * (span_.end - first_row_) / spacing_ <= most_field_values;
  }

  GridRun run_on(int cells) const {
    constexpr int looks = 40;
    GridRun run{model::make_grid(model_, cells, options_.set, options_.start, options_.hold_time)};
    if (cells == fewest_cells && !has_room(run)) return run;
    const bool is_last = cells == most_cells || !has_room(run);
    const double duration = span_.end - span_.start;
    const std::string task = fmt::format("simulating on {} cells", cells);
    Rows rows(first_row_, span_.end, spacing_);
    double next_look = span_.start;
    Settings settings = span_;
    settings.floors = floors_of(run.grid);
    settings.implicit =
        true;  // While the shortest waves are at rest, an explicit step cannot see that they are stiff.
    run.summary =
        Integrator(run.grid.system).run({}, settings, [&](Field& field, const Segment& step, double end) {
          rows.observe(field, step, end);
          if (end > next_look) {
            next_look = end + duration / looks;
            run.too_coarse = run.too_coarse || !damps_shortest_waves(field, step, run.states(), run.points());
          }
          if (options_.progress) options_.progress(task, (end - span_.start) / duration);
          const bool cancelled = end < span_.end && options_.cancelled && options_.cancelled();
          if (cancelled) run.too_coarse = false;
          return !cancelled && (!run.too_coarse || is_last);
        });
    run.columns = rows.finish();
    return run;
  }

  bool agree(const GridRun& coarse, const GridRun& fine, int cells) {
    const std::vector<double> by_row = differences(coarse, fine);
    const double error = by_row.empty() ? 0 : std::ranges::max(by_row);
    const std::optional<double> before = std::exchange(error_, error);
    // A grid that is too coarse may break down where a finer one does not.
    const bool finished = fine.summary.stop == Stop::finished;
    if (finished != (coarse.summary.stop == Stop::finished)) return false;
    if (!finished) return std::abs(coarse.summary.time - fine.summary.time) <= spacing_;
    if (error <= tolerance_) {
      note_ = fmt::format("space has {} cells; half as many give the same within {:.0e} of each state's size",
                          cells, std::max(error, span_.tolerance));
      return true;
    }
    const auto parting =
        std::ranges::find_if(by_row, [&](double each) { return each > tolerance_; }) - by_row.begin();
    const bool starts_well =
        parting > early_share * by_row.size() || (first_row_ > span_.start && error > saturated);
    const bool gains = !before || least_gain * error < *before;
    if (truncation_error(coarse) > tolerance_) return false;
    if (!starts_well) {
      is_hopeless_ = !gains && cells >= most_rough_cells;
      return false;
    }
    if (gains && truncation_error(fine) > least_truncation * span_.tolerance) return false;
    note_ = fmt::format(
        "space has {} cells, which resolve the solution; but it magnifies small errors, so that from t = "
        "{:.4g} half as many give another one, by up to {:.0e} of a state's size",
        cells, fine.columns[0][parting], error);
    return true;
  }

  const Model& model_;
  const Settings& span_;
  double first_row_;
  double spacing_;
  const Options& options_;
  double tolerance_;
  std::optional<double> error_;  // Between the last two grids that could be compared.
  bool is_hopeless_ = false;
  std::string note_;
  std::string warning_;
};

}  // namespace

Result compute_space_time(const Model& model, const Settings& span, double first_row,
                          std::optional<double> spacing, const Options& options) {
  return GridRefinement(model, span, first_row, spacing.value_or((span.end - first_row) / usual_rows),
                        options)
      .run();
}

}  // namespace taufold::simulation
