#include <fmt/format.h>

#include "equilibria/degeneracy.hpp"
#include "maps/commands.hpp"
#include "maps/context.hpp"

namespace taufold::maps {

namespace {

// A point is on a border if a move by this share of a coordinate's size, within the domain, changes its
// piece.
constexpr double on_border = 1e-9;

bool lies_on_border(Context& context, const Orbit& orbit) {
  const std::span<const double> point = context.visit(1, orbit.u);
  for (int i = 0; i < context.size() && context.map.is_piecewise(); ++i) {
    for (const double side : {-1.0, 1.0}) {
      std::vector<double> moved(point.begin(), point.end());
      moved[i] += side * on_border * context.size_of(i);
      if (context.contains(moved) && context.map.piece(moved) != context.map.piece(point)) return true;
    }
  }
  return false;
}

}  // namespace

void list_fixed_points(const curves::InitialEquilibria& initial, Result& result) {
  Context context(initial);
  for (equilibria::Equilibrium point : initial.found) {
    if (initial.study.cancelled()) return;
    std::vector<Complex> critical;
    if (centre_if_degenerate(context.search.steady(), context.search.domain(), point))
      critical.emplace_back(1);
    const Solution solution = context.describe(1, context.orbit_of(point).u, critical);
    const int id = results::add_point(result, {.solution = solution});
    if (!solution.unstable) {
      results::warn(
          result,
          fmt::format("equilibrium {}: the map has no derivative there, so its stability is unknown", id));
    } else if (solution.unstable == 0 &&
               (!critical.empty() || growth(solution.multipliers.front()) >= -on_circle)) {
      result.notes.push_back(
          fmt::format("equilibrium {} has multipliers on the unit circle, so the linearisation does not "
                      "decide its stability",
                      id));
    }
    if (lies_on_border(context, context.orbit_of(point))) {
      result.notes.push_back(
          fmt::format("equilibrium {} lies on a border between pieces of the map, so its multipliers do not "
                      "decide its stability",
                      id));
    }
  }
}

}  // namespace taufold::maps
