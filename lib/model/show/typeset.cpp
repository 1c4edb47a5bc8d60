#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "model/latex/tokens.hpp"
#include "model/latex/vocabulary.hpp"
#include "model/show/show.hpp"

namespace taufold::model {
namespace {

/// Letters as one symbol: x, \tau, or a word in the given font.
std::string typeset_word(std::string word, std::string_view font) {
  if (latex::is_greek(word)) return "\\" + word;
  std::ranges::replace(word, '_', ',');
  const bool is_plain = word.size() <= 1 || word.find_first_not_of("0123456789,") == word.npos;
  return is_plain ? word : fmt::format("\\{}{{{}}}", font, word);
}

std::string typeset_number(double value) {
  std::string text = fmt::format("{}", value);
  const std::size_t e = text.find('e');
  if (e == text.npos) return text;
  return fmt::format("{} \\times 10^{{{}}}", text.substr(0, e), std::stoi(text.substr(e + 1)));
}

std::string in_parentheses(const std::string& inner) {
  const bool is_tall = inner.find("\\frac") != inner.npos || inner.find("\\int") != inner.npos;
  return is_tall ? "\\left(" + inner + "\\right)" : "(" + inner + ")";
}

class Typesetter {
 public:
  explicit Typesetter(const Definition& definition)
      : definition_(definition), syntax_(parse(definition.source)) {
    for (const ArrayBlock& block : syntax_.blocks) {
      for (const Statement& statement : block.statements) declared_.push_back(statement.name.text);
    }
    std::ranges::sort(declared_);
  }

  std::string run() const {
    std::vector<std::string> rows;
    // The equations come first, as in a paper.
    for (const bool equations : {true, false}) {
      for (const ArrayBlock& block : syntax_.blocks) {
        for (const Statement& statement : block.statements) {
          if (statement.kind == Statement::Kind::parameter ||
              (statement.kind == Statement::Kind::rate) != equations)
            continue;
          rows.push_back(row(statement));
          if (block.range)
            rows.back() += ", \\quad j = " + set(block.range->first) + ", \\dots, " + set(block.range->last);
        }
      }
    }
    for (const SpaceRange& range : syntax_.space) {
      rows.push_back(set(range.low) + " &< " + set(range.coordinate.name) + " < " + set(range.high) +
                     (range.periodic ? " \\text{ (periodic)}" : " \\text{ (no flux)}"));
    }
    constexpr std::size_t parameters_in_a_row = 5;
    for (std::size_t k = 0; k < definition_.parameters.size(); ++k) {
      const auto& [name, value] = definition_.parameters[k];
      const bool is_first = k % parameters_in_a_row == 0;
      (is_first ? rows.emplace_back() : rows.back() += ", \\quad ") +=
          symbol({.text = name}) + (is_first ? " &= " : " = ") + typeset_number(value);
    }
    std::string text = "\\begin{aligned}\n";
    for (const std::string& each : rows) text += "  " + each + (&each == &rows.back() ? "\n" : " \\\\\n");
    return text + "\\end{aligned}\n";
  }

 private:
  bool is_declared(const std::string& name) const { return std::ranges::binary_search(declared_, name); }

  std::string row(const Statement& statement) const {
    using enum Statement::Kind;
    if (statement.kind == domain) return "& " + set(statement.value);
    std::string left = statement.kind == forcing_period ? "\\text{period}" : symbol(statement.name);
    if (statement.kind == rate) left = left_of_rate(statement);
    if (statement.kind == init || statement.kind == history)
      left += uses_time(statement.value) ? "(t)" : "(0)";
    for (const std::string& argument : statement.arguments)
      left += (&argument == statement.arguments.data() ? "(" : ", ") + symbol({.text = argument}) +
              (&argument == &statement.arguments.back() ? ")" : "");
    return left + " &= " + set(statement.value) +
           (statement.kind == history && uses_time(statement.value) ? ", \\quad t \\le 0" : "");
  }

