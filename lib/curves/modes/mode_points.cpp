#include "curves/modes/mode_points.hpp"

#include <algorithm>

#include "curves/steady/describe.hpp"
#include "curves/steady/hassard.hpp"
#include "curves/steady/kind.hpp"
#include "curves/steady/seeds.hpp"
#include "curves/steady/zero_root_kind.hpp"
#include "equilibria/modes/in_mode.hpp"

namespace taufold::curves {
namespace {

using equilibria::uniform_mode;

/// The point at which a root of a mode other than the uniform one crosses, on a curve that holds this root.
Kind kind_of_crossing(std::optional<spectrum::Complex> held, Mode held_mode, bool pair) {
  if (!held) return pair ? Kind::hopf : Kind::turing;
  if (held->imag() != 0) return pair ? Kind::double_hopf : Kind::turing_hopf;
  if (held_mode == uniform_mode) return pair ? Kind::zero_hopf : Kind::turing;
  return pair ? Kind::turing_hopf : Kind::turing_turing;
}

void add_multiplicity(const equilibria::ModalState& modes, Mode mode, Solution& solution) {
  if (const int copies = modes.multiplicity(mode); copies > 1)
    solution.coefficients.emplace_back("multiplicity", copies);
}

void add_pitchfork(CurveContext& context, const Vector& u, Mode mode, Solution& solution) {
  if (const auto c = context.modes_at(u).cubic_coefficient(mode, 0, context.initial.scaling.sizes))
    solution.coefficients.emplace_back("c", c->real());
}

// At a point of two critical roots, a real one comes before a pair, a mode before the uniform one, a faster
// pair before a slower, and then the lower mode first.
void name_two_modes(CurveContext& context, const SpecialPoint& special, Solution& solution) {
  struct Critical {
    Mode mode;
    double omega;
  };
  std::array<Critical, 2> both{
      {{context.definition.mode, context.kind.frequency(context, special.point.u).value_or(0)},
       {special.mode, special.root.value.imag()}}};
  std::ranges::sort(both, {}, [](const Critical& each) {
    return std::tuple(each.omega > 0, -each.omega, each.mode == uniform_mode, each.mode);
  });
  const equilibria::ModalState& modes = context.modes_at(special.point.u);
  solution.mode = modes.numbers(both[0].mode);
  solution.second_mode = modes.numbers(both[1].mode);
  if (!involves_modes(context.definition, special)) return;
  if (special.kind == Kind::double_hopf) {
    solution.coefficients = {{"omega1", both[0].omega}, {"omega2", both[1].omega}};
  } else if (both[1].omega > 0) {
    solution.omega = both[1].omega;
  }
}

}  // namespace

std::unique_ptr<equilibria::Condition> condition_in_mode(
    const InitialEquilibria& initial, const Seed& seed,
    const std::function<std::unique_ptr<equilibria::Condition>(std::span<const double> sizes)>& make) {
  if (seed.definition.mode == uniform_mode) return make(initial.scaling.sizes);
  const equilibria::ModalState& modes = initial.search.modes_to_copy();
  return std::make_unique<equilibria::InMode>(modes, seed.definition.mode,
                                              make(modes.reported_sizes(initial.scaling.sizes)));
}

void add_mode_points(StepEvents& step) {
  if (step.mode_crossings.empty()) return;
  CurveContext& context = step.context;
  const Mode own = context.definition.mode;
  const std::optional<spectrum::Complex> held = context.held_root(step.arc.start().u, own);
  if (!held && !context.is_branch()) return;
  for (const auto& [mode, event] : step.mode_crossings) {
    const bool pair = event.kind == spectrum::EventKind::pair_crossing;
    const auto is_double_zero = [&, position = event.position](const SpecialPoint& other) {
      return other.kind == Kind::bogdanov_takens && std::abs(other.point.position - position) < near_end;
    };
    // A second zero root of a Turing curve's own block is its Bogdanov-Takens point.
    if (held == 0.0 && mode == own &&
        (std::ranges::any_of(step.found, is_double_zero) ||
         (!pair && context.definition.block == event.root.block)))
      continue;
    step.found.push_back({.kind = kind_of_crossing(held, own, pair),
                          .point = step.point_of(event),
                          .root = event.root,
                          .mode = mode});
  }
}

Solution describe_uniform(equilibria::Search& search, const spectrum::Spectrum& uniform, int most_modes,
                          std::size_t most_roots,
                          const std::map<Mode, std::vector<spectrum::Complex>>& critical,
                          const TrackedModes* known) {
  equilibria::ModalState& modes = *search.modes();
  const equilibria::ModeReach reach = mode_reach(modes);
  const std::optional<std::vector<Mode>> candidates =
      reach.essential ? std::nullopt : modes.modes_up_to(reach.kappa, most_modes);
  std::vector<equilibria::ModeSpectrum> spectra;
  for (const Mode mode : candidates.value_or(std::vector<Mode>{})) {
    const bool is_known = known != nullptr && known->contains(mode);
    spectra.push_back(
        {mode, is_known ? known->at(mode).spectrum : leading_roots(modes.in_mode(mode).linearization())});
    if (critical.contains(mode)) put_on_axis(spectra.back().spectrum, critical.at(mode));
  }
  Solution solution = describe_equilibrium(search.steady(), merge_modes(modes, uniform, spectra), most_roots);
  if (!candidates) solution.unstable.reset();
  solution.essential = reach.essential;
  return solution;
}

Solution describe_uniform_row(CurveContext& context, const Vector& u, const spectrum::Spectrum& uniform,
                              const TrackedModes* known) {
  const Mode own = context.definition.mode;
  std::map<Mode, std::vector<spectrum::Complex>> critical;
  if (const auto held = context.held_root(u, own)) critical[own] = {*held};
  context.problem.at(u);
  Solution row = describe_uniform(context.search, uniform, most_followed_modes(context.initial.study),
                                  roots_in_a_row, critical, known);
  if (context.definition.kind == Kind::turing) add_pitchfork(context, u, own, row);
  return row;
}

void name_modes(CurveContext& context, const SpecialPoint& special, Solution& solution) {
  const Vector& u = special.point.u;
  const bool holds = context.held_root(u, context.definition.mode).has_value();
  const bool crosses = has_crossing(context, special);
  if (holds && crosses) return name_two_modes(context, special, solution);
  if (!holds && !crosses) return;
  const Mode mode = context.is_branch() ? special.mode : context.definition.mode;
  solution.mode = context.modes_at(u).numbers(mode);
  if (mode == uniform_mode || special.kind == Kind::bogdanov_takens) return;
  const double omega = solution.omega.value_or(0);
  if (special.kind == Kind::generalized_hopf) {
    add_hopf_coefficient(context, u, mode, solution, true);
  } else if (special.root.multiplicity == 1 && omega > 0) {
    add_hopf_coefficient(context, u, mode, solution);
  } else if (special.root.multiplicity == 1 && !solution.omega) {
    add_pitchfork(context, u, mode, solution);
  }
  if (special.kind != Kind::equilibrium) add_multiplicity(context.modes_at(u), mode, solution);
  context.kind.describe(context, special, solution);
}

void name_curve_mode(const CurveContext& context, Branch& branch) {
  if (!context.initial.study.system.space) return;
  const bool is_critical = context.problem.condition() && context.problem.condition()->held_root(1);
  for (Solution& row : branch.solutions) {
    row.mode =
        is_critical ? context.search.modes_to_copy().numbers(context.definition.mode) : std::vector<int>();
    row.second_mode.clear();
  }
}

std::vector<Seed> seeds_in_modes(CurveContext& plain, const CurveDefinition& curve,
                                 const SpecialPoint& special, std::span<const TracedCurve> known) {
  const Vector u = special.point.u.head(plain.inputs());
  if (special.kind == Kind::bogdanov_takens) {
    if (curve.kind == Kind::hopf)
      return {turing_seed(plain.equilibrium(u), curve.mode, curve.block.value_or(0))};
    if (has_hopf_curve(plain, special, known)) return {};
    std::optional<Seed> seed = hopf_seed_at_double_zero(plain, u, curve.mode, curve.block.value_or(0));
    return seed ? std::vector{std::move(*seed)} : std::vector<Seed>{};
  }
  if (special.solution.second_mode.empty()) return {};
  if (special.root.value.imag() != 0) return {hopf_seed(plain, special)};
  if (special.mode == uniform_mode) return {};  // The cuts find the curves of the uniform system.
  return {turing_seed(plain.equilibrium(u), special.mode, special.root.block)};
}

}  // namespace taufold::curves
