#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "taufold/diagram.hpp"
#include "tests/diagram/region_lookup.hpp"
#include "tests/robustness/checks.hpp"
#include "tests/robustness/equilibrium_oracle.hpp"

namespace taufold::robustness {
namespace {

constexpr int places_checked = 20;
constexpr int independent_starts = 12;
// Where Newton's method fails, as at a singular equilibrium, every rate must be <= this, in its state's unit.
constexpr double resting_rate = 1e-8;

bool same_state(const RandomModel& model, const std::vector<double>& a, const std::vector<double>& b) {
  for (std::size_t i = 0; i < a.size(); ++i) {
    if (std::abs(a[i] - b[i]) > 1e-6 * (model.units[i] + std::abs(a[i]))) return false;
  }
  return true;
}

// A mark must be an equilibrium with the right count, and so must the stretch of branch around it: a
// neighbouring row may differ only if it is a special point, or if the branch is on a face, where pairs cross
// without one.
std::string check_mark(const RandomModel& model, const Result& result, const Branch& branch,
                       std::size_t row) {
  const Solution& mark = branch.solutions[row];
  const double value = mark.parameters[0];
  const auto exact = solve_equilibrium(model, value, mark.state);
  if (exact ? !same_state(model, *exact, mark.state) : largest_rate(model, value, mark.state) > resting_rate)
    return fmt::format("no equilibrium at p={}", value);
  const std::optional<int> count = count_unstable(model, value, mark.state);
  if (!count) return {};
  if (mark.unstable != count) {
    return fmt::format("{} unstable roots, not {}, at p={}", *count, mark.unstable.value_or(-1), value);
  }
  const bool on_face = model.nonnegative && std::ranges::count(mark.state, 0.0) > 0;
  for (const std::size_t beside : {row - 1, row + 1}) {
    if (beside >= branch.solutions.size() - 1 || beside == 0) continue;
    const Solution& other = branch.solutions[beside];
    const bool special = std::ranges::any_of(result.points, [&](const Point& point) {
      return point.kind != Kind::mark &&
             std::abs(point.solution.parameters[0] - other.parameters[0]) <= 1e-7 * model.range.high;
    });
    const int difference = std::abs(other.unstable.value_or(-1) - *count);
    if (!special && difference != 0 && !(on_face && difference % 2 == 0)) {
      return fmt::format("the count changes without a special point near p={}", value);
    }
  }
  return {};
}

}  // namespace

std::string check_equilibria(const RandomModel& model, const Result& result, double value,
                             std::mt19937& random) {
  std::vector<std::vector<double>> states;
  for (const Branch& branch : result.branches) {
    for (std::size_t row = 0; row < branch.solutions.size() && branch.kind == Kind::equilibrium; ++row) {
      if (branch.solutions[row].parameters[0] != value) continue;
      const std::vector<double>& state = branch.solutions[row].state;
      const auto same = [&](const auto& other) { return same_state(model, other, state); };
      if (std::ranges::any_of(states, same)) return fmt::format("an equilibrium twice at p={}", value);
      if (std::string fault = check_mark(model, result, branch, row); !fault.empty()) return fault;
      states.push_back(state);
    }
  }
  for (int start = 0; start < independent_starts; ++start) {
    std::vector<double> guess = model.units;
    for (double& x : guess)
      x *= model.nonnegative ? std::exp(uniform(random, -3, 2)) : uniform(random, -3, 3);
    const auto found = solve_equilibrium(model, value, guess);
    if (!found ||
        std::ranges::any_of(states, [&](const auto& state) { return same_state(model, state, *found); }))
      continue;
    bool inside = true;
    for (std::size_t i = 0; i < guess.size(); ++i) inside = inside && (*found)[i] > -1e-12 * model.units[i];
    if (inside || !model.nonnegative)
      return fmt::format("missed ({}) at p={}", fmt::join(*found, ", "), value);
  }
  return {};
}

std::string check_regions(const Model& model, const Result& result, std::mt19937& random) {
  const auto is_stable = [](const Solution& each) { return each.unstable == 0; };
  for (int trial = 0; trial < places_checked; ++trial) {
    const double p = uniform(random, result.ranges[0].low, result.ranges[0].high);
    const double q = uniform(random, result.ranges[1].low, result.ranges[1].high);
    const std::vector<Point> direct =
        find_equilibria(model, {.set = {{"p", p}, {"q", q}}, .threads = 1}).points;
    const Region* region = testing::region_holding(result, p, q);
    if (!region || region->equilibria.size() != direct.size() ||
        std::ranges::count_if(region->equilibria, is_stable) !=
            std::ranges::count_if(direct, is_stable, &Point::solution)) {
      return fmt::format("the region is not that of p={},q={}", p, q);
    }
  }
  return {};
}

}  // namespace taufold::robustness
