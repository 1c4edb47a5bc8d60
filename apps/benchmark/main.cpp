// Times whole runs of the command beside AUTO-07p.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <functional>
#include <iostream>
#include <regex>

#include "apps/benchmark/jobs.hpp"
#include "apps/benchmark/python.hpp"
#include "apps/benchmark/yardstick.hpp"
#include "apps/cli/command_line.hpp"
#include "apps/cli/data.hpp"
#include "apps/cli/printing.hpp"
#include "apps/cli/values.hpp"

namespace taufold::benchmark {
namespace {

namespace fs = std::filesystem;

constexpr int default_runs = 11;
/// A job is not repeated once it has taken this long.
constexpr double patience_seconds = 3;

/// Makes a new folder the current one, and removes it afterwards.
class ScratchFolder {
 public:
  ScratchFolder() {
    if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot make " + path_);
    fs::current_path(path_);
  }
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;

 private:
  std::string path_ = fs::absolute(fs::temp_directory_path() / "taufold-benchmark-XXXXXX");
};

/// The run of median CPU time, or the first that fails.
Usage median_run(int runs, const std::function<Usage()>& run) {
  std::vector<Usage> usages;
  for (double spent = 0; std::ssize(usages) < runs && spent < patience_seconds;
       spent += usages.back().wall_seconds) {
    usages.push_back(run());
    if (usages.back().status != 0) return usages.back();
  }
  std::sort(usages.begin(), usages.end(),
            [](const Usage& a, const Usage& b) { return a.cpu_seconds < b.cpu_seconds; });
  return usages[usages.size() / 2];
}

std::string with_grid_points(const std::string& model, int points) {
  return std::regex_replace(model, std::regex("number N=\\d+"), fmt::format("number N={}", points));
}

Usage measure(const Job& job, int runs) {
  if (job.run_auto) return median_run(runs, job.run_auto);
  if (job.time_itself) return median_run(runs, job.time_itself);
  if (job.is_other_program) return median_run(runs, [&] { return run_process({job.command}); });
  std::vector<std::string> words = app::split(job.command, ' ');
  const std::string model(app::data_file("models/" + words.at(1)));
  write_text(words[1], job.grid_points > 0 ? with_grid_points(model, job.grid_points) : model);
  for (int k = 0; k < job.marks; ++k)
    words.back() += fmt::format("{}{:.5f}", k > 0 ? "," : "", 3.0 * k / job.marks);
  words.insert(words.begin(), TAUFOLD_COMMAND);
  if (job.command.find("--threads") == std::string::npos) words.insert(words.end(), {"--threads", "1"});
  if (job.command.find("--out") == std::string::npos) words.emplace_back("--json");
  Usage usage = median_run(runs, [&] {
    fs::remove_all("out");  // Or a sweep would resume.
    return run_process(words);
  });
  if (usage.status != 0) std::cerr << std::ifstream("errors").rdbuf();
  if (job.per_cycle_branch) {
    const int branches = std::max(1, count_in_file("output", R"("kind":"cycle")"));
    usage.cpu_seconds /= branches;
    usage.wall_seconds /= branches;
  }
  return usage;
}

/// Prints the job's line. Returns whether it finished within its limits.
bool report(const Job& job, const std::map<std::string, Usage>& measured, double yardstick) {
  const Usage& usage = measured.at(job.name);
  const Limits& limits = job.limits;
  std::vector<std::string> remarks;
  bool passed = usage.status == 0;
  if (!passed) remarks.push_back(fmt::format("EXIT STATUS {}", usage.status));
  const auto compare = [&](double value, double limit, const std::string& unit) {
    if (limit == 0) return;
    remarks.push_back(fmt::format("{} {:.4g} {}", value <= limit ? "within" : "OVER", limit, unit));
    passed = passed && value <= limit;
  };
  if (yardstick > 0) compare(usage.cpu_seconds / yardstick, limits.yardsticks, "Y");
  compare(usage.cpu_seconds, limits.seconds, "s");
  compare(usage.megabytes, limits.megabytes, "MB");
  if (std::error_code absent; limits.report_megabytes > 0)
    compare(static_cast<double>(fs::file_size("out/report.html", absent)) / 1e6, limits.report_megabytes,
            "MB of report");
  if (const auto other = measured.find(limits.other); other != measured.end()) {
    const bool threaded = job.command.find("--threads") != std::string::npos;
    const auto time = threaded ? &Usage::wall_seconds : &Usage::cpu_seconds;
    const double ratio = usage.*time / other->second.*time;
    compare(ratio, limits.times_other, fmt::format("times {} (it is {:.3g})", limits.other, ratio));
  }
  app::print(fmt::format("{:<24} {:>9.1f} {:>9.1f} {:>8} {:>7.1f}  {}\n", job.name, 1e3 * usage.cpu_seconds,
                         1e3 * usage.wall_seconds,
                         yardstick > 0 ? fmt::format("{:.2f}", usage.cpu_seconds / yardstick) : "-",
                         usage.megabytes, fmt::join(remarks, ", ")));
  return passed;
}

std::vector<Job> chosen_jobs(const std::vector<std::string>& names) {
  std::vector<Job> jobs = all_jobs();
  for (const Job& job : python_jobs()) jobs.push_back(job);
  const auto is_named = [](const Job& job, const std::string& name) {
    return job.name == name || job.name.starts_with(name + "/");
  };
  for (const std::string& name : names) {
    if (std::none_of(jobs.begin(), jobs.end(), [&](const Job& job) { return is_named(job, name); })) {
      app::reject(name, "there is no such job or group; see --list");
    }
  }
  std::erase_if(jobs, [&](const Job& job) {
    return !names.empty() && std::none_of(names.begin(), names.end(),
                                          [&](const std::string& name) { return is_named(job, name); });
  });
  return jobs;
}

app::Status run_benchmark(const app::Arguments& arguments) {
  const std::vector<Job> jobs = chosen_jobs(arguments.all("JOB"));
  const int runs = arguments.integer("--runs", 1, 1000).value_or(default_runs);
  if (arguments.has("--list")) {
    for (const Job& job : jobs) {
      app::print(fmt::format("{:<24} {}{}\n", job.name, job.is_other_program ? "" : "taufold ", job.command));
    }
    return app::Status::done;
  }
  const ScratchFolder scratch;
  app::print(fmt::format("{:<24} {:>9} {:>9} {:>8} {:>7}  limits\n", "job", "CPU ms", "wall ms", "Y", "MB"));
  std::map<std::string, Usage> measured;
  double yardstick = 0;
  if (build_yardstick()) {
    const Job peer{"AUTO-07p (Y)"};
    yardstick = (measured[peer.name] = median_run(runs, run_yardstick)).cpu_seconds;
    report(peer, measured, yardstick);
  } else {
    app::show_warnings({"there is no yardstick without Debian's packages auto-07p and gfortran"});
  }
  bool passed = yardstick > 0;
  for (const Job& job : jobs) {
    if (job.run_auto && yardstick == 0) continue;
    measured[job.name] = measure(job, runs);
    passed = report(job, measured, yardstick) && passed;
  }
  return passed ? app::Status::done : app::Status::incomplete;
}

}  // namespace
}  // namespace taufold::benchmark

int main(int argc, char** argv) {
  using namespace taufold;
  const app::Command command{
      "benchmark",
      "Time whole runs of taufold beside AUTO-07p, and compare the medians with their limits",
      {"./run benchmark peers papers/syrphid"},
      {{"JOB", "NAME", "A job, or a group of jobs (default: all)", app::Occurs::any_number},
       {"--runs", "N", fmt::format("Runs of each quick job (default: {})", benchmark::default_runs)},
       {"--list", "", "Show the jobs' commands"}},
      benchmark::run_benchmark};
  std::vector<const char*> words(argv, argv + argc);
  words.insert(words.begin() + 1, command.name.c_str());
  return app::run_command_line({command}, argc + 1, words.data());
}
