#pragma once

#include <algorithm>

namespace taufold::simulation {

/// Whether the next step should be explicit. Explicit steps give way once a fast mode holds them back, and
/// come back once Radau's steps need no Jacobian. Each stiff stretch that proves short makes the next wait
/// longer. See docs/methods/simulation.md.
class MethodChoice {
 public:
  bool is_explicit() const { return explicit_; }

  /// `reach` is h |lambda|.
  void took_explicit_step(double reach) {
    votes_ = reach > stiff_reach ? votes_ + 1 : std::max(votes_ - 1, 0);
    if (votes_ >= patience_) give_way();
  }

  void took_implicit_step(bool needed_jacobian) {
    if (explicit_) return;
    stiff_steps_ += needed_jacobian ? 1 : 0;
    votes_ = needed_jacobian ? 0 : votes_ + 1;
    if (votes_ < least_patience) return;
    patience_ = stiff_steps_ >= least_patience ? least_patience : std::min(2 * patience_, most_patience);
    explicit_ = true;
    votes_ = 0;
  }

  void give_way() {
    explicit_ = false;
    votes_ = stiff_steps_ = 0;
  }

 private:
  // The explicit method is stable up to h |lambda| = 6.1, but follows a fast mode accurately only to about
  // this.
  static constexpr double stiff_reach = 1;
  static constexpr int least_patience = 4;
  static constexpr int most_patience = 1024;

  bool explicit_ = true;
  int votes_ = 0;
  int patience_ = least_patience;
  int stiff_steps_ = 0;
};

}  // namespace taufold::simulation
