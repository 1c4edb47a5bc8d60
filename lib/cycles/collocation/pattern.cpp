#include "cycles/collocation/pattern.hpp"

#include <algorithm>
#include <numeric>

#include "model/algebra/traversal.hpp"

namespace taufold::cycles {
namespace {

// In a system of n states, "many" are at least a quarter of them and at least 16, and "few" are at most n
// / 8.
int many_of(int states) { return std::max(16, states / 4); }
int few_of(int states) { return states / 8; }

// Cuthill-McKee: breadth first, from states with few neighbours.
std::vector<int> banded_positions(const std::vector<std::vector<int>>& neighbours) {
  const int n = static_cast<int>(neighbours.size());
  std::vector<int> starts(n);
  std::iota(starts.begin(), starts.end(), 0);
  std::ranges::stable_sort(starts, {}, [&](int state) { return neighbours[state].size(); });

  std::vector<int> position(n, -1);
  std::vector<int> order;
  const auto visit = [&](int state) {
    if (position[state] >= 0) return;
    position[state] = static_cast<int>(order.size());
    order.push_back(state);
  };
  std::size_t next = 0;
  for (const int start : starts) {
    for (visit(start); next < order.size(); ++next) std::ranges::for_each(neighbours[order[next]], visit);
  }
  return position;
}

bool gathers_many_states(const model::System& system, model::Node expression) {
  int states = 0;
  for (const model::Node node : model::reachable(system.graph, {&expression, 1})) {
    if (system.graph.op(node) != model::Op::variable) continue;
    if (system.graph.index(node) >= system.size()) return false;
    ++states;
  }
  return states >= many_of(system.size());
}

// Whether each state is one of a few that are linked to many.
std::vector<bool> border_states(const std::vector<Entry>& links, int states) {
  std::vector<int> degree(states, 0);
  for (const auto& [a, b] : links) {
    ++degree[a];
    ++degree[b];
  }
  std::vector<bool> border(states);
  for (int s = 0; s < states; ++s) border[s] = degree[s] >= many_of(states);
  if (std::ranges::count(border, true) > few_of(states)) border.assign(states, false);
  return border;
}

}  // namespace

// They are the largest expressions that many rates share: operands of what few rates use.
std::vector<model::Node> find_mean_fields(const model::System& system) {
  const model::Graph& graph = system.graph;
  const int many = many_of(system.size());
  if (system.size() < many) return {};
  model::NodeMap<int> users;
  model::NodeMap<int> last_user;  // From 1.
  for (int row = 1; row <= system.size(); ++row) {
    const auto counted = [&](model::Node node) { return last_user[node] == row || users[node] >= many; };
    model::walk(graph, system.rates[row - 1], counted, [&](model::Node node) {
      last_user[node] = row;
      ++users[node];
    });
  }
  std::vector<model::Node> means;
  model::NodeMap<char> tried;
  for (const model::Node node : model::reachable(graph, system.rates)) {
    for (int k = 0; k < operand_count(graph.op(node)) && users[node] < many; ++k) {
      const model::Node operand = graph.operands(node)[k];
      if (users[operand] < many || std::exchange(tried[operand], 1) != 0) continue;
      if (gathers_many_states(system, operand)) means.push_back(operand);
      if (std::ssize(means) > few_of(system.size())) return {};
    }
  }
  return means;
}

void order_states(Pattern& pattern, int states) {
  std::vector<Entry> links = pattern.current;
  for (const Entry& entry : pattern.delayed) links.push_back({entry.row, pattern.terms[entry.column].state});
  const std::vector<bool> border = border_states(links, states);
  std::vector<int> number(states);  // Among those in the band.
  for (int s = 0; s < states; ++s) number[s] = border[s] ? -1 : pattern.banded++;
  std::vector<std::vector<int>> neighbours(pattern.banded);
  for (const auto& [a, b] : links) {
    if (border[a] || border[b]) continue;
    neighbours[number[a]].push_back(number[b]);
    neighbours[number[b]].push_back(number[a]);
  }
  const std::vector<int> in_band = banded_positions(neighbours);
  for (int s = 0, next = pattern.banded; s < states + pattern.means; ++s)
    pattern.position.push_back(s < states && !border[s] ? in_band[number[s]] : next++);
  for (std::size_t k = 0; k < links.size(); ++k) {
    const auto [a, b] = links[k];
    if (border[a] || border[b]) continue;
    pattern.bandwidth = std::max(pattern.bandwidth, std::abs(pattern.position[a] - pattern.position[b]));
    if (k < pattern.current.size()) pattern.current_bandwidth = pattern.bandwidth;
  }
}

}  // namespace taufold::cycles
