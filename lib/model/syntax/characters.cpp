#include "model/syntax/characters.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "model/syntax/text.hpp"

namespace taufold::model {
namespace {

/// The bold, italic and script alphabets in which a PDF sets its formulas.
char32_t plain_mathematical_letter(char32_t c) {
  if (c >= 0x1D400 && c <= 0x1D6A3) {
    const char32_t letter = (c - 0x1D400) % 52;
    return letter < 26 ? U'A' + letter : U'a' + letter - 26;
  }
  if (c >= 0x1D6A8 && c <= 0x1D7C9) {
    constexpr std::u32string_view greek = U"ΑΒΓΔΕΖΗΘΙΚΛΜΝΞΟΠΡΘΣΤΥΦΧΨΩ∇αβγδεζηθικλμνξοπρςστυφχψω∂εθκφρπ";
    return greek[(c - 0x1D6A8) % greek.size()];
  }
  return c >= 0x1D7CE && c <= 0x1D7FF ? U'0' + (c - 0x1D7CE) % 10 : c;
}

/// The letter under the dots of a single character, and their number.
std::pair<char32_t, int> letter_under_dots(char32_t c) {
  constexpr std::u32string_view once = U"ȧḃċḋėḟġḣṁṅȯṗṙṡṫẇẋẏżȦḂĊḊĖḞĠḢİṀṄȮṖṘṠṪẆẊẎŻ";
  constexpr std::string_view under_one = "abcdefghmnoprstwxyzABCDEFGHIMNOPRSTWXYZ";
  constexpr std::u32string_view twice = U"äëḧïöẗüẅẍÿÄËḦÏÖÜẄẌŸ";
  constexpr std::string_view under_two = "aehiotuwxyAEHIOUWXY";
  static_assert(once.size() == under_one.size() && twice.size() == under_two.size());
  if (const std::size_t at = once.find(c); at != once.npos) return {under_one[at], 1};
  if (const std::size_t at = twice.find(c); at != twice.npos) return {under_two[at], 2};
  return {c, 0};
}

}  // namespace

char32_t plain_character(char32_t c) {
  if (c < 0x80) return c == U'\t' || c == U'\f' || c == U'\v' ? U' ' : c;
  if (c >= 0xFF01 && c <= 0xFF5E) return c - 0xFF01 + U'!';  // full width
  if (c >= 0x2000 && c <= 0x200A) return U' ';
  static constexpr std::array<std::pair<std::u32string_view, char32_t>, 21> forms{{
      {U"\u00A0\u202F\u205F\u3000", U' '},
      {U"\u00AD\u200C\u200D\u200E\u200F\u2060\u2061", invisible},
      {U"−–—‐‑‒﹣", U'-'},
      {U"×·⋅∗∙•\u2062", U'*'},
      {U"÷∕⁄", U'/'},
      {U"′’‘´ʹʼ", U'\''},
      {U"˙", dot_above},
      {U"¨", two_dots_above},
      {U"∣", U'|'},
      {U"≔", U'='},
      {U"∂ⅆ", U'd'},
      {U"ˆ", U'^'},
      {U"⩾≧", U'≥'},
      {U"⩽≦", U'≤'},
      {U"µ", U'μ'},
      {U"ϵ", U'ε'},
      {U"ϕ", U'φ'},
      {U"\u2206", U'Δ'},
      {U"\u2126", U'Ω'},
      {U"ℎ", U'h'},
      {U"ℯⅇ", U'e'},
  }};
  for (const auto& [typographic, plain] : forms) {
    if (typographic.find(c) != typographic.npos) return plain;
  }
  return plain_mathematical_letter(c);
}

bool is_letter(char32_t c) {
  if (c < 0x80) return (c >= U'a' && c <= U'z') || (c >= U'A' && c <= U'Z') || c == U'_';
  const auto within = [c](char32_t first, char32_t last) { return c >= first && c <= last; };
  const bool subscript = within(U'₀', U'₉') || within(U'ₐ', U'ₜ') || within(U'ᵢ', U'ᵪ') || c == U'ⱼ';
  const bool accent = within(0x300, 0x36F);
  return subscript || accent || within(0xC0, 0x24F) || within(0x370, 0x52F) || within(0x1E00, 0x1FFF) ||
         within(0x3040, 0x9FFF) || within(0xAC00, 0xD7A3) || within(U'ﬀ', U'ﬄ') ||
         std::u32string_view(U"ℓ∞ℬℰℱℋℐℒℳℛ").find(c) != std::u32string_view::npos;
}

std::string_view fix_for_character(char32_t c) {
  static constexpr std::array<std::pair<std::u32string_view, std::string_view>, 8> fixes{{
      {U"ⁿⁱ⁽⁾ʰʲʳʷʸˡˢˣᵃᵇᵈᵉᵏᵐᵖᵗᵘᵛᶜᶻᵝᵞᵟ", "write the exponent as ^(...)"},
      {U"″‴", "write a second derivative with two primes, as in x'' = ..."},
      {U"½⅓⅔¾", "write a fraction as (1/2)"},
      {U"¼", "some PDFs give ¼ for '=', þ for '+' and ð Þ for '( )', so type the equation again"},
      {U"∫", "write integral(s, LOW, HIGH, INTEGRAND)"},
      {U"∑", "write sum(FIRST,LAST)of(TERM)"},
      {U"∇", "gradients and divergences are not supported; write diffusion with ∇²u or laplacian(...)"},
      {U"±∓", "choose one sign"},
  }};
  for (const auto& [characters, fix] : fixes) {
    if (characters.find(c) != characters.npos) return fix;
  }
  return "delete it, or type it again";
}

Dotted undotted(std::string_view name) {
  Dotted result;
  for (std::size_t position = 0; position < name.size();) {
    const char32_t c = next_character(name, position);
    if (c == dot_above || c == two_dots_above) {
      result.order += c == dot_above ? 1 : 2;
      continue;
    }
    const auto [letter, dots] = result.name.empty() ? letter_under_dots(c) : std::pair{c, 0};
    append_character(result.name, letter);
    result.order += dots;
  }
  // In a word, two dots are an umlaut.
  const auto is_latin = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  const bool umlaut = result.order > 1 && std::ranges::count_if(result.name, is_latin) > 1;
  return umlaut || result.name.empty() ? Dotted{std::string(name)} : result;
}

}  // namespace taufold::model
