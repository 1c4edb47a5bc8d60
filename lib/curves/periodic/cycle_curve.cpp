#include "curves/periodic/cycle_curve.hpp"

#include <algorithm>

#include "curves/kinds/cycle.hpp"
#include "curves/kinds/registry.hpp"
#include "curves/periodic/forced_curves.hpp"
#include "cycles/end_detector.hpp"
#include "cycles/event_locator.hpp"

namespace taufold::curves {
namespace cycle_curve {
namespace {

using namespace cycles;
using continuation::Arc;
using continuation::Point;
using cycles::Branch;

// Near a Hopf point the test vanishes with a power of the amplitude, so curves keep this scaled distance.
constexpr double curve_amplitude = 0.01;
// The test is as exact as the multipliers, which are less so than the collocation equations: Newton's method
// may level off at a scaled update <= test_noise, and a step < shortest_step would be lost in that.
constexpr double test_noise = 1e-5;
constexpr double shortest_step = 1e-6;
// Period and parameters stand still, and so cannot turn back, while their scaled speed is below this.
constexpr double least_reversing_speed = 1e-5;
// The turn is located on the interpolant, to this scaled length.
constexpr double reversal_tolerance = 1e-8;
// A return to the start is solved for only if |period / first period - 1| is below this.
constexpr double returning_period = 1e-3;
// A fold of doubled cycles has reached the doubling of their parent if the halves of the cycle differ by less
// than this share of its swing. The parameters are then off by its fourth power.
constexpr double nearly_halved = 0.05;
// Newton's method is singular at a branch point, so its curve is sought from this scaled distance.
constexpr double beside_branch_point = 1e-3;
// A unit tangent leaves a face if an absent state's part of it exceeds this; less is rounding.
constexpr double least_invasion = 1e-8;

continuation::FollowOptions curve_options(const CycleContext& context) {
  continuation::FollowOptions options = follow_options(context);
  options.min_step = shortest_step;
  options.max_steps = 1000;
  options.corrector.noise = test_noise;
  return options;
}

std::optional<CycleCurveStart> settle(const CycleContext& context, const PeriodicKind& kind,
                                      Criterion criterion, Orbit across, const Vector& normal) {
  CurveProblem problem(context, across, criterion);
  auto corrected = correct(problem, across.point.u, normal, problem.scale(across.point.u),
                           curve_options(context).corrector);
  if (!corrected) return {};
  across.point.u = std::move(corrected->point.u);
  return CycleCurveStart{&kind, criterion, std::move(across), std::move(corrected->point.tangent)};
}

// Whether a population that is absent all along the cycle appears along its tangent.
bool leaves_face(const CycleContext& context, const Orbit& orbit) {
  const auto tangent = orbit.layout.nodal(orbit.point.tangent);
  for (int s = 0; s < orbit.layout.states(); ++s) {
    if (context.signs[s] != Sign::any && !orbit.layout.coordinates[s].logarithmic &&
        orbit.layout.nodal(orbit.point.u).row(s).isZero(Coordinate::negligible) &&
        !tangent.row(s).isZero(least_invasion))
      return true;
  }
  return false;
}

// Guesses on either side of a branch point: on the branch within a face, or else on that along which the
// parameter moves faster. At a pitchfork that is the symmetric one.
std::vector<Orbit> beside_crossing(const CycleContext& context, const Orbit& at, int held) {
  const auto normalised = [&](Orbit orbit) {
    const CycleProblem problem(context, orbit.layout, orbit.point.u, orbit.point.u, {.held = held});
    orbit.point.tangent /= continuation::scaled_norm(orbit.point.tangent, problem.scale(orbit.point.u));
    return orbit;
  };
  const auto speed = [&](const Orbit& orbit) {
    return std::abs(orbit.point.tangent[orbit.layout.parameter_index(1 - held)]);
  };
  Orbit through = normalised(at);
  for (const Start& other : start_at_branch_point(context, at, held)) {
    Orbit orbit = normalised(other.orbit);
    if (speed(orbit) > speed(through) && !leaves_face(context, orbit)) through = std::move(orbit);
  }
  std::vector<Orbit> guesses{through, through};
  guesses[0].point.u += beside_branch_point * through.point.tangent;
  guesses[1].point.u -= beside_branch_point * through.point.tangent;
  return guesses;
}

// Continues the collocation equations and one test of the multipliers in two parameters. See
// docs/methods/cycles.md.
class CurveFollower final : public Follower {
 public:
  CurveFollower(const CycleContext& context, const CycleCurveStart& start,
                const std::function<bool(const Cycle&)>& known,
                const std::function<bool(const Cycle&)>& enough)
      : context_(context),
        start_(start),
        known_(known),
        enough_(enough),
        problem_(context, start.across, start.criterion),
        end_detector_(problem_, start.across.point.u, curve_amplitude),
        floquet_(context),
        sampler_(context) {}

