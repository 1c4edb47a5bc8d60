#pragma once

#include <optional>

#include "taufold/model.hpp"

namespace taufold::model {

/// The `@` options of a model file that mean something here, under XPPAUT's names.
struct Settings {
  std::optional<double> total;  ///< The length of a simulation.
  std::optional<double> dt;     ///< The spacing of its rows.
  std::optional<double> t0;     ///< The time at which it starts.
  std::optional<double> trans;  ///< The time before which it writes no rows.
  std::optional<double> parmin;
  std::optional<double> parmax;
};

const Settings& settings(const Model& model);

}  // namespace taufold::model
