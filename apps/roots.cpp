#include "apps/cli/job.hpp"
#include "apps/commands.hpp"

namespace taufold::app {

Command roots_command() {
  return computing_command(
      "roots", "Find the characteristic roots of each equilibrium",
      {"taufold roots data/models/two-delay.ode --set tau2=1 --right-of -2"},
      {{"--right-of", "R", "List every root with real part above R (default: the leading roots)"}},
      [](const Arguments& arguments, const Model& model, const Options& options) {
        return find_roots(model, {arguments.number("--right-of")}, options);
      });
}

}  // namespace taufold::app
