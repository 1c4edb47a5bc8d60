#include "cycles/waves.hpp"

#include <algorithm>
#include <cmath>
#include <random>

namespace taufold::cycles {
namespace {

// Terms of fifth order may be needed to tell waves apart, as on a ring of three. At this scaled amplitude
// they are far above the error of a mesh of so many intervals.
constexpr double wave_amplitude = 0.05;
constexpr int wave_intervals = 12;
// A wave is shrunk by halves until no mark lies between it and the Hopf point, at most so often.
constexpr int most_halvings = 10;
// The collocation equations are nearly singular along each critical oscillation at this scaled amplitude.
constexpr double probe_amplitude = 1e-4;
// The search ends after so many guesses in a row, for each pair of roots, that bring nothing new. A
// continuous symmetry would make new ones for ever.
constexpr int vain_guesses = 12;
constexpr std::size_t most_waves = 64;
constexpr int most_wave_iterations = 25;
// An update is cut to this share of the amplitude, and has converged below settled_update of it.
constexpr double longest_update = 0.4;
constexpr double settled_update = 1e-4;
// A wave is pushed by this share of itself, to see whether it comes back.
constexpr double isolation_push = 0.05;
// Two waves are one if their swings, and their shifts of period and parameter, agree to this share.
constexpr double same_wave = 0.02;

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

  Waves run(int pairs) {
    const Vector beside = rest_ + probe_amplitude * first_;
    Vector f(rest_.size());
    if (!probe_.residual(beside, f) || !probe_.factor(beside, continuation::normal_to(first_, scale_)))
      return {};
    Waves waves;
    const auto is_known = [&](const Point& wave) {
      return std::ranges::any_of(waves.starts,
                                 [&](const Start& known) { return are_alike(known.orbit.point.u, wave.u); });
    };
    const auto keep = [&](const Point& wave) {
      waves.starts.push_back({{layout_, wave}, {.held = simple_.restriction.held, .equal_halves = true}});
    };
    const auto has_room = [&] { return waves.starts.size() < most_waves && !context_.cancelled(); };
    for (const Vector& guess : standing_guesses(pairs)) {
      const std::optional<Point> wave = has_room() ? solve(guess, guess) : std::nullopt;
      if (wave && !is_known(*wave)) keep(*wave);
    }
    for (int vain = 0; vain < vain_guesses * pairs && has_room(); ++vain) {
      const Vector guess = any_oscillation();
      const std::optional<Point> wave = solve(guess, guess);
      if (!wave || is_known(*wave)) continue;
      if (is_isolated(wave->u)) {
        keep(*wave);
        vain = 0;
      } else {
        waves.has_families = true;
      }
    }
    for (Start& start : waves.starts) shrink_past_marks(start.orbit.point);
    return waves;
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
    return unit(layout_.oscillation(direction));
  }

  Vector any_oscillation() {
    const double angle = full_turn * draw();
    return std::cos(angle) * first_ + std::sin(angle) * another_oscillation();
  }

  // The complex amplitude of each scaled state, and the oscillation that has them.
  Eigen::VectorXcd mode_of(const Vector& oscillation) const {
    const std::vector<double> times = layout_.mesh.node_times();
    Eigen::VectorXcd mode = Eigen::VectorXcd::Zero(layout_.states());
    for (int entry = 0; entry < layout_.period_index(); ++entry) {
      mode[entry % mode.size()] += std::polar(1.0, -full_turn * times[entry / mode.size()]) *
                                   oscillation[entry] / scale_[entry % mode.size()];
    }
    return mode;
  }

  Vector oscillation_with(const Eigen::VectorXcd& mode) const {
    const std::vector<double> times = layout_.mesh.node_times();
    Vector oscillation = Vector::Zero(rest_.size());
    for (int entry = 0; entry < layout_.period_index(); ++entry) {
      oscillation[entry] =
          (mode[entry % mode.size()] * std::polar(1.0, full_turn * times[entry / mode.size()])).real() *
          scale_[entry % mode.size()];
    }
    return oscillation;
  }

  // Only terms of high order hold a standing wave in its place, so Newton's method needs that place exactly.
  // It is where a mirror passes through a state: that state then swings as much as it can, or not at all.
  std::vector<Vector> standing_guesses(int pairs) {
    std::vector<Eigen::VectorXcd> basis;
    for (int k = 0; k < pairs; ++k) {
      Eigen::VectorXcd mode = mode_of(k == 0 ? first_ : another_oscillation());
      for (const Eigen::VectorXcd& earlier : basis) mode -= earlier.dot(mode) * earlier;
      basis.emplace_back(mode.normalized());
    }
    std::vector<Vector> guesses;
    for (int state = 0; state < std::min(layout_.states(), static_cast<int>(most_waves)); ++state) {
      Eigen::VectorXcd crest = Eigen::VectorXcd::Zero(layout_.states());
      for (const Eigen::VectorXcd& mode : basis) crest += std::conj(mode[state]) * mode;
      guesses.push_back(oscillation_with(crest));
      if (pairs == 2)
        guesses.push_back(oscillation_with(basis[1][state] * basis[0] - basis[0][state] * basis[1]));
    }
    return guesses;
  }

  // One of a family, as of uncoupled cells in any phase, does not come back from a push.
  bool is_isolated(const Vector& wave) {
    const Vector oscillation = unit(layout_.oscillation(wave));
    const std::optional<Point> again = solve(oscillation + isolation_push * any_oscillation(), oscillation);
    return again && continuation::scaled_norm(unit(layout_.oscillation(again->u)) - oscillation, scale_) <
                        isolation_push / 20;
  }

  void shrink_past_marks(Point& wave) const {
    const int index = probe_.varied_index();
    const auto is_skipped = [&](double mark) { return (mark - rest_[index]) * (mark - wave.u[index]) < 0; };
    const std::vector<double>& marks = context_.parameters[index - layout_.parameter_index(0)].marks;
    for (int halvings = 1; halvings <= most_halvings && std::ranges::any_of(marks, is_skipped); ++halvings) {
      const Vector shape = layout_.oscillation(wave.u);
      if (auto smaller = solve(shape, shape, std::ldexp(wave_amplitude, -halvings)))
        wave = std::move(*smaller);
    }
  }

  // The phase is that nearest to `shape`.
  std::optional<Point> solve(const Vector& guess, const Vector& shape,
                             double amplitude = wave_amplitude) const {
    Vector u = rest_ + amplitude * unit(guess);
    CycleProblem problem(context_, layout_, rest_ + amplitude * unit(shape), shape, simple_.restriction);
    Vector update(u.size());
    for (int iteration = 0; iteration < most_wave_iterations; ++iteration) {
      const Vector oscillation = layout_.oscillation(u);
      const Vector normal = continuation::normal_to(unit(oscillation), scale_);
      if (!problem.residual(u, update) || !problem.factor(u, normal)) return {};
      update[u.size() - 1] = normal.dot(oscillation) - amplitude;
      problem.solve(update);
      const double length = continuation::scaled_norm(update, scale_) / amplitude;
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
      return layout_.nodal(Vector(layout_.oscillation(u).cwiseQuotient(scale_))).rowwise().norm();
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

Waves start_waves(const CycleContext& context, const Start& simple, int pairs) {
  Start finer = simple;
  finer.orbit = on_mesh(simple.orbit, Mesh::uniform(wave_intervals, collocation_degree));
  return WaveFinder(context, finer).run(pairs);
}

}  // namespace taufold::cycles
