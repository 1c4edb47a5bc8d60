#include "diagram/line/search_values.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace taufold::diagram {
namespace {

// The search keeps this scaled distance from the ends of the range.
constexpr double end_distance = 1e-3;
// Two stable intervals meet at one bifurcation if their ends are this near, scaled: the error of its place.
constexpr double same_end = 1e-5;

// A stretch longer than `narrowest` gets a value, and no piece of it stays longer than `widest` without one.
struct Spacing {
  double narrowest;
  double widest;
};
constexpr Spacing beside_stable{5e-3, 0.13};
// A narrower gap is no wider than the error of a homoclinic end, and is thinner than a line of the figure.
constexpr Spacing in_gap{5e-4, 0.04};

}  // namespace

double Ruler::length(double from, double to) const {
  return (to - from) / std::sqrt(study_.scale(varied_, from) * study_.scale(varied_, to));
}

// Where the scale follows the value, this is near the geometric mean.
double Ruler::middle(double from, double to) const {
  const double left = 0.97 * std::sqrt(study_.scale(varied_, from));
  return from + (to - from) * left / (left + std::sqrt(study_.scale(varied_, to)));
}

std::vector<double> Ruler::ends() const {
  return {moved(range().low, end_distance), moved(range().high, -end_distance)};
}

bool any_holds(std::span<const Interval> intervals, double value) {
  return std::ranges::any_of(intervals,
                             [&](const Interval& each) { return each.low <= value && value <= each.high; });
}

std::vector<double> next_search_values(const Ruler& ruler, std::span<const Interval> stable,
                                       std::vector<double> special, std::span<const double> searched,
                                       double density) {
  for (const Interval& interval : stable) special.insert(special.end(), {interval.low, interval.high});
  special.insert(special.end(), {ruler.range().low, ruler.range().high});
  std::ranges::sort(special);

  std::vector<std::pair<double, double>> needs;  // How many times too wide a piece is, and its middle.
  for (std::size_t k = 1; k < special.size(); ++k) {
    const double low = special[k - 1];
    const double high = special[k];
    const Spacing spacing = any_holds(stable, (low + high) / 2) ? beside_stable : in_gap;
    if (ruler.length(low, high) < spacing.narrowest) continue;
    std::vector<double> posts{low};
    posts.insert(posts.end(), std::ranges::upper_bound(searched, low),
                 std::ranges::lower_bound(searched, high));
    posts.push_back(high);
    for (std::size_t j = 1; j < posts.size(); ++j) {
      const double excess = density * ruler.length(posts[j - 1], posts[j]) / spacing.widest;
      if (excess > 1 || posts.size() == 2) needs.emplace_back(-excess, ruler.middle(posts[j - 1], posts[j]));
    }
  }
  std::ranges::sort(needs);
  std::vector<double> values;
  values.reserve(needs.size());
  for (const auto& need : needs) values.push_back(need.second);
  return values;
}

std::vector<double> unsearched_gaps(const Ruler& ruler, std::span<const Interval> stable,
                                    std::span<const double> searched) {
  std::vector<double> values = next_search_values(ruler, stable, {}, searched, 0.25);
  std::erase_if(values, [&](double value) { return any_holds(stable, value); });
  return values;
}

std::vector<double> values_past_losses(const Ruler& ruler, std::span<const Interval> stable,
                                       double distance) {
  std::vector<double> values;
  for (const Interval& interval : stable) {
    for (const double side : {-1.0, 1.0}) {
      const double end = side < 0 ? interval.low : interval.high;
      const auto goes_on = [&](const Interval& other) {
        return &other != &interval &&
               std::abs(ruler.length(end, side < 0 ? other.high : other.low)) < same_end;
      };
      const double value = ruler.moved(end, side * distance);
      if (value > ruler.range().low && value < ruler.range().high && std::ranges::none_of(stable, goes_on))
        values.push_back(value);
    }
  }
  return values;
}

std::vector<double> coarse_to_fine(std::vector<double> values) {
  std::ranges::sort(values);
  std::vector<double> ordered;
  for (std::size_t stride = std::bit_floor(values.size()); stride > 0; stride /= 2) {
    for (std::size_t k = stride; k <= values.size(); k += 2 * stride) ordered.push_back(values[k - 1]);
  }
  return ordered;
}

}  // namespace taufold::diagram
