#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "model/integrals/affine.hpp"
#include "model/integrals/plan.hpp"
#include "model/system/memory.hpp"

namespace taufold::model {

/// Equations in which the integrals are still Op::weighted.
struct PlannedEquations {
  Equations equations;
  IntegralPlans integrals;
  Source source;
};

namespace {

// A sum has these terms for the signal, besides those that its kernel needs, and all times its density.
constexpr int signal_terms = 16;
constexpr int most_sum_terms = 400;
// Of the sum that checks another; of one in the exact equations; and of one for Lyapunov exponents, which is
// not checked.
constexpr double checking_ratio = 1.5;
constexpr double general_density = 2.5;
constexpr double exponent_density = 2;
// Beyond its reach in a simulation, a gamma density has less than 1e-16 of its weight.
constexpr double gamma_convolution_depth = 30;
constexpr int gamma_knots = 6;

int sum_terms(const RuleSize& rule, double density) {
  return rule.count == 0 ? 0
                         : std::min(static_cast<int>(density * (rule.count + signal_terms)), most_sum_terms);
}

/// Puts one form or another in the place of each Op::weighted, in a copy of the planned equations.
class Realiser {
 public:
  explicit Realiser(const PlannedEquations& planned)
      : equations(planned.equations),
        planned_(planned),
        graph_(equations.system.graph),
        s_(planned.integrals.variable) {}

  struct Sum {
    Node value;
    Node size;  ///< The sum of the moduli of its terms.
  };

  const IntegralPlan& plan_of(Node tag) const { return planned_.integrals.plans[number_of(tag)]; }

  /// Calls form(tag, width, body) for each.
  template <class Form>
  void replace(const Form& form) {
    Rewriter image(graph_, graph_, [&](Node node, const Operands& operands) -> std::optional<Node> {
      if (graph_.op(node) != Op::weighted) return std::nullopt;
      return form(operands[0], operands[1], operands[2]);
    });
    equations.rewrite(image);
  }

  /// What the kernel's nodes miss of its mass is added at the first, so the sum is exact at rest.
  Sum sum(Node tag, Node width, Node body, double density, double ratio = 1) {
    const IntegralPlan& plan = plan_of(tag);
    const bool general = plan.type == IntegralPlan::Type::general;
    std::vector<std::pair<Node, Node>> terms;
    Node missed = plan.mass;
    for (int segment = 0; segment < std::ssize(plan.rules); ++segment) {
      const auto [start, length] = panel_span(graph_, plan, {segment, 0, 1, 0}, width);
      const auto count = static_cast<int>(ratio * sum_terms(plan.rules[segment], density));
      const Quadrature rule = gauss_rule(count, plan.rules[segment].grading);
      for (int j = 0; j < count; ++j) {
        const Node lag = graph_.add(start, graph_.multiply(graph_.constant(rule.nodes[j]), length));
        Node weight = graph_.multiply(graph_.constant(rule.weights[j]), length);
        if (!general) weight = graph_.apply(Op::absorb, weight, replaced(graph_, plan.kernel, s_, lag));
        missed = graph_.subtract(missed, weight);
        terms.emplace_back(weight, general ? replaced(graph_, body, s_, lag) : delayed(graph_, body, lag));
      }
    }
    if (!general) terms.front().first = graph_.add(terms.front().first, missed);
    Sum total{graph_.constant(0), graph_.constant(0)};
    for (const auto& [weight, value] : terms) {
      const Node term = graph_.multiply(weight, value);
      total = {graph_.add(total.value, term), graph_.add(total.size, graph_.apply(Op::abs, term))};
    }
    return total;
  }

  Node one_term(Node tag, Node width, Node body) {
    const IntegralPlan& plan = plan_of(tag);
    if (plan.type != IntegralPlan::Type::general) return graph_.multiply(plan.mass, body);
    constexpr double share = 0.2;
    return graph_.multiply(width, replaced(graph_, body, s_, graph_.multiply(graph_.constant(share), width)));
  }

  Node averages(Node tag, Node width, Node signal, Memory& memory) {
    const IntegralPlan& plan = plan_of(tag);
    if (plan.type == IntegralPlan::Type::general) return sum(tag, width, signal, general_density).value;
    const auto [known, is_new] = kernels_of_.try_emplace(tag);
    if (is_new) known->second = make_kernels(plan, width, memory);
    Node total = graph_.constant(0);
    for (const auto [kernel, start, weight] : known->second) {
      memory.averages.push_back({kernel, delayed(graph_, signal, start)});
      total = graph_.add(total, graph_.multiply(weight, placeholder(memory.averages.size() - 1)));
    }
    return total;
  }

