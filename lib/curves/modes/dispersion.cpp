#include "curves/modes/dispersion.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "model/system/space.hpp"
#include "result/building.hpp"

namespace taufold::curves {
namespace {

constexpr int wavenumber_samples = 160;
constexpr int most_shown_modes = 400;
constexpr int most_dispersions = 12;  // In one diagram.

// The relation reaches shown_beyond times as far as the bound on unstable wavenumbers, and in any case this
// many times as far as the lowest mode.
constexpr double shown_beyond = 1.2;
constexpr double fewest_shown = 4.5;
constexpr double unbounded_shown = 20.5;  // Likewise, where there is no bound.

}  // namespace

Dispersion dispersion_at(equilibria::Search& search, std::span<const equilibria::ModeSpectrum> listed) {
  equilibria::ModalState& modes = *search.modes();
  const spectrum::WavenumberFamily family = modes.family();
  const double lowest = std::sqrt(modes.lowest_wavenumber_squared());
  const double bound = std::sqrt(mode_reach(modes).kappa);
  double last =
      std::isfinite(bound) ? std::max(shown_beyond * bound, fewest_shown * lowest) : unbounded_shown * lowest;
  std::map<equilibria::Mode, const spectrum::Spectrum*> known;
  for (const auto& [mode, roots] : listed) {
    if (roots.roots.empty()) continue;
    known[mode] = &roots;
    last = std::max(last, std::sqrt(modes.wavenumber_squared(mode)) + lowest / 2);
  }

  Dispersion dispersion;
  spectrum::Spectrum nearby;
  for (int k = 0; k <= wavenumber_samples; ++k) {
    const double wavenumber = last * k / wavenumber_samples;
    nearby = leading_roots(family.at(wavenumber * wavenumber), nearby.roots.empty() ? nullptr : &nearby);
    if (nearby.certainty == spectrum::Certainty::uncertain || nearby.roots.empty()) continue;
    dispersion.wavenumber.push_back(wavenumber);
    dispersion.root.push_back(nearby.roots.front().value);
  }

  // Modes that are too many to show are given only where they have roots in the list.
  std::vector<equilibria::Mode> shown =
      modes.modes_up_to(last * last, most_shown_modes).value_or(std::vector<equilibria::Mode>{});
  if (shown.empty()) {
    for (const auto& [mode, roots] : known) {
      if (mode != equilibria::uniform_mode) shown.push_back(mode);
    }
  }
  shown.insert(shown.begin(), equilibria::uniform_mode);
  for (const equilibria::Mode mode : shown) {
    spectrum::Spectrum roots;
    if (known.contains(mode)) {
      roots = *known[mode];
    } else {
      roots = leading_roots(mode == equilibria::uniform_mode ? search.steady().linearization()
                                                             : modes.in_mode(mode).linearization());
      roots.roots.resize(std::min<std::size_t>(roots.roots.size(), 1));
    }
    dispersion.modes.push_back({modes.numbers(mode), std::sqrt(modes.wavenumber_squared(mode)),
                                modes.multiplicity(mode), list_roots(roots)});
  }
  return dispersion;
}

void note_gathering_roots(Result& result) {
  const auto has = [](const Solution& solution) { return solution.essential.has_value(); };
  if (std::ranges::none_of(result.points, has, &Point::solution) &&
      std::ranges::none_of(result.branches,
                           [&](const Branch& each) { return std::ranges::any_of(each.solutions, has); }) &&
      std::ranges::none_of(result.regions,
                           [&](const Region& each) { return std::ranges::any_of(each.equilibria, has); }))
    return;
  results::note(
      result,
      "where there is an essential radius, states that do not diffuse are unstable by themselves, and so "
      "are infinitely many modes; the roots listed there are those of mode 0, and crossings in other "
      "modes may be left out");
}

void add_dispersions(const Study& study, Result& result) {
  const model::Space* space = study.system.space.get();
  if (space == nullptr) return;
  const std::vector<Range>& ranges = study.settings.vary;
  equilibria::Search search(study.system, box_of(ranges));
  int count = 0;
  for (const bool marks : {true, false}) {
    for (Point& point : result.points) {
      const bool is_threshold = ranges.size() == 1 && point.solution.unstable == 0 &&
                                (point.kind == Kind::hopf || point.kind == Kind::turing);
      if (!(marks ? point.kind == Kind::mark : is_threshold) || ++count > most_dispersions) continue;
      search.steady().move_to(study.system_state(point.solution), point.solution.parameters);
      point.dispersion = dispersion_at(search);
    }
  }
  results::note(result,
                "only uniform equilibria are followed; for the patterns and cycles that branch from them, "
                "write the model as an array, or use 'simulate'");
  const auto is_patterned = [](const Point& point) {
    return std::ranges::any_of(point.solution.mode, std::identity());
  };
  if (!space->half_wave && std::ranges::any_of(result.points, is_patterned))
    results::note(result,
                  "the criticality of modes other than 0 is computed only on an interval with no-flux ends");
  note_gathering_roots(result);
}

}  // namespace taufold::curves
