#include "diagram/line/strand.hpp"

#include <algorithm>
#include <utility>

#include "curves/periodic/course.hpp"

namespace taufold::diagram {
namespace {

// Two chords lie along one branch if |cos(angle)| exceeds this. Steps turn by far less, but extrema have
// kinks.
constexpr double aligned = 0.8;
constexpr std::size_t fewest_rows_in_loop = 12;

void keep_rows(Strand& strand, std::size_t first, std::size_t last) {
  const auto keep = [&](auto& items) {
    items.resize(last);
    items.erase(items.begin(), items.begin() + static_cast<std::ptrdiff_t>(first));
  };
  keep(strand.rows);
  keep(strand.special);
}

// Beside their common junction, two branches look alike.
bool share_origin(const Strand& a, const Strand& b) {
  const auto leaves = [](const Strand& child, const Strand& parent) {
    return child.origin && child.origin->owner == &parent;
  };
  return (a.origin && a.origin == b.origin) || leaves(a, b) || leaves(b, a);
}

}  // namespace

bool is_same_point(const cycles::CycleContext& context, const cycles::Cycle& cycle,
                   const cycles::Cycle& point) {
  if (point.kind != cycle.kind) return false;
  return cycles::same_cycle(context, cycle, point) ||
         (cycle.kind == Kind::period_doubling &&
          (cycles::same_cycle(context, cycle, point, 2) || cycles::same_cycle(context, point, cycle, 2)));
}

bool merge_overlap(const curves::Study& study, Strand& strand, Strand& other) {
  if (&strand == &other || strand.dropped || !other.is_cut_short() || other.rows.size() < 2) return false;
  if (share_origin(strand, other)) return false;
  const auto tip = curves::find_passing(study, strand.rows, other.rows.back(), &other.rows.end()[-2]);
  if (!tip || std::abs(tip->heading) < aligned) return false;
  // The two halves of one branch are close at their common start, which is not yet a loop.
  if (strand.behind == &other && std::min(tip->row, other.rows.size()) < fewest_rows_in_loop / 2)
    return false;

  const auto root = curves::find_passing(study, strand.rows, other.rows[other.origin ? 1 : 0]);
  const bool passes_all = root && (tip->heading > 0 ? root->row <= tip->row : root->row >= tip->row);
  if (passes_all && !other.behind) {
    other.dropped = true;
  } else if (tip->heading < 0 && !strand.ahead && !strand.is_loop()) {
    keep_rows(strand, 0, tip->row);
    strand.ahead = &other;
    other.ahead = &strand;
    strand.remarks.ending = other.remarks.ending = {End::joined};
    strand.follower.reset();
  } else {
    return false;
  }
  other.follower.reset();
  return true;
}

bool close_at_shared_fold(const cycles::CycleContext& context, Strand& strand, Strand& other) {
  if (strand.behind != &other || strand.dropped || strand.ahead || strand.given_up || other.given_up ||
      !other.is_cut_short())
    return false;
  for (std::size_t row = 0; row < strand.special.size(); ++row) {
    const auto& fold = strand.special[row];
    if (!fold || fold->kind != Kind::cycle_fold) continue;
    const auto shared = std::ranges::find_if(
        other.special, [&](const auto& cycle) { return cycle && is_same_point(context, *cycle, *fold); });
    if (shared == other.special.end() || shared == other.special.begin()) continue;
    keep_rows(other, 0, shared - other.special.begin());
    keep_rows(strand, 0, row + 1);
    strand.ahead = &other;
    other.ahead = &strand;
    for (Strand* half : {&strand, &other}) {
      half->remarks.ending = {End::joined};
      half->follower.reset();
    }
    return true;
  }
  return false;
}

void give_up_at_trouble(Strand& strand) {
  const cycles::Remarks& remarks = strand.remarks;
  const End end = remarks.ending.reason;
  const auto is_doubtful = [&](const Solution& row) {
    return row.parameters == remarks.imprecise ||
           (remarks.unexplained && row.parameters == remarks.unexplained->back());
  };
  const std::vector<Solution>& rows = strand.rows;
  const auto trouble = std::find_if(rows.begin() + (strand.origin ? 1 : 0), rows.end(), is_doubtful);
  if (trouble == rows.end() && end != End::stalled && end != End::limit) return;
  if (strand.priority != Priority::window) {
    // A special point leaves out its critical multipliers, so the last ordinary row decides.
    const auto last_known = std::find_if(
        std::make_reverse_iterator(trouble), rows.rend(),
        [&](const Solution& row) { return row.unstable && !strand.special[&row - rows.data()]; });
    const bool is_unstable = last_known != rows.rend() && last_known->unstable > 0;
    if (!is_unstable || std::find_if(trouble, rows.end(),
                                     [](const Solution& row) { return row.unstable == 0; }) != rows.end())
      return;
  }
  keep_rows(strand, 0, trouble - rows.begin());
  strand.remarks = {.ending = {End::effort}, .last = remarks.last};
  strand.given_up = true;
}

void close_loop(const cycles::CycleContext& context, Strand& strand) {
  const std::shared_ptr<const cycles::Cycle> last = strand.special.back();
  const auto first = std::ranges::find_if(
      strand.special, [&](const auto& cycle) { return cycle && is_same_point(context, *cycle, *last); });
  if (strand.origin && first + 1 == strand.special.end()) return;
  keep_rows(strand, first - strand.special.begin(), strand.rows.size());
  strand.origin = nullptr;
  Strand* const behind = std::exchange(strand.behind, nullptr);
  if (!behind) return;
  behind->behind = nullptr;
  drop_branch(*behind);
}

std::vector<const Strand*> whole_branch(const Strand& strand) {
  std::vector<const Strand*> strands{&strand};
  if (strand.is_loop()) return strands;
  for (std::size_t k = 0; k < strands.size(); ++k) {
    const Strand& each = *strands[k];
    if (each.dropped || !each.behind || (!each.ahead && each.remarks.ending.reason != End::range)) return {};
    for (const Strand* next : {each.behind, each.ahead}) {
      if (next && std::ranges::count(strands, next) == 0) strands.push_back(next);
    }
  }
  return strands;
}

void drop_branch(Strand& strand) {
  if (std::exchange(strand.dropped, true)) return;
  strand.follower.reset();
  for (Strand* next : {strand.behind, strand.ahead}) {
    if (next) drop_branch(*next);
  }
}

}  // namespace taufold::diagram
