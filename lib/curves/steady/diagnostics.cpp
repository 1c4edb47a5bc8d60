#include "curves/steady/diagnostics.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "curves/steady/singular_points.hpp"

namespace taufold::curves {
namespace {

// Two corners are one if |a - b| <= same_corner * |a|: the note prints ten digits.
constexpr double same_corner = 1e-10;
// Roots that are on the axis over a shorter scaled length than this are only crossing it.
constexpr double neutral_stretch = 1e-3;

}  // namespace

void CurveDiagnostics::caution(std::string_view trouble, const Vector& u) {
  if (!at_end_of_range(context_, u)) warn_once(trouble, u);
}

void CurveDiagnostics::warn_once(std::string_view trouble, const Vector& u) {
  const auto told = [&](const std::string& warning) { return warning.starts_with(trouble); };
  if (std::ranges::any_of(warnings_, told)) return;
  warnings_.push_back(fmt::format("{} near {}", trouble,
                                  context_.initial.study.describe(context_.equilibrium(u).parameters)));
}

void CurveDiagnostics::restart_count(const spectrum::Spectrum* spectrum) {
  least_count_ = 0;
  most_count_ = std::numeric_limits<int>::max();
  if (spectrum) agrees_with_count(*spectrum);
}

bool CurveDiagnostics::agrees_with_count(const spectrum::Spectrum& spectrum) {
  if (spectrum.certainty == spectrum::Certainty::uncertain) return true;
  least_count_ = std::max(least_count_, spectrum.unstable);
  most_count_ = std::min(most_count_, spectrum.unstable + spectrum.on_axis);
  return least_count_ <= most_count_;
}

// Only a pair that crosses on the domain's edge, or a continuum, is meant to make no point.
void CurveDiagnostics::audit_count(const continuation::Arc& arc, std::span<const SpecialPoint> special_points,
                                   const spectrum::TrackedStep& step) {
  const auto is_bifurcation = [](const SpecialPoint& special) {
    return special.kind == Kind::fold || special.kind == Kind::branch;
  };
  const auto is_pair = [](const spectrum::RootEvent& event) {
    return event.kind == spectrum::EventKind::pair_crossing;
  };
  const bool explained = std::ranges::any_of(special_points, is_bifurcation) ||
                         std::ranges::any_of(step.events, is_pair) || is_vertical(context_, arc) ||
                         meets_face_at_end_of_range(context_, arc.end().u);
  if (explained) restart_count(nullptr);
  if (agrees_with_count(step.end.spectrum)) return;
  restart_count(nullptr);
  if (context_.is_defined_at(arc.end().u)) warn_once(missing_point, arc.end().u);
}

void CurveDiagnostics::see_step(const continuation::Arc& arc, const spectrum::Spectrum& start,
                                const spectrum::Spectrum& end) {
  const auto is_neutral = [](const spectrum::Spectrum& each) {
    return each.on_axis > 0 && each.unstable == 0;
  };
  if (!is_neutral(start) || !is_neutral(end)) return;
  neutral_length_ += arc.length();
  neutral_values_.push_back(arc.start().u[context_.varied()]);
  neutral_values_.push_back(arc.end().u[context_.varied()]);
}

std::vector<std::string> CurveDiagnostics::notes() const {
  const std::string& name = context_.initial.study.settings.vary.front().name;
  std::vector<std::string> texts;
  std::vector<double> corners = corners_;
  std::ranges::sort(corners);
  const auto same = [](double a, double b) { return std::abs(a - b) <= same_corner * std::abs(a); };
  corners.erase(std::unique(corners.begin(), corners.end(), same), corners.end());
  if (!corners.empty()) {
    texts.push_back(
        fmt::format("the number of unstable roots changes at a corner of the equations, where the roots "
                    "jump: {} = {:.10g}",
                    name, fmt::join(corners, ", ")));
  }
  if (neutral_length_ >= neutral_stretch) {
    const auto [low, high] = std::ranges::minmax(neutral_values_);
    texts.push_back(
        fmt::format("roots stay on the imaginary axis between {} = {:g} and {:g}; where they do, it is "
                    "listed as stable, but the linearisation does not decide stability",
                    name, low, high));
  }
  return texts;
}

}  // namespace taufold::curves
