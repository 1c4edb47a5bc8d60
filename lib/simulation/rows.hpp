#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "simulation/field.hpp"

namespace taufold::simulation {

/// Collects a table of the solution as the steps come: a column of times, then the states, then aux.
/// Unless they are evenly spaced, a row is kept where a curve leaves its tangent at the last row. See
/// docs/methods/simulation.md.
class Rows {
 public:
  /// The first row is at `start`. Without a spacing, rows are placed so that straight lines between them look
  /// smooth.
  Rows(double start, double end, std::optional<double> spacing);

  /// One step may hold millions of rows. False if `cancelled` turned true among them.
  bool observe(Field& field, const Segment& step, double end, const std::function<bool()>& cancelled = {});

  /// No step that ends before this time needs to be observed.
  double next_look() const;

  /// The columns. The last row is where the last step ended.
  std::vector<std::vector<double>> finish();

  /// Whether rows were left out to keep the table within bounds.
  bool thinned() const { return least_gap_ > 0; }

 private:
  void sample(Field& field, const Segment& step, double time, std::vector<double>& row);
  void consider(Field& field, const Segment& step, double time);
  bool bends(const std::vector<double>& row) const;
  void keep(const std::vector<double>& row);
  void thin();

  double start_;
  double end_;
  std::optional<double> spacing_;
  double least_gap_ = 0;
  std::vector<std::vector<double>> columns_;
  std::vector<double> latest_;  ///< The last point seen, kept or not.
  std::vector<double> candidate_;
  std::vector<double> slope_;  ///< Of each column as it leaves the last row; empty until that is known.
  std::vector<double> low_, high_;
};

}  // namespace taufold::simulation
