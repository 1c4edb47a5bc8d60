#pragma once

#include <functional>
#include <span>

#include "curves/connections/solver.hpp"

namespace taufold::curves {

/// One half of a curve of connections, as far as it has been followed.
struct ConnectionCurve {
  struct Row {
    Kind kind;  ///< Of the special point, or else of the curve.
    Solution solution;
    /// The time of the excursion for each pass, by which curves through one place are told apart. At a limit
    /// that the curve only approaches there is none.
    std::optional<double> excursion;
  };
  std::vector<Row> rows;
  End end = End::stalled;
  /// The point of the equilibria to which the orbits have shrunk.
  const taufold::Point* shrunk_to = nullptr;
  /// Where the curve goes on as one of another kind: a cycle beyond, and a parameter to hold there.
  std::optional<std::pair<cycles::Orbit, int>> sequel;
  /// The parameters of the first special point that does not meet the tolerance.
  std::optional<std::vector<double>> imprecise;
  /// It runs on too close beside a curve of equilibria to be told from it.
  bool merges = false;
  std::string note;
};

/// What a kind of curve sees of it after a step.
struct ConnectionProgress {
  ConnectionSolver& solver;
  std::span<const taufold::Point> points;  ///< The special points of the equilibria.
  std::span<const Itinerary> steps;        ///< From the start.
  int leading;                             ///< The parameter that moves the most.
  ConnectionCurve& curve;
};

/// A kind of curve of connecting orbits in two parameters. Each has a file in kinds/, and a line in
/// kinds/registry.cpp.
class ConnectionKind {
 public:
  /// A special point lies where its test changes sign. Tests are of order 1.
  struct Event {
    Kind kind;
    std::function<double(const Itinerary&)> test;
  };

  explicit ConnectionKind(Kind of_points) : kind(of_points) {}
  virtual ~ConnectionKind() = default;

  const Kind kind;

  /// The itinerary of the next cycle along the curve. It is of another kind once the curve has ended.
  virtual std::optional<Itinerary> track(SaddleFinder& finder, const cycles::Cycle& cycle,
                                         const Itinerary& before, int leading) const = 0;
  /// The depth that ordinary rows keep.
  virtual double depth(const Itinerary& itinerary) const = 0;
  /// False if the rows lie on a curve of equilibria, which has the marks.
  virtual bool has_marks() const { return true; }
  virtual std::vector<Event> events(const Itinerary& /*itinerary*/) const { return {}; }

  /// Whether the curve is closing in on an end that will be extrapolated, and so needs accurate steps.
  virtual bool nears_its_end(const ConnectionProgress& /*progress*/) const { return false; }
  /// Completes the curve, if it has come to a natural end.
  virtual std::optional<End> natural_end(const ConnectionProgress& progress) const = 0;
  /// The same where no further step succeeds.
  virtual End end_at_stall(const ConnectionProgress& progress) const = 0;
};

/// a - b in two parameters, in their scales at b.
Eigen::Vector2d scaled_offset(const Study& study, std::span<const double> a, std::span<const double> b);

/// Whether a value of `at` lies strictly between two places.
bool has_mark_between(const Study& study, std::span<const double> a, std::span<const double> b);

/// Within this scaled distance of an end, a chord is as accurate as a mark has to be.
inline constexpr double straight_gap = 2e-4;

/// Adds the limit that a curve approaches as its last row, and before it the marks on the chord to it.
void close_with(const Study& study, ConnectionCurve::Row limit, ConnectionCurve& curve);

/// A point of the equilibria as an orbit of no size, at the end of a curve that has this row beside it.
Solution as_connection(const Solution& point, const Solution& beside);

}  // namespace taufold::curves
