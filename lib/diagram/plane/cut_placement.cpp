#include "diagram/plane/cut_placement.hpp"

#include <algorithm>

#include "curves/box.hpp"
#include "curves/kinds/registry.hpp"
#include "diagram/line/findings.hpp"

namespace taufold::diagram {
namespace {

// In a round, so many cuts at most are added for each purpose.
constexpr std::size_t most_new_cuts = 4;
// By the WorkMeter: for all cuts before thin faces go without, or all do.
constexpr std::int64_t work_for_thin_faces = 10'000'000;
constexpr std::int64_t work_for_cuts = 60'000'000;
// A curve lends its cycle to a place at most this share of the box away.
constexpr double lending_reach = 4e-3;

// The cut that is shorter within the face crosses the curves that it lies between.
int direction_across(const geometry::Face& face, geometry::Vertex vertex) {
  std::array<double, 2> lengths{};
  for (const int axis : {0, 1}) {
    for (const auto [from, to] : chords_of(face, axis, vertex[1 - axis])) {
      if (from <= vertex[axis] && vertex[axis] <= to) lengths[axis] = to - from;
    }
  }
  return lengths[0] <= lengths[1] ? 0 : 1;
}

}  // namespace

// One more cut, and any that has not been followed yet, will take about as much as the others.
bool CutPlacement::has_work_for_cuts(std::int64_t limit) const {
  if (cuts_.stable_at_limit()) return false;
  const auto followed =
      std::ranges::count_if(cuts_.all(), [](const CycleCut& cut) { return cut.cycles != nullptr; });
  return cuts_.work() * (std::ssize(cuts_.all()) + 1) < study_.allowance(limit) * followed;
}

bool CutPlacement::cut_through_faces() {
  const std::size_t before = cuts_.all().size();
  for (std::size_t k = 0; k < plane_.faces().size() && cuts_.all().size() < before + most_new_cuts; ++k) {
    const geometry::Face& face = plane_.faces()[k];
    if (!plane_.evidence()[k].stations().empty()) continue;
    const auto crosses = [&](const CycleCut& cut) {
      const int axis = cut.cut.varied;
      return !cut.cycles && !chords_of(face, axis, vertex_of(study_, cut.cut.parameters)[1 - axis]).empty();
    };
    if (std::ranges::none_of(cuts_.all(), crosses) &&
        has_work_for_cuts(plane_.evidence()[k].is_thin() ? work_for_thin_faces : work_for_cuts))
      cuts_.add(direction_across(face, face.sample), place_of(study_, face.sample));
  }
  return cuts_.all().size() > before;
}

// A cut may cross a thin face where no other cut does, and so lack the cycles that the face's edge has.
bool CutPlacement::lend_from(std::span<const Branch> curves) {
  bool has_lent = false;
  for (std::size_t k = 0; k < plane_.faces().size() && !cuts_.stable_at_limit(); ++k) {
    const auto pair = plane_.evidence()[k].differing_stations();
    if (!pair) continue;
    const Station& lacking = *(*pair)[1];
    const int axis = lacking.cut->cut.varied;
    for (const Branch& curve : curves) {
      if (!curves::periodic_kind(curve.kind) || curve.kind == Kind::cycle_fold) continue;
      for (const Crossing& crossing : crossings_of(curve.solutions, 1 - axis, lacking.cut->held_value())) {
        geometry::Vertex vertex = lacking.vertex;
        const double edge = vertex_of(study_, crossing.of(&Solution::parameters))[axis];
        vertex[axis] = edge + std::clamp(vertex[axis] - edge, -lending_reach, lending_reach);
        if (crossing.unstable() != 0 || !contains(plane_.faces()[k], vertex) ||
            !lent_at_.insert(vertex).second)
          continue;
        has_lent |=
            lacking.cut->cycles->admit(
                sampled_period(study_.system, crossing.profile(), crossing.after->winding),
                place_of(study_, vertex), CycleBranches::Role::attractor) == CycleBranches::Admission::added;
      }
    }
  }
  return has_lent;
}

// The cuts through two places form a path between them, so they cross any curve that separates them.
bool CutPlacement::cut_through_differences() {
  const std::size_t before = cuts_.all().size();
  for (const Evidence& evidence : plane_.evidence()) {
    const auto pair = evidence.differing_stations();
    if (!pair || cuts_.all().size() >= before + most_new_cuts || differences_cut_ >= 2 * most_new_cuts ||
        !has_work_for_cuts(work_for_cuts / 2))
      continue;
    ++differences_cut_;
    for (const Station* station : *pair)
      cuts_.add(1 - station->cut->cut.varied, place_of(study_, station->vertex));
  }
  return cuts_.all().size() > before;
}

bool CutPlacement::cut_through_probes() {
  std::vector<std::pair<PlaneProbe*, CycleCut*>> pending;
  for (std::size_t k = 0; k < plane_.faces().size() && pending.size() < most_new_cuts; ++k) {
    const Evidence& evidence = plane_.evidence()[k];
    const auto probe = std::ranges::find_if(evidence.probes(), [&](const PlaneProbe* each) {
      return !each->has_cut && evidence.has_other_cycles(*each);
    });
    if (probe == evidence.probes().end()) continue;
    const geometry::Vertex vertex = (*probe)->vertex;
    const Station* station = evidence.nearest_station(vertex);
    // A cut that is there already costs little, and is owed to any face whose doubts would be warned of.
    const bool is_owed = station && station->vertex == vertex && !evidence.is_sliver();
    if (!has_work_for_cuts(evidence.is_thin() && !is_owed ? work_for_thin_faces : work_for_cuts)) continue;
    const int varied = station && station->vertex == vertex ? station->cut->cut.varied
                       : station                            ? 1 - station->cut->cut.varied
                                                            : direction_across(plane_.faces()[k], vertex);
    pending.emplace_back(*probe, &cuts_.add(varied, place_of(study_, vertex)));
  }
  if (pending.empty()) return false;
  cuts_.follow();
  for (const auto& [probe, cut] : pending) {
    if (!cuts_.stable_at_limit()) hand_over(*probe, *cut);
  }
  return true;
}

void CutPlacement::hand_over(PlaneProbe& probe, CycleCut& cut) const {
  probe.has_cut = true;
  for (attractors::Attractor& found : probe.found) {
    if (found.fate != attractors::Fate::cycle || cuts_.is_long(found.profile.states)) continue;
    const auto admission =
        cut.cycles->admit(period_of(found), place_of(study_, probe.vertex), CycleBranches::Role::attractor);
    // Orbits stay near a cycle that is only just unstable, for a long time, on their way to something else.
    if (admission == CycleBranches::Admission::unstable) found.fate = attractors::Fate::unknown;
    probe.has_unsolved = probe.has_unsolved || admission == CycleBranches::Admission::unsolved ||
                         admission == CycleBranches::Admission::no_work_left;
  }
}

}  // namespace taufold::diagram
