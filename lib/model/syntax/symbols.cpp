#include "model/syntax/symbols.hpp"

#include <algorithm>

#include "model/syntax/names.hpp"

namespace taufold::model {

const char* Symbol::description() const {
  return std::array{"a state", "a parameter", "a fixed quantity", "a function"}[static_cast<int>(kind)];
}

Symbol& Symbols::declare(Symbol symbol) {
  if (const Symbol* earlier = exact(symbol.name)) {
    const bool meant_init = earlier->kind != symbol.kind &&
                            (earlier->kind == Symbol::Kind::state || symbol.kind == Symbol::Kind::state);
    source_.fail(
        symbol.place(),
        "duplicate name: " + quote(symbol.name) + " is already defined as " + earlier->description() +
            " on line " + std::to_string(source_.line_number(earlier->place())) +
            (meant_init ? "; rename one, or give an initial value with 'init'" : "; remove or rename one"));
  }
  std::vector<Symbol*>& peers = kinds_[static_cast<int>(symbol.kind)];
  symbol.position = static_cast<int>(peers.size());
  symbol.xppaut_position =
      xppaut_counts_[static_cast<int>(symbol.is_xppaut_constant() ? Symbol::Kind::parameter : symbol.kind)]++;
  Symbol& stored = symbols_.emplace_back(std::move(symbol));
  peers.push_back(&stored);
  by_name_.emplace(stored.name, &stored);
  if (std::string key = folded(stored.name); key != stored.name)
    by_folded_name_.emplace(std::move(key), &stored);
  return stored;
}

Symbol* Symbols::exact(const std::string& name) const {
  const auto found = by_name_.find(name);
  return found == by_name_.end() ? nullptr : found->second;
}

Symbol* Symbols::alike(const std::string& name, SourceLocation place) const {
  const std::string key = folded(name);
  Symbol* match = exact(key);
  for (auto [next, end] = by_folded_name_.equal_range(key); next != end; ++next) {
    if (match != nullptr) {
      source_.fail(place, quote(name) + " is ambiguous; write " + quote(match->name) + " or " +
                              quote(next->second->name));
    }
    match = next->second;
  }
  if (match != nullptr) return match;
  // A number may be a subscript, or stand on the line.
  const std::size_t digits = name.find_last_not_of("0123456789") + 1;
  if (digits == 0 || digits == name.size()) return nullptr;
  return exact(name[digits - 1] == '_' ? std::string(name).erase(digits - 1, 1)
                                       : std::string(name).insert(digits, "_"));
}

/// "b*S*I" for bSI and "a*x^2" for ax2, or nothing.
std::string Symbols::as_product(const std::string& name, int factors) const {
  if (exact(name) != nullptr) return name;
  if (name.back() >= '2' && name.back() <= '9') {
    const Symbol* base = exact(name.substr(0, name.size() - 1));
    if (base != nullptr && base->kind == Symbol::Kind::state) return base->name + "^" + name.back();
  }
  for (std::size_t split = 1; factors > 1 && split < name.size(); ++split) {
    if (exact(name.substr(0, split)) == nullptr) continue;
    const std::string rest = as_product(name.substr(split), factors - 1);
    if (!rest.empty()) return name.substr(0, split) + "*" + rest;
  }
  return "";
}

std::string Symbols::likely_fix(const std::string& name, std::vector<std::string> others) const {
  if (const std::string product = name.size() <= 24 ? as_product(name, 4) : ""; !product.empty()) {
    return "; did you mean " + quote(product) + "?";
  }
  std::vector<std::string> names;
  names.reserve(symbols_.size() + others.size());
  for (const Symbol& symbol : symbols_) names.push_back(symbol.name);
  std::ranges::move(others, std::back_inserter(names));
  return suggestion(name, names);
}

}  // namespace taufold::model
