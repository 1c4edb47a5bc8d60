#include "diagram/plane/plane_survey.hpp"

#include <algorithm>
#include <bit>

#include "curves/box.hpp"
#include "diagram/line/findings.hpp"
#include "diagram/plane/cycle_cuts.hpp"
#include "diagram/plane/regions.hpp"

namespace taufold::diagram {
namespace {

using attractors::Fate;

// Limits on work, in the units of attractors::Query: for a place, for a longer run there, and for all.
constexpr double work_at_place = 3e7;
constexpr double work_of_long_run = 1.5e8;
constexpr double work_in_plane = 5e8;
constexpr double work_for_glances = 2e9;
// Only the sign of an exponent matters to a label.
constexpr double rough_exponent = 0.25;

}  // namespace

bool PlaneProbe::has(Fate fate) const {
  return std::ranges::count(found, fate, &attractors::Attractor::fate) > 0;
}

int PlaneProbe::long_cycles() const {
  return static_cast<int>(std::ranges::count_if(found, [](const attractors::Attractor& each) {
    return each.fate == Fate::cycle && is_long_cycle(each.profile.states);
  }));
}

int PlaneProbe::plain_cycles() const {
  return static_cast<int>(std::ranges::count(found, Fate::cycle, &attractors::Attractor::fate)) -
         long_cycles();
}

bool PlaneProbe::is_decided() const {
  return std::ranges::any_of(found, [](const auto& each) { return each.fate != Fate::unknown; });
}

PlaneSurvey::PlaneSurvey(const Atlas& atlas)
    : atlas_(atlas), study_(atlas.initial().study), search_(study_.system, state_space_of(atlas.initial())) {}

bool PlaneSurvey::has_work(double times) const {
  return work_ < times * study_.settings.effort * work_in_plane && !study_.cancelled();
}

attractors::Query PlaneSurvey::query_for(const Request& request) const {
  const ParameterPair place = place_of(study_, request.vertex);
  attractors::Query query{
      .parameters = {place[0], place[1]},
      .carried = request.carried,
      .seeded_starts = study_.is_large() ? 3 : 6,
      .seed = std::bit_cast<std::uint64_t>(place[0] + place[1]),
      .work_limit = study_.settings.effort * (request.is_long ? work_of_long_run : work_at_place),
      .exponent_accuracy = rough_exponent,
      .cancelled = [this] { return study_.cancelled(); }};
  equilibria::Search search(atlas_.initial().search);
  for (const Equilibrium& point : atlas_.equilibria_at(search, place, brief_search)) {
    Solution solution = describe_with_roots(atlas_.initial().study, search, point);
    query.equilibria.push_back({point.state, solution.unstable == 0, std::move(solution.roots)});
  }
  return query;
}

attractors::SearchResult PlaneSurvey::run(const attractors::Query& query) const {
  const std::vector<double>& sizes = atlas_.initial().scaling.sizes;
  attractors::SearchResult outcome = search_.run(query);
  std::vector<attractors::Attractor>& found = outcome.attractors;
  const bool beside_stable =
      !query.carried.empty() || std::ranges::any_of(query.equilibria, &attractors::KnownEquilibrium::stable);
  drop_artefacts(found, sizes, beside_stable);
  for (attractors::Attractor& each : found) {
    if (is_aperiodic(each) && is_far_out(each, query, sizes)) each.fate = Fate::unknown;
  }
  // Beside an attractor, an orbit that cannot be classed has only not settled.
  const auto is_unknown = [](const attractors::Attractor& each) { return each.fate == Fate::unknown; };
  if (!std::ranges::all_of(found, is_unknown))
    outcome.undecided += static_cast<int>(std::erase_if(found, is_unknown));
  return outcome;
}

std::optional<PlaneProbe> PlaneSurvey::glance(const Request& request) {
  if (work_in_glances_ > study_.settings.effort * work_for_glances || study_.cancelled()) return {};
  attractors::Query query = query_for(request);
  query.seeded_starts = 0;
  attractors::SearchResult outcome = run(query);
  work_in_glances_ += outcome.work;
  // Starts beside a solution that is only just unstable may have taken all the work.
  if (outcome.undecided > 0 && std::ranges::none_of(outcome.attractors, is_aperiodic)) {
    query.from_known = false;
    outcome = run(query);
    work_in_glances_ += outcome.work;
  }
  return PlaneProbe{request.vertex, std::move(outcome.attractors), outcome.undecided};
}

void PlaneSurvey::search(std::span<const Request> requests) {
  std::vector<attractors::SearchResult> outcomes(requests.size());
  study_.report("searching for attractors");
  study_.in_parallel(static_cast<int>(requests.size()),
                     [&](int k) { outcomes[k] = run(query_for(requests[k])); });
  for (std::size_t k = 0; k < requests.size(); ++k) {
    work_ += outcomes[k].work;
    const auto known = std::ranges::find(probes_, requests[k].vertex, &PlaneProbe::vertex);
    PlaneProbe& probe = known == probes_.end() ? probes_.emplace_back() : *known;
    probe = PlaneProbe{.vertex = requests[k].vertex,
                       .found = std::move(outcomes[k].attractors),
                       .undecided = outcomes[k].undecided,
                       .had_long_run = requests[k].is_long,
                       .was_led = !requests[k].carried.empty()};
  }
}

void PlaneSurvey::publish(Result& result) const {
  for (const PlaneProbe& probe : probes_) {
    const ParameterPair place = place_of(study_, probe.vertex);
    const std::size_t first = result.attractors.size();
    for (const attractors::Attractor& found : probe.found) {
      Attractor entry = describe_attractor(study_.system, found, {place[0], place[1]});
      // Orbits may escape in several ways, or stay unknown in several, which make one entry.
      const bool is_vague = entry.kind == AttractorKind::unbounded || entry.kind == AttractorKind::unknown;
      if (!is_vague ||
          std::ranges::count(std::span(result.attractors).subspan(first), entry.kind, &Attractor::kind) == 0)
        result.attractors.push_back(std::move(entry));
    }
  }
  std::ranges::stable_sort(result.attractors, {}, &Attractor::parameters);
}

}  // namespace taufold::diagram
