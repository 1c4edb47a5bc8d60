#include "simulation/fractional_memory.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace taufold::simulation {
namespace {

// e^-forgotten is below rounding.
constexpr double forgotten = 37;
// An exponential with rate * longest < constant_rate does not decay within the run.
constexpr double constant_rate = 1e-14;

using Coefficients = std::array<long double, stages>;

// The coefficients in (origin + direction * s) of each polynomial of degree 6 that is 1 at its node and 0 at
// the others.
std::array<Coefficients, stages> lagrange_coefficients(int origin, int direction) {
  std::array<Coefficients, stages> all{};
  const auto place = [&](int k) { return origin + direction * static_cast<long double>(nodes[k]); };
  for (int j = 0; j < stages; ++j) {
    Coefficients& c = all[j];
    c[0] = 1;
    for (int k = 0; k < stages; ++k) {
      for (int m = stages - 1; m >= 0 && k != j; --m)
        c[m] = ((m > 0 ? c[m - 1] : 0) - place(k) * c[m]) / (place(j) - place(k));
    }
  }
  return all;
}

// The integrals of u^m e^(-z u) from 0 to 1, each by the direction of the recurrence that is stable.
StageWeights exponential_moments(double z, double decay) {
  StageWeights moments;
  if (z > stages - 2) {
    moments[0] = (1 - decay) / z;
    for (int m = 1; m < stages; ++m) moments[m] = (m * moments[m - 1] - decay) / z;
    return moments;
  }
  double sum = 0;
  double term = 1.0 / stages;
  for (int k = 1; sum + term != sum; ++k) {
    sum += term;
    term *= z / (stages + k);
  }
  moments[stages - 1] = decay * sum;
  for (int m = stages - 1; m > 0; --m) moments[m - 1] = (z * moments[m] + decay) / m;
  return moments;
}

}  // namespace

// K(t) = sin(pi order) / pi * integral of rate^-order e^(-rate t) over all rates. With
// rate = exp(u - e^-u) / longest the integrand dies doubly exponentially at both ends, and the trapezoidal
// rule in u has an error of about e^(-pi^2 / spacing).
FractionalMemory::FractionalMemory(double order, double initial, double shortest, double longest,
                                   double tolerance)
    : order_(order), initial_(initial), exponentials_{{0, order < 1 ? 0.0 : 1.0}} {
  if (order >= 1) return;
  using std::numbers::pi;
  const double spacing = pi * pi / (8 - std::log(tolerance));
  const double first = -std::log(forgotten / (1 - order));
  const double last = std::log(forgotten * longest / shortest);
  for (int k = 0; first + k * spacing < last; ++k) {
    const double u = first + k * spacing;
    const double log_rate = u - std::exp(-u) - std::log(longest);
    const double weight =
        std::sin(pi * (1 - order)) / pi * spacing * (1 + std::exp(-u)) * std::exp((1 - order) * log_rate);
    if (std::exp(log_rate) * longest < constant_rate) {
      exponentials_.front().weight += weight;
    } else {
      exponentials_.push_back({std::exp(log_rate), weight});
    }
  }
}

double FractionalMemory::recall(double time) const {
  double sum = initial_;
  for (const Exponential& each : exponentials_) {
    if (each.rate * time > forgotten) break;
    sum += each.amount * std::exp(-each.rate * time);
  }
  return sum;
}

// The integral of order a of s^m is m! / Gamma(m + 1 + a) s^(m + a).
StageWeights FractionalMemory::response(double fraction) const {
  static const auto polynomials = lagrange_coefficients(0, 1);
  StageWeights weights;
  for (int j = 0; j < stages; ++j) {
    long double sum = 0;
    long double integral = 1;
    for (int m = 0; m < stages; ++m) {
      sum += polynomials[j][m] * integral;
      integral *= static_cast<long double>(fraction) * (m + 1) / (m + 1 + static_cast<long double>(order_));
    }
    weights[j] = static_cast<double>(sum) * std::pow(fraction, order_) / std::tgamma(1 + order_);
  }
  return weights;
}

StageWeights FractionalMemory::interpolation(double fraction) {
  StageWeights weights = StageWeights::Ones();
  for (int j = 0; j < stages; ++j) {
    for (int k = 0; k < stages; ++k) weights[j] *= k == j ? 1 : (fraction - nodes[k]) / (nodes[j] - nodes[k]);
  }
  return weights;
}

void FractionalMemory::remember(const StageWeights& impulses, double length, double fraction) {
  static const auto polynomials = lagrange_coefficients(1, -1);
  // f in powers of the time before the end, in units of the part that is kept.
  Coefficients sums{};
  for (int j = 0; j < stages; ++j) {
    const double value = fraction == 1 ? impulses[j] : interpolation(fraction * nodes[j]).dot(impulses);
    for (int m = 0; m < stages; ++m) sums[m] += value * polynomials[j][m];
  }
  const double kept = fraction * length;
  const double scale = kept / std::pow(length, order_);
  StageWeights coefficients;
  for (int m = 0; m < stages; ++m) coefficients[m] = static_cast<double>(sums[m]) * scale;
  for (Exponential& each : exponentials_) {
    const double z = each.rate * kept;
    const double decay = z > forgotten ? 0 : std::exp(-z);
    each.amount = decay * each.amount + each.weight * exponential_moments(z, decay).dot(coefficients);
  }
}

}  // namespace taufold::simulation
