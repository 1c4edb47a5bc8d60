#pragma once

#include <optional>

#include "equilibria/steady_state.hpp"
#include "spectrum/matrix/characteristic_matrix.hpp"

namespace taufold::equilibria {

using spectrum::Complex;
using spectrum::ComplexVector;

/// A scalar g(z) that vanishes where D(z) is singular, and costs one bordered solve:
///
///     [ D(z)  b ] [ v ]   [ 0 ]        [ w^T  g ] [ D(z)  b ] = [ 0  1 ],        dg = -w^T dD v.
///     [ c^T   0 ] [ g ] = [ 1 ],                  [ c^T   0 ]
///
/// With a block given, D is only the irreducible diagonal block that holds that state, so that the roots of
/// other blocks may pass through z unnoticed. This is the minimally extended system of Griewank and
/// Reddien; see docs/methods/diagrams.md.
class BorderedRoot {
 public:
  BorderedRoot(std::span<const double> sizes, std::optional<int> block)
      : sizes_(sizes.begin(), sizes.end()), block_(block) {}

  /// Comes first. The system must be in general position: a term may vanish all along a curve, as the
  /// stiffness of an oscillator does at its folds, and would there seem to split the block.
  void find_block(const spectrum::LinearSystem& linear);

  /// Takes the borders from the null vectors near z.
  void renew(const spectrum::LinearSystem& linear, Complex z);

  /// Solves for g, v and w. The functions below refer to this point.
  bool evaluate(const spectrum::LinearSystem& linear, Complex z);

  Complex value() const { return value_; }
  /// dg/dz.
  Complex slope() const;
  const ComplexVector& right() const { return right_; }
  const ComplexVector& left() const { return left_; }
  const ComplexVector& column_border() const { return column_; }

  /// The y with D y + b eta = r and c^T y = 0.
  ComplexVector solve(const ComplexVector& r);

  /// Adds the weights whose gradient is that of -w^T D v in states and parameters, w and v being held.
  void add_weights(const ComplexVector& w, const ComplexVector& v, DerivativeWeights& weights) const;
  /// Adds the weights whose gradient is that of dg/dz, and returns d^2 g / dz^2.
  Complex add_slope_weights(DerivativeWeights& weights);

 private:
  void restrict_to_block(const spectrum::LinearSystem& linear);
  bool factor(Complex z);

  std::vector<double> sizes_;
  std::optional<int> block_;
  std::vector<bool> in_block_;
  spectrum::LinearSystem linear_;
  spectrum::ComplexSolver matrix_;
  Complex z_;
  Complex value_;
  ComplexVector column_, row_, right_, left_, work_;
  bool evaluated_ = false;
};

}  // namespace taufold::equilibria
