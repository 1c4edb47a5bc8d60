#include "diagram/plane/plane.hpp"

#include <fmt/format.h>

#include "curves/steady/kind.hpp"
#include "diagram/line/responses.hpp"
#include "diagram/plane/connection_curves.hpp"
#include "diagram/plane/cycle_plane.hpp"
#include "diagram/plane/regions.hpp"
#include "diagram/publish.hpp"

namespace taufold::diagram {
namespace {

constexpr int most_audits = 4;

bool follows_cycles(const curves::Study& study) {
  return study.settings.cycles.value_or(false) && study.system.form.has_cycles;
}

// Without a search at each point of the lattice, the cuts take their seeds from one another, beginning with
// one through the equilibrium that is known.
void cut_along_lattice(Atlas& atlas, const std::vector<std::vector<double>>& lattice) {
  const curves::InitialEquilibria& initial = atlas.initial();
  if (!initial.searches_everywhere() && !initial.found.empty())
    atlas.add_cuts(0, {&initial.found.front().parameters[1], 1}, initial.found);
  atlas.add_cuts(1, lattice[0], initial.found);
  atlas.add_cuts(0, lattice[1], initial.found);
}

// The cuts through two places form a path between them, so they cross any curve that separates them.
void cut_through(Atlas& atlas, const std::vector<Discrepancy>& discrepancies) {
  std::vector<ParameterPair> places;
  std::vector<Equilibrium> seeds;
  equilibria::Search search(atlas.initial().search);
  for (const Discrepancy& discrepancy : discrepancies) {
    for (const ParameterPair& place : {discrepancy.sample, discrepancy.other}) {
      places.push_back(place);
      if (!atlas.initial().searches()) continue;
      for (Equilibrium& point : atlas.equilibria_at(search, place, 2)) seeds.push_back(std::move(point));
    }
  }
  for (int varied = 0; varied < 2; ++varied) {
    std::vector<double> values;
    values.reserve(places.size());
    for (const ParameterPair& place : places) values.push_back(place[1 - varied]);
    atlas.add_cuts(varied, values, seeds);
  }
}

// Where the audit of the regions shows that a curve is missing, new cuts lead to it.
void find_curves_and_regions(Atlas& atlas, Result& result) {
  const curves::Study& study = atlas.initial().study;
  for (int audit = 1; !study.cancelled(); ++audit) {
    atlas.trace_curves();
    if (atlas.is_full()) {
      return results::warn(
          result, fmt::format("the limit of {} curves is reached, so there are no regions; a smaller "
                              "box or a 'domain' line leaves fewer",
                              most_curves));
    }
    const Regions regions(atlas, faces_between(outlines_of(atlas)));
    const std::vector<Discrepancy> discrepancies = regions.audit();
    if (!discrepancies.empty() && audit < most_audits) {
      cut_through(atlas, discrepancies);
      continue;
    }
    for (const auto& [sample, other] : discrepancies) {
      results::warn(
          result,
          fmt::format("a boundary was not found: the equilibria differ between ({}) and ({}), in one region",
                      study.describe(sample), study.describe(other)));
    }
    if (!study.cancelled() && !follows_cycles(study)) result.regions = regions.describe(result);
    return;
  }
}

void drop_repeated_curves(const model::System& system, std::vector<curves::TracedCurve>& curves) {
  for (std::size_t k = curves.size(); k-- > 0;) {
    const Kind kind = curves[k].definition.kind;
    const auto repeated = [&](const curves::TracedCurve& earlier) {
      return earlier.definition.kind == kind && curves::steady_kind(kind).repeats(system, curves[k], earlier);
    };
    const auto place = curves.begin() + static_cast<std::ptrdiff_t>(k);
    if (std::any_of(curves.begin(), place, repeated)) curves.erase(place);
  }
}

// A forced system has no equilibria, so its atlas stays empty.
void map_plane_of_responses(const curves::Study& study, const std::vector<std::vector<double>>& lattice,
                            Result& result) {
  curves::InitialEquilibria initial(study, lattice);
  allow_for_forcing(initial);
  map_cycles(Atlas(initial), {}, result);
}

}  // namespace

void map_plane(const curves::Study& study, Result& result) {
  const int cuts = study.is_large() ? 3 : 6;
  const std::vector lattice{curves::sample_values(study.settings.vary[0], cuts),
                            curves::sample_values(study.settings.vary[1], cuts)};
  if (study.system.form.has_responses) return map_plane_of_responses(study, lattice, result);
  const curves::InitialEquilibria initial(study, lattice);
  initial.report(result);
  Atlas atlas(initial);
  cut_along_lattice(atlas, lattice);
  if (!study.is_large()) atlas.chase_near_misses();

  find_curves_and_regions(atlas, result);

  const bool has_regions = !atlas.is_full();
  std::vector<geometry::Polyline> outlines;
  if (follows_cycles(study)) outlines = outlines_of(atlas);
  // The regions of cycles still take guesses from them.
  std::vector<curves::TracedCurve> curves = follows_cycles(study) ? atlas.curves() : atlas.take_curves();
  if (std::erase_if(curves, [](const curves::TracedCurve& curve) { return is_border(curve.definition); }) >
      0) {
    result.notes.emplace_back(
        "some regions end where an equilibrium leaves the domain or goes to infinity, with no bifurcation");
  }
  drop_repeated_curves(study.system, curves);
  publish(initial, std::move(curves), result);
  if (follows_cycles(study)) {
    map_cycles(atlas, std::move(outlines), result);
  } else {
    note_curves_of_cycles(study, result);
  }
  if (!has_regions) result.regions.clear();
}

}  // namespace taufold::diagram
