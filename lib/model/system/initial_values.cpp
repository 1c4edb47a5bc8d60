#include <cmath>
#include <numeric>

#include "model/algebra/tape.hpp"
#include "model/integrals/normal_form.hpp"
#include "model/syntax/names.hpp"
#include "model/system/equations.hpp"

namespace taufold::model {
namespace {

SourceLocation initial_value_place(const Definition& definition, int state) {
  const Formula fallback = definition.histories[state].value_or(definition.rates[state]);
  return definition.inits[state].value_or(fallback).place;
}

std::string undefined_start(const System& system, int state) {
  return "the initial value of " + quote(system.states[state]) + " is not a finite number";
}

/// Finds each state's history and initial value, after those of the states that they name.
class InitialValues {
 public:
  InitialValues(const Definition& definition, Rewriter& fold, System& system)
      : definition_(definition), system_(system), graph_(system.graph) {
    const Node zero = graph_.constant(0);
    for (int i = 0; i < system.size(); ++i) {
      const std::optional<Formula>& history = definition.histories[i];
      const std::optional<Formula>& init = definition.inits[i];
      const Node start = init ? fold(init->value) : history ? fold(history->value) : zero;
      system.initial.push_back(start);
      system.history.push_back(history ? fold(history->value) : definition.init_sets_history ? start : zero);
      system.has_initial_values = system.has_initial_values || history || init;
    }
  }

  void override_with(const NamedValues& initial) {
    for (const auto& [name, value] : initial) {
      const int state = resolve_name(name, system_.states, "state", "");
      require_finite(name, value);
      system_.initial[state] = system_.history[state] = graph_.constant(value);
      system_.has_initial_values = true;
    }
  }

  /// In an integral, a state at an earlier time is its history.
  void read_earlier_states() {
    if (definition_.integrals.empty()) return;
    const std::vector<Node> written = system_.history;
    for (int i = 0; i < system_.size(); ++i) {
      for (Node* node : {&system_.initial[i], &system_.history[i]}) {
        *node = read_histories(graph_, *node, written);
        if (!graph_.uses_delay_node(*node)) continue;
        definition_.source.fail(initial_value_place(definition_, i),
                                "this integral reads a state whose own history is an integral");
      }
    }
  }

  void resolve() {
    const auto state_value = [&](Node node, const Operands&) -> std::optional<Node> {
      if (graph_.op(node) != Op::variable) return std::nullopt;
      return system_.initial[graph_.index(node)];
    };
    Rewriter at_start(graph_, graph_, [&](Node node, const Operands& operands) -> std::optional<Node> {
      if (graph_.op(node) == Op::time) return graph_.constant(definition_.settings.t0.value_or(0));
      return state_value(node, operands);
    });
    for (const int state : dependency_order()) system_.initial[state] = at_start(system_.initial[state]);
    system_.history = Rewriter(graph_, graph_, state_value)(system_.history);
  }

 private:
  /// A depth-first search in which a state's variable has its initial value for an operand.
  std::vector<int> dependency_order() const {
    enum class Mark : char { unseen, open, closed };
    NodeMap<Mark> marks;
    std::vector<int> order;
    std::vector<std::pair<Node, int>> stack;
    for (int root = 0; root < system_.size(); ++root) {
      if (marks[graph_.variable(root)] == Mark::unseen) stack.emplace_back(graph_.variable(root), 0);
      while (!stack.empty()) {
        const auto [node, next] = stack.back();
        const bool is_state = graph_.op(node) == Op::variable;
        marks[node] = Mark::open;
        ++stack.back().second;
        if (next == (is_state ? 1 : operand_count(graph_.op(node)))) {
          if (is_state) order.push_back(graph_.index(node));
          marks[node] = Mark::closed;
          stack.pop_back();
          continue;
        }
        const Node operand = is_state ? system_.initial[graph_.index(node)] : graph_.operands(node)[next];
        if (marks[operand] == Mark::open) fail_circular(stack);
        if (marks[operand] == Mark::unseen) stack.emplace_back(operand, 0);
      }
    }
    return order;
  }

  [[noreturn]] void fail_circular(std::vector<std::pair<Node, int>>& stack) const {
    while (graph_.op(stack.back().first) != Op::variable) stack.pop_back();
    const int state = graph_.index(stack.back().first);
    definition_.source.fail(
        initial_value_place(definition_, state),
        "circular definition: the initial value of " + quote(system_.states[state]) + " depends on itself");
  }

  const Definition& definition_;
  System& system_;
  Graph& graph_;
};

}  // namespace

void set_initial_values(const Definition& definition, Rewriter& fold, const NamedValues& overrides,
                        System& system) {
  InitialValues values(definition, fold, system);
  values.override_with(overrides);
  values.read_earlier_states();
  values.resolve();
}

void require_initial_value(const Definition& definition, const System& system, int state,
                           const std::string& consequence) {
  if (std::isfinite(system.graph.constant_value(system.initial[state]).value_or(0))) return;
  definition.source.fail(initial_value_place(definition, state),
                         undefined_start(system, state) + consequence);
}

void set_aside_undefined_initial_values(System& system, std::span<const FreeParameter> free) {
  std::vector<double> middle;
  middle.reserve(free.size());
  for (const FreeParameter& parameter : free) middle.push_back(std::midpoint(parameter.low, parameter.high));
  std::vector<double> values(system.size());
  Tape tape(system.graph, system.initial);
  tape.set_parameters(middle);
  tape.evaluate({}, values);

  std::vector<int> undefined;
  for (int i = 0; i < system.size(); ++i) {
    if (!std::isfinite(values[i])) undefined.push_back(i);
  }
  if (undefined.empty()) return;
  const auto is_number = [&](int i) { return system.graph.constant_value(system.initial[i]).has_value(); };
  const int first = undefined.front();
  system.notes.push_back(
      undefined_start(system, first) +
      (is_number(first) ? ", so 0 stands in for it" : " in the middle of the range, so it is no hint there") +
      (undefined.size() > 1 ? "; likewise " + std::to_string(undefined.size() - 1) + " more" : ""));
  for (const int i : undefined) {
    if (is_number(i)) system.initial[i] = system.history[i] = system.graph.constant(0);
  }
}

}  // namespace taufold::model
