#include "spectrum/matrix/transforms.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "spectrum/arithmetic.hpp"

namespace taufold::spectrum {
namespace {

class GammaKind final : public FactorKind {
 public:
  bool accepts(Coefficients c) const override { return c[0] > 0 && c[1] > 0; }

  Complex at(Coefficients c, Complex z, int order) const override {
    double multiple = 1;
    for (int k = 0; k < order; ++k) multiple *= -c[0] * (c[1] + k);
    return multiple * std::exp(-(c[1] + order) * logarithm(c, z));
  }

  Complex by_coefficient(Coefficients c, int index, Complex z, int order) const override {
    const Complex value = at(c, z, order);
    if (index == 0) return value * (order / c[0] - (c[1] + order) * z * reciprocal(1.0 + z * c[0]));
    return value * (order / c[1] - logarithm(c, z));
  }

  // |1 + z w|^2 = 1 + 2 w Re z + w^2 |z|^2.
  double bound(Coefficients c, double line, double radius) const override {
    const double edge = 1 + c[0] * line;
    if (edge <= 0) return infinity;
    return std::pow(std::max(edge * edge, 2 * edge - 1 + c[0] * radius * c[0] * radius), -c[1] / 2);
  }

  double change_bound(Coefficients c, Complex from, Complex to) const override {
    const double least = least_modulus(1.0 + from * c[0], 1.0 + to * c[0]);
    return std::pow(least, -c[1]) * std::min(2.0, modulus(to - from) * c[0] * c[1] / least);
  }

  double abscissa(Coefficients c) const override { return -1 / c[0]; }
  double memory(Coefficients c) const override { return c[0] * c[1]; }

 private:
  static Complex logarithm(Coefficients c, Complex z) {
    const Complex base = 1.0 + z * c[0];
    return {std::log(modulus(base)), std::atan2(base.imag(), base.real())};
  }
};

/// The integrals over [0, 1] of u^order P_k(u) exp(-x u), with the Legendre polynomials P_k of that interval.
class LegendreMoments {
 public:
  static constexpr int capacity = 48;
  /// Normal forms take the highest derivatives.
  static constexpr int highest_order = 12;

  LegendreMoments(Complex x, int count, int order) {
    transforms(x, count + order);
    // u P_k = P_k / 2 + ((k + 1) P_(k+1) + k P_(k-1)) / (4 k + 2).
    for (int left = order - 1; left >= 0; --left) {
      Complex below = 0;
      for (int k = 0; k < count + left; ++k) {
        const Complex here = values_[k];
        values_[k] = 0.5 * here + ((k + 1.0) * values_[k + 1] + 1.0 * k * below) / (4.0 * k + 2);
        below = here;
      }
    }
  }

  Complex operator[](int k) const { return values_[k]; }

 private:
  // These are spherical Bessel functions, with m_(k+1) = m_(k-1) + (4 k + 2) m_k / x. That recurrence is
  // stable upwards while k is well below |x|, and otherwise the ratios are found downwards, as a continued
  // fraction.
  void transforms(Complex x, int count) {
    const double size = modulus(x);
    const bool small = size < 1;
    const Complex inverse = small ? 0 : reciprocal(x);
    if (small) {
      values_[0] = size == 0 ? 1 : std::exp(-x / 2.0) * std::sinh(x / 2.0) / (x / 2.0);
      values_[1] = 0;
    } else {
      const Complex decay = std::exp(-x);
      values_[0] = (1.0 - decay) * inverse;
      values_[1] = (2.0 * values_[0] - 1.0 - decay) * inverse;
    }
    if (count == 1 || (!small && count == 2)) return;
    if (!(size < 4.0 * count)) {
      for (int k = 1; k + 1 < count; ++k)
        values_[k + 1] = values_[k - 1] + (4.0 * k + 2) * values_[k] * inverse;
      return;
    }
    // Near a zero of m_0, its ratio to m_1 has no accuracy.
    const int known = modulus(values_[1]) > modulus(values_[0]) ? 1 : 0;
    constexpr int spare_terms = 10;
    Complex ratio = 0;
    for (int k = std::max(count, static_cast<int>(0.7 * size)) + spare_terms + static_cast<int>(size / 8);
         k > known; --k) {
      ratio = x * reciprocal(x * ratio - (4.0 * k + 2));
      if (k < count) values_[k] = ratio;
    }
    for (int k = known + 1; k < count; ++k) values_[k] *= values_[k - 1];
  }

