// find_equilibria and find_roots: the model at one set of parameter values.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "diagram/tracing/locus.hpp"

namespace taufold {
namespace {

constexpr int most_states_in_formula = 8;

// "1.5 λ^2 - λ + 2", highest power first.
std::string polynomial_text(const std::vector<double>& coefficients, const std::string& variable) {
  std::string text;
  for (std::size_t power = coefficients.size(); power-- > 0;) {
    const double coefficient = coefficients[power];
    if (coefficient == 0) continue;
    text += text.empty() ? (coefficient < 0 ? "-" : "") : (coefficient < 0 ? " - " : " + ");
    const std::string number = fmt::format("{:.12g}", std::abs(coefficient));
    const std::string monomial = power == 1 ? variable : fmt::format("{}^{}", variable, power);
    text += power == 0 ? number : number == "1" ? monomial : fmt::format("{} {}", number, monomial);
  }
  return text;
}

std::string characteristic_text(const spectrum::LinearSystem& linear, const std::string& variable) {
  if (linear.size > most_states_in_formula) return {};
  std::string text;
  for (const spectrum::QuasiPolynomialPart& part : characteristic_function(linear)) {
    double lag = 0;
    for (std::size_t k = 0; k < part.powers.size(); ++k) lag += part.powers[k] * linear.lags[k];
    std::string factor = polynomial_text(part.coefficients, variable);
    if (factor.empty()) continue;
    if (lag > 0) {
      const std::string exponential = fmt::format("exp({})", polynomial_text({0, -lag}, variable));
      const bool is_sum = factor.find(" + ") != std::string::npos || factor.find(" - ") != std::string::npos;
      factor = factor == "1"    ? exponential
               : factor == "-1" ? fmt::format("-{}", exponential)
               : is_sum         ? fmt::format("({}) {}", factor, exponential)
                                : fmt::format("{} {}", factor, exponential);
    }
    const bool negative = factor.starts_with('-');
    text +=
        text.empty() ? factor : fmt::format(" {} {}", negative ? '-' : '+', factor.substr(negative ? 1 : 0));
  }
  return text;
}

Result list_equilibria(const std::string& command, const Model& model, const Options& options,
                       const std::optional<RootSettings>& roots) {
  const diagram::Study study(model, {}, options);
  const diagram::Survey survey(study, {});
  Result result = diagram::empty_result(command, model, study.system);
  survey.report(result);
  if (survey.found.empty() && survey.searches())
    result.notes.emplace_back("no isolated equilibrium was found");

  equilibria::SteadyState steady = survey.search.steady();
  std::vector<equilibria::Equilibrium> listed = survey.found;
  if (listed.empty() && roots && survey.continuum) {
    listed = {*survey.continuum};
    result.notes.emplace_back("the roots are those at one point of the continuum");
  }
  bool estimated = false;
  for (const equilibria::Equilibrium& equilibrium : listed) {
    if (study.cancelled()) break;
    steady.move_to(equilibrium.state, {});
    const spectrum::LinearSystem& linear = steady.linearization();
    spectrum::Spectrum spectrum;
    Point point;
    if (equilibria::is_finite(linear)) {
      spectrum = find_roots(linear, roots ? roots->right_of : std::nullopt);
      if (roots)
        point.characteristic =
            characteristic_text(linear, study.system.characteristic_variable.value_or("λ"));
      if (roots && std::isfinite(spectrum.right_of)) point.right_of = spectrum.right_of;
    }
    point.solution = diagram::describe_equilibrium(steady, spectrum);
    if (equilibria::is_finite(linear) && (!point.solution.unstable || spectrum.right_of > 0)) {
      const spectrum::Count count = count_roots(linear);
      point.solution.unstable.reset();
      if (count.certainty != spectrum::Certainty::uncertain) point.solution.unstable = count.roots;
    }
    const int id = diagram::add_point(result, std::move(point));

    estimated = estimated || spectrum.certainty == spectrum::Certainty::estimated;
    if (!equilibria::is_finite(linear)) {
      diagram::warn(
          result,
          fmt::format("equilibrium {}: the equations have no derivative there, so its stability is unknown",
                      id));
    } else if (spectrum.certainty == spectrum::Certainty::uncertain) {
      diagram::warn(
          result, fmt::format("equilibrium {}: the list of roots is incomplete or unconfirmed: they are more "
                              "than the limit of {}, or disagree with their count; try a larger --right-of",
                              id, spectrum::most_roots));
    } else if (spectrum.unstable == 0 && spectrum.on_axis > 0) {
      result.notes.push_back(
          fmt::format("equilibrium {} has roots on the imaginary axis, so the linearisation does not decide "
                      "its stability",
                      id));
    }
  }
  if (estimated) result.notes.emplace_back(diagram::estimated_counts);
  diagram::warn_if_cancelled(study, result);
  return result;
}

}  // namespace

Result find_equilibria(const Model& model, const Options& options) {
  return list_equilibria("equilibria", model, options, std::nullopt);
}

Result find_roots(const Model& model, const RootSettings& settings, const Options& options) {
  if (settings.right_of && !std::isfinite(*settings.right_of))
    throw InputError("error: --right-of needs a finite number");
  return list_equilibria("roots", model, options, settings);
}

}  // namespace taufold
