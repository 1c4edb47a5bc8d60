#include "model/syntax/first_order.hpp"

#include <algorithm>
#include <set>

#include "model/syntax/characters.hpp"

namespace taufold::model {
namespace {

using Written = Expression::Kind;

Expression made_of(Written kind, std::vector<Expression> operands) {
  const SourceLocation place = operands.front().place;
  return {.kind = kind, .parenthesised = true, .place = place, .operands = std::move(operands)};
}

Expression linked(Expression first, Expression::Link link, Expression second) {
  second.link = link;
  return made_of(Written::chain, {std::move(first), std::move(second)});
}

bool is_chain_of(const Expression& expression, Expression::Link first, Expression::Link second) {
  return expression.kind == Written::chain &&
         (expression.operands[1].link == first || expression.operands[1].link == second);
}

/// x', ẍ or x''(t-1), taken apart.
struct Derivative {
  Expression name;
  int order = 0;
  std::optional<Expression> time;

  bool is_present() const {
    return order > 0 && (!time || (time->kind == Written::name && time->text == "t"));
  }
};

Derivative as_derivative(const Expression& expression) {
  Derivative found;
  const Expression* inner = &expression;
  for (; inner->kind == Written::derivative; inner = inner->operands.data()) ++found.order;
  if (inner->kind == Written::call && inner->operands.size() == 2) {
    found.time = inner->operands[1];
    inner = inner->operands.data();
  }
  if (inner->kind != Written::name) return {};
  // Before a prime, dots are part of the name.
  const Dotted dotted = found.order > 0 ? Dotted{inner->text} : undotted(inner->text);
  found.name = *inner;
  found.name.text = dotted.name;
  found.order += dotted.order;
  return found;
}

/// Makes primes of the dx/dt in a product, and of an i' that was taken for the index of a sum.
void write_with_primes(Expression& expression, const Source& source) {
  if (expression.kind == Written::sum_index) {
    const Expression::Link link = expression.link;
    expression = made_of(Written::derivative, {{.kind = Written::name,
                                                .place = expression.place,
                                                .text = source.text.substr(expression.place, 1)}});
    expression.link = link;
  }
  if (expression.kind != Written::chain && expression.kind != Written::negate) return;
  std::vector<Expression>& operands = expression.operands;
  for (Expression& operand : operands) write_with_primes(operand, source);
  for (std::size_t k = 1; k < operands.size(); ++k) {
    Expression& above = operands[k - 1];
    std::string& name = above.kind == Written::call ? above.operands[0].text : above.text;
    if (operands[k].link != Expression::Link::over || operands[k].text != "dt" || name.size() < 2 ||
        name[0] != 'd')
      continue;
    name.erase(0, 1);
    const Expression::Link link = above.link;
    (above = made_of(Written::derivative, {above})).link = link;
    operands.erase(operands.begin() + static_cast<std::ptrdiff_t>(k));
  }
  if (expression.kind == Written::chain && operands.size() == 1) {
    Expression only = std::move(operands[0]);
    only.link = expression.link;
    expression = std::move(only);
  }
}

/// Calls visit(derivative, place) for each at time t.
template <class Visit>
void visit_derivatives(const Expression& expression, const Visit& visit) {
  if (const Derivative found = as_derivative(expression); found.order > 0) {
    if (found.is_present()) visit(found, expression);
    return;
  }
  for (const Expression& operand : expression.operands) visit_derivatives(operand, visit);
}

/// What multiplies `top` in a term, if it is one of its factors.
std::optional<Expression> factor_of(const Expression& term, const Expression* top) {
  using enum Expression::Link;
  if (&term == top) return Expression{.place = term.place, .value = 1};
  if (term.kind != Written::negate && !is_chain_of(term, times, over)) return {};
  for (std::size_t k = 0; k < term.operands.size(); ++k) {
    std::optional<Expression> inner = factor_of(term.operands[k], top);
    if (!inner || (k > 0 && term.operands[k].link == over)) continue;
    Expression factor = term;
    inner->link = term.operands[k].link;
    factor.operands[k] = std::move(*inner);
    if (k > 0 && &term.operands[k] == top)
      factor.operands.erase(factor.operands.begin() + static_cast<std::ptrdiff_t>(k));
    return factor.kind == Written::chain && factor.operands.size() == 1 ? factor.operands[0] : factor;
  }
  return {};
}

void name_velocities(Expression& expression, const std::set<std::string>& states) {
  Derivative found = as_derivative(expression);
  if (found.order > 0 && states.contains(found.name.text)) {
    Expression velocity = velocity_of(std::move(found.name));
    if (found.time) velocity = made_of(Written::call, {std::move(velocity), std::move(*found.time)});
    while (--found.order > 0) velocity = made_of(Written::derivative, {std::move(velocity)});
    velocity.link = expression.link;
    expression = std::move(velocity);
  }
  for (Expression& operand : expression.operands) name_velocities(operand, states);
}

}  // namespace

std::optional<Statement> rate_in(Expression left, const Source& source) {
  using enum Expression::Link;
  write_with_primes(left, source);
  Derivative highest;
  const Expression* top = nullptr;
  const Expression* rival = nullptr;
  visit_derivatives(left, [&](const Derivative& found, const Expression& where) {
    if (found.order == highest.order) rival = &where;
    if (found.order <= highest.order) return;
    highest = found;
    top = &where;
    rival = nullptr;
  });
  if (top == nullptr) return {};
  if (rival != nullptr)
    source.fail(
        rival->place,
        "another derivative of the highest order makes the equation implicit; solve the equations for them");
  if (highest.order > 2)
    source.fail(top->place,
                "write an equation of third or higher order as several, as in x'' = a and a' = ...");

  Statement rate{.kind = Statement::Kind::rate, .name = highest.name, .is_second_order = highest.order == 2};
  const auto terms = is_chain_of(left, plus, minus) ? std::span(left.operands) : std::span(&left, 1);
  bool is_found = false;
  for (const Expression& term : terms) {
    const bool is_negative = &term != terms.data() && term.link == minus;
    std::optional<Expression> factor = factor_of(term, top);
    if (factor) {
      is_found = true;
      if (is_negative || &term != top)
        rate.factor = is_negative ? made_of(Written::negate, {*factor}) : *factor;
    } else if (!rate.beside) {
      rate.beside = is_negative ? made_of(Written::negate, {term}) : term;
    } else {
      rate.beside = linked(std::move(*rate.beside), is_negative ? minus : plus, term);
    }
  }
  if (!is_found)
    source.fail(top->place, "the highest derivative must be a factor of its term; solve the equation for it");
  return rate;
}

Expression velocity_of(Expression name) {
  name.text.insert(std::min(name.text.size(), name.text.find('[')), "_dot");
  return name;
}

void reduce_to_first_order(Syntax& syntax) {
  std::set<std::string> states;
  std::vector<ArrayBlock> blocks;
  for (ArrayBlock& block : syntax.blocks) {
    std::vector<Statement> statements = std::move(block.statements);
    blocks.push_back({block.range, {}});
    for (Statement& statement : statements) {
      if (statement.beside && (statement.factor || statement.is_second_order))
        statement.value = linked(std::move(statement.value), Expression::Link::minus,
                                 *std::exchange(statement.beside, std::nullopt));
      if (statement.factor)
        statement.value = linked(std::move(statement.value), Expression::Link::over,
                                 *std::exchange(statement.factor, std::nullopt));
      if (std::exchange(statement.is_second_order, false)) {
        states.insert(statement.name.text);
        blocks.back().statements.push_back(
            {Statement::Kind::rate, statement.name, velocity_of(statement.name)});
        statement.name = velocity_of(std::move(statement.name));
        if (!block.range) blocks.emplace_back();
      }
      blocks.back().statements.push_back(std::move(statement));
    }
  }
  syntax.blocks = std::move(blocks);
  if (states.empty()) return;
  for (ArrayBlock& block : syntax.blocks) {
    for (Statement& statement : block.statements) {
      name_velocities(statement.value, states);
      if (statement.beside) name_velocities(*statement.beside, states);
    }
  }
}

}  // namespace taufold::model
