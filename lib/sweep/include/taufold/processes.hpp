#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace taufold {

/// The processes that share a sweep, such as those of an MPI communicator. Each calls compute_sweep with the
/// same arguments. Process 0 leads: it alone gets the rows and writes. Calls never overlap, but may come from
/// any thread.
class Processes {
 public:
  virtual ~Processes() = default;

  virtual int rank() const = 0;
  virtual int size() const = 0;
  /// Every process calls it, and gets the leader's value.
  virtual std::uint64_t broadcast(std::uint64_t value) = 0;
  virtual void send_to_leader(std::span<const double> values) = 0;
  virtual std::vector<double> receive(int from) = 0;
  /// Called once this process has sent and received all that it was to. After a cancellation or an exception
  /// it is not, and the caller must stop the other processes.
  virtual void finish() = 0;
};

}  // namespace taufold
