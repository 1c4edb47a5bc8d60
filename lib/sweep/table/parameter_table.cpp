#include "taufold/parameter_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "model/syntax/names.hpp"
#include "result/files.hpp"
#include "sweep/table/header.hpp"

namespace taufold::sweep {
namespace {

constexpr std::size_t largest_table_megabytes = 256;
// Columns of these names may number the rows.
constexpr std::array<std::string_view, 12> numbering_names{
    "", "#", "id", "no", "no.", "nr", "row", "run", "case", "cell", "index", "unnamed: 0"};
constexpr std::array<std::string_view, 4> total_names{"total", "totals", "sum", "grand total"};
// A total is the sum of its column if |total - sum| <= rounded_total * sum of |values|, as a sheet shows it
// rounded.
constexpr double rounded_total = 0.01;

/// What a column holds that is not a parameter's.
struct ColumnContents {
  long numbers = 0;
  long words = 0;
  bool whole_numbers = true;

  void add(const std::string& field) {
    if (field.empty() || field == "-" || marks_missing_value(field)) return;
    ++(looks_numeric(field) ? numbers : words);
    whole_numbers = whole_numbers &&
                    (!looks_numeric(field) || field.find_first_not_of("0123456789") == std::string::npos);
  }
};

/// Each row that has a number under a parameter becomes a set of values or an error, and so does each column
/// of numbers. Only what is plainly something else is left out: comments, units, totals, labels and row
/// numbers.
class TableParser {
 public:
  TableParser(std::string_view bytes, const std::string& name, const Model& model)
      : source_(bytes, name, model), header_(find_header(source_)), columns_(header_.record.fields) {
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (header_.is_parameter[i]) add_column(i);
    }
  }

  ParameterTable parse() {
    look_over_rows();
    Records rows = header_.below;
    for (Record row; header_.next_row(rows, row);) {
      const bool total = is_total(row);
      if (total || (table_.values.empty() && is_units(row))) {
        if (total) require_sums(row);
        table_.notes.push_back(fmt::format("line {} of the table is taken for {}, and is left out", row.line,
                                           total ? "totals" : "units"));
      } else {
        read_row(row);
      }
    }
    if (table_.values.empty()) source_.fail(header_.record.line, "no row of values follows the header");
    return std::move(table_);
  }

 private:
  void add_column(std::size_t index) {
    const std::string& name =
        source_
            .parameters[model::resolve_name(columns_[index], source_.parameters, "parameter", source_.name)];
    if (std::ranges::count(table_.names, name) > 0)
      source_.fail(header_.record.line, fmt::format("there are two columns for '{}'", name));
    table_.names.push_back(name);
    used_.push_back(index);
  }

  static std::string_view field_at(const Record& row, std::size_t column) {
    return column < row.fields.size() ? row.fields[column] : std::string_view();
  }

  void look_over_rows() {
    std::vector<ColumnContents> contents(columns_.size());
    Records rows = header_.below;
    decimal_marks_.separator = rows.separator();
    for (Record row; header_.next_row(rows, row);) {
      require_no_row_within(row);
      if (is_units(row) || is_total(row)) continue;
      for (std::size_t i = 0; i < std::min(row.fields.size(), columns_.size()); ++i) {
        header_.is_parameter[i] ? decimal_marks_.learn_from(row.fields[i]) : contents[i].add(row.fields[i]);
      }
    }
    for (std::size_t i = 0; i < columns_.size(); ++i) {
      if (!header_.is_parameter[i]) leave_out_column(i, contents[i]);
    }
  }

  // A quote that is left open is closed by the next one, and takes in the rows between. A label of several
  // lines differs in that at most one of the row's lines has the values.
  void require_no_row_within(const Record& row) const {
    source_.require_closed(row);
    if (row.text.find('\n') == std::string_view::npos) return;
    std::string unquoted(row.text);
    std::erase(unquoted, '"');
    Records lines(unquoted, header_.below.separator());
    int rows = 0;
    for (Record line; lines.next(line);) {
      const auto is_number = [&](std::size_t i) { return looks_numeric(field_at(line, i)); };
      rows += std::ranges::all_of(used_, is_number) ? 1 : 0;
    }
    if (rows > 1)
      source_.fail(row.line, "a quote in this row takes in the next rows of values; close it, or remove it");
  }

