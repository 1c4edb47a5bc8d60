#include "model/integrals/plan.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <map>
#include <tuple>

#include "model/integrals/affine.hpp"
#include "model/integrals/inspection.hpp"
#include "model/integrals/normal_form.hpp"
#include "model/integrals/separation.hpp"

namespace taufold::model {
namespace {

/// A gamma kernel of a greater whole shape is narrow enough for a short sum, and its chain would slow the
/// search for equilibria.
constexpr int longest_chain = 6;
/// A sum integrates the kernel alone to this share of its weight: on cycles, where it is checked and refined,
/// and where it stands for the integral at equilibria as well.
constexpr double sum_tolerance = 1e-7;
constexpr double general_sum_tolerance = 1e-11;
constexpr double gamma_sum_depth = 12;
constexpr RuleSize densest_start{128, 2};
/// Where a kernel is undefined at p = 0, sqrt(p^2 + d^2) stands for p, with d this share of its range. That
/// changes p by less than 1e-10 of itself from a hundredth of the range on.
constexpr double least_share = 1e-7;

bool is_integral(Op op) { return op == Op::integral || op == Op::convolution; }

std::vector<Node> expressions_of(const Equations& equations) {
  std::vector<Node> all;
  const auto collect = [&](Node node) { return all.emplace_back(node); };
  Equations(equations).rewrite(collect);
  return all;
}

class Planner {
 public:
  Planner(Equations& equations, const Definition& definition, Purpose purpose,
          std::span<const FreeParameter> free)
      : equations_(equations),
        system_(equations.system),
        graph_(system_.graph),
        definition_(definition),
        purpose_(purpose),
        free_(free),
        s_(graph_.apply(Op::dummy, graph_.constant(0), graph_.constant(-1))),
        start_(graph_.constant(definition.settings.t0.value_or(0))),
        written_(expressions_of(equations)) {}

  IntegralPlans run() {
    result_.variable = s_;
    for (std::vector<Node>* nodes : {&system_.history, &system_.initial}) {
      for (Node& node : *nodes) node = start_value([&] { return rewriter(Use::start)(node); });
    }
    system_.rates = rewriter(Use::rate)(system_.rates);
    // In analysis, a chain that no rate reads would pass for a running total.
    Rewriter others = rewriter(purpose_ == Purpose::simulation ? Use::rate : Use::output);
    equations_.rewrite(others);
    for (const Stage& stage : stages_) add_state(stage);
    return std::move(result_);
  }

 private:
  enum class Use { start, rate, output };
  struct Stage {
    std::string name;
    Node rate;
    Node initial;
  };
  struct Written {
    Origin origin;
    Use use;
    bool from_start;
  };

  Rewriter rewriter(Use use) {
    return {graph_, graph_, [this, use](Node node, const Operands& operands) -> std::optional<Node> {
              const Op op = graph_.op(node);
              if (op == Op::delay) refuse_integrals_in(operands[1], "a lag");
              if (!is_integral(op)) return std::nullopt;
              const auto [variable, body, unused] = graph_.operands(operands[2]);
              for (const Node part : {operands[1], body}) refuse_integrals_in(part, "another integral");
              return integrate(
                  {{&definition_.source, place_of(graph_, variable)}, use, op == Op::convolution},
                  operands[1], replaced(graph_, body, variable, s_));
            }};
  }

  void refuse_integrals_in(Node expression, const std::string& what) const {
    if (result_.plans.empty() || !graph_.varies(expression)) return;
    for (const Node node : reachable(graph_, {&expression, 1})) {
      if (graph_.op(node) != Op::weighted) continue;
      definition_.source.fail(place_of(graph_, graph_.operands(node)[0]),
                              "an integral of the states cannot stand in " + what);
    }
  }

  // For analysis an initial value is only a hint.
  template <class Work>
  Node start_value(const Work& work) {
    try {
      return work();
    } catch (const InputError&) {
      if (purpose_ == Purpose::simulation) throw;
      return graph_.constant(NAN);
    }
  }

