#include "sweep/table/spreadsheet.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "model/syntax/text.hpp"

namespace taufold::sweep {
namespace {

constexpr std::string_view decimal_digits = "0123456789";
constexpr auto no_position = std::string_view::npos;

// Typographic spaces and minus signs become plain ones, invisible marks go, and so does the space at both
// ends.
std::string plain_field(std::string_view field) {
  std::string text;
  for (std::size_t position = 0; position < field.size();) {
    char32_t c = model::next_character(field, position);
    if (c == U'\u200b' || c == U'\ufeff' || c == U'\u200e' || c == U'\u200f') continue;
    if (c == U'\t' || c == U'\n' || c == U'\u00a0' || c == U'\u2009' || c == U'\u202f') c = U' ';
    if (c == U'\u2212' || c == U'\u2013') c = U'-';
    if (c >= U'\uff01' && c <= U'\uff5e') c -= U'\uff01' - U'!';  // Full-width forms.
    if (c == U'\u2019') c = U'\'';
    if (c != U' ' || !text.empty()) model::append_character(text, c);
  }
  text.erase(text.find_last_not_of(' ') + 1);
  return text;
}

// Whether `mark` parts the digits into threes, as in 12,345,678.
bool is_grouped(std::string_view number, char mark) {
  number.remove_prefix(std::min(number.find_first_not_of("+-"), number.size()));
  const std::size_t first = number.find_first_not_of(decimal_digits);
  if (first == 0 || first > 3 || number[0] == '0' || (number.size() - first) % 4 != 0) return false;
  for (std::size_t i = first; i < number.size(); ++i) {
    if ((i - first) % 4 == 0 ? number[i] != mark : decimal_digits.find(number[i]) == no_position)
      return false;
  }
  return true;
}

// The place of the decimal mark, or of what may be one.
std::size_t find_decimal_mark(std::string_view number) {
  const std::size_t last = number.find_last_of(".,");
  return last != no_position && number.find(number[last]) == last ? last : no_position;
}

// A lone '#' may head a column, and a spreadsheet's error, such as #DIV/0!, begins a row that must not be
// skipped.
bool is_comment(std::string_view first_field) {
  if (first_field.starts_with("```")) return true;
  if (!first_field.starts_with('#') || first_field.find_first_not_of('#') == no_position) return false;
  const bool shouts = first_field.ends_with('!') || first_field.ends_with('?') || first_field == "#N/A";
  return !shouts || first_field.find(' ') != no_position;
}

}  // namespace

bool Records::next(Record& record) {
  while (position_ < text_.size()) {
    record.line = line_;
    record.fields.clear();
    do {
      record.fields.push_back(plain_field(read_field()));
    } while (position_ < text_.size() && text_[position_++] == separator_);
    ++line_;
    while (!record.fields.empty() && record.fields.back().empty()) record.fields.pop_back();
    if (!record.fields.empty() && !is_comment(record.fields[0])) return true;
  }
  return false;
}

std::string Records::read_field() {
  std::string field;
  bool quoted = false;
  for (; position_ < text_.size(); ++position_) {
    const char c = text_[position_];
    if (!quoted && (c == separator_ || c == '\n')) break;
    if (c == '"' && quoted && text_.substr(position_).starts_with("\"\"")) {
      field += text_[position_++];
    } else if (c == '"' && (quoted || field.find_first_not_of(" =") == no_position)) {
      // Spreadsheets keep a number as text by writing ="1.5".
      if (!quoted) field.clear();
      quoted = !quoted;
    } else {
      line_ += c == '\n' ? 1 : 0;
      field += c;
    }
  }
  return field;
}

void DecimalMarks::learn_from(std::string_view field) {
  const std::size_t mark = find_decimal_mark(field);
  if (mark != no_position && !is_grouped(field, field[mark])) (field[mark] == '.' ? point : comma) = true;
}

bool looks_numeric(std::string_view field) {
  const std::size_t first = field.find_first_not_of("+-.,");
  return first != no_position && decimal_digits.find(field[first]) != no_position &&
         field.find_first_not_of("0123456789+-.,eE '%") == no_position;
}

NumberReading read_spreadsheet_number(std::string_view field, const DecimalMarks& marks) {
  std::size_t mark = find_decimal_mark(field);
  if (mark != no_position && is_grouped(field, field[mark])) {
    // Failing other evidence, semicolons go with decimal commas, and every other separator with points.
    const bool point = marks.point || (!marks.comma && marks.separator != ';');
    const bool comma = marks.comma || (!marks.point && marks.separator == ';');
    if (point == comma || (field[mark] == '.') != point) {
      return {0,
              "could have a decimal mark or a thousands separator; write no separator, or one more decimal"};
    }
  }
  std::string whole(field.substr(0, mark));
  for (const char separator : {',', '.', ' ', '\''}) {
    if (is_grouped(whole, separator)) std::erase(whole, separator);
  }
  if (whole.starts_with('+') && !whole.starts_with("+-")) whole.erase(0, 1);
  const std::string text = mark == no_position ? whole : whole + '.' + std::string(field.substr(mark + 1));
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error == std::errc() && end == text.data() + text.size() && std::isfinite(value)) return {value, {}};
  return {0, field.ends_with('%') ? "is a percentage; write it as a plain number" : "is not a finite number"};
}

}  // namespace taufold::sweep
