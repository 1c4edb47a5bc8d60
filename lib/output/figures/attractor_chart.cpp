#include "output/figures/attractor_chart.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "output/attractors.hpp"
#include "output/fields.hpp"
#include "output/figures/axis.hpp"
#include "output/figures/regions.hpp"
#include "output/figures/styles.hpp"
#include "output/hull.hpp"

namespace taufold::output::figures {
namespace {

// An orbit diagram has values >= least_orbit_values, which is more than the search takes unasked.
constexpr std::size_t least_orbit_values = 100;
// A gap between stable branches in which no value was searched gets a band if its share of the axis is
// >= least_unsearched_gap. Narrower ones are the seams where branches meet.
constexpr double least_unsearched_gap = 0.005;
// A stable stretch has its points in an orbit diagram if its share of the axis is >= least_prominent_stretch.
// Those of narrower windows would bury it under their labels.
constexpr double least_prominent_stretch = 0.025;
// The windows of a map are narrower, and its points smaller.
constexpr double least_prominent_of_map = 0.008;
// A value lies between two even ones if its neighbours are <= even_step_slack median steps apart.
constexpr double even_step_slack = 1.001;

struct AttractorStyle {
  AttractorKind kind;
  std::string_view colour;  ///< Of its dots.
  std::string_view region;  ///< The label of the regions whose colour its band has.
  const char* letter;
};

/// Of several attractors at one value, the band names the earliest here.
constexpr AttractorStyle attractor_styles[] = {
    {AttractorKind::chaos, "#333", "chaos", "C"},
    {AttractorKind::torus, ink::orange, "torus", "T"},
    {AttractorKind::heteroclinic, ink::green, "heteroclinic cycle", "H"},
    {AttractorKind::cycle, ink::sky, "stable cycle", "P"},
    {AttractorKind::equilibrium, ink::purple, "one stable node", "E"},
    {AttractorKind::unknown, "#999", "attractor unknown", "?"},
    {AttractorKind::unbounded, ink::grey, "escape", "∞"}};

const AttractorStyle* attractor_style(AttractorKind kind) {
  return std::ranges::find(attractor_styles, kind, &AttractorStyle::kind);
}

Scale parameter_axis(const Result& result) {
  const Range& range = result.ranges.at(0);
  return {range.low, range.high, range.logarithmic};
}

/// The values that the search put between the evenly spaced ones. Their clouds would be dark streaks.
std::set<double> uneven_values(const Result& result) {
  const std::vector<double> values = searched_values(result);
  const Scale axis = parameter_axis(result);
  const auto apart = [&](std::size_t i, std::size_t j) {
    return axis.fraction(values[j]) - axis.fraction(values[i]);
  };
  std::vector<double> steps;
  for (std::size_t i = 1; i < values.size(); ++i) {
    if (apart(i - 1, i) > 0) steps.push_back(apart(i - 1, i));
  }
  std::ranges::sort(steps);
  std::set<double> uneven;
  for (std::size_t i = 1, kept = 0; i + 1 < values.size() && !steps.empty(); ++i) {
    if (apart(kept, i + 1) <= even_step_slack * steps[steps.size() / 2]) {
      uneven.insert(values[i]);
    } else {
      kept = i;
    }
  }
  return uneven;
}

/// The parts of the range in which no branch is stable, in increasing order.
std::vector<Hull> gaps_in_stability(const Result& result) {
  std::vector<Hull> stable;
  for (const Branch& branch : result.branches) {
    for (std::size_t i = 1; i < branch.solutions.size(); ++i) {
      if (unstable_between(branch.solutions[i - 1], branch.solutions[i]) != 0) continue;
      Hull step;
      for (const std::size_t end : {i - 1, i}) step.add(value_at(branch.solutions[end].parameters, 0));
      if (!step.empty()) stable.push_back(step);
    }
  }
  const Range& range = result.ranges[0];
  stable.push_back({range.high, range.high});
  std::ranges::sort(stable, {}, &Hull::low);
  std::vector<Hull> gaps;
  double covered = range.low;
  for (const Hull& step : stable) {
    if (step.low > covered && covered < range.high) gaps.push_back({covered, step.low});
    covered = std::max(covered, step.high);
  }
  return gaps;
}

/// By searched value, the style of the attractor that its band names. Null where all lie on branches.
std::map<double, const AttractorStyle*> named_attractors(const Result& result) {
  std::map<double, const AttractorStyle*> named;
  for (const Attractor& attractor : result.attractors) {
    const AttractorStyle*& best = named[attractor.parameters.at(0)];
    const AttractorStyle* style = attractor_style(attractor.kind);
    if (!attractor.branch && (!best || style < best)) best = style;
  }
  return named;
}

void extend_bands(std::vector<Band>& bands, const AttractorStyle& style, double low, double high) {
  if (!bands.empty() && bands.back().high == low && bands.back().letter == style.letter) {
    bands.back().high = high;
    return;
  }
  const std::string name(attractor_name(style.kind));
  bands.push_back({low, high, region_colour(style.region), name, style.letter, "no stable branch: " + name});
}

/// A branch may pass a value several times: the step that counts is the one nearest to the attractor.
std::optional<double> leading_real_part(const Branch& branch, const Attractor& attractor) {
  std::optional<double> real;
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t row = 1; row < branch.solutions.size(); ++row) {
    const Solution& a = branch.solutions[row - 1];
    const Solution& b = branch.solutions[row];
    const double from = value_at(a.parameters, 0);
    const double share = (attractor.parameters.at(0) - from) / (value_at(b.parameters, 0) - from);
    if (!(share >= 0 && share <= 1) || a.roots.empty() || b.roots.empty() || unstable_between(a, b) > 0)
      continue;
    double distance = 0;
    for (std::size_t i = 0; i < attractor.max.size(); ++i)
      distance += std::abs(std::lerp(value_at(a.state, i), value_at(b.state, i), share) - attractor.max[i]);
    if (!(distance < least)) continue;
    least = distance;
    real = std::lerp(a.roots[0].real(), b.roots[0].real(), share);
  }
  return real;
}

/// The peaks of a state. Without any, its greatest value stands in where it rests or creeps up to that.
std::vector<double> peak_heights(const Attractor& attractor, std::size_t state) {
  if (state < attractor.peaks.size() && !attractor.peaks[state].empty()) return attractor.peaks[state];
  const double greatest = value_at(attractor.max, state);
  const bool rests =
      attractor.kind == AttractorKind::equilibrium || greatest == value_at(attractor.min, state);
  if (rests || attractor.kind == AttractorKind::heteroclinic) return {greatest};
  return {};
}

Polyline dots_of(const Result& result, const Attractor& attractor, const Quantity& y) {
  const double value = attractor.parameters.at(0);
  Polyline dots;
  if (y.role == Quantity::Role::exponent) {
    dots.push_back({value, largest_exponent(result, attractor).value_or(no_value)});
  } else if (attractor.kind != AttractorKind::unbounded) {
    for (const double height : peak_heights(attractor, y.state)) dots.push_back({value, height});
  }
  std::erase_if(dots, [](Vec dot) { return !is_finite(dot); });
  return dots;
}

/// Through the greatest exponent at each searched value.
Line exponent_line(const Result& result) {
  Line line{.stroke = {ink::grey, 0.5}, .join = Line::Join::straight, .layer = dots_layer - 1};
  std::map<double, Hull> exponents;
  for (const Attractor& attractor : result.attractors)
    exponents[attractor.parameters.at(0)].add(largest_exponent(result, attractor).value_or(no_value));
  for (const auto& [value, hull] : exponents)
    line.points.push_back({value, hull.empty() ? no_value : hull.high});
  return line;
}

/// In pixels. The dots of neighbouring values just touch, within what print can show.
double dot_width(std::size_t values) { return std::clamp(400 / static_cast<double>(values), 0.7, 2.0); }

}  // namespace

