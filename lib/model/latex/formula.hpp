#pragma once

#include "model/latex/cursor.hpp"
#include "model/latex/plain_text.hpp"

namespace taufold::model::latex {

/// Writes a LaTeX formula in the plain language. Whatever a reader could take in two ways is an error that
/// shows the fix. See docs/latex.md.
class FormulaTranslator {
 public:
  FormulaTranslator(const Source& source, Cursor cursor, const Vocabulary& names, int depth = 0);

  /// All that is left of the cursor.
  PlainText run();

 private:
  struct Factor {
    PlainText text;
    bool varies = true;
  };

  PlainText inner(Tokens tokens) const;
  PlainText term();
  bool at_factor() const;
  std::vector<Factor> juxtaposed();
  void read_factors(std::vector<Factor>& factors);
  PlainText with_power(PlainText base);
  PlainText number();
  PlainText absolute_value();
  PlainText command();
  PlainText function(const Token& name);
  PlainText bare_argument(const Token& function);
  PlainText call(const std::string& name, SourceLocation place, Tokens arguments) const;
  PlainText integral();
  PlainText cases();
  PlainText condition(Tokens tokens) const;
  PlainText laplacian();

  void read_word(std::vector<Factor>& factors);
  std::vector<Vocabulary::Factor> split(const Word& word) const;
  PlainText last_name(const Word& word, const Name& name, SourceLocation place);
  std::optional<Tokens> take_time_argument();
  bool begins_with_multiple_of_time(Tokens sum) const;
  std::optional<Name> lone_name_ahead() const;
  std::optional<Name> name_of(const Token& letter) const;
  bool is_declared(const char* letter) const;

  const Source& source_;
  Cursor cursor_;
  const Vocabulary& names_;
  int depth_;
};

}  // namespace taufold::model::latex
