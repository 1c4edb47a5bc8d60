#include "spectrum/matrix/linear_system.hpp"

#include <algorithm>

#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/factor_kind.hpp"

namespace taufold::spectrum {

namespace {

// Calls visit on each coefficient that follows the lags.
template <typename System, typename Visit>
void for_each_further_coefficient(System& system, const Visit& visit) {
  for (auto& shape : system.shapes) std::ranges::for_each(shape.coefficients, visit);
  std::ranges::for_each(system.orders, visit);
}

}  // namespace

std::size_t LinearSystem::coefficient_count() const {
  std::size_t count = terms.size() + lags.size() + orders.size();
  for (const Shape& shape : shapes) count += shape.coefficients.size();
  return count;
}

double LinearSystem::coefficient(std::size_t k) const {
  if (k < terms.size()) return terms[k].value;
  k -= terms.size();
  if (k < lags.size()) return lags[k];
  k -= lags.size();
  for (const Shape& shape : shapes) {
    if (k < shape.coefficients.size()) return shape.coefficients[k];
    k -= shape.coefficients.size();
  }
  return orders[k];
}

void LinearSystem::set_coefficients(std::span<const double> values) {
  auto value = values.begin();
  for (Term& term : terms) term.value = *value++;
  for (double& lag : lags) lag = *value++;
  for_each_further_coefficient(*this, [&](double& coefficient) { coefficient = *value++; });
}

void LinearSystem::scale_coefficients(double factor) {
  for (Term& term : terms) term.value *= factor;
  for (double& lag : lags) lag *= factor;
  for_each_further_coefficient(*this, [&](double& coefficient) { coefficient *= factor; });
}

bool is_finite(const LinearSystem& system) {
  bool finite =
      std::ranges::all_of(system.terms, [](const Term& term) { return std::isfinite(term.value); }) &&
      std::ranges::all_of(system.lags, [](double lag) { return std::isfinite(lag); });
  for_each_further_coefficient(system, [&](double value) { finite = finite && std::isfinite(value); });
  return finite;
}

bool is_well_formed(const LinearSystem& system) {
  // lag > least_lag: one that vanishes at the end of a range may come out a rounding error below zero.
  constexpr double least_lag = -1e-9;
  const auto has_meaning = [](const Shape& shape) {
    return !shape.kind || shape.kind->accepts(shape.coefficients);
  };
  return std::ranges::all_of(system.lags, [](double lag) { return lag > least_lag && lag < infinity; }) &&
         std::ranges::all_of(system.terms, [](const Term& term) { return std::abs(term.value) < huge; }) &&
         std::ranges::all_of(system.shapes, has_meaning) &&
         std::ranges::all_of(system.orders, [](double order) { return order > 0 && order < infinity; });
}

double typical_rate(const LinearSystem& system, std::span<const double> sizes) {
  double largest = 0;
  for (const Term& term : system.terms) {
    largest = std::max(largest, std::abs(term.value) * sizes[term.column] / sizes[term.row]);
  }
  return largest > 0 ? largest : 1;
}

double largest_diagonal_term(const LinearSystem& system) {
  double largest = 0;
  for (const Term& term : system.terms) {
    if (term.row == term.column && std::isfinite(term.value))
      largest = std::max(largest, std::abs(term.value));
  }
  return largest;
}

std::vector<double> row_sums(const LinearSystem& system, std::span<const double> x,
                             std::span<const double> units) {
  std::vector<double> sums(system.size);
  for (const Term& term : system.terms) {
    const double size = std::abs(term.value * x[term.column]);
    if (std::isfinite(size)) sums[term.row] += units.empty() ? size : size / units[term.row];
  }
  return sums;
}

void restrict_to(const std::vector<bool>& kept, double rate, LinearSystem& system) {
  for (Term& term : system.terms) {
    if (!kept[term.row] || !kept[term.column]) term.value = 0;
  }
  for (int i = 0; i < system.size; ++i) {
    if (!kept[i]) system.add_term({i, i, no_lag, -rate});
  }
}

}  // namespace taufold::spectrum
