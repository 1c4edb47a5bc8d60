#include "output/figures/selection.hpp"

#include <algorithm>
#include <cmath>

#include "output/fields.hpp"
#include "output/figures/quantity.hpp"

namespace taufold::output::figures {
namespace {

// A point lies on a second branch if a solution of that has |parameter - the point's| <= meeting_parameter *
// the range, and |state - the point's| <= meeting_state * the largest value on the branch. Cycles begin at a
// small amplitude, so that their mean is not quite the point's state.
constexpr double meeting_parameter = 1e-6;
constexpr double meeting_state = 1e-3;

void offer_choice(std::vector<std::string>& choices, std::string_view word) {
  if (std::ranges::find(choices, word) == choices.end()) choices.emplace_back(word);
}

double largest_value(const Branch& branch) {
  double largest = 0;
  for (const Solution& s : branch.solutions) {
    for (const std::vector<double>* values : {&s.state, &s.min, &s.max}) {
      for (const double value : *values) largest = std::max(largest, std::abs(value));
    }
  }
  return largest;
}

bool same_parameters(const Result& result, const Solution& a, const Solution& b) {
  for (std::size_t i = 0; i < result.ranges.size(); ++i) {
    const double room = meeting_parameter * (result.ranges[i].high - result.ranges[i].low);
    if (!(std::abs(value_at(a.parameters, i) - value_at(b.parameters, i)) <= room)) return false;
  }
  return true;
}

/// Cycles about one centre differ in their extremes.
bool same_states(const Solution& a, const Solution& b, double room) {
  const auto is_near = [room](double u, double v) { return std::abs(u - v) <= room; };
  return std::ranges::equal(a.state, b.state, is_near) &&
         (a.max.empty() || b.max.empty() || std::ranges::equal(a.max, b.max, is_near));
}

}  // namespace

Selection::Selection(const Result& result, const PlotSettings& settings) {
  if (!settings.branches.empty()) choose_branches(result, settings.branches);
  if (!settings.labels.empty()) choose_labels(result, settings.labels);
}

bool Selection::shows(const Branch& branch, const Stretch& stretch) const {
  return shows(branch) && (!stable_ || *stable_ == stretch.stable || branch.kind == Kind::watch);
}

std::optional<bool> Selection::labels(const Point& point) const {
  if (!labelled_) return {};
  return labelled_->contains(point.id);
}

void Selection::choose_branches(const Result& result, std::span<const std::string> words) {
  std::set<std::string> keywords;
  std::set<int> ids;
  bool names_branches = false;
  for (const std::string& given : words) {
    const std::string word = plain_word(given);
    if (word == "all" || word == "stable" || word == "unstable" || word == "attractors") {
      keywords.insert(word);
      continue;
    }
    names_branches = true;
    bool known = spelt<Kind>(word).has_value();
    std::vector<std::string> choices{"all", "stable", "unstable", "attractors"};
    for (const Branch& branch : result.branches) {
      offer_choice(choices, to_string(branch.kind));
      if (word != std::to_string(branch.id) && word != to_string(branch.kind)) continue;
      ids.insert(branch.id);
      known = true;
    }
    for (const Branch& branch : result.branches) choices.push_back(std::to_string(branch.id));
    if (!known) throw unknown_choice("branch", given, choices);
  }
  if (keywords.contains("stable") != keywords.contains("unstable")) stable_ = keywords.contains("stable");
  const bool only_attractors = keywords.size() == 1 && keywords.contains("attractors");
  if (!keywords.contains("all") && (names_branches || only_attractors)) branches_ = ids;
  attractors_ = keywords.contains("attractors") || (!branches_ && stable_ != false);
  hide_loose_points(result);
}

void Selection::hide_loose_points(const Result& result) {
  if (!branches_ && !stable_) return;
  for (const Point& point : result.points) {
    const bool on_chosen = !branches_ || (point.branch && branches_->contains(*point.branch));
    if (!on_chosen || (stable_ && !point.threshold)) hidden_points_.insert(point.id);
  }
  bool draws = attractors_ && !result.attractors.empty();
  for (const Branch& branch : result.branches) {
    const double room = meeting_state * largest_value(branch);
    for (const Stretch& stretch : stretches(branch, result.aux)) {
      if (!shows(branch, stretch)) continue;
      draws = true;
      const auto rows = std::span(branch.solutions).subspan(stretch.first, stretch.last - stretch.first + 1);
      for (const Point& point : result.points) {
        const auto is_point = [&](const Solution& s) {
          return same_parameters(result, s, point.solution) &&
                 (point.kind != Kind::mark || point.branch == branch.id) &&
                 (is_connection(point) || same_states(s, point.solution, room));
        };
        if (!shows(point) && std::ranges::any_of(rows, is_point)) hidden_points_.erase(point.id);
      }
    }
  }
  if (!draws) throw InputError("error: the choice of branches leaves nothing to draw");
}

void Selection::choose_labels(const Result& result, std::span<const std::string> words) {
  std::set<int> ids;
  for (const std::string& given : words) {
    const std::string word = plain_word(given);
    if (word == "none" && words.size() > 1)
      throw InputError("error: the labels cannot be 'none' and others too");
    std::vector<std::string> choices{"none", "thresholds", "all"};
    bool known = std::ranges::count(choices, word) > 0 || spelt<Kind>(word);
    for (const Point& point : result.points) {
      offer_choice(choices, to_string(point.kind));
      const std::string label = plain_word(point.label);
      const std::string stem = label.substr(0, label.find_last_not_of("0123456789") + 1);
      const bool named = word == to_string(point.kind) || (!word.empty() && (word == label || word == stem));
      if (named || word == "all" || (word == "thresholds" && point.threshold)) ids.insert(point.id);
      known = known || named;
    }
    for (const Point& point : result.points) {
      if (!point.label.empty()) choices.push_back(point.label);
    }
    if (!known) throw unknown_choice("label", given, choices);
    labels_curves_ = word != "none";
  }
  labelled_ = ids;
}

void refuse_selection(const PlotSettings& settings) {
  if (!settings.branches.empty()) throw InputError("error: only a diagram has branches to choose from");
  if (!settings.labels.empty()) throw InputError("error: only a diagram has labels to choose from");
}

}  // namespace taufold::output::figures
