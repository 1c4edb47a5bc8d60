#pragma once

#include <array>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "model/algebra/graph.hpp"
#include "model/algebra/traversal.hpp"
#include "model/system/system.hpp"

namespace taufold::model {

/// A value as it is written has |error| <= written_error * |value|: that of a few operations.
inline constexpr double written_error = 1e-15;

/// An expression of the free parameters, with its values at two unremarkable points of their ranges. The
/// values tell whether it is zero or constant identically.
struct Weight {
  Node node;
  std::array<double, 2> samples;
  double error = written_error;  ///< A bound on the samples' relative rounding error.
};

/// Factors, each with its exponent, in order. A factor is a state, a delayed term or a function of them.
using Monomial = std::vector<std::pair<Node, int>>;
using Polynomial = std::map<Monomial, Weight>;

/// Multiplies out expressions, so that terms cancel however they are grouped. A term is compared only with
/// its like, so the units of the states do not matter.
class PolynomialAlgebra {
 public:
  PolynomialAlgebra(Graph& graph, std::span<const FreeParameter> free);

  /// Nothing if that exhausts the budget.
  std::optional<std::vector<Polynomial>> expand(std::span<const Node> expressions);

  Weight weight(double value) { return {graph_.constant(value), {value, value}}; }
  /// A sum that cancels to rounding is exactly zero.
  Weight combine(Op op, const Weight& a, const Weight& b);
  /// A number within rounding of a simple fraction becomes that fraction.
  Weight tidied(const Weight& rough);
  bool is_zero(const Weight& weight) const { return graph_.is_constant(weight.node, 0); }

  /// sum += factor * terms.
  template <class Key>
  void add_multiple(std::map<Key, Weight>& sum, const Weight& factor, const std::map<Key, Weight>& terms) {
    for (const auto& [key, value] : terms) add_term(sum, key, combine(Op::multiply, factor, value));
  }

  /// Whether the work done has passed its budget.
  bool exhausted() const;
  /// Whether some product was too large to multiply out, and stays a factor.
  bool left_products() const { return left_products_; }

 private:
  template <class Key>
  void add_term(std::map<Key, Weight>& sum, const Key& key, const Weight& value) {
    const auto [term, is_new] = sum.try_emplace(key, value);
    if (!is_new) term->second = combine(Op::add, term->second, value);
    if (is_zero(term->second)) sum.erase(term);
  }

  void sample(Node node);
  Polynomial expand_node(Node node);
  Polynomial factor(Node node, int exponent);
  Polynomial product(const Polynomial& a, const Polynomial& b);
  Polynomial inverse(Node node);

  Graph& graph_;
  std::array<std::vector<double>, 2> points_;
  NodeMap<std::array<double, 2>> samples_;
  NodeMap<Polynomial> expansions_;
  /// One node for each denominator, in whatever order its terms are written.
  std::map<std::vector<std::pair<Monomial, Node>>, Node> denominators_;
  long effort_ = 0;
  bool left_products_ = false;
};

}  // namespace taufold::model
