#include "cycles/collocation/orbit.hpp"

#include <numbers>

namespace taufold::cycles {

double OrbitLayout::value(const Vector& u, int state, double time) const {
  const MeshLocation place = mesh.locate(time);
  NodeWeights weights;
  mesh.basis->values(place.offset, weights);
  return interpolate(u, place, weights, state);
}

Vector OrbitLayout::mean(const Vector& u) const {
  const std::vector<double> weights = mesh.node_weights();
  Vector sum = Vector::Zero(states());
  for (int k = 0; k < mesh.nodes(); ++k) sum += weights[k] * nodal(u).col(k);
  return sum;
}

Vector OrbitLayout::oscillation(const Vector& u) const {
  Vector result = Vector::Zero(u.size());
  nodal(result) = nodal(u).colwise() - mean(u);
  return result;
}

Vector OrbitLayout::velocity(const Vector& u) const {
  Vector result = Vector::Zero(u.size());
  NodeWeights slopes;
  for (int j = 0; j < mesh.degree(); ++j) {
    mesh.basis->slopes(mesh.basis->nodes[j], slopes);
    for (int i = 0; i < mesh.intervals(); ++i) {
      for (int s = 0; s < states(); ++s) {
        nodal(result)(s, i * mesh.degree() + j) = combine(u, i, slopes, s) / mesh.width(i);
      }
    }
  }
  return result;
}

Vector OrbitLayout::sampled(const Vector& u, std::span<const double> times) const {
  const auto scalars = u.size() - period_index();
  Vector result(static_cast<Eigen::Index>(times.size()) * states() + scalars);
  NodeWeights weights;
  MeshLocation place{};
  double* next = result.data();
  for (const double time : times) {
    place = mesh.locate(time, place.interval);
    mesh.basis->values(place.offset, weights);
    for (int s = 0; s < states(); ++s) *next++ = interpolate(u, place, weights, s);
  }
  result.tail(scalars) = u.tail(scalars);
  return result;
}

Vector OrbitLayout::sampled_change(const Vector& change, std::span<const double> times) const {
  if (closure.winding.empty()) return sampled(change, times);
  return OrbitLayout{mesh, coordinates}.sampled(change, times);
}

Orbit on_mesh(const Orbit& orbit, Mesh mesh) {
  const std::vector<double> times = mesh.node_times();
  return {
      orbit.layout.on(std::move(mesh)),
      {orbit.layout.sampled(orbit.point.u, times), orbit.layout.sampled_change(orbit.point.tangent, times)}};
}

Orbit in_coordinates(Orbit orbit, std::vector<Coordinate> coordinates) {
  for (int s = 0; s < orbit.layout.states(); ++s) {
    const Coordinate& from = orbit.layout.coordinates[s];
    const double ratio = from.unit / coordinates[s].unit;
    auto w = orbit.layout.nodal(orbit.point.u).row(s).array();
    auto tangent = orbit.layout.nodal(orbit.point.tangent).row(s).array();
    if (from.logarithmic && coordinates[s].logarithmic) {
      w += std::log(ratio);
    } else if (from.logarithmic) {
      w = w.exp() * ratio;
      tangent *= w;
    } else if (coordinates[s].logarithmic) {
      tangent /= w;
      w = (w * ratio).log();
    } else {
      tangent *= ratio;
      w *= ratio;
    }
  }
  orbit.layout.coordinates = std::move(coordinates);
  return orbit;
}

Orbit doubled(const Orbit& orbit) {
  const Mesh& mesh = orbit.layout.mesh;
  Orbit twice{{{mesh.basis, {0}}, orbit.layout.coordinates, orbit.layout.closure.doubled()}, {}};
  for (const double half : {0.0, 0.5}) {
    for (int i = 1; i <= mesh.intervals(); ++i) twice.layout.mesh.points.push_back(half + mesh.points[i] / 2);
  }
  const auto repeat = [values = orbit.layout.period_index()](const Vector& v) {
    Vector result(values + v.size());
    result << v.head(values), v;
    return result;
  };
  twice.point = {repeat(orbit.point.u), repeat(orbit.point.tangent)};
  for (int s = 0; s < orbit.layout.states(); ++s) {
    if (orbit.layout.closure.winds(s))
      twice.layout.nodal(twice.point.u).row(s).tail(mesh.nodes()).array() += orbit.layout.shift(s);
  }
  twice.point.u[twice.layout.period_index()] += std::numbers::ln2;
  return twice;
}

Orbit halved(const Orbit& orbit) {
  constexpr double rounded_half = 1e-12;
  // The mesh of a response has points on the switches of its forcing, which the first half must keep.
  Mesh mesh = orbit.layout.mesh;
  if (orbit.layout.closure.forcing_periods) {
    std::erase_if(mesh.points, [](double point) { return point > 0.5 - rounded_half; });
    for (double& point : mesh.points) point *= 2;
    mesh.points.push_back(1);
    mesh = mesh.subdivided(std::vector<int>(mesh.intervals(), 2));
  }
  std::vector<double> times = mesh.node_times();
  for (double& time : times) time /= 2;
  Orbit half{orbit.layout.on(std::move(mesh)), {orbit.layout.sampled(orbit.point.u, times)}};
  half.point.u[half.layout.period_index()] -= std::numbers::ln2;
  half.layout.closure = half.layout.closure.halved().value_or(half.layout.closure);
  return half;
}

Vector odd_part(const OrbitLayout& layout, const Vector& u) {
  std::vector<double> times = layout.mesh.node_times();
  for (double& time : times) time += 0.5;
  Vector odd = u - layout.sampled(u, times);
  for (int s = 0; s < layout.states(); ++s) {
    if (layout.closure.winds(s)) layout.nodal(odd).row(s).array() += layout.shift(s) / 2;
  }
  return odd;
}

bool runs_twice(const Orbit& orbit) {
  constexpr double mesh_error = 3e-4;  // Of the largest swing: ten times that of an ordinary cycle.
  const auto nodal = orbit.layout.nodal(orbit.point.u);
  const double swing = (nodal.rowwise().maxCoeff() - nodal.rowwise().minCoeff()).maxCoeff();
  // A response to a forcing may be constant, but for the error of Newton's method.
  constexpr double newton_error = 1e-9;
  return orbit.layout.closure.halved() && odd_part(orbit.layout, orbit.point.u).lpNorm<Eigen::Infinity>() <
                                              std::max(mesh_error * swing, newton_error);
}

}  // namespace taufold::cycles
