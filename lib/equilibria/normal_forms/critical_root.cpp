#include "equilibria/normal_forms/critical_root.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "equilibria/steady_state.hpp"
#include "linalg/inverse_iteration.hpp"

namespace taufold::equilibria {
namespace {

// An eigenvalue below the gap magnifies a vector at every inverse iteration, while unequal units can do so
// only a few times.
bool is_well_posed(spectrum::ComplexSolver& matrix, int size, double least_gap) {
  spectrum::ComplexVector probe = linalg::generic_vector(size);
  const linalg::InverseIteration iteration{.solve = [&](spectrum::ComplexVector& v) { matrix.solve(v); },
                                           .most_steps = 6,
                                           .least_growth = 1 / least_gap};
  return iteration.run(probe) < iteration.least_growth;
}

// The cofactor of entry (i, j) is proportional to left[i] right[j]. On the diagonal that has no units, but
// for a Jordan chain it may vanish there.
Entry entry_to_change(const CriticalRoot& root, double rate, std::span<const double> sizes) {
  Entry entry{0, 0, rate};
  if (sizes.empty()) {
    root.left.cwiseProduct(root.right).cwiseAbs2().maxCoeff(&entry.row);
    entry.column = entry.row;
    return entry;
  }
  const Eigen::Map<const Eigen::VectorXd> size(sizes.data(), root.right.size());
  root.left.cwiseAbs().cwiseProduct(size).maxCoeff(&entry.row);
  root.right.cwiseAbs().cwiseQuotient(size).maxCoeff(&entry.column);
  entry.value *= sizes[entry.row] / sizes[entry.column];
  return entry;
}

}  // namespace

RootScale RootScale::of_frequency(double omega) {
  constexpr double gap_of_frequency = 1e-8;  // The accuracy of a point of codimension two.
  return {omega, gap_of_frequency * omega};
}

// Twice the norm of the Jacobian cannot cancel an entry of D(0), even if all are mere rounding. It bounds the
// fastest rate, and the slow ones of a stiff system lie far below it.
RootScale RootScale::of_system(const spectrum::LinearSystem& linear, std::span<const double> sizes) {
  constexpr double gap_of_rate = 1e-13;  // A root below gap_of_rate * rate is zero but for rounding.
  const double norm = std::ranges::max(row_sums(linear, sizes, sizes));
  const double rate = norm > 0 ? 2 * norm : 1;
  return {rate, gap_of_rate * rate};
}

bool factor_regular(const spectrum::LinearSystem& linear, spectrum::Complex z, const RootScale& scale,
                    spectrum::ComplexSolver& matrix) {
  set_characteristic_matrix(linear, z, matrix);
  return matrix.factor() && is_well_posed(matrix, linear.size, scale.least_gap);
}

std::optional<CriticalRoot> critical_root(const spectrum::LinearSystem& linear, spectrum::Complex z,
                                          const RootScale& scale, std::span<const double> sizes) {
  CriticalRoot root;
  if (!factor_near(linear, z, root.matrix)) return std::nullopt;
  // One step of inverse iteration. More would spoil the vectors of a root with a Jordan chain.
  root.left = root.right = linalg::generic_vector(linear.size);
  root.matrix.solve(root.right);
  root.matrix.solve_transposed(root.left);
  const Entry entry = entry_to_change(root, scale.rate, sizes);
  set_characteristic_matrix(linear, z, root.matrix);
  root.matrix.add(entry.row, entry.column, entry.value);
  if (!root.matrix.factor() || !is_well_posed(root.matrix, linear.size, scale.least_gap)) return std::nullopt;

  // (D + c e_i e_j^T) right = c right[j] e_i.
  root.right.setZero();
  root.right[entry.row] = entry.value;
  root.matrix.solve(root.right);
  root.left.setZero();
  root.left[entry.column] = entry.value;
  root.matrix.solve_transposed(root.left);
  return root;
}

}  // namespace taufold::equilibria
