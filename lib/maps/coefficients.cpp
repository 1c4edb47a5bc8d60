#include "maps/coefficients.hpp"

#include <algorithm>
#include <cmath>

#include "curves/steady/branch_point_types.hpp"
#include "curves/steady/singular_points.hpp"
#include "maps/normal_form.hpp"

namespace taufold::maps {
namespace {

// l1 is zero within rounding if |l1| <= vanishing_l1 * (|c3| + 1 / size^2), for the size of the largest
// state.
constexpr double vanishing_l1 = 1e-10;
// A pair is strongly resonant, and l1 decides nothing, if |mu^k - 1| <= resonance_width for some k <= 4.
constexpr double resonance_width = 1e-7;
// A branch point that was only interpolated is solved for within this scaled distance.
constexpr double interpolation_reach = 1e-3;

bool is_strongly_resonant(Complex multiplier) {
  return std::ranges::any_of(std::array{1, 2, 3, 4}, [&](int k) {
    return std::abs(std::pow(multiplier, k) - 1.0) <= resonance_width;
  });
}

}  // namespace

std::optional<double> first_coefficient(Context& context, int period, const Vector& u, Complex multiplier) {
  if (multiplier.imag() != 0 && is_strongly_resonant(multiplier)) return {};
  const auto form = normal_form(context.map, context.visit(period, u), multiplier, 3);
  if (!form) return {};
  const double l1 = ((*form)[3] / multiplier).real();
  const double size = std::ranges::max(context.initial.scaling.sizes);
  if (std::abs(l1) <= vanishing_l1 * (std::abs((*form)[3]) + 1 / (size * size))) return {};
  return l1;
}

void add_coefficients(Context& context, Kind kind, int period, const Vector& u, Complex multiplier,
                      Solution& solution) {
  NamedValues& named = solution.coefficients;
  const auto form_to = [&](int degree) {
    return normal_form(context.map, context.visit(period, u), multiplier, degree);
  };
  if (multiplier.imag() != 0) named.emplace_back("angle", std::arg(multiplier));
  if (kind == Kind::fold || kind == Kind::cusp) {
    const int degree = kind == Kind::fold ? 2 : 3;
    if (const auto form = form_to(degree))
      named.emplace_back(degree == 2 ? "a" : "c", (*form)[degree].real());
  } else if (kind == Kind::period_doubling || kind == Kind::torus) {
    solution.l1 = first_coefficient(context, period, u, multiplier);
    const auto form = kind == Kind::torus && solution.l1 ? form_to(3) : std::nullopt;
    if (form) named.insert(named.end(), {{"c1_re", (*form)[3].real()}, {"c1_im", (*form)[3].imag()}});
  } else if (kind == Kind::generalized_flip || kind == Kind::chenciner) {
    solution.l1 = 0;
    // |1 + d1 r^2 + d2 r^4| = 1 + (Re d2 + (Im d1)^2 / 2) r^4 + ... where Re d1 = 0.
    if (const auto form = form_to(5)) {
      const double twist = ((*form)[3] / multiplier).imag();
      named.emplace_back("l2", ((*form)[5] / multiplier).real() + twist * twist / 2);
    }
  }
}

void classify_branch_points(const curves::InitialEquilibria& initial, Result& result) {
  const model::System& system = initial.study.system;
  curves::BranchPointTypes types(initial);
  for (Point& point : result.points) {
    if (point.kind != Kind::branch) continue;
    Vector u(system.size() + 1);
    for (int i = 0; i < system.size(); ++i) u[i] = point.solution.state[system.reported_index[i]];
    u[system.size()] = point.solution.parameters[0];
    types.classify(curves::solve_branch_point(initial, u, 0, interpolation_reach).value_or(u), false, point);
  }
  types.add_notes(result);
}

}  // namespace taufold::maps
