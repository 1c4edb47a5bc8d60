#include "diagram/plane/labels.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "diagram/line/responses.hpp"
#include "model/system/memory.hpp"
#include "result/essential.hpp"
#include "result/labels.hpp"

namespace taufold::diagram {
namespace {

// A state that is computed as a total less the others is zero if it is <= total_rounding * (the largest).
constexpr double total_rounding = 1e-12;

constexpr std::size_t most_states_named = 8;

// "a, b and c".
std::string list_in_words(std::span<const std::string> items, std::string_view conjunction) {
  if (items.size() == 1) return items.front();
  return fmt::format("{} {} {}", fmt::join(items.first(items.size() - 1), ", "), conjunction, items.back());
}

// "x, y1 > 0; y2 = 0", where the states are densities.
std::string signs_in_words(const curves::Study& study, const Solution& equilibrium) {
  const model::System& system = study.system;
  const int own = model::own_states(system);
  if (own > static_cast<int>(most_states_named)) return {};
  for (int i = 0; i < system.size(); ++i) {
    if (system.reported_index[i] < own && system.lower[i] != 0) return {};
  }
  std::array<std::vector<std::string>, 2> names;
  const double largest = std::ranges::max(equilibrium.state);
  for (int i = 0; i < own; ++i) {
    const bool eliminated = std::ranges::count(system.reported_index, i) == 0;
    names[equilibrium.state[i] > (eliminated ? total_rounding * largest : 0) ? 0 : 1].push_back(
        system.reported[i].name);
  }
  const std::string positive = fmt::format("{} > 0", fmt::join(names[0], ", "));
  const std::string zero = fmt::format("{} = 0", fmt::join(names[1], ", "));
  return names[1].empty() ? positive : names[0].empty() ? zero : positive + "; " + zero;
}

}  // namespace

std::string label_of(const curves::Study& study, const std::vector<Solution>& equilibria) {
  if (!std::ranges::all_of(equilibria, results::has_known_stability)) return "stability unknown";
  const auto is_stable = [](const Solution& each) { return each.unstable == 0; };
  const auto stable = std::ranges::count_if(equilibria, is_stable);
  if (!study.system.form.has_states) return stable > 0 ? "stable" : "unstable";
  if (stable == 0) return "no stable equilibrium";
  if (stable > 1) return results::number_in_words(stable) + " stable equilibria";

  const Solution& only = *std::ranges::find_if(equilibria, is_stable);
  std::string kind;
  const bool has_integrals = study.system.memory && study.system.memory->planned;
  if (study.settings.node_focus && study.system.lags.empty() && !has_integrals) {
    kind = std::ranges::all_of(only.roots, [](auto root) { return root.imag() == 0; }) ? "node" : "focus";
  }
  const std::string signs = signs_in_words(study, only);
  if (signs.empty()) return "one stable " + (kind.empty() ? "equilibrium" : kind);
  return (kind.empty() ? "stable" : "stable " + kind) + ": " + signs;
}

std::string label_of(const curves::Study& study, const std::vector<Solution>& equilibria,
                     const Attraction& attraction) {
  if (!std::ranges::all_of(equilibria, results::has_known_stability)) return label_of(study, equilibria);
  const auto stable = std::ranges::count(equilibria, 0, &Solution::unstable);
  const int cycles = attraction.cycles;
  if (!attraction.is_irregular() && !attraction.heteroclinic) {
    if (cycles == 0 && stable > 0) return label_of(study, equilibria);
    if (cycles > 0 && stable == 0)
      return cycles == 1 ? "stable cycle" : results::number_in_words(cycles) + " stable cycles";
  }

  std::vector<std::string> irregular;
  if (attraction.torus) irregular.emplace_back("torus");
  // Long cycles that no curves bound are those of a cascade, unless a torus locks on them.
  if (attraction.chaos || (attraction.long_cycles && !attraction.torus)) irregular.emplace_back("chaos");
  if (attraction.long_cycles) irregular.emplace_back("long cycles");
  std::vector<std::string> parts;
  if (stable > 0)
    parts.push_back(stable == 1 ? "equilibrium" : results::number_in_words(stable) + " equilibria");
  if (cycles > 0) parts.push_back(cycles == 1 ? "cycle" : results::number_in_words(cycles) + " cycles");
  if (attraction.heteroclinic) parts.emplace_back("heteroclinic cycle");
  if (!irregular.empty()) parts.push_back(list_in_words(irregular, "or"));
  if (!parts.empty()) return list_in_words(parts, "and");
  if (attraction.rest) return "rest at a degenerate state";
  if (attraction.escape) return "escape";
  return attraction.undecided ? "attractor unknown" : "no stable solution known";
}

std::string label_of_responses(const curves::Study& study, const std::vector<Solution>& responses,
                               Attraction attraction) {
  if (responses.empty() || std::ssize(responses) < attraction.cycles) return label_of(study, {}, attraction);
  std::vector<std::pair<int, std::string>> kinds;
  for (const Solution& response : responses) {
    std::vector<std::string> absent;
    for (std::size_t i = 0; i < response.max.size() && response.max.size() <= most_states_named; ++i) {
      if (response.min[i] == 0 && response.max[i] == 0) absent.push_back(study.system.reported[i].name);
    }
    kinds.emplace_back(periods_of(study.system, response),
                       absent.empty() ? "" : fmt::format(" ({} = 0)", fmt::join(absent, ", ")));
  }
  std::ranges::sort(kinds);
  std::vector<std::string> items;
  items.reserve(kinds.size());
  for (const auto& [periods, zeros] : kinds) items.push_back(std::to_string(periods) + zeros);
  std::string label =
      (items.size() == 1 ? "response of period " : "responses of periods ") + list_in_words(items, "and");
  attraction.cycles = 0;
  if (attraction.is_irregular() || attraction.heteroclinic)
    label += (items.size() == 1 ? " and " : ", and ") + label_of(study, {}, attraction);
  return label;
}

}  // namespace taufold::diagram
