#pragma once

#include "diagram/tracing/trace.hpp"

namespace taufold::diagram {

/// The finding as the result holds it, with its roots and normal form.
Solution describe(Locus& locus, const Finding& finding, const spectrum::Spectrum* nearby);

}  // namespace taufold::diagram
