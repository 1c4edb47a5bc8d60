#include "diagram/line/findings.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "attractors/description.hpp"
#include "diagram/line/responses.hpp"

namespace taufold::diagram {
namespace {

using attractors::Fate;

// Two runs have found one attractor if their extrema agree to this share of the swing: those of chaos vary
// so.
constexpr double same_extent = 0.1;
// Those of a torus agree to this share.
constexpr double same_torus = 0.02;
// A cycle on which no state swings by more than this share of itself is below the error of the steps.
constexpr double chatter_swing = 1e-6;
// A cycle on which every state peaks this often, or more, is one of a cascade or a window.
constexpr std::size_t loops_in_a_window = 3;
// Escape is common if it takes most orbits, or more than the few that start far out.
constexpr int most_far_starts = 3;
// A focus is weak if a leading pair changes the swing of an orbit by less than this share in a turn.
constexpr double weak_damping = 1e-2;
// The pair of a centre has |Re| < centre_damping * Im.
constexpr double centre_damping = 1e-9;
// A slow state of such a spiral may still be off the focus by this share.
constexpr double slow_offset = 1e-2;
// An orbit is far out if a state stays beyond this many times the most that is known of it.
constexpr double far_out = 5;
// Beside something stable, so is one that swings beyond this many times that. Out there a weakly damped flow
// is all but conservative, and so fast that a thousand loops show no decay.
constexpr double far_swing = 20;

// An orbit that is held at a pole of the rates steps to and fro across it.
bool is_chatter(const attractors::Attractor& cycle, const std::vector<double>& sizes) {
  if (cycle.fate != Fate::cycle || cycle.known) return false;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    if (cycle.max[i] - cycle.min[i] > chatter_swing * std::min(sizes[i], std::abs(cycle.max[i])))
      return false;
  }
  return true;
}

bool is_escape(const attractors::Attractor& attractor) {
  return attractor.fate == Fate::unbounded || attractor.fate == Fate::leaves_domain ||
         attractor.fate == Fate::undefined;
}

// A state that stands for a conserved total less the others has no extrema of its own in the search.
template <class Value>
std::vector<Value> as_reported(const model::System& system, const std::vector<Value>& own,
                               const Value& missing) {
  if (own.empty()) return {};
  std::vector<Value> all(system.reported.size(), missing);
  for (std::size_t s = 0; s < own.size(); ++s) all[system.reported_index[s]] = own[s];
  return all;
}

}  // namespace

attractors::StateSpace state_space_of(const curves::InitialEquilibria& initial) {
  return {initial.scaling.sizes, initial.escape_bounds, angles_of(initial)};
}

cycles::SampledPeriod period_of(const attractors::Attractor& cycle) {
  return {cycle.profile.times, cycle.profile.states, cycle.profile.logarithmic, cycle.winding};
}

AttractorKind kind_of(Fate fate) {
  switch (fate) {
    case Fate::equilibrium: return AttractorKind::equilibrium;
    case Fate::cycle: return AttractorKind::cycle;
    case Fate::torus: return AttractorKind::torus;
    case Fate::chaos: return AttractorKind::chaos;
    case Fate::heteroclinic: return AttractorKind::heteroclinic;
    case Fate::unknown: return AttractorKind::unknown;
    default: return AttractorKind::unbounded;
  }
}

Attractor describe_attractor(const model::System& system, const attractors::Attractor& found,
                             std::vector<double> parameters) {
  Attractor entry{std::move(parameters), kind_of(found.fate), as_reported<double>(system, found.min, NAN),
                  as_reported<double>(system, found.max, NAN)};
  entry.peaks = as_reported(system, found.peaks, {});
  if (found.lyapunov) {
    entry.lyapunov = found.lyapunov->value;
    entry.lyapunov_error = found.lyapunov->error;
  }
  return entry;
}

bool knows_stable(const attractors::Query& query) {
  return std::ranges::any_of(query.equilibria, &attractors::KnownEquilibrium::stable) ||
         std::ranges::any_of(query.cycles, &attractors::KnownCycle::stable);
}

bool is_aperiodic(const attractors::Attractor& attractor) {
  return attractor.fate == Fate::chaos || attractor.fate == Fate::torus;
}

std::size_t loops_in(const attractors::Attractor& cycle) {
  std::size_t fewest = 0;
  for (const std::vector<double>& peaks : cycle.peaks) {
    if (!peaks.empty()) fewest = fewest == 0 ? peaks.size() : std::min(fewest, peaks.size());
  }
  return fewest;
}

bool has_many_loops(const attractors::Attractor& cycle) { return loops_in(cycle) >= loops_in_a_window; }

