#pragma once

#include <array>

#include "diagram/line/equilibrium_branches.hpp"

namespace taufold::diagram {

using ParameterPair = std::array<double, 2>;  ///< Values of the two parameters.

inline constexpr std::size_t most_curves = 1000;
/// The effort of a search for equilibria at one of many places, which the guesses from the cuts make up for.
inline constexpr double brief_search = 0.3;

/// What is known of the plane of two parameters: the branches along cuts, and the curves that they have led
/// to.
class Atlas {
 public:
  explicit Atlas(const curves::InitialEquilibria& initial) : initial_(initial) {}

  const curves::InitialEquilibria& initial() const { return initial_; }
  const std::vector<curves::TracedCurve>& curves() const { return curves_; }
  std::vector<curves::TracedCurve> take_curves() { return std::move(curves_); }
  /// Whether the limit on curves is reached.
  bool is_full() const { return curves_.size() >= most_curves; }

  /// Follows the branches along the lines on which the other parameter has the given values. Their seeds are
  /// those of `equilibria` that lie on them, and the branches of the cuts that they cross.
  void add_cuts(int varied, std::span<const double> values, std::span<const Equilibrium> equilibria);

  /// The branches along a further cut, in full detail. They are not kept.
  std::vector<curves::TracedCurve> branches_along(const Cut& cut) const;

  /// Cuts across the places where a root nearly reaches the axis, and again across those on the new cuts, for
  /// as long as it comes nearer. This finds closed curves that are much smaller than the spacing of the cuts.
  void chase_near_misses();

  /// Traces every new curve that the cuts have met, and those that leave their codimension-two points.
  void trace_curves();

  /// The equilibria at a place, from the nearest cuts and, unless the user gave a start, a search.
  std::vector<Equilibrium> equilibria_at(equilibria::Search& search, const ParameterPair& place,
                                         double effort) const;

 private:
  struct Line {
    Cut cut;
    std::vector<curves::TracedCurve> branches;
  };
  /// A seed that has been solved for, on a curve that may be new.
  struct Candidate {
    curves::Seed seed;
    std::unique_ptr<curves::CurveContext> context;
    std::size_t compared = 0;  // With this many curves.
    std::optional<curves::TracedCurve> traced;
  };

  std::vector<Equilibrium> crossings(const Line& line, double value) const;
  std::vector<Equilibrium> seeds_on(const Cut& cut) const;
  bool is_new(Candidate& candidate) const;
  void trace_seeds(std::vector<curves::Seed> seeds);
  bool stays_in_place(const curves::TracedCurve& traced) const;
  void keep(Candidate& candidate);

  const curves::InitialEquilibria& initial_;
  std::vector<Line> lines_;
  std::size_t lines_used_ = 0;
  std::vector<curves::TracedCurve> curves_;
  std::vector<curves::Seed> mistaken_;  // Of curves that were traced as the wrong kind.
};

}  // namespace taufold::diagram
