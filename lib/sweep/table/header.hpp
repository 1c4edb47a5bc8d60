#pragma once

#include <span>

#include "sweep/table/spreadsheet.hpp"
#include "taufold/model.hpp"

namespace taufold::sweep {

/// The text of a table, with what is needed to read it and to complain of it.
struct TableSource {
  TableSource(std::string_view bytes, std::string file, const Model& model);

  bool is_parameter(const std::string& field) const;
  /// Throws InputError.
  [[noreturn]] void fail(int line, const std::string& message) const;
  /// Fails if the row's quote is never closed.
  void require_closed(const Record& row) const;

  std::string text;
  std::string name;
  std::vector<std::string> parameters;
  std::vector<std::string> folded;  ///< The same, without case and typography.
};

/// The row that names the columns, and the place just below it.
struct TableHeader {
  /// Whether the row has a number under a parameter.
  bool has_value(const Record& row) const;
  /// Reads on to the next row that is neither a comment nor the header again.
  bool next_row(Records& rows, Record& row) const;

  Record record;
  std::vector<bool> is_parameter;  ///< By column.
  Records below;
};

/// The header is the last row that names the most parameters before the first row with a number under one. It
/// may be a comment, as NumPy writes it. The separator is the one that gives it the most parameters. Where
/// the rows begin with names that the header has no place for, as R writes them, it gets an empty first
/// field.
TableHeader find_header(const TableSource& source);

}  // namespace taufold::sweep
