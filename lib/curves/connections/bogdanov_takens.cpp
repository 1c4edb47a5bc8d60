// In w'' = beta1 + beta2 w' + a w^2 + b w w', the saddle has a small homoclinic orbit where its roots are
// about s/2 +- r with s = 6 b r^2 / (7 a), by Melnikov's integral. The orbit is w - w_saddle = -(3 r^2 / 2 a)
// sech^2(r t / 2). Solving for the equilibrium with those roots takes the place of a normal form that depends
// on the parameters.
#include <algorithm>

#include "curves/box.hpp"
#include "curves/connections/curve.hpp"
#include "curves/steady/context.hpp"
#include "cycles/collocation/long_period.hpp"

namespace taufold::curves {
namespace bogdanov_takens {
namespace {

// The first orbit is no further than this from the point, scaled, so that the chord between them is not seen.
constexpr double widest_gap = 4e-3;
// The normal form holds while r is below this share of |a / b| and of the system's rate.
constexpr double largest_root_share = 0.2;
// Each try has a smaller r by this factor.
constexpr double root_ratio = 0.6;
constexpr int most_tries = 30;
constexpr int most_failures = 4;
// The period, times r. It leaves a depth of about 17.
constexpr double scaled_period = 24;
constexpr int first_intervals = 16;

// Two real roots at skew r^2 +- r, where r is the extra unknown.
class SaddleRoots final : public equilibria::Condition {
 public:
  SaddleRoots(std::span<const double> sizes, double skew)
      : roots_{equilibria::BorderedRoot(sizes, {}), equilibria::BorderedRoot(sizes, {})}, skew_(skew) {}

  int equations() const override { return 2; }
  double extra_scale(double extra) const override { return extra; }

  void learn_structure(equilibria::SteadyState& steady) override {
    for (auto& root : roots_) root.find_block(steady.linearization());
  }
  void renew(equilibria::SteadyState& steady, double /*extra*/, std::span<const double> /*across*/) override {
    for (auto& root : roots_) root.renew(steady.linearization(), 0);
  }

  bool evaluate(equilibria::SteadyState& steady, double extra, std::span<double> values) override {
    extra_ = extra;
    for (int k = 0; k < 2; ++k) {
      if (!roots_[k].evaluate(steady.linearization(), (skew_ * extra + sign(k)) * extra)) return false;
      values[k] = roots_[k].value().real();
    }
    return true;
  }

  void differentiate(equilibria::SteadyState& steady, Eigen::MatrixXd& rows) override {
    for (int k = 0; k < 2; ++k) {
      equilibria::DerivativeWeights weights = steady.zero_weights();
      roots_[k].add_weights(roots_[k].left(), roots_[k].right(), weights);
      const std::vector<spectrum::Complex>& gradient = steady.gradient(weights);
      for (int j = 0; j + 1 < rows.cols(); ++j) rows(k, j) = gradient[j].real();
      rows(k, rows.cols() - 1) = roots_[k].slope().real() * (2 * skew_ * extra_ + sign(k));
    }
  }

  /// The eigenvectors are q0 +- r q1, as both have the same borders.
  Vector q0() const { return (roots_[0].right() + roots_[1].right()).real() / 2; }
  Vector q1() const { return (roots_[0].right() - roots_[1].right()).real() / (2 * extra_); }

 private:
  static double sign(int k) { return k == 0 ? 1 : -1; }

