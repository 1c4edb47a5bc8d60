#include "curves/steady/context.hpp"

#include <algorithm>
#include <cmath>

#include "curves/steady/kind.hpp"
#include "curves/steady/singular_points.hpp"

namespace taufold::curves {
namespace {

// Rounding in a discretised Laplacian grows with the square of the number of states: the corrector may level
// off at this times that square.
constexpr double noise_per_state_squared = 1e-14;
// Re c1 is rounding error if it is below |c1| times a share that grows from least_l1_noise to most_l1_noise,
// as l1_rounding * (rate / omega)^2.
constexpr double l1_rounding = 1e-15;
constexpr double least_l1_noise = 1e-11;
constexpr double most_l1_noise = 1e-7;
// A corrected seed is on the curve that was meant if it has moved a scaled distance <= farthest_settling.
constexpr double farthest_settling = 0.05;
// The velocities of roots carry over to a step whose tangent is within this, scaled, of that which they have.
constexpr double same_tangent = 1e-6;

bool is_outside_box(const CurveContext& context, const Vector& u) {
  const Vector scale = context.input_scale(u);
  const auto& box = context.initial.scaling.box;
  for (int j = context.size(); j < context.inputs(); ++j) {
    const int k = j - context.size();
    if (std::max(box.low[k] - u[j], u[j] - box.high[k]) > end_of_range_reach * scale[j]) return true;
  }
  return false;
}

}  // namespace

std::optional<double> velocity_factor(const continuation::Arc& arc, const Vector& earlier_tangent) {
  const Vector& tangent = arc.start().tangent;
  const double factor = 1 / continuation::normal_to(tangent, arc.scale()).dot(earlier_tangent);
  if (continuation::scaled_norm(factor * earlier_tangent - tangent, arc.scale()) < same_tangent)
    return factor;
  return {};
}

const spectrum::Root* root_nearest_zero(const spectrum::Spectrum& spectrum) {
  const auto nearest =
      std::ranges::min_element(spectrum.roots, {}, [](const auto& root) { return std::abs(root.value); });
  return nearest == spectrum.roots.end() ? nullptr : &*nearest;
}

Vector unknowns_of(const Equilibrium& point, std::optional<double> extra) {
  Vector u(point.state.size() + point.parameters.size() + (extra ? 1 : 0));
  std::ranges::copy(point.parameters, std::ranges::copy(point.state, u.data()).out);
  if (extra) u[u.size() - 1] = *extra;
  return u;
}

Solution describe_equilibrium(equilibria::SteadyState& steady, const spectrum::Spectrum& spectrum,
                              std::size_t most_roots) {
  const auto copy = [](std::span<const double> values) {
    return std::vector<double>(values.begin(), values.end());
  };
  Solution solution;
  solution.parameters = copy(steady.parameters());
  solution.state = copy(steady.reported());
  solution.aux = copy(steady.aux());
  if (spectrum.certainty != spectrum::Certainty::uncertain) solution.unstable = spectrum.unstable;
  solution.essential = spectrum.essential;
  solution.roots = list_roots(spectrum);
  while (steady.system().memory && !solution.roots.empty() && !steady.converges_at(solution.roots.back()))
    solution.roots.pop_back();
  if (solution.roots.size() > most_roots) {
    const auto balance = std::ranges::count_if(solution.roots.begin(), solution.roots.begin() + most_roots,
                                               [](spectrum::Complex root) { return root.imag() != 0; });
    solution.roots.resize(most_roots - balance % 2);
  }
  return solution;
}

CurveContext::CurveContext(const InitialEquilibria& known, const Seed& seed)
    : initial(known),
      definition(seed.definition),
      kind(steady_kind(definition.kind)),
      search(known.search),
      forms(known.forms),
      problem(search.steady(), search.domain(), known.scaling, definition.pins, definition.held,
              kind.condition(known, seed)) {
  // A seed from a cut holds the cut's own fixed parameter, so the curve runs across the other.
  const bool first_is_held = definition.held == 0 || (seed.hold == size() && inputs() == size() + 2);
  problem.prepare(seed.u, first_is_held ? 1 : 0);
}

// On a flat branch, an error as large as the tolerance could give a small root the wrong sign.
continuation::FollowOptions CurveContext::follow_options() const {
  continuation::FollowOptions options;
  options.corrector.noise = std::max(options.corrector.noise, noise_per_state_squared * size() * size());
  options.corrector.to_rounding = true;
  return options;
}

std::optional<continuation::Point> CurveContext::settle(const Seed& seed) {
  if (seed.tangent.size() > 0) return continuation::Point{seed.u, seed.tangent};
  std::vector<int> candidates;
  if (seed.hold) candidates.push_back(*seed.hold);
  for (int j = size(); j < problem.unknowns(); ++j) {
    if (j != seed.hold && j - size() != definition.held) candidates.push_back(j);
  }
  for (const int held : candidates) {
    auto corrected = correct_holding(problem, seed.u, held, follow_options().corrector);
    if (!corrected || distance(corrected->point.u, seed.u) > farthest_settling) continue;
    continuation::Point& point = corrected->point;
    // From a point on the edge of the box, a curve may lead outward only.
    if (!is_branch() && is_outside_box(*this, point.u)) continue;
    if (point.tangent[point.tangent[size()] != 0 ? size() : inputs() - 1] < 0) point.tangent *= -1;
    return std::move(point);
  }
  return {};
}

bool CurveContext::lies_on(const std::vector<continuation::Point>& nodes, const Vector& u) {
  const Vector scale = problem.scale(u);
  const auto apart = [&](const Vector& a, const Vector& b) { return (a - b).cwiseQuotient(scale).norm(); };
  double from_previous = INFINITY;
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    const double from_this = apart(nodes[k].u, u);
    if (from_this < same_node) return true;
    if (k > 0 && from_previous + from_this <= 1.2 * apart(nodes[k - 1].u, nodes[k].u)) {
      const continuation::Point start{
          nodes[k - 1].u, nodes[k - 1].tangent / continuation::scaled_norm(nodes[k - 1].tangent, scale)};
      if (continuation::Arc(problem, start, nodes[k], scale, follow_options().corrector).meets(u))
        return true;
    }
    from_previous = from_this;
  }
  return false;
}

