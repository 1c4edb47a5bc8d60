// The portrait of a planar flow.
#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "diagram/line/findings.hpp"
#include "portrait/methods.hpp"
#include "portrait/planar/basins.hpp"
#include "portrait/planar/contours.hpp"
#include "portrait/planar/framing.hpp"
#include "result/building.hpp"

namespace taufold::portrait {
namespace {

constexpr int nullcline_cells = 240;
constexpr int arrow_grid = 18;
constexpr int asked_turns = 30;
constexpr double most_window_turns = 20;
// The solved cycle is the one that was found if their periods agree to this share.
constexpr double same_period = 1e-2;
// A point of a nullcline is an equilibrium if the other rate is below this share of its largest in the
// window.
constexpr double vanishing_rate = 1e-9;

class PlanarPortrait {
 public:
  PlanarPortrait(const Subject& subject, const Projection& projection, Result& result)
      : subject_(subject),
        axes_(projection.axes()),
        result_(result),
        portrait_(result.portrait),
        flow_(subject),
        sets_(flow_, portrait_.equilibria),
        swapped_(axes_[0].state != flow_.state(0)) {}

  void run() {
    frame();
    add_equilibria();
    add_cycles();
    add_field();
    subject_.report("following the separatrices");
    for (std::size_t k = 0; k < sets_.rests.size(); ++k) {
      if (sets_.rests[k].type == EquilibriumType::saddle) add_separatrices(k);
    }
    if (subject_.settings.basins && !subject_.has_continuum) add_basins();
    add_orbits();
    if (subject_.cancelled()) return;
    if (!sets_.doubts.empty())
      results::warn(result_, "a cycle may be missing: the return map could not be resolved from " +
                                 in_words(sets_.doubts[0]));
    if (std::ranges::count(portrait_.curves, PortraitCurveKind::closed_orbit, &PortraitCurve::kind) > 0)
      results::note(result_, "there is a family of closed orbits, which neither attract nor repel");
  }

 private:
  Vertex on_axes(Vertex point) const { return swapped_ ? Vertex{point[1], point[0]} : point; }
  std::string in_words(Vertex point) const {
    return fmt::format("{} = {:.6g}, {} = {:.6g}", axes_[0].name, on_axes(point)[0], axes_[1].name,
                       on_axes(point)[1]);
  }

  void frame() {
    window_.is_cylinder = flow_.is_cylinder;
    if (!axes_[0].window || !axes_[1].window) window_ = choose_window(sets_);
    for (int k = 0; k < 2; ++k) {
      Extent& side = window_.sides[swapped_ ? 1 - k : k];
      side = axes_[k].window.value_or(side);
      if (axes_[k].is_angle && std::max(-side.low, side.high) > most_window_turns * 2 * std::numbers::pi)
        throw InputError(fmt::format("error: `window` {}: an angle is shown within {} turns of 0",
                                     axes_[k].name, most_window_turns));
      if (!(side.span() > 0))
        throw InputError(fmt::format("error: the domain leaves {} no room for a portrait", axes_[k].name));
      portrait_.axes.push_back({axes_[k].name, side.low, side.high});
    }
  }

  void add_line(PortraitCurve curve, const Polyline& unit_line) {
    curve.values.resize(2);
    for (const Vertex& unit : unit_line) {
      const Vertex point = on_axes(window_.from_unit(unit));
      for (int k = 0; k < 2; ++k) curve.values[k].push_back(point[k]);
    }
    portrait_.curves.push_back(std::move(curve));
  }

  void add_orbit(const PortraitCurve& curve, const Polyline& line) {
    for (Polyline& piece : window_.pieces(line)) {
      add_line(curve, piece);
      drawn_.push_back(std::move(piece));
    }
  }

