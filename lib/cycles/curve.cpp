#include "cycles/curve.hpp"

#include <algorithm>

#include "cycles/end_detector.hpp"
#include "cycles/event_locator.hpp"
#include "linalg/work.hpp"

namespace taufold::cycles {
namespace {

using continuation::Arc;
using continuation::Verdict;

// Near a Hopf point the test vanishes with a power of the amplitude, so curves keep this scaled distance.
constexpr double curve_amplitude = 0.01;

// The test is as exact as the multipliers, which are less so than the collocation equations.
continuation::FollowOptions curve_options(const CycleContext& context) {
  continuation::FollowOptions options = follow_options(context);
  options.min_step = 1e-6;
  options.max_steps = 1000;
  options.corrector.noise = 1e-5;
  return options;
}

std::optional<CurveStart> settle(const CycleContext& context, Orbit across, Criterion criterion,
                                 const Vector& normal) {
  CurveProblem problem(context, across, criterion);
  auto corrected = correct(problem, across.point.u, normal, problem.scale(across.point.u),
                           curve_options(context).corrector);
  if (!corrected) return {};
  across.point.u = std::move(corrected->point.u);
  return CurveStart{std::move(across), std::move(corrected->point.tangent), criterion};
}

class CurveFollower {
 public:
  CurveFollower(const CycleContext& context, const CurveStart& start,
                const std::function<bool(const Cycle&)>& known)
      : context_(context),
        start_(start),
        known_(known),
        problem_(context, start.across, start.criterion),
        end_detector_(problem_, start.across.point.u, curve_amplitude),
        floquet_(context),
        sampler_(context) {}

  Branch run(double direction) {
    const Point first{start_.across.point.u, direction * start_.tangent};
    branch_.cycles.push_back(describe(problem_, first.u, ordinary_rows));
    const auto summary = follow(
        problem_, first, [this](Arc& arc) { return observe(arc); }, curve_options(context_));
    branch_.ending = ending_.value_or(end_detector_.explain(summary.reason, branch_.cycles));
    // Towards a homoclinic orbit the multipliers, which define the curve, are the first thing to fail.
    if (branch_.ending == Ending::stalled && end_detector_.slow(branch_.cycles.back()))
      branch_.ending = Ending::homoclinic;
    return std::move(branch_);
  }

 private:
  Verdict observe(Arc& arc) {
    if (meter_.spent() > context_.most_work) return stop(Ending::limit);
    if (end_detector_.overshoots(arc) || problem_.outrun(arc)) return {Verdict::Action::retry_shorter};
    ending_ = cut(arc);
    Cycle cycle = describe(problem_, arc.end().u, ordinary_rows);
    if (!cycle.unstable) return stop(Ending::stalled);
    record_marks(arc);
    branch_.cycles.push_back(std::move(cycle));
    if (!ending_) ending_ = end_detector_.see(arc, branch_.cycles);
    known_length_ = known_(branch_.cycles.back()) ? known_length_ + arc.length() : 0;
    if (!ending_ && known_length_ > std::max(arc.length(), 0.05)) ending_ = Ending::joined;
    if (!ending_ && context_.cancelled()) ending_ = Ending::cancelled;
    if (ending_) return {Verdict::Action::stop};
    return {Verdict::Action::accept, std::min(end_detector_.next_step(), problem_.smooth_step(arc) / 2)};
  }

  Verdict stop(Ending ending) {
    ending_ = ending;
    return {Verdict::Action::stop};
  }

  // Shortens the arc to where the curve ends, if it does.
  std::optional<Ending> cut(Arc& arc) {
    sampler_.describe(problem_.layout_at(arc.end().u), arc.end().u, ordinary_rows);
    if (sampler_.margin().value < -10 * context_.coarse_tolerance()) {
      const auto [position, crossing] = sampler_.exit(problem_, arc);
      arc.shorten_to(arc.at(position));
      return crossing;
    }
    if (cut_at_resonance(arc) || cut_at_reversal(arc)) return Ending::joined;
    if (cut_at_start(arc)) return Ending::closed;
    return {};
  }

  // Where the pair of a torus point meets at 1 or -1, the curve ends on one of folds or doublings.
  bool cut_at_resonance(Arc& arc) {
    if (start_.criterion.label != Label::torus) return false;
    const auto discriminant = [&](const Point& point) { return problem_.discriminant(point.u); };
    const double at_end = discriminant(arc.end());
    if (at_end < 0) return false;
    arc.shorten_to(arc.locate(discriminant, arc.start(), discriminant(arc.start()), arc.end(), at_end));
    return true;
  }

