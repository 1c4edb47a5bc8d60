#include <fmt/format.h>

#include "tests/robustness/random_model.hpp"

namespace taufold::robustness {
namespace {

// Classic models, scaled so that their states are of order 1, with coefficients drawn from around the values
// at which they show what they are known for. Each random draw stands in a statement of its own, as the order
// in which operands are evaluated is not fixed.
class OscillatorGenerator {
 public:
  OscillatorGenerator(unsigned seed, std::optional<double> q)
      : q_(q), random_(seed), speed_(log_uniform(random_, 0.03, 30)) {}

  RandomModel make() {
    using Self = OscillatorGenerator;
    struct Family {
      const char* name;
      int states;
      bool nonnegative;
      std::vector<Formula> (Self::*rates)();
    };
    constexpr std::array<Family, 10> families{{{"FitzHugh-Nagumo", 2, false, &Self::fitzhugh_nagumo},
                                               {"Morris-Lecar", 2, false, &Self::morris_lecar},
                                               {"fast prey", 2, true, &Self::fast_prey},
                                               {"subcritical Hopf", 2, false, &Self::subcritical_hopf},
                                               {"isola", 2, false, &Self::isola},
                                               {"hard feedback", 1, false, &Self::hard_feedback},
                                               {"group defence", 2, true, &Self::group_defence},
                                               {"Rossler", 3, false, &Self::rossler},
                                               {"food chain", 3, true, &Self::food_chain},
                                               {"Mackey-Glass", 1, true, &Self::mackey_glass}}};
    const Family& family = families[random_() % families.size()];
    model_.family = family.name;
    model_.nonnegative = family.nonnegative;
    for (int i = 0; i < family.states; ++i) model_.units.push_back(log_uniform(random_, 1e-3, 1e3));
    model_.rates = (this->*family.rates)();
    for (int i = 0; i < family.states; ++i) write_equation(model_, i, speed_);
    return model_;
  }

 private:
  Formula coefficient(double low, double high) { return number(log_uniform(random_, low, high)); }
  Formula x(int i, int lag = 0) const { return scaled_state(i, model_.units[i], lag, model_.lags); }

  // The parameter p, over a range that lacks up to a third of [low, high] at each end.
  Formula varied(double low, double high) {
    const double third = (high - low) / 3;
    const double from = log_uniform(random_, low, low + third);
    model_.range = {"p", from, log_uniform(random_, high - third, high)};
    model_.text += fmt::format("par p={}\n", from);
    return varied_parameter();
  }

  Formula second(double low, double high) {
    const Formula value = coefficient(low, high);
    model_.second = {"q", low, high};
    model_.text += fmt::format("par q={}\n", value.text);
    return {"q", q_ ? number(*q_).code : value.code};
  }

  std::vector<Formula> fitzhugh_nagumo() {
    const Formula current = varied(0.05, 2);
    const Formula leak = second(0.3, 1.5);
    const Formula offset = coefficient(0.5, 0.9);
    const Formula slowness = coefficient(0.005, 0.1);
    return {x(0) - power(x(0), 3) / number(3) - x(1) + current, slowness * (x(0) + offset - leak * x(1))};
  }

  // From type I, with a saddle-node or a homoclinic orbit at the onset of firing, to type II.
  std::vector<Formula> morris_lecar() {
    const Formula current = varied(10, 220);
    const Formula calcium = second(4, 4.6);
    const Formula slowness = coefficient(0.02, 0.25);
    const Formula midpoint = coefficient(2, 14);
    const Formula spread = coefficient(16, 30);
    const Formula v = number(20) * x(0);
    const Formula w = x(1) / number(5);
    const auto open = [&](const Formula& drive) { return (one_ + saturate(drive)) / number(2); };
    const Formula drive = (v - midpoint) / spread;
    const Formula falling = decay(drive / number(2));
    const Formula inward = calcium * open((v + number(1.2)) / number(18)) * (number(120) - v);
    return {
        (current + inward - number(2) * (v + number(60)) - number(8) * w * (v + number(84))) / number(400),
        number(2.5) * slowness * (open(drive) - w) * (falling + one_ / falling)};
  }

