#pragma once

#include <array>
#include <span>
#include <vector>

#include "equilibria/normal_forms/critical_root.hpp"
#include "equilibria/normal_forms/expansion.hpp"

namespace taufold::equilibria {

/// The normal form for simple critical roots, from the homological equation solved a degree at a time. See
/// docs/methods/normal-forms.md.
class Reduction {
 public:
  /// `roots` has one for each coordinate of the monomials.
  Reduction(SeriesTapes& tapes, const Site& site, const Monomials& monomials,
            std::span<const spectrum::Complex> roots);

  /// False if a critical root is multiple, another is resonant, or a derivative is not finite.
  bool solve();

  /// The coefficient of a monomial in w_coordinate', for eigenvectors normalised as NormalForms says.
  spectrum::Complex coefficient(int coordinate, const Powers& powers) const;
  /// The same for eigenvectors of about the size of the states. Only these can be compared with each other.
  spectrum::Complex balanced_coefficient(int coordinate, const Powers& powers) const;
  /// That of a real root, or of the upper one of a pair, counted in the order of the coordinates.
  const spectrum::ComplexVector& balanced_eigenvector(int mode) const { return modes_[mode].root.right; }

 private:
  // The left vector is scaled to left^T slope = 1.
  struct Mode {
    int coordinate;
    CriticalRoot root;
    spectrum::ComplexVector slope;  // D' right.
  };

  bool add_mode(int coordinate);
  bool solve_monomial(int monomial, spectrum::ComplexVector& defect);
  void solve_resonant(int monomial, Mode& mode, spectrum::ComplexVector& defect);
  void set_manifold(int monomial, const spectrum::ComplexVector& coefficient);

  SeriesTapes& tapes_;
  const Site& site_;
  const Monomials& monomials_;
  std::vector<double> sizes_;  // Empty for a lone pair, which needs none.
  RootScale scale_;
  Expansion expansion_;
  std::vector<Mode> modes_;  // Without the conjugates.
  std::array<double, most_modes> lengths_{};
  spectrum::ComplexSolver matrix_;
};

/// A positive size for each state, which follows a change of its units.
std::vector<double> state_sizes(const model::System& system, const Site& site);

/// What a direction in the system's states is in the reported ones.
spectrum::ComplexVector reported_direction(SeriesTapes& tapes, const Site& site,
                                           const spectrum::ComplexVector& direction);

/// The Euclidean norm of a direction in the reported states, with the sign of its largest component's real
/// part.
double reported_length(SeriesTapes& tapes, const Site& site, const spectrum::ComplexVector& direction);

}  // namespace taufold::equilibria
