#include "model/latex/braces.hpp"

namespace taufold::model::latex {
namespace {

bool is_operand(const Token& token) {
  return token.kind == Token::Kind::letter || token.kind == Token::Kind::digit ||
         token.kind == Token::Kind::command;
}

/// Whether a sum after the token, or before it, would need parentheses.
bool binds_to_next(const Token& token) {
  return is_operand(token) || token.is("*") || token.is("/") || token.is("-") || token.is("'") ||
         (token.kind == Token::Kind::sign && token.nesting() < 0);
}
bool binds_to_previous(const Token& token) {
  return is_operand(token) || token.is("*") || token.is("/") || token.is("^") ||
         (token.kind == Token::Kind::sign && token.nesting() > 0);
}

int arguments_of(const Token& token) {
  if (token.is_command("frac")) return 2;
  return token.is("_") || token.is("^") || token.is_accent() || token.is_command("sqrt") ? 1 : 0;
}

class BraceSifter {
 public:
  explicit BraceSifter(const Source& source) : source_(source), levels_(1) {}

  std::vector<Token> run(Tokens tokens) {
    for (std::size_t k = 0; k < tokens.size(); ++k) {
      if (tokens[k].is("{")) {
        open(tokens[k]);
      } else if (tokens[k].is("}")) {
        close(tokens[k], k + 1 < tokens.size() && binds_to_previous(tokens[k + 1]));
      } else {
        read(tokens[k]);
      }
    }
    return without_blanks();
  }

 private:
  /// What is known of an open group. `depth` counts its brackets; what they hold does not count.
  struct Level {
    std::size_t opening = 0;  // A blank comes before it, for a \frac.
    bool is_argument = false;
    int depth = 0;
    int awaited = 0;         // Arguments.
    bool in_degree = false;  // Of \sqrt[3].
    bool has_sign = false;
    bool has_sum = false;
    bool is_fraction = false;
    Token last;
  };

  void open(const Token& brace) {
    const bool is_argument = levels_.back().awaited > 0;
    if (is_argument) --levels_.back().awaited;
    written_.emplace_back();
    levels_.push_back({.opening = written_.size(), .is_argument = is_argument});
    written_.push_back(brace);
  }

  void read(const Token& token) {
    Level& level = levels_.back();
    if (token.is_command("over") && levels_.size() > 1 && level.depth == 0 && !level.is_argument &&
        !level.is_fraction) {
      level.is_fraction = true;
      level.last = {};
      written_[level.opening - 1] = {Token::Kind::command, "frac", token.place};
      for (const char* brace : {"}", "{"}) written_.push_back({Token::Kind::sign, brace, token.place});
      return;
    }
    written_.push_back(token);
    if (token.text == "\n") return;
    if (level.awaited > 0) {
      --level.awaited;
    } else if (level.depth == 0) {
      level.has_sign = level.has_sign || token.is_plus_or_minus() || token.is(",") || token.is("/");
      level.has_sum = level.has_sum || (token.is_plus_or_minus() && binds_to_next(level.last));
    }
    level.awaited += arguments_of(token);
    if (token.is("]") && std::exchange(level.in_degree, false)) level.awaited = 1;
    if (token.is("[") && level.last.is_command("sqrt")) level.in_degree = true;
    level.depth += token.nesting();
    level.last = token;
  }

  // After a function they are kept only as in \exp{-x}, since \cos{\omega}t prints as cos ωt.
  void close(const Token& brace, bool is_bound_after) {
    const Level inner = levels_.back();
    levels_.pop_back();
    Level& outer = levels_.back();
    if (inner.is_argument || inner.is_fraction || (outer.last.is_function() && inner.has_sign)) {
      outer.last = written_.emplace_back(brace);
      return;
    }
    if (inner.has_sum && (is_bound_after || binds_to_next(outer.last)))
      source_.fail(written_[inner.opening].place,
                   "these braces do not print; write ( ) if they group, or take them out");
    written_[inner.opening] = {.parted = written_[inner.opening].parted};
    written_.emplace_back();
    if (outer.depth == 0) {
      outer.has_sign = outer.has_sign || inner.has_sign;
      outer.has_sum = outer.has_sum || inner.has_sum;
    }
    outer.depth += inner.depth;
    if (inner.last.kind != Token::Kind::end) outer.last = inner.last;
  }

  // Where a brace was, a name or a number ends; but 0{,}5 is one.
  std::vector<Token> without_blanks() {
    std::vector<Token> kept;
    const Token* blank = nullptr;
    for (Token& token : written_) {
      if (token.kind == Token::Kind::end) {
        if (!blank || token.parted) blank = &token;
        continue;
      }
      if (blank && !kept.empty()) {
        token.spaced = token.spaced || (is_operand(token) && kept.back().kind != Token::Kind::sign);
        token.parted = token.parted || blank->parted;
      }
      blank = nullptr;
      kept.push_back(std::move(token));
    }
    return kept;
  }

  const Source& source_;
  std::vector<Level> levels_;
  std::vector<Token> written_;  // With blanks, of the kind `end`.
};

}  // namespace

std::vector<Token> without_idle_braces(const Source& source, Tokens tokens) {
  return BraceSifter(source).run(tokens);
}

}  // namespace taufold::model::latex
