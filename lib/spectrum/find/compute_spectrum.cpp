#include "spectrum/find/compute_spectrum.hpp"

#include <algorithm>
#include <deque>
#include <functional>
#include <tuple>
#include <utility>

#include "spectrum/arithmetic.hpp"
#include "spectrum/find/counted_roots.hpp"
#include "spectrum/find/eigenvalues.hpp"
#include "spectrum/find/polishing.hpp"
#include "spectrum/find/reduction.hpp"
#include "spectrum/find/root_search.hpp"
#include "spectrum/find/undelayed.hpp"
#include "spectrum/matrix/difference_part.hpp"
#include "spectrum/matrix/far_field.hpp"
#include "spectrum/matrix/network_modes.hpp"

namespace taufold::spectrum {
namespace {

// Of a large system, whose roots cost a sparse LU each, and of any other.
constexpr int stable_roots_of_large = 4;
constexpr int stable_eigenvalues = 12;

// A list of eigenvalues ends only at a gap >= least_clear_gap * |Re z|, so that it splits no cluster.
constexpr double least_clear_gap = 1e-3;

// Takes eigenvalues from the blocks without delays, reduces the large ones, and has the roots of the others
// counted and found. See docs/methods/spectrum.md.
class SpectrumComputation {
 public:
  SpectrumComputation(std::vector<Block> blocks, const Request& request)
      : request_(request), blocks_(std::move(blocks)) {
    spectrum_.certainty = Certainty::counted;
    spectrum_.right_of = -infinity;
    for (Block& block : blocks_) {
      spectrum_.rate = std::max(spectrum_.rate, block.rate);
      is_large(block) ? add_large_block(block) : add_block(block);
    }
  }

  Spectrum run() {
    if (request_.right_of && spectrum_.too_many()) return {.right_of = infinity, .limit = spectrum_.limit};
    if (is_essentially_unstable(essential_) && !(is_listing() && leftmost_ < huge)) {
      return {
          .right_of = infinity, .limit = Limit::essential, .rate = spectrum_.rate, .essential = essential_};
    }
    if (!searches_.empty()) add_counted_roots(searches_, request_, leftmost_, spectrum_);
    if (leftmost_ >= 0) note_limit(spectrum_, Limit::essential);
    if (essential_ > 0) spectrum_.essential = essential_;
    if (!request_.right_of) leave_out_distant_roots();
    for (const Block& block : large_) {
      std::erase_if(spectrum_.roots, [&](const Root& root) {
        return root.block == block.first_state && real_part(root) <= spectrum_.right_of;
      });
      polish_roots(block, spectrum_);
    }
    for (Root& root : spectrum_.roots) {
      // Around a branch point a root keeps its relative accuracy, however small it is.
      const bool has_cut = std::ranges::binary_search(with_cut_, root.block);
      root.on_axis = std::abs(real_part(root)) <= axis_tolerance(root.value, has_cut ? 0 : spectrum_.rate);
    }
    tally(spectrum_);
    return std::move(spectrum_);
  }

 private:
  // By its slow modes if they are few, or else by dense algebra.
  void add_large_block(Block& block) {
    const bool delayed = !block.lags.empty();
    const std::optional<Network> network =
        delayed && block.size <= largest_dense_eigenproblem ? Network::of(block) : std::nullopt;
    std::optional<Reduction> reduction =
        reduce(block, request_, delayed && !network ? largest_counted_size : largest_dense_eigenproblem);
    if (!reduction) return network ? add_modes(*network) : add_block(block);
    spectrum_.certainty = weaker(spectrum_.certainty, Certainty::estimated);
    if (reduction->limit != Limit::none) note_limit(spectrum_, reduction->limit);
    spectrum_.right_of = std::max(spectrum_.right_of, reduction->valid_right_of);
    add_eigenvalues(std::move(reduction->eigenvalues), block);
    large_.push_back(std::exchange(block, std::move(reduction->projection)));
    add_block(block);
  }

  void add_modes(const Network& network) {
    std::vector<Complex> eigenvalues = undelayed_eigenvalues(network.weights());
    if (eigenvalues.empty()) spectrum_.certainty = Certainty::uncertain;
    for (const Root& eigenvalue : group_eigenvalues(std::move(eigenvalues), network.weights().rate)) {
      modes_.push_back(network.mode(eigenvalue.value));
      modes_.back().copies = eigenvalue.multiplicity;
      add_block(modes_.back());
    }
  }

  void add_eigenvalues(std::vector<Complex> eigenvalues, const Block& block) {
    add_roots(group_eigenvalues(std::move(eigenvalues), block.rate), block);
  }

