#include "cycles/collocation/wide_tape.hpp"

#include <numbers>

#include "model/algebra/traversal.hpp"

namespace taufold::cycles {
namespace {

using model::Op;

// Below this, x^2 is lost beside x, and a function is its tangent at zero.
constexpr double linear_below = 1e-20;

// The exponent in which two numbers can be added or compared.
double common_exponent(WideNumber a, WideNumber b) {
  if (a.factor == 0 || b.factor == 0) return a.factor == 0 ? b.exponent : a.exponent;
  return std::max(a.exponent, b.exponent);
}

WideNumber compute_wide(Op op, WideNumber a, WideNumber b, WideNumber c) {
  const auto on_factors = [&] { return model::compute(op, a.factor, b.factor); };
  const auto aligned = [&](double exponent) {
    return model::compute(op, a.value(-exponent), b.value(-exponent));
  };
  switch (op) {
    case Op::negate:
    case Op::abs: return {on_factors(), a.exponent};
    case Op::sqrt: return {on_factors(), a.exponent / 2};
    case Op::log: return {on_factors() + a.exponent};
    case Op::log10: return {on_factors() + a.exponent / std::numbers::ln10};
    case Op::multiply:
    case Op::absorb: return {on_factors(), a.exponent + b.exponent};
    case Op::divide: return {on_factors(), a.exponent - b.exponent};
    case Op::power: return {model::compute(op, a.factor, b.value()), a.exponent * b.value()};
    case Op::add:
    case Op::subtract: return {aligned(common_exponent(a, b)), common_exponent(a, b)};
    case Op::less:
    case Op::less_equal:
    case Op::equal:
    case Op::atan2: return {aligned(common_exponent(a, b))};
    case Op::select: return std::isnan(a.factor) ? a : a.factor != 0 ? b : c;
    case Op::expm1:
    case Op::log1p:
    case Op::sin:
    case Op::tan:
    case Op::asin:
    case Op::atan:
    case Op::sinh:
    case Op::tanh:
    case Op::asinh:
    case Op::atanh: return std::abs(a.value()) < linear_below ? a : WideNumber{model::compute(op, a.value())};
    default: return {model::compute(op, a.value(), b.value(), c.value())};
  }
}

}  // namespace

WideTape::WideTape(const model::Graph& graph, std::span<const model::Node> outputs) {
  model::NodeMap<int> place;
  for (const model::Node node : model::reachable(graph, outputs)) {
    Instruction instruction{graph.op(node), {}, graph.constant_value(node).value_or(0)};
    if (instruction.op == Op::variable || instruction.op == Op::parameter)
      instruction.operands[0] = graph.index(node);
    for (int k = 0; k < operand_count(instruction.op); ++k)
      instruction.operands[k] = place[graph.operands(node)[k]];
    place[node] = static_cast<int>(instructions_.size());
    instructions_.push_back(instruction);
  }
  for (const model::Node output : outputs) outputs_.push_back(place[output]);
}

std::vector<WideNumber> WideTape::evaluate(std::span<const WideNumber> variables,
                                           std::span<const double> parameters) const {
  std::vector<WideNumber> values;
  values.reserve(instructions_.size());
  for (const auto& [op, operands, constant] : instructions_) {
    const auto [a, b, c] = operands;
    switch (op) {
      case Op::constant: values.push_back({constant}); break;
      case Op::variable: values.push_back(variables[a]); break;
      case Op::parameter: values.push_back({parameters[a]}); break;
      default: values.push_back(compute_wide(op, values[a], values[b], values[c]));
    }
  }
  std::vector<WideNumber> results(outputs_.size());
  for (std::size_t k = 0; k < outputs_.size(); ++k) results[k] = values[outputs_[k]];
  return results;
}

}  // namespace taufold::cycles