  Branch run(double direction) {
    const Point first{start_.across.point.u, direction * start_.tangent};
    branch_.cycles.push_back(describe(problem_, first.u, ordinary_rows, start_.held.value_or(0)));
    branch_.ending.reason = drive(*this, first, limits_);
    if (branch_.ending.reason == End::stalled && is_nearly_halved_) branch_.ending.reason = End::joined;
    if (branch_.ending.reason == End::stalled && is_forced() && is_at_edge(context_, branch_.cycles.back()))
      branch_.ending.reason = End::range;
    // Towards a homoclinic orbit the multipliers, which define the curve, are the first thing to fail.
    if (branch_.ending.reason == End::stalled && end_detector_.slow(branch_.cycles.back()))
      branch_.ending.reason = End::homoclinic;
    return std::move(branch_);
  }

 private:
  bool is_forced() const { return context_.system().form.has_responses; }

  continuation::Problem& problem() override { return problem_; }
  continuation::FollowOptions follow_options() const override { return curve_options(context_); }

  Review review(Arc& arc) override {
    if (end_detector_.overshoots(arc) || problem_.outrun(arc)) return Review::retry();
    cut_ = cut(arc);
    last_ = describe(problem_, arc.end().u, ordinary_rows, leading_parameter(arc));
    return last_.unstable ? Review{} : Review::ends(End::stalled);
  }

  std::optional<End> record(Arc& arc) override {
    record_marks(arc);
    // A resonance at which the curve ends is its last row.
    if (branch_.cycles.back().order.value_or(3) > 2) branch_.cycles.push_back(std::move(last_));
    const OrbitLayout& layout = problem_.layout_at(arc.end().u);
    is_nearly_halved_ = layout.closure.halved() &&
                        odd_part(layout, arc.end().u).lpNorm<Eigen::Infinity>() <
                            nearly_halved * layout.oscillation(arc.end().u).lpNorm<Eigen::Infinity>();
    if (cut_) return cut_;
    if (const auto ending = end_detector_.see(arc, branch_.cycles)) return (branch_.ending = *ending).reason;
    known_length_ = known_(branch_.cycles.back()) ? known_length_ + arc.length() : 0;
    if (known_length_ > std::max(arc.length(), 0.05)) return End::joined;
    if (enough_(branch_.cycles.back())) return End::effort;
    return {};
  }

  double next_step(const Arc& arc) override {
    return std::min(end_detector_.next_step(), problem_.smooth_step(arc) / 2);
  }

  End explain(const continuation::Summary& summary) override {
    return end_detector_.explain(summary.reason, branch_.cycles);
  }

  // Shortens the arc to where the curve ends, if it does.
  std::optional<End> cut(Arc& arc) {
    sampler_.describe(problem_.layout_at(arc.end().u), arc.end().u, ordinary_rows);
    if (sampler_.margin().value < -10 * context_.coarse_tolerance()) {
      const auto [position, crossing] = sampler_.exit(problem_, arc);
      arc.shorten_to(arc.at(position));
      return crossing;
    }
    if (start_.kind->cut_at_natural_end(problem_, arc) || cut_at_reversal(arc)) return End::joined;
    if (cut_at_start(arc)) return End::closed;
    return {};
  }

