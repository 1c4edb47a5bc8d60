#include <numbers>

#include "taufold/figures.hpp"
#include "taufold/output.hpp"
#include "tests/diagram/diagram_support.hpp"

namespace taufold::testing {
namespace {

using doctest::Approx;
using std::numbers::pi;

const std::string brusselator_rates =
    "par b=3, d=0.16, l=1\n"
    "u' = 0.02*laplacian(u) + 2 - (b+1)*u + u^2*v\n"
    "v' = d*laplacian(v) + b*u - u^2*v\n";
const std::string brusselator = "space 0 < z < l*pi\n" + brusselator_rates;

// Where the determinant and the trace of the mode's matrix vanish.
double turing_b(double kappa, double d = 0.16) { return 1 + 0.08 / d + 0.02 * kappa + 4 / (d * kappa); }
double hopf_b(double kappa, double d = 0.16) { return 5 + (0.02 + d) * kappa; }

int brusselator_count(double b, double kappa, double d = 0.16) {
  if (kappa > 0 && b > turing_b(kappa, d)) return 1;
  return b > hopf_b(kappa, d) ? 2 : 0;
}

Solution point_of_mode(const Result& result, Kind kind, const std::vector<int>& mode) {
  std::vector<Solution> found = solutions_of_kind(result, kind);
  std::erase_if(found, [&](const Solution& each) { return each.mode != mode; });
  REQUIRE(found.size() == 1);
  return found.front();
}

void check_refused(const std::function<void()>& action, const std::string& place, const std::string& words) {
  std::string message = "accepted";
  try {
    action();
  } catch (const InputError& error) {
    message = error.what();
  }
  INFO(message);
  CHECK(message.starts_with(place));
  CHECK(message.find(words) != std::string::npos);
}

}  // namespace

TEST_CASE("the Brusselator has the Turing and Hopf points of each mode, and their count between") {
  const Result result = complete_diagram(brusselator, {.vary = {{"b", 1, 6}}});
  CHECK(result.form == "diffusion");
  std::vector<double> expected;
  for (int n = 1; n < 100; ++n) {
    if (turing_b(n * n) > 6) continue;
    expected.push_back(turing_b(n * n));
    CHECK(point_of_mode(result, Kind::turing, {n}).parameters[0] == Approx(expected.back()).epsilon(1e-12));
  }
  std::ranges::sort(expected);
  check_places(result, Kind::turing, expected);
  CHECK(expected.front() == Approx(2.914444444444).epsilon(1e-12));
  check_places(result, Kind::hopf, {5, 5.18, 5.72});
  for (const int n : {0, 1, 2}) CHECK(point_of_mode(result, Kind::hopf, {n}).speed == Approx(0.5));
  REQUIRE(result.branches.size() == 1);
  for (const Solution& row : result.branches[0].solutions) {
    int count = 0;
    for (int n = 0; n < 100; ++n) {
      // The critical roots of a special point do not count.
      const double b = row.parameters[0];
      count += std::min(brusselator_count(b - 1e-9, n * n), brusselator_count(b + 1e-9, n * n));
    }
    CHECK(row.unstable == count);
  }
  CHECK(has_note(result, "array"));
}

TEST_CASE("the delayed logistic equation has the Hopf points and l1 of each mode") {
  const Result result =
      complete_diagram("space 0 < z < pi\npar tau=1\nu' = 0.1*Δu + u*(1 - u(t-tau))\ndomain u >= 0",
                       {.vary = {{"tau", 0, 3}}});
  // The places are acos(-0.1 n^2) / sqrt(1 - 0.01 n^4); l1 is from the Galerkin equations of modes 0, n and
  // 2n.
  check_places(result, Kind::hopf, {pi / 2, 1.679381754624, 2.162880991845});
  const std::array l1{-0.2141309224418, -0.1406639791495, -0.08988683357333};
  for (const int n : {0, 1, 2})
    CHECK(point_of_mode(result, Kind::hopf, {n}).l1 == Approx(l1[n]).epsilon(1e-10));
}

TEST_CASE("the cubic coefficient of a Turing point takes in modes 0 and 2n, and nonlinear diffusion") {
  // By hand, for u = w cos z + w^2 (h0 + h2 cos 2z) at r = 1.
  const std::vector<std::pair<std::string, double>> cases{
      {"laplacian(u) + r*u + 2*u^2 - u^3", -5.0 * 4 / 6 - 0.75},
      {"laplacian(u + 3*u^2) + r*u", 2.0 * 9 / 3},
      {"(1 + 3*u)*laplacian(u) + r*u", -9.0 / 12}};
  for (const auto& each : cases) {
    INFO(each.first);
    const auto& [rate, c] = each;
    const Result result = complete_diagram("space 0 < z < pi\npar r=1\nu' = " + rate,
                                           {.vary = {{"r", 0.5, 1.5}}}, {.start = {{"u", 0}}});
    CHECK(named_coefficient(point_of_mode(result, Kind::turing, {1}), "c") == Approx(c).epsilon(1e-10));
    CHECK(to_json(result).find(c < 0 ? "supercritical" : "subcritical") != std::string::npos);
  }
}

TEST_CASE("modes agree with a fine array, with a delay and nonlinear cross-diffusion") {
  const std::string reactions =
      "par tau=1\nf(u,v,w) = u*(1.5 - w - 0.5*v)\ng(u,v) = u - v\np(u,v) = u*(0.05 + 0.04*v)\n";
  const DiagramSettings settings{.vary = {{"tau", 1, 2.3}}};
  const Result modes = complete_diagram(reactions +
                                            "space 0 < z < pi\nu' = laplacian(p(u,v)) + f(u,v,u(t-tau))\n"
                                            "v' = 0.3*laplacian(v) + g(u,v)\ninit u=1, v=1",
                                        settings, {.start = {{"u", 1}}});
  const auto array = [&](int cells) {
    return complete_diagram(
        reactions + "number N=" + std::to_string(cells) +
            "\nu0 = u1\nu[N+1] = u[N]\nv0 = v1\nv[N+1] = v[N]\n"
            "u[1..N]' = (N/pi)^2*(p(u[j-1],v[j-1]) - 2*p(u[j],v[j]) + p(u[j+1],v[j+1])) + "
            "f(u[j],v[j],delay(u[j],tau))\n"
            "v[1..N]' = 0.3*(N/pi)^2*(v[j-1] - 2*v[j] + v[j+1]) + g(u[j],v[j])\n"
            "init u[1..N]=1\ninit v[1..N]=1",
        settings, {.start = {{"u1", 1}}});
  };
  const std::vector<Solution> exact = solutions_of_kind(modes, Kind::hopf);
  const std::vector<Solution> coarse = solutions_of_kind(array(50), Kind::hopf);
  const std::vector<Solution> fine = solutions_of_kind(array(100), Kind::hopf);
  REQUIRE(exact.size() >= 2);
  REQUIRE(coarse.size() == exact.size());
  REQUIRE(fine.size() == exact.size());
  for (std::size_t k = 0; k < exact.size(); ++k) {
    // The array's error is of second order. Its eigenvector has norm 1 over all cells.
    const double mean_square = exact[k].mode[0] == 0 ? 1 : 0.5;
    CHECK((4 * fine[k].parameters[0] - coarse[k].parameters[0]) / 3 ==
          Approx(exact[k].parameters[0]).epsilon(1e-6));
    CHECK(mean_square * (400 * fine[k].l1.value() - 50 * coarse[k].l1.value()) / 3 ==
          Approx(exact[k].l1.value()).epsilon(1e-5));
    CHECK(fine[k].unstable == exact[k].unstable);
  }
}

TEST_CASE("a kernel combines with diffusion as its chain of states that do not diffuse does") {
  const std::string start = "space 0 < z < pi\npar a=1\ndomain u >= 0\nu(0) = 1 + 0.3*cos(z)\n";
  const Model kernel =
      Model::from_text(start + "u' = 0.02*Δu + u*(1 - integral(s, 0, inf, a^2*s*exp(-a*s)*u(t-s)))");
  const Model chain = Model::from_text(
      start + "u' = 0.02*Δu + u*(1 - w)\nv' = a*(u - v)\nw' = a*(v - w)\nv(0) = u(0)\nw(0) = u(0)");
  const Result result = compute_diagram(kernel, {.vary = {{"a", 0.1, 1}}});
  CHECK(result.warnings.empty());
  // (z + d)(z + a)^2 + a^2 has a pair on the axis where 2 (a + d)^2 = a, with d = 0.02 n^2.
  for (const Solution& point : solutions_of_kind(result, Kind::hopf)) {
    const double a = point.parameters[0];
    CHECK(2 * std::pow(a + 0.02 * std::pow(point.mode.at(0), 2), 2) == Approx(a).epsilon(1e-10));
    CHECK(point.aux.empty());
  }
  REQUIRE(solutions_of_kind(result, Kind::hopf).size() == 3);
  const Result chained = complete_diagram(chain, {.vary = {{"a", 0.1, 1}}});
  for (const int n : {0, 1, 2}) {
    const Solution point = point_of_mode(result, Kind::hopf, {n});
    // The chain's eigenvector has its two stages too.
    const double gain = 1 / (1 + std::pow(point.omega.value() / point.parameters[0], 2));
    CHECK(
        point.l1 ==
        Approx((1 + gain + gain * gain) * point_of_mode(chained, Kind::hopf, {n}).l1.value()).epsilon(1e-8));
  }
  CHECK(simulate(kernel, {.time = 3}).field.state.at(0).back() ==
        Approx(simulate(chain, {.time = 3}).field.state.at(0).back()).epsilon(1e-6));
}

TEST_CASE("as the length varies, each mode enters the band of unstable wavenumbers and leaves it") {
  const Result result = complete_diagram(brusselator, {.vary = {{"l", 0.05, 3}}}, {.set = {{"b", 2.93}}});
  std::vector<double> expected;
  for (const double sign : {-1, 1}) {
    const double kappa = (1.43 + sign * std::sqrt(1.43 * 1.43 - 2)) / 0.04;
    for (int n = 1; n < 3 * std::sqrt(kappa); ++n) expected.push_back(n / std::sqrt(kappa));
  }
  std::ranges::sort(expected);
  check_places(result, Kind::turing, expected);
}

TEST_CASE("modes are multiple on a ring and on a square") {
  const DiagramSettings settings{.vary = {{"b", 2, 3.1}}};
  const Result ring = complete_diagram("space 0 < z < 2*pi, periodic\n" + brusselator_rates, settings);
  check_places(ring, Kind::turing, {turing_b(36), turing_b(49), turing_b(25)});
  CHECK(ring.branches[0].solutions.back().unstable == 6);
  CHECK(named_coefficient(point_of_mode(ring, Kind::turing, {6}), "multiplicity") == 2);

  for (const double width : {1.0, 0.7}) {
    const Result box = complete_diagram("space 0 < x < pi, 0 < y < l*pi\n" + brusselator_rates, settings,
                                        {.set = {{"l", width}}});
    int count = 0;
    for (int m = 0; m < 20; ++m) {
      for (int n = 0; n < 20; ++n) count += brusselator_count(3.1, m * m + n * n / (width * width));
    }
    CHECK(box.branches[0].solutions.back().unstable == count);
    // 25 = 5^2 + 0 = 4^2 + 3^2.
    if (width == 1) CHECK(named_coefficient(point_of_mode(box, Kind::turing, {5, 0}), "multiplicity") == 4);
    CHECK(to_json(from_json(to_json(box))) == to_json(box));
  }
}

TEST_CASE("Turing and Hopf curves meet where their formulas say, and bound the regions") {
  const Result result = complete_diagram(brusselator, {.vary = {{"d", 0.03, 0.2}, {"b", 2, 6}}});
  for (const Branch& curve : result.branches) {
    for (const Solution& row : curve.solutions) {
      const double kappa = row.mode.at(0) * row.mode.at(0);
      const double d = row.parameters[0];
      CHECK(row.parameters[1] ==
            Approx(curve.kind == Kind::turing ? turing_b(kappa, d) : hopf_b(kappa, d)).epsilon(1e-9));
    }
  }
  int meetings = 0;
  for (int m = 1; m < 30; ++m) {
    for (int n = m + 1; n < 30; ++n) {
      const double d = 200.0 / (m * m * n * n);
      if (d < 0.03 + 1e-9 || d > 0.2 - 1e-9 || turing_b(m * m, d) > 6) continue;
      ++meetings;
      const Solution point = solution_near(result, Kind::turing_turing, d, turing_b(m * m, d));
      CHECK(point.mode == std::vector{m});
      CHECK(point.second_mode == std::vector{n});
    }
  }
  CHECK(std::ssize(solutions_of_kind(result, Kind::turing_turing)) == meetings);
  const Solution first = solution_near(result, Kind::turing_hopf, (0.08 + 4.0 / 64) / (4 - 0.02 * 64), 5);
  CHECK(first.mode == std::vector{8});
  CHECK(first.second_mode == std::vector{0});
  CHECK(first.omega == Approx(2));
  for (const Region& region : result.regions) {
    int count = 0;
    for (int n = 0; n < 100; ++n) count += brusselator_count(region.sample[1], n * n, region.sample[0]);
    CHECK(region.equilibria.at(0).unstable == count);
  }
  CHECK(to_json(from_json(to_json(result))) == to_json(result));
}

TEST_CASE("a total is conserved in the uniform mode alone, at the mean of its initial values") {
  // At u = v = 1 the reaction has the slopes (a, 1), so the determinant of a mode is k^2 (0.1 k^2 + 0.1 - a).
  const Result result = complete_diagram(
      "space 0 < z < pi\npar a=0\nf = v - 1 + a*(u - 1) - (u - 1)^3\nu' = 0.1*Δu + f\nv' = Δv - f\n"
      "u(0) = 2*z/pi\nv(0) = 1",
      {.vary = {{"a", 0, 0.9}}});
  check_places(result, Kind::turing, {0.2, 0.5});
  CHECK(point_of_mode(result, Kind::turing, {1}).state[0] == Approx(1).epsilon(1e-12));
  // The null vectors are (1, -0.1) and (2, 1), and the cubic terms (-1, 1) cos^3.
  CHECK(named_coefficient(point_of_mode(result, Kind::turing, {1}), "c") == Approx(-0.75 / 1.9 / 1.01));
}

TEST_CASE("states that do not diffuse are counted, or said to be unknown") {
  const Model model = Model::from_text("space 0 < z < pi\npar a=-1\nu' = Δu + 5*u - v\nv' = a*v + u");
  // The determinant of a mode is k^2 / 2 - 1.5, and its trace 4.5 - k^2.
  const Result stable = find_equilibria(model, {.set = {{"a", -0.5}}});
  CHECK(stable.warnings.empty());
  CHECK(stable.points.at(0).solution.unstable == 1 + 1 + 2);
  const Result unstable = find_equilibria(model, {.set = {{"a", 0.5}}});
  CHECK(unstable.warnings.empty());
  CHECK(!unstable.points.at(0).solution.unstable);
  CHECK(unstable.points.at(0).solution.essential == Approx(std::exp(0.5)));
  const Result neutral = find_equilibria(model, {.set = {{"a", 0}}});
  CHECK(!neutral.points.at(0).solution.unstable);
  CHECK(neutral.warnings.size() == 1);
  CHECK(!compute_diagram(model, {.vary = {{"a", -1, 0.1}}}).warnings.empty());
}

TEST_CASE("roots lists those of all modes, and draws the dispersion relation") {
  const Model model = Model::from_text("space 0 < z < 2*pi, periodic\nu' = ∇²u + 5*u");
  const Result result = find_roots(model, {.right_of = -12});
  const Point& point = result.points.at(0);
  const std::vector<std::complex<double>> expected{5, 4, 4, 1, 1, -4, -4, -11, -11};
  REQUIRE(point.solution.roots.size() == expected.size());
  for (std::size_t k = 0; k < expected.size(); ++k)
    CHECK(std::abs(point.solution.roots[k] - expected[k]) < 1e-12);
  CHECK(point.solution.unstable == 5);
  for (std::size_t k = 0; k < point.dispersion.root.size(); ++k)
    CHECK(point.dispersion.root[k].real() == Approx(5 - std::pow(point.dispersion.wavenumber[k], 2)));
  CHECK(point.dispersion.modes.at(2).multiplicity == 2);
  CHECK(draw_figures(result).at(0).name == "dispersion.svg");
  CHECK(to_json(from_json(to_json(result))) == to_json(result));
}

TEST_CASE("the spellings of a Laplacian mean the same, and declared names come first") {
  for (const std::string term :
       {"laplacian(u(t-1))", "Δu(t-1)", "Δ(u(t-1))", "∇²u(t-1)", "∇^2 (u(t-1))", "delay(Δu, 1)"}) {
    INFO(term);
    const auto roots = [](const std::string& written) {
      return find_roots(Model::from_text("space 0 ≤ z ≤ 3\npar delta=2\n∂u/∂t = delta*Δu - u + " + written))
          .points.at(0)
          .solution.roots;
    };
    CHECK(roots(term) == roots("laplacian(delay(u, 1))"));
  }
  for (const char* text : {"par space=2, laplacian=1, Δu=0\nu' = laplacian - space*u + Δu",
                           "space = 2\nlaplacian(a) = 1 - space*a\nu' = laplacian(u)",
                           "space (a) = 1 - 2*a\nDelta(a) = a\nu' = Δ(space(u))", "space' = 1 - 2*space"}) {
    INFO(text);
    const Result result = find_equilibria(Model::from_text(text));
    CHECK(result.form == "flow");
    CHECK(result.points.at(0).solution.state[0] == Approx(0.5));
  }
}

TEST_CASE("what diffusion does not cover is refused by name and line") {
  const std::string space = "space 0 < z < l\npar d=1, l=1\n";
  const std::vector<std::array<std::string, 3>> cases{
      {space + "u' = -d*Δu - u", "model:3:", "negative diffusion rate"},
      {space + "u' = Δu^2 - u", "model:3:", "not linear"},
      {space + "u' = sin(Δu) - u", "model:3:", "not linear"},
      {space + "u' = -Δ(Δu) - u", "model:3:", "fourth order"},
      {space + "u' = Δu - u*z", "model:3:", "depends on the place"},
      {space + "u' = Δu - u\nu(0) = Δ(z^2)", "model:4:", "initial value"},
      {space + "u' = ∇u - u", "model:3:", "gradients"},
      {space + "u' = -u", "model:1:", "no equation has diffusion"},
      {"u' = laplacian(u) - u", "model:1:", "needs a line"},
      {space + "u(n+1) = Δu - u", "model:1:", "a map"},
      {"u' = Δu - u", "model:1:", "needs a line"},
      {"space 1 < z < 0\nu' = Δu - u", "model:1:", "must be positive"},
      {"space 0 < z < u\nu' = Δu - u", "model:1:", "parameters"},
      {"space 0 < z < 1, dirichlet\nu' = Δu - u", "model:1:", "no flux"},
      {"space 0 < x < 1, 0 < y < 1, periodic\nu' = Δu - u", "model:1:", "range before it"},
      {"space 0 < x < 1, 0 < y < 1, 0 < z < 1\nu' = Δu - u", "model:1:", "three dimensions"}};
  for (const auto& each : cases)
    check_refused([&] { find_equilibria(Model::from_text(each[0])); }, each[1], each[2]);
  const Model model = Model::from_text(space + "u' = d*Δu - u");
  check_refused([&] { compute_diagram(model, {.vary = {{"d", -1, 1}}}); }, "model:3:", "at d=-1");
  check_refused([&] { compute_diagram(model, {.vary = {{"l", 0, 1}}}); }, "model:1:", "at l=0");
  check_refused([&] { simulate(model, {}, {.set = {{"d", -1}}}); }, "model:3:", "negative diffusion rate");
  check_refused([&] { simulate(Model::from_text("space 0 < x < 1, 0 < y < 1\nu' = Δu"), {}); },
                "model:1:", "rectangle");
}

TEST_CASE("a simulation in space follows exact solutions") {
  const auto check = [](const std::string& text, double time,
                        const std::function<double(double, double)>& exact) {
    INFO(text);
    Result result = simulate(Model::from_text(text), {.time = time});
    CHECK(result.warnings.empty());
    const SpaceTime& field = result.field;
    const std::size_t points = field.position.size();
    REQUIRE(field.state.at(0).size() == points * result.trajectory.t.size());
    double error = 0;
    for (std::size_t k = 0; k < field.state[0].size(); ++k)
      error = std::max(error, std::abs(field.state[0][k] -
                                       exact(result.trajectory.t[k / points], field.position[k % points])));
    CHECK(error < 1e-6);
    return result;
  };
  const Result heat = check("space 0 < z < pi\nu' = 0.1*Δu\nu(0) = 1 + cos(3*z)", 2,
                            [](double t, double z) { return 1 + std::exp(-0.9 * t) * std::cos(3 * z); });
  CHECK(heat.trajectory.state[0].back() == Approx(1).epsilon(1e-9));
  CHECK(draw_figures(heat).at(0).name == "space-time.svg");
  CHECK(to_json(from_json(to_json(heat))) == to_json(heat));
  // A wave that a delay carries round a ring.
  check("space 0 < z < 2*pi, periodic\nu' = 0.5*Δu + 0.5*u - u(t - pi/2)\nu(0) = sin(z + t)", 5,
        [](double t, double z) { return std::sin(z + t); });
  // The front of Ablowitz and Zeppetella, far from the ends.
  check("space -50 < z < 50\nu' = Δu + u*(1 - u)\nu(0) = 1/(1 + exp(z/sqrt(6)))^2", 4,
        [](double t, double z) { return std::pow(1 + std::exp(z / std::sqrt(6) - 5 * t / 6), -2); });
}

TEST_CASE("a pattern just past a Turing point has the amplitude that its coefficient gives") {
  const Solution point =
      point_of_mode(complete_diagram(brusselator, {.vary = {{"b", 2, 2.95}}}), Kind::turing, {6});
  const Model model = Model::from_text(brusselator + "u(0) = 2 + 0.05*cos(6*z)\nv(0) = b/2");
  const Options beyond{.set = {{"b", point.parameters[0] + 0.002}}};
  const double growth = find_roots(model, {}, beyond).points.at(0).solution.roots.at(0).real();
  const SpaceTime field = simulate(model, {.time = 8000, .step = 1000, .tolerance = 1e-7}, beyond).field;
  const std::size_t cells = field.position.size() - 1;
  double square = 0;
  for (const std::vector<double>& values : field.state) {
    double amplitude = 0;
    for (std::size_t k = 0; k <= cells; ++k)
      amplitude += (k % cells == 0 ? 1 : 2) * values[values.size() - 1 - cells + k] *
                   std::cos(6 * field.position[k]) / cells;
    square += amplitude * amplitude;
  }
  CHECK(square / (-growth / named_coefficient(point, "c")) == Approx(1).epsilon(0.01));
}

}  // namespace taufold::testing
