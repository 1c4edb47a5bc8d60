#pragma once

#include "curves/connections/solver.hpp"
#include "diagram/line/strand.hpp"

namespace taufold::diagram {

/// Whether the strand's period diverges at its end, or had grown so much where it was left that it may.
bool may_end_in_connection(const Strand& strand);

/// Whether the last of its cycles whose stability is known is stable.
bool ends_stable(const Strand& strand);

bool meets_shilnikov(const Solution& connection);

/// Ends branches of cycles in one parameter at their connecting orbits. See docs/methods/connections.md.
class ConnectionPoints {
 public:
  /// All must outlive it.
  ConnectionPoints(const curves::InitialEquilibria& initial, const cycles::CycleContext& context,
                   Result& result)
      : initial_(initial), context_(context), result_(result) {}

  /// The strand's last row is the first (side 0) or last (side 1) of the branch, which will get this id.
  void add(const Strand& strand, int side, int id, Branch& branch);

 private:
  void tell_of_failure(const Strand& strand, curves::NoConnection failure, int id);

  const curves::InitialEquilibria& initial_;
  const cycles::CycleContext& context_;
  Result& result_;
  std::optional<curves::ConnectionSolver> solver_;
  int guesses_ = 0;
};

}  // namespace taufold::diagram
