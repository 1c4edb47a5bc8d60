#include "apps/benchmark/python.hpp"

#include <ctime>
#include <fstream>
#include <taufold/diagram.hpp>

#include "apps/cli/data.hpp"

namespace taufold::benchmark {

#ifdef TAUFOLD_PYTHON
namespace {

constexpr int timed_calls = 50;
constexpr const char* timed_model = "models/two-delay-subsystem.ode";

Usage time_library() {
  const Model model = Model::from_text(app::data_file(timed_model));
  const std::clock_t began = std::clock();
  for (int call = 0; call < timed_calls; ++call)
    compute_diagram(model, {.vary = {{"tau2", 0, 3}}, .cycles = false}, {.threads = 1});
  const double seconds = static_cast<double>(std::clock() - began) / CLOCKS_PER_SEC / timed_calls;
  return {seconds, seconds};
}

Usage time_script(const std::string& job) {
  write_text("timed.ode", std::string(app::data_file(timed_model)));
  const std::string path = "PYTHONPATH=" TAUFOLD_PYTHON_PATH;
  const std::string script = TAUFOLD_AUTO_MODELS "/time_python.py";
  // NumPy's idle threads would count as work.
  Usage usage = run_process({"/usr/bin/env", path, "OPENBLAS_NUM_THREADS=1", TAUFOLD_PYTHON, script, job,
                             "timed.ode", std::to_string(timed_calls)});
  std::ifstream("output") >> usage.cpu_seconds;
  usage.wall_seconds = usage.cpu_seconds;
  return usage;
}

}  // namespace

std::vector<Job> python_jobs() {
  return {{.name = "python/library",
           .command = "compute_diagram of two-delay-subsystem.ode in tau2, without cycles",
           .is_other_program = true,
           .time_itself = time_library},
          {.name = "python/diagram",
           .command = "the same from Python",
           .limits = {.other = "python/library", .times_other = 1.2},
           .is_other_program = true,
           .time_itself = [] { return time_script("diagram"); }},
          {.name = "python/import",
           .command = "import taufold, after NumPy",
           .limits = {.seconds = 0.05},
           .is_other_program = true,
           .time_itself = [] { return time_script("import"); }}};
}
#else
std::vector<Job> python_jobs() { return {}; }
#endif

}  // namespace taufold::benchmark
