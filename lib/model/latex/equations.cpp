#include "model/latex/equations.hpp"

#include <algorithm>

#include "model/latex/cursor.hpp"

namespace taufold::model::latex {
namespace {

using Cell = std::vector<Token>;
using Row = std::vector<Cell>;

bool is_relation(const Token& token) { return token.kind == Token::Kind::relation; }
bool is_operator(const Token& token) { return token.is_plus_or_minus() || token.is("*") || token.is("/"); }

/// The sign of x^* or [x]_+ is a script, and no operator.
bool ends_in_script(Tokens cell) {
  return cell.size() > 1 && (cell[cell.size() - 2].is("_") || cell[cell.size() - 2].is("^"));
}

bool awaits_more(Tokens cell) {
  return (is_operator(cell.back()) && !ends_in_script(cell)) || is_relation(cell.back());
}

/// A sign at the end of a row is often repeated on the next.
bool repeats_sign(Tokens before, const Token& first) {
  return !before.empty() && is_operator(first) && before.back().text == first.text && !ends_in_script(before);
}

/// The first relation outside brackets, from `first` on; or the size.
std::size_t find_relation(Tokens tokens, std::size_t first = 0) {
  while (first < tokens.size() && !is_relation(tokens[first]))
    first = 1 + (tokens[first].nesting() > 0 ? closing_of(tokens, first) : first);
  return std::min(first, tokens.size());
}

bool has_relation(Tokens tokens) { return find_relation(tokens) < tokens.size(); }

/// Such as (2.1a) and (A3).
bool is_number_of_equation(Tokens cell) {
  if (cell.size() < 3 || !cell.front().is("(") || !cell.back().is(")")) return false;
  std::string shape;
  for (const Token& token : cell.subspan(1, cell.size() - 2)) shape += token.text;
  if (shape[0] == 'A' || shape[0] == 'S') shape.erase(0, 1);
  if (!shape.empty() && shape.back() >= 'a' && shape.back() <= 'f') shape.pop_back();
  return !shape.empty() && shape.find_first_not_of("0123456789.") == shape.npos;
}

bool is_interval(Tokens cell) {
  return cell.front().nesting() > 0 && closing_of(cell, 0) + 1 == cell.size() &&
         split_at_commas(cell.subspan(1, cell.size() - 2)).size() == 2;
}

/// Such as (t > 0).
bool is_inequality_in_parentheses(Tokens cell) {
  if (!cell.front().is("(") || closing_of(cell, 0) + 1 != cell.size()) return false;
  const std::size_t sign = find_relation(cell, 1);
  return sign < cell.size() && cell[sign].text != "=";
}

bool has_word(const Token& prose, std::string_view word) {
  std::string words = " " + prose.text + " ";
  std::ranges::replace_if(
      words, [](char c) { return c == '(' || c == ')' || c == '\\' || c == '~'; }, ' ');
  return words.find(" " + std::string(word) + " ") != words.npos;
}

/// One letter, with any subscript and argument, as each in "P(0), M_1(0) > 0".
bool is_item_of_list(Tokens cell) {
  std::size_t next = 1;
  if (next + 1 < cell.size() && cell[next].is("_")) next = closing_of(cell, next + 1) + 1;
  if (next < cell.size() && cell[next].is("(")) next = closing_of(cell, next) + 1;
  return cell.front().kind == Token::Kind::letter && next == cell.size();
}

// Cuts a display into rows, at what always ends an equation or a line of one, and those into cells.
class RowCutter {
 public:
  RowCutter(const Source& source, Tokens tokens) : source_(source), tokens_(tokens) {}

  std::vector<Row> run() {
    for (; next_ < tokens_.size(); ++next_) read(tokens_[next_]);
    end_row();
    return std::move(rows_);
  }

 private:
  const Token* beside(int direction) const {
    for (auto k = static_cast<std::ptrdiff_t>(next_) + direction; k >= 0 && k < std::ssize(tokens_);
         k += direction) {
      if (tokens_[k].kind != Token::Kind::gap) return &tokens_[k];
    }
    return nullptr;
  }
  bool is_beside(int direction, Token::Kind kind) const {
    return beside(direction) && beside(direction)->kind == kind;
  }

