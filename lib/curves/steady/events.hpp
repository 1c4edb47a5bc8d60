#pragma once

#include "curves/steady/trace.hpp"

// The special points of branches of equilibria and of the curves in two parameters.
namespace taufold::curves {

/// Events within this scaled length of each other, or of the end of a step, are at one place.
inline constexpr double near_end = 1e-6;
/// Two regular points of one kind within this scaled distance are the same.
inline constexpr double same_special_point = 1e-6;

/// A root of a spatial mode other than the uniform one crosses the axis.
struct ModeCrossing {
  Mode mode;
  spectrum::RootEvent event;
};

/// One step, and the special points that have been found in it.
struct StepEvents {
  CurveContext& context;
  const continuation::Arc& arc;
  std::span<const spectrum::RootEvent> crossings;  ///< What the tracked roots do in it.
  /// The roots at its ends, or null.
  const spectrum::Spectrum* first_roots = nullptr;
  const spectrum::Spectrum* last_roots = nullptr;
  std::vector<SpecialPoint> found;
  std::span<const ModeCrossing> mode_crossings;

  void add(Kind kind, continuation::ArcPoint point, const spectrum::Root& root = {}) {
    found.push_back({kind, std::move(point), root});
  }

  continuation::ArcPoint point_of(const spectrum::RootEvent& event) const {
    return event.position >= arc.length() ? arc.end() : arc.at(event.position);
  }

  /// As Arc::zero_between. But on the edge of the box a curve ends, so a test that reaches zero there counts
  /// though it has no room to change sign.
  std::optional<continuation::ArcPoint> zero_of(const continuation::Arc::Test& test,
                                                const continuation::ArcPoint& from,
                                                const continuation::ArcPoint& to, double noise) const;

  /// Whether a pair crosses, other than across the domain's edge, where it means nothing in the model.
  bool is_oscillation(const spectrum::RootEvent& event) const;
};

/// Those in (start, end] of the arc, in order. `step` takes the roots on from `start`; it is null where they
/// could not be had.
std::vector<SpecialPoint> find_events(CurveContext& context, const continuation::Arc& arc,
                                      const spectrum::Spectrum* start, const spectrum::TrackedStep* step,
                                      Detail detail, std::span<const ModeCrossing> mode_crossings = {});

/// Adds the places on the arc where a root turns back from the axis.
void find_near_misses(const CurveContext& context, const continuation::Arc& arc,
                      const spectrum::Spectrum& start, const spectrum::Spectrum& end,
                      std::vector<NearMiss>& found, Mode mode = {});

/// A mark, if the point has a marked value exactly.
std::vector<SpecialPoint> marks_at(const CurveContext& context, const continuation::ArcPoint& point);

/// How far off, in scaled length, another branch through the same point may locate it. That is further where
/// the other branch's equations are singular.
double blur_of(const SpecialPoint& special);

}  // namespace taufold::curves
