#include "diagram/plane/probe_placement.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "curves/box.hpp"
#include "diagram/plane/borders.hpp"
#include "diagram/plane/crisis.hpp"
#include "geometry/noding.hpp"

namespace taufold::diagram {
namespace {

// The places that are searched by simulation, besides one in each face; so many together, whatever the
// threads.
constexpr int places_simulated = 48;
constexpr std::size_t places_in_a_batch = 4;
// Past the usual work, a face that has had no simulation gets one until this many times as much is spent, or
// twice that if it is wider than the audit's margin.
constexpr double work_for_faces = 2;
// The share of the box by which a simulation lies beyond the last doubling that was followed.
constexpr double beyond_loss = 4e-3;
// So many times at most is the line of a crisis sought.
constexpr int most_crises = 4;
// So many places at most are searched just inside the borders of faces.
constexpr int places_on_borders = 12;

}  // namespace

ProbePlacement::Request ProbePlacement::request_at(geometry::Vertex vertex) const {
  Request request{vertex};
  if (const Evidence* evidence = plane_.evidence_at(vertex)) carry_cycles(*evidence, request);
  return request;
}

void ProbePlacement::carry_cycles(const Evidence& evidence, Request& request) const {
  const Station* station = evidence.nearest_station(request.vertex);
  if (!station) return;
  for (const Crossing& crossing : station->cut->stable_at(station->value)) carry(crossing.profile(), request);
}

void ProbePlacement::carry(const Trajectory& profile, Request& request) const {
  cycles::SampledPeriod period = sampled_period(study_.system, profile, {});
  request.carried.push_back({std::move(period.times), std::move(period.states)});
}

// What takes over where a cascade is left may last only a short way.
std::vector<ProbePlacement::Request> ProbePlacement::requests_past_losses() const {
  std::vector<Request> requests;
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
void ProbePlacement::search(std::span<const Request> requests, double times) {
  for (std::size_t k = 0; k < requests.size() && survey_.has_work(times); k += places_in_a_batch)
    survey_.search(requests.subspan(k, std::min(places_in_a_batch, requests.size() - k)));
  if (!requests.empty()) plane_.gather_evidence();
}

std::vector<ProbePlacement::Request> ProbePlacement::requests_in_faces(double least_clearance) const {
  std::vector<Request> requests;
  for (std::size_t k = 0; k < plane_.faces().size(); ++k) {
    if (plane_.evidence()[k].probes().empty() && plane_.faces()[k].clearance >= least_clearance)
      requests.push_back(request_at(plane_.sample_of(k)));
  }
  return requests;
}

void ProbePlacement::simulate() {
  search(requests_in_faces(0), work_for_faces);
  search(requests_in_faces(audit_margin), 2 * work_for_faces);
  if (!std::exchange(has_spread_, true)) simulate_spread();
  simulate_borders();

  // A cycle with a small basin may have become known only after the search at a place.
  std::vector<Request> requests;
  for (const Evidence& evidence : plane_.evidence()) {
    for (const PlaneProbe* probe : evidence.probes()) {
      if (!probe->was_led && !probe->has_cut && evidence.lacks_cycles(*probe))
        requests.push_back(request_at(probe->vertex));
    }
  }
  search(requests, 2 * work_for_faces);

  // Where nothing is known the runs are made longer, and an irregular attractor is carried to where it
  // lacks.
  requests.clear();
  for (const Evidence& evidence : plane_.evidence()) {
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
  for (Request& request : requests) request.is_long = true;
  search(requests, 2 * work_for_faces);
}

void ProbePlacement::simulate_spread() {
  const int usual = static_cast<int>(study_.settings.effort * places_simulated) / (study_.is_large() ? 8 : 1);
  const int asked = study_.settings.attractors.value_or(0);
  std::vector<Request> requests;
  requests.reserve(std::max(usual, asked));
  for (int k = 0; k < std::max(usual, asked); ++k)
    requests.push_back(request_at({equilibria::quasi_random(k, 0), equilibria::quasi_random(k, 1)}));
  search(std::span(requests).first(asked), INFINITY);
  search(requests_past_losses(), 1);
  search(std::span(requests).subspan(asked), 1);
}

// What attracts on the other side of a border is carried over it.
void ProbePlacement::simulate_borders() {
  const auto most =
      static_cast<std::size_t>(study_.settings.effort * places_on_borders) / (study_.is_large() ? 4 : 1);
  if (borders_searched_.size() >= most) return;
  std::vector<Request> requests;
  for (const BorderPlace& place : places_inside_borders(plane_, cuts_.has_cascade(), borders_searched_)) {
    if (borders_searched_.size() == most) break;
    borders_searched_.push_back(place.vertex);
    Request& request = requests.emplace_back(request_at(place.vertex));
    carry_cycles(*place.beyond, request);
    if (const PlaneProbe* probe = place.beyond->nearest_irregular(place.vertex)) {
      for (const attractors::Attractor& found : probe->found) request.carried.push_back(found.last);
    }
  }
  search(requests, INFINITY);
}

bool ProbePlacement::add_crisis(Result& result) {
  for (std::size_t k = 0; k < plane_.faces().size() && std::ssize(crises_sought_) < most_crises; ++k) {
    const auto pair = plane_.evidence()[k].differing_probes();
    if (!pair || !crises_sought_.insert(*pair).second) continue;
    std::vector<PlaneProbe> known{*(*pair)[0]};
    const auto exists = [&](geometry::Vertex vertex) -> std::optional<bool> {
      Request request{vertex};
      const PlaneProbe& nearest = *std::ranges::min_element(
          known, {}, [&](const PlaneProbe& each) { return geometry::squared_distance(each.vertex, vertex); });
      for (const attractors::Attractor& found : nearest.found) request.carried.push_back(found.last);
      std::optional<PlaneProbe> probe = survey_.glance(request);
      if (!probe) return {};
      // An orbit that keeps wandering has not found the way out.
      if (!plane_.evidence()[k].is_irregular(*probe)) return !probe->is_decided();
      known.push_back(*std::move(probe));
      return true;
    };
    const std::vector<geometry::Polyline> pieces =
        trace_crisis(plane_.faces()[k], (*pair)[0]->vertex, (*pair)[1]->vertex, exists);
    if (pieces.empty()) continue;
    results::note(
        result,
        fmt::format(
            "chaos, a torus or long cycles end on a line from ({}) to ({}) that has no curve, as at a "
            "crisis; it was traced by simulation, and may be off by {:g}% of the box",
            study_.describe(place_of(study_, pieces.front().front())),
            study_.describe(place_of(study_, pieces.back().back())), 100 * crisis_margin));
    plane_.add_crisis(pieces);
    return true;
  }
  return false;
}

}  // namespace taufold::diagram
