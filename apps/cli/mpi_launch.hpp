#pragma once

#include <optional>
#include <string>

namespace taufold::app {

/// Several copies of this program, started together by mpirun or the like.
struct Launch {
  std::string launcher;  ///< "Slurm's srun".
  std::string variable;  ///< Of the environment. It holds the number of processes.
  int processes = 0;
  std::string program;  ///< One that is linked with this launcher's MPI, if taufold-mpi may not be.
  std::string fix;      ///< What to do if the copies cannot reach each other.

  /// Throws InputError with the cause and the fixes.
  [[noreturn]] void refuse(const std::string& cause) const;
};

/// Nothing for a program that runs alone.
std::optional<Launch> find_launch();

/// In a launch, replaces this program by one that is linked with MPI. Otherwise does nothing. MPI takes long
/// to load, so only a sweep that needs it pays for it.
void hand_over_if_launched(char* const* argv);

}  // namespace taufold::app
