#pragma once

#include <taufold/processes.hpp>

#include "apps/cli/command.hpp"

namespace taufold::app {

/// The `sweep` command, shared among `processes`, which must outlive it.
Command shared_sweep_command(Processes& processes);

}  // namespace taufold::app
