#include "cycles/start.hpp"

#include "linalg/krylov.hpp"
#include "spectrum/matrix/characteristic_matrix.hpp"
#include "spectrum/matrix/powers.hpp"

namespace taufold::cycles {
namespace {

constexpr int first_intervals = 6;
// A state at a Hopf point lies in a face unless it exceeds this share of its typical size.
constexpr double off_face = 1e-12;
// A cycle lies on an edge of the domain if it stays within on_edge units of it, and a direction leaves that
// edge if its mean exceeds least_drift. Both are well above the error of a refined cycle.
constexpr double on_edge = 1e-8;
constexpr double least_drift = 1e-6;
// An oscillation has stopped being linear where |residual| > nonlinear_share * amplitude, which is well above
// the error of the first mesh.
constexpr double nonlinear_share = 1e-3;
// Beside a degenerate Hopf point, cycles of these scaled amplitudes are sought. The parameter is guessed at
// scaled distances from nearest_guess to farthest_guess, and the logarithm of the period may change by as
// much.
constexpr std::array small_amplitudes{1e-3, 1e-2};
constexpr double nearest_guess = 1e-4;
constexpr double farthest_guess = 0.2;

// Terms of the equations may vanish at a Hopf point, and with them the typical sizes; so those on either side
// of it count too.
std::vector<Coordinate> coordinates_at(const CycleContext& context, const HopfPoint& hopf) {
  std::vector<double> typical(hopf.state.size(), 0.0);
  for (const double side : {-0.02, 0.02}) {
    std::vector<double> beside = hopf.parameters;
    for (std::size_t p = 0; p < beside.size(); ++p) {
      const Parameter& parameter = context.parameters[p];
      beside[p] = std::clamp(beside[p] + side * parameter.scale(beside[p]), parameter.low, parameter.high);
    }
    std::ranges::transform(typical, model::typical_sizes(context.system(), beside), typical.begin(),
                           std::ranges::max);
  }
  std::vector<Coordinate> coordinates;
  for (int s = 0; s < std::ssize(typical); ++s) {
    const double x = hopf.state[s];
    const bool logarithmic = context.signs[s] != Sign::any && x > off_face * typical[s];
    coordinates.push_back({logarithmic ? x : std::max(std::abs(x), typical[s]), logarithmic});
  }
  return coordinates;
}

// The linearisation at a constant orbit, in its coordinates and with time in periods.
std::optional<spectrum::LinearSystem> linearise(Field field, const OrbitLayout& layout, const Vector& u) {
  if (!field.evaluate(layout, u, std::array{1.0}) || !field.differentiate(layout, u)) return {};
  spectrum::LinearSystem linear{.size = layout.states()};
  for (int l = 0; l < field.lag_count(); ++l) linear.lags.push_back(field.lag(l, 0) / layout.period(u));
  const Pattern& pattern = field.pattern();
  int entry = 0;
  for (const auto& [row, state] : pattern.current) {
    linear.add_term({row, state, spectrum::no_lag, field.derivative(entry++, 0)});
  }
  for (const auto& [row, term] : pattern.delayed) {
    const auto [state, lag] = pattern.terms[term];
    const bool is_derivative = field.system().is_derivative(lag);
    linear.add_term({row, state, lag, field.derivative(entry++, 0) / (is_derivative ? layout.period(u) : 1)});
    if (!is_derivative) continue;
    linear.shapes.resize(linear.lags.size());
    linear.shapes[lag] = {&spectrum::delayed_power_kind(), {1}};
  }
  for (int from = 0; from < std::ssize(pattern.from_means); ++from) {
    for (int to = 0; to < std::ssize(pattern.to_means); ++to) {
      if (pattern.from_means[from].column != pattern.to_means[to].row) continue;
      linear.add_term({pattern.from_means[from].row, pattern.to_means[to].column, spectrum::no_lag,
                       field.derivative(pattern.first_from_means() + from, 0) *
                           field.derivative(pattern.first_to_means() + to, 0)});
    }
  }
  return linear;
}

// At a branch point the bordered Jacobian is singular. Its null vector is normal to the known branch, and
// leads to the other. Inverse iteration would find it only if that eigenvalue were simple; one solve always
// does.
std::optional<Vector> crossing_direction(CycleProblem& problem, const Point& point) {
  const Vector scale = problem.scale(point.u);
  if (!problem.factor(point.u, continuation::normal_to(point.tangent, scale))) return {};
  Vector direction = linalg::scattered(static_cast<int>(point.u.size())).array() + 0.5;
  direction.tail(point.u.size() - problem.layout().period_index()).setZero();
  problem.solve(direction);
  direction /= continuation::scaled_norm(direction, scale);
  if (!direction.allFinite()) return {};
  return direction;
}

// A cycle within a face of the domain cannot leave it outwards.
bool points_outwards(const CycleContext& context, const OrbitLayout& layout, const Vector& u,
                     const Vector& direction) {
  const Vector drift = layout.mean(direction);
  for (int s = 0; s < layout.states(); ++s) {
    if (layout.coordinates[s].logarithmic || std::abs(drift[s]) < least_drift) continue;
    const double edge = (drift[s] < 0 ? context.system().lower : context.system().upper)[s];
    if ((layout.nodal(u).row(s).array() - edge / layout.coordinates[s].unit).abs().maxCoeff() < on_edge)
      return true;
  }
  return false;
}

// The null vector is the other branch's tangent only at a pitchfork. In every case the chord to a nearby
// point is the mean of the tangents at its ends.
std::vector<Start> leave(const CycleContext& context, const Orbit& orbit, std::initializer_list<double> sides,
                         std::optional<int> held) {
  constexpr double secant_length = 3e-4;
  const Vector& u = orbit.point.u;
  CycleProblem problem(context, orbit.layout, u, u, {.held = held, .keeps_faces = false});
  const std::optional<Vector> direction = crossing_direction(problem, orbit.point);
  if (!direction) return {};
  const Vector scale = problem.scale(u);
  std::vector<Start> starts;
  for (const double side : sides) {
    Vector tangent = side * *direction;
    if (points_outwards(context, orbit.layout, u, tangent)) continue;
    const auto near =
        continuation::correct(problem, u + secant_length * tangent, continuation::normal_to(tangent, scale),
                              scale, follow_options(context).corrector);
    if (near) tangent = 2 * (near->point.u - u) / secant_length - near->point.tangent;
    starts.push_back({{orbit.layout, {u, std::move(tangent)}}, {.held = held, .equal_halves = true}});
  }
  return starts;
}

// Starts towards higher and lower values of the parameter.
std::vector<Start> both_ways(const CycleContext& context, const OrbitLayout& layout, const Vector& u,
                             std::optional<int> held) {
  CycleProblem problem(context, layout, u, u, {.held = held});
  const auto tangent = continuation::tangent_at(problem, u, Vector::Unit(u.size(), problem.varied_index()));
  if (!tangent) return {};
  const Restriction restriction{.held = held, .equal_halves = true};
  return {{{layout, {u, *tangent}}, restriction}, {{layout, {u, -*tangent}}, restriction}};
}

// If states have vanished on the way to a face of the domain, the same cycle with them at zero.
std::optional<Orbit> within_face(Orbit orbit) {
  bool vanished = false;
  for (int s = 0; s < orbit.layout.states(); ++s) {
    auto w = orbit.layout.nodal(orbit.point.u).row(s);
    if (!orbit.layout.coordinates[s].logarithmic || w.maxCoeff() > std::log(Coordinate::negligible) / 2)
      continue;
    orbit.layout.coordinates[s].logarithmic = false;
    w.setZero();
    vanished = true;
  }
  if (!vanished) return {};
  return orbit;
}

std::optional<Start> hopf_start(const CycleContext& context, const HopfPoint& hopf, std::optional<int> held) {
  const OrbitLayout layout{Mesh::uniform(first_intervals, collocation_degree), coordinates_at(context, hopf)};
  Vector u(layout.parameter_index(static_cast<int>(hopf.parameters.size())));
  for (int s = 0; s < layout.states(); ++s) {
    layout.nodal(u).row(s).setConstant(
        layout.coordinates[s].logarithmic ? 0 : hopf.state[s] / layout.coordinates[s].unit);
  }
  u[layout.period_index()] = std::log(full_turn / hopf.omega);
  std::ranges::copy(hopf.parameters, u.begin() + layout.parameter_index(0));

  const auto linear = linearise(context.field, layout, u);
  if (!linear) return {};
  const spectrum::ComplexVector mode = spectrum::null_vectors(*linear, {0, full_turn}).right;
  Vector tangent = Vector::Zero(u.size());
  const std::vector<double> times = layout.mesh.node_times();
  for (int k = 0; k < layout.mesh.nodes(); ++k)
    layout.nodal(tangent).col(k) = (mode * std::polar(1.0, full_turn * times[k])).real();
  tangent /= tangent.lpNorm<Eigen::Infinity>();
  return Start{{layout, {std::move(u), std::move(tangent)}}, {.held = held}, Origin::hopf};
}

// The least amplitude, among powers of 4 from 1/4 up, at which the critical oscillation is far from solving
// the equations. Nothing if there is none, as they are linear in it.
std::optional<double> nonlinear_amplitude(const CycleContext& context, const Start& start) {
  CycleProblem problem = problem_from(context, start);
  const auto& [u, mode] = start.orbit.point;
  Vector f = Vector::Zero(u.size());
  for (int power = -1; power < 24; ++power) {
    const double amplitude = std::pow(4.0, power);
    if (!problem.residual(u + amplitude * mode, f) ||
        f.lpNorm<Eigen::Infinity>() > nonlinear_share * amplitude)
      return amplitude;
  }
  return {};
}

}  // namespace

// A unit is no less than the swing at which the oscillation stops being linear.
std::optional<Start> start_at_hopf(const CycleContext& context, const HopfPoint& hopf,
                                   std::optional<int> held) {
  std::optional<Start> start = hopf_start(context, hopf, held);
  if (!start) return {};
  const std::optional<double> amplitude = nonlinear_amplitude(context, *start);
  if (!amplitude) start->origin = Origin::linear_hopf;
  if (!amplitude || *amplitude <= 1) return start;
  const OrbitLayout& layout = start->orbit.layout;
  std::vector<Coordinate> coordinates = layout.coordinates;
  for (int s = 0; s < layout.states(); ++s) {
    const double swing = 4 * *amplitude * layout.nodal(start->orbit.point.tangent).row(s).maxCoeff();
    if (!coordinates[s].logarithmic) coordinates[s].unit *= std::max(swing, 1.0);
  }
  start->orbit = in_coordinates(start->orbit, std::move(coordinates));
  return start;
}

std::optional<Start> start_beside_hopf(const CycleContext& context, const Start& hopf) {
  CycleProblem problem = problem_from(context, hopf);
  const auto& [u, mode] = hopf.orbit.point;
  const Vector scale = problem.scale(u);
  const Vector outward = mode / continuation::scaled_norm(mode, scale);
  const int index = problem.varied_index();
  const continuation::Bound range = problem.bounds().front();
  for (const double amplitude : small_amplitudes) {
    for (int k = 0; std::ldexp(nearest_guess, k / 2) < farthest_guess; ++k) {
      Vector guess = u + amplitude * outward;
      guess[index] += std::ldexp(k % 2 == 0 ? nearest_guess : -nearest_guess, k / 2) * scale[index];
      auto found = correct(problem, guess, continuation::normal_to(outward, scale), scale,
                           follow_options(context).corrector);
      if (!found || continuation::scaled_norm(found->point.u - u, scale) > farthest_guess) continue;
      if (found->point.u[index] < range.low || found->point.u[index] > range.high) continue;
      return Start{{hopf.orbit.layout, std::move(found->point)}, hopf.restriction, Origin::beside_hopf};
    }
  }
  return {};
}

// Run through twice, a cycle with a multiplier -1 has one at 1. Its two directions differ by half a period.
std::vector<Start> start_at_doubling(const CycleContext& context, const Orbit& orbit,
                                     std::optional<int> held) {
  return context.unless_cancelled([&] { return leave(context, doubled(orbit), {1}, held); });
}

std::vector<Start> start_at_branch_point(const CycleContext& context, const Orbit& orbit,
                                         std::optional<int> held) {
  const std::optional<Orbit> face = within_face(orbit);
  return context.unless_cancelled([&] {
    return face ? both_ways(context, face->layout, face->point.u, held)
                : leave(context, orbit, {1, -1}, held);
  });
}

std::vector<Start> start_at_halving(const CycleContext& context, const Orbit& orbit,
                                    std::optional<int> held) {
  const Orbit half = halved(orbit);
  return context.unless_cancelled([&] { return both_ways(context, half.layout, half.point.u, held); });
}

CycleProblem problem_from(const CycleContext& context, const Start& start) {
  const auto& [layout, point] = start.orbit;
  return {context, layout, point.u, start.at_hopf() ? point.tangent : point.u, start.restriction};
}

}  // namespace taufold::cycles
