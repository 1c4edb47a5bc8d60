#include "curves/steady/hassard.hpp"

#include <algorithm>
#include <cmath>

namespace taufold::curves {
namespace {

// A root only grazes the axis if |Re speed| <= grazing_speed * |speed|. The cycles then have no such
// expansion.
constexpr double grazing_speed = 1e-9;
// The frequency stands still if |Im speed| <= speed_rounding * |speed|.
constexpr double speed_rounding = 1e-13;

}  // namespace

void add_hopf_coefficient(CurveContext& context, const Vector& u, Mode mode, Solution& solution,
                          bool degenerate) {
  if (degenerate) solution.l1 = 0;
  const double omega = solution.omega.value_or(0);
  const std::optional<spectrum::Complex> c1 = context.rounded_hopf_coefficient(u, omega, mode);
  if (!c1) return;
  const double real = degenerate ? 0 : c1->real();
  solution.l1 = real / omega;
  solution.coefficients.emplace_back("c1_re", real);
  solution.coefficients.emplace_back("c1_im", c1->imag());
}

void add_crossing_speed(spectrum::Complex speed, Solution& solution) {
  NamedValues& named = solution.coefficients;
  const auto value_of = [&](std::string_view name) {
    const auto found = std::ranges::find(named, name, &NamedValues::value_type::first);
    return found == named.end() ? NAN : found->second;
  };
  const spectrum::Complex c1(value_of("c1_re"), value_of("c1_im"));
  if (std::abs(speed.imag()) <= speed_rounding * std::abs(speed)) speed.imag(0);
  solution.speed = speed.real();
  named.emplace_back("speed_im", speed.imag());
  if (std::isnan(c1.real()) || !(std::abs(speed.real()) > grazing_speed * std::abs(speed))) return;
  const double mu2 = -c1.real() / speed.real() + 0.0;
  named.emplace_back("mu2", mu2);
  named.emplace_back("beta2", 2 * c1.real());
  named.emplace_back("T2", -(c1.imag() + mu2 * speed.imag()) / solution.omega.value_or(0));
}

}  // namespace taufold::curves
