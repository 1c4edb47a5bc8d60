#include <fmt/format.h>

#include "apps/cli/job.hpp"
#include "apps/cli/values.hpp"
#include "apps/commands.hpp"

namespace taufold::app {
namespace {

constexpr int deepest_switch = 10;
constexpr int most_searched_values = 100000;

/// A bare name takes its range from the model.
Range varied_range(const std::string& text, const Model& model) {
  if (text.find_first_of("=:") != std::string::npos) return parse_range(text, "--vary");
  const auto range = model.default_range();
  if (!range) {
    reject("--vary " + text,
           fmt::format("give a range, as in {}=0:10; the model has no '@ parmin, parmax'", text));
  }
  return parse_range(fmt::format("{}={}:{}", text, range->first, range->second), "--vary");
}

std::optional<bool> wanted_cycles(const Arguments& arguments) {
  const bool with = arguments.has("--cycles");
  const bool without = arguments.has("--no-cycles");
  if (with && without) reject("--cycles", "it contradicts --no-cycles; give one of them");
  if (!with && !without) return {};
  return with;
}

Result run_diagram(const Arguments& arguments, const Model& model, const Options& options) {
  DiagramSettings settings;
  for (const std::string& text : arguments.all("--vary")) settings.vary.push_back(varied_range(text, model));
  if (settings.vary.size() > 2)
    reject("--vary", "a diagram has one or two parameters; for more, use 'taufold sweep'");
  for (const std::string& text : arguments.all("--at")) {
    for (const auto& mark : parse_marks(text, "--at")) settings.at.push_back(mark);
  }
  settings.watch = arguments.list("--watch");
  settings.node_focus = arguments.has("--node-focus");
  settings.cycles = wanted_cycles(arguments);
  settings.switch_depth =
      arguments.integer("--switch-depth", 0, deepest_switch).value_or(settings.switch_depth);
  settings.cycle_tolerance =
      arguments.positive_number("--cycle-tolerance").value_or(settings.cycle_tolerance);
  settings.attractors = arguments.integer("--attractors", 0, most_searched_values);
  settings.effort = arguments.positive_number("--effort").value_or(settings.effort);
  return compute_diagram(model, settings, options);
}

}  // namespace

Command diagram_command() {
  const DiagramSettings defaults;
  return computing_command(
      "diagram", "Compute the bifurcation diagram in one or two parameters",
      {"taufold diagram data/models/two-delay.ode --vary tau2=0:3 --at tau2=0.95 --out one",
       "taufold diagram data/models/harvested.ode --vary tau=0:6 --vary b=1:12 --out two"},
      {{"--vary", "P=LO:HI[:log]",
        "A parameter and its range; twice for two parameters, the first horizontal. A bare P takes the "
        "model's '@ parmin, parmax'",
        Occurs::at_least_once},
       {"--at", "P=V[,V...]", "Solve for a mark wherever a branch or curve meets these values",
        Occurs::any_number},
       {"--watch", "NAME", "Also find where this aux quantity is zero", Occurs::any_number},
       {"--node-focus", "", "Also find where two real roots merge into a complex pair"},
       {"--no-cycles", "", "Leave periodic orbits out of a one-parameter diagram"},
       {"--cycles", "", "In two parameters, add the curves of cycles and label regions by what attracts"},
       {"--switch-depth", "N",
        fmt::format("Successive period doublings or branch points of cycles to switch at (default: {})",
                    defaults.switch_depth)},
       {"--cycle-tolerance", "TOL",
        fmt::format("Relative error of the period at marks and special points (default: {})",
                    defaults.cycle_tolerance)},
       {"--attractors", "N",
        "Search by simulation at N evenly spaced values too, and draw the orbit diagram. 0 turns the search "
        "off"},
       {"--effort", "X", fmt::format("Multiply the limits on work by X (default: {})", defaults.effort)}},
      run_diagram);
}

}  // namespace taufold::app