  void add_equilibria() {
    for (std::size_t k = 0; k < sets_.rests.size(); ++k) {
      const RestPoint& rest = sets_.rests[k];
      PortraitEquilibrium& equilibrium = portrait_.equilibria[k];
      if (std::exchange(equilibrium.type, rest.type) != rest.type) {
        const std::string undecided = fmt::format("equilibrium {} has roots on the imaginary axis", k + 1);
        std::erase_if(result_.notes, [&](const std::string& note) { return note.starts_with(undecided); });
        results::note(result_,
                      fmt::format("the type of {} is told by the orbits around it, as its roots lie on the "
                                  "imaginary axis",
                                  result_.points[k].label));
      }
      if (rest.attracts(Time::forward)) attractor_of({Limit::Kind::equilibrium, k});
      const int turns = flow_.is_cylinder ? static_cast<int>(most_window_turns) + 1 : 0;
      for (int turn = -turns; turn <= turns; ++turn) {
        const Vertex place{rest.place[0] + 2 * std::numbers::pi * turn, rest.place[1]};
        // An equilibrium at a whole turn may miss the edge by its error.
        const double slack = rest.radius * vanishing_rate;
        const Extent side = window_.sides[0];
        if (turns > 0 && !Extent{side.low - slack, side.high + slack}.holds(place[0])) continue;
        equilibrium.positions.push_back({on_axes(place)[0], on_axes(place)[1]});
      }
    }
  }

  std::optional<Solution> solve(const CycleSolver& solver, const Loop& loop) const {
    cycles::SampledPeriod samples{loop.times, {{}, {}}, {}, {0, 0}};
    for (const Vertex& point : loop.points) {
      for (int k = 0; k < 2; ++k) samples.states[flow_.state(k)].push_back(point[k]);
    }
    const double turns = (loop.points.back()[0] - loop.points.front()[0]) / (2 * std::numbers::pi);
    if (flow_.is_cylinder) samples.winding[flow_.state(0)] = static_cast<int>(std::lround(turns));
    std::optional<Solution> cycle = solver.solve(samples);
    if (cycle && std::abs(cycle->period.value_or(0) / loop.times.back() - 1) > same_period) cycle.reset();
    return cycle;
  }

  void add_cycles() {
    if (sets_.cycles.empty()) return;
    subject_.report("solving for the cycles");
    const CycleSolver solver(subject_);
    for (const PlanarCycle& cycle : sets_.cycles) {
      Polyline line = cycle.loop.points;
      PortraitCurve curve{PortraitCurveKind::cycle};
      if (std::optional<Solution> solved = solve(solver, cycle.loop)) {
        // The return map knows the side of a multiplier that is nearer to 1 than its error.
        solved->unstable = cycle.is_stable ? 0 : 1;
        const auto column = [&](int k) -> const std::vector<double>& {
          return solved->profile.state[subject_.system.reported_index[flow_.state(k)]];
        };
        line.resize(column(0).size());
        for (std::size_t row = 0; row < line.size(); ++row) line[row] = {column(0)[row], column(1)[row]};
        curve = add_cycle(result_, *std::move(solved));
      } else if (!subject_.cancelled()) {
        results::warn(
            result_,
            fmt::format(
                "the {} cycle through {} could not be solved for, and is drawn as simulation found it",
                cycle.is_stable ? "stable" : "unstable", in_words(line[0])));
        if (cycle.is_stable) curve.attractor = add_attractor(result_, {{}, AttractorKind::cycle});
      }
      cycle_attractors_.push_back(curve.attractor);
      add_orbit(curve, line);
      if (!cycle.is_stable) std::ranges::move(window_.pieces(line), std::back_inserter(cuts_));
    }
  }

