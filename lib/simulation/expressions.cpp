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

// Works back from the rates and lags, to find when each node matters, as an expression in the held values.
class Relevance {
 public:
  Relevance(model::Graph& graph, int first_held)
      : graph_(graph), first_held_(first_held), count_(graph.size()) {
    for (int id = 0; id < count_; ++id) describe(Node{id});
  }

  std::vector<Node> of_switches(std::span<const Node> roots, std::span<const Node> switches) {
    std::vector<Node> awake(switches.size(), graph_.constant(0));
    for (const Node root : roots) matters_[root] = graph_.constant(1);
    // A held value comes after its switch in the graph, as operands come before their node.
    for (int id = count_ - 1; id >= 0; --id) {
      const Node node{id};
      const std::optional<Node> matters = matters_[node];
      if (!matters || !graph_.uses_variables(node)) continue;
      if (graph_.op(node) != Op::variable) {
        for (int i = 0; i < model::operand_count(graph_.op(node)); ++i) {
          include(graph_.operands(node)[i], graph_.multiply(*matters, passes(node, i)));
        }
      } else if (const int index = graph_.index(node) - first_held_; index >= 0) {
        awake[index] = *matters;
        include(switches[index], *matters);
      }
    }
    return awake;
  }

 private:
  struct Note {
    bool steady = false;  ///< It depends on held values and parameters alone.
    Node nonzero{};       ///< 0 where the held values make it zero, and otherwise 1.
  };

  Node negation(Node truth) { return graph_.subtract(graph_.constant(1), truth); }
  Node either(Node a, Node b) { return negation(graph_.multiply(negation(a), negation(b))); }

  void describe(Node node) {
    const Op op = graph_.op(node);
    const auto [a, b, c] = graph_.operands(node);
    Note note{op != Op::variable || graph_.index(node) >= first_held_, graph_.constant(1)};
    for (int i = 0; i < model::operand_count(op); ++i)
      note.steady = note.steady && notes_[graph_.operands(node)[i]].steady;
    if (op == Op::multiply || op == Op::absorb) {
      note.nonzero = graph_.multiply(notes_[a].nonzero, notes_[b].nonzero);
    } else if (op == Op::negate || op == Op::divide) {
      note.nonzero = notes_[a].nonzero;
    } else if (note.steady && graph_.uses_variables(node)) {
      note.nonzero = negation(graph_.apply(Op::equal, node, graph_.constant(0)));
    }
    notes_[node] = note;
  }

  // Whether the node depends on this operand. Of two factors that are both zero, the first keeps watch.
  Node passes(Node node, int operand) {
    const Op op = graph_.op(node);
    const auto [a, b, c] = graph_.operands(node);
    if (op == Op::multiply || op == Op::absorb) {
      return operand == 1 ? notes_[a].nonzero : either(negation(notes_[a].nonzero), notes_[b].nonzero);
    }
    if (op != Op::select || operand == 0 || !notes_[a].steady) return graph_.constant(1);
    const Node otherwise = graph_.apply(Op::equal, a, graph_.constant(0));
    return operand == 1 ? negation(otherwise) : otherwise;
  }

  void include(Node node, Node condition) {
    const std::optional<Node> before = matters_[node];
    matters_[node] = before ? either(*before, condition) : condition;
  }

  model::Graph& graph_;
  int first_held_;
  int count_;
  model::NodeMap<Note> notes_;
  model::NodeMap<std::optional<Node>> matters_;
};

bool is_switch(Op op) { return op == Op::less || op == Op::less_equal || op == Op::equal || op == Op::floor; }

}  // namespace

bool uses_variable_among(const model::Graph& graph, std::span<const Node> roots, int first, int last) {
  return std::ranges::any_of(model::reachable(graph, roots), [&](Node node) {
    return graph.op(node) == Op::variable && graph.index(node) >= first && graph.index(node) <= last;
  });
}

Expressions::Expressions(const model::System& system) {
  const int time = system.time_variable();
  const auto hold = [&](Op op, Node a, Node b) {
    switches.push_back(graph.apply(op, a, b));
    levels.push_back(op == Op::floor ? a : graph.subtract(a, b));
    return graph.variable(time + static_cast<int>(switches.size()));
  };
  model::NodeMap<char> switched;
  const auto rule = [&](Node node, const model::Operands& operands) -> std::optional<Node> {
    const Op op = system.graph.op(node);
    const Node a = operands[0];
    if (!system.graph.uses_variables(node)) return {};
    int switched_operands = 0;
    for (int i = 0; i < model::operand_count(op); ++i)
      switched_operands += switched[system.graph.operands(node)[i]];
    switched[node] = switched_operands > 0 || is_switch(op) || op == Op::abs ? 1 : 0;
    // A sleeping switch keeps an old value, which may leave its factor undefined.
    if (op == Op::multiply && switched_operands == 2) return graph.apply(Op::absorb, a, operands[1]);
    if (is_switch(op)) return hold(op, a, operands[1]);
    if (op == Op::abs)
      return graph.apply(Op::select, hold(Op::less, a, graph.constant(0)), graph.negate(a), a);
    return {};
  };
  model::Rewriter hold_switches(system.graph, graph, rule);
  rates = hold_switches(system.rates);
  lags = hold_switches(system.lags);

  if (!switches.empty()) {
    std::vector<Node> roots = rates;
    roots.insert(roots.end(), lags.begin(), lags.end());
    awake = Relevance(graph, time + 1).of_switches(roots, switches);
  }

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
