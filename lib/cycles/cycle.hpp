#pragma once

#include <array>
#include <complex>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "cycles/collocation/orbit.hpp"
#include "cycles/context.hpp"
#include "taufold/result.hpp"

namespace taufold::cycles {

/// A cycle as it is reported: in the model's own states and time.
struct Cycle {
  Kind kind = Kind::cycle;  ///< Of the special point, if it is one.
  std::vector<double> parameters;
  double period = 0;
  std::vector<double> mean;
  std::vector<double> min;
  std::vector<double> max;
  std::vector<double> aux_mean;

  /// By state, the turns that an angle makes in a period; empty if none makes any. Such an angle has the
  /// extrema -pi and pi, and its mean is that on the circle.
  std::vector<int> winding;

  /// One period, with both ends; a column for each state and aux quantity.
  std::vector<double> times;
  std::vector<std::vector<double>> states;
  std::vector<std::vector<double>> aux;

  /// With the trivial one, largest modulus first. Both are empty where the multipliers fail their check.
  std::vector<std::complex<double>> multipliers;
  std::optional<int> unstable;
  std::optional<double> trivial_multiplier;
  bool decisive = false;  ///< No multiplier is nearer the unit circle than its error.

  /// At a bifurcation: the solution itself, to start from.
  std::shared_ptr<const Orbit> orbit;
  /// At a strong resonance: the least power of the critical multipliers that is 1.
  std::optional<int> order;
};

/// Whether two cycles are the same up to phase and the accuracy of special points. The first may run through
/// the second `turns` times.
bool same_cycle(const CycleContext& context, const Cycle& a, const Cycle& b, int turns = 1);

/// Why a branch or curve of cycles ends.
struct Ending {
  End reason = End::stalled;
  bool at_equilibrium = false;  ///< It is `joined` to one: the cycles shrink to a Hopf point.
};

/// What is to be said of a branch or curve besides its cycles.
struct Remarks {
  Ending ending;
  /// The parameter does not change: a family of a linear or conservative system.
  bool vertical = false;
  /// The parameters of the first cycle that does not meet the tolerance, if any.
  std::optional<std::vector<double>> imprecise;
  /// Those on either side of the first change of stability that has no bifurcation, if any.
  std::optional<std::array<std::vector<double>, 2>> unexplained;
  /// The cycle of the last step, from which a connecting orbit can be solved.
  std::shared_ptr<const Orbit> last;
};

struct Branch : Remarks {
  std::vector<Cycle> cycles;  ///< Without the bifurcation that it was started from.
  std::int64_t work = 0;      ///< What it took, by the WorkMeter.
};

}  // namespace taufold::cycles
