#include "apps/cli/mpi_launch.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <taufold/model.hpp>

#include "apps/cli/values.hpp"

namespace taufold::app {
namespace {

/// Linux tells it. Elsewhere the name is looked up as the shell did.
std::filesystem::path own_path(const std::string& name) {
  std::error_code error;
  std::filesystem::path path = std::filesystem::read_symlink("/proc/self/exe", error);
  if (!error) return path;
  const char* folders = name.find('/') == std::string::npos ? std::getenv("PATH") : nullptr;
  for (const std::string& folder : split(folders != nullptr ? folders : "", ':')) {
    path = std::filesystem::canonical(std::filesystem::path(folder) / name, error);
    if (!error && access(path.c_str(), X_OK) == 0) return path;
  }
  return name;
}

}  // namespace

void Launch::refuse(const std::string& cause) const {
  throw InputError(
      fmt::format("error: {} started {} processes for this sweep, but {}; {}. If each is meant to run a "
                  "sweep of its own, unset {}",
                  launcher, processes, cause, fix, variable));
}

std::optional<Launch> find_launch() {
  // In this order, because an mpirun may start its own helpers with srun. SLURM_NTASKS is no sign of a
  // launch: the one process of a batch script has it too.
  std::vector<Launch> launches{{"Open MPI's mpirun", "OMPI_COMM_WORLD_SIZE", 0, "",
                                "install Open MPI (on Debian, libopenmpi-dev) and build again, with "
                                "-DMPI_CXX_COMPILER naming its mpicxx"},
                               {"the launcher of MPICH, or one like it,", "PMI_SIZE", 0, "taufold-mpich",
                                "install that MPI (on Debian, libmpich-dev) and build again, with "
                                "-DMPI_CXX_COMPILER naming its mpicxx"},
                               {"Slurm's srun", "SLURM_STEP_NUM_TASKS", 0, "",
                                "build with the cluster's MPI, and start the sweep with its mpirun, or with "
                                "srun --mpi=pmix or --mpi=pmi2"}};
  for (Launch& launch : launches) {
    const char* count = std::getenv(launch.variable.c_str());
    if (count == nullptr) continue;
    launch.processes = static_cast<int>(std::strtol(count, nullptr, 10));
    return launch.processes > 1 ? std::optional(launch) : std::nullopt;
  }
  return {};
}

void hand_over_if_launched(char* const* argv) {
  const std::optional<Launch> launch = find_launch();
  if (!launch) return;
  std::filesystem::path program = own_path(argv[0]);
  for (const std::string& name : {launch->program, std::string("taufold-mpi")}) {
    if (!name.empty()) execv(program.replace_filename(name).c_str(), argv);
  }
  launch->refuse(fmt::format("'{}' is missing or cannot be started", program.string()));
}

}  // namespace taufold::app
