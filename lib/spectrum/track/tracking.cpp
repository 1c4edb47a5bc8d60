#include "spectrum/track/tracking.hpp"

#include <algorithm>
#include <utility>

#include "spectrum/arithmetic.hpp"
#include "spectrum/find/compute_spectrum.hpp"
#include "spectrum/matrix/difference_part.hpp"
#include "spectrum/matrix/sensitivity.hpp"
#include "spectrum/track/event_log.hpp"
#include "spectrum/track/step_tracker.hpp"
#include "spectrum/track/tracked_spectrum.hpp"

namespace taufold::spectrum {
namespace {

// Fractions of the step: how close a node must be to an event, from where one Newton step reaches rounding;
// and the narrowest interval that is searched for a crossing and return.
constexpr double event_distance = 1e-10;
constexpr double narrowest_window = 1e-6;
// An event that is > exact_event_distance from its node gets a node of its own, for the velocity there.
constexpr double exact_event_distance = 1e-11;
// A change by two in the number of real roots is narrowed down to this, to find the merge that made it.
constexpr double narrowest_merge_window = 1e-3;
// A real root at a path's origin is zero if |z| <= origin_root_error * rate, as accurately as a branch point
// is located, and |z| <= origin_root_share * its value at the end of the step. From there it may dip to the
// other side by origin_slack * that value.
constexpr double origin_root_error = 1e-6;
constexpr double origin_root_share = 1e-5;
constexpr double origin_slack = 1e-3;
// A root with distance <= collision_radius * rate from the axis explains a jump in the count. Colliding roots
// move as a square root of the parameter, or a higher one, so they are far even from a narrow interval.
constexpr double collision_radius = 1e-3;
// |value| <= sharp_zero * noise at the end of a step is an event, however slowly the root moves.
constexpr double sharp_zero = 1e-2;
// A spectrum that fails has run to the limits of the search, at the cost of many that succeed.
constexpr int nodes_per_failure = 20;

// Where an interval should be divided, as a fraction of it.
struct Division {
  enum class Reason { crossing, count, excursion, probe };  // The most pressing first.
  Reason reason;
  double fraction;

  bool operator<(const Division& other) const {
    return std::pair(reason, fraction) < std::pair(other.reason, other.fraction);
  }
};

// What the test functions that are zero at either end of an interval do within it.
struct Transfer {
  std::vector<std::pair<Family, RootTestFunction>>
      crossed;          // Zero at the left end, having changed sides there.
  int unexplained = 0;  // The rest of the change in the number of unstable roots.
};

int weight_of(const RootTestFunction& test, const Node& node) {
  return test.copies * weight(node.spectrum.roots[test.root]);
}

// The roots on the unstable side, counting those on the axis that came from there.
int unstable_weight(const Node& node) {
  int sum = 0;
  for (const RootTestFunction& test : node.tests[crossings]) {
    if (test.side > 0) sum += weight_of(test, node);
  }
  return sum;
}

int real_roots(const Node& node) {
  int count = 0;
  for (const Root& root : node.spectrum.roots) count += is_real(root) ? root.multiplicity : 0;
  return count;
}

void declare_zero(Node& node, Family family, RootTestFunction& test) {
  test.zero = true;
  if (family == merges) return;
  for (Root& root : roots_of(test, node.spectrum)) root.on_axis = true;
}

// Calls visit(from, to) for each test function that is active at either end of an interval, with its partner
// or null.
template <typename Visit>
void for_each_link(std::vector<RootTestFunction>& left, std::vector<RootTestFunction>& right, double width,
                   const Visit& visit) {
  for (RootTestFunction& from : left) {
    if (is_active(from, width)) visit(&from, find_partner(from, right, width));
  }
  for (RootTestFunction& to : right) {
    if (is_active(to, -width)) visit(find_partner(to, left, -width), &to);
  }
}

// Divides a step until no test function changes sign between neighbouring nodes, or may do so unseen. Every
// event is then at a node where a test function is zero, and shows as a difference between the sides before
// and after. See "Along a branch" in docs/methods/spectrum.md.
class StepTracker {
 public:
  StepTracker(const Path& path, double length, const TrackingOptions& options,
              const std::vector<RootEvent>* zeros)
      : path_(path), length_(length), options_(options), zeros_(zeros), events_(length) {}

