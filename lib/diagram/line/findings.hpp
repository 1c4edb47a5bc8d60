#pragma once

#include "attractors/search.hpp"
#include "curves/initial_equilibria.hpp"
#include "cycles/start.hpp"

// What a diagram makes of the attractors that one search reports.
namespace taufold::diagram {

attractors::StateSpace state_space_of(const curves::InitialEquilibria& initial);

cycles::SampledPeriod period_of(const attractors::Attractor& cycle);

AttractorKind kind_of(attractors::Fate fate);

/// As a result lists one that lies on no branch.
Attractor describe_attractor(const model::System& system, const attractors::Attractor& found,
                             std::vector<double> parameters);

bool knows_stable(const attractors::Query& query);

bool is_aperiodic(const attractors::Attractor& attractor);

/// Whether the cycle has as many loops as those of a cascade or a window do.
bool has_many_loops(const attractors::Attractor& cycle);
/// The fewest peaks that any state which oscillates has in a period.
std::size_t loops_in(const attractors::Attractor& cycle);

/// Of one kind and, if they are cycles, chaos or tori, with about the same extrema and period.
bool look_alike(const attractors::Attractor& a, const attractors::Attractor& b);

/// Whether the cycle winds about a focus so weak that an orbit which spirals there seems to repeat itself.
bool may_be_slow_spiral(const attractors::Attractor& cycle, const attractors::Query& query);

/// Whether it is unknown, but has a loop that nearly closes, where nothing stable is known and no centre
/// hints at a family of neutral cycles.
bool may_hide_weak_cycle(const attractors::Attractor& found, const attractors::Query& query);

/// Near a resonance, the stretch that one orbit has run need not hold another orbit on the same torus.
bool is_same_torus(const attractors::Attractor& a, const attractors::Attractor& b);
/// To this share of each swing.
bool have_same_extrema(const attractors::Attractor& a, const attractors::Attractor& b, double share);

/// Whether it lies far outside all that the query knows. An orbit that drifts slowly back from there may ring
/// like a cycle, or like chaos.
bool is_far_out(const attractors::Attractor& found, const attractors::Query& query,
                const std::vector<double>& sizes);
bool ends_far_out(const attractors::Samples& orbit, const attractors::Query& query,
                  const std::vector<double>& sizes);

/// Starts far out may escape from a model that was never meant for them, so escape is kept only if it is
/// common. Beside something stable, an orbit that cannot be carried on tells of little but the integrator.
/// Returns any growth without bound that was dropped.
std::optional<attractors::Attractor> drop_artefacts(std::vector<attractors::Attractor>& found,
                                                    const std::vector<double>& sizes, bool beside_stable);

}  // namespace taufold::diagram
