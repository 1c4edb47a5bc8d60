#pragma once

#include <optional>

#include "model/syntax/lexer.hpp"
#include "model/syntax/syntax.hpp"

namespace taufold::model {

/// Reads expressions with the precedence of mathematics. XPPAUT groups powers from the left and binds
/// comparisons as tightly as powers, & as *, and | as +. Wherever the two readings differ, this asks for
/// parentheses.
class ExpressionParser {
 public:
  ExpressionParser(const Source& source, Lexer& lexer) : source_(source), lexer_(lexer) {}

  Expression expression();
  /// An expression with no comparison outside parentheses.
  Expression arithmetic();
  /// A number, a name or a group, as in an exponent that a name follows.
  Expression order();
  /// a <= b < c, as `domain` takes it.
  Expression inequalities();
  /// A name with its indices. A range among them stands for [j], and is kept for take_range.
  Expression name();
  /// After the name x_ of x_{n...}: drops its '_', passes the '{' and returns true.
  bool take_step_subscript(Expression& name);
  /// What follows the '[' of [first..last].
  IndexRange range();
  std::optional<IndexRange> take_range() { return std::exchange(range_, std::nullopt); }

  void expect(std::string_view symbol, const std::string& purpose);
  /// Whether all that is left of the line is a label such as (2.1a).
  bool at_equation_number() const;
  /// Explains why the current token cannot follow what came before it.
  [[noreturn]] void fail_unexpected(const std::string& expected) const;

 private:
  enum class Level { either, both, comparison, sum, product };

  std::optional<Expression::Link> link_at(Level level) const;
  Expression start(Expression::Kind kind, SourceLocation place);
  Expression chain(Level level);
  Expression operand_of(Level level);
  void check_grouping(Level level, const Expression& joined) const;
  Expression signed_power();
  Expression braced_exponent();
  void read_arguments_after(Expression& power);
  void descend();
  Expression primary();
  Expression group();
  Expression index();
  Expression primed(Expression named);
  Expression named_form();
  Expression convolution();
  Expression derivative_of(Expression operand);
  Expression keyword_group(std::string_view keyword, std::string_view form);
  void read_arguments(Expression& call);
  void close(SourceLocation opening);

  const Source& source_;
  Lexer& lexer_;
  std::optional<IndexRange> range_;
  std::string last_primary_;  ///< If it is a bare name.
  int depth_ = 0;
  int size_ = 0;
};

}  // namespace taufold::model
