#include "model/system/space.hpp"

#include <algorithm>
#include <cmath>
#include <deque>

#include "model/syntax/names.hpp"
#include "model/system/diffusion_terms.hpp"
#include "model/system/equations.hpp"
#include "model/system/memory.hpp"

// Each system of a reaction-diffusion model is made from a definition without space, which is written here.
namespace taufold::model {
namespace {

// Two ratios of the sides are the same if |a - b| <= same_shape * a: the rounding of a few operations.
constexpr double same_shape = 1e-14;

/// A copy with the same graph and parameters, and no equations.
Definition without_equations(const Definition& definition) {
  Definition plain = definition;
  plain.space.clear();
  plain.states.clear();
  plain.rates.clear();
  plain.histories.clear();
  plain.inits.clear();
  plain.aux.clear();
  plain.domain.clear();
  return plain;
}

Node add_free_parameter(Definition& definition, std::vector<FreeParameter>& free) {
  const int index = static_cast<int>(definition.parameters.size());
  const std::string name = "(parameter " + std::to_string(index) + ")";
  definition.parameters.emplace_back(name, 1);
  definition.shaping_uses.emplace_back();
  free.push_back({name, 1, 2});
  return definition.graph.parameter(index);
}

/// The image of a coordinate, now or in the past, given the place.
std::optional<Node> at_place(const Graph& graph, Node node, std::span<const Node> place) {
  if (graph.op(node) == Op::delay) node = graph.operands(node)[0];
  if (!is_coordinate(graph, node)) return {};
  return place[graph.index(node) - first_coordinate];
}

/// By three-point Gauss rules on equal cells.
Node mean_over_space(Graph& graph, std::span<const Extent> space, Node expression) {
  const int cells = space.size() == 1 ? 120 : 20;
  const std::array<std::array<double, 2>, 3> rule{
      {{0.5 - std::sqrt(0.15), 5.0 / 18}, {0.5, 8.0 / 18}, {0.5 + std::sqrt(0.15), 5.0 / 18}}};
  for (int k = 0; k < std::ssize(space) && uses_coordinate(graph, expression); ++k) {
    std::array place{graph.variable(first_coordinate), graph.variable(first_coordinate + 1)};
    const Node length = graph.subtract(space[k].high, space[k].low);
    Node sum = graph.constant(0);
    for (int cell = 0; cell < cells; ++cell) {
      for (const auto [offset, weight] : rule) {
        place[k] = graph.add(space[k].low, graph.multiply(graph.constant((cell + offset) / cells), length));
        const Node value = Rewriter(graph, graph, [&](Node node, const Operands&) {
          return at_place(graph, node, place);
        })(expression);
        sum = graph.add(sum, graph.multiply(graph.constant(weight / cells), value));
      }
    }
    expression = sum;
  }
  return expression;
}

/// The equations of a state that is the same everywhere. What depends on the place is replaced by its mean.
Definition uniform_definition(const Definition& definition) {
  Definition uniform = definition;
  uniform.space.clear();
  Graph& graph = uniform.graph;
  Rewriter flatten(graph, graph, [&](Node node, const Operands&) {
    return graph.op(node) == Op::laplacian ? std::optional(graph.constant(0)) : std::nullopt;
  });
  const auto make_uniform = [&](Formula& formula) {
    formula.value = mean_over_space(graph, definition.space, flatten(formula.value));
  };
  for (Formula& rate : uniform.rates) {
    if (uses_coordinate(graph, rate.value)) {
      definition.source.fail(rate.place,
                             "this equation depends on the place, so it has no uniform equilibria; use "
                             "'simulate', or write the model as an array");
    }
    make_uniform(rate);
  }
  for (NamedFormula& aux : uniform.aux) make_uniform(aux.formula);
  for (auto* formulas : {&uniform.histories, &uniform.inits}) {
    for (std::optional<Formula>& formula : *formulas) {
      if (formula) make_uniform(*formula);
    }
  }
  return uniform;
}

/// The Laplacian of g at a point is a common factor times the sum of weight * (g at the other - g here).
struct Neighbour {
  int point;
  double weight;
};

struct Stencils {
  std::vector<std::vector<Neighbour>> neighbours;  ///< Of each point.
  std::vector<Node> places;                        ///< Empty if nothing depends on the place.
  Node factor;
};

std::string name_at_point(const std::string& name, std::size_t point) {
  return name + "[" + std::to_string(point) + "]";
}

[[noreturn]] void refuse_running_total(const Definition& definition, int state) {
  definition.source.fail(definition.rates[state].place,
                         "diffusion couples this equation to a running total, a state on which no reaction "
                         "depends, which is not supported; use 'simulate'");
}

/// Rewrites formulas for each point, in the states that are kept.
class Pointwise {
 public:
  Pointwise(const Definition& definition, std::span<const int> kept, const Stencils& stencils,
            Definition& plain)
      : definition_(definition), kept_(kept), stencils_(stencils), plain_(plain) {
    for (int point = 0; point < std::ssize(stencils.neighbours); ++point) {
      at_.emplace_back(plain.graph, plain.graph, [this, point](Node node, const Operands& operands) {
        return image(point, node, operands);
      });
    }
  }