  // Period and parameters all turn back together where the cycle meets one of half its period or a symmetric
  // one. From there the curve would retrace itself.
  bool cut_at_reversal(Arc& arc) {
    const Vector scale = arc.scale().tail(3);
    const Vector before = arc.start().tangent.tail(3).cwiseQuotient(scale);
    const auto along = [&](double s) {
      return before.dot(arc.interpolate(s).tangent.tail(3).cwiseQuotient(scale));
    };
    const Vector after = arc.end().tangent.tail(3).cwiseQuotient(scale);
    if (before.dot(after) > -0.99 * before.norm() * after.norm()) return false;
    if (is_forced() ? !size_turns_back(problem_, arc) : before[0] * after[0] > 0) return false;
    if (before.norm() + after.norm() < least_reversing_speed) return false;
    arc.shorten_to(arc.interpolate(continuation::bracketed_zero(along, 0, arc.length(), along(0),
                                                                before.dot(after), reversal_tolerance)));
    return true;
  }

  bool cut_at_start(Arc& arc) {
    if (!start_.held || branch_.cycles.size() < 4) return false;
    const Cycle& first = branch_.cycles.front();
    for (const auto& pass :
         arc.passes(problem_.layout().parameter_index(*start_.held), first.parameters[*start_.held])) {
      const bool near = std::abs(problem_.layout().period(pass.u) / first.period - 1) < returning_period;
      if (!near || !same_cycle(context_, refine(pass, *start_.held).first, first)) continue;
      arc.shorten_to(pass);
      return true;
    }
    return false;
  }

  void record_marks(const Arc& arc) {
    std::vector<Event> marks;
    for (int p = 0; p < 2; ++p) {
      for (const double value : context_.parameters[p].marks) {
        for (const auto& pass : arc.passes(problem_.layout().parameter_index(p), value)) {
          auto [cycle, precise] = refine(pass, p);
          cycle.kind = Kind::mark;
          if (!precise && !branch_.imprecise) branch_.imprecise = cycle.parameters;
          marks.push_back({pass.position, std::move(cycle)});
        }
      }
    }
    if (is_forced() && start_.kind->kind == Kind::torus) {
      for (const auto& [point, order] : strong_resonances(problem_, arc)) {
        Cycle cycle = describe(problem_, point.u, special_rows, 0);
        cycle.kind = Kind::resonance;
        cycle.order = order;
        marks.push_back({point.position, std::move(cycle)});
      }
    }
    if (is_forced() && start_.kind->kind == Kind::cycle_fold && cut_ != End::joined) {
      if (const auto point = cusp_within(arc)) {
        Cycle cycle = describe(problem_, point->u, special_rows, 0);
        cycle.kind = Kind::cusp;
        // The tip of a tongue, where the amplitude vanishes, is none.
        if (!is_at_edge(context_, cycle)) marks.push_back({point->position, std::move(cycle)});
      }
    }
    std::ranges::stable_sort(marks, {}, &Event::position);
    for (Event& mark : marks) branch_.cycles.push_back(std::move(mark.cycle));
  }

  // The point, and whether it has the full accuracy.
  std::pair<Cycle, bool> refine(const Point& point, int holding) {
    CurveProblem fine = problem_.twin(point.u);
    Point refined = point;
    if (fine.refine({&refined, 1}, context_.fine_tolerance(), holding)) {
      const bool precise = !context_.misses_tolerance(fine.error(refined.u));
      return {describe(fine, refined.u, special_rows, holding), precise};
    }
    return {describe(problem_, point.u, special_rows, holding), false};
  }

  // The one that is at an end of its range, or else moves most.
  int leading_parameter(const Arc& arc) const {
    for (const int p : {0, 1}) {
      const double value = problem_.layout().parameters(arc.end().u)[p];
      if (value == context_.parameters[p].low || value == context_.parameters[p].high) return p;
    }
    const Vector speed = arc.end().tangent.tail(2).cwiseQuotient(arc.scale().tail(2));
    return std::abs(speed[0]) > std::abs(speed[1]) ? 0 : 1;
  }

