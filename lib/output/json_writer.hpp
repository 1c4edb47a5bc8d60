#pragma once

#include <complex>
#include <span>
#include <string>
#include <string_view>

#include "taufold/output.hpp"

namespace taufold::output {

/// Long texts are passed on in pieces of about this many bytes.
inline constexpr std::size_t piece_bytes = 1 << 20;

/// The shortest text that reads back as the same number.
void append_number(std::string& text, double value);

/// Appends JSON to a string as it goes, with the commas. Building a tree first would take longer than
/// computing a diagram does. The string may be emptied between calls, so a document need not fit in memory.
class JsonWriter {
 public:
  /// With a sink, the text goes there whenever it has grown long. The caller passes on what is left.
  explicit JsonWriter(std::string& text, TextSink sink = {}) : text_(text), sink_(std::move(sink)) {}

  /// Rounds later numbers to so many significant digits, or with nothing, writes them exactly again.
  void set_digits(std::optional<int> digits) { digits_ = digits; }

  /// Opens with '{' or '[', and closes with '}' or ']'.
  JsonWriter& open(char bracket);
  JsonWriter& close(char bracket);
  JsonWriter& key(std::string_view name);
  /// Starts the next key or value on a new line.
  JsonWriter& line();

  /// Bytes that are not UTF-8 become U+FFFD.
  JsonWriter& string(std::string_view value);
  /// A value that is not finite becomes null.
  JsonWriter& number(double value);
  JsonWriter& boolean(bool value);
  JsonWriter& null();
  JsonWriter& numbers(std::span<const double> values);
  JsonWriter& complex_numbers(std::span<const std::complex<double>> values);
  JsonWriter& strings(std::span<const std::string> values);

 private:
  void separate();

  std::string& text_;
  TextSink sink_;
  std::optional<int> digits_;
  bool needs_comma_ = false;
  bool needs_line_ = false;
};

}  // namespace taufold::output