  /// Whether an environment here would be a value, as in f(x) = \begin{cases}.
  bool awaits_value() const {
    const Cell* last = !cell_.empty() ? &cell_ : !row_.empty() ? &row_.back() : nullptr;
    return last && (has_relation(*last) || std::ranges::any_of(row_, has_relation)) &&
           !is_number_of_equation(*last);
  }

  void read(const Token& token) {
    using enum Token::Kind;
    const bool is_decimal_point =
        token.is(".") && next_ + 1 < tokens_.size() && tokens_[next_ + 1].kind == digit;
    const bool braces_system =
        (token.is("\\{") && is_beside(1, begin)) || (token.is("\\}") && is_beside(-1, finish));
    if (braces_system) return;
    if (token.kind == gap || (token.kind == begin && only_breaks_lines(token))) return end_cell();
    if (token.kind == prose) return read_prose(token);
    if (cell_.empty() && skip_steps()) return;
    if (token.is(".") && !cell_.empty() && is_glued(letter, command))
      source_.fail(token.place, "write \\cdot for a product, and a space after a full stop");
    if (token.is(",") && next_ + 1 < tokens_.size() && tokens_[next_ + 1].kind == digit &&
        !tokens_[next_ + 1].spaced && !cell_.empty() && cell_.back().kind == digit && !ends_in_script(cell_))
      source_.fail(token.place, "this looks like a decimal comma; write numbers with a point, as in 0.5");
    if (token.kind == row || token.kind == finish || (token.kind == begin && !awaits_value()) ||
        token.is(",") || token.is(";") || token.is(":") || (token.is(".") && !is_decimal_point))
      return end_row();
    if (token.nesting() > 0) return read_group();
    cell_.push_back(token);
  }

  /// Of an environment within an equation, which would otherwise hold cases.
  bool only_breaks_lines(const Token& opening) const {
    const std::string& name = opening.text;
    return (name == "aligned" || name == "split" || name == "gathered" || name == "multlined") &&
           awaits_value() && !(beside(-1) && beside(-1)->is("\\{"));
  }

  bool is_glued(Token::Kind one, Token::Kind other) const {
    if (next_ + 1 == tokens_.size()) return false;
    const Token& after = tokens_[next_ + 1];
    return !after.spaced && (after.kind == one || after.kind == other);
  }

  /// The "n = 0, 1, 2, \dots" beside a map. With a last value it would make a family of equations.
  bool skip_steps() {
    const Tokens rest = tokens_.subspan(next_);
    const bool counts = rest[0].is_letter("n") || rest[0].is_letter("t") || rest[0].is_letter("k");
    if (!counts || rest.size() < 2 || rest[1].text != "=") return false;
    std::size_t end = 2;
    while (end < rest.size() &&
           (rest[end].kind == Token::Kind::digit || rest[end].is(",") || rest[end].is(".")))
      ++end;
    if (end < rest.size() && rest[end].kind == Token::Kind::command && rest[end].text.ends_with("dots")) {
      ++end;
    } else if (!rest[end - 1].is(".") || !rest[end - 2].is(".")) {
      return false;
    }
    if (end < rest.size() && rest[end].is(",")) ++end;
    if (end < rest.size() && (rest[end].kind == Token::Kind::letter || rest[end].kind == Token::Kind::digit))
      return false;
    next_ += end - 1;
    end_row();
    return true;
  }

  // The set after "in" or "on" is passed over with the words.
  void read_prose(const Token& words) {
    if (has_word(words, "mod")) source_.fail(words.place, "write a remainder as \\operatorname{mod}(a, b)");
    end_row();
    if (!has_word(words, "in") && !has_word(words, "on")) return;
    std::size_t end = next_ + 1;
    for (; end < tokens_.size(); ++end) {
      const Token& token = tokens_[end];
      if (is_relation(token) || token.kind == Token::Kind::begin) return;
      if (token.kind == Token::Kind::row || token.kind == Token::Kind::prose || token.nesting() < 0 ||
          token.is(","))
        break;
      if (token.nesting() > 0) end = std::min(closing_of(tokens_, end), tokens_.size() - 1);
    }
    next_ = end - 1;
  }

