#pragma once

#include "diagram/line/crossings.hpp"
#include "diagram/line/cycle_branches.hpp"

// What a diagram does differently for a forced system. See docs/methods/forcing.md.
namespace taufold::diagram {

/// How many periods of the forcing the response lasts.
int periods_of(const model::System& system, const Solution& response);

/// The averaged system's equilibria say nothing of the size of a state that only the forcing moves. This
/// takes the forcing into the sizes and the bounds of escape.
void allow_for_forcing(curves::InitialEquilibria& initial);

/// Which states are angles. One may act only through the forcing, so that the averaged system does not tell.
std::vector<bool> angles_of(const curves::InitialEquilibria& initial);

/// Those of the averaged system at a few places on a cut through a plane.
std::vector<Equilibrium> averaged_equilibria(const curves::InitialEquilibria& initial, const Cut& cut);

/// Follows the responses that grow out of these equilibria of the averaged system, which lie on the cut.
void follow_responses(std::vector<Equilibrium> equilibria, const Cut& cut, CycleBranches& cycles);

/// Whether the rows run through the response. Two may differ in little but their phase, so where the rows
/// leave doubt, they are solved again at its parameters.
bool runs_through(const cycles::CycleContext& context, const Cut& cut, const std::vector<bool>& angles,
                  std::span<const Solution> rows, const Solution& response);

/// Gives an attractor on a branch of responses its values at whole periods of the forcing, and its exponent.
void describe_response(const model::System& system, const Crossing& crossing, Attractor& attractor);

}  // namespace taufold::diagram
