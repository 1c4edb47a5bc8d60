#pragma once

#include <deque>
#include <functional>
#include <set>

#include "diagram/line/crossings.hpp"
#include "diagram/line/cycle_branches.hpp"
#include "diagram/plane/atlas.hpp"

namespace taufold::diagram {

/// A line through the plane, with the branches of cycles along it.
struct CycleCut {
  const curves::Study* study;
  Cut cut;
  std::unique_ptr<CycleBranches> cycles;

  double held_value() const { return cut.parameters[1 - cut.varied]; }
  /// Where stable stretches pass this value of the varied parameter. They are valid until more is followed.
  std::vector<Crossing> stable_at(double value) const;
  /// The values at which stable stretches begin or end.
  std::vector<double> ends_of_stability() const;

  const Strand& strand_of(const Solution& row) const;
  /// The share of the range over which the cycles stay stable, around one of the strands' rows.
  double stable_width(const Solution& row) const;
};

/// What it takes to reach a crossing by following its strand again. That is dear, but it succeeds where
/// Newton's method does not from the rows' profiles, as on relaxation cycles and in deep troughs.
class Retracing {
 public:
  /// The context must outlive this.
  Retracing(const cycles::CycleContext& context, const CycleCut& cut, const Crossing& crossing, double value);

  /// The stable cycle there, to the accuracy of a mark. It does not read the cut's strands.
  std::optional<cycles::Cycle> run() const { return follow(whole_); }
  /// The same from the nearest fold, doubling or torus point of the strand, if one is close.
  std::optional<cycles::Cycle> run_from_nearby() const { return nearby_ ? follow(*nearby_) : std::nullopt; }

 private:
  struct Way {
    cycles::Start start;
    std::size_t rows;  // That it took before.
  };

  std::optional<cycles::Cycle> follow(const Way& way) const;

  const cycles::CycleContext* context_;
  Way whole_;
  std::optional<Way> nearby_;
  int varied_;
  double value_;
  std::array<double, 2> periods_;  // Of the rows on either side, the shorter first.
};

/// The first wanted cycle, solved as a mark is, at which the branch from the start passes a value of its
/// parameter.
std::optional<cycles::Cycle> follow_to_value(cycles::CycleContext context, const cycles::Start& start,
                                             int varied, double value, std::size_t most_steps,
                                             const std::function<bool(const cycles::Cycle&)>& is_wanted);

/// One period of a profile, in the system's own states.
cycles::SampledPeriod sampled_period(const model::System& system, const Trajectory& profile,
                                     const std::vector<int>& winding);

/// The cuts on which cycles are followed, each as in a diagram of one parameter. Where two cross, each takes
/// over the stable cycles that only the other has. See docs/methods/diagrams.md.
class CycleCuts {
 public:
  /// The atlas must outlive this.
  explicit CycleCuts(const Atlas& atlas) : atlas_(atlas), study_(atlas.initial().study) {}

  const std::deque<CycleCut>& all() const { return cuts_; }
  std::int64_t work() const;
  /// The share of their usual work that unstable cycles and minor curves get. It is less than 1 where the
  /// stable cycles on the first cuts have been dear.
  double share_for_minor() const;
  /// The last row of a stable branch that has reached its limit on work, or null. It would take as much on
  /// every other cut, so from then on no cycles are handed to the cuts.
  const Solution* stable_at_limit() const;
  /// Whether a stable doubled cycle doubles again on some cut. Then there are windows without end.
  bool has_cascade() const { return has_cascade_; }
  /// Whether a cycle is one of those that need have no region of their own.
  bool is_long(const std::vector<std::vector<double>>& states) const;

  /// Adds a cut, on which nothing is followed yet, unless it is there already.
  CycleCut& add(int varied, const ParameterPair& through);

  /// Follows what is stable on the new cuts, and shares it between all.
  void follow();
  /// Gives the cuts ever larger shares for unstable cycles, until this much more work is spent.
  void follow_unstable(std::int64_t work);

 private:
  struct Offer {
    cycles::SampledPeriod samples;
    ParameterPair place;
    Retracing exact;
  };

  void begin(CycleCut& cut) const;
  std::vector<Offer> offers_to(std::size_t index);

  const Atlas& atlas_;
  const curves::Study& study_;
  std::deque<CycleCut> cuts_;
  std::optional<std::int64_t> first_work_;
  bool has_cascade_ = false;
  std::set<std::array<std::size_t, 3>> offered_;  // To which cut, from which, and when that had how many.
};

}  // namespace taufold::diagram
