#include "taufold/diagram.hpp"
#include "diagram/line/line.hpp"
#include "diagram/plane/plane.hpp"
#include "maps/commands.hpp"

namespace taufold {

Result compute_diagram(const Model& model, const DiagramSettings& settings, const Options& options) {
  if (settings.vary.empty() || settings.vary.size() > 2) {
    throw InputError("error: a diagram needs `vary` for one parameter or for two");
  }
  const curves::Study study(model, settings, options);
  Result result = results::empty_result("diagram", model, study.system);
  result.ranges = study.settings.vary;
  if (study.system.form.is_iterated) {
    (result.ranges.size() == 1 ? maps::diagram_in_one_parameter : maps::diagram_in_two_parameters)(study,
                                                                                                   result);
  } else if (result.ranges.size() == 1) {
    diagram::map_line(study, result);
  } else {
    diagram::map_plane(study, result);
  }
  curves::warn_if_cancelled(study, result);
  return result;
}

}  // namespace taufold
