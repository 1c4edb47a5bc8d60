#pragma once

#include <string>

#include "model/syntax/definition.hpp"

// A model as it was read, written out again.
namespace taufold::model {

/// In the plain language, which reads back as the same equations.
std::string as_plain_text(const Definition& definition);
/// As an `aligned` environment, for a document with amsmath.
std::string as_latex(const Definition& definition);

/// How tightly an expression holds together, the loosest first.
enum class Binding { either, both, comparison, sum, product, power, atom };
Binding binding_of(const Expression& expression);

}  // namespace taufold::model
