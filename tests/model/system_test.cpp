#include <cmath>
#include <limits>

#include "tests/model/helpers.hpp"

// Expected values are worked out by hand from the equations.

namespace taufold::model {
namespace {

using Names = std::vector<std::string>;

Numbers reported_at(const System& system, const Numbers& variables, const Numbers& parameters = {}) {
  std::vector<Node> nodes;
  nodes.reserve(system.reported.size());
  for (const Quantity& quantity : system.reported) nodes.push_back(quantity.value);
  return values_of(system, nodes, variables, parameters);
}

}  // namespace

TEST_CASE("equal lags merge, and zero or unused ones go") {
  const std::string text =
      "par a=1,b=1,c=0,k=0\nx'=x(t-a)+delay(y,b)+y(t-c)+k*x(t-5)\ny'=x(t)-x(t-b)\naux old=y(t-9)";
  const System system = system_of(text);
  CHECK(values_of(system, system.lags, {}) == Numbers{1});
  CHECK(system.delayed.size() == 2);
  CHECK(!system.state_dependent_lags);
  CHECK(values_of(system, system.rates, {1, 2, 30, 400}) == Numbers{432, -29});
  CHECK(simulated(text).lags.size() == 2);
  const System freed = system_of(text, {{"C", 0, 1}, {"a", 0, 1}});
  CHECK(freed.free == Names{"c", "a"});
  CHECK(freed.lags.size() == 3);
}

TEST_CASE("a lag may take any form") {
  for (const char* term : {"x(t-1.3-x)", "x(t-(x+1.3))", "x(-x+t-1.3)", "x(-(1.3-t)-x)", "delay(x,1.3+x)",
                           "f(x,x+1.3)", "x(s)"}) {
    INFO(term);
    const System system = system_of(std::string("s=t-x-1.3\nf(u,r)=u(t-r)\nx'=") + term);
    CHECK(system.state_dependent_lags);
    CHECK(values_of(system, system.lags, {2})[0] == near(3.3));
  }
  const System pantograph = simulated("x'=x(t/4)");
  CHECK(values_of(pantograph, pantograph.lags, {0, 0, 8}) == Numbers{6});
}

TEST_CASE("a nested lag comes after the terms that it uses") {
  const System system = system_of("x'=x(t-1-x(t-2)^2)");
  CHECK(values_of(system, system.lags, {0, 3, 0}) == Numbers{2, 10});
  // A delayed fixed quantity delays all that it is made of: q(t-2) = x(t-2) x(t-3).
  const System product = system_of("q=x*x(t-1)\nx'=q(t-2)");
  CHECK(values_of(product, product.lags, {}) == Numbers{2, 3});
  CHECK(values_of(product, product.rates, {0, 5, 7}) == Numbers{35});
}

TEST_CASE("the domain splits into bounds and constraints") {
  constexpr double none = std::numeric_limits<double>::infinity();
  const std::string text = "par K=4\nu[1..3]'=1-u[j]\ndomain u[1..2]>0, K>=u2>=1\ndomain u1+u3 <= 2*K";
  const System system = system_of(text);
  CHECK(system.lower == Numbers{0, 1, -none});
  CHECK(system.upper == Numbers{none, 4, none});
  CHECK(values_of(system, system.constraints, {1, 0, 2}) == Numbers{5});
  const System freed = system_of(text, {{"K", 1, 9}});
  CHECK(values_of(freed, freed.constraints, {1, 2, 2}, {5}) == Numbers{3, 7});
}

TEST_CASE("histories and initial values") {
  const Model model = Model::from_text(
      "par a=3\nq=a*y\nx'=x(t-1)\ny'=1\nz'=1\nw'=1\nz(0)=q+x(0)\nx(0)=a-t\ninit x=7,y=1\ninit y=2");
  const System system = make_system(model, Purpose::simulation);
  CHECK(values_of(system, system.initial, {}) == Numbers{7, 2, 13, 0});
  CHECK(values_of(system, system.history, {0, 0, 0, 0, 0, -2}) == Numbers{5, 2, 13, 0});
  const System started = make_system(model, Purpose::simulation, {{"a", 1}}, {}, {{"X", 4}});
  CHECK(values_of(started, started.history, {}) == Numbers{4, 2, 6, 0});
  CHECK(!simulated("x'=1").has_initial_values);

  // XPPAUT 6.11: the later of two values wins, and `init` leaves the history at zero.
  const System xppaut = simulated("x'=delay(x,1)\ny'=1\ninit x=2,y=3\ny(0)=4\n@ delay=5");
  CHECK(values_of(xppaut, xppaut.initial, {}) == Numbers{2, 4});
  CHECK(values_of(xppaut, xppaut.history, {}) == Numbers{0, 4});
}

TEST_CASE("an undefined initial value is an error where it counts, and a note where it is a hint") {
  const std::string text = "par d=0\nx(0)=(1-exp(-d))/d\ny(0)=x+1\n";
  const std::string open = text + "x'=1-x\ny'=-y";
  CHECK(error_from([&] { simulated(open); }).starts_with("model:2:1: error: the initial value of 'x'"));
  const System system = system_of(open);
  CHECK(system.notes ==
        Names{"the initial value of 'x' is not a finite number, so 0 stands in for it; likewise 1 more"});
  CHECK(values_of(system, system.initial, {}) == Numbers{0, 0});
  CHECK(system_of(open, {{"d", 0, 1}}).notes.empty());
  CHECK(system_of("par a=1\nx'=a-x\nx(0)=sqrt(a)", {{"a", -2, -1}}).notes.size() == 1);
  check_refused(text + "x'=y-x\ny'=x-y", "2:1:", "a conserved total depends on it");
}

TEST_CASE("a conserved total is eliminated, and the state with a face is kept") {
  const std::string text = "par b=2,g=1\nS'=-b*S*I+g*I\nI'=I*(S*b-g)\ninit S=0.75,I=0.25\ndomain S>=0,I>=0";
  const System system = system_of(text, {{"b", 0, 3}, {"g", 0, 3}});
  CHECK(system.states == Names{"I"});
  CHECK(system.reported_index == std::vector{1});
  CHECK(system.conserved == Names{"S + I stays at its initial value 1"});
  CHECK(reported_at(system, {0.125}, {0, 0}) == Numbers{0.875, 0.125});
  CHECK(values_of(system, system.rates, {0.25}, {2, 1}) == Numbers{0.125});
  CHECK(system.lower == Numbers{0});
  CHECK(values_of(system, system.constraints, {0.25}, {2, 1}) == Numbers{0.75});
  CHECK(simulated(text).size() == 2);
  const System started = make_system(Model::from_text(text), Purpose::analysis, {}, {}, {{"S", 2}});
  CHECK(started.conserved == Names{"S + I stays at its initial value 2.25"});
}

TEST_CASE("totals are found in any number, grouping and units") {
  const System enzyme = system_of(
      "par k=3,m=0.7,c=0.1,e0=1\nS'=-k*S*E+m*C\nE'=-k*S*E+(m+c)*C\nC'=k*E*S-m*C-c*C\nP'=c*C\nS(0)=5\nE(0)=e0",
      {{"e0", 1, 2}});
  CHECK(enzyme.states == Names{"S", "E"});
  CHECK(reported_at(enzyme, {1, 0.5}, {2}) == Numbers{1, 0.5, 1.5, 2.5});

  const System stiff = system_of(
      "par k=3,m=1e7,c=0.1\nS'=-k*S*E+m*C\nE'=-k*S*E+(m+c)*C\nC'=k*E*S-(m+c)*C\nP'=c*C-P+Q\nQ'=P-Q\ninit "
      "E=1");
  CHECK(stiff.conserved ==
        Names{"E + C stays at its initial value 1", "S - E + P + Q stays at its initial value -1"});

  const System units = system_of("x'=1e9*y/(1+x+y)-x(t-1)\ny'=1e-9*x(t-1)-y/(y+x+1)\ninit x=2e9");
  CHECK(reported_at(units, {1e9, 0})[1] == near(1));
  const System volumes = system_of("par v=2\nx'=y-x\ny'=(x-y)/v\ninit x=6", {{"v", 1, 4}});
  CHECK(reported_at(volumes, {3}, {3})[1] == near(1));
  const System late = system_of("x'=y(t-1)-x\ny'=x-y(t-1)\ninit x=5");
  CHECK(values_of(late, late.rates, {1, 2}) == Numbers{2});

  CHECK(system_of("x'=y-x\ny'=0\ninit y=3").conserved == Names{"y stays at its initial value 3"});
  CHECK(system_of("x'=0\ny'=0").size() == 1);
}

TEST_CASE("a total that leaks, however little, is not conserved") {
  CHECK(system_of("x'=y-x\ny'=x-y-1e-20*y^2").size() == 2);
  CHECK(system_of("x'=y-x\ny'=x-y-heav(x-1e9)").size() == 2);
  CHECK(system_of("x'=y-x(t-1)\ny'=x-y").size() == 2);
  CHECK(system_of("par d=0\nx'=y-x\ny'=x-y-d*y", {{"d", 0, 1}}).size() == 2);
  CHECK(system_of("par d=0\nx'=y-x\ny'=x-y-d*y").size() == 1);
}

TEST_CASE("a search for totals that is cut short says so") {
  for (const char* text : {"u[1..501]'=-u[j]", "q=sum(0,399)of(shift(u1,i'))\nu[1..400]'=q*u[j]",
                           "q=sum(0,11)of(shift(u1,i'))\nu[1..12]'=q*q-u[j]"}) {
    INFO(text);
    const System system = system_of(text);
    CHECK(system.totals_may_remain);
    REQUIRE(system.notes.size() == 1);
    CHECK(system.notes[0].ends_with("a conserved total would go unnoticed"));
  }
  CHECK(system_of("u0=0\nu501=0\nu[1..500]'=u[j-1]-2*u[j]+u[j+1]+u[j]^2").notes.empty());
}

TEST_CASE("a quasi-polynomial takes companion form") {
  // 2 z^2 + a z + 6 exp(-z (tau + 1)) - z exp(-tau (z + 1)) / 2
  const System system = system_of(
      "par a=4,tau=1\ncharacteristic(z)=z*(2*z+a)+6*exp(-z*tau)/exp(z)-z*e^(-tau*(z+1))/2", {{"tau", 0, 3}});
  CHECK(system.root_variable == "z");
  CHECK_FALSE(system.form.has_cycles);
  CHECK(system.reported.empty());
  REQUIRE(system.size() == 2);
  REQUIRE(system.delayed.size() == 2);
  const double z = 0.3;
  const Numbers lags = values_of(system, system.lags, {}, {2});
  Numbers mode{1, z};
  for (const DelayedTerm& term : system.delayed)
    mode.push_back(mode[term.state] * std::exp(-z * lags[term.lag]));
  const Numbers rates = values_of(system, system.rates, mode, {2});
  CHECK(rates[0] == z);
  CHECK(2 * (z * z - rates[1]) ==
        near(z * (2 * z + 4) + 6 * std::exp(-3 * z) - z * std::exp(-2 * (z + 1)) / 2));

  CHECK(system_of("par c=0\ncharacteristic(s)=c*s^2+s+c*s*exp(-s)+1").size() == 1);
  const System scaled = system_of("characteristic(s)=s*exp(2*s)+1");
  CHECK(values_of(scaled, scaled.lags, {}) == Numbers{2});
  check_refused("\ncharacteristic(s)=s*exp(-s)/2+1", "2:1:", "advanced type");
  check_refused("characteristic(s)=s+exp(s)", "1:1:", "negative lag");
  check_refused("characteristic(s)=1+exp(-s)/(s+1)", "1:1:", "multiply through");
  check_refused("characteristic(s)=s+exp(-s^2)", "1:1:", "not linear");
  CHECK(error_from([] { simulated("characteristic(s)=s+1"); }).find("cannot be simulated") !=
        std::string::npos);
}

TEST_CASE("typical sizes follow a change of units") {
  const auto sizes = [](const std::string& units) {
    return typical_sizes(system_of(units + "\nx'=3*exp(-0.5)*x(t-1)-0.2*u*x^2-v*x*y\n"
                                           "y'=u*x(t-0.5)*y(t-0.5)-0.9*y-0.7*v*y^2\ninit x=2,y=2"),
                         {});
  };
  const Numbers plain = sizes("par u=1,v=1");
  const Numbers scaled = sizes("par u=1e-9,v=1e6");
  for (const double size : plain) CHECK(std::abs(std::log10(size)) < 1);
  CHECK(scaled[0] / 1e9 == near(plain[0], 1e-5));
  CHECK(scaled[1] / 1e-6 == near(plain[1], 1e-5));
  CHECK(typical_sizes(system_of("x'=tanh(x/50)"), {})[0] == near(50, 1e-5));
  CHECK(typical_sizes(system_of("x'=-x\ninit x=-7"), {})[0] == near(7));
  CHECK(typical_sizes(system_of("u[1..500]'=-u[j]\ninit u3=40"), {}) == Numbers(500, 40));
  const System grid =
      system_of("u0=1\nu21=1\nu[1..20]'=1e4*(u[j-1]-2*u[j]+u[j+1])+u[j]*(1-u[j])\ninit u[1..20]=1");
  CHECK(typical_sizes(grid, {}) == Numbers(20, 1));
}

TEST_CASE("a diffusion rate must not be negative anywhere in a sweep's grid") {
  const std::string text = "par d=1\nspace 0 < z < 1\nu' = d*laplacian(u) - u";
  check_refused(text, "3:", "negative diffusion rate: that of 'u' is -0.5 at d=-0.5",
                {{"d", 1, 1, std::pair(-0.5, 2.0)}});
  CHECK_NOTHROW(system_of(text, {{"d", 1, 1, std::pair(0.5, 2.0)}}));
}

}  // namespace taufold::model
