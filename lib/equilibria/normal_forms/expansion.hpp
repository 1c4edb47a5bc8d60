#pragma once

#include <Eigen/Core>
#include <array>
#include <span>
#include <vector>

#include "equilibria/normal_forms/monomials.hpp"
#include "equilibria/normal_forms/normal_forms.hpp"

namespace taufold::equilibria {

/// A centre manifold x = H(w) and the flow w' = G(w) on it, as polynomials that grow a degree at a time.
///
/// Along the flow the vector y of monomials obeys a linear equation, y' = L y. So the state a lag tau ago is
/// H exp(-tau L) y, also where tau depends on the state, and a solution's history needs no unknowns of its
/// own. Likewise the average of a signal S y under a kernel with the transform K is S K(L) y.
class Expansion {
 public:
  using Complex = spectrum::Complex;

  /// Starts from the equilibrium and w_j' = roots[j] w_j.
  Expansion(SeriesTapes& tapes, const Site& site, const Monomials& monomials, std::span<const Complex> roots);

  const Monomials& monomials() const { return monomials_; }
  /// The rate at which a monomial grows in the linear flow.
  Complex exponent(int monomial) const { return exponents_[monomial]; }

  /// A coefficient of H.
  Eigen::MatrixXcd::ColXpr manifold(int monomial) { return manifold_.col(monomial); }

  /// Adds a term to w_coordinate'. It must commute with the linear flow, as those of a normal form do.
  void add_flow(int coordinate, int monomial, Complex coefficient);
  Complex flow(int coordinate, int monomial) const;

  /// The terms of the given degree in rates(H) - dH/dt, a column a monomial. Those of H must still be zero.
  Eigen::MatrixXcd defect(int degree);

 private:
  // An entry of L beside its diagonal: the derivative of monomial `of` contains rate times monomial `by`.
  struct Coupling {
    int of;
    int by;
    Complex rate;
  };

  void sample_states(const Monomials::Sample& sample, int degree);
  void sample_rates(const Monomials::Sample& sample, int degree);
  void expand_signals(int degree);
  void set_averages(int degree);
  void set_delayed_terms(int degree, bool lags_vary);
  void rewind(int lag, bool lag_varies);
  void take_rates_of_past();
  void differentiate(double lag, const Complex* variation);

  SeriesTapes& tapes_;
  const model::System& system_;  // In its exact form.
  const spectrum::LinearSystem& linear_;
  const Monomials& monomials_;
  std::span<const double> frozen_lags_;
  Eigen::MatrixXcd manifold_;
  Eigen::VectorXcd exponents_;
  Eigen::MatrixXcd decays_;  // exp(-lag exponent), a column a lag.
  std::vector<Coupling> couplings_;
  Eigen::MatrixXcd signals_;  // The polynomial of each average's signal, a column a monomial.

  // Power series in s on the ray w = s u, a column each.
  Eigen::MatrixXcd present_;  // The monomials now,
  Eigen::MatrixXcd past_;     // and a lag ago.
  Eigen::MatrixXcd term_;
  Eigen::MatrixXcd coupled_;
  Eigen::MatrixXcd variables_;
  Eigen::MatrixXcd lags_;
  Eigen::MatrixXcd rates_;
};

}  // namespace taufold::equilibria
