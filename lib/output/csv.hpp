#pragma once

#include <string>
#include <string_view>
#include <unordered_set>

#include "output/folder.hpp"
#include "taufold/result.hpp"

namespace taufold::output {

/// Text as one cell: quoted where need be, and never taken for a formula by a spreadsheet.
std::string csv_text(std::string_view text);

/// A name for a column of ours, which gets underscores until it is not `taken`: a model may have an `omega`.
std::string take_unused(std::string name, std::unordered_set<std::string>& taken);

/// Stages the tables of a result: one for each branch, and those of its points, roots, orbits, regions,
/// attractors and trajectory.
void add_csv_files(StagedFiles& files, const Result& result);

}  // namespace taufold::output
