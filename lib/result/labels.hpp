#pragma once

#include "taufold/result.hpp"

// Point::label and Point::threshold, which follow from the rest of a result. See docs/result-format.md.
namespace taufold::results {

/// What the labels of a kind begin with: "H", "LP".
std::string_view label_prefix(Kind kind);

/// "no", "one" and so on to "six", and then digits: a count as the labels of regions and the table spell it.
std::string number_in_words(std::size_t count);

/// In one parameter, the thresholds are the ends of the stable stretches. In two, they are the points of
/// bifurcation curves at which all but the critical roots are stable.
void mark_thresholds(Result& result);

/// Numbers the points within each kind: the thresholds first, so that more work on unstable solutions leaves
/// their labels alone, and then by the parameters.
void number_points(Result& result);

/// Both, as the last step of a command.
inline void label_points(Result& result) {
  mark_thresholds(result);
  number_points(result);
}

}  // namespace taufold::results
