#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "taufold/result.hpp"

// What a caller asks of the computations in <taufold/diagram.hpp>.
namespace taufold {

struct Options {
  NamedValues set;  ///< Parameter values that replace the model's.
  /// Skips the search, and begins from the equilibrium nearest this guess. For simulate: the initial state.
  NamedValues start;
  int threads = 0;  ///< 0 for all cores. The result does not depend on it.
  /// Told what is being done, and the fraction done if that is known. Calls never overlap.
  std::function<void(std::string_view task, std::optional<double> fraction)> progress;
  /// Polled often, from any thread. Once it returns true, what is finished is returned, with a warning.
  std::function<bool()> cancelled;
  /// Equations that depend on time are analysed with it fixed at this value.
  std::optional<double> hold_time;
};

struct RootSettings {
  std::optional<double> right_of;  ///< Without it, the leading roots.
};

struct DiagramSettings {
  std::vector<Range> vary;         ///< One or two.
  NamedValues at;                  ///< Marks: a varied parameter and a value, any number of times.
  std::vector<std::string> watch;  ///< Aux quantities whose zeros are wanted.
  bool node_focus = false;
  std::optional<bool> cycles;     ///< By default with one parameter, and not with two.
  int switch_depth = 2;           ///< Successive period doublings or branch points of cycles to switch at.
  double cycle_tolerance = 1e-7;  ///< Relative error of the period at marks and special points.
  /// Search for attractors by simulation at this many evenly spaced values too; 0 turns the search off.
  /// Without it, the search goes with the cycles, unless there is a start.
  std::optional<int> attractors;
  double effort = 1;  ///< Multiplies the limits on work.
};

struct SimulationSettings {
  std::optional<double> time;  ///< By default the model's `@ total`.
  std::optional<double> step;  ///< The spacing of the rows. By default, close enough to draw smooth curves.
  double tolerance = 1e-9;     ///< Relative error allowed in one step.
  int lyapunov = 0;            ///< How many of the leading Lyapunov exponents to measure.
  /// When their measurement begins. By default at the model's `@ trans`, or else half way.
  std::optional<double> transient;
};

struct PortraitSettings {
  /// The quantities on the two or three axes: "x", "x(t-tau)". Those left out or empty are chosen to suit the
  /// model.
  std::vector<std::string> axes;
  std::vector<Range> window;  ///< The extent of any of them. By default it holds all that is found.
  /// Starts of orbits to draw. A state that is left out has its initial value.
  std::vector<NamedValues> orbits;
  bool basins = true;
};

}  // namespace taufold
