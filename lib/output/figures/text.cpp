#include "output/figures/text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace taufold::output::figures {
namespace {

using Level = Text::Level;

constexpr std::string_view digits_0_to_9 = "0123456789";
constexpr std::array<std::string_view, 10> lowered_digits{"₀", "₁", "₂", "₃", "₄", "₅", "₆", "₇", "₈", "₉"};
constexpr std::array<std::string_view, 10> raised_digits{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
constexpr std::string_view replacement_character = "\uFFFD";

constexpr std::pair<std::string_view, std::string_view> greek_letters[] = {
    {"alpha", "α"}, {"beta", "β"},    {"gamma", "γ"}, {"delta", "δ"},  {"epsilon", "ε"}, {"eps", "ε"},
    {"zeta", "ζ"},  {"eta", "η"},     {"theta", "θ"}, {"iota", "ι"},   {"kappa", "κ"},   {"lambda", "λ"},
    {"mu", "μ"},    {"nu", "ν"},      {"xi", "ξ"},    {"pi", "π"},     {"rho", "ρ"},     {"sigma", "σ"},
    {"tau", "τ"},   {"upsilon", "υ"}, {"phi", "φ"},   {"chi", "χ"},    {"psi", "ψ"},     {"omega", "ω"},
    {"Gamma", "Γ"}, {"Delta", "Δ"},   {"Theta", "Θ"}, {"Lambda", "Λ"}, {"Xi", "Ξ"},      {"Pi", "Π"},
    {"Sigma", "Σ"}, {"Phi", "Φ"},     {"Psi", "Ψ"},   {"Omega", "Ω"}};

bool is_digit(char c) { return c >= '0' && c <= '9'; }

bool is_name_byte(char c) {
  return is_digit(c) || c == '_' || (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c & 0x80) != 0;
}

/// The length in bytes of the first character, or 0 if it is not UTF-8 that XML allows.
std::size_t character_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return lead >= 0x20 || lead == '\n' || lead == '\t' || lead == '\r' ? 1 : 0;
  const std::size_t length = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < length) return 0;
  char32_t code = lead & (0x7F >> length);
  for (const char c : text.substr(1, length - 1)) {
    if ((c & 0xC0) != 0x80) return 0;
    code = code << 6 | (c & 0x3F);
  }
  const bool allowed =
      length == 4 ? code >= 0x10000 && code <= 0x10FFFF
                  : length == 2 || (code >= 0x800 && code < 0xD800) || (code >= 0xE000 && code < 0xFFFE);
  return allowed ? length : 0;
}

/// Removes the first character from `text` and returns it.
std::string_view take_character(std::string_view& text) {
  const std::size_t length = character_length(text);
  const std::string_view first = length > 0 ? text.substr(0, length) : replacement_character;
  text.remove_prefix(std::max<std::size_t>(length, 1));
  return first;
}

/// In units of the font size.
double character_width(std::string_view character, Level level) {
  const auto among = [&](std::string_view set) { return set.find(character[0]) != std::string_view::npos; };
  double width = 0.59;
  if (character.size() > 1) {
    width = static_cast<unsigned char>(character[0]) > 0xE2 ? 1.0 : 0.68;
  } else if (among(" .,:;'|!ijlI")) {
    width = 0.29;
  } else if (among("frt()[]-/")) {
    width = 0.37;
  } else if (among("mwMW%@")) {
    width = 0.9;
  } else if (among("=<>+&") || (character[0] >= 'A' && character[0] <= 'Z')) {
    width = 0.72;
  }
  return level == Level::base ? width : script_size * width;
}

bool is_one_character(std::string_view text) {
  return !text.empty() && character_length(text) == text.size();
}

/// Greek names become letters. Single letters are italic and words upright.
Text letter_or_word(std::string_view name, Level level) {
  for (const auto& [spelled, letter] : greek_letters) {
    if (name == spelled) return {letter, true, level};
  }
  return {name, is_one_character(name) && !is_digit(name[0]), level};
}

std::string with_ascii_digits(std::string_view name) {
  std::string result;
  while (!name.empty()) {
    const std::string_view character = take_character(name);
    const auto* digit = std::ranges::find(lowered_digits, character);
    result +=
        digit == lowered_digits.end() ? character : digits_0_to_9.substr(digit - lowered_digits.begin(), 1);
  }
  return result;
}

/// A letter that is an article, as in "a cycle", or names a panel, as in "Figure 1(b)".
bool is_prose(std::string_view before, std::string_view word, std::string_view after) {
  if (word.size() != 1) return false;
  const bool article =
      (word == "a" || word == "A") && after.size() > 1 && after[0] == ' ' && is_name_byte(after[1]);
  return article || (before.ends_with('(') && after.starts_with(')') &&
                     (before.size() == 1 || is_digit(before[before.size() - 2])));
}

