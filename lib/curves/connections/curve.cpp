#include "curves/connections/curve.hpp"

#include <algorithm>

#include "curves/driver.hpp"
#include "curves/kinds/registry.hpp"
#include "cycles/collocation/long_period.hpp"

namespace taufold::curves {
namespace connection_curve {
namespace {

using continuation::Arc;
using continuation::ArcPoint;

// The period is left alone while 0 <= log(T / the period needed) <= period_slack.
constexpr double period_slack = 0.25;
// Its gradient is changed only if that alters log T by more than this over a step.
constexpr double least_correction = 0.04;
// A wrong period is put right over this scaled distance in the parameters, if there is time.
constexpr double correction_span = 0.05;
// A step is retried if it changes the rate by more than this factor, or keeps less than this share of the
// depth.
constexpr double largest_rate_change = 1.7;
constexpr double least_depth_share = 0.65;
constexpr double shortest_step = 1e-7;
// A test that stays below this is zero but for rounding, as the saddle quantity of a conservative system is.
constexpr double test_noise = 1e-6;
// The curve has come round if it passes within this scaled distance of its start, with the same excursion.
constexpr double returning_distance = 1e-4;
// It retraces itself if the cosine between two of its chords is below this.
constexpr double reversing_cosine = -0.9999;
// The orbits are splitting at another equilibrium if their excursion grows by splitting_growth while the
// parameters move by less than settled_distance, scaled. At a stall, stalling_distance is enough.
constexpr double splitting_growth = 1.1;
constexpr double settled_distance = 1e-4;
constexpr double stalling_distance = 1e-2;
// So they are once a pass between their loops deepens beyond splitting_depth, or has stalling_depth at a
// stall. From fragile_depth on, such a pass is nearer to the saddle than the usual mesh resolves.
constexpr double splitting_depth = 8;
constexpr double stalling_depth = 5;
constexpr double fragile_depth = 2;
// An orbit is running off to infinity once it is this many times as large as the states' sizes.
constexpr double escaping_size = 1e4;
constexpr double stalling_size = 1e2;
// A curve may take this share of the work of a branch of cycles, as it needs no multipliers.
constexpr std::int64_t curves_per_branch = 3;

// Continues a cycle of long period in two parameters, with the period kept at what its saddles need. See
// docs/methods/connections.md.
class ConnectionFollower final : public Follower {
 public:
  ConnectionFollower(ConnectionSolver& solver, const ConnectionStart& start,
                     std::span<const taufold::Point> points)
      : solver_(solver),
        study_(solver.initial.study),
        start_(start),
        points_(points),
        kind_(connection_kind(start.connection.itinerary.kind)),
        problem_(solver.context, start.connection.orbit, start.gradient),
        steps_{start.connection.itinerary},
        leading_(start.held) {}

  ConnectionCurve run(double direction) {
    const auto& [orbit, itinerary] = start_.connection;
    add_row(kind_.kind, solver_.finder.describe(solver_.sample(orbit), itinerary), itinerary);
    auto first = correct_holding(problem_, orbit.point.u, orbit.layout.parameter_index(start_.held),
                                 follow_options().corrector);
    if (first) {
      first->point.tangent *= direction;
      curve_.end = drive(*this, first->point,
                         {solver_.context.cancelled, solver_.context.most_work / curves_per_branch});
    }
    if (curve_.end == End::stalled || curve_.end == End::limit) explain_trouble();
    return std::move(curve_);
  }

 private:
  continuation::Problem& problem() override { return problem_; }

  continuation::FollowOptions follow_options() const override {
    continuation::FollowOptions options = cycles::follow_options(solver_.context);
    options.first_step = 0.02;
    options.min_step = shortest_step;
    options.max_steps = 1500;
    options.corrector.tolerance /= 10;  // Extrapolation to an end amplifies the error so much.
    if (steps_.front().is_sensitive()) options.corrector.noise = sensitive_noise;
    return options;
  }

