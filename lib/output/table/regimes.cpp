#include "output/table/regimes.hpp"

#include <algorithm>
#include <cmath>

#include "output/table/wording.hpp"
#include "output/tolerances.hpp"

namespace taufold::output::table {
namespace {

bool coincide(double a, double b) {
  return std::abs(a - b) <= same_value * std::max(std::abs(a), std::abs(b));
}

bool is_image(const Result& result, const results::StableStretch& a, const results::StableStretch& b) {
  if (a.branch->kind != b.branch->kind || (!a.points[0] && !a.points[1])) return false;
  for (const int side : {0, 1}) {
    const Point* own = a.points[side];
    const Point* other = b.points[side];
    if (!coincide(a.values[side], b.values[side]) || !own != !other || (own && own->kind != other->kind))
      return false;
  }
  const std::string first = signs_in_words(result, a);
  const std::string second = signs_in_words(result, b);
  return first.empty() || second.empty() || first == second;
}

bool is_doubling(const Point* point) { return point && point->kind == Kind::period_doubling; }

// Whether its branch begins or ends at a doubling, and so has the doubled period.
bool is_doubled(const Regime& regime) {
  return regime.is_cycle() && std::ranges::any_of(std::array{0, 1}, [&](int side) {
           return is_doubling(regime.at(side).points[side]) && end_of_branch(regime.at(side), side);
         });
}

void extend_cascade(Regime& cascade, const Regime& next) {
  cascade.stretches.insert(cascade.stretches.end(), next.stretches.begin(), next.stretches.end());
  cascade.doublings.insert(cascade.doublings.end(), cascade.points[1].begin(), cascade.points[1].end());
  cascade.points[1] = next.points[1];
  cascade.values[1] = next.values[1];
}

void join_cascades(std::vector<Regime>& regimes) {
  for (size_t first = 0; first < regimes.size(); ++first) {
    if (!is_doubled(regimes[first])) continue;
    for (size_t next = first + 1; next < regimes.size(); ++next) {
      const Regime& each = regimes[next];
      if (!is_doubled(each) || !is_doubling(each.at(0).points[0]) || !follows(regimes[first], each)) continue;
      extend_cascade(regimes[first], each);
      regimes.erase(regimes.begin() + next--);
    }
  }
}

}  // namespace

std::optional<End> end_of_branch(const results::StableStretch& stretch, int side) {
  const Solution* row = side == 0 ? stretch.rows.front() : stretch.rows.back();
  const Branch& branch = *stretch.branch;
  if (row != &branch.solutions.front() && row != &branch.solutions.back()) return {};
  return branch.ends[row == &branch.solutions.front() ? 0 : 1];
}

bool follows(const Regime& first, const Regime& second) {
  for (const Point* end : first.points[1]) {
    for (const Point* start : second.points[0]) {
      // A saddle-node on a cycle is listed twice, as the end of the cycles and as a fold.
      const bool is_snic = end->kind == Kind::snic || start->kind == Kind::snic;
      if (end == start || (is_snic && coincide(first.values[1], second.values[0]))) return true;
    }
  }
  return false;
}

std::vector<Regime> regimes_of(const Result& result, std::span<const results::StableStretch> stretches) {
  std::vector<Regime> regimes;
  for (const results::StableStretch& stretch : stretches) {
    const auto twin = std::ranges::find_if(
        regimes, [&](const Regime& known) { return is_image(result, known.at(0), stretch); });
    Regime& regime = twin == regimes.end() ? regimes.emplace_back(Regime{.values = stretch.values}) : *twin;
    regime.stretches.push_back(&stretch);
    regime.copies = regime.stretches.size();
    for (const int side : {0, 1}) {
      const Point* point = stretch.points[side];
      if (point && std::ranges::count(regime.points[side], point) == 0) regime.points[side].push_back(point);
    }
  }
  std::stable_sort(regimes.begin(), regimes.end(),
                   [](const Regime& a, const Regime& b) { return a.values < b.values; });
  join_cascades(regimes);
  return regimes;
}

}  // namespace taufold::output::table
