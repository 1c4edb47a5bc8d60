#pragma once

#include <string>

#include "output/figures/axis.hpp"
#include "output/json_writer.hpp"
#include "taufold/result.hpp"

// The look of the figures, for the report's script: View, Stroke and Scale of script/types.d.ts.
namespace taufold::output::figures {

std::string view_document(const Result& result);

void write_stroke(JsonWriter& json, const Stroke& stroke);
void write_scale(JsonWriter& json, const Scale& scale);

/// The states and aux quantities that the report can show. A name may come twice.
std::vector<std::string> offered_names(const Result& result);

}  // namespace taufold::output::figures
