#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace taufold::output::figures {

/// One line of type. It holds characters only, never markup.
class Text {
 public:
  enum class Level { base, subscript, superscript };
  struct Run {
    std::string characters;
    bool italic = false;
    Level level = Level::base;
  };

  Text() = default;
  Text(std::string_view characters, bool italic = false, Level level = Level::base);
  Text(const char* characters) : Text(std::string_view(characters)) {}
  Text(const std::string& characters) : Text(std::string_view(characters)) {}

  Text& operator+=(const Text& more);
  friend Text operator+(Text left, const Text& right) { return left += right; }

  const std::vector<Run>& runs() const { return runs_; }
  bool empty() const { return runs_.empty(); }
  /// As a plain string, with Unicode's raised and lowered digits.
  std::string unicode() const;
  /// An estimate that errs on the wide side for the usual sans-serif fonts.
  double width(double font_size) const;
  /// Cut short, with an ellipsis, if it is wider than `room`.
  Text fitted(double room, double font_size) const;

 private:
  std::vector<Run> runs_;
};

/// The size of subscripts and superscripts, relative to the text.
inline constexpr double script_size = 0.72;

/// A name as a paper prints it: tau2 as τ₂, x_m with a lowered m, u[12] as u₁₂.
Text symbol(std::string_view name);

/// A phrase in which the words that are among `names` are set as symbols.
Text phrase(std::string_view words, std::span<const std::string> names);

/// To so many significant digits, with a true minus sign and a raised exponent.
Text number(double value, int digits = 4);

/// In lower case, with hyphens for spaces and dashes: the form in which the user's words are compared.
std::string plain_word(std::string_view words);

/// Safe in XML and HTML, as content or in a quoted attribute. Bytes that XML forbids are replaced.
std::string escape(std::string_view characters);

}  // namespace taufold::output::figures
