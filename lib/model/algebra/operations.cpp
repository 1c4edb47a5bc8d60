#include "model/algebra/operations.hpp"

#include <boost/math/special_functions/bessel.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <boost/math/special_functions/polygamma.hpp>
#include <cmath>
#include <limits>

namespace taufold::model {
namespace {

constexpr double no_value = std::numeric_limits<double>::quiet_NaN();

/// Boost reports a pole, an overflow or an argument outside the domain by throwing.
double special_function(Op op, double a, double b) {
  namespace math = boost::math;
  const math::policies::policy<math::policies::promote_double<false>> policy;
  // The recurrences take time in proportion to the argument.
  constexpr double largest_argument = 1e8;
  if (!std::isfinite(a) || !(std::abs(b) < largest_argument)) return no_value;
  try {
    switch (op) {
      case Op::lgamma: return math::lgamma(a, policy);
      case Op::polygamma: return math::polygamma(static_cast<int>(a), b, policy);
      case Op::bessel_j: return math::cyl_bessel_j(a, b, policy);
      case Op::bessel_y: return math::cyl_neumann(a, b, policy);
      case Op::bessel_i: return math::cyl_bessel_i(a, b, policy);
      default: return math::cyl_bessel_k(a, b, policy);
    }
  } catch (const std::exception&) {
    return no_value;
  }
}

double truth(bool holds, double a, double b) {
  if (std::isunordered(a, b)) return no_value;
  return holds ? 1 : 0;
}

}  // namespace

double compute(Op op, double a, double b, double c) {
  switch (op) {
    case Op::negate: return -a;
    case Op::abs: return std::abs(a);
    case Op::floor: return std::floor(a);
    case Op::sqrt: return std::sqrt(a);
    case Op::exp: return std::exp(a);
    case Op::expm1: return std::expm1(a);
    case Op::log: return std::log(a);
    case Op::log1p: return std::log1p(a);
    case Op::log10: return std::log10(a);
    case Op::sin: return std::sin(a);
    case Op::cos: return std::cos(a);
    case Op::tan: return std::tan(a);
    case Op::asin: return std::asin(a);
    case Op::acos: return std::acos(a);
    case Op::atan: return std::atan(a);
    case Op::sinh: return std::sinh(a);
    case Op::cosh: return std::cosh(a);
    case Op::tanh: return std::tanh(a);
    case Op::asinh: return std::asinh(a);
    case Op::acosh: return std::acosh(a);
    case Op::atanh: return std::atanh(a);
    case Op::erf: return std::erf(a);
    case Op::erfc: return std::erfc(a);
    case Op::gamma: return std::tgamma(a);
    case Op::lgamma: return special_function(op, a, 0);  // std::lgamma writes to a global
    case Op::add: return a + b;
    case Op::subtract: return a - b;
    case Op::multiply: return a * b;
    case Op::absorb: return absorbing_product(a, b);
    case Op::divide: return a / b;
    case Op::power: return std::pow(a, b);
    case Op::atan2: return std::atan2(a, b);
    case Op::less: return truth(a < b, a, b);
    case Op::less_equal: return truth(a <= b, a, b);
    case Op::equal: return truth(a == b, a, b);
    case Op::polygamma:
    case Op::bessel_j:
    case Op::bessel_y:
    case Op::bessel_i:
    case Op::bessel_k: return special_function(op, a, b);
    case Op::select:
      if (std::isnan(a)) return no_value;
      return a != 0 ? b : c;
    case Op::product_plus: return a * b + c;
    case Op::product_minus: return a * b - c;
    case Op::minus_product: return c - a * b;
    default: return no_value;
  }
}

}  // namespace taufold::model
