#include "taufold/diagram.hpp"
#include "diagram/line/cycle_branches.hpp"
#include "diagram/line/equilibrium_branches.hpp"
#include "diagram/plane/cycle_curves.hpp"
#include "diagram/plane/plane.hpp"
#include "diagram/publish.hpp"

namespace taufold {
namespace {

constexpr int searches_along_range = 7;

void one_parameter(const curves::Study& study, Result& result) {
  const Range& range = study.settings.vary.front();
  const curves::InitialEquilibria initial(study, {curves::sample_values(range, searches_along_range)});
  initial.report(result);
  diagram::publish(initial,
                   diagram::trace_branches(initial, {0, {range.low}}, initial.found, curves::Detail::full),
                   result);
  if (!result.branches.empty() || study.cancelled()) return;
  if (!initial.found.empty())
    results::warn(result, "equilibria were found, but no branch could be started from them");
  if (initial.found.empty() && initial.searches())
    result.notes.emplace_back("no isolated equilibrium was found in the range");
}

}  // namespace

Result compute_diagram(const Model& model, const DiagramSettings& settings, const Options& options) {
  if (settings.vary.empty() || settings.vary.size() > 2) {
    throw InputError("error: a diagram needs `vary` for one parameter or for two");
  }
  const curves::Study study(model, settings, options);
  Result result = results::empty_result("diagram", model, study.system);
  result.ranges = study.settings.vary;
  if (result.ranges.size() == 1) {
    one_parameter(study, result);
    if (settings.cycles.value_or(true)) diagram::add_cycle_branches(study, result);
  } else {
    diagram::map_plane(study, result);
    if (settings.cycles.value_or(false)) diagram::add_cycle_curves(study, result);
  }
  curves::warn_if_cancelled(study, result);
  return result;
}

}  // namespace taufold
