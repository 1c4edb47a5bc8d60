#include "cycles/collocation/troughs.hpp"

namespace taufold::cycles {
namespace {

// A state is deep if ln(max / min) exceeds this. Until then a corner is a good part of the period.
constexpr double least_depth = 60;

}  // namespace

std::vector<int> deep_states(const OrbitLayout& layout, const Vector& u) {
  std::vector<int> deep;
  for (int s = 0; s < layout.states(); ++s) {
    const auto w = layout.nodal(u).row(s);
    if (layout.coordinates[s].logarithmic && w.maxCoeff() - w.minCoeff() > least_depth) deep.push_back(s);
  }
  return deep;
}

// The sum over the nodes of shape'' . (w' - shape') vanishes.
Vector corner_phase(const OrbitLayout& layout, const Vector& shape, const std::vector<int>& deep) {
  const Mesh& mesh = layout.mesh;
  const int m = mesh.degree();
  const Vector bends = layout.velocity(layout.velocity(shape));
  Vector row = Vector::Zero(shape.size());
  NodeWeights slopes;
  for (int k = 0; k < mesh.nodes(); ++k) {
    const int interval = k / m;
    mesh.basis->slopes(mesh.basis->nodes[k % m], slopes);
    for (const int s : deep) {
      const double weight = layout.nodal(bends)(s, k) / mesh.width(interval);
      for (int j = 0; j <= m; ++j)
        layout.nodal(row)(s, (interval * m + j) % mesh.nodes()) += weight * slopes[j];
    }
  }
  return row / row.norm();
}

}  // namespace taufold::cycles
