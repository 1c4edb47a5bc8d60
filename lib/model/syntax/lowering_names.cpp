#include <algorithm>
#include <cctype>
#include <numbers>

#include "model/limits.hpp"
#include "model/syntax/characters.hpp"
#include "model/syntax/lowering.hpp"
#include "model/syntax/names.hpp"
#include "model/syntax/text.hpp"

namespace taufold::model {
namespace {

bool is_volterra_equation(const Expression& formula) {
  return formula.kind == Expression::Kind::convolution ||
         std::ranges::any_of(formula.operands, is_volterra_equation);
}

}  // namespace

std::string Lowering::spell(const Expression& name, const Scope& scope) {
  charge(static_cast<int>(name.text.size()) / 8 + static_cast<int>(name.operands.size()), name.place);
  if (name.operands.empty()) return name.text;
  std::string spelt;
  auto index = name.operands.begin();
  for (const char c : name.text) {
    if (c != '[') {
      spelt += c;
      continue;
    }
    const int number = index_value(*index++, scope);
    if (number < 0) {
      source_.fail(name.place, "the index " + std::to_string(number) +
                                   " is negative; give the end of the array an equation of its own");
    }
    spelt += std::to_string(number);
  }
  if (std::ssize(spelt) > limits::name_bytes) {
    source_.fail_limit(name.place, "the length of this name", limits::name_bytes, "bytes");
  }
  return spelt;
}

Node Lowering::lower_name(const Expression& name, const Scope& scope) {
  if (scope.in_brackets && scope.j && (name.text == "j" || name.text == "J"))
    return graph_.constant(*scope.j);
  const std::string spelt = spell(name, scope);
  charge(static_cast<int>(scope.arguments.size()) / 8, name.place);
  for (std::size_t i = 0; i < scope.arguments.size(); ++i) {
    if (scope.argument_names[i] == spelt) return scope.arguments[i];
  }
  if (Symbol* symbol = symbols_.exact(spelt)) {
    const Node value = lower_symbol(*symbol, name.place);
    if (!scope.arguments.empty()) watch_for_argument_alike(spelt, value, name.place, scope);
    return value;
  }
  if (spelt == "t") return graph_.time(name.place);
  if (spelt == "pi") return graph_.constant(std::numbers::pi);
  if (const std::optional<Node> node = lower_inexact_name(spelt, name.place, scope)) return *node;
  fail_unknown(spelt, name.place, scope);
}

void Lowering::watch_for_argument_alike(const std::string& name, Node value, SourceLocation place,
                                        const Scope& scope) {
  if (checking_ || xppaut_.has(XppautReadings::Difference::argument_alike)) return;
  const auto same_letter = [](char a, char b) { return std::tolower(a & 0xFF) == std::tolower(b & 0xFF); };
  for (std::size_t i = 0; i < scope.arguments.size(); ++i) {
    if (scope.arguments[i] != value && std::ranges::equal(scope.argument_names[i], name, same_letter)) {
      xppaut_.add(XppautReadings::Difference::argument_alike, place);
    }
  }
}

std::optional<Node> Lowering::lower_inexact_name(const std::string& name, SourceLocation place,
                                                 const Scope& scope) {
  charge(3 + static_cast<int>(scope.arguments.size()), place);
  const std::string key = folded(name);
  for (std::size_t i = 0; i < scope.arguments.size(); ++i) {
    if (folded(scope.argument_names[i]) == key || key == "arg" + std::to_string(i + 1))
      return scope.arguments[i];
  }
  if (Symbol* symbol = symbols_.alike(name, place)) return lower_symbol(*symbol, place);
  if (key == "t") return graph_.time(place);
  if (key == "pi") return graph_.constant(std::numbers::pi);
  if (name == "e") return euler_number(place);
  if (name == "j" && scope.j) return graph_.constant(*scope.j);
  return name_laplacian(name, place, scope);
}

void Lowering::check_for_notation(const std::string& name, SourceLocation place) const {
  if (const std::size_t digits = name.find_first_not_of("0123456789"); digits > 0 && digits != name.npos) {
    source_.fail(place + static_cast<SourceLocation>(digits),
                 "missing operator before " + quote(name.substr(digits)) +
                     "; a product needs '*', as in 2*x or a*(1-x)");
  }
  if (const Dotted dotted = undotted(name); dotted.order > 0 && symbols_.exact(dotted.name) != nullptr) {
    source_.fail(place, quote(name) + " is a derivative of " + dotted.name +
                            ", and one at time t on the right-hand side makes an implicit equation, which is "
                            "not supported; if it is another quantity, name it without the dot");
  }
}

/// A PDF gives the exponential of -d as e−d.
Node Lowering::euler_number(SourceLocation place) {
  std::size_t position = place;
  next_character(source_.text, position);
  const char32_t next = position < source_.text.size() ? next_character(source_.text, position) : 0;
  if (next != U'-' && plain_character(next) == U'-') {
    source_.fail(place, "this looks like an exponential whose exponent has dropped; write exp(-...)");
  }
  return graph_.constant(std::numbers::e);
}

void Lowering::fail_unknown(const std::string& name, SourceLocation place, const Scope& scope) const {
  check_for_notation(name, place);
  const std::string key = folded(name);
  if (scope.in_brackets && key == "j") source_.fail(place, "[j] needs a range, as in u[1..9]' = -u[j]");
  if (find_builtin(name) != nullptr && name != "gamma") {
    source_.fail(place, quote(name) + " is a function; write " + name + "(...)");
  }
  if (key == "nan" || key == "inf" || key == "∞")
    source_.fail(place, "expected a finite number, found " + quote(name));
  if (std::ranges::count(definition_.aux, name, &NamedFormula::name) > 0) {
    source_.fail(place, "a formula cannot use the aux quantity " + quote(name) + "; define " + name +
                            " = ... on a line of its own, and write aux " + name + " = " + name);
  }
  std::string fix = symbols_.likely_fix(name, {scope.argument_names.begin(), scope.argument_names.end()});
  if (scope.j && name.back() >= '0' && name.back() <= '9' &&
      source_.text.compare(place, name.size(), name) != 0) {
    fix = " at j=" + std::to_string(*scope.j) + "; define it, or shorten the range";
  }
  if (fix.empty()) {
    fix = scope.in_brackets ? "; declare it on an earlier line, as in 'number " + name + "=10'"
                            : "; if it is a parameter, declare it: par " + name + "=VALUE";
  }
  source_.fail(place, "unknown name " + quote(name) + fix);
}

void Lowering::fail_circular(const Symbol& symbol, SourceLocation place) const {
  constexpr int longest = 8;
  if (is_volterra_equation(symbol.statement->value))
    source_.refuse(symbol.place(),
                   "Volterra integral equations, in which a quantity is its own convolution,");
  const std::span links(std::ranges::find(in_progress_, &symbol), in_progress_.end());
  std::string circle = symbol.name + " -> ... -> ";
  if (links.size() <= longest) {
    circle.clear();
    for (const Symbol* link : links) circle += link->name + " -> ";
  }
  source_.fail(place,
               "circular definition: " + circle + symbol.name + "; a name cannot be defined by itself");
}

}  // namespace taufold::model