Equilibrium CurveContext::equilibrium(const Vector& u) const {
  return {{u.data(), u.data() + size()}, {u.data() + size(), u.data() + inputs()}, definition.pins};
}

Equilibrium CurveContext::pinned(const Vector& u) {
  Equilibrium point = equilibrium(u);
  search.domain().pin(search.steady(), point, initial.scaling.sizes, edge_reach);
  return point;
}

bool CurveContext::is_defined_at(const Vector& u) {
  return search.domain().is_defined_at(search.steady(), equilibrium(u));
}

double CurveContext::rate_at(const Vector& u) {
  return equilibria::typical_rate(site(u).linear, initial.scaling.sizes);
}

equilibria::Site CurveContext::site(const Vector& u) {
  equilibria::SteadyState& steady = problem.at(u);
  return {steady.state(), steady.parameters(), steady.linearization(), initial.scaling.sizes};
}

equilibria::ModalState& CurveContext::modes_at(const Vector& u) {
  problem.at(u);
  return *search.modes();
}

std::optional<spectrum::Complex> CurveContext::held_root(const Vector& u, Mode mode) const {
  if (!problem.condition() || mode != definition.mode) return {};
  return problem.condition()->held_root(problem.extra(u));
}

std::optional<spectrum::Complex> CurveContext::hopf_coefficient(const Vector& u, double omega, Mode mode) {
  if (mode == equilibria::uniform_mode) return forms.hopf(site(u), omega);
  return omega > 0 ? modes_at(u).cubic_coefficient(mode, omega, initial.scaling.sizes) : std::nullopt;
}

std::optional<spectrum::Complex> CurveContext::rounded_hopf_coefficient(const Vector& u, double omega,
                                                                        Mode mode) {
  const std::optional<spectrum::Complex> c1 = hopf_coefficient(u, omega, mode);
  if (!c1) return {};
  // The terms that cancel in Re c1 are at least as large as c1. Their error grows as the pair nears a double
  // root.
  const double slowness = rate_at(u) / omega;
  const double rounding =
      std::clamp(l1_rounding * slowness * slowness, least_l1_noise, most_l1_noise) * std::abs(*c1);
  const double extent = input_scale(u).head(size()).maxCoeff();
  const bool is_zero = std::abs(c1->real()) < std::max(rounding, least_l1_noise * omega / (extent * extent));
  return spectrum::Complex(is_zero ? 0 : c1->real(), c1->imag());
}

std::optional<spectrum::PathPoint> path_point_of(equilibria::SteadyState& steady,
                                                 std::span<const double> direction) {
  spectrum::PathPoint result{steady.linearization()};
  if (!equilibria::is_finite(result.system)) return {};
  for (double& lag : result.system.lags) lag = std::max(lag, 0.0);
  result.slope = steady.linearization_slope(direction);
  result.rounding = steady.diagonal_rounding();
  return result;
}

std::optional<spectrum::PathPoint> CurveContext::path_point(const continuation::Point& point) {
  std::optional<spectrum::PathPoint> result =
      path_point_of(problem.at(point.u), {point.tangent.data(), static_cast<std::size_t>(inputs())});
  if (result) result->held = held_root(point.u);
  return result;
}

Vector CurveContext::input_scale(const Vector& u) const {
  Vector padded = Vector::Ones(problem.unknowns());
  padded.head(inputs()) = u.head(inputs());
  return problem.scale(padded).head(inputs());
}

double CurveContext::distance(const Vector& a, const Vector& b) const {
  return continuation::scaled_norm(a.head(inputs()) - b.head(inputs()), input_scale(a));
}

}  // namespace taufold::curves
