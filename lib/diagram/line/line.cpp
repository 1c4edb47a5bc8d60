#include "diagram/line/line.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "diagram/line/neutral_branches.hpp"
#include "diagram/line/publish_attractors.hpp"
#include "diagram/line/publish_cycles.hpp"
#include "diagram/line/responses.hpp"
#include "diagram/publish.hpp"

namespace taufold::diagram {
namespace {

constexpr int searches_along_range = 7;
// How often the diagram is begun again because simulation has found an equilibrium that it lacked.
constexpr int most_fresh_starts = 3;
// Of the work for unstable cycles, this share is spent before the search for attractors. That finishes most
// diagrams, and leaves the rest for what is next to the stable cycles that the search finds.
constexpr double share_before_search = 0.2;

void add_equilibria(const curves::InitialEquilibria& initial, const Cut& cut,
                    const std::vector<Equilibrium>& seeds, Result& result) {
  publish(initial, trace_branches(initial, cut, seeds, curves::Detail::full), result);
  if (!result.branches.empty() || initial.study.cancelled()) return;
  if (!seeds.empty())
    results::warn(result, "equilibria were found, but no branch could be started from them");
  if (seeds.empty() && initial.searches())
    result.notes.emplace_back("no isolated equilibrium was found in the range");
}

void hint_at_domain(const CycleBranches& cycles, Result& result) {
  const auto is_negative = [&](const Solution& row) {
    return cycles.is_outside_orthant(row.period ? row.min : row.state);
  };
  const auto has_negative = [&](const Branch& branch) {
    return std::ranges::any_of(branch.solutions, is_negative);
  };
  if (std::ranges::none_of(result.branches, has_negative)) return;
  const std::string line = result.states.size() > 6 ? "a 'domain' line"
                                                    : fmt::format("the line 'domain {} >= 0'",
                                                                  fmt::join(result.states, " >= 0, "));
  result.notes.push_back("states that begin positive stay positive; if negative ones mean nothing, " + line +
                         " leaves them out");
}

// A forced system has no equilibria. Those of the averaged one only tell where its responses begin.
void map_responses(const curves::Study& study, Result& result) {
  const DiagramSettings& settings = study.settings;
  const Range& range = settings.vary.front();
  curves::InitialEquilibria initial(study, {curves::sample_values(range, searches_along_range)});
  allow_for_forcing(initial);
  const Cut cut{0, {range.low}};
  const bool searches = settings.attractors ? *settings.attractors > 0 : initial.searches();
  std::optional<CycleBranches> cycles;
  if (settings.cycles.value_or(true)) {
    cycles.emplace(initial, cut, result.points, searches).follow(searches ? share_before_search : 1);
    follow_responses(initial.found, cut, *cycles);
  }
  std::optional<AttractorSurvey> survey;
  if (searches)
    survey.emplace(initial, cut, result.branches, result.points, cycles ? &*cycles : nullptr).run(false);
  if (cycles) {
    cycles->follow(1);
    publish_cycles(initial, *cycles, result);
    hint_at_domain(*cycles, result);
  }
  if (survey) publish_attractors(study, *survey, result);
  if (!survey && result.branches.empty() && !study.cancelled())
    results::warn(
        result, "no periodic response was found without the search by simulation; `attractors` turns it on");
}

}  // namespace

void map_line(const curves::Study& study, Result& result) {
  if (study.system.form.has_responses) return map_responses(study, result);
  const DiagramSettings& settings = study.settings;
  const Range& range = settings.vary.front();
  const curves::InitialEquilibria initial(study, {curves::sample_values(range, searches_along_range)});
  initial.report(result);
  const Cut cut{0, {range.low}};
  const bool follows_cycles = settings.cycles.value_or(true) && study.system.form.has_cycles;
  const bool searches =
      study.system.form.has_cycles && study.system.form.has_exponents &&
      (settings.attractors ? *settings.attractors > 0 : follows_cycles && initial.searches());

  const Result begun = result;
  std::vector<Equilibrium> seeds = initial.found;
  for (int start = 0;; ++start, result = begun) {
    add_equilibria(initial, cut, seeds, result);
    if (!searches && (!follows_cycles || std::ranges::count(result.points, Kind::hopf, &Point::kind) == 0))
      return;
    std::optional<CycleBranches> cycles;
    if (follows_cycles)
      cycles.emplace(initial, cut, result.points, searches).follow(searches ? share_before_search : 1);

    std::optional<AttractorSurvey> survey;
    if (searches) {
      survey.emplace(initial, cut, result.branches, result.points, cycles ? &*cycles : nullptr);
      const std::vector<Equilibrium> missed = survey->run(start < most_fresh_starts);
      seeds.insert(seeds.end(), missed.begin(), missed.end());
      if (!missed.empty() && start < most_fresh_starts && !study.cancelled()) continue;
      if (!missed.empty()) {
        results::warn(result, "no branch was followed from a stable equilibrium that simulation found at " +
                                  study.describe(missed.front().parameters));
      }
    }
    if (survey) check_neutral_branches(initial, result);
    if (cycles) {
      cycles->follow(1);
      publish_cycles(initial, *cycles, result);
      hint_at_domain(*cycles, result);
    }
    if (survey) publish_attractors(study, *survey, result);
    return;
  }
}

}  // namespace taufold::diagram
