#include "model/latex/tokens.hpp"

#include <algorithm>
#include <array>

#include "model/syntax/characters.hpp"
#include "model/syntax/names.hpp"
#include "model/syntax/text.hpp"

namespace taufold::model::latex {
namespace {

using TokenKind = Token::Kind;

/// Whether the word is one of those in a list that spaces separate and surround.
bool among(std::string_view word, std::string_view list) {
  return list.find(" " + std::string(word) + " ") != list.npos;
}

bool is_latin(char32_t c) { return (c >= U'a' && c <= U'z') || (c >= U'A' && c <= U'Z'); }

struct Synonyms {
  std::string_view commands;
  TokenKind kind;
  std::string_view text;
};

constexpr std::array<Synonyms, 24> synonyms{{{" \\ cr newline ", TokenKind::row, "\\\\"},
                                             {" quad qquad hfill ", TokenKind::gap, "\\quad"},
                                             {" cdot times ", TokenKind::sign, "*"},
                                             {" div ", TokenKind::sign, "/"},
                                             {" ast star ", TokenKind::sign, "*"},
                                             {" prime ", TokenKind::sign, "'"},
                                             {" { lbrace ", TokenKind::sign, "\\{"},
                                             {" } rbrace ", TokenKind::sign, "\\}"},
                                             {" lbrack ", TokenKind::sign, "["},
                                             {" rbrack ", TokenKind::sign, "]"},
                                             {" vert lvert rvert mid ", TokenKind::sign, "|"},
                                             {" equiv coloneqq triangleq doteq ", TokenKind::relation, "="},
                                             {" le leq leqslant leqq ", TokenKind::relation, "<="},
                                             {" ge geq geqslant geqq ", TokenKind::relation, ">="},
                                             {" lt ", TokenKind::relation, "<"},
                                             {" gt ", TokenKind::relation, ">"},
                                             {" ne neq ", TokenKind::relation, "!="},
                                             {" in ", TokenKind::relation, "\\in"},
                                             {" forall ", TokenKind::prose, "for"},
                                             {" dfrac tfrac cfrac nicefrac ", TokenKind::command, "frac"},
                                             {" overline ", TokenKind::command, "bar"},
                                             {" widehat ", TokenKind::command, "hat"},
                                             {" widetilde ", TokenKind::command, "tilde"},
                                             {" ell ", TokenKind::letter, "l"}}};

class Tokenizer {
 public:
  Tokenizer(const Source& source, SourceLocation first, SourceLocation last)
      : source_(source), text_(std::string_view(source.text).substr(0, last)), position_(first) {}

  std::vector<Token> run() {
    while (position_ < text_.size()) {
      place_ = static_cast<SourceLocation>(position_);
      read();
    }
    if (!groups_.empty()) source_.fail(groups_.back().place, "this '{' is never closed");
    return std::move(tokens_);
  }

 private:
  struct Group {
    SourceLocation place;
    bool shown;  // Whether its braces are tokens.
    bool upright;
  };

  void add(TokenKind kind, std::string_view text) {
    const bool upright = !groups_.empty() && groups_.back().upright;
    tokens_.push_back({kind, std::string(text), place_, std::exchange(spaced_, false), upright});
  }

  void skip_spaces() { position_ = std::min(text_.size(), text_.find_first_not_of(" \t\n", position_)); }

  bool accept(std::string_view text) {
    if (!text_.substr(position_).starts_with(text)) return false;
    position_ += text.size();
    return true;
  }

  void read() {
    const std::size_t start = position_;
    const char32_t written = next_character(text_, position_);
    const char32_t c = plain_character(written);
    if (c == U'\\') return read_command();
    if (c == U'{') return open_group(false);
    if (c == U'}') return close_group();
    if (c == U'%') {
      position_ = std::min(text_.size(), text_.find('\n', position_));
    } else if (c == U'\n' || c == U'&') {
      add(TokenKind::gap, c == U'&' ? "&" : "\n");
      spaced_ = true;
    } else if (c == U' ' || c == U'~') {
      spaced_ = true;
    } else if (written == U'∂') {
      add(TokenKind::command, "partial");
    } else if (c >= 0x80) {
      if (c != invisible) read_unicode(c, text_.substr(start, position_ - start));
    } else {
      read_ascii(static_cast<char>(c));
    }
  }

