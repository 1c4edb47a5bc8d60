#include "model/algebra/polynomial.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace taufold::model {
namespace {

/// However pessimistic its bound, no larger error counts as rounding.
constexpr double largest_error = 1e-6;
constexpr std::size_t most_product_terms = 100;
constexpr int largest_exponent = 1 << 20;

Monomial monomial_product(const Monomial& a, const Monomial& b) {
  Monomial result = a;
  for (const auto& [node, exponent] : b) {
    const auto place = std::ranges::lower_bound(result, node, {}, &Monomial::value_type::first);
    if (place == result.end() || place->first != node) {
      result.insert(place, {node, exponent});
    } else if ((place->second += exponent) == 0) {
      result.erase(place);
    }
  }
  return result;
}

/// Whether its products stay small.
bool is_tame(const Polynomial& polynomial) {
  return std::ranges::all_of(polynomial, [](const auto& term) {
    return term.first.size() < most_product_terms && std::ranges::all_of(term.first, [](const auto& part) {
             return std::abs(part.second) < largest_exponent;
           });
  });
}

}  // namespace

PolynomialAlgebra::PolynomialAlgebra(Graph& graph, std::span<const FreeParameter> free) : graph_(graph) {
  double fraction = 0.1;
  for (const FreeParameter& parameter : free) {
    const double width = parameter.high > parameter.low ? parameter.high - parameter.low : 1;
    for (std::vector<double>& point : points_) {
      fraction = std::fmod(fraction + std::sqrt(0.37), 1.0);
      point.push_back(parameter.low + fraction * width);
    }
  }
}

bool PolynomialAlgebra::exhausted() const {
  constexpr long most_effort = 200'000;
  return effort_ > most_effort;
}

Weight PolynomialAlgebra::combine(Op op, const Weight& a, const Weight& b) {
  ++effort_;
  std::array<double, 2> samples{};
  double error = op == Op::add ? 0 : a.error + b.error;
  bool cancels = op == Op::add;
  for (int k = 0; k < 2; ++k) {
    samples[k] = compute(op, a.samples[k], b.samples[k]);
    if (op != Op::add) continue;
    const double doubt = a.error * std::abs(a.samples[k]) + b.error * std::abs(b.samples[k]);
    cancels = cancels && std::abs(samples[k]) < std::min(doubt, largest_error * std::abs(a.samples[k]));
    error = std::max(error, doubt / std::abs(samples[k]));
  }
  if (cancels) return weight(0);
  // A ratio such as b/b must not stay an expression, which would be undefined at b = 0.
  const bool steady =
      op == Op::divide && a.samples[0] != a.samples[1] &&
      std::abs(samples[0] - samples[1]) < std::min(2 * error, largest_error) * std::abs(samples[0]);
  const Node node = steady ? graph_.constant(samples[0]) : graph_.apply(op, a.node, b.node);
  return {node, samples, error + std::numeric_limits<double>::epsilon()};
}

Weight PolynomialAlgebra::tidied(const Weight& rough) {
  constexpr double denominator = 60;
  const double value = graph_.constant_value(rough.node).value_or(NAN);
  const double fraction = std::round(value * denominator) / denominator;
  const bool close = std::abs(value - fraction) <= std::min(rough.error, largest_error) * std::abs(value);
  return close ? weight(fraction) : rough;
}

void PolynomialAlgebra::sample(Node node) {
  const Op op = graph_.op(node);
  for (int k = 0; k < 2; ++k) {
    samples_[node][k] = op == Op::parameter
                            ? points_[k][graph_.index(node)]
                            : value_from_operands(graph_, node, [&](Node part) { return samples_[part][k]; });
  }
}

Polynomial PolynomialAlgebra::factor(Node node, int exponent) { return {{{{node, exponent}}, weight(1)}}; }

Polynomial PolynomialAlgebra::product(const Polynomial& a, const Polynomial& b) {
  Polynomial result;
  for (const auto& [left, x] : a) {
    for (const auto& [right, y] : b)
      add_term(result, monomial_product(left, right), combine(Op::multiply, x, y));
  }
  return result;
}

Polynomial PolynomialAlgebra::inverse(Node node) {
  const Polynomial& terms = expansions_[node];
  if (terms.size() == 1) {
    Monomial monomial = terms.begin()->first;
    for (auto& part : monomial) part.second = -part.second;
    return {{monomial, combine(Op::divide, weight(1), terms.begin()->second)}};
  }
  std::vector<std::pair<Monomial, Node>> key;
  for (const auto& [monomial, value] : terms) key.emplace_back(monomial, value.node);
  effort_ += std::ssize(key);
  return factor(denominators_.try_emplace(std::move(key), node).first->second, -1);
}

Polynomial PolynomialAlgebra::expand_node(Node node) {
  const Op op = graph_.op(node);
  const auto [a, b, unused] = graph_.operands(node);
  Polynomial result;
  if (!graph_.varies(node)) {
    add_term(result, {}, {node, samples_[node]});
    return result;
  }
  if (op == Op::negate || op == Op::add || op == Op::subtract) {
    add_multiple(result, weight(op == Op::negate ? -1 : 1), expansions_[a]);
    if (op != Op::negate) add_multiple(result, weight(op == Op::add ? 1 : -1), expansions_[b]);
    return result;
  }
  if (op != Op::multiply && op != Op::divide) return factor(node, 1);
  const Polynomial& left = expansions_[a];
  const Polynomial right = op == Op::divide ? inverse(b) : expansions_[b];
  effort_ += std::ssize(left) + std::ssize(right);
  const bool small =
      std::min(left.size(), right.size()) <= 1 || left.size() * right.size() <= most_product_terms;
  if (small && is_tame(left) && is_tame(right)) return product(left, right);
  left_products_ = true;
  return factor(node, 1);
}

std::optional<std::vector<Polynomial>> PolynomialAlgebra::expand(std::span<const Node> expressions) {
  const std::vector<Node> nodes = reachable(graph_, expressions);
  // Only the outer sums and products count: the inside of a function stays as it is.
  NodeMap<char> needed;
  for (const Node expression : expressions) needed[expression] = 1;
  for (auto node = nodes.rbegin(); node != nodes.rend(); ++node) {
    const Op op = graph_.op(*node);
    const bool arithmetic = op == Op::negate || (op >= Op::add && op <= Op::divide);
    if (needed[*node] == 0 || !arithmetic || !graph_.varies(*node)) continue;
    for (int i = 0; i < operand_count(op); ++i) needed[graph_.operands(*node)[i]] = 1;
  }
  for (const Node node : nodes) {
    if (!graph_.varies(node)) sample(node);
    if (needed[node] != 0) expansions_[node] = expand_node(node);
    if (exhausted()) return std::nullopt;
  }
  std::vector<Polynomial> polynomials;
  polynomials.reserve(expressions.size());
  for (const Node expression : expressions) polynomials.push_back(expansions_[expression]);
  return polynomials;
}

}  // namespace taufold::model
