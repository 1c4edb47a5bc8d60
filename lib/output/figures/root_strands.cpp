#include "output/figures/root_strands.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>
#include <tuple>

#include "output/fields.hpp"

namespace taufold::output::figures {
namespace {

using Root = std::complex<double>;

constexpr std::size_t most_matched_roots = 40;
// A root is drawn if it is ever among so many leading ones. A pair counts once, and so does a multiple root.
constexpr std::size_t most_drawn_roots = 8;
// A difference in the real part counts so many times: the roots of a chain differ little in it.
constexpr double real_part_weight = 4;
// A root's last step is extrapolated if the next one is <= longest_extrapolation times as long.
constexpr double longest_extrapolation = 4;

/// The roots of one solution, reflected into the upper half-plane, so that a pair can part into two.
struct RootList {
  explicit RootList(const Solution& s) : of_map(!s.period && !s.multipliers.empty()) {
    for (const Root z : of_map ? s.multipliers : s.roots) {
      if (roots.size() == most_matched_roots || !std::isfinite(std::abs(z))) break;
      roots.emplace_back(z.real(), std::abs(z.imag()));
    }
    before.assign(roots.size(), no_value);
    for (std::size_t i = 0, distinct = 0; i < roots.size(); ++i) {
      first_equal.push_back(std::ranges::find(roots, roots[i]) - roots.begin());
      if (first_equal[i] == i && ++distinct <= most_drawn_roots) drawn = i + 1;
    }
  }

  double real_part(std::size_t i) const { return of_map ? std::log(std::abs(roots[i])) : roots[i].real(); }

  bool of_map;
  std::vector<Root> roots;
  std::vector<Root> before;  ///< Where each was at the solution before. NaN if it was not listed.
  std::vector<std::size_t> first_equal;
  std::size_t drawn = 0;
};

/// A step along the branch.
struct ParameterStep {
  double ratio = no_value;  ///< Of its length to that of the step before.
  /// Of the parameter before it to that after it. If that is a delay, frequencies change so.
  double shrinking = no_value;
};

/// From the nearest of the places where the root may be expected.
double miss(Root root, Root before, const ParameterStep& step, Root next) {
  const auto from = [&](Root z) {
    return real_part_weight * std::abs(z.real() - next.real()) + std::abs(z.imag() - next.imag());
  };
  double least = from(root);
  Root expected = root;
  if (step.ratio > 0 && step.ratio <= longest_extrapolation && !std::isnan(before.real())) {
    expected += step.ratio * (root - before);
    least = std::min(least, from(expected));
  }
  if (step.shrinking > 0 && std::isfinite(step.shrinking)) {
    for (const double real : {root.real(), expected.real()})
      least = std::min(least, from({real, step.shrinking * root.imag()}));
  }
  return least;
}

/// The nearest are joined first. Two that are left over are joined only if one is the nearest to the other.
std::set<std::pair<std::size_t, std::size_t>> join_roots(const RootList& from, RootList& to,
                                                         const ParameterStep& step) {
  std::vector<std::tuple<double, std::size_t, std::size_t>> pairs;
  std::vector<double> least_from(from.roots.size(), std::numeric_limits<double>::infinity());
  std::vector<double> least_to(to.roots.size(), std::numeric_limits<double>::infinity());
  for (std::size_t i = 0; i < from.roots.size(); ++i) {
    for (std::size_t j = 0; j < to.roots.size(); ++j) {
      const double distance = miss(from.roots[i], from.before[i], step, to.roots[j]);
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
  std::set<std::size_t> leading;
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
      if (i < from.drawn || j < to.drawn) leading.insert(strand);
    }
    open = std::move(continued);
    from = std::move(to);
  }
  std::vector<RootStrand> drawn;
  drawn.reserve(leading.size());
  for (const std::size_t strand : leading) drawn.push_back(std::move(strands[strand]));
  return drawn;
}

}  // namespace taufold::output::figures
