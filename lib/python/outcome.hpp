#pragma once

#include <memory>
#include <taufold/sweep.hpp>

namespace taufold::python {

/// Numbers that NumPy may look at, and that keep their owner alive.
struct Numbers {
  std::shared_ptr<const std::vector<double>> values;
};

/// A result, a sweep, or simulations to be drawn together. Immutable and cheap to copy.
class Outcome {
 public:
  explicit Outcome(Result result);
  explicit Outcome(const SweepResult& sweep) : sweep_(sweep) {}
  explicit Outcome(const std::vector<Outcome>& simulations);

  /// Of a sweep, its header.
  const Result& result() const { return sweep_ ? sweep_->header() : results_->front(); }
  const SweepResult& sweep() const { return sweep_.value(); }
  /// `values` is a member of result().
  Numbers share(const std::vector<double>& values) const { return {{results_, &values}}; }

  std::string json() const;
  /// The document without the rows of a simulation or a sweep, which reach Python as arrays.
  std::string outline() const;
  std::string table() const { return sweep_ ? to_table(*sweep_) : to_table(result()); }
  void save(const std::string& folder, Overwrite overwrite, const std::function<bool()>& cancelled) const;

  std::vector<std::string> names_of_figures(const PlotSettings& settings = {}) const;
  /// The figure that the settings choose, or the main one. Both throw InputError if there is none.
  FigureFile svg(const PlotSettings& settings) const;
  std::string scene(const PlotSettings& settings) const;

 private:
  PlotSettings for_one_figure(PlotSettings settings) const;

  std::shared_ptr<const std::vector<Result>> results_;
  std::optional<SweepResult> sweep_;
  std::string simulation_outline_;
};

}  // namespace taufold::python
