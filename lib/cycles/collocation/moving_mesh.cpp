#include "cycles/collocation/moving_mesh.hpp"

#include <algorithm>

#include "cycles/collocation/troughs.hpp"

namespace taufold::cycles {
namespace {

constexpr double stretch_cost = 0.02;  // Of a relative change in a width, against that of a scaled value.
constexpr double least_gain = 3;       // Over a fixed mesh.
constexpr double fastest_rate = 200;   // Per scaled change in what makes up the progress.
// Beside deep troughs all else is a sliver of the period, and may grow fast while the period hardly does.
constexpr double fastest_rate_at_corners = 2000;

double between(const std::vector<double>& values, const MeshLocation& place) {
  return values[place.interval] + place.offset * (values[place.interval + 1] - values[place.interval]);
}

double at_node(const Mesh& mesh, const std::vector<double>& values, int node) {
  return between(values, {node / mesh.degree(), 0, mesh.basis->nodes[node % mesh.degree()]});
}

// Adds to a tangent what the values at the nodes gain when the mesh points move at these velocities.
void add_motion(const OrbitLayout& layout, const Vector& slopes, const std::vector<double>& velocities,
                double factor, Vector& tangent) {
  for (int k = 0; k < layout.mesh.nodes(); ++k)
    layout.nodal(tangent).col(k) +=
        factor * at_node(layout.mesh, velocities, k) * layout.nodal(slopes).col(k);
}

// Solves the symmetric positive definite system with this diagonal, and with links[i] between i and the next
// around the circle, by elimination that carries the last column along.
std::vector<double> solve_cyclic(std::vector<double> diagonal, const std::vector<double>& links,
                                 std::vector<double> x) {
  const int last = static_cast<int>(diagonal.size()) - 1;
  std::vector<double> corner(last, 0.0);
  corner.front() = links[last];
  corner.back() += links[last - 1];
  for (int i = 0; i < last; ++i) {
    diagonal[last] -= corner[i] * corner[i] / diagonal[i];
    x[last] -= corner[i] * x[i] / diagonal[i];
    if (i + 1 == last) break;
    const double factor = links[i] / diagonal[i];
    diagonal[i + 1] -= factor * links[i];
    corner[i + 1] -= factor * corner[i];
    x[i + 1] -= factor * x[i];
  }
  x[last] /= diagonal[last];
  for (int i = last - 1; i >= 0; --i) {
    x[i] = (x[i] - corner[i] * x[last] - (i + 1 < last ? links[i] * x[i + 1] : 0)) / diagonal[i];
  }
  return x;
}

// The velocities v of the mesh points that minimise, summed over the intervals,
//   mean |tangent + v w'|^2 + stretch_cost * (dv/dt)^2.
// Each interval counts alike, however short, as the fronts are in the short ones.
std::vector<double> best_velocities(const Mesh& mesh, const Eigen::MatrixXd& tangent,
                                    const Eigen::MatrixXd& slopes) {
  const int count = mesh.intervals();
  const int m = mesh.degree();
  std::vector<double> diagonal(count, 0.0);
  std::vector<double> links(count);
  std::vector<double> load(count, 0.0);
  for (int i = 0; i < count; ++i) {
    const int next = (i + 1) % count;
    const double stiffness = stretch_cost * m / (mesh.width(i) * mesh.width(i));
    diagonal[i] += stiffness;
    diagonal[next] += stiffness;
    links[i] = -stiffness;
    for (int j = 0; j < m; ++j) {
      const double s = mesh.basis->nodes[j];
      const double squared = slopes.col(i * m + j).squaredNorm();
      const double product = slopes.col(i * m + j).dot(tangent.col(i * m + j));
      diagonal[i] += (1 - s) * (1 - s) * squared;
      diagonal[next] += s * s * squared;
      links[i] += s * (1 - s) * squared;
      load[i] -= (1 - s) * product;
      load[next] -= s * product;
    }
  }
  std::vector<double> velocities = solve_cyclic(std::move(diagonal), links, std::move(load));
  velocities.push_back(velocities.front());
  return velocities;
}

// What the mesh should keep still at its nodes, as a scaled row for each state: its coordinate, or for one
// with deep troughs its rate of growth.
class Features {
 public:
  Features(const Orbit& orbit, const Vector& sizes)
      : layout_(orbit.layout),
        deep_(deep_states(layout_, orbit.point.u)),
        velocity_(layout_.velocity(orbit.point.u)),
        weights_(sizes.head(layout_.states()).cwiseInverse()) {
    for (const int s : deep_) weights_[s] = 1 / layout_.nodal(velocity_).row(s).cwiseAbs().maxCoeff();
  }

