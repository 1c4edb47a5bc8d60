#include "output/csv.hpp"

#include <fmt/format.h>

#include <cmath>
#include <functional>

#include "output/fields.hpp"
#include "output/json_writer.hpp"
#include "output/portrait.hpp"
#include "output/spatial.hpp"

namespace taufold::output {
namespace {

/// A CSV file, described column by column.
class Sheet {
 public:
  Sheet(const Result& result, size_t rows) : rows_(rows) {
    taken_.insert(result.states.begin(), result.states.end());
    taken_.insert(result.aux.begin(), result.aux.end());
    for (const Range& range : result.ranges) taken_.insert(range.name);
  }

  /// A column that the model names. A cell that is not finite is left empty.
  void quantity(const std::string& name, std::function<double(size_t)> value) {
    add(name, [value = std::move(value)](std::string& text, size_t row) {
      if (const double number = value(row); std::isfinite(number)) append_number(text, number);
    });
  }

  /// Columns that we name.
  void numbers(std::string name, std::function<double(size_t)> value) {
    quantity(take_unused(std::move(name), taken_), std::move(value));
  }
  void words(std::string name, std::function<std::string_view(size_t)> value) {
    add(take_unused(std::move(name), taken_),
        [value = std::move(value)](std::string& text, size_t row) { text += csv_text(value(row)); });
  }

  void write(const TextSink& sink) const {
    std::string text = header_;
    text.back() = '\n';
    for (size_t row = 0; row < rows_; ++row) {
      for (const Cell& append_cell : cells_) {
        append_cell(text, row);
        text += ',';
      }
      text.back() = '\n';
      if (text.size() < piece_bytes) continue;
      sink(text);
      text.clear();
    }
    sink(text);
  }

 private:
  using Cell = std::function<void(std::string& text, size_t row)>;

  void add(const std::string& name, Cell cell) {
    header_ += csv_text(name) + ',';
    cells_.push_back(std::move(cell));
  }

