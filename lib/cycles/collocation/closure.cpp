#include "cycles/collocation/closure.hpp"

#include "cycles/collocation/orbit.hpp"
#include "cycles/collocation/troughs.hpp"

namespace taufold::cycles {

Closure Closure::doubled() const {
  Closure twice = *this;
  for (int& turns : twice.winding) turns *= 2;
  if (forcing_periods) twice.forcing_periods = 2 * *forcing_periods;
  return twice;
}

std::optional<Closure> Closure::halved() const {
  Closure half = *this;
  if (forcing_periods) {
    if (*forcing_periods % 2 != 0) return {};
    half.forcing_periods = *forcing_periods / 2;
  }
  for (int& turns : half.winding) {
    if (turns % 2 != 0) return {};
    turns /= 2;
  }
  return half;
}

// The distance from shape(t) to x(t + s) is least at s = 0 if the integral of shape' . (x - shape) vanishes.
Vector Closure::condition(const OrbitLayout& layout, const Vector& shape) {
  if (const std::vector<int> deep = deep_states(layout, shape); !deep.empty())
    return corner_phase(layout, shape, deep);
  const std::vector<double> weights = layout.mesh.node_weights();
  Vector row = layout.velocity(shape);
  for (int k = 0; k < layout.mesh.nodes(); ++k) layout.nodal(row).col(k) *= weights[k];
  return row / row.norm();
}

}  // namespace taufold::cycles
