#include "apps/sweep.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "apps/cli/job.hpp"
#include "apps/cli/mpi_launch.hpp"
#include "apps/cli/printing.hpp"
#include "apps/cli/values.hpp"
#include "apps/commands.hpp"
#include "output/sweep/parameter_table.hpp"
#include "output/sweep/sweep_result.hpp"

namespace taufold::app {
namespace {

constexpr int widest_search_spacing = 1'000'000;

class OneProcess final : public Ranks {
 public:
  int rank() const override { return 0; }
  int size() const override { return 1; }
  std::uint64_t broadcast(std::uint64_t value) override { return value; }
  void send_to_leader(std::span<const double> /*values*/) override {}
  std::vector<double> receive(int /*from*/) override { return {}; }
  void finish() override {}
};

/// "P=LO:HI:N" or "P=LO:HI:N:log".
sweep::Axis parse_axis(const std::string& text) {
  std::vector<std::string> parts = split(text, ':');
  const bool logarithmic = parts.back() == "log";
  if (parts.size() != (logarithmic ? 4U : 3U) || parts[2] == "log" ||
      parts[0].find('=') == std::string::npos) {
    reject("--grid",
           fmt::format("expected P=LO:HI:N or P=LO:HI:N:log, with N the number of values, not '{}'", text));
  }
  const std::string place = "--grid " + text;
  const double count = parse_number(parts[2], place);
  if (count > sweep::most_cells)
    reject(place, fmt::format("the limit on a grid's size is {} cells", sweep::most_cells));
  if (count == 1) reject(place, "a range needs at least 2 values; for one value, use --set");
  return {parse_range(parts[0] + ":" + parts[1] + (logarithmic ? ":log" : ""), "--grid"),
          parse_integer(parts[2], place, 2, sweep::most_cells)};
}

output::ParameterTable read_cells(const Arguments& arguments, const Model& model) {
  if (arguments.has("--grid") == arguments.has("--table")) {
    throw InputError("error: give either --grid P=LO:HI:N, once for each parameter, or --table FILE.csv");
  }
  if (const auto path = arguments.text("--table")) return output::read_parameter_table(*path, model);
  std::vector<sweep::Axis> axes;
  for (const std::string& text : arguments.all("--grid")) axes.push_back(parse_axis(text));
  return {sweep::Grid(axes)};
}

sweep::Settings read_settings(const Arguments& arguments) {
  if (arguments.has("--transient") && !arguments.has("--simulate"))
    reject("--transient", "it needs --simulate T");
  return {.rightmost = arguments.has("--rightmost"),
          .simulation_time = arguments.positive_number("--simulate"),
          .transient = arguments.number("--transient"),
          .search_every = arguments.integer("--search-every", 1, widest_search_spacing)};
}

// The blocks that are left are dealt out to the processes in turn. Returns the leader's first.
sweep::Cell agree_on_work(Ranks& ranks, const sweep::Sweep& sweep, sweep::Cell first) {
  if (ranks.broadcast(sweep.fingerprint()) != sweep.fingerprint()) {
    throw InputError(
        fmt::format("error: process {} has a different model or grid from process 0", ranks.rank()));
  }
  return static_cast<sweep::Cell>(ranks.broadcast(first));
}

Status assist(Ranks& ranks, const sweep::Sweep& sweep) {
  const sweep::Cell first = agree_on_work(ranks, sweep, 0) + ranks.rank();
  const auto send = [&](const sweep::CellBlock& block) { ranks.send_to_leader(block.values); };
  if (!sweep.compute(first, ranks.size(), send)) return Status::incomplete;
  ranks.finish();
  return Status::done;
}

bool fill_journal(Ranks& ranks, const sweep::Sweep& sweep, output::Journal& journal, const Options& options) {
  const auto show_progress = [&] {
    options.progress("sweeping",
                     static_cast<double>(journal.block_count()) / static_cast<double>(sweep.block_count()));
  };
  show_progress();
  const sweep::Cell first = agree_on_work(ranks, sweep, journal.block_count());
  const bool complete = sweep.compute(first, ranks.size(), [&](const sweep::CellBlock& block) {
    journal.append(block);
    for (int rank = 1; rank < ranks.size() && journal.block_count() < sweep.block_count(); ++rank) {
      journal.append({block.width, ranks.receive(rank)});
    }
    show_progress();
  });
  if (complete) ranks.finish();
  return complete;
}

Status run_sweep(const Arguments& arguments, Ranks& ranks) {
  const Job job(arguments);
  Options options = job.options();
  // mpirun has given each process its share of the cores.
  if (ranks.size() > 1 && !arguments.has("--threads")) options.threads = 1;
  auto [grid, notes] = read_cells(arguments, job.model());
  const sweep::Sweep sweep(job.model(), std::move(grid), read_settings(arguments), options);
  if (ranks.rank() > 0) return assist(ranks, sweep);

  const auto folder = arguments.text("--out");
  output::Journal journal(sweep, folder, arguments.overwrite());
  if (!fill_journal(ranks, sweep, journal, options) && folder) {
    return job.conclude(
        {fmt::format("the sweep was interrupted at {}%; the same command takes it up from there",
                     100 * journal.block_count() / sweep.block_count())});
  }
  options.progress("writing", {});
  const output::SweepResult result(sweep, journal, notes, options.threads);
  if (folder) result.write_files(*folder);
  job.clear_progress();
  if (arguments.has("--json")) {
    result.write_json(print);
  } else {
    print(result.table() + (folder ? fmt::format("\nWritten to {}\n", *folder) : ""));
  }
  return job.conclude(result.warnings());
}

}  // namespace

Command shared_sweep_command(Ranks& ranks) {
  std::vector<Option> options = job_options(
      {{"--grid", "P=LO:HI:N[:log]", "N values of a parameter, from LO to HI inclusive", Occurs::any_number},
       {"--table", "FILE.csv", "Instead of a grid, the rows of a CSV file whose header names parameters"},
       {"--rightmost", "", "Also find the rightmost root of each equilibrium"},
       {"--simulate", "T", "Also simulate each cell up to time T, and give the extrema after the transient"},
       {"--transient", "T0", "When the transient ends (default: half way)"},
       {"--search-every", "N",
        "Search for equilibria in one of N cells; the others take theirs from neighbours"}});
  std::ranges::find(options, "--out", &Option::name)->help =
      "Write result.json, grid.csv, figures and report.html to this folder, or resume the sweep that was "
      "interrupted "
      "there";
  return {"sweep",
          "Find the equilibria and their stability over a grid or a table of parameters",
          {"taufold sweep data/models/two-delay-subsystem.ode --grid tau1=0:2:100 --grid tau2=0:10:100 --out "
           "chart",
           "taufold sweep data/models/two-delay.ode --grid tau2=0:3:13 --rightmost --simulate 400"},
          options,
          [&ranks](const Arguments& arguments) { return run_sweep(arguments, ranks); }};
}

Command sweep_command() {
  static OneProcess alone;
  Command command = shared_sweep_command(alone);
  command.run = [](const Arguments& arguments) {
    hand_over_if_under_mpirun();
    return run_sweep(arguments, alone);
  };
  return command;
}

}  // namespace taufold::app
