#include "result/labels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <map>
#include <tuple>

#include "result/stable_stretches.hpp"

namespace taufold::results {
namespace {

// Parameters are compared to this many digits, so that rounding does not order the twins of a symmetry.
constexpr int ordering_digits = 9;

bool is_connecting_orbit(Kind kind) {
  return kind == Kind::homoclinic || kind == Kind::heteroclinic || kind == Kind::snic;
}

// The cycles beside a connecting orbit may change their stability at a point of its curve.
bool is_stable_beside(const Branch& curve, const Point& point) {
  const std::vector<Solution>& rows = curve.solutions;
  const auto own = std::ranges::find(rows, point.solution.parameters, &Solution::parameters);
  if (own == rows.end()) return false;
  return (own != rows.begin() && (own - 1)->unstable == 0) ||
         (own + 1 != rows.end() && (own + 1)->unstable == 0);
}

bool bounds_stable_region(const Result& result, const Point& point) {
  const bool has_curve = point.branch >= 1 && point.branch <= std::ssize(result.branches);
  const Branch* curve = has_curve ? &result.branches[point.branch.value_or(1) - 1] : nullptr;
  if (!is_bifurcation(point.kind) && !(curve && is_bifurcation(curve->kind))) return false;
  return point.solution.unstable == 0 ||
         (curve && is_connecting_orbit(curve->kind) && is_stable_beside(*curve, point));
}

std::vector<double> ordering_values(const Point& point) {
  std::vector<double> values = point.solution.parameters;
  for (double& value : values) {
    int exponent = 0;
    const double digits = std::round(std::frexp(value, &exponent) * std::pow(10.0, ordering_digits));
    value = std::isnan(value) ? INFINITY : std::ldexp(digits, exponent);
  }
  return values;
}

}  // namespace

std::string_view label_prefix(Kind kind) {
  switch (kind) {
    case Kind::equilibrium: return "E";
    case Kind::cycle: return "C";
    case Kind::hopf: return "H";
    case Kind::fold: return "LP";
    case Kind::branch: return "BP";
    case Kind::cycle_fold: return "LPC";
    case Kind::period_doubling: return "PD";
    case Kind::torus: return "NS";
    case Kind::cycle_branch: return "BPC";
    case Kind::node_focus: return "NF";
    case Kind::watch: return "W";
    case Kind::mark: return "M";
    case Kind::cusp: return "CP";
    case Kind::bogdanov_takens: return "BT";
    case Kind::generalized_hopf: return "GH";
    case Kind::zero_hopf: return "ZH";
    case Kind::double_hopf: return "HH";
    case Kind::homoclinic: return "HOM";
    case Kind::heteroclinic: return "HET";
    case Kind::snic: return "SNIC";
    case Kind::saddle_node_homoclinic: return "SNH";
    case Kind::neutral_saddle: return "NSH";
    case Kind::belyakov: return "BEL";
    case Kind::resonance: return "R";
    case Kind::generalized_flip: return "GPD";
    case Kind::chenciner: return "CH";
    case Kind::essential: return "ES";
    case Kind::turing: return "T";
    case Kind::turing_hopf: return "TH";
    case Kind::turing_turing: return "TT";
  }
  return {};
}

std::string number_in_words(std::size_t count) {
  static constexpr std::array numbers{"no", "one", "two", "three", "four", "five", "six"};
  return count < numbers.size() ? numbers[count] : std::to_string(count);
}

void mark_thresholds(Result& result) {
  for (Point& point : result.points) {
    // A branch that was left on its way to a connecting orbit has no row there.
    point.threshold = result.ranges.size() == 2
                          ? bounds_stable_region(result, point)
                          : is_connecting_orbit(point.kind) && point.solution.unstable == 0;
  }
  for (const StableStretch& stretch : stable_stretches(result)) {
    for (const Point* end : stretch.points) {
      if (end) result.points[end - result.points.data()].threshold = true;
    }
  }
}

void number_points(Result& result) {
  std::vector<std::tuple<bool, std::vector<double>, std::size_t>> order;
  order.reserve(result.points.size());
  for (const Point& point : result.points)
    order.emplace_back(is_bifurcation(point.kind) && !point.threshold, ordering_values(point), order.size());
  std::sort(order.begin(), order.end());
  std::map<Kind, int> counts;
  for (const auto& entry : order) {
    Point& point = result.points[std::get<std::size_t>(entry)];
    point.label = fmt::format("{}{}", label_prefix(point.kind), ++counts[point.kind]);
  }
}

}  // namespace taufold::results
