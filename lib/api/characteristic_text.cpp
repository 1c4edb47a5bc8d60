#include "api/characteristic_text.hpp"

#include <fmt/format.h>

#include <cmath>

namespace taufold {
namespace {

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

}  // namespace

std::string characteristic_text(const spectrum::LinearSystem& linear, const std::string& variable) {
  std::string text;
  for (const spectrum::QuasiPolynomialPart& part : characteristic_function(linear)) {
    std::string factor = polynomial_text(part.coefficients, variable);
    if (factor.empty()) continue;
    if (part.lag > 0) {
      const std::string exponential = fmt::format("exp({})", polynomial_text({0, -part.lag}, variable));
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

}  // namespace taufold
