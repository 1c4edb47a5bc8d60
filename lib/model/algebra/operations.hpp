#pragma once

#include <cstdint>

namespace taufold::model {

/// What a node computes. Grouped by the number of operands.
enum class Op : std::uint8_t {
  constant,
  variable,
  parameter,
  time,  ///< Only in a Definition: a System has a variable for it.

  negate,
  abs,
  floor,
  sqrt,
  exp,
  expm1,
  log,
  log1p,
  log10,
  sin,
  cos,
  tan,
  asin,
  acos,
  atan,
  sinh,
  cosh,
  tanh,
  asinh,
  acosh,
  atanh,
  erf,
  erfc,
  gamma,
  lgamma,
  laplacian,  ///< Only in a Definition.

  add,
  subtract,
  multiply,
  absorb,  ///< A product in which a zero factor wins over an infinite or undefined one.
  divide,
  power,
  atan2,
  less,  ///< The comparisons give 1 or 0, and NaN for NaN.
  less_equal,
  equal,
  polygamma,  ///< This and the Bessel functions take a constant order first.
  bessel_j,
  bessel_y,
  bessel_i,
  bessel_k,
  delay,  ///< A state and a lag. Only in a Definition: a System has a variable for it.
  /// These two and the last three make up integrals, which no System holds.
  dummy,      ///< The variable of an integral. Its operands are constants: its place, and a serial number.
  integrand,  ///< That variable, and an expression in it.

  select,  ///< a ? b : c.
  /// A state, a lag and an order: that derivative of the state, a lag ago. Only in a Definition, as a delay
  /// is.
  derivative,
  /// These three save a Tape instructions: a b + c, a b - c and c - a b, rounded as two operations.
  product_plus,
  product_minus,
  minus_product,
  integral,     ///< A lower limit, an upper one, and an Op::integrand.
  convolution,  ///< The same, but a simulation leaves out what lies before its start.
  weighted      ///< See IntegralPlan.
};

constexpr int operand_count(Op op) {
  if (op < Op::negate) return 0;
  if (op < Op::add) return 1;
  return op < Op::select ? 2 : 3;
}

constexpr bool takes_order(Op op) { return op >= Op::polygamma && op <= Op::bessel_k; }

inline double absorbing_product(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

/// The operation on numbers. Surplus operands are ignored.
double compute(Op op, double a, double b = 0, double c = 0);

}  // namespace taufold::model
