#include "model/algebra/derivatives.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "model/algebra/traversal.hpp"

namespace taufold::model {
namespace {

/// f'(x), for the node y = f(x).
Node slope(Graph& g, Node y) {
  const Node x = g.operands(y)[0];
  const Node zero = g.constant(0);
  const Node one = g.constant(1);
  const auto square = [&](Node a) { return g.multiply(a, a); };
  const auto inverse_root = [&](Node a) { return g.divide(one, g.apply(Op::sqrt, a)); };
  const auto bell = [&] {
    return g.multiply(g.constant(2 * std::numbers::inv_sqrtpi), g.apply(Op::exp, g.negate(square(x))));
  };
  switch (g.op(y)) {
    case Op::negate: return g.constant(-1);
    case Op::abs: {
      const Node positive = g.apply(Op::less, zero, x);
      return g.subtract(positive, g.apply(Op::less, x, zero));
    }
    case Op::sqrt: return g.divide(g.constant(0.5), y);
    case Op::exp: return y;
    case Op::expm1: return g.apply(Op::exp, x);
    case Op::log: return g.divide(one, x);
    case Op::log1p: return g.divide(one, g.add(one, x));
    case Op::log10: return g.divide(g.constant(std::numbers::log10e), x);
    case Op::sin: return g.apply(Op::cos, x);
    case Op::cos: return g.negate(g.apply(Op::sin, x));
    case Op::tan: return g.add(one, square(y));
    case Op::asin: return inverse_root(g.subtract(one, square(x)));
    case Op::acos: return g.negate(inverse_root(g.subtract(one, square(x))));
    case Op::atan: return g.divide(one, g.add(one, square(x)));
    case Op::sinh: return g.apply(Op::cosh, x);
    case Op::cosh: return g.apply(Op::sinh, x);
    case Op::tanh: return g.subtract(one, square(y));
    case Op::asinh: return inverse_root(g.add(square(x), one));
    case Op::acosh: return inverse_root(g.subtract(square(x), one));
    case Op::atanh: return g.divide(one, g.subtract(one, square(x)));
    case Op::erf: return bell();
    case Op::erfc: return g.negate(bell());
    case Op::gamma: return g.multiply(y, g.apply(Op::polygamma, zero, x));
    case Op::lgamma: return g.apply(Op::polygamma, zero, x);
    default: return zero;
  }
}

/// d/dx of the node f(order, x), from the neighbouring orders.
Node slope_from_orders(Graph& g, Node y) {
  const Op op = g.op(y);
  const Operands operands = g.operands(y);
  const auto neighbour = [&](double step) {
    return g.apply(op, g.add(operands[0], g.constant(step)), operands[1]);
  };
  const Node above = neighbour(1);
  if (op == Op::polygamma) return above;
  const Node below = neighbour(-1);
  const bool modified = op == Op::bessel_i || op == Op::bessel_k;
  const Node sum = modified ? g.add(below, above) : g.subtract(below, above);
  return g.multiply(g.constant(op == Op::bessel_k ? -0.5 : 0.5), sum);
}

/// The derivative of the node y with respect to its operand number `which`.
Node local_partial(Graph& g, Node y, int which) {
  const Op op = g.op(y);
  if (operand_count(op) == 1) return slope(g, y);
  const auto [a, b, c] = g.operands(y);
  const Node zero = g.constant(0);
  const Node one = g.constant(1);
  if (takes_order(op)) return which == 1 ? slope_from_orders(g, y) : zero;
  switch (op) {
    case Op::add: return one;
    case Op::subtract: return which == 0 ? one : g.negate(one);
    case Op::multiply:
    case Op::absorb: return which == 0 ? b : a;
    case Op::divide: {
      const Node inverse = g.divide(one, b);
      return which == 0 ? inverse : g.negate(g.multiply(y, inverse));
    }
    case Op::power:
      if (which == 0) return g.apply(Op::absorb, b, g.power(a, g.subtract(b, one)));
      return g.apply(Op::absorb, y, g.apply(Op::log, a));
    case Op::atan2: {
      const Node a_squared = g.multiply(a, a);
      const Node radius_squared = g.add(a_squared, g.multiply(b, b));
      return g.divide(which == 0 ? b : g.negate(a), radius_squared);
    }
    case Op::select:
      if (which == 0) return zero;
      return which == 1 ? g.apply(op, a, one, zero) : g.apply(op, a, zero, one);
    default: return zero;
  }
}

/// A derivative on its way along the graph, in either direction. Past a branch that may be unselected, or a
/// slope that may be infinite, it is `guarded`: from then on a zero factor makes the whole product zero.
struct GuardedDerivative {
  std::optional<Node> value;  ///< Nothing stands for zero.
  bool guarded = false;
};

/// A steep 1/(1 + exp(u)) is zero, and so is its slope, where exp(u) and its slope are infinite.
bool needs_guard(const Graph& graph, Node node, int which) {
  const Op op = graph.op(node);
  if (op == Op::divide) return which == 1 && graph.may_overflow(graph.operands(node)[1]);
  return op == Op::select || op == Op::absorb || op == Op::sqrt || op == Op::power || op == Op::log;
}

/// The chain rule along one edge: target += source * d(node)/d(operand number `which`).
void pass_along(Graph& graph, Node node, int which, const GuardedDerivative& source,
                GuardedDerivative& target) {
  if (!source.value) return;
  const bool guarded = source.guarded || needs_guard(graph, node, which);
  const Node partial = local_partial(graph, node, which);
  const Node term = graph.apply(guarded ? Op::absorb : Op::multiply, *source.value, partial);
  if (graph.is_constant(term, 0)) return;
  target = {target.value ? graph.add(*target.value, term) : term, target.guarded || guarded};
}

/// Reverse mode: one sweep for each expression, over just its nodes that depend on an input.
class ReverseSweeps {
 public:
  ReverseSweeps(Graph& graph, std::span<const Node> expressions, std::span<const Node> inputs)
      : graph_(graph) {
    for (int i = 0; i < std::ssize(inputs); ++i) notes_[inputs[i]] = {.column = i, .active = true};
    for (const Node node : reachable(graph, expressions)) {
      for (int i = 0; i < operand_count(graph.op(node)); ++i) {
        if (notes_[graph.operands(node)[i]].active) notes_[node].active = true;
      }
    }
  }

