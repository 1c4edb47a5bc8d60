#pragma once

#include <string>
#include <string_view>

namespace taufold::output {

inline bool is_figure_format(std::string_view format) {
  return format == "svg" || format == "pdf" || format == "png";
}

/// An SVG figure in one of those formats. librsvg is loaded only now, because linking it would slow the
/// start of every command. Throws InputError, also if the library is missing.
std::string convert_figure(const std::string& svg, std::string_view format, double dots_per_inch);

}  // namespace taufold::output
