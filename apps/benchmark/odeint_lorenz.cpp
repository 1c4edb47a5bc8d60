// The Lorenz equations, compiled, with Boost.Odeint's Fehlberg method of order 8: what `simulate` is measured
// against.
#include <array>
#include <boost/numeric/odeint/integrate/integrate_adaptive.hpp>
#include <boost/numeric/odeint/stepper/generation/generation_controlled_runge_kutta.hpp>
#include <boost/numeric/odeint/stepper/generation/generation_runge_kutta_fehlberg78.hpp>
#include <cstdio>

int main() {
  namespace odeint = boost::numeric::odeint;
  using State = std::array<double, 3>;
  constexpr double tolerance = 1e-9;  // Both absolute and relative.
  const auto rates = [](const State& u, State& rate, double /*time*/) {
    rate = {10 * (u[1] - u[0]), u[0] * (28 - u[2]) - u[1], u[0] * u[1] - 8.0 / 3 * u[2]};
  };
  State state{1, 1, 1};
  odeint::integrate_adaptive(
      odeint::make_controlled(tolerance, tolerance, odeint::runge_kutta_fehlberg78<State>()), rates, state,
      0.0, 20000.0, 0.01);
  std::printf("%g %g %g\n", state[0], state[1], state[2]);
}
