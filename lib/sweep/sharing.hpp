#pragma once

#include "sweep/journal.hpp"
#include "sweep/sweep.hpp"
#include "taufold/processes.hpp"

// The blocks that a journal lacks, or slices of them, are dealt out to the processes in turn. Both functions
// return false if they were cancelled.
namespace taufold::sweep {

/// For the leader, or with null `processes` for one that works alone.
bool fill_journal(const Sweep& sweep, Journal& journal, Processes* processes, const Options& options);

/// For each of the others.
bool assist(const Sweep& sweep, Processes& processes);

}  // namespace taufold::sweep