  Node convolution(Node tag, Node width, Node body, Memory& memory) {
    const IntegralPlan& plan = plan_of(tag);
    Convolution made{
        .width = width, .singular = plan.type == IntegralPlan::Type::gamma, .from_start = plan.from_start};
    if (plan.type == IntegralPlan::Type::gamma) {
      made.width = gamma_reach(graph_, plan.shape, plan.rate, gamma_convolution_depth);
      for (int k = 1; k < gamma_knots; ++k)
        made.knots.push_back(graph_.multiply(graph_.constant(1.0 * k / gamma_knots), made.width));
    }
    // The panels that crowd towards a singular start are left to the adaptive rule.
    constexpr double least_knot = 1e-3;
    for (const Panel& panel : plan.panels) {
      const auto [start, length] = panel_span(graph_, plan, panel, width);
      made.singular = made.singular || panel.high <= least_knot;
      if (panel.high > least_knot) made.knots.insert(made.knots.end(), {start, graph_.add(start, length)});
    }
    if (plan.type != IntegralPlan::Type::general)
      body = graph_.multiply(plan.kernel, delayed(graph_, body, s_));
    AffineForms forms(graph_, s_);
    made.integrand =
        Rewriter(graph_, graph_, [&](Node node, const Operands& operands) -> std::optional<Node> {
          if (node == s_) return graph_.variable(first_of_integrand);
          if (graph_.op(node) != Op::delay || !forms.uses_variable(node)) return std::nullopt;
          const Node offset = replaced(graph_, graph_.operands(node)[1], s_, graph_.constant(0));
          made.reads.push_back({graph_.index(operands[0]), offset});
          // As lags, the two edges keep the past that lies between them, and pass on its breakpoints.
          for (const Node edge : {offset, graph_.add(offset, made.width)})
            edges_.push_back(graph_.apply(Op::delay, operands[0], edge));
          return graph_.variable(first_of_integrand + static_cast<int>(made.reads.size()));
        })(body);
    memory.convolutions.push_back(std::move(made));
    return placeholder(memory.convolutions.size() - 1);
  }

  System finish(Purpose purpose) {
    number_delayed_terms(equations, purpose);
    split_domain(equations, planned_.source);
    return std::move(equations.system);
  }

  /// Numbers the delayed terms of the equations and of the memory's expressions together.
  void finish_exact(Memory& memory, Purpose purpose) {
    std::vector<Node*> carried;
    for (Kernel& kernel : memory.kernels) {
      carried.push_back(&kernel.width);
      for (Node& coefficient : kernel.coefficients) carried.push_back(&coefficient);
    }
    for (Average& average : memory.averages) carried.push_back(&average.signal);
    for (Convolution& each : memory.convolutions) {
      carried.insert(carried.end(), {&each.width, &each.integrand});
      for (Convolution::Read& read : each.reads) carried.push_back(&read.offset);
      for (Node& knot : each.knots) carried.push_back(&knot);
    }
    for (Node& edge : edges_) carried.push_back(&edge);
    System& system = equations.system;
    if (purpose != Purpose::simulation) system.aux.clear();
    const std::size_t own_aux = system.aux.size();
    for (const Node* node : carried) system.aux.push_back({"", *node});
    number_delayed_terms(equations, Purpose::simulation);

    const int time = system.time_variable();
    system.integrals = static_cast<int>(memory.averages.size() + memory.convolutions.size());
    Rewriter renumber(graph_, graph_, [&](Node node, const Operands&) -> std::optional<Node> {
      if (graph_.op(node) != Op::variable || graph_.index(node) < time) return std::nullopt;
      const int index = graph_.index(node);
      if (index >= first_of_integrand)
        return graph_.variable(system.time_variable() + 1 + index - first_of_integrand);
      return graph_.variable(index == time ? system.time_variable() : time + index - first_placeholder);
    });
    equations.rewrite(renumber);
    system.lags = renumber(system.lags);
    for (std::size_t k = 0; k < carried.size(); ++k) *carried[k] = system.aux[own_aux + k].value;
    system.aux.resize(own_aux);
    split_domain(equations, planned_.source);
    memory.exact = std::move(system);
  }

