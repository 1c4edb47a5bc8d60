#include <cmath>

#include "equilibria/normal_forms/normal_forms.hpp"
#include "equilibria/normal_forms/reduction.hpp"

namespace taufold::equilibria {

// The linear flow w0' = w1, w1' = 0 couples the monomials of one degree, so they cannot be solved for singly.
// With D and its derivatives at zero, the vectors
//   D q0 = 0,  D q1 + D' q0 = 0,  p^T D = 0,
// and u = D' q1 + D'' q0 / 2, v = D'' q1 / 2 + D''' q0 / 6, the terms in w0^2 and w0 w1 are
//   D h20 + a u = r20,
//   D h11 + 2 D' h20 + b u + 2 a v = r11.
// Multiplying by p^T gives a and b. As p^T D' q0 = 0, any solution h20 will do.
NamedValues NormalForms::bogdanov_takens(const Site& site) {
  using spectrum::Complex;
  using spectrum::ComplexVector;
  if (!tapes_.system->form.has_normal_forms) return {};
  const std::vector<double> sizes = state_sizes(*tapes_.system, site);
  auto root = critical_root(site.linear, 0, RootScale::of_system(site.linear, sizes), sizes);
  if (!root) return {};
  const auto derivative = [&](int order, const ComplexVector& vector) {
    return spectrum::multiply(site.linear, 0, vector, order);
  };

  const ComplexVector& p = root->left;
  const ComplexVector q0 = root->right / reported_length(tapes_, site, root->right);
  ComplexVector q1 = -derivative(1, q0);
  root->matrix.solve(q1);
  const ComplexVector u = derivative(1, q1) + derivative(2, q0) / 2;
  const ComplexVector v = derivative(2, q1) / 2 + derivative(3, q0) / 6;

  // p^T u vanishes at a triple root.
  constexpr double least_cosine = 1e-8;
  const Complex product = pairing(p, u);
  if (!(std::abs(product) > least_cosine * p.cwiseProduct(q1).norm())) return {};

  const Monomials monomials(2, 0, 2);
  Expansion expansion(tapes_, site, monomials, std::array<Complex, 2>{});
  expansion.manifold(1) = q0;
  expansion.manifold(2) = q1;
  expansion.add_flow(0, monomials.index({0, 1}), 1);
  const Eigen::MatrixXcd defect = expansion.defect(2);
  if (!defect.allFinite()) return {};

  const Complex a = pairing(p, defect.col(0)) / product;
  ComplexVector h20 = defect.col(0) - a * u;
  root->matrix.solve(h20);
  const Complex b = pairing(p, defect.col(1) - 2.0 * (derivative(1, h20) + a * v)) / product;
  return {{"a", a.real()}, {"b", b.real()}};
}

}  // namespace taufold::equilibria
