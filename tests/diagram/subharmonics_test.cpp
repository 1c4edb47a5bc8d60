// Attractors of forced equations that are easy to miss. The expected ones are those that the Runge-Kutta map
// of tests/robustness/forced settles on, from hundreds of starts.
#include "tests/diagram/cycle_support.hpp"

namespace taufold::testing {
namespace {

// A diagram over a short range about the value, which is marked.
Result diagram_about(const std::string& equations, double value, double reach = 1e-4) {
  return compute_diagram(
      Model::from_text("par p=1\n" + equations),
      {.vary = {{"p", value - reach, value + reach}}, .at = {{"p", value}}, .switch_depth = 1});
}

// How many periods of the forcing each attractor at the value has, or 0 if it is no response.
std::vector<std::size_t> attracting_periods(const Result& result, double value) {
  std::vector<std::size_t> periods;
  for (const Attractor& each : result.attractors) {
    if (each.parameters[0] == value)
      periods.push_back(each.kind == AttractorKind::cycle ? each.peaks.at(0).size() : 0);
  }
  std::ranges::sort(periods);
  return periods;
}

}  // namespace

TEST_CASE("forced: subharmonics that attract one start in fifty") {
  const Result result = diagram_about(
      "b=p*29.2282*(1+0.158*cos(2*pi*t))\nS'=0.0974*(1-S)-b*S*I\nI'=b*S*I-29.2282*I\ndomain S>=0, I>=0",
      1.678);
  CHECK(attracting_periods(result, 1.678) == std::vector<std::size_t>{1, 7, 8});
}

TEST_CASE("forced: a subharmonic is not lost in the chaos about it") {
  const Result result = diagram_about(
      "b=p*(1+0.485*sin(2*pi*t/7.9041))\nx'=x*(1-x)-2.3204*x*y/(b+x)\ny'=2.3204*x*y/(b+x)-y\ndomain x>=0, "
      "y>=0",
      0.3456, 1e-5);
  CHECK(std::ranges::count(attracting_periods(result, 0.3456), 8) == 1);
}

TEST_CASE("forced: chaos that is made of the arcs of a stable subharmonic") {
  const Result result = diagram_about(
      "b=p*25.3437*(1+0.2145*cos(2*pi*t))\nS'=0.0717*(1-S)-b*S*I\nI'=b*S*I-25.3437*I\ndomain S>=0, I>=0",
      6.0448);
  CHECK(attracting_periods(result, 6.0448) == std::vector<std::size_t>{0, 2, 6});
}

TEST_CASE("forced: chaos in narrow bands, which transients pass close by") {
  const Result result = diagram_about(
      "b=p*20.388*(1+0.2967*cos(2*pi*t))\nS'=0.1103*(1-S)-b*S*I\nI'=b*S*I-20.388*I\ndomain S>=0, I>=0",
      2.032);
  CHECK(attracting_periods(result, 2.032) == std::vector<std::size_t>{0, 1, 24});
}

TEST_CASE("forced: a subharmonic that has just lost its symmetry comes with its mirror image") {
  const Result result = diagram_about("x'=v\nv'=x-x^3-0.1668*v+p*cos(1.4159*t)", 0.3182, 1e-3);
  std::vector<Solution> twins = cycles_at(result, 0.3182);
  std::erase_if(twins, [](const Solution& each) { return each.unstable != 0 || period_of(each) < 20; });
  REQUIRE(twins.size() == 2);
  CHECK(twins[0].max[0] == within(-twins[1].min[0], 1e-6));
  CHECK(std::abs(twins[0].max[0] - twins[1].max[0]) > 1e-3);
}

TEST_CASE("forced: a subharmonic on 9% of the range that attracts one start in thirty") {
  const Result result =
      compute_diagram(Model::from_text("par w=1\nx'=y\ny'=-0.1*y+0.5*x-0.5*x^3+0.1*cos(w*t)\ninit x=1"),
                      {.vary = {{"w", 0.5, 1.3}}});
  // It is stable from 1.0966 to 1.1706, and another from 0.6502 to 0.6602.
  for (const auto& window : {std::pair(1.097, 1.17), std::pair(0.6503, 0.6601)}) {
    const auto is_in_window = [&](const Solution& row) {
      const double w = row.parameters[0];
      return row.unstable == 0 && std::lround(period_of(row) * w / full_turn) == 3 && w > window.first &&
             w < window.second;
    };
    CHECK(std::ranges::any_of(result.branches, [&](const Branch& branch) {
      return std::ranges::any_of(branch.solutions, is_in_window);
    }));
  }
}

TEST_CASE("forced: an angle that acts only through the forcing") {
  // A compass in an alternating field rests at 0 and at pi, up to the first parametric resonance.
  const Result result =
      compute_diagram(Model::from_text("par m=0.2\nx'=y\ny'=-0.174*y+m*cos(t)*sin(x)\ninit x=0.3"),
                      {.vary = {{"m", 0.1, 0.15}}, .at = {{"m", 0.12}}});
  CHECK(result.warnings.empty());
  CHECK(attracting_periods(result, 0.12) == std::vector<std::size_t>{1, 1});
}

TEST_CASE("forced: tori far beyond all that is known get a warning") {
  // After Minorsky. Delayed damping feeds the swings of every other band of frequencies, without end.
  const Result result = compute_diagram(
      Model::from_text("par f=0.5\nx'=-0.05*x-0.1*x(t-2*pi/3)-y-0.3*y^3+f*cos(1.5*t)\ny'=x\ninit y=0.1"),
      {.vary = {{"f", 0.3, 0.5}}});
  REQUIRE(result.warnings.size() == 1);
  CHECK(result.warnings[0].starts_with("orbits stay far outside"));
}

TEST_CASE("forced: a subharmonic in a well from which most starts escape") {
  // An electrostatic resonator, whose period doubles from w = 1.586 to 1.747.
  const Result result = compute_diagram(
      Model::from_text(
          "par w=1\nx'=y\ny'=-0.05*y-x+0.06*(1+0.25*cos(w*t))^2/(1-x)^2\ninit x=0.07\ndomain x<=1"),
      {.vary = {{"w", 0.4, 2}}});
  const auto is_doubled = [](const Solution& row) {
    const double w = row.parameters[0];
    return row.unstable == 0 && std::lround(period_of(row) * w / full_turn) == 2 && w > 1.58 && w < 1.75;
  };
  CHECK(std::ranges::any_of(result.branches, [&](const Branch& branch) {
    return std::ranges::any_of(branch.solutions, is_doubled);
  }));
}

TEST_CASE("forced: a window in chaos is found between the values searched") {
  const Result result =
      compute_diagram(paper_model("seasonal-prey"), {.vary = {{"b0", 0.2, 0.6}}}, {.set = {{"eps", 0.2}}});
  CHECK(result.warnings.empty());
  const auto is_in_window = [](const Solution& row) {
    return row.unstable == 0 && std::abs(period_of(row) - 5) < 1e-6 &&
           std::abs(row.parameters[0] - 0.2144) < 1.2e-3;
  };
  CHECK(std::ranges::any_of(result.branches, [&](const Branch& branch) {
    return std::ranges::any_of(branch.solutions, is_in_window);
  }));
}

}  // namespace taufold::testing
