#include "portrait/planar/section.hpp"

#include <algorithm>
#include <numbers>

namespace taufold::portrait {
namespace {

using Drift = Return::Drift;

// Places on a line are measured by u = asinh((y - centre) / (inner_scale * size)): by their distance near the
// centre, and by its logarithm further out. The line is sampled from u = first_place to outer_reach * size.
constexpr double inner_scale = 1e-3;
constexpr double first_place = 1e-2;
constexpr double outer_reach = 1e3;
// While orbits drift outward there, it is extended by so much in u.
constexpr double extension = 5;
constexpr int most_extensions = 2;
constexpr int tangency_probes = 600;
constexpr int tangency_bisections = 30;
// In u: what is left out beside a tangency; the widest gap that is not known to be free of cycles; the
// narrowest that is split for a bend in the map; and that to which cycles and separatrices are bracketed.
constexpr double beside_tangency = 1e-4;
constexpr double widest_gap = 0.25;
constexpr double narrowest_bend = 1e-4;
constexpr double narrowest_gap = 1e-7;
// The map is straight enough if its drift midway differs from the chord by <= straight_share * that drift.
constexpr double straight_share = 0.2;
// A map that moves u by more than this may change abruptly. Its images soon cover the line, so they must.
constexpr double strong_shift = 0.1;

// A drift of more than clear_drift * distance from the centre is believed at the first tolerance. A smaller
// one is found again at the second, and is none if it is within the difference, or below closed_drift * that
// distance. Where the second is too dear, it is none below rough_drift * that distance.
constexpr double first_tolerance = 1e-7;
constexpr double second_tolerance = 1e-10;
constexpr double clear_drift = 1e-3;
constexpr double closed_drift = 1e-7;
constexpr double rough_drift = 1e-5;
constexpr double loop_tolerance = 1e-8;
constexpr int rows_in_a_loop_step = 3;

// An orbit has gone elsewhere if it turns this often without coming back, or is this near to what attracts
// it.
constexpr int most_turns_away = 16;
constexpr double arrived_share = 1e-5;
constexpr long most_return_steps = 20'000;
constexpr int most_samples = 1500;
constexpr int most_unfinished_returns = 6;
// An equilibrium is on a line if it is within this share of the size.
constexpr double on_line = 1e-9;

struct Arrival {
  Crossing crossing;
  std::uint64_t enclosed = 0;
};

struct Shot {
  std::optional<Arrival> arrival;
  bool is_unfinished = false;
};

// A loop goes round an equilibrium if it passes below it an odd number of times.
Shot shoot(PlanarFlow& flow, std::span<const RestPoint> rests, const Section& section, double y, Time time,
           double tolerance, Loop* loop = nullptr) {
  const bool rightward = section.rightward == (time == Time::forward);
  std::optional<Arrival> arrival;
  std::uint64_t enclosed = 0;
  bool going_right = rightward;
  int turns = 0;
  const Halt halt = flow.follow({section.x, y}, time, tolerance, most_return_steps, [&](const Step& step) {
    std::optional<Crossing> back = step.crossing(section.x);
    if (back && (back->rightward != rightward || !section.y.holds(back->place[1]))) {
      back.reset();
      turns += flow.is_cylinder ? 1 : 0;
    }
    bool arrived = false;
    for (std::size_t k = 0; k < rests.size(); ++k) {
      const Vertex place = rests[k].place;
      const bool is_on_line = flow.distance(place, {section.x, place[1]}) <= on_line;
      const std::optional<Crossing> passing = step.crossing(is_on_line ? section.x : place[0]);
      if (passing && passing->place[1] < place[1] && (!back || passing->time <= back->time))
        enclosed ^= enclosing(k);
      arrived = arrived ||
                (rests[k].attracts(time) && flow.distance(place, step.to) < arrived_share * rests[k].radius);
    }
    for (int row = 1; loop != nullptr && row <= rows_in_a_loop_step; ++row) {
      const double share = static_cast<double>(row) / rows_in_a_loop_step;
      if (back && step.time(share + 0.5 / rows_in_a_loop_step) >= back->time) break;
      loop->times.push_back(step.time(share));
      loop->points.push_back(step.at(share));
    }
    if (back) arrival = {*back, back->place[0] == section.x ? enclosed : ~enclosed};
    if (step.to[0] != step.from[0] && (step.to[0] > step.from[0]) != going_right) {
      going_right = !going_right;
      ++turns;
    }
    return !back && !arrived && turns <= most_turns_away;
  });
  return {arrival, halt == Halt::unfinished};
}

class LineScan {
 public:
  LineScan(PlanarFlow& flow, std::span<const RestPoint> rests, Vertex centre)
      : flow_(flow), rests_(rests), centre_(centre) {
    const bool is_rare = flow.stays_positive(1) && centre[1] > 0;
    unit_ = inner_scale * (is_rare ? std::min(flow.size(1), centre[1]) : flow.size(1));
    double reach = flow.size(1);
    for (const RestPoint& rest : rests) reach = std::max(reach, std::abs(rest.place[1] - centre[1]));
    far_ = std::asinh(outer_reach * reach / unit_);
  }

