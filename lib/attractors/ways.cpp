#include "attractors/ways.hpp"

#include <cmath>

#include "attractors/description.hpp"

namespace taufold::attractors {
namespace {

// A loop is on a way if each mark lies between those of two loops, give or take: this share of the period or
// of a state's swing, which is far less than the starts on either side of an unstable cycle differ by; and
// for the area between two states, this share of the product of their swings.
constexpr double mark_slack = 1e-2;
constexpr double area_slack = 0.1;
// A swing counts as at least this share of the state's size, so that what has died away makes no difference.
constexpr double least_marked_swing = 1e-4;

}  // namespace

Ways::Loop::Loop(const Window& window, const Recurrence& recurrence)
    : marks{recurrence.end - recurrence.start}, slack{mark_slack * marks[0]} {
  const SearchContext& context = window.context;
  const Path& path = window.orbit.path;
  const Attractor extent =
      describe_extent(context, window.orbit, Fate::cycle, recurrence.start, recurrence.end);
  const int first = path.find(recurrence.start);
  const int last = path.find(recurrence.end);
  for (int i = 0; i < context.size(); ++i) {
    const double swing = std::max(extent.max[i] - extent.min[i], least_marked_swing * context.space.sizes[i]);
    marks.insert(marks.end(), {extent.min[i], extent.max[i]});
    slack.insert(slack.end(), 2, mark_slack * swing);
    // Waves that run either way round a ring have the same ranges.
    const int j = (i + 1) % context.size();
    const Range across = window.whole(i);
    double area = 0;
    for (int piece = first; piece < last; ++piece) {
      area += (path.at(piece, i)(0.5) - (across.low + across.high) / 2) * path.at(piece, j).change;
    }
    const double box = across.width() * window.whole(j).width();
    const bool counts = box > 0 && !window.dying[i] && !window.dying[j];
    marks.push_back(counts ? area / box : 0);
    slack.push_back(area_slack);
  }
}

std::optional<int> Ways::destination(const Loop& loop, int other_than) const {
  for (const Stretch& stretch : stretches_) {
    bool between = stretch.destination != other_than;
    for (std::size_t k = 0; k < loop.marks.size() && between; ++k) {
      const auto [low, high] = std::minmax(stretch.from.marks[k], stretch.to.marks[k]);
      between = loop.marks[k] >= low - loop.slack[k] && loop.marks[k] <= high + loop.slack[k];
    }
    if (between) return stretch.destination;
  }
  return {};
}

void Ways::redirect(int from, int to) {
  for (Stretch& stretch : stretches_)
    stretch.destination = stretch.destination == from ? to : stretch.destination;
}

}  // namespace taufold::attractors
