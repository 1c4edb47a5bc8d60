#pragma once

#include "curves/driver.hpp"
#include "cycles/end_detector.hpp"
#include "cycles/event_locator.hpp"
#include "cycles/start.hpp"
#include "cycles/turn_detector.hpp"

namespace taufold::curves::cycle_branch {

/// One try at a branch of cycles. It continues the collocation equations in one parameter, and watches the
/// Floquet multipliers. See docs/methods/cycles.md.
class BranchFollower final : public Follower {
 public:
  BranchFollower(const cycles::CycleContext& context, cycles::Start start);

  void advance(const Limits& limits);

  cycles::Branch& branch() { return branch_; }
  const cycles::Start& start() const { return start_; }
  /// No cycle can be had at a mark between the Hopf point and a start beside it.
  void note_marks_skipped_from(const cycles::Start& hopf);
  /// Whether it has ended without getting away from its Hopf point.
  bool stuck_at_hopf() const;

 private:
  void begin(const Limits& limits);
  continuation::Problem& problem() override { return problem_; }
  continuation::FollowOptions follow_options() const override;
  Review review(continuation::Arc& arc) override;
  std::optional<End> record(continuation::Arc& arc) override;
  double next_step(const continuation::Arc& arc) override;
  End explain(const continuation::Summary& summary) override;

  std::optional<continuation::Point> past_sharp_turn();
  bool record_entry();
  bool record_linear_family();
  bool retraces_parent(const continuation::Arc& arc);
  bool has_slipped_onto_parent(const cycles::Orbit& orbit, double length);
  bool changes_sides(const cycles::Cycle& cycle) const;
  bool lands_on_pitchfork(const continuation::Arc& arc) const;
  std::vector<cycles::Event> find_events(const continuation::Arc& arc, bool outside);
  std::optional<End> record_events(std::vector<cycles::Event> events);
  std::optional<End> returns_to(const cycles::Cycle& cycle) const;
  void record_end(const continuation::Arc& arc, cycles::Cycle cycle);
  bool level_so_far(const continuation::Arc& arc);
  std::optional<End> look_ahead(const continuation::Arc& arc);

  const cycles::CycleContext& context_;
  const cycles::Start start_;
  cycles::CycleProblem problem_;
  cycles::CycleEventLocator locator_;
  cycles::TurnDetector turn_detector_;
  cycles::CycleEndDetector end_detector_;
  int varied_;
  cycles::Branch branch_{{.ending = {End::effort}}};
  // The end of the last step, and the length for a step from there.
  std::optional<continuation::Point> resume_;
  double resume_step_ = 0;
  std::optional<cycles::Cycle> origin_;
  cycles::Multipliers before_;  // At the start of the step.
  cycles::Multipliers after_;   // At its end.
  double error_ = 0;            // Of the mesh there.
  std::optional<double> length_run_twice_;
  std::size_t rows_run_once_ = 1;
  bool canard_ = false;
  bool pitchfork_ahead_ = false;
  bool level_ = true;
};

}  // namespace taufold::curves::cycle_branch