  std::vector<ReturnMap> run() {
    if (flow_.is_cylinder) scan(-far_, -first_place);
    scan(first_place, far_);
    return std::move(maps_);
  }

 private:
  double height(double u) const { return centre_[1] + unit_ * std::sinh(u); }
  double place(double y) const { return std::asinh((y - centre_[1]) / unit_); }

  // The way that orbits cross, or 0.
  int sense(double u) {
    const Vertex point{centre_[0], height(u)};
    const double rate = flow_.contains(point) ? flow_.rate(point)[0] : 0;
    return rate > 0 ? 1 : rate < 0 ? -1 : 0;
  }

  void scan(double low, double high) {
    double first = low;
    int own = sense(low);
    for (int k = 1; k <= tangency_probes; ++k) {
      double after = std::lerp(low, high, static_cast<double>(k) / tangency_probes);
      const int next = sense(after);
      if (next == own) continue;
      double before = std::lerp(low, high, (k - 1.0) / tangency_probes);
      for (int n = 0; n < tangency_bisections; ++n) {
        const double middle = (before + after) / 2;
        (sense(middle) == own ? before : after) = middle;
      }
      if (own != 0) sample_section(first, before, own > 0);
      first = after;
      own = next;
    }
    if (own != 0) sample_section(first, high, own > 0);
  }

  void sample_section(double low, double high, bool rightward) {
    if (high - low < 4 * beside_tangency) return;
    constexpr double endless = std::numeric_limits<double>::infinity();
    map_ = {{centre_[0], {height(low), height(high)}, rightward}};
    map_.reaches_far = high == far_;
    map_.begins_far = low == -far_;
    if (low == first_place) map_.section.y.low = centre_[1];
    if (high == -first_place) map_.section.y.high = centre_[1];
    if (map_.reaches_far) map_.section.y.high = endless;
    if (map_.begins_far) map_.section.y.low = -endless;
    taken_ = unfinished_ = 0;
    const Return first = sample(low + beside_tangency);
    Return last = sample(high - beside_tangency);
    // The sizes know nothing of a cycle's, which may be far larger, as that of a relaxation oscillation is.
    for (int k = 0; k < most_extensions && map_.reaches_far && last.drift == Drift::up; ++k) {
      const double further = std::max(place(last.y), place(last.image)) + extension;
      if (sense(further) != (rightward ? 1 : -1)) break;
      const Return outer = sample(further);
      if (outer.drift == Drift::none) break;
      last = outer;
    }
    map_.samples.push_back(first);
    fill(first, last, true);
    map_.samples.push_back(last);
    maps_.push_back(std::move(map_));
  }