  void append_row(int row, Node expression, std::vector<Partial>& partials) {
    collect_active_nodes(row, expression);
    const auto first = std::ssize(partials);
    notes_[expression].adjoint = {graph_.constant(1)};
    for (auto node = order_.rbegin(); node != order_.rend(); ++node) {
      const Note note = notes_[*node];
      if (!note.adjoint.value || graph_.is_constant(*note.adjoint.value, 0)) continue;
      if (note.column >= 0) partials.push_back({row, note.column, *note.adjoint.value});
      for (int i = 0; i < operand_count(graph_.op(*node)); ++i) {
        Note& operand = notes_[graph_.operands(*node)[i]];
        if (operand.active) pass_along(graph_, *node, i, note.adjoint, operand.adjoint);
      }
    }
    std::sort(partials.begin() + first, partials.end(),
              [](const Partial& a, const Partial& b) { return a.column < b.column; });
  }

 private:
  struct Note {
    int column = -1;
    bool active = false;
    int last_row = -1;
    GuardedDerivative adjoint;
  };

  void collect_active_nodes(int row, Node expression) {
    order_.clear();
    walk(
        graph_, expression, [&](Node node) { return !notes_[node].active || notes_[node].last_row == row; },
        [&](Node node) {
          notes_[node].last_row = row;
          notes_[node].adjoint = {};
          order_.push_back(node);
        });
  }

  Graph& graph_;
  NodeMap<Note> notes_;
  std::vector<Node> order_;
};

/// Forward mode: one sweep for each input, which many expressions that share a large part need.
std::vector<Partial> jacobian_by_columns(Graph& graph, std::span<const Node> expressions,
                                         std::span<const Node> inputs) {
  const Node one = graph.constant(1);
  std::vector<std::vector<Node>> columns;
  for (const Node& input : inputs) {
    columns.push_back(directional_derivative(graph, expressions, {&input, 1}, {&one, 1}));
  }
  std::vector<Partial> partials;
  for (int row = 0; row < std::ssize(expressions); ++row) {
    for (int column = 0; column < std::ssize(columns); ++column) {
      const Node value = columns[column][row];
      if (!graph.is_constant(value, 0)) partials.push_back({row, column, value});
    }
  }
  return partials;
}

}  // namespace

std::vector<Partial> jacobian(Graph& graph, std::span<const Node> expressions, std::span<const Node> inputs) {
  if (inputs.size() <= 4 && expressions.size() > 32) return jacobian_by_columns(graph, expressions, inputs);
  std::vector<Partial> partials;
  ReverseSweeps sweeps(graph, expressions, inputs);
  for (int row = 0; row < std::ssize(expressions); ++row) sweeps.append_row(row, expressions[row], partials);
  return partials;
}

std::vector<Node> directional_derivative(Graph& graph, std::span<const Node> expressions,
                                         std::span<const Node> inputs, std::span<const Node> directions) {
  const Node zero = graph.constant(0);
  NodeMap<GuardedDerivative> tangents;
  for (std::size_t i = 0; i < inputs.size(); ++i) {
    GuardedDerivative& seed = tangents[inputs[i]];
    seed.value = graph.add(seed.value.value_or(zero), directions[i]);
  }
  for (const Node node : reachable(graph, expressions)) {
    for (int i = 0; i < operand_count(graph.op(node)); ++i) {
      pass_along(graph, node, i, tangents[graph.operands(node)[i]], tangents[node]);
    }
  }
  std::vector<Node> derivatives;
  derivatives.reserve(expressions.size());
  for (const Node expression : expressions) derivatives.push_back(tangents[expression].value.value_or(zero));
  return derivatives;
}

}  // namespace taufold::model
