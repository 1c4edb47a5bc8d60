#pragma once

#include <span>
#include <vector>

#include "model/system/system.hpp"

namespace taufold::simulation {

/// A system's equations in the form that the integrator needs. Each switch (heav, abs, floor, a comparison)
/// is replaced by a variable that is held through a step, so that the equations are smooth there.
///
/// Variables: those of the system, then the held value of each switch.
struct Expressions {
  explicit Expressions(const model::System& system);

  model::Graph graph;
  std::vector<model::Node> rates;
  std::vector<model::Node> lags;
  /// For each rate, its rounding error in units of the machine epsilon.
  std::vector<model::Node> rounding;

  /// The true value of each switch, given the held values of the earlier ones.
  std::vector<model::Node> switches;
  /// The same, except that a switch whose level is within rounding of zero keeps its held value.
  std::vector<model::Node> firm_switches;
  /// For each switch, zero if neither the rates nor the lags depend on it as long as the others keep their
  /// held values: it is multiplied by zero, or lies in a branch that is not taken. Such a switch sleeps.
  std::vector<model::Node> awake;
  /// For each switch, a smooth quantity whose level decides it.
  std::vector<model::Node> levels;

  bool forced = false;        ///< The rates or the lags use time.
  bool varying_lags = false;  ///< Some lag uses time or a state.
  /// Whether each lag uses a delayed term.
  std::vector<bool> nested;
};

/// Whether the expressions use any variable from `first` to `last`.
bool uses_variable_among(const model::Graph& graph, std::span<const model::Node> roots, int first, int last);

}  // namespace taufold::simulation