  Return sample(double u) {
    ++taken_;
    const double y = height(u);
    const double amplitude = std::abs(y - centre_[1]);
    for (const Time time : {Time::forward, Time::backward}) {
      Shot shot = shoot(flow_, rests_, map_.section, y, time, first_tolerance);
      double noise = closed_drift * amplitude;
      if (shot.arrival &&
          std::abs(shot.arrival->crossing.place[1] - y) < clear_drift * std::max(amplitude, std::abs(y))) {
        const Shot fine = is_stiff_ ? Shot{} : shoot(flow_, rests_, map_.section, y, time, second_tolerance);
        is_stiff_ = is_stiff_ || fine.is_unfinished;
        // The error falls with the tolerance, so a tenth of the difference is generous.
        const double rough = shot.arrival->crossing.place[1];
        noise = std::max(noise, fine.arrival ? std::abs(fine.arrival->crossing.place[1] - rough) / 10
                                             : rough_drift * amplitude);
        if (fine.arrival) shot = fine;
      }
      unfinished_ += shot.is_unfinished ? 1 : 0;
      if (!shot.arrival) continue;
      const double image = shot.arrival->crossing.place[1];
      const Drift drift = std::abs(image - y) <= noise             ? Drift::closed
                          : (image > y) == (time == Time::forward) ? Drift::up
                                                                   : Drift::down;
      return {y, drift, time, image, shot.arrival->enclosed};
    }
    return {.y = y, .image = y};
  }

  double shift(const Return& each) const {
    return (place(each.image) - place(each.y)) * (each.time == Time::forward ? 1 : -1);
  }

  // Adds the samples between two, in order.
  void fill(const Return& a, const Return& b, bool may_bend) {
    const double left = place(a.y);
    const double right = place(b.y);
    if (right - left < narrowest_gap) return;
    // What the images leave open.
    const double low = std::max(left, place(a.image));
    const double high = std::min(right, place(b.image));
    double middle = (left + right) / 2;
    if (a.is_like(b)) {
      const bool brackets = a.drifts() && b.drifts() && a.drift != b.drift;
      const bool is_strong = std::max(std::abs(shift(a)), std::abs(shift(b))) > strong_shift;
      const bool is_doubtful =
          (may_bend || is_strong) && (a.drifts() || b.drifts()) && high - low > narrowest_bend;
      if (!brackets && !is_doubtful && high - low <= widest_gap) return;
      middle = std::clamp((low + high) / 2, std::lerp(left, right, 0.01), std::lerp(left, right, 0.99));
    }
    if (taken_ >= most_samples || unfinished_ >= most_unfinished_returns || flow_.subject.cancelled()) {
      map_.is_resolved = false;
      return;
    }
    const Return between = sample(middle);
    const double chord = std::lerp(shift(a), shift(b), (middle - left) / (right - left));
    const bool bends = std::abs(shift(between) - chord) > straight_share * std::abs(shift(between));
    fill(a, between, bends);
    map_.samples.push_back(between);
    fill(between, b, bends);
  }

  PlanarFlow& flow_;
  std::span<const RestPoint> rests_;
  Vertex centre_;
  double unit_ = 0;
  double far_ = 0;
  std::vector<ReturnMap> maps_;
  ReturnMap map_;
  int taken_ = 0;
  int unfinished_ = 0;
  bool is_stiff_ = false;  // The second tolerance takes too many steps.
};

}  // namespace

bool RestPoint::attracts(Time time) const {
  return time == Time::forward
             ? type == EquilibriumType::stable_node || type == EquilibriumType::stable_focus
             : type == EquilibriumType::unstable_node || type == EquilibriumType::unstable_focus;
}

// Multiples of the golden ratio in 64 bits, so that sets of equilibria all but never share their sum.
std::uint64_t enclosing(std::size_t equilibrium) {
  const std::uint64_t spread = (equilibrium + 1) * 0x9e3779b97f4a7c15U;
  return spread * (spread >> 32U | 1U);
}

std::vector<ReturnMap> return_maps(PlanarFlow& flow, std::span<const RestPoint> rests, Vertex centre) {
  return LineScan(flow, rests, centre).run();
}

std::optional<Loop> loop_from(PlanarFlow& flow, const Section& section, double y, Time time) {
  Loop loop{{0}, {{section.x, y}}};
  const std::optional<Arrival> arrival = shoot(flow, {}, section, y, time, loop_tolerance, &loop).arrival;
  if (!arrival) return {};
  loop.times.push_back(arrival->crossing.time);
  loop.points.push_back(arrival->crossing.place);
  if (time == Time::forward) return loop;
  std::ranges::reverse(loop.points);
  std::ranges::reverse(loop.times);
  for (double& each : loop.times) each = arrival->crossing.time - each;
  return loop;
}

}  // namespace taufold::portrait
