#include <algorithm>
#include <cmath>
#include <iterator>
#include <map>
#include <stdexcept>

#include "continuation/follow.hpp"
#include "continuation/linear_solver.hpp"
#include "taufold/continuation.hpp"

namespace taufold {
namespace {

using continuation::Vector;

std::span<const double> view(const Vector& u) { return {u.data(), static_cast<std::size_t>(u.size())}; }

class CallerProblem : public continuation::Problem {
 public:
  explicit CallerProblem(const CurveEquations& equations)
      : equations_(equations), size_(static_cast<int>(equations.unknowns.size())) {}

  bool residual(const Vector& u, Vector& f) override {
    equations_.residual(view(u), {f.data(), static_cast<std::size_t>(size_ - 1)});
    return f.head(size_ - 1).allFinite();
  }

  bool factor(const Vector& u, const Vector& border) override {
    entries_.assign((size_ - 1) * size_, 0);
    equations_.jacobian(view(u), entries_);
    matrix_.reset(size_, 1);
    for (int j = 0; j < size_; ++j) {
      for (int i = 0; i + 1 < size_; ++i) {
        if (entries_[i * size_ + j] != 0) matrix_.add(i, j, continuation::capped(entries_[i * size_ + j]));
      }
      matrix_.add(size_ - 1, j, border[j]);
    }
    return matrix_.factor();
  }

  void solve(Vector& x) override { matrix_.solve(x); }

  Vector scale(const Vector& /*u*/) const override {
    Vector sizes(size_);
    for (int j = 0; j < size_; ++j) sizes[j] = equations_.unknowns[j].scale;
    return sizes;
  }

  std::vector<continuation::Bound> bounds() const override {
    std::vector<continuation::Bound> all(size_);
    for (int j = 0; j < size_; ++j) all[j] = {j, equations_.unknowns[j].low, equations_.unknowns[j].high};
    return all;
  }

 private:
  const CurveEquations& equations_;
  int size_;
  std::vector<double> entries_;
  continuation::LinearSolver<double> matrix_;
};

void check(const CurveEquations& equations) {
  if (equations.unknowns.size() < 2 || !equations.residual || !equations.jacobian) {
    throw std::invalid_argument("follow_curve needs a residual, a Jacobian and at least two unknowns");
  }
  if (std::ranges::any_of(equations.tests, std::logical_not())) {
    throw std::invalid_argument("follow_curve needs a function for each test");
  }
  for (const auto& [start, low, high, scale] : equations.unknowns) {
    if (!(std::isfinite(start) && low <= start && start <= high && std::isfinite(scale) && scale > 0)) {
      throw std::invalid_argument(
          "follow_curve needs a finite start with low <= start <= high, and a finite scale > 0, for each "
          "unknown");
    }
  }
}

// Holds each unknown in turn, the last first, until Newton's method converges within the bounds.
std::optional<continuation::Point> first_point(CallerProblem& problem, const CurveEquations& equations) {
  const int size = static_cast<int>(equations.unknowns.size());
  Vector guess(size);
  for (int j = 0; j < size; ++j) guess[j] = equations.unknowns[j].start;
  for (int held = size - 1; held >= 0; --held) {
    const auto found = correct_holding(problem, guess, held, {.max_iterations = 40});
    const auto inside = [&](const continuation::Bound& bound) {
      return bound.low <= found->point.u[bound.index] && found->point.u[bound.index] <= bound.high;
    };
    if (found && std::ranges::all_of(problem.bounds(), inside)) return found->point;
  }
  return {};
}

Curve::End curve_end(continuation::Stop reason) {
  switch (reason) {
    case continuation::Stop::bound: return Curve::End::bound;
    case continuation::Stop::closed: return Curve::End::closed;
    case continuation::Stop::undefined: return Curve::End::undefined;
    case continuation::Stop::step_limit: return Curve::End::limit;
    default: return Curve::End::stalled;
  }
}

// Those in (start, end] of the arc, in order. A change of sign through a pole or a jump is no zero.
std::vector<Curve::Zero> zeros_on(const continuation::Arc& arc, const CurveEquations& equations) {
  std::multimap<double, Curve::Zero> by_position;
  for (int k = 0; k < std::ssize(equations.tests); ++k) {
    const auto test = [&](const continuation::Point& point) { return equations.tests[k](view(point.u)); };
    if (const auto zero = arc.zero_between(test, arc.start(), arc.end())) {
      by_position.emplace(zero->position, Curve::Zero{k, {zero->u.begin(), zero->u.end()}});
    }
  }
  std::vector<Curve::Zero> zeros;
  zeros.reserve(by_position.size());
  for (auto& [position, zero] : by_position) zeros.push_back(std::move(zero));
  return zeros;
}

}  // namespace

Curve follow_curve(const CurveEquations& equations) {
  check(equations);
  CallerProblem problem(equations);
  Curve curve;
  const auto start = first_point(problem, equations);
  if (!start) return curve;

  const auto observer = [&](continuation::Arc& arc) {
    std::ranges::move(zeros_on(arc, equations), std::back_inserter(curve.zeros));
    curve.points.emplace_back(arc.end().u.begin(), arc.end().u.end());
    return continuation::Verdict{};
  };
  curve.points.emplace_back(start->u.begin(), start->u.end());
  curve.ends[0] =
      curve_end(follow(problem, {start->u, -start->tangent}, observer, {.stop_at_jump = true}).reason);
  std::ranges::reverse(curve.points);
  std::ranges::reverse(curve.zeros);
  const bool closed = curve.ends[0] == Curve::End::closed;
  for (std::size_t k = 0; k < equations.tests.size() && !closed; ++k) {
    if (equations.tests[k](view(start->u)) == 0)
      curve.zeros.push_back({static_cast<int>(k), curve.points.back()});
  }
  curve.ends[1] = closed ? Curve::End::closed
                         : curve_end(follow(problem, *start, observer, {.stop_at_jump = true}).reason);
  return curve;
}

}  // namespace taufold