  void add_field() {
    Vertex largest{};
    for (int k = 0; k < arrow_grid * arrow_grid; ++k) {
      const int row = k / arrow_grid;
      const Vertex point = window_.from_unit({(k % arrow_grid + 0.5) / arrow_grid, (row + 0.5) / arrow_grid});
      const Vertex rate = flow_.rate(point);
      if (!flow_.contains(point) || !std::isfinite(rate[0] + rate[1])) continue;
      portrait_.arrows.push_back({on_axes(point), on_axes(rate)});
      for (int i = 0; i < 2; ++i) largest[i] = std::max(largest[i], std::abs(rate[i]));
    }
    for (int axis = 0; axis < 2; ++axis) {
      const int k = swapped_ ? 1 - axis : axis;
      const auto rests = [&](Vertex unit) {
        return std::abs(flow_.rate(window_.from_unit(unit))[1 - k]) <= vanishing_rate * largest[1 - k];
      };
      for (const Polyline& line : nullclines(flow_, k, window_, nullcline_cells)) {
        add_line({PortraitCurveKind::nullcline, axes_[axis].quantity}, simplified(line));
        // Where both rates vanish, the nullclines of either will do, unless its rate is zero everywhere.
        if (!subject_.has_continuum || (k == 1 && largest[0] > 0)) continue;
        for (const Polyline& stretch : stretches_where(line, rests))
          add_line({PortraitCurveKind::equilibria}, simplified(stretch));
      }
    }
  }

  std::optional<int> known_attractor_of(const Limit& limit) const {
    if (limit.kind == Limit::Kind::equilibrium) return portrait_.equilibria[limit.index].attractor;
    if (limit.kind == Limit::Kind::cycle) return cycle_attractors_[limit.index];
    const auto other = std::ranges::find(others_, limit, &std::pair<Limit, int>::first);
    return other == others_.end() ? std::nullopt : std::optional(other->second);
  }

  // Lists it, if that has not been done.
  std::optional<int> attractor_of(const Limit& limit) {
    if (const std::optional<int> known = known_attractor_of(limit)) return known;
    Attractor attractor;
    switch (limit.kind) {
      case Limit::Kind::equilibrium:
        if (sets_.rests[limit.index].type == EquilibriumType::saddle) return {};
        return portrait_.equilibria[limit.index].attractor =
                   add_attractor(result_, result_.points[limit.index].solution);
      case Limit::Kind::rest: attractor = rest_at(sets_.other_rests[limit.index]); break;
      case Limit::Kind::heteroclinic: attractor.kind = AttractorKind::heteroclinic; break;
      case Limit::Kind::escape: attractor.kind = AttractorKind::unbounded; break;
      default: return {};
    }
    return others_.emplace_back(limit, add_attractor(result_, std::move(attractor))).second;
  }

  Attractor rest_at(Vertex place) {
    for (int k = 0; k < 2; ++k) place[k] = std::abs(place[k]) < vanishing_rate * flow_.size(k) ? 0 : place[k];
    const Vertex rate = flow_.rate(place);
    const bool is_defined = std::isfinite(rate[0] + rate[1]);
    (is_defined ? results::warn : results::note)(
        result_, fmt::format("orbits come to rest at {}, where {}", in_words(place),
                             is_defined ? "the search found no equilibrium" : "the rates are undefined"));
    const std::vector<double> state{place[flow_.state(0)], place[flow_.state(1)]};
    return diagram::describe_attractor(
        subject_.system, {.fate = attractors::Fate::equilibrium, .min = state, .max = state}, {});
  }

  void add_separatrices(std::size_t saddle) {
    const int id = portrait_.equilibria[saddle].point;
    for (const PlanarOrbit& branch : separatrices(sets_, sets_.rests[saddle], Time::forward, window_))
      add_orbit({PortraitCurveKind::unstable_manifold, {}, id, known_attractor_of(branch.limit)},
                branch.points);
    for (PlanarOrbit& branch : separatrices(sets_, sets_.rests[saddle], Time::backward, window_)) {
      std::ranges::move(cuts_along(branch, window_), std::back_inserter(cuts_));
      std::ranges::reverse(branch.points);
      add_orbit({PortraitCurveKind::stable_manifold, {}, id}, branch.points);
    }
  }

