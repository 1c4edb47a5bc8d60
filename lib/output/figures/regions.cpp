#include "output/figures/regions.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <numeric>

#include "output/fields.hpp"
#include "output/figures/axis.hpp"
#include "output/figures/region_meaning.hpp"
#include "output/figures/styles.hpp"

namespace taufold::output::figures {
namespace {

// An edge of a region lies on a curve if its distance is <= beside_curve * the box. The curve is known only
// by its solutions, and an outline may be tied to it across a gap of this size.
constexpr double beside_curve = 0.005;
// A crisis is drawn if its length is >= shortest_crisis * the box, the step by which it is traced.
constexpr double shortest_crisis = 0.01;

using Tints = std::initializer_list<std::string_view>;

std::string_view nth_tint(Tints tints, std::size_t n) { return tints.begin()[n % tints.size()]; }

/// Nearly white, or green if some states are absent. A node is darker than a focus.
std::string_view lone_equilibrium_tint(const RegionMeaning& meaning, std::size_t states) {
  if (meaning.absent.empty()) return meaning.node ? "#e3ecfb" : "#f7f7f7";
  if (meaning.absent.size() == states) return meaning.node ? "#a9b8b1" : "#c3cfc9";
  std::size_t subset = 0;  // Up to three states, each subset has a tint of its own.
  for (const std::size_t state : meaning.absent) subset += std::size_t{1} << (state % 3);
  subset += meaning.absent.back() / 3;
  if (meaning.node)
    return nth_tint({"#b3c690", "#addfe2", "#bce0c1", "#8ec7ba", "#d5e4a6", "#a3c6ca", "#a5d3a6"}, subset);
  return nth_tint({"#c9d8ab", "#cdeff0", "#d9efdc", "#abd9ce", "#e8f2c4", "#bfdadd", "#c0e4bd"}, subset);
}

/// Yellow to brown. The periods of a cascade grow darker.
std::string_view cycle_tint(const RegionMeaning& meaning) {
  if (meaning.cycles > 1)
    return nth_tint({"#e3a869", "#d6965c", "#c9a27a"}, meaning.cycles - 2 + meaning.periods);
  switch (meaning.periods) {
    case 0:
    case 2: return "#fdeaa0";
    case 4: return "#f6cf5f";
    case 8: return "#e2b23c";
    default: return nth_tint({"#e8dc78", "#d3c25e", "#f3e9c4", "#c9b77f", "#ddcb9b"}, meaning.periods);
  }
}

std::string_view irregular_tint(const RegionMeaning& meaning) {
  const std::size_t company = (meaning.cycles > 0 ? 1 : 0) + (meaning.equilibria > 0 ? 2 : 0);
  if (!meaning.chaos) return nth_tint({"#f3cfe4", "#fae3ef", "#e3aed0", "#d698c2"}, company);
  if (meaning.torus) return nth_tint({"#f2adbf", "#f8ccd6", "#dc9cb4", "#cc8aa4"}, company);
  return nth_tint({"#f2aba6", "#fad5cc", "#d9a9b8", "#d39a90"}, company);
}

using Corner = std::array<double, 2>;
using DirectedEdge = std::array<Corner, 2>;

template <class Visit>
void for_each_ring(const Region& region, Visit visit) {
  visit(region.boundary);
  for (const Outline& hole : region.holes) visit(hole);
}

/// The region on the other side of each edge. Neighbours have the same corners, in the opposite order.
std::map<DirectedEdge, std::size_t> regions_across(const std::vector<Region>& regions) {
  std::map<DirectedEdge, std::size_t> across;
  for (std::size_t k = 0; k < regions.size(); ++k) {
    for_each_ring(regions[k], [&](const Outline& ring) {
      for (std::size_t i = 1; i < ring.size(); ++i) across[{ring[i], ring[i - 1]}] = k;
    });
  }
  return across;
}

/// For each region, one of those with its label that it is joined to: the same one for all of them.
std::vector<std::size_t> patches(const std::vector<Region>& regions) {
  std::vector<std::size_t> parent(regions.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](std::size_t k) {
    while (parent[k] != k) k = parent[k] = parent[parent[k]];
    return k;
  };
  const auto across = regions_across(regions);
  for (const auto& [edge, k] : across) {
    const auto other = across.find({edge[1], edge[0]});
    if (other == across.end() || regions[other->second].label != regions[k].label) continue;
    const std::size_t joined = root(other->second);
    parent[root(k)] = joined;
  }
  for (std::size_t k = 0; k < parent.size(); ++k) parent[k] = root(k);
  return parent;
}

Polyline polyline_of(const Outline& outline) {
  Polyline points;
  for (const auto& [p, q] : outline) points.push_back({p, q});
  return points;
}

/// The curves of a plane, in a box of some size on the page.
class CurveDistances {
 public:
  explicit CurveDistances(const Result& result)
      : box_{scale_of(result.ranges[0]), scale_of(result.ranges[1]), {0, 0, side, side}} {
    for (const Branch& branch : result.branches) {
      if (branch.kind == Kind::watch) continue;
      Polyline points;
      for (const Solution& s : branch.solutions)
        points.push_back(box_.place(Vec{value_at(s.parameters, 0), value_at(s.parameters, 1)}));
      std::erase_if(points, [](Vec point) { return !is_finite(point); });
      curves_.push_back(smooth(points));
    }
  }

