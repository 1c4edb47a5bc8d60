#include "equilibria/conditions.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "model/algebra/derivatives.hpp"
#include "spectrum/matrix/branch_point.hpp"
#include "spectrum/matrix/difference_part.hpp"

namespace taufold::equilibria {
namespace {

Eigen::Map<const ComplexVector> gradient_of(SteadyState& steady, const DerivativeWeights& weights) {
  const std::vector<Complex>& gradient = steady.gradient(weights);
  return {gradient.data(), static_cast<Eigen::Index>(gradient.size())};
}

Eigen::Map<const ComplexVector> root_gradient(SteadyState& steady, const BorderedRoot& root) {
  DerivativeWeights weights = steady.zero_weights();
  root.add_weights(root.left(), root.right(), weights);
  return gradient_of(steady, weights);
}

void set_row(Eigen::MatrixXd& rows, int row, const Eigen::VectorXd& gradient, double by_extra = 0) {
  for (Eigen::Index j = 0; j < gradient.size(); ++j) rows(row, j) = gradient[j];
  rows(row, gradient.size()) = by_extra;
}

class AtLevel : public Condition {
 public:
  AtLevel(const model::System& system, const Level& level) : level_(level.value) {
    model::Graph graph = system.graph;
    const auto constraints = static_cast<int>(system.constraints.size());
    const model::Node quantity = level.of == Level::Of::aux     ? system.aux[level.index].value
                                 : level.of == Level::Of::state ? graph.variable(level.index)
                                 : level.index < constraints    ? system.constraints[level.index]
                                                                : system.lags[level.index - constraints];
    std::vector<model::Node> outputs = at_rest(graph, system, {&quantity, 1});
    for (const model::Partial& partial : model::jacobian(graph, outputs, steady_inputs(graph, system))) {
      columns_.push_back(partial.column);
      outputs.push_back(partial.value);
    }
    tape_ = model::Tape(graph, outputs);
    outputs_.resize(outputs.size());
  }

  int equations() const override { return 1; }

  bool evaluate(SteadyState& steady, double /*extra*/, std::span<double> values) override {
    tape_.set_parameters(steady.parameters());
    tape_.evaluate(steady.state(), outputs_);
    values[0] = outputs_[0] - level_;
    return true;
  }

  void differentiate(SteadyState& /*steady*/, Eigen::MatrixXd& rows) override {
    for (std::size_t k = 0; k < columns_.size(); ++k) rows(0, columns_[k]) = outputs_[k + 1];
  }

 private:
  double level_;
  model::Tape tape_;
  std::vector<int> columns_;
  std::vector<double> outputs_;  // The quantity, then its gradient.
};

class UnitEssentialRadius : public Condition {
 public:
  int equations() const override { return 1; }

  bool evaluate(SteadyState& steady, double /*extra*/, std::span<double> values) override {
    const spectrum::LinearSystem& linear = steady.linearization();
    if (!is_finite(linear)) return false;
    values[0] = essential_radius(linear) - 1;
    return true;
  }

