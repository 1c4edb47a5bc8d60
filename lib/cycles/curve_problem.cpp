#include "cycles/curve_problem.hpp"

#include "linalg/krylov.hpp"

#include <algorithm>
#include <array>

namespace taufold::cycles {
namespace {

using linalg::Complex;

// The multipliers in the test are computed to this, so that a difference over difference_step keeps three
// digits.
constexpr double test_tolerance = 1e-10;
constexpr double difference_step = 2e-7;  // In scaled length.
// Beside a branch point the test is kept at this value, at which |multiplier - 1| = 1e-4. Errors that break
// the symmetry grow by the inverse of that, and the step back onto the curve is wrong by its square.
constexpr double crossing_offset = 5e-4;
// A multiplier besides the critical ones is unstable if its growth exceeds this, and three times its error.
constexpr double least_growth = 1e-4;
// A test changes with the multipliers within near_side of the critical value; that of a branch point only
// with the nearest, and those within nearly_critical.
constexpr double near_side = 0.2;
constexpr double nearly_critical = 5e-3;

// The conjugate pair nearest the reference, or the two real multipliers that it has become.
std::array<Complex, 2> critical_pair(std::vector<Complex> values, Complex reference) {
  values.resize(std::max<std::size_t>(values.size(), 2));
  std::ranges::sort(values, {},
                    [&](Complex z) { return std::abs(Complex(z.real(), std::abs(z.imag())) - reference); });
  return {values[0], values[0].imag() != 0 ? std::conj(values[0]) : values[1]};
}

// The product of 1 - side * mu, in which the multipliers that are not near `side` give only their sign. It is
// smooth where it vanishes, even as two multipliers meet there, and leaving out small ones does not change
// it.
double characteristic(const std::vector<Complex>& values, double side) {
  Complex product = 1;
  for (const Complex value : values)
    product *= (1.0 - side * value) / std::max(near_side, std::abs(1.0 - side * value));
  return product.real();
}

// The same for a branch point, where the test is kept at an offset. Other multipliers near 1, as those of
// slow populations are, must not shrink it, or the offset would take the curve far from its place.
double crossing_test(const std::vector<Complex>& values) {
  const Complex* nearest =
      &*std::ranges::min_element(values, {}, [](Complex z) { return std::abs(1.0 - z); });
  Complex product = 1;
  for (const Complex& value : values)
    product *=
        (1.0 - value) / std::max(&value == nearest ? near_side : nearly_critical, std::abs(1.0 - value));
  return product.real();
}

}  // namespace

CurveProblem::CurveProblem(const CycleContext& context, const Orbit& across, Criterion criterion)
    : CycleProblem(context, across.layout, across.point.u, across.point.u, {.equal_halves = true}),
      criterion_(criterion),
      tester_(sibling()),
      floquet_(context),
      across_(across) {
  // The error of the mesh moves a multiplier, and with it the curve, by more than it moves the cycle.
  sharpen(50);
}

CurveProblem CurveProblem::twin(const Vector& u) {
  return {context(), {layout_at(u), {u, across_.point.tangent}}, criterion_};
}

void CurveProblem::layout_changed() {
  tester_.imitate(*this);
  across_ = on_mesh(in_coordinates(across_, layout().coordinates), layout().mesh);
}

Multipliers CurveProblem::multipliers_at(const Vector& u) {
  return floquet_.on_own_mesh(tester_, u, Accuracy::fine, test_tolerance);
}

double CurveProblem::test(const Vector& u) {
  const std::vector<Complex> values = multipliers_at(u).values;
  if (values.empty()) return std::numeric_limits<double>::quiet_NaN();
  if (const auto* pair = std::get_if<MultiplierPair>(&criterion_)) {
    const auto [first, second] = critical_pair(values, pair->near);
    return std::log(std::abs(first * second));
  }
  if (std::holds_alternative<CrossingMultiplier>(criterion_)) return crossing_test(values) - crossing_offset;
  // The logarithm of a planar cycle's multiplier is an integral along it, which stays smooth on a canard.
  if (layout().states() == 2 && context().field.lag_count() == 0 && !layout().closure.forcing_periods)
    return -std::log(std::abs(values[0]));
  return characteristic(values, std::get<RealMultiplier>(criterion_).value);
}

Vector CurveProblem::on_curve(const Vector& u, int holding) {
  Vector change(u.size());
  if (!std::holds_alternative<CrossingMultiplier>(criterion_) || !residual(u, change) ||
      !factor(u, Vector::Unit(u.size(), layout().parameter_index(holding))))
    return u;
  change = -(residual_test_ + crossing_offset) * Vector::Unit(u.size(), u.size() - 2);
  solve(change);
  change[layout().parameter_index(holding)] = 0;
  return change.allFinite() ? Vector(u + change) : u;
}

int CurveProblem::unstable_besides_critical(Multipliers multipliers) const {
  std::vector<Complex>& values = multipliers.values;
  const auto* pair = std::get_if<MultiplierPair>(&criterion_);
  const auto* real = std::get_if<RealMultiplier>(&criterion_);
  const Complex critical = pair ? pair->near : Complex(real ? real->value : 1);
  for (int k = 0; k < (pair ? 2 : 1) && !values.empty(); ++k) {
    values.erase(std::ranges::min_element(
        values, {}, [&](Complex z) { return std::abs(Complex(z.real(), std::abs(z.imag())) - critical); }));
  }
  return multipliers.outside(std::max(multipliers.uncertainty(), least_growth));
}

double CurveProblem::discriminant(const Vector& u) {
  const auto [first, second] =
      critical_pair(multipliers_at(u).values, std::get<MultiplierPair>(criterion_).near);
  return ((first - second) * (first - second)).real();
}

double CurveProblem::pair_real_part(const Vector& u) {
  const auto [first, second] =
      critical_pair(multipliers_at(u).values, std::get<MultiplierPair>(criterion_).near);
  return (first + second).real() / 2;
}

double CurveProblem::test_slope(const Vector& direction) {
  const double length = continuation::scaled_norm(direction, scale_);
  if (length == 0) return 0;
  const double step = difference_step / length;
  return (test(across_.point.u + step * direction) - factored_test_) / step;
}

bool CurveProblem::residual(const Vector& u, Vector& f) {
  if (!CycleProblem::residual(u, f)) return false;
  f[f.size() - 2] = residual_test_ = test(u);
  return std::isfinite(residual_test_);
}

// A row across the curve stands in for the test's own, and solve() makes up the difference.
bool CurveProblem::factor(const Vector& u, const Vector& border) {
  scale_ = scale(u);
  if (!factor_bordered(u, {continuation::normal_to(across_.point.tangent, scale_), border})) return false;
  Vector across = Vector::Unit(u.size(), u.size() - 2);
  CycleProblem::solve(across);
  if (!across.allFinite()) return false;
  across_ = {layout(), {u, across / continuation::scaled_norm(across, scale_)}};
  factored_test_ = residual_test_;
  slope_across_ = test_slope(across_.point.tangent);
  return std::isfinite(1 / slope_across_);
}

// Moving across the curve changes the test and no other equation.
void CurveProblem::solve(Vector& x) {
  const double wanted = std::exchange(x[x.size() - 2], 0.0);
  CycleProblem::solve(x);
  x += (wanted - test_slope(x)) / slope_across_ * across_.point.tangent;
}

bool CurveProblem::adapt(Point& point) {
  if (auto* pair = std::get_if<MultiplierPair>(&criterion_)) {
    const Complex critical = critical_pair(multipliers_at(point.u).values, pair->near)[0];
    pair->near = {critical.real(), std::abs(critical.imag())};
  }
  return CycleProblem::adapt(point);
}

}  // namespace taufold::cycles
