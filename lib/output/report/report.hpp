#pragma once

#include <string>
#include <string_view>

#include "taufold/result.hpp"

namespace taufold::output {

/// One HTML page that needs no network, of less than 5 MB: of a larger result it has an excerpt. The result
/// of a sweep is without its grid, for which `sweep` stands: see sweep_view.
std::string make_report(const Result& result, std::string_view sweep = "null");

}  // namespace taufold::output
