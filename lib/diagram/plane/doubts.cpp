#include "diagram/plane/doubts.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "curves/box.hpp"

namespace taufold::diagram {

void Doubts::warn_of_boundary(std::string_view what, geometry::Vertex one, geometry::Vertex other) {
  results::warn(
      result_, fmt::format("a boundary was not found: {} between ({}) and ({}), in one region", what,
                           study_.describe(place_of(study_, one)), study_.describe(place_of(study_, other))));
}

void Doubts::tell(const Evidence& evidence, const Region& region) {
  bool is_in_doubt = false;
  const Attraction attraction = evidence.attraction();
  const auto remark = [&](const std::string& doubt) {
    if (!evidence.is_sliver()) return results::warn(result_, doubt);
    is_in_doubt = true;
    if (slivers_ == 0) results::note(result_, doubt);
  };
  const std::string around = "the region around " + study_.describe(region.sample);
  if (const auto stations = evidence.differing_stations()) {
    warn_of_boundary("the stable cycles differ", (*stations)[0]->vertex, (*stations)[1]->vertex);
  } else if (const auto probes = evidence.differing_probes()) {
    warn_of_boundary("chaos, a torus or long cycles end", (*probes)[0]->vertex, (*probes)[1]->vertex);
  }
  for (const PlaneProbe* probe : evidence.probes()) {
    if (evidence.stations().empty() || !evidence.has_other_cycles(*probe) ||
        (probe->has_cut && !probe->has_unsolved))
      continue;
    remark(fmt::format("simulation at {} shows other stable cycles than {} has",
                       study_.describe(place_of(study_, probe->vertex)), around));
    break;
  }
  if (const PlaneProbe* probe = evidence.in_fringe()) {
    results::note(result_,
                  fmt::format("chaos, a torus or long cycles also attract in a narrow fringe of {}, as at {}",
                              around, study_.describe(place_of(study_, probe->vertex))));
  }
  if (evidence.is_unsettled() && attraction.cycles == 0 && !attraction.is_irregular() &&
      !attraction.undecided)
    results::note(result_, "besides what its label tells, many orbits had not settled in " + around);
  if (std::ssize(region.cycles) < attraction.cycles)
    remark("a stable cycle could not be solved for in " + around);
  const bool has_stable =
      attraction.cycles > 0 || std::ranges::count(region.equilibria, 0, &Solution::unstable) > 0;
  if (evidence.probes().empty() &&
      (evidence.stations().empty() || (has_simulated_ && (!has_stable || evidence.is_sliver())))) {
    remark(fmt::format("the limit on work is reached before {} is searched; `effort` buys more", around));
  } else if (attraction.undecided && !has_stable) {
    remark(
        fmt::format("nothing stable is known, and simulation did not tell what orbits do, in {}; "
                    "`effort` buys longer runs",
                    around));
  }
  slivers_ += is_in_doubt ? 1 : 0;
}

void Doubts::finish() {
  if (slivers_ > 1)
    results::note(result_, fmt::format("the labels of {} thin regions are in doubt", slivers_));
}

}  // namespace taufold::diagram