  std::array<equilibria::BorderedRoot, 2> roots_;
  double skew_;
  double extra_ = 0;
};

// The Euclidean norm of a direction in the reported states, in which `a` is measured.
double reported_norm(equilibria::SteadyState& steady, const Equilibrium& point, const Vector& direction,
                     std::span<const double> sizes) {
  constexpr double difference_step = 1e-6;
  const auto size = direction.size();
  const double step = difference_step / continuation::scaled_norm(direction, Vector::Map(sizes.data(), size));
  const auto reported = [&](double along) -> Vector {
    const Vector state = Vector::Map(point.state.data(), size) + along * direction;
    steady.move_to({state.data(), point.state.size()}, point.parameters);
    const std::span<const double> values = steady.reported();
    return Vector::Map(values.data(), std::ssize(values));
  };
  return (reported(step) - reported(0)).norm() / step;
}

cycles::Orbit predicted(const Equilibrium& saddle, std::span<const double> sizes, double root,
                        const Vector& q0, const Vector& q1) {
  cycles::OrbitLayout layout{cycles::Mesh::uniform(first_intervals, cycles::collocation_degree)};
  constexpr double crowding = 2;  // Of the mesh towards the pulse.
  for (int i = 1; i < first_intervals; ++i) {
    double& point = layout.mesh.points[i];
    point = (1 + std::sinh(crowding * (2 * point - 1)) / std::sinh(crowding)) / 2;
  }
  for (std::size_t s = 0; s < sizes.size(); ++s)
    layout.coordinates.push_back({std::max(std::abs(saddle.state[s]), sizes[s])});
  Vector u(layout.parameter_index(2));
  const std::vector<double> times = layout.mesh.node_times();
  for (int k = 0; k < layout.mesh.nodes(); ++k) {
    const double tanh = std::tanh(scaled_period * (times[k] - 0.5) / 2);
    for (int s = 0; s < layout.states(); ++s) {
      const double offset = (1 - tanh * tanh) * (q0[s] - root * tanh * q1[s]);
      layout.nodal(u)(s, k) = (saddle.state[s] + offset) / layout.coordinates[s].unit;
    }
  }
  u.tail<3>() << std::log(scaled_period / root), saddle.parameters[0], saddle.parameters[1];
  Vector outward = layout.oscillation(u);
  return {std::move(layout), {std::move(u), std::move(outward)}};
}

double defect_of(const cycles::CycleContext& context, const cycles::Orbit& orbit) {
  Vector f = Vector::Zero(orbit.point.u.size());
  cycles::LongPeriodProblem problem(context, orbit, Eigen::Vector2d::Zero());
  return problem.residual(orbit.point.u, f) ? f.norm() : INFINITY;
}

// The amplitude is held, as the parameters fix it only weakly.
std::optional<Connection> corrected(ConnectionSolver& solver, cycles::Orbit orbit) {
  cycles::LongPeriodProblem problem(solver.context, orbit, Eigen::Vector2d::Zero());
  const continuation::CorrectorOptions options = cycles::follow_options(solver.context).corrector;
  const Vector scale = problem.scale(orbit.point.u);
  auto found =
      correct(problem, orbit.point.u, continuation::normal_to(orbit.point.tangent, scale), scale, options);
  if (!found) return {};
  orbit.point = std::move(found->point);
  std::optional<Itinerary> itinerary = solver.finder.find(solver.sample(orbit));
  if (!itinerary || itinerary->kind != Kind::homoclinic || itinerary->depth() < scaled_period / 3) return {};
  return Connection{std::move(orbit), *std::move(itinerary)};
}

}  // namespace
}  // namespace bogdanov_takens

std::optional<ConnectionStart> start_at_bogdanov_takens(ConnectionSolver& solver, const Solution& point) {
  using namespace bogdanov_takens;
  if (point.coefficients.size() < 2) return {};
  const double a = point.coefficients[0].second;
  const double b = point.coefficients[1].second;
  if (a == 0) return {};
  const InitialEquilibria& initial = solver.initial;
  const Study& study = initial.study;
  const std::vector<double>& sizes = initial.scaling.sizes;
  equilibria::Search search(initial.search);
  equilibria::SteadyState& steady = search.steady();
  Equilibrium origin{study.system_state(point), point.parameters, equilibria::Pins(sizes.size())};
  search.domain().pin(steady, origin, sizes);
  steady.move_to(origin.state, origin.parameters);
  double root =
      largest_root_share * std::min(equilibria::typical_rate(steady.linearization(), sizes), std::abs(a / b));

  equilibria::SteadyProblem problem(steady, search.domain(), initial.scaling, origin.pins, {},
                                    std::make_unique<SaddleRoots>(sizes, 3 * b / (7 * a)));
  const auto& roots = static_cast<const SaddleRoots&>(*problem.condition());
  problem.prepare(unknowns_of(origin, root), 0);
  const auto n = static_cast<int>(sizes.size());
  for (int k = 0, failures = 0; k < most_tries && failures < most_failures; ++k, root *= root_ratio) {
    const auto solved = correct_holding(problem, unknowns_of(origin, root), n + 2);
    if (!solved) continue;
    const double* values = solved->point.u.data();
    const Equilibrium saddle{{values, values + n}, {values + n, values + n + 2}};
    const double gap = scaled_offset(study, saddle.parameters, point.parameters).norm();
    const bool skips =
        !is_in_box(study, saddle.parameters) || has_mark_between(study, point.parameters, saddle.parameters);
    if (gap > (skips ? straight_gap : widest_gap)) continue;

    // The sign of `a` goes with that of q0, which a symmetry may leave open.
    const double height = 1.5 * root * root / (a * reported_norm(steady, saddle, roots.q0(), sizes));
    const cycles::Orbit above = predicted(saddle, sizes, root, height * roots.q0(), height * roots.q1());
    const cycles::Orbit below = predicted(saddle, sizes, root, -height * roots.q0(), -height * roots.q1());
    std::optional<Connection> connection = corrected(
        solver, defect_of(solver.context, above) < defect_of(solver.context, below) ? above : below);
    if (!connection) {
      ++failures;
      continue;
    }
    // The period falls with the square root of the distance.
    const Eigen::Vector2d offset = scaled_offset(study, connection->itinerary.parameters(), point.parameters);
    const Eigen::Vector2d scale{study.scale(0, point.parameters[0]), study.scale(1, point.parameters[1])};
    return ConnectionStart{*std::move(connection), std::abs(offset[1]) > std::abs(offset[0]) ? 1 : 0,
                           -offset.cwiseQuotient(scale) / (2 * offset.squaredNorm())};
  }
  return {};
}

}  // namespace taufold::curves
