// Distributed delays, against closed forms, Fourier collocation, and equivalent equations without integrals.
#include "tests/diagram/cycle_support.hpp"

namespace taufold::testing {
namespace {

using std::numbers::pi;

std::string logistic_with(const std::string& parameters, const std::string& high, const std::string& kernel) {
  return "par " + parameters + "\nx' = r*x*(1 - integral(s, 0, " + high + ", " + kernel +
         "*x(t-s)))\ninit x=0.5\ndomain x >= 0\n";
}

const std::string gamma_logistic =
    logistic_with("r=1, tau=3, m=2.5", "inf", "(m/tau)^m*s^(m-1)*exp(-m*s/tau)/gamma(m)");

double gamma_threshold(double m) { return m * std::tan(pi / (2 * m)) / std::pow(std::cos(pi / (2 * m)), m); }

Solution only_hopf(const Result& result) {
  const std::vector<Solution> found = solutions_of_kind(result, Kind::hopf);
  REQUIRE(found.size() == 1);
  return found.front();
}

double largest_difference(const std::vector<double>& a, const std::vector<double>& b) {
  REQUIRE(a.size() == b.size());
  double largest = 0;
  for (std::size_t k = 0; k < a.size(); ++k) largest = std::max(largest, std::abs(a[k] - b[k]));
  return largest;
}

}  // namespace

// The extrema and l1 are from Fourier collocation and a 30-digit solve.
TEST_CASE("kernels: the logistic equation with a uniform window") {
  const Result result =
      cycle_diagram(logistic_with("r=1", "1", "1"), {.vary = {{"r", 1, 7}}, .at = {{"r", 6}}});
  check_places(result, Kind::hopf, {pi * pi / 2});
  CHECK(only_hopf(result).omega == within(pi, 1e-10));
  CHECK(only_hopf(result).l1 == within(-0.121439532081, 1e-9));
  for (const Solution& cycle : only_branch(result).solutions) CHECK(period_of(cycle) == within(2, 1e-4));
  const Solution cycle = cycle_at(result, 6);
  CHECK(period_of(cycle) == within(2));
  CHECK(cycle.min[0] == within(0.1646238840, 3e-7));
  CHECK(cycle.max[0] == within(2.6060778933, 3e-7));
  CHECK(cycle.unstable == 0);
  CHECK(result.aux.empty());
  CHECK(cycle.aux.empty());
  CHECK(std::ranges::count(result.attractors, AttractorKind::cycle, &Attractor::kind) > 0);
}

TEST_CASE("kernels: the logistic equation with a gamma kernel of any shape") {
  const Result result =
      cycle_diagram(gamma_logistic, {.vary = {{"tau", 1, 3.6}}, .at = {{"tau", 3.5}}, .attractors = 0});
  check_places(result, Kind::hopf, {gamma_threshold(2.5)});
  CHECK(only_hopf(result).l1 == within(-0.06869908332146, 1e-9));
  CHECK(period_of(cycle_at(result, 3.5)) == within(12.6236841954, 3e-7));
  CHECK(cycle_at(result, 3.5).max[0] == within(2.8668281953, 3e-7));

  const Result whole = complete_diagram(gamma_logistic, {.vary = {{"tau", 0, 8}}}, {.set = {{"m", 2}}});
  check_places(whole, Kind::hopf, {4});
  CHECK(only_hopf(whole).l1 == within(-0.05, 1e-9));
  CHECK(whole.states == std::vector<std::string>{"x"});
  for (const double m : {0.6, 1.0})
    check_places(complete_diagram(gamma_logistic, {.vary = {{"tau", 0, 50}}}, {.set = {{"m", m}}}),
                 Kind::hopf, {});
  check_places(complete_diagram(gamma_logistic, {.vary = {{"m", 0.5, 8}}}), Kind::hopf, {2.578510293739});
}

TEST_CASE("kernels: shape and mean vary together") {
  const Result result = complete_diagram(gamma_logistic, {.vary = {{"m", 1, 6}, {"tau", 1, 8}}});
  for (const Solution& each : only_branch(result, Kind::hopf).solutions)
    CHECK(each.parameters[1] == within(gamma_threshold(each.parameters[0]), 1e-8));
  CHECK(result.regions.size() == 2);
}

TEST_CASE("kernels: the width of a window varies") {
  const Result sine = complete_diagram(logistic_with("r=1, tau=1", "tau", "pi/(2*tau)*sin(pi*s/tau)"),
                                       {.vary = {{"tau", 0, 6}}});
  check_places(sine, Kind::hopf, {4});
  CHECK(only_hopf(sine).omega == within(pi / 4, 1e-10));

  const Result pair = complete_diagram(
      "par h=1\nx' = 0.2*x - integral(s, t-h, t, x(s))\ny' = 0.2*x + 0.1*y - integral(s, t-h, t, x(s) + "
      "y(s))",
      {.vary = {{"h", 0, 3}}});
  int checked = 0;
  for (const Branch& branch : pair.branches) {
    for (const Solution& each : branch.solutions) {
      const double h = each.parameters[0];
      if (each.state != std::vector{0.0, 0.0} || std::abs(h - 0.2) < 1e-8 || std::abs(h - 2.041284675) < 1e-8)
        continue;
      CHECK((each.unstable == 0) == (h > 0.2 && h < 2.041284675));
      ++checked;
    }
  }
  CHECK(checked > 10);
  CHECK(solutions_of_kind(pair, Kind::hopf).at(0).parameters[0] == within(2.041284675, 1e-9));
}

// A varied shape takes the transform and the sums; a fixed one takes a chain of its own.
TEST_CASE(
    "kernels: a gamma kernel of whole shape behaves as its chain, around a nonlinear signal with a lag") {
  const std::string signal = "par b=10, m=3\nf(u, v) = u/(1 + v^6)\n";
  const std::string chain =
      signal +
      "x' = b*y3 - x\ny1' = 2*(f(1, x(t-0.2)) - y1)\ny2' = 2*(y1 - y2)\ny3' = 2*(y2 - y3)\n"
      "init x=1, y1=0.5, y2=0.5, y3=0.5\n";
  const auto integral = [&](const std::string& shape) {
    return signal + "k = " + shape +
           "\nx' = b*integral(s, 0, inf, 2^k*s^(k-1)*exp(-2*s)/gamma(k)*f(1, x(t-s-0.2))) - x\ninit x=1\n";
  };
  const DiagramSettings settings{.vary = {{"b", 1, 3}}, .at = {{"b", 3}}, .attractors = 0};
  const Result expected = cycle_diagram(chain, settings);
  const Solution cycle = cycle_at(expected, 3);
  const Trajectory run = simulate(Model::from_text(chain), {.time = 10, .step = 0.5}).trajectory;
  std::vector<double> l1;
  for (const char* shape : {"3", "3 + 1e-12"}) {
    const Result result = cycle_diagram(integral(shape), settings);
    check_places(result, Kind::hopf, {only_hopf(expected).parameters[0]});
    l1.push_back(only_hopf(result).l1.value_or(0));
    CHECK(period_of(cycle_at(result, 3)) == within(period_of(cycle), 3e-7));
    CHECK(cycle_at(result, 3).max.size() == 1);
    CHECK(cycle_at(result, 3).max[0] == within(cycle.max[0], 3e-7));
    CHECK(std::abs(cycle_at(result, 3).multipliers.at(1) - cycle.multipliers.at(1)) < 1e-5);
    const Result simulated = simulate(Model::from_text(integral(shape)), {.time = 10, .step = 0.5});
    REQUIRE(simulated.trajectory.state.size() == 1);
    CHECK(largest_difference(simulated.trajectory.state[0], run.state[0]) < 1e-7);
  }
  CHECK(l1[0] == within(l1[1], 1e-9));
}

TEST_CASE("kernels: normal forms of codimension two agree between the transform and the chain") {
  const auto plane = [](const std::string& rates, const std::string& shape, const std::vector<Range>& box) {
    return complete_diagram("par p=0, q=0\nk(s) = 4*s^(" + shape + " - 1)*exp(-2*s)\n" + rates,
                            {.vary = box});
  };
  const auto compare = [&](const std::string& rates, Kind kind, const std::vector<Range>& box) {
    const std::vector<Solution> chain = solutions_of_kind(plane(rates, "2", box), kind);
    const std::vector<Solution> exact = solutions_of_kind(plane(rates, "2 + 1e-12", box), kind);
    REQUIRE(chain.size() == 1);
    REQUIRE(exact.size() == 1);
    REQUIRE(!chain[0].coefficients.empty());
    REQUIRE(exact[0].coefficients.size() == chain[0].coefficients.size());
    for (std::size_t k = 0; k < chain[0].coefficients.size(); ++k)
      CHECK(exact[0].coefficients[k].second ==
            doctest::Approx(chain[0].coefficients[k].second).epsilon(1e-6));
  };
  compare("x' = p + q*x - integral(s, 0, inf, k(s)*(x(t-s) + x(t-s)^2))", Kind::bogdanov_takens,
          {{"p", -0.1, 0.1}, {"q", 0.8, 1.3}});
  compare("x' = -p*integral(s, 0, inf, k(s)*(x(t-s) + x(t-s)^2 + q*x(t-s)^3))\ndomain -0.1 < x < 0.1",
          Kind::generalized_hopf, {{"p", 3, 5}, {"q", 0, 3}});
}

TEST_CASE("kernels: roots are listed only where the transform converges") {
  // z (z + 1)^2 + 0.1 has two roots in (-1, 0), and a third beyond.
  for (const char* shape : {"2", "2 + 1e-12"}) {
    const Result result = find_roots(
        Model::from_text(std::string("x' = -0.1*integral(s, 0, inf, s^(") + shape + " - 1)*exp(-s)*x(t-s))"),
        {.right_of = -5});
    CHECK(result.warnings.empty());
    const Point& point = result.points.at(0);
    CHECK(point.right_of >= -1);
    REQUIRE(point.solution.roots.size() == 2);
    for (const auto z : point.solution.roots) CHECK(std::abs(z * (z + 1.0) * (z + 1.0) + 0.1) < 1e-10);
  }
}

TEST_CASE("kernels: a Gaussian on the whole past, and an integrand that does not separate") {
  // Its transform is exp(-z tau + (z sigma)^2 / 2), as nothing of it lies below the lag 0.
  const Result gaussian = complete_diagram(logistic_with("r=1", "inf", "exp(-(s - 2)^2/0.08)/sqrt(0.08*pi)"),
                                           {.vary = {{"r", 0.1, 2}}});
  check_places(gaussian, Kind::hopf, {pi / 4 * std::exp(0.02 * pi * pi / 16)});

  // Its linearisation has the kernel sin(pi s), whose transform at i pi is -i/2.
  const Result tangled =
      complete_diagram("par r=1\nx' = -r*integral(s, 0, 1, tanh(sin(pi*s)*x(t-s)))", {.vary = {{"r", 1, 8}}});
  check_places(tangled, Kind::hopf, {2 * pi});
  CHECK(has_note(tangled, "no proof"));
}

TEST_CASE("kernels: the harvested model's juveniles are the integral of those born and not yet mature") {
  std::string text = paper_model("harvested").source();
  text.replace(text.find("I(0) ="), text.find("set figure1") - text.find("I(0) ="),
               "I(0) = integral(s, -tau, 0, b*a*exp((gamma + h3)*s)*M(s)*P(s))\n"
               "aux young = integral(s, t-tau, t, b*a*exp(-(gamma + h3)*(t-s))*M(s)*P(s))\n");
  const Model model = Model::from_text(text);
  const Result result =
      cycle_diagram(model, {.vary = {{"tau", 0, 1.2}}, .at = {{"tau", 1.2}}, .attractors = 0});
  for (const Branch& branch : branches_of_kind(result, Kind::equilibrium)) {
    for (const Solution& each : branch.solutions)
      CHECK(each.aux.back() == doctest::Approx(each.state[2]).epsilon(1e-10));
  }
  const Trajectory profile = cycle_at(result, 1.2).profile;
  CHECK(largest_difference(profile.aux.back(), profile.state[2]) < 1e-6);
  const Trajectory run = simulate(model, {.time = 30}).trajectory;
  CHECK(largest_difference(run.aux.back(), run.state[2]) < 1e-8);
}

TEST_CASE("kernels: simulations follow closed forms through the kinks and jumps of the start") {
  const auto check = [](const std::string& text, double time, const auto& exact) {
    INFO(text);
    const Result result = simulate(Model::from_text(text), {.time = time, .step = time / 8});
    CHECK(result.warnings.empty());
    for (std::size_t row = 0; row < result.trajectory.t.size(); ++row)
      CHECK(std::abs(result.trajectory.state[0][row] - exact(result.trajectory.t[row])) < 1e-8);
  };
  const auto cosine = [](double t) { return std::cos(t); };
  check("x' = -integral(s, t-3, t, x(s))\nx(0)=0*t\ninit x=1", 3, cosine);
  check("x' = -integral(s, t-2, t, x(s))\ninit x=1", 2, [](double t) { return 1 - 2 * std::sin(t); });
  // XPPAUT's convolution starts with the run: x'' + 2 x' + x = 0.
  check("x' = -int{exp(-2*t)#x}\ninit x=1", 6, [](double t) { return (1 + t) * std::exp(-t); });
  // The integral of s^(-1/2) exp(-s) exp(3 (t - s)) is sqrt(pi) / 2 exp(3 t).
  check("x' = 6/sqrt(pi)*integral(s, 0, inf, s^(-0.5)*exp(-s)*x(t-s))\nx(0)=exp(3*t)/20", 1,
        [](double t) { return std::exp(3 * t) / 20; });
  // A window as wide as the state.
  check("x' = 1 + integral(s, 0, x, x(t-s)) - x^2/2\nx(0)=1 + t", 2, [](double t) { return 1 + t; });
}

TEST_CASE("kernels: a cycle that the sums cannot resolve gets a warning") {
  const Result result =
      compute_diagram(Model::from_text("par r=1\nx' = r*x*(1 - x(t-1))\ninit x=1\ndomain x >= 0\naux above = "
                                       "integral(s, 0, 1, heav(x(t-s) - 1))"),
                      {.vary = {{"r", 1.5, 1.6}}, .attractors = 0});
  REQUIRE(result.warnings.size() == 1);
  CHECK(result.warnings[0].find("an integral is right only to") != std::string::npos);
}

}  // namespace taufold::testing
