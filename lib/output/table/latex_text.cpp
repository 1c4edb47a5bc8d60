#include "output/table/latex_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/latex/tokens.hpp"
#include "output/table/cells.hpp"

namespace taufold::output::table {
namespace {

// Widths in Computer Modern, in digits.
constexpr double capital_width = 1.6;
constexpr double sign_width = 1.6;
constexpr double subscript_scale = 0.8;

bool is_latin(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
bool is_figure(char c) { return c >= '0' && c <= '9'; }

/// No less than it has in Computer Modern.
double ascii_width(char c) {
  constexpr std::pair<std::string_view, double> widths[] = {
      {"il,.:;", 0.56},     {"fj -", 0.67}, {"rst()", 0.79}, {"cez", 0.89},
      {"ago0123456789", 1}, {"mw", 1.67},   {"MW", 2.06}};
  for (const auto& [characters, width] : widths) {
    if (characters.find(c) != std::string_view::npos) return width;
  }
  return c >= 'A' && c <= 'Z' ? capital_width : 1.12;
}

char32_t take_character(std::string_view& text) {
  char32_t code = static_cast<unsigned char>(text[0]);
  size_t length = 1;
  if (code >= 0xC0) {
    code &= code >= 0xF0 ? 0x07 : code >= 0xE0 ? 0x0F : 0x1F;
    for (; length < std::min<size_t>(text.size(), 4) && (text[length] & 0xC0) == 0x80; ++length)
      code = code << 6 | (text[length] & 0x3F);
  }
  text.remove_prefix(length);
  return code;
}

bool is_subscript_figure(char32_t c) { return c >= U'₀' && c <= U'₉'; }

/// For math mode. Empty unless it is a Greek letter; the capitals that look Latin are set so.
std::string greek_command(char32_t c) {
  constexpr std::u32string_view look_latin = U"ΑΒΕΖΗΙΚΜΝΟΡΤΧο";
  if (const size_t k = look_latin.find(c); k != std::u32string_view::npos) return {"ABEZHIKMNOPTXo"[k]};
  if (c == U'µ') return "\\mu";
  if (c == U'ϕ') return "\\phi";
  if (c == U'ϵ') return "\\epsilon";
  if (c == U'ϑ') return "\\vartheta";
  const std::string name = model::latex::greek_name(c);
  return model::latex::is_greek(name) ? "\\" + name : "";
}

Typeset typeset_character(char32_t c) {
  if (const std::string greek = greek_command(c); !greek.empty()) return {"$" + greek + "$", capital_width};
  if (is_subscript_figure(c)) return {fmt::format("$_{}$", static_cast<int>(c - U'₀')), subscript_scale};
  // The accented letters of Latin-1 that LaTeX composes by itself, each after its accent.
  constexpr std::u32string_view accented = U"àáâãäçèéêëñòóôõöùúûüýÀÁÂÄÇÈÉÑÓÖÚÜ";
  constexpr std::string_view composed =
      "`a'a^a~a\"acc`e'e^e\"e~n`o'o^o~o\"o`u'u^u\"u'y`A'A^A\"AcC`E'E~N'O\"O'U\"U";
  if (const size_t k = accented.find(c); k != std::u32string_view::npos)
    return {fmt::format("\\{}{{{}}}", composed[2 * k], composed[2 * k + 1]), capital_width};
  if (c < ' ' || c > '~') return {fmt::format("U+{:04X}", static_cast<unsigned>(c)), 9};
  const char ascii = static_cast<char>(c);
  const auto among = [&](std::string_view set) { return set.find(ascii) != std::string_view::npos; };
  if (among("#$%&_{}")) return {{'\\', ascii}, sign_width};
  if (among("\\^~\"<>|`")) return {fmt::format("\\texttt{{\\char{}}}", static_cast<int>(c)), 1.1};
  // After the end of a row, these would be read as its options.
  if (among("[*")) return {{'{', ascii, '}'}, 1};
  return {{ascii}, ascii_width(ascii)};
}

/// For math mode: a letter, a Greek one by its name, digits, or a Latin word. Empty for anything else.
Typeset typeset_symbol(std::string_view part) {
  if (part.empty()) return {};
  std::string_view rest = part;
  if (const std::string greek = greek_command(take_character(rest)); rest.empty() && !greek.empty())
    return {greek, capital_width};
  if (!std::ranges::all_of(part, [](char c) { return is_latin(c) || is_figure(c); })) return {};
  if (model::latex::is_greek(part)) return {fmt::format("\\{}", part), capital_width};
  if (part == "eps") return {"\\varepsilon", capital_width};
  const bool is_plain = part.size() == 1 || std::ranges::all_of(part, is_figure);
  return {is_plain ? std::string(part) : fmt::format("\\mathrm{{{}}}", part), 1.1 * typeset_text(part).width};
}

/// Its parts are separated by commas.
Typeset typeset_subscript(std::string_view index) {
  Typeset whole;
  while (true) {
    const size_t length = std::min(index.find_first_of("_,"), index.size());
    const Typeset part = typeset_symbol(index.substr(0, length));
    if (part.code.empty()) return {};
    whole += part;
    if (length == index.size()) return whole;
    whole += {",", 1};
    index.remove_prefix(length + 1);
  }
}

std::string with_figures_on_line(std::string_view name) {
  std::string plain;
  while (!name.empty()) {
    const std::string_view before = name;
    const char32_t c = take_character(name);
    is_subscript_figure(c) ? plain += static_cast<char>('0' + (c - U'₀'))
                           : plain += before.substr(0, before.size() - name.size());
  }
  return plain;
}

}  // namespace

Typeset typeset_text(std::string_view text) {
  Typeset whole;
  while (!text.empty()) whole += typeset_character(take_character(text));
  return whole;
}

Typeset typeset_name(std::string_view name) {
  const std::string plain = with_figures_on_line(name);
  const std::string_view whole = plain;
  const size_t cut = std::min(whole.find_first_of("_["), whole.find_last_not_of("0123456789") + 1);
  const Typeset base = typeset_symbol(whole.substr(0, cut));
  if (base.code.empty()) return typeset_text(name);
  std::string_view index = whole.substr(cut);
  if (index.empty()) return {"$" + base.code + "$", base.width};
  if (index.starts_with('[') && index.ends_with(']')) index.remove_suffix(1);
  if (!is_figure(index[0])) index.remove_prefix(1);
  const Typeset subscript = typeset_subscript(index);
  // Only a letter takes a word as its subscript: growth_rate stays as it is.
  if (subscript.code.empty() || (base.code.starts_with("\\mathrm") && !is_figure(index[0])))
    return typeset_text(name);
  return {fmt::format("${}_{{{}}}$", base.code, subscript.code),
          base.width + subscript_scale * subscript.width};
}

Typeset typeset_number(double value, int digits) {
  const std::string text = rounded(value, digits);
  if (text.empty()) return {};
  const size_t e = std::min(text.find('e'), text.size());
  const double width =
      typeset_text(text.substr(0, e)).width + (value < 0 ? sign_width - ascii_width('-') : 0);
  if (e == text.size()) return {"$" + text + "$", width};
  const std::string exponent = std::to_string(std::stoi(text.substr(e + 1)));
  return {fmt::format("${} \\times 10^{{{}}}$", text.substr(0, e), exponent),
          width + 4.6 + static_cast<double>(exponent.size())};
}

}  // namespace taufold::output::table
