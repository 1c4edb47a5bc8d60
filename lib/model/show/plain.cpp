#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "model/show/show.hpp"

namespace taufold::model {
namespace {

std::string plain(const Expression& expression);

std::string plain_operand(const Expression& operand, Binding loosest) {
  return binding_of(operand) < loosest ? "(" + plain(operand) + ")" : plain(operand);
}

std::string plain_list(std::span<const Expression> items) {
  std::string text;
  for (const Expression& item : items) text += (text.empty() ? "" : ", ") + plain(item);
  return text;
}

std::string plain_name(const Expression& name) {
  std::string text;
  auto index = name.operands.begin();
  for (const char c : name.text) text += c == '[' ? "[" + plain(*index++) + "]" : std::string(1, c);
  return text;
}

// Outside a domain, what is compared or joined stands in parentheses, as XPPAUT would group it otherwise.
std::string plain_chain(const Expression& chain, bool in_domain = false) {
  static constexpr std::array signs{" + ", " - ",  "*",   "/",    " & ",  " | ",
                                    " < ", " <= ", " > ", " >= ", " == ", " != "};
  const Binding own = binding_of(chain);
  const bool is_logic = own <= Binding::comparison && !in_domain;
  std::string text = plain_operand(chain.operands[0], is_logic ? Binding::atom : own);
  for (const Expression& operand : std::span(chain.operands).subspan(1)) {
    const bool signed_term = operand.kind == Expression::Kind::negate && !in_domain;
    text += signs[static_cast<int>(operand.link)] +
            plain_operand(operand, is_logic || signed_term ? Binding::atom
                                                           : static_cast<Binding>(static_cast<int>(own) + 1));
  }
  return text;
}

std::string plain(const Expression& expression) {
  using enum Expression::Kind;
  const std::vector<Expression>& parts = expression.operands;
  switch (expression.kind) {
    case number: return fmt::format("{}", expression.value);
    case name: return plain_name(expression);
    case index: return "[" + plain(parts[0]) + "]";
    case sum_index: return "i'";
    case call: return plain(parts[0]) + "(" + plain_list(std::span(parts).subspan(1)) + ")";
    case negate: return "-" + plain_operand(parts[0], Binding::power);
    case derivative:
      if (parts[0].kind != call) return "(" + plain(parts[0]) + ")'";
      return plain(parts[0].operands[0]) + "'(" + plain_list(std::span(parts[0].operands).subspan(1)) + ")";
    case chain: return plain_chain(expression);
    case power:
      return (parts[0].kind == index ? "(" + plain(parts[0]) + ")" : plain_operand(parts[0], Binding::atom)) +
             "^" + plain_operand(parts[1], Binding::atom);
    case condition:
      return fmt::format("if({})then({})else({})", plain(parts[0]), plain(parts[1]), plain(parts[2]));
    case sum: return fmt::format("sum({}, {})of({})", plain(parts[0]), plain(parts[1]), plain(parts[2]));
    case convolution:
      return fmt::format("int{}{{{}#{}}}", parts.size() > 2 ? "[" + plain(parts[2]) + "]" : "",
                         plain(parts[0]), plain(parts[1]));
  }
  return {};
}

std::string plain_left_of_rate(const Statement& rate) {
  const std::string name = plain_name(rate.name);
  if (!rate.counter.empty()) return name + "(" + rate.counter + "+1)";
  if (rate.order) return "D^" + plain_operand(*rate.order, Binding::atom) + " " + name;
  if (!rate.beside) return name + "'";
  const bool of_sum = rate.beside->kind == Expression::Kind::derivative &&
                      rate.beside->operands[0].kind != Expression::Kind::call;
  return of_sum ? "(" + name + " + " + plain(rate.beside->operands[0]) + ")'"
                : name + "' + " + plain(*rate.beside);
}

std::string plain_statement(const Statement& statement) {
  using enum Statement::Kind;
  if (statement.kind == domain) return "domain " + plain_chain(statement.value, true);
  const std::string name = plain_name(statement.name);
  const std::string value = " = " + plain(statement.value);
  switch (statement.kind) {
    case number: return "number " + name + value;
    case derived: return "!" + name + value;
    case function: return fmt::format("{}({}){}", name, fmt::join(statement.arguments, ", "), value);
    case rate: return plain_left_of_rate(statement) + value;
    case aux: return "aux " + name + value;
    case init: return "init " + name + value;
    case history: return name + "(0)" + value;
    case forcing_period: return "forcing period" + value;
    default: return name + value;
  }
}

std::string plain_parameters(const NamedValues& parameters) {
  constexpr std::size_t full_line = 80;
  std::string text;
  std::size_t line_start = 0;
  for (const auto& [name, value] : parameters) {
    if (text.size() > line_start + full_line) line_start = (text += '\n').size();
    text += fmt::format("{}{}={}", text.size() == line_start ? "par " : ", ", name, value);
  }
  return text.empty() ? text : text + "\n";
}

}  // namespace

Binding binding_of(const Expression& expression) {
  using Link = Expression::Link;
  switch (expression.kind) {
    case Expression::Kind::negate: return Binding::product;
    case Expression::Kind::power: return Binding::power;
    case Expression::Kind::number: return expression.value < 0 ? Binding::product : Binding::atom;
    case Expression::Kind::chain: break;
    default: return Binding::atom;
  }
  const Link link = expression.operands[1].link;
  if (link <= Link::over) return link <= Link::minus ? Binding::sum : Binding::product;
  return link == Link::both ? Binding::both : link == Link::either ? Binding::either : Binding::comparison;
}

std::string as_plain_text(const Definition& definition) {
  const Syntax syntax = parse(definition.source);
  std::string text = plain_parameters(definition.parameters);
  for (const SpaceRange& range : syntax.space) {
    text += fmt::format("{}{} < {} < {}{}{}", &range == syntax.space.data() ? "space " : ", ",
                        plain(range.low), range.coordinate.name.text, plain(range.high),
                        range.periodic ? ", periodic" : "", &range == &syntax.space.back() ? "\n" : "");
  }
  const auto counts_steps = [](const ArrayBlock& block) {
    return std::ranges::any_of(block.statements, [](const Statement& each) { return !each.counter.empty(); });
  };
  if (definition.is_map && std::ranges::none_of(syntax.blocks, counts_steps)) text += "@ meth=discrete\n";
  for (const ArrayBlock& block : syntax.blocks) {
    std::string lines;
    for (const Statement& statement : block.statements) {
      if (statement.kind != Statement::Kind::parameter) lines += plain_statement(statement) + "\n";
    }
    if (lines.empty()) continue;
    text += block.range
                ? fmt::format("%[{}..{}]\n{}%\n", plain(block.range->first), plain(block.range->last), lines)
                : lines;
  }
  return text;
}

}  // namespace taufold::model
