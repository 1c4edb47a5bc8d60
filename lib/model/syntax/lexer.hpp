#pragma once

#include <string>
#include <string_view>

#include "model/syntax/source.hpp"

namespace taufold::model {

struct Token {
  enum class Kind { end_of_line, name, number, symbol, superscript };

  Kind kind = Kind::end_of_line;
  std::string text;  ///< With typographic signs in their plain form.
  double value = 0;
  SourceLocation place = 0;
  bool glued = false;  ///< No space comes before it.

  bool is(std::string_view symbol) const { return kind == Kind::symbol && text == symbol; }
  bool is_name() const { return kind == Kind::name; }
  bool is_number() const { return kind == Kind::number; }
  bool ends_line() const { return kind == Kind::end_of_line; }
  /// As a message names it.
  std::string description() const;
};

/// Splits one line after another into tokens. Lines that nobody asks to read may hold anything.
class Lexer {
 public:
  explicit Lexer(const Source& source, SourceLocation start = 0) : source_(&source), position_(start) {}

  /// Moves to the first mark of the next line that is not blank. Returns false at the end of the text.
  bool find_line();
  /// What is left of the physical line, unread.
  std::string_view raw() const;
  SourceLocation place() const { return static_cast<SourceLocation>(position_); }
  /// Passes over the rest of the physical line.
  void skip_raw();
  /// Passes over the rest of the line and its continuations; returns them in plain signs, without comments.
  std::string take_rest();

  /// Reads the next token. At the end of the line, and at a comment, it stays there.
  void advance();
  const Token& token() const { return token_; }
  Token take();
  /// Takes the token if it is this symbol.
  bool accept(std::string_view symbol);
  /// The token after the current one.
  Token lookahead() const;

 private:
  /// The plain form of the character at the position, or 0 at the end.
  char32_t peek() const;
  char32_t get();
  bool skip_space();
  bool skip_continuation();
  void read_name();
  void read_braced_subscript();
  bool read_nabla_squared();
  void read_number();
  void read_digits();
  void read_superscript();
  void read_symbol();
  void evaluate_token();
  bool at_sign_and_digit(std::string_view sign) const;
  void refuse_dropped_exponent() const;
  void refuse_raised_point() const;

  const Source* source_;
  std::size_t position_;
  Token token_;
};

}  // namespace taufold::model
