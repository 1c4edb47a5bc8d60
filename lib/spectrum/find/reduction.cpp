#include "spectrum/find/reduction.hpp"

// GCC 12 sees a use after free where Spectra resizes a vector to the size that it has.
#if defined(__GNUC__) && __GNUC__ >= 12
#pragma GCC diagnostic ignored "-Wuse-after-free"
#endif
#include <Spectra/GenEigsSolver.h>

#include <algorithm>

#include "linalg/gram_schmidt.hpp"
#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/characteristic_matrix.hpp"
#include "spectrum/matrix/numerical_range.hpp"
#include "spectrum/matrix/projection.hpp"

namespace taufold::spectrum {
namespace {

constexpr int smallest_krylov_size = 40;
// Of a block with delays.
constexpr int fewest_modes = 6;

// A Ritz value z is accepted when error <= accuracy * |Re z| + ritz_error_on_axis * shift. Newton's method
// corrects it later, so it need only be on its side of the axis, or of a line that was asked for.
constexpr double leading_ritz_accuracy = 0.02;
constexpr double listed_ritz_accuracy = 1e-4;
constexpr double ritz_error_on_axis = 1e-5;
// A vector joins a basis when its new part > least_new_direction * its length; less would be mostly error.
constexpr double least_new_direction = 1e-4;
// The loop's gain is tried from frequency >= least_loop_frequency * norm, which limits the trials to twenty.
constexpr double least_loop_frequency = 1e-9;
// With delays the modes cover Re z >= -deepest_nominal_line * rate at most, however short the lags are.
constexpr double deepest_nominal_line = 1e-3;
// A mode counts as covered when Re z > line + rim_of_disc * radius, so that the last, on the rim, never does.
constexpr double rim_of_disc = 1e-9;

// x -> D(shift)^-1 x for a real shift, in the form that Spectra asks for.
class ShiftedInverse {
 public:
  using Scalar = double;

  ShiftedInverse(const Block& block, double shift) : size_(block.size), shift_(shift) {
    set_characteristic_matrix(block, shift, solver_);
    regular_ = solver_.factor();
  }

  bool regular() const { return regular_; }
  double shift() const { return shift_; }

  // In units of 1 / shift, as Spectra's tolerances expect an operator of size about 1.
  Eigen::VectorXd operator()(Eigen::VectorXd x) const {
    solver_.solve(x);
    return x *= shift_;
  }

  Eigen::Index rows() const { return size_; }
  Eigen::Index cols() const { return size_; }
  void perform_op(const double* in, double* out) const {
    Eigen::Map<Eigen::VectorXd>(out, size_) = (*this)(Eigen::Map<const Eigen::VectorXd>(in, size_));
  }

