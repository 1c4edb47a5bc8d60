#pragma once

#include <optional>

#include "model/latex/tokens.hpp"
#include "model/latex/vocabulary.hpp"

namespace taufold::model::latex {

/// Letters with no space between them: one name, or a product of several. The marks are on the last.
struct Word {
  std::vector<Letter> letters;
  int derivatives = 0;
  bool primed = false;  ///< Rather than dotted, so that the derivative may be of several letters.
  std::optional<Tokens> power;
  /// The n + 1 of x_{n+1}: a subscript with a sign, or that is just the name of time.
  std::optional<Tokens> step;
};

/// A place in a formula's tokens, and the reading of the pieces that need no vocabulary.
class Cursor {
 public:
  /// `counter` is the letter that counts the steps of a map, if the model is one.
  Cursor(const Source& source, Tokens tokens, SourceLocation end, std::string counter = "")
      : source_(source), rest_(tokens), end_{.place = end}, counter_(std::move(counter)) {}

  /// Over tokens that this has taken.
  Cursor within(Tokens tokens) const { return {source_, tokens, token().place, counter_}; }

  Tokens rest() const { return rest_; }
  bool at_end() const { return rest_.empty(); }
  const Token& token(std::size_t ahead = 0) const { return ahead < rest_.size() ? rest_[ahead] : end_; }
  const Token& take();
  Tokens take(std::size_t count);
  bool accept(std::string_view sign);

  /// What a command or a script applies to: a group in braces, or else one token.
  Tokens argument();
  /// What the bracket here encloses.
  Tokens bracketed();
  bool at_word() const;
  Word word();

  [[noreturn]] void fail(const std::string& message) const { source_.fail(token().place, message); }
  [[noreturn]] void fail_unexpected() const;

 private:
  Letter accented_letter(Word& word);
  void read_scripts(Word& word);
  void read_subscript(Word& word);
  void read_superscript(Word& word);

  const Source& source_;
  Tokens rest_;
  Token end_;
  std::string counter_;
};

/// The parts between the tokens for which `parts` holds, outside brackets.
std::vector<Tokens> split_at(Tokens tokens, bool (*parts)(const Token&));
std::vector<Tokens> split_at_commas(Tokens tokens);

}  // namespace taufold::model::latex
