#include "cycles/end_detector.hpp"

#include <algorithm>

namespace taufold::cycles {
namespace {

constexpr double largest_expansion = 1e6;
// An extremum has not moved if |change| <= extremum_noise * |value|, though its state may not swing at all.
constexpr double extremum_noise = 1e-9;
// Period and parameters are at rest where their part of the unit tangent is less than this.
constexpr double resting_speed = 1e-6;
// While the period grows by a quarter towards a homoclinic orbit, the parameters move by less than
// settled_parameter * (period / shortest period) of their scale, and the extrema by less than settled_outline
// of the swing.
constexpr double settled_parameter = 3e-8;
constexpr double settled_outline = 5e-3;
// The looser bound on the parameters, where something else tells of the end too.
constexpr double nearly_settled_parameter = 1e-4;
// The first is never looser than this. Towards a branch point four times as much is still to come.
constexpr double loosest_settled = 3e-5;
// Size and period diverge together if the size has grown by diverging_expansion, and the parameters converge
// to a limit that is less than unseen_share of the range away.
constexpr double diverging_expansion = 1e3;
constexpr double unseen_share = 1e-3;
// Where rounding has ended the steps, this growth is enough.
constexpr double stalled_expansion = 1e2;
// Settling is judged since the period was shorter by settling_span. Where the steps have ended, last_span is
// enough, with the extrema within nearly_settled_outline, or else a period stalled_slowing times the
// shortest.
constexpr double settling_span = 1.25;
constexpr double last_span = 1.05;
constexpr double nearly_settled_outline = 0.05;
constexpr double stalled_slowing = 100;
// The parameter converges if each doubling of the period moves it by less than this share of the last.
constexpr double slowest_convergence = 0.9;
// A cycle lingers if it has at most lingering_speed of its swing a period for over lingering_share of it.
constexpr double lingering_speed = 0.1;
constexpr double lingering_share = 0.1;
// A step has passed through an equilibrium if less than this share of the oscillation is left along it.
constexpr double least_remainder = 0.02;

// Whether the extrema have stayed where they were, to this share of the swing, while the period grew.
bool same_outline(const Cycle& a, const Cycle& b, double share) {
  for (std::size_t k = 0; k < a.max.size(); ++k) {
    const double change = std::abs(a.max[k] - b.max[k]) + std::abs(a.min[k] - b.min[k]);
    if (change > share * (a.max[k] - a.min[k]) + extremum_noise * std::abs(a.max[k])) return false;
  }
  return true;
}

// The parameter where the period last had this value, by interpolation in its logarithm.
std::optional<double> parameter_at_period(const std::vector<Cycle>& cycles, int parameter, double period) {
  for (std::size_t k = cycles.size() - 1; k-- > 0;) {
    const Cycle& before = cycles[k];
    const Cycle& after = cycles[k + 1];
    if (before.period > period) continue;
    return std::lerp(before.parameters[parameter], after.parameters[parameter],
                     std::log(period / before.period) / std::log(after.period / before.period));
  }
  return {};
}

// Whether the parameter converges as a power of the period, by Aitken's extrapolation, to a value that is
// close by and in the range, with no mark on the way.
bool nears_its_limit(const std::vector<Cycle>& cycles, int index, const Parameter& parameter) {
  const double now = cycles.back().parameters[index];
  const auto before = parameter_at_period(cycles, index, cycles.back().period / 2);
  const auto earlier = parameter_at_period(cycles, index, cycles.back().period / 4);
  if (!before || !earlier) return false;
  if (now == *before) return true;
  const double ratio = (now - *before) / (*before - *earlier);
  const double left = (now - *before) * ratio / (1 - ratio);
  const auto on_the_way = [&](double value) {
    return (value - now) / left > 0 && (value - now) / left < 0.9;
  };
  return ratio > 0 && ratio < slowest_convergence &&
         std::abs(left) < unseen_share * (parameter.high - parameter.low) && !on_the_way(parameter.low) &&
         !on_the_way(parameter.high) && std::ranges::none_of(parameter.marks, on_the_way);
}

// Whether the cycle all but stops for a while, as it does beside an equilibrium.
bool lingers(const Cycle& cycle) {
  double rest = 0;
  for (std::size_t row = 1; row < cycle.times.size(); ++row) {
    const double share = lingering_speed * (cycle.times[row] - cycle.times[row - 1]) / cycle.period;
    bool still = true;
    for (std::size_t k = 0; k < cycle.states.size() && still; ++k) {
      still =
          std::abs(cycle.states[k][row] - cycle.states[k][row - 1]) <= share * (cycle.max[k] - cycle.min[k]);
    }
    if (still) rest += cycle.times[row] - cycle.times[row - 1];
  }
  return rest > lingering_share * cycle.period;
}

}  // namespace

CycleEndDetector::CycleEndDetector(const CycleProblem& problem, const Vector& start, double arrival)
    : problem_(problem),
      arrival_(arrival),
      first_coordinates_(problem.layout().coordinates),
      shortest_period_(problem.layout().period(start)),
      first_period_(shortest_period_) {
  if (has_free_period()) return;
  const std::vector<double> usual = problem.context().usual_sizes();
  for (std::size_t s = 0; s < usual.size(); ++s)
    first_coordinates_[s].unit = std::max(first_coordinates_[s].unit, usual[s]);
}

Vector CycleEndDetector::oscillation(const Vector& u, const Vector& scale) const {
  return problem_.layout().oscillation(u).cwiseQuotient(scale);
}

bool CycleEndDetector::overshoots(const continuation::Arc& arc) const {
  const Vector before = oscillation(arc.start().u, arc.scale());
  return amplitude_ > 0 &&
         before.dot(oscillation(arc.end().u, arc.scale())) < least_remainder * before.squaredNorm();
}

// Newton's method is singular at the Hopf point, so it is approached in steps that each cover most of the
// way. The parameter differs from its value there by the square of what is left.
bool CycleEndDetector::shrinks_to_equilibrium(const continuation::Arc& arc) {
  const Vector deviation = oscillation(arc.end().u, arc.scale());
  amplitude_ = deviation.norm();
  largest_amplitude_ = std::max(largest_amplitude_, amplitude_);
  const double rate = deviation.dot(arc.end().tangent.cwiseQuotient(arc.scale())) / amplitude_;
  const double distance = rate < 0 ? -amplitude_ / rate : 1;
  next_step_ = std::min(0.85 * distance, std::max(distance - arrival_ / 2, arrival_ / 10));
  return distance < arrival_ && amplitude_ < 0.5 * largest_amplitude_;
}

// Whether the parameters have stayed within `allowed`, and the extrema within `share`, since the period was
// shorter by the factor `span`.
bool CycleEndDetector::has_settled(const std::vector<Cycle>& cycles, double span, double allowed,
                                   double share) const {
  const Cycle& last = cycles.back();
  if (last.period < 2 * shortest_period_) return false;
  for (std::size_t k = cycles.size(); k-- > 0;) {
    const Cycle& earlier = cycles[k];
    for (std::size_t p = 0; p < last.parameters.size(); ++p) {
      const double scale = problem_.context().parameters[p].scale(last.parameters[p]);
      if (std::abs(earlier.parameters[p] - last.parameters[p]) > allowed * scale) return false;
    }
    if (earlier.period * span < last.period) return same_outline(last, earlier, share);
  }
  return false;
}

bool CycleEndDetector::converges(const std::vector<Cycle>& cycles) const {
  const std::vector<Parameter>& parameters = problem_.context().parameters;
  for (int p = 0; p < std::ssize(parameters); ++p) {
    if (!nears_its_limit(cycles, p, parameters[p])) return false;
  }
  return true;
}

std::optional<Ending> CycleEndDetector::watch_sizes(const continuation::Arc& arc) {
  const OrbitLayout& layout = problem_.layout();
  const Point& end = arc.end();
  const auto scalars = end.u.size() - layout.period_index();
  const bool at_rest = end.tangent.cwiseQuotient(arc.scale()).tail(scalars).norm() < resting_speed;
  for (int s = 0; s < layout.states(); ++s) {
    const Coordinate& coordinate = layout.coordinates[s];
    const auto w = layout.nodal(end.u).row(s);
    const double size = coordinate.state(coordinate.logarithmic ? w.maxCoeff() : w.cwiseAbs().maxCoeff());
    expansion_ = std::max(expansion_, size / first_coordinates_[s].unit);
    if (!coordinate.logarithmic) continue;
    if (size < 0.5 * Coordinate::negligible * coordinate.unit && at_rest) return Ending{End::joined};
  }
  if (expansion_ > largest_expansion ||
      (has_free_period() && layout.period(end.u) * largest_expansion < first_period_)) {
    return Ending{End::unbounded};
  }
  return {};
}

std::optional<Ending> CycleEndDetector::see(const continuation::Arc& arc, const std::vector<Cycle>& cycles) {
  if (!has_free_period()) return watch_sizes(arc);
  shortest_period_ = std::min(shortest_period_, cycles.back().period);
  if (shrinks_to_equilibrium(arc)) return Ending{.reason = End::joined, .at_equilibrium = true};
  // Towards a saddle the parameter converges exponentially in the period, but towards a saddle-node only as
  // its inverse square: hence a bound that loosens.
  const double allowed =
      std::max(std::min(settled_parameter * cycles.back().period / shortest_period_, loosest_settled),
               problem_.context().coarse_tolerance() / 1000);
  if (has_settled(cycles, settling_span, allowed, settled_outline)) return Ending{End::homoclinic};
  // Size and period may diverge together, and then outrun the mesh long before the size alone would tell.
  if (expansion_ > diverging_expansion && !has_settled(cycles, settling_span, 1, settled_outline) &&
      (has_settled(cycles, settling_span, nearly_settled_parameter, 1) || converges(cycles)))
    return Ending{End::unbounded};
  return watch_sizes(arc);
}

bool CycleEndDetector::slow(const Cycle& cycle) const {
  return has_free_period() && (cycle.period > 3 * shortest_period_ || lingers(cycle));
}

End CycleEndDetector::explain(continuation::Stop reason, const std::vector<Cycle>& cycles) const {
  using continuation::Stop;
  if (reason == Stop::bound) return End::range;
  if (reason == Stop::undefined) return End::domain;
  // Close to a homoclinic orbit, rounding may end the steps before the parameter has quite settled.
  if (has_free_period() && !cycles.empty() && lingers(cycles.back()) &&
      (has_settled(cycles, last_span, nearly_settled_parameter, nearly_settled_outline) ||
       (reason == Stop::stalled && cycles.back().period > stalled_slowing * shortest_period_ &&
        (converges(cycles) || has_settled(cycles, last_span, nearly_settled_parameter, 1)))))
    return End::homoclinic;
  if (has_free_period() && reason == Stop::stalled && !cycles.empty() && expansion_ > stalled_expansion &&
      converges(cycles) && !has_settled(cycles, settling_span, 1, settled_outline))
    return End::unbounded;
  return reason == Stop::step_limit ? End::limit : End::stalled;
}

}  // namespace taufold::cycles
