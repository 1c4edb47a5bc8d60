#include "diagram/plane/cycle_plane.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "curves/kinds/registry.hpp"
#include "curves/periodic/cycle_report.hpp"
#include "diagram/line/findings.hpp"
#include "diagram/plane/connection_curves.hpp"
#include "diagram/plane/crisis.hpp"
#include "diagram/plane/cycle_curves.hpp"
#include "diagram/plane/doubts.hpp"
#include "diagram/plane/evidence.hpp"
#include "diagram/plane/outline.hpp"
#include "diagram/plane/regions.hpp"
#include "diagram/plane/sample_cycles.hpp"
#include "geometry/noding.hpp"

namespace taufold::diagram {
namespace {

// Where the box is cut first, as fractions of each range; irregular, so as to miss special values.
constexpr std::array first_cuts{0.361, 0.643, 0.971, 0.033};
constexpr int most_rounds_of_cuts = 8;
// In a round, so many cuts at most are added for each purpose.
constexpr std::size_t most_new_cuts = 4;
// By the WorkMeter: for unstable cycles on the first cuts, and for all cuts before thin faces go without, or
// all do.
constexpr std::int64_t work_for_unstable = 3'000'000;
constexpr std::int64_t work_for_thin_faces = 10'000'000;
constexpr std::int64_t work_for_cuts = 60'000'000;
// The places that are searched by simulation, besides one in each face; so many together, whatever the
// threads.
constexpr int places_simulated = 48;
constexpr std::size_t places_in_a_batch = 4;
// Past the usual work, a face that has had no simulation gets one until this many times as much is spent.
constexpr double work_for_faces = 2;
// The share of the box by which a simulation lies beyond the last doubling that was followed.
constexpr double beyond_loss = 4e-3;
// So many times at most is the line of a crisis sought.
constexpr int most_crises = 4;

// Cuts, curves and simulations check one another in rounds. The special cycles on the cuts start curves, and
// the curves divide the box. A face that no cut crosses, or in which two places differ, gets new cuts. See
// docs/methods/diagrams.md.
class CyclePlane {
 public:
  CyclePlane(const Atlas& atlas, std::vector<geometry::Polyline> outlines, Result& result)
      : atlas_(atlas),
        study_(atlas.initial().study),
        result_(result),
        steady_outlines_(std::move(outlines)),
        steady_curves_(result.branches.size()),
        cuts_(atlas),
        curves_(study_, result),
        connections_(atlas.initial(), result) {
    const std::optional<int> asked = study_.settings.attractors;
    if (study_.system.form.can_be_simulated && study_.system.form.has_exponents &&
        (asked ? *asked > 0 : atlas.initial().searches()))
      survey_.emplace(atlas);
  }

  void run() {
    connections_.follow_from_points();
    curves_.follow_from_points();
    for (const double fraction : std::span(first_cuts).first(study_.is_large() ? 2 : first_cuts.size())) {
      for (const int varied : {0, 1}) cuts_.add(varied, place_of(study_, {fraction, fraction}));
    }
    cuts_.follow();
    cuts_.follow_unstable(study_.allowance(work_for_unstable));
    for (int round = 1; !study_.cancelled(); ++round) {
      cuts_.follow();
      follow_curves();
      divide();
      const bool is_last = round >= most_rounds_of_cuts;
      if (!is_last && round <= most_rounds_of_cuts / 2 && cut_through_faces()) continue;
      if (survey_) simulate();
      if (is_last ||
          !(cut_through_probes() || lend_from_curves() || cut_through_differences() || cut_through_faces()))
        break;
    }
    while (survey_ && !study_.cancelled() && add_crisis()) {
      divide();
      simulate();
    }
    curves_.finish();
    connections_.finish();
    if (study_.cancelled()) return;
    describe();
    if (survey_) survey_->publish(result_);
  }

 private:
  // Every curve that is added to the result here bounds regions.
  void follow_curves() {
    for (const CycleCut& cut : cuts_.all()) connections_.follow_from(*cut.cycles, 1 - cut.cut.varied);
    curves_.follow_from(cuts_);
  }

  void divide() {
    std::vector<geometry::Polyline> outlines = steady_outlines_;
    for (const Branch& curve : std::span(result_.branches).subspan(steady_curves_)) {
      // The curve of folds on which it lies has an outline already.
      if (curve.kind != Kind::snic) add_outline(curve, study_, outlines);
    }
    tie_loose_ends(outlines, steady_outlines_.size());
    outlines.insert(outlines.end(), crises_.begin(), crises_.end());
    faces_ = faces_between(outlines);
    gather_evidence();
  }

  void gather_evidence() {
    evidence_.clear();
    for (const geometry::Face& face : faces_)
      evidence_.emplace_back(study_, face, cuts_, survey_ ? survey_->probes() : no_probes_, crises_);
  }

