#include "diagram/plane/cycle_plane.hpp"

#include "curves/box.hpp"
#include "diagram/plane/connection_curves.hpp"
#include "diagram/plane/cut_placement.hpp"
#include "diagram/plane/cycle_curves.hpp"
#include "diagram/plane/cycle_regions.hpp"
#include "diagram/plane/probe_placement.hpp"

namespace taufold::diagram {
namespace {

// Where the box is cut first, as fractions of each range; irregular, so as to miss special values.
constexpr std::array first_cuts{0.361, 0.643, 0.971, 0.033};
constexpr int most_rounds_of_cuts = 8;
// By the WorkMeter, for unstable cycles on the first cuts.
constexpr std::int64_t work_for_unstable = 3'000'000;

std::optional<PlaneSurvey> survey_if_wanted(const Atlas& atlas) {
  const curves::Study& study = atlas.initial().study;
  const std::optional<int> asked = study.settings.attractors;
  if (!study.system.form.can_be_simulated || !study.system.form.has_exponents ||
      !(asked ? *asked > 0 : atlas.initial().searches()))
    return {};
  return std::optional<PlaneSurvey>(std::in_place, atlas);
}

// Cuts, curves and simulations check one another in rounds. The special cycles on the cuts start curves, and
// the curves divide the box. A face that no cut crosses, or in which two places differ, gets new cuts. See
// docs/methods/diagrams.md.
class CyclePlane {
 public:
  CyclePlane(const Atlas& atlas, std::vector<geometry::Polyline> outlines, Result& result)
      : atlas_(atlas),
        study_(atlas.initial().study),
        result_(result),
        steady_curves_(result.branches.size()),
        cuts_(atlas),
        curves_(study_, result),
        connections_(atlas.initial(), result),
        survey_(survey_if_wanted(atlas)),
        plane_(study_, std::move(outlines), cuts_, survey_ ? survey_->probes() : no_probes_),
        new_cuts_(study_, plane_, cuts_) {
    if (survey_) new_probes_.emplace(study_, cuts_, plane_, *survey_);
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
      plane_.divide(curves_of_cycles());
      const bool is_last = round >= most_rounds_of_cuts;
      if (!is_last && round <= most_rounds_of_cuts / 2 && new_cuts_.cut_through_faces()) continue;
      if (new_probes_) new_probes_->simulate();
      if (is_last || !(new_cuts_.cut_through_probes() || new_cuts_.lend_from(curves_of_cycles()) ||
                       new_cuts_.cut_through_differences() || new_cuts_.cut_through_faces()))
        break;
    }
    while (new_probes_ && !study_.cancelled() && new_probes_->add_crisis(result_)) {
      plane_.divide(curves_of_cycles());
      new_probes_->simulate();
    }
    curves_.finish();
    connections_.finish();
    if (study_.cancelled()) return;
    if (const Solution* last = cuts_.stable_at_limit()) {
      results::warn(
          result_,
          "stable cycles on a cut reached the limit on the work of one branch at " +
              study_.describe(last->parameters) +
              ", so curves and regions may be missing; take a box without that place, or a larger `effort`");
    }
    publish_regions(atlas_, plane_, cuts_, survey_.has_value(), result_);
    if (survey_) survey_->publish(result_);
  }

 private:
  std::span<const Branch> curves_of_cycles() const {
    return std::span(result_.branches).subspan(steady_curves_);
  }

  void follow_curves() {
    for (const CycleCut& cut : cuts_.all()) connections_.follow_from(*cut.cycles, 1 - cut.cut.varied);
    curves_.follow_from(cuts_);
  }

  const Atlas& atlas_;
  const curves::Study& study_;
  Result& result_;
  const std::size_t steady_curves_;  // They come first among the result's branches.
  CycleCuts cuts_;
  CycleCurves curves_;
  ConnectionCurves connections_;
  std::optional<PlaneSurvey> survey_;
  std::deque<PlaneProbe> no_probes_;
  DividedPlane plane_;
  CutPlacement new_cuts_;
  std::optional<ProbePlacement> new_probes_;
};

}  // namespace

void map_cycles(const Atlas& atlas, std::vector<geometry::Polyline> outlines, Result& result) {
  CyclePlane(atlas, std::move(outlines), result).run();
}

}  // namespace taufold::diagram
