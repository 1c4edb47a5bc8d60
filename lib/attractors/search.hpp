#pragma once

#include <complex>
#include <cstdint>
#include <functional>
#include <optional>
#include <vector>

#include "model/system/system.hpp"

namespace taufold::attractors {

/// Where orbits live. The domain is the system's.
struct StateSpace {
  std::vector<double> sizes;   ///< Of each state, positive.
  std::vector<double> escape;  ///< An orbit with |x_i| > escape[i] is unbounded. Angles are exempt.
  std::vector<bool> angles;    ///< Whether the rates have the period 2 pi in each state. May be empty.
};

/// A stretch of a solution, in rows close enough for straight lines to follow it.
struct Samples {
  std::vector<double> times;                ///< Increasing.
  std::vector<std::vector<double>> states;  ///< By state, then row. An angle is not wrapped.
  /// Whether a state's column holds ln x, which may lie far below the range of a double. Empty if none does.
  std::vector<bool> logarithmic;
};

struct KnownEquilibrium {
  std::vector<double> state;
  bool stable = false;
  /// The leading characteristic roots. May be empty.
  std::vector<std::complex<double>> roots;
};

/// It may be a few percent off, as when it is interpolated between two steps of a branch.
struct KnownCycle {
  Samples profile;  ///< One period, with both ends.
  bool stable = false;
};

/// The search at one set of parameter values.
struct Query {
  std::vector<double> parameters;  ///< The system's free ones.
  std::vector<KnownEquilibrium> equilibria;
  std::vector<KnownCycle> cycles;
  /// Histories to start from, which end at their last row: the `last` of attractors at neighbouring values.
  std::vector<Samples> carried;
  /// Whether to start from the initial values too, and on either side of each unstable solution.
  bool from_known = true;
  int seeded_starts = 8;
  int sieved_starts = 0;   ///< Under a forcing: so many more, of which only a few are followed to the end.
  bool far_starts = true;  ///< Whether some of those lie far outside all that is known.
  std::uint64_t seed = 0;
  /// A unit of work is about one arithmetic operation on one orbit, and takes about a nanosecond.
  double work_limit = 3e8;
  /// The exponent of an aperiodic attractor is refined until error <= this * |exponent|, work permitting.
  double exponent_accuracy = 0.1;
  std::function<bool()> cancelled;  ///< Polled about once a millisecond. May be empty.
  /// Among what is known: part of the way out from its equilibria, and on its cycles, resized and moved.
  int inner_starts = 0;
  bool from_initial = true;  ///< Without it, `from_known` leaves out the initial values.
  /// Makes it a quick search: an orbit whose window has so many loops, and does not close, is left unclassed.
  /// That takes about a twentieth of the work of telling chaos.
  std::optional<int> quick_loops;
  bool within_faces = false;  ///< Whether a cycle counts even if an absent population can invade it.
};

/// What orbits tend to. The last two are no attractors, but tell what happens instead.
enum class Fate {
  equilibrium,
  cycle,
  torus,
  chaos,
  heteroclinic,
  unbounded,
  unknown,
  leaves_domain,
  undefined
};

struct Exponent {
  double value = 0;
  double error = 0;  ///< One standard error.
};

struct Attractor {
  Fate fate = Fate::unknown;
  /// If it is a known solution, its index in the query's `equilibria` or `cycles`, as `fate` says.
  std::optional<int> known;
  /// By state. An angle that keeps turning spans one turn.
  std::vector<double> min;
  std::vector<double> max;

  /// Of an equilibrium: a guess for Newton's method. A state that tends to an invariant face is exactly on
  /// it.
  std::vector<double> state;
  /// The rates are undefined at `state`, as x / (x + y) is at 0, so that it cannot be solved for.
  bool singular = false;

  /// Of a new cycle: the least period; one period of it from time 0, with both ends; and by state the turns
  /// that an angle makes in it. A population that dies out has a column of zeros. What is unknown may have
  /// the last two, for a loop that nearly closed.
  double period = 0;
  Samples profile;
  std::vector<int> winding;

  /// The largest Lyapunov exponent, of a torus, of chaos, of most that is unknown and of a new response to a
  /// forcing.
  std::optional<Exponent> lyapunov;
  /// Local maxima by state, in order of time, of those and of a new cycle. Under a forcing, the values at its
  /// whole periods instead.
  std::vector<std::vector<double>> peaks;

  /// The end of an orbit on it, as long as the longest lag, to carry to a neighbouring value. Empty for a
  /// known solution, and where orbits do not stay.
  Samples last;
  int orbits = 0;  ///< How many starts led to it.
  /// It is unknown because the work ran out while an orbit kept to one place, without repeating itself.
  bool unfinished = false;
  /// It is unknown because rounding hid how near to its ceiling a state came.
  bool blurred = false;
  /// It is a cycle, but the work ran out before it was seen to come back after a push.
  bool untested = false;
};

struct SearchResult {
  std::vector<Attractor> attractors;  ///< Distinct, and each reached by some orbit.
  double work = 0;
  /// The work limit or cancellation left this many starts undecided. If none was decided and nothing stable
  /// is known, one of them is listed as unknown.
  int undecided = 0;
  std::vector<Samples> wandering;  ///< The ends of the orbits that a quick search has left unclassed.
};

/// Finds attractors by simulation: many orbits in one batch, each stopped as soon as something stable has
/// captured it, and the rest classed by their recurrences and Lyapunov exponents. The result depends on the
/// query alone. See docs/methods/attractors.md.
///
/// Build one for a system, which must outlive it. `run` may be called from several threads at once.
class Search {
 public:
  Search(const model::System& system, StateSpace space);

  SearchResult run(const Query& query) const;

 private:
  const model::System& system_;
  std::optional<model::System> clocked_;  // What is searched in place of a forced system.
  StateSpace space_;
};

}  // namespace taufold::attractors
