#pragma once

#include "diagram/tracing/trace.hpp"

namespace taufold::diagram {

/// Counts the root nearest to each critical value as on the axis. Rounding may leave it a little to the
/// right.
void put_on_axis(spectrum::Spectrum& spectrum, const std::vector<spectrum::Complex>& critical);

/// The finding as the result holds it, with its roots and normal form.
Solution describe(Locus& locus, const Finding& finding, const spectrum::Spectrum* nearby);

}  // namespace taufold::diagram
