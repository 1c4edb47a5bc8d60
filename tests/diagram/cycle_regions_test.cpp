// Regions with cycles whose edges are no ordinary curves, or whose cycles are hard to carry between cuts.
#include "diagram/plane/crisis.hpp"
#include "tests/diagram/cycle_support.hpp"
#include "tests/diagram/region_lookup.hpp"

namespace taufold::testing {
namespace cycle_regions {

int notes_with(const Result& result, const std::string& words) {
  return static_cast<int>(std::ranges::count_if(
      result.notes, [&](const std::string& note) { return note.find(words) != note.npos; }));
}

TEST_CASE(
    "the line of a crisis closes round a disc, ends on the edge of its face, and is given up with the work") {
  const geometry::Face square = geometry::subdivide({}).front();
  for (const double centre : {0.5, 0.1}) {
    const auto radius = [&](geometry::Vertex place) { return std::hypot(place[0] - centre, place[1] - 0.5); };
    const std::vector<geometry::Polyline> pieces = diagram::trace_crisis(
        square, {centre, 0.5}, {0.9, 0.8}, [&](geometry::Vertex place) { return radius(place) < 0.3; });
    REQUIRE(pieces.size() == 1);
    CHECK((pieces[0].front() == pieces[0].back()) == (centre == 0.5));
    for (const geometry::Vertex place : pieces[0]) CHECK(std::abs(radius(place) - 0.3) < 0.01);
    CHECK(geometry::subdivide(pieces).size() == 2);
  }
  int work = 20;
  const auto tiring = [&](geometry::Vertex place) {
    return --work > 0 ? std::optional(place[0] < 0.5) : std::nullopt;
  };
  CHECK(diagram::trace_crisis(square, {0.2, 0.5}, {0.9, 0.5}, tiring).empty());
}

TEST_CASE("the chaos of the Lorenz equations ends at a crisis, below the Hopf curve") {
  const Result result = cycle_diagram("par s=10, r=20\nx' = s*(y - x)\ny' = r*x - y - x*z\nz' = x*y - 8/3*z",
                                      {.vary = {{"s", 8, 12}, {"r", 20, 27}}});
  // At s = 10 the attractor appears at 24.06, and the equilibria lose stability at 24.74 (Sparrow, 1982).
  CHECK(label_at(result, 10, 23) == "two stable equilibria");
  CHECK(label_at(result, 10, 24.4) == "two equilibria and chaos");
  CHECK(label_at(result, 10, 26) == "chaos");
  CHECK(notes_with(result, "traced by simulation") == 1);
}

TEST_CASE("the curve on which a cycle can be invaded lies in the face, and ends at its zero-Hopf point") {
  // The mean of x^2 on the ring is m/2.
  const Result result =
      cycle_diagram("par m=1, n=1\n" + ring("m - q - 5*z") + "z' = (x^2 - n - z/10)*z\ndomain z >= 0",
                    {.vary = {{"m", 0.5, 2}, {"n", 0.1, 1.5}}});
  for (const Solution& row : only_branch(result, Kind::cycle_branch).solutions) CHECK(row.max[2] == 0);

  const Result whole =
      cycle_diagram("par m=1, n=1\n" + ring("m - q") + "z' = (2*x^2 - n - z)*z\ndomain z >= 0",
                    {.vary = {{"m", -0.5, 1}, {"n", -0.4, 1.2}}});
  const Branch curve = only_branch(whole, Kind::cycle_branch);
  const Solution& end = curve.ends[0] == End::joined ? curve.solutions.front() : curve.solutions.back();
  CHECK(std::hypot(end.parameters[0], end.parameters[1]) < 1e-8);
}

TEST_CASE("a predator that cannot die makes no missing curve on the edge of the box") {
  const Result result = cycle_diagram(
      "par p=1, q=0.2\nx' = q*x*(1 - x(t-1.2)) - 1.6*x*y\ny' = y*(x/10 - 0.005 - y/200 - z/10)\n"
      "z' = 0.3*y(t-1.2)*z(t-1.2) - p*z/6\ndomain x >= 0, y >= 0, z >= 0",
      {.vary = {{"p", 0, 1}, {"q", 0.1, 2.5}}});
  // Without y the prey oscillates once 1.2 q > pi/2.
  CHECK(label_at(result, 0.02, 2) == "stable cycle");
  CHECK(count_branches(result, Kind::cycle_branch) == 0);
}

TEST_CASE("cycles beside a homoclinic curve that hugs a transcritical one are carried from cut to cut") {
  const Result result = cycle_diagram(
      "par d=0.3, K=5\nf = x/(1 + x^2)\nx' = x*(1 - x/K) - f*y\ny' = (f - d)*y\ndomain x >= 0, y >= 0",
      {.vary = {{"d", 0.1, 0.6}, {"K", 0.5, 10}}});
  // Where d < K/(1 + K^2), the only equilibrium off the axes is a source, and orbits are bounded.
  CHECK(label_at(result, 0.12, 7.5) == "stable cycle");
  CHECK(label_at(result, 0.19, 4) == "stable cycle");
  CHECK(label_at(result, 0.15, 7.5) == "stable: x > 0; y = 0");
}

TEST_CASE("stable cycles that use up their work on a cut are a warning") {
  const Result result =
      compute_diagram(Model::from_text("par m=1, w=1\n" + ring("m - w*q")),
                      {.vary = {{"m", -0.1, 2}, {"w", 1, 2}}, .cycles = true, .effort = 1e-5});
  REQUIRE(!result.warnings.empty());
  CHECK(result.warnings.front().starts_with("stable cycles on a cut reached the limit"));
}

TEST_CASE("places searched before a cycle was known do not contradict it") {
  const Result result = cycle_diagram("par p=1, q=0.2\nx' = 0.02 - x - p*tanh(q*x(t-1.5) + x(t-1.5)^3)",
                                      {.vary = {{"p", 1, 3.5}, {"q", 0.05, 0.4}}});
  REQUIRE(result.regions.size() == 2);
  CHECK(count_branches(result, Kind::hopf) == 0);
  CHECK(label_at(result, 3.2, 0.3) == "equilibrium and cycle");
}

TEST_CASE("a branch that is followed from both its Hopf points, through canards, counts once") {
  const Result result = cycle_diagram(
      "par p=0.145, q=0.432\nu = x/0.316\nv = y/312\nx' = 0.265124*(u - u^3/3 - v + p)\n"
      "y' = 261.768*(0.00553*(u + 0.58 - q*v))",
      {.vary = {{"p", 0.145, 1.96}, {"q", 0.3, 1.5}}});
  // FitzHugh's relaxation cycle is the only stable one.
  for (const Region& region : result.regions) CHECK(region.cycles.size() <= 1);
  CHECK(label_at(result, 0.4, 1.07) == "stable cycle");
}

TEST_CASE("the windows in Roessler's chaos leave no boundary missing") {
  const Result result = cycle_diagram("par a=0.2, c=4\nx' = -y - z\ny' = x + a*y\nz' = 0.2 + z*(x - c)",
                                      {.vary = {{"a", 0.02, 0.3}, {"c", 2, 7}}});
  // Strogatz, Nonlinear Dynamics and Chaos, section 10.6.
  CHECK(label_at(result, 0.2, 2.5) == "stable cycle");
  CHECK(label_at(result, 0.2, 3.5) == "stable cycle");
  CHECK(label_at(result, 0.2, 5) == "chaos or long cycles");
  // Chaos reaches over a fold of cycles into a window, and ends there. By Runge-Kutta steps from random
  // starts.
  CHECK(label_at(result, 0.296, 4.22) == "cycle and chaos or long cycles");
  CHECK(label_at(result, 0.294, 4.5) == "stable cycle");
}

}  // namespace cycle_regions
}  // namespace taufold::testing