  void read_ascii(char c) {
    if (c == ':' && accept("=")) c = '=';
    std::string text(1, c);
    if (is_latin(c)) return add(TokenKind::letter, text);
    if (is_digit(c)) return add(TokenKind::digit, text);
    if ((c == '<' || c == '>') && accept("=")) text += '=';
    add(c == '=' || c == '<' || c == '>' ? TokenKind::relation : TokenKind::sign, text);
  }

  void read_unicode(char32_t c, std::string_view written) {
    constexpr std::u32string_view lowered = U"₀₁₂₃₄₅₆₇₈₉";
    constexpr std::u32string_view raised = U"⁰¹²³⁴⁵⁶⁷⁸⁹";
    for (const auto& [digits, sign] : {std::pair{lowered, "_"}, std::pair{raised, "^"}}) {
      if (digits.find(c) == digits.npos) continue;
      add(TokenKind::sign, sign);
      return add(TokenKind::digit, std::to_string(digits.find(c)));
    }
    if (const std::string name = greek_name(c); !name.empty()) return add(TokenKind::letter, name);
    if (c == U'≤' || c == U'≥') return add(TokenKind::relation, c == U'≤' ? "<=" : ">=");
    if (c == U'∞') return add(TokenKind::command, "infty");
    source_.fail(place_, "unexpected character " + quote(written) + "; write it as a LaTeX command");
  }

  bool takes_argument() const {
    if (tokens_.empty()) return false;
    const Token& last = tokens_.back();
    return last.is("_") || last.is("^") ||
           (last.kind == TokenKind::command && among(last.text, " dot ddot bar hat tilde "));
  }

  // The braces of a font mean nothing, unless they also hold an argument. {\rm d} is a font.
  void open_group(bool of_font) {
    const bool declares_font = accept("\\rm ") || accept("\\it ");
    const bool one_letter = declares_font && text_.substr(position_).find('}') == 1;
    const bool shown = takes_argument() || !(of_font || one_letter);
    if (shown) add(TokenKind::sign, "{");
    groups_.push_back({place_, shown, of_font || declares_font});
    spaced_ = spaced_ || groups_.back().upright;
  }

  void close_group() {
    if (groups_.empty()) source_.fail(place_, "this '}' closes nothing");
    const Group group = groups_.back();
    groups_.pop_back();
    if (group.shown) add(TokenKind::sign, "}");
    spaced_ = spaced_ || group.upright;
  }

  /// Passes over a group in braces, and returns what it holds.
  std::string_view skip_argument() {
    accept("*");
    skip_spaces();
    if (!accept("{")) source_.fail(place_, "expected '{' after this command");
    const std::size_t start = position_;
    for (int depth = 1; position_ < text_.size(); ++position_) {
      depth += (text_[position_] == '{' ? 1 : 0) - (text_[position_] == '}' ? 1 : 0);
      if (depth == 0) return text_.substr(start, position_++ - start);
    }
    source_.fail(place_, "the '{' of this command is never closed");
  }

  /// As in \\[2mm] and \begin{array}[t].
  void skip_layout_option() {
    const std::size_t end = text_.find(']', position_);
    if (!text_.substr(position_).starts_with('[') || end == text_.npos) return;
    const std::string_view option = text_.substr(position_ + 1, end - position_ - 1);
    const std::size_t unit = option.find_first_not_of("-+.0123456789 ");
    if (unit != option.npos && among(option.substr(unit), unit > 0 ? " pt mm cm em ex in " : " t c b "))
      position_ = end + 1;
  }

