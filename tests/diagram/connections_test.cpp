// Unless a closed form is given, the values are from AUTO-07p at long periods, or from shooting along the
// saddles' invariant manifolds with SciPy.
#include "taufold/output.hpp"
#include "tests/diagram/cycle_support.hpp"

namespace taufold::testing {
namespace connections {

constexpr double accuracy = 1e-7;

// The loop h = 0 is invariant at p = q^2, and its saddle at the origin has the roots q + 1 and q - 1.
const std::string planted_loop =
    "par p=0, q=-0.3\nh = y^2 - x^2*(1 - x)\nx' = y + q*x*(1 - x)\n"
    "y' = x - 1.5*x^2 + q*y*(1 - 1.5*x) + y*(p - q^2 - h)\ndomain x >= -0.5, x <= 1.5\n";
const std::string takens = "par b1=0, b2=-0.5\nx' = y\ny' = b1 + b2*x + x^2 - x*y";
const std::string lorenz = "par rho=20, sigma=10\nx' = sigma*(y - x)\ny' = rho*x - y - x*z\nz' = x*y - 8/3*z";
const std::string circuit =
    "par nu=-0.9, be=0.6\nc = 0.933578*(y - x)^3\nx' = (be*y - (be + nu)*x - 0.328578*x^3 + c)/0.6\n"
    "y' = be*(x - y) - z - c\nz' = y";
const std::string allee =
    "par m=0.6, l=0.2\nx' = x*(x - l)*(1 - x) - x*y\ny' = (x - m)*y\ndomain x >= 0, y >= 0";
const std::string morris_lecar =
    "par I=0, phi=0.23\nV' = (I - 2*(V + 60) - 8*w*(V + 84) - 2*(1 + tanh((V + 1.2)/18))*(V - 120))/20\n"
    "w' = phi*((1 + tanh((V - 12)/17.4))/2 - w)*cosh((V - 12)/34.8)";
const std::string neurons =
    "par e=-1.3, q=1.3428\ng = 1/(1 + exp(-4*x(t-1)))\nx' = -x + 2.6*g - q*y(t-1) + e\ny' = -y + g - 1/2";

Solution only_point(const Result& result, Kind kind) {
  const std::vector<Solution> found = solutions_of_kind(result, kind);
  REQUIRE(found.size() == 1);
  return found.front();
}

/// The marks on curves of this kind are exactly those at the given places, in increasing order.
void check_marks(const Result& result, Kind kind, const std::vector<std::array<double, 2>>& expected) {
  std::vector<std::vector<double>> found;
  for (const Point& point : result.points) {
    if (point.kind == Kind::mark && result.branches[point.branch.value_or(0) - 1].kind == kind)
      found.push_back(point.solution.parameters);
  }
  REQUIRE(found.size() == expected.size());
  for (const auto& place : expected) {
    const double p = std::get<0>(place);
    const double q = std::get<1>(place);
    INFO(p, ", ", q);
    const auto is_there = [&](const std::vector<double>& mark) {
      return mark[0] == doctest::Approx(p).epsilon(accuracy) &&
             mark[1] == doctest::Approx(q).epsilon(accuracy);
    };
    CHECK(std::ranges::any_of(found, is_there));
  }
}

TEST_CASE("a planted homoclinic orbit ends its branch, with its saddle and its orbit") {
  const Result result = cycle_diagram(planted_loop, {.vary = {{"p", -1, 0.5}}});
  const Solution point = only_point(result, Kind::homoclinic);
  CHECK(point.parameters[0] == doctest::Approx(0.09).epsilon(accuracy));
  CHECK(std::hypot(point.state[0], point.state[1]) < 1e-12);
  REQUIRE(point.roots.size() == 2);
  CHECK(point.roots[0].real() == within(0.7));
  CHECK(point.roots[1].real() == within(-1.3));
  CHECK(named_coefficient(point, "saddle_quantity") == within(-0.6));
  CHECK(point.unstable == 0);
  CHECK(point.max[0] == within(1));

  const std::vector<double>& x = point.profile.state[0];
  const std::vector<double>& y = point.profile.state[1];
  CHECK(std::ranges::is_sorted(point.profile.t));
  CHECK(std::hypot(x.front(), y.front()) < 1e-4);
  double miss = 0;
  for (std::size_t k = 0; k < x.size(); ++k)
    miss = std::max(miss, std::abs(y[k] * y[k] - x[k] * x[k] * (1 - x[k])));
  CHECK(miss < accuracy);

  const Branch branch = only_branch(result);
  CHECK(branch.ends[1] == End::homoclinic);
  CHECK(branch.solutions.back().parameters == point.parameters);
  CHECK(branch.solutions.back().unstable == 0);
  CHECK(to_table(result).find("stable cycles, saddle_quantity -0.6") != std::string::npos);
  CHECK(to_json(from_json(to_json(result))) == to_json(result));
}

TEST_CASE("homoclinic points of known models") {
  const auto check = [](const std::string& text, const Range& range, const NamedValues& set,
                        const std::vector<double>& expected) {
    check_places(cycle_diagram(text, {.vary = {range}, .attractors = 0}, {.set = set}), Kind::homoclinic,
                 expected, accuracy);
  };
  check(takens, {"b1", -0.3, 0.1}, {}, {-0.05655517075});
  check(lorenz, {"rho", 5, 30}, {}, {13.92655741, 13.92655741});
  check(morris_lecar, {"I", 0, 150}, {}, {35.00673420});
  check(neurons, {"e", -1.5, -1.1}, {}, {-1.3391821863, -1.2608178137});
}

TEST_CASE("Shilnikov's condition is told apart from a tame saddle-focus") {
  const DiagramSettings settings{.vary = {{"nu", -0.9, -0.4}}, .switch_depth = 0, .attractors = 0};
  for (const auto& [be, nu, holds] : {std::tuple{0.5, -0.7198171072, true}, {0.6, -0.7213092506, false}}) {
    const Result result = cycle_diagram(circuit, settings, {.set = {{"be", be}}});
    check_places(result, Kind::homoclinic, {nu, nu}, accuracy);
    for (const Solution& point : solutions_of_kind(result, Kind::homoclinic)) {
      CHECK(named_coefficient(point, "shilnikov") == (holds ? 1 : 0));
      CHECK((named_coefficient(point, "saddle_quantity") > 0) == holds);
    }
    CHECK((to_table(result).find("saddle-focus, Shilnikov's condition holds") != std::string::npos) == holds);
  }
}

TEST_CASE("no step passes over two doublings, where a multiplier goes from 1 to -1 beside a saddle-focus") {
  std::string model = circuit;
  const Result result = cycle_diagram(model.replace(model.find("be=0.6"), 6, "be=0.602199"),
                                      {.vary = {{"nu", -0.75, -0.6}}, .attractors = 0});
  // Simulation at nu = -0.72115 settles on loops that take 23.2 and 27.7 in turn. Each mirror image has two
  // points.
  const auto bounds_them = [](const Solution& point) {
    return period_of(point) > 23.2 && period_of(point) < 27.7;
  };
  CHECK(std::ranges::count_if(solutions_of_kind(result, Kind::period_doubling), bounds_them) == 4);
}

TEST_CASE("connections with a symmetry, a turning angle or invariant faces") {
  const Result pair =
      cycle_diagram("par b=0\nx' = y\ny' = -x + b*y + x^3 - x^2*y", {.vary = {{"b", -0.1, 0.5}}});
  check_places(pair, Kind::heteroclinic, {0.2011682289}, accuracy);

  // Each loop, and the figure-eight.
  const Result eight =
      cycle_diagram("par b=1\nx' = y\ny' = x + b*y - x^3 - x^2*y", {.vary = {{"b", 0.5, 1.2}}});
  check_places(eight, Kind::homoclinic, std::vector(3, 0.8137936631), accuracy);

  const Result pendulum = cycle_diagram("par I=0\nx' = y\ny' = I - y/2 - sin(x)", {.vary = {{"I", 0, 1.5}}});
  check_places(pendulum, Kind::homoclinic, {0.5973832003}, accuracy);
  const std::vector<double> angle = only_point(pendulum, Kind::homoclinic).profile.state[0];
  CHECK(angle.back() - angle.front() == within(full_turn));

  check_places(cycle_diagram(allee, {.vary = {{"m", 0.3, 0.9}}}), Kind::heteroclinic, {0.5384159835},
               accuracy);
}

TEST_CASE("a robust heteroclinic cycle sheds a cycle where contraction and expansion balance") {
  // At each saddle the roots are 1 - a and -0.2.
  const Result result = cycle_diagram(
      "par a=0.8\nx' = x*(1 - x - a*y - 1.2*z + 0.2*x*y)\ny' = y*(1 - y - a*z - 1.2*x + 0.2*y*z)\n"
      "z' = z*(1 - z - a*x - 1.2*y + 0.2*z*x)\ndomain x >= 0, y >= 0, z >= 0",
      {.vary = {{"a", 0.5, 0.95}}, .attractors = 0});
  check_places(result, Kind::heteroclinic, {0.8}, 1e-6);
}

TEST_CASE("a saddle-node on a cycle lies exactly on its fold") {
  const Result phase = cycle_diagram("par I=0\nx' = I - sin(x)", {.vary = {{"I", 0, 2}}});
  check_places(phase, Kind::snic, {1});
  CHECK(only_point(phase, Kind::snic).state[0] == within(full_turn / 4));

  const Result neuron =
      cycle_diagram(morris_lecar, {.vary = {{"I", 0, 150}}, .attractors = 0}, {.set = {{"phi", 0.1}}});
  check_places(neuron, Kind::snic, {39.96315309275});
  check_places(neuron, Kind::homoclinic, {});
  CHECK(only_branch(neuron).solutions.back().parameters[0] == within(39.96315309275, 1e-10));
}

TEST_CASE("a homoclinic orbit lies just beyond the branch point at which its cycles all but stop") {
  // The saddle leaves the prey's axis at K = 8.9795448721, 7.9385485170 and 6.0856798206.
  for (const auto& [d, value] :
       {std::pair{"0.11", 8.9795448771}, {"0.124", 7.9385487417}, {"0.16", 6.0857550932}}) {
    const Result result =
        cycle_diagram(std::string("par K=5, d=") + d +
                          "\nf = x/(1 + x^2)\nx' = x*(1 - x/K) - f*y\ny' = (f - d)*y\ndomain x >= 0, y >= 0",
                      {.vary = {{"K", 0.5, 12}}});
    CHECK(count_branches(result, Kind::cycle) == 1);
    const Solution point = only_point(result, Kind::homoclinic);
    CHECK(point.parameters[0] == within(value, 1e-8));
    CHECK(point.state[1] > 0);
  }
}

TEST_CASE("a period that diverges where the rates are undefined gets a note and no point") {
  const Result result = cycle_diagram(
      "par a=1\nx' = x*(1 - x) - a*x*y/(x + y)\ny' = -y/2 + 0.8*x*y/(x + y)\ndomain x >= 0, y >= 0",
      {.vary = {{"a", 1, 2}}, .attractors = 0});
  CHECK(only_branch(result).ends[1] == End::homoclinic);
  for (const Kind kind : {Kind::homoclinic, Kind::heteroclinic, Kind::snic}) check_places(result, kind, {});
  CHECK(has_note(result, "no connecting orbit is listed"));
}

TEST_CASE("a planted homoclinic curve has its neutral saddle") {
  const Result result = cycle_diagram(
      planted_loop, {.vary = {{"p", -0.5, 0.5}, {"q", -0.4, 0.3}}, .at = {{"q", -0.25}}, .attractors = 0});
  const Branch curve = only_branch(result, Kind::homoclinic);
  CHECK(curve.ends == std::array{End::range, End::range});
  for (const Solution& row : curve.solutions) {
    const double q = row.parameters[1];
    CHECK(std::abs(row.parameters[0] - q * q) < 1e-5);
    if (std::abs(q) > 1e-6) CHECK(row.unstable == (q > 0 ? 1 : 0));
  }
  check_marks(result, Kind::homoclinic, {{0.0625, -0.25}});
  const Solution neutral = only_point(result, Kind::neutral_saddle);
  CHECK(std::hypot(neutral.parameters[0], neutral.parameters[1]) < accuracy);
}

TEST_CASE("a planted Belyakov point lies where the leading roots of the saddle merge") {
  // The driven pair has the roots -0.4 +- sqrt(-(q + 0.2) / 10).
  const Result result = cycle_diagram(planted_loop + "u' = v\nv' = x - (0.18 + q/10)*u - 0.8*v",
                                      {.vary = {{"p", -0.5, 0.5}, {"q", -0.4, -0.1}}, .attractors = 0});
  const Solution point = only_point(result, Kind::belyakov);
  CHECK(point.parameters[0] == within(0.04, 1e-6));
  CHECK(point.parameters[1] == within(-0.2, 1e-6));
}

TEST_CASE("a homoclinic curve leaves a Bogdanov-Takens point") {
  DiagramSettings settings{.vary = {{"b1", -0.5, 0.3}, {"b2", -1.2, 0.5}},
                           .at = {{"b2", -1}, {"b2", -0.5}, {"b2", -1e-3}, {"b2", -1e-5}}};
  const Result result = cycle_diagram(takens, settings);
  const Branch curve = only_branch(result, Kind::homoclinic);
  CHECK(curve.ends == std::array{End::joined, End::range});
  CHECK(curve.solutions.front().parameters == only_point(result, Kind::bogdanov_takens).parameters);
  // Near the point, b1 = -6 b2^2 / 25.
  check_marks(result, Kind::homoclinic,
              {{-0.2136021984, -1}, {-0.05655517075, -0.5}, {-2.4e-7, -1e-3}, {-2.4e-11, -1e-5}});
  CHECK_FALSE(has_note(result, "more to draw"));
  CHECK(has_note(complete_diagram(takens, settings), "more to draw"));
}

TEST_CASE("mirror images share one homoclinic curve") {
  const Result result = cycle_diagram(lorenz, {.vary = {{"rho", 5, 30}, {"sigma", 5, 25}},
                                               .at = {{"sigma", 7}, {"sigma", 10}, {"sigma", 20}},
                                               .attractors = 0});
  CHECK(only_branch(result, Kind::homoclinic).ends == std::array{End::range, End::range});
  check_marks(result, Kind::homoclinic, {{14.44560593, 7}, {13.92655741, 10}, {16.09389828, 20}});
}

TEST_CASE("a curve of heteroclinic cycles") {
  const Result result = cycle_diagram(
      allee, {.vary = {{"m", 0.3, 0.95}, {"l", 0.1, 0.7}}, .at = {{"l", 0.2}, {"l", 0.5}}, .attractors = 0});
  CHECK(only_branch(result, Kind::heteroclinic).ends == std::array{End::range, End::range});
  check_marks(result, Kind::heteroclinic, {{0.5384159835, 0.2}, {0.7354422440, 0.5}});
}

TEST_CASE("a homoclinic curve ends on a curve of folds, which goes on with the saddle-node on a cycle") {
  const Result result = cycle_diagram(
      morris_lecar, {.vary = {{"I", 0, 100}, {"phi", 0.05, 0.4}}, .at = {{"phi", 0.23}}, .attractors = 0});
  check_marks(result, Kind::homoclinic, {{35.00673420, 0.23}});
  const Solution point = only_point(result, Kind::saddle_node_homoclinic);
  CHECK(point.parameters[0] == within(39.96315309275, 1e-10));
  CHECK(point.parameters[1] == within(0.1942313227));
  const Branch snic = only_branch(result, Kind::snic);
  CHECK(snic.solutions.front().parameters[1] == within(0.05));
  CHECK(snic.solutions.back().parameters == point.parameters);
}

TEST_CASE("a saddle-focus turns neutral along its homoclinic curve") {
  const Result result =
      cycle_diagram(circuit, {.vary = {{"nu", -0.75, -0.6}, {"be", 0.55, 0.62}}, .at = {{"be", 0.6}}});
  check_marks(result, Kind::homoclinic, {{-0.7213092506, 0.6}});
  // The roots at the origin are r and -r +- i w, so that the trace is -r.
  const Solution point = only_point(result, Kind::neutral_saddle);
  const double nu = point.parameters[0];
  const double be = point.parameters[1];
  const double r = be + (be + nu) / 0.6;
  CHECK(std::abs((r + (be + nu) / 0.6) * (r * r + be * r + 1) - be * be * r / 0.6) < 1e-6);
  CHECK(has_note(result, "Shilnikov's condition holds on curve"));
}

TEST_CASE("homoclinic curves of a delay equation leave its Bogdanov-Takens points") {
  const Result result = cycle_diagram(
      neurons,
      {.vary = {{"e", -1.8, -0.8}, {"q", 0.5, 2}}, .at = {{"q", 1.3428}, {"e", -1.3}}, .attractors = 0});
  check_marks(result, Kind::homoclinic,
              {{-1.2608178137, 1.3428}, {-1.3391821863, 1.3428}, {-1.3, 1.459868423}, {-1.3, 1.459868423}});
  for (const Solution& point : solutions_of_kind(result, Kind::bogdanov_takens)) {
    const auto leaves = [&](const Branch& curve) {
      return curve.solutions.front().parameters == point.parameters;
    };
    CHECK(std::ranges::count_if(branches_of_kind(result, Kind::homoclinic), leaves) == 1);
  }
}

}  // namespace connections
}  // namespace taufold::testing