 private:
  int size_;
  double shift_;
  bool regular_ = false;
  mutable continuation::LinearSolver<double> solver_;
};

// The eigenvalues of shift I - D(shift) nearest to the shift, both of each pair, and their invariant
// subspace.
struct SlowModes {
  std::vector<Complex> values;
  std::vector<Eigen::VectorXd> vectors;
  double radius = 0;  // No other lies nearer to the shift.
};

// Arnoldi's method runs without restarts, which would draw the whole subspace into any cluster of
// eigenvalues, such as a species that does not diffuse makes. Its Ritz values are accepted, nearest first,
// while their error is below `accuracy` times their distance from the imaginary axis.
SlowModes slow_modes(ShiftedInverse& inverse, int krylov_size, double accuracy) {
  if (!inverse.regular()) return {};
  Spectra::GenEigsSolver<ShiftedInverse> arnoldi(inverse, krylov_size * 2 / 3, krylov_size);
  try {
    arnoldi.init();
    arnoldi.compute(Spectra::SortRule::LargestMagn, 1, huge);
  } catch (const std::runtime_error&) {
    return {};  // Its QR iteration failed.
  }
  const Eigen::VectorXcd ritz_values = arnoldi.eigenvalues();
  const Eigen::MatrixXcd ritz_vectors = arnoldi.eigenvectors();
  const double shift = inverse.shift();
  SlowModes modes;
  for (int k = 0; k < ritz_values.size(); ++k) {
    const Complex theta = ritz_values[k];
    if (theta.imag() < 0) continue;
    const Complex value = shift - shift / theta;
    const Eigen::VectorXd real = ritz_vectors.col(k).real();
    const Eigen::VectorXd imaginary = ritz_vectors.col(k).imag();
    double residual = (inverse(real) - theta.real() * real + theta.imag() * imaginary).squaredNorm();
    if (theta.imag() > 0) {
      residual += (inverse(imaginary) - theta.real() * imaginary - theta.imag() * real).squaredNorm();
    }
    const double error = shift * std::sqrt(residual) / std::norm(theta);
    if (!(error <= accuracy * std::abs(value.real()) + ritz_error_on_axis * shift)) break;
    modes.radius = modulus(value - shift);
    modes.values.push_back(value);
    modes.vectors.push_back(real);
    if (theta.imag() == 0) continue;
    modes.values.push_back(std::conj(value));
    modes.vectors.push_back(imaginary);
  }
  return modes;
}

// Adds the direction to an orthonormal basis, unless that nearly holds it already.
void extend_basis(std::vector<Eigen::VectorXd>& basis, Eigen::VectorXd direction) {
  const double length = direction.norm();
  linalg::orthogonalise(
      direction, [&](int k) -> auto& { return basis[k]; }, static_cast<int>(basis.size()));
  if (direction.norm() > least_new_direction * length) basis.push_back(direction.normalized());
}

// Galerkin's projection on the modes, and on the fast modes' steady response to their delayed terms.
Block project_on_modes(const Block& block, const ShiftedInverse& inverse, const SlowModes& modes,
                       double radius) {
  std::vector<Eigen::VectorXd> basis;
  for (int k = 0; k < std::min<int>(most_modes, modes.values.size()); ++k) {
    const bool completes_pair =
        k > 0 && modes.values[k].imag() != 0 && modes.values[k] == std::conj(modes.values[k - 1]);
    if (k >= fewest_modes && !completes_pair && modulus(modes.values[k] - inverse.shift()) > radius) break;
    extend_basis(basis, modes.vectors[k]);
  }
  const int lags = static_cast<int>(block.lags.size());
  const int mode_count = static_cast<int>(basis.size());
  for (int k = 0; k < mode_count * lags && std::ssize(basis) < 3 * most_modes / 2; ++k) {
    extend_basis(basis, inverse(multiply_part(block, k % lags, basis[k / lags])));
  }

  return project(block, basis);
}

// How far the delayed terms can carry a root on the line from the numerical range of A0. Their norm bounds
// that, but is far too large for feedback at a few points of a mesh; then the frequency at which the gain
// around the delayed loop falls well below 1 is taken instead.
double delayed_reach(const Block& block, const RootRegion& region, double line) {
  const double norm = NumericalRange(block).delayed(block, line);
  if (norm == 0) return 0;
  double shift = std::max({2 * region.right, 2 / block.longest_lag(), least_loop_frequency * norm});
  for (; 2 * shift < norm && std::isfinite(norm); shift *= 3) {
    const ShiftedInverse inverse(block, shift);
    if (!inverse.regular()) continue;
    Eigen::VectorXd x = Eigen::VectorXd::LinSpaced(block.size, 1, 2);
    for (int iteration = 0; iteration < 5; ++iteration) {
      x = inverse(delayed_feedback(block, line, x)) / shift;
    }
    if (x.norm() < 0.3) return shift;
  }
  return std::min(norm, 1e3 * block.rate);
}

// Finds the slow modes of a large block by shift-and-invert Arnoldi iteration, until they cover the region in
// which unstable roots can lie. See "Large systems" in docs/methods/spectrum.md.
class Reducer {
 public:
  Reducer(const Block& block, const Request& request, int largest_dense)
      : block_(symmetrised(block)),
        request_(request),
        may_be_dense_(block.size <= largest_dense),
        region_(undelayed_region(block_)),
        delayed_(delayed_reach(block_, region_, nominal_line())) {
    region_.right += delayed_;
    region_.height += delayed_;
  }

