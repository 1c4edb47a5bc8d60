#pragma once

#include <optional>
#include <span>
#include <vector>

#include "cycles/start.hpp"

// Where the responses to a periodic forcing begin. See docs/methods/forcing.md.
namespace taufold::cycles {

/// The responses of one period that grow out of an equilibrium of the averaged system, as the forcing is
/// turned up from nothing at these parameters. It is turned up well beyond its own strength, so that the path
/// may come back round a fold. Each is solved as by start_from_period, and may be unstable.
std::vector<Start> responses_from(const CycleContext& context, std::span<const double> equilibrium,
                                  std::span<const double> parameters, std::optional<int> held);

/// With the size of each state for its unit, unless that is far below the usual one.
Orbit in_own_units(const CycleContext& context, Orbit response);

/// If the response runs several times through one of a shorter period, that one, with no tangent.
std::optional<Orbit> repeated_part(const CycleContext& context, const Orbit& response);

/// A response a little beyond the point at which a side branch of a pitchfork has ended, and so on its mirror
/// image. Nothing if the parameter does not turn there, or if that lies outside its range.
std::optional<Start> start_on_mirror_image(const CycleContext& context, const Orbit& pitchfork,
                                           std::optional<int> held);

}  // namespace taufold::cycles
