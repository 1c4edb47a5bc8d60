#pragma once

#include "apps/cli/command.hpp"

// Each is defined in the file of its name. What they share is in cli/.
namespace taufold::app {

Command equilibria_command();
Command roots_command();
Command diagram_command();
Command simulate_command();
Command portrait_command();
/// `argv` is that of main, to be handed to the program that shares a sweep among processes.
Command sweep_command(char* const* argv);
Command show_command();
Command plot_command();
Command papers_command();
Command verify_command();

}  // namespace taufold::app
