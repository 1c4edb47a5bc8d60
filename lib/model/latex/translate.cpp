#include "model/latex/translate.hpp"

#include <algorithm>

#include "model/algebra/builtins.hpp"
#include "model/latex/derivatives.hpp"
#include "model/latex/equations.hpp"
#include "model/latex/formula.hpp"

namespace taufold::model::latex {
namespace {

using NameKind = Name::Kind;

/// What a left side defines.
struct Subject {
  enum class Kind { rate, fractional_rate, step, other };

  Kind kind = Kind::other;
  std::vector<Letter> letters;
  int derivatives = 0;            ///< Of an initial value, as in x'(0).
  std::vector<Tokens> arguments;  ///< Or the order of a fractional derivative.
  std::string name;
};

// Declares all that the left sides define, since a formula may use a later one; then translates the
// equations.
class DisplayTranslator {
 public:
  DisplayTranslator(const Source& source, const Syntax& plain) : source_(source) {
    names_.outer = &built_in_;
    for (const Builtin& builtin : builtins()) {
      if (!is_greek(builtin.name)) built_in_.add({std::string(builtin.name), NameKind::function});
    }
    built_in_.add("sgn", {"sign", NameKind::function});
    built_in_.add("Gamma", {gamma_function, NameKind::function});
    built_in_.add("e", {exponential_base, NameKind::constant});
    built_in_.add({"pi", NameKind::constant});
    for (const ArrayBlock& block : plain.blocks) {
      for (const Statement& statement : block.statements) take_names_of(statement);
    }
    for (const SpaceRange& range : plain.space)
      names_.add({range.coordinate.name.text, NameKind::coordinate});
    variables_.space_dimensions = static_cast<int>(plain.space.size());
  }

  std::vector<PlainText> run(std::vector<Display>& displays) {
    std::vector<Equation*> equations;
    for (Display& display : displays) {
      for (Equation& equation : display.equations) equations.push_back(&equation);
    }
    for (Equation* equation : equations)
      equation->left = without_differentials(source_, equation->left, variables_, true);
    // Constants come first, as they may stand before a derivative.
    std::vector<Subject> subjects(equations.size());
    for (std::size_t k = 0; k < equations.size(); ++k) {
      if (is_number(equations[k]->right) && !has_derivative(equations[k]->left))
        subjects[k] = read_left(*equations[k]);
      if (!subjects[k].letters.empty() && subjects[k].kind == Subject::Kind::other &&
          subjects[k].arguments.empty())
        declare(subjects[k], NameKind::constant);
    }
    for (std::size_t k = 0; k < equations.size(); ++k) {
      if (subjects[k].name.empty()) subjects[k] = read_left(*equations[k]);
      if (subjects[k].kind != Subject::Kind::other) declare(subjects[k], NameKind::state);
    }
    declare_time();
    for (Subject& subject : subjects) {
      if (subject.name.empty())
        declare(subject, is_of_time(subject) ? NameKind::quantity : NameKind::function);
    }

    std::vector<PlainText> texts;
    auto subject = subjects.begin();
    for (const Display& display : displays) {
      PlainText& text = texts.emplace_back();
      for (const Equation& equation : display.equations) text << line(equation, *subject++) << "\n";
    }
    return texts;
  }

 private:
  void take_names_of(const Statement& statement) {
    using enum Statement::Kind;
    const std::string& name = statement.name.text;
    if (statement.kind == init || statement.kind == history || statement.kind == domain ||
        statement.kind == aux || statement.kind == forcing_period) {
      if (statement.kind != aux) mention(statement.name);
    } else if (statement.name.operands.empty()) {
      const bool of_time = statement.arguments == std::vector<std::string>{"t"};
      names_.add({name, statement.kind == rate               ? NameKind::state
                        : statement.kind == fixed || of_time ? NameKind::quantity
                        : statement.kind == function         ? NameKind::function
                                                             : NameKind::constant});
    }
    mention(statement.value);
  }

  void mention(const Expression& expression) {
    if (expression.kind == Expression::Kind::name && expression.operands.empty())
      mentioned_.add({expression.text, NameKind::quantity});
    for (const Expression& operand : expression.operands) mention(operand);
  }

  /// It takes the spelling that the plain lines use, if they use it.
  void declare(Subject& subject, NameKind kind) {
    subject.name = mentioned_.find(subject.letters).value_or(Name{spelling_of(subject.letters)}).spelling;
    const auto known = names_.find(subject.letters);
    if (known && known->kind == NameKind::state) {
      subject.name = known->spelling;
    } else {
      names_.add({subject.name, kind});
    }
  }

