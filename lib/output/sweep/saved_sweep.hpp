#pragma once

#include <filesystem>
#include <optional>

#include "output/sweep/picture.hpp"

// A sweep's document, read whole or as far as its figures need it. Each function throws InputError.
namespace taufold::output {

/// For a file that is laid out as taufold writes a sweep, and may be far too large to hold. Nothing for any
/// other.
std::optional<Picture> stream_saved_sweep(const std::filesystem::path& path, const PlotSettings& settings);

/// For one in any order, whose grid need have only `parameters`, `state` and `unstable`. `name` stands for
/// the file in messages.
Picture parse_saved_sweep(std::string_view document, const std::string& name, const PlotSettings& settings);

/// All of such a document.
sweep::SweptCells parse_swept_cells(std::string_view document, const std::string& name);

}  // namespace taufold::output
