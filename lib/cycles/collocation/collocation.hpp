#pragma once

#include <optional>
#include <span>

#include "continuation/follow.hpp"
#include "cycles/collocation/forced_closure.hpp"
#include "cycles/collocation/moving_mesh.hpp"
#include "cycles/collocation/periodic_solver.hpp"
#include "cycles/context.hpp"

namespace taufold::cycles {

using continuation::Point;

/// A step is retried for a doubt, rather than for a failure, only while its scaled length exceeds this.
inline constexpr double shortest_retried_step = 1e-3;

/// What holds all along a branch.
struct Restriction {
  /// With two free parameters, the one that keeps its value.
  std::optional<int> held;
  /// The halves of the mesh are kept alike. Then the branch can meet one of half its period, or one whose
  /// halves mirror each other, without the mesh breaking that bifurcation.
  bool equal_halves = false;
  /// A population that is absent stays so, and its effect on the others is left out of the Jacobian.
  bool keeps_faces = true;
  /// The mesh has at least about so many intervals, however few the profile needs.
  int fewest_intervals = 0;
};

/// The cycles of a system as a curve: orthogonal collocation on an adaptive mesh, the condition of the
/// orbit's closure, and the held parameter if there is one. See docs/methods/cycles.md.
class CycleProblem : public continuation::Problem {
 public:
  /// The phase is that which keeps the cycle closest to `shape`, a vector of unknowns; u has it.
  CycleProblem(const CycleContext& context, OrbitLayout layout, const Vector& u, const Vector& shape,
               Restriction restriction);

  bool residual(const Vector& u, Vector& f) override;
  bool factor(const Vector& u, const Vector& border) override;
  void solve(Vector& x) override;
  Vector scale(const Vector& u) const override;
  std::vector<continuation::Bound> bounds() const override;
  /// Renews mesh, coordinates and phase together, once one of them has worn out.
  bool adapt(Point& point) override;

  const CycleContext& context() const { return *context_; }
  /// For the layout and the coordinates. As the mesh may move, its points are those of the last layout_at().
  const OrbitLayout& layout() const { return layout_; }
  const OrbitLayout& layout_at(const Vector& u);
  const Restriction& restriction() const { return restriction_; }
  const Basis::Scheme& scheme() const;
  /// Where the parameter that varies is among the unknowns.
  int varied_index() const { return layout_.parameter_index(restriction_.held == 0 ? 1 : 0); }

  /// The estimated error of the profile, relative to the amplitude.
  double error(const Vector& u);
  /// Makes the meshes from here on this many times as accurate as is usual along a branch.
  void sharpen(double factor) { tolerance_ = context_->coarse_tolerance() / factor; }
  /// Whether a step has outrun the mesh, and a shorter one would not.
  bool outrun(const continuation::Arc& arc);
  /// The longest step from the arc's end that leaves figures smooth in the parameters.
  double smooth_step(const continuation::Arc& arc) const;
  /// Whether the mesh has all the intervals that it may have.
  bool mesh_is_full() const { return layout_.mesh.intervals() >= most_intervals(); }

  /// A second problem for the same branch.
  CycleProblem sibling() const;
  /// Takes over the layout and phase of another problem, and with them the meaning of its points.
  void imitate(const CycleProblem& other);

  /// Refines the mesh until all the points, each corrected in the hyperplane normal to its tangent or with
  /// its parameter `holding`, meet the tolerance or the mesh is full. False if a correction fails.
  bool refine(std::span<Point> points, double tolerance, std::optional<int> holding = {});

  /// The collocation equations linearised at u; null where they are singular or undefined.
  const Variational* linearisation(const Vector& u);

 protected:
  /// Factors the collocation equations and the phase condition, with one more row for each parameter.
  bool factor_bordered(const Vector& u, std::vector<Vector> borders);
  /// Called when the mesh or the coordinates have changed.
  virtual void layout_changed() {}

 private:
  int most_intervals() const;
  void use_layout(OrbitLayout layout, std::optional<MovingMesh> motion, const Vector& u, const Vector& shape);
  std::vector<bool> absent_populations(const Vector& u) const;
  bool add_switch_motion(const Vector& u, std::vector<Lanes>& columns);
  Vector sizes(const Vector& u) const;
  const std::vector<double>& interval_errors(const Vector& u);
  Mesh mesh_for(const std::vector<double>& errors, double tolerance) const;
  std::vector<Coordinate> fitting_coordinates(const Vector& u) const;
  void remesh(std::span<Point> points, const Mesh& mesh);
  bool worn_out(const Vector& u, const std::vector<Coordinate>& fitting, const Mesh& mesh);

  double tolerance_;  // Of the mesh along the branch.
  const CycleContext* context_;
  Restriction restriction_;
  double held_value_ = 0;
  OrbitLayout layout_;
  std::optional<MovingMesh> motion_;
  std::optional<ForcedClosure> forced_;
  Vector motion_derivative_;     // At the last linearisation.
  std::vector<double> times_;    // The collocation points.
  std::vector<double> weights_;  // Of the nodes.
  Vector shape_;
  Vector phase_;
  double phase_value_ = 0;

  Field field_;
  Variational steps_;
  PeriodicSolver solver_;
  std::vector<double> errors_;
  // Where each of these was last computed; empty if it is stale.
  Vector laid_out_at_;
  Vector evaluated_at_;
  Vector linearised_at_;
  Vector errors_at_;
};

/// The engine's options for ordinary points, and the corrector's for refined ones.
continuation::FollowOptions follow_options(const CycleContext& context);
continuation::CorrectorOptions fine_corrector();

}  // namespace taufold::cycles
