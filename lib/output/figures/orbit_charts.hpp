#pragma once

#include <span>
#include <string>
#include <vector>

#include "output/figures/chart.hpp"
#include "taufold/result.hpp"

// Time series, phase portraits, and the roots and multipliers of one solution.
namespace taufold::output::figures {

/// A simulation, or one period of a cycle.
struct Orbit {
  const Trajectory* trajectory = nullptr;
  Text key;
  bool simulated = false;
  bool incomplete = false;  ///< It may have blown up.
  bool magnified = false;   ///< The axes may show detail that a view of the whole would not.
};

/// `result` gives the names. Besides states and aux quantities there are "t" and derivatives, such as "x'".
/// Any other throws InputError.
Chart orbit_chart(const Result& result, std::span<const Orbit> orbits, const std::string& x,
                  std::span<const std::string> ys);

Chart roots_chart(const Point& point);
Chart multipliers_chart(const Result& result, const Solution& cycle);

}  // namespace taufold::output::figures
