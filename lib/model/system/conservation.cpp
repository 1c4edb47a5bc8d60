#include <algorithm>
#include <cmath>
#include <numeric>

#include "model/algebra/polynomial.hpp"
#include "model/algebra/rate_of_past.hpp"
#include "model/system/equations.hpp"

namespace taufold::model {
namespace {

constexpr int most_states_for_totals = 500;

/// sum_i weights[i] x_i is conserved. The weight of `state` is 1, and the other states in it are kept.
struct Total {
  int state;
  std::map<int, Weight> weights;
};

/// Whether the rate has its own state for a factor, which makes x = 0 an invariant face.
bool has_face(const Polynomial& rate, Node state) {
  return !rate.empty() && std::ranges::all_of(rate, [&](const auto& term) {
    return std::ranges::any_of(term.first,
                               [&](const auto& part) { return part.first == state && part.second > 0; });
  });
}

/// Gaussian elimination on the rates: one that the earlier ones reduce to zero gives a total. States with an
/// invariant face come first, so that they are kept and their faces stay coordinate planes.
std::vector<Total> find_totals(Graph& graph, PolynomialAlgebra& algebra, std::vector<Polynomial> rates) {
  struct Row {
    Polynomial rate;
    std::map<int, Weight> weights;
    Monomial pivot;
  };
  std::vector<int> order(rates.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_partition(order.begin(), order.end(),
                        [&](int i) { return has_face(rates[i], graph.variable(i)); });
  std::vector<Row> rows;
  std::vector<Total> totals;
  for (const int state : order) {
    Row row{std::move(rates[state]), {{state, algebra.weight(1)}}};
    for (const Row& earlier : rows) {
      const auto term = row.rate.find(earlier.pivot);
      if (term == row.rate.end()) continue;
      const Weight ratio = algebra.combine(Op::divide, term->second, earlier.rate.at(earlier.pivot));
      const Weight factor = algebra.combine(Op::multiply, algebra.weight(-1), ratio);
      algebra.add_multiple(row.rate, factor, earlier.rate);
      algebra.add_multiple(row.weights, factor, earlier.weights);
      if (algebra.exhausted()) return totals;
    }
    if (row.rate.empty()) {
      for (auto& entry : row.weights) entry.second = algebra.tidied(entry.second);
      totals.push_back({state, std::move(row.weights)});
      continue;
    }
    const auto is_number = [&](const auto& term) { return graph.op(term.second.node) == Op::constant; };
    const auto number = std::ranges::find_if(row.rate, is_number);
    row.pivot = (number != row.rate.end() ? number : row.rate.begin())->first;
    rows.push_back(std::move(row));
  }
  return totals;
}

/// All totals, unless the model is too large; then the system says so.
std::vector<Total> search_for_totals(System& system, std::span<const FreeParameter> free) {
  std::vector<Total> totals;
  std::string obstacle;
  if (system.size() > most_states_for_totals) {
    obstacle = "with more than " + std::to_string(most_states_for_totals) + " states";
  } else {
    PolynomialAlgebra algebra(system.graph, free);
    if (std::optional<std::vector<Polynomial>> rates = algebra.expand(system.rates)) {
      totals = find_totals(system.graph, algebra, std::move(*rates));
    }
    if (algebra.exhausted() || algebra.left_products()) obstacle = "in equations too long to multiply out";
  }
  system.totals_may_remain = !obstacle.empty();
  if (system.totals_may_remain) system.notes.push_back(obstacle + ", a conserved total would go unnoticed");
  return totals;
}

/// "S + 2 I stays at its initial value 1", scaled so that the first weight is 1.
std::string total_in_words(const Total& total, Node amount, const System& system) {
  const Graph& graph = system.graph;
  const double scale = graph.constant_value(total.weights.begin()->second.node).value_or(1);
  std::string words;
  bool numbers_only = true;
  for (const auto& [state, weight] : total.weights) {
    const std::optional<double> known = graph.constant_value(weight.node);
    const double value = known.value_or(scale) / scale;
    const std::string size = known ? number_text(std::abs(value)) : "c(" + system.states[state] + ")";
    if (!words.empty()) words += value < 0 ? " - " : " + ";
    words += (size == "1" ? "" : size + " ") + system.states[state];
    numbers_only = numbers_only && known;
  }
  words += " stays at its initial value";
  if (const std::optional<double> value = graph.constant_value(amount))
    words += " " + number_text(*value / scale + 0.0);
  return numbers_only ? words : words + ", with weights c that depend on the parameters";
}

/// The model's states in terms of the kept ones, which are numbered anew.
std::vector<Node> solve_for_states(System& system, std::span<const Total> totals, std::span<const int> kept) {
  Graph& graph = system.graph;
  std::vector<Node> values(system.size());
  for (int i = 0; i < std::ssize(kept); ++i) values[kept[i]] = graph.variable(i);
  for (const Total& total : totals) {
    Node amount = graph.constant(0);
    Node others = amount;
    for (const auto& [state, weight] : total.weights) {
      amount = graph.add(amount, graph.multiply(weight.node, system.initial[state]));
      if (state != total.state) others = graph.add(others, graph.multiply(weight.node, values[state]));
    }
    values[total.state] = graph.subtract(amount, others);
    system.conserved.push_back(total_in_words(total, amount, system));
  }
  return values;
}

template <class T>
void keep_only(std::vector<T>& items, std::span<const int> kept) {
  std::vector<T> chosen;
  chosen.reserve(kept.size());
  for (const int i : kept) chosen.push_back(items[i]);
  items = std::move(chosen);
}

}  // namespace

void keep_states(Equations& equations, std::span<const int> kept, std::span<const Node> values) {
  System& system = equations.system;
  Graph& graph = system.graph;
  keep_only(system.states, kept);
  keep_only(system.rates, kept);
  if (!system.orders.empty()) keep_only(system.orders, kept);
  keep_only(system.history, kept);
  keep_only(system.initial, kept);
  // The states are in the order of those reported.
  system.reported_index.clear();
  for (int k = 0; k < std::ssize(system.reported); ++k) {
    const std::size_t next = system.reported_index.size();
    if (next < kept.size() && system.reported[k].name == system.states[next])
      system.reported_index.push_back(k);
  }
  Rewriter reduce(graph, graph, [&](Node node, const Operands& operands) -> std::optional<Node> {
    if (graph.op(node) == Op::variable) return values[graph.index(node)];
    if (graph.op(node) == Op::delay) return delayed(graph, operands[0], operands[1]);
    if (graph.op(node) == Op::derivative) {
      // A lag of zero would leave no delayed terms to differentiate.
      const Node rate = rate_of_past(graph, delayed(graph, operands[0], graph.constant(1))).value_or(Node{});
      return Rewriter(graph, graph, [&](Node part, const Operands& parts) -> std::optional<Node> {
        if (graph.op(part) != Op::derivative) return std::nullopt;
        return graph.apply(Op::derivative, parts[0], operands[1], parts[2]);
      })(rate);
    }
    return std::nullopt;
  });
  equations.rewrite(reduce);
}

void eliminate_conserved_totals(Equations& equations, std::span<const FreeParameter> free,
                                const Definition& definition) {
  System& system = equations.system;
  if (system.size() < 2) return;
  std::vector<Total> totals = search_for_totals(system, free);
  // Derivatives of different orders do not add up to that of a total.
  std::erase_if(totals, [&](const Total& total) {
    return !system.orders.empty() && std::ranges::any_of(total.weights, [&](const auto& entry) {
      return system.orders[entry.first] != system.orders[total.state];
    });
  });
  // Where nothing moves at all, one state stays, since a system needs one.
  if (std::ssize(totals) == system.size()) totals.erase(totals.begin());
  if (totals.empty()) return;

  std::vector<int> kept = system.reported_index;
  for (const Total& total : totals) {
    for (const auto& entry : total.weights) {
      require_initial_value(definition, system, entry.first, ", and a conserved total depends on it");
    }
    std::erase(kept, total.state);
  }
  const std::vector<Node> values = solve_for_states(system, totals, kept);
  system.notes.insert(system.notes.end(), system.conserved.begin(), system.conserved.end());
  keep_states(equations, kept, values);
}

}  // namespace taufold::model
