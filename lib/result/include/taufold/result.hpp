#pragma once

#include <array>
#include <complex>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "taufold/model.hpp"

namespace taufold {

/// What a branch or a point is. A curve in two parameters has the kind of its points.
enum class Kind {
  equilibrium,
  cycle,
  fold,
  branch,
  hopf,
  node_focus,
  watch,
  mark,
  cusp,
  bogdanov_takens,
  generalized_hopf,
  zero_hopf,
  double_hopf,
  cycle_fold,
  period_doubling,
  torus,
  cycle_branch,
  homoclinic,
  heteroclinic,
  snic,
  saddle_node_homoclinic,
  neutral_saddle,
  belyakov,
  resonance,
  generalized_flip,
  chenciner,
  essential,
  turing,
  turing_hopf,
  turing_turing
};

/// Why a branch ends.
enum class End {
  range,         ///< At the end of a parameter's range.
  domain,        ///< It leaves the model's domain, or the place where the equations are continuous.
  closed,        ///< It is a closed loop.
  joined,        ///< At a special point, where it meets another branch.
  unbounded,     ///< A state or the frequency grows without bound.
  homoclinic,    ///< The period grows without bound.
  negative_lag,  ///< A state-dependent lag turns negative.
  cancelled,     ///< The caller stopped the computation.
  limit,         ///< It reached a limit on steps, work or unstable roots. There is a warning.
  stalled,       ///< No step, however short, succeeded. There is a warning.
  effort         ///< It was left where it is unstable, or in a cascade or a window. There is a note.
};

/// What orbits tend to. With `unbounded` they escape: to infinity, or from where the model holds.
enum class AttractorKind { equilibrium, cycle, torus, chaos, heteroclinic, unbounded, unknown };

/// How two branches of equilibria cross at a branch point.
enum class BranchPointType { transcritical, pitchfork };

/// Of a branch point on an invariant face. It is forward if the equilibria that leave the face into the
/// domain lie on the side where those on the face can be invaded.
enum class BranchPointDirection { forward, backward };

/// What a curve of a phase portrait is.
enum class PortraitCurveKind {
  nullcline,
  stable_manifold,
  unstable_manifold,
  cycle,
  attractor,     ///< An orbit on an attractor that is neither an equilibrium nor a solved cycle.
  transient,     ///< An orbit from some start, on its way.
  closed_orbit,  ///< One of a family of periodic orbits, as about a centre.
  equilibria,    ///< A curve of equilibria.
  graph,         ///< With one state: its rate, or its next value.
  cobweb         ///< An orbit of a map with one state, drawn between the graph and the diagonal.
};

/// How orbits behave near an equilibrium. It is `degenerate` where its roots do not tell.
enum class EquilibriumType {
  stable_node,
  stable_focus,
  unstable_node,
  unstable_focus,
  saddle,
  saddle_focus,
  centre,
  degenerate
};

/// The spelling in result files: "bogdanov-takens", "negative-lag".
std::string_view to_string(Kind kind);
std::string_view to_string(End end);
std::string_view to_string(AttractorKind kind);
std::string_view to_string(BranchPointType type);
std::string_view to_string(BranchPointDirection direction);
std::string_view to_string(PortraitCurveKind kind);
std::string_view to_string(EquilibriumType type);

/// The values of one parameter.
struct Range {
  std::string name;
  double low = 0;
  double high = 1;
  bool logarithmic = false;
};

/// States against time, in columns ordered as Result::states and Result::aux.
struct Trajectory {
  std::vector<double> t;
  std::vector<std::vector<double>> state;
  std::vector<std::vector<double>> aux;
};

/// An equilibrium or a cycle. Members that do not apply, or are unknown, are empty.
struct Solution {
  std::vector<double> parameters;  ///< Ordered as Result::ranges.
  std::vector<double> state;       ///< Ordered as Result::states. For a cycle, the mean over a period.
  std::vector<double> aux;         ///< Ordered as Result::aux.
  /// Roots with positive real part, or multipliers outside the unit circle. Those on the boundary are left
  /// out.
  std::optional<int> unstable;
  std::vector<std::complex<double>> roots;  ///< Leading first, both of a pair, repeated by multiplicity.

