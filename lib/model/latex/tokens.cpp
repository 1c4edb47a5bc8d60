#include "model/latex/tokens.hpp"

#include <algorithm>
#include <array>

#include "model/algebra/builtins.hpp"
#include "model/latex/braces.hpp"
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

constexpr std::array<Synonyms, 29> synonyms{{{" \\ cr newline ", TokenKind::row, "\\\\"},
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
                                             {" land wedge ", TokenKind::prose, "and"},
                                             {" lor vee ", TokenKind::prose, "or"},
                                             {" dfrac tfrac cfrac nicefrac ", TokenKind::command, "frac"},
                                             {" overline ", TokenKind::command, "bar"},
                                             {" widehat ", TokenKind::command, "hat"},
                                             {" widetilde ", TokenKind::command, "tilde"},
                                             {" triangle bigtriangleup ", TokenKind::letter, "Delta"},
                                             {" d dd ud rmd diff ", TokenKind::letter, "d"},
                                             {" e ee rme ", TokenKind::letter, "e"},
                                             {" ell ", TokenKind::letter, "ell"}}};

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
    SourceLocation place = 0;
    bool upright = false;
    bool calligraphic = false;
    bool in_script = false;
    bool labelled = false;  // As that of \underbrace is, by a script after it.
  };

  Group group() const { return groups_.empty() ? Group() : groups_.back(); }

  void add(TokenKind kind, std::string_view text) {
    // In "-x \; t > 0" and "-u \; z \in \Omega" the last letter is no factor.
    if (kind == TokenKind::relation && text != "=" && !tokens_.empty() && tokens_.back().parted &&
        (tokens_.back().is_letter("t") || (text == "\\in" && tokens_.back().kind == TokenKind::letter)))
      tokens_.insert(tokens_.end() - 1, {TokenKind::gap, "\\quad", place_});
    tokens_.push_back({kind, std::string(text), place_, std::exchange(spaced_, false), group().upright,
                       std::exchange(space_, 0) > 0});
  }

  /// The width is in thin spaces. Four in a row are as good as a \quad.
  void add_space(int width) {
    if (space_ + width >= 4) add(TokenKind::gap, "\\quad");
    space_ += width;
    spaced_ = true;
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
    if (c == U'}') return close_group();
    if (c == U'{') {
      open_group();
    } else if (c == U'%') {
      position_ = std::min(text_.size(), text_.find('\n', position_));
    } else if (c == U'\n' || c == U'&') {
      add(TokenKind::gap, c == U'&' ? "&" : "\n");
      spaced_ = true;
    } else if (c == U' ') {
      spaced_ = true;
    } else if (c == U'~') {
      add_space(2);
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
    if (is_latin(c)) return add(TokenKind::letter, group().calligraphic ? "cal" + text : text);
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

  bool in_script() const {
    return group().in_script || (!tokens_.empty() && (tokens_.back().is("_") || tokens_.back().is("^")));
  }

  Group& open_group() {
    const Group inner{place_, group().upright, group().calligraphic, in_script()};
    add(TokenKind::sign, "{");
    return groups_.emplace_back(inner);
  }

  void close_group() {
    if (groups_.empty()) source_.fail(place_, "this '}' closes nothing");
    const bool labelled = groups_.back().labelled;
    groups_.pop_back();
    add(TokenKind::sign, "}");
    if (labelled) skip_label();
  }

  void skip_label() {
    skip_spaces();
    if (!accept("_") && !accept("^")) return;
    skip_spaces();
    if (accept("\\")) take_command_name();
    skip_argument();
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

  std::string take_command_name() {
    const std::size_t start = position_;
    while (position_ < text_.size() && is_latin(text_[position_])) ++position_;
    if (position_ == start && position_ < text_.size()) next_character(text_, position_);
    return std::string(text_.substr(start, position_ - start));
  }

  /// Returns whether the command is one that only spaces, sizes, colours or numbers the formula.
  bool read_layout(const std::string& name) {
    if (name == " " || name == "\n" || among(name, " , ; : > enspace enskip thinspace ")) {
      add_space(name == "," || name == "thinspace" ? 1 : 2);
    } else if (name == "!") {
      spaced_ = true;
    } else if (among(name, " left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr ")) {
      skip_spaces();
      accept(".");
    } else if (among(name, " tag label hspace vspace phantom hphantom vphantom noalign color textcolor ")) {
      skip_argument();
      if (name == "hspace") add(TokenKind::gap, "\\quad");
      spaced_ = true;
    } else if (among(name, " eqno leqno ")) {
      position_ = std::min(text_.size(), text_.find('\n', position_));
    } else if (among(name, " rm it bf cal ")) {
      if (!groups_.empty()) (name == "cal" ? groups_.back().calligraphic : groups_.back().upright) = true;
    } else if (among(name, " underbrace overbrace ")) {
      skip_spaces();
      if (accept("{")) open_group().labelled = true;
    } else {
      return among(name,
                   " displaystyle textstyle nonumber notag limits nolimits medskip smallskip allowbreak "
                   "mathstrut boxed lefteqn eqalign ensuremath mathop ");
    }
    return true;
  }

  void read_command() {
    std::string name = take_command_name();
    if (read_layout(name)) return;
    if (name == "begin" || name == "end") {
      read_environment(name == "begin" ? TokenKind::begin : TokenKind::finish);
    } else if (among(name, " intertext shortintertext ")) {
      add(TokenKind::prose, skip_argument());
    } else if (among(name, " overset stackrel ")) {
      const std::string_view mark = skip_argument();
      add(TokenKind::command, among(mark, " . \\cdot \\bullet ") ? "dot"
                              : among(mark, " .. \\cdot\\cdot ") ? "ddot"
                                                                 : name);
    } else if (among(name,
                     " mathrm mathit mathbf mathsf mathcal boldsymbol bm operatorname text textrm textit "
                     "textnormal mbox hbox ")) {
      read_font(name);
    } else {
      add_command(std::move(name));
    }
  }

  void add_command(std::string name) {
    if (name.starts_with("var") && !is_greek(name) && is_greek(name.substr(3))) name.erase(0, 3);
    if (is_greek(name)) return add(TokenKind::letter, name);
    const auto* same =
        std::ranges::find_if(synonyms, [&](const Synonyms& each) { return among(name, each.commands); });
    if (same == synonyms.end()) return add(TokenKind::command, name);
    add(same->kind, same->text);
    // Authors define \d and \e as the upright letters.
    if (same->text == "d" || same->text == "e") tokens_.back().upright = tokens_.back().spaced = true;
    if (same->kind == TokenKind::row) {
      accept("*");
      skip_layout_option();
    }
    spaced_ = same->kind == TokenKind::row || same->kind == TokenKind::gap;
  }

  void read_environment(TokenKind kind) {
    const std::string_view name = skip_argument();
    add(kind, name);
    if (kind == TokenKind::finish) return;
    skip_layout_option();
    if (among(name, " array alignat alignat* alignedat numcases subnumcases ")) skip_argument();
  }

  void read_font(const std::string& font) {
    const std::size_t start = position_;
    skip_spaces();
    if (!text_.substr(position_).starts_with('{')) return;
    const std::string_view words = skip_argument();
    const bool is_text = font.starts_with("text") || font.ends_with("box");
    const bool is_prose = (is_text && words.find_first_of(" .,(") != words.npos) ||
                          among(words, " if for and with where when otherwise else in on ");
    if (is_prose && !in_script()) return add(TokenKind::prose, words);
    position_ = text_.find('{', start) + 1;
    Group& inner = open_group();
    (font == "mathcal" ? inner.calligraphic : inner.upright) = true;
  }

  const Source& source_;
  std::string_view text_;
  std::size_t position_;
  SourceLocation place_ = 0;
  bool spaced_ = false;
  int space_ = 0;  // That prints, since the last token.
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

bool Token::is_accent() const { return kind == Kind::command && among(text, " dot ddot bar hat tilde "); }

bool Token::is_function() const {
  return kind == Kind::command && text != "sqrt" && text != "mod" && find_builtin(text) != nullptr;
}

int Token::nesting() const {
  if (kind == Kind::begin || is("(") || is("[") || is("{") || is("\\{")) return 1;
  return kind == Kind::finish || is(")") || is("]") || is("}") || is("\\}") ? -1 : 0;
}

std::vector<Token> tokenize(const Source& source, SourceLocation first, SourceLocation last) {
  return without_idle_braces(source, Tokenizer(source, first, last).run());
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

std::string_view usual_shape(std::string_view letter) {
  if (letter == "ell") return "l";
  const bool is_variant = letter.starts_with("cal") || (letter.starts_with("var") && letter != "varpi");
  return is_variant ? letter.substr(3) : "";
}

bool is_greek(std::string_view name) {
  return among(name,
               " alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
               "upsilon phi chi psi omega varepsilon vartheta varkappa varpi varrho varsigma varphi "
               "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ");
}

}  // namespace taufold::model::latex
