#include "model/algebra/program.hpp"

#include <cmath>

#include "model/algebra/traversal.hpp"

namespace taufold::model {
namespace {

class Compiler {
 public:
  Compiler(const Graph& graph, std::span<const Node> outputs)
      : graph_(graph), order_(reachable(graph, outputs)) {
    count_readers(outputs);
    place_fixed_nodes();
    place_variables();
    std::vector<Step> steps;
    for (const Node node : order_) {
      if (graph_.varies(node) && graph_.op(node) != Op::variable) steps.push_back(fused_step(node));
    }
    for (const Step& step : steps) {
      if (!notes_[step.node].fused) emit(step);
    }
    for (const Node output : outputs) program_.outputs.push_back(notes_[output].target);
  }

  Program take() { return std::move(program_); }

 private:
  struct Note {
    int readers = 0;  ///< Those still to come.
    int target = 0;
    bool fused = false;  ///< A product that its only reader computes.
  };

  struct Step {
    Node node;
    Op op;
    Operands operands;
  };

  void count_readers(std::span<const Node> outputs) {
    for (const Node output : outputs) ++notes_[output].readers;
    for (const Node node : order_) {
      for (int i = 0; i < operand_count(graph_.op(node)); ++i) ++notes_[graph_.operands(node)[i]].readers;
    }
  }

  int new_register(double value = NAN) {
    program_.registers.push_back(value);
    return static_cast<int>(program_.registers.size()) - 1;
  }

  Step plain_step(Node node) const { return {node, graph_.op(node), graph_.operands(node)}; }

  /// Surplus operands repeat the first, so that every instruction can read three.
  Instruction instruction(const Step& step) {
    const auto source = [&](int i) {
      return notes_[step.operands[i < operand_count(step.op) ? i : 0]].target;
    };
    return {step.op, notes_[step.node].target, source(0), source(1), source(2)};
  }

  void place_fixed_nodes() {
    for (const Node node : order_) {
      if (graph_.varies(node)) continue;
      const int target = notes_[node].target = new_register(graph_.constant_value(node).value_or(NAN));
      if (graph_.op(node) == Op::parameter) program_.parameters.push_back({graph_.index(node), target});
      if (operand_count(graph_.op(node)) > 0) program_.prologue.push_back(instruction(plain_step(node)));
    }
    program_.fixed_count = static_cast<int>(program_.registers.size());
  }

  void place_variables() {
    for (const Node node : order_) {
      if (graph_.op(node) != Op::variable) continue;
      notes_[node].target = new_register();
      program_.variables.push_back({graph_.index(node), notes_[node].target});
    }
  }

  Step fused_step(Node node) {
    const Step step = plain_step(node);
    if (step.op != Op::add && step.op != Op::subtract) return step;
    for (const int side : {1, 0}) {
      const Node product = step.operands[side];
      if (graph_.op(product) != Op::multiply || !graph_.varies(product) || notes_[product].readers != 1) {
        continue;
      }
      notes_[product].fused = true;
      const Op difference = side == 0 ? Op::product_minus : Op::minus_product;
      const Operands factors = graph_.operands(product);
      return {node,
              step.op == Op::add ? Op::product_plus : difference,
              {factors[0], factors[1], step.operands[1 - side]}};
    }
    return step;
  }

  void emit(const Step& step) {
    if (spare_.empty()) spare_.push_back(new_register());
    notes_[step.node].target = spare_.back();
    spare_.pop_back();
    program_.body.push_back(instruction(step));
    for (int i = 0; i < operand_count(step.op); ++i) {
      Note& operand = notes_[step.operands[i]];
      if (--operand.readers == 0 && operand.target >= program_.fixed_count) spare_.push_back(operand.target);
    }
  }

  const Graph& graph_;
  std::vector<Node> order_;
  NodeMap<Note> notes_;
  std::vector<int> spare_;
  Program program_;
};

}  // namespace

Program compile(const Graph& graph, std::span<const Node> outputs) { return Compiler(graph, outputs).take(); }

}  // namespace taufold::model
