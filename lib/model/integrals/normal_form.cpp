#include "model/integrals/normal_form.hpp"

#include <algorithm>
#include <cmath>

#include "model/integrals/affine.hpp"

namespace taufold::model {
namespace {

std::vector<Node> moving_lags(const Graph& graph, Node body, AffineForms& forms) {
  std::vector<Node> lags;
  for (const Node node : reachable(graph, {&body, 1})) {
    if (graph.op(node) == Op::delay && forms.uses_variable(node)) lags.push_back(graph.operands(node)[1]);
  }
  return lags;
}

}  // namespace

Node in_normal_form(Definition& definition, Node integral, const std::function<bool(Node)>& is_negative) {
  Graph& graph = definition.graph;
  const Op op = graph.op(integral);
  const auto [low, high, integrand] = graph.operands(integral);
  const auto [variable, body, unused] = graph.operands(integrand);
  const SourceLocation place = place_of(graph, variable);
  AffineForms forms(graph, variable);
  std::optional<Node> lag_slope;
  for (const Node lag : moving_lags(graph, body, forms)) {
    const std::optional<Affine> form = forms.exact_form(lag);
    if (!form || graph.is_constant(form->slope, 0) || form->slope != lag_slope.value_or(form->slope)) {
      definition.source.fail(
          place,
          "the lags in an integral must all move with its variable at one constant rate, as in "
          "x(t-s) and y(t-s-tau)");
    }
    lag_slope = form->slope;
  }

  const Node zero = graph.constant(0);
  const bool from_ever = graph.is_constant(low, -INFINITY);
  const bool for_ever = graph.is_constant(high, INFINITY);
  if (graph.is_constant(low, INFINITY) || graph.is_constant(high, -INFINITY))
    definition.source.fail(place, "the limits of this integral are reversed");
  if (!lag_slope && from_ever && for_ever) {
    const Node before = in_normal_form(definition, graph.apply(op, low, zero, integrand), is_negative);
    return graph.add(before, in_normal_form(definition, graph.apply(op, zero, high, integrand), is_negative));
  }
  // The new variable runs from the limit at which the lag is least.
  const Node slope = lag_slope.value_or(graph.constant(from_ever ? -1 : 1));
  const bool backwards = is_negative(slope);
  if (backwards ? for_ever : from_ever)
    definition.source.fail(place, "this integral reaches into the future; check its limits");
  const Node speed = backwards ? graph.negate(slope) : slope;
  LagSpan span{graph.constant(INFINITY), {}, place};
  if (!from_ever && !for_ever)
    span.width = graph.multiply(speed, forms.build(forms.form(graph.subtract(high, low))));
  const Affine end = forms.form(backwards ? high : low);
  const Affine old_variable{graph.divide(graph.constant(1), slope), end.rate, end.rest};
  const Node image = AffineForms(graph, variable, old_variable, true).image(body);
  for (const Node lag : moving_lags(graph, image, forms))
    span.offsets.push_back(replaced(graph, lag, variable, zero));
  definition.integrals.push_back(span);
  return graph.divide(graph.apply(op, zero, span.width, graph.apply(Op::integrand, variable, image)), speed);
}

bool uses_discrete_delay(Graph& graph, Node expression) {
  if (!graph.uses_delay_node(expression)) return false;
  const auto is_dummy = [&](Node node) { return graph.op(node) == Op::dummy; };
  return std::ranges::any_of(reachable(graph, {&expression, 1}), [&](Node node) {
    return graph.op(node) == Op::delay && std::ranges::none_of(reachable(graph, {&node, 1}), is_dummy);
  });
}

Node read_histories(Graph& graph, Node expression, std::span<const Node> histories) {
  if (!graph.uses_delay_node(expression)) return expression;
  return Rewriter(graph, graph, [&](Node node, const Operands& operands) -> std::optional<Node> {
    if (graph.op(node) != Op::delay) return std::nullopt;
    return at_time(graph, histories[graph.index(operands[0])], graph.subtract(graph.time(0), operands[1]));
  })(expression);
}

}  // namespace taufold::model
