// The portrait of a map.
#include <algorithm>

#include "maps/attractors.hpp"
#include "portrait/methods.hpp"

namespace taufold::portrait {
namespace {

constexpr int attractor_iterates = 20'000;
constexpr int transient_iterates = 200;
constexpr int graph_iterates = 3000;
constexpr int cobweb_steps = 40;
constexpr int conservative_orbits = 40;
constexpr int conservative_iterates = 1000;
// The survey starts anew at each place, so that several places at the same values make more starts.
constexpr int survey_rounds = 3;
// A map preserves area if ||det J| - 1| <= area_error at each of area_probes points.
constexpr double area_error = 1e-12;
constexpr int area_probes = 12;
constexpr double graph_margin = 0.1;

class MapPortrait {
 public:
  MapPortrait(const Subject& subject, Projection& projection, const curves::InitialEquilibria& initial,
              Result& result)
      : subject_(subject), projection_(projection), result_(result), context_(initial), map_(context_.map) {
    map_.set_parameters(idle_);
  }

  void run() {
    const std::vector<AxisQuantity>& axes = projection_.axes();
    const bool has_graph =
        map_.size() == 1 && axes.size() == 2 && axes[0].is_state() && axes[1].state && axes[1].lag == -1;
    if (preserves_area()) {
      add_conservative_orbits();
    } else {
      add_attractors(has_graph ? graph_iterates : attractor_iterates);
    }
    std::vector<NamedValues> starts = subject_.orbits;
    const auto is_cloud = [](const PortraitCurve& curve) { return curve.kind != PortraitCurveKind::cycle; };
    if (starts.empty() && subject_.system.has_initial_values &&
        (has_graph || std::ranges::none_of(result_.portrait.curves, is_cloud)))
      starts.emplace_back();
    projection_.place_equilibria(result_);
    if (has_graph) return add_graph_and_cobwebs(std::move(starts));
    for (const NamedValues& start : starts)
      add_orbit({PortraitCurveKind::transient}, point_at(subject_.start(start)), transient_iterates);
    projection_.frame(result_);
  }

 private:
  std::vector<double> point_at(std::span<const double> state) const {
    std::vector<double> point(map_.size());
    for (int i = 0; i < map_.size(); ++i) point[i] = state[map_.coordinate(i).state];
    return point;
  }

  Trajectory iterates(std::vector<double> point, int count) {
    map_.set_parameters(idle_);
    const std::size_t states = result_.states.size();
    Trajectory rows{
        {}, std::vector<std::vector<double>>(states), std::vector<std::vector<double>>(result_.aux.size())};
    point.resize(2 * point.size() + 1);
    for (int n = 0; n <= count && std::isfinite(point[0]); ++n) {
      map_.wrap(point);
      const std::vector<double> outputs = map_.outputs(point);
      rows.t.push_back(n);
      for (std::size_t i = 0; i < outputs.size(); ++i)
        (i < states ? rows.state[i] : rows.aux[i - states]).push_back(outputs[i]);
      map_.step(point);
    }
    return rows;
  }

  void add_orbit(PortraitCurve curve, std::vector<double> point, int count) {
    curve.discrete = true;
    const int more = static_cast<int>(std::min<double>(projection_.longest_lag(), attractor_iterates));
    projection_.add(result_, std::move(curve), {iterates(std::move(point), count + more), result_});
  }

  std::vector<double> spread_point(int index) const {
    std::vector<double> point(map_.size());
    for (int i = 0; i < map_.size(); ++i) {
      const maps::Coordinate& coordinate = map_.coordinate(i);
      const double fraction = equilibria::quasi_random(index, i);
      const double middle =
          subject_.equilibria.empty()
              ? 0
              : subject_.equilibria[index % subject_.equilibria.size()].state[coordinate.state];
      point[i] = coordinate.turn ? coordinate.first + fraction * *coordinate.turn
                                 : middle + (2 * fraction - 1) * context_.size_of(i);
    }
    return point;
  }

  bool preserves_area() {
    for (int k = 0; k < area_probes && map_.size() == 2; ++k) {
      const Eigen::MatrixXd j = map_.linearisation(spread_point(k));
      if (!(std::abs(std::abs(j(0, 0) * j(1, 1) - j(0, 1) * j(1, 0)) - 1) <= area_error)) return false;
    }
    return map_.size() == 2;
  }

  void add_conservative_orbits() {
    results::note(result_, "the map preserves area, so nothing attracts");
    for (PortraitEquilibrium& each : result_.portrait.equilibria) {
      const auto& multipliers = result_.points[each.point - 1].solution.multipliers;
      if (!multipliers.empty() && multipliers[0].imag() != 0) each.type = EquilibriumType::centre;
    }
    for (int k = 0; k < conservative_orbits && subject_.orbits.empty(); ++k) {
      const Trajectory rows = iterates(spread_point(k), conservative_iterates);
      const auto stays = [&](int i) {
        return std::abs(rows.state[subject_.system.reported_index[i]].back()) < subject_.space.escape[i];
      };
      if (std::ssize(rows.t) > conservative_iterates && stays(0) && stays(map_.states() - 1))
        projection_.add(result_, {.kind = PortraitCurveKind::transient, .discrete = true}, {rows, result_});
    }
  }

