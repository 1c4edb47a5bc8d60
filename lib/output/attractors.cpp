#include "output/attractors.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "output/fields.hpp"
#include "output/hull.hpp"
#include "output/text_table.hpp"

namespace taufold::output {
namespace {

constexpr int most_rows_of_a_kind = 5;
constexpr size_t most_states_of_an_attractor = 6;

/// Consecutive searched values, each of which has an attractor of one kind that lies on no branch.
struct AttractorStretch {
  AttractorKind kind = AttractorKind::unknown;
  size_t first = 0;  ///< Places in searched_values.
  size_t last = 0;
  std::vector<const Attractor*> members;  ///< In order of the parameter. Several may share a value.
};

/// Ordered by kind, and then by the parameter.
std::vector<AttractorStretch> off_branch_stretches(const Result& result) {
  std::vector<const Attractor*> sorted;
  for (const Attractor& attractor : result.attractors) {
    // In a plane, the regions tell of the equilibria and cycles.
    const bool is_regular =
        attractor.kind == AttractorKind::equilibrium || attractor.kind == AttractorKind::cycle;
    if (!attractor.branch && !(is_regular && !result.regions.empty())) sorted.push_back(&attractor);
  }
  std::ranges::stable_sort(sorted, {},
                           [](const Attractor* a) { return std::pair(a->kind, a->parameters.at(0)); });
  const std::vector<double> values = searched_values(result);
  std::vector<AttractorStretch> stretches;
  for (const Attractor* attractor : sorted) {
    const size_t index = std::ranges::lower_bound(values, attractor->parameters[0]) - values.begin();
    if (stretches.empty() || stretches.back().kind != attractor->kind || index > stretches.back().last + 1)
      stretches.push_back({attractor->kind, index, index, {}});
    stretches.back().last = index;
    stretches.back().members.push_back(attractor);
  }
  return stretches;
}

/// A row of the table: one stretch, or all those of a kind with the gaps between them.
struct JoinedStretches {
  AttractorStretch whole;
  size_t count = 1;
};

JoinedStretches join_all(std::span<const AttractorStretch> stretches) {
  AttractorStretch whole{stretches.front().kind, stretches.front().first, stretches.back().last, {}};
  for (const AttractorStretch& stretch : stretches)
    whole.members.insert(whole.members.end(), stretch.members.begin(), stretch.members.end());
  return {whole, stretches.size()};
}

/// "0.12", or "0.12 to 0.9". Empty for an empty hull.
std::string extent_in_words(const Hull& hull, int digits, std::string_view between) {
  if (hull.empty()) return "";
  const std::string low = fmt::format("{:.{}g}", hull.low + 0.0, digits);
  const std::string high = fmt::format("{:.{}g}", hull.high + 0.0, digits);
  return low == high ? low : fmt::format("{}{}{}", low, between, high);
}

/// "x = 0, y = 0.5..0.7".
std::string resting_states(const Result& result, const AttractorStretch& stretch) {
  std::vector<std::string> states;
  for (size_t i = 0; i < std::min(result.states.size(), most_states_of_an_attractor); ++i) {
    Hull hull;
    for (const Attractor* member : stretch.members) hull.add(value_at(member->max, i));
    if (!hull.empty()) states.push_back(result.states[i] + " = " + extent_in_words(hull, 4, ".."));
  }
  if (!states.empty() && result.states.size() > most_states_of_an_attractor) states.emplace_back("...");
  return fmt::format("{}", fmt::join(states, ", "));
}

/// One end of the box that holds a stretch: a number, or a pair in two parameters.
std::string stretch_corner(const Result& result, const AttractorStretch& stretch, double Hull::*end) {
  std::vector<double> corner;
  for (size_t axis = 0; axis < result.ranges.size(); ++axis) {
    Hull hull;
    for (const Attractor* member : stretch.members) hull.add(value_at(member->parameters, axis));
    corner.push_back(hull.*end);
  }
  const std::string values = fmt::format("{:.6g}", fmt::join(corner, ", "));
  return corner.size() > 1 ? "(" + values + ")" : values;
}

TextRow stretch_row(const Result& result, const JoinedStretches& row) {
  const AttractorStretch& stretch = row.whole;
  std::set<std::vector<double>> places;
  Hull exponents;
  for (const Attractor* member : stretch.members) {
    places.insert(member->parameters);
    exponents.add(member->lyapunov.value_or(no_value));
  }
  std::string values = std::to_string(places.size());
  if (row.count > 1 && result.ranges.size() == 1)
    values += fmt::format(" of {}, in {} stretches", stretch.last - stretch.first + 1, row.count);
  return {std::string(attractor_name(stretch.kind)),
          stretch_corner(result, stretch, &Hull::low),
          stretch_corner(result, stretch, &Hull::high),
          values,
          extent_in_words(exponents, 3, " to "),
          stretch.kind == AttractorKind::equilibrium ? resting_states(result, stretch) : ""};
}

std::string finding_in_words(const Result& result, const AttractorStretch& stretch) {
  switch (stretch.kind) {
    case AttractorKind::equilibrium:
      return "rest off the branches, at " + resting_states(result, stretch) + ",";
    case AttractorKind::cycle: return "cycles that lie on no branch";
    case AttractorKind::torus: return "quasi-periodic motion";
    case AttractorKind::heteroclinic: return "a heteroclinic cycle";
    case AttractorKind::unbounded: return "orbits that escape";
    case AttractorKind::unknown: return "motion that it cannot classify";
    case AttractorKind::chaos: break;
  }
  return "chaos";
}

}  // namespace

std::string_view attractor_name(AttractorKind kind) {
  if (kind == AttractorKind::heteroclinic) return "heteroclinic cycle";
  return kind == AttractorKind::unbounded ? "escape" : to_string(kind);
}

std::vector<double> searched_values(const Result& result) {
  std::set<double> values;
  for (const Attractor& attractor : result.attractors) values.insert(attractor.parameters.at(0));
  return {values.begin(), values.end()};
}

std::vector<std::string> attractors_in_words(const Result& result) {
  const std::vector<AttractorStretch> stretches = off_branch_stretches(result);
  const bool is_irregular = std::ranges::any_of(stretches, [](const AttractorStretch& each) {
    return each.kind == AttractorKind::chaos || each.kind == AttractorKind::torus;
  });
  std::vector<std::string> sentences;
  for (auto first = stretches.begin(); first != stretches.end();) {
    const auto last = first + std::ranges::count(stretches, first->kind, &AttractorStretch::kind);
    const auto [whole, count] = join_all({first, last});
    first = last;
    // Amid chaos and tori these are windows, and the list below has them.
    if (is_irregular && (whole.kind == AttractorKind::cycle || whole.kind == AttractorKind::unknown))
      continue;
    // Beside a stable branch these are mostly orbits that had not yet arrived, as a note says.
    const auto is_beside_branch = [&](const Attractor* member) {
      return std::ranges::any_of(result.attractors, [&](const Attractor& other) {
        return other.branch && other.parameters == member->parameters;
      });
    };
    if (whole.kind == AttractorKind::unknown && std::ranges::all_of(whole.members, is_beside_branch))
      continue;
    const std::string& name = result.ranges[0].name;
    const std::string low = stretch_corner(result, whole, &Hull::low);
    const std::string place =
        whole.first == whole.last
            ? fmt::format("at {} = {}", name, low)
            : fmt::format("from {} = {} to {}", name, low, stretch_corner(result, whole, &Hull::high));
    sentences.push_back(fmt::format("simulation finds {} {}{}", finding_in_words(result, whole), place,
                                    count > 1 ? ", with gaps" : ""));
  }
  return sentences;
}

std::string attractors_listing(const Result& result) {
  const std::vector<AttractorStretch> stretches = off_branch_stretches(result);
  if (stretches.empty()) return "";
  std::vector<JoinedStretches> joined;
  for (auto first = stretches.begin(); first != stretches.end();) {
    const auto of_kind = std::ranges::count(stretches, first->kind, &AttractorStretch::kind);
    // In a plane no values are consecutive, and the regions tell the rest.
    const bool apart = result.ranges.size() == 1 && of_kind <= most_rows_of_a_kind;
    const auto last = first + (apart ? 1 : of_kind);
    joined.push_back(join_all({first, last}));
    first = last;
  }
  std::ranges::stable_sort(joined, {}, [](const JoinedStretches& row) { return row.whole.first; });
  std::vector<TextRow> rows{{"off the branches", "from", "to", "values tried", "largest exponent", "state"}};
  for (const JoinedStretches& row : joined) rows.push_back(stretch_row(result, row));
  return "\n" + align_columns(rows);
}

}  // namespace taufold::output
