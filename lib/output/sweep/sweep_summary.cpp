// What a sweep found, for people to read.
#include <fmt/format.h>

#include <cmath>

#include "output/sweep/columns.hpp"
#include "output/sweep/sweep_result.hpp"
#include "output/text_table.hpp"

namespace taufold::output {
namespace {

constexpr sweep::Cell most_listed_cells = 40;
constexpr sweep::Cell most_listed_rows = 100;
constexpr std::size_t most_listed_columns = 16;
constexpr std::size_t most_listed_outcomes = 20;

std::string cells_in_words(sweep::Cell count) { return counted(count, "cell", "cells"); }

}  // namespace

SweepResult::SweepResult(const sweep::Sweep& sweep, Journal& journal, const std::vector<std::string>& notes,
                         int threads)
    : sweep_(sweep), journal_(journal), threads_(threads), header_(sweep.header()) {
  header_.notes.insert(header_.notes.end(), notes.begin(), notes.end());
  count_cells();
  add_warnings();
}

void SweepResult::count_cells() {
  for (sweep::Cell block = 0; block < journal_.block_count(); ++block) {
    const auto cells = journal_.read_column(block, sweep::Layout::cell);
    const auto status = journal_.read_column(block, sweep::Layout::status);
    const auto unstable = journal_.read_column(block, sweep::Layout::unstable);
    rows_ += std::ssize(cells);
    for_each_cell(cells, [&](std::size_t first, std::size_t count) {
      ++outcomes_[Outcome::of(std::span(status).subspan(first, count),
                              std::span(unstable).subspan(first, count))];
      unsigned remarks = 0;
      for (std::size_t row = first; row < first + count; ++row) remarks |= static_cast<unsigned>(status[row]);
      for (std::size_t bit = 0; remarks >> bit != 0; ++bit) {
        if ((remarks >> bit & 1U) != 0 && remarks_[bit].cells++ == 0) remarks_[bit].first = cells_;
      }
      ++cells_;
    });
  }
}

void SweepResult::add_warnings() {
  const sweep::Grid& grid = sweep_.grid();
  if (cells_ < grid.size()) {
    header_.warnings.push_back(
        fmt::format("the sweep was cancelled after {} of {}", cells_, cells_in_words(grid.size())));
  }
  for (std::size_t bit = 0; bit < remarks_.size(); ++bit) {
    const auto [count, first] = remarks_[bit];
    if (count == 0 || (sweep::failures >> bit & 1U) == 0) continue;
    std::vector<std::string> place;
    place.reserve(grid.axes().size());
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      place.push_back(fmt::format("{} = {:.6g}", header_.ranges[axis].name, grid.value(first, axis)));
    }
    header_.warnings.push_back(fmt::format("{} in {}, first at {}", sweep::remark_texts[bit],
                                           cells_in_words(count), fmt::join(place, ", ")));
  }
}

std::string SweepResult::list_rows() const {
  const auto columns = sweep_columns(sweep_);
  std::vector<TextRow> rows{headings(columns)};
  for (sweep::Cell index = 0; index < journal_.block_count(); ++index) {
    const sweep::CellBlock block = journal_.read(index);
    for (std::size_t row = 0; row < block.rows(); ++row) {
      TextRow& texts = rows.emplace_back();
      // The number of the cell stays empty, and so is left out; likewise a status that is all "ok".
      for (const SweepColumn& column : columns) {
        const double value = column.value(sweep_.grid(), block.column(column.source)[row]);
        if (column.source == sweep::Layout::status && value != 0) {
          texts.push_back(status_text(static_cast<unsigned>(value)));
        } else {
          const bool shown = column.key() != "cell" && column.key() != "status" && std::isfinite(value);
          texts.push_back(shown ? fmt::format("{:.8g}", value + 0.0) : "");
        }
      }
    }
  }
  return align_columns(rows);
}

std::string SweepResult::list_outcomes() const {
  std::vector<TextRow> rows{{"cells", "share", "outcome"}};
  const auto add = [&](sweep::Cell count, const std::string& label) {
    const double share = 100 * static_cast<double>(count) / static_cast<double>(cells_);
    rows.push_back({std::to_string(count), fmt::format("{:.2f}%", share), label});
  };
  sweep::Cell others = 0;
  for (const auto& [outcome, count] : outcomes_) {
    if (rows.size() <= most_listed_outcomes) {
      add(count, outcome.label());
    } else {
      others += count;
    }
  }
  if (others > 0) add(others, "others");
  return align_columns(rows);
}

std::string SweepResult::table() const {
  std::string text = fmt::format("{}: {}\n", header_.model_name, cells_in_words(sweep_.grid().size()));
  const bool small = cells_ <= most_listed_cells && rows_ <= most_listed_rows &&
                     sweep_columns(sweep_).size() <= most_listed_columns;
  if (cells_ > 0) text += "\n" + (small ? list_rows() : list_outcomes());
  if (!small) text += "\nThe cells themselves are in the files of --out, and in the document of --json.\n";
  for (const std::string& note : header_.notes) text += "\nnote: " + note + "\n";
  return text;
}

}  // namespace taufold::output
