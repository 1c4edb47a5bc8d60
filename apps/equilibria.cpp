#include "apps/cli/job.hpp"
#include "apps/commands.hpp"

namespace taufold::app {

Command equilibria_command() {
  return computing_command("equilibria", "Find the equilibria, with their stability",
                           {"taufold equilibria data/models/harvested.ode --set tau=0.5"}, {},
                           [](const Arguments& /*arguments*/, const Model& model, const Options& options) {
                             return find_equilibria(model, options);
                           });
}

}  // namespace taufold::app
