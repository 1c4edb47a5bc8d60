#include "diagram/plane/essential_strip.hpp"

#include <algorithm>
#include <cmath>

#include "curves/box.hpp"
#include "geometry/noding.hpp"
#include "spectrum/matrix/difference_part.hpp"
#include "spectrum/track/tracking.hpp"

namespace taufold::diagram {
namespace {

// The places lie this share of the box apart, and |radius - audited_radius| <= radius_tolerance keeps them
// outside the strip.
constexpr double spacing_along_strip = 0.01;
constexpr double radius_tolerance = 2e-4;
constexpr double audited_radius = spectrum::followed_essential_radius - 2 * radius_tolerance;
// The share of the box over which the radius is differenced.
constexpr double radius_difference = 1e-5;

double radius_at(equilibria::Search& search, const Equilibrium& point) {
  search.steady().move_to(point.state, point.parameters);
  return essential_radius(search.steady().linearization());
}

// Newton's method along the gradient of the radius, from an equilibrium on the essential curve.
std::optional<geometry::Vertex> step_out_of_strip(const curves::Study& study, equilibria::Search& search,
                                                  Equilibrium point) {
  constexpr int most_steps = 6;
  const auto radius = [&](geometry::Vertex vertex) {
    const ParameterPair place = place_of(study, vertex);
    point.parameters.assign(place.begin(), place.end());
    return search.refine(point) ? radius_at(search, point) : NAN;
  };
  geometry::Vertex vertex = vertex_of(study, point.parameters);
  for (int step = 0; step < most_steps; ++step) {
    const double here = radius(vertex);
    if (std::abs(here - audited_radius) <= radius_tolerance) return vertex;
    const std::array rise{radius({vertex[0] + radius_difference, vertex[1]}) - here,
                          radius({vertex[0], vertex[1] + radius_difference}) - here};
    const double length =
        radius_difference * (audited_radius - here) / (rise[0] * rise[0] + rise[1] * rise[1]);
    for (const int axis : {0, 1}) {
      vertex[axis] += length * rise[axis];
      if (!(vertex[axis] > 0 && vertex[axis] < 1)) return {};
    }
  }
  return {};
}

}  // namespace

bool nears_essential_radius(equilibria::Search& search, const std::vector<Equilibrium>& points) {
  if (search.steady().system().derivative_orders.empty()) return false;
  return std::ranges::any_of(points, [&](const Equilibrium& point) {
    const double radius = radius_at(search, point);
    return radius > spectrum::followed_essential_radius && radius < 1;
  });
}

std::vector<geometry::Vertex> places_along_strip(const Atlas& atlas) {
  const curves::Study& study = atlas.initial().study;
  const int size = study.system.size();
  const auto vertex_at = [&](const Vector& u) { return vertex_of(study, std::array{u[size], u[size + 1]}); };
  std::vector<geometry::Vertex> vertices;
  for (const curves::TracedCurve& curve : atlas.curves()) {
    if (curve.definition.kind != Kind::essential) continue;
    equilibria::Search search(atlas.initial().search);
    double ahead = spacing_along_strip / 2;  // From the node to the next place.
    for (std::size_t k = 1; k < curve.nodes.size(); ++k) {
      const Vector& from = curve.nodes[k - 1].u;
      const Vector& to = curve.nodes[k].u;
      const double length = std::sqrt(geometry::squared_distance(vertex_at(from), vertex_at(to)));
      while (ahead < length) {
        const Vector u = from + ahead / length * (to - from);
        const Equilibrium point{{u.data(), u.data() + size}, {u[size], u[size + 1]}, curve.definition.pins};
        if (const auto vertex = step_out_of_strip(study, search, point)) vertices.push_back(*vertex);
        ahead += spacing_along_strip;
      }
      ahead -= length;
    }
  }
  return vertices;
}

}  // namespace taufold::diagram
