#pragma once

#include <optional>
#include <vector>

#include "attractors/search.hpp"
#include "cycles/start.hpp"
#include "taufold/options.hpp"

namespace taufold::portrait {

/// What is portrayed, with all that is known of it before any orbit is followed.
struct Subject {
  const Model& model;
  const PortraitSettings& settings;
  const Options& options;
  const model::System& system;  ///< It has no free parameter.
  attractors::StateSpace space;
  /// In the order of the result's points.
  std::vector<attractors::KnownEquilibrium> equilibria;
  bool has_continuum = false;
  /// Those of the settings, and the start of the options.
  std::vector<NamedValues> orbits;

  bool cancelled() const { return options.cancelled && options.cancelled(); }
  void report(std::string_view task) const {
    if (options.progress) options.progress(task, {});
  }
  /// The model's initial values, but for those that are named.
  std::vector<double> start(const NamedValues& values) const;
};

/// Adds the equilibrium with the type that its roots tell, and to the attractors if they tell that it is one.
void add_equilibrium(const model::System& system, Point& point, Result& result);

/// Each returns the attractor's place, from 1.
int add_attractor(Result& result, Attractor attractor);
int add_attractor(Result& result, const Solution& solution);

/// Adds the point, and the attractor if it is stable. Returns its curve, which has no values yet.
PortraitCurve add_cycle(Result& result, Solution cycle);

/// The solvers of cycles and of maps follow curves, so they need a parameter. This gives a system one on
/// which nothing depends.
void add_idle_parameter(model::System& system);

/// Solves for cycles by collocation, at the system's own parameter values.
class CycleSolver {
 public:
  explicit CycleSolver(const Subject& subject);
  CycleSolver(const CycleSolver&) = delete;
  CycleSolver& operator=(const CycleSolver&) = delete;

  /// The cycle near the samples, with its multipliers.
  std::optional<Solution> solve(const cycles::SampledPeriod& samples) const;
  /// Under a forcing, those that grow out of an equilibrium of the averaged equations.
  std::vector<Solution> responses_from(std::span<const double> equilibrium) const;

 private:
  std::optional<Solution> refined(const cycles::Start& start) const;

  model::System system_;
  cycles::CycleContext context_;
};

}  // namespace taufold::portrait
