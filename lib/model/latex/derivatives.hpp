#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/latex/tokens.hpp"

namespace taufold::model::latex {

/// What the derivatives of a model are taken in.
struct Variables {
  std::string time = "t";
  std::optional<SourceLocation> time_place;  ///< Of the first differential that names it.
  std::vector<std::string> space;
};

/// Rewrites Leibniz's notation in Newton's: \frac{dx(t)}{dt}, \frac{d}{dt}x(t) and dx/dt become \dot{x}, and
/// \frac{\partial^2 u}{\partial z^2} becomes \nabla^2 u; so do \partial_t u, u_t and u_{zz}. An order other
/// than 1 or 2 becomes D^{q} x. On a left side, any letter may be time, and is then put in `variables`.
std::vector<Token> without_differentials(const Source& source, Tokens tokens, Variables& variables,
                                         bool on_the_left);

}  // namespace taufold::model::latex
