#pragma once

#include <string>
#include <vector>

#include "apps/benchmark/process.hpp"

namespace taufold::benchmark {

/// Zero stands for no limit.
struct Limits {
  double yardsticks = 0;  ///< CPU time, in multiples of Y.
  double seconds = 0;     ///< CPU time.
  double megabytes = 0;
  std::string other;  ///< An earlier job, whose time (wall time, with --threads) the next limit multiplies.
  double times_other = 0;
  double report_megabytes = 0;  ///< Of out/report.html.
};

struct Job {
  std::string name;     ///< "GROUP/NAME".
  std::string command;  ///< Runs on one thread, with --json, unless it has --threads or --out.
  Limits limits;
  int grid_points = 0;            ///< Replaces the N of a discretised model.
  bool per_cycle_branch = false;  ///< The time is divided by the number of branches of cycles.
  bool is_other_program = false;  ///< The command is the path of a program to run instead.
  int marks = 0;  ///< So many values from 0 to 3 complete the command, which ends in "--at P=".
  Usage (*run_auto)() = nullptr;     ///< The job is AUTO's, and the command only describes it.
  Usage (*time_itself)() = nullptr;  ///< Likewise, for a job that is only a part of a run.
};

std::vector<Job> all_jobs();

}  // namespace taufold::benchmark
