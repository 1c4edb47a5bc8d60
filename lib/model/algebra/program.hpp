#pragma once

#include <span>
#include <vector>

#include "model/algebra/graph.hpp"

namespace taufold::model {

/// registers[result] = op(registers[a], registers[b], registers[c]). The result is never one of the operands.
struct Instruction {
  Op op;
  int result;
  int a;
  int b;
  int c;
};

/// A parameter or variable, and the register that holds it.
struct Load {
  int input;
  int target;
};

/// What a Tape runs. The registers begin with the fixed ones: the constants and all that depends on
/// parameters alone. The variables and the temporaries, which are reused, follow.
struct Program {
  std::vector<double> registers;  ///< With the constants in place.
  int fixed_count = 0;
  std::vector<Load> parameters;
  std::vector<Instruction> prologue;  ///< Depends on parameters alone.
  std::vector<Load> variables;
  std::vector<Instruction> body;
  std::vector<int> outputs;
};

Program compile(const Graph& graph, std::span<const Node> outputs);

}  // namespace taufold::model
