#include <algorithm>
#include <cmath>

#include "curves/modes/mode_points.hpp"
#include "curves/steady/kind.hpp"
#include "curves/steady/seeds.hpp"
#include "curves/steady/singular_points.hpp"
#include "spectrum/matrix/branch_point.hpp"

namespace taufold::curves {
namespace {

// l1 is zero by rounding while |l1| <= l1_noise / (size of the states)^2.
constexpr double l1_noise = 1e-9;
// Zeros of l1 are sought no nearer to a pole than this share of the step.
constexpr double pole_gap = 1e-3;
// Frequency zero is extrapolated to from a scaled distance <= extrapolation_reach, and the result is then
// within extrapolation_error of the truth.
constexpr double extrapolation_reach = 2e-3;
constexpr double extrapolation_error = 1e-7;
// The frequency goes to infinity once it exceeds runaway_growth times that at the start of the curve, and
// runaway_rates times the typical rate there.
constexpr double runaway_growth = 1e6;
constexpr double runaway_rates = 1e3;

void find_generalized_hopf(StepEvents& step, const continuation::ArcPoint& from,
                           const continuation::ArcPoint& to) {
  const Mode mode = step.context.definition.mode;
  const auto l1 = [&](const continuation::Point& point) {
    const double omega = step.context.problem.extra(point.u);
    return step.context.hopf_coefficient(point.u, omega, mode).value_or(NAN).real() / omega;
  };
  const double size = step.arc.scale().head(step.context.size()).maxCoeff();
  const auto is_rounding = [&](const continuation::ArcPoint& point) {
    const auto c1 = step.context.rounded_hopf_coefficient(point.u, step.context.problem.extra(point.u), mode);
    return c1 && c1->real() == 0;
  };
  if (auto point = step.zero_of(l1, from, to, l1_noise / (size * size));
      point && !(is_rounding(from) && is_rounding(to)))
    step.add(Kind::generalized_hopf, std::move(*point));
}

// The value at zero of the polynomial in x through the points.
Vector extrapolate_to_zero(std::vector<Vector> values, const std::vector<double>& x) {
  for (std::size_t order = 1; order < x.size(); ++order) {
    for (std::size_t k = 0; k + order < x.size(); ++k) {
      values[k] = values[k + 1] + x[k + order] / (x[k] - x[k + order]) * (values[k + 1] - values[k]);
    }
  }
  return values.front();
}

// The end at frequency zero, if the point is close to one: a Bogdanov-Takens point or, with the kind `hopf`,
// a place where two branch points coincide.
//
// There the defining system is singular. But the curve is even in omega about a Bogdanov-Takens point, so
// solutions at a few small frequencies give the point by extrapolation in omega^2, to rounding.
std::optional<SpecialPoint> vanishing_frequency(CurveContext& context, const continuation::Point& point) {
  const int last = context.inputs();
  const double omega = point.u[last];
  const Vector remaining = -omega / point.tangent[last] * point.tangent;
  if (!(point.tangent[last] < 0) || context.distance(point.u, point.u + remaining) > extrapolation_reach)
    return {};

  std::vector<Vector> values{point.u};
  std::vector<double> frequencies{omega};
  continuation::Point current = point;
  for (int halving = 0; halving < 3; ++halving) {
    frequencies.push_back(0.5 * frequencies.back());
    Vector guess = current.u - 0.75 * frequencies.back() / current.tangent[last] * current.tangent;
    guess[last] = frequencies.back();
    auto solved = correct_holding(context.problem, guess, last, context.follow_options().corrector);
    if (!solved) return {};
    current = std::move(solved->point);
    values.push_back(current.u);
  }
  const double ratio = context.distance(values[1], values[2]) / context.distance(values[2], values[3]);
  const bool even = std::abs(ratio - 4) < 0.4;
  if (!even && std::abs(ratio - 2) > 0.2) return {};
  if (even) {
    for (double& frequency : frequencies) frequency *= frequency;
  }
  SpecialPoint end{even ? Kind::bogdanov_takens : Kind::hopf,
                   {{extrapolate_to_zero(values, frequencies), point.tangent}}};
  Vector& u = end.point.u;
  u[last] = 0;
  bool on_box = false;
  for (const continuation::Bound& bound : context.problem.bounds()) {
    const double inside = std::clamp(u[bound.index], bound.low, bound.high);
    const double excess = std::abs(u[bound.index] - inside) / context.problem.scale(point.u)[bound.index];
    if (excess > extrapolation_error) return {};
    const double gap = std::min(inside - bound.low, bound.high - inside);
    u[bound.index] = inside;
    if (gap >= extrapolation_error * context.problem.scale(point.u)[bound.index]) continue;
    if (bound.index < context.size()) end.kind = Kind::hopf;
    on_box = on_box || bound.index >= context.size();
  }
  // A frequency that vanishes on an edge may come of a rate that is zero there.
  if (on_box && !is_nondegenerate(context, end)) end.kind = Kind::hopf;
  return end;
}

// With fractional orders the curve nears its end at frequency zero as a power of omega, which no polynomial
// follows. It is left when a further factor e in omega would move it by less than this, scaled.
constexpr double branch_point_gap = 1e-6;

bool reaches_branch_point(CurveContext& context, const continuation::Point& point) {
  const int last = context.inputs();
  const double omega = point.u[last];
  return point.tangent[last] < 0 &&
         context.distance(point.u, point.u - omega / point.tangent[last] * point.tangent) < branch_point_gap;
}

// A curve of Hopf points: a pair of roots stays at +-i omega. See docs/methods/diagrams.md.
class HopfKind final : public SteadyKind {
 public:
  HopfKind() : SteadyKind(Kind::hopf) {}

