#include "equilibria/normal_forms/normal_forms.hpp"

#include <algorithm>
#include <cmath>

#include "equilibria/normal_forms/reduction.hpp"
#include "model/system/memory.hpp"

namespace taufold::equilibria {
namespace {

// Points of codimension two are solved to about 1e-8, so a coefficient this far below its fellows is zero.
constexpr double vanishing_coefficient = 1e-7;

// The real coordinates of the monomials have the root zero, and the complex ones these frequencies.
std::optional<Reduction> reduce_to_centre(SeriesTapes& tapes, const Site& site, const Monomials& monomials,
                                          std::initializer_list<double> frequencies) {
  std::optional<Reduction> reduction;
  if (!tapes.system->form.has_normal_forms) return reduction;
  std::array<spectrum::Complex, most_modes> roots{};
  int coordinate = monomials.coordinates() - 2 * static_cast<int>(frequencies.size());
  for (const double omega : frequencies) {
    if (!(omega > 0)) return reduction;
    roots[coordinate++] = {0, omega};
    roots[coordinate++] = {0, -omega};
  }
  if (!reduction.emplace(tapes, site, monomials, roots).solve()) reduction.reset();
  return reduction;
}

// The term of a normal form that a key names.
struct NamedTerm {
  const char* name;
  int coordinate;
  Powers powers;
};

NamedValues real_parts(const Reduction& reduction, std::span<const NamedTerm> terms) {
  NamedValues values;
  for (const auto& [name, coordinate, powers] : terms) {
    values.emplace_back(name, reduction.coefficient(coordinate, powers).real());
  }
  return values;
}

double largest_term(const Reduction& reduction, std::span<const NamedTerm> terms) {
  double largest = 0;
  for (const NamedTerm& term : terms) {
    largest = std::max(largest, std::abs(reduction.balanced_coefficient(term.coordinate, term.powers)));
  }
  return largest;
}

bool stands_out(const Reduction& reduction, const NamedTerm& term, double fellows) {
  return std::abs(reduction.balanced_coefficient(term.coordinate, term.powers).real()) >
         vanishing_coefficient * fellows;
}

// The ratios 1:1, 1:2 and 1:3 add terms of degree three or less.
bool is_strong_resonance(double omega1, double omega2) {
  const double ratio = std::max(omega1, omega2) / std::min(omega1, omega2);
  return ratio < 3.5 && std::abs(ratio - std::round(ratio)) < 10 * vanishing_coefficient;
}

}  // namespace

NormalForms::NormalForms(const model::System& system) : tapes_{.system = &system} {
  const model::System& exact = model::exact_form(system);
  tapes_.rates = model::Tape(exact.graph, exact.rates);
  if (exact.state_dependent_lags) tapes_.lags = model::Tape(exact.graph, exact.lags);
  if (exact.integrals > 0) {
    std::vector<model::Node> signals;
    for (const model::Average& average : system.memory->averages) signals.push_back(average.signal);
    tapes_.signals = model::Tape(exact.graph, signals);
  }
  std::vector<model::Node> reported(model::own_states(system));
  if (system.conserved.empty() && reported.size() == system.reported.size()) return;
  for (std::size_t k = 0; k < reported.size(); ++k) reported[k] = system.reported[k].value;
  tapes_.reported = model::Tape(system.graph, reported);
}

std::optional<spectrum::Complex> NormalForms::hopf(const Site& site, double omega) {
  static const Monomials monomials(0, 1, 3);
  const auto reduction = reduce_to_centre(tapes_, site, monomials, {omega});
  if (!reduction) return std::nullopt;
  return reduction->coefficient(0, {2, 1});
}

std::optional<double> NormalForms::lyapunov(const Site& site, double omega) {
  const std::optional<spectrum::Complex> c1 = hopf(site, omega);
  if (!c1) return std::nullopt;
  return c1->real() / omega;
}

NamedValues NormalForms::generalized_hopf(const Site& site, double omega) {
  const Monomials monomials(0, 1, 5);
  const auto reduction = reduce_to_centre(tapes_, site, monomials, {omega});
  if (!reduction) return {};
  return {{"l2", reduction->coefficient(0, {3, 2}).real() / omega}};
}

NamedValues NormalForms::fold(const Site& site) {
  const Monomials monomials(1, 0, 2);
  const auto reduction = reduce_to_centre(tapes_, site, monomials, {});
  if (!reduction) return {};
  return {{"a", reduction->coefficient(0, {2}).real()}};
}

NamedValues NormalForms::cusp(const Site& site) {
  const Monomials monomials(1, 0, 3);
  const auto reduction = reduce_to_centre(tapes_, site, monomials, {});
  if (!reduction) return {};
  return {{"c", reduction->coefficient(0, {3}).real()}};
}

std::optional<ZeroRootFlow> NormalForms::branch_point(const Site& site) {
  spectrum::LinearSystem linear = site.linear;
  linear.orders.clear();
  const Site ordinary{site.state, site.parameters, linear, site.sizes};
  const std::array<spectrum::Complex, most_modes> zero{};
  for (const int degree : {3, 2}) {
    const Monomials monomials(1, 0, degree);
    Reduction reduction(tapes_, ordinary, monomials, zero);
    if (!reduction.solve()) continue;
    const spectrum::ComplexVector& balanced = reduction.balanced_eigenvector(0);
    const double length = reported_length(tapes_, site, balanced);
    ZeroRootFlow flow{.a = reduction.coefficient(0, {2}).real(), .extent = std::abs(length)};
    if (degree == 3) flow.c = reduction.coefficient(0, {3}).real();
    for (const spectrum::Complex entry : reported_direction(tapes_, site, balanced))
      flow.eigenvector.push_back(entry.real() / length);
    return flow;
  }
  return {};
}

NamedValues NormalForms::zero_hopf(const Site& site, double omega) {
  const Monomials monomials(1, 1, 3);
  const auto reduction = reduce_to_centre(tapes_, site, monomials, {omega});
  if (!reduction) return {};
  static constexpr std::array<NamedTerm, 7> terms{{{"g200", 0, {2, 0, 0}},
                                                   {"g011", 0, {0, 1, 1}},
                                                   {"g110", 1, {1, 1, 0}},
                                                   {"g300", 0, {3, 0, 0}},
                                                   {"g111", 0, {1, 1, 1}},
                                                   {"g210", 1, {2, 1, 0}},
                                                   {"g021", 1, {0, 2, 1}}}};
  NamedValues values = real_parts(*reduction, terms);
  std::array<double, terms.size()> g{};
  std::ranges::transform(values, g.begin(), &NamedValues::value_type::second);
  const auto [g200, g011, g110, g300, g111, g210, g021] = g;

  const double fellows = std::max(largest_term(*reduction, std::span(terms).first(3)),
                                  std::sqrt(omega * largest_term(*reduction, std::span(terms).last(4))));
  if (!stands_out(*reduction, terms[0], fellows)) return values;
  values.emplace_back("theta", g110 / g200);
  if (!stands_out(*reduction, terms[1], fellows)) return values;
  values.emplace_back("s", std::copysign(1.0, g200 * g011));
  values.emplace_back("e", g210 + g110 * ((g021 + g111 / 2) / g011 - 1.5 * g300 / g200) - g021 * g200 / g011);
  return values;
}

NamedValues NormalForms::double_hopf(const Site& site, double omega1, double omega2) {
  if (is_strong_resonance(omega1, omega2)) return {};
  const Monomials monomials(0, 2, 3);
  const auto reduction = reduce_to_centre(tapes_, site, monomials, {omega1, omega2});
  if (!reduction) return {};
  static constexpr std::array<NamedTerm, 4> terms{{{"p11", 0, {2, 1, 0, 0}},
                                                   {"p12", 0, {1, 0, 1, 1}},
                                                   {"p21", 2, {1, 1, 1, 0}},
                                                   {"p22", 2, {0, 0, 2, 1}}}};
  NamedValues values = real_parts(*reduction, terms);
  const double fellows = largest_term(*reduction, terms);
  if (stands_out(*reduction, terms[3], fellows))
    values.emplace_back("theta", values[1].second / values[3].second);
  if (stands_out(*reduction, terms[0], fellows))
    values.emplace_back("delta", values[2].second / values[0].second);
  return values;
}

}  // namespace taufold::equilibria