std::string with_minus_sign(const std::string& digits) {
  return digits.starts_with('-') ? "−" + digits.substr(1) : digits;
}

}  // namespace

Text::Text(std::string_view characters, bool italic, Level level) {
  if (!characters.empty()) runs_.push_back({std::string(characters), italic, level});
}

Text& Text::operator+=(const Text& more) {
  for (const Run& run : more.runs_) {
    if (!runs_.empty() && runs_.back().italic == run.italic && runs_.back().level == run.level) {
      runs_.back().characters += run.characters;
    } else {
      runs_.push_back(run);
    }
  }
  return *this;
}

std::string Text::unicode() const {
  std::string result;
  for (const Run& run : runs_) {
    const bool lowered_word = run.level == Level::subscript && !std::ranges::all_of(run.characters, is_digit);
    if (run.level == Level::base || lowered_word) {
      result += (lowered_word ? "_" : "") + run.characters;
      continue;
    }
    const auto& digits = run.level == Level::subscript ? lowered_digits : raised_digits;
    for (std::string_view rest = run.characters; !rest.empty();) {
      const std::string_view character = take_character(rest);
      result += is_digit(character[0]) ? digits[character[0] - '0'] : character == "−" ? "⁻" : character;
    }
  }
  return result;
}

double Text::width(double font_size) const {
  double total = 0;
  for (const Run& run : runs_) {
    for (std::string_view rest = run.characters; !rest.empty();) {
      total += character_width(take_character(rest), run.level);
    }
  }
  return total * font_size;
}

Text Text::fitted(double room, double font_size) const {
  if (width(font_size) <= room) return *this;
  Text result;
  double left = room / font_size - 1;
  for (const Run& run : runs_) {
    for (std::string_view rest = run.characters; !rest.empty();) {
      const std::string_view character = take_character(rest);
      left -= character_width(character, run.level);
      if (left < 0) return result + "…";
      result += Text(character, run.italic, run.level);
    }
  }
  return result;
}

Text symbol(std::string_view name) {
  const std::string spelled = with_ascii_digits(name);
  const std::string_view whole = spelled;
  const std::size_t split = std::min(whole.find_first_of("_["), whole.find_last_not_of(digits_0_to_9) + 1);
  if (split == 0) return name;
  Text base = letter_or_word(whole.substr(0, split), Level::base);
  std::string_view index = whole.substr(split);
  if (index.empty()) return base;
  if (index.starts_with('[') && index.ends_with(']')) index.remove_suffix(1);
  if (!is_digit(index[0])) index.remove_prefix(1);
  // Only a letter takes a word as its subscript: growth_rate stays as it is.
  const bool numbered = std::ranges::all_of(index, is_digit);
  if (index.empty() || !(numbered || base.runs()[0].italic)) return name;
  return base + letter_or_word(index, Level::subscript);
}

Text phrase(std::string_view words, std::span<const std::string> names) {
  Text result;
  const char* const start = words.data();
  while (!words.empty()) {
    const std::size_t length = std::ranges::find_if_not(words, is_name_byte) - words.begin();
    const std::string_view word = words.substr(0, std::max<std::size_t>(length, 1));
    words.remove_prefix(word.size());
    const bool named = std::ranges::find(names, word) != names.end();
    result += named && !is_prose({start, word.data()}, word, words) ? symbol(word) : Text(word);
  }
  return result;
}

Text number(double value, int digits) {
  const std::string printed = fmt::format("{:.{}g}", value + 0.0, digits);
  const std::size_t e = printed.find('e');
  if (e == std::string::npos) return with_minus_sign(printed);
  const std::string mantissa = printed.substr(0, e);
  const std::string factor = mantissa == "1" ? "" : mantissa == "-1" ? "-" : mantissa + "×";
  const std::string exponent = std::to_string(std::stoi(printed.substr(e + 1)));
  return Text(with_minus_sign(factor) + "10") + Text(with_minus_sign(exponent), false, Level::superscript);
}

std::string plain_word(std::string_view words) {
  std::string plain;
  while (!words.empty()) {
    const std::string_view character = take_character(words);
    if (character == " " || character == "–") {
      plain += '-';
    } else if (character[0] >= 'A' && character[0] <= 'Z') {
      plain += static_cast<char>(character[0] - 'A' + 'a');
    } else {
      plain += character;
    }
  }
  return plain;
}

std::string escape(std::string_view characters) {
  std::string result;
  while (!characters.empty()) {
    const std::string_view character = take_character(characters);
    switch (character[0]) {
      case '&': result += "&amp;"; break;
      case '<': result += "&lt;"; break;
      case '>': result += "&gt;"; break;
      case '"': result += "&quot;"; break;
      default: result += character;
    }
  }
  return result;
}

}  // namespace taufold::output::figures
