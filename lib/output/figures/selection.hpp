#pragma once

#include <optional>
#include <set>
#include <span>
#include <string>

#include "output/figures/styles.hpp"

namespace taufold::output::figures {

/// What a diagram draws and labels, by PlotSettings::branches and PlotSettings::labels.
class Selection {
 public:
  /// Everything.
  Selection() = default;
  /// Throws InputError for a word that names nothing, and if nothing is left to draw.
  Selection(const Result& result, const PlotSettings& settings);

  bool shows(const Branch& branch) const { return !branches_ || branches_->contains(branch.id); }
  bool shows(const Branch& branch, const Stretch& stretch) const;
  /// Whether it lies on what is drawn.
  bool shows(const Point& point) const { return !hidden_points_.contains(point.id); }
  /// What the search by simulation found, that is.
  bool shows_attractors() const { return attractors_; }

  /// Empty if the user has left that to the figure.
  std::optional<bool> labels(const Point& point) const;
  bool labels_curves() const { return labels_curves_; }

 private:
  void choose_branches(const Result& result, std::span<const std::string> words);
  void choose_labels(const Result& result, std::span<const std::string> words);
  void hide_loose_points(const Result& result);

  std::optional<std::set<int>> branches_;
  std::optional<bool> stable_;  ///< Only the stretches that are so.
  bool attractors_ = true;
  std::set<int> hidden_points_;
  std::optional<std::set<int>> labelled_;
  bool labels_curves_ = true;
};

/// Throws InputError if the settings choose branches or labels. For results that are no diagrams.
void refuse_selection(const PlotSettings& settings);

}  // namespace taufold::output::figures