  void add_states() {
    for (std::size_t point = 0; point < at_.size(); ++point) {
      for (const int state : kept_) {
        state_ = state;
        plain_.states.push_back(name_at_point(definition_.states[state], point));
        plain_.rates.push_back(at(point, definition_.rates[state]));
        for (const auto member : {&Definition::histories, &Definition::inits}) {
          const std::optional<Formula>& formula = (definition_.*member)[state];
          (plain_.*member).push_back(formula ? std::optional(at(point, *formula)) : std::nullopt);
        }
      }
    }
  }

  void add_aux() {
    for (std::size_t point = 0; point < at_.size(); ++point) {
      for (const NamedFormula& aux : definition_.aux)
        plain_.aux.push_back({name_at_point(aux.name, point), at(point, aux.formula)});
    }
  }

  /// The same value at each point.
  NamedValues spread(const NamedValues& initial) const {
    NamedValues values;
    for (const auto& [name, value] : initial) {
      const int state = resolve_name(name, definition_.states, "state", "");
      require_finite(name, value);
      for (std::size_t point = 0; point < at_.size() && std::ranges::count(kept_, state) > 0; ++point)
        values.emplace_back(name_at_point(definition_.states[state], point), value);
    }
    return values;
  }

 private:
  Formula at(std::size_t point, const Formula& formula) { return {at_[point](formula.value), formula.place}; }

  std::optional<Node> image(int point, Node node, const Operands& operands) {
    Graph& graph = plain_.graph;
    if (!stencils_.places.empty()) {
      if (const auto place = at_place(graph, node, {&stencils_.places[point], 1})) return place;
    }
    if (graph.op(node) == Op::variable) {
      const auto found = std::ranges::find(kept_, graph.index(node));
      if (found == kept_.end()) refuse_running_total(definition_, state_);
      return graph.variable(static_cast<int>(point * std::ssize(kept_) + (found - kept_.begin())));
    }
    if (graph.op(node) != Op::laplacian) return {};
    // Differences keep a uniform state exactly uniform.
    Node sum = graph.constant(0);
    for (const auto [other, weight] : stencils_.neighbours[point]) {
      if (other == point) continue;
      const Node difference = graph.subtract(at_[other](graph.operands(node)[0]), operands[0]);
      sum = graph.add(sum, graph.multiply(graph.constant(weight), difference));
    }
    return graph.multiply(stencils_.factor, sum);
  }

