#include "model/algebra/builtins.hpp"

#include <algorithm>
#include <array>
#include <numbers>

namespace taufold::model {
namespace {

template <Op Function>
Node reciprocal(Graph& g, Node x, Node /*unused*/) {
  const Node value = g.apply(Function, x);
  return g.divide(g.constant(1), value);
}

/// A tie goes to the operand that varies, so that max(0, x) has slope 1 on the face x = 0.
template <bool Larger>
Node extreme(Graph& g, Node a, Node b) {
  if (!g.varies(a)) std::swap(a, b);
  return g.apply(Op::select, Larger ? g.apply(Op::less_equal, b, a) : g.apply(Op::less_equal, a, b), a, b);
}

Node heaviside(Graph& g, Node x, Node /*unused*/) { return g.apply(Op::less_equal, g.constant(0), x); }

Node signum(Graph& g, Node x, Node /*unused*/) {
  const Node positive = g.apply(Op::less, g.constant(0), x);
  return g.subtract(positive, g.apply(Op::less, x, g.constant(0)));
}

Node ceiling(Graph& g, Node x, Node /*unused*/) { return g.negate(g.apply(Op::floor, g.negate(x))); }
Node modulo(Graph& g, Node a, Node b) {
  return g.subtract(a, g.multiply(b, g.apply(Op::floor, g.divide(a, b))));
}
Node logical_not(Graph& g, Node x, Node /*unused*/) { return g.apply(Op::equal, x, g.constant(0)); }
Node digamma(Graph& g, Node x, Node /*unused*/) { return g.apply(Op::polygamma, g.constant(0), x); }

Node binary_logarithm(Graph& g, Node x, Node /*unused*/) {
  const Node natural = g.apply(Op::log, x);
  return g.divide(natural, g.constant(std::numbers::ln2));
}

constexpr auto builtin_table = std::to_array<Builtin>({
    {"exp", 1, Op::exp},
    {"expm1", 1, Op::expm1},
    {"ln", 1, Op::log},
    {"log", 1, Op::log},
    {"log10", 1, Op::log10},
    {"log1p", 1, Op::log1p},
    {"log2", 1, {}, binary_logarithm},
    {"sqrt", 1, Op::sqrt},
    {"pow", 2, Op::power},
    {"sin", 1, Op::sin},
    {"cos", 1, Op::cos},
    {"tan", 1, Op::tan},
    {"sec", 1, {}, reciprocal<Op::cos>},
    {"csc", 1, {}, reciprocal<Op::sin>},
    {"cot", 1, {}, reciprocal<Op::tan>},
    {"asin", 1, Op::asin},
    {"acos", 1, Op::acos},
    {"atan", 1, Op::atan},
    {"arcsin", 1, Op::asin},
    {"arccos", 1, Op::acos},
    {"arctan", 1, Op::atan},
    {"atan2", 2, Op::atan2},
    {"sinh", 1, Op::sinh},
    {"cosh", 1, Op::cosh},
    {"tanh", 1, Op::tanh},
    {"sech", 1, {}, reciprocal<Op::cosh>},
    {"csch", 1, {}, reciprocal<Op::sinh>},
    {"coth", 1, {}, reciprocal<Op::tanh>},
    {"asinh", 1, Op::asinh},
    {"acosh", 1, Op::acosh},
    {"atanh", 1, Op::atanh},
    {"abs", 1, Op::abs},
    {"sign", 1, {}, signum},
    {"heav", 1, {}, heaviside},
    {"max", 2, {}, extreme<true>},
    {"min", 2, {}, extreme<false>},
    {"flr", 1, Op::floor},
    {"floor", 1, Op::floor},
    {"ceil", 1, {}, ceiling},
    {"mod", 2, {}, modulo},
    {"not", 1, {}, logical_not},
    {"erf", 1, Op::erf},
    {"erfc", 1, Op::erfc},
    {"gamma", 1, Op::gamma},
    {"lgamma", 1, Op::lgamma},
    {"digamma", 1, {}, digamma},
    {"besselj", 2, Op::bessel_j},
    {"bessely", 2, Op::bessel_y},
    {"besseli", 2, Op::bessel_i},
    {"besselk", 2, Op::bessel_k},
});

}  // namespace

std::span<const Builtin> builtins() { return builtin_table; }

const Builtin* find_builtin(std::string_view name) {
  const auto found = std::ranges::find(builtin_table, name, &Builtin::name);
  return found == builtin_table.end() ? nullptr : &*found;
}

}  // namespace taufold::model
