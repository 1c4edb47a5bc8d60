#include <algorithm>

#include "model/system/equations.hpp"

namespace taufold::model {
namespace {

/// The states that an expression reads, now or in the past.
std::vector<int> states_read(const Graph& graph, std::span<const Node> expressions) {
  std::vector<int> states;
  for (const Node node : reachable(graph, expressions)) {
    if (graph.op(node) == Op::variable) states.push_back(graph.index(node));
  }
  return states;
}

/// The states that no rate reads, but for the rates of others like them.
std::vector<bool> find_running_totals(const System& system) {
  std::vector<bool> unread(system.size());
  for (std::size_t count = system.size(); count > 0;) {
    std::vector<Node> rates;
    for (int i = 0; i < system.size(); ++i) {
      if (!unread[i]) rates.push_back(system.rates[i]);
    }
    const std::vector<int> read = states_read(system.graph, rates);
    unread.assign(system.size(), true);
    for (const int i : read) unread[i] = false;
    if (read.size() == count) return unread;
    count = read.size();
  }
  return std::vector<bool>(system.size());  // A system needs a state.
}

}  // namespace

void leave_out_running_totals(Equations& equations) {
  System& system = equations.system;
  Graph& graph = system.graph;
  const std::vector<bool> is_total = find_running_totals(system);
  if (std::ranges::count(is_total, true) == 0) return;
  const auto reads_total = [&](Node node) {
    return std::ranges::any_of(states_read(graph, {&node, 1}), [&](int i) { return is_total[i]; });
  };

  std::string names;
  const auto leave_out = [&](std::vector<Quantity>& quantities) {
    std::erase_if(quantities, [&](const Quantity& quantity) {
      if (!reads_total(quantity.value)) return false;
      names += (names.empty() ? "" : ", ") + quantity.name;
      system.left_out.push_back(quantity.name);
      return true;
    });
  };
  leave_out(system.reported);
  leave_out(system.aux);
  system.notes.push_back(
      names + (system.left_out.size() == 1 ? " is" : " are") +
      " left out: no other equation depends on such a running total, so it may take any value, "
      "and may keep changing while the other states rest");
  std::erase_if(equations.domain,
                [&](const Inequality& each) { return reads_total(each.low) || reads_total(each.high); });

  std::vector<int> kept;
  std::vector<Node> values(system.size());
  for (int i = 0; i < system.size(); ++i) {
    if (is_total[i]) continue;
    values[i] = graph.variable(static_cast<int>(kept.size()));
    kept.push_back(i);
  }
  keep_states(equations, kept, values);
}

}  // namespace taufold::model
