#include "spectrum/find/compute_spectrum.hpp"

#include <algorithm>
#include <array>
#include <deque>
#include <functional>
#include <tuple>
#include <utility>

#include "spectrum/arithmetic.hpp"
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

// The usual line lies this far left of the axis, in units of 1 / (longest lag). A root beyond it needs the
// delayed terms to grow by the factor e^depth before it can cross.
constexpr double usual_depth = 0.5;
constexpr double merge_depth = 2;
// The line moves right rather than keep more roots than this, besides twice the unstable ones and a pair for
// each further block.
constexpr int spare_roots = 64;
constexpr int spare_steps = 3000;
// Of a large system, whose roots cost a sparse LU each, and of any other.
constexpr int stable_roots_of_large = 4;
constexpr int stable_eigenvalues = 12;

// Distances of lines, in units of the reach. A line passes a root on it by line_margin, which is beyond the
// error of a double root; or by second_line_shift if count and roots then disagree; or by the first of
// blur_shifts that clears the blur of a multiple one.
constexpr double line_margin = 1e-7;
constexpr double second_line_shift = 1e-5;
constexpr std::array blur_shifts{1e-4, 1e-3, 1e-2, 0.05, 0.2};
// Bisection for a line ends when the gap < finest_line_gap. While no root is on its right it goes much
// further, because a long lag crowds the leading roots together.
constexpr double finest_line_gap = 1e-3;
constexpr double finest_gap_to_first_root = 1e-11;
// A list of eigenvalues ends only at a gap >= least_clear_gap * |Re z|, so that it splits no cluster.
constexpr double least_clear_gap = 1e-3;

double real_part(const Root& root) { return root.value.real(); }

// The count on one line.
struct LineCount {
  double line = 0;
  std::vector<Walk> walks;
  bool counted = true;
  bool met_root = false;
  int roots = 0;          // Eigenvalues included.
  int delayed_roots = 0;  // Those of blocks with delays.
  int fewest = most_roots;
  int steps = 0;

  // Of a count that failed, or found too many.
  Limit limit() const { return counted ? Limit::roots : met_root ? Limit::rounding : walks.back().limit; }
};

