#include "model/latex/cursor.hpp"

#include <algorithm>

#include "model/limits.hpp"

namespace taufold::model::latex {

const Token& Cursor::take() {
  const Token& taken = token();
  take(1);
  return taken;
}

Tokens Cursor::take(std::size_t count) {
  const Tokens taken = rest_.first(std::min(count, rest_.size()));
  rest_ = rest_.subspan(taken.size());
  return taken;
}

bool Cursor::accept(std::string_view sign) { return token().is(sign) && !take(1).empty(); }

void Cursor::fail_unexpected() const {
  if (at_end()) fail("the formula is incomplete here");
  if (token().is_command("sum"))
    fail("\\sum is not supported; write out its terms, or use an array in plain lines");
  if (token().is_command("mod") || token().is_command("pmod") || token().is_command("bmod"))
    fail("write a remainder as \\operatorname{mod}(a, b)");
  if (token().is_command("partial"))
    fail("a derivative in space needs a plain line such as space 0 < x < 1, and must be the Laplacian");
  if (token().kind == Token::Kind::command)
    fail(token().description() + " is not supported here; write the formula without it");
  fail("unexpected " + token().description());
}

Tokens Cursor::argument() {
  if (token().is("{")) return bracketed();
  if (at_end() || token().nesting() != 0 || token().is("-"))
    fail("expected one letter, one digit or a group in braces, found " + token().description());
  if (!token().is_command("frac")) return take(1);
  Cursor fraction = within(rest_.subspan(1));
  for (int part = 0; part < 2; ++part) fraction.token().is("{") ? fraction.bracketed() : fraction.take(1);
  return take(rest_.size() - fraction.rest_.size());
}

Tokens Cursor::bracketed() {
  const std::size_t last = closing_of(rest_, 0);
  if (last == rest_.size()) fail("this " + token().description() + " is never closed");
  const std::string pair = token().text + rest_[last].text;
  if (token().kind == Token::Kind::sign && pair != "()" && pair != "[]" && pair != "{}" && pair != "\\{\\}")
    source_.fail(rest_[last].place, "this does not match the " + token().description() + " that it closes");
  return take(last + 1).subspan(1, last - 1);
}

bool Cursor::at_word() const { return token().kind == Token::Kind::letter || token().is_accent(); }

Word Cursor::word() {
  Word word;
  do {
    if (std::ssize(word.letters) > limits::name_bytes)
      source_.fail_limit(token().place, "the length of this product", limits::name_bytes, "letters");
    if (token().is_accent()) {
      word.letters.push_back(accented_letter(word));
    } else {
      const Token& letter = take();
      word.letters.push_back({.base = letter.text,
                              .place = letter.place,
                              .upright = letter.upright,
                              .is_word = letter.text.size() > 1});
    }
    read_scripts(word);
  } while (at_word() && !token().spaced && !token().is_letter("Delta") && word.derivatives == 0 &&
           !word.power && !word.step);
  return word;
}

// The accents may be several, and may cover the subscript too.
Letter Cursor::accented_letter(Word& word) {
  Letter letter{.place = token().place, .is_word = true};
  Tokens covered;
  for (Cursor inner = *this; inner.token().is_accent(); inner.rest_ = covered) {
    const std::string& accent = inner.take().text;
    if (accent.ends_with("dot")) {
      word.derivatives += accent == "dot" ? 1 : 2;
    } else {
      letter.accent = accent;
    }
    const bool outermost = covered.empty();
    covered = inner.argument();
    if (outermost) rest_ = inner.rest_;
    if (covered.empty() || word.derivatives > 2) source_.fail(letter.place, "this accent stands on no name");
  }
  Cursor inner = within(covered);
  while (inner.token().kind == Token::Kind::letter) letter.base += inner.take().text;
  Word marks{{letter}};
  inner.read_scripts(marks);
  if (letter.base.empty() || !inner.at_end() || marks.power || marks.step || marks.derivatives > 0)
    source_.fail(letter.place, "a derivative or an accent must stand on one name; take a sum term by term");
  return marks.letters[0];
}

void Cursor::read_scripts(Word& word) {
  // Digits on the line belong to a name, as in Ca2. If none has them, an exponent may have dropped.
  while (token().kind == Token::Kind::digit && !token().spaced) word.letters.back().subscript += take().text;
  for (;;) {
    if (accept("'")) {
      ++word.derivatives;
      word.primed = true;
    } else if (token().is("_")) {
      read_subscript(word);
    } else if (token().is("^") && !word.power) {
      read_superscript(word);
    } else {
      return;
    }
  }
}

void Cursor::read_subscript(Word& word) {
  std::string& subscript = word.letters.back().subscript;
  if (!subscript.empty() || word.step) fail("this letter has a subscript already");
  take();
  const bool braced = token().is("{");
  Tokens below = token().is("-") ? take(1) : argument();
  // The step of a map may follow the name's own subscript, as in x_{1,n+1}.
  const Tokens last = split_at_commas(below).back();
  const bool has_sign = last.size() > 2 && last[1].is_plus_or_minus();
  if (has_sign || (last.size() == 1 && last[0].is_letter(counter_))) {
    word.step = last;
    below = below.first(below.size() - last.size());
  }
  for (const Token& part : below) {
    if (part.kind == Token::Kind::letter || part.kind == Token::Kind::digit ||
        part.kind == Token::Kind::command) {
      subscript += part.text == "infty" ? "inf" : part.text;
    } else if (part.is_plus_or_minus() && (&part == below.data() || &part == &below.back())) {
      subscript += part.is("+") ? "plus" : "minus";
    } else if (!part.is(",") && !part.is("_") && !part.is("{") && !part.is("}")) {
      source_.fail(part.place, "a subscript is made of letters and digits");
    }
  }
  while (!braced && token().kind == Token::Kind::digit && !token().spaced) subscript += take().text;
}

void Cursor::read_superscript(Word& word) {
  take();
  const bool braced = token().is("{");
  const Tokens above = argument();
  const bool is_numbered = above.size() == 3 && above[0].is("(") && above[2].is(")");
  const bool digit_follows =
      !braced && (token().kind == Token::Kind::digit || token().is(".")) && !token().spaced;
  if (above.size() == 1 && above[0].is("*")) {
    word.letters.back().accent += "star";
  } else if ((above.size() == 1 || is_numbered) && above[above.size() / 2].text == "0" && !digit_follows) {
    word.letters.back().accent += "0";
  } else if (is_numbered) {
    source_.fail(
        above[0].place,
        "this may be a label, a derivative or a power; write a subscript, primes, or no parentheses");
  } else if (!above.empty() && std::ranges::all_of(above, [](const Token& each) { return each.is("'"); })) {
    word.derivatives += static_cast<int>(above.size());
    word.primed = true;
  } else {
    word.power = above;
    if (digit_follows) fail("only the first digit is in the exponent; put all of it in braces");
  }
}

std::vector<Tokens> split_at(Tokens tokens, bool (*parts)(const Token&)) {
  std::vector<Tokens> pieces;
  std::size_t first = 0;
  for (std::size_t k = 0; k < tokens.size(); ++k) {
    if (tokens[k].nesting() > 0) {
      k = closing_of(tokens, k);
    } else if (parts(tokens[k])) {
      pieces.push_back(tokens.subspan(first, k - first));
      first = k + 1;
    }
  }
  pieces.push_back(tokens.subspan(first));
  return pieces;
}

std::vector<Tokens> split_at_commas(Tokens tokens) {
  return split_at(tokens, [](const Token& token) { return token.is(","); });
}

}  // namespace taufold::model::latex
