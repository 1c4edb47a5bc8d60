// The left sides of fractional and neutral equations.
#include "model/syntax/left_side.hpp"

namespace taufold::model {
namespace {

/// Whether the tokens from here on begin with these, which are then passed.
bool passes(Lexer& lexer, std::initializer_list<std::string_view> texts) {
  Lexer ahead = lexer;
  for (const std::string_view text : texts) {
    if (ahead.token().text != text) return false;
    ahead.advance();
  }
  lexer = ahead;
  return true;
}

}  // namespace

/// D^q x, also with D_t for D, and with (t) after the name.
std::optional<Statement> LeftSideParser::read_fractional_derivative() {
  if (!passes(lexer_, {"D", "^"}) && !passes(lexer_, {"D_t", "^"})) return {};
  Expression order = formulas_.order();
  const bool bracketed = lexer_.accept("(");
  if (!token().is_name()) {
    source_.fail(token().place,
                 "expected the state after the order; write a fractional derivative as D^alpha x, D^0.8 x or "
                 "D^(q/2) x");
  }
  Statement statement{.kind = Statement::Kind::rate, .name = formulas_.name(), .order = std::move(order)};
  skip_time_argument();
  if (bracketed) formulas_.expect(")", "after the state");
  if (token().is("+") || token().is("-")) {
    source_.fail(token().place,
                 "a fractional derivative must stand alone on the left; move the rest to the right");
  }
  return statement;
}

/// (x - c*x(t-tau))' or d/dt(x - c*x(t-tau)).
std::optional<Statement> LeftSideParser::read_derivative_of_sum() {
  const Lexer before = lexer_;
  const bool leibniz = token().text == "d" && passes(lexer_, {"d", "/", "dt"});
  const std::string_view closing = token().is("[") ? "]" : ")";
  if ((token().is("(") || token().is("[")) && lexer_.lookahead().is_name()) {
    lexer_.advance();
    Statement statement{Statement::Kind::rate, formulas_.name()};
    passes(lexer_, {"(", "t", ")"});
    if (token().is("+") || token().is("-")) {
      statement.beside = {.kind = Expression::Kind::derivative, .place = token().place};
      statement.beside->operands.push_back(formulas_.arithmetic());
      if (lexer_.accept(closing) && (leibniz || lexer_.accept("'"))) return statement;
    }
  }
  lexer_ = before;
  return {};
}

}  // namespace taufold::model
