#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace taufold::model {

/// An offset in bytes into a model's text.
using SourceLocation = int;

/// A model's text, as UTF-8, and the name that stands for it in messages.
struct Source {
  std::string name;
  std::string text;
  /// Where the text is a translation of LaTeX: what was written, and the place there of each byte and of the
  /// end.
  std::string translated_from;
  std::vector<SourceLocation> origins;

  const std::string& written() const { return origins.empty() ? text : translated_from; }
  int line_number(SourceLocation place) const;

  /// Throws the InputError "NAME:LINE:COLUMN: error: MESSAGE", with the line and a caret below.
  [[noreturn]] void fail(SourceLocation place, const std::string& message) const;
  /// "WHAT exceeds the limit of LIMIT UNIT".
  [[noreturn]] void fail_limit(SourceLocation place, const std::string& what, int limit,
                               const std::string& unit) const;
  /// For a feature of XPPAUT that no form of equation here has. `feature` is a plural.
  [[noreturn]] void refuse(SourceLocation place, const std::string& feature) const;
};

/// The text in single quotes.
std::string quote(std::string_view text);

/// A number for a message, to ten digits.
std::string number_text(double value);

}  // namespace taufold::model
