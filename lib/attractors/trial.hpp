#pragma once

#include <optional>
#include <vector>

#include "attractors/catalogue.hpp"
#include "attractors/returns.hpp"
#include "attractors/watch.hpp"

namespace taufold::attractors {

/// One start, followed until its fate is plain. On the way its orbit may be replaced: by one further along a
/// slow approach, or by one pushed off a point of rest, to see whether it comes back.
class Trial {
 public:
  /// With the number of its start in the catalogue, it marks its way there, and may join another's.
  explicit Trial(Orbit first, std::optional<int> number = {}) : orbit(std::move(first)), start(number) {}

  /// Steps to take before the next review. Reviews grow rarer, so that they cost a fixed share of the steps.
  long steps_to_review() const { return orbit.fault ? 0 : next_review_ - orbit.steps; }

  struct Finding {
    std::optional<int> attractor;  ///< In the catalogue, if its fate is decided.
    std::optional<Recurrence> recurrence;
    int loops = 0;  ///< In its window.
  };
  /// Returns count as recurrent within `distance`, and as creeping if the steps' tolerance cannot explain it.
  Finding review(SearchContext& context, Catalogue& catalogue, double tolerance, double distance);

  void restart(Orbit next);
  /// The leaps since one last changed the creep of the returns or the swings to anything new.
  int futile_leaps() const { return futile_leaps_; }

  Orbit orbit;
  std::optional<int> start;

 private:
  void count_leap(const Returns& returns, double creep);
  bool revives_invaders(const Window& window, const Recurrence& recurrence);
  std::optional<int> mark_way(const Window& window, const Recurrence& recurrence, Ways& ways);
  std::optional<int> try_rest(const Window& window, Catalogue& catalogue);
  std::optional<int> try_singular_rest(const Window& window, Attractor rest, Catalogue& catalogue);

  static constexpr long first_review = 24;

  Watch watch_;
  long next_review_ = first_review;
  int leaps_ = 0;
  int futile_leaps_ = 0;
  std::vector<Range> seen_;              ///< At leaps: each swing, and then the creep.
  std::optional<Ways::Loop> last_loop_;  ///< From which it last leapt.
  int pushes_ = 0;
  int lifts_ = 0;
  std::vector<double> rest_;  ///< From which it was last pushed.
};

}  // namespace taufold::attractors
