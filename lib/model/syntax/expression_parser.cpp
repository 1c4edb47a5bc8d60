#include "model/syntax/expression_parser.hpp"

#include <array>

#include "model/algebra/builtins.hpp"
#include "model/limits.hpp"

namespace taufold::model {
namespace {

using Construct = Expression::Kind;

/// The link of a chain that stands outside parentheses, if that is what the expression is.
std::optional<Expression::Link> open_link(const Expression& expression) {
  if (expression.kind != Construct::chain || expression.parenthesised) return std::nullopt;
  return expression.operands[1].link;
}

bool is_open(const Expression& expression, Construct kind) {
  return expression.kind == kind && !expression.parenthesised;
}

}  // namespace

Expression ExpressionParser::start(Construct kind, SourceLocation place) {
  if (++size_ > limits::written_size) {
    source_.fail_limit(place, "the size of the expressions", limits::written_size, "terms");
  }
  return {.kind = kind, .place = place};
}

void ExpressionParser::fail_unexpected(const std::string& expected) const {
  const Token& token = lexer_.token();
  const std::string& text = source_.text;
  const auto digit_at = [&](SourceLocation place) {
    return place >= 0 && text[place] >= '0' && text[place] <= '9';
  };
  if (token.is(",") && digit_at(token.place - 1) && digit_at(token.place + 1)) {
    source_.fail(token.place, "this looks like a decimal comma; write numbers with a point, as in 0.5");
  }
  if (token.is("'")) {
    source_.fail(
        token.place,
        "a derivative on the right-hand side must be a delayed first derivative, as in x'(t-tau); one "
        "at time t makes an implicit equation, which is not supported");
  }
  if (token.is_name() || token.is_number() || token.is("(")) {
    if (last_primary_ != "gamma" && find_builtin(last_primary_) != nullptr) {
      source_.fail(token.place, quote(last_primary_) + " is a function; write " + last_primary_ +
                                    "(...), with any power after the ')'");
    }
    if (token.is("(") && at_equation_number()) {
      source_.fail(token.place, "delete this if it is the equation's number; a product needs '*'");
    }
    source_.fail(token.place, "missing operator before " + token.description() +
                                  "; a product needs '*', as in 2*x or a*(1-x)");
  }
  if (token.is("[") || token.is("{")) {
    source_.fail(token.place, "unexpected " + token.description() + "; group with ( ) and multiply with '*'");
  }
  if (token.is("%")) {
    source_.fail(token.place, "unexpected '%'; a comment starts with '#', and a remainder is mod(a,b)");
  }
  if (token.is(")")) source_.fail(token.place, "this ')' closes nothing; remove it, or add its '('");
  source_.fail(token.place, "expected " + expected + ", found " + token.description());
}

bool ExpressionParser::at_equation_number() const {
  if (!lexer_.token().is("(")) return false;
  const std::string rest = Lexer(lexer_).take_rest();
  const std::size_t end = rest.find_first_not_of("0123456789.abcdefAS");
  return end != rest.npos && rest[end] == ')' && rest.find_first_of("0123456789") < end &&
         rest.find_first_not_of(' ', end + 1) == rest.npos;
}

void ExpressionParser::expect(std::string_view symbol, const std::string& purpose) {
  if (lexer_.accept(symbol)) return;
  source_.fail(lexer_.token().place,
               "expected " + quote(symbol) + " " + purpose + ", found " + lexer_.token().description());
}

void ExpressionParser::close(SourceLocation opening) {
  if (lexer_.accept(")")) return;
  if (lexer_.token().ends_line()) {
    source_.fail(opening, "this '(' is never closed; add ')', or end the line with '\\' to continue it");
  }
  fail_unexpected("')'");
}

std::optional<Expression::Link> ExpressionParser::link_at(Level level) const {
  using Link = Expression::Link;
  struct Sign {
    std::string_view text;
    Level level;
    Link link;
  };
  static constexpr std::array<Sign, 12> signs{{{"+", Level::sum, Link::plus},
                                               {"-", Level::sum, Link::minus},
                                               {"*", Level::product, Link::times},
                                               {"/", Level::product, Link::over},
                                               {"&", Level::both, Link::both},
                                               {"|", Level::either, Link::either},
                                               {"<", Level::comparison, Link::less},
                                               {"<=", Level::comparison, Link::less_equal},
                                               {">", Level::comparison, Link::greater},
                                               {">=", Level::comparison, Link::greater_equal},
                                               {"==", Level::comparison, Link::equal},
                                               {"!=", Level::comparison, Link::unequal}}};
  const Token& token = lexer_.token();
  for (const Sign& sign : signs) {
    if (sign.level == level && sign.text[0] == token.text[0] && token.is(sign.text)) return sign.link;
  }
  return std::nullopt;
}

Expression ExpressionParser::operand_of(Level level) {
  if (level == Level::product) return signed_power();
  const auto tighter = static_cast<Level>(static_cast<int>(level) + 1);
  Expression operand = chain(tighter);
  check_grouping(tighter, operand);
  return operand;
}

Expression ExpressionParser::chain(Level level) {
  Expression first = operand_of(level);
  if (!link_at(level)) return first;
  Expression joined = start(Construct::chain, first.place);
  joined.operands.push_back(std::move(first));
  while (const auto link = link_at(level)) {
    lexer_.advance();
    joined.operands.push_back(operand_of(level));
    joined.operands.back().link = *link;
  }
  return joined;
}

void ExpressionParser::check_grouping(Level level, const Expression& joined) const {
  using Link = Expression::Link;
  const auto link = open_link(joined);
  if (!link || *link < Link::both || level > Level::comparison) return;
  const bool comparison = *link >= Link::less;
  if (comparison && joined.operands.size() > 2) {
    source_.fail(joined.place, "comparisons do not chain in a formula; write (a<x)&(x<b)");
  }
  for (const Expression& operand : joined.operands) {
    const bool first = &operand == &joined.operands.front();
    const auto inner = open_link(operand);
    const bool is_sum = inner && *inner <= Link::minus;
    const bool is_product = inner == Link::times || inner == Link::over;
    const bool is_regrouped = is_open(operand, first ? Construct::negate : Construct::power);
    if (comparison && (is_sum || is_product || is_regrouped)) {
      source_.fail(operand.place,
                   "XPPAUT compares before it calculates, unlike mathematics; put this side of the "
                   "comparison in parentheses, as in x>(a+b)");
    }
    if (*link == Link::both ? is_sum || (is_product && !first) : is_sum && !first) {
      source_.fail(operand.place,
                   "XPPAUT reads & like * and | like +, unlike mathematics; put this operand in parentheses");
    }
  }
}

Expression ExpressionParser::expression() {
  Expression result = chain(Level::either);
  check_grouping(Level::either, result);
  return result;
}

Expression ExpressionParser::arithmetic() { return chain(Level::sum); }

Expression ExpressionParser::order() {
  if (lexer_.token().is_name()) return name();
  if (!lexer_.accept("{")) return primary();
  Expression inner = arithmetic();
  expect("}", "after the order");
  return inner;
}

Expression ExpressionParser::derivative_of(Expression operand) {
  Expression derivative = start(Construct::derivative, operand.place);
  derivative.operands.push_back(std::move(operand));
  return derivative;
}

Expression ExpressionParser::inequalities() {
  Expression joined = chain(Level::comparison);
  const auto link = open_link(joined);
  if (!link || *link < Expression::Link::less) fail_unexpected("a comparison such as x >= 0");
  return joined;
}

Expression ExpressionParser::signed_power() {
  const SourceLocation place = lexer_.token().place;
  const auto read_signs = [this] {
    bool negative = false;
    while (lexer_.token().is("-") || lexer_.token().is("+")) negative = negative != lexer_.take().is("-");
    return negative;
  };
  const auto with_sign = [this](bool negative, SourceLocation at, Expression operand) {
    if (!negative) return operand;
    Expression negation = start(Construct::negate, at);
    negation.operands.push_back(std::move(operand));
    return negation;
  };
  const auto at_exponent = [this] {
    return lexer_.token().is("^") || lexer_.token().kind == Token::Kind::superscript;
  };
  const bool negative = read_signs();
  Expression base = primary();
  if (!at_exponent()) return with_sign(negative, place, std::move(base));

  Expression power = start(Construct::power, base.place);
  power.operands.push_back(std::move(base));
  if (const Token sign = lexer_.take(); sign.is("^")) {
    const bool inverse = read_signs();
    power.operands.push_back(
        with_sign(inverse, sign.place, lexer_.token().is("{") ? braced_exponent() : primary()));
  } else {
    power.operands.push_back({.place = sign.place, .value = sign.value});
  }
  if (lexer_.token().is("(")) read_arguments_after(power);
  if (at_exponent()) {
    source_.fail(
        lexer_.token().place,
        "a^b^c is read differently by XPPAUT and in mathematics; add parentheses: (a^b)^c or a^(b^c)");
  }
  return with_sign(negative, place, std::move(power));
}

Expression ExpressionParser::braced_exponent() {
  descend();
  lexer_.advance();
  Expression exponent = expression();
  expect("}", "after the exponent");
  --depth_;
  exponent.parenthesised = true;
  return exponent;
}

// Papers put the arguments last: x^2(t-1), sin^2(x). A negative exponent may mean an inverse, and is left.
void ExpressionParser::read_arguments_after(Expression& power) {
  Expression& base = power.operands[0];
  const Expression& exponent = power.operands[1];
  const bool counted = exponent.kind == Construct::number && exponent.value > 0;
  if (!is_open(base, Construct::name) || at_equation_number()) return;
  const bool of_time = lexer_.lookahead().is_name() && lexer_.lookahead().text == "t";
  const bool of_function = base.text != "gamma" && find_builtin(base.text) != nullptr;
  if (of_function ? !counted : !of_time) return;
  Expression call = start(Construct::call, base.place);
  call.operands.push_back(std::move(base));
  descend();
  read_arguments(call);
  --depth_;
  base = std::move(call);
}

void ExpressionParser::descend() {
  if (++depth_ > limits::nesting)
    source_.fail_limit(lexer_.token().place, "the nesting depth", limits::nesting, "levels");
}

Expression ExpressionParser::primary() {
  const Token& token = lexer_.token();
  descend();
  Expression result;
  if (token.is_number()) {
    result = start(Construct::number, token.place);
    result.value = lexer_.take().value;
  } else if (token.is_name()) {
    result = named_form();
  } else if (token.is("(")) {
    result = group();
  } else if (token.is("[")) {
    result = start(Construct::index, token.place);
    result.operands.push_back(index());
  } else if (token.ends_line()) {
    source_.fail(token.place,
                 "the expression is incomplete; finish it, or end the line with '\\' to continue it");
  } else {
    const char* fix = token.is("{") ? "; group with ( )" : token.is("|") ? "; write abs(...)" : "";
    source_.fail(token.place, "expected a number, a name or '(', found " + token.description() + fix);
  }
  --depth_;
  last_primary_ = result.kind == Construct::name && !result.parenthesised ? result.text : "";
  return result;
}

Expression ExpressionParser::group() {
  const SourceLocation opening = lexer_.take().place;
  Expression inner = expression();
  close(opening);
  inner.parenthesised = true;
  return inner;
}

}  // namespace taufold::model
