// The list of branches, or of curves.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "output/fields.hpp"
#include "output/hull.hpp"
#include "output/spatial.hpp"
#include "output/table/cells.hpp"
#include "output/table/parts.hpp"
#include "result/essential.hpp"

namespace taufold::output::table {
namespace {

constexpr size_t most_stretches = 4;

/// The values of the parameter over which a branch is stable, stretch by stretch.
std::vector<Hull> stable_spans(const Branch& branch) {
  std::vector<Hull> spans(1);
  for (const Solution& solution : branch.solutions) {
    if (solution.unstable == 0) {
      spans.back().add(value_at(solution.parameters, 0));
    } else if (!spans.back().empty()) {
      spans.emplace_back();
    }
  }
  std::erase_if(spans, [](const Hull& span) { return !(span.span() > 0); });
  return spans;
}

/// The widest of them in words: "0 to 0.926, near 2.49".
std::string where_stable(const Branch& branch) {
  std::vector<Hull> spans = stable_spans(branch);
  const auto known = std::ranges::count_if(branch.solutions, results::has_known_stability);
  if (spans.empty()) return 2 * known > std::ssize(branch.solutions) ? "nowhere" : "unknown";
  std::ranges::stable_sort(spans, std::greater(), &Hull::span);
  std::vector<std::pair<double, std::string>> shown;
  bool more = false;
  for (const auto& [low, high] : spans) {
    const std::string words =
        brief(low) == brief(high) ? "near " + brief(low) : brief(low) + " to " + brief(high);
    if (std::ranges::count(shown, words, &std::pair<double, std::string>::second) > 0) continue;
    more = shown.size() == most_stretches;
    if (more) break;
    shown.emplace_back(low, words);
  }
  std::ranges::sort(shown);
  std::string text;
  for (const auto& [low, words] : shown) text += (text.empty() ? "" : ", ") + words;
  return more ? text + ", ..." : text;
}

/// The states that are zero all along a branch, which tell a boundary equilibrium from an interior one.
std::string absent_states(const Result& result, const Branch& branch) {
  std::vector<std::string> absent;
  for (size_t i = 0; i < result.states.size(); ++i) {
    const auto is_zero = [i](const Solution& s) {
      return value_at(s.state, i) == 0 && !(value_at(s.max, i) > 0);
    };
    if (std::all_of(branch.solutions.begin(), branch.solutions.end(), is_zero))
      absent.push_back(result.states[i]);
  }
  if (absent.size() > most_states) return fmt::format("{} states", absent.size());
  return fmt::format("{}", fmt::join(absent, ", "));
}

Hull extent_of(const Branch& branch, size_t axis) {
  Hull hull;
  for (const Solution& solution : branch.solutions) hull.add(value_at(solution.parameters, axis));
  return hull;
}

/// The lower end first. One that is not where the extent ends, as the branch has turned, tells its place.
std::string ends_in_order(const Branch& branch) {
  std::array<std::pair<double, End>, 2> ends{
      {{value_at(branch.solutions.front().parameters, 0), branch.ends[0]},
       {value_at(branch.solutions.back().parameters, 0), branch.ends[1]}}};
  if (ends[0].first > ends[1].first) std::swap(ends[0], ends[1]);
  const Hull extent = extent_of(branch, 0);
  const auto in_words = [](const std::pair<double, End>& end, double bound) {
    const bool is_apart = end.second != End::closed && brief(end.first) != brief(bound);
    return std::string(to_string(end.second)) + (is_apart ? " at " + brief(end.first) : "");
  };
  return in_words(ends[0], extent.low) + ", " + in_words(ends[1], extent.high);
}

}  // namespace

std::string branches_listing(const Result& result) {
  const bool is_line = result.ranges.size() == 1;
  TextRow heading{"branch", "kind", "mode"};
  append_names(heading, is_line ? TextRow{"from", "to"} : range_names(result));
  heading.insert(heading.end(), {"ends", "stable", "zero throughout"});
  return listing(heading, result.branches, [&](const Branch& branch) {
    TextRow row{std::to_string(branch.id), std::string(to_string(branch.kind))};
    if (branch.solutions.empty()) return row;
    if (const auto period = branch.solutions.front().period; period && is_map(result))
      row.back() += ", period " + brief(*period);
    row.push_back(mode_text(branch.solutions.front().mode));
    for (size_t axis = 0; axis < result.ranges.size(); ++axis) {
      const Hull extent = extent_of(branch, axis);
      row.push_back(brief(extent.low));
      if (is_line) {
        row.push_back(brief(extent.high));
      } else if (row.back() != brief(extent.high)) {
        row.back() += " to " + brief(extent.high);
      }
    }
    row.push_back(is_line ? ends_in_order(branch)
                          : fmt::format("{}, {}", to_string(branch.ends[0]), to_string(branch.ends[1])));
    row.push_back(is_line ? where_stable(branch) : "");
    row.push_back(absent_states(result, branch));
    return row;
  });
}

}  // namespace taufold::output::table
