#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "model/algebra/traversal.hpp"
#include "model/limits.hpp"
#include "model/system/equations.hpp"

namespace taufold::model {
namespace {

/// The coefficient of s^power exp(-s lag), by power and lag.
using QuasiPolynomial = std::map<std::pair<Node, Node>, Node>;

/// Multiplies out an expression in s.
class QuasiPolynomialReader {
 public:
  QuasiPolynomialReader(Graph& graph, const NamedFormula& written, const Source& source)
      : graph_(graph), written_(written), source_(source), zero_(graph.constant(0)) {}

  QuasiPolynomial read() {
    for (const Node node : reachable(graph_, {&written_.formula.value, 1})) expansions_[node] = expand(node);
    return expansions_[written_.formula.value];
  }

 private:
  [[noreturn]] void fail(const std::string& reason) const {
    const std::string& s = written_.name;
    source_.fail(written_.formula.place, "this is not a quasi-polynomial: " + reason +
                                             "; write it as a sum of terms c*" + s + "^k*exp(-" + s +
                                             "*tau)");
  }

  void add_term(QuasiPolynomial& sum, Node power, Node lag, Node coefficient) {
    const SourceLocation place = written_.formula.place;
    if (graph_.constant_value(power) > limits::degree)
      source_.fail_limit(place, "the degree", limits::degree, "for a quasi-polynomial");
    constexpr int effort_limit = 500 * limits::quasi_polynomial_terms;
    if (std::ssize(sum) > limits::quasi_polynomial_terms || ++effort_ > effort_limit) {
      source_.fail_limit(place, "multiplied out, the quasi-polynomial", limits::quasi_polynomial_terms,
                         "terms");
    }
    const auto term = sum.try_emplace({power, lag}, zero_).first;
    term->second = graph_.add(term->second, coefficient);
    if (term->second == zero_) sum.erase(term);
  }

  QuasiPolynomial single(Node power, Node lag, Node coefficient) {
    QuasiPolynomial result;
    add_term(result, power, lag, coefficient);
    return result;
  }

  void accumulate(QuasiPolynomial& sum, const QuasiPolynomial& terms, bool negated) {
    for (const auto& [key, value] : terms)
      add_term(sum, key.first, key.second, negated ? graph_.negate(value) : value);
  }

  QuasiPolynomial product(const QuasiPolynomial& a, const QuasiPolynomial& b) {
    QuasiPolynomial result;
    for (const auto& [left, x] : a) {
      for (const auto& [right, y] : b) {
        const Node lag = graph_.add(left.second, right.second);
        add_term(result, graph_.add(left.first, right.first), lag, graph_.multiply(x, y));
      }
    }
    return result;
  }

  QuasiPolynomial inverse(const QuasiPolynomial& a) {
    if (a.empty()) fail("it divides by zero");
    if (a.size() > 1 || a.begin()->first.first != zero_)
      fail("it divides by " + written_.name + ", so multiply through");
    const Node lag = graph_.negate(a.begin()->first.second);
    return single(zero_, lag, graph_.divide(graph_.constant(1), a.begin()->second));
  }

  /// exp(c0 + c1 s) = exp(c0) exp(-s (-c1)).
  QuasiPolynomial exponential(const QuasiPolynomial& exponent) {
    std::array<Node, 2> c{zero_, zero_};
    for (const auto& [key, value] : exponent) {
      const bool linear = graph_.is_constant(key.first, 1);
      if ((!linear && key.first != zero_) || key.second != zero_)
        fail("an exponent is not linear in " + written_.name);
      c[linear ? 1 : 0] = value;
    }
    const Node lag = graph_.negate(c[1]);
    return single(zero_, lag, graph_.apply(Op::exp, c[0]));
  }

  /// (c s^k)^p = c^p s^(k p), which holds all over the principal sheet for k <= 1.
  QuasiPolynomial raised(const QuasiPolynomial& base, Node exponent) {
    if (graph_.uses_variables(exponent)) fail(written_.name + " is in a power; write exp(...)");
    if (base.size() != 1 || base.begin()->first.second != zero_ ||
        graph_.constant_value(base.begin()->first.first) > 1 ||
        graph_.constant_value(base.begin()->second) < 0) {
      fail("a power of anything but " + written_.name + " itself must be a fixed whole number");
    }
    const auto& [key, coefficient] = *base.begin();
    const Node factor =
        graph_.is_constant(coefficient, 1) ? coefficient : graph_.power(coefficient, exponent);
    return single(graph_.multiply(key.first, exponent), zero_, factor);
  }

