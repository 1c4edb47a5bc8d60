#include "model/latex/derivatives.hpp"

#include <algorithm>

#include "model/latex/cursor.hpp"

namespace taufold::model::latex {
namespace {

bool is_differential(const Token& token) { return token.is_letter("d") || token.is_command("partial"); }

/// How many tokens make the letters of a name, before any subscript.
std::size_t length_of_word(Tokens tokens) {
  if (tokens.empty() || tokens[0].kind != Token::Kind::letter) return 0;
  std::size_t length = 1;
  while (length < tokens.size() && tokens[length].kind == Token::Kind::letter && !tokens[length].spaced)
    ++length;
  return length;
}

class DifferentialRewriter {
 public:
  DifferentialRewriter(const Source& source, Variables& variables, bool on_the_left)
      : source_(source), variables_(variables), on_the_left_(on_the_left) {}

  std::vector<Token> run(Tokens tokens) {
    while (!tokens.empty()) {
      if (read_fraction(tokens) || read_partial(tokens) || read_subscript(tokens) ||
          (on_the_left_ && read_slash(tokens)))
        continue;
      written_.push_back(tokens[0]);
      tokens = tokens.subspan(1);
    }
    return std::move(written_);
  }

 private:
  Tokens take_argument(Tokens& tokens) const {
    Cursor cursor(source_, tokens, tokens[0].place);
    const Tokens argument = cursor.argument();
    tokens = cursor.rest();
    return argument;
  }

  Tokens take_script(Tokens& tokens, std::string_view sign) const {
    if (tokens.size() < 2 || !tokens[0].is(sign) || tokens[1].is("-")) return {};
    tokens = tokens.subspan(1);
    return take_argument(tokens);
  }

  bool is_coordinate(const Token& token) const {
    return std::ranges::count(variables_.space, token.text) > 0;
  }
  bool is_time(Tokens script) const { return script.size() == 1 && script[0].is_letter(variables_.time); }
  bool is_coordinate_twice(Tokens script) const {
    return script.size() == 2 && is_coordinate(script[0]) && script[1].text == script[0].text;
  }

  /// \partial_t u, \partial_{zz} u and \partial_z^2 u.
  bool read_partial(Tokens& tokens) {
    if (!tokens[0].is_command("partial")) return false;
    Tokens rest = tokens.subspan(1);
    Tokens order = take_script(rest, "^");
    const Tokens below = take_script(rest, "_");
    if (order.empty()) order = take_script(rest, "^");
    if (below.empty() || (!is_time(below) && variables_.space.empty())) return false;
    place_ = tokens[0].place;
    if (is_time(below)) {
      add_derivative(order);
    } else {
      add_laplacian(is_coordinate_twice(below) ? order.empty() || is_two(order)
                                               : below.size() == 1 && is_two(order));
    }
    tokens = add_subject(rest);
    return true;
  }

  /// u_t and u_{zz}, in a model with space.
  bool read_subscript(Tokens& tokens) {
    if (variables_.space.empty() || tokens[0].kind != Token::Kind::letter) return false;
    Tokens rest = tokens.subspan(1);
    const Tokens below = take_script(rest, "_");
    place_ = tokens[0].place;
    if (on_the_left_ && is_time(below)) {
      add_derivative({});
    } else if (is_coordinate_twice(below)) {
      add_laplacian(true);
    } else {
      return false;
    }
    add(Token::Kind::sign, "{");
    written_.push_back(tokens[0]);
    add(Token::Kind::sign, "}");
    tokens = rest;
    return true;
  }

  bool read_fraction(Tokens& tokens) {
    if (tokens.size() < 3 || !tokens[0].is_command("frac")) return false;
    if (!is_differential(tokens[tokens[1].is("{") ? 2 : 1])) return false;
    Tokens rest = tokens.subspan(1);
    const Tokens above = take_argument(rest);
    if (rest.empty() || above.empty() || !is_differential(above[0])) return false;
    if (!rewrite(above, take_argument(rest))) return false;
    tokens = rest;
    if (awaits_subject_) tokens = add_subject(tokens);
    return true;
  }

