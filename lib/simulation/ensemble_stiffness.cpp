// The part of Ensemble that chooses between the explicit method and the implicit one.
#include <algorithm>
#include <cmath>

#include "simulation/dopri5_tableau.hpp"
#include "simulation/ensemble.hpp"

namespace taufold::simulation {
namespace {

constexpr int least_votes = 6;
constexpr int most_votes = 400;
constexpr double cheap_implicit = 4;  // times the cost of an explicit step
// A stiff stretch of fewer steps than this was not worth it, and the next is entered more slowly.
constexpr int worthwhile_steps = 16;

}  // namespace

// An explicit step votes for the other method if stability is what limits it; an implicit one, if explicit
// steps would cover it for less.
void Ensemble::vote_on_stiffness(int lane) {
  Orbit& orbit = *lanes_[lane].orbit;
  Orbit::Control& control = orbit.control;
  const double length = lanes_[lane].length;
  if (orbit.steps % 2 != 0) return;
  bool other = false;
  if (control.stiff) {
    const double explicit_steps = length * implicit_[lane].spectral_radius() / control.explicit_reach;
    other = explicit_steps * step_cost_ < step_cost_ + jacobian_->step_cost / 2;
  } else {
    // The last two stages lie at the same time, so their rates differ by J times their difference.
    double rate_change = 0;
    double change = 0;
    for (int i = 0, at = lane; i < flow_.states; ++i, at += width()) {
      const double weight = 1 / allowed_[i];
      rate_change = std::max(rate_change, weight * std::abs(rates_[6][at] - rates_[5][at]));
      change = std::max(change, weight * std::abs(variables_[at] - last_stage_[at]));
    }
    other = length * rate_change > stiff_reach_ * change;
    if (other) control.explicit_reach = std::min(length * rate_change / change, dopri5::near_instability);
  }
  control.votes = other ? control.votes + 2 : std::max(control.votes - 1, 0);
  if (control.votes < least_votes + (control.stiff ? 0 : control.patience)) return;
  if (!control.stiff) {
    make_jacobian();
    // The dearer a try of implicit steps is, the longer it waits.
    if (cheap_implicit * control.votes * step_cost_ < (least_votes + control.patience) * jacobian_->step_cost)
      return;
  } else {
    const bool worthwhile = orbit.steps - control.last_switch > worthwhile_steps;
    control.patience = worthwhile ? 0 : std::min(2 * control.patience + least_votes, most_votes);
  }
  control.stiff = !control.stiff;
  control.votes = 0;
  control.last_switch = orbit.steps;
}

}  // namespace taufold::simulation
