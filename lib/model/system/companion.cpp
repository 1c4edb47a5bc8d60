#include <algorithm>
#include <map>

#include "model/algebra/traversal.hpp"
#include "model/limits.hpp"
#include "model/system/equations.hpp"

namespace taufold::model {
namespace {

/// The coefficient of s^power exp(-s lag), by power and lag.
using QuasiPolynomial = std::map<std::pair<int, Node>, Node>;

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

  void add_term(QuasiPolynomial& sum, int power, Node lag, Node coefficient) {
    const SourceLocation place = written_.formula.place;
    if (power > limits::degree)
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

  QuasiPolynomial single(int power, Node lag, Node coefficient) {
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
        add_term(result, left.first + right.first, lag, graph_.multiply(x, y));
      }
    }
    return result;
  }

  QuasiPolynomial inverse(const QuasiPolynomial& a) {
    if (a.empty()) fail("it divides by zero");
    if (a.size() > 1 || a.begin()->first.first != 0)
      fail("it divides by " + written_.name + ", so multiply through");
    const Node lag = graph_.negate(a.begin()->first.second);
    return single(0, lag, graph_.divide(graph_.constant(1), a.begin()->second));
  }

  /// exp(c0 + c1 s) = exp(c0) exp(-s (-c1)).
  QuasiPolynomial exponential(const QuasiPolynomial& exponent) {
    std::array<Node, 2> c{zero_, zero_};
    for (const auto& [key, value] : exponent) {
      if (key.first > 1 || key.second != zero_) fail("an exponent is not linear in " + written_.name);
      c[key.first] = value;
    }
    const Node lag = graph_.negate(c[1]);
    return single(0, lag, graph_.apply(Op::exp, c[0]));
  }

  QuasiPolynomial expand(Node node) {
    if (!graph_.uses_variables(node)) return single(0, zero_, node);
    const Op op = graph_.op(node);
    if (op == Op::variable) return single(1, zero_, graph_.constant(1));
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
      case Op::power: fail("a power must be a fixed whole number");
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

}  // namespace

// With x_k = d^k x / dt^k, the term c s^k exp(-s lag) is c x_k(t - lag); the leading one gives the last rate.
void make_companion(Equations& equations, const NamedFormula& quasi_polynomial, const Source& source) {
  System& system = equations.system;
  Graph& graph = system.graph;
  const auto& [s, formula] = quasi_polynomial;
  QuasiPolynomial terms = QuasiPolynomialReader(graph, quasi_polynomial, source).read();
  const int degree = terms.empty() ? 0 : terms.rbegin()->first.first;
  if (terms.size() > 1 && std::next(terms.rbegin())->first.first == degree) {
    source.fail(formula.place,
                "this quasi-polynomial is of neutral type, which is not supported; the highest power of " +
                    s + " must appear only without an exponential");
  }
  if (degree == 0) source.fail(formula.place, "this quasi-polynomial has no roots; it needs a power of " + s);
  const Node leading_lag = terms.rbegin()->first.second;
  const Node leading = terms.rbegin()->second;
  terms.erase(std::prev(terms.end()));

  Node sum = graph.constant(0);
  for (const auto& [key, coefficient] : terms) {
    const Node lag = graph.subtract(key.second, leading_lag);
    equations.lags.push_back({lag, formula.place});
    const Node state = graph.apply(Op::delay, graph.variable(key.first), lag);
    sum = graph.subtract(sum, graph.multiply(graph.divide(coefficient, leading), state));
  }
  for (int k = 0; k < degree; ++k) {
    system.states.push_back("x" + std::to_string(k));
    system.rates.push_back(k + 1 < degree ? graph.variable(k + 1) : sum);
  }
  system.history.assign(degree, graph.constant(0));
  system.initial = system.history;
  system.root_variable = s;
}

}  // namespace taufold::model