  bool is_on_curve(Vec a, Vec b) const {
    const Vec middle = 0.5 * (box_.place(a) + box_.place(b));
    for (const Polyline& curve : curves_) {
      for (std::size_t i = 1; i < curve.size(); ++i) {
        if (distance_to_segment(middle, curve[i - 1], curve[i]) <= beside_curve * side) return true;
      }
    }
    return false;
  }

  /// As a share of the box.
  double length_of(const Polyline& line) const {
    double sum = 0;
    for (std::size_t i = 1; i < line.size(); ++i)
      sum += length(box_.place(line[i]) - box_.place(line[i - 1]));
    return sum / side;
  }

 private:
  static constexpr double side = 500;  // Pixels, in which lines are smoothed.
  static Scale scale_of(const Range& range) { return {range.low, range.high, range.logarithmic}; }

  PlotArea box_;
  std::vector<Polyline> curves_;
};

}  // namespace

// All are pale enough for lines to show on them.
std::string_view region_colour(std::string_view label, std::span<const std::string> states) {
  const RegionMeaning meaning(label, states);
  if (meaning.is_irregular()) return irregular_tint(meaning);
  if (meaning.heteroclinic) return meaning.equilibria + meaning.cycles > 0 ? "#b9a98c" : "#d8c8a4";
  if (meaning.equilibria > 0 && meaning.cycles > 0) {
    return nth_tint({"#c7a9cf", "#ad94cc", "#ded0ee", "#b7b0e3", "#bb8fbf"},
                    meaning.equilibria - 1 + 2 * (meaning.cycles - 1) + meaning.periods);
  }
  if (meaning.cycles > 0) return cycle_tint(meaning);
  if (meaning.equilibria > 1)
    return nth_tint({"#9cc7e8", "#7fa8dc", "#bcd3f5", "#8f9fd0"}, meaning.equilibria - 2);
  if (meaning.equilibria == 1) return lone_equilibrium_tint(meaning, states.size());
  if (meaning.escape) return "#d9d2c8";
  return meaning.unknown ? "#c9c9c9" : "#f9cf9f";
}

std::vector<Shade> shades(const Result& result) {
  std::vector<Shade> found;
  for (const Region& region : result.regions) {
    if (std::ranges::find(found, region.label, &Shade::label) == found.end())
      found.push_back({region.label, region_colour(region.label, result.states)});
  }
  std::ranges::sort(found, {}, [&](const Shade& shade) {
    const RegionMeaning m(shade.label, result.states);
    return std::tuple(m.unknown, m.escape, m.chaos, m.torus, m.heteroclinic, m.equilibria + m.cycles == 0,
                      m.cycles, m.equilibria == 0, m.equilibria, m.periods, m.absent.size(),
                      std::string_view(shade.label));
  });
  for (std::size_t i = 0; i < found.size(); ++i) found[i].letter = nth_letter(i);
  return found;
}

std::vector<Area> region_areas(const Result& result) {
  std::vector<Area> areas;
  const std::vector<std::size_t> patch = patches(result.regions);
  for (const Shade& shade : shades(result)) {
    for (std::size_t k = 0; k < result.regions.size(); ++k) {
      const Region& region = result.regions[k];
      if (region.label != shade.label || region.boundary.empty()) continue;
      Area area{.colour = shade.colour,
                .letter = shade.letter,
                .key = phrase(shade.label, result.states),
                .inside = {region.sample[0], region.sample[1]},
                .patch = patch[k]};
      for_each_ring(region, [&](const Outline& ring) { area.rings.push_back(polyline_of(ring)); });
      areas.push_back(std::move(area));
    }
  }
  return areas;
}

std::vector<Line> crisis_lines(const Result& result) {
  const auto tells_of_one = [](const std::string& note) {
    return note.find("a crisis") != std::string::npos;
  };
  if (result.ranges.size() != 2 || std::ranges::none_of(result.notes, tells_of_one)) return {};
  std::vector<int> irregularity;
  for (const Region& region : result.regions) {
    const RegionMeaning meaning(region.label, {});
    irregularity.push_back((meaning.chaos ? 2 : 0) + (meaning.torus ? 1 : 0));
  }
  const auto across = regions_across(result.regions);
  const CurveDistances curves(result);
  std::vector<Line> lines;
  for (std::size_t k = 0; k < result.regions.size(); ++k) {
    for_each_ring(result.regions[k], [&](const Outline& ring) {
      const Polyline corners = polyline_of(ring);
      for (std::size_t i = 1; i < ring.size(); ++i) {
        const auto other = across.find({ring[i - 1], ring[i]});
        if (other == across.end() || irregularity[other->second] >= irregularity[k] ||
            curves.is_on_curve(corners[i - 1], corners[i]))
          continue;
        if (lines.empty() || lines.back().points.back() != corners[i - 1]) {
          lines.push_back({.points = {corners[i - 1]},
                           .stroke = {"#7a1f1f", 1.8, "0 3"},
                           .key = "crisis, by simulation",
                           .join = Line::Join::straight,
                           .layer = stable_layer});
        }
        lines.back().points.push_back(corners[i]);
      }
    });
  }
  std::erase_if(lines, [&](const Line& line) { return curves.length_of(line.points) < shortest_crisis; });
  return lines;
}

}  // namespace taufold::output::figures
