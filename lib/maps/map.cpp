#include "maps/map.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "equilibria/domain.hpp"
#include "model/algebra/derivatives.hpp"
#include "model/algebra/traversal.hpp"
#include "model/system/differences.hpp"

namespace taufold::maps {
namespace {

using model::Graph;
using model::Node;
using model::Op;

// A map repeats after a turn if |F(x + turn) - F(x)| <= repeat_tolerance * (1 + |F|), but for whole turns:
// rounding, with room for a steep map.
constexpr double repeat_tolerance = 1e-11;
// It depends on the angle if a part of a turn makes a change > least_dependence, and is no mere shift.
constexpr double least_dependence = 1e-6;
constexpr int angle_probes = 4;
constexpr int most_coordinates_probed = 64;

/// The floor of mod(a, m) = a - m floor(a / m), and m, if the expression is that with a constant m.
std::optional<std::pair<Node, double>> reduction_of(const Graph& graph, Node node) {
  if (graph.op(node) != Op::subtract) return {};
  const Node whole = graph.operands(node)[1];
  if (graph.op(whole) == Op::floor) return std::pair{whole, 1.0};
  if (graph.op(whole) != Op::multiply) return {};
  for (const int k : {0, 1}) {
    const double modulus = graph.constant_value(graph.operands(whole)[k]).value_or(0);
    const Node other = graph.operands(whole)[1 - k];
    if (modulus > 0 && graph.op(other) == Op::floor) return std::pair{other, modulus};
  }
  return {};
}

}  // namespace

Map::Map(const model::System& system, std::span<const double> parameters)
    : states_(system.size()), parameters_(parameters.begin(), parameters.end()) {
  Graph graph = system.graph;
  std::vector<Node> next;
  next.reserve(states_);
  for (int i = 0; i < states_; ++i) next.push_back(model::next_value(graph, system, i));
  const std::vector<Node> variables = lay_out_coordinates(system, graph);
  next = substitute(graph, next, variables);
  for (int i = states_; i < size(); ++i)
    next.push_back(graph.variable(coordinates_[i].lag == 1 ? coordinates_[i].state : i - 1));

  std::vector<Node> shown;
  for (const auto* quantities : {&system.reported, &system.aux}) {
    for (const model::Quantity& quantity : *quantities) shown.push_back(quantity.value);
  }
  const auto compiled = [&](std::span<const Node> nodes) {
    const std::vector<Node> renumbered = substitute(graph, nodes, variables);
    return model::Tape(graph, renumbered);
  };
  outputs_ = compiled(shown);
  constraints_ = compiled(system.constraints);
  initial_ = compiled(system.initial);
  history_ = compiled(system.history);
  step_ = model::Tape(graph, next);
  compile_derivatives(graph, next);
  find_angles(system, graph, next);
  compile_pieces(graph, next);
  set_parameters(parameters);
}

// Returns the coordinate that stands for each variable of the system.
std::vector<Node> Map::lay_out_coordinates(const model::System& system, Graph& graph) {
  const auto steps = [&](const model::DelayedTerm& term) {
    return static_cast<int>(system.graph.constant_value(system.lags[term.lag]).value_or(0));
  };
  std::vector<int> longest(states_);
  for (const model::DelayedTerm& term : system.delayed)
    longest[term.state] = std::max(longest[term.state], steps(term));
  std::vector<Node> variables;
  for (int i = 0; i < states_; ++i) {
    coordinates_.push_back({i, 0});
    variables.push_back(graph.variable(i));
  }
  std::vector<int> first(states_);
  for (int i = 0; i < states_; ++i) {
    first[i] = size();
    for (int lag = 1; lag <= longest[i]; ++lag) coordinates_.push_back({i, lag});
  }
  for (const model::DelayedTerm& term : system.delayed)
    variables.push_back(graph.variable(first[term.state] + steps(term) - 1));
  variables.push_back(graph.variable(2 * size()));
  return variables;
}

void Map::compile_derivatives(Graph& graph, std::span<const Node> next) {
  std::vector<Node> inputs;
  std::vector<Node> tangent;
  for (int i = 0; i < size(); ++i) {
    inputs.push_back(graph.variable(i));
    tangent.push_back(graph.variable(size() + i));
  }
  std::vector<Node> both(next.begin(), next.end());
  for (const Node node : directional_derivative(graph, next, inputs, tangent)) both.push_back(node);
  tangent_step_ = model::Tape(graph, both);

  model::Rewriter by_lane(graph, graph, [&](Node node, const model::Operands&) -> std::optional<Node> {
    if (graph.op(node) != Op::parameter) return std::nullopt;
    return graph.variable(2 * size() + 1 + graph.index(node));
  });
  both = by_lane(both);
  lane_step_ = model::Tape(graph, std::span(both).first(size()));
  lane_tangent_step_ = model::Tape(graph, both);

  for (int k = 0; k < parameter_count(); ++k) inputs.push_back(graph.parameter(k));
  std::vector<Node> partials;
  for (const model::Partial& partial : model::jacobian(graph, next, inputs)) {
    entries_.push_back({partial.row, partial.column, 0});
    partials.push_back(partial.value);
  }
  jacobian_ = model::Tape(graph, partials);
  values_.resize(partials.size());
}

// An angle is a state that the model reduces with mod, or one that goes on by a turn of 1 or 2 pi when it
// begins a turn further. In both cases the map must repeat after a turn.
void Map::find_angles(const model::System& system, const Graph& graph, std::span<const Node> next) {
  if (size() > most_coordinates_probed) return;
  std::vector<double> generic = parameters_;
  for (double& value : generic) value = value == 0 ? 0.37 : 1.037 * value;
  step_.set_parameters(generic);
  const auto is_lagged = [&](int i) { return std::ranges::count(coordinates_, i, &Coordinate::state) > 1; };
  for (int i = 0; i < states_; ++i) {
    const auto reduction = reduction_of(graph, next[i]);
    if (reduction && !is_lagged(i)) coordinates_[i].turn = reduction->second;
  }
  for (int i = 0; i < states_; ++i) {
    Coordinate& angle = coordinates_[i];
    if (is_lagged(i) || angle.turn) continue;
    for (const double turn : {1.0, 2 * std::numbers::pi}) {
      angle.turn = turn;
      angle.first = std::isfinite(system.lower[i]) ? system.lower[i]
                    : turn == 1                    ? 0
                                                   : equilibria::first_angle;
      if (system.upper[i] - system.lower[i] >= (1 - least_dependence) * turn && repeats_in(i, false)) break;
      angle.turn.reset();
    }
  }
  for (int i = 0; i < states_; ++i) {
    if (coordinates_[i].turn && !repeats_in(i, true)) coordinates_[i].turn.reset();
    has_angles_ = has_angles_ || coordinates_[i].turn;
  }
}

bool Map::repeats_in(int angle, bool is_reduced) {
  const double turn = coordinates_[angle].turn.value_or(0);
  bool depends = is_reduced;
  for (int probe = 0; probe < angle_probes; ++probe) {
    const auto image = [&](double shift) {
      std::vector<double> point(2 * size() + 1);
      for (int i = 0; i < size(); ++i) point[i] = equilibria::quasi_random(probe + 1, i);
      point[angle] += shift;
      step(point);
      if (!is_reduced) point[angle] -= shift;
      return point;
    };
    const std::vector<double> here = image(0);
    const std::vector<double> turned = image(turn);
    const std::vector<double> between = image(0.3 * turn);
    for (int i = 0; i < size(); ++i) {
      const double change =
          i == angle && !is_reduced ? turned[i] - here[i] : difference(i, turned[i], here[i]);
      if (!(std::abs(change) <= repeat_tolerance * (1 + std::abs(here[i])))) return false;
      depends = depends || std::abs(between[i] - here[i]) > least_dependence;
    }
  }
  return depends;
}

void Map::compile_pieces(Graph& graph, std::span<const Node> next) {
  std::vector<Node> turns;
  for (int i = 0; i < states_; ++i) {
    const auto reduction = reduction_of(graph, next[i]);
    if (reduction && coordinates_[i].turn) turns.push_back(reduction->first);
  }
  std::vector<Node> switches;
  for (const Node node : reachable(graph, next)) {
    const Op op = graph.op(node);
    if (op == Op::abs) switches.push_back(graph.apply(Op::less, graph.operands(node)[0], graph.constant(0)));
    if (op == Op::less || op == Op::less_equal || (op == Op::floor && std::ranges::count(turns, node) == 0))
      switches.push_back(node);
  }
  piece_ = model::Tape(graph, switches);
}

void Map::set_parameters(std::span<const double> parameters) {
  std::ranges::copy(parameters, parameters_.begin());
  step_.set_parameters(parameters);
  tangent_step_.set_parameters(parameters);
  jacobian_.set_parameters(parameters);
}

std::vector<double> Map::evaluate(model::Tape& tape, std::span<const double> point) {
  std::vector<double> values(tape.output_count());
  std::vector<double> whole(point.begin(), point.end());
  whole.resize(2 * size() + 1);
  tape.set_parameters(parameters_);
  tape.evaluate(whole, values);
  return values;
}

std::vector<double> Map::initial_point(double time) {
  std::vector<double> point(2 * size() + 1);
  point.back() = time;
  std::ranges::copy(evaluate(initial_, point), point.begin());
  for (int i = states_; i < size(); ++i) {
    point.back() = time - coordinates_[i].lag;
    point[i] = evaluate(history_, point)[coordinates_[i].state];
  }
  point.back() = time;
  return point;
}

void Map::wrap(std::span<double> point) const {
  for (int i = 0; has_angles_ && i < states_; ++i) point[i] = coordinates_[i].wrapped(point[i]);
}

const std::vector<Map::Entry>& Map::jacobian(std::span<const double> point) {
  jacobian_.evaluate(point, values_);
  for (std::size_t k = 0; k < entries_.size(); ++k) entries_[k].value = values_[k];
  return entries_;
}

Eigen::MatrixXd Map::linearisation(std::span<const double> point) {
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(size(), size());
  for (const auto& [row, column, value] : jacobian(point)) {
    if (column < size()) matrix(row, column) = value;
  }
  return matrix;
}

double Map::margin(std::span<const double> point) {
  return constraints_.output_count() == 0 ? INFINITY : std::ranges::min(evaluate(constraints_, point));
}

Ensemble::Ensemble(const Map& map, int lanes)
    : map_(map),
      lanes_(lanes),
      step_(map.lane_step_),
      tangent_step_(map.lane_tangent_step_),
      rows_(static_cast<std::size_t>(2 * map.size() + 1 + map.parameter_count()) * lanes) {
  step_.set_parameters({});
  tangent_step_.set_parameters({});
}

void Ensemble::place(int lane, std::span<const double> point, std::span<const double> parameters) {
  int index = 0;
  for (const double value : point) row(index++)[lane] = value;
  index = 2 * map_.size() + 1;
  for (const double value : parameters) row(index++)[lane] = value;
}

std::vector<double> Ensemble::point(int lane) const {
  std::vector<double> values(map_.size());
  for (int i = 0; i < map_.size(); ++i) values[i] = rows_[i * lanes_ + lane];
  return values;
}

void Ensemble::advance(model::Tape& tape) {
  tape.evaluate_batch(lanes_, rows_, rows_);
  const std::span<double> time = row(2 * map_.size());
  std::ranges::fill(time, time.front() + 1);
  for (int i = 0; map_.has_angles() && i < map_.states(); ++i) {
    const Coordinate& angle = map_.coordinate(i);
    if (!angle.turn) continue;
    for (double& value : row(i)) value = angle.wrapped(value);
  }
}

}  // namespace taufold::maps
