#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "model/algebra/operations.hpp"

namespace taufold::model {

/// An expression: an index into a Graph. Operands always precede the nodes that use them.
enum class Node : std::int32_t {};

using Operands = std::array<Node, 3>;

/// Hash-consed expressions over numbered variables and parameters. Constants fold, and 0 and 1 simplify.
class Graph {
 public:
  Node constant(double value);
  Node variable(int index);
  Node parameter(int index);
  /// Time, as written at `place` in the model's text.
  Node time(int place);

  Node negate(Node a);
  Node add(Node a, Node b);
  Node subtract(Node a, Node b);
  Node multiply(Node a, Node b);
  Node divide(Node a, Node b);
  /// A constant whole exponent becomes multiplications.
  Node power(Node base, Node exponent);
  /// Any operation that has operands.
  Node apply(Op op, Node a, Node b = {}, Node c = {});

  int size() const { return static_cast<int>(items_.size()); }
  Op op(Node node) const { return item(node).op; }
  /// The first operand_count(op(node)) of these count.
  Operands operands(Node node) const { return item(node).operands; }
  /// The number of a variable or parameter, or the place of a time node.
  int index(Node node) const { return static_cast<int>(item(node).operands[0]); }
  std::optional<double> constant_value(Node node) const;
  bool is_constant(Node node, double value) const { return constant_value(node) == value; }

  bool uses_variables(Node node) const { return (item(node).uses & variable_bit) != 0; }
  bool uses_parameters(Node node) const { return (item(node).uses & parameter_bit) != 0; }
  /// Whether the expression holds an Op::time or an Op::delay, which those of a System never do.
  bool uses_time_node(Node node) const { return (item(node).uses & time_bit) != 0; }
  bool uses_delay_node(Node node) const { return (item(node).uses & delay_bit) != 0; }
  /// Whether it holds an exponential or a hyperbolic function, which a moderate argument makes infinite.
  bool may_overflow(Node node) const { return (item(node).uses & overflow_bit) != 0; }
  /// Whether it depends on more than parameters.
  bool varies(Node node) const { return uses_variables(node) || uses_time_node(node); }

 private:
  static constexpr std::uint8_t variable_bit = 1, parameter_bit = 2, time_bit = 4, delay_bit = 8,
                                overflow_bit = 16;

  /// A leaf keeps its number, or the bits of its value, in place of operands.
  struct Item {
    Op op;
    std::uint8_t uses;
    Operands operands;
  };

  const Item& item(Node node) const { return items_[static_cast<std::size_t>(node)]; }
  Node intern(const Item& wanted);
  std::size_t find_slot(const Item& wanted) const;
  Node fold_or_intern(Op op, Node a, Node b = {}, Node c = {});
  Node absorb(Node a, Node b);
  Node whole_power(Node base, int exponent);

  std::vector<Item> items_;
  std::vector<std::int32_t> table_;  ///< Open addressing; -1 marks a free slot.
};

}  // namespace taufold::model
