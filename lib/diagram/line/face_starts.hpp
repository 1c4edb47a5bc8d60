#pragma once

#include "attractors/search.hpp"
#include "equilibria/domain.hpp"

namespace taufold::diagram {

/// Starts that stay within an invariant face: one beside each of the query's equilibria that has absent
/// populations and growing oscillations, unless a cycle is known in that face.
std::vector<attractors::Samples> starts_in_faces(const equilibria::Domain& domain,
                                                 const attractors::Query& query);

}  // namespace taufold::diagram