  Node integrate(const Written& written, Node width, Node body) {
    if (graph_.is_constant(width, 0)) return width;
    if (!graph_.varies(width) && written.use != Use::start)
      refuse_closed_window(graph_, width, written_, free_, written.origin);
    const auto terms = graph_.varies(width) ? std::nullopt : separate(graph_, body, s_);
    if (!terms) return general(written, width, body);
    Node sum = graph_.constant(0);
    for (const auto [factor, kernel, shifted] : *terms) {
      const Node signal = replaced(graph_, shifted, s_, graph_.constant(0));
      sum = graph_.add(sum, graph_.multiply(factor, weigh(written, width, kernel, signal)));
    }
    return sum;
  }

  Node weigh(const Written& written, Node width, Node kernel, Node signal) {
    if (graph_.is_constant(width, INFINITY)) {
      if (const auto terms = gamma_terms(graph_, kernel, s_);
          terms && are_densities(graph_, *terms, free_, written.origin)) {
        Node sum = graph_.constant(0);
        for (const GammaTerm& term : *terms) sum = graph_.add(sum, weigh_by_gamma(written, term, signal));
        return sum;
      }
      width = cut_off(written, kernel, graph_.varies(signal));
    }
    IntegralPlan plan = new_plan(IntegralPlan::Type::window, written, kernel);
    const auto key = std::tuple(kernel, width, written.from_start);
    if (const auto known = plan_of_.find(key); known != plan_of_.end() && graph_.varies(signal))
      return weighted(known->second, width, signal);

    plan.starts = segment_starts(graph_, kernel, s_, width, free_);
    SampledKernel sampled = sample(plan, kernel, width, written.origin);
    plan.panels = sampled.panels();
    plan.mass = graph_.constant(0);
    for (const Panel& panel : plan.panels) {
      const Node mean = panel_coefficients(graph_, plan, panel, width, s_, 1)[0];
      plan.mass = graph_.add(plan.mass,
                             graph_.apply(Op::absorb, mean, panel_span(graph_, plan, panel, width).second));
    }
    if (!graph_.varies(signal) || plan.panels.empty()) return graph_.multiply(plan.mass, signal);
    for (int segment = 0; segment < std::ssize(plan.starts); ++segment) {
      const bool used = std::ranges::count(plan.panels, segment, &Panel::segment) > 0;
      plan.rules.push_back(used ? sampled.rule(segment, sum_tolerance, true).value_or(densest_start)
                                : RuleSize{});
    }
    return weighted(plan_of_[key] = add_plan(std::move(plan)), width, signal);
  }

  Node weigh_by_gamma(const Written& written, const GammaTerm& term, Node signal) {
    const Node one = graph_.constant(1);
    const Node shape = graph_.add(term.power, one);
    const Node mass = graph_.multiply(
        term.factor, graph_.divide(graph_.apply(Op::gamma, shape), graph_.power(term.rate, shape)));
    if (!graph_.varies(signal) && !(written.from_start && purpose_ == Purpose::simulation))
      return graph_.multiply(mass, signal);
    result_.abscissas.push_back(graph_.negate(term.rate));
    const double stages = graph_.constant_value(shape).value_or(NAN);
    if (written.use == Use::rate && definition_.allows_stages && stages == std::round(stages) &&
        stages <= longest_chain)
      return graph_.multiply(mass, chain(written, static_cast<int>(stages), term.rate, signal));

    const Node kernel = density(shape, term.rate);
    const Node width = gamma_reach(graph_, shape, term.rate, gamma_sum_depth);
    const auto [known, is_new] = plan_of_.try_emplace({kernel, width, written.from_start});
    if (is_new) {
      IntegralPlan plan = new_plan(IntegralPlan::Type::gamma, written, kernel);
      plan.shape = shape;
      plan.rate = term.rate;
      plan.rules = {
          sample(plan, kernel, width, written.origin).rule(0, sum_tolerance, true).value_or(densest_start)};
      // A stronger grading would save nodes on the kernel, but leave too few for what it weighs.
      plan.rules[0].grading = std::min(plan.rules[0].grading, 2);
      known->second = add_plan(std::move(plan));
    }
    return graph_.multiply(mass, weighted(known->second, width, signal));
  }

