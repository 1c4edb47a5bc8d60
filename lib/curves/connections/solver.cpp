#include "curves/connections/solver.hpp"

#include <algorithm>

#include "curves/driver.hpp"

namespace taufold::curves {
namespace {

using continuation::Vector;

// The period is changed by this factor, to see where the time goes.
constexpr double probing_factor = 1.15;
// A saddle is part of the connection if it takes least_time_share of that time. Together they must take
// whole_time_share, and the cycle's size may change by no more than size_change.
constexpr double least_time_share = 0.01;
constexpr double whole_time_share = 0.95;
constexpr double size_change = 0.02;
// From this depth on, those shares have their limiting values.
constexpr double settled_depth = 10;
// A cycle this deep has its period from the saddle.
constexpr double promising_depth = 4;
// Towards a fold the parameter converges as 1 / T^2, and towards a resonant heteroclinic cycle as 1 / T. Such
// a law holds if it predicts the drift within this share.
constexpr double law_error = 0.25;
constexpr int most_lengthenings = 6;
// One change of the period may take this share of the work of a branch.
constexpr std::int64_t changes_per_branch = 40;

// Continues a cycle in its period and one parameter, as far as a given period.
class PeriodFollower final : public Follower, public cycles::CycleProblem {
 public:
  PeriodFollower(const cycles::CycleContext& context, const cycles::Orbit& orbit, std::optional<int> held,
                 double period)
      : CycleProblem(context, orbit.layout, orbit.point.u, orbit.point.u,
                     {.held = held, .equal_halves = true}),
        first_(orbit.point.u[orbit.layout.period_index()]),
        last_(std::log(period)) {}

  std::optional<cycles::Orbit> run(const Vector& u) {
    auto start = correct_holding(*this, u, layout().period_index(), follow_options().corrector);
    if (!start) return {};
    start->point.tangent *= last_ - first_;
    drive(*this, start->point, {context().cancelled, context().most_work / changes_per_branch});
    return std::move(reached_);
  }

 private:
  std::vector<continuation::Bound> bounds() const override {
    return {{layout().period_index(), std::min(first_, last_), std::max(first_, last_)}};
  }
  continuation::Problem& problem() override { return *this; }
  continuation::FollowOptions follow_options() const override {
    continuation::FollowOptions options = cycles::follow_options(context());
    options.first_step = 0.05;
    options.corrector.noise = sensitive_noise;
    options.min_step = cycles::shortest_retried_step / 10;
    return options;
  }
  Review review(continuation::Arc& arc) override { return outrun(arc) ? Review::retry() : Review{}; }
  std::optional<End> record(continuation::Arc& arc) override {
    if (arc.end().u[layout().period_index()] == last_) reached_ = {layout_at(arc.end().u), arc.end()};
    return {};
  }
  double next_step(const continuation::Arc& /*arc*/) override { return INFINITY; }
  End explain(const continuation::Summary& /*summary*/) override { return End::range; }

