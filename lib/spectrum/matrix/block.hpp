#pragma once

#include <vector>

#include "spectrum/roots.hpp"

namespace taufold::spectrum {

/// An irreducible diagonal block of D, balanced. Its lags are positive, distinct and in use. Its terms are
/// not zero, and are ordered by row, column and lag, with one at each place.
struct Block : LinearSystem {
  int first_state = 0;
  /// The largest sum of |terms| in a row. It bounds |z| for the roots with Re z >= 0.
  double rate = 0;
  /// How often it stands on the diagonal. Only a mode of a network can be there more than once.
  int copies = 1;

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
