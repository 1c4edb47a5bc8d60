#include "cycles/start.hpp"

#include <numbers>

#include "cycles/krylov.hpp"
#include "spectrum/characteristic_matrix.hpp"

namespace taufold::cycles {
namespace {

constexpr int first_intervals = 6;

// Terms of the equations may vanish at a Hopf point, and with them the typical sizes; so those on either side
// of it count too.
std::vector<Coordinate> coordinates_at(const Setting& setting, const HopfPoint& hopf) {
  std::vector<double> typical(hopf.state.size(), 0.0);
  for (const double side : {-0.02, 0.02}) {
    std::vector<double> beside = hopf.parameters;
    for (std::size_t p = 0; p < beside.size(); ++p) {
      const Parameter& parameter = setting.parameters[p];
      beside[p] = std::clamp(beside[p] + side * parameter.scale(beside[p]), parameter.low, parameter.high);
    }
    std::ranges::transform(typical, model::typical_sizes(setting.system(), beside), typical.begin(),
                           std::ranges::max);
  }
  std::vector<Coordinate> coordinates;
  for (int s = 0; s < std::ssize(typical); ++s) {
    const double x = hopf.state[s];
    const bool logarithmic = setting.signs[s] != Sign::any && x > 1e-12 * typical[s];
    coordinates.push_back({logarithmic ? x : std::max(std::abs(x), typical[s]), logarithmic});
  }
  return coordinates;
}

// The linearisation at a constant orbit, in its coordinates and with time in periods.
std::optional<spectrum::LinearSystem> linearise(Field field, const Frame& frame, const Vector& u) {
  if (!field.evaluate(frame, u, std::array{1.0}) || !field.differentiate(frame, u)) return {};
  spectrum::LinearSystem linear{.size = frame.states()};
  for (int l = 0; l < field.lag_count(); ++l) linear.lags.push_back(field.lag(l, 0) / frame.period(u));
  const Pattern& pattern = field.pattern();
  int entry = 0;
  for (const auto& [row, state] : pattern.current) {
    linear.terms.push_back({row, state, spectrum::no_lag, field.derivative(entry++, 0)});
  }
  for (const auto& [row, term] : pattern.delayed) {
    linear.terms.push_back(
        {row, pattern.terms[term].state, pattern.terms[term].lag, field.derivative(entry++, 0)});
  }
  return linear;
}

// At a branch point the bordered Jacobian is singular. Its null vector is normal to the known branch, and
// leads to the other. Inverse iteration would find it only if that eigenvalue were simple; one solve always
// does.
std::optional<Vector> crossing_direction(CycleProblem& problem, const Point& point) {
  const Vector scale = problem.scale(point.u);
  if (!problem.factor(point.u, continuation::normal_to(point.tangent, scale))) return {};
  Vector direction = scattered(static_cast<int>(point.u.size())).array() + 0.5;
  direction.tail(point.u.size() - problem.frame().period_index()).setZero();
  problem.solve(direction);
  direction /= continuation::scaled_norm(direction, scale);
  if (!direction.allFinite()) return {};
  return direction;
}

// A cycle within a face of the domain cannot leave it outwards.
bool points_outwards(const Setting& setting, const Frame& frame, const Vector& u, const Vector& direction) {
  const Vector drift = frame.mean(direction);
  for (int s = 0; s < frame.states(); ++s) {
    if (frame.coordinates[s].logarithmic || std::abs(drift[s]) < 1e-6) continue;
    const double edge = (drift[s] < 0 ? setting.system().lower : setting.system().upper)[s];
    if ((frame.nodal(u).row(s).array() - edge / frame.coordinates[s].unit).abs().maxCoeff() < 1e-8)
      return true;
  }
  return false;
}

// The null vector is the other branch's tangent only at a pitchfork. In every case the chord to a nearby
// point is the mean of the tangents at its ends.
std::vector<Start> leave(const Setting& setting, const Orbit& orbit, std::initializer_list<double> sides,
                         std::optional<int> held = {}) {
  constexpr double secant_length = 3e-4;
  const Restriction restriction{.held = held, .equal_halves = true};
  const Vector& u = orbit.point.u;
  CycleProblem problem(setting, orbit.frame, u, u, restriction);
  const std::optional<Vector> direction = crossing_direction(problem, orbit.point);
  if (!direction) return {};
  const Vector scale = problem.scale(u);
  std::vector<Start> starts;
  for (const double side : sides) {
    Vector tangent = side * *direction;
    if (points_outwards(setting, orbit.frame, u, tangent)) continue;
    const auto near =
        continuation::correct(problem, u + secant_length * tangent, continuation::normal_to(tangent, scale),
                              scale, follow_options(setting).corrector);
    if (near) tangent = 2 * (near->point.u - u) / secant_length - near->point.tangent;
    starts.push_back({{orbit.frame, {u, std::move(tangent)}}, restriction});
  }
  return starts;
}

// Starts towards higher and lower values of the parameter.
std::vector<Start> both_ways(const Setting& setting, const Frame& frame, const Vector& u) {
  CycleProblem problem(setting, frame, u, u, {});
  const auto tangent = continuation::tangent_at(problem, u, Vector::Unit(u.size(), problem.varied_index()));
  if (!tangent) return {};
  return {{{frame, {u, *tangent}}}, {{frame, {u, -*tangent}}}};
}

// If states have vanished on the way to a face of the domain, the same cycle with them at zero.
std::optional<Orbit> within_face(Orbit orbit) {
  bool vanished = false;
  for (int s = 0; s < orbit.frame.states(); ++s) {
    auto w = orbit.frame.nodal(orbit.point.u).row(s);
    if (!orbit.frame.coordinates[s].logarithmic || w.maxCoeff() > std::log(Coordinate::negligible) / 2)
      continue;
    orbit.frame.coordinates[s].logarithmic = false;
    w.setZero();
    vanished = true;
  }
  if (!vanished) return {};
  return orbit;
}

std::optional<Start> hopf_start(const Setting& setting, const HopfPoint& hopf, std::optional<int> held) {
  constexpr double turn = 2 * std::numbers::pi;
  const Frame frame{Mesh::uniform(first_intervals, collocation_degree), coordinates_at(setting, hopf)};
  Vector u(frame.parameter_index(static_cast<int>(hopf.parameters.size())));
  for (int s = 0; s < frame.states(); ++s) {
    frame.nodal(u).row(s).setConstant(
        frame.coordinates[s].logarithmic ? 0 : hopf.state[s] / frame.coordinates[s].unit);
  }
  u[frame.period_index()] = std::log(turn / hopf.omega);
  std::ranges::copy(hopf.parameters, u.begin() + frame.parameter_index(0));

  const auto linear = linearise(setting.field, frame, u);
  if (!linear) return {};
  const spectrum::ComplexVector mode = spectrum::null_vectors(*linear, {0, turn}).right;
  Vector tangent = Vector::Zero(u.size());
  const std::vector<double> times = frame.mesh.node_times();
  for (int k = 0; k < frame.mesh.nodes(); ++k)
    frame.nodal(tangent).col(k) = (mode * std::polar(1.0, turn * times[k])).real();
  tangent /= tangent.lpNorm<Eigen::Infinity>();
  return Start{{frame, {std::move(u), std::move(tangent)}}, {.held = held}, Origin::hopf};
}

// The least amplitude, among powers of 4 from 1/4 up, at which the critical oscillation is far from solving
// the equations. Nothing if there is none, as they are linear in it.
std::optional<double> nonlinear_amplitude(const Setting& setting, const Start& start) {
  CycleProblem problem = problem_from(setting, start);
  const auto& [u, mode] = start.orbit.point;
  Vector f = Vector::Zero(u.size());
  for (int power = -1; power < 24; ++power) {
    const double amplitude = std::pow(4.0, power);
    if (!problem.residual(u + amplitude * mode, f) || f.lpNorm<Eigen::Infinity>() > 1e-3 * amplitude)
      return amplitude;
  }
  return {};
}

}  // namespace

// A unit is no less than the swing at which the oscillation stops being linear.
std::optional<Start> start_at_hopf(const Setting& setting, const HopfPoint& hopf, std::optional<int> held) {
  std::optional<Start> start = hopf_start(setting, hopf, held);
  if (!start) return {};
  const std::optional<double> amplitude = nonlinear_amplitude(setting, *start);
  if (!amplitude) start->origin = Origin::linear_hopf;
  if (!amplitude || *amplitude <= 1) return start;
  const Frame& frame = start->orbit.frame;
  std::vector<Coordinate> coordinates = frame.coordinates;
  for (int s = 0; s < frame.states(); ++s) {
    const double swing = 4 * *amplitude * frame.nodal(start->orbit.point.tangent).row(s).maxCoeff();
    if (!coordinates[s].logarithmic) coordinates[s].unit *= std::max(swing, 1.0);
  }
  start->orbit = in_coordinates(start->orbit, std::move(coordinates));
  return start;
}

// Run through twice, a cycle with a multiplier -1 has one at 1. Its two directions differ by half a period.
std::vector<Start> start_at_doubling(const Setting& setting, const Orbit& orbit, std::optional<int> held) {
  return leave(setting, doubled(orbit), {1}, held);
}

std::vector<Start> start_at_branch_point(const Setting& setting, const Orbit& orbit) {
  const std::optional<Orbit> face = within_face(orbit);
  return face ? both_ways(setting, face->frame, face->point.u) : leave(setting, orbit, {1, -1});
}

std::vector<Start> start_at_halving(const Setting& setting, const Orbit& orbit) {
  std::vector<double> times = orbit.frame.mesh.node_times();
  for (double& time : times) time /= 2;
  Vector u = orbit.frame.sampled(orbit.point.u, times);
  u[orbit.frame.period_index()] -= std::numbers::ln2;
  return both_ways(setting, orbit.frame, u);
}

CycleProblem problem_from(const Setting& setting, const Start& start) {
  const auto& [frame, point] = start.orbit;
  return {setting, frame, point.u, start.at_hopf() ? point.tangent : point.u, start.restriction};
}

}  // namespace taufold::cycles
