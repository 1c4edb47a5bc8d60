#pragma once

#include "model/syntax/source.hpp"
#include "model/syntax/syntax.hpp"

namespace taufold::model::latex {

/// Replaces the displays of a source by lines of the plain language; its messages still point to what was
/// written. `plain` is what its other lines say. Returns notes on what was passed over. See docs/latex.md.
std::vector<std::string> translate_displays(Source& source, const Syntax& plain);

}  // namespace taufold::model::latex
