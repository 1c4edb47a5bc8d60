#include <algorithm>
#include <array>

#include "model/latex/displays.hpp"
#include "model/limits.hpp"
#include "model/syntax/characters.hpp"
#include "model/syntax/first_order.hpp"
#include "model/syntax/left_side.hpp"
#include "model/syntax/names.hpp"
#include "model/syntax/syntax.hpp"

namespace taufold::model {
namespace {

std::string_view trimmed(std::string_view text, std::string_view junk) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(junk)));
  return text.substr(0, text.find_last_not_of(junk) + 1);
}

/// The NAME=VALUE items of a line whose other contents do not matter.
std::vector<std::pair<std::string, std::string>> option_items(std::string_view line) {
  constexpr std::string_view separators = " ,;{}=";
  std::vector<std::pair<std::string, std::string>> items;
  for (std::size_t sign = line.find('='); sign != line.npos; sign = line.find('=')) {
    const std::string_view before = trimmed(line.substr(0, sign), " ");
    line.remove_prefix(std::min(line.size(), line.find_first_not_of(' ', sign + 1)));
    std::size_t end = std::min(line.size(), line.find_first_of(separators));
    // A decimal comma stays in the value, so that 0,5 is never taken for 0.
    if (end + 1 < line.size() && line[end] == ',' && line[end + 1] >= '0' && line[end + 1] <= '9') end += 2;
    items.emplace_back(before.substr(before.find_last_of(separators) + 1), line.substr(0, end));
  }
  return items;
}

/// Whether `word` is the keyword, or at least `shortest` of its first letters.
bool abbreviates(std::string_view word, std::string_view keyword, std::size_t shortest) {
  return word.size() >= shortest && keyword.starts_with(word);
}

/// Whether a line has an inequality before any '='.
bool compares_first(std::string_view line) {
  return std::min(line.find('<'), line.find("≤")) < line.find('=');
}

class FileParser {
 public:
  explicit FileParser(const Source& source)
      : source_(source), lexer_(source), formulas_(source, lexer_), left_sides_(source, lexer_, formulas_) {}

  Syntax run() {
    while (!done_ && lexer_.find_line()) {
      line_range_ = false;
      read_line();
      lexer_.skip_raw();
    }
    if (open_block_)
      source_.fail(*open_block_, "this block is never closed; end it with a line that holds '%'");
    reduce_to_first_order(syntax_);
    return std::move(syntax_);
  }

 private:
  using Kind = Statement::Kind;

  void read_line() {
    const std::string_view line = lexer_.raw();
    if (line.starts_with("#include ") && line.find(' ', 9) >= trimmed(line, " ").size()) {
      source_.fail(lexer_.place(), "#include is not supported; paste the other file's lines here");
    }
    for (const std::string_view mark : {"#", "\"", "“", "”"}) {
      if (line.starts_with(mark)) return;
    }
    if (line.starts_with('%')) return read_block_mark(line);
    if (const auto display = latex::display_at(source_, lexer_.place())) {
      syntax_.displays.push_back(*display);
      lexer_ = Lexer(source_, display->end);
      return;
    }
    lexer_.advance();
    if (token().ends_line()) return;
    if (token().is("@")) return read_options(syntax_.options, "");
    if (token().is_number() && token().value == 0 && lexer_.lookahead().is("=")) {
      source_.refuse(token().place, "differential-algebraic equations (0=...)");
    }
    if (token().is_number() && lexer_.lookahead().ends_line() && statement_count_ == 0) {
      source_.fail(token().place,
                   "a file that starts with the number of equations is in XPPAUT's old format, which is not "
                   "supported; write each equation as x' = ..., and the parameters as par a=1");
    }
    if (token().is_name() && read_keyword_line()) return;
    while (!token().ends_line()) read_definition();
  }

  /// Outside a block, a '%' that opens none starts a comment.
  void read_block_mark(std::string_view line) {
    const bool has_range = line.find("..") < line.find(']');
    if (!trimmed(line.substr(1), " \t").starts_with('[') || !has_range) {
      open_block_.reset();
      return;
    }
    open_block_ = lexer_.place();
    lexer_.advance();
    lexer_.advance();
    lexer_.advance();
    syntax_.blocks.push_back({formulas_.range(), {}});
    end_line();
  }

  void read_options(std::vector<OptionList>& lists, const std::string& name) {
    const SourceLocation place = token().place;
    const std::string line = lexer_.take_rest();
    count_statements(1 + std::ranges::count(line, '='), place);
    lists.push_back({name, place, option_items(line)});
  }