  void read_command() {
    const std::size_t start = position_;
    while (position_ < text_.size() && is_latin(text_[position_])) ++position_;
    if (position_ == start && position_ < text_.size()) next_character(text_, position_);
    std::string name(text_.substr(start, position_ - start));
    if (name == " " || name == "\n" || among(name, " , ; : ! > enspace thinspace ")) {
      spaced_ = true;
    } else if (among(name, " left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr ")) {
      skip_spaces();
      accept(".");
    } else if (among(name, " tag label hspace vspace phantom hphantom vphantom ")) {
      skip_argument();
      spaced_ = true;
    } else if (among(name, " eqno leqno ")) {
      position_ = std::min(text_.size(), text_.find('\n', position_));
    } else if (name == "begin" || name == "end") {
      read_environment(name == "begin" ? TokenKind::begin : TokenKind::finish);
    } else if (among(name,
                     " mathrm mathit mathbf mathsf mathcal boldsymbol bm operatorname text textrm textit "
                     "mbox hbox ")) {
      read_font(name);
    } else if (!among(name,
                      " displaystyle textstyle nonumber notag limits nolimits rm it bf medskip smallskip ")) {
      add_command(std::move(name));
    }
  }

  void add_command(std::string name) {
    if (name.starts_with("var") && is_greek(name.substr(3))) name.erase(0, 3);
    if (is_greek(name)) return add(TokenKind::letter, name);
    const auto* same =
        std::ranges::find_if(synonyms, [&](const Synonyms& each) { return among(name, each.commands); });
    if (same == synonyms.end()) return add(TokenKind::command, name);
    add(same->kind, same->text);
    if (same->kind == TokenKind::row) skip_layout_option();
    spaced_ = same->kind == TokenKind::row || same->kind == TokenKind::gap;
  }

  void read_environment(TokenKind kind) {
    const std::string_view name = skip_argument();
    add(kind, name);
    if (kind == TokenKind::finish) return;
    skip_layout_option();
    if (among(name, " array alignat alignat* alignedat ")) skip_argument();
  }

  void read_font(const std::string& font) {
    const std::size_t start = position_;
    skip_spaces();
    if (!text_.substr(position_).starts_with('{')) return;
    const std::string_view words = skip_argument();
    const bool is_text = font.starts_with("text") || font.ends_with("box");
    const bool is_prose = (is_text && words.find_first_of(" .,(") != words.npos) ||
                          among(words, " if for and with where when otherwise else ");
    if (is_prose && !takes_argument()) return add(TokenKind::prose, words);
    position_ = text_.find('{', start) + 1;
    open_group(true);
  }

  const Source& source_;
  std::string_view text_;
  std::size_t position_;
  SourceLocation place_ = 0;
  bool spaced_ = false;
  std::vector<Group> groups_;
  std::vector<Token> tokens_;
};

}  // namespace

std::string Token::description() const {
  switch (kind) {
    case Kind::end: return "nothing more";
    case Kind::command: return quote("\\" + text);
    case Kind::letter: return quote(text.size() > 1 ? "\\" + text : text);
    case Kind::begin: return quote("\\begin{" + text + "}");
    case Kind::finish: return quote("\\end{" + text + "}");
    default: return quote(text);
  }
}

int Token::nesting() const {
  if (kind == Kind::begin || is("(") || is("[") || is("{") || is("\\{")) return 1;
  return kind == Kind::finish || is(")") || is("]") || is("}") || is("\\}") ? -1 : 0;
}

std::vector<Token> tokenize(const Source& source, SourceLocation first, SourceLocation last) {
  return Tokenizer(source, first, last).run();
}

std::size_t closing_of(Tokens tokens, std::size_t opening) {
  int depth = 0;
  for (std::size_t k = opening; k < tokens.size(); ++k) {
    depth += tokens[k].nesting();
    if (depth == 0) return k;
  }
  return tokens.size();
}

std::string greek_name(char32_t c) {
  const bool capital = c >= U'Α' && c <= U'Ω';
  if (!capital && (c < U'α' || c > U'ω')) return "";
  std::string letter;
  append_character(letter, c);
  std::string name = folded(letter);
  if (capital) name[0] = static_cast<char>(name[0] - 'a' + 'A');
  return name;
}

bool is_greek(std::string_view name) {
  return among(name,
               " alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
               "upsilon phi "
               "chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ");
}

}  // namespace taufold::model::latex
