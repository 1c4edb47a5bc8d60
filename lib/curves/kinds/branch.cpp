#include <algorithm>
#include <cmath>

#include "curves/steady/seeds.hpp"
#include "curves/steady/zero_root_kind.hpp"

namespace taufold::curves {
namespace {

// A pinned state takes part in the null vector if its share of it, scaled, exceeds this; less is rounding.
constexpr double least_share = 1e-6;
// The seeds lie this scaled distance along the other branch: off the singular point, within Newton's reach.
constexpr double seed_offset = 2e-3;

// Where a Hopf curve crosses a curve of branch points, the other branch has a Hopf curve too.
void seed_off_branch(CurveContext& context, const Vector& u, const Seed& hopf, std::vector<Seed>& seeds) {
  const auto sizes = Eigen::Map<const Vector>(context.initial.scaling.sizes.data(), context.size());
  Vector direction = null_vectors(context.site(u).linear, 0).right.real().cwiseQuotient(sizes);
  Eigen::Index largest = 0;
  direction /= direction.cwiseAbs().maxCoeff(&largest);
  for (Eigen::Index i = 0; i < direction.size(); ++i) {
    if (hopf.definition.pins[i] &&
        (!hopf.definition.pins[largest] || std::abs(direction[i]) > std::abs(direction[largest]))) {
      if (std::abs(direction[i]) > least_share) largest = i;
    }
  }
  for (const double side : {-seed_offset, seed_offset}) {
    Seed seed = hopf;
    seed.u.head(context.size()) += side * direction.cwiseProduct(sizes);
    Equilibrium point = context.equilibrium(seed.u);
    context.search.domain().pin(context.search.steady(), point, context.initial.scaling.sizes);
    if (!context.search.domain().contains(context.search.steady(), point)) continue;
    seeds.push_back(root_seed(Kind::hopf, point, *hopf.definition.block, hopf.u[context.inputs()]));
    seeds.back().hold = static_cast<int>(largest);
  }
}

// A curve of branch points: on an invariant face, or where two branches cross. See docs/methods/diagrams.md.
class BranchKind final : public ZeroRootKind {
 public:
  BranchKind() : ZeroRootKind(Kind::branch) {}

  bool lies_on_crossings() const override { return true; }

  std::vector<Seed> seeds_at(CurveContext& plain, const SpecialPoint& special,
                             std::span<const TracedCurve> known) const override {
    std::vector<Seed> seeds = ZeroRootKind::seeds_at(plain, special, known);
    if (special.kind == Kind::zero_hopf && plain.initial.study.system.form.has_states)
      seed_off_branch(plain, special.point.u.head(plain.inputs()), Seed(seeds.back()), seeds);
    return seeds;
  }
};

}  // namespace

const SteadyKind& branch_kind() {
  static const BranchKind kind;
  return kind;
}

}  // namespace taufold::curves
