#pragma once

#include <string>

#include "taufold/result.hpp"

// The parts of the table that a command prints.
namespace taufold::output::table {

std::string equilibria_summary(const Result& result);
std::string roots_summary(const Result& result);
std::string diagram_summary(const Result& result);

/// What is stable where, and where that changes, in sentences: for a diagram in one parameter, and in two.
std::string answer_along_line(const Result& result);
std::string answer_in_plane(const Result& result);

std::string branches_listing(const Result& result);
/// The special points, and then Hassard's quantities.
std::string points_listing(const Result& result);

}  // namespace taufold::output::table
