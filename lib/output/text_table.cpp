#include "output/text_table.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace taufold::output {
namespace {

size_t printed_width(const std::string& utf8) {
  return std::count_if(utf8.begin(), utf8.end(), [](char byte) { return (byte & 0xC0) != 0x80; });
}

}  // namespace

std::string counted(size_t count, std::string_view one, std::string_view many) {
  return count == 0 ? fmt::format("no {}", many) : fmt::format("{} {}", count, count == 1 ? one : many);
}

std::string align_columns(const std::vector<TextRow>& rows) {
  std::vector<size_t> widths;
  // From the bottom up, so that the heading widens only a column that has something in it.
  for (size_t i = rows.size(); i-- > 0;) {
    widths.resize(std::max(widths.size(), rows[i].size()));
    for (size_t j = 0; j < rows[i].size(); ++j) {
      if (i > 0 || widths[j] > 0) widths[j] = std::max(widths[j], printed_width(rows[i][j]));
    }
  }
  std::string text;
  for (const TextRow& row : rows) {
    std::string line;
    for (size_t j = 0; j < row.size(); ++j) {
      if (widths[j] > 0) line.append("  ").append(row[j]).append(widths[j] - printed_width(row[j]), ' ');
    }
    text.append(line, 0, line.find_last_not_of(' ') + 1).append("\n");
  }
  return text;
}

}  // namespace taufold::output
