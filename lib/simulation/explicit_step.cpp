#include "simulation/explicit_step.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "simulation/dop853_tableau.hpp"

namespace taufold::simulation {
namespace {

// sum_j Weights[j] * rates[j * stride], without the terms that are zero.
template <dop853::Weights Weights, int Last = dop853::all_stages - 1>
[[gnu::always_inline]] inline double combine(const double* rates, std::ptrdiff_t stride) {
  if constexpr (Last < 0) {
    return -0.0;  // which, unlike 0.0, a compiler may leave out of a sum
  } else if constexpr (Weights[Last] == 0) {
    return combine<Weights, Last - 1>(rates, stride);
  } else {
    return combine<Weights, Last - 1>(rates, stride) + Weights[Last] * rates[Last * stride];
  }
}

// The estimate of order 5 is scaled by its ratio to a tenth of that of order 3, which makes it go as h^8.
constexpr double third_order_share = 0.1;

// The rounding error of the rates is bounded every so many steps, and in every step while it exceeds
// noticeable_noise times the error allowed. It counts noise_margin times, as steps aim well below what is
// allowed.
constexpr int rounding_interval = 32;
constexpr double noticeable_noise = 1e-3;
constexpr double noise_margin = 4;

}  // namespace

void ExplicitStep::restart(double tolerance, const Eigen::VectorXd& floors) {
  tolerance_ = tolerance;
  floors_ = floors;
  has_first_stage_ = false;
  until_rounding_ = 0;
  rates_.resize(dop853::all_stages * floors.size());
  change_.resize(floors.size());
  last_stage_.resize(floors.size());
  weights_.resize(floors.size());
}

template <int Stage, int Size>
void ExplicitStep::take_stage(Field& field, const Segment& step, double* point) {
  const std::ptrdiff_t size = Size > 0 ? Size : change_.size();
  const double length = step.length;
  const double* start = step.start.data();
  double* rates = rates_.data();
#pragma GCC unroll 3
  for (std::ptrdiff_t i = 0; i < size; ++i) {
    const double change = length * combine<dop853::a[Stage]>(rates + i, size);
    if constexpr (Stage == dop853::end_stage) {
      last_stage_[i] = point[i];
      change_[i] = change;
    }
    point[i] = start[i] + change;
  }
  field.rates_at_point(step, step.time + dop853::fractions[Stage] * length, rates + Stage * size);
}

double ExplicitStep::attempt(Field& field, const Segment& step) {
  switch (field.size()) {
    case 2: return attempt_sized<2>(field, step);
    case 3: return attempt_sized<3>(field, step);
    default: return attempt_sized<0>(field, step);
  }
}

template <int Size>
double ExplicitStep::attempt_sized(Field& field, const Segment& step) {
  const int size = Size > 0 ? Size : field.size();
  double* point = field.load_point(step);
  if (!std::exchange(has_first_stage_, true)) take_stage<0>(field, step, point);
  [&]<int... Stage>(std::integer_sequence<int, Stage...>) {
    (take_stage<Stage + 1, Size>(field, step, point), ...);
  }
  (std::make_integer_sequence<int, dop853::end_stage>());

  // The last stage and the end lie at the same time, so their rates differ by J times their difference.
  const double* end_rates = &rates_[dop853::end_stage * size];
  double rate_gap = 0;
  double gap = 0;
  double sum = 0;  // Not finite unless all the states and rates are.
  for (int i = 0; i < size; ++i) {
    weights_[i] = 1 / (tolerance_ * std::max({std::abs(step.start[i]), std::abs(point[i]), floors_[i]}));
    rate_gap = std::max(rate_gap, weights_[i] * std::abs(end_rates[i] - end_rates[i - size]));
    gap = std::max(gap, weights_[i] * std::abs(point[i] - last_stage_[i]));
    sum += std::abs(point[i]) + 0 * end_rates[i];
  }
  if (!std::isfinite(sum)) return std::numeric_limits<double>::quiet_NaN();
  largest_state_ = sum;
  reach_ = gap > 0 ? step.length * rate_gap / gap : 0;
  if (--until_rounding_ <= 0) allow_for_rounding(field, step);
  return error<Size>(step);
}

template <int Size>
double ExplicitStep::error(const Segment& step) const {
  const std::ptrdiff_t size = Size > 0 ? Size : change_.size();
  double fifth = 0;
  double third = 0;
  for (std::ptrdiff_t i = 0; i < size; ++i) {
    fifth = std::max(fifth, weights_[i] * std::abs(combine<dop853::error5>(&rates_[i], size)));
    third = std::max(third, weights_[i] * std::abs(combine<dop853::error3>(&rates_[i], size)));
  }
  third *= third_order_share;
  const double square = fifth * fifth + third * third;
  return square > 0 && std::isfinite(square) ? step.length * fifth * fifth / std::sqrt(square) : square;
}

// The lesser of the bounds at its ends counts, as one end may lie next to a point where a rate is 0/0.
void ExplicitStep::allow_for_rounding(Field& field, const Segment& step) {
  const int size = field.size();
  std::vector<double>& at_end = last_stage_;
  std::vector<double> at_start(size);
  until_rounding_ = rounding_interval;
  field.rounding(at_end);
  std::copy_n(step.start.data(), size, field.load_point(step));
  field.rates_at_point(step, step.time, at_start.data());
  field.rounding(at_start);
  for (int i = 0; i < size; ++i) {
    const double noise =
        4 * std::numeric_limits<double>::epsilon() * step.length * std::min(at_start[i], at_end[i]);
    if (!std::isfinite(noise)) continue;
    if (noise * weights_[i] > noticeable_noise) until_rounding_ = 0;
    weights_[i] = 1 / (1 / weights_[i] + noise_margin * noise);
  }
}

bool ExplicitStep::interpolate(Field& field, Segment& step) {
  const std::ptrdiff_t size = change_.size();
  double* point = field.load_point(step);
  take_stage<dop853::end_stage + 1>(field, step, point);
  take_stage<dop853::end_stage + 2>(field, step, point);
  take_stage<dop853::end_stage + 3>(field, step, point);
  for (std::ptrdiff_t i = 0; i < size; ++i) {
    const double* rates = &rates_[i];
    const double h = step.length;
    const double change = change_[i];
    const double first = h * rates[0] - change;
    const double second = change - h * rates[dop853::end_stage * size] - first;
    const std::array f{h * combine<dop853::dense[0]>(rates, size), h * combine<dop853::dense[1]>(rates, size),
                       h * combine<dop853::dense[2]>(rates, size),
                       h * combine<dop853::dense[3]>(rates, size)};
    for (int j = 0; j < stages; ++j) {
      const double s = nodes[j];
      const double r = 1 - s;
      step.increments(i, j) =
          s * (change + r * (first + s * (second + r * (f[0] + s * (f[1] + r * (f[2] + s * f[3]))))));
    }
  }
  if (step.increments.allFinite()) return true;
  step.increments.setZero();
  return false;
}

void ExplicitStep::carry_on() {
  const std::ptrdiff_t size = change_.size();
  std::copy_n(&rates_[dop853::end_stage * size], size, rates_.begin());
}

}  // namespace taufold::simulation
