#include "simulation/corrector.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace taufold::simulation {
namespace {

constexpr int most_iterations = 12;
constexpr double iteration_share = 0.003;  // of the error allowed in a step
constexpr double slow_contraction = 0.02;
constexpr int least_patience = 10;
constexpr int most_patience = 320;

// The decoupled iteration takes a lag below this fraction of the step for zero, and ignores the others.
constexpr double negligible_lag = 0.03;

// Where the defect x' - f is measured: at the start, and in the widest gap between the nodes.
constexpr std::array<double, 2> defect_fractions{0, 0.45};
// The defect is at its largest at the start, far above its mean.
constexpr std::array<double, 2> defect_shares{0.25, 1};

// Errors are relative while |x| >= max(deepest_trough * size, least_floor), so that a population can recover
// from a deep trough at the right time. The second bound keeps tolerance * floor clear of underflow.
constexpr double deepest_trough = 1e-250;
constexpr double least_floor = 1e-280;

double trough_floor(double size) { return std::max(deepest_trough * size, least_floor); }

// A state that wakes from zero has an absolute bound while |x| <= waking_size * size: some thousands of
// rounding errors of the terms that wake it.
constexpr double waking_size = 1e-12;

// Factorisations are used again if |old length - length| < same_length * length. A length is a difference of
// two times, so the same proposal gives lengths that differ by rounding.
constexpr double same_length = 1e-6;

template <typename Matrix>
std::span<double> entries(Matrix& matrix) {
  return {matrix.data(), static_cast<std::size_t>(matrix.size())};
}

// Factors shift I - J.
template <typename Scalar>
bool factor_mode(continuation::LinearSolver<Scalar>& solver, Scalar shift, const Field& field,
                 const std::vector<double>& jacobian, double length) {
  solver.reset(field.size());
  for (int i = 0; i < field.size(); ++i) solver.add(i, i, shift);
  for (std::size_t k = 0; k < jacobian.size(); ++k) {
    const auto [row, state, lag] = field.pattern()[k];
    if (lag >= 0 && field.is_derivative(lag)) {
      solver.add(row, state, field.lag(lag, 0) > 0 ? Scalar(0) : -jacobian[k] * shift);
      continue;
    }
    solver.add(row, state, lag < 0 || field.lag(lag, 0) < negligible_lag * length ? -jacobian[k] : 0.0);
  }
  return solver.factor();
}

}  // namespace

void Corrector::restart(double tolerance, const Eigen::VectorXd& sizes, std::span<const double> least) {
  tolerance_ = tolerance;
  sizes_ = sizes;
  least_floor_ = sizes.unaryExpr(&trough_floor);
  for (int i = 0; i < std::ssize(least); ++i) least_floor_[i] = std::max(least_floor_[i], least[i]);
  floor_ = least_floor_;
  method_ = Method::fixed_point;
  patience_ = least_patience;
  countdown_ = 0;
  factored_length_ = 0;
  const auto size = floor_.size();
  damping_.setZero(size);
  rounding_.resize(size);
  rates_.resize(size, stages);
  probe_rates_.resize(size, 2);
}

void Corrector::ease_waking(const Eigen::VectorXd& state) {
  floor_ = (state.array() == 0).select(least_floor_.cwiseMax(waking_size * sizes_), floor_);
}

bool Corrector::solve(Field& field, Segment& step) {
  for (int i = 0; i < field.size(); ++i) {
    if (std::abs(step.start[i]) > floor_[i]) floor_[i] = least_floor_[i];
  }
  field.load(step, 0.0);
  field.rounding(entries(rounding_));
  rounding_ =
      rounding_.array().isFinite().select(4 * std::numeric_limits<double>::epsilon() * rounding_, 0.0);
  overlaps_ = false;
  for (int lag = 0; lag < field.lag_count(); ++lag) overlaps_ = overlaps_ || field.lag(lag, 0) < step.length;

  const bool trial = method_ != Method::fixed_point && --countdown_ <= 0;
  if (trial) method_ = Method::fixed_point;
  if (method_ == Method::coupled && !overlaps_) method_ = Method::decoupled;
  guess_ = step.increments;
  while (!attempt(field, step)) {
    if (method_ == Method::fixed_point) {
      patience_ = trial ? std::min(2 * patience_, most_patience) : least_patience;
      countdown_ = patience_;
      method_ = Method::decoupled;
    } else if (method_ == Method::decoupled && overlaps_) {
      method_ = Method::coupled;
    } else {
      return false;
    }
  }
  return true;
}

