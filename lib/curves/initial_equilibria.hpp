#pragma once

#include <span>
#include <vector>

#include "curves/study.hpp"
#include "equilibria/normal_forms/normal_forms.hpp"
#include "equilibria/search.hpp"
#include "equilibria/steady_problem.hpp"

namespace taufold::curves {

using equilibria::Equilibrium;

equilibria::ParameterBox box_of(const std::vector<Range>& ranges);

/// The first look at a model: equilibria at a lattice of parameter values, and from them the sizes by which
/// branches are measured. With `--start`, only the equilibrium nearest that guess. Read-only once made.
class InitialEquilibria {
 public:
  /// `lattice` gives the values of each varied parameter.
  InitialEquilibria(const Study& asked, const std::vector<std::vector<double>>& lattice);

  const Study& study;
  equilibria::Scaling scaling;
  /// To be copied by each task.
  const equilibria::Search search;
  const equilibria::NormalForms forms;

  std::vector<Equilibrium> found;
  /// A point of a continuum of equilibria, if the search met one.
  std::optional<Equilibrium> continuum;
  /// A state beyond this has run off to infinity.
  std::vector<double> escape_bounds;

  bool searches() const { return study.options.start.empty(); }

  /// False where the search begins from one guess alone: with `--start`, and for a large system.
  bool searches_everywhere() const { return searches() && !study.is_large(); }

  /// Adds what the user should know about the search.
  void report(Result& result) const;

 private:
  void search_lattice(const equilibria::Search& searcher, const std::vector<std::vector<double>>& lattice);
  void start_from_guess();
  void extend_escape_bounds(const std::vector<double>& expected_sizes);
  void look_at_core();

  bool exhausted_ = true;
};

}  // namespace taufold::curves