  QuasiPolynomial expand(Node node) {
    if (!graph_.uses_variables(node)) return single(zero_, zero_, node);
    const Op op = graph_.op(node);
    if (op == Op::variable) return single(graph_.constant(1), zero_, graph_.constant(1));
    const QuasiPolynomial& a = expansions_[graph_.operands(node)[0]];
    const QuasiPolynomial& b = expansions_[graph_.operands(node)[operand_count(op) - 1]];
    QuasiPolynomial sum;
    switch (op) {
      case Op::negate: accumulate(sum, a, true); return sum;
      case Op::add:
      case Op::subtract:
        accumulate(sum, a, false);
        accumulate(sum, b, op == Op::subtract);
        return sum;
      case Op::multiply: return product(a, b);
      case Op::divide: return product(a, inverse(b));
      case Op::exp: return exponential(a);
      case Op::sqrt: return raised(a, graph_.constant(0.5));
      case Op::power: return raised(a, graph_.operands(node)[1]);
      default: fail(written_.name + " is inside a function other than exp");
    }
  }

  Graph& graph_;
  const NamedFormula& written_;
  const Source& source_;
  Node zero_;
  NodeMap<QuasiPolynomial> expansions_;
  int effort_ = 0;
};

struct QuasiTerm {
  Node power;
  Node lag;
  Node coefficient;
  /// In the middle of the ranges.
  double typical_power;
  double typical_lag;
};

/// By power, and with the leading term last: of those with the highest power, that with the shortest lag.
std::vector<QuasiTerm> ordered_terms(const QuasiPolynomial& function, const Graph& graph,
                                     std::span<const FreeParameter> free) {
  std::vector<double> middle;
  middle.reserve(free.size());
  for (const FreeParameter& parameter : free) middle.push_back((parameter.low + parameter.high) / 2);
  std::vector<QuasiTerm> terms;
  for (const auto& [key, coefficient] : function) {
    terms.push_back({key.first, key.second, coefficient, value_at(graph, key.first, middle),
                     value_at(graph, key.second, middle)});
  }
  const auto rank = [&](const QuasiTerm& term) {
    return std::tuple(term.typical_power, !graph.uses_parameters(term.power), -term.typical_lag,
                      !graph.uses_parameters(term.lag));
  };
  // What is undefined is refused later, and until then needs no order.
  if (terms.empty() ||
      std::ranges::any_of(terms, [](const QuasiTerm& term) { return std::isnan(term.typical_power); }))
    return terms;
  std::iter_swap(std::ranges::max_element(terms, {}, rank), terms.end() - 1);
  std::ranges::sort(terms.begin(), terms.end() - 1, {}, [](const QuasiTerm& term) {
    return std::tuple(term.typical_power, term.lag, term.power);
  });
  return terms;
}

}  // namespace

// With x_k = d^k x / dt^k, the term c s^k exp(-s lag) is c x_k(t - lag); the leading one gives the last rate,
// and others of its power are delayed derivatives. With fractional powers there is one state, of the highest
// order.
void make_companion(Equations& equations, const NamedFormula& quasi_polynomial,
                    std::span<const FreeParameter> free, const Source& source) {
  System& system = equations.system;
  Graph& graph = system.graph;
  const auto& [s, formula] = quasi_polynomial;
  std::vector<QuasiTerm> terms =
      ordered_terms(QuasiPolynomialReader(graph, quasi_polynomial, source).read(), graph, free);
  if (terms.empty() || graph.is_constant(terms.back().power, 0))
    source.fail(formula.place, "this quasi-polynomial has no roots; it needs a power of " + s);
  const QuasiTerm leading = terms.back();
  bool whole = true;
  for (const QuasiTerm& term : terms) {
    refuse_bad_power(graph, {term.power, formula.place}, leading.power, free, source);
    whole = whole && graph.is_constant(term.power, std::floor(term.typical_power));
  }
  terms.pop_back();

  const int size = whole ? static_cast<int>(leading.typical_power) : 1;
  Node sum = graph.constant(0);
  for (const QuasiTerm& term : terms) {
    const Node lag = graph.subtract(term.lag, leading.lag);
    equations.lags.push_back({lag, formula.place});
    const int index = whole ? std::min(static_cast<int>(term.typical_power), size - 1) : 0;
    const Node order = graph.subtract(term.power, graph.constant(index));
    const Node state = graph.apply(graph.is_constant(order, 0) ? Op::delay : Op::derivative,
                                   graph.variable(index), lag, order);
    sum = graph.subtract(sum, graph.multiply(graph.divide(term.coefficient, leading.coefficient), state));
  }
  for (int k = 0; k < size; ++k) {
    system.states.push_back("x" + std::to_string(k));
    system.rates.push_back(k + 1 < size ? graph.variable(k + 1) : sum);
  }
  if (!whole) system.orders = {leading.power};
  system.history.assign(size, graph.constant(0));
  system.initial = system.history;
  system.root_variable = s;
}

}  // namespace taufold::model
