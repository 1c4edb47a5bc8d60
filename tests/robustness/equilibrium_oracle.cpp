#include "tests/robustness/equilibrium_oracle.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

namespace taufold::robustness {
namespace {

using Complex = std::complex<double>;
using Matrix = Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic, 0, most_states, most_states>;
using Column = Eigen::Matrix<Complex, Eigen::Dynamic, 1, 0, most_states, 1>;

Arguments<Complex> at_rest(double varied, const std::vector<double>& state) {
  Arguments<Complex> at{.varied = varied};
  for (auto& values : at.values) std::ranges::copy(state, values.begin());
  return at;
}

// A_0, A_1, ..., with each state in its own unit.
std::vector<Matrix> linearize(const RandomModel& model, const Arguments<Complex>& at) {
  const auto size = static_cast<int>(model.rates.size());
  constexpr double step = 1e-40;
  std::vector<Matrix> matrices(model.lags.size() + 1, Matrix(size, size));
  for (std::size_t k = 0; k < matrices.size(); ++k) {
    for (int j = 0; j < size; ++j) {
      Arguments<Complex> moved = at;
      moved.values[k][j] += Complex(0, step * model.units[j]);
      for (int i = 0; i < size; ++i)
        matrices[k](i, j) = model.rates[i].value(moved).imag() / step / model.units[i];
    }
  }
  return matrices;
}

// The change of arg f from a to b, halving the interval until each part turns little.
double winding(const std::function<Complex(double)>& f, double a, Complex at_a, double b, Complex at_b) {
  const double turn = std::arg(at_b / at_a);
  if (std::abs(std::log(at_b / at_a)) < 0.4) return turn;
  if (b - a < 1e-9 * b + 1e-13) return NAN;
  const double middle = 0.5 * (a + b);
  const Complex at_middle = f(middle);
  return winding(f, a, at_a, middle, at_middle) + winding(f, middle, at_middle, b, at_b);
}

}  // namespace

std::optional<std::vector<double>> solve_equilibrium(const RandomModel& model, double varied,
                                                     std::vector<double> state) {
  const auto size = static_cast<int>(state.size());
  for (int iteration = 0; iteration < 25; ++iteration) {
    const Arguments<Complex> at = at_rest(varied, state);
    Matrix jacobian = Matrix::Zero(size, size);
    for (const Matrix& part : linearize(model, at)) jacobian += part;
    Column rates(size);
    for (int i = 0; i < size; ++i) rates[i] = model.rates[i].value(at) / model.units[i];
    const Column step = jacobian.partialPivLu().solve(rates);
    if (!(step.norm() < 1e4)) return {};
    for (int i = 0; i < size; ++i) state[i] -= step[i].real() * model.units[i];
    if (step.norm() < 1e-11) return state;
  }
  return {};
}

double largest_rate(const RandomModel& model, double varied, const std::vector<double>& state) {
  const Arguments<Complex> at = at_rest(varied, state);
  double largest = 0;
  for (std::size_t i = 0; i < state.size(); ++i) {
    const double rate = std::abs(model.rates[i].value(at)) / model.units[i];
    largest = std::isfinite(rate) ? std::max(largest, rate) : INFINITY;
  }
  return largest;
}

// Beyond twice the sum of the norms, det D(z) / z^n has its argument within n pi / 6 of zero.
std::optional<int> count_unstable(const RandomModel& model, double varied, const std::vector<double>& state) {
  const Arguments<Complex> at = at_rest(varied, state);
  const std::vector<Matrix> matrices = linearize(model, at);
  const auto size = static_cast<int>(state.size());
  std::vector<double> lags{0};
  double longest = 1e-9;
  for (const Formula& lag : model.lags) longest = std::max(longest, lags.emplace_back(lag.value(at).real()));
  double end = 1e-9;
  for (const Matrix& matrix : matrices) end += 2 * matrix.norm();
  const auto determinant = [&](double omega) {
    Matrix d = Complex(0, omega) * Matrix::Identity(size, size);
    for (std::size_t k = 0; k < lags.size(); ++k) d -= std::polar(1.0, -omega * lags[k]) * matrices[k];
    return d.partialPivLu().determinant();
  };

  double total = 0;
  double omega = 0;
  Complex value = determinant(0);
  while (omega < end && std::isfinite(total)) {
    const double next = omega + std::min(0.02 * omega + 1e-7 * end, 0.05 / longest);
    const Complex at_next = determinant(next);
    total += winding(determinant, omega, value, next, at_next);
    omega = next;
    value = at_next;
  }
  if (!std::isfinite(total)) return {};
  total -= std::arg(value / std::pow(Complex(0, 1), size));
  return static_cast<int>(std::lround(0.5 * size - total / std::numbers::pi));
}

}  // namespace taufold::robustness
