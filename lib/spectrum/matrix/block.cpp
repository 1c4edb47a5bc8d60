#include "spectrum/matrix/block.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "linalg/eigenvalues.hpp"
#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/branch_point.hpp"
#include "spectrum/matrix/difference_part.hpp"
#include "spectrum/matrix/factors.hpp"
#include "spectrum/matrix/far_field.hpp"
#include "spectrum/matrix/partition.hpp"

namespace taufold::spectrum {
namespace {

constexpr auto precedes = [](const Term& a, const Term& b) {
  return std::tie(a.row, a.column, a.lag) < std::tie(b.row, b.column, b.lag);
};

// Keeps the factors that a term uses, and joins those that are the same plain lag.
void tidy_factors(LinearSystem& system) {
  std::vector<double> lags;
  std::vector<Shape> shapes;
  constexpr int unseen = no_lag - 1;
  std::vector<int> numbers(system.lags.size(), unseen);
  const auto number_for = [&](double lag, const Shape& shape) {
    if (!shape.kind && lag == 0) return no_lag;
    for (int k = 0; k < std::ssize(lags) && !shape.kind; ++k) {
      if (!shapes[k].kind && lags[k] == lag) return k;
    }
    lags.push_back(lag);
    shapes.push_back(shape);
    return static_cast<int>(lags.size()) - 1;
  };
  for (Term& term : system.terms) {
    if (term.lag == no_lag) continue;
    int& number = numbers[term.lag];
    if (number == unseen) number = number_for(std::max(0.0, system.lags[term.lag]), system.shapes[term.lag]);
    term.lag = number;
  }
  if (std::ranges::none_of(shapes, [](const Shape& shape) { return shape.kind; })) shapes.clear();
  system.lags = std::move(lags);
  system.shapes = std::move(shapes);
}

// Renumbers plain lags so that those left are positive, distinct, ascending and used by a term.
void tidy_lags(LinearSystem& system) {
  if (!system.shapes.empty()) tidy_factors(system);
  if (!system.shapes.empty()) return;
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

// Of a block that is not plain.
void measure(Block& block) {
  std::vector<double> sums(block.size);
  for (const Term& term : block.terms) {
    if (is_of_difference_part(block, term)) continue;
    sums[term.row] += std::abs(term.value) * (term.lag == no_lag ? 1 : Factor(block, term.lag).bound(0, 0));
  }
  block.rate = std::ranges::max(sums);
  const bool has_scale = block.rate > 0;
  if (!has_scale) block.rate = block.longest_lag() > 0 ? 1 / block.longest_lag() : 1;
  block.essential = essential_radius(block);
  block.has_cut = has_branch_point(block);
  // Any line gives a bound, and one well clear of a chain of roots costs least.
  const double shortest = difference_lags(block).first;
  const double clear =
      block.essential > 0.5 && shortest > 0 && !block.has_cut ? std::log(2 * block.essential) / shortest : 0;
  const double line = std::max(clear, leftmost_line(block, Depth::tracking));
  block.radius = has_scale ? std::max(line, std::min(huge, root_radius(block, line))) : line + block.rate;
  if (block.has_cut) block.origin = blur_of_origin(block);
}

}  // namespace

double Block::longest_lag() const {
  if (shapes.empty()) return lags.empty() ? 0 : lags.back();
  double longest = 0;
  for (int k = 0; k < std::ssize(lags); ++k) longest = std::max(longest, Factor(*this, k).memory());
  return longest;
}

double Block::reach() const {
  const double scale = orders.empty() ? rate : radius;
  return lags.empty() ? scale : std::min(scale, 1 / longest_lag());
}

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

  if (std::ranges::all_of(system.orders, [](double order) { return order == 1; })) system.orders.clear();
  Block block{std::move(system), first_state};
  if (!block.is_plain()) {
    measure(block);
    return block;
  }
  double sum = 0;
  int row = 0;
  for (const Term& term : block.terms) {
    sum = (term.row == std::exchange(row, term.row) ? sum : 0) + std::abs(term.value);
    block.rate = std::max(block.rate, sum);
  }
  block.radius = block.rate;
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