  void declare_time() {
    const std::string& time = counter_.empty() ? variables_.time : counter_;
    built_in_.add(time, {"t", NameKind::time});
    built_in_.add({"t", NameKind::time});
  }

  bool is_time(Tokens tokens) const { return tokens.size() == 1 && tokens[0].is_letter(variables_.time); }
  bool is_of_time(const Subject& subject) const {
    return subject.arguments.empty() || (subject.arguments.size() == 1 && is_time(subject.arguments[0]));
  }

  /// Such as -2.5 \times 10^{-3} and \frac{8}{3}.
  static bool is_number(Tokens tokens) {
    return std::ranges::all_of(tokens, [&](const Token& token) {
      const bool in_exponent =
          token.is_letter("e") && &token != tokens.data() && (&token)[-1].kind == Token::Kind::digit;
      return token.kind == Token::Kind::digit || token.kind == Token::Kind::sign ||
             token.is_command("frac") || in_exponent;
    });
  }

  static bool has_derivative(Tokens tokens) {
    return std::ranges::any_of(tokens, [](const Token& token) {
      return token.is("'") || token.is_command("dot") || token.is_command("ddot");
    });
  }

  Cursor cursor_on(Tokens tokens, SourceLocation end) const { return {source_, tokens, end, counter_}; }

  Subject read_left(const Equation& equation) {
    Cursor cursor = cursor_on(equation.left, equation.sign);
    if (const auto order = read_fractional_order(cursor)) {
      if (!cursor.at_word()) cursor.fail_unexpected();
      return {Subject::Kind::fractional_rate, cursor.word().letters, 0, {*order}};
    }
    if (has_derivative(equation.left)) return read_derivative(cursor);
    if (!cursor.at_word()) cursor.fail("a left side is a derivative, or a name to define");
    const Word word = cursor.word();
    Subject subject{.letters = word.letters};
    if (cursor.token().is("(") || cursor.token().is("["))
      subject.arguments = split_at_commas(cursor.bracketed());
    if (!cursor.at_end() || word.power) cursor.fail("a left side is a derivative, or one name to define");
    const Tokens step = word.step.value_or(subject.arguments.size() == 1 ? subject.arguments[0] : Tokens());
    if (step.size() == 3 && step[0].kind == Token::Kind::letter && step[1].is("+") && step[2].text == "1") {
      subject.kind = Subject::Kind::step;
      counter_ = step[0].text;
    } else if (word.step) {
      source_.fail(step[0].place, "a map gives the next step, as in x_{n+1} = ...");
    } else if (variables_.space_dimensions > 0 && word.letters.back().subscript == "t") {
      subject.letters.back().subscript.clear();
      subject.kind = Subject::Kind::fractional_rate;
      subject.arguments.clear();
    }
    return subject;
  }

  /// Of D^q, with any of the marks of {}_0^C D_t^q.
  static std::optional<Tokens> read_fractional_order(Cursor& cursor) {
    Cursor ahead = cursor;
    if (ahead.token().is("{") && ahead.token(1).is("}")) ahead.take(2);
    while (ahead.accept("_") || ahead.accept("^")) ahead.argument();
    if (!ahead.take().is_letter("D")) return {};
    std::optional<Tokens> order;
    while (ahead.token().is("_") || ahead.token().is("^")) {
      const bool above = ahead.take().is("^");
      const Tokens script = ahead.argument();
      if (above) order = script;
    }
    if (!order || has_derivative(ahead.rest())) return {};
    cursor.take(cursor.rest().size() - ahead.rest().size());
    return order;
  }

  // The state is that of the highest derivative. Of the letters before a prime, those that are constants are
  // a factor.
  Subject read_derivative(Cursor& cursor) const {
    Subject subject{Subject::Kind::rate};
    while (!cursor.at_end()) {
      if (!cursor.at_word()) {
        cursor.take();
        continue;
      }
      const Word word = cursor.word();
      if (word.derivatives <= subject.derivatives) continue;
      std::size_t first = word.letters.size() - 1;
      while (word.primed && first > 0 && names_.splits(std::span(word.letters).first(first), false).empty())
        --first;
      subject.letters.assign(word.letters.begin() + static_cast<std::ptrdiff_t>(first), word.letters.end());
      subject.derivatives = word.derivatives;
      if (cursor.token().is("(") && cursor.token(1).text == "0" && cursor.token(2).is(")")) {
        subject.kind = Subject::Kind::other;
        subject.arguments = {cursor.bracketed()};
      }
    }
    if (subject.letters.empty()) cursor.fail("a derivative must stand on a name");
    return subject;
  }

