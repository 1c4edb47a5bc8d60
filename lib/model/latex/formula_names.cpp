// The part of FormulaTranslator that reads names, with their powers, derivatives and arguments.
#include <algorithm>

#include "model/latex/formula.hpp"

namespace taufold::model::latex {

std::optional<Name> FormulaTranslator::name_of(const Token& letter) const {
  if (letter.kind != Token::Kind::letter) return {};
  return names_.find(std::array{Letter{.base = letter.text}});
}

// The built-in e has a spelling that no declared name can have.
bool FormulaTranslator::is_declared(const char* letter) const {
  const auto name = name_of({Token::Kind::letter, letter});
  return name && name->spelling != exponential_base;
}

std::vector<Vocabulary::Factor> FormulaTranslator::split(const Word& word) const {
  auto ways = names_.splits(word.letters, cursor_.token().nesting() > 0);
  const SourceLocation place = word.letters[0].place;
  if (ways.empty()) source_.fail(place, names_.explain_unknown(word.letters));
  if (ways.size() == 1) return std::move(ways[0]);
  std::array<std::string, 2> products;
  for (std::size_t k = 0; k < 2; ++k) {
    for (const auto& [name, first] : ways[k])
      products[k] += (first > 0 ? "*" : "") + (name.spelling == exponential_base ? "e" : name.spelling);
  }
  source_.fail(place, "this may be " + products[0] + " or " + products[1] +
                          "; put a space between factors, and a name of several letters in \\mathit{...}");
}

void FormulaTranslator::read_word(std::vector<Factor>& factors) {
  const Word word = cursor_.word();
  const Letter& last = word.letters.back();
  const bool is_upright_e = word.letters.size() == 1 && last.upright && last.base == "e" &&
                            last.subscript.empty() && last.accent.empty() &&
                            (word.power || !is_declared("e"));
  const std::vector<Vocabulary::Factor> names =
      is_upright_e ? std::vector<Vocabulary::Factor>{{{exponential_base, Name::Kind::constant}, 0}}
                   : split(word);
  for (const auto& [name, first] : names) {
    const SourceLocation place = word.letters[first].place;
    const bool is_last = first == names.back().first;
    if (name.spelling == exponential_base && !word.letters[first].upright && !(is_last && word.power))
      source_.fail(place,
                   "unknown name 'e'; for a parameter, write par e=VALUE, and for 2.718..., \\mathrm{e}");
    factors.push_back({is_last ? last_name(word, name, place) : PlainText(name.spelling, place),
                       name.kind != Name::Kind::constant});
  }
}

PlainText FormulaTranslator::last_name(const Word& word, const Name& name, SourceLocation place) {
  if (name.spelling == exponential_base && word.power) return enclosed("exp", inner(*word.power));
  const auto is_digit = [](const Token& token) { return token.kind == Token::Kind::digit; };
  if (name.spelling == "e" && word.power && !std::ranges::all_of(*word.power, is_digit)) {
    source_.fail(place,
                 "the model declares 'e', so this may be its power or the exponential; write (e)^{...} or "
                 "\\mathrm{e}^{...}");
  }
  if ((word.derivatives > 0 || word.step) && name.kind != Name::Kind::state &&
      name.kind != Name::Kind::quantity)
    source_.fail(place, quote(name.spelling) + " is not a state, so it has no " +
                            (word.step ? "steps" : "derivative"));

  PlainText text(name.spelling + std::string(word.derivatives, '\''), place);
  if (word.step) {
    text << enclosed("", inner(*word.step));
  } else if (name.kind == Name::Kind::function) {
    if (cursor_.token().nesting() <= 0)
      source_.fail(place, quote(name.spelling) + " is a function; put its argument in parentheses");
    if (word.power && !word.power->empty() && word.power->front().is("-"))
      source_.fail(place, "this may be an inverse or a reciprocal; define the inverse, or write a fraction");
    text = call(name.spelling, place, cursor_.bracketed());
    if (name.spelling == gamma_function) text = enclosed("exp", text);
  } else if (name.kind == Name::Kind::state || name.kind == Name::Kind::quantity) {
    if (const std::optional<Tokens> time = take_time_argument()) {
      if (const PlainText when = inner(*time); when.text != "t") text << enclosed("", when);
    } else if (lone_name_ahead()) {
      source_.fail(place, quote(name.spelling) +
                              " takes no argument but a time such as t-1; define a function as f(u) = ..., "
                              "or write a product without the parentheses");
    }
  } else if (const auto held = lone_name_ahead(); name.kind == Name::Kind::constant && held &&
                                                  held->kind != Name::Kind::constant &&
                                                  !cursor_.token(1).is("-")) {
    source_.fail(place, quote(name.spelling) + " is a constant, not a function; define " + name.spelling +
                            "(...) = ..., or write a product without the parentheses");
  }
  if (!word.power) return with_power(std::move(text));
  if (word.power->size() == 1 && word.power->front().is("+")) return enclosed("max", text << ", 0");
  return enclosed("", text) << "^" << enclosed("", inner(*word.power));
}

// After a state, parentheses hold its time if they begin with time, or with the variable of an integral, or
// are (0). Places in space beside the time are dropped. Any others are a factor.
std::optional<Tokens> FormulaTranslator::take_time_argument() {
  if (!cursor_.token().is("(") && !cursor_.token().is("[")) return {};
  Cursor ahead = cursor_;
  std::vector<Tokens> parts = split_at_commas(ahead.bracketed());
  const auto kind_of = [&](const Token& token) { return name_of(token).value_or(Name{}).kind; };
  std::erase_if(parts,
                [&](Tokens part) { return part.size() == 1 && kind_of(part[0]) == Name::Kind::coordinate; });
  if (parts.size() != 1 || parts[0].empty()) return {};
  const Tokens time = parts[0];
  const bool stands_alone = time.size() == 1 || time[1].is_plus_or_minus();
  const bool is_time = kind_of(time[0]) == Name::Kind::time || kind_of(time[0]) == Name::Kind::dummy;
  if (!(is_time && stands_alone) && !(time.size() == 1 && time[0].text == "0")) {
    const bool has_time = std::ranges::any_of(
        split_at(time, [](const Token& each) { return each.is_plus_or_minus(); }),
        [&](Tokens term) { return term.size() == 1 && kind_of(term[0]) == Name::Kind::time; });
    if (has_time || begins_with_multiple_of_time(time))
      cursor_.fail("this may be a time or a factor; write a time as t - LAG, and put \\cdot before a factor");
    return {};
  }
  cursor_.bracketed();
  return time;
}

// As in x(t/2) and x(qt - 1). What is in a function or an exponent does not count.
bool FormulaTranslator::begins_with_multiple_of_time(Tokens sum) const {
  Cursor cursor = cursor_.within(sum);
  while (cursor.accept("-") || cursor.accept("(")) continue;
  while (!cursor.at_end() && !cursor.token().is_plus_or_minus() && !cursor.token().is("(") &&
         !cursor.token().is_function()) {
    if (!cursor.at_word()) {
      cursor.take();
      continue;
    }
    const auto ways = names_.splits(cursor.word().letters, false);
    if (ways.empty()) return false;
    for (const Vocabulary::Factor& factor : ways[0]) {
      if (factor.name.kind == Name::Kind::time || factor.name.kind == Name::Kind::dummy) return true;
    }
  }
  return false;
}

// Parentheses around one name or number look like an argument: (V), (-\tau), (1), (x(t - 1)). Under a power
// they have a reason, and after a space they may number the equation.
std::optional<Name> FormulaTranslator::lone_name_ahead() const {
  if (!cursor_.token().is("(")) return {};
  Cursor ahead = cursor_;
  Cursor held = cursor_.within(ahead.bracketed());
  if (ahead.token().is("^")) return {};
  held.accept("-");
  const auto is_numeral = [](const Token& each) { return each.kind == Token::Kind::digit || each.is("."); };
  if (!held.at_end() && std::ranges::all_of(held.rest(), is_numeral) && !cursor_.token().spaced)
    return Name{"", Name::Kind::constant};
  if (!held.at_word()) return {};
  const Word word = held.word();
  std::optional<Name> name = names_.find(word.letters);
  if (!name || word.power || word.derivatives > 0) return {};
  if (name->kind == Name::Kind::state && held.token().is("(") && held.token(1).is_letter("t"))
    held.bracketed();
  return held.at_end() ? name : std::nullopt;
}

}  // namespace taufold::model::latex