  // A bracket may stay open over the end of a row.
  void read_group() {
    const std::size_t last = closing_of(tokens_, next_);
    if (last == tokens_.size())
      source_.fail(tokens_[next_].place, "this " + tokens_[next_].description() + " is never closed");
    int environments = 0;
    bool begins_row = false;
    for (const Token& token : tokens_.subspan(next_, last + 1 - next_)) {
      if (token.kind == Token::Kind::begin || token.kind == Token::Kind::finish)
        environments += token.nesting();
      const bool is_layout = token.kind == Token::Kind::gap || token.kind == Token::Kind::row;
      const bool repeats = begins_row && repeats_sign(cell_, token);
      if ((!is_layout && !repeats) || environments > 0) cell_.push_back(token);
      begins_row = token.kind == Token::Kind::row || (begins_row && is_layout);
    }
    next_ = last;
  }

  void end_cell() {
    if (!cell_.empty() && is_inequality_in_parentheses(cell_))
      cell_ = Cell(cell_.begin() + 1, cell_.end() - 1);
    const bool awaited = !row_.empty() && awaits_more(row_.back());
    if (!cell_.empty() && (awaited || !(is_number_of_equation(cell_) || is_interval(cell_))))
      row_.push_back(std::move(cell_));
    cell_.clear();
  }

  void end_row() {
    end_cell();
    if (!row_.empty()) rows_.push_back(std::move(row_));
    row_.clear();
  }

  const Source& source_;
  Tokens tokens_;
  std::size_t next_ = 0;
  std::vector<Row> rows_;
  Row row_;
  Cell cell_;
};

// Joins cells and rows into statements, each with a relation of its own.
std::vector<Cell> statements_of(const std::vector<Row>& rows) {
  std::vector<Cell> statements;
  for (const Row& row : rows) {
    for (std::size_t k = 0; k < row.size(); ++k) {
      const Cell& cell = row[k];
      const bool leads_to_relation =
          has_relation(cell) || (k + 1 < row.size() && is_relation(row[k + 1].front()));
      bool continues = false;
      if (!statements.empty()) {
        const Cell& last = statements.back();
        continues = awaits_more(last) || is_relation(cell.front()) || (k > 0 && !has_relation(last)) ||
                    (!leads_to_relation && (k > 0 || is_operator(cell.front())));
      }
      if (!continues) statements.emplace_back();
      Cell& statement = statements.back();
      const bool repeats = k == 0 && repeats_sign(statement, cell.front());
      statement.insert(statement.end(), cell.begin() + (repeats ? 1 : 0), cell.end());
    }
  }
  return statements;
}

}  // namespace

Display find_equations(const Source& source, Tokens tokens) {
  Display display;
  const Cell* unexplained = nullptr;  // It may be the P of "P, M > 0".
  const auto refuse_unexplained = [&] {
    if (unexplained) {
      source.fail(
          unexplained->front().place,
          "this is no equation; if it belongs to the one before, begin it with its '+', '-' or '\\times'");
    }
  };
  const std::vector<Cell> statements = statements_of(RowCutter(source, tokens).run());
  for (const Cell& statement : statements) {
    const std::size_t sign = find_relation(statement);
    if (sign == statement.size()) {
      if (!unexplained) unexplained = &statement;
      if (!is_item_of_list(statement)) refuse_unexplained();
      continue;
    }
    if (statement[sign].text != "=") {
      display.conditions.push_back((unexplained ? *unexplained : statement).front().place);
      unexplained = nullptr;
      continue;
    }
    refuse_unexplained();
    const std::size_t end = find_relation(statement, sign + 1);
    if (end < statement.size() && statement[end].text == "=")
      source.fail(statement[end].place, "an equation has one '='; part two equations with '\\\\' or ','");
    if (end < statement.size()) display.conditions.push_back(statement[end].place);
    const auto at = [&](std::size_t k) { return statement.begin() + static_cast<std::ptrdiff_t>(k); };
    if (sign == 0 || end == sign + 1) source.fail(statement[sign].place, "this equation lacks a side");
    display.equations.push_back({{at(0), at(sign)}, {at(sign + 1), at(end)}, statement[sign].place});
  }
  refuse_unexplained();
  return display;
}

}  // namespace taufold::model::latex
