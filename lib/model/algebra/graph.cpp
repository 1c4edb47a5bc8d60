#include "model/algebra/graph.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

namespace taufold::model {

using ConstantBits = std::array<Node, 2>;

std::size_t Graph::find_slot(const Item& wanted) const {
  auto hash = static_cast<std::uint64_t>(wanted.op);
  for (const Node operand : wanted.operands) {
    hash = (hash ^ static_cast<std::uint32_t>(operand)) * 0x9E3779B97F4A7C15ULL;
    hash ^= hash >> 32;
  }
  const std::size_t mask = table_.size() - 1;
  std::size_t slot = hash & mask;
  for (; table_[slot] >= 0; slot = (slot + 1) & mask) {
    const Item& found = items_[table_[slot]];
    if (found.op == wanted.op && found.operands == wanted.operands) break;
  }
  return slot;
}

Node Graph::intern(const Item& wanted) {
  if (2 * items_.size() >= table_.size()) {
    table_.assign(std::max<std::size_t>(256, 4 * table_.size()), -1);
    for (int i = 0; i < size(); ++i) table_[find_slot(items_[i])] = i;
  }
  std::int32_t& entry = table_[find_slot(wanted)];
  if (entry < 0) {
    entry = size();
    items_.push_back(wanted);
  }
  return Node{entry};
}

Node Graph::constant(double value) {
  const auto bits = std::bit_cast<ConstantBits>(value == 0 ? 0.0 : value);
  return intern({Op::constant, 0, {bits[0], bits[1]}});
}

Node Graph::variable(int index) { return intern({Op::variable, variable_bit, {Node{index}}}); }
Node Graph::parameter(int index) { return intern({Op::parameter, parameter_bit, {Node{index}}}); }
Node Graph::time(int place) { return intern({Op::time, time_bit, {Node{place}}}); }

std::optional<double> Graph::constant_value(Node node) const {
  const Item& found = item(node);
  if (found.op != Op::constant) return std::nullopt;
  return std::bit_cast<double>(ConstantBits{found.operands[0], found.operands[1]});
}

Node Graph::fold_or_intern(Op op, Node a, Node b, Node c) {
  const Operands given{a, b, c};
  Item wanted{op, op == Op::delay || op == Op::derivative ? delay_bit : std::uint8_t{0}, {}};
  std::array<double, 3> values{};
  for (int i = 0; i < operand_count(op); ++i) {
    wanted.operands[i] = given[i];
    wanted.uses |= item(given[i]).uses;
    values[i] = constant_value(given[i]).value_or(0);
  }
  // To what is outside its integral, a variable of integration is like a parameter.
  if (op == Op::dummy) wanted.uses = parameter_bit;
  if (wanted.uses == 0) return constant(compute(op, values[0], values[1], values[2]));
  if (op == Op::exp || op == Op::expm1 || op == Op::sinh || op == Op::cosh) wanted.uses |= overflow_bit;
  return intern(wanted);
}

// Signs move outward through products and quotients until a sum takes them up.
Node Graph::negate(Node a) { return op(a) == Op::negate ? operands(a)[0] : fold_or_intern(Op::negate, a); }

Node Graph::add(Node a, Node b) {
  if (is_constant(a, 0)) return b;
  if (is_constant(b, 0)) return a;
  if (a == b) return multiply(constant(2), a);
  if (op(b) == Op::negate) return subtract(a, negate(b));
  if (op(a) == Op::negate) return subtract(b, negate(a));
  return fold_or_intern(Op::add, std::min(a, b), std::max(a, b));
}

Node Graph::subtract(Node a, Node b) {
  if (is_constant(b, 0)) return a;
  if (is_constant(a, 0)) return negate(b);
  if (a == b && op(a) != Op::constant) return constant(0);
  if (op(b) == Op::negate) return add(a, negate(b));
  if (op(a) == Op::negate) return negate(add(negate(a), b));
  return fold_or_intern(Op::subtract, a, b);
}

Node Graph::multiply(Node a, Node b) {
  if (op(a) == Op::negate) return negate(multiply(negate(a), b));
  if (op(b) == Op::negate) return negate(multiply(a, negate(b)));
  if (op(b) == Op::constant) std::swap(a, b);
  const std::optional<double> factor = constant_value(a);
  if (!factor || op(b) == Op::constant) return fold_or_intern(Op::multiply, std::min(a, b), std::max(a, b));
  if (*factor == 0) return a;
  if (*factor == 1) return b;
  if (*factor < 0) return negate(multiply(constant(-*factor), b));
  // A constant factor comes first, where the next one finds it.
  if (const Operands inner = operands(b); op(b) == Op::multiply && op(inner[0]) == Op::constant) {
    return multiply(multiply(a, inner[0]), inner[1]);
  }
  return fold_or_intern(Op::multiply, a, b);
}

Node Graph::absorb(Node a, Node b) {
  for (const Node factor : {a, b}) {
    if (is_constant(factor, 0)) return factor;
  }
  for (const Node factor : {a, b}) {
    if (std::isfinite(constant_value(factor).value_or(NAN))) return multiply(a, b);
  }
  return fold_or_intern(Op::absorb, std::min(a, b), std::max(a, b));
}

Node Graph::divide(Node a, Node b) {
  if (is_constant(b, 1) || (is_constant(a, 0) && op(b) != Op::constant)) return a;
  if (op(a) == Op::negate) return negate(divide(negate(a), b));
  if (op(b) == Op::negate) return negate(divide(a, negate(b)));
  return fold_or_intern(Op::divide, a, b);
}

Node Graph::whole_power(Node base, int exponent) {
  if (exponent < 0) return divide(constant(1), whole_power(base, -exponent));
  if (exponent == 0) return constant(1);
  const Node half = whole_power(base, exponent / 2);
  const Node square = multiply(half, half);
  return exponent % 2 == 0 ? square : multiply(square, base);
}

Node Graph::power(Node base, Node exponent) {
  constexpr double largest_whole_exponent = 1024;
  if (is_constant(base, std::numbers::e)) return apply(Op::exp, exponent);
  if (const std::optional<double> n = constant_value(exponent); n && op(base) != Op::constant) {
    if (*n == 0.5) return apply(Op::sqrt, base);
    if (*n == std::floor(*n) && std::abs(*n) <= largest_whole_exponent) {
      return whole_power(base, static_cast<int>(*n));
    }
  }
  return fold_or_intern(Op::power, base, exponent);
}

namespace {

// exp(c log x + rest) as x^c exp(rest). At x = 0 the chain rule would give it the slope 0, whatever c is.
std::optional<Node> exponential_as_power(Graph& graph, Node exponent) {
  const Op op = graph.op(exponent);
  const Operands operands = graph.operands(exponent);
  for (int which = 0; which < 2 && (op == Op::multiply || op == Op::add || op == Op::subtract); ++which) {
    const Node part = operands[which];
    const Node other = operands[1 - which];
    if (op == Op::multiply) {
      if (graph.op(part) == Op::log) return graph.power(graph.operands(part)[0], other);
    } else if (op == Op::add || which == 0) {
      const Node rest = op == Op::add ? other : graph.negate(other);
      if (const auto power = exponential_as_power(graph, part))
        return graph.multiply(*power, graph.apply(Op::exp, rest));
    }
  }
  return {};
}

}  // namespace

Node Graph::apply(Op op, Node a, Node b, Node c) {
  if (const auto as_power = op == Op::exp ? exponential_as_power(*this, a) : std::nullopt) return *as_power;
  switch (op) {
    case Op::negate: return negate(a);
    case Op::add: return add(a, b);
    case Op::subtract: return subtract(a, b);
    case Op::multiply: return multiply(a, b);
    case Op::absorb: return absorb(a, b);
    case Op::divide: return divide(a, b);
    case Op::power: return power(a, b);
    case Op::delay: return is_constant(b, 0) ? a : fold_or_intern(op, a, b);
    case Op::select:
      if (const std::optional<double> condition = constant_value(a)) {
        if (std::isnan(*condition)) return a;
        return *condition != 0 ? b : c;
      }
      return b == c ? b : fold_or_intern(op, a, b, c);
    default: return fold_or_intern(op, a, b, c);
  }
}

}  // namespace taufold::model
