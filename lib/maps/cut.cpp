#include "maps/cut.hpp"

#include <algorithm>

namespace taufold::maps {
namespace {

constexpr int searches_on_a_cut = 4;
constexpr int sites_on_a_cut = 12;
constexpr int sites_with_cycles = 32;

}  // namespace

Cut::Cut(const Context& context, int moving, Place through, int longest_period)
    : context_(context),
      through_(through),
      longest_period_(longest_period),
      branches_(context_, moving, longest_period) {}

void Cut::explore() {
  const int moving = branches_.moving();
  const Range& range = context_.study.settings.vary[moving];
  const auto values_with_own = [&](int count) {
    std::vector<double> values = curves::sample_values(range, count);
    values.insert(std::ranges::lower_bound(values, through_[moving]), through_[moving]);
    return values;
  };
  std::vector<equilibria::Equilibrium> seeds;
  for (const double value : values_with_own(searches_on_a_cut)) {
    Place place = through_;
    place[moving] = value;
    const bool searches = context_.initial.searches();
    equilibria::SearchResult found = context_.search.find_all(
        place, searches ? std::span<const equilibria::Equilibrium>() : context_.initial.found,
        searches ? 1 : 0);
    std::ranges::move(found.equilibria, std::back_inserter(seeds));
  }
  follow_fixed_points(context_, std::move(seeds), through_, branches_);
  const std::vector<double> values =
      values_with_own(longest_period_ > 1 ? sites_with_cycles : sites_on_a_cut);
  if (context_.initial.searches() && context_.study.settings.attractors != 0)
    sites_ = search_along(context_, through_, values, branches_, false);
}

void Cut::meet(const Trace& curve) {
  const int held = 1 - branches_.moving();
  for (const Passage& passage : passages(context_, curve, held, through_[held]))
    branches_.add_near(passage.guess, context_.study.settings.switch_depth);
}

Cut::Contents Cut::contents_at(std::span<const double> place) {
  Contents contents;
  for (const auto& [orbit, trace] : branches_.orbits_at(place[branches_.moving()], true)) {
    Solution solution = context_.describe(orbit.period, orbit.u);
    if (orbit.period == 1 || solution.unstable == 0)
      (orbit.period == 1 ? contents.fixed_points : contents.stable_cycles).push_back(std::move(solution));
  }
  std::ranges::stable_sort(contents.fixed_points, {}, &Solution::state);
  std::ranges::stable_sort(contents.stable_cycles, {}, &Solution::period);
  return contents;
}

}  // namespace taufold::maps