  void differentiate(SteadyState& steady, Eigen::MatrixXd& rows) override {
    DerivativeWeights weights = steady.zero_weights();
    std::ranges::copy(essential_gradient(steady.linearization()), weights.coefficients.of_terms.begin());
    set_row(rows, 0, gradient_of(steady, weights).real());
  }
};

}  // namespace

std::unique_ptr<Condition> essential_condition() { return std::make_unique<UnitEssentialRadius>(); }

std::unique_ptr<Condition> level_condition(const model::System& system, const Level& level) {
  return std::make_unique<AtLevel>(system, level);
}

bool ZeroRoot::evaluate(SteadyState& steady, double /*extra*/, std::span<double> values) {
  if (!root_.evaluate(steady.linearization(), 0)) return false;
  values[0] = root_.value().real();
  return true;
}

void ZeroRoot::differentiate(SteadyState& steady, Eigen::MatrixXd& rows) {
  set_row(rows, 0, root_gradient(steady, root_).real());
}

void ZeroRoot::renew(SteadyState& steady, double /*extra*/, std::span<const double> /*across*/) {
  root_.renew(steady.linearization(), 0);
}

double ZeroRoot::cusp_test(SteadyState& steady) {
  if (!root_.evaluate(steady.linearization(), 0)) return NAN;
  return root_gradient(steady, root_).head(steady.size()).real().dot(root_.right().real());
}

double ZeroRoot::double_root_test(SteadyState& steady) {
  const spectrum::LinearSystem& linear = steady.linearization();
  if (!root_.evaluate(linear, 0)) return NAN;
  return -leading_change(linear, root_.left(), root_.right()).value_or(-root_.slope().real());
}

bool Crossing::evaluate(SteadyState& steady, double extra, std::span<double> values) {
  if (!ZeroRoot::evaluate(steady, extra, values)) return false;
  by_parameter_.setZero(steady.size());
  for (const Entry& entry : steady.jacobian()) {
    if (entry.column >= steady.size())
      by_parameter_[entry.row] += entry.value * across_[entry.column - steady.size()];
  }
  values[1] = root_.left().real().dot(by_parameter_.real());
  return true;
}

// d(w^T f_p) = -w^T dD y + w^T df_p, where D y + b eta = f_p.
void Crossing::differentiate(SteadyState& steady, Eigen::MatrixXd& rows) {
  ZeroRoot::differentiate(steady, rows);
  DerivativeWeights weights = steady.zero_weights();
  root_.add_weights(root_.left(), root_.solve(by_parameter_), weights);
  const std::vector<Entry>& jacobian = steady.jacobian();
  for (std::size_t k = 0; k < jacobian.size(); ++k) {
    const int parameter = jacobian[k].column - steady.size();
    if (parameter >= 0) weights.entries[k] = root_.left()[jacobian[k].row] * across_[parameter];
  }
  set_row(rows, 1, gradient_of(steady, weights).real());
}

void Crossing::renew(SteadyState& steady, double extra, std::span<const double> across) {
  ZeroRoot::renew(steady, extra, across);
  across_.assign(across.begin(), across.end());
  unfolding_ = root_.column_border().real();

  // With one state, every term vanishes at the branch point; the change over the range then gives the rate.
  std::vector<double> direction(steady.size());
  direction.insert(direction.end(), across.begin(), across.end());
  rate_ = std::max(typical_rate(steady.linearization(), sizes_),
                   typical_rate(steady.linearization_slope(direction), sizes_));
}

// The tangents are alpha (v, 0) + beta (y, across), with Q_vv alpha^2 + 2 Q_vy alpha beta + Q_yy beta^2 = 0
// for the second derivative Q of w^T f.
std::vector<Eigen::VectorXd> Crossing::branch_directions(SteadyState& steady) {
  const int size = steady.size();
  const int inputs = size + steady.parameter_count();
  std::array<double, 2> values{};
  if (!evaluate(steady, 0, values)) return {};
  Eigen::MatrixXd rows = Eigen::MatrixXd::Zero(2, inputs + 1);
  differentiate(steady, rows);

  Eigen::VectorXd v = Eigen::VectorXd::Zero(inputs + 1);
  Eigen::VectorXd y = v;
  v.head(size) = root_.right().real();
  y.head(size) = root_.solve(by_parameter_).real();
  std::ranges::copy(across_, y.data() + size);
  const double vv = rows.row(0).dot(v);
  const double vy = rows.row(0).dot(y);
  const double yy = rows.row(1).dot(y);
  const double discriminant = vy * vy - vv * yy;
  // The branches are distinct when discriminant > least_discriminant * |Q|^2: at an angle above 1e-9 or so.
  constexpr double least_discriminant = 1e-18;
  if (!(discriminant > least_discriminant * (vv * vv + yy * yy))) return {};
  const double q = -(vy + std::copysign(std::sqrt(discriminant), vy));
  return {(q * v + vv * y).head(inputs), (yy * v + q * y).head(inputs)};
}

bool ImaginaryPair::evaluate(SteadyState& steady, double extra, std::span<double> values) {
  if (!(extra > 0) || !root_.evaluate(steady.linearization(), {0, extra})) return false;
  values[0] = root_.value().real();
  values[1] = root_.value().imag();
  return true;
}

void ImaginaryPair::differentiate(SteadyState& steady, Eigen::MatrixXd& rows) {
  const auto gradient = root_gradient(steady, root_);
  const Complex by_frequency = Complex(0, 1) * root_.slope();
  set_row(rows, 0, gradient.real(), by_frequency.real());
  set_row(rows, 1, gradient.imag(), by_frequency.imag());
}

void ImaginaryPair::renew(SteadyState& steady, double extra, std::span<const double> /*across*/) {
  root_.renew(steady.linearization(), {0, extra});
}

bool DoubleRoot::evaluate(SteadyState& steady, double extra, std::span<double> values) {
  if (!root_.evaluate(steady.linearization(), extra)) return false;
  values[0] = root_.value().real();
  values[1] = root_.slope().real();
  return true;
}

void DoubleRoot::differentiate(SteadyState& steady, Eigen::MatrixXd& rows) {
  set_row(rows, 0, root_gradient(steady, root_).real(), root_.slope().real());
  DerivativeWeights weights = steady.zero_weights();
  const double curvature = root_.add_slope_weights(weights).real();
  set_row(rows, 1, gradient_of(steady, weights).real(), curvature);
}

void DoubleRoot::renew(SteadyState& steady, double extra, std::span<const double> /*across*/) {
  root_.renew(steady.linearization(), extra);
}

}  // namespace taufold::equilibria
