#include "curves/connections/itinerary.hpp"

#include <algorithm>
#include <numeric>

#include "curves/periodic/cycle_report.hpp"
#include "curves/steady/describe.hpp"
#include "spectrum/find/compute_spectrum.hpp"

namespace taufold::curves {
namespace {

// Distances are shares of the cycle's extent, in the state where that share is largest. A cycle dwells while
// its distance from a saddle is below dwell_radius, and a pass is over once it exceeds pass_radius.
constexpr double dwell_radius = 0.1;
constexpr double pass_radius = 0.5;
// An equilibrium belongs to a slow place of the cycle if it is within this distance of it.
constexpr double saddle_reach = 0.15;
// Two equilibria within this distance are one, solved twice or at neighbouring parameters.
constexpr double same_saddle = 0.02;
// A pass that takes this share of the longest is its image under a symmetry.
constexpr double equal_pass = 0.9;
// A state's extent counts as no less than least_extent of the largest, scaled, as the mesh resolves no more.
// Below resting_extent of the largest, the state rests.
constexpr double least_extent = 1e-3;
constexpr double resting_extent = 1e-8;
constexpr int most_slow_places = 8;
// Enough for the unstable roots of a simple saddle and the two leading pairs of stable ones.
constexpr int fewest_saddle_roots = 4;
// A regular fold needs no more. Newton's method creeps towards a branch point, which is thus refused.
constexpr int fold_iterations = 8;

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

int Itinerary::passes() const {
  int count = 0;
  for (const Saddle& saddle : saddles) count += saddle.passes;
  return count;
}

double Itinerary::excursion() const {
  double time = period;
  for (const Saddle& saddle : saddles) time -= saddle.passes * saddle.dwell;
  return time;
}

const Saddle& Itinerary::weakest() const { return *std::ranges::min_element(saddles, {}, &Saddle::rate); }

double Itinerary::rate() const { return kind == Kind::snic ? 1 / excursion() : weakest().rate(); }

double Itinerary::depth() const {
  if (kind == Kind::snic) return saddles.front().dwell * rate();
  double least = INFINITY;
  for (const Saddle& saddle : saddles) least = std::min(least, saddle.rate() * saddle.dwell);
  return least;
}

double Itinerary::side_depth() const {
  if (kind == Kind::snic) return 0;
  double most = 0;
  for (const Saddle& saddle : saddles)
    most = std::max(most, saddle.rate() * (saddle.total - saddle.passes * saddle.dwell));
  return most;
}

bool Itinerary::is_sensitive() const {
  return passes() > std::ssize(saddles) ||
         (saddles.size() > 1 && !std::ranges::all_of(saddles, &Saddle::on_edge));
}

double Itinerary::period_for_depth(double wanted) const {
  return excursion() + (period - excursion()) * wanted / depth();
}

double Itinerary::saddle_index() const {
  double product = 1;
  for (const Saddle& saddle : saddles)
    product *= -saddle.stable.front().real() / saddle.unstable.front().real();
  return product;
}

// The rows of a cycle in the states of the system, and distances from them.
class SaddleFinder::Profile {
 public:
  Profile(const InitialEquilibria& initial, const cycles::Cycle& of) : cycle(of), initial_(initial) {
    std::vector<double> swings;
    for (const int k : initial.study.system.reported_index) swings.push_back(cycle.max[k] - cycle.min[k]);
    measure_by(std::move(swings));
  }

  const cycles::Cycle& cycle;
  std::vector<bool> moves;  ///< By state.

  std::size_t rows() const { return cycle.times.size() - 1; }

  std::vector<double> state(std::size_t row) const {
    std::vector<double> values(extents_.size());
    for (std::size_t s = 0; s < values.size(); ++s) values[s] = at(s, row);
    return values;
  }

  double distance(const std::vector<double>& a, const std::vector<double>& b) const {
    double largest = 0;
    for (std::size_t s = 0; s < a.size(); ++s)
      largest = std::max(largest, apart(s, a[s], b[s]) / extents_[s]);
    return largest;
  }

  double distance(std::size_t row, const std::vector<double>& from) const {
    double largest = 0;
    for (std::size_t s = 0; s < from.size(); ++s)
      largest = std::max(largest, apart(s, at(s, row), from[s]) / extents_[s]);
    return largest;
  }

  std::size_t nearest_row(const std::vector<double>& to) const {
    std::vector<double> distances(rows());
    for (std::size_t row = 0; row < rows(); ++row) distances[row] = distance(row, to);
    return std::ranges::min_element(distances) - distances.begin();
  }

  /// In extents per period, on the way to the next row.
  std::vector<double> speeds() const {
    std::vector<double> speeds(rows(), 0.0);
    for (std::size_t row = 0; row < rows(); ++row) {
      for (std::size_t s = 0; s < extents_.size(); ++s)
        speeds[row] = std::max(speeds[row], std::abs(at(s, row + 1) - at(s, row)) / extents_[s]);
      speeds[row] *= cycle.period / (cycle.times[row + 1] - cycle.times[row]);
    }
    return speeds;
  }

  /// The slowest row, and those apart from it and from each other at which the cycle all but stops.
  std::vector<std::size_t> slow_places() const {
    std::vector<double> left = speeds();
    std::vector<std::size_t> places;
    while (std::ssize(places) < most_slow_places) {
      const std::size_t slowest = std::ranges::min_element(left) - left.begin();
      if (!places.empty() && left[slowest] > 1) break;
      places.push_back(slowest);
      const std::vector<double> taken = state(slowest);
      for (std::size_t row = 0; row < rows(); ++row) {
        if (distance(row, taken) < dwell_radius) left[row] = INFINITY;
      }
    }
    return places;
  }

