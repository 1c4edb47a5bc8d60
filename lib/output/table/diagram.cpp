// The table of a diagram: the answer in words, and then the lists.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "output/attractors.hpp"
#include "output/fields.hpp"
#include "output/table/cells.hpp"
#include "output/table/parts.hpp"

namespace taufold::output::table {
namespace {

std::string regions_listing(const Result& result) {
  TextRow heading{"region"};
  append_names(heading, range_names(result));
  heading.emplace_back("equilibria");
  const bool has_cycles =
      std::ranges::any_of(result.regions, [](const Region& region) { return !region.cycles.empty(); });
  if (has_cycles) heading.emplace_back("periods");
  return listing(heading, result.regions, [&](const Region& region) {
    TextRow row{std::to_string(&region - result.regions.data() + 1), brief(region.sample[0]),
                brief(region.sample[1]), std::to_string(region.equilibria.size())};
    std::vector<std::string> periods;
    periods.reserve(region.cycles.size());
    for (const Solution& cycle : region.cycles) periods.push_back(brief(cycle.period.value_or(0)));
    if (has_cycles) row.push_back(fmt::format("{}", fmt::join(periods, ", ")));
    row.push_back(region.label);
    return row;
  });
}

}  // namespace

std::string diagram_summary(const Result& result) {
  std::vector<std::string> ranges;
  for (const Range& range : result.ranges)
    ranges.push_back(fmt::format("{} from {} to {}", range.name, range.low, range.high));
  const size_t branches = result.branches.size();
  return fmt::format("{}; {}, {}\n", fmt::join(ranges, ", "),
                     ranges.size() == 1 ? counted(branches, "branch", "branches")
                                        : counted(branches, "curve", "curves"),
                     counted(result.points.size(), "special point", "special points")) +
         (ranges.size() == 1 ? answer_along_line(result) : answer_in_plane(result)) +
         branches_listing(result) + points_listing(result) + attractors_listing(result) +
         regions_listing(result);
}

}  // namespace taufold::output::table
