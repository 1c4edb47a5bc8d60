#include "model/algebra/series.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace taufold::model {
namespace {

using Coefficient = std::complex<double>;
using Series = std::array<Coefficient, max_series_terms>;
/// f(x + h) = sum_k taylor[k] h^k.
using Taylor = std::array<double, max_series_terms>;

/// Expands a function about the point x to n terms, the first of which the caller fills in.
class Expansion {
 public:
  Expansion(int n, double x) : n_(n), x_(x) {}

  Taylor of(Op op) const {
    switch (op) {
      case Op::abs: return {0, x_ == 0 ? 0 : std::copysign(1.0, x_)};
      case Op::sqrt: return power(0.5);
      case Op::exp:
      case Op::expm1: return oscillator(1, std::exp(x_), std::exp(x_));
      case Op::log: return integral_of_power({x_, 1}, -1);
      case Op::log1p: return integral_of_power({1 + x_, 1}, -1);
      case Op::log10: return integral_of_power({x_, 1}, -1, std::numbers::log10e);
      case Op::sin: return oscillator(-1, std::sin(x_), std::cos(x_));
      case Op::cos: return oscillator(-1, std::cos(x_), -std::sin(x_));
      case Op::sinh: return oscillator(1, std::sinh(x_), std::cosh(x_));
      case Op::cosh: return oscillator(1, std::cosh(x_), std::sinh(x_));
      case Op::tan: return riccati(1, std::tan(x_));
      case Op::tanh: return riccati(-1, std::tanh(x_));
      case Op::asin: return integral_of_power(quadratic(1, -1), -0.5);
      case Op::acos: return integral_of_power(quadratic(1, -1), -0.5, -1);
      case Op::atan: return integral_of_power(quadratic(1, 1), -1);
      case Op::asinh: return integral_of_power(quadratic(1, 1), -0.5);
      case Op::acosh: return integral_of_power(quadratic(-1, 1), -0.5);
      case Op::atanh: return integral_of_power(quadratic(1, -1), -1);
      case Op::erf: return integral(exponential(quadratic(0, -1), std::exp(-x_ * x_)), bell_height);
      case Op::erfc: return integral(exponential(quadratic(0, -1), std::exp(-x_ * x_)), -bell_height);
      case Op::lgamma: return integral(polygamma(0), 1);
      case Op::gamma: return exponential(of(Op::lgamma), std::tgamma(x_));
      default: return {};
    }
  }

  /// The binomial series, which at x = 0 is right as far as the derivatives exist.
  Taylor power(double exponent) const {
    Taylor f{};
    double binomial = 1;
    for (int k = 1; k < n_; ++k) {
      binomial *= (exponent - k + 1) / k;
      f[k] = absorbing_product(binomial, std::pow(x_, exponent - k));
    }
    return f;
  }

  Taylor polygamma(double order) const {
    Taylor f{};
    double factorial = 1;
    for (int k = 0; k < n_; factorial *= ++k) f[k] = compute(Op::polygamma, order + k, x_) / factorial;
    return f;
  }

  /// Each derivative is half the difference (J, Y) or sum (I, and -K) of the neighbouring orders.
  Taylor bessel(Op op, double order) const {
    const double above = op == Op::bessel_j || op == Op::bessel_y ? -1 : 1;
    const double half = op == Op::bessel_k ? -0.5 : 0.5;
    Taylor f{};
    double scale = 1;
    for (int k = 1; k < n_; ++k) {
      scale *= half / k;
      double weight = scale;
      for (int j = 0; j <= k; ++j) {
        f[k] += weight * compute(op, order - k + 2 * j, x_);
        weight *= above * (k - j) / (j + 1);
      }
    }
    return f;
  }

 private:
  static constexpr double bell_height = 2 * std::numbers::inv_sqrtpi;

  /// a + b x^2.
  Taylor quadratic(double a, double b) const { return {a + b * x_ * x_, 2 * b * x_, b}; }

  /// f'' = sign f.
  Taylor oscillator(double sign, double value, double derivative) const {
    Taylor f{value, derivative};
    for (int k = 2; k < n_; ++k) f[k] = sign * f[k - 2] / (k * (k - 1));
    return f;
  }

  /// f' = 1 + sign f^2.
  Taylor riccati(double sign, double value) const {
    Taylor f{value, 1 + sign * value * value};
    for (int k = 2; k < n_; ++k) {
      for (int j = 0; j < k; ++j) f[k] += sign * f[j] * f[k - 1 - j] / k;
    }
    return f;
  }

  /// f' = g' f.
  Taylor exponential(const Taylor& g, double value) const {
    Taylor f{value};
    for (int k = 1; k < n_; ++k) {
      for (int j = 1; j <= k; ++j) f[k] += j * g[j] * f[k - j] / k;
    }
    return f;
  }

  /// f' = scale g.
  Taylor integral(const Taylor& g, double scale) const {
    Taylor f{};
    for (int k = 1; k < n_; ++k) f[k] = scale * g[k - 1] / k;
    return f;
  }

