#include "model/syntax/definition.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "model/integrals/normal_form.hpp"
#include "model/latex/translate.hpp"
#include "model/limits.hpp"
#include "model/syntax/lowering.hpp"
#include "model/syntax/map_notation.hpp"
#include "model/syntax/names.hpp"
#include "model/system/diffusion_terms.hpp"

namespace taufold::model {
namespace {

/// Whether the statement has a formula where XPPAUT expects a number.
bool xppaut_cuts_short(const Statement& statement, bool in_array) {
  using Kind = Statement::Kind;
  const Expression& value = statement.value;
  const Expression& size = value.kind == Expression::Kind::negate ? value.operands[0] : value;
  if (size.kind == Expression::Kind::number || size.kind == Expression::Kind::index) return false;
  return statement.kind == Kind::parameter || statement.kind == Kind::number ||
         statement.kind == Kind::init || (statement.kind == Kind::history && !in_array);
}

/// Declares every name first, since a formula may use those of later lines; then lowers the formulas.
class DefinitionBuilder {
 public:
  explicit DefinitionBuilder(Definition& definition)
      : definition_(definition),
        source_(definition.source),
        graph_(definition.graph),
        symbols_(source_),
        lowering_(definition, symbols_) {}

  void build(const Syntax& syntax) {
    for (const OptionList& options : syntax.options) apply_options(options, definition_);
    for (const SpaceRange& range : syntax.space) declare_coordinate(range);
    for (const ArrayBlock& block : syntax.blocks) declare_block(block);
    definition_.histories.resize(definition_.states.size());
    definition_.inits.resize(definition_.states.size());
    for (Symbol* quantity : symbols_.of_kind(Symbol::Kind::quantity)) define_quantity(*quantity);
    for (const Instance& instance : formulas_) define_formula(instance);
    // "aux x=x" asks for a column that is there anyway.
    std::erase_if(definition_.aux, [&](const NamedFormula& aux) { return is_state(aux.name); });
    define_space(syntax.space);
    define_characteristic();
    refuse_derivatives_in_space();
    for (Symbol* function : symbols_.of_kind(Symbol::Kind::function)) {
      if (!function->called) lowering_.check(*function);
    }
    definition_.init_sets_history = lowering_.saw_delay_notation() || !reserves_delay(syntax.options);
    note_differences_from_xppaut(syntax);
  }

 private:
  using Kind = Statement::Kind;

  struct Instance {
    const Statement* statement;
    std::optional<int> j;
    int aux = 0;  ///< For an aux quantity, its index.
  };

  void note_differences_from_xppaut(const Syntax& syntax) {
    using enum XppautReadings::Origin;
    for (const ArrayBlock& block : syntax.blocks) {
      for (const Statement& statement : block.statements) lowering_.xppaut().look_over(statement.value);
    }
    const bool extended = lowering_.saw_delay_notation() || !definition_.domain.empty() ||
                          !definition_.space.empty() || definition_.characteristic;
    const auto origin = has_foreign_option(syntax.options) ? xppaut : extended ? own_language : either;
    std::ranges::move(lowering_.xppaut().notes(source_, origin), std::back_inserter(definition_.notes));
  }

  void declare_block(const ArrayBlock& block) {
    if (!block.range) return declare({&block.statements.front()});
    const SourceLocation place = block.range->first.place;
    const int first = lowering_.whole_number(block.range->first, {});
    const int last = lowering_.whole_number(block.range->last, {});
    if (last < first) source_.fail(place, "this range is empty or reversed; write the smaller index first");
    if (last - first >= limits::array_length) {
      source_.fail_limit(place, "the array length", limits::array_length, "elements");
    }
    if (count_ + (last - first + 1) * std::ssize(block.statements) > limits::statements) {
      source_.fail_limit(place, "with its arrays expanded, the model", limits::statements, "definitions");
    }
    for (int j = first; j <= last && !block.statements.empty(); ++j) {
      for (const Statement& statement : block.statements) declare({&statement, j});
    }
  }

