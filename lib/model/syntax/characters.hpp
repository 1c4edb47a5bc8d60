#pragma once

#include <string>
#include <string_view>

// The characters of a model, which may be typed or pasted from a paper.

namespace taufold::model {

/// What plain_character gives for those that take no room.
constexpr char32_t invisible = 0x200B;
constexpr char32_t dot_above = 0x307;
constexpr char32_t two_dots_above = 0x308;

/// The character that a typographic one stands for.
char32_t plain_character(char32_t c);

inline bool is_digit(char32_t c) { return c >= U'0' && c <= U'9'; }
/// Subscripts and combining accents count as letters.
bool is_letter(char32_t c);

/// What to write in place of a character that means nothing in a model.
std::string_view fix_for_character(char32_t c);

/// A name read in Newton's notation: ẍ₁ is the derivative of order 2 of x₁.
struct Dotted {
  std::string name;
  int order = 0;
};
Dotted undotted(std::string_view name);

}  // namespace taufold::model
