// The short table that each command prints.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <map>

#include "output/attractors.hpp"
#include "output/fields.hpp"
#include "output/hull.hpp"
#include "output/spatial.hpp"
#include "output/text_table.hpp"
#include "result/essential.hpp"
#include "taufold/output.hpp"

namespace taufold::output {
namespace {

// An equilibrium is marginal if |Re z| <= marginal_root * |z| for its leading root z: zero but for rounding.
constexpr double marginal_root = 1e-12;

// So is the fixed point of a map if |mu| >= 1 - marginal_multiplier, the error of its multipliers.
constexpr double marginal_multiplier = 1e-9;
constexpr size_t most_rows = 60;
constexpr size_t most_states = 6;
constexpr size_t most_stretches = 4;

std::string rounded(double value, int count) {
  return std::isfinite(value) ? fmt::format("{:.{}g}", value + 0.0, count) : "";
}
std::string precise(double value) { return rounded(value, 10); }
std::string brief(double value) { return rounded(value, 6); }

std::string stability(const Solution& solution) {
  if (results::is_endlessly_unstable(solution)) return "unstable (infinitely many)";
  if (!solution.unstable) return "unknown";
  if (*solution.unstable > 0) return fmt::format("unstable ({})", *solution.unstable);
  // The count leaves out the roots on the imaginary axis.
  if (!solution.period && !solution.multipliers.empty())
    return std::abs(solution.multipliers.front()) >= 1 - marginal_multiplier ? "marginal" : "stable";
  if (solution.essential >= 1 - results::essential_error) return "marginal";
  if (solution.roots.empty()) return "stable";
  const auto leading = solution.roots.front();
  return std::abs(leading.real()) <= marginal_root * std::abs(leading) ? "marginal" : "stable";
}

/// A heading and a row for each of the first items.
template <class Item, class MakeRow>
std::string listing(TextRow heading, const std::vector<Item>& items, const MakeRow& make_row) {
  if (items.empty()) return "";
  std::vector<TextRow> rows{std::move(heading)};
  for (size_t i = 0; i < std::min(items.size(), most_rows); ++i) rows.push_back(make_row(items[i]));
  std::string text = "\n" + align_columns(rows);
  if (items.size() > most_rows) {
    text += fmt::format("  ... and {} more; the result document has them all\n", items.size() - most_rows);
  }
  return text;
}

void append_names(TextRow& row, const std::vector<std::string>& names) {
  row.insert(row.end(), names.begin(), names.begin() + std::min(names.size(), most_states));
  if (names.size() > most_states) row.push_back(fmt::format("{} more", names.size() - most_states));
}

void append_values(TextRow& row, const std::vector<std::string>& names, const std::vector<double>& values,
                   std::string (*write)(double)) {
  for (size_t i = 0; i < std::min(names.size(), most_states); ++i) row.push_back(write(value_at(values, i)));
  if (names.size() > most_states) row.emplace_back("...");
}

std::string equilibria_summary(const Result& result) {
  TextRow heading{"point"};
  append_names(heading, result.states);
  heading.emplace_back("stability");
  append_names(heading, result.aux);
  return counted(result.points.size(), "equilibrium", "equilibria") + "\n" +
         listing(heading, result.points, [&](const Point& point) {
           TextRow row{std::to_string(point.id)};
           append_values(row, result.states, point.solution.state, precise);
           row.push_back(stability(point.solution));
           append_values(row, result.aux, point.solution.aux, brief);
           return row;
         });
}

/// A real root or a conjugate pair.
struct DistinctRoot {
  std::complex<double> value;
  int multiplicity;
};

std::vector<DistinctRoot> distinct_roots(const std::vector<std::complex<double>>& roots) {
  std::vector<DistinctRoot> distinct;
  for (const auto& root : roots) {
    if (root.imag() < 0) continue;
    if (distinct.empty() || distinct.back().value != root) distinct.push_back({root, 0});
    ++distinct.back().multiplicity;
  }
  return distinct;
}

std::string multipliers_listing(const Solution& solution) {
  return "  " + counted(solution.multipliers.size(), "multiplier", "multipliers") + "\n" +
         listing({"real", "imaginary", "modulus", "multiplicity"}, distinct_roots(solution.multipliers),
                 [](const DistinctRoot& each) {
                   return TextRow{fmt::format("{: .12g}", each.value.real() + 0.0),
                                  each.value.imag() > 0 ? "± " + rounded(each.value.imag(), 12) : "",
                                  rounded(std::abs(each.value), 12),
                                  each.multiplicity > 1 ? std::to_string(each.multiplicity) : ""};
                 });
}

/// For where roots gather right of all that could be listed.
std::string modes_listing(const Dispersion& dispersion) {
  return listing({"mode", "leading root", ""}, dispersion.modes, [](const SpatialMode& each) {
    if (each.roots.empty()) return TextRow{mode_text(each.mode)};
    const std::complex<double> root = each.roots.front();
    return TextRow{mode_text(each.mode), fmt::format("{: .12g}", root.real() + 0.0),
                   root.imag() != 0 ? "± " + rounded(std::abs(root.imag()), 12) : ""};
  });
}

std::string spectrum_summary(const Result& result, const Point& point) {
  const Solution& solution = point.solution;
  std::string text = result.states.empty() ? "\n" : fmt::format("\nEquilibrium {}: ", point.id);
  for (size_t i = 0; i < std::min(result.states.size(), most_states); ++i) {
    text += fmt::format("{} = {}, ", result.states[i], precise(value_at(solution.state, i)));
  }
  text += (result.states.size() > most_states ? "..., " : "") + stability(solution) + "\n";
  if (is_map(result)) return text + multipliers_listing(solution);
  if (!point.characteristic.empty()) text += "  " + point.characteristic + "\n";
  if (solution.essential) text += fmt::format("  essential radius {}\n", precise(*solution.essential));
  text += "  " + counted(solution.roots.size(), "root", "roots");
  text += point.right_of                   ? fmt::format(" right of {}\n", brief(*point.right_of))
          : point.dispersion.modes.empty() ? " in all\n"
                                           : " in mode 0\n";
  if (solution.roots.empty() && !point.dispersion.modes.empty())
    return text + modes_listing(point.dispersion);
  return text + listing({"real", "imaginary", "multiplicity", "mode"}, distinct_roots(solution.roots),
                        [&](const DistinctRoot& root) {
                          return TextRow{fmt::format("{: .12g}", root.value.real() + 0.0),
                                         root.value.imag() > 0 ? "± " + rounded(root.value.imag(), 12) : "",
                                         root.multiplicity > 1 ? std::to_string(root.multiplicity) : "",
                                         modes_of_root(point, root.value)};
                        });
}

std::string roots_summary(const Result& result) {
  const bool bare = result.states.empty();
  std::string text =
      (bare ? "a quasi-polynomial" : counted(result.points.size(), "equilibrium", "equilibria")) + "\n";
  for (const Point& point : result.points) text += spectrum_summary(result, point);
  return text;
}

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
std::string stable_stretches(const Branch& branch) {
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

std::string place(const Solution& solution) {
  const std::string values = fmt::format("{:.6g}", fmt::join(solution.parameters, ", "));
  return solution.parameters.size() > 1 ? "(" + values + ")" : values;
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

std::string branches_listing(const Result& result) {
  const TextRow heading{"branch", "kind", "mode", "from", "to", "ends", "stable", "zero throughout"};
  return listing(heading, result.branches, [&](const Branch& branch) {
    TextRow row{std::to_string(branch.id), std::string(to_string(branch.kind))};
    if (branch.solutions.empty()) return row;
    if (const auto period = branch.solutions.front().period; period && is_map(result))
      row.back() += ", period " + brief(*period);
    row.push_back(mode_text(branch.solutions.front().mode));
    row.push_back(place(branch.solutions.front()));
    row.push_back(place(branch.solutions.back()));
    row.push_back(fmt::format("{}, {}", to_string(branch.ends[0]), to_string(branch.ends[1])));
    row.push_back(result.ranges.size() == 1 ? stable_stretches(branch) : "");
    row.push_back(absent_states(result, branch));
    return row;
  });
}

std::string connection_details(const Point& point) {
  const Solution& solution = point.solution;
  std::vector<std::string> details;
  if (solution.unstable && point.kind != Kind::neutral_saddle)
    details.emplace_back(solution.unstable == 0 ? "stable cycles" : "unstable cycles");
  const double quantity = coefficient(solution, "saddle_quantity");
  if (std::isfinite(quantity) && point.kind != Kind::neutral_saddle)
    details.push_back("saddle_quantity " + brief(quantity));
  const double shilnikov = coefficient(solution, "shilnikov");
  if (std::isfinite(shilnikov) && point.kind != Kind::belyakov) details.emplace_back("saddle-focus");
  if (shilnikov == 1 && point.kind != Kind::belyakov && point.kind != Kind::neutral_saddle)
    details.emplace_back("Shilnikov's condition holds");
  return fmt::format("{}", fmt::join(details, ", "));
}

std::string point_details(const Point& point) {
  if (is_connection(point)) return connection_details(point);
  const Solution& solution = point.solution;
  std::vector<std::string> details;
  if (point.kind == Kind::mark) details.push_back(stability(solution));
  if (!solution.mode.empty()) details.push_back(modes_in_words(solution));
  if (!point.watched.empty()) details.push_back(point.watched + " = 0");
  for (const NumberField& field : number_fields) {
    if (const auto value = solution.*field.member)
      details.push_back(fmt::format("{} {:.7g}", field.key, *value));
  }
  if (!criticality(solution).empty()) details.emplace_back(criticality(solution));
  if (solution.coefficients.size() <= 3) {
    for (const auto& [name, value] : solution.coefficients) details.push_back(name + " " + brief(value));
  }
  return fmt::format("{}", fmt::join(details, ", "));
}

/// A state's value, or its extent on a cycle.
std::string state_cell(const Solution& solution, size_t state) {
  if (solution.min.empty() || value_at(solution.min, state) == value_at(solution.max, state))
    return brief(value_at(solution.state, state));
  return rounded(value_at(solution.min, state), 4) + ".." + rounded(value_at(solution.max, state), 4);
}

std::string points_listing(const Result& result) {
  // The parameters and the details matter more here than the states do.
  const size_t states = result.states.size() <= 4 ? result.states.size() : 0;
  TextRow heading{"point", "kind", "branch"};
  append_names(heading, range_names(result));
  heading.insert(heading.end(), result.states.begin(), result.states.begin() + states);
  return listing(heading, result.points, [&](const Point& point) {
    TextRow row{std::to_string(point.id), std::string(to_string(point.kind)),
                point.branch ? std::to_string(*point.branch) : ""};
    append_values(row, range_names(result), point.solution.parameters, precise);
    for (size_t i = 0; i < states; ++i)
      row.push_back(is_connection(point) ? brief(value_at(point.solution.state, i))
                                         : state_cell(point.solution, i));
    row.push_back(point_details(point));
    return row;
  });
}

std::string regions_listing(const Result& result) {
  TextRow heading{"region"};
  append_names(heading, range_names(result));
  heading.emplace_back("equilibria");
  const bool has_cycles =
      std::ranges::any_of(result.regions, [](const Region& region) { return !region.cycles.empty(); });
  if (has_cycles) heading.emplace_back("periods");
  return listing(heading, result.regions, [&](const Region& region) {
    TextRow row{std::to_string(&region - result.regions.data() + 1), brief(region.sample[0]),
                brief(region.sample[1]), std::to_string(region.equilibria.size())};
    std::vector<std::string> periods;
    periods.reserve(region.cycles.size());
    for (const Solution& cycle : region.cycles) periods.push_back(brief(cycle.period.value_or(0)));
    if (has_cycles) row.push_back(fmt::format("{}", fmt::join(periods, ", ")));
    row.push_back(region.label);
    return row;
  });
}

std::string diagram_summary(const Result& result) {
  std::vector<std::string> ranges;
  for (const Range& range : result.ranges)
    ranges.push_back(fmt::format("{} from {} to {}", range.name, range.low, range.high));
  const size_t branches = result.branches.size();
  return fmt::format("{}; {}, {}\n", fmt::join(ranges, ", "),
                     ranges.size() == 1 ? counted(branches, "branch", "branches")
                                        : counted(branches, "curve", "curves"),
                     counted(result.points.size(), "special point", "special points")) +
         branches_listing(result) + points_listing(result) + attractors_listing(result) +
         regions_listing(result);
}

std::string exponents_listing(const Result& result) {
  std::vector<TextRow> rows;
  for (size_t k = 0; k < std::min(result.lyapunov.size(), result.lyapunov_error.size()); ++k) {
    rows.push_back(
        {std::to_string(k + 1), brief(result.lyapunov[k]), fmt::format("{:.2g}", result.lyapunov_error[k])});
  }
  return listing({"", "Lyapunov exponent", "standard error"}, rows, [](const TextRow& row) { return row; });
}

std::string simulation_summary(const Result& result) {
  const Trajectory& trajectory = result.trajectory;
  const std::vector<double>& t = trajectory.t;
  if (t.empty()) return "no trajectory\n";
  const double middle = (t.front() + t.back()) / 2;
  const auto transient =
      std::min<size_t>(std::lower_bound(t.begin(), t.end(), middle) - t.begin(), t.size() - 1);
  std::vector<TextRow> rows;
  const auto add_rows = [&](const std::vector<std::string>& names,
                            const std::vector<std::vector<double>>& columns) {
    for (size_t i = 0; i < std::min(names.size(), columns.size()); ++i) {
      const auto [least, most] = std::minmax_element(columns[i].begin() + transient, columns[i].end());
      rows.push_back({names[i], precise(columns[i].front()), precise(columns[i].back()),
                      brief(*least) + " to " + brief(*most)});
    }
  };
  add_rows(result.states, trajectory.state);
  add_rows(result.aux, trajectory.aux);
  return counted(t.size(), "row", "rows") + "\n" +
         listing({"", "at t = " + brief(t.front()), "at t = " + brief(t.back()),
                  "rows after t = " + brief(middle)},
                 rows, [](const TextRow& row) { return row; }) +
         exponents_listing(result);
}

}  // namespace
}  // namespace taufold::output

namespace taufold {

std::string to_table(const Result& result) {
  static const std::map<std::string, std::string (*)(const Result&)> summaries{
      {"equilibria", output::equilibria_summary},
      {"roots", output::roots_summary},
      {"diagram", output::diagram_summary},
      {"simulate", output::simulation_summary}};
  const auto summary = summaries.find(result.command);
  std::string text = result.model_name + ": " +
                     (summary == summaries.end() ? result.command + "\n" : summary->second(result));
  if (!result.notes.empty()) text += "\n";
  for (const std::string& note : result.notes) text += "note: " + note + "\n";
  return text;
}

}  // namespace taufold
