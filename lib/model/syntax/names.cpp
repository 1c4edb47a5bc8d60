#include "model/syntax/names.hpp"

#include <algorithm>
#include <array>
#include <cstdlib>
#include <vector>

#include "model/syntax/source.hpp"
#include "model/syntax/text.hpp"
#include "taufold/model.hpp"
#include "taufold/names.hpp"

namespace taufold::model {
namespace {

char32_t plain_lower_case(char32_t c) {
  const bool capital = (c >= U'A' && c <= U'Z') || (c >= U'À' && c <= U'Þ') || (c >= U'Α' && c <= U'Ω') ||
                       (c >= U'А' && c <= U'Я');
  if (capital) return c + 0x20;
  if (c >= U'₀' && c <= U'₉') return U'0' + (c - U'₀');
  constexpr std::u32string_view variants = U"µϵϕϑϱ";
  constexpr std::u32string_view usual = U"μεφθρ";
  const std::size_t variant = c < 0x80 ? variants.npos : variants.find(c);
  return variant == variants.npos ? c : usual[variant];
}

/// Edits between two names, in halves: characters that look alike, such as l and 1, cost one.
int edit_distance(std::string_view a, std::string_view b) {
  const auto change = [](char x, char y) {
    if (x == y) return 0;
    for (const std::string_view alike : {"l1i", "o0"}) {
      if (alike.find(x) != alike.npos && alike.find(y) != alike.npos) return 1;
    }
    return 2;
  };
  std::vector<int> older(b.size() + 1), old(b.size() + 1), row(b.size() + 1);
  for (std::size_t j = 0; j <= b.size(); ++j) row[j] = 2 * static_cast<int>(j);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    std::swap(older, old);
    std::swap(old, row);
    row[0] = 2 * static_cast<int>(i);
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 2, row[j - 1] + 2, old[j - 1] + change(a[i - 1], b[j - 1])});
      const bool swapped = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
      if (swapped) row[j] = std::min(row[j], older[j - 2] + 2);
    }
  }
  return row.back();
}

std::string name_list(std::span<const std::string> names) {
  constexpr std::size_t longest = 20;
  std::string list;
  for (const std::string& name : names.first(std::min(names.size(), longest))) {
    list += (list.empty() ? "" : ", ") + name;
  }
  return names.size() > longest ? list + ", ..." : list;
}

}  // namespace

std::string folded(std::string_view name) {
  static constexpr std::array<std::string_view, 25> greek{
      "alpha", "beta",   "gamma",   "delta", "epsilon", "zeta",    "eta",  "theta", "iota",
      "kappa", "lambda", "mu",      "nu",    "xi",      "omicron", "pi",   "rho",   "sigma",
      "sigma", "tau",    "upsilon", "phi",   "chi",     "psi",     "omega"};
  std::string key;
  for (std::size_t position = 0; position < name.size();) {
    const char32_t c = plain_lower_case(next_character(name, position));
    if (c >= U'α' && c <= U'ω') {
      key += greek[c - U'α'];
    } else {
      append_character(key, c);
    }
  }
  return key;
}

std::string suggestion(std::string_view name, std::span<const std::string> names) {
  const auto closest = closest_name(name, names);
  return closest ? "; did you mean " + quote(*closest) + "?" : "";
}

int resolve_name(const std::string& name, std::span<const std::string> names, const std::string& what,
                 const std::string& place) {
  if (const auto exact = std::ranges::find(names, name); exact != names.end()) {
    return static_cast<int>(exact - names.begin());
  }
  const std::string key = folded(name);
  std::vector<int> alike;
  for (int i = 0; i < std::ssize(names); ++i) {
    if (folded(names[i]) == key) alike.push_back(i);
  }
  if (alike.size() == 1) return alike[0];
  const std::string subject = what + " " + quote(name) + (place.empty() ? "" : " in " + place);
  if (!alike.empty()) {
    throw InputError("error: ambiguous " + subject + "; write " + quote(names[alike[0]]) + " or " +
                     quote(names[alike[1]]));
  }
  std::string fix = suggestion(name, names);
  if (fix.empty()) fix = "; the model has " + (names.empty() ? "none" : name_list(names));
  throw InputError("error: unknown " + subject + fix);
}

}  // namespace taufold::model

namespace taufold {

std::optional<std::string> closest_name(std::string_view name, std::span<const std::string> names) {
  const std::string key = model::folded(name);
  int best_distance = key.size() <= 1 ? 2 : key.size() <= 4 ? 3 : 5;
  const std::string* best = nullptr;
  std::size_t effort = 0;
  for (const std::string& candidate : names) {
    const std::string other = model::folded(candidate);
    if (2 * std::abs(std::ssize(other) - std::ssize(key)) >= best_distance) continue;
    if (const int distance = model::edit_distance(key, other); distance < best_distance) {
      best_distance = distance;
      best = &candidate;
    }
    constexpr std::size_t enough_effort = 3'000'000;
    effort += key.size() * other.size();
    if (effort > enough_effort) break;
  }
  return best != nullptr ? std::optional(*best) : std::nullopt;
}

}  // namespace taufold