// Takes eigenvalues from the blocks without delays. For the others it chooses one line, counts the roots
// right of it, and then finds that many. See docs/methods/spectrum.md.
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
    if (!searches_.empty()) add_delayed_roots();
    if (leftmost_ >= 0) note(Limit::essential);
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
  // The first limit that is met is the one to name.
  void note(Limit limit) {
    spectrum_.certainty = Certainty::uncertain;
    if (spectrum_.limit == Limit::none) spectrum_.limit = limit;
  }

  // By its slow modes if they are few, or else by dense algebra.
  void add_large_block(Block& block) {
    const bool delayed = !block.lags.empty();
    const std::optional<Network> network =
        delayed && block.size <= largest_dense_eigenproblem ? Network::of(block) : std::nullopt;
    std::optional<Reduction> reduction =
        reduce(block, request_, delayed && !network ? largest_counted_size : largest_dense_eigenproblem);
    if (!reduction) return network ? add_modes(*network) : add_block(block);
    spectrum_.certainty = weaker(spectrum_.certainty, Certainty::estimated);
    if (reduction->limit != Limit::none) note(reduction->limit);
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
    for (Root root : group_eigenvalues(std::move(eigenvalues), block.rate)) {
      root.block = block.first_state;
      root.multiplicity *= block.copies;
      spectrum_.roots.push_back(root);
    }
  }

  bool is_listing() const { return request_.right_of || request_.least > 1; }

  void add_roots(const std::vector<Root>& roots, const Block& block) {
    for (Root root : roots) {
      root.block = block.first_state;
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
      roots ? add_roots(*roots, block) : note(Limit::none);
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
      if (!searches_.emplace_back(block).counter().lags_cancel()) {
        radius_ = std::max(radius_, block.radius);
        reach_ = std::min(reach_, block.reach());
        longest_lag_ = std::max(longest_lag_, block.longest_lag());
        return;
      }
      searches_.pop_back();
    }
    std::vector<Complex> eigenvalues = undelayed_eigenvalues(block);
    if (eigenvalues.empty()) spectrum_.certainty = Certainty::uncertain;
    add_eigenvalues(std::move(eigenvalues), block);
  }

  void follow_guesses() {
    if (request_.nearby == nullptr) return;
    for (const Root& guess : request_.nearby->roots) {
      const auto block_of = [](const RootSearch& search) { return search.block().first_state; };
      const auto first = std::ranges::lower_bound(searches_, guess.block, {}, block_of);
      // A root of a network does not say of which mode it is.
      if (std::ranges::upper_bound(searches_, guess.block, {}, block_of) - first == 1)
        first->seek(guess.value);
    }
  }

  // The least real part that the line must pass, as far as the roots known by now tell.
  double deepest_wanted() const {
    double leading = -infinity;
    double second = 0;
    for (const Root& root : spectrum_.roots) leading = std::max(leading, real_part(root));
    for (const RootSearch& search : searches_) {
      double second_of_block = -infinity;
      for (const Root& root : search.roots()) {
        leading = std::max(leading, real_part(root));
        if (request_.merges && (weight(root) > 1 || count_right_of(search.roots(), real_part(root)) > 0)) {
          second_of_block = std::max(second_of_block, real_part(root));
        }
      }
      if (second_of_block > -infinity) second = std::min(second, second_of_block);
    }
    return leading > -infinity ? std::min(leading, second) : 0;
  }

  double first_line() const {
    const double depth = std::min((request_.merges ? merge_depth : usual_depth) / longest_lag_, 4 * reach_);
    // Without guesses an eigenvalue far to the left says nothing of where the leading root is.
    if (request_.nearby == nullptr || request_.nearby->roots.empty()) return -depth;
    const double wanted = deepest_wanted();
    const double line = std::min(-depth, wanted - depth / 4);
    // Where the roots were too crowded for that line a moment ago, they still are.
    const double margin =
        std::min(0.0, real_part(request_.nearby->roots.front())) - request_.nearby->right_of;
    return margin > 0 && margin < depth / 8 ? std::max(line, wanted - 1.2 * margin) : line;
  }

  LineCount count_on(double line, int most_steps) const {
    LineCount count{.line = line};
    count.walks.reserve(searches_.size());
    for (const RootSearch& search : searches_) {
      const Walk& walk = count.walks.emplace_back(search.counter().count(line, most_steps));
      count.counted = walk.counted();
      count.met_root = walk.outcome == Walk::Outcome::met_root;
      if (!count.counted) break;
      count.delayed_roots += walk.roots;
      count.fewest = std::min(count.fewest, walk.roots);
      count.steps = std::max(count.steps, walk.steps);
    }
    count.roots = count.delayed_roots + count_right_of(spectrum_.roots, line);
    return count;
  }

  // Rounding blurs a root of multiplicity m over epsilon^(1/m). A line that meets such a blur passes left of
  // it.
  LineCount count_near(double line, int most_steps) const {
    line = std::max(line, leftmost_);
    LineCount count = count_on(line, most_steps);
    for (const double shift : blur_shifts) {
      if (!count.met_root) break;
      const bool has_room = line - shift * reach_ >= leftmost_;
      count = count_on(has_room ? line - shift * reach_ : line + shift * std::min(reach_, std::abs(line)),
                       most_steps);
    }
    if (!count.counted) count.line = line;
    return count;
  }

  bool has_enough(const LineCount& count) const {
    return count.line <= leftmost_ ||
           (count.roots >= request_.least && (!request_.merges || count.fewest >= 2));
  }

  static bool is_within(const LineCount& count, int most) {
    return count.counted && count.delayed_roots <= most;
  }

  int most_kept(int unstable) const {
    return spare_roots + 2 * (unstable + static_cast<int>(searches_.size()) - 1);
  }

  // Just far enough left of the axis to take in the roots on it.
  double axis_line() const { return -line_margin * reach_ - 10 * axis_tolerance(0, spectrum_.rate); }

  // Moves the line from that of `count` until it has enough roots on its right, and not too many.
  LineCount settle_line(LineCount count) {
    constexpr int most_moves = 70;
    LineCount right = count_near(axis_line(), longest_walk);
    if (!is_within(right, most_roots)) {
      note(right.limit());
      count = std::exchange(right, count_near(1.01 * std::max(spectrum_.rate, radius_), longest_walk));
    }
    const int most = std::min(most_roots, most_kept(right.delayed_roots));
    const int most_steps = std::min(longest_walk, spare_steps + 4 * right.steps);
    std::optional<LineCount> left;
    double stride = reach_ / 2;
    for (int move = 0; move < most_moves; ++move, stride *= 1.5) {
      if (is_within(count, most) && has_enough(count)) return count;
      if (left && count.line <= left->line) break;  // A blur fills the gap.
      if (is_within(count, most)) {
        right = std::move(count);
      } else {
        left = std::move(count);
      }
      if (left &&
          right.line - left->line < (right.roots > 0 ? finest_line_gap : finest_gap_to_first_root) * reach_)
        break;
      count = count_near(left ? (left->line + right.line) / 2 : right.line - stride, most_steps);
    }
    return right.roots == 0 && left && is_within(*left, most_roots) ? std::move(*left) : std::move(right);
  }

  // A little beyond the line, so that a root on it does not blur the count, and beyond the axis if that can
  // be.
  LineCount count_for_request(double asked) {
    const double line = std::min(asked, 0.0) * (1 + line_margin) + axis_line();
    LineCount count = count_near(line, longest_walk);
    if (!is_within(count, most_roots) && asked > 0)
      count = count_near(asked * (1 - line_margin), longest_walk);
    if (is_within(count, most_roots)) return count;
    note(count.limit());
    return settle_line(count_near(std::max(line, -10 * reach_), spare_steps));
  }

  LineCount choose_line() {
    if (request_.right_of) return count_for_request(*request_.right_of);
    int unstable = 0;
    for (const RootSearch& search : searches_) unstable += count_right_of(search.roots(), 0);
    LineCount count = count_near(first_line(), spare_steps + 100 * unstable);
    if (is_within(count, most_kept(unstable)) && has_enough(count)) return count;
    return settle_line(std::move(count));
  }

  bool complete(const LineCount& count) {
    bool found_all = count.counted;
    for (std::size_t k = 0; k < searches_.size() && count.counted; ++k) {
      found_all = searches_[k].complete(count.walks[k]) && found_all;
    }
    return found_all;
  }

  // A count whose roots can all be found, in place of one whose roots cannot.
  std::optional<LineCount> second_choice(const LineCount& failed) {
    // A root within its own error of the line may be counted on one side and found on the other.
    LineCount count = count_near(failed.line - second_line_shift * reach_, spare_steps + 2 * failed.steps);
    if (complete(count)) return count;
    if (request_.right_of || !failed.counted || failed.line >= axis_line()) return {};
    // Stable roots that rounding hides need not cast doubt on those nearer to the axis.
    for (const double share : {0.7, 0.4, 0.1, 0.0}) {
      count = count_near(share * failed.line + axis_line(), spare_steps + 2 * failed.steps);
      if (complete(count)) return count;
    }
    return {};
  }

  void add_delayed_roots() {
    follow_guesses();
    LineCount count = choose_line();
    if (!complete(count)) {
      if (std::optional<LineCount> other = second_choice(count)) {
        count = std::move(*other);
      } else {
        spectrum_.certainty = Certainty::uncertain;
      }
    }
    spectrum_.right_of = std::max(spectrum_.right_of, count.line);
    for (const RootSearch& search : searches_) {
      for (Root root : search.roots()) {
        root.block = search.block().first_state;
        root.multiplicity *= search.block().copies;
        if (real_part(root) > count.line) spectrum_.roots.push_back(root);
      }
    }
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
  double reach_ = infinity;
  double longest_lag_ = 0;
  double radius_ = 0;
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
