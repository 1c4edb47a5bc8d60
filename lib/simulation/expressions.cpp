#include "simulation/expressions.hpp"

#include <algorithm>
#include <limits>

#include "model/algebra/traversal.hpp"

namespace taufold::simulation {
namespace {

using model::Node;
using model::Op;

// A running error bound: how far rounding can move each node as the variables vary, in machine epsilons.
// Without it, x' = 1 - exp(x) would seem ever rougher as x decays.
class RoundingBounds {
 public:
  RoundingBounds(model::Graph& graph, int first_held) : graph_(graph), first_held_(first_held) {}

  Node operator()(Node root) {
    model::walk(
        graph_, root, [&](Node node) { return bounds_[node].has_value(); },
        [&](Node node) {
          const Node value = bound(node);
          bounds_[node] = value;
        });
    return known(root);
  }

 private:
  Node known(Node node) { return bounds_[node].value_or(Node{}); }
  Node size(Node node) { return graph_.apply(Op::abs, node); }
  Node times(Node a, Node b) { return graph_.apply(Op::absorb, a, b); }
  Node relative(Node node) { return times(known(node), graph_.divide(graph_.constant(1), size(node))); }

  Node bound(Node y) {
    const Op op = graph_.op(y);
    if (!graph_.uses_variables(y)) return graph_.constant(0);
    if (op == Op::variable) return graph_.index(y) < first_held_ ? size(y) : graph_.constant(0);
    const auto [a, b, c] = graph_.operands(y);
    const auto plus_own = [&](Node inherited) { return graph_.add(size(y), inherited); };
    switch (op) {
      case Op::negate:
      case Op::abs: return known(a);
      case Op::add:
      case Op::subtract: return plus_own(graph_.add(known(a), known(b)));
      case Op::multiply:
      case Op::absorb: return graph_.add(times(known(a), size(b)), times(size(a), known(b)));
      case Op::divide: return graph_.divide(graph_.add(known(a), times(size(y), known(b))), size(b));
      case Op::exp: return plus_own(times(size(y), known(a)));
      case Op::sqrt:
      case Op::power: return plus_own(times(size(y), relative(a)));
      case Op::log:
      case Op::log10: return plus_own(relative(a));
      case Op::select: return graph_.apply(op, a, known(b), known(c));
      // The remaining functions of one number have slopes of about 1.
      default: return model::operand_count(op) == 1 ? plus_own(known(a)) : size(y);
    }
  }

  model::Graph& graph_;
  int first_held_;
  model::NodeMap<std::optional<Node>> bounds_;
};

bool is_switch(Op op) { return op == Op::less || op == Op::less_equal || op == Op::equal || op == Op::floor; }

bool uses_variable_among(const model::Graph& graph, std::span<const Node> roots, int first, int last) {
  return std::ranges::any_of(model::reachable(graph, roots), [&](Node node) {
    return graph.op(node) == Op::variable && graph.index(node) >= first && graph.index(node) <= last;
  });
}

}  // namespace

Expressions::Expressions(const model::System& system) {
  const int time = system.time_variable();
  const auto hold = [&](Op op, Node a, Node b) {
    switches.push_back(graph.apply(op, a, b));
    levels.push_back(op == Op::floor ? a : graph.subtract(a, b));
    return graph.variable(time + static_cast<int>(switches.size()));
  };
  const auto rule = [&](Node node, const model::Operands& operands) -> std::optional<Node> {
    const Op op = system.graph.op(node);
    const Node a = operands[0];
    if (!system.graph.uses_variables(node)) return {};
    if (is_switch(op)) return hold(op, a, operands[1]);
    if (op == Op::abs)
      return graph.apply(Op::select, hold(Op::less, a, graph.constant(0)), graph.negate(a), a);
    return {};
  };
  model::Rewriter hold_switches(system.graph, graph, rule);
  rates = hold_switches(system.rates);
  lags = hold_switches(system.lags);

  RoundingBounds bound(graph, time + 1);
  for (const Node rate : rates) rounding.push_back(bound(rate));
  for (int i = 0; i < std::ssize(switches); ++i) {
    const Node noise =
        graph.multiply(graph.constant(std::numeric_limits<double>::epsilon()), bound(levels[i]));
    const Node in_doubt = graph.apply(Op::less, graph.apply(Op::abs, levels[i]), noise);
    firm_switches.push_back(graph.apply(Op::select, in_doubt, graph.variable(time + 1 + i), switches[i]));
  }

  forced = uses_variable_among(system.graph, system.rates, time, time) ||
           uses_variable_among(system.graph, system.lags, time, time);
  for (const Node& lag : system.lags) {
    varying_lags = varying_lags || system.graph.uses_variables(lag);
    nested.push_back(uses_variable_among(system.graph, {&lag, 1}, system.size(), time - 1));
  }
}

}  // namespace taufold::simulation
