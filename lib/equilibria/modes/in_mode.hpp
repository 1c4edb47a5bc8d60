#pragma once

#include <memory>

#include "equilibria/conditions.hpp"
#include "equilibria/modes/modal_state.hpp"

namespace taufold::equilibria {

/// A condition on the roots of one spatial mode, in place of those of the uniform system.
class InMode final : public Condition {
 public:
  InMode(ModalState modes, Mode mode, std::unique_ptr<Condition> inner)
      : modes_(std::move(modes)), mode_(mode), inner_(std::move(inner)) {}

  Condition& inner() { return *inner_; }

  /// What the inner condition is asked of.
  SteadyState& lifted(const SteadyState& steady) {
    modes_.move_to(steady);
    return modes_.in_mode(mode_);
  }

  int equations() const override { return inner_->equations(); }

  bool evaluate(SteadyState& steady, double extra, std::span<double> values) override {
    return inner_->evaluate(lifted(steady), extra, values);
  }

  void differentiate(SteadyState& steady, Eigen::MatrixXd& rows) override {
    SteadyState& modal = lifted(steady);
    const int inputs = modal.size() + modal.parameter_count();
    Eigen::MatrixXd own = Eigen::MatrixXd::Zero(rows.rows(), inputs + 1);
    inner_->differentiate(modal, own);
    for (int row = 0; row < rows.rows(); ++row) {
      const Eigen::VectorXd gradient = own.row(row);
      int column = 0;
      for (const double value : modes_.pull_back(mode_, {gradient.data(), static_cast<std::size_t>(inputs)}))
        rows(row, column++) = value;
      rows(row, column) = gradient[inputs];
    }
  }

  void learn_structure(SteadyState& steady) override { inner_->learn_structure(lifted(steady)); }

  void renew(SteadyState& steady, double extra, std::span<const double> across) override {
    inner_->renew(lifted(steady), extra, across);
  }

  double extra_scale(double extra) const override { return inner_->extra_scale(extra); }
  std::optional<Complex> held_root(double extra) const override { return inner_->held_root(extra); }

 private:
  ModalState modes_;
  Mode mode_;
  std::unique_ptr<Condition> inner_;
};

}  // namespace taufold::equilibria
