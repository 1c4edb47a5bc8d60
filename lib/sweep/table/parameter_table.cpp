#include "taufold/parameter_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "model/syntax/names.hpp"
#include "model/syntax/text.hpp"
#include "result/files.hpp"
#include "sweep/table/spreadsheet.hpp"

namespace taufold::sweep {
namespace {

constexpr std::size_t largest_table_megabytes = 256;
constexpr int most_rows_above_header = 200;
// The semicolon comes first, so that a lone column may have decimal commas.
constexpr std::array field_separators{';', ',', '\t', '|'};
// Columns of these names may number the rows.
constexpr std::array<std::string_view, 11> numbering_names{"",    "#",   "id",   "no",   "no.",  "nr",
                                                           "row", "run", "case", "cell", "index"};
constexpr std::array<std::string_view, 8> non_numbers{"nan", "inf", "-inf", "infinity",
                                                      "n/a", "na",  "null", "?"};
constexpr std::array<std::string_view, 4> total_names{"total", "totals", "sum", "grand total"};

class TableParser {
 public:
  TableParser(std::string text, const std::string& name, const Model& model)
      : text_(std::move(text)), name_(name) {
    for (const auto& parameter : model.parameters()) {
      parameters_.push_back(parameter.first);
      folded_.push_back(model::folded(parameter.first));
    }
  }

  ParameterTable parse() {
    if (text_.find('\0') != std::string::npos) {
      fail(1, "this is not a text file; if it is a workbook, save the sheet as CSV");
    }
    Records records = find_header();
    read_header(records);
    decimal_marks_ = find_decimal_marks(records);
    std::vector<double> values;
    for (Record row; records.next(row);) {
      if (row.fields == header_.fields) continue;
      if (is_total(row) || (values.empty() && is_units(row))) {
        notes_.push_back(fmt::format("line {} of the table is taken for {}, and is left out", row.line,
                                     is_total(row) ? "totals" : "units"));
      } else {
        read_row(row, values);
      }
    }
    if (values.empty()) fail(header_.line, "no row of values follows the header");
    return {names_, std::move(values), notes_};
  }

 private:
  [[noreturn]] void fail(int line, const std::string& message) const {
    throw InputError(fmt::format("{}:{}: error: {}", name_, line, message));
  }

  bool is_parameter(const std::string& field) const {
    return std::ranges::count(folded_, model::folded(field)) > 0;
  }

  // The header is the last row that names a parameter before the first row with a number under one. The
  // separator is the one that gives it the most parameters.
  Records find_header() {
    std::optional<Records> best;
    std::ptrdiff_t most = 0;
    for (const char separator : field_separators) {
      Records records(text_, separator);
      std::ptrdiff_t count = 0;
      Record header;
      std::optional<Records> below;
      for (Record row; records.next(row) && row.line <= most_rows_above_header && !has_value(header, row);) {
        const auto named =
            std::ranges::count_if(row.fields, [&](const auto& field) { return is_parameter(field); });
        if (named == 0 || named < count) continue;
        count = named;
        header = row;
        below = records;
      }
      if (count <= most) continue;
      most = count;
      best = below;
      header_ = header;
    }
    if (!best) refuse_without_header();
    return *best;
  }

  bool has_value(const Record& header, const Record& row) const {
    for (std::size_t i = 0; i < std::min(header.fields.size(), row.fields.size()); ++i) {
      if (looks_numeric(row.fields[i]) && is_parameter(header.fields[i])) return true;
    }
    return false;
  }

  [[noreturn]] void refuse_without_header() const {
    Record first;
    if (!Records(text_, ',').next(first)) fail(1, "the file is empty");
    fail(first.line,
         fmt::format(
             "no row names a parameter of the model{}\nthe file needs a header, such as: {}",
             model::suggestion(first.fields[0], parameters_),
             fmt::join(std::span(parameters_).first(std::min<std::size_t>(parameters_.size(), 3)), ",")));
  }

