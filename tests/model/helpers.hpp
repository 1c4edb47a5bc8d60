#pragma once

#include <doctest/doctest.h>

#include <string>
#include <vector>

#include "model/algebra/derivatives.hpp"
#include "model/algebra/tape.hpp"
#include "model/system/system.hpp"

namespace taufold::model {

using Numbers = std::vector<double>;

inline doctest::Approx near(double value, double tolerance = 1e-13) {
  return doctest::Approx(value).epsilon(tolerance);
}

inline System system_of(const std::string& text, const std::vector<FreeParameter>& free = {},
                        Purpose purpose = Purpose::analysis) {
  return make_system(Model::from_text(text), purpose, {}, free);
}

inline System simulated(const std::string& text) { return system_of(text, {}, Purpose::simulation); }

inline Numbers values_of(const System& system, const std::vector<Node>& nodes, const Numbers& variables,
                         const Numbers& parameters = {}) {
  Tape tape(system.graph, nodes);
  Numbers outputs(nodes.size());
  tape.set_parameters(parameters);
  tape.evaluate(variables, outputs);
  return outputs;
}

inline Numbers rates_of(const std::string& text, const Numbers& variables) {
  const System system = simulated(text);
  return values_of(system, system.rates, variables);
}

/// The value of a formula in the state x.
inline double formula(const std::string& text, double x = 0) { return rates_of("x'=" + text, {x, 0})[0]; }

inline Node derivative(Graph& graph, Node expression, Node input) {
  const std::vector<Partial> partials = jacobian(graph, {&expression, 1}, {&input, 1});
  return partials.empty() ? graph.constant(0) : partials[0].value;
}

template <class Action>
std::string error_from(const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    return error.what();
  }
  return "no error";
}

/// Checks that a model is refused at "LINE:COLUMN" (or any place that begins so), in words that hold `part`.
inline void check_refused(const std::string& text, const std::string& place, const std::string& part,
                          const std::vector<FreeParameter>& free = {}) {
  const std::string message = error_from([&] { system_of(text, free); });
  INFO(text.substr(0, 200), "\n", message);
  CHECK(message.starts_with("model:" + place));
  CHECK(message.substr(0, message.find('\n')).find(part) != std::string::npos);
}

/// The two models have the same states, lags, rates and initial values, at random points.
void check_same_equations(const std::string& first, const std::string& second);

inline std::string repeated(const std::string& text, int count) {
  std::string result;
  for (int i = 0; i < count; ++i) result += text;
  return result;
}

}  // namespace taufold::model
