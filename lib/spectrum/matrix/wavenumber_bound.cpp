#include "spectrum/matrix/wavenumber_bound.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/eigenvalues.hpp"
#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/block.hpp"
#include "spectrum/matrix/characteristic_matrix.hpp"
#include "spectrum/matrix/factors.hpp"
#include "spectrum/matrix/partition.hpp"
#include "spectrum/matrix/resolvent.hpp"

namespace taufold::spectrum {
namespace {

using Eigen::MatrixXd;

// A pivot counts as positive when it exceeds least_pivot * the diagonal entry that it came from, which is far
// above the rounding of the elimination.
constexpr double least_pivot = 1e-9;

// The bound is sought to a factor 1 + bound_resolution, and within a factor widest_bound of the typical one.
constexpr double bound_resolution = 0.02;
constexpr double widest_bound = 1e30;

/// The undelayed matrix of a system, and a bound on the moduli of the entries of the rest right of a line.
struct Envelope {
  MatrixXd exact;
  MatrixXd rest;
};

Envelope envelope_of(const LinearSystem& factors, const LinearSystem& values, double line) {
  Envelope envelope{MatrixXd::Zero(values.size, values.size), MatrixXd::Zero(values.size, values.size)};
  for (const Term& term : values.terms) {
    if (term.value == 0) continue;
    if (term.lag == no_lag) {
      envelope.exact(term.row, term.column) += term.value;
      continue;
    }
    const Factor factor(factors, term.lag);
    const bool is_bounded = line > factor.abscissa() && factor.growth() <= 0;
    if (is_bounded && factor.memory() <= 0 && factor.growth() == 0) {
      envelope.exact(term.row, term.column) += term.value * factor.at(0).real();
    } else {
      envelope.rest(term.row, term.column) +=
          is_bounded ? std::abs(term.value) * factor.bound(line, 0) : infinity;
    }
  }
  return envelope;
}

MatrixXd small_product(const MatrixXd& a, const MatrixXd& b, const MatrixXd& c) {
  const MatrixXd left = a.lazyProduct(b);
  return left.lazyProduct(c);
}

/// Bounds |D(z)^-1 (D(z + ih) - D(z))|_inf for h up to the stride.
double relative_change_over(const LinearSystem& system, const Resolvent& resolvent, Complex z,
                            double stride) {
  std::vector<double> by_row(system.size, stride);
  for (const Term& term : system.terms) {
    if (term.lag == no_lag || term.value == 0) continue;
    by_row[term.row] +=
        std::abs(term.value) *
        Factor(system, term.lag).change_bound(z, resolvent.factors().of(term), z + Complex(0, stride));
  }
  double largest = 0;
  for (int i = 0; i < system.size; ++i) {
    double sum = 0;
    for (int j = 0; j < system.size; ++j) sum += modulus(resolvent.at(i, j)) * by_row[j];
    largest = std::max(largest, sum);
  }
  return largest;
}

// Bounds each entry of D(z)^-1 for Re z >= line, where D has no root. By the maximum principle the line
// decides. With R = D(z)^-1 and |R (D(z + ih) - D(z))|_inf <= 1/4, an entry of D(z + ih)^-1 is within a third
// of the largest in its column of R. Above twice the norm of the terms, |D^-1|_inf <= 1 / norm.
std::optional<MatrixXd> resolvent_bound(LinearSystem system, double line) {
  constexpr int most_steps = 20'000;
  const int size = system.size;
  const std::vector<double> scales = balancing_scales(system);
  apply_scales(scales, system);
  const Envelope envelope = envelope_of(system, system, line);
  const double norm = (envelope.exact.cwiseAbs() + envelope.rest).rowwise().sum().maxCoeff() + std::abs(line);
  MatrixXd bound = MatrixXd::Constant(size, size, 1 / norm);
  Resolvent resolvent;
  if (!std::isfinite(norm)) return {};
  double height = 0;
  double stride = norm;
  for (int step = 0; height <= 2 * norm; ++step) {
    if (step == most_steps || !resolvent.evaluate(system, {line, height})) return {};
    for (int j = 0; j < size; ++j) {
      double largest = 0;
      for (int i = 0; i < size; ++i) largest = std::max(largest, modulus(resolvent.at(i, j)));
      for (int i = 0; i < size; ++i)
        bound(i, j) = std::max(bound(i, j), modulus(resolvent.at(i, j)) + largest / 3);
    }
    stride *= 2;
    while (relative_change_over(system, resolvent, {line, height}, stride) > 0.25 && stride > tiny)
      stride /= 1.5;
    height += stride;
  }
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) bound(i, j) *= scales[i] / scales[j];
  }
  return bound;
}

