#include "cycles/waves.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace taufold::cycles {
namespace {

// The cubic terms decide the waves. At this scaled amplitude they are far above the error of the mesh, and
// far above the terms of fifth order.
constexpr double wave_amplitude = 0.01;
// The collocation equations are nearly singular along each critical oscillation at this scaled amplitude.
constexpr double probe_amplitude = 1e-4;
// The search ends after so many guesses in a row, for each pair of roots, that bring nothing new. A
// continuous symmetry would make new ones for ever.
constexpr int vain_guesses = 32;
constexpr std::size_t most_waves = 64;
constexpr int most_wave_iterations = 25;
// An update is cut to this share of the amplitude, and has converged below settled_update of it.
constexpr double longest_update = 0.4;
constexpr double settled_update = 1e-4;
// A wave is pushed by this share of itself, to see whether it comes back.
constexpr double isolation_push = 0.05;
// Two waves are one if their swings, and their shifts of period and parameter, agree to this share.
constexpr double same_wave = 0.02;

// The unknowns less their means, with no period and no parameters.
Vector oscillation_of(const OrbitLayout& layout, const Vector& u) {
  Vector oscillation = Vector::Zero(u.size());
  layout.nodal(oscillation) = layout.nodal(u).colwise() - layout.mean(u);
  return oscillation;
}

class WaveFinder {
 public:
  WaveFinder(const CycleContext& context, const Start& simple)
      : context_(context),
        simple_(simple),
        layout_(simple.orbit.layout),
        rest_(simple.orbit.point.u),
        probe_(problem_from(context, simple)),
        scale_(probe_.scale(rest_)),
        first_(unit(simple.orbit.point.tangent)) {}

  std::vector<Start> run(int pairs) {
    const Vector beside = rest_ + probe_amplitude * first_;
    Vector f(rest_.size());
    if (!probe_.residual(beside, f) || !probe_.factor(beside, continuation::normal_to(first_, scale_)))
      return {};
    std::vector<Start> starts;
    std::vector<Vector> solved;
    for (int vain = 0; vain < vain_guesses * pairs && starts.size() < most_waves && !context_.cancelled();
         ++vain) {
      const Vector guess = solved.size() > 1 && vain % 2 == 1 ? superposed(solved) : any_oscillation();
      const std::optional<Point> wave = solve(guess, guess);
      if (!wave) continue;
      solved.push_back(wave->u);
      const auto is_known = [&](const Start& known) { return are_alike(known.orbit.point.u, wave->u); };
      if (std::ranges::any_of(starts, is_known) || !is_isolated(wave->u)) continue;
      vain = 0;
      starts.push_back({{layout_, *wave}, {.held = simple_.restriction.held, .equal_halves = true}});
    }
    return starts;
  }

 private:
  double draw() { return static_cast<double>(random_()) / std::mt19937::max() - 0.5; }
  Vector unit(const Vector& direction) const {
    return direction / continuation::scaled_norm(direction, scale_);
  }

  // A solve magnifies the critical oscillations that the phase condition and the border leave free.
  Vector another_oscillation() {
    Vector direction = Vector::Zero(rest_.size());
    for (double& entry : direction.head(layout_.period_index())) entry = draw();
    probe_.solve(direction);
    return unit(oscillation_of(layout_, direction));
  }

  Vector any_oscillation() {
    const double angle = full_turn * draw();
    return std::cos(angle) * first_ + std::sin(angle) * another_oscillation();
  }

  // Standing waves have small basins, but lie near the sums of waves that run opposite ways.
  Vector superposed(const std::vector<Vector>& waves) {
    const Vector& first = waves[random_() % waves.size()];
    const Vector& second = waves[random_() % waves.size()];
    std::vector<double> times = layout_.mesh.node_times();
    const double shift = draw() + 0.5;
    for (double& time : times) time += shift;
    return oscillation_of(layout_, first + layout_.sampled(second, times));
  }

  // One of a family, as of uncoupled cells in any phase, does not come back from a push.
  bool is_isolated(const Vector& wave) {
    const Vector oscillation = unit(oscillation_of(layout_, wave));
    const std::optional<Point> again = solve(oscillation + isolation_push * any_oscillation(), oscillation);
    return again && continuation::scaled_norm(unit(oscillation_of(layout_, again->u)) - oscillation, scale_) <
                        isolation_push / 20;
  }

  // The phase is that nearest to `shape`.
  std::optional<Point> solve(const Vector& guess, const Vector& shape) const {
    Vector u = rest_ + wave_amplitude * unit(guess);
    CycleProblem problem(context_, layout_, rest_ + wave_amplitude * unit(shape), shape, simple_.restriction);
    Vector update(u.size());
    for (int iteration = 0; iteration < most_wave_iterations; ++iteration) {
      const Vector oscillation = oscillation_of(layout_, u);
      const Vector normal = continuation::normal_to(unit(oscillation), scale_);
      if (!problem.residual(u, update) || !problem.factor(u, normal)) return {};
      update[u.size() - 1] = normal.dot(oscillation) - wave_amplitude;
      problem.solve(update);
      const double length = continuation::scaled_norm(update, scale_) / wave_amplitude;
      if (!std::isfinite(length)) return {};
      u -= std::min(1.0, longest_update / length) * update;
      if (length > settled_update) continue;
      auto solved = correct(problem, u, normal, scale_, follow_options(context_).corrector);
      if (!solved) return {};
      return std::move(solved->point);
    }
    return {};
  }

  bool are_alike(const Vector& a, const Vector& b) const {
    const auto swings = [&](const Vector& u) -> Vector {
      return layout_.nodal(Vector(oscillation_of(layout_, u).cwiseQuotient(scale_))).rowwise().norm();
    };
    const auto shifts = [&](const Vector& u) -> Vector {
      return (u - rest_).cwiseQuotient(scale_).tail(u.size() - layout_.period_index());
    };
    return (swings(a) - swings(b)).norm() < same_wave * wave_amplitude &&
           (shifts(a) - shifts(b)).norm() <= same_wave * shifts(a).norm();
  }

  const CycleContext& context_;
  const Start& simple_;
  const OrbitLayout& layout_;
  const Vector& rest_;  // The equilibrium.
  CycleProblem probe_;
  Vector scale_;
  Vector first_;
  std::mt19937 random_;
};

}  // namespace

std::vector<Start> start_waves(const CycleContext& context, const Start& simple, int pairs) {
  return WaveFinder(context, simple).run(pairs);
}

}  // namespace taufold::cycles
