#pragma once

#include "portrait/planar/section.hpp"

namespace taufold::portrait {

/// What an orbit of a planar flow tends to.
struct Limit {
  enum class Kind {
    unknown,
    equilibrium,
    cycle,
    closed,        ///< The orbit is one of a family of periodic ones.
    heteroclinic,  ///< A loop of separatrices.
    rest,          ///< A point that is no isolated equilibrium.
    escape
  };
  Kind kind = Kind::unknown;
  std::size_t index = 0;  ///< Of the equilibrium, the cycle or the point of rest.

  friend bool operator==(const Limit&, const Limit&) = default;
};

struct PlanarCycle {
  Loop loop;
  bool is_stable = false;
  std::uint64_t enclosed = 0;
};

/// A stretch of a section from which all orbits have one limit, as time goes one way.
struct Trap {
  Section section;
  Extent y;
  Time time = Time::forward;
  Limit limit;
  double target = 0;  ///< Where the limit meets the line.
};

/// The equilibria, cycles and families of closed orbits of a planar flow, with the traps about them. Each
/// cycle goes round an equilibrium that is no saddle, or round the cylinder, so sections from those meet all.
class LimitSets {
 public:
  /// The types are those that the roots tell.
  LimitSets(PlanarFlow& planar, std::span<const PortraitEquilibrium> equilibria);

  PlanarFlow& flow;
  std::vector<RestPoint> rests;  ///< The return map has told centres and weak foci apart.
  std::vector<PlanarCycle> cycles;
  std::vector<Trap> traps;
  std::vector<Vertex> other_rests;  ///< Those met so far.
  std::vector<Vertex> doubts;       ///< Where a cycle may have been missed.

  Limit limit_of(Vertex start);

 private:
  void examine(const ReturnMap& map, std::optional<std::size_t> centre);
  std::size_t examine_centre(const ReturnMap& map, std::size_t centre);
  void examine_closed(const ReturnMap& map, std::size_t first, std::size_t last);
  void add_cycle(const ReturnMap& map, std::size_t below, std::size_t above);
};

/// Follows the steps of one orbit, and tells its limit as soon as that is certain.
class LimitWatch {
 public:
  /// A separatrix may end at a saddle. Another orbit only passes it, however near it comes.
  enum class Saddles { passed, reached };
  LimitWatch(LimitSets& sets, Time time, Saddles saddles) : sets_(sets), time_(time), saddles_(saddles) {}

  void see(const Step& step);
  /// The limit of the orbit, which has been followed so far.
  Limit conclude(Halt halt);

  std::optional<Limit> limit;
  /// Set once it is so near to an equilibrium that a straight line may finish it.
  std::optional<Vertex> end;
  /// The trap that holds it, and where it has crossed that.
  const Trap* trap = nullptr;
  std::vector<Crossing> crossings;

 private:
  void see_traps(const Step& step);
  void see_rest(const Step& step, std::size_t index);

  LimitSets& sets_;
  Time time_;
  Saddles saddles_;
  Vertex last_{};
  bool is_near_ = true;  ///< To an equilibrium, as a separatrix is at its start.
  bool has_left_ = false;
  int passages_ = 0;
  int steps_near_ = 0;
};

}  // namespace taufold::portrait
