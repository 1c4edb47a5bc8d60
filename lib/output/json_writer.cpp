#include "output/json_writer.hpp"

#include <fmt/compile.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <nlohmann/json.hpp>

namespace taufold::output {

void append_number(std::string& text, double value) {
  std::array<char, 32> digits;
  // Adding zero turns -0 into 0.
  const char* end = fmt::format_to(digits.data(), FMT_COMPILE("{}"), value + 0.0);
  text.append(digits.data(), end - digits.data());
}

void JsonWriter::separate() {
  if (sink_ && text_.size() >= piece_bytes) {
    sink_(text_);
    text_.clear();
  }
  if (needs_comma_) text_ += ',';
  if (needs_line_) text_ += '\n';
  needs_comma_ = true;
  needs_line_ = false;
}

JsonWriter& JsonWriter::open(char bracket) {
  separate();
  text_ += bracket;
  needs_comma_ = false;
  return *this;
}

JsonWriter& JsonWriter::close(char bracket) {
  text_ += bracket;
  needs_comma_ = true;
  return *this;
}

JsonWriter& JsonWriter::key(std::string_view name) {
  string(name);
  text_ += ':';
  needs_comma_ = false;
  return *this;
}

JsonWriter& JsonWriter::line() {
  needs_line_ = true;
  return *this;
}

JsonWriter& JsonWriter::string(std::string_view value) {
  separate();
  const auto plain = [](char c) { return c >= ' ' && c <= '~' && c != '"' && c != '\\'; };
  if (std::all_of(value.begin(), value.end(), plain)) {
    text_.append(1, '"').append(value).append(1, '"');
  } else {
    text_ += nlohmann::json(value).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  }
  return *this;
}

JsonWriter& JsonWriter::number(double value) {
  if (!std::isfinite(value)) return null();
  separate();
  if (digits_) {
    text_ += fmt::format("{:.{}g}", value + 0.0, *digits_);
  } else {
    append_number(text_, value);
  }
  return *this;
}

JsonWriter& JsonWriter::boolean(bool value) {
  separate();
  text_ += value ? "true" : "false";
  return *this;
}

JsonWriter& JsonWriter::null() {
  separate();
  text_ += "null";
  return *this;
}

JsonWriter& JsonWriter::numbers(std::span<const double> values) {
  open('[');
  for (const double value : values) number(value);
  return close(']');
}

JsonWriter& JsonWriter::complex_numbers(std::span<const std::complex<double>> values) {
  open('[');
  for (const std::complex<double> z : values) numbers(std::array{z.real(), z.imag()});
  return close(']');
}

JsonWriter& JsonWriter::strings(std::span<const std::string> values) {
  open('[');
  for (const std::string& value : values) string(value);
  return close(']');
}

}  // namespace taufold::output
