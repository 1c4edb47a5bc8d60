#include "geometry/subdivision.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <stdexcept>

#include "geometry/noding.hpp"

// Expected areas and counts are from elementary geometry.
namespace taufold::geometry {
namespace {

template <typename Curve>
Polyline sampled_curve(int segments, Curve curve) {
  Polyline line;
  for (int i = 0; i <= segments; ++i) line.push_back(curve(static_cast<double>(i) / segments));
  return line;
}

Polyline regular_polygon(Vertex centre, double radius, int sides) {
  return sampled_curve(sides, [&](double t) {
    const double angle = 2 * std::numbers::pi * t;
    return Vertex{centre[0] + radius * std::cos(angle), centre[1] + radius * std::sin(angle)};
  });
}

Polyline square_ring(double low, double high) {
  return {{low, low}, {high, low}, {high, high}, {low, high}, {low, low}};
}

double shoelace_area(const Polyline& ring) {
  double sum = 0;
  for (std::size_t i = 1; i < ring.size(); ++i)
    sum += ring[i - 1][0] * ring[i][1] - ring[i][0] * ring[i - 1][1];
  return sum / 2;
}

double distance_to_curves(std::vector<Polyline> curves, const Vertex& point) {
  curves.push_back(square_ring(0, 1));
  double least = 1;
  for (const Polyline& curve : curves) {
    for (std::size_t i = 1; i < curve.size(); ++i) {
      least = std::min(least, squared_distance(point, nearest_on_segment(curve[i - 1], curve[i], point)));
    }
  }
  return std::sqrt(least);
}

void check_partition(const std::vector<Face>& faces) {
  double total = 0;
  for (const Face& face : faces) {
    double area = shoelace_area(face.boundary);
    for (const Polyline& hole : face.holes) area += shoelace_area(hole);
    CHECK(std::abs(area - face.area) < 1e-13);
    CHECK(face.boundary.front() == face.boundary.back());
    CHECK(face.clearance > 0);
    CHECK(contains(face, face.sample));
    total += face.area;
  }
  CHECK(std::abs(total - 1) < 1e-12);
  CHECK(std::ranges::is_sorted(faces, std::ranges::greater{}, &Face::area));
}

void check_areas(const std::vector<Face>& faces, const std::vector<double>& areas, double tolerance = 1e-8) {
  check_partition(faces);
  REQUIRE(faces.size() == areas.size());
  for (std::size_t i = 0; i < areas.size(); ++i) CHECK(std::abs(faces[i].area - areas[i]) < tolerance);
}

// By comparing every two edges, exactly.
bool edges_meet_only_at_ends(const PlanarGraph& graph) {
  const auto apart = [](std::int64_t a, std::int64_t b) { return (a < 0 && b > 0) || (a > 0 && b < 0); };
  for (const auto& first : graph.edges) {
    const GridPoint& a = graph.points[first[0]];
    const GridPoint& b = graph.points[first[1]];
    for (const auto& second : graph.edges) {
      const GridPoint& c = graph.points[second[0]];
      const GridPoint& d = graph.points[second[1]];
      const std::int64_t side_c = orientation(a, b, c);
      const std::int64_t side_d = orientation(a, b, d);
      if (apart(side_c, side_d) && apart(orientation(c, d, a), orientation(c, d, b))) return false;
      if ((side_c == 0 && a < c && c < b) || (side_d == 0 && a < d && d < b)) return false;
    }
  }
  return true;
}

class RandomCurves {
 public:
  double uniform() { return static_cast<double>(engine_()) / std::mt19937::max(); }
  Vertex point() { return {uniform(), uniform()}; }

  // Three curves, each of whose coordinates is off by up to 1e-10 or as much as 1e-6.
  template <typename Curve>
  std::vector<Polyline> shaken(Curve curve) {
    const double noise = std::pow(10, -6 - 4 * uniform());
    std::vector<Polyline> curves(3);
    for (Polyline& line : curves) {
      line = curve();
      for (Vertex& vertex : line) {
        for (double& coordinate : vertex) coordinate += noise * (2 * uniform() - 1);
      }
    }
    return curves;
  }

  Polyline on_lattice(double origin, double spacing, int size) {
    const auto pick = [&] { return origin + spacing * static_cast<double>(engine_() % size); };
    return sampled_curve(6, [&](double) { return Vertex{pick(), pick()}; });
  }