  Cycle describe(CurveProblem& problem, const Vector& solution, int rows, int holding) {
    const Vector u = problem.on_curve(solution, holding);
    Cycle cycle = sampler_.describe(problem.layout_at(u), u, rows);
    cycle.kind = start_.kind->kind;
    const Multipliers multipliers = floquet_(problem, u, Accuracy::coarse);
    add_stability(cycle, multipliers);
    if (cycle.unstable) cycle.unstable = problem.unstable_besides_critical(multipliers);
    return cycle;
  }

  const CycleContext& context_;
  const CycleCurveStart& start_;
  const std::function<bool(const Cycle&)>& known_;
  const std::function<bool(const Cycle&)>& enough_;
  const Limits limits_ = limits_of(context_);
  CurveProblem problem_;
  CycleEndDetector end_detector_;
  Floquet floquet_;
  CycleSampler sampler_;
  Branch branch_;
  bool is_nearly_halved_ = false;
  double known_length_ = 0;  // Of the last steps, which have ended on known cycles.
  std::optional<End> cut_;   // Why the step under review was cut short.
  Cycle last_;               // At its end.
};

}  // namespace
}  // namespace cycle_curve

std::optional<CycleCurveStart> curve_through(const cycles::CycleContext& context, const cycles::Cycle& cycle,
                                             int held) {
  const PeriodicKind& kind = *periodic_kind(cycle.kind);
  std::complex<double> pair;
  double nearest = 1;
  for (const auto multiplier : cycle.multipliers) {
    const double distance = std::abs(std::abs(multiplier) - 1);
    if (multiplier.imag() <= 0 || distance >= nearest) continue;
    pair = multiplier;
    nearest = distance;
  }
  const cycles::Criterion criterion = kind.criterion(pair);
  std::vector<cycles::Orbit> orbits{*cycle.orbit};
  if (std::holds_alternative<cycles::CrossingMultiplier>(criterion))
    orbits = cycle_curve::beside_crossing(context, *cycle.orbit, held);
  for (const cycles::Orbit& orbit : orbits) {
    auto start = cycle_curve::settle(
        context, kind, criterion, orbit,
        continuation::Vector::Unit(orbit.point.u.size(), orbit.layout.parameter_index(held)));
    if (!start) continue;
    start->held = held;
    return start;
  }
  return {};
}

// Cycles of one small amplitude lie along the Hopf curve, which is across the wanted curve. One parameter or
// the other serves to move along it.
std::optional<CycleCurveStart> curve_from(const cycles::CycleContext& context, const cycles::HopfPoint& hopf,
                                          const PeriodicKind& kind, std::complex<double> critical) {
  using namespace cycle_curve;
  for (const double amplitude : {curve_amplitude, 3 * curve_amplitude}) {
    for (const int held : {0, 1}) {
      const std::optional<Start> start = start_at_hopf(context, hopf, held);
      if (!start) return {};
      CycleProblem cycles = problem_from(context, *start);
      const auto& [layout, point] = start->orbit;
      const Vector scale = cycles.scale(point.u);
      const Vector outward = point.tangent / continuation::scaled_norm(point.tangent, scale);
      const Vector normal = continuation::normal_to(outward, scale);
      const auto small = correct(cycles, point.u + amplitude * outward, normal, scale, fine_corrector());
      if (!small) continue;
      const Orbit across{layout,
                         {small->point.u, Vector::Unit(point.u.size(), layout.parameter_index(held))}};
      if (auto settled = settle(context, kind, kind.criterion(critical), across, normal)) return settled;
    }
  }
  return {};
}

cycles::Branch follow_cycle_curve(const cycles::CycleContext& context, const CycleCurveStart& start,
                                  double direction, const std::function<bool(const cycles::Cycle&)>& known,
                                  const std::function<bool(const cycles::Cycle&)>& enough) {
  return cycle_curve::CurveFollower(context, start, known, enough).run(direction);
}

}  // namespace taufold::curves
