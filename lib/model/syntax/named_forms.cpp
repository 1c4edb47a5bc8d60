// The part of ExpressionParser that reads what begins with a name: indices, steps, primes, calls, if, sum and
// int.
#include "model/syntax/expression_parser.hpp"
#include "model/syntax/names.hpp"

namespace taufold::model {

IndexRange ExpressionParser::range() {
  Expression first = arithmetic();
  expect("..", "in the range, as in [1..10]");
  Expression last = arithmetic();
  expect("]", "after the range");
  return {std::move(first), std::move(last)};
}

Expression ExpressionParser::index() {
  const SourceLocation opening = lexer_.take().place;
  Expression first = arithmetic();
  if (!lexer_.accept("..")) {
    expect("]", "after the index");
    return first;
  }
  Expression last = arithmetic();
  expect("]", "after the range");
  if (range_) source_.fail(opening, "a statement has one range; write [j] here");
  range_ = IndexRange{std::move(first), std::move(last)};
  return {.kind = Expression::Kind::name, .place = opening, .text = "j"};
}

Expression ExpressionParser::name() {
  const Token& token = lexer_.token();
  if (!token.is_name()) source_.fail(token.place, "expected a name, found " + token.description());
  Expression result = start(Expression::Kind::name, token.place);
  result.text = lexer_.take().text;
  while (token.glued && token.is("[")) {
    result.text += '[';
    result.operands.push_back(index());
    while (token.glued && (token.is_name() || token.is_number())) result.text += lexer_.take().text;
  }
  return result;
}

bool ExpressionParser::take_step_subscript(Expression& name) {
  if (name.text.size() < 2 || !name.text.ends_with('_') || !lexer_.token().is("{")) return false;
  const std::string counter = lexer_.lookahead().text;
  if (counter != "n" && counter != "t" && counter != "k") return false;
  name.text.pop_back();
  lexer_.advance();
  return true;
}

Expression ExpressionParser::keyword_group(std::string_view keyword, std::string_view form) {
  if (!lexer_.token().is_name() || folded(lexer_.token().text) != keyword || !lexer_.lookahead().is("(")) {
    source_.fail(lexer_.token().place,
                 "expected " + std::string(keyword) + "(...); write " + std::string(form));
  }
  lexer_.advance();
  return group();
}

void ExpressionParser::read_arguments(Expression& call) {
  const SourceLocation opening = lexer_.take().place;
  do {
    call.operands.push_back(expression());
  } while (lexer_.accept(","));
  close(opening);
}

// Between its braces, '#' starts no comment.
Expression ExpressionParser::convolution() {
  Expression result = start(Expression::Kind::convolution, lexer_.take().place);
  std::optional<Expression> exponent;
  if (lexer_.accept("[")) {
    exponent = arithmetic();
    expect("]", "after the exponent");
  }
  expect("{", "before the kernel");
  result.operands.push_back(expression());
  const SourceLocation sign = lexer_.token().place;
  if (!lexer_.token().ends_line() || source_.text[sign] != '#') {
    source_.fail(result.place,
                 "Volterra integrals without '#' are not supported; write int{KERNEL#STATES}, or "
                 "integral(s, 0, t, ...)");
  }
  lexer_ = Lexer(source_, sign + 1);
  lexer_.advance();
  result.operands.push_back(expression());
  expect("}", "after the convolution");
  if (exponent) result.operands.push_back(std::move(*exponent));
  return result;
}

Expression ExpressionParser::primed(Expression named) {
  int order = 0;
  for (; lexer_.accept("'"); ++order) descend();
  depth_ -= order;
  if (lexer_.token().is("(")) {
    Expression call = start(Expression::Kind::call, named.place);
    call.operands.push_back(std::move(named));
    read_arguments(call);
    named = std::move(call);
  }
  while (order-- > 0) named = derivative_of(std::move(named));
  return named;
}

Expression ExpressionParser::named_form() {
  const Token& token = lexer_.token();
  const std::string word = token.text.size() <= 3 ? folded(token.text) : "";
  if (word == "int") {
    const Token next = lexer_.lookahead();
    constexpr std::size_t longest_exponent = 40;  // as in int[0.5]{...}
    const std::string_view ahead = std::string_view(source_.text).substr(next.place, longest_exponent);
    if (next.is("{") || (next.is("[") && ahead.find("]{") != ahead.npos)) return convolution();
  }
  Expression named = name();
  if (word == "i" && named.operands.empty() && token.is("'") && !lexer_.lookahead().is("(") &&
      !lexer_.lookahead().is("'")) {
    lexer_.advance();
    return start(Expression::Kind::sum_index, named.place);
  }
  if (take_step_subscript(named)) {
    Expression earlier = start(Expression::Kind::call, named.place);
    earlier.operands.push_back(std::move(named));
    earlier.operands.push_back(arithmetic());
    expect("}", "after the subscript");
    return earlier;
  }
  if (token.is("'")) return primed(std::move(named));
  if (!token.is("(")) return named;

  Expression call = start(Expression::Kind::call, named.place);
  if (word == "if" && named.operands.empty()) {
    constexpr std::string_view form = "if(CONDITION)then(A)else(B)";
    call.kind = Expression::Kind::condition;
    call.operands.push_back(group());
    call.operands.push_back(keyword_group("then", form));
    call.operands.push_back(keyword_group("else", form));
    return call;
  }
  call.operands.push_back(std::move(named));
  read_arguments(call);
  if (word == "sum" && call.operands.size() == 3 && token.is_name()) {
    call.kind = Expression::Kind::sum;
    call.operands.erase(call.operands.begin());
    call.operands.push_back(keyword_group("of", "sum(FIRST,LAST)of(TERM)"));
  }
  return call;
}

}  // namespace taufold::model
