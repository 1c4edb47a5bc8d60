#include "model/integrals/inspection.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "model/integrals/affine.hpp"
#include "model/integrals/plan.hpp"

namespace taufold::model {

// What depends on the states is watched as the solution is computed.
void refuse_misplaced_integrals(const Definition& definition, Rewriter& fold, Graph& graph,
                                std::span<const FreeParameter> free) {
  // A length x counts as negative if x < -limit_rounding, so that 0.3 - 3*0.1 does not.
  constexpr double limit_rounding = 1e-14;
  const auto refuse_negative = [&](Node written, SourceLocation place, const std::string& message) {
    const Node length = at_time(graph, fold(written), graph.constant(definition.settings.t0.value_or(0)));
    if (graph.varies(length)) return;
    const ParameterSamples samples(graph, {&length, 1}, free);
    const std::vector<double> values = samples.values(graph, length);
    const auto least = static_cast<int>(std::ranges::min_element(values) - values.begin());
    if (!(values[least] < -limit_rounding)) return;
    definition.source.fail(place, message + samples.where(least) +
                                      (samples.size() > 1 ? "; narrow the range" : "; check its limits"));
  };
  for (const auto& [width, offsets, place] : definition.integrals) {
    if (!offsets.empty()) refuse_negative(width, place, "the limits of this integral are reversed");
    for (const Node offset : offsets) refuse_negative(offset, place, "this integral reaches into the future");
  }
}

void refuse_closed_window(Graph& graph, Node width, std::span<const Node> expressions,
                          std::span<const FreeParameter> free, const Origin& origin) {
  const ParameterSamples samples(graph, {&width, 1}, free);
  const std::vector<double> widths = samples.values(graph, width);
  const auto closed = static_cast<int>(std::ranges::find(widths, 0.0) - widths.begin());
  if (closed == samples.size()) return;
  for (const Node node : reachable(graph, expressions)) {
    if (graph.op(node) != Op::divide || graph.varies(graph.operands(node)[1])) continue;
    if (value_at(graph, graph.operands(node)[1], samples[closed]) != 0) continue;
    origin.fail("this window has no width" + samples.where(closed) +
                ", where the equations divide by zero; narrow the range");
  }
}

// Terms that are not integrable by themselves may be so together, as in (exp(-s) - exp(-2 s)) / s.
bool are_densities(Graph& graph, std::span<const GammaTerm> terms, std::span<const FreeParameter> free,
                   const Origin& origin) {
  for (const GammaTerm& term : terms) {
    const ParameterSamples samples(graph, std::array{term.factor, term.power, term.rate}, free);
    const std::vector<double> factors = samples.values(graph, term.factor);
    const std::vector<double> powers = samples.values(graph, term.power);
    const std::vector<double> rates = samples.values(graph, term.rate);
    for (int k = 0; k < samples.size(); ++k) {
      if (!std::isfinite(factors[k] + powers[k] + rates[k]))
        origin.fail("this kernel is not finite" + samples.where(k));
      if (powers[k] > -1 && rates[k] > 0) continue;
      if (terms.size() > 1 && rates[k] > 0) return false;
      origin.fail("this kernel is not integrable" + samples.where(k) +
                  (rates[k] > 0 ? "; at the lag 0 it must grow more slowly than 1/s"
                                : "; on the whole past it must decay, as exp(-a*s) does"));
    }
  }
  return true;
}

std::pair<Node, Node> at_ordinary_state(Graph& graph, Node body, Node lag, Node width, Node time,
                                        std::span<const FreeParameter> free, const Origin& origin) {
  for (const double size : {0.37, 2.9, 0.011, -0.43, 170.0}) {
    Rewriter probe(graph, graph, [&](Node node, const Operands& operands) -> std::optional<Node> {
      if (graph.op(node) == Op::time) return time;
      // Delayed states differ from present ones, or their differences would hide the kernel.
      if (graph.op(node) == Op::delay) return graph.multiply(graph.constant(1.17), operands[0]);
      if (graph.op(node) != Op::variable) return std::nullopt;
      return graph.constant(size * (1 + 0.13 * (graph.index(node) % 7)));
    });
    const Node kernel = probe(body);
    Node length = probe(width);
    if (graph.varies(width) && graph.is_constant(length, 0)) length = graph.constant(1);
    const Node middle =
        graph.is_constant(width, INFINITY) ? graph.constant(1) : graph.multiply(graph.constant(0.41), length);
    const Node value = replaced(graph, kernel, lag, middle);
    const ParameterSamples samples(graph, {&value, 1}, free);
    if (std::isfinite(samples.values(graph, value)[samples.size() / 2])) return {kernel, length};
  }
  origin.fail("this integrand is not finite at any state that was tried");
}

std::vector<Node> segment_starts(Graph& graph, Node expression, Node lag, Node width,
                                 std::span<const FreeParameter> free) {
  const ParameterSamples samples(graph, std::array{expression, width}, free);
  std::vector<Node> points = switching_points(graph, expression, lag);
  std::ranges::stable_sort(points, {},
                           [&](Node point) { return value_at(graph, point, samples[samples.size() / 2]); });
  const auto ever_below = [&](Node a, Node b) {
    return std::ranges::any_of(samples.values(graph, graph.subtract(a, b)), [](double x) { return x < 0; });
  };
  const auto choose = [&](Node a, Node b, Node if_less, Node otherwise) {
    return graph.apply(Op::select, graph.apply(Op::less, a, b), if_less, otherwise);
  };
  std::vector<Node> starts{graph.constant(0)};
  for (Node point : points) {
    const Node last = starts.back();
    if (!ever_below(last, point) || !ever_below(point, width)) continue;
    if (ever_below(point, last)) point = choose(point, last, last, point);
    if (ever_below(width, point)) point = choose(width, point, width, point);
    starts.push_back(point);
  }
  return starts;
}

}  // namespace taufold::model
