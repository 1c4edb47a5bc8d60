// The answer of a diagram in two parameters: what holds in how much of the box, and what bounds it.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "output/fields.hpp"
#include "output/table/cells.hpp"
#include "output/table/parts.hpp"
#include "output/table/wording.hpp"

namespace taufold::output::table {
namespace {

constexpr size_t most_labels = 8;
constexpr size_t most_corners = 4;

/// As a share of the box, on the axes that the figure has.
double area_within(const Result& result, const Outline& outline) {
  const auto place = [&](size_t vertex, int axis) {
    return results::place_in_range(result.ranges[axis], outline[vertex][axis]);
  };
  double twice = 0;
  for (size_t k = 1; k < outline.size(); ++k)
    twice += place(k - 1, 0) * place(k, 1) - place(k, 0) * place(k - 1, 1);
  return std::isfinite(twice) ? std::abs(twice) / 2 : 0;
}

/// "stable: x > 0; y = 0" becomes "a stable equilibrium with x > 0 and y = 0".
std::string label_in_prose(const std::string& label) {
  const size_t colon = label.find(": ");
  if (!label.starts_with("stable") || colon == std::string::npos) return label;
  std::string signs = label.substr(colon + 2);
  if (const size_t semicolon = signs.find(';'); semicolon != std::string::npos)
    signs.replace(semicolon, 1, " and");
  return fmt::format("a {} with {}",
                     label.starts_with("stable:") ? "stable equilibrium" : label.substr(0, colon), signs);
}

std::string shares_of_box(const Result& result) {
  struct Share {
    std::string label;
    double area = 0;
    std::vector<std::string> regions;
  };
  std::vector<Share> shares;
  for (const Region& region : result.regions) {
    const auto known = std::ranges::find(shares, region.label, &Share::label);
    Share& share = known == shares.end() ? shares.emplace_back(Share{region.label}) : *known;
    share.area += area_within(result, region.boundary);
    for (const Outline& hole : region.holes) share.area -= area_within(result, hole);
    share.regions.push_back(std::to_string(&region - result.regions.data() + 1));
  }
  std::stable_sort(shares.begin(), shares.end(),
                   [](const Share& a, const Share& b) { return a.area > b.area; });
  std::string text;
  for (const Share& share : std::span(shares).first(std::min(shares.size(), most_labels))) {
    const double percent = std::round(100 * share.area);
    text += fmt::format("  In {}% of the box ({} {}): {}.\n",
                        percent < 1                         ? "under 1"
                        : percent > 99 && shares.size() > 1 ? "over 99"
                                                            : brief(percent),
                        share.regions.size() == 1 ? "region" : "regions", list_in_words(share.regions),
                        label_in_prose(share.label));
  }
  if (shares.size() > most_labels) text += "  The list of regions has the smaller parts.\n";
  return text;
}

/// The curves of one kind on which, somewhere, all but the critical roots are stable.
struct Boundary {
  Kind kind;
  std::vector<std::string> branches;
  std::vector<std::string_view> criticalities;
};

std::string boundaries_in_words(const Result& result) {
  std::vector<Boundary> boundaries;
  for (const Branch& curve : result.branches) {
    if (!results::is_bifurcation(curve.kind)) continue;
    const std::string id = std::to_string(curve.id);
    for (size_t k = 1; k < curve.solutions.size(); ++k) {
      if (curve.solutions[k - 1].unstable != 0 || curve.solutions[k].unstable != 0) continue;
      const auto known = std::ranges::find(boundaries, curve.kind, &Boundary::kind);
      Boundary& boundary = known == boundaries.end() ? boundaries.emplace_back(Boundary{curve.kind}) : *known;
      if (boundary.branches.empty() || boundary.branches.back() != id) boundary.branches.push_back(id);
      const std::string_view word = criticality(curve.solutions[k]);
      if (!word.empty() && std::ranges::count(boundary.criticalities, word) == 0)
        boundary.criticalities.push_back(word);
    }
  }
  std::string text = boundaries.empty() ? "" : "  A stable solution is gained or lost across these curves:\n";
  for (const Boundary& each : boundaries) {
    text += fmt::format("    {}, {} {}{}{}\n", kind_in_words(each.kind),
                        each.branches.size() == 1 ? "branch" : "branches", list_in_words(each.branches),
                        each.criticalities.empty() ? "" : ", ",
                        each.criticalities.size() > 1 ? "in part supercritical and in part subcritical"
                                                      : fmt::format("{}", fmt::join(each.criticalities, "")));
  }
  return text;
}

std::string corners_in_words(const Result& result) {
  std::vector<std::string> corners;
  for (const Point& point : result.points) {
    if (!point.threshold || !results::is_bifurcation(point.kind)) continue;
    corners.push_back(fmt::format("    {}, {} = {}, {} = {} ({})\n", label_of(point), result.ranges[0].name,
                                  brief(value_at(point.solution.parameters, 0)), result.ranges[1].name,
                                  brief(value_at(point.solution.parameters, 1)), point_in_words(point)));
  }
  if (corners.empty()) return "";
  if (corners.size() > most_corners)
    return fmt::format("  They meet or change their nature at {} points, marked * below.\n", corners.size());
  return fmt::format("  They meet or change their nature at:\n{}", fmt::join(corners, ""));
}

}  // namespace

std::string answer_in_plane(const Result& result) {
  if (result.ranges.size() != 2) return "";
  const std::string boundaries = boundaries_in_words(result);
  const std::string text =
      shares_of_box(result) + boundaries + (boundaries.empty() ? "" : corners_in_words(result));
  return text.empty() ? "" : "\n" + text;
}

}  // namespace taufold::output::table
