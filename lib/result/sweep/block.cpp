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

}  // namespace taufold::sweep
