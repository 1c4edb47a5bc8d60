#include "equilibria/homotopy.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/follow.hpp"
#include "continuation/linear_solver.hpp"

namespace taufold::equilibria {
namespace {

using continuation::Vector;

class HomotopyProblem : public continuation::Problem {
 public:
  HomotopyProblem(SteadyState& steady, const Domain& domain, const Equilibrium& start)
      : steady_(steady), domain_(domain), start_(start), size_(steady.size()), pull_(size_) {
    // Each state is pulled toward the start about as fast as its own equation moves it.
    const std::vector<double>& sizes = domain.sizes();
    steady.move_to(start.state, start.parameters);
    const auto rates = steady.rates();
    for (int i = 0; i < size_; ++i) pull_[i] = std::abs(rates[i]) / sizes[i];
    for (const Entry& entry : steady.jacobian()) {
      if (entry.row == entry.column) pull_[entry.row] += std::abs(entry.value);
    }
  }

  bool residual(const Vector& u, Vector& f) override {
    steady_.move_to({u.data(), static_cast<std::size_t>(size_)}, start_.parameters);
    rates_ = steady_.rates();
    for (int i = 0; i < size_; ++i)
      f[i] = u[size_] * rates_[i] - (1 - u[size_]) * pull_[i] * (u[i] - start_.state[i]);
    return f.head(size_).allFinite();
  }

  bool factor(const Vector& u, const Vector& border) override {
    matrix_.reset(size_ + 1, 1);
    for (const Entry& entry : steady_.jacobian()) {
      if (entry.column < size_) matrix_.add(entry.row, entry.column, u[size_] * entry.value);
    }
    for (int i = 0; i < size_; ++i) {
      matrix_.add(i, i, (u[size_] - 1) * pull_[i]);
      matrix_.add(i, size_, rates_[i] + pull_[i] * (u[i] - start_.state[i]));
    }
    for (int j = 0; j <= size_; ++j) matrix_.add(size_, j, border[j]);
    return matrix_.factor();
  }

  void solve(Vector& x) override { matrix_.solve(x); }

  Vector scale(const Vector& u) const override {
    Vector scales = Vector::Ones(size_ + 1);
    for (int i = 0; i < size_; ++i)
      scales[i] = std::sqrt(size_) * std::max(std::abs(u[i]), domain_.sizes()[i]);
    return scales;
  }

  std::vector<continuation::Bound> bounds() const override { return {{size_, 0, 1}}; }

 private:
  SteadyState& steady_;
  const Domain& domain_;
  const Equilibrium start_;
  int size_;
  std::vector<double> pull_;
  std::span<const double> rates_;
  continuation::LinearSolver<double> matrix_;
};

}  // namespace

void follow_homotopy(SteadyState& steady, const Domain& domain, const Equilibrium& anchor,
                     Equilibrium& point) {
  const int size = steady.size();
  HomotopyProblem problem(steady, domain, anchor);
  Vector u = Vector::Zero(size + 1);
  std::ranges::copy(point.state, u.data());
  u[size] = point.state == anchor.state ? 0 : 1;
  const std::optional<Vector> tangent =
      tangent_at(problem, u, (1 - 2 * u[size]) * Vector::Unit(size + 1, size));
  if (!tangent) return;
  const auto keep_last = [&](const continuation::Arc& arc) {
    for (int i = 0; i < size; ++i)
      point.state[i] = std::clamp(arc.end().u[i], steady.system().lower[i], steady.system().upper[i]);
    return continuation::Verdict{};
  };
  // Of the corrector, and the shortest step. Only the end matters, and Newton's method corrects that.
  constexpr double path_tolerance = 1e-6;
  continuation::follow(problem, {u, *tangent}, keep_last,
                       {.first_step = 0.1,
                        .min_step = path_tolerance,
                        .max_step = 0.5,
                        .turn = 0.3,
                        .max_steps = 150,
                        .detect_loop = false,
                        .corrector = {.tolerance = path_tolerance, .noise = path_tolerance}});
}

int index_sum(SteadyState& steady, const Domain& domain, std::span<const Equilibrium> equilibria) {
  const int size = steady.size();
  continuation::LinearSolver<double> matrix;
  // Of det(-f_x) in the states that are not held; 0 if that vanishes.
  const auto sign = [&](const std::vector<Entry>& jacobian, const Pins& held) {
    matrix.reset(size);
    add_pinned_jacobian(jacobian, size, held, matrix);
    if (!matrix.factor()) return 0;
    return (matrix.determinant_sign() > 0) == (std::ranges::count(held, false) % 2 == 0) ? 1 : -1;
  };
  int sum = 0;
  Pins along(size);
  for (const Equilibrium& point : equilibria) {
    steady.move_to(point.state, point.parameters);
    const std::vector<Entry>& jacobian = steady.jacobian();
    for (int i = 0; i < size; ++i) along[i] = !domain.pinned_at_edge(point, i);
    const auto repels = [&](const Entry& entry) {
      return entry.row == entry.column && !along[entry.row] && entry.value > 0;
    };
    if (std::ranges::none_of(jacobian, repels) && sign(jacobian, along) > 0)
      sum += sign(jacobian, Pins(size));
  }
  return sum;
}

}  // namespace taufold::equilibria
