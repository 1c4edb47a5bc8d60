#include "output/figures/root_strands.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <map>
#include <set>
#include <tuple>

#include "output/fields.hpp"

namespace taufold::output::figures {
namespace {

using Root = std::complex<double>;

constexpr std::size_t most_matched_roots = 32;
// A root's last step is extrapolated if the next one is <= longest_extrapolation times as long. Steps that
// end at special points may be very short.
constexpr double longest_extrapolation = 100;

/// The roots of one solution, reflected into the upper half-plane, so that a pair can part into two.
struct RootList {
  explicit RootList(const Solution& s) : of_map(!s.period && !s.multipliers.empty()) {
    for (const Root z : of_map ? s.multipliers : s.roots) {
      if (roots.size() == most_matched_roots || !std::isfinite(std::abs(z))) break;
      roots.emplace_back(z.real(), std::abs(z.imag()));
    }
    before.assign(roots.size(), no_value);
    for (const Root z : roots) first_equal.push_back(std::ranges::find(roots, z) - roots.begin());
  }

  double real_part(std::size_t i) const { return of_map ? std::log(std::abs(roots[i])) : roots[i].real(); }

  bool of_map;
  std::vector<Root> roots;
  std::vector<Root> before;  ///< Where each was at the solution before. NaN if it was not listed.
  std::vector<std::size_t> first_equal;
};

/// A step along the branch.
struct ParameterStep {
  double ratio = no_value;  ///< Of its length to that of the step before.
  /// Of the parameter before it to that after it. If that is a delay, frequencies change so.
  double shrinking = no_value;
};

/// Two guesses at each part of a root's next value.
struct Expectation {
  std::array<double, 2> real;
  std::array<double, 2> imaginary;

  double miss(Root z) const {
    return std::min(std::abs(z.real() - real[0]), std::abs(z.real() - real[1])) +
           std::min(std::abs(z.imag() - imaginary[0]), std::abs(z.imag() - imaginary[1]));
  }
};

/// As a delay grows, the roots of a chain slide along one curve, each into the place of another. So their
/// periods are extrapolated, which grow as the delay does. A pair that is new goes with the fastest known
/// one.
std::vector<Expectation> expectations(const RootList& list, const ParameterStep& step) {
  const bool extrapolates = step.ratio > 0 && step.ratio <= longest_extrapolation;
  const auto own_shrinking = [&](std::size_t i) {
    if (!extrapolates || !(list.before[i].imag() > 0 && list.roots[i].imag() > 0)) return no_value;
    const double growth = 1 + step.ratio * (1 - list.roots[i].imag() / list.before[i].imag());
    return growth > 0 ? 1 / growth : 1;
  };
  std::array<double, 2> usual{1, step.shrinking > 0 && std::isfinite(step.shrinking) ? step.shrinking : 1};
  double fastest = 0;
  for (std::size_t i = 0; i < list.roots.size(); ++i) {
    if (list.roots[i].imag() <= fastest || std::isnan(own_shrinking(i))) continue;
    fastest = list.roots[i].imag();
    usual.fill(own_shrinking(i));
  }
  std::vector<Expectation> expected;
  for (std::size_t i = 0; i < list.roots.size(); ++i) {
    const Root z = list.roots[i];
    const double drift = step.ratio * (z - list.before[i]).real();
    std::array<double, 2> factors = usual;
    if (!std::isnan(own_shrinking(i))) factors.fill(own_shrinking(i));
    expected.push_back({{z.real(), z.real() + (extrapolates && !std::isnan(drift) ? drift : 0)},
                        {factors[0] * z.imag(), factors[1] * z.imag()}});
  }
  return expected;
}

/// The nearest are joined first. Two that are left over are joined only if one is the nearest to the other.
std::set<std::pair<std::size_t, std::size_t>> join_roots(const RootList& from, RootList& to,
                                                         const ParameterStep& step) {
  const std::vector<Expectation> expected = expectations(from, step);
  std::vector<std::tuple<double, std::size_t, std::size_t>> pairs;
  std::vector<double> least_from(from.roots.size(), std::numeric_limits<double>::infinity());
  std::vector<double> least_to(to.roots.size(), std::numeric_limits<double>::infinity());
  for (std::size_t i = 0; i < from.roots.size(); ++i) {
    for (std::size_t j = 0; j < to.roots.size(); ++j) {
      const double distance = expected[i].miss(to.roots[j]);
      if (distance > least_from[i] && distance > least_to[j]) continue;
      pairs.emplace_back(distance, i, j);
      least_from[i] = std::min(least_from[i], distance);
      least_to[j] = std::min(least_to[j], distance);
    }
  }
  std::ranges::sort(pairs);
  std::set<std::pair<std::size_t, std::size_t>> links;
  std::vector<bool> joined(from.roots.size());
  for (const auto& [distance, i, j] : pairs) {
    if (joined[i] || !std::isnan(to.before[j].real()) || (distance > least_from[i] && distance > least_to[j]))
      continue;
    joined[i] = true;
    to.before[j] = from.roots[i];
    links.emplace(from.first_equal[i], to.first_equal[j]);
  }
  return links;
}

}  // namespace

std::vector<RootStrand> root_strands(const Branch& branch) {
  std::vector<RootStrand> strands;
  if (branch.solutions.empty()) return strands;
  const auto parameter = [&](std::size_t row) { return value_at(branch.solutions[row].parameters, 0); };
  RootList from(branch.solutions[0]);
  std::map<std::size_t, std::size_t> open;  // By the root at which it ends so far, a strand.
  for (std::size_t row = 1; row < branch.solutions.size(); ++row) {
    RootList to(branch.solutions[row]);
    ParameterStep step;
    if (!to.of_map) step.shrinking = parameter(row - 1) / parameter(row);
    if (row > 1)
      step.ratio = (parameter(row) - parameter(row - 1)) / (parameter(row - 1) - parameter(row - 2));
    std::map<std::size_t, std::size_t> continued;
    for (const auto& [i, j] : join_roots(from, to, step)) {
      const auto ending = open.extract(i);
      if (ending.empty()) strands.push_back({row - 1, {from.real_part(i)}});
      const std::size_t strand = ending.empty() ? strands.size() - 1 : ending.mapped();
      strands[strand].real_parts.push_back(to.real_part(j));
      continued.emplace(j, strand);
    }
    open = std::move(continued);
    from = std::move(to);
  }
  return strands;
}

}  // namespace taufold::output::figures
