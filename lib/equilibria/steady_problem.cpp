#include "equilibria/steady_problem.hpp"

#include <cmath>

namespace taufold::equilibria {

SteadyProblem::SteadyProblem(SteadyState& steady, const Domain& domain, const Scaling& scaling, Pins pins,
                             std::optional<int> held_parameter, std::unique_ptr<Condition> condition)
    : steady_(steady),
      domain_(domain),
      scaling_(scaling),
      condition_(std::move(condition)),
      held_parameter_(held_parameter),
      size_(steady.size()),
      inputs_(size_ + steady.parameter_count()),
      has_extra_(condition_ && condition_->equations() == 2),
      unknowns_(size_ + (condition_ ? condition_->equations() : 0) + (held_parameter ? 1 : 0) + 1),
      fixed_(std::move(pins)) {
  fixed_.resize(unknowns_);
  if (held_parameter) fixed_[size_ + *held_parameter] = true;
}

SteadyState& SteadyProblem::at(const Vector& u) {
  const std::span values(u.data(), inputs_);
  steady_.move_to(values.first(size_), values.subspan(size_));
  return steady_;
}

void SteadyProblem::prepare(const Vector& u, int across) {
  if (!condition_) return;
  // In scales: far enough that no term vanishes by chance, and near enough that the model is defined.
  constexpr double general_offset = 1e-6;
  Vector beside = u;
  const Vector scales = scale(u);
  for (int j = 0; j < inputs_; ++j) {
    if (j >= size_ || !fixed_[j]) beside[j] += general_offset * (0.5 + quasi_random(0, j)) * scales[j];
  }
  condition_->learn_structure(at(beside));

  std::vector<double> direction(steady_.parameter_count());
  direction[across] = scaling_.parameter_scale(across, u[size_ + across]);
  condition_->renew(at(u), extra(u), direction);
}

bool SteadyProblem::residual(const Vector& u, Vector& f) {
  const auto rates = at(u).rates();
  f.setZero();
  for (int i = 0; i < size_; ++i) {
    if (fixed_[i] && domain_.leaves_face(i, rates[i])) return false;
    f[i] = fixed_[i] ? 0 : rates[i];
  }
  if (condition_) {
    if (!f.allFinite() || !condition_->evaluate(steady_, extra(u), {f.data() + size_, 2})) return false;
    if (const Vector* unfolding = condition_->unfolding()) {
      for (int i = 0; i < size_; ++i) f[i] += fixed_[i] ? 0 : extra(u) * (*unfolding)[i];
    }
  }
  return f.allFinite();
}

bool SteadyProblem::factor(const Vector& /*u*/, const Vector& border) {
  matrix_.reset(unknowns_, unknowns_ - size_);
  add_pinned_jacobian(steady_.jacobian(), size_, fixed_, matrix_, continuation::capped(INFINITY));
  const Vector* unfolding = condition_ ? condition_->unfolding() : nullptr;
  for (int i = 0; i < size_; ++i) {
    if (!fixed_[i] && unfolding) matrix_.add(i, inputs_, (*unfolding)[i]);
  }

  int row = size_;
  if (condition_) {
    rows_.setZero(condition_->equations(), inputs_ + 1);
    condition_->differentiate(steady_, rows_);
    for (int k = 0; k < rows_.rows(); ++k, ++row) {
      for (int j = 0; j < inputs_ + (has_extra_ ? 1 : 0); ++j) {
        if (!fixed_[j]) matrix_.add(row, j, continuation::capped(rows_(k, j)));
      }
    }
  }
  if (held_parameter_) matrix_.add(row++, size_ + *held_parameter_, 1);
  for (int j = 0; j < unknowns_; ++j) {
    if (!fixed_[j]) matrix_.add(row, j, border[j]);
  }
  return matrix_.factor();
}

// A state counts by its size or, beyond that, by its value; far beyond, for less and less, so that a branch
// that runs off to infinity gets there in few steps. Many states count as much as three.
continuation::Vector SteadyProblem::scale(const Vector& u) const {
  Vector scales = Vector::Ones(unknowns_);
  const double weight = 2 * std::sqrt(std::max(1.0, size_ / 3.0));
  for (int i = 0; i < size_; ++i) {
    const double ratio = std::abs(u[i]) / scaling_.sizes[i];
    const double stretch = ratio > 3 ? std::min(5.0, 1 + std::log(ratio / 3)) : 1;
    scales[i] = weight * stretch * scaling_.sizes[i] * std::max(ratio, 1.0);
  }
  for (int j = size_; j < inputs_; ++j) scales[j] = scaling_.parameter_scale(j - size_, u[j]);
  if (has_extra_) scales[inputs_] = condition_->extra_scale(u[inputs_]);
  return scales;
}

std::vector<continuation::Bound> SteadyProblem::bounds() const {
  std::vector<continuation::Bound> all;
  for (int j = size_; j < inputs_; ++j) {
    if (!fixed_[j]) all.push_back({j, scaling_.box.low[j - size_], scaling_.box.high[j - size_]});
  }
  for (int i = 0; i < size_; ++i) {
    const continuation::Bound bound{i, domain_.lower()[i], domain_.upper()[i]};
    if (!fixed_[i] && (std::isfinite(bound.low) || std::isfinite(bound.high))) all.push_back(bound);
  }
  return all;
}

// A condition is followed in two parameters; the direction across is the tangent turned by a right angle.
bool SteadyProblem::adapt(continuation::Point& point) {
  if (!condition_) return false;
  const Vector scales = scale(point.u).segment(size_, 2);
  const Vector along = point.tangent.segment(size_, 2).cwiseQuotient(scales).normalized();
  const std::array across{-along[1] * scales[0], along[0] * scales[1]};
  condition_->renew(at(point.u), extra(point.u), across);
  return false;
}

}  // namespace taufold::equilibria
