#include "tests/robustness/forced/families.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

namespace taufold::robustness::forced {
namespace {

constexpr double turn = 2 * std::numbers::pi;

// A coefficient that is either a number or the varied parameter.
struct Knob {
  double value;
  bool varied;

  std::string text() const { return varied ? "p" : fmt::format("{}", value); }
  double at(double p) const { return varied ? p : value; }
};

bool coin(std::mt19937& random) { return random() % 2 == 0; }

ForcedModel duffing(std::mt19937& random) {
  const double c = uniform(random, 0.1, 0.35);
  const double k = random() % 3 == 0 ? -1 : 1;
  const double bias = coin(random) ? 0 : uniform(random, 0, 0.1);
  const Knob w{uniform(random, 0.9, 1.7), coin(random)};
  const Knob f{uniform(random, 0.1, k > 0 ? 1 : 0.3), !w.varied};
  return {.family = "Duffing",
          .text = fmt::format("x'=v\nv'={}-{}*v-({})*x-x^3+{}*cos({}*t)", bias, c, k, f.text(), w.text()),
          .range = w.varied ? Range{"p", uniform(random, 0.6, 1.2), uniform(random, 1.4, 2.5)}
                            : Range{"p", 0, 1.5 * f.value},
          .at = [=](double p) {
            return Equations{turn / w.at(p), [=](double phase, bool, const State& x, double) {
                               return State{x[1], bias - c * x[1] - k * x[0] - x[0] * x[0] * x[0] +
                                                      f.at(p) * std::cos(turn * phase)};
                             }};
          }};
}

ForcedModel parametric(std::mt19937& random) {
  const double c = uniform(random, 0.05, 0.3);
  const double bend = coin(random) ? 0 : uniform(random, 0, 0.4);
  const Knob a{uniform(random, 0.6, 1.8), coin(random)};
  const Knob q{uniform(random, 0.4, 1.6), !a.varied};
  return {
      .family = "parametric",
      .text = fmt::format("x'=v\nv'=-{}*v-({}+{}*(1-2*sin(t)^2))*x-{}*x^2-x^3", c, a.text(), q.text(), bend),
      .range = a.varied ? Range{"p", 0.2, uniform(random, 2, 5)} : Range{"p", 0, 1.3 * q.value},
      .at = [=](double p) {
        return Equations{turn / 2, [=](double phase, bool, const State& x, double) {
                           const double spring =
                               a.at(p) + q.at(p) * std::cos(turn * phase) + bend * x[0] + x[0] * x[0];
                           return State{x[1], -c * x[1] - spring * x[0]};
                         }};
      }};
}

ForcedModel epidemic(std::mt19937& random) {
  const double m = uniform(random, 0.03, 0.12);
  const double g = uniform(random, 10, 30);
  const Knob r{uniform(random, 3, 10), coin(random)};
  const Knob d{uniform(random, 0.05, 0.3), !r.varied};
  return {
      .family = "epidemic",
      .text = fmt::format("b={}*{}*(1+{}*cos(2*pi*t))\nS'={}*(1-S)-b*S*I\nI'=b*S*I-{}*I\ndomain S>=0, I>=0",
                          r.text(), g, d.text(), m, g),
      .range = r.varied ? Range{"p", 0.5, r.value} : Range{"p", 0, d.value},
      .in_logarithms = true,
      .low = {-2.3, -9},
      .high = {-0.7, -4},
      .at = [=](double p) {
        return Equations{1, [=](double phase, bool, const State& x, double) {
                           const double b = r.at(p) * g * (1 + d.at(p) * std::cos(turn * phase));
                           const double s = std::exp(x[0]);
                           return State{m / s - m - b * std::exp(x[1]), b * s - g};
                         }};
      }};
}

ForcedModel predation(std::mt19937& random) {
  const double e = uniform(random, 1.7, 2.4);
  const double period = uniform(random, 4, 9);
  const Knob b{uniform(random, 0.3, 0.6), coin(random)};
  const Knob d{uniform(random, 0.1, 0.5), !b.varied};
  return {.family = "predation",
          .text = fmt::format(
              "b={}*(1+{}*sin(2*pi*t/{}))\nx'=x*(1-x)-{}*x*y/(b+x)\ny'={}*x*y/(b+x)-y\ndomain x>=0, y>=0",
              b.text(), d.text(), period, e, e),
          .range = b.varied ? Range{"p", 0.3, uniform(random, 0.5, 1.6)} : Range{"p", 0, d.value},
          .in_logarithms = true,
          .low = {-3, -3},
          .high = {0, -0.5},
          .at = [=](double p) {
            return Equations{period, [=](double phase, bool, const State& x, double) {
                               const double prey = std::exp(x[0]);
                               const double hunt =
                                   e / (b.at(p) * (1 + d.at(p) * std::sin(turn * phase)) + prey);
                               return State{1 - prey - hunt * std::exp(x[1]), hunt * prey - 1};
                             }};
          }};
}

ForcedModel harvest(std::mt19937& random) {
  const double k = uniform(random, 6, 12);
  const double period = uniform(random, 0.5, 6);
  const Knob share{uniform(random, 0.1, 0.7), coin(random)};
  const Knob h{uniform(random, 2.5, 4) / share.value, !share.varied};
  return {
      .family = "pulsed harvest",
      .text = fmt::format("x'=x*(1-x/{})-{}*heav({}*{}-mod(t,{}))*x^2/(1+x^2)\ndomain x>=0", k, h.text(),
                          share.text(), period, period),
      .range = share.varied ? Range{"p", 0, std::min(1.0, 1.5 * share.value)} : Range{"p", 0, 1.3 * h.value},
      .size = 1,
      .in_logarithms = true,
      .low = {-2.5, 0},
      .high = {2.5, 0},
      .at = [=](double p) {
        const auto rates = [=](double, bool early, const State& state, double) {
          const double x = std::exp(state[0]);
          return State{1 - x / k - (early ? h.at(p) * x / (1 + x * x) : 0), 0};
        };
        return Equations{period, rates, 0, share.at(p)};
      }};
}

ForcedModel feedback(std::mt19937& random) {
  const double lag = uniform(random, 0.8, 2.5);
  const double period = uniform(random, 2, 7);
  const double bias = uniform(random, 0, 0.3);
  const double sign = random() % 3 == 0 ? 1 : -1;
  const Knob b{uniform(random, 1.5, 3), coin(random)};
  const Knob f{uniform(random, 0.2, 1.2), !b.varied};
  return {.family = "delayed feedback",
          .text = fmt::format("x'=-x+({})*{}*tanh(x(t-{}))+{}+{}*sin(2*pi*t/{}+1)", sign, b.text(), lag, bias,
                              f.text(), period),
          .range = b.varied ? Range{"p", 0.5, b.value} : Range{"p", 0, 1.5 * f.value},
          .size = 1,
          .low = {-3, 0},
          .high = {3, 0},
          .at = [=](double p) {
            const auto rates = [=](double phase, bool, const State& x, double delayed) {
              return State{
                  -x[0] + sign * b.at(p) * std::tanh(delayed) + bias + f.at(p) * std::sin(turn * phase + 1),
                  0};
            };
            return Equations{period, rates, lag};
          }};
}

ForcedModel self_excited(std::mt19937& random) {
  const double m = uniform(random, 0.2, 1);
  const double second = coin(random) ? 0 : uniform(random, 0, 0.5);
  const Knob w{uniform(random, 0.8, 1.3), coin(random)};
  const Knob f{uniform(random, 0.3, 1), !w.varied};
  return {.family = "self-excited",
          .text = fmt::format("x'=v\nv'={}*(1-x^2)*v-x+{}*(cos({}*t)+{}*sin(2*{}*t))", m, f.text(), w.text(),
                              second, w.text()),
          .range = w.varied ? Range{"p", uniform(random, 0.6, 0.9), uniform(random, 1.1, 1.6)}
                            : Range{"p", 0, 1.5 * f.value},
          .at = [=](double p) {
            return Equations{turn / w.at(p), [=](double phase, bool, const State& x, double) {
                               const double push =
                                   f.at(p) * (std::cos(turn * phase) + second * std::sin(2 * turn * phase));
                               return State{x[1], m * (1 - x[0] * x[0]) * x[1] - x[0] + push};
                             }};
          }};
}

}  // namespace

double uniform(std::mt19937& random, double low, double high) {
  return std::round(1e4 * std::lerp(low, high, static_cast<double>(random()) / std::mt19937::max())) / 1e4;
}

ForcedModel random_forced_model(unsigned seed) {
  constexpr std::array families{duffing, parametric, epidemic, predation, harvest, feedback, self_excited};
  std::mt19937 random(seed);
  ForcedModel model = families[seed % families.size()](random);
  model.text = fmt::format("par p={}\n{}\n", model.range.high, model.text);
  return model;
}

}  // namespace taufold::robustness::forced