  size_t rows_;
  std::string header_;
  std::vector<Cell> cells_;
  std::unordered_set<std::string> taken_;
};

void add_quantities(Sheet& sheet, const std::vector<std::string>& names, Solutions rows,
                    std::vector<double> Solution::*values) {
  for (size_t i = 0; i < names.size(); ++i) {
    sheet.quantity(names[i], [=](size_t row) { return value_at(rows[row].*values, i); });
  }
}

/// On a rectangle, a column for each direction.
void add_modes(Sheet& sheet, const std::string& name, Solutions rows, std::vector<int> Solution::*mode) {
  size_t directions = 0;
  for (const Solution& row : rows) directions = std::max(directions, (row.*mode).size());
  for (size_t k = 0; k < directions; ++k) {
    sheet.numbers(directions == 1 ? name : fmt::format("{}_{}", name, k + 1),
                  [=](size_t row) { return k < (rows[row].*mode).size() ? (rows[row].*mode)[k] : no_value; });
  }
}

void add_solutions(Sheet& sheet, const Result& result, Solutions rows) {
  add_quantities(sheet, range_names(result), rows, &Solution::parameters);
  add_quantities(sheet, result.states, rows, &Solution::state);
  add_quantities(sheet, result.aux, rows, &Solution::aux);
  sheet.numbers("unstable",
                [=](size_t row) { return std::optional<double>(rows[row].unstable).value_or(no_value); });
  for (const NumberField& field : number_fields) {
    if (!any_has(rows, field.member)) continue;
    sheet.numbers(field.key, [=](size_t row) { return (rows[row].*field.member).value_or(no_value); });
  }
  add_modes(sheet, "mode", rows, &Solution::mode);
  add_modes(sheet, "second_mode", rows, &Solution::second_mode);
  if (any_criticality(rows)) sheet.words("criticality", [=](size_t row) { return criticality(rows[row]); });
  for (const std::string& name : coefficient_names(rows)) {
    sheet.numbers(name, [=](size_t row) { return coefficient(rows[row], name); });
  }
  for (const ExtremumField& field : extremum_fields) {
    if (!any_has(rows, field.member)) continue;
    for (size_t i = 0; i < result.states.size(); ++i) {
      sheet.numbers(fmt::format("{}_{}", field.key, result.states[i]),
                    [=](size_t row) { return value_at(rows[row].*field.member, i); });
    }
  }
  if (!any_has(rows, &Solution::winding)) return;
  for (size_t i = 0; i < result.states.size(); ++i)
    sheet.numbers("winding_" + result.states[i], [=](size_t row) { return turns_of(rows[row], i); });
}

void write_branch_csv(const TextSink& sink, const Result& result, const Branch& branch) {
  Sheet sheet(result, branch.solutions.size());
  add_solutions(sheet, result, branch.solutions);
  sheet.write(sink);
}

void write_points_csv(const TextSink& sink, const Result& result) {
  const std::vector<Point>& points = result.points;
  std::vector<Solution> solutions;
  solutions.reserve(points.size());
  for (const Point& point : points) solutions.push_back(point.solution);
  Sheet sheet(result, points.size());
  sheet.numbers("id", [&](size_t row) { return points[row].id; });
  sheet.words("kind", [&](size_t row) { return to_string(points[row].kind); });
  if (result.command == "diagram") {
    sheet.numbers("branch",
                  [&](size_t row) { return std::optional<double>(points[row].branch).value_or(no_value); });
  }
  add_solutions(sheet, result, solutions);
  if (std::any_of(points.begin(), points.end(), [](const Point& point) { return !point.watched.empty(); })) {
    sheet.words("watched", [&](size_t row) { return std::string_view(points[row].watched); });
  }
  sheet.words("label", [&](size_t row) { return std::string_view(points[row].label); });
  if (result.command == "diagram")
    sheet.words("threshold", [&](size_t row) { return points[row].threshold ? "true" : "false"; });
  const auto add_words = [&](const char* name, auto member) {
    if (std::ranges::none_of(points, [=](const Point& point) { return (point.*member).has_value(); })) return;
    sheet.words(name, [&points, member](size_t row) {
      const auto& word = points[row].*member;
      return word ? to_string(*word) : std::string_view();
    });
  };
  add_words("type", &Point::type);
  add_words("direction", &Point::direction);
  sheet.write(sink);
}

/// The roots or multipliers of the points, a row each. Empty if there are none.
std::string spectrum_rows(const Result& result, const SpectrumField& field) {
  std::string rows;
  for (const Point& point : result.points) {
    for (const auto& z : point.solution.*field.member)
      rows += fmt::format("{},{},{}\n", point.id, z.real(), z.imag());
  }
  return rows;
}

void write_trajectory_csv(const TextSink& sink, const Result& result, const Trajectory& trajectory) {
  Sheet sheet(result, trajectory.t.size());
  const auto add_columns = [&](const std::vector<std::string>& names,
                               const std::vector<std::vector<double>>& columns) {
    for (size_t i = 0; i < std::min(names.size(), columns.size()); ++i) {
      sheet.quantity(names[i], [&column = columns[i]](size_t row) { return value_at(column, row); });
    }
  };
  sheet.numbers("t", [&](size_t row) { return trajectory.t[row]; });
  add_columns(result.states, trajectory.state);
  add_columns(result.aux, trajectory.aux);
  sheet.write(sink);
}

void write_field_csv(const TextSink& sink, const Result& result) {
  const SpaceTime& field = result.field;
  const size_t points = field.position.size();
  Sheet sheet(result, result.trajectory.t.size() * points);
  sheet.numbers("t", [&](size_t row) { return result.trajectory.t[row / points]; });
  sheet.numbers(field.coordinate, [&](size_t row) { return field.position[row % points]; });
  for (const auto& [names, columns] :
       {std::tie(result.states, field.state), std::tie(result.aux, field.aux)}) {
    for (size_t i = 0; i < std::min(names.size(), columns.size()); ++i)
      sheet.quantity(names[i], [&column = columns[i]](size_t row) { return value_at(column, row); });
  }
  sheet.write(sink);
}

std::string exponents_csv(const Result& result) {
  std::string text = "lyapunov,lyapunov_error\n";
  for (size_t k = 0; k < result.lyapunov.size(); ++k) {
    text += fmt::format("{},{}\n", result.lyapunov[k], value_at(result.lyapunov_error, k));
  }
  return text;
}

void write_regions_csv(const TextSink& sink, const Result& result) {
  const std::vector<Region>& regions = result.regions;
  Sheet sheet(result, regions.size());
  sheet.numbers("id", [](size_t row) { return row + 1; });
  for (size_t axis = 0; axis < 2; ++axis) {
    sheet.quantity(result.ranges.at(axis).name, [&, axis](size_t row) { return regions[row].sample[axis]; });
  }
  sheet.numbers("equilibria", [&](size_t row) { return regions[row].equilibria.size(); });
  sheet.words("label", [&](size_t row) { return std::string_view(regions[row].label); });
  if (std::ranges::any_of(regions, [](const Region& region) { return !region.cycles.empty(); }))
    sheet.numbers("cycles", [&](size_t row) { return regions[row].cycles.size(); });
  sheet.write(sink);
}

/// The columns that tell which attractor a row is of.
void add_attractor_keys(Sheet& sheet, const Result& result, const char* id,
                        const std::function<size_t(size_t)>& index) {
  const std::vector<Attractor>& attractors = result.attractors;
  sheet.numbers(id, [index](size_t row) { return index(row) + 1; });
  sheet.words("kind", [&, index](size_t row) { return to_string(attractors[index(row)].kind); });
  for (size_t axis = 0; axis < result.ranges.size(); ++axis) {
    sheet.quantity(result.ranges[axis].name, [&, index, axis](size_t row) {
      return value_at(attractors[index(row)].parameters, axis);
    });
  }
}

void write_attractors_csv(const TextSink& sink, const Result& result) {
  const std::vector<Attractor>& rows = result.attractors;
  Sheet sheet(result, rows.size());
  add_attractor_keys(sheet, result, "id", std::identity());
  sheet.numbers("branch",
                [&](size_t row) { return std::optional<double>(rows[row].branch).value_or(no_value); });
  sheet.numbers("lyapunov", [&](size_t row) { return rows[row].lyapunov.value_or(no_value); });
  sheet.numbers("lyapunov_error", [&](size_t row) { return rows[row].lyapunov_error.value_or(no_value); });
  for (size_t i = 0; i < result.states.size(); ++i)
    sheet.numbers("min_" + result.states[i], [&, i](size_t row) { return value_at(rows[row].min, i); });
  for (size_t i = 0; i < result.states.size(); ++i)
    sheet.numbers("max_" + result.states[i], [&, i](size_t row) { return value_at(rows[row].max, i); });
  sheet.write(sink);
}

/// Row k of an attractor holds the k-th peak of each state that has so many. Without peaks there is no file.
void write_peaks_csv(const TextSink& sink, const Result& result) {
  std::vector<std::pair<size_t, size_t>> rows;
  for (size_t index = 0; index < result.attractors.size(); ++index) {
    size_t most = 0;
    for (const std::vector<double>& peaks : result.attractors[index].peaks)
      most = std::max(most, peaks.size());
    for (size_t k = 0; k < most; ++k) rows.emplace_back(index, k);
  }
  if (rows.empty()) return;
  Sheet sheet(result, rows.size());
  add_attractor_keys(sheet, result, "attractor", [&](size_t row) { return rows[row].first; });
  for (size_t i = 0; i < result.states.size(); ++i) {
    sheet.quantity(result.states[i], [&, i](size_t row) {
      const auto& peaks = result.attractors[rows[row].first].peaks;
      return i < peaks.size() ? value_at(peaks[i], rows[row].second) : no_value;
    });
  }
  sheet.write(sink);
}

}  // namespace

std::string csv_text(std::string_view text) {
  const size_t first = text.find_first_not_of(" \t\r\n");
  const bool like_formula =
      first != std::string_view::npos && std::string_view("=+-@").find(text[first]) != std::string_view::npos;
  std::string cell = like_formula ? "'" : "";
  if (text.find_first_of(",;\t\"\r\n") == std::string_view::npos) return cell.append(text);
  for (const char c : text) cell.append(c == '"' ? 2 : 1, c);
  return '"' + cell + '"';
}

std::string take_unused(std::string name, std::unordered_set<std::string>& taken) {
  while (!taken.insert(name).second) name += '_';
  return name;
}

void add_csv_files(StagedFiles& files, const Result& result) {
  if (result.command == "simulate") {
    write_trajectory_csv(files.sink("trajectory.csv"), result, result.trajectory);
    if (!result.field.state.empty()) write_field_csv(files.sink("field.csv"), result);
    if (!result.lyapunov.empty()) files.add("lyapunov.csv", exponents_csv(result));
    return;
  }
  for (const Branch& branch : result.branches) {
    write_branch_csv(files.sink(fmt::format("branch-{}.csv", branch.id)), result, branch);
  }
  write_points_csv(files.sink("points.csv"), result);
  for (const SpectrumField& field : spectrum_fields) {
    const std::string rows = spectrum_rows(result, field);
    if (!rows.empty()) files.add(fmt::format("{}.csv", field.key), "point,re,im\n" + rows);
  }
  for (const Point& point : result.points) {
    const Trajectory& profile = point.solution.profile;
    if (!profile.t.empty())
      write_trajectory_csv(files.sink(fmt::format("orbit-{}.csv", point.id)), result, profile);
  }
  if (const std::string rows = dispersion_csv(result); !rows.empty()) files.add("dispersion.csv", rows);
  if (const std::string rows = modes_csv(result); !rows.empty()) files.add("modes.csv", rows);
  if (!result.regions.empty()) write_regions_csv(files.sink("regions.csv"), result);
  if (!result.attractors.empty()) write_attractors_csv(files.sink("attractors.csv"), result);
  write_peaks_csv(files.sink("peaks.csv"), result);
  add_portrait_csv(files, result);
}

}  // namespace taufold::output