  /// XPPAUT knows most keywords by their first letter, where a space and no '=' follows the word.
  bool read_keyword_line() {
    const std::string word = folded(token().text);
    Lexer ahead = lexer_;
    if (word == "done") {
      const std::string rest = ahead.take_rest();
      done_ = trimmed(rest, " ").find_first_of("='([") != 0;
      return done_;
    }
    const Token next = lexer_.lookahead();
    if (next.ends_line()) {
      done_ = abbreviates(word, "done", 1);
      return done_ || word == "end" || word == "par" || word == "init";
    }
    if (next.glued || next.is("=") || next.is("'") || next.is("/")) return false;
    if ((next.is("*") || next.is("+") || next.is("-") || next.is("^")) && left_sides_.is_formula())
      return false;
    if (word == "domain") return read_domain();
    if (word == "forcing" && next.is_name()) return read_forcing();
    if (word == "space" && (!next.is("(") || compares_first(Lexer(lexer_).take_rest()))) return read_space();
    if (word == "b" || word.starts_with("bd") || word.starts_with("bn") || word.starts_with("bou") ||
        abbreviates(word, "only", 2) || abbreviates(word, "options", 2)) {
      if (next.is("(") && ahead.take_rest().find('=') != std::string::npos) return false;
      lexer_.take_rest();
      return true;
    }
    if (next.is("(")) return false;
    refuse_unsupported(word);
    if (abbreviates(word, "set", 2)) return read_set();
    if (word == "d" && next.is_name()) return false;
    return read_declarations(word);
  }

  void refuse_unsupported(const std::string& word) const {
    struct Feature {
      std::string_view keyword;
      std::size_t shortest;
      const char* description;
    };
    static constexpr std::array<Feature, 9> features{{
        {"wiener", 1, "stochastic equations with noise (wiener)"},
        {"markov", 1, "Markov chains (markov)"},
        {"global", 1, "resets at events (global)"},
        {"volterra", 1, "Volterra integral equations (volterra)"},
        {"table", 1, "lookup tables (table)"},
        {"tabular", 4, "lookup tables (table)"},
        {"solve", 2, "differential-algebraic equations (solve)"},
        {"special", 2, "convolutions and matrix products (special)"},
        {"export", 1, "calls of compiled libraries (export)"},
    }};
    for (const Feature& feature : features) {
      if (abbreviates(word, feature.keyword, feature.shortest)) {
        if (word.size() == 1) left_sides_.check_for_derivative(token().place);
        source_.refuse(token().place, feature.description);
      }
    }
  }

  bool read_set() {
    lexer_.advance();
    const std::string rest = Lexer(lexer_).take_rest();
    const std::size_t brace = rest.find('{');
    if (token().is("{") || brace == rest.npos || trimmed(rest.substr(0, brace), " ").find('=') != rest.npos) {
      source_.fail(token().place, "write a named set as set NAME {a=1,b=2}; declare parameters with 'par'");
    }
    read_options(syntax_.sets, std::string(trimmed(token().text + rest.substr(0, brace), " ")));
    return true;
  }

  bool read_domain() {
    lexer_.advance();
    do {
      add({Kind::domain, {}, formulas_.inequalities()});
    } while (lexer_.accept(",") || lexer_.accept(";") || lexer_.accept("&") || token().is_name());
    end_line();
    return true;
  }

  bool read_forcing() {
    const SourceLocation place = lexer_.take().place;
    if (folded(token().text) != "period")
      source_.fail(token().place, "write this line as forcing period = ...");
    lexer_.advance();
    formulas_.expect("=", "and a value after 'forcing period'");
    add({Kind::forcing_period, {.place = place}, formulas_.expression()});
    end_line();
    return true;
  }

  bool read_space() {
    const SourceLocation place = lexer_.take().place;
    std::vector<SpaceRange>& ranges = syntax_.space;
    if (!ranges.empty())
      source_.fail(place, "there is a 'space' line already; give a rectangle as space 0 < x < a, 0 < y < b");
    do {
      const Token next = lexer_.lookahead();
      if (!ranges.empty() && folded(token().text) == "periodic" && (next.ends_line() || next.is(","))) {
        if (ranges.size() > 1 && !ranges.front().periodic) {
          source_.fail(token().place,
                       "'periodic' holds for the range before it; write it after both, or put the one "
                       "periodic range first");
        }
        ranges.back().periodic = true;
        lexer_.advance();
      } else {
        if (ranges.size() == 2)
          source_.fail(token().place, "space of three dimensions is not supported; give one range or two");
        ranges.push_back(read_space_range());
      }
    } while (lexer_.accept(","));
    end_line();
    return true;
  }

  SpaceRange read_space_range() {
    const SourceLocation place = token().place;
    const auto require = [&](bool holds) {
      if (holds) return;
      source_.fail(place,
                   "write the extent of space as in space 0 < z < 1; its ends have no flux, and the only "
                   "other choice is ', periodic'");
    };
    const auto read_sign = [&] { require(lexer_.accept("<") || lexer_.accept("<=")); };
    SpaceRange range{.coordinate = {Kind::fixed}, .low = formulas_.arithmetic()};
    read_sign();
    require(token().is_name());
    range.coordinate.name = formulas_.name();
    require(range.coordinate.name.operands.empty() && range.coordinate.name.text != "t");
    read_sign();
    range.high = formulas_.arithmetic();
    return range;
  }