  Node density(Node shape, Node rate) {
    const Node scaled = graph_.multiply(rate, s_);
    const Node growth =
        graph_.multiply(graph_.subtract(shape, graph_.constant(1)), graph_.apply(Op::log, scaled));
    const Node exponent = graph_.subtract(graph_.subtract(growth, scaled), graph_.apply(Op::lgamma, shape));
    return graph_.multiply(rate, graph_.apply(Op::exp, exponent));
  }

  // The last of so many stages, each of which relaxes to the one before, and the first to the signal.
  Node chain(const Written& written, int length, Node rate, Node signal) {
    Node input = signal;
    for (int k = 1; k <= length; ++k) {
      const auto next = system_.size() + static_cast<int>(stages_.size());
      const auto [known, is_new] = stage_of_.try_emplace({input, rate, written.from_start}, next);
      const Node stage = graph_.variable(known->second);
      if (is_new) {
        const Node initial = written.from_start ? graph_.constant(0) : stage_start(written, k, rate, signal);
        stages_.push_back({"memory " + std::to_string(stages_.size() + 1) + " of line " +
                               std::to_string(definition_.source.line_number(written.origin.place)),
                           graph_.multiply(rate, graph_.subtract(input, stage)), initial});
      }
      input = stage;
    }
    return input;
  }

  Node stage_start(const Written& written, int stage, Node rate, Node signal) {
    const Node past =
        at_time(graph_, read_histories(graph_, delayed(graph_, signal, s_), system_.history), start_);
    const Node value = !AffineForms(graph_, s_).uses_variable(past) ? past : start_value([&] {
      return integrate({written.origin, Use::start, false}, graph_.constant(INFINITY),
                       graph_.multiply(density(graph_.constant(stage), rate), past));
    });
    if (std::isfinite(graph_.constant_value(value).value_or(0))) return value;
    if (purpose_ == Purpose::simulation)
      written.origin.fail("this integral is not finite on the initial history");
    return graph_.constant(0);
  }

  void add_state(const Stage& stage) {
    system_.reported_index.push_back(system_.size());
    system_.reported.push_back({stage.name, graph_.variable(system_.size())});
    system_.states.push_back(stage.name);
    system_.rates.push_back(stage.rate);
    system_.initial.push_back(stage.initial);
    system_.history.push_back(stage.initial);
    result_.stages.push_back(stage.name);
  }

  // An integrand that does not separate is judged by its shape in s at some ordinary constant state.
  Node general(const Written& written, Node width, Node body) {
    const auto [kernel, usual_width] =
        at_ordinary_state(graph_, body, s_, width, start_, free_, written.origin);
    const bool endless = graph_.is_constant(width, INFINITY);
    if (endless) width = cut_off(written, kernel, graph_.uses_variables(body));
    IntegralPlan plan = new_plan(IntegralPlan::Type::general, written, kernel);
    if (!graph_.varies(width)) plan.starts = segment_starts(graph_, body, s_, width, free_);
    SampledKernel sampled = sample(plan, kernel, endless ? width : usual_width, written.origin);
    plan.panels = sampled.panels();
    if (written.use == Use::start) return sum_over_panels(plan, width, body);
    for (int segment = 0; segment < std::ssize(plan.starts); ++segment) {
      const std::optional<RuleSize> rule = sampled.rule(segment, general_sum_tolerance, false);
      if (!rule && purpose_ != Purpose::simulation) {
        written.origin.fail(
            "this integrand is too rough or too narrow for one rule of quadrature; write it as a kernel in "
            "the lag alone, times an expression of the delayed states");
      }
      plan.rules.push_back(rule.value_or(densest_start));
    }
    const auto [known, is_new] = plan_of_.try_emplace({body, width, written.from_start});
    if (is_new) known->second = add_plan(std::move(plan));
    return weighted(known->second, width, body);
  }

