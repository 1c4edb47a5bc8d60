#include <Eigen/Cholesky>
#include <algorithm>
#include <cmath>
#include <map>

#include "model/algebra/tape.hpp"
#include "model/algebra/traversal.hpp"
#include "model/system/memory.hpp"

namespace taufold::model {
namespace {

/// Least squares for the logarithms u of the states' sizes. The logarithm of each node's size is an affine
/// function of u, and each sum asks that those of its two terms agree.
class Balance {
 public:
  Balance(const System& system, std::span<const Node> nodes, std::span<const double> parameters)
      : system_(system),
        graph_(system.graph),
        n_(system.size()),
        normal_(Eigen::MatrixXd::Zero(n_ + 1, n_ + 1)) {
    for (const Node node : nodes)
      sizes_[node] = graph_.varies(node) ? size_of(node) : fixed_size(node, parameters);
  }

  /// What the terms leave open stays at the guess.
  std::vector<double> solve(std::vector<double> sizes) const {
    constexpr double weak = 1e-8;
    constexpr double largest_logarithm = 200;
    Eigen::MatrixXd matrix = normal_.topLeftCorner(n_, n_);
    Eigen::VectorXd side = -normal_.col(n_).head(n_);
    matrix.diagonal().array() += weak;
    for (int i = 0; i < n_; ++i) side[i] += weak * std::log(sizes[i]);
    const Eigen::VectorXd u = matrix.ldlt().solve(side);
    for (int i = 0; i < n_; ++i) {
      if (std::abs(u[i]) < largest_logarithm) sizes[i] = std::exp(u[i]);
    }
    return sizes;
  }

 private:
  struct Size {
    /// The coefficients of u, then the constant. Empty for a term that is zero, or whose size is unknown.
    Eigen::VectorXd form;
    double value = NAN;  ///< Of a node that depends on parameters alone.
    double terms = 1;    ///< How many terms of a sum the form is the mean of.

    bool known() const { return form.size() > 0; }
  };

  Size unit() const { return {Eigen::VectorXd::Zero(n_ + 1)}; }

  Size fixed_size(Node node, std::span<const double> parameters) {
    const double value =
        graph_.op(node) == Op::parameter
            ? parameters[graph_.index(node)]
            : value_from_operands(graph_, node, [&](Node part) { return sizes_[part].value; });
    if (value == 0 || !std::isfinite(value)) return {.value = value};
    return {std::log(std::abs(value)) * Eigen::VectorXd::Unit(n_ + 1, n_), value};
  }

  /// Asks that two sizes agree, and returns their mean.
  Size balance(const Size& a, const Size& b) {
    if (!a.known() || !b.known()) return {a.known() ? a.form : b.form};
    const double terms = a.terms + b.terms;
    const Eigen::VectorXd difference = a.form - b.form;
    // With this weight, a sum costs the variance of its terms however they are grouped.
    for (int j = 0; j <= n_; ++j) {
      if (difference[j] != 0) normal_.col(j) += a.terms * b.terms / terms * difference[j] * difference;
    }
    return {(a.terms * a.form + b.terms * b.form) / terms, NAN, terms};
  }

  Size variable_size(int index) const {
    if (index >= system_.time_variable()) return {};
    if (index >= n_ && system_.is_derivative(system_.delayed[index - n_].lag)) return {};
    return {Eigen::VectorXd::Unit(n_ + 1, index < n_ ? index : system_.delayed[index - n_].state)};
  }

  static Size raised(const Size& a, double exponent) {
    return a.known() && std::isfinite(exponent) ? Size{exponent * a.form} : Size{};
  }

  Size size_of(Node node) {
    const Op op = graph_.op(node);
    if (op == Op::variable) return variable_size(graph_.index(node));
    const Size& a = sizes_[graph_.operands(node)[0]];
    const Size& b = sizes_[graph_.operands(node)[operand_count(op) > 1 ? 1 : 0]];
    switch (op) {
      case Op::negate:
      case Op::abs:
      case Op::floor: return a;
      case Op::add:
      case Op::subtract: return balance(a, b);
      case Op::multiply:
      case Op::absorb: return a.known() && b.known() ? Size{a.form + b.form} : Size{};
      case Op::divide: return a.known() && b.known() ? Size{a.form - b.form} : Size{};
      case Op::sqrt: return raised(a, 0.5);
      case Op::power: return raised(a, b.value);
      case Op::select: return balance(b, sizes_[graph_.operands(node)[2]]);
      case Op::atan2:
      case Op::less:
      case Op::less_equal:
      case Op::equal: balance(a, b); return unit();
      default: balance({b.form}, unit()); return unit();
    }
  }

  const System& system_;
  const Graph& graph_;
  int n_;
  Eigen::MatrixXd normal_;
  NodeMap<Size> sizes_;
};

std::vector<double> initial_sizes(const System& system, std::span<const double> parameters) {
  std::vector<double> sizes(system.size());
  Tape tape(system.graph, system.initial);
  tape.set_parameters(parameters);
  tape.evaluate({}, sizes);
  for (double& size : sizes) size = std::isfinite(size) ? std::abs(size) : 0;
  return sizes;
}

std::string_view array_name(std::string_view state) {
  return state.substr(0, state.find_last_not_of("0123456789_") + 1);
}

/// The large terms of a discretised derivative cancel, so balancing them against the others would mislead.
bool has_long_array(const System& system) {
  constexpr int long_array = 10;
  std::map<std::string_view, int> lengths;
  return std::ranges::any_of(
      system.states, [&](const std::string& state) { return ++lengths[array_name(state)] >= long_array; });
}

/// The elements of an array share their units, so each takes the size of the largest.
void share_within_arrays(const System& system, std::vector<double>& sizes) {
  std::map<std::string_view, double> largest;
  const auto entry = [&](int i) -> double& { return largest[array_name(system.states[i])]; };
  for (int i = 0; i < system.size(); ++i) entry(i) = std::max(entry(i), sizes[i]);
  for (int i = 0; i < system.size(); ++i) sizes[i] = entry(i);
}

}  // namespace

std::vector<double> typical_sizes(const System& system, std::span<const double> parameters) {
  if (system.memory && system.memory->outline) return typical_sizes(*system.memory->outline, parameters);
  constexpr int most_states = 100;
  constexpr std::size_t most_nodes = 20'000;
  std::vector<Node> nodes;
  if (system.size() <= most_states && !(system.has_initial_values && has_long_array(system))) {
    std::vector<Node> roots = system.rates;
    roots.insert(roots.end(), system.lags.begin(), system.lags.end());
    nodes = reachable(system.graph, roots);
  }
  const bool large = nodes.empty() || nodes.size() > most_nodes;
  std::vector<double> sizes = initial_sizes(system, parameters);
  if (large) share_within_arrays(system, sizes);
  std::ranges::replace(sizes, 0.0, 1.0);
  return large ? sizes : Balance(system, nodes, parameters).solve(sizes);
}

}  // namespace taufold::model
