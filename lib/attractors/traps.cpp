#include "attractors/traps.hpp"

#include <cmath>
#include <numbers>

namespace taufold::attractors {
namespace {

// An equilibrium holds an orbit whose distance <= min(point_radius, clearance * distance to another), if that
// distance has shrunk to `shrinking` times itself, or is below `arrived`.
constexpr double point_radius = 2e-2;
constexpr double clearance = 0.3;
constexpr double shrinking = 0.9;
constexpr double arrived = 1e-5;
// A population is absent if |x| <= absent_share * size. One that is merely rare keeps its own scale, even
// where equilibria::on_face would put it on the face.
constexpr double absent_share = 1e-12;

// In a tube, a state's scale is at least least_tube_swing times its magnitude, times the relative swing of
// the state that swings most.
constexpr double least_tube_swing = 0.3;
constexpr int tube_probes = 12;
// Points closer together than this share of the radius add nothing.
constexpr double point_spacing = 0.5;
constexpr double widest_tube = 0.3;

// A population's own value; if it is absent, the least that it has at any other equilibrium.
double point_scale(const SearchContext& context, int state, double value) {
  const double size = context.space.sizes[state];
  if (context.scale(state) == Scale::angle) return 1;
  if (!context.is_population(state)) return std::max(std::abs(value), size);
  if (std::abs(value) > absent_share * size) return std::abs(value);
  double least = size;
  for (const KnownEquilibrium& other : context.query.equilibria) {
    if (std::abs(other.state[state]) > absent_share * size)
      least = std::min(least, std::abs(other.state[state]));
  }
  return least;
}

}  // namespace

PointTrap::PointTrap(const SearchContext& context, std::vector<double> centre)
    : centre_(std::move(centre)), radius_(point_radius) {
  for (int i = 0; i < context.size(); ++i) scales_.push_back(point_scale(context, i, centre_[i]));
  for (const KnownEquilibrium& other : context.query.equilibria) {
    const double gap = distance(context, other.state);
    if (gap > arrived) radius_ = std::min(radius_, clearance * gap);
  }
}

double PointTrap::distance(const SearchContext& context, const std::vector<double>& state) const {
  double largest = 0;
  for (int i = 0; i < context.size(); ++i) {
    largest = std::max(largest, std::abs(context.difference(i, state[i], centre_[i])) / scales_[i]);
  }
  return largest;
}

double PointTrap::euclidean_distance(const SearchContext& context, const std::vector<double>& state) const {
  double sum = 0;
  for (int i = 0; i < context.size(); ++i) {
    const double gap = context.difference(i, state[i], centre_[i]) / scales_[i];
    sum += gap * gap;
  }
  return std::sqrt(sum);
}

bool PointTrap::holds(const Window& window) const {
  const SearchContext& context = window.context;
  const auto furthest = [&](const std::vector<Range>& ranges, double enough) {
    double largest = 0;
    for (int i = 0; i < context.size() && largest <= enough; ++i) {
      if (context.scale(i) == Scale::angle && ranges[i].width() > 1) return ranges[i].width();
      for (const double held : {ranges[i].low, ranges[i].high}) {
        const double value = window.orbit.plain(context.flow, i, held);
        largest = std::max(largest, std::abs(context.difference(i, value, centre_[i])) / scales_[i]);
      }
    }
    return largest;
  };
  const double now = furthest(window.late, radius_);
  return now <= radius_ && window.covers_lags() &&
         (now < arrived || now < shrinking * furthest(window.early, 1));
}

TubeTrap::TubeTrap(SearchContext& context, std::span<const double> times, const Path::Function& solution,
                   double lag, double stay, double radius)
    : lag_(lag), stay_(stay), radius_(radius), undelayed_(context.size()) {
  for (int i = 0; i < context.size(); ++i) states_.push_back(i);
  if (lag > 0) states_.insert(states_.end(), context.delayed_states.begin(), context.delayed_states.end());
  std::vector<double> all;
  std::vector<Range> ranges(context.size());
  for (const double time : times) {
    const std::vector<double> point = point_at(solution, time);
    for (int i = 0; i < context.size(); ++i) ranges[i].include(point[i]);
    all.insert(all.end(), point.begin(), point.end());
  }
  context.charge(40 * static_cast<double>(all.size()));

  std::vector<double> magnitudes(context.size());
  for (int i = 0; i < context.size(); ++i) {
    const bool angle = context.scale(i) == Scale::angle;
    if (angle) ranges[i] = {0, std::min(ranges[i].width(), 2 * std::numbers::pi)};
    magnitudes[i] = angle ? 1 : point_scale(context, i, ranges[i].largest_size());
    if (ranges[i].width() / magnitudes[i] > ranges[widest_].width() / magnitudes[widest_]) widest_ = i;
  }
  swing_ = ranges[widest_].width();
  const double least = least_tube_swing * std::clamp(swing_ / magnitudes[widest_], absent_share, 1.0);
  for (const int i : states_) weights_.push_back(1 / std::max(ranges[i].width(), least * magnitudes[i]));

  const std::size_t width = states_.size();
  for (std::size_t row = 0; row < all.size(); row += width) {
    bool apart = row == 0 || row + width == all.size();
    for (std::size_t k = 0; k < width && !apart; ++k) {
      apart = std::abs(all[row + k] - points_[points_.size() - width + k]) * weights_[k] >
              point_spacing * radius_;
    }
    if (apart) points_.insert(points_.end(), &all[row], &all[row] + width);
  }
}

std::vector<double> TubeTrap::point_at(const Path::Function& solution, double time) const {
  std::vector<double> point(states_.size());
  for (int k = 0; k < std::ssize(point); ++k)
    point[k] = solution(k < undelayed_ ? time : time - lag_, states_[k]);
  return point;
}

// From the polygon, or from the first of its sides that is near enough, beginning with the side `near`.
double TubeTrap::distance(SearchContext& context, const std::vector<double>& point, double enough,
                          int& near) const {
  const int width = static_cast<int>(states_.size());
  const int sides = static_cast<int>(points_.size()) / width - 1;
  std::vector<double> offset(width);
  double least = std::numeric_limits<double>::infinity();
  int tried = 0;
  for (; tried < sides && least > enough; ++tried) {
    const double* corner = &points_[near * width];
    const auto along = [&](int k) { return (corner[width + k] - corner[k]) * weights_[k]; };
    double product = 0;
    double square = 0;
    int k = 0;
    for (; k < width; ++k) {
      offset[k] = context.difference(states_[k], point[k], corner[k]) * weights_[k];
      if (std::abs(offset[k]) > std::abs(along(k)) + std::min(least, widest_tube)) break;
      product += offset[k] * along(k);
      square += along(k) * along(k);
    }
    if (k == width) {
      const double share = square > 0 ? std::clamp(product / square, 0.0, 1.0) : 0;
      double largest = 0;
      for (k = 0; k < width; ++k) largest = std::max(largest, std::abs(offset[k] - share * along(k)));
      least = std::min(least, largest);
    }
    if (least > enough && ++near == sides) near = 0;
  }
  context.charge(tried * (5.0 + width));
  return least;
}

void TubeTrap::widen(SearchContext& context, std::span<const double> times, const Path::Function& solution) {
  int near = 0;
  for (const double time : times) {
    const double gap = distance(context, point_at(solution, time), radius_, near);
    radius_ = std::clamp(gap, radius_, widest_tube);
  }
}

bool TubeTrap::holds(const Window& window) const {
  SearchContext& context = window.context;
  const Orbit& orbit = window.orbit;
  const double since = orbit.time - stay_;
  if (since - (repeats_ ? stay_ : 0) < std::max(orbit.path.time(0), 0.0)) return false;
  const Range held = window.whole(widest_);
  const auto plain = [&](double value) { return orbit.plain(context.flow, widest_, value); };
  if (std::abs(plain(held.high) - plain(held.low)) < swing_ / 2) return false;

  const Path::Function solution = [&](double time, int state) { return context.plain(orbit, state, time); };
  const int first = orbit.path.find(since);
  int near = 0;
  // Evenly among the steps, which crowd where much happens.
  for (int probe = 0; probe < tube_probes; ++probe) {
    const double place = (probe + 1.0) / tube_probes * (orbit.path.pieces() - first);
    const int piece = std::min(first + static_cast<int>(place), orbit.path.pieces() - 1);
    const double time = orbit.path.time(piece) + (first + place - piece) * orbit.path.length(piece);
    const std::vector<double> point = point_at(solution, time);
    if (!(distance(context, point, radius_, near) <= radius_)) return false;
    for (int i = 0; i < undelayed_ && repeats_; ++i) {
      if (std::abs(context.difference(i, point[i], solution(time - stay_, i))) * weights_[i] > 2 * radius_)
        return false;
    }
  }
  return true;
}

}  // namespace taufold::attractors
