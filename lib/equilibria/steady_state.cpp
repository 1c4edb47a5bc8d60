#include "equilibria/steady_state.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/problem.hpp"
#include "equilibria/averages.hpp"
#include "model/algebra/derivatives.hpp"
#include "model/algebra/traversal.hpp"
#include "spectrum/matrix/powers.hpp"

namespace taufold::equilibria {
namespace {

using model::Node;

std::vector<Node> variable_nodes(model::Graph& graph, int first, int count) {
  std::vector<Node> nodes(count);
  for (int i = 0; i < count; ++i) nodes[i] = graph.variable(first + i);
  return nodes;
}

template <typename Items>
std::vector<Node> values_of(const Items& items) {
  std::vector<Node> nodes;
  nodes.reserve(items.size());
  for (const auto& item : items) nodes.push_back(item.value);
  return nodes;
}

// Zero times an infinite derivative stands for a direction in which nothing moves.
double tame(double value) { return std::isnan(value) ? 0 : continuation::capped(value); }

// Gives the linear system its powers of z, and appends their exponents to its coefficients.
void add_derivatives(const model::System& system, spectrum::LinearSystem& linear,
                     std::vector<Node>& coefficients) {
  for (std::size_t k = 0; k < system.derivative_orders.size(); ++k) {
    const std::optional<Node>& order = system.derivative_orders[k];
    if (!order) continue;
    const bool present = !system.orders.empty() && system.graph.is_constant(system.lags[k], 0);
    linear.shapes.resize(linear.lags.size());
    linear.shapes[k] = {present ? &spectrum::power_kind() : &spectrum::delayed_power_kind(), {0}};
    coefficients.push_back(*order);
  }
  linear.orders.resize(system.orders.size());
  coefficients.insert(coefficients.end(), system.orders.begin(), system.orders.end());
}

}  // namespace

std::vector<Node> at_rest(model::Graph& graph, const model::System& system, std::span<const Node> expressions,
                          const model::Memory* memory) {
  std::vector<Node> replacements = variable_nodes(graph, 0, system.size());
  for (const model::DelayedTerm& term : system.delayed)
    replacements.push_back(system.is_derivative(term.lag) ? graph.constant(0) : graph.variable(term.state));
  if (system.integrals > 0) {
    const std::vector<Node> averages = averages_at_rest(graph, *memory, replacements);
    replacements.insert(replacements.end(), averages.begin(), averages.end());
  }
  replacements.push_back(graph.constant(0));
  return substitute(graph, expressions, replacements);
}

std::vector<Node> steady_inputs(model::Graph& graph, const model::System& system) {
  std::vector<Node> inputs = variable_nodes(graph, 0, system.size());
  for (std::size_t k = 0; k < system.free.size(); ++k) inputs.push_back(graph.parameter(static_cast<int>(k)));
  return inputs;
}

SteadyState::SteadyState(const model::System& given)
    : system_(&given), size_(given.size()), parameters_(given.free.size()) {
  const model::System& system = model::exact_form(given);
  const model::Memory* memory = given.memory.get();
  model::Graph graph = system.graph;
  const auto compile = [&](std::span<const Node> nodes) {
    return Function{model::Tape(graph, nodes), std::vector<double>(nodes.size())};
  };
  const std::vector<Node> inputs = steady_inputs(graph, system);
  const int input_count = static_cast<int>(inputs.size());
  variables_.resize(size_ + input_count);

  const std::vector<Node> rates = at_rest(graph, system, system.rates, memory);
  const std::vector<model::Partial> entries = model::jacobian(graph, rates, inputs);
  for (const model::Partial& entry : entries) jacobian_.push_back({entry.row, entry.column, 0});
  rates_ = compile(rates);
  entries_ = compile(values_of(entries));
  std::vector<Node> deciding = rates;
  deciding.insert(deciding.end(), system.constraints.begin(), system.constraints.end());
  if (system.state_dependent_lags) deciding.insert(deciding.end(), system.lags.begin(), system.lags.end());
  const std::vector<Node> used = model::reachable(graph, deciding);
  for (int k = size_; k < input_count; ++k)
    moves_equilibria_.push_back(std::ranges::count(used, inputs[k]) > 0);

  // Differentiating before the substitution keeps each delayed term apart from its state.
  const auto terms = model::jacobian(graph, system.rates,
                                     variable_nodes(graph, 0, system.time_variable() - system.integrals));
  linearization_.size = size_;
  linearization_.lags.resize(system.lags.size());
  for (const model::Partial& term : terms) {
    const model::DelayedTerm source = term.column < size_ ? model::DelayedTerm{term.column, spectrum::no_lag}
                                                          : system.delayed[term.column - size_];
    linearization_.add_term({term.row, source.state, source.lag, 0});
  }
  CoefficientNodes coefficients{values_of(terms), system.lags};
  if (memory) add_averaged_terms(graph, *memory, linearization_, coefficients);
  std::vector<Node> linear = coefficients.all();
  add_derivatives(system, linearization_, linear);
  change_ = linearization_;
  linear = at_rest(graph, system, linear, memory);
  linear_ = compile(linear);
  slope_ = compile(directional_derivative(graph, linear, inputs, variable_nodes(graph, size_, input_count)));

  for (const model::Partial& entry : entries) {
    if (entry.column >= size_) linear.push_back(entry.value);
  }
  Node sum = graph.constant(0);
  for (std::size_t k = 0; k < linear.size(); ++k) {
    sum = graph.add(sum, graph.multiply(graph.variable(size_ + static_cast<int>(k)), linear[k]));
  }
  const std::vector<model::Partial> gradient = model::jacobian(graph, {&sum, 1}, inputs);
  for (const model::Partial& partial : gradient) gradient_columns_.push_back(partial.column);
  gradient_ = compile(values_of(gradient));

  if (&system != &given) graph = given.graph;
  std::vector<Node> margins = given.constraints;
  margins.insert(margins.end(), given.lags.begin(), given.lags.end());
  margins_ = compile(at_rest(graph, given, margins));
  reported_ = compile(at_rest(graph, given, values_of(given.reported)));
  aux_ = compile(at_rest(graph, given, values_of(given.aux)));
}

// A root on the imaginary axis may have a real part of either sign.
bool SteadyState::converges_at(spectrum::Complex z) const {
  constexpr double axis_rounding = 1e-9;
  return z.real() >= -axis_rounding * std::abs(z) ||
         z.real() > (1 - axis_rounding) * model::abscissa(*system_, parameters_);
}

void SteadyState::move_to(std::span<const double> state, std::span<const double> parameters) {
  std::ranges::copy(state, variables_.begin());
  std::ranges::copy(parameters, parameters_.begin());
}

std::span<const double> SteadyState::evaluate(Function& function) {
  function.tape.set_parameters(parameters_);
  function.tape.evaluate(variables_, function.values);
  return function.values;
}

std::span<const double> SteadyState::rates() { return evaluate(rates_); }
std::span<const double> SteadyState::reported() { return evaluate(reported_); }
std::span<const double> SteadyState::aux() { return evaluate(aux_); }
std::span<const double> SteadyState::margins() { return evaluate(margins_); }

const std::vector<Entry>& SteadyState::jacobian() {
  const auto values = evaluate(entries_);
  for (std::size_t k = 0; k < values.size(); ++k) jacobian_[k].value = values[k];
  return jacobian_;
}

const spectrum::LinearSystem& SteadyState::linearization() {
  linearization_.set_coefficients(evaluate(linear_));
  return linearization_;
}

spectrum::LinearSystem SteadyState::linearization_slope(std::span<const double> direction) {
  std::ranges::copy(direction, variables_.begin() + size_);
  std::ranges::transform(evaluate(slope_), slope_.values.begin(), tame);
  change_.set_coefficients(slope_.values);
  return change_;
}

double SteadyState::diagonal_rounding() {
  constexpr double parameter_rounding = 1e-14;  // Relative: some tens of operations.
  const auto direction = variables_.begin() + size_;
  std::ranges::copy(parameters_, std::fill_n(direction, size_, 0.0));
  change_.set_coefficients(evaluate(slope_));
  return parameter_rounding * largest_diagonal_term(change_);
}

DerivativeWeights SteadyState::zero_weights() const {
  return {spectrum::CoefficientWeights(linearization_), std::vector<spectrum::Complex>(jacobian_.size())};
}

// The real and the imaginary parts of the weights are a batch of two points.
const std::vector<spectrum::Complex>& SteadyState::gradient(const DerivativeWeights& weights) {
  batch_.clear();
  const auto append = [&](spectrum::Complex value) {
    batch_.push_back(value.real());
    batch_.push_back(value.imag());
  };
  for (int i = 0; i < size_; ++i) append({variables_[i], variables_[i]});
  weights.coefficients.for_each(append);
  for (std::size_t k = 0; k < jacobian_.size(); ++k) {
    if (jacobian_[k].column >= size_) append(weights.entries[k]);
  }
  gradient_.values.resize(2 * gradient_columns_.size());
  gradient_.tape.set_parameters(parameters_);
  gradient_.tape.evaluate_batch(2, batch_, gradient_.values);

  gradient_values_.assign(size_ + parameters_.size(), 0);
  for (std::size_t k = 0; k < gradient_columns_.size(); ++k) {
    gradient_values_[gradient_columns_[k]] = {tame(gradient_.values[2 * k]),
                                              tame(gradient_.values[2 * k + 1])};
  }
  return gradient_values_;
}

void add_pinned_jacobian(std::span<const Entry> jacobian, int states, const std::vector<bool>& held,
                         continuation::LinearSolver<double>& matrix, double cap) {
  for (const auto& [row, column, value] : jacobian) {
    if (column < std::ssize(held) && !held[row] && !held[column])
      matrix.add(row, column, std::clamp(value, -cap, cap));
  }
  for (int i = 0; i < states; ++i) {
    if (held[i]) matrix.add(i, i, 1);
  }
}

}  // namespace taufold::equilibria
