// Derivatives of fractional order. See docs/fractional-order.md.
#include <algorithm>

#include "model/system/equations.hpp"

namespace taufold::model {
namespace {

void refuse_bad_order(const Graph& graph, const Formula& order, std::span<const FreeParameter> free,
                      const Source& source) {
  for (const auto& [value, where] : corner_values(graph, order.value, free)) {
    if (value > 0 && value <= 1) continue;
    const char* fix = !where.empty() ? "; narrow the range"
                      : value > 1    ? "; write it as two equations, x' = v and D^(order-1) v = ..."
                                     : "";
    source.fail(order.place, "the order of a derivative must be above 0 and at most 1, but this is " +
                                 number_text(value) + where + fix);
  }
}

}  // namespace

void refuse_bad_power(Graph& graph, const Formula& power, Node leading, std::span<const FreeParameter> free,
                      const Source& source) {
  for (const auto& [value, where] : corner_values(graph, power.value, free)) {
    if (value > 0 || (value == 0 && power.value != leading)) continue;
    source.fail(power.place, "a power is " + number_text(value) + where +
                                 "; none may be negative, and the highest must be positive");
  }
  for (const auto& [value, where] : corner_values(graph, graph.subtract(leading, power.value), free)) {
    if (value < 0)
      source.fail(power.place, "another power becomes the highest" + where + "; narrow the range");
  }
}

void check_orders(const Model& model, const System& system, std::span<const FreeParameter> ranges) {
  const Definition& definition = Definition::of(model);
  if (system.orders.empty()) return;
  if (definition.characteristic) {
    Graph graph = system.graph;
    const SourceLocation place = definition.characteristic->formula.place;
    refuse_bad_power(graph, {system.orders[0], place}, system.orders[0], ranges, definition.source);
    for (const std::optional<Node>& power : system.derivative_orders) {
      if (power) refuse_bad_power(graph, {*power, place}, system.orders[0], ranges, definition.source);
    }
    return;
  }
  for (int i = 0; i < system.size(); ++i) {
    const auto written =
        definition.orders[std::ranges::find(definition.states, system.states[i]) - definition.states.begin()];
    if (written)
      refuse_bad_order(system.graph, {system.orders[i], written->place}, ranges, definition.source);
  }
}

void set_orders(const Definition& definition, Rewriter& fold, std::span<const FreeParameter> free,
                System& system) {
  Graph& graph = system.graph;
  if (std::ranges::none_of(definition.orders, [](const auto& order) { return order.has_value(); })) return;
  for (const std::optional<Formula>& written : definition.orders) {
    system.orders.push_back(written ? fold(written->value) : graph.constant(1));
    if (written && definition.is_map)
      definition.source.fail(written->place, "a map cannot have a derivative");
    if (written) refuse_bad_order(graph, {system.orders.back(), written->place}, free, definition.source);
  }
  if (std::ranges::all_of(system.orders, [&](Node order) { return graph.is_constant(order, 1); })) {
    system.orders.clear();
  } else {
    system.form = forms::fractional;
  }
}

}  // namespace taufold::model
