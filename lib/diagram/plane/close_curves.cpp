#include "diagram/plane/close_curves.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "diagram/plane/outline.hpp"
#include "geometry/noding.hpp"

namespace taufold::diagram {
namespace {

// A curve runs beside another, and does not just cross it, if it has stayed close for this share of the box.
constexpr double shortest_run_beside = 0.02;

}  // namespace

std::optional<int> curve_beside(const curves::Study& study, const Result& result,
                                std::span<const std::vector<double>> places) {
  for (const Branch& curve : result.branches) {
    std::vector<geometry::Polyline> outline;
    if (curve.kind != Kind::watch) add_outline(curve, study, outline);
    const auto is_close = [&](const std::vector<double>& place) {
      return distance_to(outline, vertex_of(study, place)) < audit_margin;
    };
    if (std::ranges::all_of(places, is_close)) return curve.id;
  }
  return {};
}

void join_stalls_to_neighbours(const curves::Study& study, Result& result, Branch& curve) {
  for (const int side : {0, 1}) {
    if (curve.ends[side] != End::stalled || curve.solutions.empty()) continue;
    std::vector<std::vector<double>> places;
    for (std::size_t k = 0; k < curve.solutions.size(); ++k) {
      places.push_back(curve.solutions[side == 0 ? k : curve.solutions.size() - 1 - k].parameters);
      if (geometry::squared_distance(vertex_of(study, places.front()), vertex_of(study, places.back())) >
          shortest_run_beside * shortest_run_beside)
        break;
    }
    const std::optional<int> neighbour = curve_beside(study, result, places);
    if (!neighbour) continue;
    curve.ends[side] = End::joined;
    results::note(result, fmt::format("{} curve {} could not be followed beyond {}, where it runs too close "
                                      "beside curve {} to bound a region",
                                      to_string(curve.kind), result.branches.size() + 1,
                                      study.describe(places.front()), *neighbour));
  }
}

}  // namespace taufold::diagram
