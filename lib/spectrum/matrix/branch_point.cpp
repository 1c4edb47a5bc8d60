#include "spectrum/matrix/branch_point.hpp"

#include <algorithm>
#include <map>

#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/powers.hpp"
#include "spectrum/matrix/resolvent.hpp"

namespace taufold::spectrum {
namespace {

// D(0) is singular if the error of log det D > singular_rounding: its terms cancel as far as they do at a
// fold that has been solved for. The blur ends where that error < clear_rounding, and is sought from where
// the lowest power of z is least_blur_level of its size at the block's radius.
constexpr double singular_rounding = 1e-6;
constexpr double clear_rounding = 1e-7;
constexpr double least_blur_level = 1e-9;

}  // namespace

bool has_branch_point(const LinearSystem& system) {
  const auto is_fraction = [](double exponent) { return exponent != std::floor(exponent); };
  for (int lag = 0; lag < std::ssize(system.shapes); ++lag) {
    if (is_fraction(exponent_of(system, lag))) return true;
  }
  return std::ranges::any_of(system.orders, is_fraction);
}

double least_exponent(const LinearSystem& system) {
  double least = 1;
  for (const double order : system.orders) least = std::min(least, order);
  for (int lag = 0; lag < std::ssize(system.shapes); ++lag) {
    if (const double exponent = exponent_of(system, lag); exponent > 0) least = std::min(least, exponent);
  }
  return least;
}

double blur_of_origin(const Block& block) {
  if (block.size > largest_counted_size) return 0;
  Resolvent inverse;
  if (inverse.evaluate(block, 0) && inverse.rounding_error() < singular_rounding) return 0;
  const double exponent = 1 / least_exponent(block);
  for (double level = least_blur_level;; level *= 10) {
    const double radius = std::max(tiny, block.radius * std::pow(level, exponent));
    if (level > 0.005 || (inverse.evaluate(block, radius) && inverse.rounding_error() < clear_rounding))
      return radius;
  }
}

bool is_on_sheet(const Block& block, Complex z) {
  return !block.has_cut || (std::abs(z.real()) + std::abs(z.imag()) > block.origin &&
                            std::abs(z.imag()) > -cut_wedge * z.real());
}

LinearSystem at_origin(const LinearSystem& system) {
  const Factors factors(system, 0);
  LinearSystem ordinary{.size = system.size};
  ordinary.terms.reserve(system.terms.size());
  for (const Term& term : system.terms)
    ordinary.add_term({term.row, term.column, no_lag, factors.times(term).real()});
  return ordinary;
}

LinearSystem slope_at_origin(const LinearSystem& system, const LinearSystem& slope) {
  const Factors factors(system, 0);
  LinearSystem ordinary{.size = system.size};
  ordinary.terms.reserve(system.terms.size());
  for (std::size_t k = 0; k < system.terms.size(); ++k) {
    const Term& term = system.terms[k];
    Complex change = factors.times(slope.terms[k]);
    if (term.lag != no_lag) change += term.value * Factor(system, term.lag).along(slope, 0);
    ordinary.add_term({term.row, term.column, no_lag, change.real()});
  }
  return ordinary;
}

std::optional<double> leading_change(const LinearSystem& system, const Eigen::VectorXcd& left,
                                     const Eigen::VectorXcd& right) {
  // A product below this share of all is a zero of the vectors, but for rounding.
  constexpr double least_product = 1e-13;
  if (system.orders.empty()) return {};
  const double noise = least_product * left.cwiseProduct(right).cwiseAbs().sum();
  std::map<double, double> by_exponent;
  for (int i = 0; i < system.size; ++i) {
    if (modulus(left[i] * right[i]) > noise) by_exponent[system.orders[i]] += (left[i] * right[i]).real();
  }
  for (const Term& term : system.terms) {
    const double exponent = exponent_of(system, term.lag);
    if (exponent > 0) by_exponent[exponent] -= term.value * (left[term.row] * right[term.column]).real();
  }
  if (by_exponent.empty() || by_exponent.begin()->first >= 1) return {};
  return by_exponent.begin()->second;
}

std::vector<Complex> eigenvalues_at_origin(const LinearSystem& system) {
  return undelayed_eigenvalues(make_block(at_origin(system), 0));
}

}  // namespace taufold::spectrum
