#pragma once

#include "model/syntax/expression_parser.hpp"

namespace taufold::model {

/// Reads what a statement without a keyword defines: x', ẋ, dx/dt, D^q x, x(n+1), x(0), f(u,v), q or !c.
class LeftSideParser {
 public:
  LeftSideParser(const Source& source, Lexer& lexer, ExpressionParser& formulas)
      : source_(source), lexer_(lexer), formulas_(formulas) {}

  /// The statement without its value. Reads the '=' too.
  Statement read();
  /// Whether the side has a derivative with a factor, of second order or among other terms.
  bool is_formula() const;
  /// What follows the '(' of x(0).
  void read_time_zero();
  /// For a left side that cannot be read: if there is a derivative in it, fails with the fix for that.
  void check_for_derivative(SourceLocation start) const;

 private:
  std::optional<Statement> read_formula();
  Statement read_defined_name();
  void read_arguments(Statement& function);
  void read_next_step(Statement& statement, const std::string& counter, std::string_view closing);
  void read_leibniz_form(Statement& statement);
  void read_dots(Statement& statement) const;
  void skip_time_argument();
  // These are in left_derivatives.cpp.
  std::optional<Statement> read_fractional_derivative();
  std::optional<Statement> read_derivative_of_sum();
  [[noreturn]] void fail_at_start() const;
  [[noreturn]] void fail_higher_order(SourceLocation place) const;
  const Token& token() const { return lexer_.token(); }

  const Source& source_;
  Lexer& lexer_;
  ExpressionParser& formulas_;
};

}  // namespace taufold::model