  Symbol& declare_symbol(const Instance& instance, Symbol::Kind kind) {
    const Statement& statement = *instance.statement;
    return symbols_.declare(
        {lowering_.spelling(statement.name, {.j = instance.j}), kind, &statement, instance.j});
  }

  void declare(Instance instance) {
    ++count_;
    if (xppaut_cuts_short(*instance.statement, instance.j.has_value()))
      lowering_.xppaut().add(XppautReadings::Difference::formula_as_value, instance.statement->value.place);
    switch (instance.statement->kind) {
      case Kind::parameter: return declare_parameter(instance);
      case Kind::function: declare_symbol(instance, Symbol::Kind::function); return;
      case Kind::number:
      case Kind::derived:
      case Kind::fixed: declare_symbol(instance, Symbol::Kind::quantity); return;
      case Kind::rate: {
        Symbol& state = declare_symbol(instance, Symbol::Kind::state);
        state.value = graph_.variable(state.position);
        definition_.states.push_back(state.name);
        break;
      }
      case Kind::aux: instance.aux = declare_aux(instance); break;
      default: break;
    }
    formulas_.push_back(instance);
  }

  void declare_parameter(const Instance& instance) {
    const Expression& written = instance.statement->value;
    const std::optional<double> value = graph_.constant_value(lowering_.value(written, {.j = instance.j}));
    Symbol& parameter = declare_symbol(instance, Symbol::Kind::parameter);
    if (!value) {
      source_.fail(written.place, "a parameter takes a number; to derive it from others, write !" +
                                      parameter.name + " = ... on a line of its own");
    }
    if (!std::isfinite(*value)) source_.fail(written.place, "this value is not a finite number");
    parameter.value = graph_.parameter(parameter.position);
    definition_.parameters.emplace_back(parameter.name, *value);
    definition_.shaping_uses.emplace_back();
  }

  int declare_aux(const Instance& instance) {
    std::string name = lowering_.spelling(instance.statement->name, {.j = instance.j});
    const auto [entry, is_new] = aux_indices_.emplace(name, static_cast<int>(definition_.aux.size()));
    if (is_new) definition_.aux.push_back({std::move(name), {}});
    return entry->second;
  }

  void define_quantity(Symbol& quantity) {
    const Node value = lowering_.value(quantity);
    if (!graph_.varies(value)) {
      definition_.constants.push_back({quantity.name, {value, quantity.place()}});
    } else if (quantity.statement->kind != Kind::fixed) {
      source_.fail(quantity.place(), quote(quantity.name) +
                                         " depends on states or time, so it is no constant; write " +
                                         quantity.name + " = ... on a line of its own");
    }
  }

  bool is_state(const std::string& name) const {
    const Symbol* symbol = symbols_.exact(name);
    return symbol != nullptr && symbol->kind == Symbol::Kind::state;
  }

  void define_formula(const Instance& instance) {
    const Statement& statement = *instance.statement;
    if (statement.kind == Kind::domain) return define_domain(statement.value, {.j = instance.j});
    const bool initial = statement.kind == Kind::init || statement.kind == Kind::history;
    const Formula formula{lowering_.value(statement.value, {.j = instance.j, .in_history = initial}),
                          statement.name.place};
    if (initial) return define_initial(instance, formula);
    if (statement.kind == Kind::rate) return define_rate(statement, formula, {.j = instance.j});
    if (statement.kind == Kind::forcing_period) return define_forcing_period(formula);
    define_aux(instance.aux, formula);
  }

  void define_forcing_period(const Formula& formula) {
    if (definition_.forcing_period) source_.fail(formula.place, "the forcing's period is given twice");
    if (graph_.varies(formula.value))
      source_.fail(formula.place, "the forcing's period may depend on parameters, but not on states or time");
    definition_.forcing_period = formula;
  }