  bool has_work_for_cuts(std::int64_t limit) const { return cuts_.work() < study_.allowance(limit); }

  // The cut that is shorter within the face crosses the curves that it lies between.
  int direction_across(const geometry::Face& face, geometry::Vertex vertex) const {
    std::array<double, 2> lengths{};
    for (const int axis : {0, 1}) {
      for (const auto [from, to] : chords_of(face, axis, vertex[1 - axis])) {
        if (from <= vertex[axis] && vertex[axis] <= to) lengths[axis] = to - from;
      }
    }
    return lengths[0] <= lengths[1] ? 0 : 1;
  }

  // Each of these returns whether there is more to follow.

  bool cut_through_faces() {
    const std::size_t before = cuts_.all().size();
    for (std::size_t k = 0; k < faces_.size() && cuts_.all().size() < before + most_new_cuts; ++k) {
      const geometry::Face& face = faces_[k];
      if (!evidence_[k].stations().empty()) continue;
      const auto crosses = [&](const CycleCut& cut) {
        const int axis = cut.cut.varied;
        return !cut.cycles && !chords_of(face, axis, vertex_of(study_, cut.cut.parameters)[1 - axis]).empty();
      };
      if (std::ranges::none_of(cuts_.all(), crosses) &&
          has_work_for_cuts(evidence_[k].is_thin() ? work_for_thin_faces : work_for_cuts))
        cuts_.add(direction_across(face, face.sample), place_of(study_, face.sample));
    }
    return cuts_.all().size() > before;
  }

  // A cut may cross a thin face where no other cut does, and so lack the cycles that the face's edge has.
  bool lend_from_curves() {
    bool has_lent = false;
    for (std::size_t k = 0; k < faces_.size(); ++k) {
      const auto pair = evidence_[k].differing_stations();
      if (!pair) continue;
      const Station& lacking = *(*pair)[1];
      const int axis = lacking.cut->cut.varied;
      for (const Branch& curve : std::span(result_.branches).subspan(steady_curves_)) {
        if (!curves::periodic_kind(curve.kind) || curve.kind == Kind::cycle_fold) continue;
        for (const Crossing& crossing : crossings_of(curve.solutions, 1 - axis, lacking.cut->held_value())) {
          geometry::Vertex vertex = lacking.vertex;
          const double edge = vertex_of(study_, crossing.of(&Solution::parameters))[axis];
          vertex[axis] = edge + std::clamp(vertex[axis] - edge, -beyond_loss, beyond_loss);
          if (crossing.unstable() != 0 || !contains(faces_[k], vertex) || !lent_at_.insert(vertex).second)
            continue;
          has_lent |= lacking.cut->cycles->admit(
                          sampled_period(study_.system, crossing.profile(), crossing.after->winding),
                          place_of(study_, vertex),
                          CycleBranches::Role::attractor) == CycleBranches::Admission::added;
        }
      }
    }
    return has_lent;
  }

