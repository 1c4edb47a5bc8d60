#include "tests/robustness/random_model.hpp"

#include <fmt/format.h>

namespace taufold::robustness {

RandomModel random_model(unsigned seed) {
  return seed % 4 == 0 ? random_oscillator(seed) : random_network(seed);
}

RandomModel random_plane_model(unsigned seed, std::optional<double> q) {
  for (unsigned draw = 64 * seed;; ++draw) {
    RandomModel model = seed % 2 == 0 ? random_oscillator(draw, q) : random_network(draw, q);
    if (model.second && (model.rates.size() == 2 || !model.lags.empty())) return model;
  }
}

double uniform(std::mt19937& random, double low, double high) {
  return low + (high - low) * (static_cast<double>(random()) + 0.5) / 4294967296.0;
}

double log_uniform(std::mt19937& random, double low, double high) {
  return std::stod(fmt::format("{:.3g}", low * std::pow(high / low, uniform(random, 0, 1))));
}

void write_equation(RandomModel& model, int i, double speed) {
  model.rates[i] = number(speed * model.units[i]) * model.rates[i];
  model.text += fmt::format("x{}' = {}\n", i, model.rates[i].text);
  if (model.nonnegative) model.text += fmt::format("domain x{} >= 0\n", i);
}

}  // namespace taufold::robustness
