#include <algorithm>
#include <cmath>

#include "model/integrals/affine.hpp"
#include "model/integrals/normal_form.hpp"
#include "model/syntax/lowering.hpp"
#include "model/syntax/names.hpp"

namespace taufold::model {

// Each integral that is lowered has a variable of its own, which also tells where it is written.
Node Lowering::open_integral(SourceLocation place) {
  const double serial = ++integrals_opened_;
  return open_integrals_.emplace_back(
      graph_.apply(Op::dummy, graph_.constant(place), graph_.constant(serial)));
}

bool Lowering::uses_open_integral(Node node) {
  if (open_integrals_.empty()) return false;
  const std::vector<Node> parts = reachable(graph_, {&node, 1});
  charge(static_cast<int>(parts.size()), place_of(graph_, open_integrals_.back()));
  return std::ranges::find_first_of(parts, open_integrals_) != parts.end();
}

Node Lowering::close_integral(Op op, Node low, Node high, Node body, SourceLocation place) {
  const Node variable = open_integrals_.back();
  open_integrals_.pop_back();
  if (checking_) return body;
  const Node integral = graph_.apply(op, low, high, graph_.apply(Op::integrand, variable, body));
  if (uses_open_integral(integral))
    source_.fail(place,
                 "an integral inside another cannot depend on the outer variable; work out the inner one");
  charge(20 * static_cast<int>(reachable(graph_, {&integral, 1}).size()), place);
  return in_normal_form(definition_, integral, [&](Node slope) { return value_in_file(slope, place) < 0; });
}

Node Lowering::lower_with(const std::string& name, Node value, const Expression& expression, Scope scope) {
  std::vector<std::string> names{name};
  std::vector<Node> values{value};
  names.insert(names.end(), scope.argument_names.begin(), scope.argument_names.end());
  values.insert(values.end(), scope.arguments.begin(), scope.arguments.end());
  scope.argument_names = names;
  scope.arguments = values;
  return lower(expression, scope);
}

Node Lowering::lower_limit(const Expression& limit, const Scope& scope) {
  const bool negative = limit.kind == Expression::Kind::negate;
  const Expression& size = negative ? limit.operands[0] : limit;
  const std::string word = size.kind == Expression::Kind::name ? folded(size.text) : "";
  const bool endless =
      (word == "inf" || word == "infinity" || word == "∞") && symbols_.exact(size.text) == nullptr;
  return endless ? graph_.constant(negative ? -INFINITY : INFINITY) : lower(limit, scope);
}

Node Lowering::call_integral(const Expression& call, const Scope& scope) {
  if (call.operands.size() != 5 || call.operands[1].kind != Expression::Kind::name ||
      !call.operands[1].operands.empty()) {
    source_.fail(call.place,
                 "write an integral as integral(s, LOW, HIGH, INTEGRAND), where s names its variable");
  }
  const Expression& name = call.operands[1];
  if (name.text == "t")
    source_.fail(name.place, "'t' is the present time; give the integral another variable");
  const Node low = lower_limit(call.operands[2], scope);
  const Node high = lower_limit(call.operands[3], scope);
  const Node body = lower_with(name.text, open_integral(call.place), call.operands[4], scope);
  return close_integral(Op::integral, low, high, body, call.place);
}

// XPPAUT's int[mu]{K#u}, in whose kernel t is the lag.
Node Lowering::lower_convolution(const Expression& convolution, const Scope& scope) {
  for (std::size_t i = 0; i < scope.arguments.size() && !checking_; ++i) {
    if (folded(scope.argument_names[i]) == "t" && graph_.op(scope.arguments[i]) != Op::time)
      source_.fail(convolution.place, "a convolution in a function of t cannot be taken at another time");
  }
  const Node signal = lower(convolution.operands[1], scope);
  const Node lag = open_integral(convolution.place);
  Node kernel = at_time(graph_, lower_with("t", lag, convolution.operands[0], scope), lag);
  if (graph_.uses_variables(kernel) && !checking_)
    source_.fail(convolution.operands[0].place,
                 "the kernel before '#' cannot use a state; put it after the '#'");
  if (convolution.operands.size() > 2)
    kernel = graph_.multiply(kernel, graph_.power(lag, graph_.negate(lower(convolution.operands[2], scope))));
  charge(8 * static_cast<int>(reachable(graph_, {&signal, 1}).size()), convolution.place);
  return close_integral(Op::convolution, graph_.constant(0), graph_.constant(INFINITY),
                        graph_.multiply(kernel, delayed(graph_, signal, lag)), convolution.place);
}

}  // namespace taufold::model
