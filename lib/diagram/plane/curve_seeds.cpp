#include "diagram/plane/curve_seeds.hpp"

#include <algorithm>
#include <cmath>

#include "diagram/tracing/singular_points.hpp"

namespace taufold::diagram {
namespace {

Locus plain_locus(const Survey& survey, const Trace& on) {
  return {survey, {.definition = {.pins = on.definition.pins, .held = 0}}};
}

int block_of_zero_root(Locus& locus, const Equilibrium& point) {
  const spectrum::Spectrum spectrum = leading_roots(locus.site(unknowns_of(point)).linear);
  const auto nearest =
      std::ranges::min_element(spectrum.roots, {}, [](const auto& root) { return std::abs(root.value); });
  return nearest == spectrum.roots.end() ? 0 : nearest->block;
}

// A branch point is followed on its face if it has one, and otherwise as a crossing.
Seed zero_root_seed(Locus& locus, const Vector& u, Kind kind) {
  Equilibrium point = locus.equilibrium(u);
  locus.search.domain().pin(locus.search.steady(), point, locus.survey.frame.sizes, 1e-7);
  const int block = block_of_zero_root(locus, point);
  if (point.pins[block])
    return {{.kind = Kind::branch, .pins = point.pins, .block = block}, unknowns_of(point)};
  if (kind == Kind::branch) return {{.kind = Kind::branch, .pins = point.pins}, unknowns_of(point, 0)};
  return {{.kind = Kind::fold, .pins = point.pins, .block = block}, unknowns_of(point)};
}

Seed zero_root_seed(Locus& locus, const Vector& u) {
  return zero_root_seed(locus, u, lies_on_branch_curve(locus.survey, u) ? Kind::branch : Kind::fold);
}

// At a fold some parameter has w^T f_p != 0. At a branch point all vanish, by comparison with their values a
// little way along the null vector.
bool is_unmoved_by_parameters(Locus& locus, const Vector& u) {
  const spectrum::NullVectors vectors = null_vectors(locus.site(u).linear, 0);
  const Vector scale = locus.input_scale(u);
  const auto push = [&](const Vector& at) {
    spectrum::ComplexVector sums = spectrum::ComplexVector::Zero(2);
    for (const equilibria::Entry& entry : locus.problem.at(at).jacobian()) {
      if (entry.column >= locus.size())
        sums[entry.column - locus.size()] += vectors.left[entry.row] * entry.value * scale[entry.column];
    }
    return sums.norm();
  };
  const Vector direction = vectors.right.real();
  Vector beside = u;
  beside.head(locus.size()) +=
      1e-2 * direction / continuation::scaled_norm(direction, scale.head(locus.size()));
  return push(u) < 1e-3 * push(beside);
}

Seed root_seed(Kind kind, const Equilibrium& point, int block, double extra) {
  return {{.kind = kind, .pins = point.pins, .block = block}, unknowns_of(point, extra)};
}

// The frequency at which the Hopf curve is near the point, but not too near, is not known beforehand.
std::optional<Seed> hopf_seed_at_double_zero(Locus& locus, const Vector& u) {
  const Equilibrium point = locus.equilibrium(u);
  const int block = block_of_zero_root(locus, point);
  double omega = 0.1 * equilibria::typical_rate(locus.site(u).linear, locus.survey.frame.sizes);
  for (int attempt = 0; attempt < 12; ++attempt, omega /= 3) {
    Seed seed = root_seed(Kind::hopf, point, block, omega);
    seed.hold = locus.inputs();
    Locus curve(locus.survey, seed);
    const auto solved = correct_holding(curve.problem, seed.u, *seed.hold, curve.follow_options().corrector);
    if (!solved || curve.distance(u, solved->point.u) > 0.01) continue;
    seed.u = solved->point.u;
    return seed;
  }
  return {};
}

// Where a Hopf curve crosses a curve of branch points, the other branch has a Hopf curve too.
void seed_off_branch(Locus& locus, const Vector& u, const Seed& hopf, std::vector<Seed>& seeds) {
  const auto sizes = Eigen::Map<const Vector>(locus.survey.frame.sizes.data(), locus.size());
  Vector direction = null_vectors(locus.site(u).linear, 0).right.real().cwiseQuotient(sizes);
  Eigen::Index largest = 0;
  direction /= direction.cwiseAbs().maxCoeff(&largest);
  for (Eigen::Index i = 0; i < direction.size(); ++i) {
    if (hopf.definition.pins[i] &&
        (!hopf.definition.pins[largest] || std::abs(direction[i]) > std::abs(direction[largest]))) {
      if (std::abs(direction[i]) > 1e-6) largest = i;
    }
  }
  for (const double side : {-2e-3, 2e-3}) {
    Seed seed = hopf;
    seed.u.head(locus.size()) += side * direction.cwiseProduct(sizes);
    Equilibrium point = locus.equilibrium(seed.u);
    locus.search.domain().pin(locus.search.steady(), point, locus.survey.frame.sizes);
    if (!locus.search.domain().contains(locus.search.steady(), point)) continue;
    seeds.push_back(root_seed(Kind::hopf, point, *hopf.definition.block, hopf.u[locus.inputs()]));
    seeds.back().hold = static_cast<int>(largest);
  }
}

bool has_hopf_curve(const Locus& locus, const Finding& point, std::span<const Trace> known) {
  return std::ranges::any_of(known, [&](const Trace& curve) {
    return curve.definition.kind == Kind::hopf &&
           std::ranges::any_of(curve.findings, [&](const Finding& other) {
             return other.kind == point.kind && locus.distance(other.point.u, point.point.u) < 1e-6;
           });
  });
}

}  // namespace

std::vector<Seed> seeds_on_cut(const Survey& survey, const Trace& branch) {
  if (branch.findings.empty() && branch.exits.empty()) return {};
  Locus locus = plain_locus(survey, branch);
  std::vector<Seed> seeds;
  const auto add_level = [&](const Finding& finding) {
    Equilibrium point = locus.equilibrium(finding.point.u);
    locus.search.domain().pin(locus.search.steady(), point, survey.frame.sizes, 1e-7);
    seeds.push_back({{.kind = Kind::watch, .pins = point.pins, .level = finding.level}, unknowns_of(point)});
  };
  for (const Finding& finding : branch.findings) {
    const Equilibrium point = locus.equilibrium(finding.point.u);
    const spectrum::Root& root = finding.root;
    switch (finding.kind) {
      case Kind::hopf: seeds.push_back(root_seed(Kind::hopf, point, root.block, root.value.imag())); break;
      case Kind::node_focus:
        seeds.push_back(root_seed(Kind::node_focus, point, root.block, root.value.real()));
        break;
      case Kind::watch: add_level(finding); break;
      default: seeds.push_back(zero_root_seed(locus, finding.point.u, finding.kind));
    }
  }
  const int varied = 1 - *branch.definition.held;
  for (const Finding& exit : branch.exits) {
    const auto place_of = [&](const Vector& u) {
      return fraction_of(survey.study.settings.vary[varied], u[locus.size() + varied]);
    };
    const double place = place_of(exit.point.u);
    const bool wraps =
        exit.level.of == equilibria::Level::Of::state && locus.search.domain().is_angle(exit.level.index);
    const bool vertical = std::abs(place - place_of(branch.nodes[branch.nodes.size() / 2].u)) < 1e-12;
    if (!wraps && !vertical && place > 1e-3 && place < 1 - 1e-3) add_level(exit);
  }
  for (Seed& seed : seeds) seed.hold = locus.size() + *branch.definition.held;
  return seeds;
}

std::vector<Seed> seeds_at(const Survey& survey, const Trace& curve, const Finding& point,
                           std::span<const Trace> known) {
  if (point.kind != Kind::bogdanov_takens && point.kind != Kind::zero_hopf && point.kind != Kind::double_hopf)
    return {};
  Locus locus = plain_locus(survey, curve);
  const Vector u = point.point.u.head(locus.inputs());
  const bool on_hopf_curve = curve.definition.kind == Kind::hopf;
  std::vector<Seed> seeds;
  if (point.kind == Kind::double_hopf || (point.kind == Kind::zero_hopf && !on_hopf_curve)) {
    seeds.push_back(root_seed(Kind::hopf, locus.equilibrium(u), point.root.block, point.root.value.imag()));
    const bool switches =
        curve.definition.kind == Kind::branch && !survey.study.system.characteristic_variable;
    if (switches) seed_off_branch(locus, u, Seed(seeds.back()), seeds);
  } else if (on_hopf_curve) {
    seeds.push_back(zero_root_seed(locus, u));
  } else if (!has_hopf_curve(locus, point, known)) {
    if (auto seed = hopf_seed_at_double_zero(locus, u)) seeds.push_back(std::move(*seed));
  }
  return seeds;
}

std::optional<Seed> seed_of_mistaken_fold(const Survey& survey, const Trace& curve) {
  if (curve.definition.kind != Kind::fold) return {};
  Locus locus = plain_locus(survey, curve);
  const Vector& u = ordinary_point(curve);
  if (!is_unmoved_by_parameters(locus, u) ||
      !is_unmoved_by_parameters(locus, curve.nodes[2 * curve.nodes.size() / 3].u))
    return {};
  return zero_root_seed(locus, u, Kind::branch);
}

}  // namespace taufold::diagram
