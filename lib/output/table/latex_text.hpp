#pragma once

#include <string>
#include <string_view>

// Words, names and numbers for LaTeX without packages.
namespace taufold::output::table {

/// A piece of LaTeX for text mode, and about how wide it is set, in digits.
struct Typeset {
  std::string code;
  double width = 0;

  Typeset& operator+=(const Typeset& more) {
    code += more.code;
    width += more.width;
    return *this;
  }
  friend Typeset operator+(Typeset a, const Typeset& b) { return a += b; }
};

/// Whatever the text holds is printed, and not obeyed. A character that LaTeX lacks becomes its code point.
Typeset typeset_text(std::string_view text);

/// A name of the model as a symbol: tau1 and τ₁ as \tau_{1}, K_m, u[3]. One made of words stays as it is.
Typeset typeset_name(std::string_view name);

/// Empty if it is not finite.
Typeset typeset_number(double value, int digits);

}  // namespace taufold::output::table