  Review review(Arc& arc) override {
    if (problem_.outrun(arc)) return Review::retry();
    leading_ = std::abs(heading(arc)[1]) > std::abs(heading(arc)[0]) ? 1 : 0;
    cut_ = cut(arc);
    next_ = itinerary_at(arc.end());
    if (!next_) return cut_ ? Review::ends(*cut_) : Review::retry();
    const Itinerary& before = steps_.back();
    if (next_->kind != kind_.kind || before.kind != kind_.kind) return {};
    const bool is_abrupt =
        std::abs(std::log(next_->rate() / before.rate())) > std::log(largest_rate_change) ||
        next_->depth() < least_depth_share * std::min(kind_.depth(before), before.depth());
    return is_abrupt && arc.length() > cycles::shortest_retried_step ? Review::retry() : Review{};
  }

  std::optional<End> record(Arc& arc) override {
    if (turns_back(*next_)) return End::joined;
    if (next_->kind == kind_.kind) {
      Solution row = solver_.finder.describe(std::move(cycle_), *next_);
      record_events(arc, *next_);
      const bool is_marked = kind_.has_marks() && (study_.is_marked(0, row.parameters[0]) ||
                                                   study_.is_marked(1, row.parameters[1]));
      if (!is_marked) add_row(kind_.kind, std::move(row), *next_);
    } else {
      curve_.sequel = {{problem_.layout_at(arc.end().u), arc.end()}, leading_};
    }
    steps_.push_back(*std::move(next_));
    if (cut_) return cut_;
    if (const std::optional<End> end = kind_.natural_end(progress())) return end;
    if (steps_.back().size > escaping_size) return End::unbounded;
    const double side_depth = steps_.back().side_depth();
    if (splits(settled_distance) ||
        (side_depth > splitting_depth && side_depth > steps_.front().side_depth() + 1))
      return End::homoclinic;
    return {};
  }

  // Also sets the period and the accuracy of the mesh for that step.
  double next_step(const Arc& arc) override {
    steer(arc);
    const cycles::CycleContext& context = solver_.context;
    const bool is_fine = steps_.back().side_depth() > fragile_depth || kind_.nears_its_end(progress());
    problem_.sharpen(is_fine ? context.coarse_tolerance() / context.fine_tolerance() : 1);
    return problem_.smooth_step(arc) / 2;
  }

  End explain(const continuation::Summary& summary) override {
    using continuation::Stop;
    if (summary.reason == Stop::bound) return End::range;
    if (summary.reason == Stop::undefined) return End::domain;
    return summary.reason == Stop::step_limit ? End::limit : End::stalled;
  }

  void explain_trouble() {
    if (const End end = kind_.end_at_stall(progress()); end != End::stalled) {
      curve_.end = end;
    } else if (steps_.back().size > stalling_size) {
      curve_.end = End::unbounded;
    } else if (splits(stalling_distance) || steps_.back().side_depth() > stalling_depth) {
      curve_.end = End::homoclinic;
    }
  }

  ConnectionProgress progress() { return {solver_, points_, steps_, leading_, curve_}; }

  // The direction of the parameters at the end of the step, scaled.
  static Eigen::Vector2d heading(const Arc& arc) {
    return arc.end().tangent.tail<2>().cwiseQuotient(arc.scale().tail<2>()).normalized();
  }

  std::optional<Itinerary> itinerary_at(const continuation::Point& point) {
    cycle_ = solver_.sampler.describe(problem_.layout_at(point.u), point.u, cycles::ordinary_rows);
    return kind_.track(solver_.finder, cycle_, steps_.back(), leading_);
  }

  void add_row(Kind kind, Solution solution, const Itinerary& itinerary) {
    curve_.rows.push_back({kind, std::move(solution), itinerary.excursion() / itinerary.passes()});
  }