  std::unique_ptr<equilibria::Condition> condition(const InitialEquilibria& initial,
                                                   const Seed& seed) const override {
    return condition_in_mode(initial, seed, [&](std::span<const double> sizes) {
      return std::make_unique<equilibria::ImaginaryPair>(sizes, *seed.definition.block);
    });
  }

  std::optional<double> frequency(const CurveContext& context, const Vector& u) const override {
    return context.problem.extra(u);
  }

  void find_events(StepEvents& step) const override {
    // l1 has a pole where a real root passes through zero, so its zeros are sought on either side.
    const bool ends_on_face = reaches_face(step.context, step.arc.end().u);
    std::vector<double> poles;
    for (const spectrum::RootEvent& event : step.crossings) {
      if (step.is_oscillation(event)) step.add(Kind::double_hopf, step.point_of(event), event.root);
      if (event.kind != spectrum::EventKind::real_crossing ||
          (ends_on_face && event.position > step.arc.length() - near_end))
        continue;
      step.add(Kind::zero_hopf, step.point_of(event), event.root);
      poles.push_back(event.position);
    }
    if (ends_on_face) step.add(Kind::zero_hopf, step.arc.end());
    const Mode own = step.context.definition.mode;
    for (const auto& [mode, event] : step.mode_crossings) {
      if (mode == Mode{2 * own[0], 0} && event.kind == spectrum::EventKind::real_crossing)
        poles.insert(std::ranges::upper_bound(poles, event.position), event.position);
    }

    const double gap = pole_gap * step.arc.length();
    const auto is_singular = [&](const Vector& u) { return reaches_face(step.context, u); };
    continuation::ArcPoint from = is_singular(step.arc.start().u) ? step.arc.at(gap) : step.arc.start();
    for (const double pole : poles) {
      if (pole - gap > from.position) find_generalized_hopf(step, from, step.arc.at(pole - gap));
      if (pole + gap >= step.arc.length()) return;
      from = step.arc.at(pole + gap);
    }
    find_generalized_hopf(step, from, ends_on_face ? step.arc.at(step.arc.length() - gap) : step.arc.end());
  }

  std::optional<Ending> natural_ending(CurveContext& context, const continuation::Point& point,
                                       const Vector& origin) const override {
    if (auto ending = SteadyKind::natural_ending(context, point, origin)) return ending;
    // As a lag goes to zero, the frequency may go to infinity.
    const double omega = context.problem.extra(point.u);
    if (omega > runaway_growth * context.problem.extra(origin) &&
        omega > runaway_rates * context.rate_at(origin))
      return Ending{End::unbounded};

    if (spectrum::has_branch_point(context.site(point.u).linear)) {
      return reaches_branch_point(context, point) ? std::optional(Ending{End::joined}) : std::nullopt;
    }
    std::optional<SpecialPoint> last = vanishing_frequency(context, point);
    if (!last) return {};
    const bool leaves = touches_edge(context, last->point.u) && last->kind == Kind::hopf;
    return Ending{leaves ? End::domain : End::joined, {}, std::move(last)};
  }

  std::optional<Seed> seed_through(CurveContext& plain, const SpecialPoint& special) const override {
    return hopf_seed(plain, special);
  }

  std::vector<Seed> seeds_at(CurveContext& plain, const SpecialPoint& special,
                             std::span<const TracedCurve> /*known*/) const override {
    if (special.kind == Kind::double_hopf) return {hopf_seed(plain, special)};
    if (special.kind != Kind::bogdanov_takens && special.kind != Kind::zero_hopf) return {};
    const Vector u = special.point.u.head(plain.inputs());
    return {zero_root_seed(plain, u, lies_on_branch_curve(plain.initial, u) ? Kind::branch : Kind::fold)};
  }
};

}  // namespace

const SteadyKind& hopf_kind() {
  static const HopfKind kind;
  return kind;
}

}  // namespace taufold::curves
