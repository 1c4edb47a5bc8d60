#include "model/syntax/map_notation.hpp"

#include <algorithm>
#include <set>

#include "model/syntax/names.hpp"

namespace taufold::model {
namespace {

/// Rewrites the formulas of a map in the notation of delays, which the rest of the language knows.
class CounterRenaming {
 public:
  CounterRenaming(const Syntax& syntax, std::string counter) : counter_(std::move(counter)) {
    using enum Statement::Kind;
    for (const ArrayBlock& block : syntax.blocks) {
      for (const Statement& statement : block.statements) {
        if (statement.kind == aux || statement.kind == domain) continue;
        declared_.insert(statement.name.text);
        if (statement.kind == rate || statement.kind == fixed) sequences_.insert(stem(statement.name.text));
      }
    }
  }

  /// A declared name that is spelt as the counter, such as a Hill coefficient n, gives way only in x(n).
  void apply(Statement& statement) const {
    const bool is_argument = std::ranges::count(statement.arguments, counter_) > 0;
    rename(statement.value, !is_argument && !declared_.contains(counter_), !is_argument);
  }

 private:
  /// The u of u[j] and u12.
  static std::string stem(const std::string& name) {
    return name.substr(0, name.find_last_not_of("[0123456789") + 1);
  }

  void rename(Expression& expression, bool counts_here, bool counts_in_sequences) const {
    if (expression.kind == Expression::Kind::name) {
      std::string& name = expression.text;
      if (counts_here && name == counter_) name = "t";
      if (!name.ends_with("_" + counter_) || declared_.contains(name)) return;
      const std::string sequence = name.substr(0, name.size() - counter_.size() - 1);
      if (sequences_.contains(stem(sequence))) name = sequence;
      return;
    }
    const bool is_call = expression.kind == Expression::Kind::call;
    const bool is_term =
        is_call && expression.operands.size() == 2 && sequences_.contains(stem(expression.operands[0].text));
    for (std::size_t i = is_call ? 1 : 0; i < expression.operands.size(); ++i)
      rename(expression.operands[i], counts_here || (is_term && counts_in_sequences), counts_in_sequences);
  }

  std::string counter_;
  std::set<std::string> declared_;
  std::set<std::string> sequences_;
};

}  // namespace

bool is_discrete_method(const std::pair<std::string, std::string>& item) {
  const std::string method = folded(item.second);
  return folded(item.first).starts_with("meth") && method.starts_with('d') && !method.starts_with("do");
}

bool read_as_map(Syntax& syntax, const Source& source) {
  const bool discrete = std::ranges::any_of(syntax.options, [](const OptionList& list) {
    return std::ranges::any_of(list.items, is_discrete_method);
  });
  const Statement* stepping = nullptr;
  const Statement* differential = nullptr;
  for (const ArrayBlock& block : syntax.blocks) {
    for (const Statement& statement : block.statements) {
      if (statement.kind != Statement::Kind::rate) continue;
      const Statement*& first = statement.counter.empty() ? differential : stepping;
      if (first == nullptr) first = &statement;
      if (folded(statement.counter) != folded(first->counter)) {
        source.fail(statement.name.place, "the steps are counted by " + quote(statement.counter) +
                                              " here, and by " + quote(first->counter) +
                                              " before; use one name");
      }
      if (discrete || stepping == nullptr || differential == nullptr) continue;
      source.fail(statement.name.place, "a model is either a map or differential equations, but line " +
                                            std::to_string(source.line_number(stepping->name.place)) +
                                            " gives a next step and line " +
                                            std::to_string(source.line_number(differential->name.place)) +
                                            " a derivative");
    }
  }
  if (stepping == nullptr) return discrete && differential != nullptr;
  const CounterRenaming renaming(syntax, stepping->counter);
  for (ArrayBlock& block : syntax.blocks) {
    for (Statement& statement : block.statements) renaming.apply(statement);
  }
  return true;
}

}  // namespace taufold::model