  std::string left_of_rate(const Statement& rate) const {
    const std::string name = symbol(rate.name);
    if (definition_.is_map) return name + "(" + (rate.counter.empty() ? "t" : rate.counter) + " + 1)";
    if (rate.order) return "D^{" + set(*rate.order) + "} " + name;
    if (rate.beside && rate.beside->kind == Expression::Kind::derivative &&
        rate.beside->operands[0].kind != Expression::Kind::call)
      return "\\frac{d}{dt}\\left[" + name + with_sign(rate.beside->operands[0]) + "\\right]";
    const std::string derivative =
        syntax_.space.empty() ? "\\frac{d" + name + "}{dt}" : "\\frac{\\partial " + name + "}{\\partial t}";
    return rate.beside ? derivative + with_sign(*rate.beside) : derivative;
  }

  std::string with_sign(const Expression& terms) const {
    const std::string text = operand(terms, Binding::sum);
    return text[0] == '-' ? " - " + text.substr(1) : " + " + text;
  }

  std::string cases(const Expression& choice) const {
    std::string text = "\\begin{cases} ";
    const Expression* rest = &choice;
    for (; rest->kind == Expression::Kind::condition; rest = &rest->operands[2])
      text += set(rest->operands[1]) + " & " + set(rest->operands[0]) + " \\\\ ";
    return text + set(*rest) + " & \\text{otherwise} \\end{cases}";
  }

  static bool uses_time(const Expression& expression) {
    return (expression.kind == Expression::Kind::name && expression.text == "t") ||
           std::ranges::any_of(expression.operands, uses_time);
  }

  // What follows a '_', and any digits or indices at the end, are the subscript.
  std::string symbol(const Expression& name) const {
    std::string text = latex::on_the_line(name.text);
    const std::size_t cut =
        std::min({text.find_first_of("_[", 1), text.find_last_not_of("0123456789") + 1, text.size()});
    if (cut == 0) return text;
    std::string below;
    auto index = name.operands.begin();
    for (std::size_t first = cut; first < text.size();) {
      const std::size_t end = std::min(text.size(), text.find_first_of("_[", first));
      const std::string piece = end > first        ? typeset_word(text.substr(first, end - first), "mathrm")
                                : text[end] == '[' ? set(*index++)
                                                   : "";
      below += (below.empty() || piece.empty() ? "" : ",") + piece;
      first = std::max(end, first + 1);
    }
    return typeset_word(text.substr(0, cut), "mathit") + (below.empty() ? "" : "_{" + below + "}");
  }

  std::string operand(const Expression& expression, Binding loosest) const {
    const Expression& bare = expression.kind == Expression::Kind::index ? expression.operands[0] : expression;
    return binding_of(bare) < loosest ? in_parentheses(set(bare)) : set(bare);
  }

  std::string list(std::span<const Expression> items) const {
    std::string text;
    for (const Expression& item : items) text += (text.empty() ? "" : ", ") + set(item);
    return in_parentheses(text);
  }

  std::string call(const Expression& name, std::span<const Expression> arguments) const {
    const std::string& word = name.text;
    if (is_declared(word) || !name.operands.empty()) return symbol(name) + list(arguments);
    if (word == "exp") return "\\mathrm{e}^{" + set(arguments[0]) + "}";
    if (word == "sqrt") return "\\sqrt{" + set(arguments[0]) + "}";
    if (word == "abs") return "\\left|" + set(arguments[0]) + "\\right|";
    if (word == "gamma") return "\\Gamma" + list(arguments);
    if (word == "laplacian") return "\\Delta " + operand(arguments[0], Binding::atom);
    if (word == "delay" && arguments.size() == 2)
      return set(arguments[0]) + in_parentheses("t - " + operand(arguments[1], Binding::product));
    if (word == "integral" && arguments.size() == 4) {
      return fmt::format("\\int_{{{}}}^{{{}}} {} \\,\\mathrm{{d}}{}", set(arguments[1]), set(arguments[2]),
                         operand(arguments[3], Binding::product), set(arguments[0]));
    }
    constexpr std::string_view commands =
        " sin cos tan sec csc cot sinh cosh tanh coth arcsin arccos arctan ln log min max ";
    if (commands.find(" " + word + " ") != commands.npos) return "\\" + word + list(arguments);
    if (word == "del_shft") return "\\operatorname{del\\_shft}" + list(arguments);
    return typeset_word(word, "operatorname") + list(arguments);
  }

