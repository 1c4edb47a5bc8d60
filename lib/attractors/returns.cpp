#include "attractors/returns.hpp"

#include <cmath>
#include <numbers>

namespace taufold::attractors {
namespace {

constexpr double whole_turn = 2 * std::numbers::pi;
constexpr int most_leads = 3;
constexpr int most_returns = 1600;
constexpr int most_loops = 400;  // in one period
// An oscillation counts as a loop if it spans this share of the swing.
constexpr double least_loop = 0.1;

// A state's scale is at least least_swing times its magnitude, times the relative swing of the state that
// swings most. So the noise of a state that rests does not hide a recurrence.
constexpr double least_swing = 1e-2;

// Returns are extrapolated once they repeat to within creeping_distance, and by at least fewest_skipped
// periods; fewer would not pay for the new window. A leap is at most longest_leap times a state's scale.
constexpr double creeping_distance = 0.1;
constexpr double fewest_skipped = 4;
constexpr double longest_leap = 0.25;
// Of the way to the limit of a geometric sequence, this share is taken.
constexpr double leap_share = 0.85;
// A population below exp(-deep_trough) times its size may be near a heteroclinic cycle, which only an
// unbroken series of troughs can show.
constexpr double deep_trough = 100;

// On a torus, the returns are spread over more than least_spread, and an early one lies within closing_share
// of that from the last.
constexpr double least_spread = 2e-3;
constexpr double closing_share = 0.1;

// Where the quartic, whose ends lie on either side of the level, meets it: by Newton's method within a
// bracket.
double crossing(const simulation::Quartic& quartic, double level) {
  constexpr int most_iterations = 30;
  constexpr double last_correction = 1e-6;  // The error after it is about its square.
  Range bracket{0, 1};
  double s = (level - quartic.start) / quartic.change;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const double excess = quartic(s) - level;
    (excess * quartic.change < 0 ? bracket.low : bracket.high) = s;
    const double next = s - excess / quartic.slope(s);
    if (std::abs(next - s) < last_correction) return next;
    s = next > bracket.low && next < bracket.high ? next : (bracket.low + bracket.high) / 2;
  }
  return s;
}

}  // namespace

Returns::Returns(const Window& window) : window_(window), scales_(window.context.size()) {
  const SearchContext& context = window.context;
  std::vector<double> swings(context.size());
  for (int i = 0; i < context.size(); ++i) {
    const double swing = window.whole(i).width() / window.magnitude(i);
    // An angle that turns comes first. A logarithm's swing counts as that of its plain value.
    swings[i] = context.scale(i) == Scale::logarithmic ? -std::expm1(-swing) : swing;
    if (context.scale(i) == Scale::angle && swing < whole_turn) swings[i] /= whole_turn;
    if (!window.dying[i]) features_.push_back(i);
  }
  if (features_.empty()) return;
  std::vector<int> leads = features_;
  std::ranges::stable_sort(leads, [&](int a, int b) { return swings[a] > swings[b]; });
  if (context.system.clock) {
    leads = {context.size() - 1};
    swings.back() = 1;
  }
  for (int i = 0; i < context.size(); ++i) {
    scales_[i] = std::max(window.whole(i).width(),
                          least_swing * window.magnitude(i) * std::min(swings[leads[0]], 1.0));
    if (context.scale(i) == Scale::angle) scales_[i] = std::min(scales_[i], whole_turn);
    const Range range = window.whole(i);
    by_ratio_.push_back(context.scale(i) == Scale::positive && range.low > 0);
    measured_scales_.push_back(by_ratio_[i] ? std::log1p(scales_[i] / range.low) : scales_[i]);
  }
  // A state that drifts has no returns, though another may.
  for (int k = 0; k < std::min<int>(most_leads, leads.size()) && count() < 3; ++k) find_crossings(leads[k]);
  describe_crossings();
}

void Returns::find_crossings(int lead) {
  const Path& path = window_.orbit.path;
  const Range range = window_.whole(lead);
  const bool turns = window_.context.is_clock(lead) ||
                     (window_.context.scale(lead) == Scale::angle && range.width() > whole_turn);
  const double sign = turns && window_.orbit.state[lead] < path.at(window_.first, lead).start ? -1 : 1;
  lead_ = lead;
  times_.clear();
  for (int piece = path.pieces() - 1; piece >= window_.first && count() < most_returns; --piece) {
    const simulation::Quartic& quartic = path.at(piece, lead);
    const double end = sign * quartic.end();
    const double level = turns ? whole_turn * std::floor(end / whole_turn) : (range.low + range.high) / 2;
    if (!(sign * quartic.start < level && end >= level)) continue;
    times_.push_back(path.time(piece) + crossing(quartic, sign * level) * path.length(piece));
  }
  std::ranges::reverse(times_);
}

double Returns::loops_within(double duration) const {
  if (count() < 2) return 0;
  const Path& path = window_.orbit.path;
  const double least = least_loop * scales_[lead_];
  int peaks = 0;
  double sign = -1;
  double record = -std::numeric_limits<double>::infinity();
  for (int piece = path.find(times_.front()); piece < path.pieces(); ++piece) {
    const double value = sign * path.at(piece, lead_).start;
    record = std::max(record, value);
    if (value > record - least) continue;
    peaks += sign > 0 ? 1 : 0;
    sign = -sign;
    record = -value;
  }
  return duration * std::max(peaks, count() - 1) / (window_.orbit.time - times_.front());
}

