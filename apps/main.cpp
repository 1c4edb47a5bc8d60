#include "apps/cli/command_line.hpp"
#include "apps/commands.hpp"

int main(int argc, char** argv) {
  using namespace taufold::app;
  const std::vector<Command> commands{
      equilibria_command(), roots_command(), diagram_command(), simulate_command(), portrait_command(),
      sweep_command(argv),  show_command(),  plot_command(),    papers_command(),   verify_command(),
  };
  return run_command_line(commands, argc, argv);
}
