#include <algorithm>

#include "continuation/arc.hpp"
#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/branch_point.hpp"
#include "spectrum/matrix/difference_part.hpp"
#include "spectrum/track/step_tracker.hpp"
#include "spectrum/track/tracked_spectrum.hpp"

namespace taufold::spectrum {
namespace {

// The essential radius is solved for to this share of the step, which is rounding.
constexpr double essential_position = 1e-14;

PathPoint point_at_origin(const PathPoint& point) {
  return {at_origin(point.system), slope_at_origin(point.system, point.slope),
          point.held == 0.0 ? point.held : std::nullopt, point.rounding};
}

// The passages of eigenvalues of D(0) through zero.
TrackedStep track_zeros(const Path& path, const TrackedSpectrum& start, const PathPoint& end, double length) {
  const Path ordinary = [&](double s) -> std::optional<PathPoint> {
    const std::optional<PathPoint> point = path(s);
    return point ? std::optional(point_at_origin(*point)) : std::nullopt;
  };
  TrackedSpectrum first{point_at_origin(start.point), {}, start.origin};
  first.spectrum = start.at_origin ? *start.at_origin : spectrum_on_path(first.point, {}, nullptr, 0);
  TrackedStep step = track_listed_roots(ordinary, first, point_at_origin(end), length, {});
  std::erase_if(step.events, [](const RootEvent& event) { return event.kind != EventKind::real_crossing; });
  return step;
}

struct PlacedPoint {
  double position;
  PathPoint point;
};

// The last point at which pairs are followed, from `followed` towards `crowded`. It is near enough when the
// radii there are within a tenth of the same distance from 1.
PlacedPoint edge_of_crowd(const Path& path, PlacedPoint followed, double crowded, double crowded_radius) {
  constexpr int most_halvings = 40;
  for (int halving = 0; halving < most_halvings; ++halving) {
    if (1 - essential_radius(followed.point.system) < 1.1 * (1 - crowded_radius)) break;
    const double middle = (followed.position + crowded) / 2;
    std::optional<PathPoint> point = path(middle);
    if (!point) break;
    if (const std::optional<Spectrum> crowd = crowded_spectrum(point->system)) {
      crowded = middle;
      crowded_radius = crowd->essential.value_or(1);
    } else {
      followed = {middle, std::move(*point)};
    }
  }
  return followed;
}

// Over the part of the step in which they are followed.
TrackedStep track_pairs(const Path& path, const TrackedSpectrum& start, PathPoint end, double length,
                        const TrackingOptions& options, std::optional<Spectrum> last,
                        std::vector<RootEvent> zeros) {
  if (!is_crowded(start.spectrum) && !last)
    return track_listed_roots(path, start, std::move(end), length, options, &zeros);
  TrackedStep step{.next_step = infinity};
  if (!last) {
    auto [edge, point] = edge_of_crowd(path, {length, end}, 0, start.spectrum.essential.value_or(1));
    TrackedSpectrum first = start_tracking(std::move(point), options);
    if (edge == length) return {.end = std::move(first), .next_step = infinity};
    for (RootEvent& zero : zeros) zero.position -= edge;
    const Path rest = [&path, edge = edge](double s) { return path(edge + s); };
    step = track_listed_roots(rest, first, std::move(end), length - edge, options, &zeros);
    for (RootEvent& event : step.events) event.position += edge;
    return step;
  }
  if (!is_crowded(start.spectrum)) {
    auto [edge, point] = edge_of_crowd(path, {0, start.point}, length, last->essential.value_or(1));
    if (edge > 0) step = track_listed_roots(path, start, std::move(point), edge, options, &zeros);
  }
  step.end = {std::move(end), std::move(*last)};
  return step;
}

void add_essential_event(const Path& path, double first_radius, double length, TrackedStep& step) {
  const double last_radius = step.end.spectrum.essential.value_or(0);
  if (is_essentially_unstable(first_radius) == is_essentially_unstable(last_radius)) return;
  const auto excess = [&](double s) {
    const std::optional<PathPoint> point = path(s);
    step.resolved = step.resolved && point;
    return point ? essential_radius(point->system) - 1 : 0;
  };
  double position = first_radius > last_radius ? 0 : length;
  if (std::max(first_radius, last_radius) > 1) {
    position = continuation::bracketed_zero(excess, 0, length, first_radius - 1, last_radius - 1,
                                            essential_position * length);
  }
  step.events.push_back({EventKind::essential,
                         position,
                         {},
                         {.right_of = infinity, .limit = Limit::essential, .essential = 1}});
}

// So that the radius cannot pass 1 and return within a step, other than by grazing it.
double longest_essential_step(const TrackedSpectrum& tracked) {
  const std::vector<double> gradient = essential_gradient(tracked.point.system);
  double speed = 0;
  for (std::size_t k = 0; k < gradient.size(); ++k) speed += gradient[k] * tracked.point.slope.terms[k].value;
  return std::max(0.2, std::abs(1 - tracked.spectrum.essential.value_or(0))) / std::abs(speed);
}

}  // namespace

TrackedStep track_in_parts(const Path& path, const TrackedSpectrum& start, PathPoint end, double length,
                           const TrackingOptions& options) {
  std::optional<Spectrum> last = crowded_spectrum(end.system);
  TrackedStep step;
  if (end.system.orders.empty() && !last && !is_crowded(start.spectrum)) {
    step = track_listed_roots(path, start, std::move(end), length, options);
  } else {
    TrackedStep zeros = track_zeros(path, start, end, length);
    step = track_pairs(path, start, std::move(end), length, options, std::move(last), zeros.events);
    step.resolved = step.resolved && zeros.resolved;
    step.end.at_origin = std::move(zeros.end.spectrum);
    step.events.insert(step.events.end(), zeros.events.begin(), zeros.events.end());
  }
  if (start.spectrum.essential && step.end.spectrum.essential) {
    add_essential_event(path, *start.spectrum.essential, length, step);
    step.next_step = longest_essential_step(step.end);
  }
  std::ranges::stable_sort(step.events, {}, &RootEvent::position);
  return step;
}

}  // namespace taufold::spectrum
