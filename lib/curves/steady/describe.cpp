#include "curves/steady/describe.hpp"

#include <algorithm>
#include <cmath>

#include "curves/modes/mode_points.hpp"
#include "curves/steady/hassard.hpp"
#include "curves/steady/kind.hpp"

namespace taufold::curves {
namespace {

using spectrum::Complex;

// A coordinate with |value| < zero_share * size is zero but for rounding.
constexpr double zero_share = 1e-14;

// The roots of a mode that the kind of point, and of its curve, put on the axis.
std::vector<Complex> critical_roots(const CurveContext& context, const SpecialPoint& special,
                                    Mode mode = {}) {
  if (special.kind == Kind::bogdanov_takens || context.kind.frequency(context, special.point.u) == 0)
    return std::vector<Complex>(mode == context.definition.mode ? 2 : 0);
  std::vector<Complex> roots;
  if (const std::optional<Complex> held = context.held_root(special.point.u, mode)) roots.push_back(*held);
  if (mode == special.mode && has_crossing(context, special))
    roots.insert(roots.end(), special.root.multiplicity, {0, special.root.value.imag()});
  return roots;
}

// A coordinate that may have either sign, and is zero within rounding, is zero.
Vector without_noise(const CurveContext& context, Vector u) {
  const equilibria::Scaling& scaling = context.initial.scaling;
  const std::vector<Range>& core = context.initial.study.core;
  for (int j = 0; j < context.inputs(); ++j) {
    const int parameter = j - context.size();
    const double low = parameter < 0 ? context.search.domain().lower()[j] : scaling.box.low[parameter];
    const double size = parameter < 0 ? scaling.sizes[j] : core[parameter].high - core[parameter].low;
    if (low < 0 && std::abs(u[j]) < zero_share * size) u[j] = 0;
  }
  return u;
}

void add_normal_form(CurveContext& context, const SpecialPoint& special, Solution& solution) {
  const equilibria::Site site = context.site(special.point.u);
  equilibria::NormalForms& forms = context.forms;
  const double other = special.root.value.imag();
  const double omega = solution.omega.value_or(0);
  switch (special.kind) {
    case Kind::fold: solution.coefficients = forms.fold(site); break;
    case Kind::cusp: solution.coefficients = forms.cusp(site); break;
    case Kind::bogdanov_takens: solution.coefficients = forms.bogdanov_takens(site); break;
    case Kind::zero_hopf: solution.coefficients = forms.zero_hopf(site, omega); break;
    case Kind::generalized_hopf:
      solution.coefficients = forms.generalized_hopf(site, omega);
      add_hopf_coefficient(context, special.point.u, special.mode, solution, true);
      break;
    case Kind::double_hopf:
      solution.coefficients = forms.double_hopf(site, std::max(omega, other), std::min(omega, other));
      solution.coefficients.insert(solution.coefficients.begin(),
                                   {{"omega1", std::max(omega, other)}, {"omega2", std::min(omega, other)}});
      break;
    default:
      if (omega > 0 && special.root.multiplicity == 1)
        add_hopf_coefficient(context, special.point.u, special.mode, solution);
      context.kind.describe(context, special, solution);
  }
}

}  // namespace

bool has_crossing(const CurveContext& context, const SpecialPoint& special) {
  const Kind kind = special.kind;
  if (context.held_root(special.point.u, context.definition.mode)) {
    return kind == Kind::zero_hopf || kind == Kind::double_hopf || kind == Kind::turing ||
           kind == Kind::turing_hopf || kind == Kind::turing_turing;
  }
  return kind == Kind::hopf || kind == Kind::fold || kind == Kind::branch || kind == Kind::turing;
}

void put_on_axis(spectrum::Spectrum& spectrum, const std::vector<Complex>& critical) {
  if (std::ranges::count(critical, Complex(0)) > 0) list_zero_root(spectrum);
  std::vector<int> used(spectrum.roots.size());
  for (const Complex value : critical) {
    std::optional<std::size_t> nearest;
    for (std::size_t k = 0; k < used.size(); ++k) {
      const spectrum::Root& root = spectrum.roots[k];
      const int available = root.multiplicity * (value == 0.0 && root.value.imag() != 0 ? 2 : 1);
      if (used[k] >= available) continue;
      if (value == 0.0 && std::abs(root.value) > spectrum.origin_radius.value_or(INFINITY) &&
          root.value.real() > 0)
        continue;
      if (!nearest || std::abs(root.value - value) < std::abs(spectrum.roots[*nearest].value - value))
        nearest = k;
    }
    if (!nearest) continue;
    ++used[*nearest];
    spectrum::Root& root = spectrum.roots[*nearest];
    if (!root.on_axis && root.value.real() > 0)
      spectrum.unstable -= root.multiplicity * (root.value.imag() != 0 ? 2 : 1);
    if (!root.on_axis) spectrum.on_axis += root.multiplicity * (root.value.imag() != 0 ? 2 : 1);
    root.on_axis = true;
    if (root.multiplicity == 1 && root.value.imag() == 0 && value == 0.0) root.value = 0;
  }
}

Solution describe(CurveContext& context, const SpecialPoint& special, const spectrum::Spectrum* nearby) {
  const Vector& u = special.point.u;
  spectrum::Spectrum spectrum;
  if (auto point = context.path_point(special.point)) {
    const bool all = point->system.is_ordinary() && !context.initial.study.is_large();
    std::optional<spectrum::Spectrum> crowded = crowded_spectrum(point->system);
    spectrum = crowded ? std::move(*crowded)
               : all   ? find_roots(point->system)
                       : leading_roots(point->system, nearby);
    put_on_axis(spectrum, critical_roots(context, special));
  }
  equilibria::SteadyState& steady = context.problem.at(without_noise(context, u));
  const bool diffuses = context.initial.study.system.space != nullptr;
  Solution solution;
  if (diffuses) {
    std::map<Mode, std::vector<Complex>> critical;
    for (const Mode mode : {context.definition.mode, special.mode})
      critical[mode] = critical_roots(context, special, mode);
    solution = describe_uniform(context.search, spectrum, most_followed_modes(context.initial.study),
                                std::max(roots_in_a_row, list_roots(spectrum).size()), critical);
  } else {
    solution = describe_equilibrium(steady, spectrum);
  }

  solution.omega = context.kind.frequency(context, u);
  if (!solution.omega && (special.kind == Kind::hopf || special.kind == Kind::zero_hopf))
    solution.omega = special.root.value.imag();
  if (!involves_modes(context.definition, special)) add_normal_form(context, special, solution);
  if (diffuses) name_modes(context, special, solution);
  return solution;
}

}  // namespace taufold::curves
