#pragma once

#include <array>
#include <deque>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "model/algebra/graph.hpp"
#include "model/syntax/syntax.hpp"

namespace taufold::model {

/// A declared name.
struct Symbol {
  enum class Kind { state, parameter, quantity, function };

  std::string name;
  Kind kind;
  const Statement* statement;
  std::optional<int> j;     ///< For an element of an array.
  int position = 0;         ///< Among the symbols of its kind.
  int xppaut_position = 0;  ///< Likewise, where parameters, numbers and derived constants are one kind.

  std::optional<Node> value;
  bool in_progress = false;
  bool called = false;

  SourceLocation place() const { return statement->name.place; }
  bool is_xppaut_constant() const {
    return kind == Kind::parameter || (kind == Kind::quantity && statement->kind != Statement::Kind::fixed);
  }
  /// "a state", "a parameter" and so on.
  const char* description() const;
};

class Symbols {
 public:
  explicit Symbols(const Source& source) : source_(source) {}

  /// Fails for a name that is declared already.
  Symbol& declare(Symbol symbol);

  Symbol* exact(const std::string& name) const;
  /// The one symbol that differs from `name` only in case. Fails if there are several.
  Symbol* alike(const std::string& name, SourceLocation place) const;
  /// In the order of their declarations.
  const std::vector<Symbol*>& of_kind(Symbol::Kind kind) const { return kinds_[static_cast<int>(kind)]; }

  /// The likely fix for an unknown name, as "; did you mean ...?", or nothing. `others` are further
  /// candidates.
  std::string likely_fix(const std::string& name, std::vector<std::string> others) const;

 private:
  std::string as_product(const std::string& name, int factors) const;

  const Source& source_;
  std::deque<Symbol> symbols_;
  std::array<std::vector<Symbol*>, 4> kinds_;
  std::array<int, 4> xppaut_counts_{};
  std::unordered_map<std::string_view, Symbol*> by_name_;
  /// Only the names that folding changes.
  std::unordered_multimap<std::string, Symbol*> by_folded_name_;
};

}  // namespace taufold::model
