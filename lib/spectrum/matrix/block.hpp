#pragma once

#include <vector>

#include "spectrum/roots.hpp"

namespace taufold::spectrum {

/// An irreducible diagonal block of D, balanced. Its lags are in use, and those without a shape are positive
/// and distinct. It has shapes and orders only if it needs them. Its terms are not zero, and are ordered by
/// row, column and lag, with one at each place.
struct Block : LinearSystem {
  int first_state = 0;
  /// The largest sum of |terms| in a row, with each kernel at its full weight and no delayed derivative.
  double rate = 0;
  /// How often it stands on the diagonal. Only a mode of a network can be there more than once.
  int copies = 1;
  /// Bounds Re z for all roots. For plain lags it is the rate, and bounds |z| for those with Re z >= 0.
  double radius = 0;
  /// The spectral radius of the difference part; see difference_part.hpp.
  double essential = 0;
  /// Whether a fractional power makes the origin a branch point, and the negative axis a cut.
  bool has_cut = false;
  /// With a cut and a singular D(0), the roots within this of the origin count as lying on it.
  double origin = 0;

  /// Or the longest memory of a factor.
  double longest_lag() const;
  /// The distance in the complex plane over which D changes markedly.
  double reach() const;
};

/// Powers of two d for which the terms a_ij d_j / d_i have like sums in each row and its column.
std::vector<double> balancing_scales(const LinearSystem& system);
void apply_scales(const std::vector<double>& scales, LinearSystem& system);

Block make_block(LinearSystem system, int first_state);
std::vector<Block> split_into_blocks(const LinearSystem& system);

/// The entry of A0 or of A_lag in a block.
double entry_at(const Block& block, int row, int column, int lag);

/// All eigenvalues of A0, both of each pair; none if the QR iteration fails.
std::vector<Complex> undelayed_eigenvalues(const Block& block);

}  // namespace taufold::spectrum
