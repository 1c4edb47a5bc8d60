#pragma once

#include <vector>

#include "apps/cli/command.hpp"

namespace taufold::app {

/// The words after the command's name, by option. Throws InputError.
Arguments parse_arguments(const Command& command, const std::vector<std::string>& words);

/// Runs the command that the arguments name, shows any error, and returns the exit status.
int run_command_line(const std::vector<Command>& commands, int argc, const char* const* argv);

}  // namespace taufold::app
