#pragma once

#include <cstdint>

#include "curves/study.hpp"

namespace taufold::diagram {

/// Why a stretch of cycles is followed, most important first.
enum class Priority {
  stable,          ///< It is stable, or begins next to something stable.
  window,          ///< The same, but in a cascade or a window of chaos, of which there is no end.
  hopf,            ///< It leaves the Hopf point of an unstable equilibrium.
  side,            ///< It branches off unstable cycles.
  outside_orthant  ///< It is unstable and has negative states, where positive ones stay positive.
};

/// The work that the cycles of one diagram may take, by the WorkMeter. Nothing is refused a stable stretch
/// once it has begun. See docs/methods/diagrams.md.
class WorkBudget {
 public:
  explicit WorkBudget(const curves::Study& study) : study_(study) {}

  std::int64_t spent() const { return spent_ + in_windows_; }

  /// Whether a branch that is stable at its start may begin.
  bool may_begin(Priority priority) const {
    if (priority == Priority::window)
      return in_windows_ <
             study_.allowance(study_.settings.vary.size() > 1 ? for_windows_on_cut : for_windows);
    return priority == Priority::stable && spent_ < study_.allowance(for_stable);
  }

  /// What is left for unstable stretches, until `share` of all that they may have is used.
  std::int64_t left(Priority priority, double share) const {
    const auto all = static_cast<std::int64_t>(share * static_cast<double>(study_.allowance(for_unstable)));
    const std::int64_t rest = all - spent_ - in_windows_;
    if (priority != Priority::outside_orthant) return rest;
    return std::min(rest, study_.allowance(for_outside) - outside_);
  }

  /// The same for the branches from Hopf points, which have some work that nothing else can take.
  std::int64_t left_from_hopf(Priority priority, double share) const {
    const auto own = static_cast<std::int64_t>(share * static_cast<double>(study_.allowance(for_hopf)));
    return priority == Priority::outside_orthant ? left(priority, share)
                                                 : std::max(left(priority, share), own - from_hopf_);
  }

  void charge_from_hopf(std::int64_t work) { from_hopf_ += work; }

  void charge(Priority priority, std::int64_t work) {
    (priority == Priority::window ? in_windows_ : spent_) += work;
    if (priority == Priority::outside_orthant) outside_ += work;
  }

 private:
  // An unstable stretch goes on while the whole diagram has taken less than for_unstable: about 1.5 s.
  static constexpr std::int64_t for_unstable = 12'000'000;
  static constexpr std::int64_t for_hopf = 5'000'000;
  static constexpr std::int64_t for_stable = 60'000'000;
  static constexpr std::int64_t for_windows = 5'000'000;
  static constexpr std::int64_t for_windows_on_cut = 200'000;  // A plane has some twenty cuts.
  static constexpr std::int64_t for_outside = 400'000;

  const curves::Study& study_;
  std::int64_t spent_ = 0;
  std::int64_t in_windows_ = 0;
  std::int64_t outside_ = 0;
  std::int64_t from_hopf_ = 0;
};

}  // namespace taufold::diagram
