#include "curves/periodic/forced_curves.hpp"

#include <algorithm>

namespace taufold::curves {
namespace {

// The pair has met on the real axis if |cosine| > 1 - pair_met: the error of a located point.
constexpr double pair_met = 1e-6;
// A response is at an edge within this scaled distance, which no figure shows.
constexpr double unseen_edge = 2e-3;
// Parameters whose scaled speed is below this on both sides stand still, and their turns are noise.
constexpr double least_cusp_speed = 1e-4;

// How fast each state's mean square, and the square of its mean, change along the tangent.
continuation::Vector growth_of_sizes(cycles::CurveProblem& problem, const continuation::Point& point) {
  const cycles::OrbitLayout& layout = problem.layout_at(point.u);
  continuation::Vector change(2 * layout.states());
  change << layout.mean(point.u.cwiseProduct(point.tangent)),
      layout.mean(point.u).cwiseProduct(layout.mean(point.tangent));
  return change;
}

}  // namespace

std::vector<StrongResonance> strong_resonances(cycles::CurveProblem& problem, const continuation::Arc& arc) {
  std::vector<StrongResonance> found;
  const double before = problem.pair_real_part(arc.start().u);
  const double after = problem.pair_real_part(arc.end().u);
  for (const int order : {3, 4}) {
    const double cosine = order == 3 ? -0.5 : 0;
    if ((before < cosine) == (after < cosine)) continue;
    const auto excess = [&](const continuation::Point& point) {
      return problem.pair_real_part(point.u) - cosine;
    };
    found.push_back({arc.locate(excess, arc.start(), before - cosine, arc.end(), after - cosine), order});
  }
  if (std::abs(after) > 1 - pair_met && std::abs(before) <= 1 - pair_met)
    found.push_back({arc.end(), after > 0 ? 1 : 2});
  return found;
}

std::optional<continuation::ArcPoint> cusp_within(const continuation::Arc& arc) {
  const auto velocity = [&](const continuation::Point& point) -> continuation::Vector {
    return point.tangent.tail(2).cwiseQuotient(arc.scale().tail(2));
  };
  const continuation::Vector before = velocity(arc.start());
  const auto along = [&](const continuation::Point& point) { return before.dot(velocity(point)); };
  if (along(arc.end()) >= 0 || before.norm() + velocity(arc.end()).norm() < least_cusp_speed) return {};
  return arc.locate(along, arc.start(), along(arc.start()), arc.end(), along(arc.end()));
}

bool size_turns_back(cycles::CurveProblem& problem, const continuation::Arc& arc) {
  return growth_of_sizes(problem, arc.start()).dot(growth_of_sizes(problem, arc.end())) < 0;
}

bool is_at_edge(const cycles::CycleContext& context, const cycles::Cycle& response) {
  for (std::size_t p = 0; p < context.parameters.size(); ++p) {
    const cycles::Parameter& range = context.parameters[p];
    const double value = response.parameters[p];
    if (std::min(value - range.low, range.high - value) < unseen_edge * range.scale(value)) return true;
  }
  return false;
}

}  // namespace taufold::curves
