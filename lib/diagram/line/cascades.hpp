#pragma once

#include "diagram/line/strand.hpp"

// Which branches are early or late steps of a cascade. See docs/methods/diagrams.md and forcing.md.
namespace taufold::diagram {

/// Whether a late response to a forcing leaves the junction.
bool starts_cascade(const model::System& system, const Junction& junction);

/// Whether the strand is one: its branch begins or ends at the doubling of another.
bool is_in_cascade(const model::System& system, const Strand& strand);

/// Whether the stable stretch that ends in this row is too narrow for that of a doubled branch to be seen.
bool ends_narrow_stretch(const curves::Study& study, int varied, const Strand& strand, std::ptrdiff_t row);

/// Whether it is a branch point at the end of a stable stretch so wide that the other branch may matter.
bool ends_wide_stretch(const curves::Study& study, int varied, const Junction& junction);

}  // namespace taufold::diagram