  double first_;  // Logarithms of periods.
  double last_;
  std::optional<cycles::Orbit> reached_;
};

int varied_beside(std::optional<int> held) { return held == 0 ? 1 : 0; }

double deepest(const Itinerary& itinerary) {
  double depth = 0;
  for (const Saddle& saddle : itinerary.saddles) depth = std::max(depth, saddle.rate() * saddle.dwell);
  return depth;
}

}  // namespace

double depth_for(const Itinerary& itinerary, double single) {
  return itinerary.is_sensitive() ? 0.75 * single : single;
}

bool ConnectionSolver::change_period(cycles::Orbit& orbit, double period, std::optional<int> held) const {
  std::optional<cycles::Orbit> reached = PeriodFollower(context, orbit, held, period).run(orbit.point.u);
  if (!reached) return false;
  orbit = *std::move(reached);
  return true;
}

// Solves at the orbit's period on a mesh of this tolerance, and returns d parameter / d log T.
std::optional<double> ConnectionSolver::drift(cycles::Orbit& orbit, std::optional<int> held,
                                              double tolerance) const {
  continuation::Point point = orbit.point;
  cycles::CycleProblem problem(context, orbit.layout, point.u, point.u, {.held = held, .equal_halves = true});
  point.tangent = Vector::Unit(point.u.size(), orbit.layout.period_index());
  if (!problem.refine({&point, 1}, tolerance)) return {};
  orbit = {problem.layout_at(point.u), point};
  return point.tangent[problem.varied_index()] / point.tangent[orbit.layout.period_index()];
}

std::optional<Connection> ConnectionSolver::saddle_node(cycles::Orbit orbit, std::optional<int> held) {
  const cycles::Cycle cycle = sample(orbit);
  std::optional<Itinerary> itinerary = finder.find_fold(cycle, held);
  if (!itinerary) return {};
  const Saddle& fold = itinerary->saddles.front();
  // On the other side of the fold the cycle dwells at a saddle.
  const std::optional<Itinerary> beyond = finder.find(cycle);
  const auto is_there = [&](const Saddle& saddle) {
    return finder.coincide(cycle, saddle.point.state, fold.point.state);
  };
  if (beyond && std::ranges::any_of(beyond->saddles, is_there)) return {};

  const int varied = varied_beside(held);
  const double value = fold.point.parameters[varied];
  if (std::abs(value - cycle.parameters[varied]) >
      context.tolerance * context.parameters[varied].scale(value)) {
    // The law is one of the time spent at the fold, which may be only a part of the period.
    const std::optional<double> slope = drift(orbit, held, context.coarse_tolerance());
    const double ratio = slope.value_or(0) / 2 / (value - orbit.layout.parameters(orbit.point.u)[varied]);
    if (!(ratio > 1 - law_error && ratio * fold.total / cycle.period < 1 + law_error)) return {};
  }
  return Connection{std::move(orbit), *std::move(itinerary)};
}

// Drops the saddles that the cycle only happens to pass. Returns the share of the change in the period that
// the others take.
double ConnectionSolver::keep_growing(const cycles::Cycle& cycle, const Itinerary& before,
                                      Itinerary& after) const {
  double taken = 0;
  std::erase_if(after.saddles, [&](const Saddle& saddle) {
    const auto same = std::ranges::find_if(before.saddles, [&](const Saddle& earlier) {
      return finder.coincide(cycle, earlier.point.state, saddle.point.state);
    });
    if (same == before.saddles.end()) return true;
    const double share = (saddle.total - same->total) / (after.period - before.period);
    if (share > least_time_share) taken += share;
    return share <= least_time_share;
  });
  return taken;
}

std::variant<Connection, NoConnection> ConnectionSolver::identify(cycles::Orbit orbit,
                                                                  std::optional<int> held) {
  std::optional<Itinerary> before = finder.find(sample(orbit));
  for (int round = 0; before && round < most_lengthenings; ++round) {
    const double depth = deepest(*before);
    const bool is_settled = depth > settled_depth;
    // Shorter cycles are the easier to solve.
    const double factor = depth > 1.4 * settled_depth ? 1 / probing_factor
                          : is_settled                ? probing_factor
                                                      : 1.4;
    if (!change_period(orbit, factor * before->period, held) &&
        !(is_settled && change_period(orbit, before->period / factor, held)))
      return NoConnection::unsolved;
    const cycles::Cycle cycle = sample(orbit);
    std::optional<Itinerary> after = finder.find(cycle);
    if (!after) break;
    Itinerary kept = *after;
    const double share = keep_growing(cycle, *before, kept);
    if (share > whole_time_share && std::abs(after->size / before->size - 1) < size_change) {
      if (auto itinerary = finder.track(cycle, kept))
        return Connection{std::move(orbit), *std::move(itinerary)};
    }
    if (is_settled && round > 0) break;
    before = std::move(after);
  }
  return NoConnection::no_equilibrium;
}

// As the truncation falls with exp(-depth), it is about drift / depth. Where robust connections on invariant
// faces only change their stability, it falls with 1 / T instead, and is the drift itself.
std::optional<Connection> ConnectionSolver::refine(Connection connection, std::optional<int> held) {
  auto& [orbit, itinerary] = connection;
  const int varied = varied_beside(held);
  const double allowed =
      10 * context.tolerance * context.parameters[varied].scale(itinerary.parameters()[varied]);
  const double depth = depth_for(itinerary, std::log(10 / context.tolerance));
  double period = itinerary.period_for_depth(depth);
  if (period < itinerary.period && itinerary.is_sensitive()) change_period(orbit, period, held);
  std::optional<Connection> good_enough;
  std::optional<double> last_limit;
  for (int round = 0; round < most_lengthenings; ++round) {
    const bool is_stuck = period > itinerary.period && !change_period(orbit, period, held);
    std::optional<double> slope = drift(orbit, held, context.fine_tolerance());
    if (!slope && round == 0 && itinerary.is_sensitive() &&
        change_period(orbit, itinerary.period_for_depth(settled_depth + 1), held))
      slope = drift(orbit, held, context.fine_tolerance());
    if (!slope) break;
    cycles::Cycle cycle = sample(orbit);
    const double limit = cycle.parameters[varied] + *slope;
    const bool is_resonant =
        itinerary.kind == Kind::heteroclinic && last_limit && std::abs(*slope) > allowed &&
        std::abs(limit - *last_limit) < std::min(allowed, law_error * std::abs(*slope) / 10);
    if (is_resonant) cycle.parameters[varied] = limit;
    std::optional<Itinerary> tracked = finder.track(cycle, itinerary);
    if (!tracked) break;
    itinerary = *std::move(tracked);
    if (is_resonant && !is_stuck) return connection;
    if (itinerary.depth() > settled_depth) {
      if (std::abs(*slope) <= allowed) return connection;
      if (std::abs(*slope) <= allowed * settled_depth) good_enough = connection;
    }
    if (is_stuck) break;
    last_limit = limit;
    period = itinerary.period_for_depth(std::max(depth, 1.3 * itinerary.depth()));
  }
  return good_enough;
}

std::variant<Connection, NoConnection> ConnectionSolver::solve(const cycles::Orbit& orbit,
                                                               std::optional<int> held) {
  if (std::optional<Connection> on_fold = saddle_node(orbit, held)) return *std::move(on_fold);
  if (std::optional<Itinerary> past =
          held ? std::nullopt : finder.find_past_branch_point(sample(orbit, cycles::special_rows)))
    return Connection{orbit, *std::move(past)};
  std::variant<Connection, NoConnection> found = identify(orbit, held);
  Connection* rough = std::get_if<Connection>(&found);
  if (!rough) return found;
  if (std::optional<Connection> refined = refine(std::move(*rough), held)) return *std::move(refined);
  return NoConnection::unsolved;
}

bool ConnectionSolver::is_promising(const cycles::Orbit& orbit) {
  const std::optional<Itinerary> itinerary = finder.find(sample(orbit));
  return itinerary && deepest(*itinerary) > promising_depth &&
         itinerary->excursion() < 0.75 * itinerary->period;
}

}  // namespace taufold::curves