  /// f' = scale u, where u = g^p obeys g u' = p g' u.
  Taylor integral_of_power(const Taylor& g, double p, double scale = 1) const {
    Taylor u{std::pow(g[0], p)};
    for (int k = 1; k < n_; ++k) {
      for (int j = 1; j <= k; ++j) u[k] += (p * j - (k - j)) * g[j] * u[k - j] / (k * g[0]);
    }
    return integral(u, scale);
  }

  int n_;
  double x_;
};

/// Zero coefficients are passed over, so that an exact zero survives an infinite slope beside it.
void series_product(int n, const Coefficient* a, const Coefficient* b, Coefficient* result) {
  std::fill_n(result, n, 0.0);
  for (int i = 0; i < n; ++i) {
    if (a[i] == 0.0) continue;
    for (int j = 0; i + j < n; ++j) {
      if (b[j] != 0.0) result[i + j] += a[i] * b[j];
    }
  }
}

void series_quotient(int n, const Coefficient* a, const Coefficient* b, Coefficient* result) {
  for (int k = 0; k < n; ++k) {
    Coefficient rest = a[k];
    for (int j = 1; j <= k; ++j) {
      if (result[k - j] != 0.0) rest -= b[j] * result[k - j];
    }
    result[k] = rest / b[0].real();
  }
}

/// sum_{k >= 1} f[k] (a - a[0])^k.
void compose(int n, const Taylor& f, const Coefficient* a, Coefficient* result) {
  Series step{};
  std::copy_n(a + 1, n - 1, step.begin() + 1);
  Series power = step;
  std::fill_n(result, n, 0.0);
  for (int k = 1; k < n; ++k) {
    for (int j = k; j < n; ++j) {
      if (power[j] != 0.0) result[j] += f[k] * power[j];
    }
    const Series previous = power;
    series_product(n, previous.data(), step.data(), power.data());
  }
}

/// a^b = a^b0 exp((b - b0) log a). At a zero base the second factor leaves the terms that exist unchanged.
void series_power(int n, const Coefficient* a, const Coefficient* b, Coefficient* result) {
  const double base = a[0].real();
  compose(n, Expansion(n, base).power(b[0].real()), a, result);
  if (base == 0 || std::all_of(b + 1, b + n, [](Coefficient value) { return value == 0.0; })) return;
  Series first{}, change{}, logarithm{}, exponent{}, second{};
  std::copy_n(result, n, first.begin());
  first[0] = std::pow(base, b[0].real());
  std::copy_n(b + 1, n - 1, change.begin() + 1);
  compute_series(Op::log, n, a, a, a, logarithm.data());
  series_product(n, change.data(), logarithm.data(), exponent.data());
  compute_series(Op::exp, n, exponent.data(), a, a, second.data());
  series_product(n, first.data(), second.data(), result);
}

/// The angle turned from (x0, y0) to (x, y) is atan((x0 y - y0 x) / (x0 x + y0 y)).
void series_angle(int n, const Coefficient* y, const Coefficient* x, Coefficient* result) {
  Series cross{}, dot{}, tangent{};
  for (int k = 0; k < n; ++k) {
    cross[k] = x[0].real() * y[k] - y[0].real() * x[k];
    dot[k] = x[0].real() * x[k] + y[0].real() * y[k];
  }
  series_quotient(n, cross.data(), dot.data(), tangent.data());
  compose(n, Expansion(n, 0).of(Op::atan), tangent.data(), result);
}

void series_linear(Op op, int n, const Coefficient* a, const Coefficient* b, Coefficient* result) {
  for (int k = 0; k < n; ++k) {
    result[k] = {compute(op, a[k].real(), b[k].real()), compute(op, a[k].imag(), b[k].imag())};
  }
}

}  // namespace

void compute_series(Op op, int terms, const Coefficient* a, const Coefficient* b, const Coefficient* c,
                    Coefficient* result) {
  switch (op) {
    case Op::negate:
    case Op::add:
    case Op::subtract: series_linear(op, terms, a, b, result); break;
    case Op::multiply:
    case Op::absorb: series_product(terms, a, b, result); break;
    case Op::product_plus:
    case Op::product_minus:
      series_product(terms, a, b, result);
      series_linear(op == Op::product_plus ? Op::add : Op::subtract, terms, result, c, result);
      break;
    case Op::minus_product:
      series_product(terms, a, b, result);
      series_linear(Op::subtract, terms, c, result, result);
      break;
    case Op::divide: series_quotient(terms, a, b, result); break;
    case Op::power: series_power(terms, a, b, result); break;
    case Op::atan2: series_angle(terms, a, b, result); break;
    case Op::select: std::copy_n(a[0] != 0.0 ? b : c, terms, result); break;
    case Op::polygamma:
      compose(terms, Expansion(terms, b[0].real()).polygamma(a[0].real()), b, result);
      break;
    case Op::bessel_j:
    case Op::bessel_y:
    case Op::bessel_i:
    case Op::bessel_k:
      compose(terms, Expansion(terms, b[0].real()).bessel(op, a[0].real()), b, result);
      break;
    default: compose(terms, Expansion(terms, a[0].real()).of(op), a, result);
  }
  result[0] = compute(op, a[0].real(), b[0].real(), c[0].real());
}

}  // namespace taufold::model
