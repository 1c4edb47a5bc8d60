#include <fmt/format.h>

#include "curves/connections/kind.hpp"

namespace taufold::curves {
namespace {

// The cycles that are followed dwell at the fold for this many times their excursion.
constexpr double snic_depth = 8;
// From this depth on, a homoclinic orbit can be solved from the cycle.
constexpr double sequel_depth = 6;

// The stretch of a curve of folds on which the saddle-node lies on a cycle. Cycles of one long period run
// close beside it; where it ends they cross it, and go on beside a homoclinic curve. See
// docs/methods/connections.md.
class SnicKind final : public ConnectionKind {
 public:
  SnicKind() : ConnectionKind(Kind::snic) {}

  std::optional<Itinerary> track(SaddleFinder& finder, const cycles::Cycle& cycle,
                                 const Itinerary& /*before*/, int leading) const override {
    std::optional<Itinerary> beyond = finder.find(cycle);
    if (beyond && beyond->dwells_at_saddle()) return beyond;
    return finder.find_fold(cycle, leading);
  }

  double depth(const Itinerary& /*itinerary*/) const override { return snic_depth; }
  bool has_marks() const override { return false; }

  std::optional<End> natural_end(const ConnectionProgress& progress) const override {
    const Itinerary& last = progress.steps.back();
    if (last.kind == Kind::snic) progress.curve.sequel.reset();
    if (last.kind != Kind::snic && last.depth() > sequel_depth) return End::joined;
    return {};
  }

  // The curve of folds is whole all the same.
  End end_at_stall(const ConnectionProgress& progress) const override {
    if (progress.curve.sequel) return End::joined;
    progress.curve.note =
        fmt::format("could not be followed along its curve of folds beyond {}",
                    progress.solver.initial.study.describe(progress.steps.back().parameters()));
    return End::effort;
  }
};

}  // namespace

const ConnectionKind& snic_kind() {
  static const SnicKind kind;
  return kind;
}

}  // namespace taufold::curves
