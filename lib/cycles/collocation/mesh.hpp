#pragma once

#include <array>
#include <span>
#include <vector>

namespace taufold::cycles {

inline constexpr int max_degree = 8;

/// One number for each node of an interval.
using NodeWeights = std::array<double, max_degree + 1>;

/// Polynomials of one degree on [0, 1], held by their values at the Chebyshev-Lobatto nodes.
class Basis {
 public:
  /// Collocation points, and the value and slope of each Lagrange polynomial there.
  struct Scheme {
    std::vector<double> points;
    std::vector<NodeWeights> values;
    std::vector<NodeWeights> slopes;
  };

  /// For degrees from 2 to max_degree.
  static const Basis& of_degree(int degree);

  void values(double s, NodeWeights& values) const;
  void slopes(double s, NodeWeights& slopes) const;

  int degree;
  NodeWeights nodes{};
  NodeWeights integrals{};  ///< Of each Lagrange polynomial.
  NodeWeights gauss_weights{};
  Scheme gauss;  ///< Order 2 degree. Symmetric in time, so it keeps growing modes growing.
  Scheme radau;  ///< Order 2 degree - 1. It damps modes that decay too fast for the mesh.

 private:
  explicit Basis(int polynomial_degree);
  Scheme scheme_at(std::vector<double> points) const;

  NodeWeights leading_{};  // The leading coefficient of each Lagrange polynomial.
};

/// A time on the real line, as an interval of the periodically repeated mesh and a place in (0, 1] within it.
struct MeshLocation {
  int interval;  ///< Within its period.
  int turn;      ///< Which period: 0 for times in (0, 1].
  double offset;
};

/// Continuous piecewise polynomials of period 1. Node k belongs to interval k / degree.
struct Mesh {
  static Mesh uniform(int intervals, int degree);

  int intervals() const { return static_cast<int>(points.size()) - 1; }
  int degree() const { return basis->degree; }
  int nodes() const { return intervals() * degree(); }
  double width(int interval) const { return points[interval + 1] - points[interval]; }

  /// The search starts at the interval `hint`.
  MeshLocation locate(double time, int hint = 0) const;

  /// The times at these offsets in every interval.
  std::vector<double> times(std::span<const double> offsets) const;
  std::vector<double> node_times() const;
  /// The weights that integrate over the period from the values at the nodes.
  std::vector<double> node_weights() const;

  /// A mesh in which interval i is replaced by about pieces[i] intervals, with widths that vary gently. Their
  /// number is even, so that an orbit whose halves mirror each other gets a mesh whose halves agree; with
  /// `equal_halves` they agree whenever that costs little.
  Mesh redistributed(std::vector<double> pieces, int most, bool equal_halves) const;
  bool has_equal_halves() const;

  /// Interval i cut into pieces[i] equal parts.
  Mesh subdivided(std::span<const int> pieces) const;

  const Basis* basis = nullptr;
  std::vector<double> points;  ///< From 0 to 1.
};

}  // namespace taufold::cycles
