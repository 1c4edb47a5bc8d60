#include <algorithm>
#include <cmath>

#include "cycles/responses.hpp"
#include "cycles/start.hpp"
#include "linalg/work.hpp"

namespace taufold::cycles {
namespace {

// Newton's method has fallen onto an equilibrium if no coordinate swings by more than this.
constexpr double collapsed_swing = 1e-6;
// The rows that an interval of the first mesh takes, in the order of trial. A fine mesh is dearer, but a
// coarse one may have no solution near the samples.
constexpr std::array rows_per_interval{4, 1};

// A place in a column is a row number with a fraction.
double value_at_place(const std::vector<double>& column, double place) {
  const auto row = std::min(static_cast<std::size_t>(place), column.size() - 2);
  return std::lerp(column[row], column[row + 1], place - static_cast<double>(row));
}

double place_of_time(const std::vector<double>& times, double time) {
  const auto row = std::upper_bound(times.begin() + 1, times.end() - 1, time) - times.begin() - 1;
  return static_cast<double>(row) + (time - times[row]) / (times[row + 1] - times[row]);
}

// Turns the samples of a state into those of a coordinate that suits them.
Coordinate to_coordinate(std::vector<double>& column, bool holds_logarithms, Sign sign, double typical) {
  if (sign != Sign::any && (holds_logarithms || std::ranges::min(column) > 0)) {
    for (double& value : column) value = holds_logarithms ? value : std::log(value);
    const double peak = std::max(std::ranges::max(column), Coordinate::lowest);
    for (double& value : column) value -= peak;
    return {std::exp(peak), true};
  }
  for (double& value : column) value = holds_logarithms ? std::exp(value) : value;
  const double size = std::max(-std::ranges::min(column), std::ranges::max(column));
  const double unit = size > Coordinate::negligible * typical ? size : typical;
  for (double& value : column) value /= unit;
  return {unit, false};
}

// The rows crowd where the solution turns, so each interval takes the same number of them.
Mesh mesh_for_rows(const std::vector<double>& times, int rows_each, int states) {
  const int steps = static_cast<int>(times.size()) - 1;
  const int most_pairs = std::clamp(2000 / states, 8, 400 / rows_each);
  Mesh mesh = Mesh::uniform(2 * std::clamp(steps / (2 * rows_each), 8, most_pairs), collocation_degree);
  for (int i = 1; i < mesh.intervals(); ++i)
    mesh.points[i] = (value_at_place(times, steps * mesh.points[i]) - times[0]) / (times.back() - times[0]);
  return mesh;
}

// The samples miss closing by a little, which is spread over the period.
Orbit guess_from(const CycleContext& context, const SampledPeriod& samples,
                 std::span<const double> parameters, Mesh mesh) {
  const int n = context.system().size();
  OrbitLayout layout{std::move(mesh), std::vector<Coordinate>(n)};
  if (std::ranges::any_of(samples.winding, std::identity())) layout.closure.winding = samples.winding;
  const double period = samples.times.back() - samples.times.front();
  if (const auto& forcing = context.system().forcing) {
    const int periods = std::max(1, static_cast<int>(std::lround(period / forcing->period(parameters))));
    layout.closure.forcing_periods = periods;
    layout.mesh = ForcedClosure(*forcing, periods, layout.mesh, parameters).aligned(layout.mesh);
  }
  const std::vector<double> times = layout.mesh.node_times();
  const std::vector<double> typical = model::typical_sizes(context.system(), parameters);
  Vector u(layout.parameter_index(static_cast<int>(parameters.size())));
  for (int s = 0; s < n; ++s) {
    std::vector<double> column = samples.states[s];
    const bool winds = layout.closure.winds(s);
    if (winds) {
      const double turns = full_turn * std::round((column.front() + column.back()) / (2 * full_turn));
      for (double& angle : column) angle -= turns;
    }
    layout.coordinates[s] = to_coordinate(column, !samples.logarithmic.empty() && samples.logarithmic[s],
                                          winds ? Sign::any : context.signs[s], typical[s]);
    const double miss = column.back() - column.front() - layout.shift(s);
    for (int k = 0; k < layout.mesh.nodes(); ++k) {
      const double place = place_of_time(samples.times, samples.times.front() + times[k] * period);
      layout.nodal(u)(s, k) = value_at_place(column, place) - times[k] * miss;
    }
  }
  u[layout.period_index()] = std::log(period);
  std::ranges::copy(parameters, u.begin() + layout.parameter_index(0));
  return {std::move(layout), {std::move(u)}};
}

}  // namespace

std::optional<Start> start_from_guess(const CycleContext& context, Orbit guess, std::optional<int> held) {
  const bool is_forced = guess.layout.closure.forcing_periods.has_value();
  if (is_forced) guess = in_own_units(context, std::move(guess));
  Point& point = guess.point;
  CycleProblem problem(context, guess.layout, point.u, point.u, {.held = held, .equal_halves = true});
  point.tangent = Vector::Unit(point.u.size(), problem.varied_index());
  // The first correction keeps the mesh: the corners of the straight lines would mislead its refinement.
  for (const double tolerance : {std::numeric_limits<double>::infinity(), context.coarse_tolerance()}) {
    if (!problem.refine({&point, 1}, tolerance, held == 0 ? 1 : 0)) return {};
  }
  const auto nodal = problem.layout().nodal(point.u);
  if (is_forced) {
    if (auto part = repeated_part(context, {problem.layout_at(point.u), point}))
      return start_from_guess(context, *std::move(part), held);
  } else if ((nodal.rowwise().maxCoeff() - nodal.rowwise().minCoeff()).maxCoeff() < collapsed_swing) {
    return {};
  }
  // Just before a doubling, a simulation closes in on the cycle from alternate sides.
  if (const Orbit solved{problem.layout_at(point.u), point}; runs_twice(solved))
    return start_from_guess(context, halved(solved), held);
  return Start{{problem.layout(), std::move(point)}, {.held = held, .equal_halves = true}, Origin::attractor};
}

std::optional<Start> start_from_period(const CycleContext& context, const SampledPeriod& samples,
                                       std::span<const double> parameters, std::optional<int> held) {
  if (samples.times.size() < 3) return {};
  // Newton's method may wander for long on a fine mesh. It gets no more work than a whole branch.
  const linalg::WorkMeter meter;
  const std::function<bool()> must_stop = [&] {
    return meter.spent() > context.most_work || context.cancelled();
  };
  int intervals = 0;
  for (const int rows_each : rows_per_interval) {
    Mesh mesh = mesh_for_rows(samples.times, rows_each, context.system().size());
    if (std::exchange(intervals, mesh.intervals()) == mesh.intervals()) break;
    const Orbit guess = guess_from(context, samples, parameters, std::move(mesh));
    std::optional<Start> start;
    const auto solve = [&] { start = start_from_guess(context, guess, held); };
    if (!linalg::unless_cancelled(must_stop, solve) || start) return start;
  }
  return {};
}

}  // namespace taufold::cycles
