#pragma once

#include <span>

#include "result/stable_stretches.hpp"

namespace taufold::output::table {

/// What the answer tells of in one breath: a stable stretch, its images under a symmetry, or a cascade of
/// them.
struct Regime {
  std::vector<const results::StableStretch*>
      stretches;                                    ///< Those of a cascade are in order of the parameter.
  size_t copies = 1;                                ///< How many are stable at once.
  std::array<std::vector<const Point*>, 2> points;  ///< At the low and at the high end.
  std::array<double, 2> values{};
  std::vector<const Point*> doublings;  ///< Within a cascade.

  const results::StableStretch& at(int side) const {
    return side == 0 ? *stretches.front() : *stretches.back();
  }
  bool is_cycle() const { return at(0).branch->kind == Kind::cycle; }
};

/// In increasing order of their low ends. They point into `stretches`.
std::vector<Regime> regimes_of(const Result& result, std::span<const results::StableStretch> stretches);

/// Whether the second begins at the bifurcation where the first ends.
bool follows(const Regime& first, const Regime& second);

/// Which end of its branch that end of the stretch is, if it is one.
std::optional<End> end_of_branch(const results::StableStretch& stretch, int side);

}  // namespace taufold::output::table
