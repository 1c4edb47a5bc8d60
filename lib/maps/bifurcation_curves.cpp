#include "maps/bifurcation_curves.hpp"

#include <algorithm>
#include <cmath>

#include "maps/coefficients.hpp"

namespace taufold::maps {
namespace {

// Two multipliers within this of the critical value are each known far less exactly than their sum is.
constexpr double close_multipliers = 1e-2;
// A fold curve has a cusp where its scaled speed in the plane falls to <= cusp_speed.
constexpr double cusp_speed = 1e-5;
// A bifurcation lies on a curve of branch points within this distance, as neither is exact.
constexpr double near_branch_curve = 1e-3;
// A zero of l1 is a pole if another multiplier is within this of 1 or -1.
constexpr double near_pole = 1e-4;
// l1 has a pole at the end of a torus curve, so it is looked at up to this share of the last step.
constexpr double before_end = 0.99;

class CurveTracer final : public Tracer {
 public:
  CurveTracer(Context& context, OrbitProblem& problem, CriticalCondition condition)
      : Tracer(context, problem), critical_(std::move(condition)) {}

 private:
  Multipliers of_block(const Vector& u) {
    return multipliers_of(context_.map, context_.visit(period(), u), critical_.block);
  }

  /// The cosine of the critical pair's angle. Beyond 1 in size, the pair is real.
  double cosine(const Vector& u) {
    const Multipliers multipliers = of_block(u);
    if (multipliers.size() < 2) return NAN;
    const auto [a, b] = reciprocal_pair(multipliers);
    return (a + b).real() / 2;
  }

  /// The multipliers that the curve holds on the circle.
  std::vector<Complex> held(const Vector& u) {
    if (critical_.kind != Kind::torus) return {critical_.kind == Kind::period_doubling ? -1.0 : 1.0};
    const Complex multiplier = std::polar(1.0, std::acos(std::clamp(cosine(u), -1.0, 1.0)));
    return {multiplier, std::conj(multiplier)};
  }

  Multipliers free_multipliers(const Vector& u) override {
    Multipliers others = context_.multipliers(period(), u);
    const std::vector<Complex> values = held(u);
    if (others.size() <= values.size()) return {};
    Complex error = 0;
    for (const Complex value : values) error += take_nearest(others, value) - value;
    for (Complex& other : others) {
      if (values.size() == 1 && std::abs(other - values[0]) < close_multipliers)
        other += std::exchange(error, 0);
    }
    return others;
  }

  Solution row_at(const Vector& u) override {
    const std::vector<Complex> values = held(u);
    Solution row = context_.describe(period(), u, values);
    if (critical_.kind == Kind::torus) row.coefficients = {{"angle", std::arg(values[0])}};
    if (has_criticality()) row.l1 = first_coefficient(context_, period(), u, values[0]);
    return row;
  }

  bool has_criticality() const {
    return critical_.kind == Kind::torus || critical_.kind == Kind::period_doubling;
  }

  void add_point(Kind kind, const continuation::ArcPoint& point) {
    const std::vector<Complex> values = held(point.u);
    Solution row = context_.describe(period(), point.u, values);
    add_coefficients(context_, kind, period(), point.u, values[0], row);
    stops_.push_back({point, std::move(row), kind, values[0]});
  }

  void add_resonance(int order, const continuation::ArcPoint& point) {
    const Complex multiplier = order <= 2 ? Complex(3 - 2 * order) : held(point.u)[0];
    Solution row = context_.describe(period(), point.u, std::array{multiplier, std::conj(multiplier)});
    row.coefficients = {{"order", order}};
    stops_.push_back({point, std::move(row), Kind::resonance, multiplier});
  }

  std::optional<continuation::ArcPoint> where_cosine_is(const continuation::Arc& arc, double value) {
    const auto test = [&](const continuation::Point& point) { return cosine(point.u) - value; };
    return arc.zero_between(test, arc.start(), arc.end(), on_circle);
  }

  // A torus curve ends where its pair turns real. Beyond, the same equation holds at neutral saddles.
  std::optional<End> own_end(continuation::Arc& arc) override {
    const double last = critical_.kind == Kind::torus ? cosine(arc.end().u) : 0;
    if (!(std::abs(last) >= 1)) return {};
    arc.shorten_to(where_cosine_is(arc, std::copysign(1.0, last)).value_or(arc.start()));
    if (arc.length() > 0) add_resonance(last > 0 ? 1 : 2, arc.end());
    return End::joined;
  }

  // At a cusp the curve stands still in the plane, and turns back.
  void find_cusp(const continuation::Arc& arc) {
    const auto velocity = [&](const continuation::Point& point) {
      const int first = problem_.index_of(0);
      return Complex(point.tangent[first] / arc.scale()[first],
                     point.tangent[first + 1] / arc.scale()[first + 1]);
    };
    const Complex before = velocity(arc.start());
    const auto onward = [&](const continuation::Point& point) { return (velocity(point) / before).real(); };
    const auto turn = arc.zero_between(onward, arc.start(), arc.end());
    if (turn && std::abs(velocity(*turn)) <= cusp_speed) add_point(Kind::cusp, *turn);
  }

