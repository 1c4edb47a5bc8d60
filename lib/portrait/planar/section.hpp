#pragma once

#include <cstdint>

#include "portrait/planar/planar_flow.hpp"

namespace taufold::portrait {

/// An equilibrium of a planar flow.
struct RestPoint {
  Vertex place{};
  EquilibriumType type = EquilibriumType::degenerate;
  double radius = 0;  ///< Of the neighbourhood in which it is alone, as PlanarFlow::distance has it.

  /// Whether its roots tell that it attracts as time goes that way.
  bool attracts(Time time) const;
};

/// A stretch of a vertical line that all orbits cross the same way.
struct Section {
  double x = 0;
  Extent y;
  bool rightward = false;
};

/// What the orbit from one place of a section does.
struct Return {
  enum class Drift { none, down, closed, up };

  double y = 0;
  Drift drift = Drift::none;   ///< Of its next return. It is `none` if it comes back neither way in time.
  Time time = Time::forward;   ///< In which it came back,
  double image = 0;            ///< and where.
  std::uint64_t enclosed = 0;  ///< Tells the equilibria that its loop goes round, and whether it turns.

  bool drifts() const { return drift == Drift::down || drift == Drift::up; }
  bool is_like(const Return& other) const {
    return (drift == Drift::none) == (other.drift == Drift::none) && enclosed == other.enclosed;
  }
};

/// The return map of a section, sampled closely enough to part its fixed points, which are the cycles. The
/// map is monotone, so that none lies between a point and its image. See docs/methods/portraits.md.
struct ReturnMap {
  Section section;
  std::vector<Return> samples;  ///< From below.
  bool is_resolved = true;      ///< False if a limit on work was met.
  bool reaches_far = false;     ///< It goes so far up, or down, that beyond it orbits are taken to escape.
  bool begins_far = false;
};

/// The return maps on the vertical line through a point: above it, and on a cylinder below it too.
std::vector<ReturnMap> return_maps(PlanarFlow& flow, std::span<const RestPoint> rests, Vertex centre);

/// One loop from a place of the section back to it, in the order of forward time.
struct Loop {
  std::vector<double> times;
  Polyline points;
};
std::optional<Loop> loop_from(PlanarFlow& flow, const Section& section, double y, Time time);

/// The value of Return::enclosed for a loop about this equilibrium alone.
std::uint64_t enclosing(std::size_t equilibrium);

}  // namespace taufold::portrait
