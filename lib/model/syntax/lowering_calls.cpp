#include <algorithm>
#include <cmath>

#include "model/algebra/rate_of_past.hpp"
#include "model/algebra/traversal.hpp"
#include "model/limits.hpp"
#include "model/syntax/characters.hpp"
#include "model/syntax/lowering.hpp"
#include "model/syntax/names.hpp"

namespace taufold::model {
namespace {

/// t - when. Where `when` is a sum with the term t, that term cancels exactly.
Node lag_before(Graph& graph, Node when, SourceLocation place, int& steps) {
  struct Term {
    Node node;
    bool positive;
  };
  Node lag = graph.constant(0);
  Term rest{when, true};
  while (graph.op(rest.node) == Op::add || graph.op(rest.node) == Op::subtract ||
         graph.op(rest.node) == Op::negate) {
    const Op op = graph.op(rest.node);
    ++steps;
    if (op == Op::negate) {
      rest = {graph.negate(rest.node), !rest.positive};
      continue;
    }
    Term other{graph.operands(rest.node)[1], rest.positive == (op == Op::add)};
    rest.node = graph.operands(rest.node)[0];
    if (!graph.uses_time_node(rest.node) || (graph.op(other.node) == Op::time && other.positive)) {
      std::swap(rest, other);
    }
    lag = other.positive ? graph.subtract(lag, other.node) : graph.add(lag, other.node);
  }
  return graph.op(rest.node) == Op::time && rest.positive ? lag : graph.subtract(graph.time(place), when);
}

}  // namespace

void Lowering::check_arity(const std::string& name, const Expression& call, int arity) const {
  const int given = static_cast<int>(call.operands.size()) - 1;
  if (given == arity) return;
  const bool comma = given > arity && source_.text[call.operands.back().place] >= '0' &&
                     source_.text[call.operands.back().place] <= '9';
  source_.fail(call.place, quote(name) + " takes " + std::to_string(arity) +
                               (arity == 1 ? " argument" : " arguments") + ", not " + std::to_string(given) +
                               (comma ? "; if that is a decimal comma, write a point, as in 0.5" : ""));
}

Node Lowering::lower_call(const Expression& call, const Scope& scope) {
  const std::string name = spell(call.operands[0], scope);
  Symbol* symbol = symbols_.exact(name);
  const bool is_function = symbol != nullptr && symbol->kind == Symbol::Kind::function;
  for (std::size_t i = 0; i < scope.arguments.size() && !is_function; ++i) {
    if (scope.argument_names[i] == name) return at_earlier_time(scope.arguments[i], name, call, scope);
  }
  if (symbol != nullptr) return call_symbol(*symbol, call, scope);
  if (const Builtin* builtin = find_builtin(name)) return call_builtin(*builtin, call, scope);
  charge(2, call.place);
  if (const std::optional<Node> node = call_laplacian(name, call, scope)) return *node;
  const std::string key = folded(name);
  symbol = symbols_.alike(name, call.place);
  if (symbol == nullptr || symbol->kind != Symbol::Kind::function) {
    if (const std::optional<Node> node = call_special_form(key, call, scope)) return *node;
  }
  if (symbol != nullptr) return call_symbol(*symbol, call, scope);
  // A Greek letter is a name that wants declaring, not the gamma function.
  if (const Builtin* builtin = name == "γ" ? nullptr : find_builtin(key))
    return call_builtin(*builtin, call, scope);

  if (const std::optional<Node> derivative = call_dotted(name, call, scope)) return *derivative;
  check_for_notation(name, call.place);
  std::vector<std::string> known{"delay", "shift", "integral"};
  for (const Builtin& builtin : builtins()) known.emplace_back(builtin.name);
  const std::string fix = symbols_.likely_fix(name, std::move(known));
  source_.fail(call.place,
               "unknown function " + quote(name) +
                   (fix.empty() ? "; define it as " + name + "(u) = ..., or write '*' for a product" : fix));
}

Node Lowering::call_symbol(Symbol& symbol, const Expression& call, const Scope& scope) {
  if (symbol.kind != Symbol::Kind::function) {
    if (symbol.name == "delay" && call.operands.size() == 3) {
      return call_special_form(symbol.name, call, scope).value_or(Node{});
    }
    return at_earlier_time(lower_symbol(symbol, call.place), symbol.name, call, scope);
  }
  check_arity(symbol.name, call, static_cast<int>(symbol.statement->arguments.size()));
  std::vector<Node> arguments;
  for (const Expression& argument : std::span(call.operands).subspan(1))
    arguments.push_back(lower(argument, scope));
  return call_function(symbol, arguments, call.place);
}

Node Lowering::call_function(Symbol& function, std::span<const Node> arguments, SourceLocation place) {
  if (function.in_progress) fail_circular(function, place);
  charge(1, place);
  function.called = function.in_progress = true;
  in_progress_.push_back(&function);
  const Node result =
      lower(function.statement->value,
            {.j = function.j, .argument_names = function.statement->arguments, .arguments = arguments});
  in_progress_.pop_back();
  function.in_progress = false;
  return result;
}

Node Lowering::call_builtin(const Builtin& builtin, const Expression& call, const Scope& scope) {
  check_arity(std::string(builtin.name), call, builtin.arity);
  const Expression& first = call.operands[1];
  const bool special = builtin.op >= Op::gamma && (builtin.arity == 1 || takes_order(builtin.op));
  charge(special || builtin.name == "digamma" || builtin.op == Op::power ? 40 : 2, call.place);
  if (!takes_order(builtin.op)) {
    const Node a = lower(first, scope);
    const Node b = builtin.arity == 2 ? lower(call.operands[2], scope) : a;
    if (builtin.name == "mod" && !checking_ && value_in_file(b, call.place) < 0)
      xppaut_.add(XppautReadings::Difference::negative_modulus, call.place);
    return builtin(graph_, a, b);
  }
  const double order = shaping_value(first, scope);
  if (!(std::abs(order) <= limits::bessel_order)) {
    source_.fail_limit(first.place, "the order", limits::bessel_order, "in size");
  }
  if (order != std::trunc(order) && !checking_)
    xppaut_.add(XppautReadings::Difference::bessel_order, call.place);
  const Node argument = lower(call.operands[2], scope);
  return builtin(graph_, graph_.constant(order), argument);
}

std::optional<Node> Lowering::call_special_form(const std::string& name, const Expression& call,
                                                const Scope& scope) {
  if (name == "ran" || name == "normal" || name == "poisson") {
    source_.refuse(call.place, "stochastic equations with random numbers (" + name + ")");
  }
  if (name == "integral") return call_integral(call, scope);
  if (name == "shift") {
    check_arity(name, call, 2);
    return shifted(call, scope);
  }
  if (name != "delay" && name != "del_shft") return std::nullopt;
  check_arity(name, call, name == "delay" ? 2 : 3);
  const Node value = name == "delay" ? lower(call.operands[1], scope) : shifted(call, scope);
  const Expression& lag = call.operands.back();
  return delay_by(value, lower(lag, scope), lag.place);
}

/// shift(u, k) is the name declared k places after u.
Node Lowering::shifted(const Expression& call, const Scope& scope) {
  const Expression& written = call.operands[1];
  const Node start = lower(written, scope);
  const int offset = whole_part(call.operands[2], scope);
  if (checking_) return start;
  const Symbol* symbol = nullptr;
  if (written.kind == Expression::Kind::name) {
    const std::string name = spell(written, scope);
    if (std::ranges::count(scope.argument_names, name) == 0) {
      symbol = symbols_.exact(name);
      if (symbol == nullptr) symbol = symbols_.alike(name, written.place);
    } else if (graph_.op(start) == Op::variable && graph_.index(start) < std::ssize(definition_.states)) {
      symbol = symbols_.of_kind(Symbol::Kind::state)[graph_.index(start)];
    }
  }
  if (symbol == nullptr) source_.fail(written.place, "shift starts from a name, as in shift(u0,i')");
  const std::vector<Symbol*>& peers = symbols_.of_kind(symbol->kind);
  const int position = symbol->position + offset;
  if (position < 0 || position >= std::ssize(peers)) {
    source_.fail(call.place,
                 "shifting " + quote(symbol->name) + " by " + std::to_string(offset) +
                     " leaves the declared names; shorten the sum, or wrap the offset with mod()");
  }
  const Symbol& target = *peers[position];
  if (target.is_xppaut_constant() != symbol->is_xppaut_constant() ||
      target.xppaut_position - symbol->xppaut_position != offset)
    xppaut_.add(XppautReadings::Difference::shift, call.place);
  return lower_symbol(*peers[position], call.place);
}

/// NAME(WHEN), where the name is not a function.
Node Lowering::at_earlier_time(Node value, const std::string& name, const Expression& call,
                               const Scope& scope) {
  const std::string product = "; for a product write " + name + "*(...)";
  if (!graph_.varies(value)) {
    source_.fail(call.place, quote(name) + " is a parameter or a constant, not a function" + product);
  }
  check_arity(name, call, 1);
  const Expression& written = call.operands[1];
  const Node when = lower(written, scope);
  if (checking_ || (scope.in_history && graph_.is_constant(when, 0))) return value;
  if (!graph_.uses_time_node(when) && !uses_open_integral(when)) {
    source_.fail(call.place,
                 quote(name) + " is not a function" + product + ", and for a delay " + name + "(t-LAG)");
  }
  saw_delay_notation_ = true;
  int steps = 0;
  const Node lag = lag_before(graph_, when, written.place, steps);
  charge(steps, written.place);
  return delay_by(value, lag, written.place);
}

Node Lowering::delay_by(Node value, Node lag, SourceLocation place) {
  if (graph_.is_constant(lag, 0)) return value;
  if (graph_.uses_time_node(lag) || graph_.op(value) != Op::variable) {
    // These walk the expressions, at a cost of their size.
    charge(50 + 8 * static_cast<int>(reachable(graph_, std::array{value, lag}).size()), place);
  }
  if (graph_.uses_time_node(lag)) {
    for (const Node node : reachable(graph_, {&lag, 1})) {
      if (graph_.op(node) != Op::time || graph_.index(node) == place) continue;
      if (source_.text[graph_.index(node)] != 'T') continue;
      source_.fail(graph_.index(node), "unknown name 'T'; if it is a parameter, declare it: par T=VALUE");
    }
  }
  if (!checking_ && !uses_open_integral(lag)) definition_.lags.push_back({lag, place});
  return delayed(graph_, value, lag);
}

Node Lowering::differentiate(Node value, SourceLocation place) {
  if (checking_) return value;
  charge(50 + 8 * static_cast<int>(reachable(graph_, {&value, 1}).size()), place);
  const std::optional<Node> rate = rate_of_past(graph_, value);
  if (!rate) {
    source_.fail(
        place,
        "this derivative must be a delayed first derivative, as in x'(t-tau); one at time t makes an "
        "implicit equation, which is not supported: put its right-hand side in its place");
  }
  definition_.derivatives.push_back({*rate, place});
  return *rate;
}

/// ẋ(t - lag).
std::optional<Node> Lowering::call_dotted(const std::string& name, const Expression& call,
                                          const Scope& scope) {
  const Dotted dotted = undotted(name);
  Symbol* symbol = dotted.order == 1 ? symbols_.exact(dotted.name) : nullptr;
  if (symbol == nullptr) return {};
  return differentiate(call_symbol(*symbol, call, scope), call.place);
}

}  // namespace taufold::model
