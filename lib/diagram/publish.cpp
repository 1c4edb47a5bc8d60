#include "diagram/publish.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "curves/steady/kind.hpp"

namespace taufold::diagram {
namespace {

using equilibria::Equilibrium;

// Two sightings have the same pair of roots if |omega - other| <= same_frequency * omega.
constexpr double same_frequency = 1e-6;

struct Sighting {
  const curves::SpecialPoint* special;
  int branch;
  Kind seen_on;
};

bool on_same_mark(const curves::Study& study, const Solution& a, const Solution& b) {
  return std::ranges::any_of(study.marks, [&](const curves::Mark& mark) {
    return a.parameters[mark.parameter] == mark.value && b.parameters[mark.parameter] == mark.value;
  });
}

bool same_point(const curves::CurveContext& measure, const curves::SpecialPoint& a,
                const curves::SpecialPoint& b) {
  const double distance = measure.distance(a.point.u, b.point.u);
  const auto has_zero_root = [](const curves::SpecialPoint& each) {
    return each.kind == Kind::fold || each.kind == Kind::branch;
  };
  if (has_zero_root(a) && has_zero_root(b)) return distance <= std::max(blur_of(a), blur_of(b));
  if (a.kind != b.kind || a.level != b.level || distance > blur_of(a)) return false;
  // Two marks, or two pairs of roots, may be closer than that and still differ.
  if (a.kind == Kind::mark && !on_same_mark(measure.initial.study, a.solution, b.solution)) return false;
  const double omega = a.solution.omega.value_or(0);
  return (a.kind != Kind::hopf && a.kind != Kind::mark) ||
         std::abs(omega - b.solution.omega.value_or(0)) <= same_frequency * omega;
}

// Of the branches through one point, that which is regular there locates it best.
int precision_rank(const Sighting& sighting) {
  const curves::SpecialPoint& special = *sighting.special;
  if (special.kind == Kind::branch) return special.root.multiplicity > 1 ? 2 : 1;
  return curves::steady_kind(sighting.seen_on).lies_on_crossings() ? 1 : 0;
}

void audit_jumps(const curves::InitialEquilibria& initial, const std::vector<curves::TracedCurve>& traces,
                 Result& result) {
  for (const curves::TracedCurve& each : traces) {
    for (const Equilibrium& point : each.beyond_jumps) {
      const curves::Seed seed{.definition = {.pins = point.pins}, .u = curves::unknowns_of(point)};
      curves::CurveContext context(initial, seed);
      if (std::ranges::any_of(
              traces, [&](const curves::TracedCurve& known) { return covers(known, context, seed.u); }))
        continue;
      results::warn(result, fmt::format("the equations jump near {}, and a branch beyond was not followed",
                                        initial.study.describe(point.parameters)));
    }
  }
}

}  // namespace

void publish(const curves::InitialEquilibria& initial, std::vector<curves::TracedCurve> traces,
             Result& result) {
  if (traces.empty()) return;
  if (initial.searches()) audit_jumps(initial, traces, result);
  const curves::CurveContext measure(initial,
                                     {.definition = {.pins = traces.front().definition.pins, .held = 0}});
  std::vector<Sighting> points;
  for (curves::TracedCurve& each : traces) {
    const Kind kind = each.branch.kind;
    const int id = add_branch(initial.study, result, std::move(each.branch));
    for (const std::string& warning : each.warnings)
      results::warn(result, fmt::format("{} branch {}: {}", to_string(kind), id, warning));
    for (const std::string& text : each.notes)
      results::note(result, fmt::format("{} branch {}: {}", to_string(kind), id, text));
    for (const curves::SpecialPoint& special : each.special_points) {
      const Sighting sighting{&special, id, kind};
      const auto known = std::ranges::find_if(
          points, [&](const Sighting& other) { return same_point(measure, *other.special, special); });
      if (known == points.end()) {
        points.push_back(sighting);
      } else if (precision_rank(sighting) > precision_rank(*known)) {
        *known = sighting;
      }
    }
  }
  for (const Sighting& point : points) {
    const curves::SpecialPoint& special = *point.special;
    const std::string watched = special.kind == Kind::watch ? result.aux[special.level.index] : "";
    results::add_point(
        result,
        {.kind = special.kind, .branch = point.branch, .solution = special.solution, .watched = watched});
  }
  if (std::ranges::any_of(traces, &curves::TracedCurve::estimated))
    result.notes.emplace_back(curves::estimated_counts);
}

}  // namespace taufold::diagram
