#include "cycles/floquet/floquet.hpp"

#include <algorithm>

#include "linalg/eigenvalues.hpp"
#include "linalg/krylov.hpp"

namespace taufold::cycles {
namespace {

using Eigen::MatrixXd;
using linalg::Complex;

// Beside a factor of norm N, rounding moves a multiplier by about factor_rounding * N.
constexpr double factor_rounding = 1e-15;
// No multiplier is taken for better than this, so that one on the circle never counts as decided.
constexpr double least_multiplier_error = 1e-12;
// A lesser modulus counts as this, so that its logarithm is finite.
constexpr double least_modulus = 1e-300;
// The multipliers that are not listed count as having this modulus.
constexpr double unlisted_modulus = 0.01;
// Arnoldi's method alone serves while the largest modulus <= this, as its errors are relative to that.
constexpr double largest_for_arnoldi = 1e7;
// They are trusted if error < trusted_error * gap, with the gap taken between 1 and widest_gap.
constexpr double trusted_error = 0.01;
constexpr double widest_gap = 30;

double capped_exp(double growth) { return std::exp(std::min(growth, -std::log(least_modulus))); }

// The Householder vector h for which I - h h^T takes v onto the first axis.
Vector reflector(Vector v) {
  v[0] += std::copysign(v.norm(), v[0]);
  return std::sqrt(2.0) * v.normalized();
}

// The matrix that takes the state at the start of the interval to that at its end.
MatrixXd transition(const Variational& steps, int interval, std::vector<Lanes>& solutions) {
  const int n = steps.states();
  Lanes* start = solutions.data() + interval * steps.degree() * n;
  MatrixXd matrix(n, n);
  for (int first = 0; first < n; first += lane_count) {
    const int width = std::min(lane_count, n - first);
    std::fill_n(start, n, Lanes::Zero());
    for (int lane = 0; lane < width; ++lane) start[first + lane][lane] = 1;
    steps.advance(interval, solutions.data());
    for (int s = 0; s < n; ++s)
      matrix.row(s).segment(first, width) = start[steps.degree() * n + s].head(width);
  }
  return matrix;
}

// In bases whose first vector is the velocity each transition is block triangular, up to the error: its
// corner makes the trivial multiplier, and the rest makes the others.
Multipliers without_delays(const Variational& steps, const MatrixXd& velocities) {
  const int n = steps.states();
  Multipliers multipliers{.error = 0};
  std::vector<MatrixXd> factors;
  std::vector<Lanes> solutions(steps.size() + n);
  Vector before = reflector(velocities.col(0));
  for (int i = 0; i < steps.intervals(); ++i) {
    Vector after = reflector(velocities.col((i + 1) % steps.intervals() * steps.degree()));
    MatrixXd matrix = transition(steps, i, solutions);
    matrix -= (matrix * before) * before.transpose();
    matrix -= after * (after.transpose() * matrix);
    multipliers.trivial *= matrix(0, 0);
    multipliers.error =
        std::max(multipliers.error, matrix.col(0).tail(n - 1).norm() / std::abs(matrix(0, 0)));
    factors.emplace_back(matrix.bottomRightCorner(n - 1, n - 1));
    before = std::move(after);
  }
  multipliers.values = linalg::product_eigenvalues(factors);
  return multipliers;
}

// The monodromy operator on the values that the future depends on: the state, and the past of delayed states.
class Monodromy {
 public:
  Monodromy(const Variational& steps, const Pattern& pattern, const MatrixXd& velocities,
            std::span<const Invader> left_out)
      : steps_(steps), held_(steps.states(), Held::present) {
    for (const model::DelayedTerm& term : pattern.terms) held_[term.state] = Held::past;
    for (const Invader& invader : left_out) held_[invader.state] = Held::nothing;
    const int count = steps.intervals();
    const int nodes = count * steps.degree();
    std::vector<int> oldest(count + 1, nodes - steps.past() / steps.states());
    for (int i = count - 1; i >= 0; --i) oldest[i] = std::min(oldest[i + 1], steps.oldest_node(i));
    // Projecting costs more than stepping if the past is longer than the period, or holds many intervals.
    const int stride = steps.past() > steps.size() ? count : std::max(1, count / 50);
    for (int i = 0; i < count; i += stride) windows_.push_back(window(i, oldest[i], velocities));
    windows_.push_back(window(count, oldest[count], velocities));
    solution_.resize(steps.past() + steps.size() + steps.states());
  }

  int size() const { return static_cast<int>(windows_[0].indices.size()); }

  void apply(Vector& x) {
    load(windows_[0], x);
    for (std::size_t k = 1; k < windows_.size(); ++k) {
      step_to(k);
      project(windows_[k]);
    }
    x = solution_(windows_.back().indices);
  }

