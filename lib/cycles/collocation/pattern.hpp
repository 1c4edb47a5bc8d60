#pragma once

#include <vector>

#include "model/system/system.hpp"

namespace taufold::cycles {

/// A derivative of rate `row` that is not identically zero.
struct Entry {
  int row;
  int column;
};

/// Where the Jacobian has entries. They are listed by kind, and numbered in the order of these five lists.
///
/// A mean field is an expression of many states that many rates use. It would fill the Jacobian, so it is
/// kept as a factor: the derivative in the states is `current` + `from_means` * `to_means`.
struct Pattern {
  std::vector<Entry> current;     ///< The column is a state.
  std::vector<Entry> delayed;     ///< The column is a delayed term.
  std::vector<Entry> scalar;      ///< Column 0 is the logarithm of the period; the free parameters follow.
  std::vector<Entry> from_means;  ///< The column is a mean field.
  std::vector<Entry> to_means;    ///< The row is a mean field, and the column a state.
  std::vector<model::DelayedTerm> terms;
  int means = 0;

  /// The place of each state, and then of each mean field. The first `banded` places keep coupled states
  /// close; the others are a border of the few that are coupled to many.
  std::vector<int> position;
  int banded = 0;
  /// The largest distance of coupled states in the band, with and without the delayed terms.
  int bandwidth = 0;
  int current_bandwidth = 0;

  int first_scalar() const { return static_cast<int>(current.size() + delayed.size()); }
  int first_from_means() const { return first_scalar() + static_cast<int>(scalar.size()); }
  int first_to_means() const { return first_from_means() + static_cast<int>(from_means.size()); }
  int size() const { return first_to_means() + static_cast<int>(to_means.size()); }
};

/// The mean fields of the undelayed states. None if they are too many to save work.
std::vector<model::Node> find_mean_fields(const model::System& system);

/// Sets the positions and bandwidths from the entries.
void order_states(Pattern& pattern, int states);

}  // namespace taufold::cycles
