#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "apps/cli/command.hpp"

namespace taufold::app {

/// The processes that share a sweep. Process 0 leads: it alone writes and prints. Calls never overlap.
class Ranks {
 public:
  virtual ~Ranks() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;
  /// Every process calls it, and gets the leader's value.
  virtual std::uint64_t broadcast(std::uint64_t value) = 0;
  virtual void send_to_leader(std::span<const double> values) = 0;
  virtual std::vector<double> receive(int from) = 0;
  /// Called once this process has sent and received all that it was to.
  virtual void finish() = 0;
};

/// The `sweep` command, shared among `ranks`, which must outlive it.
Command shared_sweep_command(Ranks& ranks);

}  // namespace taufold::app
