// taufold-mpi: `taufold sweep` on the processes of mpirun.
#include <mpi.h>

#include <cstdio>

#include "apps/cli/command_line.hpp"
#include "apps/sweep.hpp"

namespace {

class MpiProcesses final : public taufold::Processes {
 public:
  MpiProcesses() {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }

  int rank() const override { return rank_; }
  int size() const override { return size_; }

  std::uint64_t broadcast(std::uint64_t value) override {
    MPI_Bcast(&value, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
    return value;
  }

  // A synchronous send, so that blocks cannot pile up at a slow leader.
  void send_to_leader(std::span<const double> values) override {
    MPI_Ssend(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, 0, 0, MPI_COMM_WORLD);
  }

  std::vector<double> receive(int from) override {
    MPI_Status status;
    MPI_Probe(from, 0, MPI_COMM_WORLD, &status);
    int count = 0;
    MPI_Get_count(&status, MPI_DOUBLE, &count);
    std::vector<double> values(count);
    MPI_Recv(values.data(), count, MPI_DOUBLE, from, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return values;
  }

  // A process that fails ends without this, and mpirun then stops the others, which would wait for it for
  // ever.
  void finish() override { MPI_Finalize(); }

 private:
  int rank_ = 0;
  int size_ = 1;
};

}  // namespace

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &provided);
  if (provided < MPI_THREAD_SERIALIZED) {
    std::fputs("error: this MPI library was built without support for threads\n", stderr);
    return static_cast<int>(taufold::app::Status::bad_input);
  }
  MpiProcesses processes;
  return taufold::app::run_command_line({taufold::app::shared_sweep_command(processes)}, argc, argv);
}
