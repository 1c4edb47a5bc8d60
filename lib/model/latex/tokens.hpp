#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "model/syntax/source.hpp"

namespace taufold::model::latex {

/// What is left of LaTeX once its spacing, sizes, fonts, comments and tags are taken out. Each of several
/// spellings of one thing becomes the first: \dfrac is \frac, and \leq is "<=".
struct Token {
  enum class Kind {
    end,
    letter,  ///< A Latin one, or another by its name: tau, varphi, ell, calR.
    digit,
    sign,      ///< Brackets too; \{ and \} keep their backslash.
    command,   ///< Without its backslash.
    relation,  ///< =, an inequality, or \in.
    gap,       ///< &, a wide space or the end of a line, which may part two equations.
    row,       ///< \\ .
    prose,
    begin,  ///< Of an environment, by name.
    finish
  };

  Kind kind = Kind::end;
  std::string text;
  SourceLocation place = 0;
  bool spaced = false;   ///< A space or a change of font comes before it.
  bool upright = false;  ///< In \mathrm or the like, which marks a word.
  bool parted = false;   ///< The space before it prints, as \, does.

  bool is(std::string_view sign) const { return kind == Kind::sign && text == sign; }
  bool is_command(std::string_view name) const { return kind == Kind::command && text == name; }
  bool is_letter(std::string_view name) const { return kind == Kind::letter && text == name; }
  bool is_plus_or_minus() const { return is("+") || is("-"); }
  /// \dot, \ddot, \bar, \hat or \tilde.
  bool is_accent() const;
  /// \sin or the like, whose argument needs no braces.
  bool is_function() const;
  /// As the author wrote it, near enough, in quotes.
  std::string description() const;
  /// 1 for an opening bracket, -1 for a closing one.
  int nesting() const;
};

using Tokens = std::span<const Token>;

std::vector<Token> tokenize(const Source& source, SourceLocation first, SourceLocation last);

/// The index of the bracket that closes the one at `opening`, or the size if none does.
std::size_t closing_of(Tokens tokens, std::size_t opening);

/// The name of a Greek letter, such as "Gamma"; empty for any other character.
std::string greek_name(char32_t c);
/// The letter of which this is another shape: phi for varphi, l for ell, R for calR. Empty if it is none.
std::string_view usual_shape(std::string_view letter);
/// Whether LaTeX has a Greek letter of this name.
bool is_greek(std::string_view name);

}  // namespace taufold::model::latex
