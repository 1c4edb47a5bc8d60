#pragma once

#include <span>
#include <string>

#include "output/json_value.hpp"
#include "output/json_writer.hpp"
#include "taufold/result.hpp"

// What diffusion adds to a result: modes, dispersion relations and the field of a simulation.
namespace taufold::output {

/// "6", or "(2, 1)" on a rectangle.
std::string mode_text(std::span<const int> mode);

/// "mode 6" or "modes 6 and 0"; empty without one.
std::string modes_in_words(const Solution& solution);

/// Each of these writes its members only if there is anything to write.
void write_modes(JsonWriter& json, const Solution& solution);
void write_dispersion(JsonWriter& json, const Dispersion& dispersion);
void write_field(JsonWriter& json, const Result& result);

void read_modes(const JsonValue& object, Solution& solution);
Dispersion read_dispersion(const JsonValue& point);
/// The result must have its trajectory.
SpaceTime read_field(const JsonValue& document, const Result& result);

/// The rows of dispersion.csv and of modes.csv, with their headings. Empty if no point has any.
std::string dispersion_csv(const Result& result);
std::string modes_csv(const Result& result);

/// The modes in which a root of the point lies, for its table.
std::string modes_of_root(const Point& point, std::complex<double> root);

}  // namespace taufold::output