  // The edges of the domain, and of where the rates are defined; and the faces that no orbit crosses.
  void cut_along_edges() {
    const auto is_inside = [&](Vertex point) {
      const Vertex rate = flow_.rate(point);
      return flow_.contains(point) && std::isfinite(rate[0] + rate[1]) ? 1.0 : -1.0;
    };
    for (const Polyline& edge : zero_contours(is_inside, window_, nullcline_cells))
      cuts_.push_back(simplified(edge));
    for (int k = 0; k < 2; ++k) {
      Polyline face{window_.from_unit({0, 0}), window_.from_unit({1, 1})};
      face[0][k] = face[1][k] = 0;
      if (flow_.is_proportional(k)) std::ranges::move(window_.pieces(face), std::back_inserter(cuts_));
    }
  }

  void add_basins() {
    subject_.report("finding the basins");
    cut_along_edges();
    const BasinMap map = map_basins(sets_, window_, std::move(cuts_));
    if (subject_.cancelled()) return;
    for (const BasinMap::Part& part : map.parts) {
      const std::optional<int> attractor = attractor_of(part.limit);
      if (!attractor) continue;
      auto basin = std::ranges::find(portrait_.basins, *attractor, &Basin::attractor);
      if (basin == portrait_.basins.end()) basin = portrait_.basins.insert(basin, {*attractor});
      std::vector<Polyline> rings{part.face.boundary};
      rings.insert(rings.end(), part.face.holes.begin(), part.face.holes.end());
      for (Polyline& ring : rings) {
        for (Vertex& vertex : ring) vertex = on_axes(window_.from_unit(vertex));
        basin->outlines.push_back(std::move(ring));
      }
    }
    std::ranges::sort(portrait_.basins, {}, &Basin::attractor);
    if (map.unknown > 0) {
      results::warn(result_,
                    "some orbits did not settle, so that an attractor or a part of a basin may be missing");
    } else if (map.strays > 0) {
      results::warn(result_,
                    fmt::format("the basins are not resolved everywhere: {} of {} orbits that check them end "
                                "elsewhere; a smaller `window` may help",
                                map.strays, map.probes));
    }
  }

  void add_orbits() {
    std::vector<PlanarOrbit> orbits;
    for (const NamedValues& start : subject_.orbits) {
      const Vertex point = flow_.vertex(subject_.start(start));
      if (!flow_.contains(point))
        throw InputError("error: the orbit from " + in_words(point) + " begins outside the domain");
      orbits.push_back(
          trace_orbit(sets_, point, Time::forward, LimitWatch::Saddles::passed, window_, asked_turns));
    }
    if (orbits.empty()) {
      const Vertex initial = flow_.vertex(subject_.start({}));
      const bool is_given = subject_.system.has_initial_values && flow_.contains(initial);
      orbits = filling_orbits(sets_, window_, drawn_, is_given ? std::optional(initial) : std::nullopt);
    }
    for (const PlanarOrbit& orbit : orbits) {
      const bool is_closed = orbit.limit.kind == Limit::Kind::closed;
      add_orbit({.kind = is_closed ? PortraitCurveKind::closed_orbit : PortraitCurveKind::transient,
                 .attractor = known_attractor_of(orbit.limit)},
                orbit.points);
    }
  }

  const Subject& subject_;
  const std::vector<AxisQuantity>& axes_;
  Result& result_;
  Portrait& portrait_;
  PlanarFlow flow_;
  LimitSets sets_;
  const bool swapped_;  // The first axis shows the flow's second coordinate.
  Window window_;
  std::vector<std::optional<int>> cycle_attractors_;
  std::vector<std::pair<Limit, int>> others_;  // The attractors that are no points of the result.
  // In unit coordinates.
  std::vector<Polyline> drawn_;
  std::vector<Polyline> cuts_;
};

}  // namespace

void portray_plane(const Subject& subject, const Projection& projection, Result& result) {
  subject.report("searching for cycles");
  PlanarPortrait(subject, projection, result).run();
}

}  // namespace taufold::portrait
