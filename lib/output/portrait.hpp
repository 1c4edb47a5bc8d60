#pragma once

#include <string>

#include "output/json_value.hpp"
#include "output/json_writer.hpp"
#include "taufold/result.hpp"

// What a phase portrait adds to the document, the CSV files and the table.
namespace taufold::output {

class StagedFiles;

/// Writes nothing for another result.
void write_portrait(JsonWriter& json, const Result& result);
/// The result must have its points and attractors.
Portrait read_portrait(const JsonValue& document, const Result& result);

void add_portrait_csv(StagedFiles& files, const Result& result);

std::string portrait_summary(const Result& result);

/// "stable focus".
std::string type_in_words(EquilibriumType type);
/// The label of its point, or else its kind in words. `attractor` is its place, from 1.
std::string attractor_in_words(const Result& result, int attractor);
/// Of the window.
double basin_share(const Portrait& portrait, const Basin& basin);

}  // namespace taufold::output
