#include "model/latex/vocabulary.hpp"

#include <algorithm>

#include "model/latex/tokens.hpp"
#include "model/syntax/characters.hpp"
#include "model/syntax/names.hpp"
#include "model/syntax/text.hpp"

namespace taufold::model::latex {
namespace {

constexpr std::size_t most_letters_in_a_name = 24;

std::string loose_key(std::string_view name) {
  std::string key = folded(name);
  std::erase(key, '_');
  return key;
}

std::string stem_of(std::span<const Letter> letters) {
  std::string stem;
  for (const Letter& letter : letters) stem += letter.base;
  return stem;
}

/// Only plain Latin letters join to a word, and only its last has a subscript.
bool may_be_one_name(std::span<const Letter> letters) {
  return letters.size() == 1 || std::ranges::all_of(letters, [&](const Letter& letter) {
           return !letter.is_word &&
                  (&letter == &letters.back() || (letter.subscript.empty() && letter.accent.empty()));
         });
}

}  // namespace

std::string on_the_line(std::string_view name) {
  std::string plain;
  for (std::size_t position = 0; position < name.size();) {
    const char32_t c = plain_character(next_character(name, position));
    if (const std::string greek = greek_name(c); !greek.empty()) {
      plain += greek;
    } else {
      append_character(plain, c >= U'₀' && c <= U'₉' ? U'0' + (c - U'₀') : c);
    }
  }
  return plain;
}

std::string spelling_of(std::span<const Letter> letters) {
  const Letter& last = letters.back();
  std::string name = stem_of(letters);
  if (!last.subscript.empty()) name += (is_digit(last.subscript[0]) ? "" : "_") + last.subscript;
  return last.accent.empty() ? name : name + "_" + last.accent;
}

void Vocabulary::add(const std::string& found_as, const Name& name) {
  Entry entry{on_the_line(found_as), name};
  const std::string key = loose_key(found_as);
  const auto [first, last] = entries_.equal_range(key);
  if (std::none_of(first, last, [&](const auto& other) { return other.second.written == entry.written; }))
    entries_.emplace(key, std::move(entry));
}

// Of several, the best has the subscript after a '_', and in its own case.
std::optional<Name> Vocabulary::find(std::span<const Letter> letters) const {
  if (!may_be_one_name(letters)) return {};
  const std::string stem = stem_of(letters);
  const std::string tail = letters.back().subscript + letters.back().accent;
  if (!has_subscripts && !tail.empty() && !is_digit(tail[0])) return {};
  const Entry* best = nullptr;
  int best_rank = -1;
  for (auto [next, end] = entries_.equal_range(loose_key(stem + tail)); next != end; ++next) {
    const Entry& entry = next->second;
    if (!entry.written.starts_with(stem) || (tail.empty() && entry.written != stem)) continue;
    std::string rest = entry.written.substr(stem.size());
    const bool lowered = rest.starts_with('_');
    std::erase(rest, '_');
    if (const int rank = (rest == tail ? 2 : 0) + (lowered ? 1 : 0); rank > best_rank) {
      best = &entry;
      best_rank = rank;
    }
  }
  if (best) return best->name;
  return outer ? outer->find(letters) : std::nullopt;
}

std::vector<std::vector<Vocabulary::Factor>> Vocabulary::splits(std::span<const Letter> letters,
                                                                bool called) const {
  if (std::ranges::all_of(letters, &Letter::upright)) {
    if (const auto word = find(letters)) return {{{*word, 0}}};
  }
  // ways[k] are those of the first k letters.
  std::vector<std::vector<std::vector<Factor>>> ways(letters.size() + 1);
  ways[0].emplace_back();
  for (std::size_t end = 1; end <= letters.size(); ++end) {
    for (std::size_t first = end - std::min(end, most_letters_in_a_name); first < end; ++first) {
      const auto name = ways[first].empty() ? std::nullopt : find(letters.subspan(first, end - first));
      if (!name || (name->kind == Name::Kind::function && !(called && end == letters.size()))) continue;
      for (std::vector<Factor> way : ways[first]) {
        way.push_back({*name, first});
        if (ways[end].size() < 2) ways[end].push_back(std::move(way));
      }
    }
  }
  return ways.back();
}

std::string Vocabulary::explain_unknown(std::span<const Letter> letters) const {
  std::string product;
  std::vector<std::string> unknown;
  for (std::size_t first = 0, count = 0; first < letters.size(); first += count) {
    count = std::min(letters.size() - first, most_letters_in_a_name);
    while (count > 1 && !find(letters.subspan(first, count))) --count;
    const auto name = find(letters.subspan(first, count));
    if (name && name->kind == Name::Kind::function)
      return quote(name->spelling) + " is a function; write " + name->spelling + "(...)";
    const std::string spelling = name ? name->spelling : spelling_of(letters.subspan(first, 1));
    product += (product.empty() ? "" : "*") + spelling;
    if (!name && std::ranges::count(unknown, spelling) == 0) unknown.push_back(spelling);
  }
  std::string names;
  std::string values;
  for (const std::string& name : unknown) {
    names += (names.empty() ? "" : ", ") + quote(name);
    values += (values.empty() ? "" : ", ") + name + "=VALUE";
  }
  return (unknown.size() > 1 ? "unknown names " : "unknown name ") + names +
         (letters.size() > 1 ? " in the product " + product : "") + "; for a parameter, write par " + values;
}

}  // namespace taufold::model::latex
