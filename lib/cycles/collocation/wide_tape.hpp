#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "model/algebra/graph.hpp"

namespace taufold::cycles {

/// The number factor * exp(exponent), which may lie far outside the range of a double.
struct WideNumber {
  double factor = 0;
  double exponent = 0;

  /// As a double, after multiplying by exp(shift).
  double value(double shift = 0) const {
    return exponent + shift == 0 || factor == 0 ? factor : factor * std::exp(exponent + shift);
  }
};

/// Evaluates expressions in wide numbers, for populations that dip below 1e-308. It is many times slower than
/// a Tape. Sums, products, powers, logarithms and comparisons keep the range, and so do functions that are
/// linear near zero; any other function sees its argument as a double.
class WideTape {
 public:
  WideTape() = default;
  WideTape(const model::Graph& graph, std::span<const model::Node> outputs);

  std::vector<WideNumber> evaluate(std::span<const WideNumber> variables,
                                   std::span<const double> parameters) const;

 private:
  struct Instruction {
    model::Op op;
    std::array<int, 3> operands;  // Earlier instructions, or the number of a variable or parameter.
    double constant;
  };

  std::vector<Instruction> instructions_;
  std::vector<int> outputs_;
};

}  // namespace taufold::cycles
