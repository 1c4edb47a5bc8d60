#include "portrait/planar/planar_flow.hpp"

#include <algorithm>
#include <numbers>

#include "model/algebra/derivatives.hpp"

namespace taufold::portrait {
namespace {

constexpr double full_turn = 2 * std::numbers::pi;
constexpr int steps_at_once = 6;
constexpr int crossing_bisections = 48;
// An orbit rests if, in steps_to_rest steps, it moves by <= resting_move * size and no logarithm rises by as
// much.
constexpr int steps_to_rest = 60;
constexpr double resting_move = 1e-9;
// The logarithm that stands for zero: no orbit lasts long enough to rise from it.
constexpr double zero_logarithm = -1e18;
// An orbit has escaped beyond this many times the bound for equilibria, as a cycle may be far larger than
// they.
constexpr double wider_escape = 1e4;
// An orbit has left the domain if it is domain_slack * size beyond a bound, more than its error.
constexpr double domain_slack = 1e-6;

model::System reversed(model::System system) {
  for (model::Node& rate : system.rates) rate = system.graph.negate(rate);
  return system;
}

// A ceiling holds on the positive side alone, and a portrait may show both.
std::vector<simulation::Coordinate> planar_coordinates(const model::System& system,
                                                       const attractors::StateSpace& space) {
  std::vector<simulation::Coordinate> coordinates =
      simulation::choose_coordinates(system, {}, space.sizes, space.angles);
  for (int i = 0; i < 2; ++i) {
    if (system.lower[i] < 0) coordinates[i].ceiling.reset();
  }
  return coordinates;
}

}  // namespace

double Step::coordinate(int k, double share) const {
  const int state = flow.state(k);
  return orbit.plain(equations, state, orbit.path.at(piece, state)(share));
}

std::optional<Crossing> Step::crossing(double level) const {
  const bool rightward = to[0] > from[0];
  if (flow.is_cylinder) {
    const double turns = (to[0] - level) / full_turn;
    level += full_turn * (rightward ? std::floor(turns) : std::ceil(turns));
  }
  const auto is_before = [&](double x) { return rightward ? x < level : x > level; };
  if (!is_before(from[0]) || is_before(to[0])) return {};
  double before = 0;
  double after = 1;
  for (int k = 0; k < crossing_bisections; ++k) {
    const double middle = (before + after) / 2;
    (is_before(coordinate(0, middle)) ? before : after) = middle;
  }
  return Crossing{{level, coordinate(1, after)}, time(after), rightward};
}

PlanarFlow::Integrator::Integrator(const model::System& system, const attractors::StateSpace& space)
    : flow(system, planar_coordinates(system, space)), ensemble(flow, {}) {}

PlanarFlow::PlanarFlow(const Subject& portrayed)
    : subject(portrayed),
      is_cylinder(subject.space.angles[0] || subject.space.angles[1]),
      swapped_(subject.space.angles[1]),
      forward_(subject.system, subject.space),
      backward_(reversed(subject.system), subject.space),
      rates_(subject.system.graph, subject.system.rates),
      constraints_(subject.system.graph, subject.system.constraints),
      margins_(subject.system.constraints.size()) {
  model::Graph graph = subject.system.graph;
  std::vector<model::Node> entries(4, graph.constant(0));
  const std::array states{graph.variable(0), graph.variable(1)};
  for (const model::Partial& partial : model::jacobian(graph, subject.system.rates, states))
    entries[2 * state(partial.row) + state(partial.column)] = partial.value;
  jacobian_ = {graph, entries};
  for (model::Tape* tape : {&rates_, &jacobian_, &constraints_}) tape->set_parameters({});
}

Vertex PlanarFlow::rate(Vertex point) {
  Vertex values{};
  rates_.evaluate(variables(point), values);
  return vertex(values);
}

std::array<Vertex, 2> PlanarFlow::jacobian(Vertex point) {
  std::array<double, 4> entries{};
  jacobian_.evaluate(variables(point), entries);
  return {Vertex{entries[0], entries[1]}, Vertex{entries[2], entries[3]}};
}

double PlanarFlow::margin(Vertex point) {
  if (margins_.empty()) return std::numeric_limits<double>::infinity();
  constraints_.evaluate(variables(point), margins_);
  return std::ranges::min(margins_);
}

bool PlanarFlow::contains(Vertex point) {
  return bounds(0).holds(point[0]) && bounds(1).holds(point[1]) && margin(point) >= 0;
}

Vertex PlanarFlow::beside(Vertex point, Vertex other) const {
  if (is_cylinder) point[0] += full_turn * std::round((other[0] - point[0]) / full_turn);
  return point;
}

double PlanarFlow::distance(Vertex a, Vertex b) const {
  return std::max(std::abs(beside(a, b)[0] - b[0]) / size(0), std::abs(a[1] - b[1]) / size(1));
}

bool PlanarFlow::has_escaped(Vertex point) {
  for (int k = 0; k < 2; ++k) {
    const double slack = domain_slack * size(k);
    if (point[k] < bounds(k).low - slack || point[k] > bounds(k).high + slack) return true;
    if (!is_angle(k) && std::abs(point[k]) > wider_escape * subject.space.escape[state(k)]) return true;
  }
  if (margins_.empty() || margin(point) >= 0) return false;
  // An edge that is invariant is passed by the error alone.
  const auto is_inside = [&](double x, double y) {
    return margin({point[0] + x * domain_slack * size(0), point[1] + y * domain_slack * size(1)}) >= 0;
  };
  return !is_inside(1, 0) && !is_inside(-1, 0) && !is_inside(0, 1) && !is_inside(0, -1);
}

Halt PlanarFlow::follow(Vertex start, Time time, double tolerance, long most_steps,
                        const std::function<bool(const Step&)>& visit) {
  Integrator& integrator = time == Time::forward ? forward_ : backward_;
  const simulation::Flow& flow = integrator.flow;
  const auto is_logarithmic = [&](int i) {
    return flow.coordinates[i].scale == simulation::Scale::logarithmic;
  };
  const std::array<double, 3> values = variables(start);
  simulation::Orbit orbit(flow, std::array{0.0}, [&](double, int i) {
    if (!is_logarithmic(i)) return values[i];
    return values[i] == 0 ? zero_logarithm : std::log(std::abs(values[i]) / flow.coordinates[i].size);
  });
  for (int i = 0; i < 2; ++i) orbit.units[i] *= values[i] < 0 ? -1 : 1;

  Vertex last = start;
  Vertex resting = start;
  int still = 0;
  for (int piece = 0; piece < most_steps;) {
    integrator.ensemble.advance(std::array{&orbit}, steps_at_once, tolerance);
    for (; piece < orbit.path.pieces(); ++piece) {
      Step step{*this, flow, orbit, piece, last};
      last = step.to = step.at(1);
      if (!visit(step)) return Halt::asked;
      if (has_escaped(last)) return Halt::escaped;
      const auto rises = [&](int i) {
        return is_logarithmic(i) && values[i] != 0 && orbit.path.at(piece, i).change > resting_move;
      };
      still = distance(last, resting) > resting_move || rises(0) || rises(1) ? 0 : still + 1;
      if (still == 0) resting = last;
      if (still == steps_to_rest) return Halt::rested;
    }
    if (orbit.fault) return Halt::escaped;
  }
  return Halt::unfinished;
}

}  // namespace taufold::portrait
