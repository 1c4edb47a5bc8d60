#include "diagram/plane/cycle_regions.hpp"

#include <algorithm>

#include "diagram/line/findings.hpp"
#include "diagram/plane/doubts.hpp"
#include "diagram/plane/regions.hpp"
#include "diagram/plane/sample_cycles.hpp"

namespace taufold::diagram {
namespace {

// Nothing for one that cannot be solved for.
std::vector<std::optional<Solution>> cycles_of(const CycleCuts& cuts, const Evidence& evidence,
                                               const ParameterPair& sample) {
  std::vector<std::optional<Solution>> found;
  if (!evidence.stations().empty()) {
    const Station& station = evidence.stations().front();
    for (const Crossing& crossing : station.cut->stable_at(station.value))
      found.push_back(solve_stable_cycle(*station.cut, crossing, sample));
  } else if (!evidence.probes().empty()) {
    for (const attractors::Attractor& each : evidence.probes().front()->found) {
      if (each.fate == attractors::Fate::cycle)
        found.push_back(solve_stable_cycle(cuts, period_of(each), sample));
    }
  }
  return found;
}

}  // namespace

void publish_regions(const Atlas& atlas, const DividedPlane& plane, const CycleCuts& cuts, bool has_simulated,
                     Result& result) {
  const curves::Study& study = atlas.initial().study;
  std::vector<geometry::Face> faces = plane.faces();
  for (std::size_t k = 0; k < faces.size(); ++k) {
    const Evidence& evidence = plane.evidence()[k];
    faces[k].sample = evidence.stations().empty() && !evidence.probes().empty()
                          ? evidence.probes().front()->vertex
                          : plane.sample_of(k);
  }
  std::vector<Region> regions = Regions(atlas, std::move(faces)).describe(result);
  std::vector<std::vector<std::optional<Solution>>> cycles(regions.size());
  study.in_parallel(static_cast<int>(regions.size()),
                    [&](int k) { cycles[k] = cycles_of(cuts, plane.evidence()[k], regions[k].sample); });
  if (study.cancelled()) return;
  Doubts doubts(study, result, has_simulated);
  // It is chance in which of the chaotic regions a window was met, so they are named alike.
  const bool has_windows = std::ranges::any_of(
      plane.evidence(), [](const Evidence& each) { return each.attraction().long_cycles; });
  for (std::size_t k = 0; k < regions.size(); ++k) {
    Region& region = regions[k];
    for (std::optional<Solution>& cycle : cycles[k]) {
      if (cycle) region.cycles.push_back(*std::move(cycle));
    }
    std::ranges::stable_sort(region.cycles, {}, &Solution::period);
    Attraction attraction = plane.evidence()[k].attraction();
    // The lack of a cycle that the label counts is a doubt of its own.
    if (region.cycles.size() < cycles[k].size() && std::ssize(region.cycles) >= attraction.cycles) {
      results::note(result,
                    "some long cycles at the samples of regions could not be solved for, and are not listed");
    }
    attraction.long_cycles = attraction.long_cycles || (attraction.chaos && has_windows);
    region.label = study.system.form.has_responses ? label_of_responses(study, region.cycles, attraction)
                                                   : label_of(study, region.equilibria, attraction);
    doubts.tell(plane.evidence()[k], region);
  }
  doubts.finish();
  result.regions = std::move(regions);
}

}  // namespace taufold::diagram
