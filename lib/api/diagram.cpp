#include "taufold/diagram.hpp"
#include "api/checked_sums.hpp"
#include "curves/modes/dispersion.hpp"
#include "diagram/line/line.hpp"
#include "diagram/plane/plane.hpp"
#include "maps/commands.hpp"
#include "model/system/memory.hpp"
#include "result/labels.hpp"
#include "result/stages.hpp"

namespace taufold {
namespace {

Result map_diagram(const curves::Study& study) {
  Result result = results::empty_result("diagram", study.model, study.system);
  result.ranges = study.settings.vary;
  const model::Form& form = study.system.form;
  if (!form.diagram_note.empty() &&
      (!form.has_cycles || study.settings.cycles.value_or(result.ranges.size() == 1)))
    result.notes.emplace_back(form.diagram_note);
  if (form.is_iterated) {
    (result.ranges.size() == 1 ? maps::diagram_in_one_parameter : maps::diagram_in_two_parameters)(study,
                                                                                                   result);
  } else if (result.ranges.size() == 1) {
    diagram::map_line(study, result);
  } else {
    diagram::map_plane(study, result);
  }
  if (!study.cancelled()) curves::add_dispersions(study, result);
  curves::warn_if_cancelled(study, result);
  return result;
}

}  // namespace

Result compute_diagram(const Model& model, const DiagramSettings& settings, const Options& options) {
  if (settings.vary.empty() || settings.vary.size() > 2) {
    throw InputError("error: a diagram needs `vary` for one parameter or for two");
  }
  curves::Study study(model, settings, options);
  const bool with_cycles =
      settings.cycles.value_or(settings.vary.size() == 1) && study.system.form.has_cycles;
  Result result = with_cycles && study.system.memory && study.system.memory->exact
                      ? with_sums_refined(study, [&] { return map_diagram(study); })
                      : map_diagram(study);
  results::leave_out_stages(study.system, result);
  results::label_points(result);
  return result;
}

}  // namespace taufold
