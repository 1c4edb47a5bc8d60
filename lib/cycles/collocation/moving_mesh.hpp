#pragma once

#include <optional>
#include <vector>

#include "cycles/collocation/field.hpp"

namespace taufold::cycles {

/// A mesh that moves along the branch, so as to follow the fronts of a relaxation oscillation or the pulse of
/// a near-homoclinic cycle. On a fixed mesh no step could shift a front by more than its width.
///
/// The width of interval i is proportional to exp(progress * rates[i]). Progress is linear in the unknowns:
/// it combines the means of the coordinates, log T and the parameters, which keep their meaning on any mesh.
class MovingMesh {
 public:
  /// A motion, and the branch's tangent on the mesh that it moves.
  struct Fit;

  /// The motion that best keeps the values at the nodes still along the orbit's tangent, which is given for
  /// the motion `present`, if any. `sizes` are those of the states, and then of the scalars.
  static Fit fit(const Orbit& orbit, const Vector& sizes, const std::optional<MovingMesh>& present);

  double progress(const Vector& u) const { return gradient_.dot(u) - origin_; }
  Mesh mesh_after(double progress) const;

  /// The same motion for another mesh, on which the orbit with unknowns u has been put.
  MovingMesh carrying(const Vector& u, const Orbit& moved) const;

  /// Of the progress, in the unknowns.
  const Vector& gradient() const { return gradient_; }

  /// The derivative of the collocation equations in the progress. The field has been differentiated at the
  /// scheme's points of this mesh.
  Vector derivative(const Field& field, const Mesh& mesh, const Basis::Scheme& scheme) const;

 private:
  MovingMesh(const Orbit& orbit, const std::vector<double>& velocities, Vector direction);

  /// Of each point of the mesh, per unit of progress.
  std::vector<double> velocities(const Mesh& mesh) const;

  Mesh mesh_;
  std::vector<double> rates_;
  Vector direction_;  // The gradient in the means and the scalars.
  Vector gradient_;
  double origin_;
};

struct MovingMesh::Fit {
  std::optional<MovingMesh> motion;  ///< Nothing if a fixed mesh does about as well.
  Vector tangent;
  double gain;  ///< By what factor the values at the nodes move less than they do at present.
};

}  // namespace taufold::cycles
