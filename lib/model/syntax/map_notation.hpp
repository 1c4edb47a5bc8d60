#pragma once

#include <string>
#include <utility>

#include "model/syntax/syntax.hpp"

namespace taufold::model {

/// Whether the item of an `@` line is XPPAUT's meth=discrete.
bool is_discrete_method(const std::pair<std::string, std::string>& item);

/// Whether the file is a map. If so, the name that counts its steps becomes t, and x_n becomes x. Fails for a
/// file that has differential equations too.
bool read_as_map(Syntax& syntax, const Source& source);

}  // namespace taufold::model