void Returns::describe_crossings() {
  const Orbit& orbit = window_.orbit;
  std::vector<double> lags(features_.size(), 0);
  for (const int state : window_.context.delayed_states) {
    if (window_.dying[state]) continue;
    for (const double share : {0.4, 1.0}) {
      features_.push_back(state);
      lags.push_back(share * orbit.longest_lag);
    }
  }
  for (const double time : times_) {
    for (std::size_t k = 0; k < features_.size(); ++k)
      points_.push_back(measured(features_[k], orbit.path.value(time - lags[k], features_[k])));
  }
  window_.context.charge(200.0 * count() + 20 * static_cast<double>(points_.size()));
}

double Returns::measured(int state, double held) const {
  return by_ratio_[state] ? std::log(std::max(held, window_.whole(state).low / 2)) : held;
}

double Returns::change(int later, int earlier, int feature) const {
  const int state = features_[feature];
  const auto at = [&](int row) { return points_[row * features_.size() + feature]; };
  return window_.context.difference(state, at(later), at(earlier)) / measured_scales_[state];
}

double Returns::distance_between(int later, int earlier) const {
  double distance = 0;
  for (int k = 0; k < std::ssize(features_); ++k)
    distance = std::max(distance, std::abs(change(later, earlier, k)));
  return distance;
}

std::optional<Recurrence> Returns::recurrence_after(int loops, double distance) const {
  const int last = count() - 1;
  if (last < 2 * loops) return {};
  Recurrence found{loops, 0, times_[last - loops], times_[last]};
  // The oscillation must not have ended.
  if (window_.orbit.time - found.end > 1.2 * (found.end - found.start)) return {};
  for (int k = last; k >= last - loops; --k) {
    found.distance = std::max(found.distance, distance_between(k, k - loops));
    if (!(found.distance <= distance)) return {};
  }
  return found;
}

std::optional<Recurrence> Returns::recurrence(double distance) const {
  for (int loops = 1; loops <= most_loops && 2 * loops < count(); ++loops) {
    if (const auto found = recurrence_after(loops, distance)) return found;
  }
  return {};
}

std::optional<Recurrence> Returns::rough_recurrence() const { return recurrence(creeping_distance); }

Recurrence Returns::simplest(const Recurrence& recurrence, double distance) const {
  for (int loops = 1; loops < recurrence.loops; ++loops) {
    if (recurrence.loops % loops != 0) continue;
    if (const auto found = recurrence_after(loops, distance)) return *found;
  }
  return recurrence;
}

// With changes d in a ratio r, the limit lies r / (1 - r) = |d| / |second difference| periods on. Where they
// turn, or are noisy, the same quotient tells how far the line can be trusted.
double Returns::periods_to_skip(int loops, double least_change) const {
  const int last = count() - 1;
  if (last < 3 * loops) return 0;
  double latest = 0;
  double bend = 0;
  double periods = std::numeric_limits<double>::infinity();
  for (int k = 0; k < std::ssize(features_); ++k) {
    const auto step = [&](int back) { return change(last - back * loops, last - (back + 1) * loops, k); };
    const int state = features_[k];
    const Range range = window_.whole(state);
    double longest = longest_leap;
    if (window_.context.scale(state) == Scale::logarithmic) {
      if (range.low < -deep_trough) return 0;
      // A rare population acts on little, so it may leap further.
      longest = std::max(longest, -range.high / 2 / scales_[state]);
    }
    latest = std::max(latest, std::abs(step(0)));
    bend = std::max({bend, std::abs(step(0) - step(1)), std::abs(step(1) - step(2))});
    periods = std::min(periods, longest / std::abs(step(0)));
  }
  return latest > least_change ? std::min(periods, leap_share * latest / bend) : 0;
}

std::optional<Orbit> Returns::extrapolated(double least_change) const {
  const auto rough = rough_recurrence();
  if (!rough) return {};
  // Near a doubling, only every other return creeps.
  for (const int loops : {rough->loops, 2 * rough->loops}) {
    const double periods = periods_to_skip(loops, least_change);
    if (!(periods >= fewest_skipped)) continue;
    const SearchContext& context = window_.context;
    const Path& path = window_.orbit.path;
    const double period = times_.back() - times_[count() - 1 - loops];
    return restarted(context, window_.orbit, times_.back(), [&](double time, int i) {
      const double now = path.value(time, i);
      const double before = path.value(time - period, i);
      if (window_.dying[i]) return now;
      const bool geometric = by_ratio_[i] && now > 0 && before > 0;
      const double value = geometric ? now * std::pow(now / before, periods)
                                     : now + periods * context.difference(i, now, before);
      if (context.scale(i) == Scale::logarithmic) return value;
      return std::clamp(value, context.system.lower[i], context.system.upper[i]);
    });
  }
  return {};
}

bool Returns::fill_a_curve() const {
  double spread = 0;
  double nearest = std::numeric_limits<double>::infinity();
  for (int k = 0; k + 1 < count(); ++k) {
    const double distance = distance_between(count() - 1, k);
    spread = std::max(spread, distance);
    if (2 * k < count()) nearest = std::min(nearest, distance);
  }
  return spread > least_spread && nearest < closing_share * spread;
}

}  // namespace taufold::attractors
