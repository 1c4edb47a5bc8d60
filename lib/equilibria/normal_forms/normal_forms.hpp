#pragma once

#include <optional>
#include <span>

#include "model/algebra/tape.hpp"
#include "model/system/system.hpp"
#include "spectrum/matrix/linear_system.hpp"

namespace taufold::equilibria {

/// An equilibrium, the free parameters there, and its linearisation, with the system's lags in their order
/// and frozen at their values.
struct Site {
  std::span<const double> state;
  std::span<const double> parameters;
  const spectrum::LinearSystem& linear;
  /// The size of each state, if known. Those at which the terms balance mislead where a parameter is zero but
  /// for rounding.
  std::span<const double> sizes;
};

/// What normal forms evaluate on power series.
struct SeriesTapes {
  const model::System* system;
  model::Tape rates;
  model::Tape lags;      ///< Only if they depend on the state.
  model::Tape reported;  ///< Only if they differ from the states.
  model::Tape signals;   ///< Of the averages.
};

/// The flow w' = a w^2 + c w^3 along the eigenvector of a simple zero root.
struct ZeroRootFlow {
  double a = 0;
  std::optional<double> c;          ///< Empty where a third derivative is infinite.
  std::vector<double> eigenvector;  ///< In the model's reported states.
  double extent = 0;                ///< The w at which some state has changed by its size.
};

/// The coefficients of the flow on the centre manifold at a bifurcation of equilibria. See
/// docs/methods/normal-forms.md.
///
/// The state is x + sum_j w_j q_j + ..., over the critical eigenvectors q_j and their conjugates. Each q_j
/// has Euclidean norm 1 in the model's reported states, and the largest component of a real one is positive.
/// A result is empty where further roots are critical or resonant, where a derivative is infinite, and for a
/// bare quasi-polynomial.
///
/// Each thread needs its own copy. The system must outlive them all.
class NormalForms {
 public:
  explicit NormalForms(const model::System& system);

  /// c1, in w' = i omega w + c1 w |w|^2 + c2 w |w|^4.
  std::optional<spectrum::Complex> hopf(const Site& site, double omega);
  /// l1 = Re(c1) / omega.
  std::optional<double> lyapunov(const Site& site, double omega);
  /// "l2" = Re(c2) / omega.
  NamedValues generalized_hopf(const Site& site, double omega);

  /// "a", in w' = a w^2 + c w^3.
  NamedValues fold(const Site& site);
  /// "c", which also tells the direction of a pitchfork.
  NamedValues cusp(const Site& site);
  /// Both. Fractional derivatives count as first ones, which leaves the branches of equilibria as they are.
  std::optional<ZeroRootFlow> branch_point(const Site& site);

  /// "a" and "b", in w'' = a w^2 + b w w'.
  NamedValues bogdanov_takens(const Site& site);

  /// The real parts "g200" to "g021" in
  ///   v' = g200 v^2 + g011 |w|^2 + g300 v^3 + g111 v |w|^2,
  ///   w' = i omega w + g110 v w + g210 v^2 w + g021 w |w|^2,
  /// and, unless their denominators vanish, "theta" = g110 / g200, "s" = sign(g200 g011), and "e", the one
  /// cubic coefficient that changes of coordinates and time cannot remove.
  NamedValues zero_hopf(const Site& site, double omega);

  /// "p11", "p12", "p21" and "p22", in |w_j|' = |w_j| (p_j1 |w_1|^2 + p_j2 |w_2|^2), and, unless their
  /// denominators vanish, "theta" = p12 / p22 and "delta" = p21 / p11.
  NamedValues double_hopf(const Site& site, double omega1, double omega2);

 private:
  SeriesTapes tapes_;
};

}  // namespace taufold::equilibria
