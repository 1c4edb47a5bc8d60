#include "tests/diagram/cycle_support.hpp"

namespace taufold::testing {

// The places in these three are from AUTO-07p, and were checked by shooting.
TEST_CASE("forced: Duffing's resonance has two folds") {
  const Result result = cycle_diagram(paper_model("duffing"), {.vary = {{"w", 1, 2}}, .at = {{"w", 1.35}}});
  CHECK(result.form == "forced");
  CHECK(result.branches.size() == 1);
  check_places(result, Kind::cycle_fold, {1.303045970, 1.383856532}, 1e-8);
  int unstable = 0;
  for (const Solution& response : cycles_at(result, 1.35)) {
    unstable += response.unstable.value_or(9);
    CHECK(period_of(response) == within(full_turn / 1.35, 1e-12));
    CHECK(!response.trivial_multiplier);
    // Liouville's formula.
    REQUIRE(response.multipliers.size() == 2);
    CHECK((response.multipliers[0] * response.multipliers[1]).real() ==
          within(std::exp(-0.2 * full_turn / 1.35)));
  }
  CHECK(unstable == 1);
}

TEST_CASE("forced: seasonal measles doubles, beside a disease-free response") {
  const Result result = cycle_diagram(paper_model("seasonal-measles"),
                                      {.vary = {{"d", 0, 0.07}}, .at = {{"d", 0}, {"d", 0.06}}});
  check_places(result, Kind::period_doubling, {0.054156382}, 1e-8);
  const std::vector<Solution> responses = cycles_at(result, 0.06);
  REQUIRE(responses.size() == 3);
  CHECK(period_of(responses[2]) == within(2));
  CHECK(responses[2].unstable == 0);
  // Without seasons the responses are the two equilibria.
  std::vector<Solution> still = cycles_at(result, 0);
  std::ranges::sort(still, {}, &Solution::max);
  REQUIRE(still.size() == 2);
  CHECK(still[0].min[0] == within(35.862 * 100.02 / (35.842 * 1800)));
  CHECK(still[0].max[0] == within(still[0].min[0]));
  CHECK(still[1].max[2] == 0);
  CHECK(still[1].unstable == 1);
}

TEST_CASE("forced: seasonal predation has a torus point and two doublings") {
  const DiagramSettings settings{.vary = {{"b0", 0.3, 0.5}}, .attractors = 0};
  check_places(cycle_diagram(paper_model("seasonal-prey"), settings, {.set = {{"eps", 0.2}}}), Kind::torus,
               {0.3356174258}, 1e-8);
  const Result strong = cycle_diagram(paper_model("seasonal-prey"), settings);
  check_places(strong, Kind::torus, {0.3386495216}, 1e-8);
  check_places(strong, Kind::period_doubling, {0.372615435, 0.3914640305}, 1e-8);
}

TEST_CASE("forced: the unstable response is found though both folds lie outside the range") {
  const Result result =
      cycle_diagram(paper_model("duffing"), {.vary = {{"w", 1.33, 1.36}}, .at = {{"w", 1.35}}});
  CHECK(result.branches.size() == 3);
  CHECK(cycles_at(result, 1.35).size() == 3);
}

TEST_CASE("forced: a linear delay equation has the gain and the multipliers of its transfer function") {
  const Result result =
      cycle_diagram("par w=1\nx'=-x(t-1)/e+1000*sin(w*t)", {.vary = {{"w", 0.5, 3}}, .at = {{"w", 2}}});
  const Solution response = cycle_at(result, 2);
  const std::complex<double> z(0, 2);
  CHECK(response.max[0] == within(1000 / std::abs(z + std::exp(-z - 1.0))));
  // The leading root is -1, twice.
  CHECK(std::abs(response.multipliers.at(0) * response.multipliers.at(1)) ==
        within(std::exp(-full_turn), 1e-5));
}

TEST_CASE("forced: a periodic lag") {
  // x = sin t solves it at a = 1.
  const std::string text = "par a=1\nlag=0.5+0.3*cos(t)\nx'=-x(t-lag)+a*(cos(t)+sin(t-lag))";
  const Solution response = cycle_at(cycle_diagram(text, {.vary = {{"a", -1, 2}}, .at = {{"a", 1}}}), 1);
  for (std::size_t row = 0; row < response.profile.t.size(); ++row)
    CHECK(std::abs(response.profile.state[0][row] - std::sin(response.profile.t[row])) < 1e-7);
}

TEST_CASE("forced: the edges of Mathieu's tongues, on a response that is zero") {
  // Damping c shifts a by c^2 / 4, and the edges by O(c^2). Abramowitz and Stegun, table 20.1, q = 1.
  const Result result = cycle_diagram("par a=1\nx'=v\nv'=-1e-4*v-(a-2*cos(2*t))*x-x^3",
                                      {.vary = {{"a", 1, 5}}, .switch_depth = 0, .attractors = 0});
  check_places(result, Kind::period_doubling, {1.85910807}, 1e-6);
  check_places(result, Kind::cycle_branch, {3.91702477, 4.37130098}, 1e-6);
}

TEST_CASE("forced: pulses whose height, width and timing vary") {
  const std::string text = "par h=2, d=0.25, s=0\nx'=x*(1-x)-h*heav(2*d-mod(t-s,2))*x\ndomain x>=0";
  // The mean of x'/x is zero, so that of x is 1 - h d.
  for (const Range& range : {Range{"h", 0, 6}, Range{"d", 0, 1}, Range{"s", -1, 2}}) {
    INFO(range.name);
    const Result result = cycle_diagram(text, {.vary = {range}});
    CHECK(result.branches.size() == 2);
    check_places(result, Kind::cycle_branch,
                 range.name == "s" ? std::vector<double>{} : std::vector{range.name == "h" ? 4 : 0.5}, 1e-7);
    for (const Solution& row : result.branches.front().solutions) {
      const double p = row.parameters[0];
      CHECK(std::abs(row.state[0] - (range.name == "h"   ? 1 - p / 4
                                     : range.name == "d" ? 1 - 2 * p
                                                         : 0.5)) < 1e-4);
    }
  }
}

TEST_CASE("forced: without a domain, the branch through a threshold is listed once") {
  const Result result =
      cycle_diagram("par r=1\nx'=x*(r+cos(t)-x)", {.vary = {{"r", -1, 1}}, .at = {{"r", -0.5}, {"r", 0.5}}});
  check_places(result, Kind::cycle_branch, {0}, 1e-7);
  CHECK(cycles_at(result, -0.5).size() == 2);
  CHECK(cycles_at(result, 0.5).size() == 2);
}

TEST_CASE("forced: a subharmonic that is tied to nothing, with its stroboscopic values and exponent") {
  // In a frame that turns at a third of the forcing's rate this is r' = r g(r), phi' = -sin(3 phi) r^3 / 10,
  // with g = a - (r^2 - 1)^2. Its rings are born at a = 0.
  const std::string text =
      "par a=0\nq=x^2+y^2\ng=a-(q-1)^2\nturn=1/3-((3*x^2*y-y^3)*cos(t)-(x^3-3*x*y^2)*sin(t))/10\n"
      "x'=g*x-turn*y\ny'=g*y+turn*x";
  const Result result = cycle_diagram(text, {.vary = {{"a", -0.2, 0.5}}, .at = {{"a", 0.25}}});
  check_places(result, Kind::cycle_fold, {0}, 1e-7);
  const double radius = std::sqrt(1.5);
  const auto found = std::ranges::find_if(
      result.attractors, [](const Attractor& each) { return each.parameters[0] == 0.25 && each.max[0] > 1; });
  REQUIRE(found != result.attractors.end());
  CHECK(found->branch);
  CHECK(found->lyapunov.value_or(0) == within(-0.3 * std::pow(radius, 3), 1e-4));
  std::vector<double> strobed = found->peaks.at(0);
  std::ranges::sort(strobed);
  REQUIRE(strobed.size() == 3);
  for (const int k : {0, 1, 2}) CHECK(strobed[k] == within(k < 2 ? -radius / 2 : radius, 1e-3));
}

TEST_CASE(
    "forced: an oscillation that ignores the forcing is a torus, and the two-well oscillator is chaotic") {
  const auto only_attractor = [](const std::string& text, double low, double high) {
    const Result result =
        compute_diagram(Model::from_text(text),
                        {.vary = {{"a", low, high}}, .cycles = false, .attractors = 1, .effort = 0.3});
    return *std::ranges::find(result.attractors, std::vector{std::lerp(low, high, 0.5)},
                              &Attractor::parameters);
  };
  const Attractor torus = only_attractor("par a=1\n" + ring("a-q+0.3*cos(sqrt(7)*t)"), 0.99, 1.01);
  CHECK(torus.kind == AttractorKind::torus);
  CHECK(std::abs(torus.lyapunov.value_or(1)) < 0.01);
  // Guckenheimer and Holmes, section 2.2.
  const Attractor chaos = only_attractor("par a=0.4\nx'=v\nv'=x-x^3-0.25*v+a*cos(t)", 0.399, 0.401);
  CHECK(chaos.kind == AttractorKind::chaos);
  CHECK(chaos.lyapunov.value_or(0) > 0.05);
}

TEST_CASE("forced: the folds of Duffing's resonance pass through a cusp, around two stable responses") {
  const Result result =
      compute_diagram(paper_model("duffing"),
                      {.vary = {{"w", 1.1, 1.6}, {"F", 0.05, 0.4}}, .at = {{"F", 0.3}}, .attractors = 0});
  CHECK(result.warnings.empty());
  CHECK(only_branch(result, Kind::cycle_fold).ends == std::array{End::range, End::range});
  check_places(result, Kind::mark, {1.303045970, 1.383856532}, 1e-7);
  // Harmonic balance has it where w^2 - 1 = 0.2 sqrt(3) w and F^2 = 32 (0.2 w)^3 / (9 sqrt(3)).
  const std::vector<Solution> cusps = solutions_of_kind(result, Kind::cusp);
  REQUIRE(cusps.size() == 1);
  CHECK(std::abs(cusps[0].parameters[0] - 1.1881) < 3e-3);
  CHECK(std::abs(cusps[0].parameters[1] - 0.1660) < 3e-3);
  std::vector<std::string> labels;
  for (const Region& region : result.regions) labels.push_back(region.label);
  std::ranges::sort(labels);
  CHECK(labels == std::vector<std::string>{"response of period 1", "responses of periods 1 and 1"});
}

TEST_CASE("forced: strong resonances on a curve of torus points") {
  // The zero response has the multipliers exp(2 pi (a - w^2 +- i w)).
  const std::string text = "par a=0, w=0.3\ng=a-w^2+0.5*cos(t)-x^2-y^2\nx'=g*x-w*y\ny'=g*y+w*x";
  const Result result =
      compute_diagram(Model::from_text(text), {.vary = {{"w", 0.2, 0.4}, {"a", 0, 0.2}}, .attractors = 0});
  REQUIRE(solutions_of_kind(result, Kind::resonance).size() == 2);
  for (const int order : {3, 4}) {
    const double w = 1.0 / order;
    CHECK(solution_near(result, Kind::resonance, w, w * w).coefficients == NamedValues{{"order", order}});
  }
}

TEST_CASE("forced: a loop of subharmonics is whole, and is listed once") {
  const Result result =
      compute_diagram(Model::from_text("par p=1\nb=p*29.8656*(1+0.2115*cos(2*pi*t))\nS'=0.0899*(1-S)-b*S*I\n"
                                       "I'=b*S*I-29.8656*I\ndomain S>=0, I>=0"),
                      {.vary = {{"p", 0.5, 5.6664}}, .at = {{"p", 1.7933}, {"p", 2.823}, {"p", 4.7805}}});
  int loops = 0;
  for (const Branch& branch : result.branches) {
    CHECK((branch.ends[0] == End::closed) == (branch.ends[1] == End::closed));
    loops += branch.ends[0] == End::closed ? 1 : 0;
  }
  CHECK(loops > 0);
  const std::vector<Solution> responses = cycles_at(result, 2.823);
  for (std::size_t k = 0; k < responses.size(); ++k) {
    for (std::size_t j = 0; j < k; ++j) CHECK(std::abs(responses[k].min[0] - responses[j].min[0]) > 1e-7);
  }
}

TEST_CASE("forced: a resonance is listed once, though a start lies beside its fold") {
  const Result result =
      cycle_diagram("par w=1\nx'=v\nv'=-0.329*v-x-x^3+0.9363*cos(w*t)",
                    {.vary = {{"w", 1.1308, 2.4563}}, .at = {{"w", 1.5464}, {"w", 1.928}, {"w", 2.0293}}});
  CHECK(result.branches.size() == 1);
  CHECK(solutions_of_kind(result, Kind::cycle_fold).size() == 2);
}

TEST_CASE("forced: a torus beside a resonance is told, once") {
  // The ring turns by 1.002 / 5 of a turn in a period, whatever the forcing does to its radius.
  const std::string text = "par a=1\n" + ring("a-q+0.3*cos(5*t/1.002)");
  const Result result =
      compute_diagram(Model::from_text(text), {.vary = {{"a", 0.9, 1.1}}, .at = {{"a", 1}}});
  std::vector<AttractorKind> kinds;
  for (const Attractor& attractor : result.attractors) {
    if (attractor.parameters[0] == 1) kinds.push_back(attractor.kind);
  }
  CHECK(kinds == std::vector{AttractorKind::torus});
}

TEST_CASE("held time turns a stimulus into a parameter") {
  const Model model = Model::from_text("par I0=0\nv'=v-v^3/3-w+I0+heav(t-100)*(1-I0)\nw'=0.08*(v+0.7-0.8*w)");
  const DiagramSettings settings{.vary = {{"I0", 0, 2}}};
  CHECK_THROWS_WITH_AS(compute_diagram(model, settings), doctest::Contains("`hold_time`"), InputError);
  CHECK_THROWS_WITH_AS(find_equilibria(model), doctest::Contains("`hold_time`"), InputError);
  // The trace 1 - v^2 - 0.064 vanishes.
  const auto current = [](double v) { return (v + 0.7) / 0.8 - v + v * v * v / 3; };
  const double v = std::sqrt(0.936);
  check_places(complete_diagram(model, settings, {.hold_time = 0}), Kind::hopf, {current(-v), current(v)});
  CHECK(current(find_equilibria(model, {.hold_time = 200}).points.at(0).solution.state[0]) == within(1));
}

}  // namespace taufold::testing
