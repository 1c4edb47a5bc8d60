#pragma once

#include "tests/robustness/attractor_oracle.hpp"

namespace taufold::robustness {

/// A solution, or an entry among the attractors, in the oracle's terms.
LimitSet as_limit_set(const RandomModel& model, const Solution& solution);
LimitSet as_limit_set(const RandomModel& model, const Attractor& entry);

/// Where a stable solution lies: between two rows of a branch. If it is known exactly, they are the same.
struct Bracket {
  LimitSet first;
  LimitSet second;
};

/// Whether the two can be one solution: their periods and extrema agree to within this share of the period
/// and the swing, or lie between those of the rows.
bool can_agree(const Bracket& a, const Bracket& b, double share);

/// Whether they cover much the same ground, as an attractor does through a cascade and its windows.
bool overlap(const LimitSet& a, const LimitSet& b);

std::string describe(const LimitSet& limit);

/// What a diagram in one parameter tells its reader about a value.
class DiagramView {
 public:
  DiagramView(const RandomModel& model, const Result& result) : model_(model), result_(result) {}

  const Result& result() const { return result_; }
  std::vector<const Solution*> stable_marks(double value) const;
  /// The stable stretches of branches that pass the value.
  std::vector<Bracket> stable_stretches(double value) const;
  /// The attractors that lie on no branch: at the value if it was searched, and otherwise at the nearest
  /// searched value on each side.
  std::vector<const Attractor*> entries_off_branches(double value) const;

  bool has_mark(double value, const LimitSet& solution) const;
  bool has_stretch(double value, const Bracket& solution) const;
  /// Whether one of the entries off branches overlaps this.
  bool has_entry(double value, const LimitSet& limit) const;

 private:
  const RandomModel& model_;
  const Result& result_;
};

}  // namespace taufold::robustness
