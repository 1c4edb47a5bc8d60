#include "tests/robustness/formula.hpp"

#include <fmt/format.h>

#include <utility>

namespace taufold::robustness {
namespace {

using Operation = Formula::Operation;

// Sums and products are built from the left, so that no formula here nests half as deep.
constexpr int stack_depth = 24;

Formula applied(std::string text, Formula a, Formula::Instruction last) {
  a.text = std::move(text);
  a.code.push_back(last);
  return a;
}

Formula combine(Formula a, char sign, const Formula& b, Operation operation) {
  a.code.insert(a.code.end(), b.code.begin(), b.code.end());
  return applied(fmt::format("({}{}{})", a.text, sign, b.text), a, {operation});
}

}  // namespace

template <typename Number>
Number Formula::value(const Arguments<Number>& at) const {
  std::array<Number, stack_depth> stack;
  Number* below = stack.data();
  Number top = 0;
  for (const Instruction& step : code) {
    switch (step.operation) {
      case Operation::number: *below++ = std::exchange(top, step.number); break;
      case Operation::varied: *below++ = std::exchange(top, at.varied); break;
      case Operation::state:
        *below++ = std::exchange(top, step.number * at.values[step.lag][step.index]);
        break;
      case Operation::add: top = *--below + top; break;
      case Operation::subtract: top = *--below - top; break;
      case Operation::multiply: top = *--below * top; break;
      case Operation::divide: top = *--below / top; break;
      case Operation::decay: top = std::exp(-top); break;
      case Operation::tanh: top = std::tanh(top); break;
      case Operation::power: {
        const Number base = top;
        for (int k = 1; k < step.index; ++k) top *= base;
      }
    }
  }
  return top;
}
template double Formula::value(const Arguments<double>&) const;
template std::complex<double> Formula::value(const Arguments<std::complex<double>>&) const;

Formula number(double value) { return {fmt::format("{}", value), {{Operation::number, value}}}; }
Formula varied_parameter() { return {"p", {{Operation::varied}}}; }
Formula scaled_state(int i, double unit, int lag, const std::vector<Formula>& lags) {
  const std::string time = lag == 0 ? "" : fmt::format("(t-{})", lags[lag - 1].text);
  return {fmt::format("(x{}{}/{})", i, time, unit), {{Operation::state, 1 / unit, i, lag}}};
}

Formula operator+(const Formula& a, const Formula& b) { return combine(a, '+', b, Operation::add); }
Formula operator-(const Formula& a, const Formula& b) { return combine(a, '-', b, Operation::subtract); }
Formula operator*(const Formula& a, const Formula& b) { return combine(a, '*', b, Operation::multiply); }
Formula operator/(const Formula& a, const Formula& b) { return combine(a, '/', b, Operation::divide); }
Formula decay(const Formula& a) { return applied("exp(-" + a.text + ")", a, {Operation::decay}); }
Formula saturate(const Formula& a) { return applied("tanh(" + a.text + ")", a, {Operation::tanh}); }
Formula power(const Formula& a, int exponent) {
  return applied(fmt::format("{}^{}", a.text, exponent), a,
                 {.operation = Operation::power, .index = exponent});
}

}  // namespace taufold::robustness
