#include "equilibria/averages.hpp"

#include <map>

#include "model/algebra/derivatives.hpp"
#include "model/algebra/traversal.hpp"
#include "spectrum/matrix/transforms.hpp"

namespace taufold::equilibria {

std::vector<model::Node> averages_at_rest(model::Graph& graph, const model::Memory& memory,
                                          std::span<const model::Node> variables) {
  std::vector<model::Node> values;
  for (const model::Average& average : memory.averages) values.push_back(average.signal);
  values = model::substitute(graph, values, variables);
  for (std::size_t k = 0; k < values.size(); ++k) {
    const model::Kernel& kernel = memory.kernels[memory.averages[k].kernel];
    if (kernel.shape == model::Kernel::Shape::window)
      values[k] = graph.multiply(kernel.coefficients[0], values[k]);
  }
  return values;
}

void add_averaged_terms(model::Graph& graph, const model::Memory& memory, spectrum::LinearSystem& linear,
                        CoefficientNodes& nodes) {
  if (memory.averages.empty()) return;
  const model::System& system = memory.exact.value();
  linear.shapes.resize(linear.lags.size());
  std::map<std::pair<int, int>, int> factors;
  const auto factor_of = [&](int number, int lag) {
    const auto [known, is_new] = factors.try_emplace({number, lag}, static_cast<int>(linear.lags.size()));
    if (!is_new) return known->second;
    const model::Kernel& kernel = memory.kernels[number];
    const bool gamma = kernel.shape == model::Kernel::Shape::gamma;
    linear.lags.push_back(0);
    linear.shapes.push_back({gamma ? &spectrum::gamma_kind() : &spectrum::window_kind(),
                             std::vector<double>(1 + kernel.coefficients.size())});
    nodes.lags.push_back(lag == spectrum::no_lag ? graph.constant(0) : system.lags[lag]);
    nodes.shapes.push_back(kernel.width);
    nodes.shapes.insert(nodes.shapes.end(), kernel.coefficients.begin(), kernel.coefficients.end());
    return known->second;
  };
  for (int number = 0; number < std::ssize(memory.kernels); ++number) factor_of(number, spectrum::no_lag);

  std::vector<model::Node> variables(system.time_variable());
  for (int k = 0; k < system.time_variable(); ++k) variables[k] = graph.variable(k);
  const auto plain = std::span(variables).first(system.time_variable() - system.integrals);
  std::vector<model::Node> signals;
  for (const model::Average& average : memory.averages) signals.push_back(average.signal);
  std::vector<std::vector<model::Partial>> slopes(signals.size());
  for (const model::Partial& slope : model::jacobian(graph, signals, plain))
    slopes[slope.row].push_back(slope);
  for (const auto& [row, average, gain] :
       model::jacobian(graph, system.rates, std::span(variables).last(system.integrals))) {
    for (const model::Partial& slope : slopes[average]) {
      const model::DelayedTerm source = slope.column < system.size()
                                            ? model::DelayedTerm{slope.column, spectrum::no_lag}
                                            : system.delayed[slope.column - system.size()];
      linear.add_term({row, source.state, factor_of(memory.averages[average].kernel, source.lag), 0});
      nodes.terms.push_back(graph.multiply(gain, slope.value));
    }
  }
}

}  // namespace taufold::equilibria