  Equations equations;

 private:
  // Until the delayed terms are counted, the variables that follow them have numbers far beyond.
  static constexpr int first_placeholder = 1 << 28;
  static constexpr int first_of_integrand = 1 << 29;

  struct KernelUse {
    int kernel;
    Node start;
    Node weight;
  };

  int number_of(Node tag) const {
    return static_cast<int>(graph_.constant_value(graph_.operands(tag)[1]).value_or(0));
  }
  Node placeholder(std::size_t number) {
    return graph_.variable(first_placeholder + static_cast<int>(number));
  }

  // A window's polynomial is divided by its root mean square, which bounds its mean modulus.
  std::vector<KernelUse> make_kernels(const IntegralPlan& plan, Node width, Memory& memory) {
    constexpr double least_square = 1e-200;  // Keeps a kernel that vanishes defined.
    const Node one = graph_.constant(1);
    std::vector<KernelUse> uses;
    const auto add = [&](Kernel kernel, Node start, Node weight) {
      uses.push_back({static_cast<int>(memory.kernels.size()), start, weight});
      memory.kernels.push_back(std::move(kernel));
    };
    if (plan.type == IntegralPlan::Type::gamma)
      add({Kernel::Shape::gamma, graph_.divide(one, plan.rate), {plan.shape}}, graph_.constant(0), one);
    for (const Panel& panel : plan.panels) {
      const auto [start, length] = panel_span(graph_, plan, panel, width);
      std::vector<Node> coefficients = panel_coefficients(graph_, plan, panel, width, s_, panel.terms);
      Node square = graph_.constant(least_square);
      for (int k = 0; k < panel.terms; ++k) {
        const Node own = graph_.multiply(coefficients[k], coefficients[k]);
        square = graph_.add(square, graph_.multiply(graph_.constant(1 / (2 * k + 1.0)), own));
      }
      const Node size = panel.terms == 1 ? coefficients[0] : graph_.apply(Op::sqrt, square);
      for (Node& coefficient : coefficients)
        coefficient = panel.terms == 1 ? one : graph_.divide(coefficient, size);
      add({Kernel::Shape::window, length, std::move(coefficients)}, start, graph_.multiply(size, length));
    }
    return uses;
  }

