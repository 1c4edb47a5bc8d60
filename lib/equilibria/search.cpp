#include "equilibria/search.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <set>

#include "equilibria/degeneracy.hpp"
#include "equilibria/homotopy.hpp"
#include "equilibria/nullcline.hpp"

namespace taufold::equilibria {
namespace {

// Two equilibria are one when distance < same_equilibrium, which is above the error of a double root.
constexpr double same_equilibrium = 1e-6;
// An equilibrium is isolated if, from starts isolation_probe away, two results have distance <
// isolation_return; or if from closest_probe away it is regained within closest_return. A continuum would
// keep the offset.
constexpr double isolation_probe = 1e-3;
constexpr double isolation_return = 1e-4;
constexpr double closest_probe = 1e-8;
constexpr double closest_return = 1e-12;
// Equilibria of many states are more often alike in sign and size than a random start is. So some starts are.
constexpr int alike_every = 7;

int free_states(const Equilibrium& face) { return static_cast<int>(std::ranges::count(face.pins, false)); }

// A value in [low, high]: fraction 1/2 is about `size` away from a bound, and the ends `decades` further or
// nearer.
double spread_over(double low, double high, double size, double decades, double fraction) {
  const auto magnitude = [&](double part) { return size * std::pow(10.0, decades * (2 * part - 1)); };
  if (std::isfinite(low) && std::isfinite(high) && (decades < 1 || high - low < 10 * size)) {
    const double odds = std::pow(fraction / (1 - fraction), std::max(1.0, decades));
    return low + (high - low) * odds / (1 + odds);
  }
  if (low >= 0) return std::min(low + magnitude(fraction), high);
  if (high <= 0) return std::max(high - magnitude(fraction), low);
  return std::clamp(fraction < 0.6 ? magnitude(fraction / 0.6) : -magnitude((fraction - 0.6) / 0.4), low,
                    high);
}

// A start beside the point, within a face, by about the given part of each state. Each index gives another.
Equilibrium beside(const Domain& domain, const Pins& face, const Equilibrium& point, double part, int index) {
  Equilibrium nearby{point.state, point.parameters, face};
  for (int i = 0; i < std::ssize(point.state); ++i) {
    if (face[i]) continue;
    const double size = std::max(std::abs(point.state[i]), domain.sizes()[i]);
    const double shift = part * (index + 0.5 + quasi_random(index, i)) * size;
    nearby.state[i] += point.state[i] + shift > domain.upper()[i] ? -shift : shift;
  }
  return nearby;
}

}  // namespace

Search::Search(const model::System& system, const ParameterBox& box)
    : steady_(system), domain_(std::make_shared<Domain>(steady_, box)) {
  if (system.space) modes_.emplace(system);
}

std::vector<double> Search::initial_state(std::span<const double> parameters) const {
  const model::System& system = steady_.system();
  model::Tape tape(system.graph, system.initial);
  std::vector<double> state(system.size());
  tape.set_parameters(parameters);
  tape.evaluate(std::vector<double>(system.time_variable() + 1), state);
  return state;
}

Equilibrium Search::start(const Equilibrium& face, std::span<const double> parameters, int index) const {
  static constexpr std::array decades{0.7, 1.5, 0.7, 3.0, 1.5};
  Equilibrium point{face.state, {parameters.begin(), parameters.end()}, face.pins};
  int dimension = 0;
  for (int i = 0; i < steady_.size(); ++i) {
    if (face.pins[i]) continue;
    const double fraction = quasi_random(index, index % alike_every == 0 ? 0 : dimension++);
    point.state[i] = spread_over(domain_->lower()[i], domain_->upper()[i], domain_->sizes()[i],
                                 decades[index % decades.size()], fraction);
  }
  return point;
}

bool Search::solve(Equilibrium& point, const NewtonSettings& settings) {
  if (!newton_.solve(steady_, *domain_, point, domain_->sizes(), settings)) return false;
  domain_->pin(steady_, point, domain_->sizes());
  return domain_->contains(steady_, point) && !is_lost_in_rounding(steady_, *domain_, point);
}

bool Search::refine(Equilibrium& guess, int max_iterations) {
  guess.pins.resize(guess.state.size());
  return solve(guess, {.max_iterations = max_iterations});
}

// From three nearby starts, Newton's method reaches three more points of a continuum, or finds the Jacobian
// singular there too. It also reaches three more of a crowd of isolated ones, but from far closer it returns.
bool Search::is_isolated_within(const Pins& face, const Equilibrium& point) {
  const std::vector<double>& sizes = domain_->sizes();
  const auto converges = [&](Equilibrium& nearby) {
    return newton_.solve(steady_, *domain_, nearby, sizes, {.max_iterations = 20});
  };
  std::vector<Equilibrium> reached{point};
  for (int k = 0; k < 3; ++k) {
    Equilibrium nearby = beside(*domain_, face, point, isolation_probe, k);
    const bool solved = converges(nearby);
    if (newton_.began_singular()) return false;
    if (!solved) return true;
    const auto same = [&](const Equilibrium& other) {
      return distance(other.state, nearby.state, sizes) < isolation_return;
    };
    if (std::ranges::any_of(reached, same)) return true;
    reached.push_back(std::move(nearby));
  }
  Equilibrium closest = beside(*domain_, face, point, closest_probe, 0);
  return converges(closest) && distance(point.state, closest.state, sizes) < closest_return;
}

// From off its face, Newton's method may slide along a line of equilibria to its end, as in Euler's top.
bool Search::is_isolated(const Equilibrium& point) {
  const int free = free_states(point);
  return is_isolated_within(Pins(point.state.size()), point) &&
         (free == 0 || free == steady_.size() || is_isolated_within(point.pins, point));
}

// True if the start led to a new equilibrium.
bool Search::try_start(Equilibrium point, NewtonSettings settings, SearchResult& result) {
  settings.known = result.equilibria;
  const bool interior = free_states(point) == steady_.size();
  const bool solved = solve(point, settings);
  if (!settings.deflate && interior) ++(newton_.ran_out() ? wandered_ : converged_);
  if (!solved) return false;
  for (Equilibrium& known : result.equilibria) {
    if (distance(known.state, point.state, domain_->sizes()) >= same_equilibrium &&
        !differ_by_rounding(steady_, *domain_, known, point))
      continue;
    if (free_states(point) < free_states(known)) known = std::move(point);
    return false;
  }
  if (!is_isolated(point)) {
    if (!result.continuum) result.continuum = std::move(point);
    return false;
  }
  result.equilibria.push_back(std::move(point));
  return true;
}

// The search of a face goes on for a number of starts after the last new equilibrium, and longer the more it
// found.
void Search::search_face(const Equilibrium& face, std::span<const double> parameters, double effort,
                         SearchResult& result) {
  const int dimension = free_states(face);
  const double share = std::min(1.0, 16.0 / static_cast<double>(domain_->faces().size()));
  const int patience =
      dimension == 0 ? 1 : 1 + static_cast<int>(effort * share * (4 + 4 * std::min(dimension, 8)));
  int found = 0;
  for (int index = 0, end = patience; index < end; ++index) {
    if (result.equilibria.size() >= most_equilibria) return;
    const NewtonSettings settings{
        .max_iterations = 24, .per_capita = index % 4 != 3, .deflate = index % 3 == 2};
    if (try_start(start(face, parameters, index), settings, result) && dimension > 0) {
      ++found;
      end = index + 1 + patience * (found > 2 ? std::min(found, 20) : found);
    }
  }
}

// Where an absent population can invade, the face that has it too mostly holds an equilibrium. If none is
// known, the invader is added, and Newton's method or a homotopy goes on from there.
void Search::search_after_invasions(SearchResult& result) {
  constexpr double rare = 1e-9;  // Times the invader's size.
  const auto has = [](const std::vector<Equilibrium>& points, const Pins& pins) {
    return std::ranges::find(points, pins, &Equilibrium::pins) != points.end();
  };
  for (std::size_t k = 0; k < result.equilibria.size() && result.equilibria.size() < most_equilibria; ++k) {
    for (int i = 0; i < steady_.size(); ++i) {
      Equilibrium point = result.equilibria[k];
      if (!point.pins[i] || point.state[i] != 0) continue;
      point.pins[i] = false;
      if (!has(domain_->faces(), point.pins) || has(result.equilibria, point.pins)) continue;
      point.state[i] = rare * domain_->sizes()[i];
      steady_.move_to(point.state, point.parameters);
      if (!(steady_.rates()[i] > 0)) continue;
      point.state[i] = std::min(domain_->sizes()[i], domain_->upper()[i]);
      if (try_start(point, {.max_iterations = 24, .per_capita = true}, result)) continue;
      follow_homotopy(steady_, *domain_, Equilibrium(point), point);
      try_start(std::move(point), {.max_iterations = 12}, result);
    }
  }
}

// From far out, Newton's method comes in to the outermost equilibrium.
void Search::search_from_afar(std::span<const double> parameters, SearchResult& result) {
  constexpr double afar = 1e6;  // Times the size of a usual start.
  for (const double side : {afar, -afar}) {
    Equilibrium point = start(domain_->faces().front(), parameters, 0);
    bool moved = false;
    for (int i = 0; i < steady_.size(); ++i) {
      if (std::isfinite(side > 0 ? domain_->upper()[i] : domain_->lower()[i])) continue;
      point.state[i] = side * std::abs(point.state[i]);
      moved = true;
    }
    if (moved) try_start(std::move(point), {.max_iterations = 40}, result);
  }
}

// Homotopies take over where Newton's method mostly wanders, and where indices that do not sum to 1 show that
// an equilibrium is missing, or else that orbits escape.
void Search::search_harder(std::span<const double> parameters, double effort, SearchResult& result) {
  constexpr std::size_t most_partners = 12;
  const bool steep = wandered_ > converged_ && wandered_ > 3;
  const int patience = 1 + static_cast<int>((steep ? 4 : 1.5) * effort);
  for (int round = 0, end = patience; round < end && !result.continuum; ++round) {
    if (result.equilibria.size() >= most_equilibria) return;
    if (!steep && index_sum(steady_, *domain_, result.equilibria) == 1) return;
    const Equilibrium anchor = start(domain_->faces().front(), parameters, round + 1);
    std::vector<Equilibrium> points{anchor};
    for (auto known = result.equilibria.rbegin(); known != result.equilibria.rend(); ++known) {
      if (points.size() <= most_partners) points.push_back({known->state, known->parameters, anchor.pins});
    }
    for (Equilibrium& point : points) {
      follow_homotopy(steady_, *domain_, anchor, point);
      if (try_start(std::move(point), {.max_iterations = 12}, result)) end = round + 1 + patience;
    }
  }
}

// The rates may be defined only in a sliver near the initial values, as where concentrations are differences
// of states, and have logarithms. Only until one equilibrium is found.
void Search::search_around_initial_values(std::span<const double> parameters, double effort,
                                          SearchResult& result) {
  static constexpr std::array spreads{0.3, 0.1, 0.6};
  if (!result.equilibria.empty()) return;
  const std::vector<double> initial = initial_state(parameters);
  for (int index = 0; index < 24 * effort && result.equilibria.empty(); ++index) {
    Equilibrium point{initial, {parameters.begin(), parameters.end()}, Pins(initial.size())};
    for (int i = 0; i < steady_.size(); ++i) {
      const double factor = 1 + spreads[index % spreads.size()] * (2 * quasi_random(index, i) - 1);
      point.state[i] = std::clamp(factor * initial[i], domain_->lower()[i], domain_->upper()[i]);
    }
    try_start(std::move(point), {.max_iterations = 24}, result);
  }
}

// Each equilibrium starts a curve for each free state, unless another's curve for that state has passed it.
void Search::search_along_nullclines(double effort, SearchResult& result) {
  constexpr int curves_per_effort = 48;
  int curves_left = static_cast<int>(curves_per_effort * (effort - 2));
  std::vector<Equilibrium>& found = result.equilibria;
  std::set<std::pair<std::size_t, int>> passed;
  for (std::size_t k = 0; k < found.size() && curves_left > 0; ++k) {
    for (int state = 0; state < steady_.size(); ++state) {
      if (found[k].pins[state] || passed.contains({k, state})) continue;
      --curves_left;
      for (Equilibrium& point : guesses_along_nullclines(steady_, *domain_, found[k], state)) {
        if (found.size() >= most_equilibria) return;
        if (!refine(point, 12)) continue;
        try_start(point, {}, result);
        const auto same = std::ranges::find_if(found, [&](const Equilibrium& known) {
          return distance(known.state, point.state, domain_->sizes()) < same_equilibrium;
        });
        if (same != found.end() && same->pins == found[k].pins) passed.emplace(same - found.begin(), state);
      }
    }
  }
}

// Only until one equilibrium is found.
void Search::search_large(std::span<const double> parameters, SearchResult& result) {
  for (int index = 0; result.equilibria.empty() && index < 8; ++index) {
    Equilibrium point = start(domain_->faces().front(), parameters, index * alike_every);
    if (index % 4 == 3) follow_homotopy(steady_, *domain_, Equilibrium(point), point);
    try_start(std::move(point), {}, result);
  }
}

SearchResult Search::find_all(std::span<const double> parameters, std::span<const Equilibrium> guesses,
                              double effort) {
  const int size = steady_.size();
  const std::vector<double> values(parameters.begin(), parameters.end());
  if (!steady_.system().form.has_states) return {{{std::vector<double>(size), values, Pins(size, true)}}};

  SearchResult result;
  wandered_ = converged_ = 0;
  const auto try_state = [&](std::vector<double> state, Pins pins) {
    pins.resize(size);
    try_start({std::move(state), values, std::move(pins)}, {}, result);
  };
  for (const Equilibrium& guess : guesses) try_state(guess.state, guess.pins);
  if (effort > 0 && size > most_states_searched) {
    try_state(initial_state(parameters), {});
    search_large(parameters, result);
  } else if (effort > 0) {
    if (steady_.system().has_initial_values) try_state(initial_state(parameters), {});
    for (const Equilibrium& face : domain_->faces()) search_face(face, parameters, effort, result);
    search_after_invasions(result);
    search_from_afar(parameters, result);
    search_harder(parameters, effort, result);
    if (steady_.system().has_initial_values) search_around_initial_values(parameters, effort, result);
    search_along_nullclines(effort, result);
    result.exhausted = result.equilibria.size() < most_equilibria;
  }
  std::ranges::sort(result.equilibria, [&](const Equilibrium& a, const Equilibrium& b) {
    return std::pair(free_states(a), a.state) < std::pair(free_states(b), b.state);
  });
  return result;
}

std::vector<Equilibrium> Search::roam(std::span<const double> parameters, std::span<const Roaming> roaming,
                                      int starts) {
  std::vector<Equilibrium> found;
  const auto matters = [&](const Roaming& each) { return steady_.moves_equilibria(each.parameter); };
  const bool bare = !steady_.system().form.has_states;
  if (bare || steady_.size() > most_states_searched || !std::ranges::all_of(roaming, matters)) return found;
  const int face_count = static_cast<int>(domain_->faces().size());
  for (const Equilibrium& face : domain_->faces()) {
    const int dimension = free_states(face);
    const int count = dimension == steady_.size() ? starts : dimension == 0 ? 0 : 1 + starts / face_count;
    for (int index = 0; index < count; ++index) {
      Equilibrium point = start(face, parameters, index);
      for (const Roaming& each : roaming) {
        point.parameters[each.parameter] =
            std::lerp(each.low, each.high, quasi_random(index, dimension + each.parameter));
      }
      if (solve(point, {.max_iterations = 20, .per_capita = true, .roaming = roaming}) &&
          is_isolated(point)) {
        found.push_back(std::move(point));
      }
    }
  }
  return found;
}

std::optional<Equilibrium> Search::nearest(std::span<const double> state,
                                           std::span<const double> parameters) {
  const Equilibrium guess{{state.begin(), state.end()}, {}, {}};
  SearchResult result = find_all(parameters, {&guess, 1}, steady_.size() <= most_states_searched ? 1 : 0);
  if (result.equilibria.empty()) return {};
  const auto remoteness = [&](const Equilibrium& point) {
    double sum = 0;
    for (std::size_t i = 0; i < state.size(); ++i) {
      sum += std::pow((point.state[i] - state[i]) / std::max(std::abs(state[i]), domain_->sizes()[i]), 2);
    }
    return sum;
  };
  return *std::ranges::min_element(result.equilibria, {}, remoteness);
}

}  // namespace taufold::equilibria
