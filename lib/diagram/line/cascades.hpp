#pragma once

#include "diagram/line/strand.hpp"

// Which responses to a forcing are late steps of a cascade of doublings. See docs/methods/forcing.md.
namespace taufold::diagram {

/// Whether such a response leaves the junction.
bool starts_cascade(const model::System& system, const Junction& junction);

/// Whether the strand is one: its branch begins or ends at the doubling of another.
bool is_in_cascade(const model::System& system, const Strand& strand);

/// Whether the stable stretch that ends in this row is too narrow for that of a doubled branch to be seen.
bool ends_narrow_stretch(const curves::Study& study, int varied, const Strand& strand, std::ptrdiff_t row);

}  // namespace taufold::diagram
