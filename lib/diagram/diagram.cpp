#include "diagram/cycles/cycle_branches.hpp"
#include "diagram/cycles/cycle_curves.hpp"
#include "diagram/plane/plane.hpp"
#include "diagram/tracing/branches.hpp"
#include "diagram/tracing/publish.hpp"

namespace taufold {
namespace {

constexpr int searches_along_range = 7;

void one_parameter(const diagram::Study& study, Result& result) {
  const Range& range = study.settings.vary.front();
  const diagram::Survey survey(study, {diagram::sample_values(range, searches_along_range)});
  survey.report(result);
  publish(survey, trace_branches(survey, {0, {range.low}}, survey.found, diagram::Detail::full), result);
  if (!result.branches.empty() || study.cancelled()) return;
  if (!survey.found.empty())
    diagram::warn(result, "equilibria were found, but no branch could be started from them");
  if (survey.found.empty() && survey.searches())
    result.notes.emplace_back("no isolated equilibrium was found in the range");
}

}  // namespace

Result compute_diagram(const Model& model, const DiagramSettings& settings, const Options& options) {
  if (settings.vary.empty() || settings.vary.size() > 2) {
    throw InputError("error: a diagram needs --vary for one parameter or for two");
  }
  const diagram::Study study(model, settings, options);
  Result result = diagram::empty_result("diagram", model, study.system);
  result.ranges = study.settings.vary;
  if (result.ranges.size() == 1) {
    one_parameter(study, result);
    if (settings.cycles.value_or(true)) diagram::add_cycle_branches(study, result);
  } else {
    diagram::map_plane(study, result);
    if (settings.cycles.value_or(false)) diagram::add_cycle_curves(study, result);
  }
  diagram::warn_if_cancelled(study, result);
  return result;
}

}  // namespace taufold
