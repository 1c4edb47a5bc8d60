// The period of a forcing, read from the equations or given by the model. See docs/methods/forcing.md.
#include <algorithm>
#include <cmath>
#include <numbers>

#include "model/system/equations.hpp"
#include "model/system/forcing.hpp"

namespace taufold::model {
namespace {

// Slopes cancel, and a ratio is a whole number, if they miss by <= this share: rounding, and no more.
constexpr double period_rounding = 1e-12;
// The common period holds at most so many of the shortest.
constexpr double most_cycles_in_period = 200;
constexpr int most_halvings = 4;
// The period is checked at so many steps along each range.
constexpr int period_check_steps = 16;

constexpr const char* other_ways = "fix t with `hold_time` T, or use 'simulate'";

bool is_whole(double ratio) {
  return std::abs(ratio - std::round(ratio)) <= period_rounding * std::abs(ratio);
}

/// Takes each expression for slope * t plus something periodic. Sums and constant factors act on the slope; a
/// sine, tangent or floor turns it into a frequency; any other operation needs it to be zero.
class PeriodReader {
 public:
  struct Reading {
    std::optional<Node> slope;  ///< In parameters. Empty where it is zero.
    bool failed = false;
    bool done = false;
  };

  PeriodReader(Graph& graph, std::span<const FreeParameter> free)
      : graph_(graph), probes_(parameter_probes(free)) {}

  Reading read(Node root) {
    walk(
        graph_, root, [&](Node node) { return readings_[node].done || !graph_.uses_time_node(node); },
        [&](Node node) {
          Reading reading = from_operands(node);
          reading.done = true;
          readings_[node] = reading;
        });
    return readings_[root];
  }

  /// With the sign of the first frequency.
  Node period() {
    return graph_.divide(graph_.constant(multiple_), first_frequency_.value_or(graph_.constant(1)));
  }
  /// Why two frequencies have no common period, if that is what failed.
  const std::string& mismatch() const { return mismatch_; }

 private:
  Reading from_operands(Node node) {
    const Op op = graph_.op(node);
    if (op == Op::time) return {graph_.constant(1)};
    const Operands operands = graph_.operands(node);
    std::array<std::optional<Node>, 3> slopes;
    for (int k = 0; k < operand_count(op); ++k) {
      if (readings_[operands[k]].failed) return {.failed = true};
      slopes[k] = readings_[operands[k]].slope;
    }
    if (!slopes[0] && !slopes[1] && !slopes[2]) return {};
    const Node a = slopes[0].value_or(graph_.constant(0));
    const Node b = slopes[1].value_or(graph_.constant(0));
    switch (op) {
      case Op::negate: return {graph_.negate(a)};
      case Op::add: return {difference(a, graph_.negate(b))};
      case Op::subtract: return {difference(a, b)};
      case Op::less:
      case Op::less_equal: return {.failed = difference(a, b).has_value()};
      case Op::multiply:
        if (!graph_.varies(operands[0])) return {graph_.multiply(operands[0], b)};
        [[fallthrough]];
      case Op::divide:
        if (!graph_.varies(operands[1])) return {graph_.apply(op, a, operands[1])};
        return {.failed = true};
      case Op::sin:
      case Op::cos:
        return {.failed = !add_frequency(graph_.divide(a, graph_.constant(2 * std::numbers::pi)))};
      case Op::tan: return {.failed = !add_frequency(graph_.divide(a, graph_.constant(std::numbers::pi)))};
      case Op::floor: return {a, !add_frequency(a)};
      default: return {.failed = true};
    }
  }

  std::optional<Node> difference(Node a, Node b) {
    const bool cancel = std::ranges::all_of(probes_, [&](const std::vector<double>& probe) {
      const double first = value_at(graph_, a, probe);
      return std::abs(first - value_at(graph_, b, probe)) <= period_rounding * std::abs(first);
    });
    return cancel ? std::nullopt : std::optional(graph_.subtract(a, b));
  }

  bool add_frequency(Node frequency) {
    const Node first = first_frequency_.value_or(frequency);
    first_frequency_ = first;
    const auto ratio_at = [&](const std::vector<double>& probe) {
      return std::abs(value_at(graph_, frequency, probe) / value_at(graph_, first, probe));
    };
    const double ratio = ratio_at(probes_.front());
    if (!std::ranges::all_of(probes_, [&](const auto& probe) {
          return std::abs(ratio_at(probe) - ratio) <= period_rounding * ratio;
        })) {
      if (mismatch_.empty())
        mismatch_ = "the ratio of this period to an earlier one changes with the varied parameters";
      return false;
    }
    const double highest = std::max(highest_ratio_, ratio);
    for (int multiple = multiple_; multiple * highest <= most_cycles_in_period; multiple += multiple_) {
      if (!is_whole(multiple * ratio)) continue;
      multiple_ = multiple;
      highest_ratio_ = highest;
      return true;
    }
    if (mismatch_.empty()) {
      mismatch_ = "this period is " + number_text(1 / ratio) +
                  " times an earlier one, and no common period holds " + number_text(most_cycles_in_period) +
                  " of the shorter or fewer";
    }
    return false;
  }

