#pragma once

#include <deque>

#include "diagram/line/equilibrium_branches.hpp"
#include "diagram/line/strand.hpp"

namespace taufold::diagram {

/// The branches of cycles along one cut: those that leave its Hopf points, those that simulation finds, and
/// those that leave their doublings and branch points in turn. Stable stretches are followed whole. Unstable
/// ones take turns, by priority, while the budget lasts. See docs/methods/diagrams.md.
class CycleBranches {
 public:
  /// `points` are those of the equilibria. If simulation will check the diagram, a cascade need not be
  /// followed at any cost, as its wide steps will be found anyway. The study must outlive this.
  CycleBranches(const curves::InitialEquilibria& initial, const Cut& cut, std::span<const Point> points,
                bool is_checked);

  const cycles::CycleContext& context() const { return context_; }
  const std::deque<Strand>& strands() const { return strands_; }
  const std::deque<Junction>& junctions() const { return junctions_; }
  /// What the user should know of the points from which nothing was followed.
  const std::vector<std::string>& notes() const { return notes_; }
  /// What has been spent so far, by the WorkMeter.
  std::int64_t work() const { return budget_.spent(); }

  /// Follows all that is stable, and what is not until this share of its budget is used.
  void follow(double share);

  /// What a cycle attracts: all near it, the same in a cascade or a window of chaos, or only its own face.
  /// With `any`, it need not attract at all. The image of a window that was followed does not wait for the
  /// windows' work.
  enum class Role { attractor, in_window, image_in_window, in_face, any };
  enum class Admission { known, added, no_work_left, unsolved, unstable, too_long };

  bool has_work_for(Role role) const;
  /// Solves for the cycle that a simulation has settled on and, if it is new, follows it both ways.
  Admission admit(const cycles::SampledPeriod& samples, std::span<const double> parameters, Role role);
  /// The same for a cycle that has been solved, with its tangent to higher values.
  Admission admit(cycles::Start up, Role role);
  /// The same for a stable one from another cut, where that crosses this one.
  Admission admit(const cycles::Orbit& orbit);

  /// The Hopf point to which the strand's cycles shrink, or null.
  const Junction* hopf_at_end(const Strand& strand) const;

  /// Whether a branch that has not been followed leaves it.
  bool is_unexplored(const Junction& junction) const;
  /// Whether it is one of those that pile up beside a homoclinic orbit.
  bool is_crowded(const Junction& junction) const;

  /// Whether the model gives no domain, though its states stay positive, and a state is negative here.
  bool is_outside_orthant(std::span<const double> lowest_states) const;

 private:
  struct Instalment;

  Solution turned_towards(std::span<const Solution> rows, Solution cycle) const;
  bool is_known(const cycles::Start& start, Role role) const;
  void open_junctions();
  void open(Junction& junction);
  std::vector<cycles::Start> starts_at(const Junction& junction);
  cycles::Cycle doubling_at(const cycles::Start& halved) const;
  bool leaves_orthant(const cycles::Start& start) const;
  void note_not_followed(const Junction& junction, std::string_view reason);
  Solution first_row(const cycles::Start& start, const Junction& junction) const;

  void follow_mirror_images();
  double share_for(bool in_cascade) const;
  std::int64_t allowance_for(const Strand& strand) const;
  std::vector<Strand*> next_batch();
  void run(const std::vector<Strand*>& batch);
  Instalment advance(Strand& strand, std::int64_t allowance, const std::function<bool()>& abandoned) const;
  void accept(Strand& strand, Instalment instalment);
  void merge_overlaps(Strand& strand);
  bool lies_on(const Strand& part, const std::vector<const Strand*>& whole) const;
  void record_junctions(const Strand& strand);
  const Junction* hopf_at(const Solution& last) const;
  bool makes_needless(const Instalment& instalment, const Strand& unstarted) const;

  const curves::Study& study_;
  Cut cut_;
  cycles::CycleContext context_;
  WorkBudget budget_;
  double share_ = 0;
  bool is_checked_;
  bool keeps_orthant_;
  std::vector<bool> angles_;
  std::deque<Junction> junctions_;
  std::deque<Strand> strands_;
  std::vector<std::string> notes_;
  /// Where responses have ended whose mirror images are still to be looked for.
  std::vector<std::shared_ptr<const cycles::Orbit>> pitchforks_;
};

}  // namespace taufold::diagram
