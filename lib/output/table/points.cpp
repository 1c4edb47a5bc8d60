// The list of special points.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "output/fields.hpp"
#include "output/spatial.hpp"
#include "output/table/cells.hpp"
#include "output/table/parts.hpp"
#include "output/table/wording.hpp"

namespace taufold::output::table {
namespace {

constexpr size_t most_coefficients = 3;
// Of more Hopf points than this, only the thresholds show Hassard's quantities.
constexpr size_t most_hassard_rows = 6;

bool is_hassard_quantity(const NamedValues::value_type& coefficient) {
  static constexpr std::array<std::string_view, 6> names{"c1_re", "c1_im", "speed_im", "mu2", "beta2", "T2"};
  return std::ranges::count(names, coefficient.first) > 0;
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
  if (point.type) details.push_back(point_in_words(point));
  if (!solution.mode.empty()) details.push_back(modes_in_words(solution));
  if (!point.watched.empty()) details.push_back(point.watched + " = 0");
  const bool has_two_pairs = std::isfinite(coefficient(solution, "omega2"));
  for (const NumberField& field : number_fields) {
    if (const auto value = solution.*field.member;
        value && !(has_two_pairs && field.member == &Solution::omega))
      details.push_back(fmt::format("{} {:.7g}", field.key, *value));
  }
  if (!criticality(solution).empty()) details.emplace_back(criticality(solution));
  NamedValues shown = solution.coefficients;
  if (solution.omega) std::erase_if(shown, is_hassard_quantity);
  if (shown.size() > most_coefficients)
    std::erase_if(shown, [](const auto& each) { return !each.first.starts_with("omega"); });
  for (const auto& [name, value] : shown)
    details.push_back(name + " " + rounded(value, name.starts_with("omega") ? 7 : 6));
  return fmt::format("{}", fmt::join(details, ", "));
}

/// A state's value, or its extent on a cycle.
std::string state_cell(const Solution& solution, size_t state) {
  if (solution.min.empty() || value_at(solution.min, state) == value_at(solution.max, state))
    return brief(value_at(solution.state, state));
  return rounded(value_at(solution.min, state), 4) + ".." + rounded(value_at(solution.max, state), 4);
}

/// In the order of their ids, but where not all fit, the thresholds come within the rows that are shown.
std::vector<const Point*> points_to_list(const Result& result) {
  std::vector<const Point*> points;
  for (const bool thresholds : {true, false}) {
    for (const Point& point : result.points) {
      if (point.threshold == thresholds) points.push_back(&point);
    }
  }
  std::sort(points.begin(), points.begin() + std::min(points.size(), most_rows));
  return points;
}

std::string complex_in_words(double real, double imaginary) {
  return fmt::format("{} {} {}i", brief(real), imaginary < 0 ? '-' : '+', brief(std::abs(imaginary)));
}

std::string hassard_listing(const Result& result) {
  std::vector<const Point*> points;
  for (const Point& point : result.points) {
    if (std::isfinite(coefficient(point.solution, "mu2"))) points.push_back(&point);
  }
  if (points.size() > most_hassard_rows) std::erase_if(points, [](const Point* p) { return !p->threshold; });
  if (points.empty() || result.ranges.empty()) return "";
  // As they are numbered.
  std::ranges::stable_sort(points, {}, [](const Point* p) { return std::pair(p->label.size(), p->label); });
  const TextRow heading{"Hopf", "c1", "dλ/d" + result.ranges[0].name, "mu2", "beta2", "T2"};
  return listing(heading, points, [](const Point* point) {
    const auto value = [&](const char* name) { return coefficient(point->solution, name); };
    return TextRow{label_of(*point),
                   complex_in_words(value("c1_re"), value("c1_im")),
                   complex_in_words(point->solution.speed.value_or(no_value), value("speed_im")),
                   brief(value("mu2")),
                   brief(value("beta2")),
                   brief(value("T2"))};
  });
}

}  // namespace

std::string points_listing(const Result& result) {
  // The parameters and the details matter more here than the states do.
  const size_t states = result.states.size() <= 4 ? result.states.size() : 0;
  TextRow heading{"point", "label", "kind", "branch"};
  append_names(heading, range_names(result));
  heading.insert(heading.end(), result.states.begin(), result.states.begin() + states);
  std::string text = listing(heading, points_to_list(result), [&](const Point* listed) {
    const Point& point = *listed;
    TextRow row{std::to_string(point.id), point.label + (point.threshold ? " *" : ""),
                std::string(to_string(point.kind)), point.branch ? std::to_string(*point.branch) : ""};
    append_values(row, range_names(result), point.solution.parameters, precise);
    for (size_t i = 0; i < states; ++i)
      row.push_back(is_connection(point) ? brief(value_at(point.solution.state, i))
                                         : state_cell(point.solution, i));
    row.push_back(point_details(point));
    return row;
  });
  if (std::ranges::any_of(result.points, &Point::threshold))
    text += fmt::format("  * {}\n", meaning_of_threshold(result));
  return text + hassard_listing(result);
}

}  // namespace taufold::output::table
