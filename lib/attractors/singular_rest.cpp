#include "attractors/singular_rest.hpp"

#include <algorithm>
#include <cmath>

namespace taufold::attractors {
namespace {

// A ratio is steady if the two falls agree to the share steady_ratio, and extreme beyond exp(extreme_gap).
constexpr double steady_ratio = 1e-3;
constexpr double extreme_gap = 12;
// In logarithms: the largest population is lifted to lifted_level and the others to within widest_gap of it,
// and a ratio that changes is moved on by up to gap_leap.
constexpr double lifted_level = -10;
constexpr double widest_gap = 14;
constexpr double gap_leap = 2;

}  // namespace

SingularApproach::SingularApproach(const Window& window, const std::vector<double>& rest) : window_(window) {
  for (int i = 0; i < window.context.size(); ++i) {
    if (rest[i] == 0 && window.context.scale(i) == Scale::logarithmic) vanishing_.push_back({i});
  }
  const Path& path = window.orbit.path;
  int piece = path.pieces() - 1;
  const auto is_lost = [&](const Population& each) {
    return path.at(piece, each.state).end() < simulation::least_logarithm;
  };
  while (piece > 0 && std::ranges::any_of(vanishing_, is_lost)) --piece;
  for (Population& each : vanishing_) {
    each.level = path.at(piece, each.state).end();
    each.fall = path.at(piece, each.state).start - each.level;
  }
}

bool SingularApproach::has_turned() const {
  return std::ranges::any_of(
      vanishing_, [](const Population& each) { return each.fall <= 0 || each.level > lifted_level; });
}

bool SingularApproach::is_final() const {
  for (const Population& ahead : vanishing_) {
    for (const Population& behind : vanishing_) {
      const double gap = ahead.level - behind.level;
      const bool steady = std::abs(ahead.fall - behind.fall) <= steady_ratio * std::abs(ahead.fall);
      if (gap >= 0 && !steady && (gap < extreme_gap || behind.fall < ahead.fall)) return false;
    }
  }
  return true;
}

Orbit SingularApproach::lifted() const {
  const Orbit& orbit = window_.orbit;
  Range levels;
  Range falls;
  for (const Population& each : vanishing_) {
    levels.include(each.level);
    falls.include(each.fall);
  }
  std::vector<double> lifts(window_.context.size());
  for (const Population& each : vanishing_) {
    const double leap = is_final() ? 0 : gap_leap * (each.fall - falls.low) / falls.width();
    lifts[each.state] =
        lifted_level - std::min(levels.high - each.level, widest_gap) - leap - orbit.state[each.state];
  }
  // After a crash, their past would be raised beyond all that is known.
  return restarted(window_.context, orbit, orbit.time, [&](double time, int i) {
    const double value = orbit.path.value(time, i) + lifts[i];
    return lifts[i] != 0 ? std::min(value, lifted_level) : value;
  });
}

}  // namespace taufold::attractors
