#include "curves/steady/seeds.hpp"

#include <algorithm>
#include <cmath>

#include "curves/modes/mode_points.hpp"
#include "curves/steady/kind.hpp"

namespace taufold::curves {
namespace {

// An exit within this share of the range from its end starts no border: the model may be singular there.
constexpr double exit_inset = 1e-3;
// A branch whose parameter moves by less than this share of the range is a line at one value.
constexpr double vertical_spread = 1e-12;

bool starts_border(const CurveContext& plain, const TracedCurve& branch, const SpecialPoint& exit) {
  const int varied = 1 - *branch.definition.held;
  const auto place_of = [&](const Vector& u) {
    return fraction_of(plain.initial.study.settings.vary[varied], u[plain.size() + varied]);
  };
  const double place = place_of(exit.point.u);
  const bool wraps =
      exit.level.of == equilibria::Level::Of::state && plain.search.domain().is_angle(exit.level.index);
  const bool vertical = std::abs(place - place_of(branch.nodes[branch.nodes.size() / 2].u)) < vertical_spread;
  return !wraps && !vertical && place > exit_inset && place < 1 - exit_inset;
}

}  // namespace

CurveContext plain_context(const InitialEquilibria& initial, const TracedCurve& on) {
  return {initial, {.definition = {.pins = on.definition.pins, .held = 0}}};
}

std::vector<Seed> seeds_on_cut(const InitialEquilibria& initial, const TracedCurve& branch) {
  if (branch.special_points.empty() && branch.exits.empty()) return {};
  CurveContext plain = plain_context(initial, branch);
  std::vector<Seed> seeds;
  const auto add = [&](const SpecialPoint& special) {
    std::optional<Seed> seed = steady_kind(special.kind).seed_through(plain, special);
    if (!seed) return;
    seed->hold = plain.size() + *branch.definition.held;
    seeds.push_back(std::move(*seed));
  };
  for (const SpecialPoint& special : branch.special_points) add(special);
  for (const SpecialPoint& exit : branch.exits) {
    if (starts_border(plain, branch, exit)) add(exit);
  }
  return seeds;
}

std::vector<Seed> seeds_on_curve(const InitialEquilibria& initial, const TracedCurve& curve,
                                 std::span<const TracedCurve> known) {
  // Beside the essential curve of a neutral equation each Hopf curve crosses another of higher frequency,
  // without end. So one that never leaves that strip starts no other.
  const bool is_endless = std::ranges::all_of(curve.branch.solutions, [](const Solution& row) {
    return row.essential > spectrum::followed_essential_radius;
  });
  std::vector<Seed> seeds;
  for (const SpecialPoint& special : curve.special_points) {
    if (special.kind == Kind::mark || (special.kind == Kind::double_hopf && is_endless)) continue;
    CurveContext plain = plain_context(initial, curve);
    std::ranges::move(involves_modes(curve.definition, special)
                          ? seeds_in_modes(plain, curve.definition, special, known)
                          : steady_kind(curve.definition.kind).seeds_at(plain, special, known),
                      std::back_inserter(seeds));
  }
  return seeds;
}

int block_of_zero_root(CurveContext& plain, const Equilibrium& point) {
  const spectrum::Spectrum spectrum = roots_near_zero(plain.site(unknowns_of(point)).linear);
  const spectrum::Root* nearest = root_nearest_zero(spectrum);
  return nearest ? nearest->block : 0;
}

Seed zero_root_seed(CurveContext& plain, const Vector& u, Kind kind) {
  const Equilibrium point = plain.pinned(u);
  const int block = block_of_zero_root(plain, point);
  if (point.pins[block])
    return {{.kind = Kind::branch, .pins = point.pins, .block = block}, unknowns_of(point)};
  if (kind == Kind::branch) return {{.kind = Kind::branch, .pins = point.pins}, unknowns_of(point, 0)};
  return {{.kind = Kind::fold, .pins = point.pins, .block = block}, unknowns_of(point)};
}

Seed root_seed(Kind kind, const Equilibrium& point, int block, double extra) {
  return {{.kind = kind, .pins = point.pins, .block = block}, unknowns_of(point, extra)};
}

Seed turing_seed(const Equilibrium& point, Mode mode, int block) {
  return {{.kind = Kind::turing, .pins = point.pins, .block = block, .mode = mode}, unknowns_of(point)};
}

Seed hopf_seed(const CurveContext& plain, const SpecialPoint& special) {
  Seed seed = root_seed(Kind::hopf, plain.equilibrium(special.point.u), special.root.block,
                        special.root.value.imag());
  seed.definition.mode = special.mode;
  return seed;
}

}  // namespace taufold::curves
