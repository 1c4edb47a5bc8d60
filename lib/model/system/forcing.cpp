#include "model/system/forcing.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "model/algebra/derivatives.hpp"
#include "model/algebra/traversal.hpp"

namespace taufold::model {
namespace {

// Switches are sought between so many phases, which begin this share of their spacing before zero. Each is
// bisected until the bracket is <= switch_bracket; two that are <= same_switch apart differ by rounding.
constexpr int switch_scan = 1024;
constexpr double scan_offset = 0.37;
constexpr double switch_bracket = 4e-16;
constexpr double same_switch = 1e-13;
constexpr std::size_t most_switches = 2000;

// The rule for means has so many points in a period, each this far into its cell: off the middle, where a
// symmetric forcing has its own switches.
constexpr double quadrature_points = 16;
constexpr double within_cell = 0.47;

// Two values are the same if |difference| <= repeat_tolerance * the largest value. The phase itself has lost
// five digits after the last of the periods tried.
constexpr double repeat_tolerance = 1e-8;
// A mean is zero if |mean| <= zero_mean * the largest value.
constexpr double zero_mean = 1e-12;

double golden_fraction(int index) { return std::fmod(0.5 + index * std::numbers::phi, 1.0); }

std::vector<Node> rates_and_lags(const System& system) {
  std::vector<Node> roots = system.rates;
  roots.insert(roots.end(), system.lags.begin(), system.lags.end());
  return roots;
}

// The nodes of the rates and lags that depend on time, operands first.
struct TimedNodes {
  explicit TimedNodes(const System& system) {
    const Graph& graph = system.graph;
    for (const Node node : reachable(graph, rates_and_lags(system))) {
      if (graph.op(node) == Op::variable)
        (graph.index(node) == system.time_variable() ? timed : mixed)[node] = 1;
      for (int k = 0; k < operand_count(graph.op(node)); ++k) {
        if (timed[graph.operands(node)[k]] != 0) timed[node] = 1;
        if (mixed[graph.operands(node)[k]] != 0) mixed[node] = 1;
      }
      if (timed[node] != 0) nodes.push_back(node);
    }
  }

  std::vector<Node> nodes;
  NodeMap<char> timed;
  NodeMap<char> mixed;  // It depends on states.
};

// The expressions as functions of the phase alone, with the states at values in general position.
Tape tape_in_phase(const System& system, std::span<const Node> expressions) {
  Graph graph;
  Rewriter fix(system.graph, graph, [&](Node node, const Operands&) -> std::optional<Node> {
    if (system.graph.op(node) != Op::variable) return {};
    const int index = system.graph.index(node);
    return index == system.time_variable() ? graph.variable(0)
                                           : graph.constant(0.2 + 0.6 * golden_fraction(index + 1));
  });
  const std::vector<Node> outputs = fix(expressions);
  return {graph, outputs};
}

std::vector<double> at_phases(Tape tape, std::span<const double> parameters, std::span<const double> phases) {
  std::vector<double> values(tape.output_count() * phases.size());
  tape.set_parameters(parameters);
  tape.evaluate_batch(static_cast<int>(phases.size()), phases, values);
  return values;
}

double largest_finite(std::span<const double> values) {
  double largest = 0;
  for (const double value : values)
    largest = std::isfinite(value) ? std::max(largest, std::abs(value)) : largest;
  return largest;
}

// Finds where any level changes within a bracket. A pulse that lies wholly inside it is found by the change
// of another level, as that of the floor in mod(t, T).
class SwitchFinder {
 public:
  SwitchFinder(Tape levels, std::span<const double> parameters) : levels_(std::move(levels)) {
    levels_.set_parameters(parameters);
  }

  void search(double from, double to) { search(from, at(from), to, at(to)); }

  std::vector<double> found;

 private:
  std::vector<double> at(double phase) {
    std::vector<double> levels(levels_.output_count());
    levels_.evaluate({&phase, 1}, levels);
    for (double& level : levels) level = std::isfinite(level) ? level : 0;
    return levels;
  }

  void search(double from, const std::vector<double>& before, double to, const std::vector<double>& after) {
    if (before == after || found.size() > most_switches) return;
    if (to - from <= switch_bracket)
      return found.push_back(std::abs(to) <= same_switch ? 0 : to < 0 ? to + 1 : to);
    const double middle = (from + to) / 2;
    const std::vector<double> between = at(middle);
    search(from, before, middle, between);
    search(middle, between, to, after);
  }

