#pragma once

#include "curves/driver.hpp"
#include "maps/orbit_problem.hpp"

namespace taufold::maps {

/// A special point.
struct Event {
  Kind kind = Kind::mark;  ///< As for a fixed point: see published_kind.
  Orbit orbit;
  Vector tangent;
  Solution solution;
  Complex multiplier;  ///< The critical one, at a bifurcation.
  int watched = 0;     ///< For a `watch` point: the index of the aux quantity.
};

/// The folds and branch points of longer orbits are those of cycles.
Kind published_kind(Kind kind, int period);

/// A branch or a curve as it was followed.
struct Trace {
  Family family;
  std::vector<Vector> nodes;  ///< As Orbit::u, one for each row.
  std::vector<Solution> rows;
  std::array<End, 2> ends{End::stalled, End::stalled};
  std::vector<Event> events;
  /// Where it ends on an orbit of half its period or on a face, which is another branch.
  std::vector<Orbit> junctions;
  /// The parameters at which it turns, changes stability or ends because the map goes over to another piece.
  std::vector<std::vector<double>> borders;
  /// Of a curve: its parameters, closely spaced, in pieces that end at its special points.
  std::vector<Outline> outlines;
};

/// Follows a family of orbits one way, for curves::drive. It keeps the rows, the marks and the natural ends,
/// and keeps the steps so short that no multiplier crosses the unit circle unseen. What a crossing means is
/// left to the derived class. See docs/methods/maps.md.
class Tracer : public curves::Follower {
 public:
  Tracer(Context& context, OrbitProblem& problem) : context_(context), problem_(problem) {}

  /// Follows the family both ways from one of its regular points.
  Trace trace(const continuation::Point& start);

  continuation::Problem& problem() final { return problem_; }
  continuation::FollowOptions follow_options() const final;
  curves::Review review(continuation::Arc& arc) final;
  std::optional<End> record(continuation::Arc& arc) final;
  double next_step(const continuation::Arc& arc) final;
  End explain(const continuation::Summary& summary) final;

 protected:
  /// A row inside the step under review, and its event if it is one.
  struct Stop {
    continuation::ArcPoint point;
    Solution row;
    std::optional<Kind> kind;
    Complex multiplier;
    int watched = 0;
  };
  struct Crossing {
    continuation::ArcPoint point;
    Complex multiplier;  ///< 1, -1, or of a pair the upper one.
    int count = 1;       ///< Of the multipliers that cross together.
  };

  /// Those that are not held on the unit circle.
  virtual Multipliers free_multipliers(const Vector& u) = 0;
  virtual Solution row_at(const Vector& u) = 0;
  /// Adds the stops of a step. False if the step is too long to tell them apart.
  virtual bool find_stops(continuation::Arc& arc, const std::vector<Crossing>& crossings) = 0;
  /// May shorten the arc to an end that only this kind of family has.
  virtual std::optional<End> own_end(continuation::Arc& /*arc*/) { return {}; }

  int period() const { return problem_.family().period; }

  Context& context_;
  OrbitProblem& problem_;
  std::vector<Stop> stops_;

 private:
  Trace follow_one_way(const continuation::Point& start);
  void add_row(const Vector& u, Solution row);
  void note_border(const continuation::Point& before, const continuation::Point& after);
  std::vector<double> pieces(const Vector& u);
  std::optional<End> cut_at_natural_end(continuation::Arc& arc);
  bool cut_at_half_period(continuation::Arc& arc);
  bool may_graze(const continuation::Arc& arc, const Multipliers& before, const Multipliers& after);
  std::vector<Crossing> find_crossings(const continuation::Arc& arc, const Multipliers& before,
                                       const Multipliers& after);
  void add_marks(const continuation::Arc& arc);
  void add_outline(const continuation::Arc& arc);

  Trace way_;
  continuation::Point origin_, last_;
  std::optional<End> ending_;
  std::optional<Vector> half_period_;  // Where the step under review reaches it.
  bool crosses_border_ = false;
  double movement_ = 0;
};

/// Whether an orbit of the trace's family lies on it.
bool covers(Context& context, const Trace& trace, const Orbit& orbit);

/// The orbits of a trace at which a parameter has a value, interpolated between its rows. `row` is the first
/// of the two.
struct Passage {
  Orbit guess;
  std::size_t row;
};
std::vector<Passage> passages(const Context& context, const Trace& trace, int parameter, double value);

}  // namespace taufold::maps
