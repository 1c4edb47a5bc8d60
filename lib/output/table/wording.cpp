#include "output/table/wording.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "output/fields.hpp"
#include "output/hull.hpp"
#include "output/table/cells.hpp"

namespace taufold::output::table {
namespace {

// A state that is computed as a total less the others is zero if |x| <= total_rounding * (the largest state).
constexpr double total_rounding = 1e-12;
constexpr size_t most_states_named = 8;
constexpr int digits_of_extent = 4;

/// The values of each state along a stretch. At its ends a state may just vanish, so they count only if
/// asked.
std::vector<Hull> hulls_of_states(const Result& result, const results::StableStretch& stretch,
                                  bool with_ends) {
  std::vector<Hull> hulls(result.states.size());
  const size_t skipped = with_ends || stretch.rows.size() < 3 ? 0 : 1;
  for (size_t k = skipped; k + skipped < stretch.rows.size(); ++k) {
    const Solution& row = *stretch.rows[k];
    for (size_t i = 0; i < hulls.size(); ++i) {
      for (const auto* values : {&row.state, &row.min, &row.max}) hulls[i].add(value_at(*values, i));
    }
  }
  double largest = 0;
  for (const Hull& hull : hulls) largest = std::max({largest, -hull.low, hull.high});
  for (Hull& hull : hulls) {
    if (std::max(-hull.low, hull.high) <= total_rounding * largest) hull = {0, 0};
  }
  return hulls;
}

}  // namespace

std::string kind_in_words(Kind kind) {
  switch (kind) {
    case Kind::branch: return "branch point";
    case Kind::hopf: return "Hopf";
    case Kind::bogdanov_takens: return "Bogdanov-Takens";
    case Kind::generalized_hopf: return "generalized Hopf";
    case Kind::zero_hopf: return "zero-Hopf";
    case Kind::double_hopf: return "double Hopf";
    case Kind::cycle_fold: return "fold of cycles";
    case Kind::period_doubling: return "period doubling";
    case Kind::torus: return "Neimark-Sacker";
    case Kind::cycle_branch: return "branch point of cycles";
    case Kind::snic: return "saddle-node on a cycle";
    case Kind::saddle_node_homoclinic: return "saddle-node homoclinic";
    case Kind::neutral_saddle: return "neutral saddle";
    case Kind::belyakov: return "Belyakov";
    case Kind::generalized_flip: return "generalized flip";
    case Kind::chenciner: return "Chenciner";
    case Kind::essential: return "essential radius 1";
    case Kind::turing: return "Turing";
    case Kind::turing_hopf: return "Turing-Hopf";
    case Kind::turing_turing: return "Turing-Turing";
    default: return std::string(to_string(kind));
  }
}

std::string point_in_words(const Point& point) {
  const Solution& solution = point.solution;
  if (const double order = coefficient(solution, "order"); point.kind == Kind::resonance && order >= 1)
    return fmt::format("1:{:g} resonance", order);
  std::string_view adjective = results::is_bifurcation(point.kind) ? criticality(solution) : "";
  if (const double c = coefficient(solution, "c");
      point.type == BranchPointType::pitchfork && std::isfinite(c))
    adjective = c < 0 ? "supercritical" : "subcritical";
  if (point.direction) adjective = to_string(*point.direction);
  const std::string noun = point.type ? std::string(to_string(*point.type)) : kind_in_words(point.kind);
  return adjective.empty() ? noun : fmt::format("{} {}", adjective, noun);
}

std::string label_of(const Point& point) {
  return point.label.empty() ? fmt::format("point {}", point.id) : point.label;
}

std::string_view meaning_of_threshold(const Result& result) {
  return result.ranges.size() == 1 ? "a stable solution is gained or lost here"
                                   : "on the edge of where a solution is stable";
}

std::string signs_in_words(const Result& result, const results::StableStretch& stretch) {
  const std::vector<Hull> hulls = hulls_of_states(result, stretch, false);
  std::vector<std::string> positive;
  std::vector<std::string> zero;
  for (size_t i = 0; i < hulls.size(); ++i) {
    if (hulls[i].low < 0) return "";
    (hulls[i].high > 0 ? positive : zero).push_back(result.states[i]);
  }
  if (hulls.size() > most_states_named) {
    if (positive.empty() || zero.empty()) return positive.empty() ? "all states zero" : "all states positive";
    if (positive.size() <= most_states) return fmt::format("only {} > 0", fmt::join(positive, ", "));
    if (zero.size() <= most_states) return fmt::format("only {} = 0", fmt::join(zero, ", "));
    return fmt::format("{} of {} states positive", positive.size(), hulls.size());
  }
  std::vector<std::string> parts;
  if (!positive.empty()) parts.push_back(fmt::format("{} > 0", fmt::join(positive, ", ")));
  if (!zero.empty()) parts.push_back(fmt::format("{} = 0", fmt::join(zero, " = ")));
  return list_in_words(parts);
}

std::string extent_in_words(const Result& result, const results::StableStretch& stretch) {
  const std::vector<Hull> hulls = hulls_of_states(result, stretch, true);
  const std::vector<Hull> inner = hulls_of_states(result, stretch, false);
  const bool any_negative = std::ranges::any_of(inner, [](const Hull& hull) { return hull.low < 0; });
  for (size_t i = 0; i < hulls.size(); ++i) {
    if (any_negative ? inner[i].low >= 0 : hulls[i].low == 0 && hulls[i].high == 0) continue;
    const double size = std::max(-hulls[i].low, hulls[i].high);
    const auto in_words = [&](double value) {
      return rounded(std::abs(value) <= total_rounding * size ? 0 : value, digits_of_extent);
    };
    const std::string low = in_words(hulls[i].low);
    const std::string high = in_words(hulls[i].high);
    return low == high ? fmt::format("{} = {}", result.states[i], low)
                       : fmt::format("{} from {} to {}", result.states[i], low, high);
  }
  return "";
}

}  // namespace taufold::output::table
