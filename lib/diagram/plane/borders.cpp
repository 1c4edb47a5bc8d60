#include "diagram/plane/borders.hpp"

#include <algorithm>
#include <cmath>

#include "geometry/noding.hpp"

namespace taufold::diagram {
namespace borders {
namespace {

// As shares of the box: the step along a border, how far inside it a place lies, how far apart the places on
// the border of two faces are, and how near to an earlier place a new one tells nothing more.
constexpr double step = 0.005;
constexpr double depth = 1.15 * fringe_width;
constexpr double spacing = 0.25;
constexpr double same_place = 0.02;

struct Neighbour {
  std::size_t face;
  bool has_more;  // Oscillating attractors, than the face whose border this is.
  std::vector<geometry::Vertex> places;
};

int oscillations(const Attraction& attraction) {
  return attraction.cycles + (attraction.is_irregular() ? 1 : 0);
}

bool is_within(double distance, std::span<const geometry::Vertex> places, geometry::Vertex vertex) {
  return std::ranges::any_of(places, [&](geometry::Vertex each) {
    return geometry::squared_distance(each, vertex) < distance * distance;
  });
}

// The face lies to the left of each of its rings.
void walk(const DividedPlane& plane, const geometry::Face& face, const geometry::Polyline& ring,
          std::vector<Neighbour>& neighbours) {
  double along = 0;
  for (std::size_t k = 1; k < ring.size(); ++k) {
    const double length = std::sqrt(geometry::squared_distance(ring[k - 1], ring[k]));
    while (along < length) {
      const double dx = (ring[k][0] - ring[k - 1][0]) / length;
      const double dy = (ring[k][1] - ring[k - 1][1]) / length;
      const auto inward = [&](double by) {
        return geometry::Vertex{ring[k - 1][0] + along * dx - by * dy, ring[k - 1][1] + along * dy + by * dx};
      };
      const geometry::Vertex place = inward(depth);
      const auto neighbour = std::ranges::find_if(neighbours, [&](const Neighbour& each) {
        return !is_within(spacing, each.places, place) &&
               contains(plane.faces()[each.face], inward(-audit_margin));
      });
      if (neighbour != neighbours.end() && contains(face, place) &&
          distance_to_rings(face, place) > audit_margin && distance_to_curves(face, place) > fringe_width)
        neighbour->places.push_back(place);
      along += step;
    }
    along -= length;
  }
}

}  // namespace
}  // namespace borders

std::vector<BorderPlace> places_inside_borders(const DividedPlane& plane, bool has_cascade,
                                               std::span<const geometry::Vertex> searched) {
  using namespace borders;
  std::vector<Attraction> attractions;
  attractions.reserve(plane.evidence().size());
  for (const Evidence& evidence : plane.evidence()) attractions.push_back(evidence.attraction());
  // The borders take turns, and those over which an attractor is lost have a head start.
  std::vector<std::pair<std::size_t, BorderPlace>> ranked;
  for (std::size_t k = 0; k < attractions.size(); ++k) {
    const geometry::Face& face = plane.faces()[k];
    if (attractions[k].is_irregular() || face.clearance < fringe_width / 2) continue;
    std::vector<Neighbour> neighbours;
    for (std::size_t other = 0; other < attractions.size(); ++other) {
      const bool has_more = oscillations(attractions[other]) > attractions[k].cycles;
      if (attractions[other].is_irregular() || (has_more && has_cascade))
        neighbours.push_back({other, has_more});
    }
    if (neighbours.empty()) continue;
    walk(plane, face, face.boundary, neighbours);
    for (const geometry::Polyline& hole : face.holes) walk(plane, face, hole, neighbours);
    for (const Neighbour& neighbour : neighbours) {
      for (std::size_t turn = 0; turn < neighbour.places.size(); ++turn)
        ranked.push_back({turn + (neighbour.has_more ? 0 : 2),
                          {neighbour.places[turn], &plane.evidence()[neighbour.face]}});
    }
  }
  std::ranges::stable_sort(ranked, {}, [](const auto& each) { return each.first; });
  std::vector<geometry::Vertex> taken(searched.begin(), searched.end());
  std::vector<BorderPlace> places;
  for (const auto& entry : ranked) {
    if (is_within(same_place, taken, entry.second.vertex)) continue;
    taken.push_back(entry.second.vertex);
    places.push_back(entry.second);
  }
  return places;
}

}  // namespace taufold::diagram