  /// From here on, extents are taken from the saddles, so that a figure-eight is measured as its loops are.
  Itinerary time_passes(Kind kind, std::vector<Saddle> saddles) {
    std::vector<double> extents(extents_.size(), 0.0);
    for (const Saddle& saddle : saddles) {
      for (std::size_t s = 0; s < extents.size(); ++s) {
        for (std::size_t row = 0; row < rows(); ++row)
          extents[s] = std::max(extents[s], apart(s, at(s, row), saddle.point.state[s]));
      }
    }
    Itinerary itinerary{kind, std::move(saddles), cycle.period, measure_by(std::move(extents))};
    std::vector<std::vector<double>> distances;
    std::vector<double> nearest(rows(), INFINITY);
    for (const Saddle& saddle : itinerary.saddles) {
      std::vector<double>& own = distances.emplace_back(rows());
      for (std::size_t row = 0; row < rows(); ++row) own[row] = distance(row, saddle.point.state);
      std::ranges::transform(nearest, own, nearest.begin(), std::ranges::min);
    }
    for (std::size_t k = 0; k < distances.size(); ++k)
      time_passes(distances[k], nearest, itinerary.saddles[k]);
    return itinerary;
  }

 private:
  double at(std::size_t state, std::size_t row) const {
    return cycle.states[initial_.study.system.reported_index[state]][row];
  }

  double apart(std::size_t state, double a, double b) const {
    const bool is_angle = initial_.search.domain().is_angle(static_cast<int>(state));
    return std::abs(is_angle ? std::remainder(a - b, cycles::full_turn) : a - b);
  }

  // Returns the largest extent, scaled.
  double measure_by(std::vector<double> extents) {
    const std::vector<double>& sizes = initial_.scaling.sizes;
    double size = std::numeric_limits<double>::min();
    for (std::size_t s = 0; s < extents.size(); ++s) size = std::max(size, extents[s] / sizes[s]);
    moves.resize(extents.size());
    for (std::size_t s = 0; s < extents.size(); ++s) {
      moves[s] = extents[s] > resting_extent * size * sizes[s];
      extents[s] = std::max(extents[s], least_extent * size * sizes[s]);
    }
    extents_ = std::move(extents);
    return size;
  }

  // Time counts with a weight that falls smoothly through dwell_radius, so that it changes smoothly along a
  // curve, also at a focus.
  void time_passes(const std::vector<double>& own, const std::vector<double>& nearest, Saddle& saddle) const {
    const auto weight = [&](std::size_t row) {
      const double squared = own[row] * own[row] / (dwell_radius * dwell_radius);
      return own[row] > nearest[row] ? 0 : 1 / (1 + squared * squared);
    };
    const std::size_t farthest = std::ranges::max_element(own) - own.begin();
    std::vector<double> passes{0};
    for (std::size_t k = 0; k < rows(); ++k) {
      const std::size_t row = (farthest + k) % rows();
      if (own[row] > pass_radius && passes.back() > 0) passes.push_back(0);
      if (own[row] > pass_radius) continue;
      passes.back() +=
          (weight(row) + weight((row + 1) % rows())) / 2 * (cycle.times[row + 1] - cycle.times[row]);
    }
    saddle.dwell = std::ranges::max(passes);
    saddle.total = std::accumulate(passes.begin(), passes.end(), 0.0);
    saddle.passes = static_cast<int>(
        std::ranges::count_if(passes, [&](double time) { return time >= equal_pass * saddle.dwell; }));
  }

  const InitialEquilibria& initial_;
  std::vector<double> extents_;
};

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

std::optional<Saddle> SaddleFinder::saddle_from(const Profile& profile, std::size_t row,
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
  Profile profile(initial_, cycle);
  std::vector<Saddle> saddles;
  for (const std::size_t row : profile.slow_places()) {
    std::optional<Saddle> saddle = saddle_from(profile, row, nullptr);
    const auto is_same = [&](const Saddle& known) {
      return profile.distance(known.point.state, saddle->point.state) < same_saddle;
    };
    if (saddle && std::ranges::none_of(saddles, is_same)) saddles.push_back(*std::move(saddle));
  }
  if (saddles.empty()) return {};
  const Kind kind = saddles.size() > 1 ? Kind::heteroclinic : Kind::homoclinic;
  return profile.time_passes(kind, std::move(saddles));
}

std::optional<Itinerary> SaddleFinder::track(const cycles::Cycle& cycle, const Itinerary& nearby) {
  Profile profile(initial_, cycle);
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
  const Kind kind = saddles.size() > 1 ? Kind::heteroclinic : Kind::homoclinic;
  return profile.time_passes(kind, std::move(saddles));
}

std::optional<Equilibrium> SaddleFinder::fold_near(const Equilibrium& guess, std::optional<int> held) {
  const spectrum::Spectrum spectrum = roots_at(guess, nullptr);
  if (spectrum.roots.empty()) return {};
  const int block =
      std::ranges::min(spectrum.roots, {}, [](const auto& root) { return std::abs(root.value); }).block;
  if (guess.pins[block]) return {};
  // In one parameter the last unknown is a spare one.
  const int hold = static_cast<int>(guess.state.size()) + held.value_or(1);
  const Seed seed{.definition = {.kind = Kind::fold, .pins = guess.pins, .block = block},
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
  Profile profile(initial_, cycle);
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

bool SaddleFinder::coincide(const cycles::Cycle& cycle, const std::vector<double>& a,
                            const std::vector<double>& b) const {
  return Profile(initial_, cycle).distance(a, b) < dwell_radius;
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
  const std::size_t nearest = Profile(initial_, cycle).nearest_row(first.point.state);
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