  bool has_corners() const { return !deep_.empty(); }

  /// Of the coordinates.
  const Vector& velocity() const { return velocity_; }

  /// Their derivatives in time.
  Eigen::MatrixXd slopes() const {
    Eigen::MatrixXd rows = layout_.nodal(velocity_);
    const Vector bends = deep_.empty() ? Vector() : layout_.velocity(velocity_);
    for (const int s : deep_) rows.row(s) = layout_.nodal(bends).row(s);
    return weights_.asDiagonal() * rows;
  }

  /// Their change along a tangent that is given for mesh points with these velocities.
  Eigen::MatrixXd change(const Vector& tangent, const std::vector<double>& velocities) const {
    Eigen::MatrixXd rows = layout_.nodal(tangent);
    const Vector steepening = deep_.empty() ? Vector() : layout_.velocity(tangent);
    for (int k = 0; k < layout_.mesh.nodes() && !deep_.empty(); ++k) {
      const int i = k / layout_.mesh.degree();
      const double stretch =
          tangent[layout_.period_index()] + (velocities[i + 1] - velocities[i]) / layout_.mesh.width(i);
      for (const int s : deep_)
        rows(s, k) = layout_.nodal(steepening)(s, k) - stretch * layout_.nodal(velocity_)(s, k);
    }
    return weights_.asDiagonal() * rows;
  }