  bool read_slash(Tokens& tokens) {
    if (!is_differential(tokens[0])) return false;
    std::size_t slash = 1;
    while (slash < tokens.size() && !tokens[slash].is("/") && !tokens[slash].is_plus_or_minus())
      slash = 1 + (tokens[slash].nesting() > 0 ? closing_of(tokens, slash) : slash);
    if (slash + 2 >= tokens.size() || !tokens[slash].is("/")) return false;
    Tokens rest = tokens.subspan(slash + 3);
    take_script(rest, "^");
    if (!rewrite(tokens.first(slash), tokens.subspan(slash + 1, tokens.size() - rest.size() - slash - 1)))
      return false;
    tokens = awaits_subject_ ? add_subject(rest) : rest;
    return true;
  }

  bool rewrite(Tokens above, Tokens below) {
    if (below.size() < 2 || !is_differential(below[0]) || below[1].kind != Token::Kind::letter) return false;
    const Token& variable = below[1];
    below = below.subspan(2);
    take_script(below, "^");
    const bool is_partial = above[0].is_command("partial");
    const bool in_time = variable.text == variables_.time;
    const bool in_space = is_coordinate(variable) || (is_partial && !variables_.space.empty() && !in_time);
    const bool is_product = above.size() > 1 && (above[1].is("_") || above[1].is_plus_or_minus());
    if (!below.empty() || is_product) return false;
    place_ = above[0].place;
    if (!in_time && !in_space && (!on_the_left_ || variables_.time_place)) {
      if (is_partial) return false;
      source_.fail(place_, "this is a derivative in " + variable.description() + ", but time is " +
                               quote(variables_.time) +
                               "; write out a derivative in anything else, and cancel a factor d");
    }
    above = above.subspan(1);
    const Tokens order = take_script(above, "^");
    if (in_space) {
      add_laplacian(is_two(order));
    } else {
      variables_.time = variable.text;
      if (!variables_.time_place) variables_.time_place = variable.place;
      add_derivative(order);
    }
    awaits_subject_ = above.empty();
    const Tokens rest = above.empty() ? above : add_subject(above);
    written_.insert(written_.end(), rest.begin(), rest.end());
    return true;
  }

  static bool is_two(Tokens order) { return order.size() == 1 && order[0].text == "2"; }

  void add(Token::Kind kind, const char* text) { written_.push_back({kind, text, place_, true}); }

  void add_laplacian(bool is_second_order) {
    if (!is_second_order || variables_.space.size() > 1) {
      source_.fail(place_,
                   "the one derivative in space that is supported is the Laplacian; write it as \\Delta u, "
                   "and leave out boundary conditions, which the 'space' line sets");
    }
    add(Token::Kind::command, "nabla");
    add(Token::Kind::sign, "^");
    add(Token::Kind::digit, "2");
    takes_braces_ = false;
  }

  void add_derivative(Tokens order) {
    takes_braces_ = order.empty() || is_two(order);
    if (takes_braces_) return add(Token::Kind::command, order.empty() ? "dot" : "ddot");
    add(Token::Kind::letter, "D");
    add(Token::Kind::sign, "^");
    add(Token::Kind::sign, "{");
    written_.insert(written_.end(), order.begin(), order.end());
    add(Token::Kind::sign, "}");
  }

  // A concentration may stand in square brackets. Returns what follows the name's letters.
  Tokens add_subject(Tokens tokens) {
    if (!takes_braces_) return tokens;
    const bool bracketed = !tokens.empty() && tokens[0].is("[") &&
                           length_of_word(tokens.subspan(1)) + 1 == closing_of(tokens, 0);
    Tokens word = tokens.subspan(bracketed ? 1 : 0).first(length_of_word(tokens.subspan(bracketed ? 1 : 0)));
    if (tokens.size() > 1 && tokens[0].is_accent()) {
      Tokens rest = tokens.subspan(1);
      take_argument(rest);
      word = tokens.first(tokens.size() - rest.size());
    }
    if (word.empty()) return tokens;
    add(Token::Kind::sign, "{");
    written_.insert(written_.end(), word.begin(), word.end());
    add(Token::Kind::sign, "}");
    return tokens.subspan(std::min(tokens.size(), word.size() + (bracketed ? 2 : 0)));
  }

  const Source& source_;
  Variables& variables_;
  bool on_the_left_;
  std::vector<Token> written_;
  SourceLocation place_ = 0;
  bool awaits_subject_ = false;  // As d/dt does.
  bool takes_braces_ = false;
};

}  // namespace

std::vector<Token> without_differentials(const Source& source, Tokens tokens, Variables& variables,
                                         bool on_the_left) {
  return DifferentialRewriter(source, variables, on_the_left).run(tokens);
}

}  // namespace taufold::model::latex
