#pragma once

#include <Eigen/Core>
#include <complex>
#include <functional>
#include <optional>
#include <vector>

// Krylov methods for monodromy operators. Their eigenvalues cluster at zero, so a few dozen vectors hold all
// that matters and nothing is gained by restarting. Spectra has to be told beforehand how many eigenvalues
// are wanted, and with long delays takes up to five times as long. See docs/methods/cycles.md.
namespace taufold::linalg {

using Complex = std::complex<double>;

/// Overwrites a vector with its image.
using Operator = std::function<void(Eigen::VectorXd&)>;

/// A fixed vector with entries in (-1, 1) and no pattern.
Eigen::VectorXd scattered(int size);

/// The eigenvalues of the largest moduli, which come first: all outside the unit circle and at least the
/// largest inside it, or the largest pair. The residual of each is below tolerance * max(1, modulus). Nothing
/// if that takes too many vectors. `vectors` is how many to try first, and becomes the guess for a similar
/// operator.
std::optional<std::vector<Complex>> leading_eigenvalues(const Operator& apply, int size, double tolerance,
                                                        int& vectors);

/// GMRES: overwrites the right-hand side with the solution, to this relative residual or as near as it gets.
void solve_iteratively(const Operator& apply, Eigen::VectorXd& x, double tolerance);

}  // namespace taufold::linalg
