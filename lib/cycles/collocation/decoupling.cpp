#include <algorithm>

#include "cycles/collocation/field.hpp"

namespace taufold::cycles {

void Field::decouple(const std::vector<bool>& states) {
  if (pattern().means > 0 || std::ranges::none_of(states, std::identity())) return;
  std::vector<Entry> links = pattern().current;
  for (const Entry& entry : pattern().delayed)
    links.push_back({entry.row, pattern().terms[entry.column].state});
  const auto values = [&](int link) { return std::span(row(derivatives_, link), points_); };
  for (int k = 0; k < std::ssize(links); ++k) {
    if (states[links[k].row] && !states[links[k].column] &&
        std::ranges::any_of(values(k), [](double value) { return value != 0; }))
      return;
  }
  for (int k = 0; k < std::ssize(links); ++k) {
    if (!states[links[k].row] && states[links[k].column]) std::ranges::fill(values(k), 0.0);
  }
}

void Field::isolate(int state) {
  for (int k = 0; k < std::ssize(pattern().current); ++k) {
    const Entry& entry = pattern().current[k];
    if (entry.row == state || entry.column == state) std::fill_n(row(derivatives_, k), points_, 0.0);
  }
}

}  // namespace taufold::cycles