  Tape levels_;
};

std::vector<Node> switch_levels(Graph& graph, TimedNodes& timed) {
  std::vector<Node> levels;
  for (const Node node : timed.nodes) {
    if (timed.mixed[node] != 0) continue;
    const Op op = graph.op(node);
    if (op == Op::floor || op == Op::less || op == Op::less_equal) levels.push_back(node);
    if (op == Op::abs || op == Op::atan2)
      levels.push_back(graph.apply(Op::less, graph.operands(node)[0], graph.constant(0)));
  }
  return levels;
}

Node at_phase(System& system, Node expression, double phase) {
  Graph& graph = system.graph;
  const Node time = graph.variable(system.time_variable());
  return Rewriter(graph, graph, [&](Node node, const Operands&) {
    return node == time ? std::optional(graph.constant(phase)) : std::nullopt;
  })(expression);
}

}  // namespace

std::vector<std::vector<double>> parameter_probes(std::span<const FreeParameter> free) {
  std::vector<std::vector<double>> probes(3);
  int draws = 0;
  for (std::size_t k = 0; k < probes.size(); ++k) {
    for (const FreeParameter& parameter : free) {
      const double spread = k == 0 ? 0.1 : 0.9;
      probes[k].push_back(
          std::lerp(parameter.low, parameter.high, 0.5 + spread * (golden_fraction(++draws) - 0.5)));
    }
  }
  return probes;
}

Forcing::Forcing(System& system, Node period, std::vector<std::vector<double>> probes)
    : probes_(std::move(probes)), period_node_(period) {
  Graph& graph = system.graph;
  std::vector<Node> outputs{period};
  for (int k = 0; k < std::ssize(system.free); ++k) {
    outputs.push_back(directional_derivative(graph, {&period, 1}, std::array{graph.parameter(k)},
                                             std::array{graph.constant(1)})[0]);
  }
  period_ = {graph, outputs};

  TimedNodes timed(system);
  levels_ = tape_in_phase(system, switch_levels(graph, timed));

  // From the top down, as far as the operands are periodic too.
  const std::vector<bool> periodic = repeats(tape_in_phase(system, timed.nodes), std::array{1.0}, 1);
  NodeMap<char> drifts;
  for (std::size_t k = 0; k < periodic.size(); ++k) drifts[timed.nodes[k]] = periodic[k] ? 0 : 1;
  NodeMap<char> reached;
  for (const Node root : rates_and_lags(system)) reached[root] = 1;
  std::vector<Node> nodes;
  for (auto node = timed.nodes.rbegin(); node != timed.nodes.rend(); ++node) {
    if (reached[*node] == 0) continue;
    const Operands all = graph.operands(*node);
    const auto operands = std::span(all).first(operand_count(graph.op(*node)));
    if (timed.mixed[*node] == 0 ||
        std::ranges::any_of(operands, [&](Node each) { return drifts[each] != 0; })) {
      nodes.push_back(*node);
    } else {
      for (const Node operand : operands) reached[operand] = 1;
    }
  }
  values_ = tape_in_phase(system, nodes);
  for (std::size_t k = 0; k < nodes.size(); ++k) {
    terms_.push_back({nodes[k], {}});
    terms_[k].steady =
        timed.mixed[nodes[k]] != 0 ? at_phase(system, nodes[k], golden_fraction(1)) : mean_of(system, k);
  }
}

// A mean that is zero but for rounding would pass for the size of the states that it drives.
Node Forcing::mean_of(System& system, std::size_t term) const {
  const Quadrature rule = quadrature(probes_.front());
  const std::vector<double>& phases = rule.phases;
  const Tape alone = tape_in_phase(system, {&terms_[term].node, 1});
  Node mean = system.graph.constant(0);
  for (std::size_t j = 0; j < phases.size(); ++j) {
    const Node value = at_phase(system, terms_[term].node, phases[j]);
    mean = system.graph.add(mean, system.graph.multiply(system.graph.constant(rule.weights[j]), value));
  }
  const bool vanishes = std::ranges::all_of(probes_, [&](const std::vector<double>& parameters) {
    const double size = largest_finite(at_phases(alone, parameters, phases));
    return std::abs(value_at(system.graph, mean, parameters)) <= zero_mean * size;
  });
  return vanishes ? system.graph.constant(0) : mean;
}

double Forcing::period(std::span<const double> parameters) const {
  return at_phases(period_, parameters, std::array{0.0}).front();
}

std::vector<double> Forcing::period_gradient(std::span<const double> parameters) const {
  std::vector<double> values = at_phases(period_, parameters, std::array{0.0});
  for (std::size_t k = 1; k < values.size(); ++k) values[k] /= values[0];
  values.erase(values.begin());
  return values;
}

std::vector<double> Forcing::term_values(std::span<const double> parameters,
                                         std::span<const double> phases) const {
  return at_phases(values_, parameters, phases);
}

std::vector<double> Forcing::switches(std::span<const double> parameters) const {
  if (!may_switch()) return {};
  std::vector<double> phases(switch_scan + 1);
  for (int k = 0; k <= switch_scan; ++k) phases[k] = (k - scan_offset) / switch_scan;
  const std::vector<double> levels = at_phases(levels_, parameters, phases);
  SwitchFinder finder(levels_, parameters);
  for (int k = 0; k < switch_scan; ++k) {
    bool changes = false;
    for (std::size_t at = k; at < levels.size() && !changes; at += phases.size())
      changes = levels[at] != levels[at + 1];
    if (changes) finder.search(phases[k], phases[k + 1]);
  }
  std::vector<double>& found = finder.found;
  std::ranges::sort(found);
  found.erase(
      std::unique(found.begin(), found.end(), [](double a, double b) { return b - a <= same_switch; }),
      found.end());
  return std::move(found);
}

Forcing::Quadrature Forcing::quadrature(std::span<const double> parameters) const {
  std::vector<double> ends = switches(parameters);
  if (ends.empty()) ends = {0};
  ends.push_back(ends.front() + 1);
  Quadrature rule;
  for (std::size_t k = 0; k + 1 < ends.size(); ++k) {
    const double length = ends[k + 1] - ends[k];
    const int cells = std::max(1, static_cast<int>(std::lround(quadrature_points * length)));
    for (int cell = 0; cell < cells; ++cell) {
      rule.phases.push_back(ends[k] + length * (cell + within_cell) / cells);
      rule.weights.push_back(length / cells);
    }
  }
  return rule;
}

std::vector<double> Forcing::telling_phases(std::span<const double> parameters) const {
  const std::vector<double> spread = quadrature(parameters).phases;
  std::vector<double> tried = spread;
  for (int k = 0; k < switch_scan / 4; ++k) tried.push_back((k + scan_offset) * 4 / switch_scan);
  const std::vector<double> values = term_values(parameters, tried);
  std::vector<double> phases;
  for (auto row = values.begin(); row != values.end(); row += std::ssize(tried)) {
    const auto [least, greatest] = std::minmax_element(row, row + std::ssize(tried));
    for (const double phase : {tried[least - row], tried[greatest - row]}) {
      if (std::ranges::count(phases, phase) == 0) phases.push_back(phase);
    }
  }
  phases.insert(phases.end(), spread.begin(), spread.end());
  return phases;
}

std::vector<bool> Forcing::repeats(const Tape& tape, std::span<const double> shifts, double factor) const {
  std::vector<bool> same(tape.output_count(), true);
  for (const std::vector<double>& parameters : probes_) {
    const std::vector<double> phases = quadrature(parameters).phases;
    const std::size_t count = phases.size();
    const std::vector<double> now = at_phases(tape, parameters, phases);
    for (const double shift : shifts) {
      std::vector<double> shifted = phases;
      for (double& phase : shifted) phase += shift;
      const std::vector<double> later = at_phases(tape, parameters, shifted);
      for (std::size_t k = 0; k < same.size(); ++k) {
        const double allowed = repeat_tolerance * largest_finite(std::span(now).subspan(k * count, count));
        for (std::size_t at = k * count; at < (k + 1) * count; ++at) {
          if (std::abs(later[at] - factor * now[at]) > allowed ||
              std::isnan(later[at]) != std::isnan(now[at]))
            same[k] = false;
        }
      }
    }
  }
  return same;
}

// Half a period on, a term is itself, its negative or neither. The operations above the terms carry that on.
bool Forcing::repeats_in_half(const System& system) const {
  enum class Parity : char { even, odd, neither };
  const std::vector<bool> even = repeats(values_, std::array{0.5}, 1);
  const std::vector<bool> odd = repeats(values_, std::array{0.5}, -1);
  NodeMap<std::optional<Parity>> parity;
  for (std::size_t k = 0; k < terms_.size(); ++k)
    parity[terms_[k].node] = even[k] ? Parity::even : odd[k] ? Parity::odd : Parity::neither;
  const Graph& graph = system.graph;
  const auto from_operands = [&](Node node) {
    const Op op = graph.op(node);
    int odd_ones = 0;
    for (int k = 0; k < operand_count(op); ++k) {
      const std::optional<Parity> each = parity[graph.operands(node)[k]];
      if (each == Parity::neither) return Parity::neither;
      odd_ones += each == Parity::odd ? 1 : 0;
    }
    if (odd_ones == 0 || op == Op::abs || op == Op::cos) return Parity::even;
    if (op == Op::multiply || op == Op::divide || op == Op::negate)
      return odd_ones == 1 ? Parity::odd : Parity::even;
    return (op == Op::add || op == Op::subtract) && odd_ones == 2 ? Parity::odd : Parity::neither;
  };
  return std::ranges::all_of(rates_and_lags(system), [&](Node root) {
    walk(
        graph, root, [&](Node node) { return parity[node].has_value(); },
        [&](Node node) { parity[node] = from_operands(node); });
    return parity[root] == Parity::even;
  });
}

bool Forcing::is_periodic(const System& system) const {
  constexpr int every_period_until = 200;
  constexpr int last_period = 100'000;
  std::vector<double> shifts;
  for (int shift = 1; shift < last_period; shift += shift < every_period_until ? 1 : shift / 4)
    shifts.push_back(shift);
  std::vector<Node> nodes = rates_and_lags(system);
  for (const Term& term : terms_) nodes.push_back(term.node);
  return std::ranges::all_of(repeats(tape_in_phase(system, nodes), shifts, 1), std::identity());
}

}  // namespace taufold::model
