#include "tests/robustness/random_map.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>

#include "tests/robustness/random_model.hpp"

namespace taufold::robustness {
namespace {

using State = RandomMap::State;

class MapMaker {
 public:
  explicit MapMaker(unsigned seed) : random_(seed) {}

  RandomMap make(unsigned family) {
    constexpr std::array makers{&MapMaker::ricker,     &MapMaker::gauss, &MapMaker::henon,
                                &MapMaker::parasitoid, &MapMaker::clark, &MapMaker::competitors,
                                &MapMaker::neural,     &MapMaker::lozi};
    (this->*makers[family % makers.size()])();
    return std::move(map_);
  }

 private:
  double between(double low, double high) { return std::round(1000 * uniform(random_, low, high)) / 1000; }

  // The formulas are in u0, u1, ..., which are the states in their own units.
  void write(const char* family, const std::vector<std::string>& formulas, std::array<double, 4> p_ends,
             double q_low, double q_high) {
    map_.family = family;
    map_.range = {"p", between(p_ends[0], p_ends[1]), between(p_ends[2], p_ends[3])};
    map_.second = {"q", q_low, q_high};
    map_.q = between(q_low, q_high);
    map_.text = fmt::format("par p={}, q={}\n", map_.range.low, map_.q);
    for (std::size_t i = 0; i < formulas.size(); ++i) {
      map_.units.push_back(log_uniform(random_, 1e-2, 1e3));
      map_.text += fmt::format("u{0} = x{0}/{1}\nx{0}(n+1) = {1}*({2})\n", i, map_.units[i], formulas[i]);
      if (map_.nonnegative) map_.text += fmt::format("domain x{} >= 0\n", i);
    }
  }

  void starts(double low, double high) {
    map_.low = low;
    map_.high = high;
    map_.nonnegative = low == 0;
  }

  void ricker() {
    const double a = between(0.02, 0.6);
    starts(0, 3);
    write("Ricker with immigration and an Allee effect",
          {fmt::format("u0^2/({} + u0)*exp(p*(1 - u0)) + q", a)}, {0.2, 1.5, 3, 5.5}, 0.001, 0.08);
    map_.step = [=](State& u, double p, double q) {
      u[0] = u[0] * u[0] / (a + u[0]) * std::exp(p * (1 - u[0])) + q;
    };
  }

  void gauss() {
    starts(-1, 1.5);
    write("Gaussian", {"exp(-q*u0^2) + p"}, {-1.1, -0.7, 0, 0.8}, 3, 7);
    map_.step = [](State& u, double p, double q) { u[0] = std::exp(-q * u[0] * u[0]) + p; };
  }

  void henon() {
    const double c = between(-0.08, 0.08);
    starts(-1, 1);
    write("Hénon", {fmt::format("1 - p*u0^2 + u1 + ({})*u0*u1", c), "q*u0"}, {0.05, 0.5, 1, 1.8}, -0.4, 0.4);
    map_.step = [=](State& u, double p, double q) {
      const double x = u[0];
      u[0] = 1 - p * x * x + u[1] + c * x * u[1];
      u[1] = q * x;
    };
  }

  void parasitoid() {
    starts(0, 2);
    write("host and parasitoid", {"u0*exp(p*(1 - u0) - u1)", "q*u0*(1 - exp(-u1))"}, {0.2, 1, 2.2, 3.1}, 0.6,
          3.5);
    map_.step = [](State& u, double p, double q) {
      const double x = u[0];
      u[0] = x * std::exp(p * (1 - x) - u[1]);
      u[1] = q * x * (1 - std::exp(-u[1]));
    };
  }

  void clark() {
    const int lag = map_.lag = 1 + static_cast<int>(random_() % 3);
    starts(0, 3);
    write("delayed recruitment", {fmt::format("q*u0 + (1 - q)*u0(n-{0})*exp(p*(1 - u0(n-{0})))", lag)},
          {0.5, 1.5, 3, 5}, 0.1, 0.7);
    map_.step = [=](State& u, double p, double q) {
      const double next = q * u[0] + (1 - q) * u[lag] * std::exp(p * (1 - u[lag]));
      for (int i = lag; i > 0; --i) u[i] = u[i - 1];
      u[0] = next;
    };
  }

  void competitors() {
    const double r = between(0.5, 2.4);
    const double b = between(0.2, 1.3);
    starts(0, 2);
    write("competitors", {"u0*exp(p*(1 - u0 - q*u1))", fmt::format("u1*exp({}*(1 - u1 - {}*u0))", r, b)},
          {0.5, 1.5, 2.3, 3}, 0.1, 1.3);
    map_.step = [=](State& u, double p, double q) {
      const double x = u[0];
      u[0] = x * std::exp(p * (1 - x - q * u[1]));
      u[1] *= std::exp(r * (1 - u[1] - b * x));
    };
  }

  void neural() {
    const int size = 2 + static_cast<int>(random_() % 2);
    const bool is_odd = random_() % 3 == 0;
    std::array<std::array<double, 4>, 3> weights{};
    std::vector<std::string> formulas;
    for (int i = 0; i < size; ++i) {
      weights[i][3] = is_odd ? 0 : between(-0.4, 0.4);
      std::string sum = fmt::format("{}", weights[i][3]);
      for (int j = 0; j < size; ++j) sum += fmt::format(" + ({})*u{}", weights[i][j] = between(-1.2, 1.2), j);
      formulas.push_back(fmt::format("q*u{} + tanh(p*({}))", i, sum));
    }
    starts(-1.5, 1.5);
    write("neural", formulas, {0.1, 0.6, 2, 3.5}, 0, 0.4);
    map_.step = [=](State& u, double p, double q) {
      std::array<double, 3> sums{};
      for (int i = 0; i < size; ++i) {
        for (int j = 0; j < size; ++j) sums[i] += weights[i][j] * u[j];
      }
      for (int i = 0; i < size; ++i) u[i] = q * u[i] + std::tanh(p * (sums[i] + weights[i][3]));
    };
  }

  void lozi() {
    const double c = between(-0.3, 0.3);
    starts(-1, 1);
    write("piecewise linear", {fmt::format("1 - p*abs(u0) + ({})*u0 + u1", c), "q*u0"}, {0.1, 0.4, 1.2, 1.8},
          -0.3, 0.5);
    map_.step = [=](State& u, double p, double q) {
      const double x = u[0];
      u[0] = 1 - p * std::abs(x) + c * x + u[1];
      u[1] = q * x;
    };
  }

  std::mt19937 random_;
  RandomMap map_;
};

}  // namespace

RandomMap random_map(unsigned seed) { return MapMaker(seed).make(seed); }

}  // namespace taufold::robustness
