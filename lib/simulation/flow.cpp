#include "simulation/flow.hpp"

#include <algorithm>

#include "model/algebra/derivatives.hpp"
#include "model/algebra/traversal.hpp"
#include "simulation/expressions.hpp"

namespace taufold::simulation {
namespace {

// The variation of x(t - lag) is v(t - lag) - x'(t - lag) d lag, and d lag may need those of earlier terms.
void add_tangent(Flow& flow, std::span<const model::Node> lags, int tangent) {
  model::Graph& graph = flow.graph;
  const int term_count = static_cast<int>(flow.terms.size()) / (1 + flow.tangents);
  std::vector<model::Node> inputs;
  std::vector<model::Node> directions;
  // The phase of a forcing is never perturbed.
  for (int i = 0; i < flow.states - (flow.clock ? 1 : 0); ++i) {
    inputs.push_back(graph.variable(i));
    directions.push_back(graph.variable(tangent * flow.states + i));
  }
  for (int term = 0; term < term_count; ++term) {
    const model::Node lag_change =
        model::directional_derivative(graph, lags.subspan(flow.terms[term].lag, 1), inputs, directions)[0];
    const model::Node shift = graph.multiply(graph.variable(flow.slope_variable(term)), lag_change);
    inputs.push_back(graph.variable(flow.term_variable(term)));
    directions.push_back(
        graph.subtract(graph.variable(flow.term_variable(tangent * term_count + term)), shift));
  }
  const auto changes =
      model::directional_derivative(graph, std::span(flow.rates).first(flow.states), inputs, directions);
  flow.rates.insert(flow.rates.end(), changes.begin(), changes.end());
}

// The model's variable in terms of the flow's.
model::Node plain_variable(Flow& flow, const model::System& system, int variable) {
  model::Graph& graph = flow.graph;
  if (variable == system.time_variable()) return graph.variable(flow.time_variable());
  const int term = variable - flow.states;
  const int state = term < 0 ? variable : system.delayed[term].state;
  const model::Node held = graph.variable(term < 0 ? variable : flow.term_variable(term));
  if (flow.coordinates[state].scale != Scale::logarithmic) return held;
  const model::Node least = graph.constant(least_logarithm);
  const model::Node clamped =
      graph.apply(model::Op::select, graph.apply(model::Op::less, held, least), least, held);
  return graph.multiply(graph.variable(flow.unit_variable(state)), graph.apply(model::Op::exp, clamped));
}

}  // namespace

Flow::Flow(const model::System& system, std::vector<Coordinate> chosen, int tangent_count)
    : states(system.size()),
      tangents(tangent_count),
      coordinates(std::move(chosen)),
      lags(system.lags.size()),
      clock(system.clock) {
  for (int k = 0; k <= tangents; ++k) {
    for (const auto [state, lag] : system.delayed) {
      lags[lag].terms.push_back(static_cast<int>(terms.size()));
      terms.push_back({k * states + state, lag});
    }
  }
  model::Rewriter rewrite(system.graph, graph,
                          [&](model::Node node, const model::Operands&) -> std::optional<model::Node> {
                            if (system.graph.op(node) != model::Op::variable) return {};
                            return plain_variable(*this, system, system.graph.index(node));
                          });
  rates = rewrite(system.rates);
  for (int i = 0; i < states; ++i) {
    if (coordinates[i].scale != Scale::logarithmic) continue;
    rates[i] = graph.divide(rates[i], plain_variable(*this, system, i));
  }
  const std::vector<model::Node> lag_values = rewrite(system.lags);
  for (std::size_t k = 0; k < lags.size(); ++k) {
    varying_lags = varying_lags || graph.uses_variables(lag_values[k]);
    lags[k].nested = uses_variable_among(graph, {&lag_values[k], 1}, size(), time_variable() - 1);
  }
  for (int k = 1; k <= tangents; ++k) add_tangent(*this, lag_values, k);
  rate_tape = {graph, rates};
  lag_tape = {graph, lag_values};
  cost = cost_of(graph, rates) + cost_of(graph, lag_values);
}

double cost_of(const model::Graph& graph, std::span<const model::Node> expressions) {
  using model::Op;
  constexpr double function_cost = 10;
  double cost = 0;
  for (const model::Node node : model::reachable(graph, expressions)) {
    const Op op = graph.op(node);
    const bool function =
        (op >= Op::exp && op < Op::add) || op == Op::power || op == Op::atan2 || takes_order(op);
    if (graph.varies(node)) cost += function ? function_cost : 1;
  }
  return cost;
}

}  // namespace taufold::simulation