  PlainText formula(Tokens tokens, SourceLocation end, const Vocabulary& names) {
    const std::vector<Token> rewritten = without_differentials(source_, tokens, variables_, false);
    return FormulaTranslator(source_, cursor_on(rewritten, end), names).run();
  }

  PlainText line(const Equation& equation, const Subject& subject) {
    Vocabulary scope;
    scope.outer = &names_;
    PlainText text = left_side(equation, subject, scope);
    return text << PlainText(" = ", equation.sign)
                << formula(equation.right, equation.right.back().place, scope);
  }

  PlainText left_side(const Equation& equation, const Subject& subject, Vocabulary& scope) {
    const SourceLocation place = subject.letters[0].place;
    PlainText name(subject.name, place);
    switch (subject.kind) {
      case Subject::Kind::rate: return formula(equation.left, equation.sign, names_);
      case Subject::Kind::step: return name << "(t+1)";
      case Subject::Kind::fractional_rate:
        if (subject.arguments.empty()) return name << "'";
        return enclosed("D^", formula(subject.arguments[0], place, names_)) << " " << name;
      case Subject::Kind::other: break;
    }
    const NameKind kind = names_.find(subject.letters).value_or(Name{}).kind;
    if (kind == NameKind::state && !subject.arguments.empty()) {
      name_history_time(subject, scope);
      return name << std::string(subject.derivatives, '\'') << "(0)";
    }
    if (kind == NameKind::constant && subject.arguments.empty() && is_number(equation.right))
      return PlainText("par ", place) << name;
    if (is_of_time(subject)) return name;
    const char* separator = "(";
    for (const Tokens argument : subject.arguments) {
      Cursor cursor = cursor_on(argument, equation.sign);
      if (!cursor.at_word())
        cursor.fail("expected the name of an argument; only a state with an equation has an initial value");
      const std::string spelling = spelling_of(cursor.word().letters);
      if (!cursor.at_end()) cursor.fail_unexpected();
      scope.add({spelling, NameKind::argument});
      name << std::exchange(separator, ", ") << spelling;
    }
    return name << ")";
  }

  /// In x(\theta) = ..., the letter is time.
  void name_history_time(const Subject& subject, Vocabulary& scope) const {
    for (const Tokens argument : subject.arguments) {
      if (argument.size() != 1 || (argument[0].kind != Token::Kind::letter && argument[0].text != "0"))
        source_.fail(subject.letters[0].place,
                     "an initial value is given as x(0) = ..., and a history as x(\\theta) = ...");
      const auto known = names_.find(std::array{Letter{.base = argument[0].text}});
      if (!known || known->kind != NameKind::coordinate) scope.add(argument[0].text, {"t", NameKind::time});
    }
  }

  const Source& source_;
  Vocabulary built_in_;
  Vocabulary names_;
  Vocabulary mentioned_;  // In the plain lines.
  Variables variables_;
  std::string counter_;
};

}  // namespace

std::vector<std::string> translate_displays(Source& source, const Syntax& plain) {
  std::vector<Display> displays;
  std::string lines;
  int last_line = 0;
  for (const DisplayPlace& place : plain.displays) {
    displays.push_back(find_equations(source, tokenize(source, place.first, place.last)));
    for (const SourceLocation condition : displays.back().conditions) {
      constexpr std::size_t longest_list = 60;
      if (lines.size() > longest_list ||
          std::exchange(last_line, source.line_number(condition)) == source.line_number(condition))
        continue;
      lines += (lines.empty() ? "" : ", ") + std::to_string(last_line);
    }
  }
  const std::vector<PlainText> texts = DisplayTranslator(source, plain).run(displays);

  PlainText whole;
  SourceLocation copied = 0;
  const auto copy_up_to = [&](SourceLocation end) {
    whole.text += source.text.substr(copied, end - copied);
    while (copied < end) whole.origins.push_back(copied++);
  };
  for (std::size_t k = 0; k < texts.size(); ++k) {
    copy_up_to(plain.displays[k].opening);
    whole << texts[k];
    copied = plain.displays[k].end;
  }
  copy_up_to(static_cast<SourceLocation>(source.text.size()));
  whole.origins.push_back(copied);
  source.translated_from = std::exchange(source.text, std::move(whole.text));
  source.origins = std::move(whole.origins);
  if (lines.empty()) return {};
  return {"the inequalities on line " + lines +
          " are passed over; a 'domain' line says where the model holds"};
}

}  // namespace taufold::model::latex