 private:
  const OrbitLayout& layout_;
  std::vector<int> deep_;
  Vector velocity_;
  Vector weights_;
};

}  // namespace

MovingMesh::MovingMesh(const Orbit& orbit, const std::vector<double>& velocities, Vector direction)
    : mesh_(orbit.layout.mesh), direction_(std::move(direction)), gradient_(orbit.point.u.size()) {
  const int n = orbit.layout.states();
  const std::vector<double> weights = mesh_.node_weights();
  for (int k = 0; k < mesh_.nodes(); ++k) gradient_.segment(k * n, n) = weights[k] * direction_.head(n);
  gradient_.tail(direction_.size() - n) = direction_.tail(direction_.size() - n);
  origin_ = gradient_.dot(orbit.point.u);

  const int count = mesh_.intervals();
  for (int i = 0; i < count; ++i) rates_.push_back((velocities[i + 1] - velocities[i]) / mesh_.width(i));
  if (!mesh_.has_equal_halves()) return;
  for (int i = 0; i < count / 2; ++i)
    rates_[i] = rates_[i + count / 2] = (rates_[i] + rates_[i + count / 2]) / 2;
}

MovingMesh::Fit MovingMesh::fit(const Orbit& orbit, const Vector& sizes,
                                const std::optional<MovingMesh>& present) {
  const OrbitLayout& layout = orbit.layout;
  const continuation::Point& point = orbit.point;
  const auto scalars = point.u.size() - layout.period_index();
  const auto pace = [&](const Vector& v) -> Vector {
    return (Vector(sizes.size()) << layout.mean(v), v.tail(scalars)).finished().cwiseQuotient(sizes);
  };
  const double scalar_pace = point.tangent.tail(scalars).cwiseQuotient(sizes.tail(scalars)).norm();
  const Features features(orbit, sizes);
  const Eigen::MatrixXd slopes = features.slopes();

  const std::vector<double> still(layout.mesh.points.size(), 0.0);
  std::vector<double> current = present ? present->velocities(layout.mesh) : still;
  for (double& velocity : current) velocity *= present ? present->gradient_.dot(point.tangent) : 0;
  const Eigen::MatrixXd change = features.change(point.tangent, current);
  const auto change_with = [&](const std::vector<double>& velocities) {
    Eigen::MatrixXd rows = change;
    for (int k = 0; k < layout.mesh.nodes(); ++k)
      rows.col(k) += (at_node(layout.mesh, velocities, k) - at_node(layout.mesh, current, k)) * slopes.col(k);
    return rows;
  };
  const auto effort = [&](const std::vector<double>& velocities) {
    return std::sqrt(change_with(velocities).squaredNorm() / layout.mesh.nodes()) + scalar_pace;
  };

  const std::vector<double> velocities = best_velocities(layout.mesh, change_with(still), slopes);
  Vector fixed = point.tangent;
  add_motion(layout, features.velocity(), current, -1, fixed);
  Vector moving = fixed;
  add_motion(layout, features.velocity(), velocities, 1, moving);
  if (effort(still) > least_gain * effort(velocities)) {
    // The motion changes the means of the nodal values too. If progress grew by that alone, and not along the
    // branch on a fixed mesh, the mesh could move while the cycle stood still; so it takes a course between
    // both.
    const Vector direction = pace(moving);
    const Vector course = direction.normalized() + pace(fixed).normalized();
    MovingMesh motion(orbit, velocities, course.cwiseQuotient(sizes) / course.dot(direction));
    const auto [slowest, fastest] = std::ranges::minmax(motion.rates_);
    if (fastest - slowest <
        (features.has_corners() ? fastest_rate_at_corners : fastest_rate) * direction.norm())
      return {std::move(motion), moving, effort(current) / effort(velocities)};
  }
  return {{}, fixed, effort(current) / effort(still)};
}

Mesh MovingMesh::mesh_after(double progress) const {
  Mesh mesh = mesh_;
  for (int i = 0; i < mesh.intervals(); ++i) {
    mesh.points[i + 1] =
        mesh.points[i] + mesh_.width(i) * std::exp(std::clamp(progress * rates_[i], -5.0, 5.0));
  }
  const double total = mesh.points.back();
  for (double& point : mesh.points) point /= total;
  return mesh;
}

std::vector<double> MovingMesh::velocities(const Mesh& mesh) const {
  std::vector<double> result(mesh.points.size(), 0.0);
  for (int i = 0; i < mesh.intervals(); ++i) result[i + 1] = result[i] + mesh.width(i) * rates_[i];
  const double total = result.back();
  for (int i = 0; i <= mesh.intervals(); ++i) result[i] -= total * mesh.points[i];
  return result;
}

MovingMesh MovingMesh::carrying(const Vector& u, const Orbit& moved) const {
  const Mesh& mesh = moved.layout.mesh;
  const Mesh own = mesh_after(progress(u));
  const std::vector<double> known = velocities(own);
  std::vector<double> wanted(mesh.points.size());
  std::ranges::transform(mesh.points, wanted.begin(),
                         [&](double time) { return between(known, own.locate(time)); });
  return {moved, wanted, direction_};
}

// An equation is w'(s) - width * g. The width changes, and a delayed term slides by the difference between
// the mesh's velocities now and one lag ago.
Vector MovingMesh::derivative(const Field& field, const Mesh& mesh, const Basis::Scheme& scheme) const {
  const std::vector<double> velocity = velocities(mesh);
  const Pattern& pattern = field.pattern();
  const int n = field.system().size();
  Vector result(mesh.nodes() * n);
  for (int point = 0; point < mesh.nodes(); ++point) {
    const int i = point / mesh.degree();
    const double now = between(velocity, {i, 0, scheme.points[point % mesh.degree()]});
    for (int s = 0; s < n; ++s)
      result[point * n + s] = (velocity[i] - velocity[i + 1]) * field.rate(s, point);
    int entry = static_cast<int>(pattern.current.size());
    for (const auto& [row, term] : pattern.delayed) {
      const double slide = now - between(velocity, field.stencil(pattern.terms[term].lag, point).place);
      result[point * n + row] -=
          mesh.width(i) * field.derivative(entry++, point) * field.term_slope(term, point) * slide;
    }
  }
  return result;
}

}  // namespace taufold::cycles