bool look_alike(const attractors::Attractor& a, const attractors::Attractor& b) {
  if (a.fate != b.fate || std::abs(a.period - b.period) > same_extent * a.period) return false;
  for (std::size_t i = 0; i < a.min.size() && (a.fate == Fate::cycle || is_aperiodic(a)); ++i) {
    if (std::abs(a.min[i] - b.min[i]) + std::abs(a.max[i] - b.max[i]) >
        2 * same_extent * (a.max[i] - a.min[i]))
      return false;
  }
  return true;
}

bool may_be_slow_spiral(const attractors::Attractor& cycle, const attractors::Query& query) {
  return std::ranges::any_of(query.equilibria, [&](const attractors::KnownEquilibrium& focus) {
    for (std::size_t i = 0; i < focus.state.size(); ++i) {
      const double slack = slow_offset * std::abs(focus.state[i]);
      if (cycle.max[i] > cycle.min[i] &&
          (focus.state[i] < cycle.min[i] - slack || focus.state[i] > cycle.max[i] + slack))
        return false;
    }
    return std::ranges::any_of(focus.roots, [](std::complex<double> root) {
      return 2 * std::numbers::pi * std::abs(root.real()) < weak_damping * root.imag();
    });
  });
}

bool may_hide_weak_cycle(const attractors::Attractor& found, const attractors::Query& query) {
  const auto is_neutral = [](std::complex<double> root) {
    return std::abs(root.real()) < centre_damping * root.imag();
  };
  const auto is_centre = [&](const attractors::KnownEquilibrium& known) {
    return std::ranges::any_of(known.roots, is_neutral);
  };
  return found.fate == Fate::unknown && !found.profile.times.empty() && !knows_stable(query) &&
         std::ranges::none_of(query.equilibria, is_centre);
}

bool is_same_torus(const attractors::Attractor& a, const attractors::Attractor& b) {
  return a.fate == Fate::torus && b.fate == Fate::torus && have_same_extrema(a, b, same_torus);
}

bool have_same_extrema(const attractors::Attractor& a, const attractors::Attractor& b, double share) {
  for (std::size_t i = 0; i < a.min.size(); ++i) {
    if (std::max(std::abs(a.min[i] - b.min[i]), std::abs(a.max[i] - b.max[i])) >
        share * (a.max[i] - a.min[i]))
      return false;
  }
  return true;
}

bool is_far_out(const attractors::Attractor& found, const attractors::Query& query,
                const std::vector<double>& sizes) {
  const bool beside_stable = knows_stable(query);
  for (std::size_t i = 0; i < found.min.size(); ++i) {
    double known = sizes[i];
    for (const attractors::KnownEquilibrium& each : query.equilibria)
      known = std::max(known, std::abs(each.state[i]));
    for (const attractors::KnownCycle& each : query.cycles) {
      for (const double value : each.profile.states[i]) known = std::max(known, std::abs(value));
    }
    if (std::max(found.min[i], -found.max[i]) > far_out * known) return true;
    if (beside_stable && std::max(found.max[i], -found.min[i]) > far_swing * known) return true;
  }
  return false;
}

bool ends_far_out(const attractors::Samples& orbit, const attractors::Query& query,
                  const std::vector<double>& sizes) {
  attractors::Attractor point;
  for (int i = 0; i < std::ssize(sizes); ++i)
    point.min.push_back(attractors::SampledFunction(orbit, false).plain(orbit.times.back(), i));
  point.max = point.min;
  return is_far_out(point, query, sizes);
}

std::optional<attractors::Attractor> drop_artefacts(std::vector<attractors::Attractor>& found,
                                                    const std::vector<double>& sizes, bool beside_stable) {
  for (attractors::Attractor& attractor : found) {
    if (is_chatter(attractor, sizes)) attractor = {.fate = Fate::undefined, .orbits = attractor.orbits};
  }
  if (beside_stable) std::erase_if(found, [](const auto& each) { return each.fate == Fate::undefined; });
  if (beside_stable || std::ranges::count(found, Fate::heteroclinic, &attractors::Attractor::fate) > 0)
    std::erase_if(found, std::mem_fn(&attractors::Attractor::blurred));
  int escaping = 0;
  int staying = 0;
  for (const attractors::Attractor& each : found) (is_escape(each) ? escaping : staying) += each.orbits;
  if (escaping > staying || escaping > most_far_starts) return {};
  std::optional<attractors::Attractor> growth;
  if (const auto grew = std::ranges::find(found, Fate::unbounded, &attractors::Attractor::fate);
      grew != found.end())
    growth = *grew;
  std::erase_if(found, is_escape);
  return growth;
}

}  // namespace taufold::diagram
