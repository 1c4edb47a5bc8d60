#include "spectrum/matrix/numerical_range.hpp"

#include <Eigen/SparseCholesky>
#include <algorithm>
#include <queue>
#include <span>
#include <tuple>

#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/factors.hpp"

namespace taufold::spectrum {
namespace {

// The trees of a forest that spans the strongest two-way couplings, and the scales that make these symmetric
// up to sign.
struct Forest {
  std::vector<int> tree;
  std::vector<double> log_scale;
  int count = 0;
};

Forest spanning_forest(const Block& block) {
  Forest forest{std::vector<int>(block.size, -1), std::vector<double>(block.size)};
  std::priority_queue<std::tuple<double, int, double>> frontier;  // Strength, state, its logarithmic scale.
  for (int start = 0; start < block.size; ++start) {
    if (forest.tree[start] >= 0) continue;
    for (frontier.emplace(0, start, 0); !frontier.empty();) {
      const auto [strength, state, log_scale] = frontier.top();
      frontier.pop();
      if (forest.tree[state] >= 0) continue;
      forest.tree[state] = forest.count;
      forest.log_scale[state] = log_scale;
      const auto first = std::ranges::lower_bound(block.terms, state, {}, &Term::row);
      for (const Term& term :
           std::span(first, std::ranges::upper_bound(block.terms, state, {}, &Term::row))) {
        if (term.lag != no_lag || forest.tree[term.column] >= 0) continue;
        const double mirror = entry_at(block, term.column, state, no_lag);
        if (mirror == 0) continue;
        frontier.emplace(std::abs(mirror * term.value), term.column,
                         log_scale + std::log(std::abs(mirror / term.value)) / 2);
      }
    }
    ++forest.count;
  }
  return forest;
}

// Within a factor 1.3, the least x >= low for which x I - (A0 + A0^T) / 2 has a Cholesky factor; `high` has.
double rightmost_extent(const Block& block, double low, double high) {
  if (high <= 1.3 * low) return std::max(low, high);
  std::vector<Eigen::Triplet<double>> entries;
  entries.reserve(block.terms.size() + block.size);
  for (int i = 0; i < block.size; ++i) entries.emplace_back(i, i, 0);
  for (const Term& term : block.terms) {
    if (term.lag != no_lag) continue;
    const auto [column, row] = std::minmax(term.row, term.column);
    entries.emplace_back(row, column, row == column ? -term.value : -term.value / 2);
  }
  Eigen::SparseMatrix<double> matrix(block.size, block.size);
  matrix.setFromTriplets(entries.begin(), entries.end());
  Eigen::SimplicialLLT<Eigen::SparseMatrix<double>> cholesky;
  cholesky.analyzePattern(matrix);
  for (double x = low; high > 1.3 * low; x = std::sqrt(low * high)) {
    cholesky.setShift(x).factorize(matrix);
    (cholesky.info() == Eigen::Success ? high : low) = x;
  }
  return high;
}

}  // namespace

// Gershgorin's bounds for the symmetric and skew parts of A0, and for (|A_k| + |A_k|^T) / 2.
NumericalRange::NumericalRange(const Block& block) {
  std::vector<double> symmetric(block.size);
  std::vector<double> skew(block.size);
  std::vector<std::vector<double>> delayed(block.lags.size(), std::vector<double>(block.size));
  const auto add_to_both = [](std::vector<double>& sums, const Term& term, double value) {
    sums[term.row] += std::abs(value) / 2;
    sums[term.column] += std::abs(value) / 2;
  };
  for (const Term& term : block.terms) {
    if (term.lag != no_lag) {
      add_to_both(delayed[term.lag], term, term.value);
    } else if (term.row == term.column) {
      symmetric[term.row] += term.value;
    } else if (const double mirror = entry_at(block, term.column, term.row, no_lag);
               mirror == 0 || term.row < term.column) {
      add_to_both(symmetric, term, term.value + mirror);
      add_to_both(skew, term, term.value - mirror);
    }
  }
  right = std::ranges::max(symmetric);
  height = std::ranges::max(skew);
  for (const auto& sums : delayed) norms.push_back(std::ranges::max(sums));
}

double NumericalRange::delayed(const Block& block, double line) const {
  double sum = 0;
  for (std::size_t k = 0; k < norms.size(); ++k) sum += norms[k] * DelayFactor{block.lags[k]}.bound(line);
  return sum;
}

Block symmetrised(const Block& block) {
  const Forest forest = spanning_forest(block);
  Block scaled = block;
  LinearSystem between_trees{.size = forest.count};
  for (Term& term : scaled.terms) {
    term.value *= std::exp(forest.log_scale[term.column] - forest.log_scale[term.row]);
    if (!(std::abs(term.value) < huge)) return block;
    between_trees.terms.push_back({forest.tree[term.row], forest.tree[term.column], no_lag, term.value});
  }
  const std::vector<double> scales = balancing_scales(between_trees);
  for (Term& term : scaled.terms)
    term.value *= scales[forest.tree[term.column]] / scales[forest.tree[term.row]];
  // Transport around a ring cannot be made symmetric, and trying makes it worse.
  return NumericalRange(scaled).height <= NumericalRange(block).height ? scaled : block;
}

RootRegion undelayed_region(const Block& block) {
  const NumericalRange range(block);
  return {rightmost_extent(block, std::max(range.height, least_real_shift * block.rate), range.right),
          range.height};
}

}  // namespace taufold::spectrum
