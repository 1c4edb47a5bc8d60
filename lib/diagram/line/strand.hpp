#pragma once

#include <memory>

#include "curves/kinds/cycle.hpp"
#include "diagram/line/work_budget.hpp"

namespace taufold::diagram {

struct Strand;

/// A point where branches of cycles begin and end: a Hopf point, or a doubling or branch point of cycles.
struct Junction {
  Kind kind;
  Solution solution;
  /// For a bifurcation of cycles: the cycle itself, and the strand on which it was found.
  std::shared_ptr<const cycles::Cycle> cycle;
  const Strand* owner = nullptr;
  bool ends_owner = false;
  int depth = 0;  ///< How many switches lie behind the branches that leave it.
  Priority priority = Priority::stable;
  bool opened = false;   ///< The strands that leave it have been made.
  bool reached = false;  ///< Another branch has come to it, so there is nothing new to start.
};

/// A branch of cycles as far as it has been followed, one way from one start. A branch of the result is one
/// strand, or several that meet.
struct Strand {
  cycles::Start start;
  /// Null for a cycle that simulation has found, and for a loop.
  const Junction* origin = nullptr;
  int depth = 0;
  Priority priority = Priority::stable;

  /// Held from the first instalment until nothing more is to be followed.
  std::optional<curves::CycleBranch> follower;
  int instalments = 0;

  /// With the origin's row first, if there is one.
  std::vector<Solution> rows;
  /// For each row, the cycle if it is a special point.
  std::vector<std::shared_ptr<const cycles::Cycle>> special;
  cycles::Remarks remarks{{End::effort}};

  /// The strands that go on from its first and from its last row, which is their own first or last.
  Strand* behind = nullptr;
  Strand* ahead = nullptr;
  bool dropped = false;   ///< Another strand holds all of it.
  bool given_up = false;  ///< It has been cut back to before some trouble.

  bool is_from_hopf() const { return origin && origin->kind == Kind::hopf; }
  bool is_open() const { return !dropped && !ahead && !given_up && remarks.ending.reason == End::effort; }
  /// Whether it is a whole loop by itself.
  bool is_loop() const { return !dropped && !origin && remarks.ending.reason == End::closed; }
  /// Whether the branch goes on beyond its last row, for all that is known.
  bool is_cut_short() const {
    const End end = remarks.ending.reason;
    return !dropped && !ahead && (end == End::effort || end == End::stalled || end == End::limit);
  }
};

/// Whether the cycle is that of a special point. A doubled branch meets a period doubling with twice the
/// period of the branch that it lies on.
bool is_same_point(const cycles::CycleContext& context, const cycles::Cycle& cycle,
                   const cycles::Cycle& point);

/// If `strand` has run through the loose end of `other`, makes one branch of the two: `other` is dropped if
/// all of it has been passed, and else `strand` is cut back to where they meet. Returns whether it did so.
bool merge_overlap(const curves::Study& study, Strand& strand, Strand& other);

/// Two halves of a loop that have each gone most of the way round hide their ends from one another. If they
/// share a fold, cuts both back to it and returns true.
bool close_at_shared_fold(const cycles::CycleContext& context, Strand& strand, Strand& other);

/// If the strand has stalled, or its cycles are in doubt, where they are unstable or in a window, cuts it
/// back to before that. Simulation tells what attracts beyond, as it does where a branch is left to save
/// work.
void give_up_at_trouble(Strand& strand);

/// Makes a strand that has come round to its own start go round once exactly.
void close_loop(const cycles::CycleContext& context, Strand& strand);

/// The strands of its branch, if that is a loop or runs to an end of the range both ways. Otherwise none.
std::vector<const Strand*> whole_branch(const Strand& strand);

/// Drops the strand and all that go on from it, either way.
void drop_branch(Strand& strand);

}  // namespace taufold::diagram
