#include "output/figures/region_meaning.hpp"

#include <algorithm>
#include <charconv>
#include <optional>
#include <utility>

#include "result/labels.hpp"

namespace taufold::output::figures {
namespace {

std::vector<std::string_view> words_in(std::string_view text) {
  std::vector<std::string_view> words;
  for (std::size_t start = 0; start < text.size();) {
    const std::size_t end = std::min(text.find_first_of(" ,", start), text.size());
    if (end > start) words.push_back(text.substr(start, end - start));
    start = end + 1;
  }
  return words;
}

std::optional<int> count_in(std::string_view word) {
  for (int count = 0; results::number_in_words(count) != std::to_string(count); ++count) {
    if (word == results::number_in_words(count)) return count;
  }
  int count = 0;
  if (std::from_chars(word.data(), word.data() + word.size(), count).ec != std::errc()) return {};
  return std::clamp(count, 0, 1'000'000);
}

/// "two stable equilibria", "equilibrium and cycle", "stable periods 2, 3", "chaos found".
void read_attractors(RegionMeaning& meaning, std::span<const std::string_view> words) {
  int count = 1;
  bool lists_periods = false;
  std::string_view previous;
  for (const std::string_view word : words) {
    const std::optional<int> number = count_in(word);
    if (number && lists_periods && word[0] <= '9') {
      ++(*number == 1 ? meaning.equilibria : meaning.cycles);
      if (*number > 1) meaning.periods += *number;
    } else if (number) {
      count = *number;
    } else if (word.starts_with("period")) {
      lists_periods = count > 0;
    } else if (word.starts_with("equilibri") || word == "node" || word == "focus") {
      meaning.equilibria += std::exchange(count, 1);
    } else if (word.starts_with("cycle") && previous != "long" && previous != "heteroclinic") {
      meaning.cycles += std::exchange(count, 1);
    }
    meaning.node = meaning.node || word == "node";
    meaning.heteroclinic = meaning.heteroclinic || word == "heteroclinic";
    meaning.torus = meaning.torus || word == "torus";
    meaning.chaos = meaning.chaos || word == "chaos";
    meaning.escape = meaning.escape || word == "escape" || word == "unbounded";
    meaning.unknown = meaning.unknown || word == "unknown" || word == "known" || word == "degenerate";
    previous = word;
  }
  if (words.size() == 1 && words[0] == "stable") meaning.equilibria = 1;
}

}  // namespace

RegionMeaning::RegionMeaning(std::string_view label, std::span<const std::string> states) {
  // The clauses that name states, "x, y > 0" and "z = 0", stand apart from the words about attractors.
  std::vector<std::string_view> prose;
  for (std::size_t start = 0; start < label.size();) {
    const std::size_t end = std::min(label.find_first_of(":;()", start), label.size());
    const std::string_view clause = label.substr(start, end - start);
    const std::vector<std::string_view> words = words_in(clause);
    start = end + 1;
    if (clause.ends_with(" = 0")) {
      for (std::size_t i = 0; i < states.size(); ++i) {
        if (std::ranges::count(words, states[i]) > 0) absent.push_back(i);
      }
    } else if (!clause.ends_with(" > 0")) {
      prose.insert(prose.end(), words.begin(), words.end());
    }
  }
  read_attractors(*this, prose);
}

}  // namespace taufold::output::figures
