#include "tests/attractors/searches.hpp"

namespace taufold::attractors {
namespace {

std::string lorenz(const std::string& rho) {
  return "x'=10*(y-x)\ny'=x*(" + rho + "-z)-y\nz'=x*y-8/3*z\ninit x=1,y=1,z=1";
}

Query lorenz_equilibria(double rho) {
  const double x = std::sqrt(8.0 / 3 * (rho - 1));
  return {.equilibria = {{{0, 0, 0}, false}, {{x, x, rho - 1}, true}, {{-x, -x, rho - 1}, true}}};
}

}  // namespace

TEST_CASE("chaos has its known exponent, within the error that is given") {
  const auto check = [](const std::string& model, double exponent) {
    INFO(model);
    const Searched search(model, {.exponent_accuracy = 0.05});
    const auto found = search.the(Fate::chaos).lyapunov.value_or(Exponent{});
    CHECK(found.error <= 0.05 * found.value);
    CHECK(std::abs(found.value - exponent) < 3.5 * found.error);
    CHECK(search.the(Fate::chaos).peaks[0].size() > 50);
    CHECK(search.count(Fate::cycle) + search.count(Fate::unknown) + search.undecided == 0);
  };
  // Sprott, Chaos and Time-Series Analysis (2003), appendix A.
  check(lorenz("28"), 0.9056);
  check("x'=-y-z\ny'=x+0.2*y\nz'=0.2+z*(x-5.7)", 0.0714);
  // From long runs of two neighbouring orbits.
  check("x'=0.2*x(t-30)/(1+x(t-30)^10)-0.1*x\ndomain x>=0", 0.0070);
}

TEST_CASE("chaos beside stable equilibria is told from a chaotic transient") {
  // Kaplan and Yorke (1979): the chaos attracts from rho = 24.06 on.
  CHECK(Searched(lorenz("24.3"), lorenz_equilibria(24.3)).count(Fate::chaos) == 1);
  // At the second value, its transients outlast any orbit that is merely followed.
  for (const std::string rho : {"22.5", "23.9"}) {
    const Searched transient(lorenz(rho), lorenz_equilibria(std::stod(rho)));
    CHECK(transient.count(Fate::equilibrium) == 2);
    CHECK(transient.attractors.size() == 2);
  }
}

TEST_CASE("a doubled cycle has its whole period, and the cycle before it has not") {
  // The doublings are at 15.793 and 16.313, and the period at 15.6 is by Runge-Kutta.
  const auto period_at = [](const std::string& lag) {
    return Searched("x'=0.2*x(t-L)/(1+x(t-L)^10)-0.1*x\ndomain x>=0\npar L=" + lag).only(Fate::cycle).period;
  };
  CHECK(near(period_at("15.6"), 93.65877, 1e-4));
  CHECK(near(period_at("15.78"), 93.65877, 0.02));
  CHECK(near(period_at("15.81"), 2 * 93.65877, 0.02));
}

TEST_CASE("a cycle that is reached after many turns about it is a cycle") {
  // Lorenz's (1984) circulation, where simulation shows a cycle with complex multipliers beside an
  // equilibrium.
  const Searched search("x'=(2.78-x)/4-y^2-z^2\ny'=1+(x-1)*y-4*x*z\nz'=(x-1)*z+4*x*y\ninit x=1,y=0.5,z=0.5",
                        {.seeded_starts = 24});
  CHECK(search.count(Fate::cycle) == 1);
  CHECK(search.count(Fate::unknown) == 0);
}

TEST_CASE("two oscillators with unrelated periods make a torus") {
  const Searched search(
      "p=1-x^2-y^2\nq=x^2+y^2-u^2-v^2\nx'=p*x-y\ny'=p*y+x\nu'=q*u-sqrt(2)*v\nv'=q*v+sqrt(2)*u");
  const Attractor& torus = search.only(Fate::torus);
  CHECK(std::abs(torus.lyapunov.value_or(Exponent{1}).value) < 1e-3);
  CHECK(near(torus.max[2], 1, 1e-3));

  Searched("a'=1+0.3*sin(a)\nb'=sqrt(3)+0.2*sin(b)", {}, {true, true}).only(Fate::torus);
}

TEST_CASE("an orbit that closes on a torus, with nothing to hold its phase, is no cycle") {
  const Searched search("q=1-x^2-y^2\nr=1-u^2-v^2\nx'=q*x-y\ny'=q*y+x\nu'=r*u-59/97*v\nv'=r*v+59/97*u");
  CHECK(search.count(Fate::cycle) == 0);
  CHECK(search.count(Fate::torus) > 0);
}

TEST_CASE("undamped oscillators make no attracting torus") {
  Searched("x'=y\ny'=-x\nu'=v\nv'=-2*u", {.seeded_starts = 2}).only(Fate::unknown);
}

TEST_CASE("the work is bounded, can be cancelled, and is the same every time") {
  const Searched limited(lorenz("28"), {.work_limit = 2e5});
  CHECK(limited.undecided > 0);
  CHECK(limited.work < 2e5 + 2e6);
  CHECK(limited.the(Fate::unknown).orbits == 1);

  int polls = 0;
  const Searched cancelled(lorenz("28"), {.cancelled = [&] { return ++polls > 2; }});
  CHECK(cancelled.undecided > 0);
  CHECK(cancelled.work < 5e6);

  const Searched first(lorenz("28"));
  const Searched second(lorenz("28"));
  CHECK(first.work == second.work);
  CHECK(first.the(Fate::chaos).peaks == second.the(Fate::chaos).peaks);
}

}  // namespace taufold::attractors
