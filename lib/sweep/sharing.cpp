#include "sweep/sharing.hpp"

#include <fmt/format.h>

#include "sweep/build_digest.hpp"

namespace taufold::sweep {
namespace {

/// Returns the leader's first block.
Cell agree_on_work(const Sweep& sweep, Processes& processes, Cell first) {
  const std::uint64_t own = sweep.fingerprint() ^ build_digest();
  if (processes.broadcast(own) != own) {
    throw InputError(
        fmt::format("error: process {} has a different model, grid or version of taufold from process 0",
                    processes.rank()));
  }
  return static_cast<Cell>(processes.broadcast(first));
}

}  // namespace

bool fill_journal(const Sweep& sweep, Journal& journal, Processes* processes, const Options& options) {
  const auto show_progress = [&] {
    if (!options.progress) return;
    options.progress("sweeping",
                     static_cast<double>(journal.block_count()) / static_cast<double>(sweep.block_count()));
  };
  show_progress();
  if (processes != nullptr) agree_on_work(sweep, *processes, journal.block_count());
  const int size = processes != nullptr ? processes->size() : 1;
  const int slices = sweep.slices_for(size);
  std::vector<CellBlock> parts;
  const auto add_slice = [&](CellBlock slice) {
    parts.push_back(std::move(slice));
    if (std::ssize(parts) < slices) return;
    journal.append(CellBlock::joined(parts));
    parts.clear();
  };
  const auto take_round = [&](const CellBlock& own) {
    add_slice(own);
    for (int rank = 1; rank < size && journal.block_count() < sweep.block_count(); ++rank)
      add_slice({own.width, processes->receive(rank)});
    show_progress();
  };
  const bool complete = sweep.compute(journal.block_count() * slices, size, take_round, slices);
  if (complete && processes != nullptr) processes->finish();
  return complete;
}

bool assist(const Sweep& sweep, Processes& processes) {
  const int slices = sweep.slices_for(processes.size());
  const Cell first = agree_on_work(sweep, processes, 0) * slices + processes.rank();
  const auto send = [&](const CellBlock& block) { processes.send_to_leader(block.values); };
  if (!sweep.compute(first, processes.size(), send, slices)) return false;
  processes.finish();
  return true;
}

}  // namespace taufold::sweep