  void refuse_derivatives_in_space() const {
    if (definition_.space.empty()) return;
    for (const Formula& derivative : definition_.derivatives)
      source_.fail(derivative.place, "a delayed derivative cannot be combined with diffusion");
    for (const std::optional<Formula>& order : definition_.orders) {
      if (order) source_.fail(order->place, "a fractional order cannot be combined with diffusion");
    }
  }

  void define_rate(const Statement& statement, Formula rate, const Scope& scope) {
    if (statement.beside) rate.value = graph_.subtract(rate.value, lowering_.value(*statement.beside, scope));
    definition_.rates.push_back(rate);
    std::optional<Formula>& order = definition_.orders.emplace_back();
    if (!statement.order) return;
    order = {lowering_.value(*statement.order, scope), statement.order->place};
    if (graph_.varies(order->value))
      source_.fail(order->place, "the order of a derivative cannot depend on states or time");
  }

  /// A second line for the same quantity adds nothing if it has the same formula.
  void define_aux(int index, const Formula& formula) {
    NamedFormula& aux = definition_.aux[index];
    if (index == aux_defined_) {
      aux.formula = formula;
      ++aux_defined_;
    } else if (aux.formula.value != formula.value) {
      return rename_aux(aux.name, formula);
    }
    if (is_state(aux.name) && symbols_.exact(aux.name)->value != formula.value) {
      source_.fail(formula.place,
                   "duplicate name: " + quote(aux.name) + " is a state; rename the aux quantity");
    }
  }

  /// XPPAUT gives both a column.
  void rename_aux(const std::string& name, const Formula& formula) {
    std::string fresh = name;
    while (aux_indices_.contains(fresh) || symbols_.exact(fresh) != nullptr)
      fresh = name + "_" + std::to_string(++aux_repeats_[name] + 1);
    if (!std::exchange(has_renamed_aux_, true)) {
      definition_.notes.push_back(
          "on line " + std::to_string(source_.line_number(formula.place)) + ", the aux name " + quote(name) +
          " is given again, so this one is called " + quote(fresh) + "; likewise any other");
    }
    aux_indices_.emplace(fresh, static_cast<int>(definition_.aux.size()));
    definition_.aux.push_back({std::move(fresh), formula});
  }

  int state_named(const Expression& written, const Scope& scope) {
    const std::string name = lowering_.spelling(written, scope);
    const Symbol* symbol = symbols_.exact(name);
    if (symbol == nullptr) symbol = symbols_.alike(name, written.place);
    if (symbol != nullptr && symbol->kind == Symbol::Kind::state) return symbol->position;
    const std::string fix = suggestion(name, definition_.states);
    source_.fail(
        written.place,
        (symbol != nullptr ? quote(name) + " is " + symbol->description() + ", not a state"
                           : "unknown state " + quote(name)) +
            (fix.empty() ? "; only a name with an equation " + name + "' = ... takes an initial value"
                         : fix));
  }

  /// As in XPPAUT, the later of two initial values wins.
  void define_initial(const Instance& instance, const Formula& formula) {
    const int state = state_named(instance.statement->name, {.j = instance.j});
    if (uses_discrete_delay(graph_, formula.value)) {
      source_.fail(formula.place,
                   "an initial value cannot use a delayed state; write x(0) for the value of x");
    }
    if (instance.statement->kind == Kind::init) {
      definition_.inits[state] = formula;
      return;
    }
    definition_.histories[state] = formula;
    if (!graph_.uses_time_node(formula.value)) definition_.inits[state].reset();
    if (definition_.inits[state])
      lowering_.xppaut().add(XppautReadings::Difference::start_of_history, formula.place);
  }

