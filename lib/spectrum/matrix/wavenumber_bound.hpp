#pragma once

#include <Eigen/Core>
#include <array>
#include <vector>

#include "spectrum/matrix/linear_system.hpp"

namespace taufold::spectrum {

/// The linear systems reaction + kappa * transport, for the squared wavenumbers kappa >= 0. The two have the
/// same terms, and only the values of those of `transport` count. See "Which modes can be unstable" in
/// docs/methods/diffusion.md.
class WavenumberFamily {
 public:
  WavenumberFamily(LinearSystem reaction, LinearSystem transport);

  LinearSystem at(double kappa) const;

  /// The states that do not diffuse, by themselves; the size may be 0. `isolated` has those whose irreducible
  /// block holds none that diffuses, so that their roots are in every mode. `immobile` has the others.
  const LinearSystem& isolated() const { return isolated_; }
  const LinearSystem& immobile() const { return immobile_; }
  bool is_isolated(int state) const { return roles_[state] == Role::isolated; }

  /// The irreducible block of each state.
  const std::vector<int>& components() const { return components_; }

  /// Whether roots are sure to tend to those of immobile() as kappa grows.
  bool tends_to_immobile() const;

  /// A kappa from which on no root has Re z >= line, but for the isolated ones. Infinite if none is proven.
  /// No root of immobile() may lie on or right of the line.
  double bound(double line) const;

 private:
  enum class Role { moving, immobile, isolated };

  LinearSystem among(Role role) const;
  Eigen::MatrixXd part_of(const Eigen::MatrixXd& matrix, Role rows, Role columns) const;

  LinearSystem reaction_;
  LinearSystem transport_;
  std::vector<int> components_;
  std::vector<Role> roles_;
  std::vector<int> places_;  // Of each state, among those of its role.
  std::array<int, 3> counts_{};
  LinearSystem isolated_;
  LinearSystem immobile_;
};

}  // namespace taufold::spectrum
