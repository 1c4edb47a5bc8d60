#include "spectrum/matrix/block.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "linalg/eigenvalues.hpp"
#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/partition.hpp"

namespace taufold::spectrum {
namespace {

constexpr auto precedes = [](const Term& a, const Term& b) {
  return std::tie(a.row, a.column, a.lag) < std::tie(b.row, b.column, b.lag);
};

// Renumbers the lags so that those left are positive, distinct, ascending and used by a term.
void tidy_lags(LinearSystem& system) {
  std::vector<double> lags;
  for (const Term& term : system.terms) {
    if (term.lag == no_lag || system.lags[term.lag] <= 0) continue;
    const auto place = std::ranges::lower_bound(lags, system.lags[term.lag]);
    if (place == lags.end() || *place != system.lags[term.lag]) lags.insert(place, system.lags[term.lag]);
  }
  for (Term& term : system.terms) {
    if (term.lag == no_lag) continue;
    const double lag = system.lags[term.lag];
    term.lag = lag <= 0 ? no_lag : static_cast<int>(std::ranges::lower_bound(lags, lag) - lags.begin());
  }
  system.lags = std::move(lags);
}

bool drop_zeros(std::vector<Term>& terms) {
  return std::erase_if(terms, [](const Term& term) { return term.value == 0; }) > 0;
}

void add_up_terms(std::vector<Term>& terms) {
  if (!std::ranges::is_sorted(terms, precedes)) std::ranges::sort(terms, precedes);
  for (std::size_t k = 1; k < terms.size(); ++k) {
    if (!precedes(terms[k - 1], terms[k])) terms[k].value += std::exchange(terms[k - 1].value, 0.0);
  }
}

}  // namespace

double Block::longest_lag() const { return lags.empty() ? 0 : lags.back(); }

double Block::reach() const { return lags.empty() ? rate : std::min(rate, 1 / lags.back()); }

// Osborne's iteration on all states at once, each moving half way so that neighbours do not overshoot.
std::vector<double> balancing_scales(const LinearSystem& system) {
  constexpr int most_sweeps = 100;
  std::vector<double> scales(system.size, 1.0);
  if (system.size == 1) return scales;
  std::vector<std::pair<double, double>> sums(system.size);
  bool balanced = false;
  for (int sweep = 0; sweep < most_sweeps && !balanced; ++sweep) {
    std::ranges::fill(sums, std::pair(0.0, 0.0));
    for (const Term& term : system.terms) {
      if (term.row == term.column) continue;
      const double size = std::abs(term.value) * (scales[term.column] / scales[term.row]);
      sums[term.row].first += size;
      sums[term.column].second += size;
    }
    balanced = true;
    for (int i = 0; i < system.size; ++i) {
      const auto [row, column] = sums[i];
      if (row == 0 || column == 0) continue;
      balanced = balanced && row < 2 * column && column < 2 * row;
      scales[i] = std::clamp(scales[i] * std::sqrt(std::sqrt(row) / std::sqrt(column)), smallest_squarable,
                             largest_squarable);
    }
  }
  for (double& scale : scales) scale = std::scalbn(1.0, std::ilogb(scale * 1.4));
  return scales;
}

void apply_scales(const std::vector<double>& scales, LinearSystem& system) {
  for (Term& term : system.terms) term.value *= scales[term.column] / scales[term.row];
}

Block make_block(LinearSystem system, int first_state) {
  drop_zeros(system.terms);
  tidy_lags(system);
  add_up_terms(system.terms);
  if (drop_zeros(system.terms)) tidy_lags(system);
  apply_scales(balancing_scales(system), system);

  Block block{std::move(system), first_state};
  double sum = 0;
  int row = 0;
  for (const Term& term : block.terms) {
    sum = (term.row == std::exchange(row, term.row) ? sum : 0) + std::abs(term.value);
    block.rate = std::max(block.rate, sum);
  }
  return block;
}

std::vector<Block> split_into_blocks(const LinearSystem& system) {
  const Partition partition = strong_components(system);
  std::vector<LinearSystem> parts = diagonal_blocks(system, partition);
  std::vector<Block> blocks;
  blocks.reserve(parts.size());
  for (int state = 0; state < system.size; ++state) {
    if (partition.position[state] > 0) continue;
    blocks.push_back(make_block(std::move(parts[partition.component[state]]), state));
  }
  return blocks;
}

double entry_at(const Block& block, int row, int column, int lag) {
  const Term place{row, column, lag, 0};
  const auto found = std::ranges::lower_bound(block.terms, place, precedes);
  return found == block.terms.end() || precedes(place, *found) ? 0 : found->value;
}

std::vector<Complex> undelayed_eigenvalues(const Block& block) {
  const auto entry = [&](int row, int column) { return entry_at(block, row, column, no_lag); };
  if (block.size == 1) return {entry(0, 0)};
  if (block.size == 2)
    return linalg::eigenvalues_of_two_by_two(entry(0, 0), entry(0, 1), entry(1, 0), entry(1, 1));

  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(block.size, block.size);
  for (const Term& term : block.terms) {
    if (term.lag == no_lag) matrix(term.row, term.column) = term.value;
  }
  return linalg::unsorted_eigenvalues(matrix);
}

}  // namespace taufold::spectrum