  const PlannedEquations& planned_;
  Graph& graph_;
  Node s_;
  std::map<Node, std::vector<KernelUse>> kernels_of_;
  std::vector<Node> edges_;
};

/// The Op::weighted in the rates and the aux quantities.
std::vector<Node> weighted_nodes(const System& system) {
  std::vector<Node> roots = system.rates;
  for (const Quantity& aux : system.aux) roots.push_back(aux.value);
  std::vector<Node> nodes = reachable(system.graph, roots);
  std::erase_if(nodes, [&](Node node) { return system.graph.op(node) != Op::weighted; });
  return nodes;
}

void note_what_is_approximate(const PlannedEquations& planned, std::vector<std::string>& notes) {
  const System& system = planned.equations.system;
  const Realiser realiser(planned);
  for (const Node node : reachable(system.graph, system.rates)) {
    if (system.graph.op(node) != Op::weighted) continue;
    const IntegralPlan& plan = realiser.plan_of(system.graph.operands(node)[0]);
    if (plan.type != IntegralPlan::Type::general) continue;
    int terms = 0;
    for (const RuleSize& rule : plan.rules) terms += sum_terms(rule, general_density);
    notes.push_back(
        "the integral on line " + std::to_string(planned.source.line_number(plan.place)) +
        " is not a fixed kernel times an expression of the delayed states, so a sum over " +
        std::to_string(terms) +
        " lags stands for it; roots are counted for that sum, which is no proof for the integral");
    return;
  }
}

}  // namespace

void realise_integrals(Equations& equations, IntegralPlans plans, const Source& source, Purpose purpose) {
  const auto memory = std::make_shared<Memory>();
  memory->stages = plans.stages;
  memory->planned =
      std::make_shared<const PlannedEquations>(PlannedEquations{equations, std::move(plans), source});
  if (memory->planned->integrals.plans.empty()) {
    equations.system.memory = memory;
    return;
  }

  Realiser outline(*memory->planned);
  outline.replace([&](Node tag, Node width, Node body) { return outline.one_term(tag, width, body); });
  memory->outline = outline.finish(purpose);

  Realiser exact(*memory->planned);
  if (purpose != Purpose::simulation) exact.equations.system.aux.clear();
  exact.replace([&](Node tag, Node width, Node body) {
    return purpose != Purpose::simulation ? exact.averages(tag, width, body, *memory)
                                          : exact.convolution(tag, width, body, *memory);
  });
  exact.finish_exact(*memory, purpose);

  Realiser sampled(*memory->planned);
  const double density = purpose != Purpose::simulation ? 1 : exponent_density;
  sampled.replace(
      [&](Node tag, Node width, Node body) { return sampled.sum(tag, width, body, density).value; });
  equations = std::move(sampled.equations);
  if (purpose != Purpose::simulation) note_what_is_approximate(*memory->planned, equations.system.notes);
  equations.system.memory = memory;
}

CheckedSums with_checked_sums(const System& system, double density) {
  const auto memory = std::make_shared<Memory>(*system.memory);
  Realiser sampled(*memory->planned);
  Realiser observed(*memory->planned);
  CheckedSums result{.finest = true};
  Graph& graph = observed.equations.system.graph;
  for (const Node node : weighted_nodes(sampled.equations.system)) {
    const auto [tag, width, body] = graph.operands(node);
    const auto [value, size] = observed.sum(tag, width, body, density, checking_ratio);
    const Node error = graph.subtract(observed.sum(tag, width, body, density).value, value);
    for (const Node check : {error, size}) {
      observed.equations.system.aux.push_back({"", graph.multiply(check, check)});
      sampled.equations.system.aux.push_back({"", sampled.equations.system.graph.constant(0)});
    }
    ++result.sums;
    for (const RuleSize& rule : observed.plan_of(tag).rules)
      result.finest = result.finest && (rule.count == 0 || sum_terms(rule, density) == most_sum_terms);
  }
  sampled.replace(
      [&](Node tag, Node width, Node body) { return sampled.sum(tag, width, body, density).value; });
  observed.replace([&](Node tag, Node width, Node body) {
    return observed.sum(tag, width, body, density, checking_ratio).value;
  });
  // Only its quantities are evaluated.
  std::ranges::fill(observed.equations.system.rates, graph.constant(0));
  memory->observed = observed.finish(Purpose::simulation);
  result.system = sampled.finish(Purpose::analysis);
  result.system.notes = system.notes;
  result.system.memory = memory;
  return result;
}

// Gauss's rule with n nodes is exact to rounding for frequencies up to about 2 n over the length, which
// leaves room for the second harmonic.
double density_for(const System& system, std::span<const double> parameters, double frequency) {
  Realiser realiser(*system.memory->planned);
  Graph& graph = realiser.equations.system.graph;
  double density = 0;
  for (const Node node : weighted_nodes(realiser.equations.system)) {
    const auto [tag, width, body] = graph.operands(node);
    const IntegralPlan& plan = realiser.plan_of(tag);
    for (int segment = 0; segment < std::ssize(plan.rules); ++segment) {
      if (plan.rules[segment].count == 0) continue;
      const double length =
          value_at(graph, panel_span(graph, plan, {segment, 0, 1, 0}, width).second, parameters);
      density = std::fmax(density, frequency * length / sum_terms(plan.rules[segment], 1));
    }
  }
  return density;
}

const System& exact_form(const System& system) {
  return system.memory && system.memory->exact ? *system.memory->exact : system;
}

const System& observed_form(const System& system) {
  return system.memory && system.memory->observed ? *system.memory->observed : system;
}

int own_states(const System& system) {
  if (!system.memory) return static_cast<int>(system.reported.size());
  return static_cast<int>(std::ranges::count_if(system.reported, [&](const Quantity& state) {
    return std::ranges::count(system.memory->stages, state.name) == 0;
  }));
}

double abscissa(const System& system, std::span<const double> parameters) {
  double line = -INFINITY;
  if (!system.memory || !system.memory->planned) return line;
  const PlannedEquations& planned = *system.memory->planned;
  for (const Node node : planned.integrals.abscissas)
    line = std::max(line, value_at(planned.equations.system.graph, node, parameters));
  return line;
}

}  // namespace taufold::model