  std::optional<double> omega;
  std::optional<double> speed;  ///< d Re(root) / dP at a Hopf point of a one-parameter diagram.
  std::optional<double> l1;     ///< First Lyapunov coefficient: negative is supercritical.
  NamedValues coefficients;     ///< Other normal-form coefficients and frequencies.

  std::optional<double> period;
  std::vector<double> min;
  std::vector<double> max;
  std::vector<std::complex<double>> multipliers;  ///< The trivial one included; largest modulus first.
  Trajectory profile;                             ///< One period.
  /// By state, the turns that an angle makes in one period. Empty unless some angle makes any.
  std::vector<int> winding;
  /// The one of `multipliers` that belongs to the motion along the cycle. It is 1 but for the error.
  std::optional<double> trivial_multiplier;

  /// Of a neutral equation: the spectral radius of its difference part. Above 1 infinitely many roots are
  /// unstable, and `unstable` is empty.
  std::optional<double> essential;
  /// With diffusion: the number of the critical spatial mode, for each direction of space.
  std::vector<int> mode;
  /// Where two modes are critical, the other. At a Turing-Hopf point it is that of the pair, and at a double
  /// Hopf point that of `omega2`.
  std::vector<int> second_mode;
};

struct Branch {
  int id = 0;  ///< Its place in Result::branches, from 1.
  Kind kind = Kind::equilibrium;
  std::array<End, 2> ends{End::stalled, End::stalled};  ///< At the first and at the last solution.
  std::vector<Solution> solutions;                      ///< The special points on the branch are among them.
};

/// The perturbations of a uniform equilibrium that have one wavenumber.
struct SpatialMode {
  std::vector<int> mode;
  double wavenumber = 0;
  int multiplicity = 1;  ///< Of the wavenumber, as on a ring. `roots` are those of one of its modes.
  /// Leading first. Those that the point lists, and the leading one in any case.
  std::vector<std::complex<double>> roots;
};

/// The leading root against the wavenumber, whatever the size of space, and the modes that fit into it.
struct Dispersion {
  std::vector<double> wavenumber;
  std::vector<std::complex<double>> root;
  std::vector<SpatialMode> modes;
};

/// A simulation in space, at the times of its trajectory.
struct SpaceTime {
  std::string coordinate;
  std::vector<double> position;
  /// Ordered as Result::states and Result::aux. Each has the value at every position, time after time.
  std::vector<std::vector<double>> state;
  std::vector<std::vector<double>> aux;
};

struct Point {
  int id = 0;  ///< Its place in Result::points, from 1.
  Kind kind = Kind::equilibrium;
  std::optional<int> branch;  ///< The id of a branch on which it lies.
  Solution solution;
  std::string watched;         ///< For a `watch` point: the aux quantity.
  std::string characteristic;  ///< From find_roots, for a small system: det D as a formula.
  std::optional<double>
      right_of;  ///< From find_roots: every root right of this line is listed. Empty for all.
  /// With diffusion: at equilibria, at marks, and where a one-parameter diagram loses or gains stability.
  Dispersion dispersion;