  std::vector<Formula> fast_prey() {
    const Formula capacity = varied(0.3, 4);
    const Formula death = second(0.25, 0.55);
    const Formula half_saturation = coefficient(0.4, 1);
    const Formula slowness = coefficient(0.02, 0.2);
    const Formula intake = x(0) / (half_saturation + x(0));
    return {x(0) * (one_ - x(0) / capacity) - intake * x(1), slowness * x(1) * (intake - death)};
  }

  // Bautin's normal form r' = r (growth - (r^2 - 1)^2), with shear, off the origin and out of round. It has
  // cycles for growth > 0, and its equilibrium is stable for growth < 1.
  std::vector<Formula> bautin(const Formula& growth) {
    const Formula frequency = second(1, 6);
    const Formula shear = coefficient(0.05, 1);
    const Formula distortion = coefficient(0.02, 0.3);
    const Formula u = x(0) - coefficient(0.05, 1);
    const Formula v = x(1) + coefficient(0.05, 1);
    const Formula square = power(u, 2) + power(v, 2);
    const Formula radial = growth - power(square - one_, 2);
    const Formula angular = frequency + shear * square;
    return {radial * u - angular * v + distortion * power(u, 2), radial * v + angular * u};
  }

  // The Hopf point is at p = 1.3, beyond the range.
  std::vector<Formula> subcritical_hopf() { return bautin(varied(0.05, 1.25) - number(0.3)); }

  std::vector<Formula> isola() {
    const Formula p = varied(0.2, 4);
    const Formula centre = coefficient(1.6, 2.6);
    const Formula half_width = coefficient(0.15, 0.8);
    const Formula height = coefficient(0.1, 0.8);
    return bautin(height * (number(2) / (one_ + power((p - centre) / half_width, 2)) - one_));
  }

  // Delayed feedback that is weak near rest, so that only a large push sets off the oscillation.
  std::vector<Formula> hard_feedback() {
    const Formula gain = varied(0.5, 5);
    const Formula slope = second(0.05, 0.4);
    const Formula bias = coefficient(0.01, 0.2);
    model_.lags = {coefficient(1 / speed_, 4 / speed_)};
    return {bias - x(0) - gain * saturate(slope * x(0, 1) + power(x(0, 1), 3))};
  }

  std::vector<Formula> group_defence() {
    const Formula death = varied(0.1, 0.6);
    const Formula capacity = second(2, 4);
    const Formula defence = coefficient(0.6, 1.2);
    const Formula growth = coefficient(0.5, 2);
    const Formula intake = x(0) / (one_ + defence * power(x(0), 2));
    return {growth * x(0) * (one_ - x(0) / capacity) - intake * x(1), x(1) * (intake - death)};
  }

  std::vector<Formula> rossler() {
    const Formula threshold = varied(2, 7.5);
    const Formula growth = second(0.15, 0.25);
    const Formula source = coefficient(0.05, 0.12);
    return {number(0) - x(1) - x(2), x(0) + growth * x(1), source + x(2) * (number(3) * x(0) - threshold)};
  }

  // Hastings and Powell's, with the top predator in tens.
  std::vector<Formula> food_chain() {
    const Formula handling = varied(1.8, 3.4);
    const Formula top_death = second(0.009, 0.014);
    const Formula attack = coefficient(4.6, 5.4);
    const Formula death = coefficient(0.36, 0.44);
    const Formula grazing = attack * x(0) * x(1) / (one_ + handling * x(0));
    const Formula hunting = x(1) * x(2) / (one_ + number(2) * x(1));
    return {x(0) * (one_ - x(0)) - grazing, grazing - hunting - death * x(1),
            number(0.1) * hunting - top_death * x(2)};
  }

  std::vector<Formula> mackey_glass() {
    model_.lags = {varied(0.5 / speed_, 2.5 / speed_)};
    const Formula births = second(1.8, 2.4);
    const int steepness = 8 + static_cast<int>(random_() % 4);
    return {births * x(0, 1) / (one_ + power(x(0, 1), steepness)) - x(0)};
  }

  const Formula one_ = number(1);
  std::optional<double> q_;
  std::mt19937 random_;
  double speed_;
  RandomModel model_;
};

}  // namespace

RandomModel random_oscillator(unsigned seed, std::optional<double> q) {
  return OscillatorGenerator(seed, q).make();
}

}  // namespace taufold::robustness
