// The short table that each command prints.
#include <fmt/format.h>

#include <map>

#include "output/portrait.hpp"
#include "output/table/cells.hpp"
#include "output/table/parts.hpp"
#include "taufold/output.hpp"

namespace taufold::output::table {
namespace {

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
}  // namespace taufold::output::table

namespace taufold {

std::string to_table(const Result& result) {
  static const std::map<std::string, std::string (*)(const Result&)> summaries{
      {"equilibria", output::table::equilibria_summary},
      {"roots", output::table::roots_summary},
      {"diagram", output::table::diagram_summary},
      {"portrait", output::portrait_summary},
      {"simulate", output::table::simulation_summary}};
  const auto summary = summaries.find(result.command);
  std::string text = result.model_name + ": " +
                     (summary == summaries.end() ? result.command + "\n" : summary->second(result));
  if (!result.notes.empty()) text += "\n";
  for (const std::string& note : result.notes) text += "note: " + note + "\n";
  return text;
}

}  // namespace taufold