  std::string label;       ///< As the figures print it, numbered within its kind: "H1", "LP2".
  bool threshold = false;  ///< Whether a stable solution is gained or lost here.
  std::optional<BranchPointType> type;
  std::optional<BranchPointDirection> direction;
};

/// A closed polygon in the plane of the two parameters. Its last vertex repeats the first.
using Outline = std::vector<std::array<double, 2>>;

struct Region {
  Outline boundary;
  std::vector<Outline> holes;
  std::array<double, 2> sample{};
  std::vector<Solution> equilibria;  ///< At the sample.
  std::string label;                 ///< In words: "stable: x, y > 0", "no stable equilibrium".
  std::vector<Solution> cycles;      ///< The stable ones at the sample, if cycles were followed.
};

/// What attracts at one of the parameter values that were searched by simulation.
struct Attractor {
  std::vector<double> parameters;  ///< Ordered as Result::ranges.
  AttractorKind kind = AttractorKind::unknown;
  /// Ordered as Result::states. On a branch they are interpolated between its solutions.
  std::vector<double> min;
  std::vector<double> max;
  std::optional<int> branch;  ///< The id of the branch on which it lies, if it lies on one.
  /// The largest Lyapunov exponent and its standard error, where it lies on no branch.
  std::optional<double> lyapunov;
  std::optional<double> lyapunov_error;
  std::vector<std::vector<double>> peaks;  ///< Local maxima, by state. Empty if it does not oscillate.
};

struct PortraitCurve {
  PortraitCurveKind kind = PortraitCurveKind::transient;
  std::string state;             ///< Of a nullcline: the state whose rate vanishes on it.
  std::optional<int> point;      ///< The id of the cycle, or of the saddle of a manifold.
  std::optional<int> attractor;  ///< The place in Result::attractors, from 1, of what it is or tends to.
  /// Ordered as Portrait::axes. Along an orbit they are in order of time.
  std::vector<std::vector<double>> values;
  bool discrete = false;  ///< The values are separate points: iterates, or one for each period of a forcing.
};

struct PortraitEquilibrium {
  int point = 0;  ///< Its id.
  EquilibriumType type = EquilibriumType::degenerate;
  std::optional<int> attractor;  ///< Its place in Result::attractors, from 1, if it attracts.
  /// Each ordered as Portrait::axes. Along an angle it appears once in each turn.
  std::vector<std::vector<double>> positions;
};

/// One arrow of a direction field. Both members are ordered as Portrait::axes.
struct Arrow {
  std::array<double, 2> position{};
  std::array<double, 2> rate{};
};

/// The starts whose orbits tend to one attractor: the places inside an odd number of the outlines.
struct Basin {
  int attractor = 0;  ///< Its place in Result::attractors, from 1.
  std::vector<Outline> outlines;
};

/// A phase portrait. Its equilibria and cycles are among the result's points.
struct Portrait {
  std::vector<Range> axes;  ///< Two or three quantities, with the extent that is shown.
  std::vector<PortraitEquilibrium> equilibria;
  std::vector<PortraitCurve> curves;
  std::vector<Arrow> arrows;  ///< Of a flow with one or two states, as are the basins.
  std::vector<Basin> basins;
};

struct Result {
  std::string command;  ///< "equilibria", "roots", "diagram", "simulate", "sweep" or "portrait".
  std::string model_name;
  std::string source;
  std::vector<std::string> states;
  std::vector<std::string> aux;
  NamedValues parameters;     ///< All of them, as set for this run.
  std::vector<Range> ranges;  ///< The parameters that vary.

  std::vector<Branch> branches;
  std::vector<Point> points;
  std::vector<Region> regions;
  Trajectory trajectory;

  std::vector<std::string> notes;     ///< What the user should know about a complete result.
  std::vector<std::string> warnings;  ///< What is missing or uncertain. Empty if the result is complete.

  std::vector<Attractor> attractors;  ///< In order of their parameters.

  /// Of a simulation: the leading Lyapunov exponents, the largest first, and their standard errors.
  std::vector<double> lyapunov;
  std::vector<double> lyapunov_error;

  /// The class of the equations: "flow", "map", "forced", "fractional", "diffusion" or "characteristic".
  std::string form = "flow";

  /// Of a simulation with diffusion. Its trajectory holds the means over space.
  SpaceTime field;

  Portrait portrait;
};

}  // namespace taufold