  // The cuts through two places form a path between them, so they cross any curve that separates them.
  bool cut_through_differences() {
    const std::size_t before = cuts_.all().size();
    for (const Evidence& evidence : evidence_) {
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

  bool cut_through_probes() {
    std::vector<std::pair<PlaneProbe*, CycleCut*>> pending;
    for (std::size_t k = 0; k < faces_.size() && pending.size() < most_new_cuts; ++k) {
      const Evidence& evidence = evidence_[k];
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
                                                              : direction_across(faces_[k], vertex);
      pending.emplace_back(*probe, &cuts_.add(varied, place_of(study_, vertex)));
    }
    if (pending.empty()) return false;
    cuts_.follow();
    for (const auto& [probe, cut] : pending) hand_over(*probe, *cut);
    return true;
  }

  void hand_over(PlaneProbe& probe, CycleCut& cut) const {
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

  PlaneSurvey::Request request_at(geometry::Vertex vertex) const {
    PlaneSurvey::Request request{vertex};
    const auto face =
        std::ranges::find_if(faces_, [&](const geometry::Face& each) { return contains(each, vertex); });
    if (face == faces_.end()) return request;
    const Station* station = evidence_[face - faces_.begin()].nearest_station(vertex);
    if (!station) return request;
    for (const Crossing& crossing : station->cut->stable_at(station->value))
      carry(crossing.profile(), request);
    return request;
  }

  // Traces where chaos or a torus ends within a face. Returns whether there is such a line.
  bool add_crisis() {
    for (std::size_t k = 0; k < faces_.size() && std::ssize(crises_sought_) < most_crises; ++k) {
      const auto pair = evidence_[k].differing_probes();
      if (!pair || !crises_sought_.insert(*pair).second) continue;
      std::vector<PlaneProbe> known{*(*pair)[0]};
      const auto exists = [&](geometry::Vertex vertex) -> std::optional<bool> {
        PlaneSurvey::Request request{vertex};
        const PlaneProbe& nearest = *std::ranges::min_element(known, {}, [&](const PlaneProbe& each) {
          return geometry::squared_distance(each.vertex, vertex);
        });
        for (const attractors::Attractor& found : nearest.found) request.carried.push_back(found.last);
        std::optional<PlaneProbe> probe = survey_->glance(request);
        if (!probe) return {};
        // An orbit that keeps wandering has not found the way out.
        if (!evidence_[k].is_irregular(*probe)) return !probe->is_decided();
        known.push_back(*std::move(probe));
        return true;
      };
      const std::vector<geometry::Polyline> pieces =
          trace_crisis(faces_[k], (*pair)[0]->vertex, (*pair)[1]->vertex, exists);
      if (pieces.empty()) continue;
      results::note(
          result_,
          fmt::format(
              "chaos, a torus or long cycles end on a line from ({}) to ({}) that has no curve, as at a "
              "crisis; it was traced by simulation, and may be off by {:g}% of the box",
              study_.describe(place_of(study_, pieces.front().front())),
              study_.describe(place_of(study_, pieces.back().back())), 100 * crisis_margin));
      crises_.insert(crises_.end(), pieces.begin(), pieces.end());
      return true;
    }
    return false;
  }

  void carry(const Trajectory& profile, PlaneSurvey::Request& request) const {
    cycles::SampledPeriod period = sampled_period(study_.system, profile, {});
    request.carried.push_back({std::move(period.times), std::move(period.states)});
  }

  // What takes over where a cascade is left may last only a short way.
  std::vector<PlaneSurvey::Request> requests_past_losses() const {
    std::vector<PlaneSurvey::Request> requests;
    for (const CycleCut& cut : cuts_.all()) {
      const int axis = cut.cut.varied;
      for (const Junction& junction : cut.cycles->junctions()) {
        if (junction.kind != Kind::period_doubling || junction.solution.unstable != 0 ||
            !cut.cycles->is_unexplored(junction) || requests.size() >= places_in_a_batch)
          continue;
        std::array<geometry::Vertex, 2> sides{};
        std::array<std::size_t, 2> stable{};
        for (const int side : {0, 1}) {
          sides[side] = vertex_of(study_, junction.solution.parameters);
          sides[side][axis] =
              std::clamp(sides[side][axis] + (side == 0 ? -beyond_loss : beyond_loss), 0.0, 1.0);
          stable[side] = cut.stable_at(place_of(study_, sides[side])[axis]).size();
        }
        requests.push_back(request_at(sides[stable[0] < stable[1] ? 0 : 1]));
        carry(junction.solution.profile, requests.back());
        break;
      }
    }
    return requests;
  }

  // While the work spent is less than `times` the usual.
  void search(std::span<const PlaneSurvey::Request> requests, double times) {
    for (std::size_t k = 0; k < requests.size() && survey_->has_work(times); k += places_in_a_batch)
      survey_->search(requests.subspan(k, std::min(places_in_a_batch, requests.size() - k)));
    if (!requests.empty()) gather_evidence();
  }

  void simulate() {
    std::vector<PlaneSurvey::Request> requests;
    for (std::size_t k = 0; k < faces_.size(); ++k) {
      if (evidence_[k].probes().empty()) requests.push_back(request_at(sample_of(k)));
    }
    search(requests, work_for_faces);
    requests.clear();
    for (std::size_t k = 0; k < faces_.size(); ++k) {
      if (evidence_[k].probes().empty() && evidence_[k].stations().empty() &&
          faces_[k].clearance >= audit_margin)
        requests.push_back(request_at(sample_of(k)));
    }
    search(requests, 2 * work_for_faces);
    if (!std::exchange(has_spread_, true)) simulate_spread();

    // A cycle with a small basin may have become known only after the search at a place.
    requests.clear();
    for (const Evidence& evidence : evidence_) {
      for (const PlaneProbe* probe : evidence.probes()) {
        if (!probe->was_led && !probe->has_cut && evidence.lacks_cycles(*probe))
          requests.push_back(request_at(probe->vertex));
      }
    }
    search(requests, 2 * work_for_faces);

    // Where nothing is known the runs are made longer, and an irregular attractor is carried to where it
    // lacks.
    requests.clear();
    for (const Evidence& evidence : evidence_) {
      const Attraction attraction = evidence.attraction();
      if (const auto pair = evidence.differing_probes(); pair && !(*pair)[1]->had_long_run) {
        requests.push_back(request_at((*pair)[1]->vertex));
        for (const attractors::Attractor& found : (*pair)[0]->found)
          requests.back().carried.push_back(found.last);
      } else if ((attraction.undecided || evidence.is_unsettled()) && attraction.cycles == 0 &&
                 !evidence.probes().front()->had_long_run) {
        requests.push_back(request_at(evidence.probes().front()->vertex));
      }
    }
    for (PlaneSurvey::Request& request : requests) request.is_long = true;
    search(requests, 2 * work_for_faces);
  }

  void simulate_spread() {
    const int usual =
        static_cast<int>(study_.settings.effort * places_simulated) / (study_.is_large() ? 8 : 1);
    const int asked = study_.settings.attractors.value_or(0);
    std::vector<PlaneSurvey::Request> requests;
    requests.reserve(std::max(usual, asked));
    for (int k = 0; k < std::max(usual, asked); ++k)
      requests.push_back(request_at({equilibria::quasi_random(k, 0), equilibria::quasi_random(k, 1)}));
    search(std::span(requests).first(asked), INFINITY);
    search(requests_past_losses(), 1);
    search(std::span(requests).subspan(asked), 1);
  }

  // On a cut if one passes well through the face, as the cycles are known there.
  geometry::Vertex sample_of(std::size_t face) const {
    const std::vector<Station>& stations = evidence_[face].stations();
    return stations.empty() ? faces_[face].sample : stations.front().vertex;
  }

  // Nothing for one that cannot be solved for.
  std::vector<std::optional<Solution>> cycles_of(const Evidence& evidence,
                                                 const ParameterPair& sample) const {
    std::vector<std::optional<Solution>> found;
    if (!evidence.stations().empty()) {
      const Station& station = evidence.stations().front();
      for (const Crossing& crossing : station.cut->stable_at(station.value))
        found.push_back(solve_stable_cycle(*station.cut, crossing, sample));
    } else if (!evidence.probes().empty()) {
      for (const attractors::Attractor& each : evidence.probes().front()->found) {
        if (each.fate == attractors::Fate::cycle)
          found.push_back(solve_stable_cycle(cuts_.all().front().cycles->context(), period_of(each), sample));
      }
    }
    return found;
  }

  void describe() {
    std::vector<geometry::Face> faces = faces_;
    for (std::size_t k = 0; k < faces.size(); ++k) {
      const Evidence& evidence = evidence_[k];
      faces[k].sample = evidence.stations().empty() && !evidence.probes().empty()
                            ? evidence.probes().front()->vertex
                            : sample_of(k);
    }
    std::vector<Region> regions = Regions(atlas_, std::move(faces)).describe(result_);
    std::vector<std::vector<std::optional<Solution>>> cycles(regions.size());
    study_.in_parallel(static_cast<int>(regions.size()),
                       [&](int k) { cycles[k] = cycles_of(evidence_[k], regions[k].sample); });
    if (study_.cancelled()) return;
    Doubts doubts(study_, result_, survey_.has_value());
    // It is chance in which of the chaotic regions a window was met, so they are named alike.
    const bool has_windows =
        std::ranges::any_of(evidence_, [](const Evidence& each) { return each.attraction().long_cycles; });
    for (std::size_t k = 0; k < regions.size(); ++k) {
      Region& region = regions[k];
      for (std::optional<Solution>& cycle : cycles[k]) {
        if (cycle) region.cycles.push_back(*std::move(cycle));
      }
      std::ranges::stable_sort(region.cycles, {}, &Solution::period);
      Attraction attraction = evidence_[k].attraction();
      attraction.long_cycles = attraction.long_cycles || (attraction.chaos && has_windows);
      region.label = study_.system.form.has_responses ? label_of_responses(study_, region.cycles, attraction)
                                                      : label_of(study_, region.equilibria, attraction);
      doubts.tell(evidence_[k], region);
    }
    doubts.finish();
    result_.regions = std::move(regions);
  }

  const Atlas& atlas_;
  const curves::Study& study_;
  Result& result_;
  const std::vector<geometry::Polyline> steady_outlines_;
  const std::size_t steady_curves_;  // They come first among the result's branches.
  CycleCuts cuts_;
  CycleCurves curves_;
  ConnectionCurves connections_;
  std::optional<PlaneSurvey> survey_;
  std::deque<PlaneProbe> no_probes_;
  bool has_spread_ = false;
  std::vector<geometry::Polyline> crises_;
  std::set<std::array<PlaneProbe*, 2>> crises_sought_;
  std::set<geometry::Vertex> lent_at_;
  std::size_t differences_cut_ = 0;
  std::vector<geometry::Face> faces_;
  std::vector<Evidence> evidence_;  // For each face.
};

}  // namespace

void map_cycles(const Atlas& atlas, std::vector<geometry::Polyline> outlines, Result& result) {
  CyclePlane(atlas, std::move(outlines), result).run();
}

}  // namespace taufold::diagram
