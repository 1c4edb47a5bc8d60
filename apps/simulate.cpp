#include <fmt/format.h>

#include "apps/cli/job.hpp"
#include "apps/commands.hpp"

namespace taufold::app {
namespace {

Result run_simulate(const Arguments& arguments, const Model& model, const Options& options) {
  SimulationSettings settings;
  settings.time = arguments.number("--time");
  settings.step = arguments.positive_number("--step");
  settings.tolerance = arguments.positive_number("--tolerance").value_or(settings.tolerance);
  settings.lyapunov = arguments.integer("--lyapunov", 0, 100'000).value_or(0);
  settings.transient = arguments.number("--transient");
  return simulate(model, settings, options);
}

}  // namespace

Command simulate_command() {
  return computing_command(
      "simulate", "Integrate the equations in time",
      {"taufold simulate data/models/two-delay.ode --set tau2=0.95 --time 200 --out run"},
      {{"--time", "T", "When to stop (default: the model's '@ total', or 20)"},
       {"--step", "DT", "The spacing of the rows (default: close enough to draw smooth curves)"},
       {"--tolerance", "TOL",
        fmt::format("Relative error allowed in one step (default: {})", SimulationSettings().tolerance)},
       {"--lyapunov", "K", "Also measure the K leading Lyapunov exponents, after the transient"},
       {"--transient", "T0", "When that transient ends (default: the model's '@ trans', or half way)"}},
      run_simulate);
}

}  // namespace taufold::app
