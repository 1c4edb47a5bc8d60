#include "spectrum/matrix/powers.hpp"

#include <algorithm>

#include "spectrum/arithmetic.hpp"

namespace taufold::spectrum {
namespace {

class PowerKind final : public FactorKind {
 public:
  bool accepts(Coefficients c) const override { return c[0] >= 0; }
  Complex at(Coefficients c, Complex z, int order) const override { return power_of_z(z, c[0], order); }
  Complex by_coefficient(Coefficients c, int /*index*/, Complex z, int order) const override {
    return power_by_exponent(z, c[0], order);
  }
  double bound(Coefficients /*c*/, double /*line*/, double /*radius*/) const override { return 1; }
  double growth(Coefficients c) const override { return c[0]; }
  double change_bound(Coefficients c, Complex from, Complex to) const override {
    return power_change_bound(c[0], from, to);
  }
};

}  // namespace

double least_modulus(Complex from, Complex to) {
  const double length = modulus(to - from);
  if (length == 0) return modulus(from);
  const Complex direction = (to - from) / length;
  return modulus(from + std::clamp(-(from * std::conj(direction)).real(), 0.0, length) * direction);
}

Complex power_of_z(Complex z, double exponent, int order) {
  double multiple = 1;
  for (int k = 0; k < order; ++k) multiple *= exponent--;
  if (exponent == 0 || multiple == 0) return multiple;
  if (exponent == 1) return multiple * z;
  if (z == 0.0) return 0;
  return multiple *
         std::polar(std::pow(modulus(z), exponent), exponent * std::atan2(z.imag() + 0.0, z.real()));
}

Complex power_by_exponent(Complex z, double exponent, int order) {
  if (z == 0.0) return 0;
  const Complex logarithm(std::log(modulus(z)), std::atan2(z.imag() + 0.0, z.real()));
  return order == 0 ? power_of_z(z, exponent) * logarithm
                    : power_of_z(z, exponent - 1) * (1.0 + exponent * logarithm);
}

double power_change_bound(double exponent, Complex from, Complex to) {
  if (exponent == 0) return 0;
  if (exponent == 1) return modulus(to - from);
  if (from == 0.0) return std::pow(modulus(to), exponent);
  const double steepest = exponent < 1 ? least_modulus(from, to) : std::max(modulus(from), modulus(to));
  return exponent * std::pow(steepest, exponent - 1) * modulus(to - from);
}

const FactorKind& power_kind() {
  static const PowerKind kind;
  return kind;
}

const FactorKind& delayed_power_kind() {
  static const PowerKind kind;
  return kind;
}

double exponent_of(const LinearSystem& system, int lag) {
  if (lag == no_lag || system.shapes.empty()) return 0;
  const Shape& shape = system.shapes[lag];
  return shape.kind == &power_kind() || shape.kind == &delayed_power_kind() ? shape.coefficients[0] : 0;
}

bool is_quasi_polynomial(const LinearSystem& system) {
  return system.orders.empty() && std::ranges::all_of(system.shapes, [](const Shape& shape) {
           return !shape.kind || (shape.kind == &delayed_power_kind() && shape.coefficients[0] == 1);
         });
}

}  // namespace taufold::spectrum
