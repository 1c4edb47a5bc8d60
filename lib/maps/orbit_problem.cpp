#include "maps/orbit_problem.hpp"

#include <algorithm>
#include <cmath>

#include "maps/normal_form.hpp"

namespace taufold::maps {
namespace {

// The conditions are exact, but their gradients are central differences over this share of each scale. That
// slows Newton's method a little, and does not move its solution.
constexpr double difference_step = 1e-7;

// A product of factors, each divided by its modulus where that exceeds 1. It has the zeros and the sign of
// the determinant, and cannot overflow.
double test_function(Kind kind, const Multipliers& multipliers) {
  if (multipliers.empty()) return NAN;
  Complex product = 1;
  const auto times = [&](Complex factor) { product *= factor / std::max(std::abs(factor), 1.0); };
  for (std::size_t i = 0; i < multipliers.size(); ++i) {
    if (kind != Kind::torus) times(multipliers[i] - (kind == Kind::period_doubling ? -1.0 : 1.0));
    for (std::size_t j = 0; kind == Kind::torus && j < i; ++j) times(multipliers[i] * multipliers[j] - 1.0);
  }
  return product.real();
}

}  // namespace

std::vector<int> block_of(const Map& map, const equilibria::Pins& pins, bool across) {
  std::vector<int> block;
  for (int i = 0; i < map.size(); ++i) {
    if (pins[map.coordinate(i).state] == across) block.push_back(i);
  }
  return block;
}

std::array<Complex, 2> reciprocal_pair(const Multipliers& multipliers) {
  std::array pair{multipliers[0], multipliers[1]};
  for (std::size_t i = 0; i < multipliers.size(); ++i) {
    for (std::size_t j = i + 1; j < multipliers.size(); ++j) {
      if (std::abs(multipliers[i] * multipliers[j] - 1.0) < std::abs(pair[0] * pair[1] - 1.0))
        pair = {multipliers[i], multipliers[j]};
    }
  }
  return pair;
}

OrbitProblem::OrbitProblem(Context& context, Family family)
    : context_(context),
      family_(std::move(family)),
      points_(family_.period * context.size()),
      inputs_(points_ + context.map.parameter_count()),
      unfolded_(family_.condition && family_.condition->kind == Kind::branch &&
                !family_.condition->is_across),
      image_(context.size()) {
  for (int i = 0; i < context.size(); ++i) pinned_.push_back(family_.pins[context.map.coordinate(i).state]);
}

Vector OrbitProblem::prepare(const Orbit& orbit, int across) {
  if (!unfolded_) return orbit.u;
  Vector u = Vector::Zero(inputs_ + 1);
  u.head(inputs_) = orbit.u;
  across_ = {};
  across_[across] = scale(u)[index_of(across)];
  left_ = right_ = Vector::Ones(context_.size());
  renew_borders(u);
  return u;
}

Orbit OrbitProblem::orbit_at(const Vector& u) const {
  return {family_.period, u.head(inputs_), family_.pins};
}

Eigen::MatrixXd OrbitProblem::monodromy_along_face(const Vector& u) {
  Eigen::MatrixXd matrix = monodromy(context_.map, context_.visit(family_.period, u));
  for (int i = 0; i < context_.size(); ++i) {
    for (int j = 0; pinned_[i] && j < context_.size(); ++j) matrix(i, j) = matrix(j, i) = 0;
  }
  return matrix;
}

void OrbitProblem::renew_borders(const Vector& u) {
  const Eigen::MatrixXd matrix = monodromy_along_face(u);
  const auto right = eigenvector(matrix, 1);
  const auto left = eigenvector(matrix.transpose(), 1);
  for (int i = 0; right && left && i < context_.size(); ++i) {
    right_[i] = (*right)[i].real();
    left_[i] = (*left)[i].real();
  }
}

// psi . dF/dp across the curve, where psi is the left null vector of M - 1.
double OrbitProblem::parameter_defect(const Vector& u) {
  const int size = context_.size();
  const Eigen::MatrixXd matrix = monodromy_along_face(u);
  bordered_.reset(size + 1, 1);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) bordered_.add(j, i, matrix(i, j) - (i == j ? 1 : 0));
    bordered_.add(i, size, right_[i]);
    bordered_.add(size, i, left_[i]);
  }
  if (!bordered_.factor()) return NAN;
  Vector psi = Vector::Unit(size + 1, size);
  bordered_.solve(psi);

  Vector change = Vector::Zero(size);
  for (int first = 0; first < points_; first += size) {
    Vector next = Vector::Zero(size);
    for (const auto& [row, column, value] : context_.map.jacobian({u.data() + first, image_.size()}))
      next[row] += value * (column < size ? change[column] : across_[column - size]);
    change = std::move(next);
  }
  return psi.head(size).dot(change);
}

