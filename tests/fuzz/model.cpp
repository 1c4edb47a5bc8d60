// Any text either is refused with an InputError, or gives a system that can be differentiated and evaluated.

#include <cmath>
#include <complex>
#include <cstdint>
#include <cstdlib>

#include "model/algebra/derivatives.hpp"
#include "model/algebra/tape.hpp"
#include "model/system/system.hpp"

namespace {

using namespace taufold;
using namespace taufold::model;

void evaluate_everything(System system) {
  constexpr int largest_graph = 2000;  // a dense Jacobian of a larger one only costs time
  if (system.graph.size() > largest_graph) return;
  const std::vector<double> parameters(system.free.size(), 0.75);
  for (const double size : typical_sizes(system, parameters)) {
    if (!(size > 0)) std::abort();
  }

  std::vector<Node> inputs;
  inputs.reserve(system.time_variable() + 1 + parameters.size());
  for (int i = 0; i <= system.time_variable(); ++i) inputs.push_back(system.graph.variable(i));
  const std::size_t variables = inputs.size();
  for (int i = 0; i < std::ssize(parameters); ++i) inputs.push_back(system.graph.parameter(i));
  std::vector<Node> outputs;
  for (const auto* nodes :
       {&system.rates, &system.lags, &system.constraints, &system.history, &system.initial}) {
    outputs.insert(outputs.end(), nodes->begin(), nodes->end());
  }
  for (const auto* quantities : {&system.aux, &system.reported}) {
    for (const Quantity& quantity : *quantities) outputs.push_back(quantity.value);
  }
  for (const Partial& partial : jacobian(system.graph, system.rates, inputs))
    outputs.push_back(partial.value);

  constexpr int count = 3;  // of points, and of terms
  Tape tape(system.graph, outputs);
  tape.set_parameters(parameters);
  std::vector<double> values(outputs.size()), batch(count * outputs.size());
  std::vector<std::complex<double>> series(batch.size());
  tape.evaluate(std::vector<double>(variables, 0.5), values);
  tape.evaluate_batch(count, std::vector<double>(count * variables, 0.5), batch);
  tape.evaluate_series(count, std::vector<std::complex<double>>(count * variables, 0.5), series);
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (std::islessgreater(values[i], batch[count * i]) ||
        std::islessgreater(values[i], series[count * i].real())) {
      std::abort();
    }
  }
}

template <class Action>
void allowing_refusal(const Action& action) {
  try {
    action();
  } catch (const InputError& error) {
    if (std::string_view(error.what()).find("error: ") == std::string_view::npos) std::abort();
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  allowing_refusal([&] {
    const Model model = Model::from_text({reinterpret_cast<const char*>(data), size});
    if (model.to_text().empty() || model.to_latex().empty()) std::abort();
    std::vector<FreeParameter> free;
    for (const auto& parameter : model.parameters()) {
      if (free.size() < 2) free.push_back({parameter.first, 0.5, 1});
    }
    allowing_refusal([&] { evaluate_everything(make_system(model, Purpose::simulation)); });
    allowing_refusal([&] { evaluate_everything(make_system(model, Purpose::diagram, {}, free)); });
    if (!model.sets().empty())
      evaluate_everything(make_system(model.with_set(model.sets()[0]), Purpose::analysis));
  });
  return 0;
}
