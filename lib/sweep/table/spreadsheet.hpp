#pragma once

#include <string>
#include <string_view>
#include <vector>

// Rows and numbers as spreadsheets write them.
namespace taufold::sweep {

struct Record {
  int line = 0;
  /// Without quotes and the space around them. Empty ones at the end are dropped.
  std::vector<std::string> fields;
  std::string_view text;    ///< As it is written: several lines, if a quoted field has them.
  bool open_quote = false;  ///< The file ends within its quotes.

  /// It may still be a header, or a row with a label such as #2.
  bool looks_like_comment() const { return text.starts_with('#'); }
};

/// A place in the UTF-8 text of a CSV file. With a space for the separator, any run of spaces and tabs is
/// one.
class Records {
 public:
  Records(std::string_view text, char separator) : text_(text), separator_(separator) {}

  /// Reads on to the next row that is not empty. False at the end.
  bool next(Record& record);
  char separator() const { return separator_; }
  void set_separator(char separator) { separator_ = separator; }

 private:
  bool separates(char c) const { return c == separator_ || (separator_ == ' ' && c == '\t'); }
  std::string read_field(Record& record, bool one_line);

  std::string_view text_;
  char separator_;
  std::size_t position_ = 0;
  int line_ = 1;
};

/// What a file shows of its decimal mark. It settles whether 1,500 is one and a half.
struct DecimalMarks {
  char separator = ',';
  bool point = false;
  bool comma = false;

  void learn_from(std::string_view field);
};

/// Whether the field is spelt like a number or a fraction.
bool looks_numeric(std::string_view field);

/// Whether the field stands where a number is missing: NA, nan, #DIV/0!.
bool marks_missing_value(std::string_view field);

/// Whether the field could name a unit, and is no attempt at a number: days, 1/s, m^2, [10^3 cells].
bool could_be_unit(std::string_view field);

struct NumberReading {
  double value = 0;
  std::string_view problem;  ///< Empty if the value is good: "is not a finite number".
};

NumberReading read_spreadsheet_number(std::string_view field, const DecimalMarks& marks);

}  // namespace taufold::sweep