  const Definition& definition_;
  std::span<const int> kept_;
  const Stencils& stencils_;
  Definition& plain_;
  std::deque<Rewriter> at_;
  int state_ = 0;  // Whose formulas are being rewritten.
};

/// What make_system was asked.
struct SystemRequest {
  const NamedValues& overrides;
  std::span<const FreeParameter> free;
  const NamedValues& initial;
  std::optional<double> held_time;
};

System make_modal(const Definition& uniform, std::span<const int> kept, std::span<const DiffusionTerm> terms,
                  const SystemRequest& request) {
  Definition damped = uniform;
  Graph& graph = damped.graph;
  std::vector<FreeParameter> free(request.free.begin(), request.free.end());
  for (const DiffusionTerm& term : terms) {
    Node& rate = damped.rates[term.state].value;
    rate = graph.subtract(rate, graph.multiply(add_free_parameter(damped, free), term.argument));
  }
  damped.histories.assign(damped.states.size(), std::nullopt);
  damped.inits = damped.histories;
  Definition plain = without_equations(damped);
  const Stencils one_point{.neighbours = {{}}};
  Pointwise(damped, kept, one_point, plain).add_states();
  return make_plain_system(plain, Purpose::analysis, request.overrides, free, {}, Totals::kept,
                           request.held_time);
}

// At the midpoints of three equal cells, cos(kz) is proportional to (1, 0, -1), cos(2kz) to (1, -2, 1), and
// cos(3kz) vanishes. The stencils multiply the first two by -k^2 and -4 k^2.
std::optional<System> make_half_wave(const Definition& definition, const Definition& uniform,
                                     std::span<const int> kept, const SystemRequest& request) {
  Definition whole = uniform;
  whole.rates = definition.rates;
  Definition plain = without_equations(whole);
  std::vector<FreeParameter> free(request.free.begin(), request.free.end());
  const Node wavenumber_squared = add_free_parameter(plain, free);
  const Stencils stencils{.neighbours = {{{1, 8}, {2, -1}}, {{0, 8}, {2, 8}}, {{1, 8}, {0, -1}}},
                          .factor = plain.graph.divide(wavenumber_squared, plain.graph.constant(6))};
  Pointwise pointwise(whole, kept, stencils, plain);
  pointwise.add_states();
  System system = make_plain_system(plain, Purpose::analysis, request.overrides, free,
                                    pointwise.spread(request.initial), Totals::removed, request.held_time);
  if (!system.left_out.empty()) return {};
  return system;
}

bool has_fixed_shape(const Graph& graph, const Space& space, std::span<const FreeParameter> free) {
  std::vector<double> values;
  values.reserve(free.size());
  for (const FreeParameter& parameter : free) values.push_back(parameter.low);
  const auto shape = [&] {
    return value_at(graph, space.directions.front().length, values) /
           value_at(graph, space.directions.back().length, values);
  };
  const double first = shape();
  for (std::size_t k = 0; k < free.size(); ++k) {
    // A sweep's ranges are single values here.
    const double width = free[k].high > free[k].low ? free[k].high - free[k].low : 1 + std::abs(free[k].low);
    for (const double fraction : {0.3183, 0.8727}) {
      values[k] = free[k].low + fraction * width;
      if (!(std::abs(shape() - first) <= same_shape * first)) return false;
    }
  }
  return true;
}

std::string weight_name(std::size_t term) { return "diffusion term " + std::to_string(term + 1); }

}  // namespace

System make_uniform_system(const Definition& given, Purpose purpose, const NamedValues& overrides,
                           std::span<const FreeParameter> free, const NamedValues& initial,
                           std::optional<double> held_time) {
  if (purpose == Purpose::simulation) {
    given.source.fail(
        given.space.front().place,
        "a sweep cannot simulate a model with 'space'; sweep its equilibria, or use 'simulate'");
  }
  Definition definition = given;
  definition.allows_stages = false;  // The modes must have the states of the uniform system.
  std::vector<DiffusionTerm> terms = diffusion_terms(definition);
  Definition uniform = uniform_definition(definition);

  // As aux quantities, the weights and the lengths are put in terms of the states that remain.
  for (std::size_t k = 0; k < terms.size(); ++k)
    uniform.aux.push_back({weight_name(k), {terms[k].weight, definition.rates[terms[k].state].place}});
  for (const Extent& extent : definition.space)
    uniform.aux.push_back({extent.name, {uniform.graph.subtract(extent.high, extent.low), extent.place}});
  System system =
      make_plain_system(uniform, Purpose::analysis, overrides, free, initial, Totals::removed, held_time);
  Definition checked = definition;
  refuse_ill_posed_diffusion(checked, system, free);

  Space space;
  for (std::size_t k = definition.space.size(); k-- > 0; system.aux.pop_back())
    space.directions.insert(space.directions.begin(),
                            {system.aux.back().value, definition.space[k].periodic});
  std::vector<int> kept;
  kept.reserve(system.reported.size());
  for (const Quantity& state : system.reported)
    kept.push_back(
        static_cast<int>(std::ranges::find(definition.states, state.name) - definition.states.begin()));
  for (std::size_t k = terms.size(); k-- > 0;) {
    const bool has_weight = !system.aux.empty() && system.aux.back().name == weight_name(k);
    if (std::ranges::count(kept, terms[k].state) == 0) {
      terms.erase(terms.begin() + static_cast<std::ptrdiff_t>(k));
    } else if (has_weight) {
      space.weights.insert(space.weights.begin(), system.aux.back().value);
    } else {
      refuse_running_total(definition, terms[k].state);
    }
    if (has_weight) system.aux.pop_back();
  }

  if (system.memory) {
    auto memory = std::make_shared<Memory>(*system.memory);
    if (memory->exact) memory->exact->aux.resize(system.aux.size());
    system.memory = std::move(memory);
  }

  const SystemRequest request{overrides, free, initial, held_time};
  space.fixed_shape = has_fixed_shape(system.graph, space, free);
  space.modal = make_modal(uniform, kept, terms, request);
  if (space.directions.size() == 1 && !space.directions.front().periodic)
    space.half_wave = make_half_wave(definition, uniform, kept, request);
  system.form = forms::diffusion;
  system.space = std::make_shared<const Space>(std::move(space));
  return system;
}

bool has_space(const Model& model) { return !Definition::of(model).space.empty(); }

int Grid::point_at(int index) const {
  const int count = static_cast<int>(points.size());
  if (periodic) return (index + count) % count;
  return index < count ? std::abs(index) : 2 * (count - 1) - index;
}

Grid make_grid(const Model& model, int cells, const NamedValues& overrides, const NamedValues& initial,
               std::optional<double> held_time) {
  Definition definition = Definition::of(model);
  const Extent extent = definition.space.back();
  if (definition.space.size() > 1) {
    definition.source.fail(extent.place,
                           "a rectangle cannot be simulated; 'simulate' takes an interval or a ring");
  }
  Grid grid{.coordinate = extent.name, .periodic = extent.periodic, .states = definition.states};
  for (const NamedFormula& aux : definition.aux) grid.aux.push_back(aux.name);
  grid.points.resize(extent.periodic ? cells : cells + 1);

  // The parameters' values come first, since a side of no length would make every rate undefined.
  const System values{.parameters = parameter_values(definition, overrides)};
  refuse_ill_posed_diffusion(definition, values, {});
  std::vector<double> parameters;
  parameters.reserve(values.parameters.size());
  for (const auto& parameter : values.parameters) parameters.push_back(parameter.second);
  const double low = value_at(definition.graph, extent.low, parameters);
  const double high = value_at(definition.graph, extent.high, parameters);
  grid.length = high - low;

  constexpr std::array weights{8.0 / 5, -1.0 / 5, 8.0 / 315, -1.0 / 560};
  Definition plain = without_equations(definition);
  Stencils stencils{.factor = plain.graph.constant(std::pow(cells / grid.length, 2))};
  for (int point = 0; point < std::ssize(grid.points); ++point) {
    grid.points[point] = std::lerp(low, high, static_cast<double>(point) / cells);
    stencils.places.push_back(plain.graph.constant(grid.points[point]));
    std::vector<Neighbour>& neighbours = stencils.neighbours.emplace_back();
    for (int k = 0; k < std::ssize(weights); ++k) {
      for (const int side : {-1, 1})
        neighbours.push_back({grid.point_at(point + side * (k + 1)), weights[k]});
    }
  }
  std::vector<int> all(definition.states.size());
  for (int state = 0; state < std::ssize(all); ++state) all[state] = state;
  Pointwise pointwise(definition, all, stencils, plain);
  pointwise.add_states();
  pointwise.add_aux();
  grid.system = make_plain_system(plain, Purpose::simulation, overrides, {}, pointwise.spread(initial),
                                  Totals::kept, held_time);
  grid.system.form = forms::diffusion;
  return grid;
}

}  // namespace taufold::model
