#include "equilibria/normal_forms/reduction.hpp"

#include <algorithm>
#include <cmath>

namespace taufold::equilibria {
namespace {

RootScale scale_of_roots(const spectrum::LinearSystem& linear, std::span<const spectrum::Complex> roots,
                         std::span<const double> sizes) {
  double lowest = 0;
  for (const spectrum::Complex root : roots) {
    if (root.imag() > 0 && (lowest == 0 || root.imag() < lowest)) lowest = root.imag();
  }
  return lowest > 0 ? RootScale::of_frequency(lowest) : RootScale::of_system(linear, sizes);
}

// Scales an eigenvector to the size of the states. A sample mixes the modes, and one that was far larger than
// another would drown it in rounding.
void balance_eigenvector(spectrum::ComplexVector& vector, std::span<const double> sizes) {
  const Eigen::Map<const Eigen::VectorXd> size(sizes.data(), vector.size());
  vector *= 1 / vector.cwiseAbs().cwiseQuotient(size).maxCoeff();
}

double oriented_norm(const spectrum::ComplexVector& vector) {
  // Of components that are equal by symmetry the first decides, not rounding.
  constexpr double equal_components = 1e-6;
  const double largest = (1 - equal_components) * vector.real().cwiseAbs().maxCoeff();
  const auto deciding = std::find_if(vector.begin(), vector.end() - 1, [&](spectrum::Complex entry) {
    return std::abs(entry.real()) >= largest;
  });
  return std::copysign(vector.norm(), deciding->real());
}

}  // namespace

std::vector<double> state_sizes(const model::System& system, const Site& site) {
  std::vector<double> sizes(site.sizes.begin(), site.sizes.end());
  if (sizes.empty()) sizes = model::typical_sizes(system, site.parameters);
  for (std::size_t i = 0; i < sizes.size(); ++i) sizes[i] = std::max(sizes[i], std::abs(site.state[i]));
  return sizes;
}

spectrum::ComplexVector reported_direction(SeriesTapes& tapes, const Site& site,
                                           const spectrum::ComplexVector& direction) {
  if (tapes.reported.output_count() == 0) return direction;
  std::vector<spectrum::Complex> line;
  for (int i = 0; i < direction.size(); ++i) line.insert(line.end(), {site.state[i], direction[i]});
  std::vector<spectrum::Complex> image(2 * tapes.reported.output_count());
  tapes.reported.set_parameters(site.parameters);
  tapes.reported.evaluate_series(2, line, image);
  spectrum::ComplexVector reported(tapes.reported.output_count());
  for (int i = 0; i < reported.size(); ++i) reported[i] = image[2 * i + 1];
  return reported;
}

double reported_length(SeriesTapes& tapes, const Site& site, const spectrum::ComplexVector& direction) {
  return oriented_norm(reported_direction(tapes, site, direction));
}

Reduction::Reduction(SeriesTapes& tapes, const Site& site, const Monomials& monomials,
                     std::span<const spectrum::Complex> roots)
    : tapes_(tapes),
      site_(site),
      monomials_(monomials),
      sizes_(monomials.coordinates() == 2 ? std::vector<double>{} : state_sizes(*tapes.system, site)),
      scale_(scale_of_roots(site.linear, roots, sizes_)),
      expansion_(tapes, site, monomials, roots) {}

bool Reduction::solve() {
  for (int j = 0; j < monomials_.coordinates(); ++j) {
    if (monomials_[1 + j].conjugate >= 1 + j && !add_mode(j)) return false;
  }
  spectrum::ComplexVector column;
  for (int degree = 2; degree <= monomials_.highest_degree(); ++degree) {
    const Eigen::MatrixXcd defect = expansion_.defect(degree);
    if (!defect.allFinite()) return false;
    for (int i = 0; i < defect.cols(); ++i) {
      column = defect.col(i);
      if (!solve_monomial(monomials_.first(degree) + i, column)) return false;
    }
  }
  return true;
}

bool Reduction::add_mode(int coordinate) {
  const spectrum::Complex z = expansion_.exponent(1 + coordinate);
  auto root = critical_root(site_.linear, z, scale_);
  if (!root) return false;
  if (!sizes_.empty()) balance_eigenvector(root->right, sizes_);

  // left^T D' right vanishes at a double root.
  constexpr double least_cosine = 1e-8;
  spectrum::ComplexVector slope = spectrum::multiply(site_.linear, z, root->right, 1);
  const spectrum::Complex product = pairing(root->left, slope);
  if (!(std::abs(product) > least_cosine * root->left.cwiseProduct(root->right).norm())) return false;
  root->left *= 1.0 / product;

  set_manifold(1 + coordinate, root->right);
  lengths_[coordinate] = reported_length(tapes_, site_, root->right);
  lengths_[monomials_[1 + coordinate].conjugate - 1] = lengths_[coordinate];
  modes_.push_back({coordinate, std::move(*root), std::move(slope)});
  return true;
}

// The terms h in H and g in G of a monomial with exponent z obey
//   D(z) h + g D'(z) right = defect,
// where g = 0 unless z is a critical root. Of two conjugate monomials only one is solved for.
bool Reduction::solve_monomial(int monomial, spectrum::ComplexVector& defect) {
  const spectrum::Complex z = expansion_.exponent(monomial);
  const bool neutral = std::abs(z.imag()) <= scale_.least_gap;
  if (neutral ? monomials_[monomial].conjugate < monomial : z.imag() < 0) return true;
  for (Mode& mode : modes_) {
    if (std::abs(z.imag() - expansion_.exponent(1 + mode.coordinate).imag()) > scale_.least_gap) continue;
    solve_resonant(monomial, mode, defect);
    return true;
  }
  if (monomials_[monomial].degree == monomials_.highest_degree()) return true;
  if (!factor_regular(site_.linear, z, scale_, matrix_)) return false;
  matrix_.solve(defect);
  set_manifold(monomial, defect);
  return true;
}

void Reduction::solve_resonant(int monomial, Mode& mode, spectrum::ComplexVector& defect) {
  auto& [matrix, right, left] = mode.root;
  const spectrum::Complex g = pairing(left, defect);
  expansion_.add_flow(mode.coordinate, monomial, g);
  if (const int conjugate = monomials_[monomial].conjugate; conjugate != monomial) {
    expansion_.add_flow(monomials_[1 + mode.coordinate].conjugate - 1, conjugate, std::conj(g));
  }
  if (monomials_[monomial].degree == monomials_.highest_degree()) return;

  // Any multiple of `right` may be added to h. The history exp(z t) (h + g t right) has no part along the
  // critical eigenfunction if left^T (D' h + g D'' right / 2) = 0.
  const spectrum::Complex z = expansion_.exponent(monomial);
  spectrum::ComplexVector& h = defect;
  h -= g * mode.slope;
  matrix.solve(h);
  const spectrum::Complex along = pairing(left, spectrum::multiply(site_.linear, z, h, 1)) +
                                  0.5 * g * pairing(left, spectrum::multiply(site_.linear, z, right, 2));
  h -= along * right;
  set_manifold(monomial, h);
}

void Reduction::set_manifold(int monomial, const spectrum::ComplexVector& coefficient) {
  expansion_.manifold(monomials_[monomial].conjugate) = coefficient.conjugate();
  expansion_.manifold(monomial) = coefficient;
}

spectrum::Complex Reduction::balanced_coefficient(int coordinate, const Powers& powers) const {
  return expansion_.flow(coordinate, monomials_.index(powers));
}

spectrum::Complex Reduction::coefficient(int coordinate, const Powers& powers) const {
  double factor = lengths_[coordinate];
  for (int a = monomials_.index(powers); a > 0; a = monomials_[a].rest)
    factor /= lengths_[monomials_[a].factor];
  return factor * balanced_coefficient(coordinate, powers);
}

}  // namespace taufold::equilibria
