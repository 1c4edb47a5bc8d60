#pragma once

#include <vector>

#include "model/latex/tokens.hpp"

namespace taufold::model::latex {

struct Equation {
  std::vector<Token> left;
  std::vector<Token> right;
  SourceLocation sign;  ///< Of its '='.
};

struct Display {
  std::vector<Equation> equations;
  /// Where the inequalities are that papers set beside their equations, such as t > 0.
  std::vector<SourceLocation> conditions;
};

/// Finds the equations among the rows, columns, punctuation and numbers of a display. Within an equation,
/// gaps and rows remain only inside an environment.
Display find_equations(const Source& source, Tokens tokens);

}  // namespace taufold::model::latex
