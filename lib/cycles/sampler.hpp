#pragma once

#include "continuation/arc.hpp"
#include "cycles/collocation/collocation.hpp"
#include "cycles/cycle.hpp"

namespace taufold::cycles {

/// How far a cycle stays inside the domain, or its lags above zero, relative to the size of what comes
/// closest.
struct Margin {
  double value;
  End crossing;  ///< `domain` or `negative_lag`.
};

/// The fewest rows in the profile of an ordinary cycle, and of one that is refined.
inline constexpr int ordinary_rows = 60;
inline constexpr int special_rows = 240;

/// Turns a vector of unknowns into what is reported of it.
class CycleSampler {
 public:
  explicit CycleSampler(const CycleContext& context);

  /// Everything but the label and stability, with a profile of at least this many rows.
  Cycle describe(const OrbitLayout& layout, const Vector& u, int rows);

  /// Of the cycle that was described last.
  const Margin& margin() const { return margin_; }

  /// Where a step whose end has a negative margin leaves the domain, and how.
  std::pair<double, End> exit(CycleProblem& problem, const continuation::Arc& arc);

 private:
  std::span<const double> column(int output) const;
  double extreme(const OrbitLayout& layout, const Vector& u, int output, double direction);
  double value_at(const OrbitLayout& layout, const Vector& u, int output, double time);
  void restore_depths(const OrbitLayout& layout, const Vector& u);
  void describe_turns(const OrbitLayout& layout, const Vector& u, std::span<const double> weights,
                      Cycle& cycle);
  void settle_in_faces(const OrbitLayout& layout, Cycle& cycle) const;
  void find_margin(const OrbitLayout& layout, const Vector& u, const Cycle& cycle);

  Field field_;
  model::Tape tape_;            // The reported states, aux quantities, constraints and state-dependent lags.
  std::vector<int> own_state_;  // For each output, the state of the system that it is, or -1.
  std::vector<double> times_;
  std::vector<double> samples_;
  std::vector<double> point_;
  Margin margin_{};
};

}  // namespace taufold::cycles
