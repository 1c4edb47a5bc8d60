#include "curves/steady/branch_point_types.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "result/building.hpp"

namespace taufold::curves {
namespace {

// a is zero if |a| <= negligible_quadratic * sqrt(rate |c|), whatever the units: the fold that it makes
// beside the point is then within rounding of it.
constexpr double negligible_quadratic = 1e-7;
// A term is rounding if it is <= rounding_term * rate where the states have changed by their sizes.
constexpr double rounding_term = 1e-11;
// A second root is zero if |z| <= second_zero_root * rate, and a multiplier 1 if |mu - 1| <=
// second_zero_root.
constexpr double second_zero_root = 1e-9;
// A state moves along the eigenvector if its scaled share of that is > moving_share; less is rounding.
constexpr double moving_share = 1e-8;
constexpr std::size_t most_places_named = 4;

}  // namespace

BranchPointTypes::BranchPointTypes(const InitialEquilibria& initial)
    : context_(initial, {.definition = {.pins = equilibria::Pins(initial.study.system.size())}}) {}

void BranchPointTypes::classify(const Vector& u, bool touching, Point& point) {
  const Study& study = context_.initial.study;
  if (!study.system.form.has_states) return;
  const std::optional<std::string_view> reason =
      touching ? "the branches touch, or more than two cross" : find_type(u.head(context_.inputs()), point);
  if (!reason) return;
  std::vector<std::string>& places = places_by_reason_[*reason];
  const std::string place = study.describe(point.solution.parameters);
  if (std::ranges::count(places, place) == 0) places.push_back(place);
}

std::optional<std::string_view> BranchPointTypes::find_type(const Vector& u, Point& point) {
  const double rate = context_.rate_at(u);
  const auto is_zero = [&](spectrum::Complex z) { return std::abs(z) <= second_zero_root * rate; };
  const auto is_one = [](spectrum::Complex mu) { return std::abs(mu - 1.0) <= second_zero_root; };
  Solution& solution = point.solution;
  if (std::ranges::count_if(solution.roots, is_zero) + std::ranges::count_if(solution.multipliers, is_one) >
      1)
    return "several modes are critical at once";
  const std::optional<equilibria::ZeroRootFlow> flow = context_.forms.branch_point(context_.site(u));
  if (!flow) return "the critical mode is not simple, or the equations are not smooth";

  const double c = flow->c.value_or(0);
  const bool is_quadratic = std::abs(flow->a) > std::max(negligible_quadratic * std::sqrt(rate * std::abs(c)),
                                                         rounding_term * rate / flow->extent);
  if (!is_quadratic && !(std::abs(c) * flow->extent * flow->extent > rounding_term * rate))
    return "no term of degree two or three decides it";
  point.type = is_quadratic ? BranchPointType::transcritical : BranchPointType::pitchfork;

  // The equilibria off the face have w > 0 and root + a w + c w^2 = 0.
  const std::optional<int> inward = inward_sign(u, point, flow->eigenvector);
  const double leading = is_quadratic ? inward.value_or(1) * flow->a : c;
  if (inward) point.direction = leading < 0 ? BranchPointDirection::forward : BranchPointDirection::backward;
  if (context_.initial.study.system.form.has_normal_forms)
    solution.coefficients.emplace_back(is_quadratic ? "a" : "c", leading);
  return {};
}

std::optional<int> BranchPointTypes::inward_sign(const Vector& u, const Point& point,
                                                 std::span<const double> eigenvector) {
  const model::System& system = context_.initial.study.system;
  const std::vector<double>& sizes = context_.initial.scaling.sizes;
  const equilibria::Domain& domain = context_.search.domain();
  const Equilibrium on_face = context_.pinned(u);
  double largest = 0;
  std::vector<double> departures;  // Scaled, of the states on the face; positive into the domain.
  for (std::size_t k = 0; k < eigenvector.size(); ++k) {
    const auto state = std::ranges::find(system.reported_index, k) - system.reported_index.begin();
    const bool is_eliminated = state == system.size();
    const double size = is_eliminated ? std::ranges::max(sizes) : sizes[state];
    const double share = eigenvector[k] / size;
    largest = std::max(largest, std::abs(share));
    if (is_eliminated ? std::abs(point.solution.state[k]) > equilibria::on_face * size : !on_face.pins[state])
      continue;
    // Both halves of a pitchfork are alike, unless a bound cuts one off.
    if (point.type == BranchPointType::pitchfork && !is_eliminated &&
        !domain.pinned_at_edge(on_face, static_cast<int>(state)))
      continue;
    departures.push_back(!is_eliminated && on_face.state[state] == domain.upper()[state] ? -share : share);
  }
  const bool enters = std::ranges::any_of(departures, [&](double d) { return d > moving_share * largest; });
  const bool leaves = std::ranges::any_of(departures, [&](double d) { return d < -moving_share * largest; });
  if (enters == leaves) return {};
  return enters ? 1 : -1;
}

void BranchPointTypes::add_notes(Result& result) const {
  for (const auto& [reason, places] : places_by_reason_) {
    const auto named = std::span(places).first(std::min(places.size(), most_places_named));
    results::note(result,
                  fmt::format("a branch point is called neither transcritical nor a pitchfork where {}: {}{}",
                              reason, fmt::join(named, "; "), named.size() < places.size() ? "; ..." : ""));
  }
}

}  // namespace taufold::curves
