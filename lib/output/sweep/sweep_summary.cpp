// What a sweep found, for people to read.
#include <fmt/format.h>

#include <cmath>

#include "output/sweep/columns.hpp"
#include "output/sweep/sweep_output.hpp"
#include "output/text_table.hpp"

namespace taufold::output {
namespace {

constexpr sweep::Cell most_listed_cells = 40;
constexpr sweep::Cell most_listed_rows = 100;
constexpr std::size_t most_listed_columns = 16;
constexpr std::size_t most_listed_outcomes = 20;

std::string list_rows(const sweep::SweptCells& swept) {
  const auto columns = sweep_columns(swept);
  std::vector<TextRow> rows{headings(columns)};
  for (sweep::Cell index = 0; index < swept.blocks->block_count(); ++index) {
    const sweep::CellBlock block = swept.blocks->read(index);
    for (std::size_t row = 0; row < block.rows(); ++row) {
      TextRow& texts = rows.emplace_back();
      // The number of the cell stays empty, and so is left out; likewise a status that is all "ok".
      for (const SweepColumn& column : columns) {
        const double value = column.value(swept.grid, block.column(column.source)[row]);
        if (column.source == sweep::Layout::status && value != 0) {
          texts.push_back(sweep::status_text(static_cast<unsigned>(value)));
        } else {
          const bool shown = column.key() != "cell" && column.key() != "status" && std::isfinite(value);
          texts.push_back(shown ? fmt::format("{:.8g}", value + 0.0) : "");
        }
      }
    }
  }
  return align_columns(rows);
}

std::string list_outcomes(const sweep::SweptCells& swept) {
  const sweep::Tally& tally = swept.blocks->tally();
  std::vector<TextRow> rows{{"cells", "share", "outcome"}};
  const auto add = [&](sweep::Cell count, const std::string& label) {
    const double share = 100 * static_cast<double>(count) / static_cast<double>(tally.cells);
    rows.push_back({std::to_string(count), fmt::format("{:.2f}%", share), label});
  };
  sweep::Cell others = 0;
  for (const auto& [outcome, count] : tally.outcomes) {
    if (rows.size() <= most_listed_outcomes) {
      add(count, outcome.label());
    } else {
      others += count;
    }
  }
  if (others > 0) add(others, "others");
  return align_columns(rows);
}

}  // namespace

std::string sweep_table(const sweep::SweptCells& swept) {
  std::string text =
      fmt::format("{}: {}\n", swept.header.model_name, sweep::cells_in_words(swept.grid.size()));
  const sweep::Tally& tally = swept.blocks->tally();
  const bool small = tally.cells <= most_listed_cells && tally.rows <= most_listed_rows &&
                     sweep_columns(swept).size() <= most_listed_columns;
  if (tally.cells > 0) text += "\n" + (small ? list_rows(swept) : list_outcomes(swept));
  if (!small) text += "\nThe cells themselves are in the result document and in grid.csv.\n";
  for (const std::string& note : swept.header.notes) text += "\nnote: " + note + "\n";
  return text;
}

}  // namespace taufold::output
