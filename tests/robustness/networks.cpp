#include <fmt/format.h>

#include "tests/robustness/random_model.hpp"

namespace taufold::robustness {
namespace {

// Each random draw stands in a statement of its own, as the order in which operands are evaluated is not
// fixed.
class NetworkGenerator {
 public:
  NetworkGenerator(unsigned seed, std::optional<double> q)
      : q_(q), random_(seed), size_(1 + pick(5)), varied_(pick(4 * size_)) {
    for (int i = 0; i < size_; ++i) model_.units.push_back(magnitude(1e-3, 1e3));
    const int lag_count = pick(3);
    for (int k = 0; k < lag_count; ++k) {
      if (k == 0 && chance(0.35)) varied_ = coefficients_;
      model_.lags.push_back(coefficient(0.1, 2));
    }
  }

  RandomModel make() {
    const int family = pick(4);
    model_.family = std::array{"food web", "recruitment", "gene circuit", "neural network"}[family];
    model_.nonnegative = family != 3;
    model_.rates.assign(size_, number(0));
    for (int i = 0; i < size_; ++i) {
      if (family == 2) add_gene(i);
      if (family == 3) add_neuron(i);
      if (family < 2 && i > 0) add_consumer(i);
      if (family == 0 && i == 0) add_logistic_growth();
      if (family == 1 && i == 0) add_recruitment();
    }
    if (model_.range.name.empty()) {
      varied_ = coefficients_;
      model_.rates[0] = model_.rates[0] - coefficient(0.1, 1) * state(0);
    }
    for (int i = 0; i < size_; ++i) {
      const double speed = model_.lags.empty() ? magnitude(0.03, 30) : magnitude(0.003, 3);
      write_equation(model_, i, speed);
    }
    return model_;
  }

 private:
  int pick(int count) { return static_cast<int>(random_() % count); }
  bool chance(double probability) { return uniform(random_, 0, 1) < probability; }
  double magnitude(double low, double high) { return log_uniform(random_, low, high); }

  // One coefficient of the model becomes the varied parameter.
  Formula coefficient(double low, double high) {
    const double value = magnitude(low, high);
    const int place = coefficients_++;
    if (place != varied_ && place == (varied_ * 7 + 2) % (3 * size_)) {
      model_.second = {"q", 0.1 * value, 4 * value};
      model_.text += fmt::format("par q={}\n", value);
      return {"q", number(q_.value_or(value)).code};
    }
    if (place != varied_ || !model_.range.name.empty()) return number(value);
    model_.range = {"p", chance(0.3) ? 0 : 0.1 * value, 4 * value};
    model_.text += fmt::format("par p={}\n", value);
    return varied_parameter();
  }

  // In its own unit.
  Formula state(int i, int lag = 0) const { return scaled_state(i, model_.units[i], lag, model_.lags); }

  int some_lag() {
    return model_.lags.empty() || chance(0.3) ? 0 : 1 + pick(static_cast<int>(model_.lags.size()));
  }

  void add_logistic_growth() {
    const Formula crowding = state(0, some_lag());
    Formula growth = coefficient(0.5, 2) * state(0) * (number(1) - crowding);
    if (chance(0.25)) growth = growth * (state(0) - coefficient(0.05, 0.2));
    if (chance(0.25))
      growth = growth - coefficient(0.02, 0.2) * power(state(0), 2) / (number(0.01) + power(state(0), 2));
    model_.rates[0] = growth;
  }

  void add_recruitment() {
    const int lag = some_lag();
    const Formula parents = state(0, lag);
    Formula births = coefficient(2, 12) * parents;
    births = chance(0.5) ? births * decay(parents) : births / (number(1) + power(parents, 2 + pick(7)));
    if (lag > 0 && chance(0.5)) births = births * decay(coefficient(0.05, 0.5) * model_.lags[lag - 1]);
    model_.rates[0] = births - coefficient(0.3, 1.5) * state(0);
  }

  void add_consumer(int i) {
    const int prey = pick(i);
    const int type = pick(3);
    const Formula attack = coefficient(0.5, 4);
    const Formula handling = coefficient(0.3, 3);
    const auto intake = [&](int lag) {
      const Formula food = type == 2 ? power(state(prey, lag), 2) : state(prey, lag);
      return attack * state(i, lag) * (type == 0 ? food : food / (number(1) + handling * food));
    };
    model_.rates[prey] = model_.rates[prey] - intake(0);
    const Formula gain = intake(some_lag());
    Formula rate = gain - coefficient(0.05, 0.6) * state(i);
    if (chance(0.7)) rate = rate - coefficient(0.02, 0.5) * power(state(i), 2);
    if (chance(0.15)) rate = rate + coefficient(0.001, 0.05);
    model_.rates[i] = rate;
  }

  Formula regulation(int source) {
    const Formula signal = state(source, some_lag());
    const Formula bound = power(signal, 1 + pick(4));
    const Formula response = (chance(0.6) ? number(1) : bound) / (number(1) + bound);
    return coefficient(1, 8) * response;
  }

  void add_gene(int i) {
    Formula rate = regulation((i + size_ - 1) % size_);
    if (chance(0.4)) rate = rate + regulation(pick(size_));
    if (chance(0.5)) rate = rate + coefficient(0.01, 0.3);
    model_.rates[i] = rate - coefficient(0.5, 2) * state(i);
  }

  void add_neuron(int i) {
    Formula rate = number(0) - coefficient(0.5, 1.5) * state(i);
    for (int j = 0; j < size_; ++j) {
      if (j != (i + 1) % size_ && chance(0.6)) continue;
      Formula drive = state(j, some_lag());
      if (chance(0.3)) drive = drive - state(pick(size_));
      if (chance(0.3)) drive = coefficient(2, 12) * drive;
      const Formula signal = saturate(drive);
      const Formula input = coefficient(0.3, 3) * signal;
      rate = chance(0.5) ? rate + input : rate - input;
    }
    if (chance(0.4)) rate = rate + coefficient(0.03, 1);
    model_.rates[i] = rate;
  }

  std::optional<double> q_;
  std::mt19937 random_;
  int size_;
  int varied_;
  int coefficients_ = 0;
  RandomModel model_;
};

}  // namespace

RandomModel random_network(unsigned seed, std::optional<double> q) {
  return NetworkGenerator(seed, q).make();
}

}  // namespace taufold::robustness