  int least_size() const {
    return static_cast<int>(
        std::ranges::min(windows_, {}, [](const Window& w) { return w.indices.size(); }).indices.size());
  }

  // Takes the columns around the period, making them orthonormal at each window. Returns the triangular
  // factors.
  std::vector<MatrixXd> carry(MatrixXd& basis) {
    std::vector<MatrixXd> factors;
    for (std::size_t k = 1; k < windows_.size(); ++k) {
      MatrixXd next(windows_[k].indices.size(), basis.cols());
      for (int j = 0; j < basis.cols(); ++j) {
        load(windows_[k - 1], basis.col(j));
        step_to(k);
        project(windows_[k]);
        next.col(j) = solution_(windows_[k].indices);
      }
      factors.push_back(linalg::orthonormalise(next));
      basis = std::move(next);
    }
    return factors;
  }

  // Carries the velocity from each window to the next.
  Multipliers check() {
    Multipliers multipliers{.error = 0};
    for (std::size_t k = 1; k < windows_.size(); ++k) {
      load(windows_[k - 1], windows_[k - 1].direction);
      step_to(k);
      const double part = project(windows_[k]);
      multipliers.trivial *= part;
      multipliers.error = std::max(multipliers.error, solution_(windows_[k].indices).norm() / std::abs(part));
    }
    return multipliers;
  }

 private:
  // What a window holds of a state. Its past includes its present.
  enum class Held { nothing, present, past };
  struct Window {
    int interval;  // It ends where this starts.
    Eigen::VectorXi indices;
    Vector direction;  // The velocity there, of length 1.
  };

  Window window(int interval, int oldest, const MatrixXd& velocities) const {
    const int n = steps_.states();
    const int last = interval * steps_.degree();
    const auto nodes = static_cast<int>(velocities.cols());
    const auto size = (last - oldest + 1) * std::ranges::count(held_, Held::past) +
                      std::ranges::count(held_, Held::present);
    Window result{interval, Eigen::VectorXi(size), Vector(size)};
    int k = 0;
    for (int node = oldest, column = (oldest % nodes + nodes) % nodes; node <= last; ++node) {
      for (int s = 0; s < n; ++s) {
        if (held_[s] == Held::nothing || (held_[s] == Held::present && node < last)) continue;
        result.indices[k] = steps_.past() + node * n + s;
        result.direction[k++] = velocities(s, column);
      }
      if (++column == nodes) column = 0;
    }
    result.direction.normalize();
    return result;
  }

  void load(const Window& window, const Vector& values) {
    for (int k = 0; k < values.size(); ++k) solution_[window.indices[k]] = values[k];
  }

  void step_to(std::size_t k) {
    for (int i = windows_[k - 1].interval; i < windows_[k].interval; ++i) {
      steps_.advance(i, solution_.data() + steps_.past());
    }
  }

  // Removes the part along the velocity, and returns its size.
  double project(const Window& window) {
    double part = 0;
    for (int k = 0; k < window.indices.size(); ++k)
      part += window.direction[k] * solution_[window.indices[k]];
    for (int k = 0; k < window.indices.size(); ++k)
      solution_[window.indices[k]] -= part * window.direction[k];
    return part;
  }

