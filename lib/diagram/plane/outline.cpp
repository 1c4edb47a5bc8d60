#include "diagram/plane/outline.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/hermite.hpp"

namespace taufold::diagram {
namespace {

// A chord of an outline sags by at most this share of the box.
constexpr double outline_tolerance = 1e-5;
// The tip of a step is located to this share of it, which is far finer.
constexpr double tip_tolerance = 1e-6;

Eigen::Vector2d in_unit_square(const curves::Study& study, const Eigen::Vector2d& values) {
  const std::vector<Range>& ranges = study.settings.vary;
  return {curves::fraction_of(ranges[0], std::max(values[0], ranges[0].low)),
          curves::fraction_of(ranges[1], std::max(values[1], ranges[1].low))};
}

// Hermite's cubic for the parameters along one step, for r from 0 to 1.
class StepCubic {
 public:
  StepCubic(const curves::Study& study, const curves::TracedCurve& curve, std::size_t step)
      : study_(study),
        start_(curve.nodes[step].u.segment<2>(study.system.size())),
        end_(curve.nodes[step + 1].u.segment<2>(study.system.size())),
        leaving_(curve.lengths[step] * curve.nodes[step].tangent.segment<2>(study.system.size())),
        arriving_(curve.lengths[step] * curve.nodes[step + 1].tangent.segment<2>(study.system.size())) {}

  Eigen::Vector2d at(double r) const { return in_unit_square(study_, cubic().value(r)); }

  // How many chords follow it closely enough.
  int pieces() const {
    const Eigen::Vector2d half = at(0.5) - at(0);
    const Eigen::Vector2d whole = at(1) - at(0);
    const double sag = std::abs(half[0] * whole[1] - half[1] * whole[0]) /
                       (whole.norm() + std::numeric_limits<double>::min());
    return 1 + static_cast<int>(std::min(15.0, std::sqrt(sag / outline_tolerance)));
  }

  // Where it turns back, if it does.
  std::optional<double> tip() const {
    const std::vector<Range>& ranges = study_.settings.vary;
    const Eigen::Vector2d widths(ranges[0].high - ranges[0].low, ranges[1].high - ranges[1].low);
    const Eigen::Vector2d turn = (leaving_ - arriving_).cwiseQuotient(widths.cwiseAbs2());
    const auto speed = [&](double r) { return turn.dot(cubic().slope(r)); };
    if (leaving_.cwiseQuotient(widths).dot(arriving_.cwiseQuotient(widths)) > 0 || speed(0) <= speed(1))
      return {};
    return continuation::bracketed_zero(speed, 0, 1, speed(0), speed(1), tip_tolerance);
  }

 private:
  continuation::HermiteCubic<Eigen::Vector2d> cubic() const { return {start_, leaving_, end_, arriving_, 1}; }

  const curves::Study& study_;
  Eigen::Vector2d start_, end_, leaving_, arriving_;
};

}  // namespace

void add_outline(const curves::TracedCurve& curve, const curves::Study& study,
                 std::vector<geometry::Polyline>& outlines) {
  outlines.emplace_back();
  const auto add = [&](const Eigen::Vector2d& place) { outlines.back().push_back({place[0], place[1]}); };
  const auto add_row = [&](const Solution& row) {
    add(in_unit_square(study, {row.parameters[0], row.parameters[1]}));
  };
  // A singular end lies beyond the last step.
  if (!curve.branch.solutions.empty()) add_row(curve.branch.solutions.front());
  for (std::size_t step = 0; step + 1 < curve.nodes.size(); ++step) {
    const StepCubic cubic(study, curve, step);
    const int pieces = cubic.pieces();
    const auto add_stretch = [&](double from, double to) {
      for (int piece = 1; piece <= pieces; ++piece)
        add(cubic.at(std::lerp(from, to, static_cast<double>(piece) / pieces)));
    };
    if (step == 0) add(cubic.at(0));
    const std::optional<double> tip = cubic.tip();
    if (tip) {
      add_stretch(0, *tip);
      outlines.push_back({outlines.back().back()});
    }
    add_stretch(tip.value_or(0), 1);
  }
  if (!curve.branch.solutions.empty()) add_row(curve.branch.solutions.back());
}

}  // namespace taufold::diagram
