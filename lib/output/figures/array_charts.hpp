#pragma once

#include <string>
#include <vector>

#include "output/figures/chart.hpp"
#include "taufold/result.hpp"

// A simulated array of states, such as u[1..N], drawn as a field over its index.
namespace taufold::output::figures {

/// States whose names differ only in a number that runs on without a gap.
struct StateArray {
  std::string name;
  int first = 0;                    ///< The lowest index.
  std::vector<std::size_t> states;  ///< Places in Result::states, by index.
};

/// The index, as the model language names it.
inline constexpr const char* array_index = "j";

/// The first few that are long enough to make a picture. None unless the result is a simulation.
std::vector<StateArray> simulated_arrays(const Result& result);

/// In colour over the index and time; and against the index at the first and the last time.
Figure array_figure(const Result& result, const StateArray& array);
Chart array_profile_chart(const Result& result, const StateArray& array);

}  // namespace taufold::output::figures
