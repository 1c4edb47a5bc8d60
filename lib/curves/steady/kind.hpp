#pragma once

#include "curves/steady/ends.hpp"
#include "curves/steady/events.hpp"

namespace taufold::curves {

/// A kind of branch or curve of equilibria: all in which it differs from the others. Each has a file in
/// kinds/, and a line in kinds/registry.cpp.
class SteadyKind {
 public:
  explicit SteadyKind(Kind of_points) : kind(of_points) {}
  virtual ~SteadyKind() = default;

  const Kind kind;

  // Its problem.

  /// What is asked of an equilibrium besides f = 0, or null.
  virtual std::unique_ptr<equilibria::Condition> condition(const InitialEquilibria& initial,
                                                           const Seed& seed) const = 0;
  /// The frequency of the pair of roots that it keeps on the axis, if it keeps one.
  virtual std::optional<double> frequency(const CurveContext& /*context*/, const Vector& /*u*/) const {
    return {};
  }
  /// Whether branches of equilibria cross at each of its points, which makes their equations singular there.
  virtual bool lies_on_crossings() const { return false; }

  // Its events and ends.

  /// Adds the special points of a step, other than marks.
  virtual void find_events(StepEvents& /*step*/) const {}
  /// Whether it ends at this point of a curve that began at `origin`. By default, where it creeps to the edge
  /// of the box.
  virtual std::optional<Ending> natural_ending(CurveContext& context, const continuation::Point& point,
                                               const Vector& origin) const {
    if (creeps_to_edge(context, point, origin)) return Ending{End::range};
    return {};
  }

  // Its description.

  /// Completes a solution on it that has no normal form of its own.
  virtual void describe(CurveContext& /*context*/, const SpecialPoint& /*special*/,
                        Solution& /*solution*/) const {}
  virtual bool bounds_regions(const CurveDefinition& /*definition*/) const { return true; }

  // Its seeds. `plain` is the context of the equilibria themselves.

  /// The seed of the curve through a point of this kind on a cut.
  virtual std::optional<Seed> seed_through(CurveContext& /*plain*/, const SpecialPoint& /*special*/) const {
    return {};
  }
  /// Seeds of the other curves that leave one of its points of codimension two. `known` is all the curves so
  /// far.
  virtual std::vector<Seed> seeds_at(CurveContext& /*plain*/, const SpecialPoint& /*special*/,
                                     std::span<const TracedCurve> /*known*/) const {
    return {};
  }

  // Whether it is the same curve as another. `covers` tells that of two with one definition.

  /// The seed of what the curve really is, if it has been traced as the wrong kind.
  virtual std::optional<Seed> true_seed(const InitialEquilibria& /*initial*/,
                                        const TracedCurve& /*curve*/) const {
    return {};
  }
  /// Whether it would be drawn on top of an earlier one of its kind, though their equilibria differ.
  virtual bool repeats(const model::System& /*system*/, const TracedCurve& /*curve*/,
                       const TracedCurve& /*earlier*/) const {
    return false;
  }
};

}  // namespace taufold::curves
