#pragma once

#include <span>

#include "model/system/system.hpp"
#include "taufold/result.hpp"

// For the code that fills in a Result.
namespace taufold::results {

std::vector<std::string> names_of(std::span<const model::Quantity> quantities);

/// A result with the description of the model filled in.
Result empty_result(const std::string& command, const Model& model, const model::System& system);

/// Gives the point the next id. Returns the id.
int add_point(Result& result, Point point);

/// Adds a warning or a note, unless the result has it already.
void warn(Result& result, const std::string& warning);
void note(Result& result, const std::string& text);

}  // namespace taufold::results