  void define_domain(const Expression& chain, const Scope& scope) {
    using Link = Expression::Link;
    Node left = lowering_.value(chain.operands[0], scope);
    for (const Expression& operand : std::span(chain.operands).subspan(1)) {
      const Node right = lowering_.value(operand, scope);
      if (operand.link == Link::equal || operand.link == Link::unequal) {
        source_.fail(chain.place, "a domain is made of inequalities, as in x >= 0");
      }
      if (graph_.uses_time_node(left) || graph_.uses_time_node(right)) {
        source_.fail(chain.place, "a domain cannot depend on time");
      }
      const bool rising = operand.link == Link::less || operand.link == Link::less_equal;
      definition_.domain.push_back({rising ? left : right, rising ? right : left, chain.place});
      left = right;
    }
  }

  void declare_coordinate(const SpaceRange& range) {
    Symbol& coordinate = declare_symbol({&range.coordinate}, Symbol::Kind::quantity);
    coordinate.value = graph_.variable(first_coordinate + static_cast<int>(definition_.space.size()));
    definition_.space.push_back({coordinate.name, {}, {}, range.periodic, coordinate.place()});
  }

  void define_space(std::span<const SpaceRange> ranges) {
    if (ranges.empty()) return;
    if (definition_.is_map)
      source_.fail(definition_.space.front().place, "diffusion cannot be combined with a map");
    for (std::size_t k = 0; k < ranges.size(); ++k) {
      Extent& extent = definition_.space[k];
      extent.low = lowering_.value(ranges[k].low, {});
      extent.high = lowering_.value(ranges[k].high, {});
      if (graph_.varies(extent.low) || graph_.varies(extent.high))
        source_.fail(extent.place, "the ends of space may depend on parameters, and on nothing else");
    }
    if (diffusion_terms(definition_).empty()) {
      source_.fail(definition_.space.front().place,
                   "no equation has diffusion; add a term such as d*laplacian(u), or remove this line");
    }
    refuse_misplaced_space(definition_);
  }

  void define_characteristic() {
    if (!definition_.states.empty()) return;
    Symbol* function = symbols_.alike("characteristic", 0);
    if (function == nullptr || function->kind != Symbol::Kind::function) {
      source_.fail(0,
                   "the model has no differential equation; write one as x' = ..., or give a "
                   "quasi-polynomial as characteristic(s) = ...");
    }
    const Statement& statement = *function->statement;
    if (statement.arguments.size() != 1) {
      source_.fail(function->place(), "a quasi-polynomial has one variable, as in characteristic(s) = ...");
    }
    const std::array variable{graph_.variable(0)};
    const Node value =
        lowering_.value(statement.value, {.argument_names = statement.arguments, .arguments = variable});
    if (graph_.uses_time_node(value) || graph_.uses_delay_node(value)) {
      source_.fail(statement.value.place,
                   "a quasi-polynomial cannot use time; write a delay as exp(-s*tau), with 'par tau=VALUE'");
    }
    function->called = true;
    definition_.characteristic = {statement.arguments[0], {value, function->place()}};
  }

  Definition& definition_;
  const Source& source_;
  Graph& graph_;
  Symbols symbols_;
  Lowering lowering_;
  std::vector<Instance> formulas_;
  std::unordered_map<std::string, int> aux_indices_;
  int aux_defined_ = 0;
  bool has_renamed_aux_ = false;
  std::unordered_map<std::string, int> aux_repeats_;
  long count_ = 0;
};

}  // namespace

Definition define(Source source) {
  Definition definition{std::move(source)};
  if (const std::size_t nul = definition.source.text.find('\0'); nul != std::string::npos) {
    definition.source.fail(static_cast<SourceLocation>(nul),
                           "this is not a text file; save the model as plain text");
  }
  Syntax syntax = parse(definition.source);
  if (!syntax.displays.empty()) {
    definition.notes = latex::translate_displays(definition.source, syntax);
    syntax = parse(definition.source);
  }
  definition.is_map = read_as_map(syntax, definition.source);
  DefinitionBuilder(definition).build(syntax);
  definition.sets = std::move(syntax.sets);
  return definition;
}

}  // namespace taufold::model
