#include "equilibria/nullcline.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/follow.hpp"

namespace taufold::equilibria {
namespace {

using continuation::Vector;

// f(x) = s e_i. The unknowns are the states and s.
class NullclineProblem : public continuation::Problem {
 public:
  NullclineProblem(SteadyState& steady, const Domain& domain, const Equilibrium& start, int state)
      : steady_(steady), domain_(domain), start_(start), size_(steady.size()), state_(state) {
    steady.move_to(start.state, start.parameters);
    typical_rate_ = row_sums(steady.linearization(), domain.sizes())[state];
    if (typical_rate_ == 0) typical_rate_ = 1;
  }

  bool residual(const Vector& u, Vector& f) override {
    steady_.move_to({u.data(), start_.state.size()}, start_.parameters);
    const auto rates = steady_.rates();
    for (int i = 0; i < size_; ++i) f[i] = start_.pins[i] ? 0 : rates[i];
    f[state_] -= u[size_];
    return f.head(size_).allFinite();
  }

  bool factor(const Vector& /*u*/, const Vector& border) override {
    matrix_.reset(size_ + 1, 1);
    add_pinned_jacobian(steady_.jacobian(), size_, start_.pins, matrix_);
    matrix_.add(state_, size_, -1);
    for (int j = 0; j <= size_; ++j) {
      if (j == size_ || !start_.pins[j]) matrix_.add(size_, j, border[j]);
    }
    return matrix_.factor();
  }

  void solve(Vector& x) override { matrix_.solve(x); }

  // A large rate counts for little, so that one that grows exponentially does not use up the steps.
  Vector scale(const Vector& u) const override {
    Vector scales(size_ + 1);
    for (int i = 0; i < size_; ++i) scales[i] = std::max(std::abs(u[i]), domain_.sizes()[i]);
    scales[size_] = std::max(4 * std::abs(u[size_]), typical_rate_);
    return scales;
  }

  std::vector<continuation::Bound> bounds() const override {
    std::vector<continuation::Bound> all;
    for (int i = 0; i < size_; ++i) {
      if (!start_.pins[i] && !domain_.is_angle(i)) all.push_back({i, domain_.lower()[i], domain_.upper()[i]});
    }
    return all;
  }

 private:
  SteadyState& steady_;
  const Domain& domain_;
  const Equilibrium& start_;
  int size_;
  int state_;
  double typical_rate_;
  continuation::LinearSolver<double> matrix_;
};

}  // namespace

std::vector<Equilibrium> guesses_along_nullclines(SteadyState& steady, const Domain& domain,
                                                  const Equilibrium& start, int state) {
  // Of the corrector, and the shortest step. Newton's method corrects the guesses.
  constexpr double curve_tolerance = 1e-5;
  // The curve is left when a state is beyond this multiple of its size and of its value at the start.
  constexpr double farthest = 100;
  constexpr int samples_in_a_step = 6;
  const int size = steady.size();
  NullclineProblem problem(steady, domain, start, state);
  Vector origin = Vector::Zero(size + 1);
  std::ranges::copy(start.state, origin.data());
  const Vector reach = farthest * problem.scale(origin).head(size);

  std::vector<Equilibrium> guesses;
  const auto add_guess = [&](const Vector& u) {
    Equilibrium& guess = guesses.emplace_back(start);
    for (int i = 0; i < size; ++i) {
      if (!start.pins[i])
        guess.state[i] = std::clamp(u[i], steady.system().lower[i], steady.system().upper[i]);
    }
  };
  const auto look_for_zeros = [&](const continuation::Arc& arc) {
    continuation::Point before = arc.start();
    for (int k = 1; k <= samples_in_a_step; ++k) {
      continuation::Point after = arc.interpolate(arc.length() * k / samples_in_a_step);
      const double a = before.u[size];
      const double b = after.u[size];
      if (a * b < 0) {
        add_guess(before.u + a / (a - b) * (after.u - before.u));
      } else if (a * before.tangent[size] < 0 && b * after.tangent[size] > 0) {
        // A least |s|, beside which two close zeros may hide.
        add_guess(before.u);
        add_guess(after.u);
      }
      before = std::move(after);
    }
    const bool escaped = (before.u.head(size).cwiseAbs() - reach).maxCoeff() > 0;
    return continuation::Verdict{escaped ? continuation::Verdict::Action::stop
                                         : continuation::Verdict::Action::accept};
  };
  for (const double side : {1.0, -1.0}) {
    const std::optional<Vector> tangent = tangent_at(problem, origin, side * Vector::Unit(size + 1, size));
    if (!tangent) break;
    const continuation::Summary summary =
        continuation::follow(problem, {origin, *tangent}, look_for_zeros,
                             {.first_step = 0.05,
                              .min_step = curve_tolerance,
                              .max_step = 0.4,
                              .turn = 0.3,
                              .max_steps = 120,
                              .corrector = {.tolerance = curve_tolerance, .noise = curve_tolerance}});
    if (summary.reason == continuation::Stop::closed) break;
  }
  return guesses;
}

}  // namespace taufold::equilibria
