#pragma once

#include "output/json_writer.hpp"
#include "taufold/result.hpp"

namespace taufold::output {

/// The members of the result document, without the braces around them.
void write_members(JsonWriter& json, const Result& result);

}  // namespace taufold::output
