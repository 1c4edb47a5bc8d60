#include "spectrum/find/polishing.hpp"

#include <algorithm>

#include "linalg/inverse_iteration.hpp"
#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/characteristic_matrix.hpp"

namespace taufold::spectrum {
namespace {

// Inverse iteration at a point beside a root of a large block. See "Large systems" in
// docs/methods/spectrum.md.
class NearRoot {
 public:
  NearRoot(const Block& block, ComplexSolver& matrix) : block_(block), matrix_(matrix) {}

  // Moves to z, and returns Newton's step from there, w^T D v / w^T D' v.
  std::optional<Complex> newton_step(Complex z) {
    z_ = z;
    set_characteristic_matrix(block_, z, matrix_);
    if (!matrix_.factor()) return {};
    null_space_.clear();
    growth_ = add_direction();
    ComplexVector left = null_space_.front().conjugate() + 0.1 * linalg::generic_vector(block_.size, 1);
    // D' is not I with delays, so a further solve would not improve on the first.
    linalg::InverseIteration{.solve = [&](ComplexVector& v) { matrix_.solve_transposed(v); },
                             .most_steps = block_.lags.empty() ? 2 : 1}
        .run(left);
    const ComplexVector& right = null_space_.front();
    const Complex step =
        pairing(left, multiply(block_, z, right)) / pairing(left, multiply(block_, z, right, 1));
    return is_finite(step) ? std::optional(step) : std::nullopt;
  }

  // Arnoldi's method sees a multiple root once. Each copy is a further direction that grows as the first
  // does.
  int multiplicity() {
    int count = 1;
    while (count <= largest_multiplicity && add_direction() > 0.5 * growth_) ++count;
    return count;
  }

 private:
  // Iterates v <- D^-1 D' v across the directions known, and returns the last growth of v.
  double add_direction() {
    ComplexVector direction = linalg::generic_vector(block_.size, static_cast<int>(null_space_.size()) + 1);
    const double growth =
        linalg::InverseIteration{.solve = [&](ComplexVector& v) { matrix_.solve(v); },
                                 .weigh = [&](ComplexVector& v) { v = multiply(block_, z_, v, 1); },
                                 .most_steps = 3,
                                 .known = null_space_}
            .run(direction);
    null_space_.push_back(std::move(direction));
    return growth;
  }

  const Block& block_;
  ComplexSolver& matrix_;
  Complex z_;
  std::vector<ComplexVector> null_space_;
  double growth_ = 0;
};

// Roots closer than this are one: rounding in the large terms moves them by a fraction of it.
double resolution_at(const Block& block, Complex z) {
  constexpr double of_root = 1e-7;  // Rounding splits a double root by about the square root of epsilon.
  return of_root * modulus(z) + 1e3 * epsilon * block.rate;
}

bool polish(const Block& block, Root& root) {
  constexpr int most_iterations = 6;
  thread_local ComplexSolver matrix;  // Keeps the analysis of the pattern.
  NearRoot near(block, matrix);
  const double resolution = resolution_at(block, root.value);
  const bool stable = root.value.real() < 0;
  Complex z = root.value;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const std::optional<Complex> step = near.newton_step(z + resolution);
    if (!step) break;
    z += resolution - *step;
    if (modulus(*step) > 3 * resolution) continue;
    root.value = {z.real(), std::abs(z.imag()) < resolution ? 0 : std::abs(z.imag())};
    root.multiplicity = near.multiplicity();
    return root.multiplicity <= largest_multiplicity || z.real() < -resolution;
  }
  // As in a dense cluster, the estimate stands; it is enough that it is clearly stable.
  return stable && modulus(z - root.value) < -0.5 * root.value.real();
}

}  // namespace

void polish_roots(const Block& block, Spectrum& spectrum) {
  std::vector<Root> polished;
  for (Root root : spectrum.roots) {
    if (root.block == block.first_state) {
      if (!polish(block, root)) {
        spectrum.certainty = Certainty::uncertain;
        if (root.multiplicity > largest_multiplicity && spectrum.limit == Limit::none)
          spectrum.limit = Limit::multiplicity;
      }
      const auto is_same = [&](const Root& other) {
        return other.block == root.block &&
               modulus(other.value - root.value) < resolution_at(block, root.value);
      };
      if (std::ranges::any_of(polished, is_same)) continue;
    }
    polished.push_back(root);
  }
  spectrum.roots = std::move(polished);
}

}  // namespace taufold::spectrum