bool is_orbit_diagram(const Result& result) {
  return result.ranges.size() == 1 && !result.states.empty() &&
         searched_values(result).size() >= least_orbit_values;
}

bool is_prominent(const Result& result, const Point& point) {
  if (point.solution.unstable != 0 || result.ranges.empty()) return false;
  const Scale axis = parameter_axis(result);
  for (const Branch& branch : result.branches) {
    for (const Stretch& stretch : stretches(branch, result.aux)) {
      if (!stretch.stable) continue;
      Hull shares;
      bool has_point = false;
      for (std::size_t row = stretch.first; row <= stretch.last; ++row) {
        shares.add(axis.fraction(value_at(branch.solutions[row].parameters, 0)));
        has_point = has_point || branch.solutions[row].parameters == point.solution.parameters;
      }
      if (has_point && shares.span() >= (is_map(result) ? least_prominent_of_map : least_prominent_stretch))
        return true;
    }
  }
  return false;
}

std::optional<double> largest_exponent(const Result& result, const Attractor& attractor) {
  if (is_stroboscopic(result)) return attractor.lyapunov;
  if (attractor.kind == (is_map(result) ? AttractorKind::torus : AttractorKind::cycle)) return 0;
  if (attractor.lyapunov || attractor.kind != AttractorKind::equilibrium) return attractor.lyapunov;
  const auto branch = std::ranges::find(result.branches, attractor.branch, &Branch::id);
  return branch == result.branches.end() ? std::nullopt : leading_real_part(*branch, attractor);
}