// One method, first with the old factorisations if they are of use.
bool Corrector::attempt(Field& field, Segment& step) {
  if (method_ == Method::fixed_point) {
    damping_.setZero();
    factored_length_ = 0;
    return iterate(field, step);
  }
  const bool reusable = std::abs(factored_length_ - step.length) < same_length * step.length;
  const bool converged = (reusable && iterate(field, step)) || (factor(field, step) && iterate(field, step));
  if (!converged || contraction_ > slow_contraction) factored_length_ = 0;
  return converged;
}

// Leaves the guess in the step if it fails.
bool Corrector::iterate(Field& field, Segment& step) {
  double previous = 0;
  double previous_ratio = 0;
  contraction_ = 0;
  noise_ = rounding_.array() / (1 / step.length + damping_.array());
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    field.load_stages(step, iteration > 0);
    field.rates(entries(rates_));
    correct(step);
    step.increments += correction_;
    if (!step.increments.allFinite()) break;
    weigh(step);
    moved_ = correction_.cwiseAbs().rowwise().maxCoeff();
    const double change = (moved_ / allowed_.array()).maxCoeff();
    if (change < iteration_share / 10) return true;
    if (iteration > 0) {
      const double ratio = change / previous;
      contraction_ = iteration == 1 ? ratio : std::sqrt(ratio * previous_ratio);
      previous_ratio = ratio;
      // What is left is at most change * contraction / (1 - contraction).
      const double slowest = std::max(ratio, contraction_);
      if (change * slowest < iteration_share * (1 - slowest)) return true;
      // At the level of rounding there is no contraction, and nothing to gain.
      if (slowest > 0.5 && (moved_ <= iteration_share * allowed_.array() + noise_).all()) return true;
      // States that start from zero come to life one an iteration, so the first ratios say little.
      const double at_best = change * std::pow(contraction_, most_iterations - iteration);
      if (iteration >= 3 && at_best > iteration_share) break;
    }
    previous = change;
  }
  step.increments = guess_;
  return false;
}

void Corrector::weigh(const Segment& step) {
  allowed_ = (step.increments.colwise() + step.start).cwiseAbs().rowwise().maxCoeff();
  allowed_ = tolerance_ * allowed_.cwiseMax(step.start.cwiseAbs()).cwiseMax(floor_);
  allowed_.array() += noise_;
}

// The stage increments Z solve D Z / h = F(Z), with D the differentiation matrix.
void Corrector::correct(const Segment& step) {
  if (method_ == Method::fixed_point) {
    correction_ = step.length * rates_.lazyProduct(tableau().integration.transpose()) - step.increments;
    return;
  }
  rates_ -= step.increments.lazyProduct(tableau().differentiation.transpose()) / step.length;
  if (method_ == Method::decoupled) {
    correct_decoupled();
  } else {
    correct_coupled();
  }
}

void Corrector::correct_decoupled() {
  const auto& modes = tableau().modes;
  real_work_ = rates_.lazyProduct(StageWeights(modes[0].left.real()));
  real_mode_.solve(real_work_);
  correction_ = real_work_.lazyProduct(StageWeights(modes[0].right.real()).transpose());
  complex_work_.resize(rates_.rows());
  for (std::size_t m = 1; m < modes.size(); ++m) {
    complex_work_.real() = rates_.lazyProduct(StageWeights(modes[m].left.real()));
    complex_work_.imag() = rates_.lazyProduct(StageWeights(modes[m].left.imag()));
    complex_modes_[m - 1].solve(complex_work_);
    correction_ += complex_work_.real().lazyProduct(StageWeights(modes[m].right.real()).transpose()) -
                   complex_work_.imag().lazyProduct(StageWeights(modes[m].right.imag()).transpose());
  }
}

