// One equation: its rate against its state, over the phase line.
#include <algorithm>
#include <numbers>

#include "model/algebra/tape.hpp"
#include "portrait/methods.hpp"
#include "result/building.hpp"

namespace taufold::portrait {
namespace {

constexpr int graph_pieces = 1000;
constexpr int line_arrows = 20;
constexpr double line_margin = 0.25;
// A piece of a graph holds a pole or a jump if, after so many halvings, one half still has most of its rise.
constexpr int halvings_for_jump = 20;
// The rate is sampled this share of the window away from a root.
constexpr double beside_root = 1e-4;

/// The place between a and b, if any, where the function is not continuous.
std::optional<double> jump_between(const std::function<double(double)>& function, double a, double b) {
  double at_a = function(a);
  double at_b = function(b);
  const double rise = std::abs(at_b - at_a);
  for (int k = 0; k < halvings_for_jump; ++k) {
    const double middle = (a + b) / 2;
    const double value = function(middle);
    if (!std::isfinite(value)) return middle;
    const bool left = std::abs(value - at_a) > std::abs(value - at_b);
    (left ? b : a) = middle;
    (left ? at_b : at_a) = value;
    if (std::abs(at_b - at_a) <= rise / 2) return {};
  }
  return a;
}

Extent line_window(const Subject& subject) {
  if (subject.space.angles[0]) return {-std::numbers::pi, std::numbers::pi};
  Extent extent;
  for (const attractors::KnownEquilibrium& equilibrium : subject.equilibria) extent.add(equilibrium.state[0]);
  for (const NamedValues& orbit : subject.orbits) extent.add(subject.start(orbit)[0]);
  const model::System& system = subject.system;
  if (!(extent.span() >= 0)) extent.add(std::clamp(0.0, system.lower[0], system.upper[0]));
  const double margin = extent.span() > 0 ? line_margin * extent.span() : subject.space.sizes[0];
  return {std::max(extent.low - margin, system.lower[0]), std::min(extent.high + margin, system.upper[0])};
}

// The graph between the equilibria sets the height: beyond them it soon dwarfs all else.
Extent rate_window(const Subject& subject, const Result& result) {
  Extent roots;
  for (const attractors::KnownEquilibrium& equilibrium : subject.equilibria) roots.add(equilibrium.state[0]);
  const bool between = roots.span() > 0 && !subject.space.angles[0];
  std::vector<double> rates;
  for (const PortraitCurve& curve : result.portrait.curves) {
    for (std::size_t row = 0; row < curve.values[0].size(); ++row) {
      if (!between || roots.holds(curve.values[0][row])) rates.push_back(curve.values[1][row]);
    }
  }
  std::ranges::sort(rates);
  const std::size_t near_poles = result.portrait.curves.size() > 1 ? rates.size() / 10 : 0;
  Extent extent{0, 0};
  for (std::size_t k = near_poles; k + near_poles < rates.size(); ++k) extent.add(rates[k]);
  const double margin = extent.span() > 0 ? line_margin * extent.span() : 1;
  return {extent.low - margin, extent.high + margin};
}

/// An equilibrium, in any turn of an angle, or a place where the rate jumps or ends.
struct Stop {
  double place;
  std::optional<std::size_t> equilibrium;
};

// Between two stops the rate has one sign, and so all orbits have one fate.
void add_line_basins(std::vector<Stop> stops, const std::function<double(double)>& rate, Result& result) {
  Portrait& portrait = result.portrait;
  const Range& x = portrait.axes[0];
  const Range& y = portrait.axes[1];
  stops.push_back({-std::numeric_limits<double>::infinity()});
  stops.push_back({std::numeric_limits<double>::infinity()});
  std::ranges::sort(stops, {}, &Stop::place);
  std::optional<int> escape;
  for (std::size_t k = 0; k + 1 < stops.size(); ++k) {
    const double low = std::max(stops[k].place, x.low);
    const double high = std::min(stops[k + 1].place, x.high);
    const double speed = rate((low + high) / 2);
    if (!(low < high) || !(std::abs(speed) > 0)) continue;
    const std::optional<std::size_t> end = stops[speed > 0 ? k + 1 : k].equilibrium;
    std::optional<int>& attractor = end ? portrait.equilibria[*end].attractor : escape;
    if (!attractor) {
      attractor = end ? add_attractor(result, result.points[*end].solution)
                      : add_attractor(result, {{}, AttractorKind::unbounded});
    }
    auto basin = std::ranges::find(portrait.basins, *attractor, &Basin::attractor);
    if (basin == portrait.basins.end()) basin = portrait.basins.insert(basin, {*attractor});
    basin->outlines.push_back({{low, y.low}, {high, y.low}, {high, y.high}, {low, y.high}, {low, y.low}});
  }
}

}  // namespace

void add_graph(const std::function<double(double)>& function, Result& result) {
  const Range x = result.portrait.axes[0];
  bool joined = false;
  double previous = x.low;
  for (int k = 0; k <= graph_pieces; ++k) {
    const double place = std::lerp(x.low, x.high, static_cast<double>(k) / graph_pieces);
    const double value = function(place);
    if (std::isfinite(value)) {
      if (!joined || jump_between(function, previous, place))
        result.portrait.curves.push_back({.kind = PortraitCurveKind::graph, .values = {{}, {}}});
      result.portrait.curves.back().values[0].push_back(place);
      result.portrait.curves.back().values[1].push_back(value);
    }
    joined = std::isfinite(value);
    previous = place;
  }
}

void portray_line(const Subject& subject, const Projection& projection, Result& result) {
  model::Tape tape(subject.system.graph, subject.system.rates);
  tape.set_parameters({});
  const std::function<double(double)> rate = [&](double x) {
    std::array<double, 1> value{};
    tape.evaluate(std::array{x, 0.0}, value);
    return x < subject.system.lower[0] || x > subject.system.upper[0] ? std::nan("") : value[0];
  };
  const std::vector<AxisQuantity>& axes = projection.axes();
  Portrait& portrait = result.portrait;
  const Extent x = axes[0].window.value_or(line_window(subject));
  portrait.axes.push_back({axes[0].name, x.low, x.high});
  add_graph(rate, result);
  const Extent y = axes[1].window.value_or(rate_window(subject, result));
  portrait.axes.push_back({axes[1].name, y.low, y.high});

  constexpr int most_turns = 50;
  const int turns = axes[0].is_angle ? most_turns : 0;
  std::vector<Stop> stops;
  for (std::size_t k = 0; k < portrait.equilibria.size(); ++k) {
    for (int turn = -turns; turn <= turns; ++turn) {
      const double place = subject.equilibria[k].state[0] + 2 * std::numbers::pi * turn;
      stops.push_back({place, k});
      if (turns == 0 || x.holds(place)) portrait.equilibria[k].positions.push_back({place, 0});
    }
  }
  for (int k = 0; k < line_arrows; ++k) {
    const double place = std::lerp(x.low, x.high, (k + 0.5) / line_arrows);
    if (std::isfinite(rate(place))) portrait.arrows.push_back({{place, 0}, {rate(place), 0}});
  }
  // Orbits pass a jump unless the rate changes its sign there.
  for (std::size_t k = 0; k + 1 < portrait.curves.size(); ++k) {
    const double before = portrait.curves[k].values[0].back();
    const double after = portrait.curves[k + 1].values[0].front();
    const double place = jump_between(rate, before, after).value_or(before);
    const double step = beside_root * x.span();
    if (!(rate(place - step) * rate(place + step) > 0)) stops.push_back({place});
  }
  if (axes[0].is_angle && stops.empty()) {
    results::note(result, "the angle keeps turning");
  } else if (subject.settings.basins && !subject.has_continuum) {
    add_line_basins(std::move(stops), rate, result);
  }
}

}  // namespace taufold::portrait
