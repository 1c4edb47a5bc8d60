#include "model/system/diffusion_terms.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "model/algebra/derivatives.hpp"
#include "model/system/equations.hpp"

namespace taufold::model {
namespace {

/// The weight of each Laplacian in an expression, by its argument.
using LaplacianWeights = std::map<Node, Node>;

bool holds_laplacian(const Graph& graph, Node expression) {
  return std::ranges::any_of(reachable(graph, {&expression, 1}),
                             [&](Node node) { return graph.op(node) == Op::laplacian; });
}

/// From those of the node's operands. Nothing if the node is not linear in them.
std::optional<LaplacianWeights> combined_weights(Graph& graph, Node node,
                                                 const std::array<LaplacianWeights, 3>& parts) {
  const Op op = graph.op(node);
  const bool is_product = op == Op::multiply || op == Op::absorb;
  const bool linear = op == Op::negate || op == Op::add || op == Op::subtract ||
                      (is_product && (parts[0].empty() || parts[1].empty())) ||
                      (op == Op::divide && parts[1].empty()) || (op == Op::select && parts[0].empty());
  if (!linear) return {};
  LaplacianWeights weights;
  for (const LaplacianWeights& part : parts) weights.insert(part.begin(), part.end());
  for (auto& [argument, weight] : weights) {
    // The same operation on the weights. A factor, a divisor and a condition stay as they are.
    Operands operands = graph.operands(node);
    for (int i = 0; i < operand_count(op); ++i) {
      if (parts[i].empty() && (is_product || op == Op::divide || (op == Op::select && i == 0))) continue;
      operands[i] = parts[i].contains(argument) ? parts[i].at(argument) : graph.constant(0);
    }
    weight = graph.apply(op, operands[0], operands[1], operands[2]);
  }
  return weights;
}

/// Of an expression of the definition's parameters, at the corners of the ranges or of a sweep's grid.
std::vector<RangeCorner> values_at_corners(const Graph& graph, Node expression, const System& system,
                                           std::span<const FreeParameter> free) {
  std::vector<FreeParameter> ranges = swept_ranges(free);
  for (std::size_t k = 0; k < ranges.size(); ++k) ranges[k].name = system.free[k];
  Graph folded;
  const Node image = Rewriter(graph, folded, [&](Node node, const Operands&) -> std::optional<Node> {
    if (graph.op(node) != Op::parameter) return {};
    const auto& [name, value] = system.parameters[graph.index(node)];
    const auto index = static_cast<int>(std::ranges::find(system.free, name) - system.free.begin());
    return index < std::ssize(free) ? folded.parameter(index) : folded.constant(value);
  })(expression);
  return corner_values(folded, image, ranges);
}

/// The coefficient of a state's own Laplacian in its rate, where that depends on parameters alone.
std::optional<Node> own_diffusion_rate(Graph& graph, std::span<const DiffusionTerm> terms, int state) {
  const Node variable = graph.variable(state);
  Node sum = graph.constant(0);
  for (const DiffusionTerm& term : terms) {
    if (term.state != state) continue;
    if (graph.op(term.argument) == Op::delay) continue;
    if (graph.uses_delay_node(term.argument) || graph.uses_time_node(term.argument)) return {};
    for (const Partial& partial : jacobian(graph, {&term.argument, 1}, {&variable, 1}))
      sum = graph.add(sum, graph.multiply(term.weight, partial.value));
  }
  return graph.varies(sum) ? std::nullopt : std::optional(sum);
}

}  // namespace

bool uses_coordinate(const Graph& graph, Node expression) {
  return std::ranges::any_of(reachable(graph, {&expression, 1}),
                             [&](Node node) { return is_coordinate(graph, node); });
}

std::vector<DiffusionTerm> diffusion_terms(Definition& definition) {
  Graph& graph = definition.graph;
  std::vector<DiffusionTerm> terms;
  for (int state = 0; state < std::ssize(definition.rates); ++state) {
    const auto [rate, place] = definition.rates[state];
    std::map<Node, LaplacianWeights> weights;
    for (const Node node : reachable(graph, {&rate, 1})) {
      std::array<LaplacianWeights, 3> parts;
      for (int i = 0; i < operand_count(graph.op(node)); ++i) {
        if (const auto found = weights.find(graph.operands(node)[i]); found != weights.end())
          parts[i] = found->second;
      }
      if (std::ranges::all_of(parts, &LaplacianWeights::empty)) {
        if (graph.op(node) == Op::laplacian) weights[node] = {{graph.operands(node)[0], graph.constant(1)}};
        continue;
      }
      if (graph.op(node) == Op::laplacian) {
        definition.source.fail(place,
                               "a Laplacian within a Laplacian makes an equation of fourth order, which is "
                               "not supported");
      }
      std::optional<LaplacianWeights> combined = combined_weights(graph, node, parts);
      if (!combined) {
        definition.source.fail(place,
                               "this equation is not linear in its Laplacians; each must be a term "
                               "FACTOR*laplacian(EXPRESSION), outside any function, power, lag or integral");
      }
      weights[node] = std::move(*combined);
    }
    for (const auto& [argument, weight] : weights[rate]) terms.push_back({state, weight, argument});
  }
  return terms;
}

void refuse_misplaced_space(const Definition& definition) {
  const Graph& graph = definition.graph;
  for (const auto* formulas : {&definition.histories, &definition.inits}) {
    for (const std::optional<Formula>& formula : *formulas) {
      if (formula && holds_laplacian(graph, formula->value))
        definition.source.fail(formula->place, "an initial value cannot use a Laplacian");
    }
  }
  for (const auto& [low, high, place] : definition.domain) {
    for (const Node side : {low, high}) {
      if (!holds_laplacian(graph, side) && !uses_coordinate(graph, side)) continue;
      definition.source.fail(place,
                             "a domain bounds the states, and cannot use a Laplacian or a coordinate; the "
                             "'space' line bounds those");
    }
  }
}

void refuse_ill_posed_diffusion(Definition& definition, const System& system,
                                std::span<const FreeParameter> free) {
  Graph& graph = definition.graph;
  for (const Extent& extent : definition.space) {
    const Node length = graph.subtract(extent.high, extent.low);
    for (const auto& [value, where] : values_at_corners(graph, length, system, free)) {
      if (value > 0 && std::isfinite(value)) continue;
      definition.source.fail(extent.place, "the range of " + quote(extent.name) + " has the length " +
                                               number_text(value) + where +
                                               "; it must be positive and finite");
    }
  }
  const std::vector<DiffusionTerm> terms = diffusion_terms(definition);
  for (int state = 0; state < std::ssize(definition.states); ++state) {
    const std::optional<Node> rate = own_diffusion_rate(graph, terms, state);
    if (!rate) continue;
    for (const auto& [value, where] : values_at_corners(graph, *rate, system, free)) {
      if (value >= 0 && std::isfinite(value)) continue;
      definition.source.fail(
          definition.rates[state].place,
          fmt::format("{}: that of {} is {}{}, which makes the equation ill-posed; {}",
                      value < 0 ? "negative diffusion rate" : "a diffusion rate is not finite",
                      quote(definition.states[state]), number_text(value), where,
                      where.empty() ? "check its sign and its parameters" : "narrow the range"));
    }
  }
}

}  // namespace taufold::model
