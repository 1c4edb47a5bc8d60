#include "diagram/tracing/publish.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "diagram/tracing/events.hpp"

namespace taufold::diagram {
namespace {

struct Sighting {
  const Finding* finding;
  int branch;
  Kind seen_on;
};

bool on_same_mark(const Study& study, const Solution& a, const Solution& b) {
  return std::ranges::any_of(study.marks, [&](const Mark& mark) {
    return a.parameters[mark.parameter] == mark.value && b.parameters[mark.parameter] == mark.value;
  });
}

bool same_point(const Locus& measure, const Finding& a, const Finding& b) {
  const double distance = measure.distance(a.point.u, b.point.u);
  const auto has_zero_root = [](const Finding& each) {
    return each.kind == Kind::fold || each.kind == Kind::branch;
  };
  if (has_zero_root(a) && has_zero_root(b)) return distance <= std::max(blur_of(a), blur_of(b));
  if (a.kind != b.kind || a.level != b.level || distance > blur_of(a)) return false;
  // Two marks, or two pairs of roots, may be closer than that and still differ.
  if (a.kind == Kind::mark && !on_same_mark(measure.survey.study, a.solution, b.solution)) return false;
  const double omega = a.solution.omega.value_or(0);
  return (a.kind != Kind::hopf && a.kind != Kind::mark) ||
         std::abs(omega - b.solution.omega.value_or(0)) <= 1e-6 * omega;
}

// Of the branches through one point, that which is regular there locates it best.
int precision_rank(const Sighting& sighting) {
  const Finding& finding = *sighting.finding;
  if (finding.kind == Kind::branch) return finding.root.multiplicity > 1 ? 2 : 1;
  return sighting.seen_on == Kind::branch ? 1 : 0;
}

void audit_jumps(const Survey& survey, const std::vector<Trace>& traces, Result& result) {
  for (const Trace& each : traces) {
    for (const Equilibrium& point : each.beyond_jumps) {
      const Seed seed{.definition = {.pins = point.pins}, .u = unknowns_of(point)};
      Locus locus(survey, seed);
      if (std::ranges::any_of(traces, [&](const Trace& known) { return covers(known, locus, seed.u); }))
        continue;
      warn(result, fmt::format("the equations jump near {}, and a branch beyond was not followed",
                               survey.study.describe(point.parameters)));
    }
  }
}

}  // namespace

void publish(const Survey& survey, std::vector<Trace> traces, Result& result) {
  if (traces.empty()) return;
  if (survey.searches()) audit_jumps(survey, traces, result);
  const Locus measure(survey, {.definition = {.pins = traces.front().definition.pins, .held = 0}});
  std::vector<Sighting> points;
  for (Trace& each : traces) {
    const Kind kind = each.branch.kind;
    const int id = add_branch(survey.study, result, std::move(each.branch));
    for (const std::string& warning : each.warnings)
      warn(result, fmt::format("{} branch {}: {}", to_string(kind), id, warning));
    for (const std::string& text : each.notes)
      note(result, fmt::format("{} branch {}: {}", to_string(kind), id, text));
    for (const Finding& finding : each.findings) {
      const Sighting sighting{&finding, id, kind};
      const auto known = std::ranges::find_if(
          points, [&](const Sighting& other) { return same_point(measure, *other.finding, finding); });
      if (known == points.end()) {
        points.push_back(sighting);
      } else if (precision_rank(sighting) > precision_rank(*known)) {
        *known = sighting;
      }
    }
  }
  for (const Sighting& point : points) {
    const Finding& finding = *point.finding;
    const std::string watched = finding.kind == Kind::watch ? result.aux[finding.level.index] : "";
    add_point(
        result,
        {.kind = finding.kind, .branch = point.branch, .solution = finding.solution, .watched = watched});
  }
  if (std::ranges::any_of(traces, &Trace::estimated)) result.notes.emplace_back(estimated_counts);
}

}  // namespace taufold::diagram
