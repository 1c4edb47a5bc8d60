#pragma once

#include <set>

#include "curves/connections/curve.hpp"
#include "diagram/line/cycle_branches.hpp"

namespace taufold::diagram {

/// The curves of connecting orbits in the box: from each Bogdanov-Takens point, and from the ends of the
/// branches of cycles along cuts. See docs/methods/connections.md.
class ConnectionCurves {
 public:
  /// The result has the special points of the equilibria. Both must outlive this.
  ConnectionCurves(const curves::InitialEquilibria& initial, Result& result);

  /// Follows the curves from the Bogdanov-Takens points.
  void follow_from_points();
  /// Follows the new curves that the cycles of a cut end on. A cut may be given again.
  void follow_from(const CycleBranches& cut, int held);
  /// Tells of the curves that could not be started, and that no other start has led to.
  void finish();

 private:
  using Row = curves::ConnectionCurve::Row;
  struct Track {
    Kind kind;
    std::vector<std::pair<std::vector<double>, std::optional<double>>> rows;  // Parameters and excursion.
  };
  struct Failure {
    std::vector<double> parameters;
    curves::NoConnection reason;
    bool is_stable;
  };

  bool is_known(std::span<const double> parameters, const curves::Itinerary* itinerary) const;
  void follow_from(const Point& bogdanov_takens);
  std::optional<curves::NoConnection> follow_through(const cycles::Orbit& orbit, int held);
  void follow_sequel(curves::ConnectionCurve& half);
  void add(Kind kind, curves::ConnectionCurve back, curves::ConnectionCurve onward);

  const curves::Study& study_;
  Result& result_;
  cycles::CycleContext context_;
  curves::ConnectionSolver solver_;
  std::vector<Point> points_;
  // Some curve runs on beside one of equilibria, where its seeds lead to nothing new.
  bool has_merged_ = false;
  std::set<const Point*> reached_;
  std::set<std::shared_ptr<const cycles::Orbit>> tried_;
  std::vector<Track> tracks_;
  std::vector<Failure> failures_;
  int guesses_ = 0;
};

/// For a diagram in two parameters without cycles: says that there is more to draw, if a point shows it.
void note_curves_of_cycles(const curves::Study& study, Result& result);

}  // namespace taufold::diagram
