#include "model/integrals/separation.hpp"

#include <algorithm>
#include <array>

#include "model/integrals/affine.hpp"

namespace taufold::model {
namespace {

constexpr std::size_t most_separated_terms = 400;

/// Multiplies out an expression into terms of three parts, of which the first is a factor. `Algebra` says
/// what needs no further splitting, and what becomes of the other two parts in a product or a quotient.
template <class Term, class Algebra>
class Expander {
 public:
  using Terms = std::optional<std::vector<Term>>;

  Expander(Graph& graph, Algebra& algebra) : graph_(graph), algebra_(algebra) {}

  Terms operator()(Node root) {
    walk(
        graph_, root, [&](Node node) { return done_[node] != 0; },
        [&](Node node) {
          Terms terms = expand(node);
          terms_[node] = std::move(terms);
          done_[node] = 1;
        });
    return terms_[root];
  }

 private:
  Terms expand(Node node) {
    if (const std::optional<Term> whole = algebra_.whole(node, terms_)) return std::vector{*whole};
    const Op op = graph_.op(node);
    if (op != Op::negate && op != Op::add && op != Op::subtract && op != Op::multiply && op != Op::divide)
      return std::nullopt;
    const Terms a = op == Op::negate ? std::vector<Term>{} : terms_[graph_.operands(node)[0]];
    const Terms b = terms_[graph_.operands(node)[op == Op::negate ? 0 : 1]];
    if (!a || !b || (op == Op::divide && b->size() != 1)) return std::nullopt;
    std::vector<Term> terms;
    if (op == Op::multiply || op == Op::divide) {
      if (a->size() * b->size() > most_separated_terms) return std::nullopt;
      for (const Term& x : *a) {
        for (const Term& y : *b) terms.push_back(algebra_.product(op, x, y));
      }
      return terms;
    }
    terms = *a;
    for (Term term : *b) {
      if (op != Op::add) term.factor = graph_.negate(term.factor);
      terms.push_back(term);
    }
    if (terms.size() > most_separated_terms) return std::nullopt;
    return terms;
  }

  Graph& graph_;
  Algebra& algebra_;
  NodeMap<char> done_;
  NodeMap<Terms> terms_;
};

class Separator {
 public:
  Separator(Graph& graph, Node variable) : graph_(graph), variable_(variable) {}

  std::optional<SeparatedTerm> whole(Node node,
                                     NodeMap<std::optional<std::vector<SeparatedTerm>>>& /*known*/) {
    const Node one = graph_.constant(1);
    const int uses = uses_[node] = uses_of(node);
    if ((uses & ~present) == 0) return SeparatedTerm{node, one, one};
    if (uses == lag) return SeparatedTerm{one, node, one};
    if (uses == past) return SeparatedTerm{one, one, node};
    return std::nullopt;
  }

  SeparatedTerm product(Op op, const SeparatedTerm& x, const SeparatedTerm& y) {
    return {graph_.apply(op, x.factor, y.factor), graph_.apply(op, x.kernel, y.kernel),
            graph_.apply(op, x.signal, y.signal)};
  }

 private:
  // What a node uses: s itself, a state at a constant distance from t - s, and any other state or time.
  static constexpr int lag = 1, past = 2, present = 4;

  int uses_of(Node node) {
    const Op op = graph_.op(node);
    if (node == variable_) return lag;
    if (op == Op::variable || op == Op::time) return present;
    if (op == Op::delay && uses_[graph_.operands(node)[1]] == lag) return past;
    int uses = 0;
    for (int i = 0; i < operand_count(op); ++i) uses |= uses_[graph_.operands(node)[i]];
    return uses;
  }

  Graph& graph_;
  Node variable_;
  NodeMap<int> uses_;
};

class GammaReader {
 public:
  using Known = NodeMap<std::optional<std::vector<GammaTerm>>>;

  GammaReader(Graph& graph, Node variable) : graph_(graph), variable_(variable), forms_(graph, variable) {}

