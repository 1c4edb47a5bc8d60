#pragma once

#include <optional>

#include "model/syntax/syntax.hpp"

namespace taufold::model::latex {

/// The display that opens at this place, if one does: $$...$$, \[...\] or an environment.
std::optional<DisplayPlace> display_at(const Source& source, SourceLocation place);

}  // namespace taufold::model::latex
