#pragma once

#include <span>

#include "taufold/result.hpp"

namespace taufold::output {

/// Each level of an excerpt has less than the one before, and at this one next to nothing is left.
inline constexpr int last_excerpt_level = 20;

/// The part of a large result that its report holds. Of the states and aux quantities it has those that are
/// `shown`. What matters least goes first: the orbits and the further roots along branches, then those at
/// points and the later peaks of attractors, then rows of branches and marks. A trajectory keeps its
/// envelope.
Result make_excerpt(const Result& result, std::span<const std::string> shown, int level);

}  // namespace taufold::output