  void find_change_of_criticality(const continuation::Arc& arc, bool ends_at_pole) {
    const auto l1 = [&](const continuation::Point& point) {
      return first_coefficient(context_, period(), point.u, held(point.u)[0]).value_or(0);
    };
    const continuation::ArcPoint end = ends_at_pole ? arc.at(before_end * arc.length()) : arc.end();
    if (!(l1(arc.start()) * l1(end) < 0)) return;
    const auto zero = arc.zero_between(l1, arc.start(), end);
    if (!zero) return;

    const Multipliers others = free_multipliers(zero->u);
    if (std::min(distance_to(others, 1), distance_to(others, -1)) > near_pole)
      add_point(critical_.kind == Kind::torus ? Kind::chenciner : Kind::generalized_flip, *zero);
  }

  bool find_stops(continuation::Arc& arc, const std::vector<Crossing>& crossings) override {
    const bool ends_at_pole = !stops_.empty();
    for (const Crossing& crossing : crossings) {
      const Vector& u = crossing.point.u;
      std::vector<Complex> values = held(u);
      // A second multiplier at the same place is a resonance, unless an invariant subspace keeps the two
      // apart.
      Multipliers block = of_block(u);
      const bool repeats = values.size() == 1 && crossing.multiplier == values[0] && block.size() > 1 &&
                           critical_.kind != Kind::branch;
      if (repeats) take_nearest(block, values[0]);
      if (repeats && distance_to(block, values[0]) < close_multipliers) {
        add_resonance(values[0].real() > 0 ? 1 : 2, crossing.point);
        continue;
      }
      values.push_back(crossing.multiplier);
      if (crossing.multiplier.imag() != 0) values.push_back(std::conj(crossing.multiplier));
      stops_.push_back({crossing.point, context_.describe(period(), u, values)});
    }
    if (critical_.kind == Kind::fold) find_cusp(arc);
    for (const int order : {3, 4}) {
      const auto point =
          critical_.kind == Kind::torus ? where_cosine_is(arc, order == 3 ? -0.5 : 0) : std::nullopt;
      if (point) add_resonance(order, *point);
    }
    if (has_criticality()) find_change_of_criticality(arc, ends_at_pole);
    return true;
  }

  CriticalCondition critical_;
};

}  // namespace

CriticalCondition BifurcationCurves::condition_of(const Event& event) const {
  const Orbit& orbit = event.orbit;
  std::array<double, 2> gaps{INFINITY, INFINITY};
  for (const bool across : {false, true}) {
    const std::vector<int> block = block_of(context_.map, orbit.pins, across);
    if (block.empty()) continue;
    gaps[across ? 1 : 0] = distance_to(
        multipliers_of(context_.map, context_.visit(orbit.period, orbit.u), block), event.multiplier);
  }
  const bool across = gaps[1] < gaps[0];
  return {event.kind, block_of(context_.map, orbit.pins, across), across};
}

bool BifurcationCurves::is_known(const Event& event) const {
  return std::ranges::any_of(traces_, [&](const Trace& trace) {
    const std::optional<CriticalCondition>& critical = trace.family.condition;
    if (!critical || critical->kind != event.kind) return false;
    if (covers(context_, trace, event.orbit)) return true;
    const auto is_near = [&](const Vector& node) {
      return context_.distance({trace.family.period, node}, event.orbit) <= near_branch_curve;
    };
    return event.kind == Kind::branch && trace.family.pins == event.orbit.pins &&
           std::ranges::any_of(trace.nodes, is_near);
  });
}

void BifurcationCurves::add(const Event& event, int moving) {
  if (event.kind == Kind::mark || event.kind == Kind::watch || context_.study.cancelled() || is_known(event))
    return;
  const CriticalCondition condition = condition_of(event);
  OrbitProblem problem(context_, {event.orbit.period, event.orbit.pins, 0, condition});
  const Vector guess = problem.prepare(event.orbit, moving);
  const auto start = correct_holding(problem, guess, problem.index_of(1 - moving), orbit_corrector);
  if (!start) return failed_.push_back(event);
  Event solved = event;
  solved.orbit = problem.orbit_at(start->point.u);
  if (is_known(solved)) return;
  Trace trace = CurveTracer(context_, problem, condition).trace(start->point);
  if (trace.nodes.size() < 2) return failed_.push_back(event);
  add_special_points(context_, trace, traces_.size(), points_);
  traces_.push_back(std::move(trace));
}

std::vector<Event> BifurcationCurves::stranded() const {
  std::vector<Event> events = failed_;
  std::erase_if(events, [&](const Event& event) { return is_known(event); });
  return events;
}

}  // namespace taufold::maps