  TrackedStep run(const TrackedSpectrum& start, PathPoint end) {
    Node left = make_node(0, start.point, start.spectrum);
    ahead_.push_back(make_node(length_, end, spectrum_on_path(end, options_, &start.spectrum, length_)));
    const Spectrum& last = ahead_.front().spectrum;
    rate_ = std::max(start.spectrum.rate, last.rate);
    trusted_ = weaker(start.spectrum.certainty, last.certainty) != Certainty::uncertain;
    nodes_left_ = trusted_ ? 400 + 20 * static_cast<int>(last.roots.size()) : 20;
    if (start.origin && zeros_ == nullptr) forgive_origin(left, ahead_.front());

    while (!ahead_.empty()) {
      if (divide_or_pass(left, ahead_.back())) continue;
      left = std::move(ahead_.back());
      ahead_.pop_back();
    }
    record_arrivals(left);
    tally(left.spectrum);
    return {{std::move(end), std::move(left.spectrum)}, events_.joined(), resolved_, infinity};
  }

 private:
  Node make_node(double position, const PathPoint& point, Spectrum spectrum) const {
    Node node{position, std::move(spectrum), point.rounding};
    node.tests[crossings] = axis_tests(node.spectrum, listed_held(point), length_);
    for (RootTestFunction& test : node.tests[crossings]) {
      test.noise = std::max(test.noise, point.rounding);
      if (zeros_ == nullptr || test.place != 0) continue;
      test.slope = 0;
      test.zero = false;
    }
    if (!options_.node_focus) return node;
    node.tests[merges] = merge_tests(node.spectrum, listed_held(point));
    node.triples = triple_tests(node.spectrum, listed_held(point));
    return node;
  }

  // A path that begins at a branch point has a root that is zero only as accurately as that was located.
  void forgive_origin(Node& start, Node& end) const {
    for (RootTestFunction& test : start.tests[crossings]) {
      if (test.place != 0 || std::abs(test.value) > origin_root_error * rate_) continue;
      const RootTestFunction* partner = find_partner(test, end.tests[crossings], length_);
      if (partner == nullptr || std::abs(test.value) > origin_root_share * std::abs(partner->value)) continue;
      declare_zero(start, crossings, test);
      test.side = 0;
    }
  }

  // True if the interval has been divided, or must be looked at again. Otherwise its events are recorded.
  bool divide_or_pass(Node& left, Node& right) {
    const double width = right.position - left.position;
    snapped_ = false;
    std::optional<Division> division = examine_tests(left, right);
    if (snapped_) return true;
    if (division && division->reason == Division::Reason::crossing && divide(left, *division)) return true;

    Transfer transfer = carry_sides(left, right);
    if (zeros_ != nullptr && std::abs(transfer.unexplained) <= roots_through_zero(left, right))
      transfer.unexplained = 0;
    if (transfer.unexplained != 0 && width > event_distance * length_) {
      division = {Division::Reason::count, 0.5};
    }
    if (!division && may_hide_merge(left, right)) division = {Division::Reason::excursion, 0.5};
    if (!division) division = examine_triples(left, right);
    if (division && divide(left, *division)) return true;
    if (transfer.unexplained != 0) {
      explain_by_collision(right, width, transfer.unexplained);
    } else {
      for (const auto& [family, test] : transfer.crossed) record(left, family, test);
    }
    return false;
  }

  // How far the known zeros can change the count. An odd change always comes of one, if only at the step's
  // end.
  int roots_through_zero(const Node& left, const Node& right) const {
    const double slack = narrowest_window * length_;
    int count = 0;
    for (const RootEvent& zero : *zeros_) {
      if (zero.position >= left.position - slack && zero.position <= right.position + slack)
        count += zero.root.multiplicity;
    }
    return std::max(1, count);
  }

  // The number of real roots changes by two at a merge, and by one where a root crosses the line, perhaps to
  // merge at once.
  bool may_hide_merge(const Node& left, const Node& right) const {
    if (!options_.node_focus) return false;
    const int change = real_roots(right) - real_roots(left);
    const auto at_merge = [](const Node& node) {
      return std::ranges::any_of(node.tests[merges], &RootTestFunction::zero);
    };
    const double narrowest =
        change % 2 == 0 && !at_merge(left) && !at_merge(right) ? narrowest_merge_window : 0.1;
    return change != 0 && right.position - left.position > narrowest * length_;
  }

  // Three roots may merge in turn, and leave as many real ones as before.
  std::optional<Division> examine_triples(Node& left, Node& right) const {
    const double width = right.position - left.position;
    std::optional<double> fraction;
    for_each_link(left.triples, right.triples, width,
                  [&](const RootTestFunction* from, const RootTestFunction* to) {
                    if (fraction || from == nullptr || to == nullptr) return;
                    fraction = Course(*from, *to, width).possible_excursion(std::max(from->noise, to->noise));
                  });
    if (!fraction || width <= narrowest_window * length_) return {};
    return Division{Division::Reason::excursion, std::clamp(*fraction, 0.02, 0.98)};
  }

