#include "tests/diagram/cycle_support.hpp"
#include "tests/diagram/region_lookup.hpp"

namespace taufold::testing {
namespace {

// The first parameter at the marks of this value of the second, on the curves of one kind.
std::vector<double> marked_on_curves(const Result& result, Kind kind, double value) {
  std::vector<double> found;
  for (const Point& point : result.points) {
    if (point.kind == Kind::mark && point.solution.parameters[1] == value &&
        result.branches[point.branch.value_or(1) - 1].kind == kind)
      found.push_back(point.solution.parameters[0]);
  }
  std::ranges::sort(found, std::ranges::greater{});
  return found;
}

const std::string bautin_plane = "par m=0, b=0\n" + ring("m + b*q - q^2");

}  // namespace

TEST_CASE("the regions around a generalized Hopf point are told by what attracts, and have their cycles") {
  const Result result = cycle_diagram(bautin_plane, {.vary = {{"m", -2, 1}, {"b", -1, 2}}});
  REQUIRE(result.regions.size() == 3);
  CHECK(label_at(result, -1.5, 1) == "one stable equilibrium");
  CHECK(label_at(result, 0.5, 0) == "stable cycle");
  // The folds lie on m = -b^2/4, which is tangent to the Hopf curve.
  for (const double b : {0.1, 0.5, 1.0, 1.9}) {
    CHECK(label_at(result, -b * b / 4 + 5e-4, b) == "equilibrium and cycle");
    CHECK(label_at(result, -b * b / 4 - 5e-4, b) == "one stable equilibrium");
  }
  for (const Region& region : result.regions) {
    const auto [m, b] = region.sample;
    REQUIRE(region.cycles.size() == (region.label == "one stable equilibrium" ? 0 : 1));
    for (const Solution& cycle : region.cycles) {
      CHECK(cycle.unstable == 0);
      CHECK(period_of(cycle) == within(full_turn));
      CHECK(cycle.max[0] == within(std::sqrt(b / 2 + std::sqrt(b * b / 4 + m))));
    }
  }
}

TEST_CASE(
    "an island of cycles that no Hopf point leads to, and no first cut crosses, gets its curve and region") {
  const std::string model = "par m=0, n=0\n" + ring("0.25 - 16*(m^2 + n^2) - (q - 1)^2");
  const DiagramSettings settings{.vary = {{"m", -0.5, 0.5}, {"n", -0.5, 0.5}}};
  const Result result = cycle_diagram(model, settings);
  const Branch curve = only_branch(result, Kind::cycle_fold);
  CHECK(curve.ends == std::array{End::closed, End::closed});
  for (const Solution& fold : curve.solutions)
    CHECK(std::hypot(fold.parameters[0], fold.parameters[1]) == within(0.125, 1e-4));
  REQUIRE(result.regions.size() == 2);
  CHECK(result.regions[0].holes.size() == 1);
  CHECK(label_at(result, 0, 0) == "equilibrium and cycle");
  CHECK(label_at(result, 0.1, 0.1) == "one stable equilibrium");

  DiagramSettings blind = settings;
  blind.attractors = 0;
  const Result without = cycle_diagram(model, blind);
  CHECK(without.regions.size() == 1);
  CHECK(without.attractors.empty());
}

TEST_CASE("a cusp of cycles holds the region with two stable ones") {
  // With s = q - 2, the cycles solve m + n s - s^3 = 0: three of them where 27 m^2 < 4 n^3.
  const Result result = cycle_diagram("par m=0, n=0\n" + ring("(m + n*(q - 2) - (q - 2)^3)/4"),
                                      {.vary = {{"m", -1, 1}, {"n", -0.5, 1}}});
  CHECK(result.regions.size() == 2);
  CHECK(label_at(result, 0, 0.1) == "two stable cycles");
  CHECK(label_at(result, 0.2, 0.7) == "two stable cycles");
  CHECK(label_at(result, 0.25, 0.7) == "stable cycle");
}

TEST_CASE("a curve of branch points of cycles bounds the region of two mirror images") {
  // On the ring q = m, so z = 0 loses its stability where n = m.
  const Result result = cycle_diagram("par m=1, n=0\n" + ring("m - q") + "z' = (n - q - z^2)*z",
                                      {.vary = {{"m", 0.5, 2}, {"n", 0.2, 1.5}}, .at = {{"n", 1}}});
  const Branch curve = only_branch(result, Kind::cycle_branch);
  CHECK(curve.ends == std::array{End::range, End::range});
  for (const Solution& row : curve.solutions) CHECK(row.parameters[0] == within(row.parameters[1], 1e-6));
  CHECK(marked_on_curves(result, Kind::cycle_branch, 1).at(0) == within(1));
  CHECK(label_at(result, 1.5, 0.5) == "stable cycle");
  CHECK(label_at(result, 0.7, 1.2) == "two stable cycles");
}

TEST_CASE("a curve of branch points of cycles shows where a population can invade a cycle") {
  // The mean of x^2 on the ring is m/2.
  const Result result =
      cycle_diagram("par m=1, n=1\n" + ring("m - q") + "z' = (x^2 - n - z)*z\ndomain z >= 0",
                    {.vary = {{"m", 0.5, 2}, {"n", 0.1, 1.5}}});
  for (const Solution& row : only_branch(result, Kind::cycle_branch).solutions)
    CHECK(row.parameters[0] == within(2 * row.parameters[1], 1e-5));
  REQUIRE(result.regions.size() == 2);
  for (const Region& region : result.regions) {
    REQUIRE(region.cycles.size() == 1);
    CHECK((region.cycles[0].max[2] > 1e-6) == (region.sample[0] > 2 * region.sample[1]));
  }
}

TEST_CASE("a torus, and escape, name their regions") {
  const Result torus =
      cycle_diagram("par m=1, n=0\n" + ring("m - q") +
                        "h = n - q - u^2 - v^2\nu' = h*u - 0.37*sqrt(2)*v\nv' = h*v + 0.37*sqrt(2)*u",
                    {.vary = {{"m", 0.5, 2}, {"n", 0.2, 2}}});
  CHECK(label_at(torus, 1.5, 0.5) == "stable cycle");
  CHECK(label_at(torus, 0.7, 1.5).starts_with("torus"));
  const Result escape =
      cycle_diagram("par m=0, b=1\n" + ring("m + b*q"), {.vary = {{"m", -1, 1}, {"b", 0.5, 2}}});
  CHECK(label_at(escape, -0.5, 1) == "one stable equilibrium");
  CHECK(label_at(escape, 0.5, 1) == "escape");
}

TEST_CASE(
    "beyond a branch point of cycles, the curves of an electronic oscillator pass through AUTO's points") {
  const Result result = cycle_diagram(
      "par nu=-0.6, be=0.5\nk = 0.933578*(y - x)^3\nx' = (be*(y - x) - nu*x - 0.328578*x^3 + k)/0.6\n"
      "y' = be*(x - y) + 0.6*y - z - k\nz' = y",
      {.vary = {{"nu", -0.7, -0.5}, {"be", 0.45, 0.55}}, .at = {{"be", 0.48}, {"be", 0.5}, {"be", 0.52}}});
  for (const auto [be, torus, doubling] : {std::array{0.48, -0.5930337, -0.6150246},
                                           {0.5, -0.5916502, -0.6149552},
                                           {0.52, -0.5913276, -0.6167502}}) {
    REQUIRE(marked_on_curves(result, Kind::torus, be).size() == 1);
    CHECK(marked_on_curves(result, Kind::torus, be)[0] == within(torus, 1e-6));
    CHECK(marked_on_curves(result, Kind::period_doubling, be).at(0) == within(doubling, 1e-6));
  }
  CHECK(count_branches(result, Kind::cycle_fold) == 1);
  CHECK(count_branches(result, Kind::cycle_branch) == 1);
}

TEST_CASE("the folds of a planar model's cycles have no unstable multiplier") {
  const Result result =
      cycle_diagram("par D=0.1, h=2\nr = D*(1 - x)*exp(y)\nx' = r - x\ny' = 14*r - (1 + h)*y",
                    {.vary = {{"D", 0.01, 0.3}, {"h", 1, 4}}, .attractors = 0});
  const std::vector<Branch> curves = branches_of_kind(result, Kind::cycle_fold);
  CHECK_FALSE(curves.empty());
  for (const Branch& curve : curves) {
    for (const Solution& fold : curve.solutions) CHECK(fold.unstable == 0);
  }
}

TEST_CASE("a curve of folds ends at a generalized Hopf point at which its test is lost in rounding") {
  const Result result = cycle_diagram(
      "par g=1.9, a=-1\nu' = 2*g*tanh(u(t-1.7722)) - v - u*(3.2135 - (2.0528 + a)*u + u^2/3)\nv' = 0.08*u - "
      "0.072*v",
      {.vary = {{"g", 1.8, 2}, {"a", -1.1, -0.8}}, .attractors = 0});
  const Branch curve = only_branch(result, Kind::cycle_fold);
  REQUIRE(std::ranges::count(curve.ends, End::joined) == 1);
  const Solution& end = curve.ends[0] == End::joined ? curve.solutions.front() : curve.solutions.back();
  CHECK(end.parameters == solutions_of_kind(result, Kind::generalized_hopf).at(0).parameters);
  CHECK(result.regions.size() == 3);
}

TEST_CASE("a curve of folds of doubled cycles ends on the doublings of their parents") {
  const Result result =
      cycle_diagram("par c=0.9, d=2\nx' = 2*d*(x - x^3/3) + (z - x)/2 - 2*y\ny' = x - c\nz' = (x - z)/4",
                    {.vary = {{"c", 0.8, 1}, {"d", 1, 3}}});
  CHECK(count_branches(result, Kind::cycle_fold) >= 2);
  for (const Branch& curve : result.branches) {
    for (const End end : curve.ends) CHECK((end == End::range || end == End::joined || end == End::effort));
  }
}

TEST_CASE("the delayed oscillator's large cycles end on a curve of folds that no Hopf point leads to") {
  const Result result = cycle_diagram("par a=0.75, d=4\nx' = x*(1 - x^2) - a*x(t-d)",
                                      {.vary = {{"d", 0, 8}, {"a", 0, 1.5}}, .at = {{"a", 0.75}}});
  // From the diagram in d alone, which finds these cycles by simulation.
  const Result line =
      cycle_diagram("par a=0.75, d=4\nx' = x*(1 - x^2) - a*x(t-d)", {.vary = {{"d", 1.5, 1.7}}});
  const std::vector<double> folds = marked_on_curves(result, Kind::cycle_fold, 0.75);
  REQUIRE(folds.size() == 1);
  CHECK(folds[0] == within(solutions_of_kind(line, Kind::cycle_fold).at(0).parameters[0], 1e-6));
  CHECK(label_at(result, 4, 0.53) == "two equilibria and cycle");
}

TEST_CASE("a Hopf curve that is also started from its Bogdanov-Takens point is listed once") {
  const Result result = compute_diagram(
      Model::from_text(
          "par p=1, d=2\nx' = v\nv' = sin(x) - (p*x(t-1) + d*v(t-1))*cos(x)\ndomain -1.5 < x < 1.5"),
      {.vary = {{"p", 0.7, 3}, {"d", 0.8, 4.5}}});
  int upright = 0;
  for (const Branch& curve : branches_of_kind(result, Kind::hopf)) {
    const Solution& row = curve.solutions[curve.solutions.size() / 2];
    if (std::abs(row.state[0]) > 1e-9) continue;
    ++upright;
    const double w = row.omega.value_or(0);
    CHECK(row.parameters[0] == within((1 + w * w) * std::cos(w)));
    CHECK(row.parameters[1] == within((1 + w * w) * std::sin(w) / w));
  }
  CHECK(upright == 1);
}

TEST_CASE("curves of cycles and their regions do not depend on the threads") {
  const auto digest = [](int threads) {
    const Result result = cycle_diagram("par m=0, n=0\n" + ring("0.25 - 16*(m^2 + n^2) - (q - 1)^2"),
                                        {.vary = {{"m", -0.5, 0.5}, {"n", -0.5, 0.5}}}, {.threads = threads});
    std::vector<Outline> all;
    for (const Region& region : result.regions) all.insert(all.end(), {region.boundary, {region.sample}});
    return std::pair(all, result.attractors.size());
  };
  CHECK(digest(1) == digest(2));
}

}  // namespace taufold::testing
