#pragma once

#include <optional>
#include <vector>

#include "continuation/arc.hpp"
#include "cycles/curve_problem.hpp"

// What is special about the curves of responses to a forcing. See docs/methods/forcing.md.
namespace taufold::curves {

/// The critical multipliers of a torus point are roots of unity of this order, from 1 to 4.
struct StrongResonance {
  continuation::ArcPoint point;
  int order;
};

/// Those within a step along a curve of torus points, and at its end if the pair turns real there.
std::vector<StrongResonance> strong_resonances(cycles::CurveProblem& problem, const continuation::Arc& arc);

/// The cusp within a step along a curve of folds: there both parameters turn back.
std::optional<continuation::ArcPoint> cusp_within(const continuation::Arc& arc);

/// Whether the size of the response turns back within the step. The parameters do so at a cusp too, but the
/// size only where the curve would retrace itself, shifted or mirrored.
bool size_turns_back(cycles::CurveProblem& problem, const continuation::Arc& arc);

/// Whether the response is all but at an end of a range. Where the amplitude vanishes there, at the tip of a
/// tongue, its phase is left open and no step reaches it.
bool is_at_edge(const cycles::CycleContext& context, const cycles::Cycle& response);

}  // namespace taufold::curves