  std::optional<Division> examine_tests(Node& left, Node& right) {
    const double width = right.position - left.position;
    std::optional<Division> best;
    for (const Family family : families) {
      for_each_link(left.tests[family], right.tests[family], width,
                    [&](RootTestFunction* from, RootTestFunction* to) {
                      const auto division = examine_link(left, right, family, from, to);
                      if (division && (!best || *division < *best)) best = division;
                    });
    }
    return best;
  }

  std::optional<Division> examine_link(Node& left, Node& right, Family family, RootTestFunction* from,
                                       RootTestFunction* to) {
    const double width = right.position - left.position;
    const bool searchable = width > narrowest_window * length_;
    if (from == nullptr || to == nullptr) {
      if (!searchable || (from != nullptr && from->side == 0)) return {};
      return Division{Division::Reason::excursion, 0.5};
    }
    if (!from->zero && !to->zero && from->side != to->side)
      return approach_crossing(left, right, family, *from, *to);
    if (!searchable) return {};
    const double noise = std::max(from->noise, to->noise);
    if (from->zero && to->zero) {
      const bool arches = from->slope * to->slope < 0 && std::abs(from->slope) * width > 100 * noise;
      if (!arches || left.probe || right.probe) return {};
      return Division{Division::Reason::probe, 0.5};
    }
    // Where a path starts on the axis it is often singular, and its slope and nearby points are inexact.
    const double slack = from->side == 0 ? origin_slack * std::abs(to->value) : 0;
    if (from->side == 0 && width < 0.02 * length_) return {};
    const std::optional<double> fraction = Course(*from, *to, width).possible_excursion(noise + slack);
    if (!fraction) return {};
    return Division{Division::Reason::excursion, std::clamp(*fraction, 0.02, 0.98)};
  }

  std::optional<Division> approach_crossing(Node& left, Node& right, Family family, RootTestFunction& from,
                                            RootTestFunction& to) {
    const double width = right.position - left.position;
    const double close = event_distance * length_ / width;
    const Course course(from, to, width);
    double fraction = course.first_zero();
    // A crossing that is not smooth however narrow the interval is left to the count.
    if (course.is_smooth() ? std::min(fraction, 1 - fraction) <= close : close >= 1 && family == merges) {
      fraction < 0.5 ? declare_zero(left, family, from) : declare_zero(right, family, to);
      snapped_ = true;
      return {};
    }
    if (close >= 1) return {};
    // Exactly at a merge the two roots could not be told apart.
    if (family == merges) fraction += close / 3;
    const int depth = std::max(left.depth, right.depth);
    if (!course.is_smooth() || (depth > 12 && depth % 2 == 0)) fraction = std::clamp(fraction, 0.25, 0.75);
    return Division{Division::Reason::crossing, fraction};
  }

  // Nothing if the system or its spectrum cannot be had there.
  std::optional<Node> node_at(double position, const Node& nearby) {
    const std::optional<PathPoint> point = nodes_left_-- > 0 ? path_(position) : std::nullopt;
    if (!point) return {};
    Spectrum spectrum = spectrum_on_path(*point, options_, &nearby.spectrum, position - nearby.position);
    if (trusted_ && spectrum.certainty == Certainty::uncertain) {
      nodes_left_ -= nodes_per_failure;
      return {};
    }
    return make_node(position, *point, std::move(spectrum));
  }

  // Adds a node between `left` and the next one. False if there is none to be had.
  bool divide(const Node& left, const Division& division) {
    const Node& right = ahead_.back();
    for (const double fraction : {division.fraction, (division.fraction + 0.4) / 2}) {
      std::optional<Node> node = node_at(left.position + fraction * (right.position - left.position),
                                         fraction <= 0.5 ? left : right);
      if (!node) continue;
      node->depth = std::max(left.depth, right.depth) + 1;
      node->probe = division.reason == Division::Reason::probe;
      ahead_.push_back(std::move(*node));
      return true;
    }
    resolved_ = false;
    return false;
  }

