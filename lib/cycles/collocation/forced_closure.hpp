#pragma once

#include <vector>

#include "cycles/collocation/field.hpp"
#include "model/system/forcing.hpp"

namespace taufold::cycles {

/// What a forcing adds to the collocation equations. The orbit's period is a multiple of the forcing's, which
/// takes the place of the phase condition. The mesh has a point at each switch of the forcing, which moves
/// with the parameters. And it resolves the forcing and the perturbations of the response too, as the
/// response itself may be constant. See docs/methods/forcing.md.
class ForcedClosure {
 public:
  /// Ties the points of the mesh that lie on switches at these parameters to them.
  ForcedClosure(const model::Forcing& forcing, int periods, const Mesh& mesh,
                std::span<const double> parameters);

  /// log (the orbit's period / what it should be), and the derivative of that in the unknowns.
  double period_excess(const OrbitLayout& layout, const Vector& u) const;
  Vector period_row(const OrbitLayout& layout, const Vector& u) const;

  /// The mesh, stretched between its tied points so that they lie on the switches at these parameters.
  const Mesh& move_to(std::span<const double> parameters);
  bool has_switches() const { return !switches_.empty(); }
  /// Whether the switches lie elsewhere at these parameters.
  bool switches_move(std::span<const double> parameters) const;
  /// Whether each switch has a point. It loses it by passing another, or time 0.
  bool is_aligned() const;
  /// Whether the switches will soon be hard to match with those to which the points were tied.
  bool has_moved_far() const;
  /// A mesh of about the same density with a point on each switch.
  Mesh aligned(const Mesh& mesh) const;

  /// Just inside each interval, its start and its end: the rates jump at a switch.
  static std::vector<double> inner_ends(const Mesh& mesh);
  /// Raises each interval's error to that of the forcing and of the perturbations there.
  void add_errors(const OrbitLayout& layout, const Vector& u, Field& field,
                  std::vector<double>& errors) const;

 private:
  struct Tie {
    int point;
    std::size_t switch_index;
  };

  std::vector<double> switch_times() const;
  std::vector<double> displacements() const;
  void add_forcing_errors(const Mesh& mesh, std::vector<double>& errors) const;

  const model::Forcing* forcing_;
  int periods_;
  // Where the ties were made.
  Mesh first_mesh_;
  std::vector<double> first_switches_;
  std::vector<Tie> ties_;
  // Where it was last moved to.
  std::vector<double> parameters_;
  std::vector<double> switches_;
  Mesh mesh_;
};

}  // namespace taufold::cycles
