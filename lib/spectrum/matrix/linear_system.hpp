#pragma once

#include <complex>
#include <span>
#include <vector>

namespace taufold::spectrum {

using Complex = std::complex<double>;

inline constexpr int no_lag = -1;

/// One entry of A0 (lag == no_lag) or of A_lag. Entries at the same place add up, and a value may be zero.
struct Term {
  int row;
  int column;
  int lag;
  double value;
};

class FactorKind;

/// The function g in a factor c(z) = e^(-z lag) g(z); see factor_kind.hpp. Without a kind it is 1.
struct Shape {
  const FactorKind* kind = nullptr;
  std::vector<double> coefficients;
};

/// x'(t) = A0 x(t) + sum_k A_k x(t - lags[k]), and its generalisations. The characteristic matrix is kept in
/// split form, D(z) = diag(z^order) - A0 - sum_k c_k(z) A_k, with the scalar factors c_k of factors.hpp. Lags
/// may be zero or equal.
///
/// Only this folder reads the terms. To the rest, a system is D and its derivatives, and a list of real
/// coefficients on which they depend: the value of each term, each lag, those of each shape, and each order.
/// See docs/methods/spectrum.md.
struct LinearSystem {
  int size = 0;
  std::vector<double> lags;
  std::vector<Term> terms;
  std::vector<Shape> shapes;   ///< One for each lag, or none.
  std::vector<double> orders;  ///< One for each state, or none where all are 1.

  /// Whether D(z) = zI - A0 - sum_k e^(-z lags[k]) A_k.
  bool is_plain() const { return shapes.empty() && orders.empty(); }
  /// Whether D(z) = zI - A0.
  bool is_ordinary() const { return lags.empty() && orders.empty(); }
  void add_term(const Term& term) { terms.push_back(term); }

  std::size_t coefficient_count() const;
  double coefficient(std::size_t k) const;
  /// The change in a coefficient that amounts to the given rate, for states of these sizes. Zero but for
  /// terms.
  double coefficient_unit(std::size_t k, double rate, std::span<const double> sizes) const {
    return k < terms.size() ? rate * sizes[terms[k].row] / sizes[terms[k].column] : 0;
  }
  void set_coefficients(std::span<const double> values);
  void scale_coefficients(double factor);
};

/// False if a coefficient is infinite or undefined, as where the model has no derivative.
bool is_finite(const LinearSystem& system);

/// Whether the roots can be sought: no term is near overflow, every lag is finite and not negative, and
/// every shape and order has a meaning.
bool is_well_formed(const LinearSystem& system);

/// The largest term, for states of these sizes; 1 if all vanish.
double typical_rate(const LinearSystem& system, std::span<const double> sizes);

/// The largest modulus of a finite term on the diagonal.
double largest_diagonal_term(const LinearSystem& system);

/// For each row, the sum of its finite |a_ij x_j|, in that row's unit if units are given.
std::vector<double> row_sums(const LinearSystem& system, std::span<const double> x,
                             std::span<const double> units = {});

/// Leaves the kept states to themselves, and gives each other one the equation x' = -rate x. The terms keep
/// their places in the list, and the new ones follow.
void restrict_to(const std::vector<bool>& kept, double rate, LinearSystem& system);

}  // namespace taufold::spectrum
