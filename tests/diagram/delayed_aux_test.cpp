// An aux quantity may have a delay that no rate has.
#include "tests/diagram/cycle_support.hpp"

namespace taufold::testing {
namespace {

// On an orbit x = A cos(t + phase), x(t) x(t - lag) has the mean A^2 cos(lag) / 2.
const std::string lagged_products = "aux near = x*x(t-0.5)\naux far = x*x(t-2)\n";

void check_mean_products(const Solution& cycle, double squared_amplitude) {
  CHECK(cycle.aux.at(0) == within(squared_amplitude * std::cos(0.5) / 2, 1e-6));
  CHECK(cycle.aux.at(1) == within(squared_amplitude * std::cos(2.0) / 2, 1e-6));
}

TEST_CASE("on a cycle an aux quantity has its own delays, and the equations stay ordinary") {
  const Result result = cycle_diagram("par mu=0\n" + ring("mu - q") + lagged_products,
                                      {.vary = {{"mu", -1, 1}}, .at = {{"mu", 0.5}}});
  check_mean_products(cycle_at(result, 0.5), 0.5);
  CHECK(cycle_at(result, 0.5).multipliers.size() == 2);
}

TEST_CASE("an aux quantity has its own delays beside a kernel, and under a forcing") {
  const std::string with_kernel = "z' = integral(s, 0, inf, exp(-s)*x(t-s)) - z - z^3\n";
  check_mean_products(cycle_at(cycle_diagram("par mu=0\n" + ring("mu - q") + with_kernel + lagged_products,
                                             {.vary = {{"mu", -1, 1}}, .at = {{"mu", 0.5}}}),
                               0.5),
                      0.5);
  const Result forced = cycle_diagram("par F=1\nx' = F*cos(t) - x\n" + lagged_products,
                                      {.vary = {{"F", 1, 3}}, .at = {{"F", 2}}});
  check_mean_products(cycle_at(forced, 2), 2);
}

}  // namespace
}  // namespace taufold::testing
