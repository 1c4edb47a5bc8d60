#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace taufold::output {

/// "no cells", "1 cell", "2 cells".
std::string counted(size_t count, std::string_view one, std::string_view many);

using TextRow = std::vector<std::string>;

/// Rows in aligned columns, indented. A column that is empty below the first row is left out.
std::string align_columns(const std::vector<TextRow>& rows);

}  // namespace taufold::output