  Node sum_over_panels(const IntegralPlan& plan, Node width, Node body) {
    static const Quadrature rule = gauss_rule(24);
    Node sum = graph_.constant(0);
    for (const Panel& panel : plan.panels) {
      const auto [start, length] = panel_span(graph_, plan, panel, width);
      for (std::size_t j = 0; j < rule.nodes.size(); ++j) {
        const Node lag = graph_.add(start, graph_.multiply(graph_.constant(rule.nodes[j]), length));
        const Node weight = graph_.multiply(graph_.constant(rule.weights[j]), length);
        sum = graph_.add(sum, graph_.multiply(weight, replaced(graph_, body, s_, lag)));
      }
    }
    return sum;
  }

  Node cut_off(const Written& written, Node kernel, bool has_transform) {
    const auto [width, line] = find_cutoff(graph_, kernel, s_, free_, written.origin);
    if (has_transform) result_.abscissas.push_back(line);
    return width;
  }

  SampledKernel sample(const IntegralPlan& plan, Node kernel, Node width, const Origin& origin) {
    std::vector<Node> ends = plan.starts;
    ends.push_back(width);
    return {graph_, kernel, s_, ends, free_, origin};
  }

  IntegralPlan new_plan(IntegralPlan::Type type, const Written& written, Node kernel) {
    const Node one = graph_.constant(1);
    return {type, written.origin.place, written.from_start, kernel, one, one, one, {graph_.constant(0)}};
  }

  int add_plan(IntegralPlan plan) {
    result_.plans.push_back(std::move(plan));
    return static_cast<int>(result_.plans.size()) - 1;
  }

  Node weighted(int plan, Node width, Node body) {
    const Node tag =
        graph_.apply(Op::dummy, graph_.constant(result_.plans[plan].place), graph_.constant(plan));
    return graph_.apply(Op::weighted, tag, width, body);
  }

  Equations& equations_;
  System& system_;
  Graph& graph_;
  const Definition& definition_;
  Purpose purpose_;
  std::span<const FreeParameter> free_;
  Node s_;
  Node start_;
  std::vector<Node> written_;
  IntegralPlans result_;
  std::vector<Stage> stages_;
  std::map<std::tuple<Node, Node, bool>, int> plan_of_;   // By kernel and width.
  std::map<std::tuple<Node, Node, bool>, int> stage_of_;  // By input and rate.
};

void keep_off_zero(Equations& equations, int index, const FreeParameter& parameter) {
  Graph& graph = equations.system.graph;
  const double least = least_share * parameter.high;
  const Node p = graph.parameter(index);
  const Node positive = graph.apply(Op::sqrt, graph.add(graph.multiply(p, p), graph.constant(least * least)));
  Rewriter move(graph, graph, [&](Node node, const Operands&) -> std::optional<Node> {
    if (node == p) return positive;
    return std::nullopt;
  });
  equations.rewrite(move);
  equations.system.notes.push_back("a kernel is undefined at " + equations.system.free[index] + "=0, so " +
                                   number_text(least) + " stands in for it there");
}

}  // namespace

std::optional<IntegralPlans> plan_integrals(Equations& equations, const Definition& definition,
                                            Purpose purpose, std::span<const FreeParameter> given) {
  if (definition.integrals.empty()) return std::nullopt;
  const std::vector<FreeParameter> free = swept_ranges(given);
  constexpr std::size_t most_from_zero = 3;
  std::vector<int> from_zero;
  for (int k = 0; k < std::ssize(free) && from_zero.size() < most_from_zero; ++k) {
    if (free[k].low == 0 && free[k].high > 0) from_zero.push_back(k);
  }
  // First as written, and then with some of the ranges that start at zero kept off it.
  std::exception_ptr first_error;
  for (unsigned moved = 0; moved < 1U << from_zero.size(); ++moved) {
    Equations attempt = equations;
    for (std::size_t k = 0; k < from_zero.size(); ++k) {
      if ((moved >> k & 1U) != 0) keep_off_zero(attempt, from_zero[k], free[from_zero[k]]);
    }
    try {
      IntegralPlans plans = Planner(attempt, definition, purpose, free).run();
      equations = std::move(attempt);
      if (plans.plans.empty() && plans.stages.empty()) return std::nullopt;
      return plans;
    } catch (const InputError&) {
      if (!first_error) first_error = std::current_exception();
    }
  }
  std::rethrow_exception(first_error);
}

}  // namespace taufold::model