  void add_attractors(int dots) {
    subject_.report("searching for attractors");
    std::vector<maps::Orbit> fixed_points;
    for (const equilibria::Equilibrium& point : context_.initial.found)
      fixed_points.push_back(context_.orbit_of(point));
    const std::vector<maps::Site> sites =
        survey(context_, {survey_rounds, idle_}, {survey_rounds, fixed_points}, false);
    for (const maps::Fate& fate : sites.front().fates) {
      if (fate.kind == AttractorKind::equilibrium && fate.orbit) continue;
      std::vector<double> point(fate.points.end() - map_.size(), fate.points.end());
      if (fate.orbit) {
        const int period = fate.orbit->period;
        add_orbit(add_cycle(result_, context_.describe(period, fate.orbit->u)), std::move(point), period - 1);
        continue;
      }
      Attractor attractor{
          .kind = fate.kind, .lyapunov = fate.exponent, .lyapunov_error = fate.exponent_error};
      for (const std::vector<double>& column : iterates(point, attractor_iterates).state) {
        attractor.min.push_back(std::ranges::min(column));
        attractor.max.push_back(std::ranges::max(column));
      }
      if (fate.kind == AttractorKind::unknown)
        results::warn(result_, "iteration did not tell what some orbits do");
      add_orbit(
          {.kind = PortraitCurveKind::attractor, .attractor = add_attractor(result_, std::move(attractor))},
          std::move(point), dots);
    }
    if (sites.front().fates.empty() || sites.front().initial_values_escape)
      add_attractor(result_, {{}, AttractorKind::unbounded});
  }

  // Both axes show the same values, so that the diagonal is one.
  void add_graph_and_cobwebs(std::vector<NamedValues> starts) {
    Portrait& portrait = result_.portrait;
    Extent extent;
    for (const PortraitCurve& curve : portrait.curves) {
      for (const double value : curve.values[0]) extent.add(value);
    }
    for (const attractors::KnownEquilibrium& equilibrium : subject_.equilibria)
      extent.add(equilibrium.state[0]);
    for (const NamedValues& start : starts) extent.add(subject_.start(start)[0]);
    if (!(extent.span() >= 0)) extent.add(0);
    const double margin = extent.span() > 0 ? graph_margin * extent.span() : context_.size_of(0);
    const double lowest = extent.low == 0 && extent.high > 0 ? 0 : subject_.system.lower[0];
    extent = {std::max(extent.low - margin, lowest),
              std::min(extent.high + margin, subject_.system.upper[0])};
    const maps::Coordinate& coordinate = map_.coordinate(0);
    if (coordinate.turn) extent = {coordinate.first, coordinate.first + *coordinate.turn};
    const std::function<double(double)> next = [&](double x) {
      std::array point{x, 0.0, 0.0};
      map_.step(point);
      map_.wrap(point);
      return point[0];
    };
    const Extent x = projection_.axes()[0].window.value_or(extent);
    portrait.axes.push_back({projection_.axes()[0].name, x.low, x.high});
    add_graph(next, result_);

    if (starts.empty())
      starts.push_back({{subject_.system.states[0], std::lerp(x.low, x.high, graph_margin)}});
    const Extent y = projection_.axes()[1].window.value_or(x);
    portrait.axes.push_back({projection_.axes()[1].name, y.low, y.high});
    for (const NamedValues& start : starts) {
      double value = subject_.start(start)[0];
      PortraitCurve cobweb{.kind = PortraitCurveKind::cobweb, .values = {{value}, {value}}};
      for (int n = 0; n < cobweb_steps && std::abs(next(value)) < subject_.space.escape[0]; ++n) {
        cobweb.values[0].insert(cobweb.values[0].end(), {value, next(value)});
        value = next(value);
        cobweb.values[1].insert(cobweb.values[1].end(), {value, value});
      }
      portrait.curves.push_back(std::move(cobweb));
    }
  }

  const Subject& subject_;
  Projection& projection_;
  Result& result_;
  maps::Context context_;
  maps::Map& map_;
  const std::vector<double> idle_{0.5};
};

}  // namespace

void portray_map(const Subject& subject, Projection& projection, Result& result) {
  curves::Study study(subject.model, {}, subject.options);
  study.options.start.clear();
  add_idle_parameter(study.system);
  study.core = study.settings.vary = {{study.system.free[0], 0, 1}};
  study.own_values = {0.5};
  const curves::InitialEquilibria initial(study, {study.own_values});
  MapPortrait(subject, projection, initial, result).run();
}

}  // namespace taufold::portrait