/// Whether a matrix with no positive entry off its diagonal is a nonsingular M-matrix.
bool has_positive_pivots(MatrixXd& matrix) {
  const Eigen::VectorXd diagonal = matrix.diagonal();
  for (int k = 0; k < matrix.rows(); ++k) {
    if (!(matrix(k, k) > least_pivot * std::abs(diagonal[k]))) return false;
    for (int i = k + 1; i < matrix.rows(); ++i) {
      const double factor = matrix(i, k) / matrix(k, k);
      for (int j = k + 1; j < matrix.rows(); ++j) matrix(i, j) -= factor * matrix(k, j);
    }
  }
  return true;
}

/// Bounds the real parts of the diagonal entries, and the moduli of the others.
MatrixXd majorant(const Envelope& envelope) {
  MatrixXd matrix = envelope.exact.cwiseAbs();
  matrix.diagonal() = envelope.exact.diagonal();
  return matrix + envelope.rest;
}

// D(z) is regular for Re z >= line if line - reaction - kappa transport, of the majorants, is an M-matrix.
// That lasts for larger kappa if each row grows with kappa: as it stands where transport has only its
// diagonal, and divided by kappa once the row's own damping is left out.
double comparison_bound(const Envelope& reactions, const Envelope& transport, double line) {
  const MatrixXd decay = -majorant(transport);
  MatrixXd growth = majorant(reactions);
  MatrixXd work = decay;
  if (!growth.allFinite() || !has_positive_pivots(work)) return infinity;
  for (int i = 0; i < growth.rows(); ++i) {
    growth(i, i) -= line;
    if (decay.row(i).minCoeff() < 0) growth(i, i) = std::max(growth(i, i), 0.0);
  }
  const auto holds = [&](double kappa) { return has_positive_pivots(work = kappa * decay - growth); };
  if (holds(0)) return 0;
  const double typical = std::max(growth.cwiseAbs().maxCoeff(), tiny) / decay.diagonal().maxCoeff();
  double low = typical / widest_bound;
  double high = typical * widest_bound;
  if (!holds(high)) return infinity;
  while (high > (1 + bound_resolution) * low) {
    const double middle = std::sqrt(low) * std::sqrt(high);
    (holds(middle) ? high : low) = middle;
  }
  return high;
}

/// The eigenvectors of a matrix as columns, and their inverse.
struct Eigenbasis {
  Eigen::MatrixXcd vectors;
  Eigen::MatrixXcd inverse;

  /// Only the real part of a diagonal entry matters, and the modulus of any other.
  Envelope express(const Envelope& envelope) const {
    const auto size = vectors.rows();
    Envelope result{MatrixXd(size, size),
                    small_product(inverse.cwiseAbs(), envelope.rest, vectors.cwiseAbs())};
    const Eigen::MatrixXcd left = inverse.lazyProduct(envelope.exact.cast<Complex>());
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) {
        const Complex entry = left.row(i).transpose().cwiseProduct(vectors.col(j)).sum();
        result.exact(i, j) = i == j ? entry.real() : modulus(entry);
      }
    }
    return result;
  }
};

std::optional<Eigenbasis> eigenbasis_of(const MatrixXd& matrix) {
  // The inverse is trusted while |inverse| < worst_condition, for unit vectors; see least_pivot.
  constexpr double worst_condition = 1e5;
  const int size = static_cast<int>(matrix.rows());
  const std::vector<Complex> values = linalg::unsorted_eigenvalues(matrix);
  if (values.empty()) return {};
  LinearSystem system{size};
  for (int i = 0; i < size * size; ++i)
    system.add_term({i / size, i % size, no_lag, matrix(i / size, i % size)});
  Eigenbasis basis{Eigen::MatrixXcd(size, size), Eigen::MatrixXcd(size, size)};
  ComplexSolver solver;
  solver.reset(size);
  for (int j = 0; j < size; ++j) {
    basis.vectors.col(j) = null_vectors(system, values[j]).right;
    for (int i = 0; i < size; ++i) solver.add(i, j, basis.vectors(i, j));
  }
  if (!solver.factor()) return {};
  for (int j = 0; j < size; ++j) {
    ComplexVector column = ComplexVector::Unit(size, j);
    solver.solve(column);
    basis.inverse.col(j) = column;
  }
  if (!(basis.inverse.cwiseAbs().maxCoeff() < worst_condition)) return {};
  return basis;
}

}  // namespace

