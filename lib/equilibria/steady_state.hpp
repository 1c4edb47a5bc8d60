#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "model/algebra/tape.hpp"
#include "model/system/system.hpp"
#include "spectrum/matrix/sensitivity.hpp"

namespace taufold::equilibria {

using spectrum::is_finite;
using spectrum::typical_rate;

/// An entry of the Jacobian of the rates at rest. The columns are the states, then the free parameters.
struct Entry {
  int row;
  int column;
  double value;
};

/// The coefficients of a linear combination of first derivatives.
struct DerivativeWeights {
  spectrum::CoefficientWeights coefficients;  ///< Of the linearisation.
  /// One for each entry of the Jacobian; only the columns of parameters count.
  std::vector<spectrum::Complex> entries;
};

/// The expressions with every delayed term replaced by its state, and delayed derivatives and time by zero.
/// An exact form needs the memory that it belongs to.
std::vector<model::Node> at_rest(model::Graph& graph, const model::System& system,
                                 std::span<const model::Node> expressions,
                                 const model::Memory* memory = nullptr);

/// The states, then the free parameters.
std::vector<model::Node> steady_inputs(model::Graph& graph, const model::System& system);

/// A model at a constant state: its rates and their exact derivatives. Each thread needs its own copy. A
/// result stays valid until the same function is called again.
class SteadyState {
 public:
  explicit SteadyState(const model::System& given);

  const model::System& system() const { return *system_; }
  int size() const { return size_; }
  int parameter_count() const { return static_cast<int>(parameters_.size()); }

  /// Chooses the point that the other functions evaluate at.
  void move_to(std::span<const double> state, std::span<const double> parameters);
  std::span<const double> state() const { return std::span(variables_).first(size_); }
  std::span<const double> parameters() const { return parameters_; }

  std::span<const double> rates();
  const std::vector<Entry>& jacobian();

  /// A state-dependent lag is frozen at its value.
  const spectrum::LinearSystem& linearization();
  /// The derivative of each coefficient of the linearisation, in a direction of states and parameters.
  spectrum::LinearSystem linearization_slope(std::span<const double> direction);

  /// How far rounding in the parameters moves the diagonal terms of the linearisation. It may exceed the
  /// terms themselves, where they are differences that nearly cancel.
  double diagonal_rounding();

  DerivativeWeights zero_weights() const;
  /// The gradient, in states and parameters, of the weighted sum of coefficients and entries.
  const std::vector<spectrum::Complex>& gradient(const DerivativeWeights& weights);

  std::span<const double> reported();
  std::span<const double> aux();
  /// The model's constraints and then its lags: all are >= 0 where the model means something.
  std::span<const double> margins();

  /// Whether the transforms of the kernels converge at z, so that a root there is one of the model.
  bool converges_at(spectrum::Complex z) const;

  /// False if the equilibria in the domain are the same at all values of the parameter, as for a pure delay.
  bool moves_equilibria(int parameter) const { return moves_equilibria_[parameter]; }

 private:
  struct Function {
    model::Tape tape;
    std::vector<double> values;
  };
  std::span<const double> evaluate(Function& function);

  const model::System* system_;
  int size_;
  std::vector<double> variables_;  // The state, then room for a direction.
  std::vector<double> parameters_;
  Function rates_, entries_, linear_, slope_, gradient_, reported_, aux_, margins_;
  std::vector<bool> moves_equilibria_;
  std::vector<Entry> jacobian_;
  spectrum::LinearSystem linearization_, change_;
  std::vector<int> gradient_columns_;
  std::vector<double> batch_;
  std::vector<spectrum::Complex> gradient_values_;
};

/// Adds the Jacobian in the unknowns that `held` lists, the states first. A held one does not move: its
/// column is left out, and the row of a held state is that of the identity. Entries are clamped to +-cap.
void add_pinned_jacobian(std::span<const Entry> jacobian, int states, const std::vector<bool>& held,
                         continuation::LinearSolver<double>& matrix, double cap = INFINITY);

}  // namespace taufold::equilibria
