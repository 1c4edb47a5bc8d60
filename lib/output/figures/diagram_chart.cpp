#include "output/figures/diagram_chart.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numbers>

#include "output/fields.hpp"
#include "output/figures/attractor_chart.hpp"
#include "output/figures/axis.hpp"
#include "output/figures/map_charts.hpp"
#include "output/figures/quantity.hpp"
#include "output/figures/regions.hpp"
#include "output/figures/root_strands.hpp"
#include "output/figures/space_charts.hpp"
#include "output/figures/styles.hpp"
#include "output/tolerances.hpp"
#include "result/stable_stretches.hpp"

namespace taufold::output::figures {
namespace {

/// The two quantities of a chart.
struct Plane {
  Quantity x;
  Quantity y;
  bool shows_period = false;
  bool of_map = false;
  bool along_parameter = false;  ///< The one parameter that varies is across.

  bool shows_peaks() const { return y.role == Quantity::Role::peaks; }
  int strands() const { return std::max(x.strands, y.strands); }
  Vec at(const Solution& s, int strand) const {
    return {x.value(s, std::min(strand, x.strands - 1)), y.value(s, std::min(strand, y.strands - 1))};
  }
};

Line::Reach reach_of(const Branch& branch, const Stretch& stretch, const Plane& plane) {
  if (plane.shows_peaks() && !stretch.stable) return Line::Reach::none;
  const auto runs_off = [&](End end) {
    return end == End::unbounded || (end == End::homoclinic && plane.shows_period);
  };
  const bool endless = (stretch.first == 0 && runs_off(branch.ends[0])) ||
                       (stretch.last + 1 == branch.solutions.size() && runs_off(branch.ends[1]));
  if (endless) return Line::Reach::endless;
  return branch.kind == Kind::cycle || plane.y.axis.whole_numbers ? Line::Reach::whole : Line::Reach::steep;
}

/// A count jumps at special points, and is level between them.
Polyline staircase(std::span<const Solution> solutions, const Plane& plane, int strand) {
  Polyline points;
  for (std::size_t i = 1; i < solutions.size(); ++i) {
    const std::optional<int> count = unstable_between(solutions[i - 1], solutions[i]);
    for (const std::size_t end : {i - 1, i})
      points.push_back({plane.at(solutions[end], strand).x, count ? *count : std::nan("")});
  }
  // The risers to the points where stability changes.
  points.insert(points.begin(), plane.at(solutions.front(), strand));
  points.push_back(plane.at(solutions.back(), strand));
  return points;
}

Polyline trace(std::span<const Solution> solutions, const Plane& plane, int strand) {
  Polyline points;
  points.reserve(solutions.size());
  for (const Solution& solution : solutions) points.push_back(plane.at(solution, strand));
  return points;
}

/// The roots that are listed within the stretch.
std::vector<Polyline> root_traces(const Branch& branch, const Stretch& stretch,
                                  std::span<const RootStrand> strands, const Plane& plane) {
  std::vector<Polyline> traces;
  for (const auto& [first, real_parts] : strands) {
    Polyline points;
    for (std::size_t row = std::max(first, stretch.first);
         row <= stretch.last && row < first + real_parts.size(); ++row) {
      const Vec at = plane.at(branch.solutions[row], 0);
      const double real = real_parts[row - first];
      points.push_back({plane.x.of_roots ? real : at.x, plane.y.of_roots ? real : at.y});
    }
    if (points.size() > 1) traces.push_back(std::move(points));
  }
  return traces;
}

std::vector<Polyline> strand_traces(const Branch& branch, const Stretch& stretch, const Plane& plane) {
  const auto solutions = std::span(branch.solutions).subspan(stretch.first, stretch.last - stretch.first + 1);
  std::vector<Polyline> traces;
  traces.reserve(plane.strands());
  for (int strand = 0; strand < plane.strands(); ++strand)
    traces.push_back((plane.y.axis.whole_numbers ? staircase : trace)(solutions, plane, strand));
  return traces;
}

void add_branch(Chart& chart, const Branch& branch, std::span<const std::string> aux, const Plane& plane,
                const Selection& selection) {
  const bool counts = plane.y.axis.whole_numbers;
  const bool of_roots = plane.x.of_roots || plane.y.of_roots;
  const std::vector<RootStrand> roots = of_roots ? root_strands(branch) : std::vector<RootStrand>();
  for (Stretch& stretch : stretches(branch, aux)) {
    if (!selection.shows(branch, stretch)) continue;
    if (plane.of_map && plane.shows_peaks() && is_clutter(branch, stretch)) continue;
    if (plane.shows_peaks()) stretch = receding(stretch);
    for (Polyline& points :
         of_roots ? root_traces(branch, stretch, roots, plane) : strand_traces(branch, stretch, plane)) {
      if (std::ranges::none_of(points, is_finite)) continue;
      if (plane.of_map && plane.y.role != Quantity::Role::other) break_at_wraps(points);
      // Mirror images that coincide on the page then have their dashes in step.
      if (points.back().x < points.front().x) std::ranges::reverse(points);
      chart.lines.push_back(
          {.points = std::move(points),
           .stroke = stretch.stroke,
           .key = stretch.key,
           .join = counts ? Line::Join::straight : Line::Join::smooth,
           .reach = reach_of(branch, stretch, plane),
           .layer = stretch.layer,
           .cased = stretch.cased,
           .names = {std::string(to_string(branch.kind)), stretch.stable ? "stable" : "unstable"},
           .branch = branch.id});
    }
  }
}

/// On both sides of a cycle's envelope, labelled on the upper one.
void add_point(Chart& chart, const Point& point, const Plane& plane) {
  if (plane.shows_period && is_connection(point)) return;
  Marker marker = point_marker(point);
  if (plane.shows_peaks()) marker.glyph.radius *= 0.6;
  for (int strand = 0; strand < plane.strands(); ++strand) {
    marker.at = plane.at(point.solution, strand);
    // The cycles are born with the period of the critical roots.
    const std::optional<double>& omega = point.solution.omega;
    if (plane.shows_period && point.kind == Kind::hopf && omega) marker.at.y = 2 * std::numbers::pi / *omega;
    if (!is_finite(marker.at)) continue;
    chart.markers.push_back(marker);
    marker.label = {};
  }
}

/// Among the real parts of the roots, a bifurcation is where one is zero.
void add_crossing(Chart& chart, const Point& point, const Plane& plane) {
  constexpr std::array crossings{Kind::hopf, Kind::fold, Kind::branch, Kind::turing, Kind::period_doubling,
                                 Kind::torus};
  if (point.solution.period || std::ranges::count(crossings, point.kind) == 0) return;
  chart.markers.push_back(point_marker(point));
  chart.markers.back().at = {plane.at(point.solution, 0).x, 0};
}

/// By the id of each threshold, Marker::stable_until.
std::map<int, double> far_ends_of_stability(const Result& result) {
  std::map<int, double> far_ends;
  for (const results::StableStretch& stretch : results::stable_stretches(result)) {
    for (const int end : {0, 1}) {
      if (!stretch.points[end]) continue;
      const double here = stretch.values[end];
      double& far = far_ends.try_emplace(stretch.points[end]->id, here).first->second;
      if (std::abs(stretch.values[1 - end] - here) > std::abs(far - here)) far = stretch.values[1 - end];
    }
  }
  return far_ends;
}

/// Where labels compete for room, those of thresholds come first, and those of marks last.
void add_points(Chart& chart, const Result& result, const Plane& plane, const Selection& selection) {
  std::vector<const Point*> order;
  for (const Point& point : result.points) {
    if (selection.shows(point)) order.push_back(&point);
  }
  std::ranges::stable_sort(
      order, {}, [](const Point* point) { return std::pair(point->kind == Kind::mark, !point->threshold); });
  const std::map<int, double> far_ends =
      plane.along_parameter ? far_ends_of_stability(result) : std::map<int, double>();
  for (const Point* point : order) {
    const std::optional<bool> labelled = selection.labels(*point);
    const bool recedes = labelled != true && recedes_among_modes(result, *point);
    if (labelled != true && plane.shows_peaks() && !is_prominent(result, *point)) continue;
    if (recedes && result.ranges.size() == 2) continue;
    const std::size_t first = chart.markers.size();
    (plane.y.of_roots ? add_crossing : add_point)(chart, *point, plane);
    for (Marker& marker : std::span(chart.markers).subspan(first)) {
      if (recedes || labelled == false) marker.label = {};
      if (recedes) marker.glyph.radius *= minor_marker_size;
      if (recedes || labelled == true) marker.minor = false;
      if (labelled != true && !plane.shows_peaks() && far_ends.contains(point->id))
        marker.stable_until = far_ends.at(point->id);
    }
  }
}

/// The size that half of the chart's lines stay below, measured along the horizontal axis.
double median_height(const Chart& chart, const Scale& x) {
  std::vector<std::pair<double, double>> steps;
  double total = 0;
  for (const Line& line : chart.lines) {
    for (std::size_t i = 1; i < line.points.size(); ++i) {
      const double width = std::abs(x.fraction(line.points[i].x) - x.fraction(line.points[i - 1].x));
      if (!is_finite({width, line.points[i].y})) continue;
      steps.emplace_back(std::abs(line.points[i].y), width);
      total += width;
    }
  }
  std::ranges::sort(steps);
  for (const auto& [height, width] : steps) {
    total -= 2 * width;
    if (total <= 0) return height;
  }
  return 0;
}

/// Values far from zero would flatten the crossings. The axis reaches at most `depth` times as far below
/// zero as it rises above it. If `capped`, it rises at most twice that many times the median height.
void keep_near_axis(Chart& chart, double depth, bool capped) {
  const PlotArea frame = fit(chart);
  double rightmost = 0;
  for (const Line& line : chart.lines) {
    for (const Vec point : line.points) rightmost = std::max(rightmost, point.y);
  }
  const double cap = capped ? depth * median_height(chart, frame.x) : 0;
  if (cap > least_visible * rightmost && frame.y.high > 2 * cap) chart.y.limits.high = rightmost = cap;
  if (rightmost > least_visible * -frame.y.low && frame.y.low < -depth * rightmost)
    chart.y.limits.low = -depth * rightmost;
}

void add_regions(Chart& chart, const Result& result, bool transposed, const Selection& selection) {
  chart.areas = region_areas(result);
  if (selection.shows_attractors()) chart.lines = crisis_lines(result);
  if (!transposed) return;
  const auto transpose = [](Vec& point) { std::swap(point.x, point.y); };
  for (Line& line : chart.lines) std::ranges::for_each(line.points, transpose);
  for (Area& area : chart.areas) {
    transpose(area.inside);
    for (Polyline& ring : area.rings) std::ranges::for_each(ring, transpose);
  }
}

bool states_vary(const Result& result) {
  const auto is_drawn = [](const Attractor& a) { return !a.branch && a.kind != AttractorKind::unbounded; };
  if (std::ranges::any_of(result.attractors, is_drawn)) return true;
  const Solution* first = nullptr;
  for (const Branch& branch : result.branches) {
    for (const Solution& solution : branch.solutions) {
      if (!first) first = &solution;
      const auto same = [](double a, double b) { return std::abs(a - b) <= same_value * std::abs(a); };
      if (solution.period || !std::ranges::equal(solution.state, first->state, same)) return true;
    }
  }
  return false;
}

/// The first of those that have peaks in the most attractors. An angle that keeps turning has none.
std::string state_with_peaks(const Result& result, const std::vector<std::string>& states) {
  return *std::ranges::max_element(states, {}, [&](const std::string& name) {
    const std::size_t i = find_quantity(result, name).state;
    return std::ranges::count_if(result.attractors, [i](const Attractor& attractor) {
      return i < attractor.peaks.size() && !attractor.peaks[i].empty();
    });
  });
}

}  // namespace

Chart diagram_chart(const Result& result, const std::string& x, const std::string& y,
                    const Selection& selection) {
  const Plane plane{find_quantity(result, x), find_quantity(result, y), y == "period", is_map(result),
                    result.ranges.size() == 1 && x == result.ranges[0].name};
  Chart chart{plane.x.axis, plane.y.axis};
  if (result.ranges.size() == 2) {
    const std::string& p = result.ranges[0].name;
    const std::string& q = result.ranges[1].name;
    if ((x == p && y == q) || (x == q && y == p)) add_regions(chart, result, x == q, selection);
  }
  for (const Branch& branch : result.branches) add_branch(chart, branch, result.aux, plane, selection);
  if (plane.along_parameter && selection.shows_attractors()) add_attractors(chart, result, plane.y);
  add_points(chart, result, plane, selection);
  if (!chart.areas.empty() && selection.labels_curves())
    label_modes(chart, result, x == result.ranges[1].name, selection);
  const bool shows_exponent = plane.y.role == Quantity::Role::exponent;
  chart.keeps_y = shows_exponent;
  if (shows_exponent) keep_near_axis(chart, is_stroboscopic(result) ? 3 : 1, false);
  if (plane.y.of_roots) {
    keep_near_axis(chart, 3, true);
    chart.y.suggested = true;
  }
  if (plane.shows_peaks()) chart.height = 2.4;
  return chart;
}

std::vector<std::string> diagram_quantities(const Result& result) {
  if (result.ranges.size() == 2) return {result.ranges[1].name};
  if (result.states.empty()) return {"roots", "unstable"};
  std::vector<std::string> states = telling_states(result);
  if (is_orbit_diagram(result)) return {"peaks:" + state_with_peaks(result, states), "lyapunov"};
  if (states_vary(result)) return states;
  return {states[0], "unstable"};
}

}  // namespace taufold::output::figures
