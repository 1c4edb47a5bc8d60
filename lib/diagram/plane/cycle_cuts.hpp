#pragma once

#include <deque>
#include <set>

#include "diagram/line/crossings.hpp"
#include "diagram/line/cycle_branches.hpp"
#include "diagram/plane/atlas.hpp"

namespace taufold::diagram {

/// A line through the plane, with the branches of cycles along it.
struct CycleCut {
  Cut cut;
  std::unique_ptr<CycleBranches> cycles;

  double held_value() const { return cut.parameters[1 - cut.varied]; }
  /// Where stable stretches pass this value of the varied parameter. They are valid until more is followed.
  std::vector<Crossing> stable_at(double value) const;
  /// The values at which stable stretches begin or end.
  std::vector<double> ends_of_stability() const;
};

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
  };

  void begin(CycleCut& cut) const;
  std::vector<Offer> offers_to(std::size_t index);

  const Atlas& atlas_;
  const curves::Study& study_;
  std::deque<CycleCut> cuts_;
  std::set<std::array<std::size_t, 3>> offered_;  // To which cut, from which, and when that had how many.
};

}  // namespace taufold::diagram
