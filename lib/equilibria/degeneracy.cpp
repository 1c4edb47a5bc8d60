#include "equilibria/degeneracy.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "continuation/linear_solver.hpp"

namespace taufold::equilibria {
namespace {

constexpr double rate_rounding = 4e-16;  // As a share of a rate's typical size.
constexpr double safety = 500;           // That size is a rough guide to the terms that cancel.
constexpr double widest_blur = 3e-3;     // That of a fivefold zero, as a share of a state's size.
// A point with blur <= harmless_blur is as accurate as results are, and is left where it is.
constexpr double harmless_blur = 1e-10;
// Only a point with some |state| >= far_out * its size can have terms that round away the others.
constexpr double far_out = 1e4;

// How far rounding in the rates moves an equilibrium, to first order: f_x^-1 times that rounding.
class Blur {
 public:
  Blur(SteadyState& steady, const Domain& domain, const Equilibrium& point)
      : steady_(steady),
        domain_(domain),
        point_(point),
        state_(Eigen::Map<const Eigen::VectorXd>(point.state.data(), steady.size())),
        scale_(Eigen::Map<const Eigen::VectorXd>(domain.sizes().data(), steady.size())
                   .cwiseMax(state_.cwiseAbs())) {}

  const Eigen::VectorXd& state() const { return state_; }
  double length(const Eigen::VectorXd& shift) const {
    return shift.cwiseQuotient(scale_).lpNorm<Eigen::Infinity>();
  }

  // Infinite where f_x is singular.
  Eigen::VectorXd at(const Eigen::VectorXd& state) {
    const int size = steady_.size();
    steady_.move_to({state.data(), point_.state.size()}, point_.parameters);
    matrix_.reset(size);
    std::vector<double> terms = domain_.typical_rates();
    const std::vector<Entry>& jacobian = steady_.jacobian();
    add_pinned_jacobian(jacobian, size, point_.pins, matrix_);
    for (const Entry& entry : jacobian) {
      if (entry.column >= size || point_.pins[entry.row] || point_.pins[entry.column]) continue;
      terms[entry.row] = std::max(terms[entry.row], std::abs(entry.value * state[entry.column]));
    }
    Eigen::VectorXd shift = Eigen::VectorXd::Zero(size);
    for (int i = 0; i < size; ++i) {
      if (!point_.pins[i]) shift[i] = rate_rounding * (0.5 + quasi_random(0, i)) * terms[i];
    }
    if (!matrix_.factor()) return Eigen::VectorXd::Constant(size, INFINITY);
    matrix_.solve(shift);
    return shift;
  }

 private:
  SteadyState& steady_;
  const Domain& domain_;
  const Equilibrium& point_;
  Eigen::VectorXd state_, scale_;
  continuation::LinearSolver<double> matrix_;
};

}  // namespace

bool differ_by_rounding(SteadyState& steady, const Domain& domain, const Equilibrium& a,
                        const Equilibrium& b) {
  double gap = 0;
  for (std::size_t i = 0; i < a.state.size() && gap < widest_blur; ++i) {
    gap =
        std::max(gap, std::abs(a.state[i] - b.state[i]) / std::max(domain.sizes()[i], std::abs(a.state[i])));
  }
  if (gap >= widest_blur) return false;
  // One that is held on a face is exact. A regular one stays apart however blurred the other is.
  return std::ranges::all_of(std::array{&a, &b}, [&](const Equilibrium* point) {
    const Equilibrium* other = point == &a ? &b : &a;
    if (std::ranges::count(point->pins, true) > std::ranges::count(other->pins, true)) return true;
    Blur blur(steady, domain, *point);
    return gap < safety * blur.length(blur.at(blur.state()));
  });
}

bool is_lost_in_rounding(SteadyState& steady, const Domain& domain, const Equilibrium& point) {
  const auto is_near = [](double state, double size) { return std::abs(state) < far_out * size; };
  if (std::ranges::equal(point.state, domain.sizes(), is_near)) return false;
  Blur blur(steady, domain, point);
  return !(blur.length(blur.at(blur.state())) < widest_blur);
}

// The first order fails if the blur itself changes over its own length. It lies along the null vector, and is
// longest where the root is least.
bool centre_if_degenerate(SteadyState& steady, const Domain& domain, Equilibrium& point) {
  Blur blur(steady, domain, point);
  Eigen::VectorXd reach = blur.at(blur.state());
  const double length = blur.length(reach);
  if (!(length > harmless_blur) || std::isinf(length)) return false;
  reach *= std::min(30.0, widest_blur / length);
  const auto length_at = [&](double part) { return blur.length(blur.at(blur.state() + part * reach)); };
  if (std::min(length_at(-1), length_at(1)) > 0.3 * length) return false;

  double low = -1;
  double high = 1;
  for (int round = 0; round < 100; ++round) {
    const double third = (high - low) / 3;
    if (length_at(low + third) < length_at(high - third)) {
      low += third;
    } else {
      high -= third;
    }
  }
  const Eigen::VectorXd centre = blur.state() + low * reach;
  if (std::abs(low) > 0.99) return false;
  std::ranges::copy(centre, point.state.begin());
  return true;
}

}  // namespace taufold::equilibria
