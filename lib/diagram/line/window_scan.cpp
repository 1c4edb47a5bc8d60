// The windows of short subharmonics within chaos and tori. See docs/methods/forcing.md.
#include <algorithm>
#include <cmath>

#include "diagram/line/attractor_survey.hpp"
#include "diagram/line/findings.hpp"

namespace taufold::diagram {
namespace {

// The values are at most this scaled length apart, and each has so many starts.
constexpr double window_spacing = 5e-3;
constexpr int window_starts = 4;
// Longer subharmonics have narrow windows, and there is no end of them.
constexpr std::size_t most_window_periods = 8;
// For the whole scan, in the units of attractors::Query.
constexpr double work_for_windows = 3e8;

}  // namespace

// Whether an orbit closes takes a twentieth of the work that it takes to tell chaos.
void AttractorSurvey::scan_for_windows() {
  std::vector<double> values;
  for (auto low = probes_.begin(); low != probes_.end() && std::next(low) != probes_.end(); ++low) {
    const auto high = std::next(low);
    if (!low->second.is_aperiodic() && !high->second.is_aperiodic()) continue;
    const double pieces = std::ceil(ruler_.length(low->first, high->first) / window_spacing);
    for (int k = 1; k < pieces; ++k) values.push_back(std::lerp(low->first, high->first, k / pieces));
  }
  equilibria::Search newton(initial_.search);
  const double limit = work_ + effort_ * work_for_windows;
  for (const double value : coarse_to_fine(std::move(values))) {
    if (is_over() || work_ >= limit) return;
    attractors::Query query = query_for({value, Purpose::fill}, newton, true);
    query.sieved_starts = window_starts;
    query.sieve_only = true;
    const attractors::SearchResult result = search_.run(query);
    work_ += result.work;
    for (const attractors::Attractor& found : result.attractors) {
      if (found.fate != attractors::Fate::cycle || found.known ||
          found.peaks.front().size() > most_window_periods)
        continue;
      const auto admission =
          cycles_->admit(period_of(found), query.parameters, CycleBranches::Role::in_window);
      if (admission == CycleBranches::Admission::no_work_left) return;
      // It parts the stretch of chaos in two, unless that goes on beside it.
      if (admission == CycleBranches::Admission::added) search({value}, Purpose::fill);
    }
  }
}

}  // namespace taufold::diagram
