#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "output/figures/chart.hpp"
#include "taufold/result.hpp"

namespace taufold::output::figures {

/// What an axis of a diagram can show.
struct Quantity {
  /// What it shows of the attractors.
  enum class Role {
    other,
    state,    ///< Their peaks, under the branches.
    peaks,    ///< The orbit diagram, in which the branches recede.
    exponent  ///< Their largest Lyapunov exponent.
  };

  Axis axis;
  /// The lines that one branch gives: a cycle has a maximum and a minimum of each state.
  int strands = 1;
  /// NaN where the solution has none.
  std::function<double(const Solution&, int strand)> value;
  Role role = Role::other;
  std::size_t state = 0;  ///< Whose peaks.
  bool of_roots = false;  ///< A branch gives its root_strands, whatever `value` is.
};

/// The model's own names come before the built-in ones. Throws InputError, which lists the choices.
Quantity find_quantity(const Result& result, std::string_view name);

/// The few states that show the most, in the model's order. Of an array, only its liveliest member; a
/// constant one only if all are.
std::vector<std::string> telling_states(const Result& result);

/// Every name of the model.
std::vector<std::string> model_names(const Result& result);

/// The names that a title sets as symbols: the model's, those of its arrays, and those that axes use.
std::vector<std::string> title_symbols(const Result& result);

/// "error: unknown WHAT 'NAME'; choose from ...".
InputError unknown_choice(std::string_view what, std::string_view name,
                          const std::vector<std::string>& choices);

}  // namespace taufold::output::figures