  static Transfer carry_sides(Node& left, Node& right) {
    const double width = right.position - left.position;
    Transfer transfer;
    int expected = unstable_weight(left);
    for (const Family family : families) {
      for (RootTestFunction& to : right.tests[family]) {
        if (!to.zero) continue;
        const RootTestFunction* from = find_partner(to, left.tests[family], -width);
        to.side = from == nullptr ? 0 : from->side;
      }
      for (const RootTestFunction& from : left.tests[family]) {
        const RootTestFunction* to = from.zero ? find_partner(from, right.tests[family], width) : nullptr;
        if (to == nullptr || to->zero || to->side == from.side) continue;
        if (from.side != 0) transfer.crossed.emplace_back(family, from);
        if (family == merges || (from.side == 0 && to->side < 0)) continue;
        expected += to->side * weight_of(from, left);
      }
    }
    transfer.unexplained = unstable_weight(right) - expected;
    return transfer;
  }

  // Roots that collide on the axis, as where a centre turns into a saddle, cannot be followed one by one. The
  // count has narrowed the place down; a root must then be there, or else the system itself jumps.
  void explain_by_collision(Node& node, double width, int change) {
    std::vector<RootTestFunction>& tests = node.tests[crossings];
    const bool real = change % 2 != 0;
    const auto distance = [real](const RootTestFunction& test) {
      return modulus({test.value, real ? test.place : 0});
    };
    const auto nearest = std::ranges::min_element(tests, {}, distance);
    if (width > event_distance * length_ || nearest == tests.end() ||
        distance(*nearest) > collision_radius * rate_) {
      resolved_ = false;
      return;
    }
    RootTestFunction colliding = *nearest;
    colliding.slope = 0;
    if (real) colliding.place = 0;
    record(node, crossings, colliding);
    for (RootTestFunction& test : tests) test.side = test.zero ? 0 : test.side;
  }

  // A test function that ends the step at zero has its event there, unless it only fades into the noise.
  void record_arrivals(const Node& end) {
    for (const Family family : families) {
      for (const RootTestFunction& test : end.tests[family]) {
        const double pace = longest_event_move * std::abs(test.slope) * length_;
        if (family == crossings && test.noise == end.rounding && pace < end.rounding) continue;
        const double sharp = std::max(pace, sharp_zero * test.noise);
        if (test.zero && test.side != 0 && std::abs(test.value) <= sharp) record(end, family, test);
      }
    }
  }

  // A root is on the axis, within its noise, while still a little way from the crossing. Its velocity is
  // wanted at the crossing itself.
  void record(const Node& node, Family family, const RootTestFunction& test) {
    const double move = events_.distance_to_zero(node, test);
    if (family == crossings && std::abs(move) > exact_event_distance * length_) {
      std::optional<Node> closer = node_at(node.position + move, node);
      const RootTestFunction* same = closer ? find_partner(test, closer->tests[family], move) : nullptr;
      if (same != nullptr && same->zero && same->copies == test.copies) {
        return events_.add(*closer, family, *same, node.position);
      }
    }
    events_.add(node, family, test, node.position);
  }

  const Path& path_;
  double length_;
  const TrackingOptions& options_;
  const std::vector<RootEvent>* zeros_;
  std::vector<Node> ahead_;  // The nearest last.
  EventLog events_;
  double rate_ = 0;
  int nodes_left_ = 0;
  bool trusted_ = true;
  bool snapped_ = false;
  bool resolved_ = true;
};

// A root near the axis swings with the phase omega lag of each delayed term, and a cubic can follow it
// through no more than a quarter turn or so.
double longest_next_step(const TrackedSpectrum& tracked) {
  constexpr double largest_turn = 2;
  const PathPoint& point = tracked.point;
  double fastest = 0;
  for (const Root& root : tracked.spectrum.roots) {
    if (root.value == listed_held(point)) continue;
    fastest = std::max(fastest, fastest_turn(point.system, point.slope, root.value, root.velocity));
  }
  return fastest > 0 ? largest_turn / fastest : infinity;
}

}  // namespace

TrackedStep track_listed_roots(const Path& path, const TrackedSpectrum& start, PathPoint end, double length,
                               const TrackingOptions& options, const std::vector<RootEvent>* zeros) {
  return StepTracker(path, length, options, zeros).run(start, std::move(end));
}

TrackedStep track_roots(const Path& path, const TrackedSpectrum& start, PathPoint end, double length,
                        const TrackingOptions& options) {
  const bool retarded = end.system.orders.empty() && !is_neutral(end.system);
  TrackedStep step = retarded ? track_listed_roots(path, start, std::move(end), length, options)
                              : track_in_parts(path, start, std::move(end), length, options);
  step.next_step = std::max(length / 2, std::min(step.next_step, longest_next_step(step.end)));
  return step;
}

}  // namespace taufold::spectrum
