#include "model/latex/formula.hpp"

#include <algorithm>

#include "model/algebra/builtins.hpp"
#include "model/limits.hpp"

namespace taufold::model::latex {
namespace {

/// Without the gaps, words and punctuation of a table of cases, but with those of one within it.
std::vector<Token> without_layout(Tokens tokens) {
  std::vector<Token> kept;
  int environments = 0;
  for (const Token& token : tokens) {
    if (token.kind == Token::Kind::begin || token.kind == Token::Kind::finish)
      environments += token.nesting();
    if (environments > 0 || (token.kind != Token::Kind::gap && token.kind != Token::Kind::prose))
      kept.push_back(token);
  }
  while (!kept.empty() && (kept.back().is(",") || kept.back().is(".") || kept.back().is(";")))
    kept.pop_back();
  return kept;
}

}  // namespace

FormulaTranslator::FormulaTranslator(const Source& source, Cursor cursor, const Vocabulary& names, int depth)
    : source_(source), cursor_(std::move(cursor)), names_(names), depth_(depth) {
  // Each level here makes up to three of the plain language.
  if (3 * depth > limits::nesting)
    source_.fail_limit(cursor_.token().place, "the nesting depth", limits::nesting / 3, "levels");
}

PlainText FormulaTranslator::inner(Tokens tokens) const {
  return FormulaTranslator(source_, cursor_.within(tokens), names_, depth_ + 1).run();
}

PlainText FormulaTranslator::run() {
  const auto parts = split_at(cursor_.rest(), [](const Token& token) { return token.is_command("over"); });
  if (parts.size() == 2) return enclosed("", inner(parts[0])) << "/" << enclosed("", inner(parts[1]));
  PlainText sum;
  do {
    while (cursor_.token().is_plus_or_minus()) {
      const Token& sign = cursor_.take();
      sum << PlainText(" " + sign.text + " ", sign.place);
    }
    sum << term();
  } while (cursor_.token().is_plus_or_minus());
  if (!cursor_.at_end()) cursor_.fail_unexpected();
  return sum;
}

PlainText FormulaTranslator::term() {
  PlainText product;
  for (bool divides = false;;) {
    const std::vector<Factor> factors = juxtaposed();
    if (divides && factors.size() > 1) {
      source_.fail(factors[1].text.origins.front(),
                   "this may be above the line or below it; write \\frac{...}{...}, or add parentheses");
    }
    for (const Factor& factor : factors)
      (&factor == factors.data() ? product : product << "*") << factor.text;
    divides = cursor_.token().is("/");
    if (!divides && !cursor_.token().is("*")) return product;
    product << cursor_.take().text;
    if (cursor_.token().is("-")) product << cursor_.take().text;
  }
}

bool FormulaTranslator::at_factor() const {
  const Token& token = cursor_.token();
  return token.kind == Token::Kind::letter || token.kind == Token::Kind::digit ||
         token.kind == Token::Kind::command || token.nesting() > 0 || token.is("|") || token.is(".");
}

std::vector<FormulaTranslator::Factor> FormulaTranslator::juxtaposed() {
  if (!at_factor()) cursor_.fail_unexpected();
  std::vector<Factor> factors;
  while (at_factor()) read_factors(factors);
  return factors;
}

void FormulaTranslator::read_factors(std::vector<Factor>& factors) {
  const Token& token = cursor_.token();
  if (token.is_command("nabla") ||
      (token.is_letter("Delta") && !is_declared("Delta") && !cursor_.token(1).is("_")))
    return factors.push_back({laplacian()});
  if (cursor_.at_word()) return read_word(factors);
  if (token.kind == Token::Kind::digit || token.is(".")) {
    if (!factors.empty())
      cursor_.fail("a number after a factor needs \\cdot; or is it an exponent or a subscript?");
    return factors.push_back({with_power(number()), false});
  }
  if (token.kind == Token::Kind::command) return factors.push_back({with_power(command())});
  if (token.kind == Token::Kind::begin) return factors.push_back({cases()});
  if (token.is("|")) return factors.push_back({with_power(absolute_value())});

  const Tokens held = cursor_.bracketed();
  const auto is_numeral = [](const Token& each) { return each.kind == Token::Kind::digit || each.is("."); };
  if (token.is("(") && token.spaced && !factors.empty() && cursor_.at_end() &&
      std::ranges::all_of(held, is_numeral))
    source_.fail(token.place,
                 "put \\quad before this if it is the equation's number, and \\cdot if it is a factor");
  factors.push_back({with_power(enclosed("", inner(held)))});
}

PlainText FormulaTranslator::with_power(PlainText base) {
  if (cursor_.accept("!")) return enclosed("exp", enclosed("lgamma", base << " + 1"));
  if (!cursor_.token().is("^") && !cursor_.token().is("_")) return base;
  const Token& sign = cursor_.take();
  const Tokens exponent = cursor_.argument();
  if (exponent.size() == 1 && exponent[0].is("+")) return enclosed("max", base << ", 0");
  if (sign.is("_")) source_.fail(sign.place, "a subscript belongs on a letter");
  return base << "^" << enclosed("", inner(exponent));
}

// 1e-3 is a number, though LaTeX would print it as a product.
PlainText FormulaTranslator::number() {
  PlainText written("", 0);
  const auto read_digits = [&] {
    do {
      const Token& digit = cursor_.take();
      written << PlainText(digit.text, digit.place);
    } while ((cursor_.token().kind == Token::Kind::digit || cursor_.token().is(".")) &&
             !cursor_.token().spaced);
  };
  read_digits();
  const std::size_t sign = cursor_.token(1).is_plus_or_minus() ? 1 : 0;
  const Token& letter = cursor_.token();
  const Token& digit = cursor_.token(1 + sign);
  if ((!letter.is_letter("e") && !letter.is_letter("E")) || letter.spaced || cursor_.token(1).spaced ||
      digit.kind != Token::Kind::digit || digit.spaced)
    return written;
  if (is_declared(letter.text.c_str()))
    cursor_.fail("this may be a power of ten; write \\times 10^{...} for that, and otherwise add spaces");
  for (const Token& token : cursor_.take(1 + sign)) written << token.text;
  read_digits();
  return written;
}

// A bar closes if an operand comes before it.
PlainText FormulaTranslator::absolute_value() {
  const Tokens rest = cursor_.rest();
  int depth = 1;
  bool after_operand = false;
  for (std::size_t k = 1; k < rest.size(); ++k) {
    if (rest[k].nesting() > 0) k = std::min(closing_of(rest, k), rest.size() - 1);
    if (!rest[k].is("|")) {
      after_operand = rest[k].kind != Token::Kind::sign || rest[k].nesting() < 0 || rest[k].is("'");
    } else if (depth += after_operand ? -1 : 1; depth == 0) {
      return enclosed("abs", inner(cursor_.take(k + 1).subspan(1, k - 1)));
    }
  }
  cursor_.fail("this '|' is never closed");
}

PlainText FormulaTranslator::command() {
  const Token& token = cursor_.token();
  if (token.is_command("int")) return integral();
  if (token.is_function()) return function(cursor_.take());
  if (token.is_command("infty")) return {"inf", cursor_.take().place};
  if (!token.is_command("frac") && !token.is_command("sqrt")) cursor_.fail_unexpected();
  if (cursor_.take().text == "frac") {
    PlainText above = enclosed("", inner(cursor_.argument()));
    return enclosed("", above << "/" << enclosed("", inner(cursor_.argument())));
  }
  if (!cursor_.token().is("[")) return enclosed("sqrt", inner(cursor_.argument()));
  const PlainText degree = enclosed("", inner(cursor_.bracketed()));
  return enclosed("pow", inner(cursor_.argument()) << ", 1/" << degree);
}

PlainText FormulaTranslator::function(const Token& name) {
  std::string spelling = name.text;
  if (name.text == "log" && cursor_.accept("_")) {
    for (const Token& digit : cursor_.argument()) spelling += digit.text;
    if (!find_builtin(spelling)) source_.fail(name.place, "a logarithm has the base e, 2 or 10");
  }
  std::optional<PlainText> power;
  if (cursor_.accept("^")) power = inner(cursor_.argument());
  if (power && power->text.starts_with(" -"))
    source_.fail(name.place,
                 "this may be an inverse or a reciprocal; write \\arctan or the like, or a fraction");
  const auto raised = [&](PlainText value) {
    return power ? enclosed("", value << "^" << enclosed("", *power)) : value;
  };
  if (cursor_.token().nesting() > 0) return raised(call(spelling, name.place, cursor_.bracketed()));
  FormulaTranslator rest(source_, cursor_, names_, depth_ + 1);
  const PlainText argument = rest.bare_argument(name);
  cursor_.take(cursor_.rest().size() - rest.cursor_.rest().size());
  return raised(enclosed(spelling, argument));
}

// Without brackets the argument is the product that follows, as in \sin 2\pi t, if only its last factor
// varies. \sin\omega(t - 1) and \cos\alpha\,x are read in two ways.
PlainText FormulaTranslator::bare_argument(const Token& function) {
  if (!at_factor()) cursor_.fail_unexpected();
  std::vector<Factor> factors;
  bool is_clear = true;
  bool ends_in_name = false;
  do {
    const Token& first = cursor_.token();
    is_clear = is_clear && (factors.empty() || !first.parted || first.is_letter("t"));
    ends_in_name = cursor_.at_word();
    read_factors(factors);
  } while (at_factor() && !cursor_.token().is_function() && cursor_.token().nesting() == 0);
  const Token& next = cursor_.token();
  const bool may_go_on = next.nesting() > 0 ? !ends_in_name || !factors.back().varies
                                            : next.is("/") || (next.is("*") && !factors.back().varies);
  if (!is_clear || may_go_on || std::any_of(factors.begin(), factors.end() - 1, std::mem_fn(&Factor::varies)))
    source_.fail(function.place, "it is not clear where the argument of " + function.description() +
                                     " ends; put it in parentheses");
  PlainText argument = factors[0].text;
  for (const Factor& factor : std::span(factors).subspan(1)) argument << "*" << factor.text;
  return argument;
}

PlainText FormulaTranslator::call(const std::string& name, SourceLocation place, Tokens arguments) const {
  PlainText whole(name, place);
  const char* separator = "(";
  for (const Tokens argument : split_at_commas(arguments))
    whole << std::exchange(separator, ", ") << inner(argument);
  return whole << ")";
}

// It ends at a d and a letter: the first such letter that is undeclared or that the integrand has used, and
// otherwise the last one before any other integral. A declared letter must end its term.
PlainText FormulaTranslator::integral() {
  const SourceLocation place = cursor_.take().place;
  std::optional<PlainText> low;
  std::optional<PlainText> high;
  while (cursor_.token().is("_") || cursor_.token().is("^")) {
    std::optional<PlainText>& limit = cursor_.take().is("_") ? low : high;
    limit = inner(cursor_.argument());
  }
  if (!low || !high) source_.fail(place, "an integral needs both its limits");
  const Tokens rest = cursor_.rest();
  std::optional<std::size_t> end;
  for (std::size_t k = 0; k + 1 < rest.size() && !(end && rest[k].is_command("int")); ++k) {
    if (rest[k].nesting() > 0) k = closing_of(rest, k);
    if (k + 1 >= rest.size() || !rest[k].is_letter("d") || rest[k + 1].kind != Token::Kind::letter) continue;
    const Token& after = cursor_.token(k + 2);
    const auto name = name_of(rest[k + 1]);
    if (after.is("_") || after.is("^") || (name && name->kind != Name::Kind::constant)) continue;
    if (name && after.kind != Token::Kind::end && !after.is_plus_or_minus()) continue;
    end = k;
    if (!name || std::ranges::count(rest.first(k), rest[k + 1].text, &Token::text) > 0) break;
  }
  if (!end) source_.fail(place, "this integral has no differential, such as ds, with a letter of its own");
  Vocabulary scope;
  scope.outer = &names_;
  const std::string& variable = rest[*end + 1].text;
  scope.add({variable, Name::Kind::dummy});
  const Tokens integrand = cursor_.take(*end + 2).first(*end);
  PlainText whole("integral(" + variable + ", ", place);
  return whole << *low << ", " << *high << ", "
               << FormulaTranslator(source_, cursor_.within(integrand), scope, depth_ + 1).run() << ")";
}

// The last case holds wherever no other does.
PlainText FormulaTranslator::cases() {
  const SourceLocation place = cursor_.token().place;
  std::vector<Tokens> rows =
      split_at(cursor_.bracketed(), [](const Token& token) { return token.kind == Token::Kind::row; });
  std::erase_if(rows, [](Tokens row) { return without_layout(row).empty(); });
  if (rows.size() < 2) source_.fail(place, "a choice needs two cases or more");
  PlainText whole("(", place);
  for (const Tokens& row : rows) {
    const auto column = std::ssize(split_at(row, [](const Token& token) { return token.text == "&"; })[0]);
    const PlainText value = inner(without_layout(row.first(column)));
    if (&row == &rows.back()) {
      whole << value;
    } else if (column == std::ssize(row)) {
      source_.fail(row.back().place, "expected '&' and the condition of this case");
    } else {
      whole << enclosed("if", condition(row.subspan(column))) << enclosed("then", value) << "else(";
    }
  }
  return whole << std::string(rows.size(), ')');
}

PlainText FormulaTranslator::condition(Tokens tokens) const {
  const auto joins = [](const Token& token) { return token.kind == Token::Kind::prose || token.is(","); };
  PlainText all;
  for (const Tokens clause : split_at(tokens, joins)) {
    const std::vector<Token> kept = without_layout(clause);
    const auto sides = split_at(kept, [](const Token& token) { return token.kind == Token::Kind::relation; });
    if (sides.size() == 1 && !kept.empty()) source_.fail(kept[0].place, "expected an inequality");
    for (std::size_t k = 1; k < sides.size(); ++k) {
      const Token& sign = sides[k].data()[-1];
      if (sign.text == "\\in") source_.fail(sign.place, "write this condition with inequalities");
      PlainText comparison = enclosed("", inner(sides[k - 1]));
      comparison << (sign.text == "=" ? "==" : sign.text) << enclosed("", inner(sides[k]));
      (all.text.empty() ? all : all << "&") << enclosed("", comparison);
    }
  }
  const auto is_alternative = [](const Token& token) {
    return token.kind == Token::Kind::prose && (" " + token.text + " ").find(" or ") != std::string::npos;
  };
  if (all.text.empty() || std::ranges::any_of(tokens, is_alternative))
    source_.fail(tokens[0].place,
                 "expected inequalities that hold together; only the last case may have none");
  return all;
}

PlainText FormulaTranslator::laplacian() {
  const Token& sign = cursor_.take();
  if (sign.is_command("nabla")) {
    const Tokens power = cursor_.accept("^") ? cursor_.argument() : Tokens();
    if (power.size() != 1 || power[0].text != "2")
      source_.fail(sign.place,
                   "the one derivative in space that is supported is the Laplacian; write it as \\Delta u");
  }
  if (cursor_.token().nesting() > 0) return call("laplacian", sign.place, cursor_.bracketed());
  if (!cursor_.at_word()) source_.fail(sign.place, "expected a state after the Laplacian");
  std::vector<Factor> factors;
  read_word(factors);
  if (factors.size() > 1) source_.fail(sign.place, "put what the Laplacian is taken of in parentheses");
  return enclosed("laplacian", factors[0].text);
}

}  // namespace taufold::model::latex