  Graph& graph_;
  std::vector<std::vector<double>> probes_;
  NodeMap<Reading> readings_;
  std::optional<Node> first_frequency_;
  int multiple_ = 1;  ///< Of the first period, in the common one.
  double highest_ratio_ = 1;
  std::string mismatch_;
};

[[noreturn]] void refuse_forcing(const Definition& definition, SourceLocation place,
                                 const std::string& mismatch) {
  if (definition.source.text[place] == 'T') {
    definition.source.fail(
        place,
        "'T' is not declared, so it means time, and this time-dependent right-hand side is "
        "not periodic; if it is a parameter, declare it: par T=VALUE");
  }
  if (!mismatch.empty())
    definition.source.fail(place, "the forcing has incommensurate periods: " + mismatch + "; " + other_ways);
  definition.source.fail(
      place, std::string("this time-dependent term is not periodic, so there are neither equilibria nor "
                         "periodic responses; ") +
                 other_ways + "; if it does repeat, add a line 'forcing period = ...'");
}

/// The period, made positive. It must be finite, and keep its sign, all over the ranges.
Node checked_period(const Definition& definition, SourceLocation place, Node period,
                    std::span<const FreeParameter> free, Graph& graph) {
  const std::vector<double> middle = parameter_probes(free).front();
  const double sign = std::copysign(1.0, value_at(graph, period, middle));
  std::vector<std::vector<double>> points{middle};
  for (std::size_t k = 0; k < free.size(); ++k) {
    for (const std::vector<double>& point : std::vector(points)) {
      for (int step = 0; step <= period_check_steps; ++step)
        points.emplace_back(point)[k] = std::lerp(free[k].low, free[k].high, 1.0 * step / period_check_steps);
    }
  }
  for (const std::vector<double>& point : points) {
    const double value = sign * value_at(graph, period, point);
    if (value > 0 && std::isfinite(value)) continue;
    std::string where;
    for (std::size_t k = 0; k < free.size(); ++k) {
      if (point[k] != middle[k])
        where += (where.empty() ? "" : ", ") + free[k].name + "=" + number_text(point[k]);
    }
    if (where.empty()) definition.source.fail(place, "the forcing's period is not a positive number");
    definition.source.fail(place, "the forcing's period is zero or infinite " +
                                      std::string(value < 0 ? "on the way to " : "at ") + where +
                                      "; narrow the range");
  }
  return sign > 0 ? period : graph.negate(period);
}

/// The system with time counted in periods.
System with_period(System system, Node period, std::span<const FreeParameter> free) {
  Graph& graph = system.graph;
  const Node time = graph.variable(system.time_variable());
  Rewriter rescale(graph, graph, [&](Node node, const Operands&) {
    return node == time ? std::optional(graph.multiply(period, time)) : std::nullopt;
  });
  system.rates = rescale(system.rates);
  system.lags = rescale(system.lags);
  for (Quantity& aux : system.aux) aux.value = rescale(aux.value);
  for (const Node lag : system.lags)
    system.state_dependent_lags = system.state_dependent_lags || graph.varies(lag);
  system.form = forms::forced;
  system.forcing = std::make_shared<const Forcing>(system, period, parameter_probes(free));
  return system;
}

}  // namespace

void read_forcing_period(const Definition& definition, Rewriter& fold, std::span<const FreeParameter> free,
                         Equations& equations) {
  Graph& graph = equations.system.graph;
  PeriodReader reader(graph, free);
  const auto rank = [&](Node written) {
    const Node node = fold(written);
    const PeriodReader::Reading reading = reader.read(node);
    return reading.failed ? 3 : reading.slope ? 2 : graph.uses_time_node(node) ? 1 : 0;
  };
  std::optional<SourceLocation> first_place;
  bool is_read = true;
  for (const Formula& rate : definition.rates) {
    const int trouble = rank(rate.value);
    if (trouble == 0) continue;
    // A copy, as ranking the parts of the rate changes it.
    const std::string mismatch(reader.mismatch().begin(), reader.mismatch().end());
    if (trouble > 1 && !definition.forcing_period)
      refuse_forcing(definition, place_of_time(definition, rate.value, rank), mismatch);
    if (!first_place) first_place = place_of_time(definition, rate.value, rank);
    is_read = is_read && trouble == 1;
  }
  if (!first_place) return;
  if (is_read) equations.read_period = checked_period(definition, *first_place, reader.period(), free, graph);
  if (const std::optional<Formula>& given = definition.forcing_period)
    equations.given_period = checked_period(definition, given->place, fold(given->value), free, graph);
}

void attach_forcing(const Definition& definition, std::span<const FreeParameter> free, Equations& equations) {
  System& system = equations.system;
  if (const std::optional<Node> given = equations.given_period) {
    const std::optional<Node> read = equations.read_period;
    const auto agree = [&](const std::vector<double>& probe) {
      const double ratio =
          value_at(system.graph, read.value_or(*given), probe) / value_at(system.graph, *given, probe);
      return is_whole(ratio) || is_whole(std::ldexp(1 / ratio, most_halvings));
    };
    system = with_period(std::move(system), *given, free);
    if (std::ranges::all_of(parameter_probes(free), agree) && system.forcing->is_periodic(system)) return;
    definition.source.fail(
        definition.forcing_period.value_or(Formula{}).place,
        std::string("the equations do not repeat after this period; ") +
            (read ? "leave the line out, as their period can be read from them" : other_ways));
  }
  if (!equations.read_period) return;
  Node period = *equations.read_period;
  System forced = with_period(system, period, free);
  // Time was in a running total alone.
  if (forced.forcing->terms().empty()) return;
  for (int halvings = 0; halvings < most_halvings && forced.forcing->repeats_in_half(forced); ++halvings) {
    period = system.graph.multiply(system.graph.constant(0.5), period);
    forced = with_period(system, period, free);
  }
  system = std::move(forced);
}

}  // namespace taufold::model
