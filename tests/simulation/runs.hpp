#pragma once

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "simulation/integrator.hpp"
#include "simulation/rows.hpp"

namespace taufold::simulation {

/// A run of a model, with 200 evenly spaced rows.
struct Run {
  Summary summary;
  std::vector<std::vector<double>> columns;

  Run(const std::string& text, const Settings& settings) {
    const auto system = model::make_system(Model::from_text(text), model::Purpose::simulation);
    Rows rows(settings.start, settings.end, (settings.end - settings.start) / 200);
    Integrator integrator(system);
    summary = integrator.run({}, settings, [&](Field& field, const Segment& step, double end) {
      rows.observe(field, step, end);
      integrator.skip_until(rows.next_look());
      return true;
    });
    columns = rows.finish();
  }
  Run(const std::string& text, double end) : Run(text, Settings{.end = end}) {}

  double last(int state = 0) const { return columns[1 + state].back(); }

  /// The largest distance of a state from a function of time. NaN unless the run finished.
  template <typename Function>
  double distance(const Function& exact, int state = 0) const {
    if (summary.stop != Stop::finished) return std::nan("");
    double largest = 0;
    for (std::size_t row = 0; row < columns[0].size(); ++row) {
      const double error = std::abs(columns[1 + state][row] - exact(columns[0][row]));
      if (std::isnan(error)) return error;
      largest = std::max(largest, error);
    }
    return largest;
  }
};

inline double relative_error(double value, double exact) { return std::abs(value / exact - 1); }

}  // namespace taufold::simulation
