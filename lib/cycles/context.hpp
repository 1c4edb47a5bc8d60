#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "cycles/collocation/field.hpp"
#include "linalg/cancellation.hpp"

namespace taufold::cycles {

/// Of the polynomials that make up a cycle.
inline constexpr int collocation_degree = 6;

/// The mesh's error is at most this even at ordinary points, as a coarser one has false folds.
inline constexpr double coarsest_tolerance = 1e-4;

/// A free parameter of the system.
struct Parameter {
  double low;
  double high;
  std::function<double(double)> scale;  ///< Its size for measuring steps, at a value.
  std::vector<double> marks;
};

/// What the equations say of a state's sign.
enum class Sign {
  any,
  positive,     ///< Its rate is never negative at zero, so it cannot pass through zero.
  proportional  ///< The same, because the rate has the state as a factor.
};

/// That of ordinary points of a branch, and that of marks and special points.
enum class Accuracy { coarse, fine };

/// What all branches of cycles of one system share. Read-only, so threads may share it.
struct CycleContext {
  /// The system must outlive the context.
  CycleContext(const model::System& system, std::vector<Parameter> free);

  const model::System& system() const { return field.system(); }
  /// The error allowed in the profile at marks and special points, and elsewhere, relative to the amplitude.
  double fine_tolerance() const { return tolerance / 20; }
  bool misses_tolerance(double error) const {
    // A point misses the tolerance if its estimated error exceeds it by this factor: the estimate is
    // cautious.
    constexpr double estimate_slack = 10;
    return error > estimate_slack * tolerance;
  }
  double coarse_tolerance() const { return std::min(coarseness * tolerance, coarsest_tolerance); }
  double tolerance_of(Accuracy accuracy) const {
    return accuracy == Accuracy::coarse ? coarse_tolerance() : fine_tolerance();
  }

  /// The typical sizes of the states near the middle of the ranges, where no amplitude is likely to vanish.
  std::vector<double> usual_sizes() const;

  /// Whether the state's rate would be negative somewhere on the orbit if the state were zero there.
  bool falls_through_zero(const Orbit& orbit, int state) const;

  /// What the task returns, or an empty one of that type if it is cancelled on the way.
  template <typename Task>
  auto unless_cancelled(const Task& task) const {
    decltype(task()) result;
    linalg::unless_cancelled(cancelled, [&] { result = task(); });
    return result;
  }

  Field field;  ///< To be copied.
  std::vector<Parameter> parameters;
  std::vector<Sign> signs;
  double tolerance = 1e-7;  ///< For the period and extrema at marks and special points.
  double coarseness = 200;  ///< How many times less accurate an ordinary point may be.
  /// For one branch or curve, by the WorkMeter. One that winds towards a homoclinic orbit has no end, and
  /// each of its steps costs more than the last.
  std::int64_t most_work = 75'000'000;
  std::function<bool()> cancelled = [] { return false; };
};

}  // namespace taufold::cycles