  std::array<Complex, capacity> values_;
};

class WindowKind final : public FactorKind {
 public:
  bool accepts(Coefficients c) const override {
    return c[0] > -width_rounding &&
           std::ssize(c) + LegendreMoments::highest_order <= LegendreMoments::capacity;
  }

  Complex at(Coefficients c, Complex z, int order) const override {
    return stretch(c, order) * moment(c, z, order);
  }

  Complex by_coefficient(Coefficients c, int index, Complex z, int order) const override {
    if (index > 0) return stretch(c, order) * LegendreMoments(z * c[0], index, order)[index - 1];
    return order == 0 ? -z * moment(c, z, 1) : z * c[0] * moment(c, z, 2) - moment(c, z, 1);
  }

  // By Cauchy and Schwarz near the origin, and by parts far from it.
  double bound(Coefficients c, double line, double radius) const override {
    const Norms p(c);
    const double x = line * c[0];
    const double near = p.size * std::sqrt(x == 0 ? 1 : -std::expm1(-2 * x) / (2 * x));
    const double far = (p.at_start + (p.at_end + p.slope) * std::max(1.0, std::exp(-x))) / (radius * c[0]);
    return far > 0 ? std::min(near, far) : near;
  }

  double change_bound(Coefficients c, Complex from, Complex to) const override {
    const Norms p(c);
    const double width = std::abs(c[0]);
    const double gain = std::max(1.0, std::exp(-std::min(from.real(), to.real()) * width));
    const double distance = least_modulus(from, to) * width;
    const double steepest = std::fmin(p.size * std::sqrt(1.0 / 3), (p.at_end + p.size + p.slope) / distance);
    const double largest = std::fmin(p.size, (p.at_start + p.at_end + p.slope) / distance);
    return gain * std::min(modulus(to - from) * width * steepest, 2 * largest);
  }

  double memory(Coefficients c) const override { return std::max(c[0], tiny); }

 private:
  /// A width that vanishes at the end of a range may come out this far below zero.
  static constexpr double width_rounding = 1e-9;

  /// The root mean squares of p and p', and |p| at the ends.
  struct Norms {
    explicit Norms(Coefficients c) {
      std::array<double, 2> alternate{};  // The sums of the even and of the odd coefficients beyond k.
      for (auto k = std::ssize(c) - 2; k >= 0; --k) {
        const auto order = static_cast<double>(2 * k + 1);
        size += c[k + 1] * c[k + 1] / order;
        slope += 4 * order * alternate[(k + 1) % 2] * alternate[(k + 1) % 2];
        alternate[k % 2] += c[k + 1];
      }
      size = std::sqrt(size);
      slope = std::sqrt(slope);
      at_start = std::abs(alternate[0] - alternate[1]);
      at_end = std::abs(alternate[0] + alternate[1]);
    }
    double size = 0;
    double slope = 0;
    double at_start = 0;
    double at_end = 0;
  };

  static double stretch(Coefficients c, int order) {
    double multiple = 1;
    for (int k = 0; k < order; ++k) multiple *= -c[0];
    return multiple;
  }

  static Complex moment(Coefficients c, Complex z, int order) {
    const int count = static_cast<int>(c.size()) - 1;
    const LegendreMoments moments(z * c[0], count, order);
    Complex sum = 0;
    for (int k = 0; k < count; ++k) sum += c[k + 1] * moments[k];
    return sum;
  }
};

}  // namespace

const FactorKind& gamma_kind() {
  static const GammaKind kind;
  return kind;
}

const FactorKind& window_kind() {
  static const WindowKind kind;
  return kind;
}

}  // namespace taufold::spectrum
