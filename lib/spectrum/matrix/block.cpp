#include "spectrum/matrix/block.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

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
      scales[i] = std::clamp(scales[i] * std::sqrt(std::sqrt(row) / std::sqrt(column)), 1e-150, 1e150);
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
  for (std::size_t k = 0; k < norms.size(); ++k) sum += norms[k] * std::exp(-line * block.lags[k]);
  return sum;
}

}  // namespace taufold::spectrum
