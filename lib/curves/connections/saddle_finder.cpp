#include "curves/connections/saddle_finder.hpp"

#include <algorithm>

#include "curves/connections/cycle_rows.hpp"
#include "curves/periodic/cycle_report.hpp"
#include "curves/steady/describe.hpp"
#include "spectrum/find/compute_spectrum.hpp"

namespace taufold::curves {
namespace {

// An equilibrium belongs to a slow place of the cycle if it is within this distance of it.
constexpr double saddle_reach = 0.15;
// Two equilibria within this distance are one, solved twice or at neighbouring parameters.
constexpr double same_saddle = 0.02;
// Enough for the unstable roots of a simple saddle and the two leading pairs of stable ones.
constexpr int fewest_saddle_roots = 4;
// A regular fold needs no more. Newton's method creeps towards a branch point, which is thus refused.
constexpr int fold_iterations = 8;
// A cycle stops at a branch point if it spends this share of its period there. It has arrived once it is
// within arrival_radius, from where the slow state changes by a like share while the others settle.
constexpr double stopping_share = 0.9;
constexpr double arrival_radius = 1e-2;
// The saddle is kept this share of the state's extent off the face, so that its slow root has a sign.
constexpr double least_height = 1e-8;
// The parameter of the connection must be within this scaled distance of the cycle's.
constexpr double stopping_reach = 1e-3;

void sort_roots(Saddle& saddle, const std::vector<bool>& moves) {
  for (const spectrum::Root& root : saddle.spectrum.roots) {
    if (root.on_axis || !moves[root.block]) continue;
    auto& side = root.value.real() > 0 ? saddle.unstable : saddle.stable;
    for (int copy = 0; copy < root.multiplicity; ++copy) {
      side.push_back(root.value);
      if (root.value.imag() != 0) side.push_back(std::conj(root.value));
    }
  }
  std::ranges::reverse(saddle.unstable);
}

Itinerary itinerary_through(CycleRows& profile, std::vector<Saddle> saddles) {
  const Kind kind = saddles.size() > 1 ? Kind::heteroclinic : Kind::homoclinic;
  return profile.time_passes(kind, std::move(saddles));
}

// The profile begins and ends at this row. An angle keeps its turns.
void begin_profile_at(std::size_t row, Trajectory& profile) {
  const auto rotate = [row](std::vector<double>& column) {
    const double gain = column.back() - column.front();
    column.pop_back();
    for (std::size_t k = 0; k < row; ++k) column[k] += gain;
    std::rotate(column.begin(), column.begin() + static_cast<std::ptrdiff_t>(row), column.end());
    column.push_back(column.front() + gain);
  };
  rotate(profile.t);
  const double start = profile.t.front();
  for (double& time : profile.t) time -= start;
  std::ranges::for_each(profile.state, rotate);
  std::ranges::for_each(profile.aux, rotate);
}

}  // namespace

spectrum::Spectrum SaddleFinder::roots_at(const Equilibrium& point, const spectrum::Spectrum* nearby) {
  search_.steady().move_to(point.state, point.parameters);
  spectrum::LinearSystem linear = search_.steady().linearization();
  for (double& lag : linear.lags) lag = std::max(lag, 0.0);
  if (!spectrum::is_well_formed(linear)) return {};
  spectrum::Request request{.least = fewest_saddle_roots + (nearby ? nearby->unstable : 0),
                            .all_eigenvalues = !initial_.study.is_large(),
                            .nearby = nearby};
  spectrum::Spectrum spectrum = compute_spectrum(linear, request);
  if (nearby || spectrum.unstable <= 1) return spectrum;
  request.least += spectrum.unstable;
  return compute_spectrum(linear, request);
}

std::optional<Saddle> SaddleFinder::saddle_from(const CycleRows& profile, std::size_t row,
                                                const Saddle* nearby) {
  Saddle saddle{{profile.state(row), profile.cycle.parameters}};
  if (!search_.refine(saddle.point) || profile.distance(row, saddle.point.state) > saddle_reach ||
      !search_.domain().is_defined_at(search_.steady(), saddle.point))
    return {};
  saddle.spectrum = roots_at(saddle.point, nearby ? &nearby->spectrum : nullptr);
  sort_roots(saddle, profile.moves);
  if (saddle.stable.empty() || saddle.unstable.empty()) return {};
  if (nearby && saddle.unstable.size() != nearby->unstable.size()) return {};
  for (std::size_t s = 0; s < saddle.point.pins.size(); ++s) {
    const int k = initial_.study.system.reported_index[s];
    const double face = saddle.point.state[s];
    if (saddle.point.pins[s] && profile.moves[s] &&
        (profile.cycle.min[k] >= face || profile.cycle.max[k] <= face))
      saddle.on_edge = true;
  }
  return saddle;
}

std::optional<Itinerary> SaddleFinder::find(const cycles::Cycle& cycle) {
  CycleRows profile(initial_, cycle);
  std::vector<Saddle> saddles;
  for (const std::size_t row : profile.slow_places()) {
    std::optional<Saddle> saddle = saddle_from(profile, row, nullptr);
    const auto is_same = [&](const Saddle& known) {
      return profile.distance(known.point.state, saddle->point.state) < same_saddle;
    };
    if (saddle && std::ranges::none_of(saddles, is_same)) saddles.push_back(*std::move(saddle));
  }
  if (saddles.empty()) return {};
  return itinerary_through(profile, std::move(saddles));
}

std::optional<Itinerary> SaddleFinder::track(const cycles::Cycle& cycle, const Itinerary& nearby) {
  CycleRows profile(initial_, cycle);
  const std::vector<double> speeds = profile.speeds();
  std::vector<std::optional<std::size_t>> slowest(nearby.saddles.size());
  for (std::size_t row = 0; row < profile.rows(); ++row) {
    const auto distance = [&](const Saddle& saddle) { return profile.distance(row, saddle.point.state); };
    auto& best = slowest[std::ranges::min_element(nearby.saddles, {}, distance) - nearby.saddles.begin()];
    if (!best || speeds[row] < speeds[*best]) best = row;
  }
  std::vector<Saddle> saddles;
  for (const std::optional<std::size_t>& row : slowest) {
    std::optional<Saddle> saddle;
    if (row) saddle = saddle_from(profile, *row, &nearby.saddles[saddles.size()]);
    if (!saddle) return {};
    saddles.push_back(*std::move(saddle));
  }
  return itinerary_through(profile, std::move(saddles));
}

std::optional<Equilibrium> SaddleFinder::fold_near(const Equilibrium& guess, std::optional<int> held) {
  const spectrum::Spectrum spectrum = roots_at(guess, nullptr);
  const spectrum::Root* root = root_nearest_zero(spectrum);
  if (!root || guess.pins[root->block]) return {};
  // In one parameter the last unknown is a spare one.
  const int hold = static_cast<int>(guess.state.size()) + held.value_or(1);
  const Seed seed{.definition = {.kind = Kind::fold, .pins = guess.pins, .block = root->block},
                  .u = held ? unknowns_of(guess) : unknowns_of(guess, 0),
                  .hold = hold};
  CurveContext context(initial_, seed);
  continuation::CorrectorOptions options = context.follow_options().corrector;
  options.max_iterations = fold_iterations;
  const auto fold = correct_holding(context.problem, seed.u, hold, options);
  if (!fold) return {};
  return context.equilibrium(fold->point.u);
}

std::optional<Itinerary> SaddleFinder::find_fold(const cycles::Cycle& cycle, std::optional<int> held) {
  CycleRows profile(initial_, cycle);
  std::optional<Equilibrium> fold;
  for (const std::size_t row : profile.slow_places()) {
    Equilibrium guess{profile.state(row), cycle.parameters, equilibria::Pins(profile.moves.size())};
    search_.domain().pin(search_.steady(), guess, initial_.scaling.sizes);
    fold = fold_near(guess, held);
    if (fold && profile.distance(row, fold->state) <= saddle_reach) break;
    fold.reset();
  }
  if (!fold) return {};
  for (int s = 0; s < std::ssize(fold->state); ++s) {
    if (!search_.domain().is_angle(s)) continue;
    fold->state[s] -=
        cycles::full_turn * std::floor((fold->state[s] - equilibria::first_angle) / cycles::full_turn);
  }
  Saddle saddle{*fold, roots_at(*fold, nullptr)};
  put_on_axis(saddle.spectrum, {0});
  sort_roots(saddle, profile.moves);
  return profile.time_passes(Kind::snic, {std::move(saddle)});
}

// The cycle arrives on the slow manifold at some height above the face, and creeps on. The saddle that leaves
// the face at the branch point catches it once it has that height.
std::optional<Itinerary> SaddleFinder::find_past_branch_point(const cycles::Cycle& cycle) {
  const std::optional<Itinerary> slow = find(cycle);
  if (!slow || !slow->is_marginal() || slow->weakest().total < stopping_share * cycle.period) return {};
  const Saddle& weakest = slow->weakest();
  const spectrum::Root root = std::ranges::min(weakest.spectrum.roots, {},
                                               [](const auto& each) { return std::abs(each.value.real()); });
  const int state = root.block;
  if (root.value.imag() != 0 || !weakest.point.pins[state]) return {};

  CycleRows profile(initial_, cycle);
  const double face = weakest.point.state[state];
  const int reported = initial_.study.system.reported_index[state];
  double height = INFINITY;
  for (std::size_t row = 0; row < profile.rows(); ++row) {
    if (profile.distance(row, weakest.point.state) < arrival_radius)
      height = std::min(height, std::abs(cycle.states[reported][row] - face));
  }
  if (std::isinf(height)) return {};
  height = std::max(height, least_height * (cycle.max[reported] - cycle.min[reported]));
  Equilibrium guess = weakest.point;
  guess.state[state] += std::copysign(height, cycle.mean[reported] - face);
  guess.pins[state] = {};
  const Seed seed{.definition = {.pins = guess.pins}, .u = unknowns_of(guess), .hold = state};
  CurveContext context(initial_, seed);
  const auto solved = correct_holding(context.problem, seed.u, state, context.follow_options().corrector);
  if (!solved) return {};
  Saddle saddle{context.equilibrium(solved->point.u)};
  const double value = saddle.point.parameters[0];
  if (std::abs(value - cycle.parameters[0]) > stopping_reach * initial_.study.scale(0, value)) return {};
  saddle.spectrum = roots_at(saddle.point, nullptr);
  sort_roots(saddle, profile.moves);
  if (saddle.stable.empty() || saddle.unstable.empty()) return {};
  return profile.time_passes(Kind::homoclinic, {std::move(saddle)});
}

bool SaddleFinder::coincide(const cycles::Cycle& cycle, const std::vector<double>& a,
                            const std::vector<double>& b) const {
  return CycleRows(initial_, cycle).distance(a, b) < dwell_radius;
}

void SaddleFinder::move_to(const Equilibrium& point, spectrum::Complex critical, Solution& solution) {
  spectrum::Spectrum spectrum = roots_at(point, nullptr);
  put_on_axis(spectrum, {critical});
  Solution at_rest = describe_equilibrium(search_.steady(), spectrum, roots_in_a_row);
  solution.parameters = std::move(at_rest.parameters);
  solution.state = std::move(at_rest.state);
  solution.aux = std::move(at_rest.aux);
  solution.roots = std::move(at_rest.roots);
}

// Beside a saddle, the cycles have a multiplier outside the unit circle for each unstable root but the
// leading one, and one more if the connection repels.
Solution SaddleFinder::describe(cycles::Cycle cycle, const Itinerary& itinerary) {
  const Saddle& first = itinerary.saddles.front();
  search_.steady().move_to(first.point.state, first.point.parameters);
  Solution solution = describe_equilibrium(search_.steady(), first.spectrum, roots_in_a_row);
  const std::size_t nearest = CycleRows(initial_, cycle).nearest_row(first.point.state);
  Solution orbit = to_solution(std::move(cycle));
  begin_profile_at(nearest, orbit.profile);
  solution.period = orbit.period;
  solution.min = std::move(orbit.min);
  solution.max = std::move(orbit.max);
  solution.winding = std::move(orbit.winding);
  solution.profile = std::move(orbit.profile);
  if (itinerary.kind == Kind::snic) {
    const auto& side = first.stable.empty() ? first.unstable : first.stable;
    if (!side.empty()) solution.coefficients = {{"saddle_quantity", side.front().real()}};
    return solution;
  }
  if (solution.unstable) {
    for (const Saddle& saddle : itinerary.saddles)
      solution.unstable = std::max(*solution.unstable, saddle.spectrum.unstable);
    *solution.unstable -= itinerary.saddle_index() > 1 ? 1 : 0;
  }
  solution.coefficients = {{"saddle_quantity", first.quantity()}, {"saddle_index", itinerary.saddle_index()}};
  if (itinerary.kind == Kind::homoclinic && first.is_focus())
    solution.coefficients.emplace_back("shilnikov", first.meets_shilnikov() ? 1 : 0);
  return solution;
}

}  // namespace taufold::curves