void Corrector::correct_coupled() {
  stage_work_ = Eigen::Map<Eigen::VectorXd>(rates_.data(), rates_.size());
  all_stages_.solve(stage_work_);
  correction_ = Eigen::Map<Stages>(stage_work_.data(), rates_.rows(), stages);
}

bool Corrector::factor(Field& field, const Segment& step) {
  jacobian_.resize(field.pattern().size());
  field.jacobian(step, 0.5, jacobian_);
  damping_.setZero();
  for (std::size_t k = 0; k < jacobian_.size(); ++k) {
    // An infinite slope, as that of sqrt(x) at 0, is of no help to the iteration.
    if (!std::isfinite(jacobian_[k])) jacobian_[k] = 0;
    const auto [row, state, lag] = field.pattern()[k];
    if (row == state && (lag < 0 || !field.is_derivative(lag))) damping_[row] += std::abs(jacobian_[k]);
  }
  factored_length_ = step.length;
  const auto& modes = tableau().modes;
  if (!factor_mode(real_mode_, modes[0].value.real() / step.length, field, jacobian_, step.length))
    return false;
  if (method_ == Method::coupled) return factor_coupled(field, step);
  for (std::size_t m = 1; m < modes.size(); ++m) {
    if (!factor_mode(complex_modes_[m - 1], modes[m].value / step.length, field, jacobian_, step.length)) {
      return false;
    }
  }
  return true;
}

// A delayed term at stage i depends on the increment of stage j through l_j(c_i - lag / h).
bool Corrector::factor_coupled(const Field& field, const Segment& step) {
  const auto add_block = [&](int row, int state, const StageMatrix& block) {
    for (int i = 0; i < stages; ++i) {
      for (int j = 0; j < stages; ++j) all_stages_.add(row * stages + i, state * stages + j, block(i, j));
    }
  };
  all_stages_.reset(field.size() * stages);
  for (int i = 0; i < field.size(); ++i) add_block(i, i, tableau().differentiation / step.length);
  for (std::size_t k = 0; k < jacobian_.size(); ++k) {
    const auto [row, state, lag] = field.pattern()[k];
    if (lag < 0) {
      for (int i = 0; i < stages; ++i) all_stages_.add(row * stages + i, state * stages + i, -jacobian_[k]);
    } else if (field.is_derivative(lag)) {
      if (field.lag(lag, 0) <= 0)
        add_block(row, state, -jacobian_[k] / step.length * tableau().differentiation);
    } else if (const double shift = std::max(field.lag(lag, 0), 0.0) / step.length; shift < 1) {
      StageMatrix reach;
      for (int i = 0; i < stages; ++i) reach.row(i) = basis(std::max(nodes[i] - shift, 0.0)).transpose();
      add_block(row, state, -jacobian_[k] * reach);
    }
  }
  return all_stages_.factor();
}

// The error e obeys e' = J e + defect. With the real eigenvalue g of D, (g / h - J)^-1 defect has its size
// both where h J is small and where it is large.
double Corrector::error(Field& field, const Segment& step) {
  static const std::array<StageWeights, 2> slopes{basis_slope(defect_fractions[0]),
                                                  basis_slope(defect_fractions[1])};
  field.load(step, defect_fractions);
  field.rates(entries(probe_rates_));
  double largest = 0;
  for (int probe = 0; probe < 2; ++probe) {
    real_work_ = probe_rates_.col(probe) - step.increments.lazyProduct(slopes[probe]) / step.length;
    if (!real_work_.allFinite()) return std::numeric_limits<double>::quiet_NaN();
    if (method_ == Method::fixed_point) {
      real_work_ *= step.length / tableau().modes[0].value.real();
    } else {
      real_mode_.solve(real_work_);
    }
    largest =
        std::max(largest, defect_shares[probe] * (real_work_.array().abs() / allowed_.array()).maxCoeff());
  }
  return largest;
}

}  // namespace taufold::simulation
