#include "model/syntax/left_side.hpp"

#include <algorithm>

#include "model/limits.hpp"
#include "model/syntax/characters.hpp"
#include "model/syntax/first_order.hpp"
#include "model/syntax/names.hpp"

namespace taufold::model {

// The derivative of a sum has its own reading.
bool LeftSideParser::is_formula() const {
  if (token().is("!")) return false;
  int marks = 0;
  int operators = 0;
  std::string before;
  int depth = 0;
  for (Lexer ahead = lexer_; !ahead.token().is("="); before = ahead.take().text) {
    const Token& next = ahead.token();
    const bool is_leibniz = before == "/" && next.text == "dt";
    if (next.ends_line() || (next.is("'") && before == ")") ||
        (next.is("/") && before == "d" && ahead.lookahead().text == "dt"))
      return false;
    depth += (next.is("(") || next.is("[") || next.is("{") ? 1 : 0) -
             (next.is(")") || next.is("]") || next.is("}") ? 1 : 0);
    marks += next.is("'") || is_leibniz                     ? 1
             : next.is_name() && !ahead.lookahead().is("'") ? undotted(next.text).order
                                                            : 0;
    operators += is_leibniz                                                                     ? -1
                 : depth == 0 && (next.is("+") || next.is("-") || next.is("*") || next.is("/")) ? 1
                                                                                                : 0;
  }
  return marks > 1 || (marks == 1 && operators > 0);
}

std::optional<Statement> LeftSideParser::read_formula() {
  if (!is_formula()) return {};
  const Lexer start = lexer_;
  std::optional<Statement> rate = rate_in(formulas_.arithmetic(), source_);
  if (!rate) lexer_ = start;
  if (rate && !lexer_.accept("=")) formulas_.fail_unexpected("'='");
  return rate;
}

Statement LeftSideParser::read() {
  if (std::optional<Statement> rate = read_formula()) return std::move(*rate);
  const SourceLocation start = token().place;
  std::optional<Statement> special = read_fractional_derivative();
  if (!special) special = read_derivative_of_sum();
  Statement statement = special ? std::move(*special) : read_defined_name();
  if (!token().is("=")) check_for_derivative(start);
  formulas_.expect("=", "after the name being defined, as in x' = ... or q = ...");
  return statement;
}

Statement LeftSideParser::read_defined_name() {
  if (lexer_.accept("!")) return {Statement::Kind::derived, formulas_.name()};
  if (!token().is_name()) fail_at_start();
  Statement statement{Statement::Kind::fixed, formulas_.name()};
  if (statement.name.text == "d" && token().is_name()) statement.name.text += lexer_.take().text;
  if (statement.name.text == "d" && (token().is("^") || token().kind == Token::Kind::superscript)) {
    fail_higher_order(statement.name.place);
  }
  if (formulas_.take_step_subscript(statement.name)) {
    read_next_step(statement, lexer_.take().text, "}");
    return statement;
  }
  if (lexer_.accept("'")) {
    if (token().is("'") || token().is("\"")) fail_higher_order(token().place);
    if (token().is("(") && lexer_.lookahead().is_number()) {
      lexer_.advance();
      read_time_zero();
      return {Statement::Kind::history, velocity_of(std::move(statement.name))};
    }
    statement.kind = Statement::Kind::rate;
    skip_time_argument();
    return statement;
  }
  if (lexer_.accept("(")) {
    if (token().is_number()) {
      statement.kind = Statement::Kind::history;
      read_time_zero();
      return statement;
    }
    read_arguments(statement);
    if (statement.kind == Statement::Kind::rate) return statement;
  }
  if (lexer_.accept("/")) {
    read_leibniz_form(statement);
  } else {
    read_dots(statement);
  }
  return statement;
}

void LeftSideParser::read_time_zero() {
  if (!token().is_number() || token().value != 0) {
    source_.fail(token().place, "an initial value is given at time 0, as in x(0)=1");
  }
  lexer_.advance();
  formulas_.expect(")", "in x(0)");
}

/// The "(t)" of x'(t).
void LeftSideParser::skip_time_argument() {
  if (!lexer_.accept("(")) return;
  if (!token().is_name() || folded(token().text) != "t") {
    source_.fail(token().place, "a derivative is taken at time t; write x' = ...");
  }
  lexer_.advance();
  if (token().is("-") || token().is("+")) {
    source_.fail(
        token().place,
        "an equation begins with the derivative at time t, as in x' + c*x'(t-tau) = ...; one without it "
        "is of advanced type, which is not supported");
  }
  formulas_.expect(")", "in x'(t)");
}

void LeftSideParser::read_arguments(Statement& function) {
  function.kind = Statement::Kind::function;
  do {
    if (!token().is_name()) {
      source_.fail(token().place, "expected the name of an argument, as in f(u,v) = ...");
    }
    const Token argument = lexer_.take();
    if (function.arguments.empty() && token().is("+")) return read_next_step(function, argument.text, ")");
    if (std::ranges::find(function.arguments, argument.text) != function.arguments.end()) {
      source_.fail(argument.place, "duplicate argument " + quote(argument.text) + "; rename one");
    }
    function.arguments.push_back(argument.text);
    if (std::ssize(function.arguments) > limits::arguments) {
      source_.fail_limit(argument.place, "this function", limits::arguments, "arguments");
    }
  } while (lexer_.accept(","));
  formulas_.expect(")", "after the arguments");
}

/// The "+1)" of x(n+1).
void LeftSideParser::read_next_step(Statement& statement, const std::string& counter,
                                    std::string_view closing) {
  if (!lexer_.accept("+") || !token().is_number() || token().value != 1) {
    source_.fail(token().place, "a map gives the next step; count so that the left side is at " + counter +
                                    "+1, and the right side at " + counter + ", " + counter + "-1 and so on");
  }
  lexer_.advance();
  formulas_.expect(closing, "after " + counter + "+1");
  statement.kind = Statement::Kind::rate;
  statement.counter = counter;
}

/// What follows the '/' of dx/dt. As in XPPAUT, time may have another name there, such as the τ of dx/dτ.
void LeftSideParser::read_leibniz_form(Statement& statement) {
  const auto is_differential = [](const std::string& text) {
    return text.size() > 1 && (text[0] == 'd' || text[0] == 'D') && text[1] != '[';
  };
  std::string time = token().is_name() ? lexer_.take().text : "";
  if (time == "d" && token().is_name()) time += lexer_.take().text;
  if (!is_differential(statement.name.text) || !is_differential(time)) {
    check_for_derivative(statement.name.place);
    source_.fail(statement.name.place, "write a differential equation as dx/dt = ... or x' = ...");
  }
  statement.name.text.erase(0, 1);
  statement.kind = Statement::Kind::rate;
  statement.arguments.clear();
}

/// Makes ẋ and ẋ(t) the rate of x.
void LeftSideParser::read_dots(Statement& statement) const {
  if (!statement.arguments.empty() && statement.arguments != std::vector<std::string>{"t"}) return;
  Dotted dotted = undotted(statement.name.text);
  if (dotted.order == 0) return;
  if (dotted.order > 1) fail_higher_order(statement.name.place);
  statement.name.text = std::move(dotted.name);
  statement.kind = Statement::Kind::rate;
  statement.arguments.clear();
}

void LeftSideParser::check_for_derivative(SourceLocation start) const {
  const std::string line = Lexer(source_, start).take_rest();
  if (line.find('=') == line.npos) return;
  const std::string left = line.substr(0, line.find('='));
  const std::string last_word = left.substr(left.find_last_of(" *", left.find_last_not_of(' ')) + 1);
  if (left.find('\'') != left.npos || left.find("/d") != left.npos || last_word.starts_with("dt") ||
      undotted(last_word).order == 1) {
    source_.fail(start,
                 "the derivative must stand alone on the left, as x' or dx/dt, or have '*' after its factor, "
                 "as in C*dx/dt");
  }
}

void LeftSideParser::fail_at_start() const {
  if (token().is_number() || token().is("(")) check_for_derivative(token().place);
  const bool is_operator = token().is("+") || token().is("-") || token().is("*") || token().is("/");
  const bool opens_comment = lexer_.raw().find_first_of("/*") == 0;
  const char* fix = is_operator && !opens_comment ? "to continue the line above, end it with '\\'"
                    : token().is("{")             ? "delete it"
                                                  : "a comment starts with '#'";
  source_.fail(token().place, "a line cannot start with " + token().description() + "; " + fix);
}

void LeftSideParser::fail_higher_order(SourceLocation place) const {
  source_.fail(place, "write a second derivative with two primes, as in x'' = ...");
}

}  // namespace taufold::model
