#pragma once

#include <Eigen/Core>
#include <complex>
#include <vector>

namespace taufold::linalg {

/// Overwrites the columns with Q of their factorisation QR, and returns R.
Eigen::MatrixXd orthonormalise(Eigen::MatrixXd& columns);

/// Largest modulus first, and of a pair the one with positive imaginary part.
void sort_by_modulus(std::vector<std::complex<double>>& values);

/// Of the matrix with the rows (a, b) and (c, d).
std::vector<std::complex<double>> eigenvalues_of_two_by_two(double a, double b, double c, double d);

/// By the QR iteration, both of each pair; none if that fails.
std::vector<std::complex<double>> unsorted_eigenvalues(const Eigen::MatrixXd& matrix);

/// Sorted by modulus. Empty if the matrix is not finite.
std::vector<std::complex<double>> eigenvalues(const Eigen::MatrixXd& matrix);

/// The eigenvalues of factors.back() * ... * factors.front(), sorted by modulus. Those near 1 stay accurate
/// beside others that are larger by any factor; a modulus beyond 1e300 is given as that.
std::vector<std::complex<double>> product_eigenvalues(const std::vector<Eigen::MatrixXd>& factors);

}  // namespace taufold::linalg
