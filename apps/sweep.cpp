#include "apps/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <taufold/sweep.hpp>

#include "apps/cli/job.hpp"
#include "apps/cli/mpi_launch.hpp"
#include "apps/cli/printing.hpp"
#include "apps/cli/values.hpp"
#include "apps/commands.hpp"

namespace taufold::app {
namespace {

constexpr int most_cells = 1'000'000'000;
constexpr int widest_search_spacing = 1'000'000;

/// "P=LO:HI:N" or "P=LO:HI:N:log".
GridAxis parse_axis(const std::string& text) {
  std::vector<std::string> parts = split(text, ':');
  const bool logarithmic = parts.back() == "log";
  if (parts.size() != (logarithmic ? 4U : 3U) || parts[2] == "log" ||
      parts[0].find('=') == std::string::npos) {
    reject("--grid",
           fmt::format("expected P=LO:HI:N or P=LO:HI:N:log, with N the number of values, not '{}'", text));
  }
  const std::string place = "--grid " + text;
  const double count = parse_number(parts[2], place);
  if (count > most_cells) reject(place, fmt::format("the limit on a grid's size is {} cells", most_cells));
  if (count == 1) reject(place, "a range needs at least 2 values; for one value, use --set");
  return {parse_range(parts[0] + ":" + parts[1] + (logarithmic ? ":log" : ""), "--grid"),
          parse_integer(parts[2], place, 2, most_cells)};
}

SweepSettings read_settings(const Arguments& arguments, const Model& model) {
  if (arguments.has("--grid") == arguments.has("--table")) {
    throw InputError("error: give either --grid P=LO:HI:N, once for each parameter, or --table FILE.csv");
  }
  SweepSettings settings{.rightmost = arguments.has("--rightmost"),
                         .simulate = arguments.positive_number("--simulate"),
                         .transient = arguments.number("--transient"),
                         .search_every = arguments.integer("--search-every", 1, widest_search_spacing),
                         .folder = arguments.text("--out"),
                         .overwrite = arguments.overwrite()};
  if (const auto exponents = arguments.integer("--lyapunov", 0, 100'000)) {
    if (!settings.simulate) throw InputError("error: --lyapunov needs --simulate");
    settings.lyapunov = *exponents > 0;
  }
  for (const std::string& text : arguments.all("--grid")) settings.grid.push_back(parse_axis(text));
  if (const auto path = arguments.text("--table")) settings.table = read_parameter_table(*path, model);
  return settings;
}

Status run_sweep(const Arguments& arguments, Processes* processes) {
  const Job job(arguments);
  Options options = job.options();
  // The launcher has given each process its share of the cores.
  if (processes != nullptr && processes->size() > 1 && !arguments.has("--threads")) options.threads = 1;
  SweepSettings settings = read_settings(arguments, job.model());
  settings.processes = processes;
  const SweepResult result = compute_sweep(job.model(), settings, options);
  if (processes != nullptr && processes->rank() > 0)
    return result.cancelled() ? Status::incomplete : Status::done;

  job.clear_progress();
  if (settings.folder && result.cancelled()) return job.conclude(result.header().warnings);
  if (arguments.has("--json")) {
    write_json(result, print);
  } else {
    print(with_flags(to_table(result)));
    if (settings.folder) print(fmt::format("\nWritten to {}\n", settings.folder->string()));
  }
  return job.conclude(result.header().warnings);
}

Command sweep_command_with(std::function<Status(const Arguments&)> run) {
  std::vector<Option> options = job_options(
      {{"--grid", "P=LO:HI:N[:log]", "N values of a parameter, from LO to HI inclusive", Occurs::any_number},
       {"--table", "FILE.csv", "Instead of a grid, the rows of a CSV file whose header names parameters"},
       {"--rightmost", "", "Also find the rightmost root of each equilibrium"},
       {"--simulate", "T", "Also simulate each cell up to time T, and give the extrema after the transient"},
       {"--lyapunov", "K", "0 leaves out the largest Lyapunov exponent, which --simulate also gives"},
       {"--transient", "T0", "When the transient ends (default: half way)"},
       {"--search-every", "N",
        "Search for equilibria in one of N cells; the others take theirs from neighbours"}});
  std::ranges::find(options, "--out", &Option::name)->help =
      "Write result.json, grid.csv, figures and report.html to this folder, or resume the sweep that was "
      "interrupted there";
  return {"sweep",
          "Find the equilibria and their stability over a grid or a table of parameters",
          {"taufold sweep data/models/two-delay-subsystem.ode --grid tau1=0:2:100 --grid tau2=0:10:100 --out "
           "chart",
           "taufold sweep data/models/two-delay.ode --grid tau2=0:3:13 --rightmost --simulate 400"},
          options,
          std::move(run)};
}

}  // namespace

Command shared_sweep_command(Processes& processes) {
  return sweep_command_with([&processes](const Arguments& arguments) {
    // An MPI library that does not know the launcher takes each process for the only one.
    if (const auto launch = find_launch(); launch && processes.size() == 1) {
      processes.finish();
      launch->refuse("the MPI library that taufold was built with does not connect them");
    }
    return run_sweep(arguments, &processes);
  });
}

Command sweep_command(char* const* argv) {
  return sweep_command_with([argv](const Arguments& arguments) {
    hand_over_if_launched(argv);
    return run_sweep(arguments, nullptr);
  });
}

}  // namespace taufold::app
