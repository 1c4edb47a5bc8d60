#include "apps/cli/mpi_launch.hpp"

#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>

#include <taufold/model.hpp>

namespace taufold::app {

void hand_over_if_under_mpirun() {
  const char* processes = std::getenv("OMPI_COMM_WORLD_SIZE");
  if (processes == nullptr || std::string_view(processes) == "1") return;

  std::vector<std::string> words;
  std::ifstream command_line("/proc/self/cmdline");
  for (std::string word; std::getline(command_line, word, '\0');) words.push_back(word);
  std::vector<char*> pointers(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) pointers[i] = words[i].data();

  std::error_code ignored;
  const auto program =
      std::filesystem::read_symlink("/proc/self/exe", ignored).replace_filename("taufold-mpi");
  execv(program.c_str(), pointers.data());
  throw InputError(
      "error: a sweep under mpirun needs '" + program.string() +
      "', which cannot be started; install Open MPI (on Debian, libopenmpi-dev) and build again");
}

}  // namespace taufold::app
