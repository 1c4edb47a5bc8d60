#include "model/system/differences.hpp"

#include <cmath>

#include "model/system/equations.hpp"

namespace taufold::model {
namespace {

// Each step of a lag adds a coordinate to the map.
constexpr int longest_lag_of_a_map = 1000;

Node difference(Graph& graph, Node next, Node state) {
  const Operands terms = graph.operands(next);
  if (graph.op(next) == Op::add && terms[0] == state) return terms[1];
  if (graph.op(next) == Op::add && terms[1] == state) return terms[0];
  if (graph.op(next) == Op::subtract && terms[0] == state) return graph.negate(terms[1]);
  return graph.subtract(next, state);
}

void require_whole_lag(const Graph& graph, const Formula& lag, const Source& source) {
  if (graph.varies(lag.value))
    source.fail(lag.place,
                "the lag of a map is a whole number, so it cannot depend on states or on the step");
  if (graph.uses_parameters(lag.value)) {
    source.fail(
        lag.place,
        "the lag of a map is a whole number, so its parameters cannot be varied; set each value in turn");
  }
  const double steps = graph.constant_value(lag.value).value_or(NAN);
  if (steps < 0) {
    source.fail(lag.place,
                "this is a later step, which is not known yet; put that state's formula here, or give the "
                "formula a name");
  }
  if (steps != std::floor(steps))
    source.fail(lag.place, "the lag of a map is a whole number of steps, not " + number_text(steps));
  if (steps > longest_lag_of_a_map) source.fail_limit(lag.place, "this lag", longest_lag_of_a_map, "steps");
}

}  // namespace

bool is_iterated(const Model& model) { return Definition::of(model).is_map; }

void make_differences(Equations& equations, const Source& source) {
  System& system = equations.system;
  system.form = forms::map;
  for (const Formula& lag : equations.lags) require_whole_lag(system.graph, lag, source);
  for (int i = 0; i < system.size(); ++i)
    system.rates[i] = difference(system.graph, system.rates[i], system.graph.variable(i));
}

Node next_value(Graph& graph, const System& system, int state) {
  const Node rate = system.rates[state];
  const Node now = graph.variable(state);
  if (graph.op(rate) == Op::subtract && graph.operands(rate)[1] == now) return graph.operands(rate)[0];
  return graph.add(now, rate);
}

}  // namespace taufold::model