  std::optional<GammaTerm> whole(Node node, Known& known) {
    const Node zero = graph_.constant(0);
    const Node one = graph_.constant(1);
    if (!forms_.uses_variable(node)) return GammaTerm{node, zero, zero};
    if (node == variable_) return GammaTerm{one, one, zero};
    const auto [a, b, unused] = graph_.operands(node);
    switch (graph_.op(node)) {
      case Op::sqrt: return raised(known[a], graph_.constant(0.5));
      case Op::power: return forms_.uses_variable(b) ? std::nullopt : raised(known[a], b);
      case Op::exp: return exponential(a, one, known, 0);
      default: return std::nullopt;
    }
  }

  GammaTerm product(Op op, const GammaTerm& x, const GammaTerm& y) {
    const Op sum = op == Op::multiply ? Op::add : Op::subtract;
    return {graph_.apply(op, x.factor, y.factor), graph_.apply(sum, x.power, y.power),
            graph_.apply(sum, x.rate, y.rate)};
  }

 private:
  std::optional<GammaTerm> raised(const std::optional<std::vector<GammaTerm>>& base, Node exponent) {
    if (!base || base->size() != 1) return std::nullopt;
    const GammaTerm term = base->front();
    return GammaTerm{graph_.is_constant(term.factor, 1) ? term.factor : graph_.power(term.factor, exponent),
                     graph_.multiply(term.power, exponent), graph_.multiply(term.rate, exponent)};
  }

  // exp(scale node), where the node may hold logarithms.
  std::optional<GammaTerm> exponential(Node node, Node scale, Known& known, int depth) {
    constexpr int deepest = 12;
    if (const std::optional<Affine> line = forms_.exact_form(node)) {
      return GammaTerm{graph_.apply(Op::exp, graph_.multiply(scale, line->rest)), graph_.constant(0),
                       graph_.negate(graph_.multiply(scale, line->slope))};
    }
    const Op op = graph_.op(node);
    const auto [a, b, unused] = graph_.operands(node);
    if (depth == deepest) return std::nullopt;
    if (op == Op::log) return raised(known[a], scale);
    if (op == Op::negate) return exponential(a, graph_.negate(scale), known, depth + 1);
    if (op == Op::multiply && forms_.uses_variable(a) != forms_.uses_variable(b)) {
      const bool first = forms_.uses_variable(a);
      return exponential(first ? a : b, graph_.multiply(scale, first ? b : a), known, depth + 1);
    }
    if (op != Op::add && op != Op::subtract) return std::nullopt;
    const auto x = exponential(a, scale, known, depth + 1);
    const auto y = exponential(b, scale, known, depth + 1);
    if (!x || !y) return std::nullopt;
    return product(op == Op::add ? Op::multiply : Op::divide, *x, *y);
  }

  Graph& graph_;
  Node variable_;
  AffineForms forms_;
};

}  // namespace

std::optional<std::vector<SeparatedTerm>> separate(Graph& graph, Node integrand, Node variable) {
  Separator separator(graph, variable);
  return Expander<SeparatedTerm, Separator>(graph, separator)(integrand);
}

std::optional<std::vector<GammaTerm>> gamma_terms(Graph& graph, Node kernel, Node variable) {
  GammaReader reader(graph, variable);
  return Expander<GammaTerm, GammaReader>(graph, reader)(kernel);
}

std::vector<Node> switching_points(Graph& graph, Node expression, Node variable) {
  AffineForms forms(graph, variable);
  std::vector<Node> points;
  for (const Node node : reachable(graph, std::array{expression})) {
    const Op op = graph.op(node);
    if ((op != Op::abs && op != Op::less && op != Op::less_equal) || graph.varies(node)) continue;
    const auto [a, b, unused] = graph.operands(node);
    const std::optional<Affine> level = forms.exact_form(op == Op::abs ? a : graph.subtract(a, b));
    if (!level || graph.is_constant(level->slope, 0)) continue;
    const Node point = graph.negate(graph.divide(level->rest, level->slope));
    if (std::ranges::count(points, point) == 0) points.push_back(point);
  }
  return points;
}

}  // namespace taufold::model
