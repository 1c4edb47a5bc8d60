#include "model/syntax/lexer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "model/limits.hpp"
#include "model/syntax/characters.hpp"
#include "model/syntax/text.hpp"

namespace taufold::model {
namespace {

constexpr std::u32string_view superscripts = U"⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺";
constexpr std::string_view superscript_meanings = "0123456789-+";

bool is_superscript(char32_t c) { return c >= 0x80 && superscripts.find(c) != superscripts.npos; }

}  // namespace

std::string Token::description() const { return ends_line() ? "the end of the line" : quote(text); }

char32_t Lexer::peek() const {
  const auto byte = static_cast<unsigned char>(source_->text[position_]);
  if (byte == 0 || (byte >= 0x20 && byte < 0x80)) return byte;
  std::size_t position = position_;
  return plain_character(next_character(source_->text, position));
}

char32_t Lexer::get() { return plain_character(next_character(source_->text, position_)); }

std::string_view Lexer::raw() const {
  const std::string_view rest = std::string_view(source_->text).substr(position_);
  return rest.substr(0, rest.find('\n'));
}

void Lexer::skip_raw() { position_ += raw().size(); }

bool Lexer::skip_continuation() {
  if (peek() != U'\\') return false;
  const SourceLocation backslash = place();
  while (peek() == U'\\' || peek() == U' ') get();
  if (peek() == U'#') skip_raw();
  if (peek() != U'\n' && peek() != 0) {
    source_->fail(backslash, "'\\' continues a line, so nothing may follow it; write names without it");
  }
  if (peek() != 0) get();
  return true;
}

bool Lexer::skip_space() {
  bool spaced = false;
  for (;;) {
    if (peek() == U' ' || peek() == invisible) {
      spaced = get() == U' ' || spaced;
    } else if (!skip_continuation()) {
      return spaced;
    }
  }
}

bool Lexer::find_line() {
  while (peek() == U' ' || peek() == invisible || peek() == U'\n') get();
  return peek() != 0;
}

std::string Lexer::take_rest() {
  std::string rest;
  while (peek() != 0 && peek() != U'\n' && peek() != U'#') {
    if (const char32_t c = get(); c == U'\\') {
      skip_raw();
      if (peek() != 0) get();
    } else if (c != invisible) {
      append_character(rest, c);
    }
  }
  skip_raw();
  return rest;
}

/// The {1} of x_{1}. With n, t or k alone it is the step of a map, and is left.
void Lexer::read_braced_subscript() {
  if (peek() != U'{') return;
  Lexer ahead = *this;
  std::string subscript;
  for (ahead.get(); is_letter(ahead.peek()) || is_digit(ahead.peek());)
    append_character(subscript, ahead.get());
  if (ahead.peek() != U'}' || subscript.empty() || subscript == "n" || subscript == "t" || subscript == "k")
    return;
  ahead.get();
  position_ = ahead.position_;
  token_.text += subscript;
}

void Lexer::read_name() {
  token_.kind = Token::Kind::name;
  // A PDF may give the dot of a derivative first, and then a space.
  if (peek() == dot_above || peek() == two_dots_above) {
    append_character(token_.text, get());
    skip_space();
  }
  while (is_letter(peek()) || is_digit(peek()) || peek() == invisible || peek() == U'\\') {
    if (skip_continuation()) continue;
    static constexpr std::array<std::string_view, 5> ligatures{"ff", "fi", "fl", "ffi", "ffl"};
    if (const char32_t c = get(); c >= U'ﬀ' && c <= U'ﬄ') {
      token_.text += ligatures[c - U'ﬀ'];
    } else if (c != invisible) {
      append_character(token_.text, c);
      if (c == U'_') read_braced_subscript();
    }
  }
  if (std::ssize(token_.text) > limits::name_bytes) {
    source_->fail_limit(token_.place, "the length of this name", limits::name_bytes, "bytes");
  }
}

/// ∇² and ∇^2 begin a name, as Δ does.
bool Lexer::read_nabla_squared() {
  Lexer ahead = *this;
  ahead.get();
  const char32_t next = ahead.peek() != 0 ? ahead.get() : 0;
  if (next != U'²' && !(next == U'^' && ahead.peek() == U'2' && ahead.get() == U'2')) return false;
  position_ = ahead.position_;
  skip_space();
  token_.text = "∇²";
  read_name();
  return true;
}

void Lexer::read_digits() {
  while (is_digit(peek())) token_.text += static_cast<char>(get());
}

void Lexer::read_number() {
  token_.kind = Token::Kind::number;
  read_digits();
  if (peek() == U'.' && source_->text.compare(position_, 2, "..") != 0) {
    token_.text += static_cast<char>(get());
    read_digits();
  }
  if (peek() == U'e' || peek() == U'E') {
    const std::size_t mantissa_end = position_;
    std::string exponent(1, static_cast<char>(get()));
    if (peek() == U'-' || peek() == U'+') exponent += static_cast<char>(get());
    if (is_digit(peek())) {
      token_.text += exponent;
      read_digits();
    } else {
      position_ = mantissa_end;
    }
  }
}

bool Lexer::at_sign_and_digit(std::string_view sign) const {
  return source_->text.compare(position_, sign.size(), sign) == 0 &&
         is_digit(static_cast<unsigned char>(source_->text[position_ + sign.size()]));
}

/// A PDF gives 10⁻³ as 10−3, and 2×10⁵ as 2×105.
void Lexer::refuse_dropped_exponent() const {
  const std::string_view before = std::string_view(source_->text).substr(0, token_.place);
  const bool after_times = before.ends_with("×") || before.ends_with("× ");
  const bool negative = token_.text == "10" && (at_sign_and_digit("−") || at_sign_and_digit("–") ||
                                                (after_times && at_sign_and_digit("-")));
  const bool positive = after_times && token_.text.size() == 3 && token_.value >= 102 && token_.value <= 109;
  if (!negative && !positive) return;
  source_->fail(token_.place,
                "this looks like a power of ten whose exponent has dropped; write it as in 2e-3 or 2*10^3, "
                "or else retype it with '*' and '-'");
}

/// Some journals print 0.5 as 0·5, but 2·10³ is a product.
void Lexer::refuse_raised_point() const {
  if (!at_sign_and_digit("·") || !std::ranges::all_of(token_.text, is_digit)) return;
  const std::string_view rest =
      std::string_view(source_->text).substr(position_ + std::string_view("·").size());
  std::size_t after_ten = 2;
  if (rest.starts_with("10") && rest.size() > after_ten) {
    const char32_t next = plain_character(next_character(rest, after_ten));
    if (next == U'^' || is_superscript(next)) return;
  }
  source_->fail(place(), "this may be a raised decimal point; write '.' for that, and '*' for a product");
}

void Lexer::read_superscript() {
  token_.kind = Token::Kind::superscript;
  while (is_superscript(peek())) token_.text += superscript_meanings[superscripts.find(get())];
  if (token_.text[0] == '+') token_.text.erase(0, 1);
}

void Lexer::read_symbol() {
  token_.kind = Token::Kind::symbol;
  const char32_t c = get();
  if (c == U'≥' || c == U'≤' || c == U'≠') {
    token_.text = c == U'≥' ? ">=" : c == U'≤' ? "<=" : "!=";
    return;
  }
  append_character(token_.text, c);
  if (c == U'√') {
    token_.kind = Token::Kind::name;
    token_.text = "sqrt";
  } else if (c < 0x20 || c >= 0x7F) {
    source_->fail(token_.place, fmt::format("unexpected character '{}' (U+{:04X}); {}", token_.text,
                                            static_cast<unsigned>(c), fix_for_character(c)));
  }
  for (const std::string_view pair : {"**", "<=", ">=", "==", "!=", "..", "&&", "||"}) {
    if (c != static_cast<char32_t>(pair[0]) || peek() != static_cast<char32_t>(pair[1])) continue;
    get();
    while (c == U'.' && peek() == U'.') get();  // as in [1...9]
    if (c != U'&' && c != U'|') token_.text = c == U'*' ? "^" : pair;
    return;
  }
}

void Lexer::advance() {
  const bool glued = !skip_space();
  token_ = {.place = place(), .glued = glued};
  const char32_t c = peek();
  if (c == 0 || c == U'\n' || c == U'#') return;
  if (is_letter(c)) return read_name();
  if (c == U'∇' && read_nabla_squared()) return;
  if (is_superscript(c)) {
    read_superscript();
  } else if (is_digit(c) ||
             (c == U'.' && is_digit(static_cast<unsigned char>(source_->text[position_ + 1])))) {
    read_number();
    // XPPAUT takes names such as 5HT. A product such as 2x is told from them once the name proves unknown.
    if (is_letter(peek()) && std::ranges::all_of(token_.text, is_digit)) return read_name();
  } else {
    return read_symbol();
  }
  evaluate_token();
  if (!token_.is_number()) return;
  refuse_dropped_exponent();
  refuse_raised_point();
}

void Lexer::evaluate_token() {
  const std::optional<double> value = decimal_value(token_.text);
  if (!value) source_->fail(token_.place, "this superscript is not a number; write the exponent as ^(...)");
  if (std::isinf(*value)) {
    source_->fail(token_.place, "this number is out of range; its size must lie between 1e-308 and 1e308");
  }
  token_.value = *value;
}

Token Lexer::take() {
  Token taken = std::move(token_);
  advance();
  return taken;
}

bool Lexer::accept(std::string_view symbol) {
  if (!token_.is(symbol)) return false;
  advance();
  return true;
}

Token Lexer::lookahead() const {
  Lexer ahead = *this;
  ahead.advance();
  return ahead.token_;
}

}  // namespace taufold::model
