#include "model/syntax/lowering.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "model/algebra/traversal.hpp"
#include "model/limits.hpp"
#include "model/syntax/names.hpp"

namespace taufold::model {
namespace {

/// The value of an index such as j or j-1, which is by far the most common and needs no nodes.
std::optional<double> plain_index(const Expression& index, std::optional<int> j) {
  if (index.kind == Expression::Kind::number) return index.value;
  if (index.kind == Expression::Kind::name && index.text == "j") return j;
  if (index.kind != Expression::Kind::chain || index.operands.size() != 2) return std::nullopt;
  const Expression& offset = index.operands[1];
  if (offset.kind != Expression::Kind::number || offset.link > Expression::Link::minus) return std::nullopt;
  const std::optional<double> start = plain_index(index.operands[0], j);
  if (!start) return std::nullopt;
  return *start + (offset.link == Expression::Link::plus ? offset.value : -offset.value);
}

}  // namespace

/// Runs `work`. A quantity that it postpones is worked out first, from a shallow stack; then it runs again.
template <class Work>
auto Lowering::with_postponed_quantities(const Work& work) {
  std::vector<Symbol*> waiting;
  for (;;) {
    try {
      // All of the waiting but the last head the list of those in progress.
      while (!waiting.empty()) {
        lower_quantity(*waiting.back());
        waiting.pop_back();
        if (!in_progress_.empty()) in_progress_.pop_back();
      }
      return work();
    } catch (const Postponed& postponed) {
      for (; in_progress_.size() > waiting.size(); in_progress_.pop_back()) {
        in_progress_.back()->in_progress = false;
      }
      waiting.push_back(postponed.quantity);
      open_integrals_.clear();
      depth_ = 0;
    }
  }
}

Node Lowering::value(const Expression& expression, const Scope& scope) {
  return with_postponed_quantities([&] { return lower(expression, scope); });
}

Node Lowering::value(Symbol& quantity) {
  return with_postponed_quantities([&] { return lower_symbol(quantity, quantity.place()); });
}

int Lowering::whole_number(const Expression& expression, const Scope& scope) {
  return with_postponed_quantities([&] { return index_value(expression, scope); });
}

std::string Lowering::spelling(const Expression& name, const Scope& scope) {
  return with_postponed_quantities([&] { return spell(name, scope); });
}

void Lowering::check(Symbol& function) {
  const std::vector<Node> stand_ins(function.statement->arguments.size(), graph_.variable(0));
  checking_ = true;
  with_postponed_quantities([&] { return call_function(function, stand_ins, function.place()); });
  checking_ = false;
}

void Lowering::charge(int terms, SourceLocation place) {
  work_ += terms;
  if (work_ > limits::expanded_size) {
    source_.fail_limit(place, "with its functions, sums and arrays expanded, the expression size",
                       limits::expanded_size, "terms");
  }
}

Node Lowering::lower(const Expression& expression, const Scope& scope) {
  charge(1, expression.place);
  if (++depth_ > limits::expanded_nesting) {
    source_.fail_limit(expression.place, "with its functions expanded, the nesting depth",
                       limits::expanded_nesting, "levels");
  }
  const Node node = lower_form(expression, scope);
  --depth_;
  return node;
}

Node Lowering::lower_form(const Expression& expression, const Scope& scope) {
  switch (expression.kind) {
    case Expression::Kind::number: return graph_.constant(expression.value);
    case Expression::Kind::name: return lower_name(expression, scope);
    case Expression::Kind::index: return lower_brackets(expression.operands[0], scope);
    case Expression::Kind::sum_index:
      if (scope.sum_index) return graph_.constant(*scope.sum_index);
      source_.fail(expression.place,
                   "i' is the index of sum(FIRST,LAST)of(TERM), and means nothing outside it");
    case Expression::Kind::call: return lower_call(expression, scope);
    case Expression::Kind::negate: return graph_.negate(lower(expression.operands[0], scope));
    case Expression::Kind::derivative:
      return differentiate(lower(expression.operands[0], scope), expression.place);
    case Expression::Kind::chain: return lower_chain(expression, scope);
    case Expression::Kind::power: return lower_power(expression, scope);
    case Expression::Kind::condition: return lower_condition(expression, scope);
    case Expression::Kind::convolution: return lower_convolution(expression, scope);
    default: return lower_sum(expression, scope);
  }
}

double Lowering::shaping_value(const Expression& expression, const Scope& scope) {
  if (const auto plain = scope.in_brackets ? plain_index(expression, scope.j) : std::nullopt) return *plain;
  const Node node = lower(expression, scope);
  if (const std::optional<double> constant = graph_.constant_value(node)) return *constant;
  if (graph_.varies(node)) {
    if (checking_) return 0;
    source_.fail(expression.place, scope.in_brackets
                                       ? "square brackets hold an array index; group a formula with ( )"
                                       : "this must be a number that depends on neither states nor time");
  }
  return value_in_file(node, expression.place,
                       [&](int parameter) { definition_.shaping_uses[parameter] = expression.place; });
}

double Lowering::value_in_file(Node node, SourceLocation place, const std::function<void(int)>& use) {
  if (graph_.varies(node)) return NAN;
  if (const std::optional<double> constant = graph_.constant_value(node)) return *constant;
  Graph numbers;
  const Node number = Rewriter(graph_, numbers, [&](Node part, const Operands&) -> std::optional<Node> {
    charge(4, place);
    if (graph_.op(part) != Op::parameter) return std::nullopt;
    if (use) use(graph_.index(part));
    return numbers.constant(definition_.parameters[graph_.index(part)].second);
  })(node);
  return numbers.constant_value(number).value_or(NAN);
}

int Lowering::whole_part(const Expression& expression, const Scope& scope) {
  constexpr double largest = 1e9;
  const double number = shaping_value(expression, scope);
  if (!(std::abs(number) <= largest)) {
    source_.fail(expression.place, "the index " + number_text(number) + " exceeds the limit of 1000000000");
  }
  if (scope.in_brackets && number != std::floor(number)) {
    source_.fail(expression.place, "square brackets hold an array index, but this is " + number_text(number) +
                                       "; group a formula with ( ), or round with flr()");
  }
  return static_cast<int>(number);
}

int Lowering::index_value(const Expression& expression, Scope scope) {
  scope.in_brackets = true;
  return whole_part(expression, scope);
}

// They hold an index only in an array, and only if what they hold cannot vary. Otherwise they are
// parentheses.
Node Lowering::lower_brackets(const Expression& inner, Scope scope) {
  scope.in_brackets = scope.j || inner.text == "j";
  const Node value = lower(inner, scope);
  return !scope.j || graph_.varies(value) ? value : graph_.constant(index_value(inner, scope));
}

Node Lowering::lower_symbol(Symbol& symbol, SourceLocation place) {
  if (symbol.value) return *symbol.value;
  if (symbol.kind == Symbol::Kind::function) {
    // XPPAUT reads f(t)=... as a quantity f.
    const std::vector<std::string>& arguments = symbol.statement->arguments;
    if (arguments.size() != 1 || folded(arguments[0]) != "t") {
      source_.fail(place, quote(symbol.name) + " is a function; write " + symbol.name + "(...)");
    }
    return call_function(symbol, std::array{graph_.time(place)}, place);
  }
  if (symbol.in_progress) fail_circular(symbol, place);
  constexpr int deep = 200;
  if (depth_ > deep) {
    charge(4 * depth_, place);
    throw Postponed{&symbol};
  }
  return lower_quantity(symbol);
}

Node Lowering::lower_quantity(Symbol& quantity) {
  quantity.in_progress = true;
  in_progress_.push_back(&quantity);
  const Node node = lower(quantity.statement->value, {.j = quantity.j});
  in_progress_.pop_back();
  quantity.in_progress = false;
  quantity.value = node;
  return node;
}

Node Lowering::join(Expression::Link link, Node a, Node b) {
  using Link = Expression::Link;
  const auto negation = [&](Node node) { return graph_.apply(Op::equal, node, graph_.constant(0)); };
  // Where `a` settles the answer, `b` may be undefined.
  const auto settled_by = [&](bool answer) {
    const Node open = negation(negation(b));
    const Node settled = graph_.constant(answer ? 1 : 0);
    return answer ? graph_.apply(Op::select, a, settled, open) : graph_.apply(Op::select, a, open, settled);
  };
  switch (link) {
    case Link::plus: return graph_.add(a, b);
    case Link::minus: return graph_.subtract(a, b);
    case Link::times: return graph_.multiply(a, b);
    case Link::over: return graph_.divide(a, b);
    case Link::both: return settled_by(false);
    case Link::either: return settled_by(true);
    case Link::less: return graph_.apply(Op::less, a, b);
    case Link::less_equal: return graph_.apply(Op::less_equal, a, b);
    case Link::greater: return graph_.apply(Op::less, b, a);
    case Link::greater_equal: return graph_.apply(Op::less_equal, b, a);
    case Link::equal: return graph_.apply(Op::equal, a, b);
    default: return negation(graph_.apply(Op::equal, a, b));
  }
}

Node Lowering::lower_chain(const Expression& chain, const Scope& scope) {
  Node result = lower(chain.operands[0], scope);
  for (const Expression& operand : std::span(chain.operands).subspan(1)) {
    charge(1, operand.place);
    result = join(operand.link, result, lower(operand, scope));
  }
  return result;
}

Node Lowering::lower_power(const Expression& power, const Scope& scope) {
  const Expression& written = power.operands[0];
  const Node base = lower(written, scope);
  const Node exponent = lower(power.operands[1], scope);
  if (written.kind == Expression::Kind::index && !written.parenthesised &&
      graph_.constant_value(base).value_or(0) < 0) {
    source_.fail(written.place,
                 "XPPAUT raises a negative index without its sign; add parentheses: ([j-1])^2");
  }
  // Where the model declares E, a case-blind reading would turn e^x into E^x.
  const bool is_e = written.kind == Expression::Kind::name && written.text == "e" &&
                    symbols_.exact("e") == nullptr && std::ranges::count(scope.argument_names, "e") == 0;
  if (is_e && graph_.varies(exponent)) return graph_.apply(Op::exp, exponent);
  if (is_e && graph_.uses_parameters(exponent) && !graph_.is_constant(base, std::numbers::e)) {
    source_.fail(written.place, "'e' may be Euler's number or the model's 'E'; write exp(...) or E^...");
  }
  const int before = graph_.size();
  const Node result = graph_.power(base, exponent);
  charge(graph_.size() - before, power.place);
  return result;
}

/// A condition on numbers alone leaves the other branch unread, which may name an element beyond an array.
Node Lowering::lower_condition(const Expression& condition, const Scope& scope) {
  const Node test = lower(condition.operands[0], scope);
  if (const double known = graph_.constant_value(test).value_or(NAN); !std::isnan(known)) {
    return lower(condition.operands[known != 0 ? 1 : 2], scope);
  }
  const Node chosen = lower(condition.operands[1], scope);
  return graph_.apply(Op::select, test, chosen, lower(condition.operands[2], scope));
}

Node Lowering::lower_sum(const Expression& sum, const Scope& scope) {
  const int first = whole_part(sum.operands[0], scope);
  const int last = whole_part(sum.operands[1], scope);
  if (last - first >= limits::expanded_size) charge(limits::expanded_size, sum.place);
  Scope inner = scope;
  Node total = graph_.constant(0);
  for (int i = first; i <= last; ++i) {
    charge(1, sum.place);
    inner.sum_index = i;
    total = graph_.add(total, lower(sum.operands[2], inner));
  }
  return total;
}

}  // namespace taufold::model
