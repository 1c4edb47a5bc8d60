#pragma once

#include <memory>

#include "curves/driver.hpp"
#include "cycles/cycle.hpp"
#include "cycles/start.hpp"

namespace taufold::curves {

/// The branch of cycles that leaves a start, with its stability, marks and bifurcations. It can be followed
/// in instalments.
class CycleBranch {
 public:
  /// The context must outlive it.
  CycleBranch(const cycles::CycleContext& context, cycles::Start start);
  CycleBranch(CycleBranch&&) noexcept;
  CycleBranch& operator=(CycleBranch&&) noexcept;
  ~CycleBranch();

  /// Goes on until the branch ends, or the limits pause it. Their `most_work` is for this instalment.
  void advance(const Limits& limits);
  /// Whether advance() has more to give.
  bool is_open() const { return traced().ending.reason == End::effort; }

  /// All that is known so far. Where a branch has stalled, a second try may replace it.
  const cycles::Branch& traced() const;
  /// The cycle that was solved last, or null. On a second try it may lie anywhere on what is known.
  const cycles::Cycle* latest() const;

 private:
  struct Tries;
  std::unique_ptr<Tries> tries_;
};

/// The context's own limits, for one branch or curve that starts now.
inline Limits limits_of(const cycles::CycleContext& context) {
  return {context.cancelled, context.most_work};
}

}  // namespace taufold::curves
