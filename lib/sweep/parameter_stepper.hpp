#pragma once

#include <optional>
#include <vector>

#include "equilibria/search.hpp"
#include "result/sweep/grid.hpp"

namespace taufold::sweep {

/// An equilibrium, with what it takes to predict it at nearby parameters.
struct EquilibriumWithSlopes {
  equilibria::Equilibrium point;
  /// dx/dp, a column for each parameter. Empty at a singular point, from which no way leads on.
  Eigen::MatrixXd slopes;
  /// The sign of the Jacobian's determinant, which changes where another equilibrium is met.
  int orientation = 0;

  bool regular() const { return slopes.size() > 0; }
};

/// Takes an equilibrium from one set of parameters to another without jumping to a different equilibrium.
/// Each thread needs its own copy.
class ParameterStepper {
 public:
  ParameterStepper(const model::System& system, const Grid& grid);
  ParameterStepper(const ParameterStepper& other)
      : search_(other.search_), axes_(other.axes_), moves_(other.moves_) {}

  equilibria::Search& search() { return search_; }

  EquilibriumWithSlopes with_slopes(equilibria::Equilibrium point);

  /// Goes along the straight line to `parameters`. Nothing if the equilibrium folds or leaves the domain.
  std::optional<EquilibriumWithSlopes> carry(const EquilibriumWithSlopes& from,
                                             const std::vector<double>& parameters);

  /// Whether the two sets differ in a parameter that can move an equilibrium.
  bool moves(std::span<const double> from, std::span<const double> to) const;

  /// Whether each is where the other's slopes predict it.
  bool joined(const EquilibriumWithSlopes& a, const EquilibriumWithSlopes& b) const;

 private:
  std::optional<EquilibriumWithSlopes> step(const EquilibriumWithSlopes& from,
                                            const std::vector<double>& parameters);
  bool predicts(const EquilibriumWithSlopes& from, const equilibria::Equilibrium& to) const;
  double predicted_change(const EquilibriumWithSlopes& from, std::span<const double> parameters,
                          int state) const;
  bool factor(std::span<const equilibria::Entry> jacobian, const equilibria::Pins& pins);

  equilibria::Search search_;
  std::vector<Axis> axes_;
  std::vector<bool> moves_;  ///< Whether each parameter can move an equilibrium, as a pure delay cannot.
  continuation::LinearSolver<double> matrix_;
  Eigen::VectorXd work_;
};

}  // namespace taufold::sweep
