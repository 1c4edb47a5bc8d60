#include "cycles/responses.hpp"

#include <algorithm>

#include "model/system/unforced.hpp"

namespace taufold::cycles {
namespace {

// The forcing is turned up to this many times its strength, in at most so many steps, and once it has been
// reached in so many more.
constexpr double strongest_forcing = 4;
constexpr int most_homotopy_steps = 300;
constexpr int most_steps_beyond = 40;
constexpr double longest_homotopy_step = 0.4;
// A state of an equilibrium lies in a face unless it exceeds this share of its usual size.
constexpr double clear_of_face = 1e-12;
// A unit is at least this share of the state's usual size: a response vanishes with its forcing.
constexpr double least_unit = 0.03;
// A response repeats if it differs from its shifted self by < repeat_error * swing + repeat_floor in its
// coordinates: ten times the error of an ordinary mesh, and that of Newton's method.
constexpr double repeat_error = 3e-4;
constexpr double repeat_floor = 1e-7;
constexpr int intervals_at_rest = 6;
// The parameter turns at a branch point if |d parameter / ds| < pitchfork_slope, scaled. At the scaled
// distance mirror_distance from it, the two side branches are easily told apart.
constexpr double pitchfork_slope = 0.05;
constexpr double mirror_distance = 0.02;

// The equilibrium as the response to no forcing.
Orbit at_rest(const CycleContext& scaled, std::span<const double> equilibrium,
              std::span<const double> usual) {
  const model::Forcing& forcing = *scaled.system().forcing;
  const std::array full{1.0};
  const Mesh even = Mesh::uniform(intervals_at_rest, collocation_degree);
  Orbit orbit{{ForcedClosure(forcing, 1, even, full).aligned(even), {}, {.forcing_periods = 1}}, {}};
  OrbitLayout& layout = orbit.layout;
  for (std::size_t s = 0; s < equilibrium.size(); ++s) {
    const double x = equilibrium[s];
    const bool logarithmic = scaled.signs[s] != Sign::any && x > clear_of_face * usual[s];
    layout.coordinates.push_back({logarithmic ? x : std::max(std::abs(x), usual[s]), logarithmic});
  }
  Vector& u = orbit.point.u = Vector::Zero(layout.parameter_index(1));
  for (int s = 0; s < layout.states(); ++s) {
    if (!layout.coordinates[s].logarithmic)
      layout.nodal(u).row(s).setConstant(equilibrium[s] / layout.coordinates[s].unit);
  }
  u[layout.period_index()] = std::log(forcing.period(full));
  return orbit;
}

// Whether a population is on its way into a face, or a state to infinity.
bool has_run_off(const OrbitLayout& layout, const Vector& u, const std::vector<Coordinate>& first) {
  for (int s = 0; s < layout.states(); ++s) {
    const Coordinate& coordinate = layout.coordinates[s];
    if (coordinate.unit * Coordinate::negligible > first[s].unit) return true;
    if (coordinate.logarithmic && layout.nodal(u).row(s).maxCoeff() < std::log(Coordinate::negligible))
      return true;
  }
  return false;
}

// Where the path from the equilibrium has the forcing's own strength.
std::vector<Orbit> turn_up(const CycleContext& scaled, const Orbit& rest) {
  CycleProblem problem(scaled, rest.layout, rest.point.u, rest.point.u, {.equal_halves = true});
  const Vector upward = Vector::Unit(rest.point.u.size(), problem.varied_index());
  std::optional<Vector> tangent = continuation::tangent_at(problem, rest.point.u, upward);
  if (!tangent) return {};
  std::vector<Orbit> found;
  int steps_beyond = 0;
  const auto observe = [&](continuation::Arc& arc) -> continuation::Verdict {
    using Action = continuation::Verdict::Action;
    linalg::cancellation_point(arc.end().u.size());
    if (problem.outrun(arc)) return {Action::retry_shorter};
    for (const Point& point : arc.passes(problem.varied_index(), 1)) {
      found.push_back({problem.layout_at(point.u), point});
      steps_beyond = 0;
    }
    const bool is_over = (!found.empty() && ++steps_beyond > most_steps_beyond) || problem.mesh_is_full() ||
                         has_run_off(problem.layout(), arc.end().u, rest.layout.coordinates);
    return {is_over ? Action::stop : Action::accept};
  };
  continuation::FollowOptions options = follow_options(scaled);
  options.first_step = options.max_step;
  options.max_step = longest_homotopy_step;
  options.max_steps = most_homotopy_steps;
  follow(problem, {rest.point.u, *std::move(tangent)}, observe, options);
  return found;
}

}  // namespace

std::vector<Start> responses_from(const CycleContext& context, std::span<const double> equilibrium,
                                  std::span<const double> parameters, std::optional<int> held) {
  const model::System system = with_scaled_forcing(context.system(), parameters);
  CycleContext scaled(system,
                      {{0, strongest_forcing, [](double strength) { return std::max(strength, 1.0); }}});
  scaled.signs = context.signs;
  scaled.coarseness = coarsest_tolerance / scaled.tolerance;
  return context.unless_cancelled([&] {
    std::vector<Start> starts;
    for (Orbit& guess : turn_up(scaled, at_rest(scaled, equilibrium, context.usual_sizes()))) {
      Vector& u = guess.point.u;
      u.conservativeResize(guess.layout.parameter_index(static_cast<int>(parameters.size())));
      std::ranges::copy(parameters, u.begin() + guess.layout.parameter_index(0));
      if (auto start = start_from_guess(context, std::move(guess), held)) starts.push_back(*std::move(start));
    }
    return starts;
  });
}

std::optional<Start> start_on_mirror_image(const CycleContext& context, const Orbit& pitchfork,
                                           std::optional<int> held) {
  const auto& [u, tangent] = pitchfork.point;
  CycleProblem problem(context, pitchfork.layout, u, u, {.held = held, .equal_halves = true});
  const int index = problem.varied_index();
  const Vector scale = problem.scale(u);
  const Vector direction = tangent / continuation::scaled_norm(tangent, scale);
  if (!(std::abs(direction[index]) < pitchfork_slope * scale[index])) return {};
  const Vector guess = u + mirror_distance * direction;
  return context.unless_cancelled([&]() -> std::optional<Start> {
    const auto beyond = continuation::correct(problem, guess, continuation::normal_to(direction, scale),
                                              scale, follow_options(context).corrector);
    if (!beyond) return {};
    const Parameter& range = context.parameters[index - pitchfork.layout.parameter_index(0)];
    if (beyond->point.u[index] <= range.low || beyond->point.u[index] >= range.high) return {};
    return start_from_guess(context, {problem.layout_at(beyond->point.u), beyond->point}, held);
  });
}

Orbit in_own_units(const CycleContext& context, Orbit response) {
  const std::vector<double> usual = context.usual_sizes();
  std::vector<Coordinate> coordinates = response.layout.coordinates;
  for (int s = 0; s < response.layout.states(); ++s) {
    if (coordinates[s].logarithmic) continue;
    const double size =
        coordinates[s].unit * response.layout.nodal(response.point.u).row(s).cwiseAbs().maxCoeff();
    coordinates[s].unit =
        size > Coordinate::negligible * usual[s] ? std::max(size, least_unit * usual[s]) : usual[s];
  }
  response.point.tangent = Vector::Zero(response.point.u.size());
  return in_coordinates(std::move(response), std::move(coordinates));
}

std::optional<Orbit> repeated_part(const CycleContext& context, const Orbit& response) {
  const OrbitLayout& layout = response.layout;
  const Vector& u = response.point.u;
  const int periods = layout.closure.forcing_periods.value_or(1);
  const double swing =
      (layout.nodal(u).rowwise().maxCoeff() - layout.nodal(u).rowwise().minCoeff()).maxCoeff();
  for (int runs = periods; runs > 1; --runs) {
    const auto divides = [runs](int count) { return count % runs == 0; };
    if (!divides(periods) || !std::ranges::all_of(layout.closure.winding, divides)) continue;
    std::vector<double> times = layout.mesh.node_times();
    for (double& time : times) time += 1.0 / runs;
    Vector change = layout.sampled(u, times) - u;
    for (int s = 0; s < layout.states(); ++s) layout.nodal(change).row(s).array() -= layout.shift(s) / runs;
    if (change.lpNorm<Eigen::Infinity>() >= repeat_error * swing + repeat_floor) continue;

    Orbit part{layout, {}};
    part.layout.closure.forcing_periods = periods / runs;
    for (int& turns : part.layout.closure.winding) turns /= runs;
    part.layout.mesh =
        ForcedClosure(*context.system().forcing, periods / runs, layout.mesh, layout.parameters(u))
            .aligned(layout.mesh);
    times = part.layout.mesh.node_times();
    for (double& time : times) time /= runs;
    part.point.u = layout.sampled(u, times);
    part.point.u[part.layout.period_index()] -= std::log(runs);
    return part;
  }
  return {};
}

}  // namespace taufold::cycles
