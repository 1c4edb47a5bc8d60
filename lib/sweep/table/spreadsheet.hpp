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
};

/// A place in the UTF-8 text of a CSV file.
class Records {
 public:
  Records(std::string_view text, char separator) : text_(text), separator_(separator) {}

  /// Reads on to the next row that is neither empty nor a comment. False at the end.
  bool next(Record& record);
  char separator() const { return separator_; }

 private:
  std::string read_field();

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

/// Whether the field begins like a number.
bool looks_numeric(std::string_view field);

struct NumberReading {
  double value = 0;
  std::string_view problem;  ///< Empty if the value is good: "is not a finite number".
};

NumberReading read_spreadsheet_number(std::string_view field, const DecimalMarks& marks);

}  // namespace taufold::sweep