  // The period needed varies about as the inverse of the rate. What that misses is put right gradually.
  void steer(const Arc& arc) {
    const Itinerary& now = steps_.back();
    const Itinerary& before = steps_.end()[-2];
    const double length = (arc.end().u - arc.start().u).tail<2>().cwiseQuotient(arc.scale().tail<2>()).norm();
    double slope = 0;
    double span = length;  // Over which a wrong gradient would act.
    if (now.kind == kind_.kind && before.kind == kind_.kind && length > 0) {
      const double secant = std::log(before.rate() / now.rate()) / length;
      const double growth = secant / std::exchange(last_secant_, secant);
      slope = std::isfinite(growth) && growth > 0
                  ? secant * std::clamp(growth, 1 / largest_rate_change, largest_rate_change)
                  : secant;
      const double depth = kind_.depth(now);
      const double excess = std::log(now.period / now.period_for_depth(depth));
      if (excess < 0 || excess > period_slack) {
        if (now.depth() > 0.8 * depth)
          span = std::max(2 * length, std::min(correction_span, 0.5 / std::abs(slope)));
        slope += (period_slack / 2 - excess) / span;
      }
    }
    const Eigen::Vector2d scale = arc.scale().tail<2>();
    const double present = problem_.gradient().cwiseProduct(scale).dot(heading(arc));
    if (std::abs(slope - present) * span > least_correction)
      problem_.change_gradient(slope * heading(arc).cwiseQuotient(scale));
  }

  // Shortens the arc to where the curve leaves the domain or comes round, if it does.
  std::optional<End> cut(Arc& arc) {
    cycles::CycleSampler& sampler = solver_.sampler;
    if (may_leave_domain_) {
      sampler.describe(problem_.layout_at(arc.end().u), arc.end().u, cycles::ordinary_rows);
      if (sampler.margin().value < -10 * solver_.context.coarse_tolerance()) {
        const auto [position, crossing] = sampler.exit(problem_, arc);
        arc.shorten_to(arc.at(position));
        return crossing;
      }
    }
    if (steps_.size() < 4) return {};
    const Itinerary& first = steps_.front();
    const std::span<const double> origin =
        start_.connection.orbit.layout.parameters(start_.connection.orbit.point.u);
    for (const ArcPoint& pass :
         arc.passes(problem_.layout().parameter_index(start_.held), origin[start_.held])) {
      if (scaled_offset(study_, problem_.layout().parameters(pass.u), origin).norm() > returning_distance)
        continue;
      const std::optional<Itinerary> again = itinerary_at(pass);
      if (!again || std::abs(std::log(again->excursion() / first.excursion())) > std::log(splitting_growth))
        continue;
      arc.shorten_to(pass);
      return End::closed;
    }
    return {};
  }

  // Where an orbit meets its mirror image, the curve would retrace itself.
  bool turns_back(const Itinerary& next) const {
    if (steps_.size() < 2 || next.kind != kind_.kind) return false;
    const Eigen::Vector2d before =
        scaled_offset(study_, steps_.back().parameters(), steps_.end()[-2].parameters());
    const Eigen::Vector2d after = scaled_offset(study_, next.parameters(), steps_.back().parameters());
    const bool has_moved = std::min(before.norm(), after.norm()) > settled_distance;
    return has_moved && before.normalized().dot(after.normalized()) < reversing_cosine;
  }

  bool splits(double distance) const {
    const Itinerary& now = steps_.back();
    for (auto earlier = steps_.rbegin(); earlier != steps_.rend(); ++earlier) {
      if (scaled_offset(study_, earlier->parameters(), now.parameters()).norm() > distance) return false;
      if (earlier->kind != kind_.kind || now.kind != kind_.kind) return false;
      // Where the whole orbit slows down, the rate falls in step.
      if (now.excursion() > splitting_growth * earlier->excursion())
        return now.kind == Kind::snic || now.rate() * std::sqrt(splitting_growth) > earlier->rate();
    }
    return false;
  }

  struct Special {
    double position;
    Kind kind;
    Connection connection;
  };

  void record_events(const Arc& arc, const Itinerary& after) {
    if (!kind_.has_marks()) return;
    std::vector<Special> found;
    for (const Mark& mark : study_.marks) {
      for (const ArcPoint& pass : arc.passes(problem_.layout().parameter_index(mark.parameter), mark.value)) {
        if (auto connection = refined(pass, mark.parameter))
          found.push_back({pass.position, Kind::mark, *std::move(connection)});
      }
    }
    for (const ConnectionKind::Event& event : kind_.events(after)) {
      if (auto special = locate(arc, event, event.test(steps_.back()), event.test(after)))
        found.push_back(*std::move(special));
    }
    std::ranges::stable_sort(found, {}, &Special::position);
    for (const Special& special : found)
      add_row(special.kind, solver_.describe(special.connection), special.connection.itinerary);
  }