  bool read_declarations(const std::string& word) {
    const Token keyword = lexer_.take();
    const auto letter = std::string_view("pnia").find(word[0]);
    if (letter == std::string_view::npos) {
      left_sides_.check_for_derivative(keyword.place);
      source_.fail(keyword.place, "unknown keyword " + quote(keyword.text) +
                                      "; a line starts with par, number, init, aux or domain, or defines "
                                      "something as in x' = ...; a comment starts with '#'");
    }
    const Kind kind = std::array{Kind::parameter, Kind::number, Kind::init, Kind::aux}[letter];
    while (!ends_list()) read_item(kind);
    return true;
  }

  /// In a list, a '%' after a space starts a comment.
  bool ends_list() const { return token().ends_line() || (token().is("%") && !token().glued); }

  /// XPPAUT takes such names as K.E., I(Ca) and 2 for columns of its output.
  Expression read_aux_name() {
    Expression name = token().is_number() ? Expression{.kind = Expression::Kind::name, .place = token().place}
                                          : formulas_.name();
    while ((token().glued || name.text.empty()) && !token().is("=") && !token().ends_line()) {
      name.text += lexer_.take().text;
    }
    return name;
  }

  /// One NAME=VALUE of a list. A name alone has the value 0.
  void read_item(Kind kind) {
    Statement item{kind, kind == Kind::aux ? read_aux_name() : formulas_.name()};
    if (kind == Kind::init && lexer_.accept("'")) item.name = velocity_of(std::move(item.name));
    if (kind == Kind::init && lexer_.accept("(")) left_sides_.read_time_zero();
    if (token().is("(") && token().glued) {
      source_.fail(item.name.place, "this list takes NAME=VALUE; write " + item.name.text +
                                        "(...) = ... on a line of its own, without a keyword");
    }
    if (lexer_.accept("=")) {
      item.value = formulas_.expression();
    } else if (kind == Kind::aux || token().is_number() || token().is("-") || token().is("'")) {
      formulas_.expect("=", "and a value after the name");
    }
    const bool decimal_comma = token().is(",") && lexer_.lookahead().is_number();
    const bool spaced_item =
        token().is_name() && !token().glued && (kind != Kind::aux || lexer_.lookahead().is("="));
    if (decimal_comma || !(token().is(",") || token().is(";") || ends_list() || spaced_item)) {
      formulas_.fail_unexpected("NAME=VALUE or the end of the line");
    }
    while (token().is(",") || token().is(";")) lexer_.advance();
    add(std::move(item));
  }

  void read_definition() {
    Statement statement = left_sides_.read();
    statement.value = formulas_.expression();
    const bool listed = token().is(",") || token().is(";") || token().is_name();
    if (listed && statement.kind == Kind::fixed) check_for_missing_keyword(statement);
    read_punctuation();
    add(std::move(statement));
  }

  /// Papers punctuate and number their equations, and list several on a line, as in "x(0)=1, y(0)=2".
  void read_punctuation() {
    if (!token().is(",") && !token().is(";") && !token().is(".")) return end_line();
    const Token next = lexer_.lookahead();
    const bool lists = !token().is(".") && next.is_name() && !is_digit(next.text[0]);
    if (!token().is(";") && !lists && !next.ends_line() && !next.is("(")) return end_line();
    lexer_.advance();
    if (!formulas_.at_equation_number()) return;
    lexer_.skip_raw();
    lexer_.advance();
  }

  void check_for_missing_keyword(const Statement& first) const {
    Lexer ahead = lexer_;
    if (!ahead.token().is_name()) ahead.advance();
    if (!ahead.token().is_name() || !ahead.lookahead().is("=")) return;
    source_.fail(first.name.place, "a list of values needs a keyword; write 'par " + first.name.text +
                                       "=...' for parameters, or 'init' for initial values");
  }

  void end_line() const {
    if (!token().ends_line()) formulas_.fail_unexpected("an operator or the end of the line");
  }

  void count_statements(long count, SourceLocation place) {
    statement_count_ += count;
    if (statement_count_ > limits::statements) {
      source_.fail_limit(place, "the model", limits::statements, "definitions");
    }
  }

  void add(Statement statement) {
    count_statements(1, token().place);
    std::optional<IndexRange> range = formulas_.take_range();
    if (open_block_ && range)
      source_.fail(range->first.place, "within a %[..] block, write [j] for the index");
    // In "init u[1..9]=1, v[j]=2" the range holds for the rest of the line.
    const bool shares_range = line_range_ && !range && !statement.name.operands.empty();
    if (!open_block_ && !shares_range) {
      line_range_ = range.has_value() && statement.kind != Kind::domain;
      syntax_.blocks.push_back({std::move(range), {}});
    }
    syntax_.blocks.back().statements.push_back(std::move(statement));
  }

  const Token& token() const { return lexer_.token(); }

  const Source& source_;
  Lexer lexer_;
  ExpressionParser formulas_;
  LeftSideParser left_sides_;
  Syntax syntax_;
  std::optional<SourceLocation> open_block_;
  bool line_range_ = false;  ///< Whether the last block is an array from this line.
  long statement_count_ = 0;
  bool done_ = false;
};

}  // namespace

Syntax parse(const Source& source) { return FileParser(source).run(); }

}  // namespace taufold::model
