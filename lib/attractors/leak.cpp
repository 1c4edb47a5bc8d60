#include "attractors/leak.hpp"

#include <cmath>

#include "attractors/trial.hpp"

namespace taufold::attractors {
namespace {

// The push comes so many loops early, and is at most this share of the swings. By the time that it matters,
// what it has moved off the attractor has shrunk further still.
constexpr double loops_of_notice = 5;
constexpr double largest_nudge = 5e-4;
// Each round tries this many pushes on either side of the best, and narrows the search by that factor.
constexpr int pushes_each_side = 4;
constexpr int narrowing_rounds = 16;
// The best orbit is then followed for so many loops.
constexpr double loops_to_leave = 150;

struct Approach {
  double distance = std::numeric_limits<double>::infinity();
  int piece = 0;
};

// The closest that the orbit comes to the point, from the given piece on.
Approach closest_approach(SearchContext& context, const Orbit& orbit, const PointTrap& point, int first) {
  std::vector<double> state(context.size());
  const auto distance = [&](int piece, double s) {
    for (int i = 0; i < context.size(); ++i)
      state[i] = orbit.plain(context.flow, i, orbit.path.at(piece, i)(s));
    return point.euclidean_distance(context, state);
  };
  Approach best;
  for (int piece = first; piece < orbit.path.pieces(); ++piece) {
    if (const double middle = distance(piece, 0.5); middle < best.distance) best = {middle, piece};
  }
  constexpr int looks = 16;
  for (int piece = std::max(best.piece - 1, first); piece < std::min(best.piece + 2, orbit.path.pieces());
       ++piece) {
    for (int look = 0; look <= looks; ++look)
      best.distance = std::min(best.distance, distance(piece, 1.0 * look / looks));
  }
  context.charge(8.0 * context.size() * (orbit.path.pieces() - first + 3 * looks));
  return best;
}

}  // namespace

std::optional<int> find_leak(const Window& window, double loops, Catalogue& catalogue, double tolerance) {
  SearchContext& context = window.context;
  const Orbit& orbit = window.orbit;
  const double loop_time = (orbit.time - window.start()) / loops;
  const int earliest =
      orbit.path.find(window.start() + loops_of_notice * loop_time + orbit.reach(context.flow)) + 1;
  const PointTrap* point = nullptr;
  Approach approach;
  for (const auto& [index, trap] : catalogue.points()) {
    const Approach candidate = closest_approach(context, orbit, trap, earliest);
    if (candidate.distance < approach.distance) std::tie(point, approach) = std::pair(&trap, candidate);
  }
  if (point == nullptr) return {};

  const double start = orbit.path.time(approach.piece) - loops_of_notice * loop_time;
  const long steps = 2L * (approach.piece - orbit.path.find(start));
  std::vector<double> direction(context.size());
  for (int i = 0; i < context.size(); ++i) {
    // A population is pushed in proportion to itself.
    const double width = context.is_population(i) ? 1 : window.whole(i).width();
    direction[i] = window.dying[i] ? 0 : context.random.push() * width;
  }
  const auto pushed = [&](double amount) {
    return restarted(context, orbit, start, [&](double time, int i) {
      const double value = orbit.path.value(time, i);
      return value + amount * direction[i] * (context.scale(i) == Scale::positive ? value : 1);
    });
  };

  double best = 0;
  double least = std::numeric_limits<double>::infinity();
  double spacing = largest_nudge / pushes_each_side;
  for (int round = 0; round < narrowing_rounds && !context.must_stop();
       ++round, spacing /= pushes_each_side) {
    std::vector<double> amounts;
    std::vector<Orbit> clones;
    std::vector<Orbit*> batch;
    for (int k = -pushes_each_side; k < pushes_each_side; ++k) amounts.push_back(best + (k + 0.5) * spacing);
    clones.reserve(amounts.size());
    batch.reserve(amounts.size());
    for (const double amount : amounts) batch.push_back(&clones.emplace_back(pushed(amount)));
    context.advance(batch, steps, tolerance);
    for (std::size_t k = 0; k < clones.size(); ++k) {
      if (clones[k].steps == 0) continue;
      const double distance = closest_approach(context, clones[k], *point, clones[k].path.find(0)).distance;
      if (distance < least) std::tie(least, best) = std::pair(distance, amounts[k]);
    }
  }

  Trial trial(pushed(best));
  while (trial.orbit.time < loops_to_leave * loop_time && !context.must_stop()) {
    context.advance(std::array{&trial.orbit}, trial.steps_to_review(), tolerance);
    if (trial.steps_to_review() > 0) continue;
    if (const auto attractor = trial.review(context, catalogue, tolerance, 0).attractor) return attractor;
  }
  return {};
}

}  // namespace taufold::attractors