  // To the tolerance; or else as it is, and remarked on.
  std::optional<Connection> refined(const continuation::Point& point, int held) {
    std::optional<Itinerary> itinerary = itinerary_at(point);
    std::optional<Connection> rough;
    if (itinerary) {
      rough = {{problem_.layout_at(point.u), point}, *std::move(itinerary)};
      if (std::optional<Connection> fine = solver_.refine(*rough, held)) return fine;
    }
    if (!curve_.imprecise) curve_.imprecise = cycle_.parameters;
    return rough;
  }

  // The zero is found on the curve as it is followed, and then by the secant method on refined connections.
  std::optional<Special> locate(const Arc& arc, const ConnectionKind::Event& event, double before,
                                double after) {
    if (!(before * after < 0) || std::max(std::abs(before), std::abs(after)) < test_noise) return {};
    const auto test = [&](const continuation::Point& point) {
      const std::optional<Itinerary> itinerary = itinerary_at(point);
      return itinerary ? event.test(*itinerary) : after;
    };
    const std::optional<ArcPoint> zero = arc.zero_between(test, arc.start(), arc.end(), test_noise);
    std::optional<Connection> best = zero ? refined(*zero, leading_) : std::nullopt;
    if (!best) return {};
    const int index = problem_.layout().parameter_index(leading_);
    double slope = (after - before) / (arc.end().u[index] - arc.start().u[index]);
    for (int round = 0; round < 3; ++round) {
      const double value = event.test(best->itinerary);
      const double shift = -value / slope;
      if (!(std::abs(shift) > solver_.context.fine_tolerance() * arc.scale()[index])) break;
      Connection moved = *best;
      moved.orbit.point.u[moved.orbit.layout.parameter_index(leading_)] += shift;
      std::optional<Connection> better = solver_.refine(std::move(moved), leading_);
      if (!better || std::abs(event.test(better->itinerary)) >= std::abs(value)) break;
      slope = (event.test(better->itinerary) - value) / shift;
      best = std::move(better);
    }
    return Special{zero->position, event.kind, *std::move(best)};
  }

  static bool has_edges(const model::System& system) {
    const auto is_finite = [](double bound) { return std::isfinite(bound); };
    return system.state_dependent_lags || !system.constraints.empty() ||
           std::ranges::any_of(system.lower, is_finite) || std::ranges::any_of(system.upper, is_finite);
  }

  ConnectionSolver& solver_;
  const Study& study_;
  const ConnectionStart& start_;
  std::span<const taufold::Point> points_;
  const ConnectionKind& kind_;
  const bool may_leave_domain_ = has_edges(study_.system);
  cycles::LongPeriodProblem problem_;
  std::vector<Itinerary> steps_;
  int leading_;
  double last_secant_ = 0;  // Of -log(rate) over the last step.
  ConnectionCurve curve_;
  std::optional<End> cut_;         // Why the step under review was cut short.
  std::optional<Itinerary> next_;  // At its end.
  cycles::Cycle cycle_;            // Where an itinerary was last made.
};

}  // namespace
}  // namespace connection_curve

// A branch of cycles may have run on to a far longer period than the curve needs.
ConnectionStart start_through(ConnectionSolver& solver, Connection connection, int held) {
  const ConnectionKind& kind = connection_kind(connection.itinerary.kind);
  const double needed = connection.itinerary.period_for_depth(kind.depth(connection.itinerary));
  const double slack = std::exp(connection_curve::period_slack);
  cycles::Orbit shorter = connection.orbit;
  if (connection.itinerary.period > slack * needed &&
      solver.change_period(shorter, std::sqrt(slack) * needed, held)) {
    std::optional<Itinerary> itinerary =
        kind.track(solver.finder, solver.sample(shorter), connection.itinerary, held);
    if (itinerary && itinerary->kind == kind.kind) connection = {std::move(shorter), *std::move(itinerary)};
  }
  return {std::move(connection), held};
}

ConnectionCurve follow_connections(ConnectionSolver& solver, const ConnectionStart& start, double direction,
                                   std::span<const taufold::Point> points) {
  return connection_curve::ConnectionFollower(solver, start, points).run(direction);
}

}  // namespace taufold::curves
