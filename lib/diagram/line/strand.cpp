#include "diagram/line/strand.hpp"

#include <algorithm>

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
  } else if (tip->heading < 0 && !strand.ahead) {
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

void close_loop(const cycles::CycleContext& context, Strand& strand) {
  const std::shared_ptr<const cycles::Cycle> last = strand.special.back();
  const auto first = std::ranges::find_if(
      strand.special, [&](const auto& cycle) { return cycle && is_same_point(context, *cycle, *last); });
  keep_rows(strand, first - strand.special.begin(), strand.rows.size());
  if (strand.behind) strand.behind->dropped = true;
  strand.behind = nullptr;
}

}  // namespace taufold::diagram
