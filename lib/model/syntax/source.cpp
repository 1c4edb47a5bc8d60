#include "model/syntax/source.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/syntax/text.hpp"
#include "taufold/model.hpp"

namespace taufold::model {
namespace {

/// Control characters become spaces: they would move the caret, or command the terminal.
std::u32string printable(std::string_view text) {
  std::u32string characters;
  for (std::size_t position = 0; position < text.size();) {
    const char32_t c = next_character(text, position);
    characters += c < 0x20 || (c >= 0x7F && c < 0xA0) ? U' ' : c;
  }
  return characters;
}

std::string encoded(std::u32string_view characters) {
  std::string text;
  for (const char32_t c : characters) append_character(text, c);
  return text;
}

}  // namespace

int Source::line_number(SourceLocation place) const {
  const auto start = written().begin();
  return 1 + static_cast<int>(std::count(start, start + (origins.empty() ? place : origins[place]), '\n'));
}

void Source::fail(SourceLocation place, const std::string& message) const {
  if (!origins.empty()) Source{name, translated_from}.fail(origins[place], message);
  constexpr std::size_t reach = 70;  // of a long line, on either side of the caret
  const std::string_view head = std::string_view(text).substr(0, place);
  const std::string_view tail = std::string_view(text).substr(place);
  std::u32string before = printable(head.substr(head.rfind('\n') + 1));
  std::u32string after = printable(tail.substr(0, tail.find('\n')));
  const std::size_t column = before.size() + 1;
  if (before.size() + after.size() > 2 * reach) {
    if (before.size() > reach) before = U"..." + before.substr(before.size() - reach);
    if (after.size() > reach) after = after.substr(0, reach) + U"...";
  }
  throw InputError(fmt::format("{}:{}:{}: error: {}\n  {}\n  {}^", name, line_number(place), column,
                               encoded(printable(message)), encoded(before + after),
                               std::string(before.size(), ' ')));
}

void Source::fail_limit(SourceLocation place, const std::string& what, int limit,
                        const std::string& unit) const {
  fail(place, fmt::format("{} exceeds the limit of {} {}", what, limit, unit));
}

void Source::refuse(SourceLocation place, const std::string& feature) const {
  fail(place,
       feature + " are not supported; the equations must be explicit, deterministic and without resets");
}

std::string quote(std::string_view text) { return fmt::format("'{}'", text); }

std::string number_text(double value) { return fmt::format("{:.10g}", value); }

}  // namespace taufold::model
