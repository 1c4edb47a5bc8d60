#include "spectrum/find/counted_roots.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "spectrum/arithmetic.hpp"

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

// Moves the line until it has enough roots on its right, and all of them can be found. See
// docs/methods/spectrum.md.
class LineSearch {
 public:
  LineSearch(std::vector<RootSearch>& searches, const Request& request, double leftmost, Spectrum& spectrum)
      : searches_(searches), request_(request), leftmost_(leftmost), spectrum_(spectrum) {
    for (const RootSearch& search : searches) {
      radius_ = std::max(radius_, search.block().radius);
      reach_ = std::min(reach_, search.block().reach());
      longest_lag_ = std::max(longest_lag_, search.block().longest_lag());
    }
  }

  void run() {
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

 private:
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
      note_limit(spectrum_, right.limit());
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
    note_limit(spectrum_, count.limit());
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

  std::vector<RootSearch>& searches_;
  const Request& request_;
  double leftmost_;
  Spectrum& spectrum_;
  double reach_ = infinity;
  double longest_lag_ = 0;
  double radius_ = 0;
};

}  // namespace

void add_counted_roots(std::vector<RootSearch>& searches, const Request& request, double leftmost,
                       Spectrum& spectrum) {
  LineSearch(searches, request, leftmost, spectrum).run();
}

}  // namespace taufold::spectrum
