#pragma once

#include <filesystem>
#include <optional>

#include "output/sweep/picture.hpp"

// What the figures need from a sweep's document. Both throw InputError.
namespace taufold::output {

/// For a file that is laid out as taufold writes a sweep, and may be far too large to hold. Nothing for any
/// other.
std::optional<Picture> stream_saved_sweep(const std::filesystem::path& path, const PlotSettings& settings);

/// For one in any order, whose grid need have only `parameters`, `state` and `unstable`. `name` stands for
/// the file in messages.
Picture parse_saved_sweep(std::string_view document, const std::string& name, const PlotSettings& settings);

}  // namespace taufold::output
