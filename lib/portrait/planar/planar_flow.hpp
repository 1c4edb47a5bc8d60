#pragma once

#include <array>
#include <functional>
#include <optional>

#include "geometry/subdivision.hpp"
#include "portrait/projection.hpp"
#include "simulation/ensemble.hpp"

namespace taufold::portrait {

using geometry::Polyline;
using geometry::Vertex;

enum class Time { forward, backward };

class PlanarFlow;

/// Where a step passes a vertical line.
struct Crossing {
  Vertex place{};
  double time = 0;
  bool rightward = false;
};

/// One step of an orbit. Its times count up, whichever way the flow is followed.
struct Step {
  const PlanarFlow& flow;
  const simulation::Flow& equations;
  const simulation::Orbit& orbit;
  int piece;
  Vertex from;
  Vertex to;

  double coordinate(int k, double share) const;
  Vertex at(double share) const { return {coordinate(0, share), coordinate(1, share)}; }
  double time(double share) const { return orbit.path.time(piece) + share * orbit.path.length(piece); }
  /// Of the line x = level, in any turn of an angle. A step that begins on the line does not cross it.
  std::optional<Crossing> crossing(double level) const;
};

/// Why an orbit was followed no further.
enum class Halt {
  asked,
  escaped,  ///< To infinity, or from where the model holds.
  rested,
  unfinished
};

/// Two ordinary equations, whose orbits can be followed both ways. If one state is an angle, it is the first
/// coordinate.
class PlanarFlow {
 public:
  explicit PlanarFlow(const Subject& portrayed);
  PlanarFlow(const PlanarFlow&) = delete;
  PlanarFlow& operator=(const PlanarFlow&) = delete;

  const Subject& subject;
  const bool is_cylinder;

  /// The state of the system that a coordinate is.
  int state(int k) const { return swapped_ ? 1 - k : k; }
  Vertex vertex(std::span<const double> values) const { return {values[state(0)], values[state(1)]}; }
  double size(int k) const { return is_angle(k) ? 1 : subject.space.sizes[state(k)]; }
  Extent bounds(int k) const { return {subject.system.lower[state(k)], subject.system.upper[state(k)]}; }
  bool is_angle(int k) const { return k == 0 && is_cylinder; }
  /// Whether no orbit leaves the side where it is positive; and whether its rate is proportional to it.
  bool stays_positive(int k) const { return is_proportional(k) || scale(k) == simulation::Scale::positive; }
  bool is_proportional(int k) const { return scale(k) == simulation::Scale::logarithmic; }

  Vertex rate(Vertex point);
  /// By rows.
  std::array<Vertex, 2> jacobian(Vertex point);
  /// The least of the domain's constraints other than bounds; negative outside it.
  double margin(Vertex point);
  bool contains(Vertex point);

  /// The point, in the turn of the angle that is nearest to the other.
  Vertex beside(Vertex point, Vertex other) const;
  /// In units of the sizes, the shorter way round.
  double distance(Vertex a, Vertex b) const;

  /// Shows each step to `visit`, until that returns false.
  Halt follow(Vertex start, Time time, double tolerance, long most_steps,
              const std::function<bool(const Step&)>& visit);

 private:
  struct Integrator {
    Integrator(const model::System& system, const attractors::StateSpace& space);

    simulation::Flow flow;
    simulation::Ensemble ensemble;
  };

  simulation::Scale scale(int k) const { return forward_.flow.coordinates[state(k)].scale; }
  std::array<double, 3> variables(Vertex point) const { return {point[state(0)], point[state(1)], 0}; }
  bool has_escaped(Vertex point);

  const bool swapped_;
  Integrator forward_;
  Integrator backward_;
  model::Tape rates_;
  model::Tape jacobian_;
  model::Tape constraints_;
  std::vector<double> margins_;
};

}  // namespace taufold::portrait
