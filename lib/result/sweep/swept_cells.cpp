#include "result/sweep/swept_cells.hpp"

#include <fmt/format.h>

namespace taufold::sweep {

std::string cells_in_words(Cell count) { return fmt::format("{} cell{}", count, count == 1 ? "" : "s"); }

void Tally::add(const CellBlock& block) {
  const auto status = block.column(Layout::status);
  const auto unstable = block.column(Layout::unstable);
  rows += std::ssize(status);
  for_each_cell(block.column(Layout::cell), [&](std::size_t first, std::size_t count) {
    ++outcomes[Outcome::of(status.subspan(first, count), unstable.subspan(first, count))];
    unsigned said = 0;
    for (const double row : status.subspan(first, count)) said |= static_cast<unsigned>(row);
    for (std::size_t bit = 0; said >> bit != 0; ++bit) {
      if ((said >> bit & 1U) != 0 && remarks.at(bit).cells++ == 0) remarks[bit].first = cells;
    }
    ++cells;
  });
}

std::vector<std::string> Tally::warnings(const Grid& grid) const {
  std::vector<std::string> texts;
  for (std::size_t bit = 0; bit < remarks.size(); ++bit) {
    const auto [count, first] = remarks[bit];
    if (count == 0 || (failures >> bit & 1U) == 0) continue;
    std::string text = fmt::format("{} in {}, first at ", remark_texts[bit], cells_in_words(count));
    for (int axis = 0; axis < grid.dimension(); ++axis) {
      text += fmt::format("{}{} = {:.6g}", axis > 0 ? ", " : "", grid.axes()[axis].range.name,
                          grid.value(first, axis));
    }
    texts.push_back(std::move(text));
  }
  return texts;
}

}  // namespace taufold::sweep