  const Variational& steps_;
  std::vector<Held> held_;
  std::vector<Window> windows_;
  Vector solution_;
};

// Arnoldi's errors are relative to the largest multiplier. Beside a huge one the others need orthogonal
// iteration, window by window, which converges at the ratio of the last multiplier that it holds to the
// others.
void add_graded(Monodromy& monodromy, Multipliers& multipliers) {
  constexpr int rounds = 4;
  const int width = std::min(8, monodromy.least_size() - 1);
  MatrixXd basis = linalg::scattered(monodromy.size() * width).reshaped(monodromy.size(), width);
  std::vector<MatrixXd> factors;
  for (int round = 0; round < rounds; ++round) {
    const MatrixXd inverse = basis.transpose();
    factors = monodromy.carry(basis);
    factors.emplace_back(inverse * basis);
  }
  multipliers.values = linalg::product_eigenvalues(factors);
  if (multipliers.values.empty()) return;
  const double last = std::abs(multipliers.values.back());
  multipliers.error += std::pow(last, rounds - 1) +
                       factor_rounding * std::ranges::max(factors, {}, [](const MatrixXd& factor) {
                                           return factor.norm();
                                         }).norm();
  std::erase_if(multipliers.values,
                [&](Complex value) { return std::abs(value) < std::min(100 * last, 0.1); });
}

// `multipliers` has the result of the check.
Multipliers by_arnoldi(Monodromy& monodromy, Multipliers multipliers, double tolerance, int& vectors) {
  auto values = linalg::leading_eigenvalues([&](Vector& x) { monodromy.apply(x); }, monodromy.size(),
                                            tolerance / 100, vectors);
  if (values) multipliers.values = std::move(*values);
  if (!values || multipliers.growth(0) > std::log(largest_for_arnoldi)) add_graded(monodromy, multipliers);
  return multipliers;
}

// A mesh that suits the cycle may be too coarse for the perturbations of it.
struct Subdivision {
  std::vector<int> counts;  // For each interval.
  bool resolved;            // They suffice for the fastest rate.
  bool damped;              // Radau collocation is to damp the modes that they leave unresolved.
};

// Radau collocation would damp a growing mode too, so growth has a larger budget. Where it is unresolved all
// around the cycle, Gauss collocation at least keeps it outside the unit circle.
Subdivision subdivide(const Variational& steps, Accuracy accuracy) {
  const bool coarse = accuracy == Accuracy::coarse;
  const double widest = steps.degree() * (coarse ? 2.5 : 0.6);
  Vector fast(steps.intervals());
  Vector growing(steps.intervals());
  for (int i = 0; i < steps.intervals(); ++i) {
    fast[i] = steps.stiffness(i) / widest;
    growing[i] = steps.self_growth(i) / widest;
  }
  const double budget = std::min(coarse ? 60.0 : 300.0, 1000.0 / steps.states() - 15);
  const double share = fast.maxCoeff() <= 1 ? 1 : std::min(1.0, budget / fast.sum());
  const double growth_share = std::min(1.0, 600.0 / steps.states() / (growing.sum() + 1));
  const Eigen::VectorXi counts =
      (share * fast).cwiseMax(growth_share * growing).array().max(1.0).ceil().cast<int>();
  const bool outgrown = (growing.array() > counts.cast<double>().array()).all();
  return {{counts.begin(), counts.end()}, share == 1, share < 1 && !outgrown};
}

}  // namespace

double Multipliers::growth(int k) const {
  return std::log(k < std::ssize(values) ? std::max(std::abs(values[k]), least_modulus) : unlisted_modulus);
}

bool Multipliers::trusted() const { return error < trusted_error * std::clamp(gap(), 1.0, widest_gap); }

int Multipliers::outside(double margin) const {
  int count = 0;
  while (growth(count) > margin) ++count;
  return count;
}

double Multipliers::gap() const {
  const int count = outside();
  if (count == 0) return -growth(0);
  return count == std::ssize(values) ? growth(count - 1) : std::min(growth(count - 1), -growth(count));
}

Multipliers Floquet::on_own_mesh(CycleProblem& problem, const Vector& u, Accuracy accuracy,
                                 double tolerance) {
  const Variational* steps = problem.linearisation(u);
  if (!steps) return {};
  if (problem.layout().closure.forcing_periods)
    return of_response(*steps, problem.layout().mesh, accuracy, tolerance);
  // A lone angle has the trivial multiplier only.
  if (field_.system().size() == 1 && field_.lag_count() == 0) return {.error = tolerance};
  if (!planar()) return from_steps(*steps, rates(problem.layout(), u), accuracy, tolerance);
  // Liouville: the product of the two multipliers is the exponential of the integral of the trace.
  const double growth = steps->integrate_trace(problem.layout().mesh.basis->gauss_weights);
  return {.values = {capped_exp(growth)}, .error = tolerance};
}

Multipliers Floquet::operator()(CycleProblem& problem, const Vector& u, Accuracy accuracy) {
  const double tolerance = problem.context().tolerance_of(accuracy);
  const Variational* steps = problem.linearisation(u);
  const bool is_forced = problem.layout().closure.forcing_periods.has_value();
  if (!steps || (field_.system().size() <= (is_forced ? 1 : 2) && field_.lag_count() == 0))
    return on_own_mesh(problem, u, accuracy, tolerance);
  // An invader may fall and rise by many orders in a period, and the coarse errors of both add up in its
  // multiplier, unseen by the check.
  const OrbitLayout& layout = problem.layout();
  std::vector<bool> absent(layout.states());
  for (int s = 0; s < layout.states(); ++s) absent[s] = layout.is_absent(u, s);
  const bool has_absentee = std::ranges::any_of(absent, std::identity());
  const Subdivision subdivision = subdivide(*steps, has_absentee ? Accuracy::fine : accuracy);
  if (!has_absentee && subdivision.resolved && std::ranges::max(subdivision.counts) == 1)
    return on_own_mesh(problem, u, accuracy, tolerance);

  const OrbitLayout finer = layout.on(layout.mesh.subdivided(subdivision.counts));
  const Vector v = layout.sampled(u, finer.mesh.node_times());
  const Basis::Scheme& scheme = subdivision.damped ? finer.mesh.basis->radau : finer.mesh.basis->gauss;
  if (!field_.evaluate(finer, v, finer.mesh.times(scheme.points)) || !field_.differentiate(finer, v))
    return {};
  // At its peak the invader would swamp the other states, and their rounding would swamp it in its trough.
  field_.decouple(absent);
  // One that only acts on itself has the integral of its rate for its growth, however stiff it is. Arnoldi's
  // method must be left a past to work on.
  const auto is_present = [&](const model::DelayedTerm& term) { return !absent[term.state]; };
  const bool takes_apart = dense() || std::ranges::any_of(field_.pattern().terms, is_present);
  std::vector<Invader> invaders;
  for (int s = 0; s < layout.states() && takes_apart; ++s) {
    const auto growth =
        absent[s] ? steps->integrate_lone_rate(s, layout.mesh.basis->gauss_weights) : std::nullopt;
    if (!growth) continue;
    invaders.push_back({s, capped_exp(*growth)});
    field_.isolate(s);
  }
  if (!steps_.factor(field_, finer.mesh, scheme)) return {};
  if (is_forced) return of_response(steps_, finer.mesh, accuracy, tolerance, invaders);
  if (subdivision.resolved) return from_steps(steps_, rates(finer, v), accuracy, tolerance, invaders);
  // The rates would multiply the profile's error by the stiffness.
  const Vector slopes = finer.velocity(v);
  return from_steps(steps_, finer.nodal(slopes), accuracy, tolerance, invaders);
}

// Among all the multipliers, an isolated state has left a 1. Arnoldi's method has not seen it.
Multipliers Floquet::with_invaders(Multipliers multipliers, std::span<const Invader> invaders) const {
  std::vector<Complex>& values = multipliers.values;
  if (invaders.empty()) return multipliers;
  if (dense()) {
    std::ranges::sort(values, std::greater(), [](Complex value) { return std::abs(value - 1.0); });
    values.resize(values.size() - std::min(values.size(), invaders.size()));
  }
  for (const Invader& invader : invaders) values.emplace_back(invader.multiplier);
  linalg::sort_by_modulus(values);
  return multipliers;
}

Multipliers Floquet::of_response(const Variational& steps, const Mesh& mesh, Accuracy accuracy,
                                 double tolerance, std::span<const Invader> invaders) {
  Multipliers multipliers{.has_trivial = false, .error = tolerance};
  if (!dense()) {
    Monodromy monodromy(steps, field_.pattern(), MatrixXd::Zero(steps.states(), mesh.nodes()), invaders);
    multipliers = by_arnoldi(monodromy, multipliers, tolerance, vectors_[static_cast<int>(accuracy)]);
  } else if (steps.states() == 1) {
    multipliers.values = {capped_exp(steps.integrate_trace(mesh.basis->gauss_weights))};
  } else {
    std::vector<MatrixXd> factors;
    factors.reserve(steps.intervals());
    std::vector<Lanes> solutions(steps.size() + steps.states());
    for (int i = 0; i < steps.intervals(); ++i) factors.push_back(transition(steps, i, solutions));
    multipliers.values = linalg::product_eigenvalues(factors);
  }
  return multipliers.values.empty() ? Multipliers{} : with_invaders(std::move(multipliers), invaders);
}

// Without delays only the ends of the intervals are needed.
MatrixXd Floquet::rates(const OrbitLayout& layout, const Vector& u) {
  const int stride = dense() ? layout.mesh.degree() : 1;
  const std::vector<double> times = dense() ? layout.mesh.times(std::array{0.0}) : layout.mesh.node_times();
  MatrixXd velocities = MatrixXd::Zero(layout.states(), layout.mesh.nodes());
  if (!field_.evaluate(layout, u, times)) return velocities;
  for (int s = 0; s < layout.states(); ++s) {
    for (int k = 0; k < std::ssize(times); ++k) velocities(s, k * stride) = field_.rate(s, k);
  }
  return velocities;
}

Multipliers Floquet::from_steps(const Variational& steps, const MatrixXd& velocities, Accuracy accuracy,
                                double tolerance, std::span<const Invader> invaders) {
  Multipliers multipliers;
  if (dense()) {
    multipliers = without_delays(steps, velocities);
  } else {
    Monodromy monodromy(steps, field_.pattern(), velocities, invaders);
    multipliers = by_arnoldi(monodromy, monodromy.check(), tolerance, vectors_[static_cast<int>(accuracy)]);
  }
  multipliers.trivial = std::abs(multipliers.trivial);
  multipliers.error += std::abs(multipliers.trivial - 1) + least_multiplier_error;
  if (multipliers.values.empty() || !std::isfinite(multipliers.error)) return {};
  return with_invaders(std::move(multipliers), invaders);
}

}  // namespace taufold::cycles
