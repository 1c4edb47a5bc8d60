#include <fmt/format.h>

#include <algorithm>

#include "tests/robustness/checks.hpp"

namespace taufold::robustness {
namespace {

constexpr int starts_at_value = 5;
constexpr int starts_in_entry = 12;
// A cycle of up to this many loops is plain: at a mark it must be solved, and it must not pass for chaos. One
// of more lies deep in a cascade or in a narrow window.
constexpr int most_plain_loops = 4;
// Shares for can_agree: two listings of one cycle, and two samples of one aperiodic attractor.
constexpr double same_cycle = 1e-5;
constexpr double same_aperiodic = 0.03;
constexpr double same_path = 0.02;  // Distance from a profile's polygon <= this share of the swing.

bool is_plain(const LimitSet& limit) {
  return limit.fate == Fate::equilibrium || (limit.fate == Fate::cycle && limit.loops <= most_plain_loops);
}

bool is_shown(const DiagramView& view, double value, Reading reading, const LimitSet& limit) {
  switch (limit.fate) {
    case Fate::undecided: return true;
    // Orbits may escape beside an attractor without a word, but there must be no blank.
    case Fate::escape:
      return !view.stable_stretches(value).empty() || !view.entries_off_branches(value).empty();
    case Fate::aperiodic: return view.has_entry(value, limit);
    case Fate::equilibrium:
    case Fate::cycle: break;
  }
  if (reading == Reading::marked)
    return view.has_mark(value, limit) || (!is_plain(limit) && view.has_entry(value, limit));
  return view.has_stretch(value, {limit, limit}) ||
         (limit.fate == Fate::cycle && view.has_entry(value, limit));
}

// Whether the orbit, carried over to a little below and above the value, finds the diagram lacking there too.
bool lacks_on_both_sides(const RandomModel& model, const DiagramView& view, double value,
                         const History& orbit) {
  return std::ranges::all_of(std::array{-least_reach, least_reach}, [&](double shift) {
    const double beside = std::clamp(value + shift * model.width(), model.range.low, model.range.high);
    return !is_shown(view, beside, Reading::unmarked,
                     AttractorOracle(model, beside).follow(orbit, long_look).limit);
  });
}

// Mirror images can agree in period and extrema, so the paths are compared as well.
bool passes_through(const Solution& cycle, const Solution& other, std::size_t row) {
  for (std::size_t k = 1; k < cycle.profile.t.size(); ++k) {
    bool near = true;
    for (std::size_t i = 0; i < cycle.state.size() && near; ++i) {
      const auto [low, high] = std::minmax(cycle.profile.state[i][k - 1], cycle.profile.state[i][k]);
      const double x = other.profile.state[i][row];
      near =
          std::max(low - x, x - high) <= same_path * (cycle.max[i] - cycle.min[i]) + same_cycle * std::abs(x);
    }
    if (near) return true;
  }
  return false;
}

}  // namespace

std::string check_attractors(const RandomModel& model, const DiagramView& view, double value, Reading reading,
                             std::mt19937& random, Coverage& coverage) {
  AttractorOracle oracle(model, value);
  std::vector<LimitSet> examined;
  for (int start = 0; start < starts_at_value; ++start) {
    const auto glimpse = oracle.follow(random_history(model, value, random), quick_look);
    ++coverage.orbits[static_cast<int>(glimpse.limit.fate)];
    const auto is_alike = [&](const LimitSet& other) {
      return can_agree({other, other}, {glimpse.limit, glimpse.limit}, same_aperiodic);
    };
    if (is_shown(view, value, reading, glimpse.limit) || std::ranges::any_of(examined, is_alike)) continue;
    examined.push_back(glimpse.limit);
    const auto [limit, onward] = oracle.follow(glimpse.onward, long_look);
    if (is_shown(view, value, reading, limit)) continue;
    if (reading == Reading::unmarked && !lacks_on_both_sides(model, view, value, onward)) continue;
    return fmt::format("{} at {}p={}", describe(limit), reading == Reading::marked ? "the mark " : "", value);
  }
  return {};
}

std::string check_aperiodic_entry(const RandomModel& model, const Result& result, std::mt19937& random,
                                  Coverage& coverage) {
  std::vector<const Attractor*> entries;
  for (const Attractor& entry : result.attractors) {
    if (as_limit_set(model, entry).fate == Fate::aperiodic) entries.push_back(&entry);
  }
  if (entries.empty()) return {};
  const Attractor& entry = *entries[random() % entries.size()];
  const LimitSet box = as_limit_set(model, entry);
  const double value = entry.parameters[0];
  AttractorOracle oracle(model, value);
  ++coverage.aperiodic_entries_checked;
  std::optional<AttractorOracle::Outcome> plain;
  for (int start = 0; start < starts_in_entry; ++start) {
    const auto glimpse = oracle.follow(random_history(model, value, random, &box), quick_look);
    if (glimpse.limit.fate == Fate::escape) continue;
    if (!is_plain(glimpse.limit)) return {};
    // Chaos may have a small basin beside another attractor; so the plain one must be where the entry is.
    bool inside = glimpse.limit.fate == Fate::equilibrium;
    for (std::size_t i = 0; i < box.min.size(); ++i) {
      const double margin = same_aperiodic * (box.max[i] - box.min[i]) + same_cycle;
      inside = inside && box.min[i] - margin <= glimpse.limit.min[i] &&
               glimpse.limit.max[i] <= box.max[i] + margin;
    }
    if (inside || overlap(glimpse.limit, box)) plain = glimpse;
  }
  if (!plain) return {};
  const LimitSet limit = oracle.follow(plain->onward, long_look).limit;
  if (!is_plain(limit)) return {};
  return fmt::format("the {} at p={} is {}", to_string(entry.kind), value, describe(limit));
}

std::string check_listed_once(const RandomModel& model, const DiagramView& view, double value) {
  const std::vector<const Solution*> marks = view.stable_marks(value);
  for (std::size_t k = 0; k < marks.size(); ++k) {
    for (std::size_t j = 0; j < k && marks[k]->period; ++j) {
      const LimitSet a = as_limit_set(model, *marks[j]);
      const LimitSet b = as_limit_set(model, *marks[k]);
      if (can_agree({a, a}, {b, b}, same_cycle) && passes_through(*marks[j], *marks[k], 0) &&
          passes_through(*marks[j], *marks[k], marks[k]->profile.t.size() / 3))
        return fmt::format("{} is listed twice at p={}", describe(a), value);
    }
  }
  std::vector<LimitSet> listed;
  for (const Attractor* entry : view.entries_off_branches(value)) {
    const LimitSet a = as_limit_set(model, *entry);
    if (a.fate != Fate::aperiodic || entry->parameters[0] != value) continue;
    if (std::ranges::any_of(listed, [&](const LimitSet& b) {
          return can_agree({a, a}, {b, b}, same_aperiodic);
        }))
      return fmt::format("{} is listed twice at p={}", describe(a), value);
    listed.push_back(a);
  }
  return {};
}

}  // namespace taufold::robustness
