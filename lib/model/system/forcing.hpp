#pragma once

#include <span>
#include <vector>

#include "model/algebra/tape.hpp"
#include "model/system/system.hpp"

namespace taufold::model {

/// Values of the free parameters in general position, at which identities are tested. The first lies near the
/// middle of the ranges.
std::vector<std::vector<double>> parameter_probes(std::span<const FreeParameter> free);

/// What is periodic in a system's rates and lags, as a function of the phase: time in periods of the forcing.
/// Immutable. See docs/methods/forcing.md.
class Forcing {
 public:
  /// A largest expression in time and parameters alone, or a least periodic one that mixes time with states,
  /// as sin(x - t) does.
  struct Term {
    Node node;
    /// What stands in for it without the forcing: its mean, or if it holds states its value at one phase.
    Node steady;
  };

  /// The system's time is the phase already. Its graph gains the terms' steady values.
  Forcing(System& system, Node period, std::vector<std::vector<double>> probes);

  /// In the system's graph.
  Node period_node() const { return period_node_; }
  const std::vector<Term>& terms() const { return terms_; }

  double period(std::span<const double> parameters) const;
  /// Of the period's logarithm, in each parameter.
  std::vector<double> period_gradient(std::span<const double> parameters) const;

  /// The phases in [0, 1) at which a term jumps or has a corner, in order.
  std::vector<double> switches(std::span<const double> parameters) const;
  bool may_switch() const { return levels_.output_count() > 0; }

  /// Term i at phase j is at i * phases.size() + j. States are at some fixed values.
  std::vector<double> term_values(std::span<const double> parameters, std::span<const double> phases) const;

  /// Phases at which to sample the signs of the rates: where each term is least and greatest, and then
  /// others, some between any two switches.
  std::vector<double> telling_phases(std::span<const double> parameters) const;

  /// Whether the rates and lags repeat after half the period, as with sin(t)^2.
  bool repeats_in_half(const System& system) const;
  /// Whether they repeat after each of many whole periods.
  bool is_periodic(const System& system) const;

 private:
  struct Quadrature {
    std::vector<double> phases;
    std::vector<double> weights;
  };
  Quadrature quadrature(std::span<const double> parameters) const;
  /// For each output of the tape, whether its value is `factor` times as large after the shift in phase.
  std::vector<bool> repeats(const Tape& tape, std::span<const double> shifts, double factor) const;
  Node mean_of(System& system, std::size_t term) const;

  std::vector<std::vector<double>> probes_;
  Node period_node_;
  std::vector<Term> terms_;
  // The one variable of these is the phase.
  Tape period_;  // And its derivatives.
  Tape values_;
  Tape levels_;  // Whole numbers, which change at the switches.
};

}  // namespace taufold::model