std::array<double, 2> OrbitProblem::conditions(const Vector& u) {
  if (!family_.condition) return {};
  const CriticalCondition& critical = *family_.condition;
  const Multipliers multipliers =
      multipliers_of(context_.map, context_.visit(family_.period, u), critical.block);
  return {test_function(critical.kind, multipliers), unfolded_ ? parameter_defect(u) : 0};
}

bool OrbitProblem::residual(const Vector& u, Vector& f) {
  const int size = context_.size();
  const std::span<const double> points = context_.visit(family_.period, u);
  f.setZero();
  for (int first = 0; first < points_; first += size) {
    std::copy_n(&points[first], size, image_.begin());
    context_.map.step(image_);
    const int next = (first + size) % points_;
    for (int i = 0; i < size; ++i) {
      if (pinned_[i]) continue;
      f[first + i] = context_.map.difference(i, image_[i], u[next + i]);
      if (unfolded_ && next == 0) f[first + i] += u[inputs_] * left_[i];
    }
  }
  if (family_.condition) std::copy_n(conditions(u).begin(), unfolded_ ? 2 : 1, f.data() + points_);
  return f.allFinite();
}

void OrbitProblem::add_condition_rows(const Vector& u) {
  const Vector scales = scale(u);
  const std::array<double, 2> here = conditions(u);
  Vector moved = u;
  for (int k = 0; k < inputs_; ++k) {
    if (k < points_ && pinned_[k % context_.size()]) continue;
    // On the edge of where the map is defined, the difference is one-sided.
    std::array<std::array<double, 2>, 2> values{};
    std::array<double, 2> places{};
    for (const int side : {0, 1}) {
      moved[k] = u[k] + (side == 0 ? -difference_step : difference_step) * scales[k];
      values[side] = conditions(moved);
      places[side] = std::isfinite(values[side][0]) ? moved[k] : u[k];
      if (places[side] == u[k]) values[side] = here;
    }
    moved[k] = u[k];
    for (int row = 0; row < (unfolded_ ? 2 : 1); ++row)
      matrix_.add(points_ + row, k, (values[1][row] - values[0][row]) / (places[1] - places[0]));
  }
}

bool OrbitProblem::factor(const Vector& u, const Vector& border) {
  const int size = context_.size();
  const int unknowns = static_cast<int>(u.size());
  const std::span<const double> points = context_.visit(family_.period, u);
  const auto is_held = [&](int k) {
    return k < points_ ? pinned_[k % size] : !family_.condition && k != index_of(family_.moving);
  };
  matrix_.reset(unknowns, unknowns - points_);
  for (int first = 0; first < points_; first += size) {
    for (const auto& [row, column, value] : context_.map.jacobian(points.subspan(first, size))) {
      const int k = column < size ? first + column : index_of(column - size);
      if (!pinned_[row] && !is_held(k)) matrix_.add(first + row, k, continuation::capped(value));
    }
    const int next = (first + size) % points_;
    for (int i = 0; i < size; ++i) {
      matrix_.add(first + i, next + i, -1);
      if (unfolded_ && next == 0 && !pinned_[i]) matrix_.add(first + i, inputs_, left_[i]);
    }
  }
  if (family_.condition) {
    add_condition_rows(u);
  } else if (inputs_ - points_ == 2) {
    matrix_.add(points_, index_of(1 - family_.moving), 1);
  }
  for (int k = 0; k < unknowns; ++k) matrix_.add(unknowns - 1, k, is_held(k) ? 0 : border[k]);
  return matrix_.factor();
}

std::vector<continuation::Bound> OrbitProblem::bounds() const {
  std::vector<continuation::Bound> all;
  const std::vector<Range>& ranges = context_.study.settings.vary;
  for (int k = 0; k < std::ssize(ranges); ++k) {
    if (family_.condition || k == family_.moving) all.push_back({index_of(k), ranges[k].low, ranges[k].high});
  }
  const model::System& system = context_.study.system;
  for (int i = 0; i < system.size(); ++i) {
    const bool is_bounded = std::isfinite(system.lower[i]) || std::isfinite(system.upper[i]);
    if (pinned_[i] || !is_bounded || context_.map.coordinate(i).turn) continue;
    for (int k = i; k < points_; k += context_.size()) all.push_back({k, system.lower[i], system.upper[i]});
  }
  return all;
}

bool OrbitProblem::adapt(continuation::Point& point) {
  if (!unfolded_) return false;
  renew_borders(point.u);
  const Vector scales = scale(point.u);
  const double p = scales[index_of(0)];
  const double q = scales[index_of(1)];
  const double angle = std::atan2(point.tangent[index_of(1)] / q, point.tangent[index_of(0)] / p);
  across_ = {-std::sin(angle) * p, std::cos(angle) * q};
  return false;
}

std::optional<Orbit> solve_orbit(Context& context, const Orbit& guess) {
  OrbitProblem problem(context, {guess.period, guess.pins});
  const auto solved = correct_holding(problem, guess.u, problem.index_of(0), orbit_corrector);
  if (!solved) return {};
  return problem.orbit_at(solved->point.u);
}

}  // namespace taufold::maps
