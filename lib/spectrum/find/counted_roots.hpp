#pragma once

#include <vector>

#include "spectrum/find/compute_spectrum.hpp"
#include "spectrum/find/root_search.hpp"

namespace taufold::spectrum {

/// Chooses one line for the blocks of all the searches, not left of `leftmost`, counts the roots right of it,
/// and then finds that many. Adds them to the spectrum, which holds the eigenvalues of the other blocks.
void add_counted_roots(std::vector<RootSearch>& searches, const Request& request, double leftmost,
                       Spectrum& spectrum);

/// Makes the spectrum uncertain. The first limit that is met is the one to name.
inline void note_limit(Spectrum& spectrum, Limit limit) {
  spectrum.certainty = Certainty::uncertain;
  if (spectrum.limit == Limit::none) spectrum.limit = limit;
}

inline double real_part(const Root& root) { return root.value.real(); }

}  // namespace taufold::spectrum
