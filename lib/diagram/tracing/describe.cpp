#include "diagram/tracing/describe.hpp"

#include <algorithm>
#include <cmath>

namespace taufold::diagram {
namespace {

using spectrum::Complex;

// The roots that the kind of point, and of its curve, put on the axis.
std::vector<Complex> critical_roots(const Locus& locus, const Finding& finding) {
  const equilibria::Condition* condition = locus.problem.condition();
  const std::optional<Complex> held =
      condition ? condition->held_root(locus.problem.extra(finding.point.u)) : std::nullopt;
  if (finding.kind == Kind::bogdanov_takens || (held == Complex(0) && locus.definition.kind == Kind::hopf)) {
    return {0, 0};
  }
  std::vector<Complex> roots;
  if (held) roots.push_back(*held);
  const bool crossing =
      held ? finding.kind == Kind::zero_hopf || finding.kind == Kind::double_hopf
           : finding.kind == Kind::hopf || finding.kind == Kind::fold || finding.kind == Kind::branch;
  if (crossing) roots.insert(roots.end(), finding.root.multiplicity, {0, finding.root.value.imag()});
  return roots;
}

// A coordinate that may have either sign, and is zero within rounding, is zero.
Vector without_noise(const Locus& locus, Vector u) {
  const equilibria::Frame& frame = locus.survey.frame;
  const std::vector<Range>& core = locus.survey.study.core;
  for (int j = 0; j < locus.inputs(); ++j) {
    const int parameter = j - locus.size();
    const double low = parameter < 0 ? locus.search.domain().lower()[j] : frame.box.low[parameter];
    const double size = parameter < 0 ? frame.sizes[j] : core[parameter].high - core[parameter].low;
    if (low < 0 && std::abs(u[j]) < 1e-14 * size) u[j] = 0;
  }
  return u;
}

void add_normal_form(Locus& locus, const Finding& finding, Solution& solution) {
  const equilibria::Site site = locus.site(finding.point.u);
  equilibria::NormalForms& forms = locus.forms;
  const double other = finding.root.value.imag();
  const double omega = solution.omega.value_or(0);
  switch (finding.kind) {
    case Kind::fold: solution.coefficients = forms.fold(site); break;
    case Kind::cusp: solution.coefficients = forms.cusp(site); break;
    case Kind::bogdanov_takens: solution.coefficients = forms.bogdanov_takens(site); break;
    case Kind::zero_hopf: solution.coefficients = forms.zero_hopf(site, omega); break;
    case Kind::generalized_hopf:
      solution.l1 = 0;
      solution.coefficients = forms.generalized_hopf(site, omega);
      break;
    case Kind::double_hopf:
      solution.coefficients = forms.double_hopf(site, std::max(omega, other), std::min(omega, other));
      solution.coefficients.insert(solution.coefficients.begin(),
                                   {{"omega1", std::max(omega, other)}, {"omega2", std::min(omega, other)}});
      break;
    default:
      if (omega > 0 && finding.root.multiplicity == 1) solution.l1 = locus.lyapunov(finding.point.u, omega);
      if (locus.definition.kind == Kind::fold) solution.coefficients = forms.fold(site);
  }
}

}  // namespace

void put_on_axis(spectrum::Spectrum& spectrum, const std::vector<Complex>& critical) {
  std::vector<int> used(spectrum.roots.size());
  for (const Complex value : critical) {
    std::optional<std::size_t> nearest;
    for (std::size_t k = 0; k < used.size(); ++k) {
      const spectrum::Root& root = spectrum.roots[k];
      const int available = root.multiplicity * (value == 0.0 && root.value.imag() != 0 ? 2 : 1);
      if (used[k] >= available) continue;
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

Solution describe(Locus& locus, const Finding& finding, const spectrum::Spectrum* nearby) {
  const Vector& u = finding.point.u;
  spectrum::Spectrum spectrum;
  if (auto point = locus.path_point(finding.point)) {
    const bool all = point->system.lags.empty() && !locus.survey.study.is_large();
    spectrum = all ? find_roots(point->system) : leading_roots(point->system, nearby);
    put_on_axis(spectrum, critical_roots(locus, finding));
  }
  Solution solution = describe_equilibrium(locus.problem.at(without_noise(locus, u)), spectrum);

  if (locus.definition.kind == Kind::hopf) {
    solution.omega = locus.problem.extra(u);
  } else if (finding.kind == Kind::hopf || finding.kind == Kind::zero_hopf) {
    solution.omega = finding.root.value.imag();
  }
  if (finding.kind == Kind::hopf && locus.definition.kind == Kind::equilibrium) {
    // Where the branch turns, the roots are no function of the parameter.
    const Vector direction = finding.point.tangent.cwiseQuotient(locus.problem.scale(u)).normalized();
    const double drift = finding.point.tangent[locus.varied()];
    if (std::abs(direction[locus.varied()]) > 1e-9) solution.speed = finding.root.velocity.real() / drift;
  }
  add_normal_form(locus, finding, solution);
  return solution;
}

}  // namespace taufold::diagram
