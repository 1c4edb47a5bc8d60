#pragma once

#include <complex>
#include <memory>
#include <span>
#include <vector>

#include "model/algebra/graph.hpp"

namespace taufold::model {

struct Program;

/// Expressions lowered to a flat list of instructions. A tape owns its working memory, so each thread needs
/// its own copy; copies share the instructions. Where an expression is undefined its value is NaN.
class Tape {
 public:
  Tape();
  Tape(const Graph& graph, std::span<const Node> outputs);

  int output_count() const;

  /// Evaluates what depends on parameters alone. Call it before evaluating; it costs little if nothing
  /// changed.
  void set_parameters(std::span<const double> parameters);

  /// `variables` must reach the last variable that the outputs use.
  void evaluate(std::span<const double> variables, std::span<double> outputs);

  /// Variable i at point j is variables[i * points + j], and likewise the outputs.
  void evaluate_batch(int points, std::span<const double> variables, std::span<double> outputs);

  /// Runs on power series in one variable, truncated to `terms` coefficients. Coefficient k of variable i is
  /// variables[i * terms + k], and likewise the outputs. The constant terms must be real.
  void evaluate_series(int terms, std::span<const std::complex<double>> variables,
                       std::span<std::complex<double>> outputs);

 private:
  void prepare_batch();

  std::shared_ptr<const Program> program_;
  std::vector<double> registers_;
  bool prologue_done_ = false;

  std::vector<double> batch_;  ///< Each register as `chunk_` values in a row.
  int chunk_ = 0;
  bool batch_current_ = false;  ///< Whether the fixed registers of `batch_` match those of `registers_`.
  std::vector<std::complex<double>> series_;
};

}  // namespace taufold::model