  // A column of numbers under an unknown name is most likely a misspelt parameter, and a column of words a
  // label.
  void read_header(Records records) {
    std::vector<bool> numeric(header_.fields.size());
    std::vector<bool> worded(header_.fields.size());
    for (Record row; records.next(row) && row.line < header_.line + most_rows_above_header;) {
      if (is_units(row)) continue;
      for (std::size_t i = 0; i < std::min(row.fields.size(), numeric.size()); ++i) {
        if (!row.fields[i].empty()) (looks_numeric(row.fields[i]) ? numeric : worded)[i] = true;
      }
    }
    for (std::size_t i = 0; i < header_.fields.size(); ++i) {
      const std::string& field = header_.fields[i];
      const bool numbers_rows =
          std::ranges::count(numbering_names, model::folded(field)) > 0 && (i == 0 || !field.empty());
      if (is_parameter(field)) {
        add_column(i, field);
      } else if (numeric[i] && !worded[i] && !numbers_rows) {
        fail(header_.line, field.empty() ? fmt::format("column {} has numbers but no name", i + 1)
                                         : fmt::format("column '{}' is not a parameter of the model{}", field,
                                                       model::suggestion(field, parameters_)));
      } else if (!field.empty()) {
        notes_.push_back(fmt::format("column '{}' of the table is not a parameter, and is left out", field));
      }
    }
  }

  void add_column(std::size_t index, const std::string& field) {
    const std::string& name = parameters_[model::resolve_name(field, parameters_, "parameter", name_)];
    if (std::ranges::count(names_, name) > 0)
      fail(header_.line, fmt::format("there are two columns for '{}'", name));
    names_.push_back(name);
    used_.push_back(index);
  }

  DecimalMarks find_decimal_marks(Records records) const {
    DecimalMarks marks{.separator = records.separator()};
    for (Record row; records.next(row);) {
      for (const std::size_t i : used_) {
        if (i < row.fields.size()) marks.learn_from(row.fields[i]);
      }
    }
    return marks;
  }

  static bool is_total(const Record& row) {
    return std::ranges::count(total_names, model::folded(row.fields[0])) > 0;
  }

  // Not a row of values that went wrong, such as "NaN", "#DIV/0!" or "about 0.5".
  static bool is_units(const Record& row) {
    return std::ranges::none_of(row.fields, [](const std::string& field) {
      return looks_numeric(field.substr(field.rfind(' ') + 1)) || field.starts_with('#') ||
             std::ranges::count(non_numbers, model::folded(field)) > 0;
    });
  }

  void read_row(const Record& row, std::vector<double>& values) const {
    if (row.fields.size() > header_.fields.size()) {
      fail(row.line,
           fmt::format("this row has {} values and the header has {}; with decimal commas, separate the "
                       "values by semicolons",
                       row.fields.size(), header_.fields.size()));
    }
    for (std::size_t k = 0; k < used_.size(); ++k) {
      const std::string_view field = used_[k] < row.fields.size() ? row.fields[used_[k]] : std::string_view();
      if (field.empty()) fail(row.line, fmt::format("the value of '{}' is missing", names_[k]));
      const auto [value, problem] = read_spreadsheet_number(field, decimal_marks_);
      if (!problem.empty()) {
        fail(row.line, fmt::format("the value of '{}', '{:.40}', {}", names_[k], field, problem));
      }
      values.push_back(value);
    }
  }

  std::string text_;
  const std::string& name_;
  std::vector<std::string> parameters_, folded_;
  Record header_;
  std::vector<std::string> names_;  ///< Of the columns that are parameters, as the model spells them.
  std::vector<std::size_t> used_;   ///< Their places in a row.
  DecimalMarks decimal_marks_;
  std::vector<std::string> notes_;
};

}  // namespace
}  // namespace taufold::sweep

namespace taufold {

ParameterTable parse_parameter_table(std::string_view bytes, const Model& model, const std::string& name) {
  return sweep::TableParser(model::decode_text(bytes), name, model).parse();
}

ParameterTable read_parameter_table(const std::filesystem::path& path, const Model& model) {
  return parse_parameter_table(results::read_bytes(path, sweep::largest_table_megabytes, "a table"), model,
                               path.string());
}

}  // namespace taufold
