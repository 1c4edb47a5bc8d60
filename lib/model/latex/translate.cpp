#include "model/latex/translate.hpp"

#include <algorithm>
#include <set>

#include "model/algebra/builtins.hpp"
#include "model/latex/derivatives.hpp"
#include "model/latex/equations.hpp"
#include "model/latex/formula.hpp"

namespace taufold::model::latex {
namespace {

using NameKind = Name::Kind;

/// What a left side defines.
struct Subject {
  enum class Kind { rate, rate_of_sum, fractional_rate, step, other };

  Kind kind = Kind::other;
  std::vector<Letter> letters;
  int derivatives = 0;            ///< Of an initial value, as in x'(0).
  std::vector<Tokens> arguments;  ///< Or the sum, or the order of a fractional derivative.
  std::string name;
};

// Declares all that the left sides define, since a formula may use a later one; then translates the
// equations.
class DisplayTranslator {
 public:
  DisplayTranslator(const Source& source, const Syntax& plain) : source_(source) {
    names_.outer = &built_in_;
    built_in_.has_subscripts = false;
    for (const Builtin& builtin : builtins()) {
      if (!is_greek(builtin.name)) built_in_.add({std::string(builtin.name), NameKind::function});
    }
    built_in_.add("sgn", {"sign", NameKind::function});
    built_in_.add("Gamma", {gamma_function, NameKind::function});
    built_in_.add("e", {exponential_base, NameKind::constant});
    for (const ArrayBlock& block : plain.blocks) {
      for (const Statement& statement : block.statements) take_names_of(statement);
    }
    for (const SpaceRange& range : plain.space) {
      names_.add({range.coordinate.name.text, NameKind::coordinate});
      variables_.space.push_back(on_the_line(range.coordinate.name.text));
    }
  }

  std::vector<PlainText> run(std::vector<Display>& displays) {
    std::vector<Equation*> equations;
    for (Display& display : displays) {
      for (Equation& equation : display.equations) equations.push_back(&equation);
    }
    merge_shapes(equations);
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
    // In plain lines, pi would find a declared Pi.
    const bool hides_pi =
        names_.find(std::array{Letter{.base = "Pi"}}) || names_.find(std::array{Letter{.base = "PI"}});
    built_in_.add("pi", {hides_pi ? "acos(-1)" : "pi", NameKind::constant});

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
    plain_names_.insert(name);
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

  /// \varphi is \phi, unless the model has both or a plain line declares varphi.
  void merge_shapes(std::span<Equation* const> equations) const {
    std::vector<Token*> letters;
    std::set<std::string, std::less<>> written;
    for (Equation* equation : equations) {
      for (std::vector<Token>* side : {&equation->left, &equation->right}) {
        for (Token& token : *side) {
          if (token.kind != Token::Kind::letter) continue;
          letters.push_back(&token);
          written.insert(token.text);
        }
      }
    }
    for (Token* letter : letters) {
      const std::string usual(usual_shape(letter->text));
      if (usual.empty() || written.contains(usual)) continue;
      const auto declared = plain_names_.lower_bound(letter->text);
      if (declared == plain_names_.end() || !declared->starts_with(letter->text)) letter->text = usual;
    }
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
    if (time != "t" && variables_.time_place && names_.find(std::array{Letter{.base = time}}))
      source_.fail(*variables_.time_place, quote(time) + " is both time and a declared name; rename one");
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
    if (const auto order = read_fractional_order(cursor))
      return {Subject::Kind::fractional_rate, read_fractional_state(cursor), 0, {*order}};
    if (const auto sum = differentiated_sum(cursor)) {
      Cursor first = cursor.within(*sum);
      if (!first.at_word()) first.fail("a sum under a derivative begins with its state");
      return {Subject::Kind::rate_of_sum, first.word().letters, 0, {*sum}};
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
      variables_.time_place = step[0].place;
    } else if (word.step) {
      source_.fail(step[0].place, "a map gives the next step, as in x_{n+1} = ...");
    }
    return subject;
  }

  /// Of D^q, with any of the marks of {}_0^C D_t^q. Other marks name another derivative than Caputo's.
  std::optional<Tokens> read_fractional_order(Cursor& cursor) const {
    Cursor ahead = cursor;
    std::vector<Tokens> marks;
    while (ahead.accept("_") || ahead.accept("^")) marks.push_back(ahead.argument());
    if (const Token& letter = ahead.take(); !letter.is_letter("D") && !letter.is_letter("calD")) return {};
    std::optional<Tokens> order;
    while (ahead.token().is("_") || ahead.token().is("^")) {
      const bool above = ahead.take().is("^");
      (above ? order.emplace() : marks.emplace_back()) = ahead.argument();
    }
    if (!order || ahead.at_end() || has_derivative(ahead.rest())) return {};
    for (const Tokens mark : marks) {
      for (const Token& token : mark) {
        if (token.kind == Token::Kind::letter &&
            std::string_view("C c t a").find(token.text) == std::string_view::npos)
          source_.fail(token.place,
                       "the one fractional derivative that is supported is Caputo's, D^q or {}^C D^q");
      }
    }
    cursor.take(cursor.rest().size() - ahead.rest().size());
    return order;
  }

  /// x, x(t), or either in brackets.
  static std::vector<Letter> read_fractional_state(Cursor& cursor) {
    Cursor held =
        cursor.within(cursor.token().nesting() > 0 ? cursor.bracketed() : cursor.take(cursor.rest().size()));
    if (!held.at_word()) held.fail_unexpected();
    const Word word = held.word();
    if (held.token().is("(") && held.token(1).kind == Token::Kind::letter && held.token(2).is(")"))
      held.take(3);
    if (word.power || word.step || !held.at_end() || !cursor.at_end())
      (held.at_end() ? cursor : held)
          .fail(
              "a fractional derivative must stand alone on the left, on one state; move the rest to the "
              "right");
    return word.letters;
  }

  /// Of \dot[...], which \frac{d}{dt}[...] has become, and of [...]'.
  static std::optional<Tokens> differentiated_sum(Cursor cursor) {
    const bool dotted = cursor.token().is_command("dot");
    if (dotted) cursor.take();
    if (cursor.token().nesting() <= 0 || cursor.token().is("{")) return {};
    const Tokens sum = cursor.bracketed();
    if (!dotted) {
      const Tokens mark = cursor.accept("^") ? cursor.argument() : cursor.take(1);
      if (mark.size() != 1 || !mark[0].is("'")) return {};
    }
    return cursor.at_end() ? std::optional(sum) : std::nullopt;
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
      case Subject::Kind::rate_of_sum: {
        const PlainText sum = formula(subject.arguments[0], equation.sign, names_);
        return (sum.text == subject.name ? name : enclosed("", sum)) << "'";
      }
      case Subject::Kind::step: return name << "(t+1)";
      case Subject::Kind::fractional_rate:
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
  std::set<std::string> plain_names_;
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
