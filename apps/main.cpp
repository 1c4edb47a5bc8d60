#include "apps/cli/command_line.hpp"
#include "apps/commands.hpp"

#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace {

// Each orbit and each mesh frees megabytes that the next one needs. Memory that went back to the system in
// between would have to be cleared again, which can take a tenth of the time.
void keep_freed_memory() {
#ifdef __GLIBC__
  constexpr int megabyte = 1 << 20;
  mallopt(M_MMAP_THRESHOLD, 32 * megabyte);
  mallopt(M_TRIM_THRESHOLD, 64 * megabyte);
#endif
}

}  // namespace

int main(int argc, char** argv) {
  keep_freed_memory();
  using namespace taufold::app;
  const std::vector<Command> commands{
      equilibria_command(), roots_command(), diagram_command(), simulate_command(), portrait_command(),
      sweep_command(argv),  show_command(),  plot_command(),    papers_command(),   verify_command(),
  };
  return run_command_line(commands, argc, argv);
}