 private:
  std::mt19937 engine_{7};
};

TEST_CASE("subdivision: the bare square is one face, sampled near its middle") {
  const auto faces = subdivide({{}, {{0.3, 0.3}}});
  check_areas(faces, {1});
  CHECK(faces[0].clearance > 0.49);
}

TEST_CASE("subdivision: crossing, overlapping and retraced curves") {
  const Polyline upright{{0.25, 0}, {0.25, 1}};
  check_areas(subdivide({upright, {{0, 0.4}, {1, 0.4}}}), {0.45, 0.3, 0.15, 0.1});
  check_areas(subdivide({upright, upright, {{0.25, 0.1}, {0.25, 0.6}, {0.25, 0.3}}}), {0.75, 0.25});
  check_areas(subdivide({{{0, 0}, {0.7, 0}}, {{1e-12, 0.2}, {-1e-12, 0.9}}, square_ring(0, 1)}), {1});
  check_areas(subdivide({{{0.2, 0.2}, {0.8, 0.8}, {0.8, 0.2}, {0.2, 0.8}, {0.2, 0.2}}}), {0.82, 0.09, 0.09});
}

TEST_CASE("subdivision: nested loops are holes, also when tethered") {
  std::vector<Polyline> curves{square_ring(0.1, 0.9), square_ring(0.4, 0.6), square_ring(0.2, 0.8)};
  for (int pass = 0; pass < 2; ++pass) {
    const auto faces = subdivide(curves);
    check_areas(faces, {0.36, 0.32, 0.28, 0.04});
    for (int i = 0; i < 4; ++i) {
      CHECK(faces[i].holes.size() == (i < 3 ? 1 : 0));
      CHECK(contains(faces[i], {0.5, 0.55}) == (i == 3));
    }
    curves.push_back({{0, 0.5}, {0.5, 0.5}});
  }
}

TEST_CASE("subdivision: a dangling curve cuts nothing, but the sample keeps clear of it") {
  const auto faces = subdivide({{{0.5, 0}, {0.5, 0.9}}});
  check_areas(faces, {1});
  CHECK(faces[0].holes.empty());
  CHECK(std::ranges::count(faces[0].boundary, Vertex{0.5, 0}) == 1);
  CHECK(faces[0].clearance == doctest::Approx(0.25).epsilon(0.01));
}

TEST_CASE("subdivision: curves that meet tangentially") {
  // A cusp, whose wedge has the area 2 * 0.4 / 4 * 0.5.
  const auto arm = [](double sign) {
    return sampled_curve(400, [=](double t) { return Vertex{0.5 + t / 2, 0.5 + sign * 0.4 * t * t * t}; });
  };
  check_areas(subdivide({arm(1), arm(-1)}), {0.9, 0.1}, 1e-5);
  check_areas(subdivide({arm(1), arm(-1)}, 1e-3), {0.9, 0.1}, 1e-5);
  const Polyline line{{0, 0.5}, {1, 0.5}};
  check_areas(subdivide({arm(1), line}), {0.5, 0.45, 0.05}, 1e-5);
}

TEST_CASE("subdivision: ends within reach are joined, and others are not") {
  const auto tee = [](double gap) {
    return std::vector<Polyline>{{{gap, 0.3}, {1 - gap, 0.5}}, {{0.5, 0.4 + gap}, {0.5, 1 - gap}}};
  };
  check_areas(subdivide(tee(1e-7)), {0.4, 0.325, 0.275}, 1e-6);
  check_areas(subdivide(tee(5e-4)), {1});
  check_areas(subdivide(tee(5e-4), 1e-3), {0.4, 0.325, 0.275}, 1e-3);

  const Polyline short_of_the_edge{{0.25, 0}, {0.25, 1 - 1e-7}};
  check_areas(subdivide({short_of_the_edge, short_of_the_edge}), {0.75, 0.25});
  check_areas(subdivide({{{0.25, 0}, {0.25, 0.5}}, {{0.25, 0.5 + 1e-7}, {0.25, 1}}}), {0.75, 0.25});
  Polyline open_ring = square_ring(0.2, 0.7);
  open_ring.back()[1] += 1e-7;
  check_areas(subdivide({open_ring}), {0.75, 0.25});
}

TEST_CASE("subdivision: an end that has found its curve leaves the next one alone") {
  const std::vector<Polyline> curves{
      {{0, 0.6}, {1, 0.6}}, {{0, 0.6005}, {1, 0.6005}}, {{0.25, 0}, {0.25, 0.6}}};
  check_areas(subdivide(curves, 1e-3), {0.45, 0.3995, 0.15, 0.0005});
}

TEST_CASE("subdivision: a vertex that is not finite is refused") {
  CHECK_THROWS_AS(subdivide({{{0, 0}, {std::nan(""), 1}}}), std::invalid_argument);
}

TEST_CASE("subdivision: random points lie in one face, on the same side of every curve as its sample") {
  RandomCurves random;
  for (int trial = 0; trial < 20; ++trial) {
    std::vector<Polyline> curves;
    std::vector<Face> insides;
    for (int i = 0; i < 6; ++i) {
      const Vertex centre{0.3 + 0.4 * random.uniform(), 0.3 + 0.4 * random.uniform()};
      curves.push_back(regular_polygon(centre, 0.01 + 0.29 * random.uniform(), 3 + 9 * i));
      insides.push_back({.boundary = curves.back()});
    }
    curves.push_back({random.point(), random.point(), random.point()});
    const auto faces = subdivide(curves);
    check_partition(faces);
    for (const Face& face : faces)
      CHECK(std::abs(face.clearance - distance_to_curves(curves, face.sample)) < 3e-9);
    for (int i = 0; i < 100; ++i) {
      const Vertex point = random.point();
      const auto holds = [&](const Face& face) { return contains(face, point); };
      REQUIRE(std::ranges::count_if(faces, holds) == 1);
      const Face& face = *std::ranges::find_if(faces, holds);
      for (const Face& inside : insides) CHECK(contains(inside, point) == contains(inside, face.sample));
      CHECK(face.clearance > 0.5 * distance_to_curves(curves, point));
    }
  }
}

TEST_CASE("subdivision: curves that nearly coincide still give a partition") {
  RandomCurves random;
  for (int trial = 0; trial < 40; ++trial) {
    const Vertex heights = random.point();
    const auto line = [&] {
      const int segments = 2 + static_cast<int>(20 * random.uniform());
      return sampled_curve(segments, [&](double t) {
        return Vertex{t, std::lerp(heights[0], heights[1], t)};
      });
    };
    const auto crowded = [&] { return random.on_lattice(0.5, 1.0 / grid_steps, 12); };
    for (const auto& curves :
         {random.shaken(line), random.shaken([&] { return random.on_lattice(0, 0.25, 5); }),
          random.shaken([] {
            return regular_polygon({0.5, 0.5}, 0.5, 24);
          }),
          std::vector{crowded(), crowded(), crowded()}}) {
      CHECK(edges_meet_only_at_ends(planar_graph(curves, touching_distance)));
      check_partition(subdivide(curves));
    }
  }
}

}  // namespace
}  // namespace taufold::geometry
