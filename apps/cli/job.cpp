#include "apps/cli/job.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <taufold/output.hpp>
#include "apps/cli/signals.hpp"
#include "apps/cli/values.hpp"

namespace taufold::app {
namespace {

constexpr int most_threads = 1024;

/// An item of --set is either NAME=VALUE or the name of a `set` line of the model.
void apply_settings(std::string_view text, Model& model, NamedValues& values) {
  std::vector<std::string> assignments;
  for (const std::string& item : split(text, ',')) {
    const bool names_a_set =
        !item.empty() && item.find('=') == std::string::npos && item.find_first_of("+-.0123456789") != 0;
    if (names_a_set) {
      model = model.with_set(item);
    } else {
      assignments.push_back(item);
    }
  }
  if (assignments.empty()) return;
  const NamedValues more = parse_assignments(fmt::format("{}", fmt::join(assignments, ",")), "--set");
  values.insert(values.end(), more.begin(), more.end());
}

}  // namespace

std::vector<Option> job_options(std::vector<Option> own) {
  own.insert(own.begin(), {"MODEL", "FILE", "The model: an .ode file", Occurs::once});
  own.insert(
      own.end(),
      {{"--set", "a=1,b=2", "Parameter values, or the name of a 'set' line of the model", Occurs::any_number},
       {"--start", "x=1,y=2",
        "Skip the search and take the equilibrium nearest this guess; in simulate and portrait, the initial "
        "state",
        Occurs::any_number},
       {"--hold-time", "T", "Fix t at this value in equations that depend on it"},
       {"--out", "DIR", "Write result.json, CSV files, figures and report.html to this folder"},
       {"--overwrite", "", "Let --out replace a sweep, or files that are no part of an earlier result"},
       {"--json", "", "Print the result document instead of the table"},
       {"--threads", "N", "Threads to use (default: all cores); the result does not depend on it"}});
  return own;
}

Command computing_command(std::string name, std::string summary, std::vector<std::string> examples,
                          std::vector<Option> own, const Computation& compute) {
  const auto run = [compute](const Arguments& arguments) {
    const Job job(arguments);
    if (const auto folder = arguments.text("--out")) check_writable(*folder, arguments.overwrite());
    return job.deliver(compute(arguments, job.model(), job.options()));
  };
  return {std::move(name), std::move(summary), std::move(examples), job_options(std::move(own)), run,
          compute};
}

Options read_options(const Arguments& arguments, Model& model) {
  Options options;
  for (const std::string& text : arguments.all("--set")) apply_settings(text, model, options.set);
  for (const std::string& text : arguments.all("--start")) {
    for (const auto& value : parse_assignments(text, "--start")) options.start.push_back(value);
  }
  options.hold_time = arguments.number("--hold-time");
  options.threads = arguments.integer("--threads", 0, most_threads).value_or(0);
  return options;
}

Job::Job(const Arguments& arguments)
    : model_(Model::from_file(arguments.given.at("MODEL").front())),
      options_(read_options(arguments, model_)),
      folder_(arguments.text("--out")),
      overwrite_(arguments.overwrite()),
      json_(arguments.has("--json")) {
  options_.progress = [line = progress_.get()](std::string_view task, std::optional<double> fraction) {
    line->show(task, fraction);
  };
  options_.cancelled = [line = progress_.get()] {
    catch_interruptions();
    line->refresh();
    return interrupted();
  };
  if (folder_ && folder_->empty()) reject("--out", "the name of the folder is empty");
  if (std::error_code ignored;
      folder_ && folder_->ends_with(".tex") && !std::filesystem::is_directory(*folder_, ignored))
    reject("--out", "it takes a folder; then 'taufold plot FOLDER --out " + *folder_ + "' writes the table");
}

Status Job::deliver(const Result& result) const {
  catch_interruptions();
  clear_progress();
  // The files first: they are worth more than a table that a closed pipe may refuse.
  std::vector<std::string> warnings = result.warnings;
  if (folder_ && !write_result(result, *folder_, overwrite_, interrupted))
    warnings.emplace_back(
        "interrupted: the report and some figures are left out; 'taufold plot' draws the figures");
  if (json_) {
    write_json(result, print);
  } else {
    print(with_flags(to_table(result)) + (folder_ ? fmt::format("\nWritten to {}\n", *folder_) : ""));
  }
  return conclude(warnings);
}

Status Job::conclude(const std::vector<std::string>& warnings) const {
  clear_progress();
  show_warnings(warnings);
  return warnings.empty() ? Status::done : Status::incomplete;
}

}  // namespace taufold::app
