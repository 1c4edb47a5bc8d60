#pragma once

#include <algorithm>
#include <span>

#include "output/text_table.hpp"
#include "taufold/result.hpp"

// What the parts of the table share: numbers, lists and rows.
namespace taufold::output::table {

inline constexpr size_t most_rows = 60;
inline constexpr size_t most_states = 6;

/// Empty for a value that is not finite.
std::string rounded(double value, int digits);
inline std::string precise(double value) { return rounded(value, 10); }
inline std::string brief(double value) { return rounded(value, 6); }

/// "stable", "marginal", "unstable (2)".
std::string stability(const Solution& solution);

/// "a, b and c"; of more than `most`, "a, b and 5 more".
std::string list_in_words(std::span<const std::string> items, size_t most = most_states);

/// Aligned rows, of which the first is the heading, and a line for the items that they leave out.
std::string aligned_listing(const std::vector<TextRow>& rows, size_t items);

/// A heading and a row for each of the first items.
template <class Item, class MakeRow>
std::string listing(TextRow heading, const std::vector<Item>& items, const MakeRow& make_row) {
  std::vector<TextRow> rows{std::move(heading)};
  for (size_t i = 0; i < std::min(items.size(), most_rows); ++i) rows.push_back(make_row(items[i]));
  return aligned_listing(rows, items.size());
}

void append_names(TextRow& row, const std::vector<std::string>& names);
void append_values(TextRow& row, const std::vector<std::string>& names, const std::vector<double>& values,
                   std::string (*write)(double));

}  // namespace taufold::output::table