  // A column of numbers under an unknown name is most likely a misspelt parameter, and a column of words a
  // label.
  void leave_out_column(std::size_t index, const ColumnContents& contents) {
    const std::string& name = columns_[index];
    const bool numbers_rows = contents.whole_numbers && (index == 0 || !name.empty()) &&
                              std::ranges::count(numbering_names, model::folded(name)) > 0;
    const std::string fix = name.empty() ? "" : model::suggestion(name, source_.parameters);
    if (!numbers_rows && contents.numbers > (fix.empty() ? contents.words : 0)) {
      source_.fail(header_.record.line,
                   name.empty() ? fmt::format("column {} has numbers but no name", index + 1)
                                : fmt::format("column '{}' is not a parameter of the model{}", name, fix));
    }
    if (!name.empty()) {
      table_.notes.push_back(
          fmt::format("column '{}' of the table is not a parameter, and is left out", name));
    } else if (contents.numbers + contents.words > 0) {
      table_.notes.push_back(fmt::format("column {} of the table has no name, and is left out", index + 1));
    }
  }

  static bool is_total(const Record& row) {
    return row.fields[0].size() < 12 && std::ranges::count(total_names, model::folded(row.fields[0])) > 0;
  }

  void require_sums(const Record& row) const {
    for (std::size_t k = 0; k < used_.size(); ++k) {
      const auto [total, problem] = read_spreadsheet_number(field_at(row, used_[k]), decimal_marks_);
      double sum = 0;
      double size = 0;
      for (std::size_t i = k; i < table_.values.size(); i += used_.size()) {
        sum += table_.values[i];
        size += std::abs(table_.values[i]);
      }
      if (!problem.empty() || std::abs(total - sum) <= rounded_total * size) continue;
      source_.fail(row.line,
                   fmt::format("this row is called '{}', but its '{}' is not the sum of those above; remove "
                               "the row, or rename it to have it swept",
                               row.fields[0], table_.names[k]));
    }
  }

  bool is_units(const Record& row) const {
    return std::ranges::none_of(row.fields, looks_numeric) &&
           std::ranges::all_of(used_, [&](std::size_t i) { return could_be_unit(field_at(row, i)); });
  }

  void read_row(const Record& row) {
    const auto fail = [&](const std::string& message) {
      const bool hidden = row.looks_like_comment() && !marks_missing_value(row.fields[0]);
      source_.fail(row.line,
                   hidden ? "this row of numbers begins with '#'; remove the '#', or the row" : message);
    };
    if (row.fields.size() > columns_.size()) {
      fail(fmt::format(
          "this row has {} values and the header has {}{}", row.fields.size(), columns_.size(),
          decimal_marks_.separator == ',' ? "; with decimal commas, separate the values by semicolons" : ""));
    }
    for (std::size_t k = 0; k < used_.size(); ++k) {
      const std::string_view field = field_at(row, used_[k]);
      if (field.empty()) fail(fmt::format("the value of '{}' is missing", table_.names[k]));
      const auto [value, problem] = read_spreadsheet_number(field, decimal_marks_);
      if (!problem.empty())
        fail(fmt::format("the value of '{}', '{:.40}', {}", table_.names[k], field, problem));
      table_.values.push_back(value);
    }
    if (row.looks_like_comment() && !std::exchange(has_hashed_row_, true)) {
      table_.notes.push_back(fmt::format(
          "rows of the table that begin with '#' but have values are swept, the first on line {}", row.line));
    }
  }

  const TableSource source_;
  const TableHeader header_;
  const std::vector<std::string>& columns_;
  std::vector<std::size_t> used_;  ///< The columns that are parameters.
  DecimalMarks decimal_marks_;
  bool has_hashed_row_ = false;
  ParameterTable table_;
};

}  // namespace
}  // namespace taufold::sweep

namespace taufold {

ParameterTable parse_parameter_table(std::string_view bytes, const Model& model, const std::string& name) {
  return sweep::TableParser(bytes, name, model).parse();
}

ParameterTable read_parameter_table(const std::filesystem::path& path, const Model& model) {
  return parse_parameter_table(results::read_bytes(path, sweep::largest_table_megabytes, "a table"), model,
                               path.string());
}

}  // namespace taufold
