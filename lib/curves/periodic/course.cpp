#include "curves/periodic/course.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

namespace taufold::curves {
namespace {

// A branch keeps within sag_share of a chord's length from it, as its steps turn little, and within
// outline_error of the chord between rows that have only the mesh's coarse accuracy.
constexpr double sag_share = 0.12;
constexpr double outline_error = 2e-3;
// A state that swings by less than this share of its value is measured as if it swung so much.
constexpr double least_swing = 1e-2;
// And as if it moved by at most this share of its swing in one step.
constexpr double widest_move = 0.2;

// The row less the cycle, in the cycle's own scales.
Eigen::VectorXd offset(const Study& study, const Solution& row, const Solution& cycle,
                       std::span<const Solution> chord) {
  const auto states = std::ssize(cycle.state);
  Eigen::VectorXd difference = Eigen::VectorXd::Zero(3 * states + 3);
  if (row.winding != cycle.winding) return difference.setOnes();
  for (int k = 0; k < states; ++k) {
    double size = std::max(cycle.max[k] - cycle.min[k], least_swing * std::abs(cycle.max[k]));
    // A state that the cycle has at zero, in a face, has no size of its own.
    if (size == 0) size = std::max(std::abs(row.min[k]), std::abs(row.max[k]));
    if (size > 0) size = std::max(size, std::abs(chord[1].state[k] - chord[0].state[k]) / widest_move);
    // The mean of an angle that turns evenly is noise.
    if (size == 0 || (!cycle.winding.empty() && cycle.winding[k] != 0)) continue;
    difference.segment<3>(3 * k) << row.min[k] - cycle.min[k], row.max[k] - cycle.max[k],
        row.state[k] - cycle.state[k];
    difference.segment<3>(3 * k) /= size * std::sqrt(3.0 * static_cast<double>(states));
  }
  difference[3 * states] = std::log(row.period.value_or(NAN) / cycle.period.value_or(NAN));
  for (int p = 0; p < std::ssize(cycle.parameters); ++p)
    difference[3 * states + 1 + p] =
        (row.parameters[p] - cycle.parameters[p]) / study.scale(p, cycle.parameters[p]);
  return difference;
}

}  // namespace

std::optional<Passing> find_passing(const Study& study, std::span<const Solution> rows, const Solution& cycle,
                                    const Solution* before) {
  std::optional<Passing> nearest;
  double least = 1;
  for (std::size_t row = 1; row < rows.size(); ++row) {
    const auto place = [&](const Solution& of) { return offset(study, of, cycle, rows.subspan(row - 1, 2)); };
    const Eigen::VectorXd from = place(rows[row - 1]);
    const Eigen::VectorXd chord = place(rows[row]) - from;
    const double along = std::clamp(-from.dot(chord) / chord.squaredNorm(), 0.0, 1.0);
    // The sag is largest midway.
    const double allowed = 4 * along * (1 - along) * sag_share * std::min(chord.norm(), 1.0) + outline_error;
    const double miss = (from + along * chord).norm() / allowed;
    if (miss < least) {
      least = miss;
      nearest = {row, before ? -place(*before).normalized().dot(chord.normalized()) : 0};
    }
  }
  return nearest;
}

}  // namespace taufold::curves
