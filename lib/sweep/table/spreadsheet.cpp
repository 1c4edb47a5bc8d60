#include "sweep/table/spreadsheet.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "model/syntax/names.hpp"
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

bool has_digit(std::string_view text) { return text.find_first_of(decimal_digits) != no_position; }

bool looks_decimal(std::string_view field) {
  const std::size_t first = field.find_first_not_of(" +-.,");
  return first != no_position && has_digit(field.substr(first, 1)) &&
         field.find_first_not_of("0123456789+-.,eE '%") == no_position;
}

}  // namespace

bool Records::next(Record& record) {
  while (position_ < text_.size()) {
    const std::size_t first = std::min(text_.find_first_not_of(" \t", position_), text_.size());
    record.line = line_;
    record.fields.clear();
    do {
      record.fields.push_back(plain_field(read_field(record, text_.substr(first).starts_with('#'))));
    } while (position_ < text_.size() && text_[position_++] != '\n');
    ++line_;
    record.text = text_.substr(first, position_ - first);
    if (record.text.ends_with('\n')) record.text.remove_suffix(1);
    while (!record.fields.empty() && record.fields.back().empty()) record.fields.pop_back();
    if (!record.fields.empty() && !record.text.starts_with("```")) return true;
  }
  return false;
}

// A stray quote in a comment must not take the next lines with it, so there a field has `one_line`.
std::string Records::read_field(Record& record, bool one_line) {
  while (separator_ == ' ' && position_ < text_.size() && separates(text_[position_])) ++position_;
  std::string field;
  bool quoted = false;
  for (; position_ < text_.size(); ++position_) {
    const char c = text_[position_];
    if (c == '\n' ? !quoted || one_line : !quoted && separates(c)) break;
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
  record.open_quote = quoted && !one_line;
  return field;
}

void DecimalMarks::learn_from(std::string_view field) {
  const std::size_t mark = find_decimal_mark(field);
  if (mark != no_position && !is_grouped(field, field[mark])) (field[mark] == '.' ? point : comma) = true;
}

bool looks_numeric(std::string_view field) {
  const std::size_t slash = field.find('/');
  return looks_decimal(field.substr(0, slash)) &&
         (slash == no_position || looks_decimal(field.substr(slash + 1)));
}

bool marks_missing_value(std::string_view field) {
  static constexpr std::array<std::string_view, 14> marks{"nan",      "-nan",      "inf",     "-inf", "+inf",
                                                          "infinity", "-infinity", "n/a",     "na",   "<na>",
                                                          "null",     "none",      "missing", "?"};
  const bool shouts = field.ends_with('!') || field.ends_with('?') || field == "#N/A";
  return (field.starts_with('#') && shouts && field.find(' ') == no_position) ||
         (field.size() < 10 && std::ranges::count(marks, model::folded(field)) > 0);
}

bool could_be_unit(std::string_view field) {
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  if (marks_missing_value(field) || field.starts_with('#')) return false;
  for (const std::string_view number : {"pi", "π", "½", "¼", "¾", "⅓", "⅔", "∞"}) {
    if (field.starts_with(number) || field.ends_with(number)) return false;
  }
  if (field.starts_with('[') || field.starts_with('('))
    return !has_digit(field) || std::ranges::any_of(field, is_letter);
  if (field.starts_with("1/")) field.remove_prefix(2);
  // Any other digits must be exponents.
  for (std::size_t at = 0; (at = field.find_first_of(decimal_digits, at)) != no_position; ++at) {
    const std::size_t before = field.substr(0, at).find_last_not_of("0123456789^-");
    if (before == no_position || !is_letter(field[before])) return false;
  }
  return true;
}

NumberReading read_spreadsheet_number(std::string_view field, const DecimalMarks& marks) {
  if (const std::size_t slash = field.find('/'); slash != no_position && looks_numeric(field)) {
    const NumberReading above = read_spreadsheet_number(plain_field(field.substr(0, slash)), marks);
    const NumberReading below = read_spreadsheet_number(plain_field(field.substr(slash + 1)), marks);
    if (!above.problem.empty() || !below.problem.empty()) return above.problem.empty() ? below : above;
    const double value = above.value / below.value;
    return {value, std::isfinite(value) ? "" : "is not a finite number"};
  }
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
  if (const double value = model::decimal_value(text).value_or(NAN); std::isfinite(value)) return {value, {}};
  return {0, field.ends_with('%') ? "is a percentage; write it as a plain number" : "is not a finite number"};
}

}  // namespace taufold::sweep
