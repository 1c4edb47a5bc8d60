#include "output/attractors.hpp"

#include <fmt/format.h>

#include <set>

#include "output/fields.hpp"
#include "output/hull.hpp"
#include "output/text_table.hpp"

namespace taufold::output {
namespace {

constexpr size_t most_rows_of_a_kind = 4;
constexpr size_t most_states_of_an_attractor = 6;

/// A row of the table: one stretch, or several of one kind with the gaps between them.
struct JoinedStretches {
  AttractorStretch whole;
  size_t count = 1;
};

/// Joins the two rows of a kind that have the fewest values between them, until `most` are left.
void join_nearest(std::vector<JoinedStretches>& rows, size_t most) {
  while (rows.size() > most) {
    const auto gap_before = [&](size_t i) { return rows[i].whole.first - rows[i - 1].whole.last; };
    size_t nearest = 1;
    for (size_t i = 2; i < rows.size(); ++i) {
      if (gap_before(i) < gap_before(nearest)) nearest = i;
    }
    const JoinedStretches& later = rows[nearest];
    JoinedStretches& earlier = rows[nearest - 1];
    earlier.count += later.count;
    earlier.whole.last = later.whole.last;
    earlier.whole.members.insert(earlier.whole.members.end(), later.whole.members.begin(),
                                 later.whole.members.end());
    rows.erase(rows.begin() + static_cast<std::ptrdiff_t>(nearest));
  }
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

std::vector<AttractorStretch> off_branch_stretches(const Result& result) {
  std::vector<const Attractor*> sorted;
  for (const Attractor& attractor : result.attractors) {
    if (!attractor.branch) sorted.push_back(&attractor);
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

std::string attractors_listing(const Result& result) {
  const std::vector<AttractorStretch> stretches = off_branch_stretches(result);
  if (stretches.empty()) return "";
  std::vector<JoinedStretches> joined;
  for (size_t i = 0; i < stretches.size();) {
    std::vector<JoinedStretches> of_kind;
    for (const AttractorKind kind = stretches[i].kind; i < stretches.size() && stretches[i].kind == kind; ++i)
      of_kind.push_back({stretches[i]});
    // In a plane no values are consecutive, and the regions tell the rest.
    join_nearest(of_kind, result.ranges.size() == 1 ? most_rows_of_a_kind : 1);
    joined.insert(joined.end(), of_kind.begin(), of_kind.end());
  }
  std::ranges::stable_sort(joined, {}, [](const JoinedStretches& row) { return row.whole.first; });
  std::vector<TextRow> rows{{"off the branches", "from", "to", "values tried", "largest exponent", "state"}};
  for (const JoinedStretches& row : joined) rows.push_back(stretch_row(result, row));
  return "\n" + align_columns(rows);
}

}  // namespace taufold::output
