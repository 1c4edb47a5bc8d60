#pragma once

#include <string>

#include "result/stable_stretches.hpp"

// Points and solutions as a paper names them.
namespace taufold::output::table {

/// "Hopf", "fold of cycles".
std::string kind_in_words(Kind kind);

/// With what is known of it: "subcritical Hopf", "backward transcritical".
std::string point_in_words(const Point& point);

/// "H1"; in a result that has no labels, "point 3".
std::string label_of(const Point& point);

/// What the mark on a threshold says.
std::string_view meaning_of_threshold(const Result& result);

/// Which states are present all along the stretch: "x, y > 0 and z = 0". Empty if some state is negative.
std::string signs_in_words(const Result& result, const results::StableStretch& stretch);

/// The values of the first state that is negative there, or else not zero: "x = 2", "x from 1 to 2". Empty if
/// there is none.
std::string extent_in_words(const Result& result, const results::StableStretch& stretch);

}  // namespace taufold::output::table
