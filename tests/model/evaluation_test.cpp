#include <cmath>
#include <complex>
#include <random>

#include "model/algebra/builtins.hpp"
#include "model/algebra/traversal.hpp"
#include "tests/model/helpers.hpp"

namespace taufold::model {
namespace {

using Complex = std::complex<double>;

/// Every built-in function and operator, applied to arguments that mix x and y.
std::vector<std::string> sample_formulas() {
  std::vector<std::string> formulas{
      "x^y", "x^2.5/y^3", "2^(x*y)", "x*y-x/y", "x-x*y*y", "-x*y+y", "if(x>y)then(x^3)else(sin(y))"};
  for (const Builtin& builtin : builtins()) {
    const std::string first = takes_order(builtin.op) ? "2," : builtin.arity == 2 ? "x+y*y," : "";
    formulas.push_back(std::string(builtin.name) + "(" + first + (builtin.name == "acosh" ? "2+" : "") +
                       "x*y+0.1)");
  }
  return formulas;
}

System plane(const std::string& rate) { return simulated("x'=" + rate + "\ny'=1"); }

std::vector<Complex> series_of(const System& system, Node node, const std::vector<Complex>& variables,
                               int terms, const Numbers& parameters = {}) {
  Tape tape(system.graph, {&node, 1});
  tape.set_parameters(parameters);
  std::vector<Complex> series(terms);
  tape.evaluate_series(terms, variables, series);
  return series;
}

}  // namespace

TEST_CASE("first and second derivatives agree with central differences") {
  const Numbers point{0.7, 0.6};
  for (const std::string& text : sample_formulas()) {
    INFO(text);
    System system = plane(text);
    Node node = system.rates[0];
    for (const int input : {0, 1}) {
      constexpr double step = 1e-5;
      Numbers above = point, below = point;
      above[input] += step;
      below[input] -= step;
      const double difference = values_of(system, {node}, above)[0] - values_of(system, {node}, below)[0];
      node = derivative(system.graph, node, system.graph.variable(input));
      CHECK(values_of(system, {node}, point)[0] == near(difference / (2 * step), 1e-7));
    }
  }
}

TEST_CASE("series agree with repeated symbolic derivatives, to eight terms") {
  constexpr int terms = 8;
  const Complex turn(0.6, 0.8);  // along the line (x, y) + (0.3, -0.2) turn h
  std::vector<Complex> line(2 * terms);
  line[0] = 0.7, line[1] = 0.3 * turn, line[terms] = 0.6, line[terms + 1] = -0.2 * turn;
  for (const std::string& text : sample_formulas()) {
    INFO(text);
    System system = plane(text);
    Graph& graph = system.graph;
    std::vector<Node> node{system.rates[0]};
    const std::vector<Complex> series = series_of(system, node[0], line, terms);
    Complex scale = 1;
    for (int k = 0; k < terms; scale *= turn / static_cast<double>(++k)) {
      const Complex expected = scale * values_of(system, node, {0.7, 0.6})[0];
      CHECK(std::abs(series[k] - expected) <= 1e-11 * (1e-3 + std::abs(expected)));
      node = directional_derivative(graph, node, std::array{graph.variable(0), graph.variable(1)},
                                    std::array{graph.constant(0.3), graph.constant(-0.2)});
    }
  }
}

TEST_CASE("a batch gives the very values of single evaluations, also after the parameters change") {
  const System system = system_of("par a=1\nx'=exp(a)*x*y-sin(x)/y\ny'=x\nz'=a*a\nw'=max(x,y)^a-z*w",
                                  {{"a", 0, 3}}, Purpose::simulation);
  Tape tape(system.graph, system.rates);
  std::mt19937 random(1);
  for (const int points : {1, 7, 64, 201}) {
    const Numbers parameters{points / 100.0};
    Numbers variables(4 * points), outputs(4 * points);
    for (double& value : variables) value = std::uniform_real_distribution(0.1, 2.0)(random);
    tape.set_parameters(parameters);
    tape.evaluate_batch(points, variables, outputs);
    for (int j = 0; j < points; ++j) {
      const auto column = [&](const Numbers& all) {
        return Numbers{all[j], all[points + j], all[2 * points + j], all[3 * points + j]};
      };
      CHECK(column(outputs) == values_of(system, system.rates, column(variables), parameters));
    }
  }
}

TEST_CASE("powers have their right derivatives at zero") {
  System system = system_of("par n=2\nx'=x^n", {{"n", 1, 5}});
  Graph& graph = system.graph;
  const Node by_x = derivative(graph, system.rates[0], graph.variable(0));
  const Node by_n = derivative(graph, system.rates[0], graph.parameter(0));
  const std::vector<Node> nodes{by_x, derivative(graph, by_x, graph.variable(0)), by_n,
                                derivative(graph, by_x, graph.parameter(0)),
                                derivative(graph, by_n, graph.variable(0))};
  CHECK(values_of(system, nodes, {0}, {2.5}) == Numbers{0, 0, 0, 0, 0});
  CHECK(values_of(system, nodes, {0}, {2}) == Numbers{0, 2, 0, 0, 0});
  CHECK(values_of(system, {nodes[0], nodes[1]}, {0}, {1}) == Numbers{1, 0});
  CHECK(series_of(system, system.rates[0], {0, 2, 0, 0}, 4, {2}) == std::vector<Complex>{0, 0, 4, 0});
  CHECK(series_of(system, system.rates[0], {0, 2, 0, 0}, 4, {3.5}) == std::vector<Complex>{0, 0, 0, 0});
}

TEST_CASE("a face gives exact zeros, and an unselected branch stays out") {
  for (const char* text : {"y*(0.3-sqrt(x)/(1+y))", "y*(x^0.7-y^1.5)",
                           "if(x>0)then(x*log(x)/sqrt(x)*y)else(0)", "max(0,x-1)^0.3*y"}) {
    INFO(text);
    System system = plane(text);
    Graph& graph = system.graph;
    const Node by_x = derivative(graph, system.rates[0], graph.variable(0));
    CHECK(values_of(system, {system.rates[0], by_x, derivative(graph, by_x, graph.variable(0))}, {0, 0}) ==
          Numbers{0, 0, 0});
  }
  System system = plane("if(x>0)then(y*asin(x)*sqrt(x))else(x*x*y)");
  Graph& graph = system.graph;
  const Node by_x = derivative(graph, system.rates[0], graph.variable(0));
  CHECK(values_of(system, {by_x, derivative(graph, by_x, graph.variable(1))}, {-2, 3}) == Numbers{-12, -4});
  CHECK(series_of(system, system.rates[0], {-2, 1, 0, 3, 0, 0}, 3) == std::vector<Complex>{12, -12, 3});
}

TEST_CASE("a steep sigmoid is flat where its exponential overflows") {
  for (const char* text : {"y/(1+exp(-x/1e-4))", "y*(1+exp(-1e4*x))^(-2)", "y*sech(1e4*x)"}) {
    INFO(text);
    System system = plane(text);
    Graph& graph = system.graph;
    const std::array inputs{graph.variable(0), graph.variable(1)};
    const Node by_x = derivative(graph, system.rates[0], inputs[0]);
    const Node forward = directional_derivative(graph, system.rates, inputs, inputs)[0];
    const std::vector<Node> nodes{by_x, derivative(graph, by_x, inputs[0]),
                                  derivative(graph, by_x, inputs[1]), forward,
                                  directional_derivative(graph, {&by_x, 1}, inputs, inputs)[0]};
    CHECK(values_of(system, nodes, {-1, 2}) == Numbers(5, 0));
    CHECK(series_of(system, system.rates[0], {-1, 1, 0, 2, 1, 0}, 3) == std::vector<Complex>(3));
  }
}

TEST_CASE("a large array model has a sparse Jacobian and a Hessian of linear size") {
  constexpr int n = 10'000;
  System system =
      system_of("par d=2\nu0=0\nu10001=0\nu[1..10000]'=d*(u[j-1]-2*u[j]+u[j+1])+u[j]^3", {{"d", 1, 2}});
  Graph& graph = system.graph;
  std::vector<Node> states(n);
  for (int i = 0; i < n; ++i) states[i] = graph.variable(i);
  const std::vector<Partial> partials = jacobian(graph, system.rates, states);
  REQUIRE(partials.size() == 3 * n - 2);
  CHECK(jacobian(graph, system.rates, std::array{graph.parameter(0)}).size() == n);

  // The gradient of sum_ij w_i J_ij is 6 w_i u_i.
  Node sum = graph.constant(0);
  for (const Partial& partial : partials) {
    sum = graph.add(sum, graph.multiply(graph.variable(n + 1 + partial.row), partial.value));
  }
  const std::vector<Partial> gradient = jacobian(graph, {&sum, 1}, states);
  REQUIRE(gradient.size() == n);
  CHECK(values_of(system, {partials[0].value, gradient[77].value}, Numbers(2 * n + 1, 3), {2}) ==
        Numbers{23, 54});
  CHECK(graph.size() < 50 * n);
}

TEST_CASE("substitution replaces the first variables and leaves the rest") {
  System system = system_of("x'=x*x(t-1)+x(t-2)");
  const Node x = system.graph.variable(0);
  const std::vector<Node> rates = substitute(system.graph, system.rates, std::array{x, x});
  CHECK(values_of(system, rates, {3, 100, 5}) == Numbers{14});
}

}  // namespace taufold::model
