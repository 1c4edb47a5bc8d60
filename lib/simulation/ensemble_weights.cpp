// The part of Ensemble that says how large an error may be.
#include <algorithm>
#include <cmath>

#include "simulation/ensemble.hpp"

namespace taufold::simulation {
namespace {

// Errors are measured against the states' magnitudes, times the largest swing of any state as a share of its
// magnitude, so that a small oscillation about large values keeps its rate of decay. That factor lies between
// least_swing and 1.
constexpr double least_swing = 1e-3;
constexpr double swing_factor = 2;
// A plain state has the magnitude max(|x|, least_plain * size).
constexpr double least_plain = 1e-3;
// Below -deep_logarithm, the error of a logarithm is relative to it.
constexpr double deep_logarithm = 100;
// Below deep_positive * size, a positive state may err deep_slack times as much. That only shifts the end of
// a trough, by a share of its length that is still within the tolerance.
constexpr double deep_positive = 1e-20;
constexpr double deep_slack = 30;
// Tangents only give rates of growth, for which this many times the tolerance will do.
constexpr double tangent_slack = 10;

}  // namespace

// Sets the error allowed in each component.
void Ensemble::weigh(int lane) {
  const int w = width();
  const auto larger_end = [&](int i) {
    return std::max(std::abs(start_[i * w + lane]), std::abs(variables_[i * w + lane]));
  };
  const Orbit::Control& control = lanes_[lane].orbit->control;
  double swing = least_swing;
  for (int i = 0; i < flow_.states; ++i) {
    const double start = start_[i * w + lane];
    const double width =
        std::max(control.high[i] - control.low[i], std::abs(variables_[i * w + lane] - start));
    const auto& [scale, size, is_fenced, ceiling] = flow_.coordinates[i];
    double magnitude = 1;
    if (scale == Scale::plain) magnitude = std::max({larger_end(i), width / 2, least_plain * size});
    if (scale == Scale::positive) magnitude = std::max(larger_end(i), least_positive * size);
    if (scale == Scale::logarithmic) magnitude = std::max(1.0, -start / deep_logarithm);
    allowed_[i] =
        scale == Scale::positive && magnitude < deep_positive * size ? deep_slack * magnitude : magnitude;
    if (ceiling) {
      const double room = std::max(std::abs(*ceiling - start), std::abs(*ceiling - variables_[i * w + lane]));
      allowed_[i] =
          std::min(allowed_[i], std::max(room, least_room * flow_.coordinates[i].held_size() / tolerance_));
    }
    if (swing < 1) swing = std::max(swing, swing_factor * width / magnitude);
  }
  for (int i = 0; i < flow_.states; ++i) allowed_[i] *= tolerance_ * std::min(swing, 1.0);
  for (int first = flow_.states; first < flow_.size(); first += flow_.states) {
    double norm = least_positive;
    for (int i = 0; i < flow_.states; ++i) {
      norm = std::max(norm, larger_end(first + i) / flow_.coordinates[i].held_size());
    }
    for (int i = 0; i < flow_.states; ++i) {
      allowed_[first + i] = tangent_slack * tolerance_ * norm * flow_.coordinates[i].held_size();
    }
  }
}

}  // namespace taufold::simulation