  // The shift lies right of the region, and the Krylov space grows until a disc about it covers the region. A
  // far shift converges more slowly, but its disc bulges less into the crowded stable roots of a network.
  std::optional<Reduction> run() const {
    Limit limit = Limit::krylov_vectors;
    for (const double distance : {1.05, 10.0}) {
      ShiftedInverse inverse(block_, distance * region_.right);
      const SlowModes modes = grow_modes(inverse);
      if (suffice(modes, inverse.shift())) return reduction(inverse, modes, Limit::none);
      if (may_be_dense_) return {};
      if (has_delays() && std::ssize(modes.values) > most_modes) limit = Limit::modes;
      if (covered_line(modes, inverse.shift()) < 0) {
        // The axis is covered, though not all that was asked for.
        const bool enough = !request_.right_of && !has_delays();
        return reduction(inverse, modes, enough ? Limit::none : limit);
      }
      if (has_delays()) break;
    }
    // The region is out of reach; the roots nearest to the origin are the best that can be given.
    ShiftedInverse at_origin(block_, least_real_shift * block_.rate);
    const SlowModes modes = slow_modes(at_origin, 2 * smallest_krylov_size, 0.1);
    Reduction nearest = reduction(at_origin, modes, limit);
    nearest.valid_right_of = -infinity;
    return nearest;
  }

 private:
  bool has_delays() const { return !block_.lags.empty(); }

  SlowModes grow_modes(ShiftedInverse& inverse) const {
    const bool failed_nearby =
        request_.nearby != nullptr && request_.nearby->certainty == Certainty::uncertain;
    int largest = failed_nearby ? largest_krylov_size / 2 : largest_krylov_size;
    if (may_be_dense_) largest = std::min(largest_krylov_size, block_.size / 2);
    for (int size = smallest_krylov_size;; size *= 2) {
      SlowModes modes = slow_modes(inverse, std::min(size, block_.size - 1), accuracy());
      if (2 * size > largest || suffice(modes, inverse.shift())) return modes;
    }
  }

  double nominal_line() const {
    if (request_.right_of) return std::min(0.0, *request_.right_of);
    return has_delays() ? -std::min(0.5 / block_.longest_lag(), deepest_nominal_line * block_.rate) : 0;
  }

  double accuracy() const {
    return request_.right_of.value_or(0) < 0 ? listed_ritz_accuracy : leading_ritz_accuracy;
  }

  // With delays, modes beyond the region by the size of the delayed terms still shape the roots within it.
  double radius_needed(double shift) const {
    return modulus({shift - nominal_line(), region_.height}) + delayed_;
  }

  // Right of this line the disc of the modes holds all of the region.
  double covered_line(const SlowModes& modes, double shift) const {
    return shift - std::sqrt(std::max(0.0, modes.radius * modes.radius - region_.height * region_.height));
  }

  bool suffice(const SlowModes& modes, double shift) const {
    const double radius = radius_needed(shift);
    if (modes.radius <= radius) return false;
    if (has_delays()) {
      return std::ranges::count_if(modes.values, [&](Complex z) { return modulus(z - shift) <= radius; }) <=
             most_modes;
    }
    const double line = covered_line(modes, shift) + rim_of_disc * modes.radius;
    return request_.right_of || std::ranges::count_if(modes.values, [line](Complex z) {
                                  return z.real() > line;
                                }) >= request_.least;
  }

  Reduction reduction(const ShiftedInverse& inverse, const SlowModes& modes, Limit limit) const {
    if (!has_delays()) return {modes.values, {}, covered_line(modes, inverse.shift()), limit};
    return {{}, project_on_modes(block_, inverse, modes, radius_needed(inverse.shift())), -infinity, limit};
  }

  Block block_;
  const Request& request_;
  bool may_be_dense_;
  RootRegion region_;
  double delayed_;
};

}  // namespace

std::optional<Reduction> reduce(const Block& block, const Request& request, int largest_dense) {
  return Reducer(block, request, largest_dense).run();
}

}  // namespace taufold::spectrum
