#include "diagram/plane/regions.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "curves/modes/mode_points.hpp"
#include "curves/steady/kind.hpp"
#include "diagram/plane/essential_strip.hpp"
#include "diagram/plane/labels.hpp"
#include "diagram/plane/outline.hpp"
#include "result/essential.hpp"
#include "spectrum/matrix/difference_part.hpp"

namespace taufold::diagram {
namespace {

constexpr double thinnest_region = 4e-5;  // In units of the box. A thinner one is not reported.
constexpr int places_audited = 48;

// What must be the same all over a region, for one equilibrium. Pairs of roots across the domain's edge make
// no curve, so of those roots only the parity counts.
struct Character {
  equilibria::Pins pins;
  std::optional<int> unstable;  // Nothing for infinitely many.
  int parity = 0;
  int complex_roots = 0;
  int in_other_modes = 0;

  bool operator==(const Character&) const = default;
  bool operator<(const Character& other) const {
    return std::tie(pins, unstable, parity, complex_roots, in_other_modes) <
           std::tie(other.pins, other.unstable, other.parity, other.complex_roots, other.in_other_modes);
  }
};

std::optional<Character> character_of(equilibria::Search& search, const Equilibrium& point, bool node_focus) {
  search.steady().move_to(point.state, point.parameters);
  const spectrum::LinearSystem& linear = search.steady().linearization();
  if (!equilibria::is_finite(linear)) return {};
  std::vector<bool> kept(linear.size);
  for (int i = 0; i < linear.size; ++i) kept[i] = !search.domain().pinned_at_edge(point, i);
  spectrum::LinearSystem along = linear;
  restrict_to(kept, equilibria::typical_rate(linear, search.domain().sizes()), along);
  kept.flip();
  spectrum::LinearSystem across = linear;
  restrict_to(kept, 1, across);
  continuation::LinearSolver<double> transverse;  // D(0), whose sign is the parity.
  set_characteristic_matrix(across, 0.0, transverse);
  std::optional<int> unstable;
  if (!spectrum::is_essentially_unstable(essential_radius(linear))) {
    const spectrum::Count count = count_roots(along);
    if (count.certainty == spectrum::Certainty::uncertain) return {};
    unstable = count.roots;
  }
  Character character{point.pins, unstable, transverse.factor() && transverse.determinant_sign() < 0 ? 1 : 0};
  if (node_focus && linear.lags.empty()) {
    for (const auto root : list_roots(find_roots(linear)))
      character.complex_roots += root.imag() != 0 ? 1 : 0;
  }
  if (equilibria::ModalState* modes = search.modes()) {
    const std::optional<int> others = count_in_modes(*modes, modes->across_edge(search.domain(), point));
    if (!others) return {};
    character.in_other_modes = *others;
  }
  return character;
}

std::vector<std::optional<Character>> characters_of(equilibria::Search& search,
                                                    const std::vector<Equilibrium>& points, bool node_focus) {
  std::vector<std::optional<Character>> all;
  all.reserve(points.size());
  for (const Equilibrium& point : points) all.push_back(character_of(search, point, node_focus));
  std::sort(all.begin(), all.end());
  return all;
}

bool lies_well_inside(const geometry::Face& face, geometry::Vertex point) {
  constexpr double margin = 3 * thinnest_region;
  return contains(face, point) && contains(face, {point[0] - margin, point[1]}) &&
         contains(face, {point[0] + margin, point[1]}) && contains(face, {point[0], point[1] - margin}) &&
         contains(face, {point[0], point[1] + margin});
}

// A face that reaches beyond the strip along the essential curve is described from there.
void move_sample_clear(const Atlas& atlas, equilibria::Search& search, geometry::Face& face,
                       std::vector<Equilibrium>& points) {
  constexpr std::size_t directions = 24;
  const std::size_t stride = face.boundary.size() / directions + 1;
  for (const double share : {0.5, 0.8, 0.95}) {
    for (std::size_t k = 0; k < face.boundary.size(); k += stride) {
      const geometry::Vertex vertex{std::lerp(face.sample[0], face.boundary[k][0], share),
                                    std::lerp(face.sample[1], face.boundary[k][1], share)};
      if (!lies_well_inside(face, vertex)) continue;
      const ParameterPair place = place_of(atlas.initial().study, vertex);
      if (nears_essential_radius(search, atlas.equilibria_at(search, place, brief_search))) continue;
      face.sample = vertex;
      points = atlas.equilibria_at(search, place, 1);
      return;
    }
  }
}

// Newton's method with both parameters free is drawn to a patch of the box in which equilibria exist, however
// small.
void add_places_of_roaming(const curves::InitialEquilibria& initial,
                           std::vector<geometry::Vertex>& vertices) {
  if (!initial.searches()) return;
  const std::vector<Range>& ranges = initial.study.settings.vary;
  const std::array<equilibria::Roaming, 2> roaming{
      {{0, ranges[0].low, ranges[0].high}, {1, ranges[1].low, ranges[1].high}}};
  for (const Equilibrium& point :
       equilibria::Search(initial.search).roam(initial.scaling.box.low, roaming, 16))
    vertices.push_back(vertex_of(initial.study, point.parameters));
}

}  // namespace

std::vector<geometry::Polyline> outlines_of(const Atlas& atlas) {
  std::vector<geometry::Polyline> outlines;
  for (const curves::TracedCurve& curve : atlas.curves()) {
    if (curves::steady_kind(curve.definition.kind).bounds_regions(curve.definition))
      add_outline(curve, atlas.initial().study, outlines);
  }
  return outlines;
}

std::vector<geometry::Face> faces_between(const std::vector<geometry::Polyline>& outlines) {
  std::vector<geometry::Face> faces = geometry::subdivide(outlines, 3 * thinnest_region);
  std::erase_if(faces, [](const geometry::Face& face) { return face.clearance < thinnest_region; });
  return faces;
}

Solution describe_with_roots(const curves::Study& study, equilibria::Search& search,
                             const Equilibrium& point) {
  equilibria::SteadyState& steady = search.steady();
  steady.move_to(point.state, point.parameters);
  const spectrum::LinearSystem& linear = steady.linearization();
  spectrum::Spectrum spectrum;
  if (equilibria::is_finite(linear))
    spectrum = linear.is_ordinary() ? find_roots(linear) : leading_roots(linear);
  if (study.system.space)
    return curves::describe_uniform(search, spectrum, most_followed_modes(study), curves::roots_in_a_row);
  return curves::describe_equilibrium(steady, spectrum, curves::roots_in_a_row);
}

Regions::Regions(const Atlas& atlas, std::vector<geometry::Face> faces)
    : atlas_(atlas), faces_(std::move(faces)), equilibria_(faces_.size()) {
  const curves::Study& study = atlas.initial().study;
  study.in_parallel(static_cast<int>(faces_.size()), [&](int k) {
    equilibria::Search search(atlas.initial().search);
    equilibria_[k] = atlas.equilibria_at(search, place_of(study, faces_[k].sample), 1);
    if (nears_essential_radius(search, equilibria_[k]))
      move_sample_clear(atlas, search, faces_[k], equilibria_[k]);
  });
}

std::vector<Discrepancy> Regions::audit() const {
  const curves::Study& study = atlas_.initial().study;
  study.report("checking the regions");
  const int places = study.is_large() ? places_audited / 8 : places_audited;
  std::vector<geometry::Vertex> vertices(places);
  for (int k = 0; k < places; ++k)
    vertices[k] = {equilibria::quasi_random(k, 0), equilibria::quasi_random(k, 1)};
  add_places_of_roaming(atlas_.initial(), vertices);
  std::ranges::copy(places_along_strip(atlas_), std::back_inserter(vertices));
  std::vector<std::optional<Discrepancy>> found(faces_.size());
  study.in_parallel(static_cast<int>(faces_.size()), [&](int k) {
    equilibria::Search search(atlas_.initial().search);
    if (nears_essential_radius(search, equilibria_[k])) return;
    const auto expected = characters_of(search, equilibria_[k], study.settings.node_focus);
    for (const geometry::Vertex vertex : vertices) {
      if (found[k] || study.cancelled()) break;
      if (!lies_well_inside(faces_[k], vertex)) continue;
      const ParameterPair place = place_of(study, vertex);
      const std::vector<Equilibrium> points = atlas_.equilibria_at(search, place, brief_search);
      if (!nears_essential_radius(search, points) &&
          characters_of(search, points, study.settings.node_focus) != expected) {
        found[k] = {place_of(study, faces_[k].sample), place};
      }
    }
  });
  std::vector<Discrepancy> all;
  for (const auto& each : found) {
    if (each) all.push_back(*each);
  }
  return all;
}

std::vector<Region> Regions::describe(Result& result) const {
  const curves::Study& study = atlas_.initial().study;
  const auto outline = [&](const geometry::Polyline& ring) {
    Outline places;
    for (const geometry::Vertex vertex : ring) places.push_back(place_of(study, vertex));
    return places;
  };
  std::vector<Region> regions(faces_.size());
  study.in_parallel(static_cast<int>(faces_.size()), [&](int k) {
    Region& region = regions[k];
    region.boundary = outline(faces_[k].boundary);
    for (const geometry::Polyline& hole : faces_[k].holes) region.holes.push_back(outline(hole));
    region.sample = place_of(study, faces_[k].sample);
    equilibria::Search search(atlas_.initial().search);
    for (const Equilibrium& point : equilibria_[k])
      region.equilibria.push_back(describe_with_roots(study, search, point));
    region.label = label_of(study, region.equilibria);
  });
  for (const Region& region : regions) {
    if (std::ranges::all_of(region.equilibria, results::has_known_stability)) continue;
    results::warn(result, "the stability of an equilibrium is unknown in the region around " +
                              study.describe(region.sample));
  }
  return regions;
}

}  // namespace taufold::diagram
