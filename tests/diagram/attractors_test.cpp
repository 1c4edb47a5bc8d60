// What continuation from the Hopf points cannot reach, and the search by simulation must.
#include <fmt/format.h>

#include "taufold/output.hpp"
#include "tests/diagram/cycle_support.hpp"

namespace taufold::testing {
namespace {

std::vector<Attractor> attractors_at(const Result& result, double value, AttractorKind kind) {
  std::vector<Attractor> found = result.attractors;
  std::erase_if(found,
                [&](const Attractor& each) { return each.parameters[0] != value || each.kind != kind; });
  return found;
}

Attractor only_attractor(const Result& result, double value, AttractorKind kind) {
  const std::vector<Attractor> found = attractors_at(result, value, kind);
  REQUIRE(found.size() == 1);
  return found.front();
}

const std::string lorenz_equations = "par r=28\nx' = 10*(y - x)\ny' = r*x - y - x*z\nz' = x*y - 8/3*z";

}  // namespace

TEST_CASE("an isola of cycles is found, and goes round once") {
  // The cycles have q = 2 +- sqrt(1 - p^2), and the equilibrium is always stable.
  const Result result =
      cycle_diagram("par p=0\n" + ring("1 - p^2 - (q - 2)^2"), {.vary = {{"p", -3, 4}}, .at = {{"p", 0}}});
  CHECK(only_branch(result).ends == std::array{End::closed, End::closed});
  check_places(result, Kind::cycle_fold, {-1, 1}, 1e-7);
  std::vector<Solution> cycles = cycles_at(result, 0);
  REQUIRE(cycles.size() == 2);
  std::ranges::sort(cycles, {}, &Solution::max);
  CHECK(cycles[0].max[0] == within(1));
  CHECK(cycles[0].unstable == 1);
  CHECK(cycles[1].max[0] == within(std::sqrt(3.0)));
  CHECK(cycles[1].unstable == 0);

  const Attractor cycle = only_attractor(result, 0, AttractorKind::cycle);
  CHECK(cycle.branch == only_branch(result).id);
  CHECK(cycle.max[0] == within(std::sqrt(3.0)));
  CHECK(only_attractor(result, 0, AttractorKind::equilibrium).branch == 1);
}

TEST_CASE("a cycle beside a stable equilibrium is found though its Hopf point lies outside the range") {
  const std::string model = "par p=0\n" + ring("p + 2*q - q^2");
  const Result result = cycle_diagram(model, {.vary = {{"p", -2, -0.75}}, .at = {{"p", -0.75}}});
  CHECK(only_branch(result).ends == std::array{End::range, End::range});
  check_places(result, Kind::cycle_fold, {-1}, 1e-7);
  CHECK(cycles_at(result, -0.75).size() == 2);

  const Result without = cycle_diagram(model, {.vary = {{"p", -2, -0.75}}, .attractors = 0});
  CHECK(count_branches(without, Kind::cycle) == 0);
  CHECK(without.attractors.empty());
}

TEST_CASE("a cycle is found far outside all that is known") {
  // The equilibrium is within 0.01 of the origin, and the cycles have the radii 0.5 and 1.
  const Result result = cycle_diagram(
      "par p=1\nq = x^2 + y^2\ng = -(4*q - 1)*(q - 1)/(1 + q^2)\nx' = g*x - p*y + 0.01\ny' = g*y + p*x",
      {.vary = {{"p", 1, 2}}, .at = {{"p", 1.5}}});
  CHECK(only_attractor(result, 1.5, AttractorKind::cycle).max[0] == within(1, 0.02));
}

TEST_CASE("a cycle on a face is found however slowly the absent population dies") {
  // z grows at the mean rate 1e-3 (p - 1/2) on the cycle of radius 1.
  const Result result = compute_diagram(
      Model::from_text("par p=0\nq = (u - 2)^2 + (v - 2)^2\nu' = (1 - q)*(u - 2) - (v - 2)\n"
                       "v' = (1 - q)*(v - 2) + (u - 2)\nz' = 1e-3*z*(p - (u - 2)^2 - z)\ndomain z >= 0"),
      {.vary = {{"p", 0.1, 1}}, .at = {{"p", 0.25}}});
  check_places(result, Kind::cycle_branch, {0.5}, 1e-5);
  const Solution cycle = cycle_at(result, 0.25);
  CHECK(cycle.max[2] == 0);
  CHECK(cycle.unstable == 0);
}

TEST_CASE("a cycle is known again though a state that rests on it moves steeply with the parameter") {
  const Result result =
      cycle_diagram("par p=0\n" + ring("1 - q") + "z' = tanh(8*p)^3 - z", {.vary = {{"p", -1, 1}}});
  CHECK(only_branch(result).ends == std::array{End::range, End::range});
}

TEST_CASE("a range within a cascade has the doubling, whichever cycle is found first") {
  // The cycle of radius sqrt(p) doubles at p = a^2 = 1.
  const std::string model = "par p=0, a=1\n" + ring("p - q") + twisted_plane;
  for (const Range& range : {Range{"p", 0.5, 2}, Range{"p", 0.9999, 2}}) {
    const Result result = cycle_diagram(model, {.vary = {range}, .at = {{"p", 1.5}}});
    check_places(result, Kind::period_doubling, {1}, 1e-6);
    CHECK(period_of(solutions_of_kind(result, Kind::period_doubling).at(0)) == within(full_turn, 1e-6));
    CHECK(count_branches(result, Kind::cycle) == 2);
    const std::vector<Solution> cycles = cycles_at(result, 1.5);
    REQUIRE(cycles.size() == 2);
    CHECK(period_of(cycles[1]) == within(2 * full_turn));
    CHECK(cycles[1].unstable == 0);
  }
}

TEST_CASE("chaos is reported, also beside stable equilibria, and the same on any number of threads") {
  const DiagramSettings settings{.vary = {{"r", 20, 30}}, .at = {{"r", 22}, {"r", 24.3}, {"r", 28}}};
  const Result result = cycle_diagram(lorenz_equations, settings, {.threads = 1});
  // Viswanath (1998) gives 0.9056. The attractor appears at 24.06 (Sparrow, 1982).
  const Attractor chaos = only_attractor(result, 28, AttractorKind::chaos);
  CHECK(chaos.lyapunov.value_or(0) == within(0.9056, 0.03));
  CHECK(chaos.peaks[2].size() > 50);
  CHECK(attractors_at(result, 24.3, AttractorKind::chaos).size() == 1);
  CHECK(attractors_at(result, 24.3, AttractorKind::equilibrium).size() == 2);
  CHECK(attractors_at(result, 22, AttractorKind::chaos).empty());
  CHECK(to_json(cycle_diagram(lorenz_equations, settings, {.threads = 3})) == to_json(result));
}

TEST_CASE("wherever nothing is stable, the diagram says what happens instead") {
  const auto at = [](const std::string& model, const Range& range, double value) {
    return cycle_diagram(model, {.vary = {range}, .at = {{"p", value}}});
  };
  SUBCASE("two oscillators of incommensurate frequencies make a torus") {
    const Result result = at("par p=0\n" + ring("1 - q") +
                                 "u' = (p - u^2 - v^2)*u - 2^0.5*v\n"
                                 "v' = (p - u^2 - v^2)*v + 2^0.5*u",
                             {"p", -1, 1}, 0.81);
    check_places(result, Kind::torus, {0}, 1e-6);
    CHECK(only_attractor(result, 0.81, AttractorKind::torus).max[2] == within(0.9, 1e-3));
  }
  SUBCASE("May and Leonard's competitors have a heteroclinic cycle for a + b > 2") {
    const Result result =
        at("par p=1\nx' = x*(1 - x - 0.7*y - p*z)\ny' = y*(1 - y - 0.7*z - p*x)\n"
           "z' = z*(1 - z - 0.7*x - p*y)\ndomain x >= 0, y >= 0, z >= 0",
           {"p", 1.5, 2}, 1.75);
    CHECK(only_attractor(result, 1.75, AttractorKind::heteroclinic).max[0] == within(1, 1e-2));
  }
  SUBCASE("beyond a fold, orbits escape") {
    CHECK(!only_attractor(at("par p=0\nx' = p + x^2", {"p", -1, 1}, 0.5), 0.5, AttractorKind::unbounded)
               .branch);
  }
}

TEST_CASE("a rotation is a cycle") {
  const Result result =
      cycle_diagram("par p=0\nphi' = p - sin(phi)", {.vary = {{"p", 0, 2}}, .at = {{"p", 1.25}}});
  const Solution rotation = cycle_at(result, 1.25);
  CHECK(period_of(rotation) == within(full_turn / 0.75));
  CHECK(rotation.winding == std::vector{1});
  CHECK(std::ranges::count(only_branch(result).ends, End::homoclinic) == 1);
}

TEST_CASE("delayed phase oscillators lock at every stable speed") {
  // In step, they turn at w = 1 - sin(w tau) / 2, which is stable where cos(w tau) > 0; in opposition, with
  // both signs reversed. At tau = 6 that gives three speeds.
  const Result result = compute_diagram(
      Model::from_text("par tau=1\na' = 1 + sin(b(t-tau) - a)/2\nb' = 1 + sin(a(t-tau) - b)/2"),
      {.vary = {{"tau", 5.8, 6.2}}, .at = {{"tau", 6}}});
  const std::vector<Solution> locked = stable_cycles_at(result, 6);
  REQUIRE(locked.size() == 3);
  for (const Solution& cycle : locked) {
    const double w = full_turn / period_of(cycle);
    CHECK(w + std::copysign(0.5, std::cos(6 * w)) * std::sin(6 * w) == within(1, 1e-6));
  }
}

TEST_CASE("chaos that follows a cascade is found beside a stable equilibrium") {
  // The reaction of Willamowski and Roessler. An independent Runge-Kutta run has the exponent 0.5 at k = 30.
  const Model model = Model::from_text(
      "par k=30\nx' = x*(k - x/4 - y - z) + 1e-4*y^2\ny' = y*(x - 1e-4*y - 10)\nz' = z*(16.5 - x - z/2)\n"
      "init x=10, y=10, z=10\ndomain x >= 0, y >= 0, z >= 0");
  const Result result = compute_diagram(model, {.vary = {{"k", 22, 31}}});
  CHECK(std::ranges::any_of(result.attractors, [](const Attractor& each) {
    return each.kind == AttractorKind::chaos && std::abs(each.parameters[0] - 30) < 0.5;
  }));
}

TEST_CASE("a stable equilibrium that only simulation finds gets its branch") {
  // With so many states, Newton's method starts from the initial values alone.
  const Result result = cycle_diagram("par p=1\nx' = p*(x - 1) - (x - 1)^3\nu[1..30]' = x - u[j]\ninit x=2",
                                      {.vary = {{"p", 1, 4}}, .at = {{"p", 2.25}}});
  std::vector<Attractor> stable = attractors_at(result, 2.25, AttractorKind::equilibrium);
  REQUIRE(stable.size() == 2);
  std::ranges::sort(stable, {}, &Attractor::min);
  CHECK(stable[0].min[0] == within(-0.5));
  CHECK(stable[0].branch.has_value());
  CHECK(has_note(result, "fewer values"));
}

TEST_CASE("a ring of three has one rotating wave and six standing ones") {
  // Golubitsky and Stewart (1985): with the symmetry of a triangle, two kinds of standing wave in three
  // positions each. At the linear terms, z + 1 + 2 exp(-z tau) = 0 twice over.
  std::string model = "par tau=1\n";
  for (int k = 0; k < 3; ++k) {
    model += fmt::format(
        "x{0}' = -x{0} - 1.5*tanh(x{0}(t-tau)) + (tanh(x{1}(t-tau)) + tanh(x{2}(t-tau)))/2 - 0.3*x{0}^2\n", k,
        (k + 1) % 3, (k + 2) % 3);
  }
  const Result result =
      compute_diagram(Model::from_text(model + "domain x0 > -2, x1 > -2, x2 > -2"),
                      {.vary = {{"tau", 1.1, 1.25}}, .at = {{"tau", 1.25}}, .attractors = 0});
  int rotating = 0;
  int standing = 0;
  for (const Branch& branch : branches_of_kind(result, Kind::cycle)) {
    CHECK(branch.solutions.front().parameters[0] == within(full_turn / 3 / std::sqrt(3.0)));
    const std::vector<double>& max = branch.solutions.back().max;
    const int alike = (max[0] == within(max[1], 1e-5)) + (max[1] == within(max[2], 1e-5)) +
                      (max[2] == within(max[0], 1e-5));
    rotating += alike == 3 ? 1 : 0;
    standing += alike == 1 ? 1 : 0;
  }
  CHECK(rotating == 1);
  CHECK(standing == 6);
}

TEST_CASE(
    "with little effort the stable cycles are whole, and a note tells of the unstable ones that are left") {
  // This delayed logistic equation has Hopf points at pi/2 + 2 pi n, of which only the first has stable
  // cycles.
  const std::string model = "par tau=1\nx' = x*(1 - x(t-tau))/(1 + x(t-tau)/2)*1.5\ndomain x >= 0";
  const auto is_left = [](const Branch& branch) { return std::ranges::count(branch.ends, End::effort) > 0; };
  DiagramSettings settings{.vary = {{"tau", 0, 10}}, .attractors = 0};
  const Result whole = cycle_diagram(model, settings);
  CHECK(count_branches(whole, Kind::cycle) == 2);
  CHECK(std::ranges::none_of(whole.branches, is_left));
  CHECK(!has_note(whole, "save work"));

  settings.effort = 0.002;
  const Result sparing = cycle_diagram(model, settings);
  CHECK(has_note(sparing, "save work"));
  const Branch stable = branches_of_kind(sparing, Kind::cycle).at(0);
  CHECK(stable.ends == std::array{End::joined, End::range});
  CHECK(period_of(stable.solutions.back()) ==
        within(period_of(branches_of_kind(whole, Kind::cycle)[0].solutions.back())));
}

TEST_CASE("a population model without a domain gets a hint, and its cycles through negative values wait") {
  const std::string blowflies = "par p=8\nN' = p*N(t-15)*exp(-N(t-15)) - 0.2*N\n";
  const DiagramSettings settings{.vary = {{"p", 0.1, 10}}, .at = {{"p", 5}}};
  const Result bounded = cycle_diagram(blowflies + "domain N >= 0", settings);
  const Result free = cycle_diagram(blowflies, settings);
  CHECK(has_note(free, "'domain N >= 0'"));
  CHECK(has_note(free, "to save work"));
  CHECK(!has_note(bounded, "domain"));
  CHECK(only_attractor(free, 5, AttractorKind::cycle).max[0] ==
        within(only_attractor(bounded, 5, AttractorKind::cycle).max[0], 1e-6));
}

TEST_CASE("chaos beside a stable equilibrium is followed past its windows, to its crisis") {
  // Willamowski and Roessler (1980). Runge-Kutta runs keep the chaos at k = 29.7, and lose it at 29.65.
  const Result result = cycle_diagram(
      "par k=30\nx' = k*x - x^2/4 - x*y + 0.0001*y^2 - x*z\ny' = x*y - 0.0001*y^2 - 10*y\n"
      "z' = 16.5*z - x*z - z^2/2\ninit x=10, y=10, z=10\ndomain x >= 0, y >= 0, z >= 0",
      {.vary = {{"k", 20, 31}}});
  const auto first = std::ranges::find(result.attractors, AttractorKind::chaos, &Attractor::kind);
  REQUIRE(first != result.attractors.end());
  CHECK(first->parameters[0] > 29.65);
  CHECK(first->parameters[0] < 29.85);
}

TEST_CASE("a synchronous cycle that repels is neither chaos nor an attractor") {
  // Two Brusselators. Floquet exponents by Runge-Kutta make that cycle unstable up to D = 1.12.
  const Result result = cycle_diagram(
      "par D=1\nx' = 2 - 6.9*x + x^2*y + D*(u - x)\ny' = 5.9*x - x^2*y + 10*D*(v - y)\n"
      "u' = 2 - 6.9*u + u^2*v + D*(x - u)\nv' = 5.9*u - u^2*v + 10*D*(y - v)\ndomain x >= 0, y >= 0, u >= 0, "
      "v >= 0",
      {.vary = {{"D", 0.5, 1.1}}, .at = {{"D", 0.53}, {"D", 1.05}}});
  CHECK(result.attractors.size() > 10);
  for (const Attractor& attractor : result.attractors)
    CHECK((attractor.branch || attractor.kind == AttractorKind::unknown));
}

TEST_CASE("a singular origin is listed where it attracts, and not where orbits only pass it") {
  // Near the origin and the y axis, x / y grows at the rate 1.25 - a.
  const Result result = cycle_diagram(
      "par a=1\nx' = x*(1 - x) - a*x*y/(x + y)\ny' = y*(0.8*x/(x + y) - 0.25)\ndomain x >= 0, y >= 0",
      {.vary = {{"a", 1, 1.7}}, .at = {{"a", 1.22}, {"a", 1.24}}});
  const auto first =
      std::ranges::find_if(result.attractors, [](const Attractor& each) { return !each.branch; });
  REQUIRE(first != result.attractors.end());
  CHECK(first->max == std::vector{0.0, 0.0});
  CHECK(first->parameters[0] > 1.25);
  CHECK(first->parameters[0] < 1.26);
}

TEST_CASE("a sliver of chaos between a cascade and escape is found") {
  // Friction with two state variables (Gu, Rice, Ruina and Tse, 1984). Runge-Kutta runs are chaotic from
  // k = 0.0684 to 0.06863.
  const Result result = cycle_diagram(
      "par k=0.07\nw = 0.048*exp(x)*(0.84*x + z)\nx' = exp(x)*(y - z) + k*(1 - exp(x)) + w\ny' = k*(1 - "
      "exp(x))\nz' = -w",
      {.vary = {{"k", 0.066, 0.085}}});
  const auto chaos = std::ranges::find(result.attractors, AttractorKind::chaos, &Attractor::kind);
  REQUIRE(chaos != result.attractors.end());
  CHECK(std::abs(chaos->parameters[0] - 0.06852) < 1.2e-4);
}

TEST_CASE("populations in deep troughs do not escape through their faces") {
  // Two strains of dengue (Aguiar, Kooi and Stollenwerk, 2008). The orthant is invariant, and the total
  // bounded.
  const Result result = cycle_diagram(
      "par f=0.7\nm = 1/65\nX = 104*(A + f*C)\nY = 104*(B + f*D)\nS' = m*(1 - S) - S*(X + Y)\n"
      "A' = S*X - (52 + m)*A\nB' = S*Y - (52 + m)*B\nR' = 52*A - (2 + m)*R\nQ' = 52*B - (2 + m)*Q\n"
      "U' = 2*R - U*Y - m*U\nV' = 2*Q - V*X - m*V\nC' = V*X - (52 + m)*C\nD' = U*Y - (52 + m)*D\n"
      "domain S >= 0, A >= 0, B >= 0, R >= 0, Q >= 0, U >= 0, V >= 0, C >= 0, D >= 0",
      {.vary = {{"f", 0.6, 0.9}}, .switch_depth = 0});
  CHECK(std::ranges::count(result.attractors, AttractorKind::unbounded, &Attractor::kind) == 0);
  CHECK(std::ranges::count(result.attractors, AttractorKind::chaos, &Attractor::kind) > 3);
}

TEST_CASE("shares stay below 1 on the way to a heteroclinic cycle") {
  // Weitz and others (2016). The products of the eigenvalues at the corners make the boundary attract.
  const Result result = cycle_diagram(
      "par p=2\nx' = x*(1 - x)*((1 - n)*(x + 0.5) - n*(2.5*x + 0.5)*(1 - x/2) - n*(1 - x))\n"
      "n' = 0.3*n*(1 - n)*(p*x - (1 - x))\ndomain 0 <= x <= 1, 0 <= n <= 1",
      {.vary = {{"p", 2, 4}}});
  for (const AttractorKind kind : {AttractorKind::unbounded, AttractorKind::chaos, AttractorKind::cycle})
    CHECK(std::ranges::count(result.attractors, kind, &Attractor::kind) == 0);
  CHECK(std::ranges::count(result.attractors, AttractorKind::heteroclinic, &Attractor::kind) > 20);
}

TEST_CASE("no step of the search leaps a face that the flow cannot cross") {
  // At r = 0 the rate is positive.
  const Result result =
      cycle_diagram("par tau=1\nr' = 300/(1 + r(t-tau)/10)^2 - 80*r/(1 + r) - r/10\ndomain r >= 0",
                    {.vary = {{"tau", 0.05, 3}}});
  REQUIRE(!result.attractors.empty());
  CHECK(
      std::ranges::all_of(result.attractors, [](const Attractor& each) { return each.branch.has_value(); }));
}

TEST_CASE("an orbit diagram has every value that is asked for") {
  const Result result = cycle_diagram("par p=0\n" + ring("p - q"), {.vary = {{"p", -1, 1}}, .attractors = 5});
  CHECK(only_attractor(result, -1, AttractorKind::equilibrium).max[0] == 0);
  CHECK(only_attractor(result, -0.5, AttractorKind::equilibrium).branch == 1);
  CHECK(only_attractor(result, 0.5, AttractorKind::cycle).peaks[0].at(0) == within(std::sqrt(0.5), 2e-3));
  CHECK(only_attractor(result, 1, AttractorKind::cycle).max[0] == within(1));
  CHECK_THROWS_AS(cycle_diagram(lorenz_equations, {.vary = {{"r", 0, 1}}, .attractors = -1}), InputError);
  CHECK_THROWS_AS(cycle_diagram(lorenz_equations, {.vary = {{"r", 0, 1}}, .effort = 0}), InputError);
}

TEST_CASE("a root that only touches zero makes a branch point where branches cross, and only there") {
  check_places(complete_diagram("par p=0\nx' = x*((p - 0.3)^2 - x^2)", {.vary = {{"p", -1, 1}}}),
               Kind::branch, {0.3}, 1e-7);
  check_places(complete_diagram("par p=0\nx' = -x*((p - 0.3)^2 + x^2)", {.vary = {{"p", -1, 1}}}),
               Kind::branch, {});
}

}  // namespace taufold::testing
