#include "spectrum/roots.hpp"

#include <algorithm>

#include "spectrum/arithmetic.hpp"
#include "spectrum/count/counting.hpp"
#include "spectrum/find/compute_spectrum.hpp"
#include "spectrum/find/eigenvalues.hpp"
#include "spectrum/find/reduction.hpp"
#include "spectrum/find/undelayed.hpp"
#include "spectrum/matrix/branch_point.hpp"
#include "spectrum/matrix/difference_part.hpp"
#include "spectrum/matrix/far_field.hpp"

namespace taufold::spectrum {
namespace {

bool lies_right_of(Complex z, double line, double rate) { return z.real() > line + axis_tolerance(z, rate); }

Count count_by_finding(const Block& block, double line) {
  const Spectrum spectrum = find_roots(block, line);
  return {count_right_of(spectrum.roots, line), spectrum.certainty, spectrum.limit};
}

// A multiple root on the line must be found, to tell on which side it lies.
Count count_from(const Walk& walk, const Block& block, double line) {
  if (walk.outcome == Walk::Outcome::met_root) return count_by_finding(block, line);
  return {walk.roots, walk.counted() ? Certainty::counted : Certainty::uncertain, walk.limit};
}

Count count_in_block(const Block& block, double line, double rate, int most_steps) {
  if (line < leftmost_line(block, Depth::listing)) {
    return {.limit = block.essential > 0 ? Limit::essential : Limit::roots};
  }
  if (has_common_order(block) || is_large(block)) return count_by_finding(block, line);
  if (block.has_cut) return count_from(RootCounter(block).count(line, most_steps), block, line);
  if (!block.is_ordinary()) {
    const RootCounter counter(block);
    if (!counter.lags_cancel())
      return count_from(counter.count(line + axis_tolerance(0, rate), most_steps), block, line);
  }
  const std::vector<Complex> eigenvalues = undelayed_eigenvalues(block);
  Count count{0, eigenvalues.empty() ? Certainty::uncertain : Certainty::counted};
  for (const Root& root : group_eigenvalues(eigenvalues, block.rate)) {
    if (lies_right_of(root.value, line, rate)) count.roots += weight(root);
  }
  return count;
}

}  // namespace

Count count_roots(const LinearSystem& system, double right_of, int most_steps) {
  if (!is_well_formed(system)) return {};
  const std::vector<Block> blocks = split_into_blocks(system);
  double rate = 0;
  for (const Block& block : blocks) rate = std::max(rate, block.rate);
  Count total{0, Certainty::counted};
  for (const Block& block : blocks) {
    const Count count = count_in_block(block, right_of, rate, most_steps);
    total = {total.roots + count.roots, weaker(total.certainty, count.certainty),
             std::max(total.limit, count.limit)};
  }
  return total;
}

Spectrum find_roots(const LinearSystem& system, std::optional<double> right_of) {
  constexpr int a_dozen = 12;
  constexpr int largest_listed_in_full = 100;
  Spectrum spectrum = compute_spectrum(
      system,
      {.right_of = right_of, .least = a_dozen, .all_eigenvalues = system.size <= largest_listed_in_full});
  if (right_of) spectrum.right_of = std::max(spectrum.right_of, *right_of);
  std::erase_if(spectrum.roots, [&](const Root& root) {
    return !lies_right_of(root.value, spectrum.right_of,
                          spectrum.origin_radius && !root.on_axis ? 0 : spectrum.rate);
  });
  return spectrum;
}

Spectrum leading_roots(const LinearSystem& system, const Spectrum* nearby) {
  return compute_spectrum(system, {.nearby = nearby});
}

Spectrum roots_near_zero(const LinearSystem& system) {
  return system.orders.empty() && !is_neutral(system) ? leading_roots(system) : find_roots(at_origin(system));
}

void list_zero_root(Spectrum& spectrum) {
  const auto is_near = [&](const Root& root) {
    return modulus(root.value) <= spectrum.origin_radius.value_or(0);
  };
  if (!spectrum.origin_radius || std::ranges::any_of(spectrum.roots, is_near)) return;
  spectrum.roots.push_back({.on_axis = true});
  tally(spectrum);
}

std::vector<Complex> list_roots(const Spectrum& spectrum) {
  std::vector<Complex> values;
  for (const Root& root : spectrum.roots) {
    for (int copy = 0; copy < root.multiplicity; ++copy) {
      values.push_back(root.value);
      if (!is_real(root)) values.push_back(std::conj(root.value));
    }
  }
  return values;
}

}  // namespace taufold::spectrum
