#pragma once

#include "model/latex/tokens.hpp"

namespace taufold::model::latex {

/// Takes out the braces that hold no argument. They do not print, and equation editors put them everywhere,
/// as in {x_1}\left( {t - \tau} \right). {a \over b} becomes \frac{a}{b}. Fails where such braces hold a sum
/// that is a factor, since the author may have meant parentheses.
std::vector<Token> without_idle_braces(const Source& source, Tokens tokens);

}  // namespace taufold::model::latex
