#pragma once

#include <span>

#include "model/system/system.hpp"

// Systems that are made from a forced one, for the methods that cannot take it as it is. See
// docs/methods/forcing.md.
namespace taufold::model {

/// With each term of the forcing at its steady value. Where the amplitude is zero it is the same system.
System averaged(const System& forced);

/// At these parameter values, with one free parameter that scales the forcing: 0 gives the averaged system,
/// and 1 the forced one.
System with_scaled_forcing(const System& forced, std::span<const double> parameters);

/// Without time, but with one more state, the last: an angle that turns once in each period of the forcing.
System with_clock(const System& forced);

}  // namespace taufold::model
