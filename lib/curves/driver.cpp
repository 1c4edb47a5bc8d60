#include "curves/driver.hpp"

#include "linalg/cancellation.hpp"

namespace taufold::curves {

End drive(Follower& follower, const continuation::Point& start, const Limits& limits) {
  using continuation::Verdict;
  std::optional<End> end;
  const auto stop = [&end](End reason) {
    end = reason;
    return Verdict{Verdict::Action::stop};
  };
  const auto observe = [&](continuation::Arc& arc) -> Verdict {
    if (limits.cancelled()) return stop(End::cancelled);
    if (limits.meter.spent() > limits.most_work) return stop(End::limit);
    const Review review = follower.review(arc);
    if (review.action == Review::Action::retry_shorter) return {Verdict::Action::retry_shorter};
    if (review.action == Review::Action::end_before) return stop(review.end);
    if (const std::optional<End> reason = follower.record(arc)) return stop(*reason);
    const double next_step = follower.next_step(arc);
    return limits.pause() ? stop(End::effort) : Verdict{Verdict::Action::accept, next_step};
  };
  continuation::Summary summary;
  const auto run = [&] { summary = follow(follower.problem(), start, observe, follower.follow_options()); };
  if (!linalg::unless_cancelled(limits.cancelled, run)) return End::cancelled;
  return end ? *end : follower.explain(summary);
}

}  // namespace taufold::curves
