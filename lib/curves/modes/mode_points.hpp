#pragma once

#include "curves/modes/mode_tracker.hpp"
#include "curves/steady/events.hpp"

// The special points, rows and seeds of a model with diffusion. See docs/methods/diffusion.md.
namespace taufold::curves {

/// Whether a mode other than the uniform one is critical at the point.
inline bool involves_modes(const CurveDefinition& definition, const SpecialPoint& special) {
  return definition.mode != equilibria::uniform_mode || special.mode != equilibria::uniform_mode;
}

/// The condition that `make` gives for states of the right sizes, put on the seed's mode.
std::unique_ptr<equilibria::Condition> condition_in_mode(
    const InitialEquilibria& initial, const Seed& seed,
    const std::function<std::unique_ptr<equilibria::Condition>(std::span<const double> sizes)>& make);

/// Adds a point for each of the step's crossings in modes other than the uniform one.
void add_mode_points(StepEvents& step);

/// The equilibrium where the search's steady state is, with the roots of all its modes. `critical` gives
/// those of a mode that are known to lie on the axis. `known` has spectra that need not be computed again.
Solution describe_uniform(equilibria::Search& search, const spectrum::Spectrum& uniform, int most_modes,
                          std::size_t most_roots,
                          const std::map<Mode, std::vector<spectrum::Complex>>& critical = {},
                          const TrackedModes* known = nullptr);

/// An ordinary row of a branch or curve.
Solution describe_uniform_row(CurveContext& context, const Vector& u, const spectrum::Spectrum& uniform,
                              const TrackedModes* known);

/// Gives the point its modes and, if it involves any but the uniform one, its normal form.
void name_modes(CurveContext& context, const SpecialPoint& special, Solution& solution);

/// Gives each row the mode of its curve, and no other.
void name_curve_mode(const CurveContext& context, Branch& branch);

/// Seeds of the other curves through a point that involves modes.
std::vector<Seed> seeds_in_modes(CurveContext& plain, const CurveDefinition& curve,
                                 const SpecialPoint& special, std::span<const TracedCurve> known);

}  // namespace taufold::curves
