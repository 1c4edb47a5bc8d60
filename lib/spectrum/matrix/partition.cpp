#include "spectrum/matrix/partition.hpp"

#include <algorithm>

namespace taufold::spectrum {
namespace {

// Tarjan's algorithm, without recursion, so that a chain of any length fits.
class ComponentSearch {
 public:
  ComponentSearch(const LinearSystem& system, const LinearSystem* slope)
      : vertices_(system.size), edges_(system.terms.size()) {
    for (int k = 0; k < std::ssize(system.terms); ++k) {
      const Term& term = system.terms[k];
      if (term.value == 0 && (slope == nullptr || slope->terms[k].value == 0)) continue;
      edges_[k] = {term.column, vertices_[term.row].next_edge};
      vertices_[term.row].next_edge = k;
    }
    for (int start = 0; start < system.size; ++start) {
      if (vertices_[start].order == none) explore(start);
    }
  }

  /// One state of the component of the given one, the same for all its members.
  int leader(int state) const { return vertices_[state].leader; }

 private:
  static constexpr int none = -1;
  struct Vertex {
    int next_edge = none;
    int order = none;
    int lowest = none;
    int parent = none;
    int below = none;  // On the stack of open vertices.
    int leader = none;
  };
  struct Edge {
    int target;
    int next;
  };

  int open(int state, int parent) {
    Vertex& vertex = vertices_[state];
    vertex.order = vertex.lowest = visited_++;
    vertex.parent = parent;
    vertex.below = top_;
    return top_ = state;
  }

  int close(int state) {
    const Vertex& vertex = vertices_[state];
    if (vertex.lowest == vertex.order) {
      for (; top_ != vertex.below; top_ = vertices_[top_].below) vertices_[top_].leader = state;
    } else {
      vertices_[vertex.parent].lowest = std::min(vertices_[vertex.parent].lowest, vertex.lowest);
    }
    return vertex.parent;
  }

  void explore(int start) {
    for (int state = open(start, none); state != none;) {
      Vertex& vertex = vertices_[state];
      if (vertex.next_edge == none) {
        state = close(state);
        continue;
      }
      const Edge edge = edges_[vertex.next_edge];
      vertex.next_edge = edge.next;
      const Vertex& target = vertices_[edge.target];
      if (target.order == none) {
        state = open(edge.target, state);
      } else if (target.leader == none) {
        vertex.lowest = std::min(vertex.lowest, target.order);
      }
    }
  }

  std::vector<Vertex> vertices_;
  std::vector<Edge> edges_;
  int visited_ = 0;
  int top_ = none;
};

}  // namespace

Partition strong_components(const LinearSystem& system, const LinearSystem* slope) {
  const ComponentSearch search(system, slope);
  Partition partition{std::vector<int>(system.size, -1), std::vector<int>(system.size)};
  std::vector<int> sizes(system.size);
  for (int state = 0; state < system.size; ++state) {
    int& component = partition.component[search.leader(state)];
    if (component < 0) component = partition.count++;
    partition.component[state] = component;
    partition.position[state] = sizes[component]++;
  }
  return partition;
}

std::vector<LinearSystem> diagonal_blocks(const LinearSystem& system, const Partition& partition) {
  if (partition.count == 1) return std::vector<LinearSystem>(1, system);
  std::vector<LinearSystem> blocks(partition.count, {.lags = system.lags, .shapes = system.shapes});
  for (const int component : partition.component) ++blocks[component].size;
  for (std::size_t i = 0; i < system.orders.size(); ++i)
    blocks[partition.component[i]].orders.push_back(system.orders[i]);
  for (const Term& term : system.terms) {
    const int component = partition.component[term.row];
    if (component != partition.component[term.column]) continue;
    blocks[component].terms.push_back(
        {partition.position[term.row], partition.position[term.column], term.lag, term.value});
  }
  return blocks;
}

std::vector<bool> block_states(const LinearSystem& system, int state) {
  const std::vector<int> component = strong_components(system).component;
  std::vector<bool> members(system.size);
  for (int i = 0; i < system.size; ++i) members[i] = component[i] == component[state];
  return members;
}

}  // namespace taufold::spectrum