std::vector<Band> attractor_bands(const Result& result) {
  std::vector<Band> bands;
  if (result.ranges.size() != 1 || result.attractors.empty()) return bands;
  const Range& range = result.ranges[0];
  const Scale axis = parameter_axis(result);
  const auto halfway = [&](double a, double b) {
    return range.logarithmic ? std::sqrt(a) * std::sqrt(b) : (a + b) / 2;
  };
  const auto named = named_attractors(result);
  for (const Hull& gap : gaps_in_stability(result)) {
    std::vector<std::pair<double, const AttractorStyle*>> inside(named.lower_bound(gap.low),
                                                                 named.upper_bound(gap.high));
    std::erase_if(inside, [](const auto& value) { return value.second == nullptr; });
    if (inside.empty() && axis.fraction(gap.high) - axis.fraction(gap.low) >= least_unsearched_gap)
      extend_bands(bands, *attractor_style(AttractorKind::unknown), gap.low, gap.high);
    double low = gap.low;
    for (std::size_t i = 0; i < inside.size(); ++i) {
      const double high = i + 1 < inside.size() ? halfway(inside[i].first, inside[i + 1].first) : gap.high;
      extend_bands(bands, *inside[i].second, std::exchange(low, high), high);
    }
  }
  return bands;
}

std::vector<DotGroup> dot_groups(const Result& result, const Quantity& y) {
  using Role = Quantity::Role;
  std::vector<DotGroup> groups;
  if (result.ranges.size() != 1 || result.attractors.empty() || y.role == Role::other) return groups;
  const bool dense = is_orbit_diagram(result);
  const double fine = dot_width(searched_values(result).size());
  const std::set<double> streaks =
      dense && y.role == Role::peaks ? uneven_values(result) : std::set<double>{};
  const auto add = [&](AttractorKind kind, bool on_branch, std::string_view colour, const std::string& key) {
    // A lone dot at each value has to be heavier than those of a cloud.
    const bool lone = kind == AttractorKind::equilibrium || kind == AttractorKind::heteroclinic;
    const bool few = lone || kind == AttractorKind::cycle || y.role == Role::exponent;
    DotGroup group{{colour, few ? 1.6 * fine : fine}, key, lone ? lone_dots_layer : dots_layer};
    for (const Attractor& attractor : result.attractors) {
      if (!few && streaks.contains(attractor.parameters.at(0))) continue;
      if (attractor.kind == kind && attractor.branch.has_value() == on_branch &&
          !dots_of(result, attractor, y).empty())
        group.members.push_back(&attractor);
    }
    if (!group.members.empty()) groups.push_back(std::move(group));
  };
  for (const AttractorStyle& style : attractor_styles) {
    std::string key(attractor_name(style.kind));
    if (style.kind == AttractorKind::equilibrium || style.kind == AttractorKind::cycle)
      key += " on no branch";
    if (y.role == Role::state && style.kind != AttractorKind::equilibrium)
      key += is_stroboscopic(result) ? ", once a period" : ", peaks";
    add(style.kind, false, style.colour, key);
  }
  if (dense || y.role != Role::state) add(AttractorKind::cycle, true, ink::blue, "stable cycle");
  if (y.role == Role::exponent) add(AttractorKind::equilibrium, true, ink::black, "stable equilibrium");
  return groups;
}

void add_attractors(Chart& chart, const Result& result, const Quantity& y) {
  chart.bands = attractor_bands(result);
  const std::vector<DotGroup> groups = dot_groups(result, y);
  for (const DotGroup& group : groups) {
    Line line{.stroke = group.stroke, .key = group.key, .join = Line::Join::none, .layer = group.layer};
    for (const Attractor* member : group.members) {
      const Polyline dots = dots_of(result, *member, y);
      line.points.insert(line.points.end(), dots.begin(), dots.end());
    }
    chart.lines.push_back(std::move(line));
  }
  if (y.role == Quantity::Role::exponent && !groups.empty() && is_orbit_diagram(result))
    chart.lines.push_back(exponent_line(result));
}

}  // namespace taufold::output::figures
