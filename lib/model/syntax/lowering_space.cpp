#include <algorithm>

#include "model/syntax/lowering.hpp"
#include "model/syntax/names.hpp"

// The ways to write a Laplacian. Each counts only where no declared name is spelt so.
namespace taufold::model {
namespace {

/// What follows Δ or ∇² in a name that begins so.
std::optional<std::string> after_laplacian_sign(const std::string& name) {
  for (const std::string_view sign : {"Δ", "∇²"}) {
    if (name.starts_with(sign)) return name.substr(sign.size());
  }
  return {};
}

}  // namespace

Node Lowering::laplacian_of(Node value, SourceLocation place) {
  if (definition_.space.empty())
    source_.fail(place, "a Laplacian needs a line that gives the extent of space, as in space 0 < z < 1");
  return graph_.uses_variables(value) ? graph_.apply(Op::laplacian, value) : graph_.constant(0);
}

std::optional<Node> Lowering::name_laplacian(const std::string& name, SourceLocation place,
                                             const Scope& scope) {
  const std::optional<std::string> rest = after_laplacian_sign(name);
  if (!rest || rest->empty()) return {};
  if (definition_.space.empty() && std::ranges::count(definition_.states, *rest) == 0) return {};
  return laplacian_of(lower({.kind = Expression::Kind::name, .place = place, .text = *rest}, scope), place);
}

std::optional<Node> Lowering::call_laplacian(const std::string& name, const Expression& call,
                                             const Scope& scope) {
  const std::optional<std::string> rest = after_laplacian_sign(name);
  if (!rest && folded(name) != "laplacian") return {};
  // Δ may stand for a function called delta.
  if (const Symbol* alike = symbols_.alike(name, call.place);
      alike != nullptr && (definition_.space.empty() || alike->kind == Symbol::Kind::function))
    return {};
  if (rest && !rest->empty()) {
    if (definition_.space.empty() && std::ranges::count(definition_.states, *rest) == 0) return {};
    Expression inner = call;
    inner.operands[0] = {.kind = Expression::Kind::name, .place = call.place, .text = *rest};
    return laplacian_of(lower(inner, scope), call.place);
  }
  check_arity(name, call, 1);
  return laplacian_of(lower(call.operands[1], scope), call.place);
}

}  // namespace taufold::model
