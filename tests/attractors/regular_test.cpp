#include <numbers>

#include "tests/attractors/searches.hpp"

namespace taufold::attractors {
namespace {

constexpr double pi = std::numbers::pi;

// r' = r g(r^2), with the angular speed 1.
std::string rotating(const std::string& growth) {
  return "q=x^2+y^2\ng=" + growth + "\nx'=g*x-y\ny'=g*y+x\n";
}

KnownCycle circle(double radius, bool stable) {
  KnownCycle cycle{{{}, {{}, {}}}, stable};
  for (int k = 0; k <= 40; ++k) {
    cycle.profile.times.push_back(k * pi / 20);
    cycle.profile.states[0].push_back(radius * std::cos(k * pi / 20));
    cycle.profile.states[1].push_back(radius * std::sin(k * pi / 20));
  }
  return cycle;
}

}  // namespace

TEST_CASE("a new cycle comes with its period, its range and a profile") {
  const Searched search(rotating("4-q"));
  const Attractor& cycle = search.only(Fate::cycle);
  CHECK(!cycle.known);
  CHECK(near(cycle.period, 2 * pi, 1e-5));
  CHECK(near(cycle.max[0], 2, 1e-5));
  CHECK(near(cycle.min[1], -2, 1e-5));
  CHECK(cycle.peaks[0].size() == 1);
  CHECK(cycle.profile.times.front() == 0);
  CHECK(cycle.profile.times.back() == doctest::Approx(cycle.period));
  for (std::size_t row = 0; row < cycle.profile.times.size(); ++row) {
    CHECK(near(std::hypot(cycle.profile.states[0][row], cycle.profile.states[1][row]), 2, 1e-5));
  }
}

TEST_CASE("known solutions are recognised, though a few percent off, and cost less") {
  // The origin and r = 2 attract, and r = 1 repels.
  const std::string model = rotating("(q-1)*(4-q)/10");
  const Query query{.equilibria = {{{0, 0}, true}}, .cycles = {circle(1.02, false), circle(1.95, true)}};
  const Searched search(model, query);
  CHECK(search.attractors.size() == 2);
  CHECK(search.the(Fate::equilibrium).known == 0);
  CHECK(search.the(Fate::cycle).known == 1);
  CHECK(search.work < Searched(model).work);
}

TEST_CASE("an attractor that only a carried start reaches is kept") {
  // The cycle r = 30 draws in only 29 < r < 31.
  const std::string model = rotating("-1+2*exp(-(sqrt(q)-29.5)^2*4*ln(2))");
  Query query{.carried = {{{0}, {{29.8}, {0}}}}, .from_known = false, .seeded_starts = 0};
  const Searched search(model, query);
  CHECK(near(search.only(Fate::cycle).max[0], 30, 1e-4));
  query.carried = {search.attractors[0].last};
  CHECK(near(Searched(model, query).only(Fate::cycle).max[0], 30, 1e-4));
}

TEST_CASE("Hodgkin and Huxley's axon fires beside its stable rest") {
  const Searched search(
      "an=(v+55)/100/(1-exp(-(v+55)/10))\nam=(v+40)/10/(1-exp(-(v+40)/10))\n"
      "v'=8.55+120*m^3*h*(50-v)-36*n^4*(v+77)-0.3*(v+54.4)\n"
      "m'=am*(1-m)-4*m*exp(-(v+65)/18)\nn'=an*(1-n)-n*exp(-(v+65)/80)/8\n"
      "h'=0.07*(1-h)*exp(-(v+65)/20)-h/(1+exp(-(v+35)/10))\ninit v=-60.1,m=0.093,n=0.394,h=0.423");
  // By LSODA.
  CHECK(near(search.the(Fate::cycle).period, 15.5595598, 1e-5));
  CHECK(std::abs(search.the(Fate::equilibrium).state[0] + 60.1) < 0.1);
  CHECK(search.attractors.size() == 2);
}

TEST_CASE("a driven pendulum rotates, or hangs") {
  const Searched search("a'=w\nw'=0.8-sin(a)-0.3*w\ninit a=0.9", {}, {true, false});
  const Attractor& rotation = search.the(Fate::cycle);
  CHECK(near(rotation.period, 2.379867, 1e-5));  // by DOP853
  CHECK(rotation.winding == std::vector{1, 0});
  CHECK(near(search.the(Fate::equilibrium).state[0], std::asin(0.8), 1e-5));

  // The period of a' = -b - sin(a) is 2 pi / sqrt(b^2 - 1).
  const Searched backward("a'=-1.25-sin(a)", {}, {true});
  CHECK(near(backward.only(Fate::cycle).period, 2 * pi / 0.75, 1e-5));
  CHECK(backward.attractors[0].winding == std::vector{-1});
}

TEST_CASE("a population's troughs may be far below the range of a double") {
  // Kirschner and Panetta's (1998) tumour. The period and the depth are by Runge-Kutta in logarithms.
  const Searched search(
      "e'=0.012*c-0.03*e+0.1245*e*l/(2e7+l)\nc'=0.18*c*(1-c/1e9)-e*c/(1e5+c)\nl'=5*e*c/(1e3+c)-10*l\n"
      "domain e>=0,c>=0,l>=0",
      {.seeded_starts = 1});
  const Attractor& cycle = search.only(Fate::cycle);
  CHECK(near(cycle.period, 10733.67, 1e-5));
  REQUIRE(cycle.profile.logarithmic[1]);
  CHECK(near(std::ranges::min(cycle.profile.states[1]), -1866, 1e-3));
}

TEST_CASE("Hutchinson's cycle is found in logarithms") {
  const Searched search("x'=4.775*x*(1-x(t-1))\ndomain x>=0");
  const Attractor& cycle = search.only(Fate::cycle);
  CHECK(near(cycle.period, 25.03195, 1e-5));  // by Runge-Kutta in logarithms
  CHECK(cycle.profile.logarithmic == std::vector{true});
}

TEST_CASE("a stiff relaxation oscillation has the period of Dorodnitsyn's expansion") {
  const double period =
      (3 - 2 * std::numbers::ln2) * 1000 + 0.3 * 2.338107 - (2 * std::log(1000) / 3 + 1.3232) / 1000;
  const Searched search("x'=1000*(y+x-x^3/3)\ny'=-x/1000");
  CHECK(near(search.only(Fate::cycle).period, period, 1e-5));
}

TEST_CASE("a lag that depends on the state") {
  // With the lag pi / 2 on the circle r = 1, x(t - lag) is y there.
  const Searched search("q=x^2+y^2\nx'=(1-q)*x-0.9*y-0.1*x(t-pi/2*(1+q)/2)\ny'=(1-q)*y+x");
  CHECK(near(search.only(Fate::cycle).period, 2 * pi, 1e-5));
}

TEST_CASE("a slow spiral is followed to its end") {
  SUBCASE("an equilibrium") {
    const Searched search(rotating("-0.0002-0.0002*q"));
    CHECK(std::abs(search.only(Fate::equilibrium).state[0]) < 1e-5);
  }
  SUBCASE("a cycle") { CHECK(near(Searched(rotating("0.0005*(1-q)")).only(Fate::cycle).max[0], 1, 2e-3)); }
  SUBCASE("a cycle with complex multipliers near the unit circle, which is no torus") {
    const Searched search(rotating("1-q") + "u'=-0.002*u-sqrt(2)*v-u^3+x\nv'=-0.002*v+sqrt(2)*u\nw'=u-w");
    CHECK(near(search.only(Fate::cycle).period, 2 * pi, 1e-4));
  }
}

TEST_CASE("orbits on one slow spiral share their work, and those on two do not mix") {
  const std::string spiral = rotating("-0.002");
  const Query query{.equilibria = {{{0, 0}, true}}, .from_known = false};
  Query more = query;
  more.seeded_starts = 32;
  const Searched many(spiral, more);
  CHECK(many.only(Fate::equilibrium).orbits == 32);
  CHECK(many.work < 3 * Searched(spiral, query).work);

  // The origin and r = 2 attract, and r = 1 repels, all weakly.
  const Searched both(rotating("0.002*(q-1)*(4-q)/(1+q^2)"), {.cycles = {circle(1, false)}});
  CHECK(near(both.the(Fate::cycle).max[0], 2, 5e-3));
  CHECK(both.count(Fate::equilibrium) == 1);
}

TEST_CASE("a long burst is one period") {
  // u follows the 40th harmonic of the circle, with a height that swells and shrinks.
  std::string model = rotating("1-q") + "c1=x/sqrt(q)\ns1=y/sqrt(q)\n";
  const auto product = [&](int a, int b) {
    const auto name = [](char letter, int k) { return letter + std::to_string(k); };
    model += name('c', a + b) + "=" + name('c', a) + "*" + name('c', b) + "-" + name('s', a) + "*" +
             name('s', b) + "\n" + name('s', a + b) + "=" + name('s', a) + "*" + name('c', b) + "+" +
             name('c', a) + "*" + name('s', b) + "\n";
  };
  for (const int k : {1, 2, 4, 8, 16}) product(k, k);
  product(32, 8);
  const Searched search(model + "u'=50*((1.1+c1)*c40-u)\ninit x=1", {.seeded_starts = 2});
  CHECK(near(search.only(Fate::cycle).period, 2 * pi, 1e-5));
  CHECK(search.attractors[0].peaks[2].size() == 40);
}

TEST_CASE("conservative families are not taken for attractors") {
  for (const char* model : {"x'=y\ny'=-x-x^3", "x'=x*(1-y)\ny'=y*(x-1)\ndomain x>=0,y>=0",
                            "s'=-s*i\ni'=s*i-i\ndomain s>=0,i>=0"}) {
    INFO(model);
    Searched(model).only(Fate::unknown);
  }
}

TEST_CASE("three competitors chase each other round a heteroclinic cycle") {
  // May and Leonard (1975): it attracts if a < 1 < b and a + b > 2.
  for (const std::string b : {"1.25", "2"}) {
    const Searched search(
        "par a=0.8,b=" + b +
        "\nx'=x*(1-x-a*y-b*z)\ny'=y*(1-y-a*z-b*x)\nz'=z*(1-z-a*x-b*y)\ndomain x>=0,y>=0,z>=0");
    const Attractor& cycle = search.only(Fate::heteroclinic);
    CHECK(cycle.min[1] == 0);
    CHECK(near(cycle.max[1], 1, 1e-3));
  }
}

TEST_CASE("populations that die out end exactly on their faces") {
  const Searched prey("x'=x*(1-x-y)\ny'=y*(x-1.5)\ndomain x>=0,y>=0");
  CHECK(near(prey.only(Fate::equilibrium).state[0], 1, 1e-5));
  CHECK(prey.attractors[0].state[1] == 0);
  CHECK(!prey.attractors[0].singular);

  // Where y / x is large, x falls at the rate 1 and y at the rate 0.4, so it stays large.
  const Searched both("f=x*y/(x+y)\nx'=x*(1-x)-2*f\ny'=0.9*f-0.4*y\ndomain x>=0,y>=0");
  CHECK(both.only(Fate::equilibrium).state == std::vector{0.0, 0.0});
  CHECK(both.attractors[0].singular);
}

TEST_CASE("the end of a very fast decay is no rest") {
  const Searched search("x'=1e40*(1-x)\ny'=2*x-y");
  CHECK(near(search.only(Fate::equilibrium).state[1], 2, 1e-4));
}

TEST_CASE("an epidemic comes to rest after a long, stiff spiral") {
  const Searched search("s'=(1-s)/50-600*s*i\ne'=600*s*i-36*e\ni'=36*e-100*i\ndomain s>=0,e>=0,i>=0");
  CHECK(near(search.only(Fate::equilibrium).state[0], 1.0 / 6, 1e-4));
}

TEST_CASE("orbits that do not stay are reported as such") {
  Searched("x'=1+x^2").only(Fate::unbounded);
  Searched(rotating("0.01") + "init x=1").only(Fate::unbounded);
  Searched("x'=exp(x)").only(Fate::unbounded);
  Searched("x'=-1\ndomain x>=0\ninit x=1").only(Fate::leaves_domain);
  Searched("x'=1+x^2/9\ny'=-y\ndomain x+y<=3").only(Fate::leaves_domain);
  Searched("x'=-1-sqrt(x)\ninit x=1").only(Fate::undefined);
}

TEST_CASE("a start on a symmetry does not hide the instability across it") {
  const Searched search("x'=-x-2*tanh(y)\ny'=-y-2*tanh(x)\ninit x=1,y=1", {.seeded_starts = 0});
  const std::vector<double>& state = search.only(Fate::equilibrium).state;
  CHECK(near(state[0], -state[1], 1e-5));
  CHECK(near(2 * std::tanh(std::abs(state[0])), std::abs(state[0]), 1e-5));
}

}  // namespace taufold::attractors