  bool is_listing() const { return request_.right_of || request_.least > 1; }

  void add_roots(const std::vector<Root>& roots, const Block& block) {
    for (Root root : roots) {
      root.block = block.first_state;
      root.multiplicity *= block.copies;
      spectrum_.roots.push_back(root);
    }
  }

  // False if the block has roots without end, which are left to the line.
  bool add_finite_spectrum(const Block& block) {
    essential_ = std::max(essential_, block.essential);
    leftmost_ = std::max(leftmost_, leftmost_line(block, is_listing() ? Depth::listing : Depth::tracking));
    if (block.has_cut) {
      with_cut_.push_back(block.first_state);
      spectrum_.origin_radius = std::min(spectrum_.origin_radius.value_or(infinity), origin_radius(block));
    }
    if (has_common_order(block)) {
      const std::optional<std::vector<Root>> roots = roots_of_common_order(block);
      roots ? add_roots(*roots, block) : note_limit(spectrum_, Limit::none);
      return true;
    }
    if (block.origin > 0) add_roots({root_at_origin(block)}, block);
    if (block.longest_lag() > 0 || leftmost_ > -infinity) return false;
    RootSearch search(block);
    const Walk walk = search.counter().count(-1.1 * block.radius, longest_walk);
    for (std::size_t k = 0; request_.nearby != nullptr && k < request_.nearby->roots.size(); ++k) {
      if (request_.nearby->roots[k].block == block.first_state) search.seek(request_.nearby->roots[k].value);
    }
    if (walk.counted() && search.complete(walk)) {
      add_roots(search.roots(), block);
      return true;
    }
    return false;
  }

  void add_block(const Block& block) {
    if (block.size == 0 || (!block.is_plain() && add_finite_spectrum(block))) return;
    if (!block.is_ordinary()) {
      if (!searches_.emplace_back(block).counter().lags_cancel()) return;
      searches_.pop_back();
    }
    std::vector<Complex> eigenvalues = undelayed_eigenvalues(block);
    if (eigenvalues.empty()) spectrum_.certainty = Certainty::uncertain;
    add_eigenvalues(std::move(eigenvalues), block);
  }

  // Moves the line into the first clear gap after the stable roots that are worth their cost.
  void leave_out_distant_roots() {
    if (large_.empty() &&
        (request_.all_eigenvalues || blocks_.size() + largest_size() <= stable_eigenvalues)) {
      return;
    }
    std::vector<Root>& roots = spectrum_.roots;
    std::ranges::sort(roots, std::greater(), real_part);
    const double resolution = 1e3 * axis_tolerance(0, spectrum_.rate);
    int wanted = std::max(request_.least, large_.empty() ? stable_eigenvalues : stable_roots_of_large);
    for (std::size_t k = 0; k + 1 < roots.size(); ++k) {
      const double here = real_part(roots[k]);
      const double next = real_part(roots[k + 1]);
      if (here < 0) --wanted;
      if (wanted > 0 || here - next < resolution - least_clear_gap * here) continue;
      spectrum_.right_of = std::max(spectrum_.right_of, (here + next) / 2);
      roots.resize(k + 1);
    }
  }

  int largest_size() const {
    return blocks_.empty() ? 0 : std::ranges::max_element(blocks_, {}, &Block::size)->size;
  }

  const Request& request_;
  std::vector<Block> blocks_;
  std::vector<Block> large_;  // Those that `blocks_` holds in reduced form.
  std::deque<Block> modes_;   // Of networks.
  std::vector<RootSearch> searches_;
  double essential_ = 0;
  double leftmost_ = -infinity;  // No line may lie left of it.
  std::vector<int> with_cut_;    // The first states of the blocks that have one.
  Spectrum spectrum_;
};

}  // namespace

Spectrum compute_spectrum(const LinearSystem& system, const Request& request) {
  if (!is_well_formed(system)) return {.right_of = infinity};
  Spectrum spectrum = SpectrumComputation(split_into_blocks(system), request).run();
  if (!spectrum.essential && is_neutral(system)) spectrum.essential = 0;
  return spectrum;
}

void tally(Spectrum& spectrum) {
  std::ranges::sort(spectrum.roots, {}, [](const Root& root) {
    return std::tuple(-root.value.real(), root.value.imag(), root.block);
  });
  spectrum.unstable = spectrum.on_axis = 0;
  for (const Root& root : spectrum.roots) {
    if (root.on_axis) {
      spectrum.on_axis += weight(root);
    } else if (real_part(root) > 0) {
      spectrum.unstable += weight(root);
    }
  }
}

}  // namespace taufold::spectrum
