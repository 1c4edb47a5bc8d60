#pragma once

#include <vector>

#include "taufold/result.hpp"

namespace taufold::results {

/// A state of a cycle's profile at `count` evenly spaced times, the first at its start. With the number of
/// the forcing's periods in it, these are a response's stroboscopic values.
std::vector<double> evenly_sampled(const Trajectory& profile, std::size_t state, int count);

}  // namespace taufold::results
