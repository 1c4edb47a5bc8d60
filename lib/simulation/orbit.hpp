#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <vector>

#include "simulation/flow.hpp"
#include "simulation/path.hpp"

namespace taufold::simulation {

/// A solution of a Flow in the making, in the flow's coordinates.
struct Orbit {
  /// Begins at the last knot, with the history that the function gives between the knots.
  Orbit(const Flow& flow, std::span<const double> knots, const Path::Function& history);

  /// The model's value of a state that is held as `held`.
  double plain(const Flow& flow, int index, double held) const {
    return flow.coordinates[index].scale == Scale::logarithmic ? units[index] * std::exp(held) : held;
  }
  /// How far back the lags may reach. One that varies is given room to grow.
  double reach(const Flow& flow) const { return (flow.varying_lags ? 3 : 1) * longest_lag; }
  /// Drops the older part of the path, but not the last `pieces`, nor what the lags may reach.
  void forget(const Flow& flow, long pieces);

  double start_time = 0;
  double time = 0;
  std::vector<double> state;
  std::vector<double> units;  ///< The size of each state, with its sign if it is logarithmic.
  Path path;                  ///< The history and the steps. It holds tangents only if there are lags.
  long steps = 0;
  double longest_lag = 0;

  enum class Fault {
    stalled,  ///< No step that the clock can tell is accurate: the rates are undefined, or all but infinite.
    negative_lag,
    lost_past
  };
  std::optional<Fault> fault;

  /// What the choice of the next step remembers.
  struct Control {
    std::optional<double> length;
    // An envelope of each state, which closes in on it step by step.
    std::vector<double> low;
    std::vector<double> high;
    int rejections = 0;  ///< In a row.
    bool stiff = false;
    double explicit_reach = 0;  ///< h |lambda| of the last explicit step.
    int votes = 0;              ///< For the other method.
    int patience = 0;
    long last_switch = 0;
  };
  Control control;
};

}  // namespace taufold::simulation
