#include "model/latex/derivatives.hpp"

#include <optional>

namespace taufold::model::latex {
namespace {

bool is_differential(const Token& token) { return token.is_letter("d") || token.is_command("partial"); }

/// Takes a group in braces, without them, or else one token.
Tokens take_argument(Tokens& tokens) {
  const std::size_t last = tokens[0].is("{") ? std::min(closing_of(tokens, 0), tokens.size() - 1) : 0;
  const Tokens argument = last > 0 ? tokens.subspan(1, last - 1) : tokens.first(1);
  tokens = tokens.subspan(last + 1);
  return argument;
}

Tokens take_power(Tokens& tokens) {
  if (tokens.size() < 2 || !tokens[0].is("^")) return {};
  tokens = tokens.subspan(1);
  return take_argument(tokens);
}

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
      if (read_fraction(tokens) || (on_the_left_ && read_slash(tokens))) continue;
      written_.push_back(tokens[0]);
      tokens = tokens.subspan(1);
    }
    return std::move(written_);
  }

 private:
  bool read_fraction(Tokens& tokens) {
    if (tokens.size() < 3 || !tokens[0].is_command("frac") || !tokens[1].is("{")) return false;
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
    while (slash < tokens.size() && !tokens[slash].is("/") && !tokens[slash].is("+") &&
           !tokens[slash].is("-"))
      slash = 1 + (tokens[slash].nesting() > 0 ? closing_of(tokens, slash) : slash);
    if (slash + 2 >= tokens.size() || !tokens[slash].is("/")) return false;
    Tokens rest = tokens.subspan(slash + 3);
    take_power(rest);
    if (!rewrite(tokens.first(slash), tokens.subspan(slash + 1, tokens.size() - rest.size() - slash - 1)))
      return false;
    tokens = awaits_subject_ ? add_subject(rest) : rest;
    return true;
  }

  bool rewrite(Tokens above, Tokens below) {
    if (below.size() < 2 || !is_differential(below[0]) || below[1].kind != Token::Kind::letter) return false;
    const Token& variable = below[1];
    below = below.subspan(2);
    take_power(below);
    const bool is_partial = above[0].is_command("partial");
    const bool in_space = is_partial && variables_.space_dimensions > 0 && variable.text != variables_.time;
    if (!below.empty() || (!on_the_left_ && !in_space && variable.text != variables_.time)) return false;
    place_ = above[0].place;
    above = above.subspan(1);
    const Tokens order = take_power(above);
    if (in_space) {
      add_laplacian(order);
    } else {
      variables_.time = variable.text;
      add_derivative(order);
    }
    awaits_subject_ = above.empty();
    const Tokens rest = above.empty() ? above : add_subject(above);
    written_.insert(written_.end(), rest.begin(), rest.end());
    return true;
  }

  static bool is_two(Tokens order) { return order.size() == 1 && order[0].text == "2"; }

  void add(Token::Kind kind, const char* text) { written_.push_back({kind, text, place_, true}); }

  void add_laplacian(Tokens order) {
    if (!is_two(order) || variables_.space_dimensions > 1) {
      source_.fail(place_,
                   "the one derivative in space that is supported is the Laplacian; write it as \\Delta u");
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
    const Tokens word =
        tokens.subspan(bracketed ? 1 : 0).first(length_of_word(tokens.subspan(bracketed ? 1 : 0)));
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