  /// Time, or the variable of an integral, outside any call.
  bool has_bare_time(const Expression& expression) const {
    if (expression.kind == Expression::Kind::name)
      return !is_declared(expression.text) && expression.operands.empty();
    return expression.kind != Expression::Kind::call &&
           std::ranges::any_of(expression.operands,
                               [&](const Expression& each) { return has_bare_time(each); });
  }

  // A factor in parentheses could be taken for a time, and a number for an exponent that has dropped.
  std::string product(const Expression& chain) const {
    const Expression& first = chain.operands[0];
    const bool negative = first.kind == Expression::Kind::negate;
    const Expression& lead = negative ? first.operands[0] : first;
    std::string text =
        chain.operands[1].link == Expression::Link::over ? set(lead) : operand(lead, Binding::product);
    for (const Expression& factor : std::span(chain.operands).subspan(1)) {
      if (factor.link == Expression::Link::over) {
        text = fmt::format("\\frac{{{}}}{{{}}}", text, set(factor));
        continue;
      }
      const std::string next =
          operand(factor, factor.kind == Expression::Kind::negate ? Binding::power : Binding::product);
      const bool holds_time = factor.kind == Expression::Kind::negate ||
                              (binding_of(factor) == Binding::sum && has_bare_time(factor));
      text += (holds_time || (next[0] >= '0' && next[0] <= '9') ? " \\cdot " : " ") + next;
    }
    return negative ? "-" + text : text;
  }

  std::string chain(const Expression& joined) const {
    static constexpr std::array signs{" + ", " - ",    "",    "",       " \\land ", " \\lor ",
                                      " < ", " \\le ", " > ", " \\ge ", " = ",      " \\ne "};
    const Binding own = binding_of(joined);
    if (own == Binding::product) return product(joined);
    std::string text = operand(joined.operands[0], own);
    for (const Expression& term : std::span(joined.operands).subspan(1)) {
      const std::string next = operand(term, static_cast<Binding>(static_cast<int>(own) + 1));
      text += signs[static_cast<int>(term.link)] +
              (own == Binding::sum && next[0] == '-' ? in_parentheses(next) : next);
    }
    return text;
  }

  std::string power(const Expression& base, const Expression& exponent) const {
    const bool is_e = base.kind == Expression::Kind::name && base.text == "e";
    std::string text = is_e && !is_declared("e") ? "\\mathrm{e}" : operand(base, Binding::atom);
    if ((is_e && is_declared("e")) || (base.kind == Expression::Kind::call && text.back() != ')') ||
        text.find("\\times") < text.find('('))
      text = in_parentheses(text);
    return text + "^{" + set(exponent) + "}";
  }

  std::string set(const Expression& expression) const {
    using Kind = Expression::Kind;
    const std::vector<Expression>& parts = expression.operands;
    switch (expression.kind) {
      case Kind::number: return typeset_number(expression.value);
      case Kind::name:
        if (expression.text == "e" && !is_declared("e") && !is_declared("E")) return "\\mathrm{e}";
        return expression.text == "inf" && !is_declared("inf") ? "\\infty" : symbol(expression);
      case Kind::index: return set(parts[0]);
      case Kind::sum_index: return "i";
      case Kind::call: return call(parts[0], std::span(parts).subspan(1));
      case Kind::negate:
        return "-" + operand(parts[0], parts[0].kind == Kind::negate ? Binding::power : Binding::product);
      case Kind::derivative:
        if (parts[0].kind != Kind::call) return in_parentheses(set(parts[0])) + "'";
        return symbol(parts[0].operands[0]) + "'" + list(std::span(parts[0].operands).subspan(1));
      case Kind::chain: return chain(expression);
      case Kind::power: return power(parts[0], parts[1]);
      case Kind::condition: return cases(expression);
      case Kind::sum:
        return fmt::format("\\sum_{{i = {}}}^{{{}}} {}", set(parts[0]), set(parts[1]),
                           operand(parts[2], Binding::power));
      case Kind::convolution:
        return in_parentheses((parts.size() > 2 ? "t^{-" + operand(parts[2], Binding::power) + "} " : "") +
                              operand(parts[0], Binding::product) + " \\ast " +
                              operand(parts[1], Binding::power));
    }
    return {};
  }

  const Definition& definition_;
  Syntax syntax_;
  std::vector<std::string> declared_;
};

}  // namespace

std::string as_latex(const Definition& definition) { return Typesetter(definition).run(); }

}  // namespace taufold::model
