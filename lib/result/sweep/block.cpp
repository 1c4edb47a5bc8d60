#include "result/sweep/block.hpp"

namespace taufold::sweep {

std::string status_text(unsigned status) {
  if (status == 0) return "ok";
  std::string text;
  for (std::size_t bit = 0; bit < remark_texts.size(); ++bit) {
    if ((status >> bit & 1U) != 0) text.append(text.empty() ? "" : "; ").append(remark_texts[bit]);
  }
  return text;
}

unsigned parse_status(std::string_view text) {
  unsigned status = 0;
  for (std::size_t bit = 0; bit < remark_texts.size(); ++bit) {
    if (text.find(remark_texts[bit]) != std::string_view::npos) status |= 1U << bit;
  }
  return status;
}

CellBlock CellBlock::joined(std::span<const CellBlock> parts) {
  CellBlock whole{parts.front().width};
  for (int column = 0; column < whole.width; ++column) {
    for (const CellBlock& part : parts)
      whole.values.insert(whole.values.end(), part.column(column).begin(), part.column(column).end());
  }
  return whole;
}

}  // namespace taufold::sweep
