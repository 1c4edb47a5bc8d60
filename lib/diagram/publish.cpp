#include "diagram/publish.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "curves/steady/branch_point_types.hpp"
#include "curves/steady/kind.hpp"
#include "curves/steady/seeds.hpp"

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

// Two marks must be known to share a value.
bool same_point(const curves::CurveContext& measure, const curves::SpecialPoint& a,
                const curves::SpecialPoint& b) {
  if (a.solution.mode != b.solution.mode || a.solution.second_mode != b.solution.second_mode) return false;
  const double distance = measure.distance(a.point.u, b.point.u);
  const auto has_zero_root = [](const curves::SpecialPoint& each) {
    return each.kind == Kind::fold || each.kind == Kind::branch;
  };
  if (has_zero_root(a) && has_zero_root(b)) return distance <= std::max(blur_of(a), blur_of(b));
  if (a.kind != b.kind || a.level != b.level || distance > blur_of(a)) return false;
  // Two pairs of roots may be closer than that and still differ.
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

/// The best sighting of each point. Marks may be thousands, so they are indexed by their values.
class DistinctPoints {
 public:
  explicit DistinctPoints(const curves::CurveContext& measure) : measure_(measure) {}

  void add(const Sighting& sighting) {
    const std::vector<std::vector<std::size_t>*> lists = lists_for(*sighting.special);
    for (const std::vector<std::size_t>* list : lists) {
      for (const std::size_t index : *list) {
        Sighting& known = sightings_[index];
        if (!same_point(measure_, *known.special, *sighting.special)) continue;
        if (precision_rank(sighting) > precision_rank(known)) known = sighting;
        return;
      }
    }
    for (std::vector<std::size_t>* list : lists) list->push_back(sightings_.size());
    sightings_.push_back(sighting);
  }

  const std::vector<Sighting>& sightings() const { return sightings_; }

 private:
  /// Any other sighting of the point is in one of these.
  std::vector<std::vector<std::size_t>*> lists_for(const curves::SpecialPoint& special) {
    if (special.kind != Kind::mark) return {&others_};
    std::vector<std::vector<std::size_t>*> lists;
    const std::vector<double>& values = special.solution.parameters;
    for (int k = 0; k < std::ssize(values); ++k) {
      if (measure_.initial.study.is_marked(k, values[k])) lists.push_back(&marks_[{k, values[k]}]);
    }
    return lists;
  }

  const curves::CurveContext& measure_;
  std::vector<Sighting> sightings_;
  std::map<std::pair<int, double>, std::vector<std::size_t>> marks_;
  std::vector<std::size_t> others_;
};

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

void note_essential_margin(Result& result) {
  const auto is_near = [](const Solution& row) {
    return row.essential > spectrum::followed_essential_radius;
  };
  const auto comes_near = [&](const Branch& branch) {
    return std::ranges::any_of(branch.solutions, is_near);
  };
  if (std::ranges::none_of(result.branches, comes_near)) return;
  results::note(
      result,
      fmt::format(
          "where the essential radius exceeds 1, infinitely many roots are unstable; Hopf points may crowd "
          "without end as it nears 1, so above {} not all are listed",
          spectrum::followed_essential_radius));
}

}  // namespace

void publish(const curves::InitialEquilibria& initial, std::vector<curves::TracedCurve> traces,
             Result& result) {
  if (traces.empty()) return;
  if (initial.searches()) audit_jumps(initial, traces, result);
  const curves::CurveContext measure = curves::plain_context(initial, traces.front());
  DistinctPoints points(measure);
  for (curves::TracedCurve& each : traces) {
    const Kind kind = each.branch.kind;
    const int id = add_branch(initial.study, result, std::move(each.branch));
    for (const std::string& warning : each.warnings)
      results::warn(result, fmt::format("{} branch {}: {}", to_string(kind), id, warning));
    for (const std::string& text : each.notes)
      results::note(result, fmt::format("{} branch {}: {}", to_string(kind), id, text));
    for (const curves::SpecialPoint& special : each.special_points) {
      points.add({&special, id, kind});
    }
  }
  std::optional<curves::BranchPointTypes> types;
  result.points.reserve(result.points.size() + points.sightings().size());
  for (const Sighting& point : points.sightings()) {
    const curves::SpecialPoint& special = *point.special;
    const std::string watched = special.kind == Kind::watch ? result.aux[special.level.index] : "";
    results::add_point(
        result,
        {.kind = special.kind, .branch = point.branch, .solution = special.solution, .watched = watched});
    if (special.kind != Kind::branch || initial.study.system.free.size() != 1) continue;
    (types ? *types : types.emplace(initial))
        .classify(special.point.u, special.touching, result.points.back());
  }
  if (types) types->add_notes(result);
  if (!initial.study.system.derivative_orders.empty()) note_essential_margin(result);
  if (std::ranges::any_of(traces, &curves::TracedCurve::estimated))
    result.notes.emplace_back(curves::estimated_counts);
}

}  // namespace taufold::diagram
