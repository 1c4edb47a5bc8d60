#pragma once

#include <map>

#include "attractors/search.hpp"
#include "diagram/line/cycle_branches.hpp"
#include "diagram/line/search_values.hpp"

namespace taufold::diagram {

/// What simulation has shown at one value of the parameter, beyond the branches.
struct Probe {
  struct Found : attractors::Attractor {
    /// For a cycle: why it lies on no branch.
    std::optional<CycleBranches::Admission> refusal;
    bool in_window = false;
  };

  std::vector<Found> found;
  int undecided = 0;  ///< Orbits that the limit on work left unsettled.
  bool any_settled = false;
  std::optional<attractors::Attractor> rare_escape;  ///< Growth without bound, of only a few orbits.
  /// The values whose attractors have been started from here.
  std::vector<double> carried_from;

  bool has(attractors::Fate fate) const;
  bool is_aperiodic() const { return has(attractors::Fate::chaos) || has(attractors::Fate::torus); }
  /// Whether something attracts that no branch shows.
  bool has_no_branch() const;
  bool is_unfinished() const;
};

/// Checks the branches along a cut by simulation. It chooses the values at which to search, hands new cycles
/// over to be followed, and keeps what else it finds. See docs/methods/diagrams.md.
class AttractorSurvey {
 public:
  /// `equilibria` and `points` are the branches of equilibria and their special points. Without `cycles`, no
  /// cycle is followed. All must outlive this.
  AttractorSurvey(const curves::InitialEquilibria& initial, const Cut& cut,
                  std::span<const Branch> equilibria, std::span<const Point> points, CycleBranches* cycles);

  /// Searches the whole range, and returns the isolated equilibria that it found on no branch. If it may, it
  /// stops at the first of them, so that the caller can trace their branches and begin again.
  std::vector<Equilibrium> run(bool may_stop);

  const std::map<double, Probe>& probes() const { return probes_; }
  std::vector<double> searched_values() const;
  /// Where the scan has seen a cycle of a cascade or a window that is too narrow to be listed, in order.
  const std::vector<double>& narrow_windows() const { return narrow_windows_; }
  const Ruler& ruler() const { return ruler_; }
  /// Whether the system is too large for the usual number of values and starts.
  bool is_reduced() const { return initial_.study.is_large(); }
  /// Whether the limit on work has kept it from values that it wanted.
  bool was_cut_short() const { return cut_short_ || scan_cut_short_; }
  /// Whether what attracts at this value was asked for by name.
  bool is_marked(double value) const;

 private:
  // So many values are searched together, whatever the number of threads.
  static constexpr std::size_t values_in_a_batch = 4;

  enum class Purpose { explore, scan, fill, carry, repeat };
  struct Request {
    double value;
    Purpose purpose;
  };

  void explore();
  void look_past_losses();
  void locate_edges();
  void settle_unknowns();
  void find_edges(bool (Probe::*shows)() const);
  bool ends_at_torus_point(double with, double without) const;
  std::vector<double> neighbours_of(double value) const;
  std::vector<double> aperiodic_neighbours_of(double value) const;
  std::vector<Interval> stable_intervals() const;
  bool is_over() const;
  bool has_work();
  bool has_reserve() const;

  // In survey_searches.cpp.
  void search(const std::vector<double>& values, Purpose purpose,
              std::span<const attractors::Samples> more_starts = {});
  void search_faces(double value);
  attractors::Query query_for(const Request& request, equilibria::Search& search, bool in_gap) const;
  void take(const Request& request, const attractors::Query& query, attractors::SearchResult result);
  CycleBranches::Admission admit(const Probe::Found& cycle, const attractors::Query& query);
  bool is_off_branches(Probe::Found& found, const attractors::Query& query);
  bool is_new_equilibrium(const attractors::Attractor& found, const attractors::Query& query);

  // In survey_scan.cpp.
  bool scan();
  std::size_t scan(const std::vector<double>& values);
  attractors::Query quick_query(double value) const;
  attractors::SearchResult search_quickly(double value, int starts) const;
  double scan_limit() const;
  bool is_plain() const;
  std::vector<double> scan_values() const;
  void follow_leads(double value, const attractors::SearchResult& result);
  bool is_wandering_expected(double value) const;
  bool is_wide(const attractors::Attractor& cycle, double value);

  const curves::InitialEquilibria& initial_;
  const curves::Study& study_;
  Cut cut_;
  Ruler ruler_;
  std::span<const Branch> equilibria_;
  std::vector<double> special_;
  CycleBranches* cycles_;
  attractors::Search search_;
  double effort_;  // Multiplies the limits on work.
  std::map<double, Probe> probes_;
  std::vector<Equilibrium> missed_;
  std::vector<double> narrow_windows_;
  std::vector<double>
      false_leads_;  // Where orbits wandered in the scan, but a full search found nothing new.
  double work_ = 0;
  double quick_work_ = 0;  // Of the quick searches, which have a limit of their own.
  int discoveries_ = 0;    // Cycles and aperiodic attractors that the branches did not show.
  int rival_cycles_ = 0;   // Those of the cycles that lie beside something stable.
  int far_findings_ = 0;
  bool may_stop_ = false;
  bool cut_short_ = false;
  bool scan_cut_short_ = false;  // Before half of its values.
};

}  // namespace taufold::diagram
