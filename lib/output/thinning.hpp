#pragma once

#include <span>
#include <vector>

namespace taufold::output {

/// Cuts the rows into `groups` runs, and keeps of each the first and those where a column is least or
/// greatest; and the last row. Drawn against time at no more pixels than groups, they look as all the rows
/// do. In order.
std::vector<std::size_t> extreme_rows(std::span<const std::span<const double>> columns, std::size_t groups);

}  // namespace taufold::output
