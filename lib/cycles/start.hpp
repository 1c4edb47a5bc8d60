#pragma once

#include <optional>
#include <vector>

#include "cycles/collocation/collocation.hpp"

namespace taufold::cycles {

struct HopfPoint {
  std::vector<double> state;  ///< In the system's states.
  std::vector<double> parameters;
  double omega;
};

enum class Origin {
  attractor,  ///< A regular cycle that simulation has settled on, and that should be stable.
  face,       ///< The same within an invariant face, across which it may be unstable; or any response to a
              ///< forcing.
  cycle,      ///< A bifurcation of cycles.
  hopf,
  beside_hopf,  ///< A small cycle, where no step leads away from the Hopf point itself.
  linear_hopf   ///< The critical oscillation solves the equations at every amplitude.
};

/// Where a branch of cycles begins. The orbit's tangent is the direction in which the branch leaves.
struct Start {
  Orbit orbit;
  Restriction restriction;
  Origin origin = Origin::cycle;

  bool at_hopf() const { return origin == Origin::hopf || origin == Origin::linear_hopf; }
};

/// The equilibrium as a cycle of period 2 pi / omega, with the critical oscillation as its tangent. Nothing
/// where the equations have no derivative.
std::optional<Start> start_at_hopf(const CycleContext& context, const HopfPoint& hopf,
                                   std::optional<int> held = {});

/// A small cycle of the branch that leaves a start at a Hopf point, sought at many values of the parameter.
/// It serves where the roots cross with zero speed, so that the parameter is no smooth function of the
/// amplitude.
std::optional<Start> start_beside_hopf(const CycleContext& context, const Start& hopf);

/// The cycles of twice the period that leave a period doubling.
std::vector<Start> start_at_doubling(const CycleContext& context, const Orbit& orbit,
                                     std::optional<int> held = {});

/// The cycles of half the period, in both directions, through a point where a branch has come to run through
/// one of them twice.
std::vector<Start> start_at_halving(const CycleContext& context, const Orbit& orbit,
                                    std::optional<int> held = {});

/// The other branch through a branch point, in each direction that stays in the domain.
std::vector<Start> start_at_branch_point(const CycleContext& context, const Orbit& orbit,
                                         std::optional<int> held = {});

/// About one period of a solution, with both ends, in rows close enough for straight lines to follow it.
struct SampledPeriod {
  std::vector<double> times;                ///< Increasing.
  std::vector<std::vector<double>> states;  ///< By state of the system, then row. An angle is not wrapped.
  std::vector<bool> logarithmic;            ///< Whether a state's column holds ln x. Empty if none does.
  std::vector<int> winding;                 ///< The turns that each state makes. May be empty if none does.
};

/// The cycle near the samples, solved at exactly these parameters. Its tangent points to higher values of the
/// one that is not `held`; negate it for lower ones. Nothing if Newton's method finds no cycle there.
std::optional<Start> start_from_period(const CycleContext& context, const SampledPeriod& samples,
                                       std::span<const double> parameters, std::optional<int> held = {});

/// The same from a guess on a mesh, which needs no tangent.
std::optional<Start> start_from_guess(const CycleContext& context, Orbit guess, std::optional<int> held);

/// The problem whose curve leaves the start.
CycleProblem problem_from(const CycleContext& context, const Start& start);

}  // namespace taufold::cycles
