#pragma once

#include "output/json_writer.hpp"
#include "taufold/result.hpp"

namespace taufold::output {

/// The members of the result document, without the braces around them.
void write_members(JsonWriter& json, const Result& result);

/// The same, but with the model, branches, points, regions, attractors, trajectory and notes of an excerpt.
void write_members(JsonWriter& json, const Result& result, const Result& excerpt);

}  // namespace taufold::output
