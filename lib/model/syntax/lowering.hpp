#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/algebra/builtins.hpp"
#include "model/syntax/definition.hpp"
#include "model/syntax/symbols.hpp"
#include "model/syntax/xppaut_readings.hpp"

namespace taufold::model {

/// What the local names of an expression stand for.
struct Scope {
  std::optional<int> j;
  std::optional<int> sum_index;
  std::span<const std::string> argument_names;
  std::span<const Node> arguments;
  bool in_brackets = false;
  bool in_history = false;  ///< There, x(0) is the initial value of x.
};

/// Turns syntax into nodes of the definition's graph: resolves names, and expands functions, fixed quantities
/// and sums. Names are in lowering_names.cpp, calls in lowering_calls.cpp, and integrals in
/// lowering_integrals.cpp.
class Lowering {
 public:
  Lowering(Definition& definition, Symbols& symbols)
      : definition_(definition), source_(definition.source), graph_(definition.graph), symbols_(symbols) {}

  Node value(const Expression& expression, const Scope& scope);
  /// Works out a fixed quantity, after those that it uses.
  Node value(Symbol& quantity);
  /// A whole number that shapes the model, such as the end of a range.
  int whole_number(const Expression& expression, const Scope& scope);
  /// The name with its indices filled in.
  std::string spelling(const Expression& name, const Scope& scope);

  /// Looks for unknown names and circles in a function that nothing calls.
  void check(Symbol& function);
  /// Counts work against the limit on the expanded size.
  void charge(int terms, SourceLocation place);
  /// Whether the file writes any delay as x(t - LAG), which XPPAUT does not know.
  bool saw_delay_notation() const { return saw_delay_notation_; }
  XppautReadings& xppaut() { return xppaut_; }

 private:
  /// Thrown to work out a fixed quantity from the top, where a long chain of them would exhaust the stack.
  struct Postponed {
    Symbol* quantity;
  };

  template <class Work>
  auto with_postponed_quantities(const Work& work);
  Node lower(const Expression& expression, const Scope& scope);
  Node lower_form(const Expression& expression, const Scope& scope);
  Node lower_brackets(const Expression& inner, Scope scope);
  Node lower_symbol(Symbol& symbol, SourceLocation place);
  Node lower_quantity(Symbol& quantity);
  Node lower_chain(const Expression& chain, const Scope& scope);
  Node join(Expression::Link link, Node a, Node b);
  Node lower_power(const Expression& power, const Scope& scope);
  Node lower_condition(const Expression& condition, const Scope& scope);
  Node lower_sum(const Expression& sum, const Scope& scope);
  double shaping_value(const Expression& expression, const Scope& scope);
  /// At the values that the file gives its parameters, which `use` is told of. NaN if it varies.
  double value_in_file(Node node, SourceLocation place, const std::function<void(int)>& use = {});
  int whole_part(const Expression& expression, const Scope& scope);
  int index_value(const Expression& expression, Scope scope);

  std::string spell(const Expression& name, const Scope& scope);
  Node lower_name(const Expression& name, const Scope& scope);
  std::optional<Node> lower_inexact_name(const std::string& name, SourceLocation place, const Scope& scope);
  Node euler_number(SourceLocation place);
  void watch_for_argument_alike(const std::string& name, Node value, SourceLocation place,
                                const Scope& scope);
  /// Fails for an unknown name that is a paper's notation: 2x or ẋ.
  void check_for_notation(const std::string& name, SourceLocation place) const;
  [[noreturn]] void fail_unknown(const std::string& name, SourceLocation place, const Scope& scope) const;
  [[noreturn]] void fail_circular(const Symbol& symbol, SourceLocation place) const;

  Node lower_call(const Expression& call, const Scope& scope);
  Node call_symbol(Symbol& symbol, const Expression& call, const Scope& scope);
  Node call_function(Symbol& function, std::span<const Node> arguments, SourceLocation place);
  Node call_builtin(const Builtin& builtin, const Expression& call, const Scope& scope);
  std::optional<Node> call_special_form(const std::string& name, const Expression& call, const Scope& scope);
  Node at_earlier_time(Node value, const std::string& name, const Expression& call, const Scope& scope);
  Node delay_by(Node value, Node lag, SourceLocation place);
  /// laplacian(u), Δ(u) and Δu(t - 1); and the name Δu. Nothing if it is none of these. In
  /// lowering_space.cpp.
  std::optional<Node> call_laplacian(const std::string& name, const Expression& call, const Scope& scope);
  std::optional<Node> name_laplacian(const std::string& name, SourceLocation place, const Scope& scope);
  Node laplacian_of(Node value, SourceLocation place);
  Node differentiate(Node value, SourceLocation place);
  std::optional<Node> call_dotted(const std::string& name, const Expression& call, const Scope& scope);
  Node shifted(const Expression& call, const Scope& scope);
  void check_arity(const std::string& name, const Expression& call, int arity) const;

  Node call_integral(const Expression& call, const Scope& scope);
  Node lower_convolution(const Expression& convolution, const Scope& scope);
  Node lower_limit(const Expression& limit, const Scope& scope);
  /// With one more local name.
  Node lower_with(const std::string& name, Node value, const Expression& expression, Scope scope);
  Node open_integral(SourceLocation place);
  Node close_integral(Op op, Node low, Node high, Node body, SourceLocation place);
  bool uses_open_integral(Node node);

  Definition& definition_;
  const Source& source_;
  Graph& graph_;
  Symbols& symbols_;
  std::vector<Symbol*> in_progress_;  ///< The definitions being expanded, outermost first.
  std::vector<Node> open_integrals_;  ///< The variables of those being lowered.
  int integrals_opened_ = 0;
  int depth_ = 0;
  long work_ = 0;
  bool checking_ = false;  ///< The arguments are stand-ins, so their values prove nothing.
  bool saw_delay_notation_ = false;
  XppautReadings xppaut_;
};

}  // namespace taufold::model
