#include "sweep/table/header.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "model/syntax/names.hpp"
#include "model/syntax/text.hpp"

namespace taufold::sweep {
namespace {

constexpr int most_rows_above_header = 200;
// The semicolon comes first, so that a lone column may have decimal commas.
constexpr std::array field_separators{';', ',', '\t', '|', ' '};

std::ptrdiff_t parameter_count(const std::optional<TableHeader>& header) {
  return header ? std::ranges::count(header->is_parameter, true) : 0;
}

TableHeader as_header(const TableSource& source, Record row, const Records& below) {
  std::string& first = row.fields[0];
  const std::size_t name = first.find_first_not_of("#% ");
  if (name != std::string::npos && name > 0) {
    first.erase(0, name);
  } else if (row.looks_like_comment() && below.separator() == ' ') {
    row.fields.erase(row.fields.begin());
  }
  TableHeader header{std::move(row), {}, below};
  for (const std::string& field : header.record.fields)
    header.is_parameter.push_back(source.is_parameter(field));
  return header;
}

/// The number of fields in the first row that has a number anywhere.
std::size_t first_width(Records rows) {
  for (Record row; rows.next(row) && row.line <= 2 * most_rows_above_header;) {
    if (!row.looks_like_comment() && std::ranges::any_of(row.fields, looks_numeric)) return row.fields.size();
  }
  return 0;
}

/// NumPy writes the header as it is given, whatever separates the numbers.
void choose_row_separator(TableHeader& header) {
  const std::size_t columns = header.record.fields.size();
  if (!header.record.looks_like_comment() || first_width(header.below) >= columns) return;
  for (const char separator : field_separators) {
    Records rows = header.below;
    rows.set_separator(separator);
    if (first_width(rows) != columns) continue;
    header.below = rows;
    return;
  }
}

std::optional<TableHeader> header_with(const TableSource& source, char separator) {
  Records rows(source.text, separator);
  std::optional<TableHeader> best;
  for (Record row; rows.next(row) && row.line <= most_rows_above_header && !(best && best->has_value(row));) {
    std::optional<TableHeader> candidate = as_header(source, row, rows);
    const bool gives_way = row.looks_like_comment() && best && !best->record.looks_like_comment();
    if (parameter_count(candidate) >=
        std::max<std::ptrdiff_t>(parameter_count(best) + (gives_way ? 1 : 0), 1))
      best = std::move(candidate);
  }
  if (best) choose_row_separator(*best);
  return best;
}

/// Spaces also part the words of a title, so a header with them must fit the rows.
bool fits_rows(const TableHeader& header) {
  const std::size_t columns = header.record.fields.size();
  const std::size_t width = first_width(header.below);
  return width == columns || width == columns + 1;
}

/// One more field in each row could also come of a decimal comma or a lost heading, so the first ones must be
/// words, be quoted, or count the rows.
bool has_row_names(const TableHeader& header) {
  Records rows = header.below;
  bool named = true;
  bool from_zero = rows.separator() != ',';
  bool from_one = from_zero;
  long count = 0;
  for (Record row; header.next_row(rows, row); ++count) {
    if (row.fields.size() != header.record.fields.size() + 1) return false;
    const std::string& first = row.fields[0];
    const bool quoted_count =
        row.text.starts_with('"') && first.find_first_not_of("0123456789") == std::string::npos;
    named = named && (quoted_count || !looks_numeric(first));
    from_zero = from_zero && first == std::to_string(count);
    from_one = from_one && first == std::to_string(count + 1);
  }
  return count > 0 && (named || from_zero || from_one);
}

void refuse_values_above(const TableSource& source, const TableHeader& header) {
  Records rows(source.text, header.below.separator());
  for (Record row; rows.next(row) && row.line < header.record.line;) {
    bool whole = row.fields.size() == header.is_parameter.size() && !row.looks_like_comment();
    for (std::size_t i = 0; whole && i < row.fields.size(); ++i)
      whole = !header.is_parameter[i] || looks_numeric(row.fields[i]);
    if (!whole) continue;
    source.fail(
        row.line,
        fmt::format("this row of numbers is above the header on line {}; move it, or begin it with '#'",
                    header.record.line));
  }
}

[[noreturn]] void refuse_without_header(const TableSource& source) {
  Records rows(source.text, ',');
  Record first;
  if (!rows.next(first)) source.fail(1, "the file is empty");
  source.require_closed(first);
  for (Record row; rows.next(row) && row.line <= most_rows_above_header;) source.require_closed(row);
  const std::span parameters(source.parameters);
  source.fail(first.line,
              fmt::format("no row names a parameter of the model{}\nthe file needs a header, such as: {}",
                          model::suggestion(first.fields[0], parameters),
                          fmt::join(parameters.first(std::min<std::size_t>(parameters.size(), 3)), ",")));
}

}  // namespace

TableSource::TableSource(std::string_view bytes, std::string file, const Model& model)
    : text(model::decode_text(bytes)), name(std::move(file)) {
  if (text.find('\0') != std::string::npos)
    fail(1, "this is not a text file; if it is a workbook, save the sheet as CSV");
  for (const auto& parameter : model.parameters()) {
    parameters.push_back(parameter.first);
    folded.push_back(model::folded(parameter.first));
  }
}

bool TableSource::is_parameter(const std::string& field) const {
  return std::ranges::count(folded, model::folded(field)) > 0;
}

void TableSource::fail(int line, const std::string& message) const {
  throw InputError(fmt::format("{}:{}: error: {}", name, line, message));
}

void TableSource::require_closed(const Record& row) const {
  if (row.open_quote) fail(row.line, "a quote in this row is never closed; close it, or remove it");
}

bool TableHeader::has_value(const Record& row) const {
  for (std::size_t i = 0; i < std::min(is_parameter.size(), row.fields.size()); ++i) {
    std::string_view field = row.fields[i];
    if (i == 0) field.remove_prefix(std::min(field.find_first_not_of('#'), field.size()));
    if (is_parameter[i] &&
        (looks_numeric(field) || (i == 0 && row.looks_like_comment() && marks_missing_value(row.fields[i]))))
      return true;
  }
  return false;
}

bool TableHeader::next_row(Records& rows, Record& row) const {
  while (rows.next(row)) {
    if (row.text == record.text || row.fields == record.fields) continue;
    if (!row.looks_like_comment()) return true;
    // Spaces part a comment into words, and one may be a number by chance.
    const bool is_prose = rows.separator() == ' ' && row.fields.size() > record.fields.size() + 1;
    if (has_value(row) && !is_prose) return true;
  }
  return false;
}

TableHeader find_header(const TableSource& source) {
  std::optional<TableHeader> best;
  for (const char separator : field_separators) {
    std::optional<TableHeader> header = header_with(source, separator);
    if (!header || parameter_count(header) <= parameter_count(best)) continue;
    if (separator != ' ' || !best || fits_rows(*header)) best = std::move(header);
  }
  if (!best) refuse_without_header(source);
  source.require_closed(best->record);
  refuse_values_above(source, *best);
  if (has_row_names(*best)) {
    best->record.fields.insert(best->record.fields.begin(), "");
    best->is_parameter.insert(best->is_parameter.begin(), false);
  }
  return *best;
}

}  // namespace taufold::sweep
