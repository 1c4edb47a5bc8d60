#pragma once

#include <vector>

#include "continuation/linear_solver.hpp"
#include "cycles/collocation/variational.hpp"

namespace taufold::cycles {

/// Solves the linearised collocation equations with periodic boundary conditions and dense border rows.
///
/// The period is cut into segments, short enough that no solution grows much within one. Stepping through a
/// segment gives all its values from the few that it reads from before its start: the state there, and with
/// delays one lag's worth of the past. Those kept values, the period and the parameters make a small system.
/// This is condensation with multiple shooting; see docs/methods/cycles.md.
class PeriodicSolver {
 public:
  /// There is one border for the period and one for each parameter, and `columns` has a lane for each: the
  /// derivative of every equation in it. `steps` must live until the last solve.
  bool factor(const Variational& steps, std::vector<Lanes> columns, std::vector<Vector> borders);

  /// In place: from the right-hand sides of the equations and then the borders, to the unknowns.
  void solve(Vector& x);

 private:
  // The value at an index of a solution is kept value number `kept`.
  struct Link {
    int index;
    int kept;
  };
  struct Segment {
    int first;  // Intervals.
    int end;
    std::vector<Link> inputs;  // Ordered by `kept`. Several share one if a lag exceeds the period.
    std::vector<Link> outputs;
  };

  void cut_into_segments();
  void link_segments();
  void charge_for_factoring() const;
  void condense(const Segment& segment);
  void add_columns(const Segment& segment, std::span<const int> columns);
  Vector sweep(const Vector& unknowns, const double* forcing);

  template <typename Lane>
  Lane weigh(const Vector& border, const Segment& segment, const Lane* solution) const;

  int scalars() const { return static_cast<int>(borders_.size()); }
  bool iterative() const;

  const Variational* steps_ = nullptr;
  std::vector<Vector> borders_;
  std::vector<double> border_sizes_;
  std::vector<Segment> segments_;
  int kept_ = 0;
  std::vector<Lanes> scalar_columns_;
  continuation::LinearSolver<double> condensed_;
  Vector probe_;
  Vector forcing_;
  std::vector<double> solution_;
  std::vector<Lanes> solutions_;
};

}  // namespace taufold::cycles
