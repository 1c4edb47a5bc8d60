#include "apps/cli/job.hpp"
#include "apps/cli/values.hpp"
#include "apps/commands.hpp"

namespace taufold::app {
namespace {

Result run_portrait(const Arguments& arguments, const Model& model, const Options& options) {
  PortraitSettings settings;
  for (const char* axis : {"--x", "--y", "--z"}) {
    if (arguments.text(axis) == "") reject(axis, "the name of the quantity is empty");
    settings.axes.push_back(arguments.text(axis).value_or(""));
  }
  for (const std::string& text : arguments.list("--window"))
    settings.window.push_back(parse_range(text, "--window"));
  for (const std::string& text : arguments.all("--orbit"))
    settings.orbits.push_back(parse_assignments(text, "--orbit"));
  settings.basins = !arguments.has("--no-basins");
  return compute_portrait(model, settings, options);
}

}  // namespace

Command portrait_command() {
  return computing_command(
      "portrait", "Draw the phase portrait",
      {"taufold portrait data/models/allee-prey.ode --out portrait",
       "taufold portrait data/models/lorenz.ode --z z --out butterfly"},
      {{"--x", "Q",
        "The horizontal quantity: a state or an aux quantity, also as \"x(t-tau)\", \"x(n+1)\" or \"x'\""},
       {"--y", "Q", "The second quantity"},
       {"--z", "Q", "A third, for a view in three dimensions"},
       {"--window", "Q=LO:HI", "The extent of an axis (default: all that is found)", Occurs::any_number},
       {"--orbit", "x=1,y=2", "Draw the orbit from this start, and none of those chosen by default",
        Occurs::any_number},
       {"--no-basins", "", "Leave out the basins of attraction"}},
      run_portrait);
}

}  // namespace taufold::app
