#include "model/integrals/affine.hpp"

namespace taufold::model {

AffineForms::AffineForms(Graph& graph, Node variable, const Affine& value, bool unit_lags)
    : graph_(graph), variable_(variable), value_(value), unit_lags_(unit_lags) {}

AffineForms::AffineForms(Graph& graph, Node variable)
    : AffineForms(graph, variable, {graph.constant(1), graph.constant(0), graph.constant(0)}) {}

std::optional<Affine> AffineForms::exact_form(Node node) {
  const Affine found = form(node);
  if (uses_variable(found.rest)) return std::nullopt;
  return found;
}

Node AffineForms::build(const Affine& form) {
  // A time node tells where it is written, and the variable's place will do for one that is not.
  const Node drift = graph_.multiply(form.rate, time_.value_or(graph_.time(place_of(graph_, variable_))));
  return graph_.add(graph_.multiply(form.slope, variable_), graph_.add(drift, form.rest));
}

AffineForms::Note AffineForms::note(Node node) {
  walk(
      graph_, node, [&](Node part) { return notes_[part].known; },
      [&](Node part) {
        const Note described = describe(part);
        notes_[part] = described;
      });
  return notes_[node];
}

AffineForms::Note AffineForms::describe(Node node) {
  const Node zero = graph_.constant(0);
  const Op op = graph_.op(node);
  if (node == variable_) return {true, true, value_, build(value_)};
  if (op == Op::time) {
    time_ = node;
    return {true, false, {zero, graph_.constant(1), zero}, node};
  }
  Operands images{};
  bool uses = false;
  for (int i = 0; i < operand_count(op); ++i) {
    const Note& operand = notes_[graph_.operands(node)[i]];
    images[i] = operand.image;
    uses = uses || operand.uses;
  }
  if (uses || graph_.uses_time_node(node)) {
    if (const std::optional<Affine> sum = combine(node)) return {true, uses, *sum, uses ? build(*sum) : node};
  }
  if (op == Op::delay && uses && unit_lags_) {
    const Affine lag = notes_[graph_.operands(node)[1]].form;
    images[1] = build({graph_.constant(1), lag.rate, lag.rest});
  }
  const Node image = uses ? graph_.apply(op, images[0], images[1], images[2]) : node;
  return {true, uses, {zero, zero, image}, image};
}

std::optional<Affine> AffineForms::combine(Node node) {
  const Op op = graph_.op(node);
  const auto [a, b, unused] = graph_.operands(node);
  const auto is_factor = [&](Node part) { return !notes_[part].uses && !graph_.varies(part); };
  const auto each = [&](const Affine& x, const Affine& y) {
    const auto one = [&](Node first, Node second) {
      return op == Op::divide && graph_.is_constant(first, 0) ? first : graph_.apply(op, first, second);
    };
    return Affine{one(x.slope, y.slope), one(x.rate, y.rate), one(x.rest, y.rest)};
  };
  if (op == Op::negate) return each(notes_[a].form, {});
  if (op == Op::add || op == Op::subtract) return each(Affine(notes_[a].form), Affine(notes_[b].form));
  if ((op == Op::multiply || op == Op::divide) && is_factor(b)) return each(notes_[a].form, {b, b, b});
  if (op == Op::multiply && is_factor(a)) return each(notes_[b].form, {a, a, a});
  return std::nullopt;
}

int place_of(const Graph& graph, Node variable) {
  return static_cast<int>(graph.constant_value(graph.operands(variable)[0]).value_or(0));
}

Node replaced(Graph& graph, Node expression, Node old, Node fresh) {
  return Rewriter(graph, graph, [&](Node node, const Operands&) -> std::optional<Node> {
    if (node == old) return fresh;
    return std::nullopt;
  })(expression);
}

Node at_time(Graph& graph, Node expression, Node time) {
  if (!graph.uses_time_node(expression)) return expression;
  return Rewriter(graph, graph, [&](Node node, const Operands&) -> std::optional<Node> {
    if (graph.op(node) == Op::time) return time;
    return std::nullopt;
  })(expression);
}

}  // namespace taufold::model