  // Period and parameters all turn back together where the cycle meets one of half its period or a symmetric
  // one. From there the curve would retrace itself.
  bool cut_at_reversal(Arc& arc) const {
    const Vector scale = arc.scale().tail(3);
    const Vector before = arc.start().tangent.tail(3).cwiseQuotient(scale);
    const auto along = [&](double s) {
      return before.dot(arc.interpolate(s).tangent.tail(3).cwiseQuotient(scale));
    };
    const Vector after = arc.end().tangent.tail(3).cwiseQuotient(scale);
    if (before.dot(after) > -0.99 * before.norm() * after.norm() || before[0] * after[0] > 0) return false;
    if (before.norm() + after.norm() < 1e-5) return false;
    arc.shorten_to(arc.interpolate(
        continuation::bracketed_zero(along, 0, arc.length(), along(0), before.dot(after), 1e-8)));
    return true;
  }

  bool cut_at_start(Arc& arc) {
    if (!start_.held || branch_.cycles.size() < 4) return false;
    const Cycle& first = branch_.cycles.front();
    for (const auto& pass :
         arc.passes(problem_.layout().parameter_index(*start_.held), first.parameters[*start_.held])) {
      const bool near = std::abs(problem_.layout().period(pass.u) / first.period - 1) < 1e-3;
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
          cycle.label = Label::mark;
          if (!precise && !branch_.imprecise) branch_.imprecise = cycle.parameters;
          marks.push_back({pass.position, std::move(cycle)});
        }
      }
    }
    std::ranges::stable_sort(marks, {}, &Event::position);
    for (Event& mark : marks) branch_.cycles.push_back(std::move(mark.cycle));
  }

  // The point at full accuracy, or as it is and false.
  std::pair<Cycle, bool> refine(const Point& point, int holding) {
    CurveProblem fine = problem_.twin(point.u);
    Point refined = point;
    if (fine.refine({&refined, 1}, context_.fine_tolerance(), holding))
      return {describe(fine, refined.u, special_rows), true};
    return {describe(problem_, point.u, special_rows), false};
  }

  Cycle describe(CycleProblem& problem, const Vector& u, int rows) {
    Cycle cycle = sampler_.describe(problem.layout_at(u), u, rows);
    cycle.label = start_.criterion.label;
    add_stability(cycle, floquet_(problem, u, context_.coarse_tolerance()));
    return cycle;
  }

  const CycleContext& context_;
  const CurveStart& start_;
  const std::function<bool(const Cycle&)>& known_;
  linalg::WorkMeter meter_;
  CurveProblem problem_;
  CycleEndDetector end_detector_;
  Floquet floquet_;
  CycleSampler sampler_;
  Branch branch_;
  double known_length_ = 0;  // Of the last steps, which have ended on known cycles.
  std::optional<Ending> ending_;
};

}  // namespace

std::optional<CurveStart> curve_through(const CycleContext& context, const Cycle& cycle, int held) {
  Criterion criterion{cycle.label};
  double nearest = 1;
  for (const auto multiplier : cycle.multipliers) {
    const double distance = std::abs(std::abs(multiplier) - 1);
    if (multiplier.imag() <= 0 || distance >= nearest) continue;
    criterion.critical = multiplier;
    nearest = distance;
  }
  const Orbit& orbit = *cycle.orbit;
  auto start = settle(context, orbit, criterion,
                      Vector::Unit(orbit.point.u.size(), orbit.layout.parameter_index(held)));
  if (start) start->held = held;
  return start;
}

// Cycles of one small amplitude lie along the Hopf curve, which is across the wanted curve. One parameter or
// the other serves to move along it.
std::optional<CurveStart> curve_from(const CycleContext& context, const HopfPoint& hopf,
                                     Criterion criterion) {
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
      if (auto settled = settle(context, across, criterion, normal)) return settled;
    }
  }
  return {};
}

Branch follow_curve(const CycleContext& context, const CurveStart& start, double direction,
                    const std::function<bool(const Cycle&)>& known) {
  return CurveFollower(context, start, known).run(direction);
}

}  // namespace taufold::cycles