WavenumberFamily::WavenumberFamily(LinearSystem reaction, LinearSystem transport)
    : reaction_(std::move(reaction)),
      transport_(std::move(transport)),
      components_(strong_components(reaction_, &transport_).component),
      roles_(reaction_.size, Role::isolated),
      places_(reaction_.size) {
  std::vector<bool> block_moves(reaction_.size);
  for (const Term& term : transport_.terms) {
    if (term.value == 0 || components_[term.row] != components_[term.column]) continue;
    roles_[term.row] = Role::moving;
    block_moves[components_[term.row]] = true;
  }
  for (int i = 0; i < reaction_.size; ++i) {
    if (roles_[i] != Role::moving && block_moves[components_[i]]) roles_[i] = Role::immobile;
    places_[i] = counts_[static_cast<int>(roles_[i])]++;
  }
  isolated_ = among(Role::isolated);
  immobile_ = among(Role::immobile);
}

LinearSystem WavenumberFamily::among(Role role) const {
  if (counts_[static_cast<int>(role)] == 0) return {};
  LinearSystem system = reaction_;
  system.size = counts_[static_cast<int>(role)];
  std::erase_if(system.terms,
                [&](const Term& term) { return roles_[term.row] != role || roles_[term.column] != role; });
  for (Term& term : system.terms) {
    term.row = places_[term.row];
    term.column = places_[term.column];
  }
  return system;
}

// Entries between blocks move no root, and are left out.
MatrixXd WavenumberFamily::part_of(const MatrixXd& matrix, Role rows, Role columns) const {
  MatrixXd part = MatrixXd::Zero(counts_[static_cast<int>(rows)], counts_[static_cast<int>(columns)]);
  for (int i = 0; i < reaction_.size; ++i) {
    for (int j = 0; j < reaction_.size; ++j) {
      if (roles_[i] == rows && roles_[j] == columns && components_[i] == components_[j])
        part(places_[i], places_[j]) = matrix(i, j);
    }
  }
  return part;
}

LinearSystem WavenumberFamily::at(double kappa) const {
  LinearSystem system = reaction_;
  for (std::size_t k = 0; k < system.terms.size(); ++k)
    system.terms[k].value += kappa * transport_.terms[k].value;
  return system;
}

bool WavenumberFamily::tends_to_immobile() const {
  const MatrixXd transport = majorant(envelope_of(reaction_, transport_, 0));
  MatrixXd decay = -part_of(transport, Role::moving, Role::moving);
  return part_of(transport, Role::moving, Role::immobile).isZero(0) && has_positive_pivots(decay);
}

double WavenumberFamily::bound(double line) const {
  const int moving = counts_[static_cast<int>(Role::moving)];
  if (!is_well_formed(reaction_) || !is_finite(transport_)) return infinity;
  if (moving == 0) return 0;
  std::array parts{envelope_of(reaction_, reaction_, line), envelope_of(reaction_, transport_, line)};
  const std::optional<MatrixXd> response = immobile_.size > 0 ? resolvent_bound(immobile_, line) : MatrixXd();
  if (!response) return infinity;

  // The immobile states are eliminated: each part gains (its reach into them) N(z)^-1 (their reach back).
  const MatrixXd back = part_of(parts[0].exact.cwiseAbs() + parts[0].rest, Role::immobile, Role::moving);
  for (Envelope& part : parts) {
    const MatrixXd into = part_of(part.exact.cwiseAbs() + part.rest, Role::moving, Role::immobile);
    part = {part_of(part.exact, Role::moving, Role::moving), part_of(part.rest, Role::moving, Role::moving)};
    if (immobile_.size > 0) part.rest += small_product(into, *response, back);
  }
  const double direct = comparison_bound(parts[0], parts[1], line);
  if (direct < infinity || moving == 1) return direct;
  const std::optional<Eigenbasis> basis = eigenbasis_of(parts[1].exact);
  return basis ? comparison_bound(basis->express(parts[0]), basis->express(parts[1]), line) : infinity;
}

}  // namespace taufold::spectrum
