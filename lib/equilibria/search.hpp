#pragma once

#include <memory>
#include <optional>

#include "equilibria/modes/modal_state.hpp"
#include "equilibria/newton.hpp"

namespace taufold::equilibria {

/// Beyond this many states, the search begins from the initial values alone.
inline constexpr int most_states_searched = 24;
/// The search stops at this many equilibria.
inline constexpr int most_equilibria = 300;

struct SearchResult {
  /// Isolated equilibria in the domain, those on the smallest faces first, then by their states.
  std::vector<Equilibrium> equilibria;
  /// A point of a continuum of equilibria, if one was met.
  std::optional<Equilibrium> continuum;
  /// False if the search stopped at most_equilibria.
  bool exhausted = true;
};

/// Finds equilibria without a guess: by deflated Newton's method from quasi-random starts on each invariant
/// face, and by homotopies where that wanders or the indices show that one is missing. See
/// docs/methods/diagrams.md.
///
/// Each thread needs its own copy; a result depends on the arguments alone.
class Search {
 public:
  Search(const model::System& system, const ParameterBox& box);
  Search(const Search& other) : steady_(other.steady_), modes_(other.modes_), domain_(other.domain_) {}

  SteadyState& steady() { return steady_; }
  const SteadyState& steady() const { return steady_; }
  const Domain& domain() const { return *domain_; }

  /// The spatial modes at the point where steady() is. Null without diffusion.
  ModalState* modes() {
    if (!modes_) return nullptr;
    modes_->move_to(steady_);
    return &*modes_;
  }
  const ModalState& modes_to_copy() const { return modes_.value(); }

  /// Newton's method from the guesses, the initial values, and quasi-random starts of several magnitudes in
  /// the interior and on each invariant face. `effort` multiplies the number of starts; at 0 only the guesses
  /// are used. What is beyond 2 also goes to curves through the equilibria found, which lead to others.
  SearchResult find_all(std::span<const double> parameters, std::span<const Equilibrium> guesses = {},
                        double effort = 1);

  /// Points of branches, from starts that may move parameters as well. It finds isolas of any width.
  std::vector<Equilibrium> roam(std::span<const double> parameters, std::span<const Roaming> roaming,
                                int starts);

  /// The equilibrium in the domain that Newton's method reaches from the guess, on the guess's face.
  bool refine(Equilibrium& guess, int max_iterations = 60);

  /// The equilibrium nearest to a state.
  std::optional<Equilibrium> nearest(std::span<const double> state, std::span<const double> parameters);

  /// The model's initial values.
  std::vector<double> initial_state(std::span<const double> parameters) const;

 private:
  Equilibrium start(const Equilibrium& face, std::span<const double> parameters, int index) const;
  bool solve(Equilibrium& point, const NewtonSettings& settings);
  bool is_isolated(const Equilibrium& point);
  bool is_isolated_within(const Pins& face, const Equilibrium& point);
  bool try_start(Equilibrium point, NewtonSettings settings, SearchResult& result);
  void search_face(const Equilibrium& face, std::span<const double> parameters, double effort,
                   SearchResult& result);
  void search_large(std::span<const double> parameters, SearchResult& result);
  void search_after_invasions(SearchResult& result);
  void search_from_afar(std::span<const double> parameters, SearchResult& result);
  void search_along_nullclines(double effort, SearchResult& result);
  void search_around_initial_values(std::span<const double> parameters, double effort, SearchResult& result);
  void search_harder(std::span<const double> parameters, double effort, SearchResult& result);

  SteadyState steady_;
  std::optional<ModalState> modes_;
  std::shared_ptr<const Domain> domain_;
  Newton newton_;
  int wandered_ = 0;   // Starts of this search from which Newton's method ran out of iterations,
  int converged_ = 0;  // and the others.
};

}  // namespace taufold::equilibria
