#pragma once

#include <array>
#include <cmath>
#include <complex>
#include <cstdint>
#include <string>
#include <vector>

namespace taufold::robustness {

constexpr int most_states = 5;
constexpr int most_lags = 2;

/// The arguments of a right-hand side: values[0] holds the states now, and values[k] those at lag k.
template <typename Number>
struct Arguments {
  std::array<std::array<Number, most_states>, most_lags + 1> values{};
  double varied = 0;
};

/// An expression twice over: as text for the model file, and as postfix code that owes nothing to the
/// library.
struct Formula {
  enum class Operation : std::uint8_t {
    number,
    varied,
    state,
    add,
    subtract,
    multiply,
    divide,
    decay,
    tanh,
    power
  };
  struct Instruction {
    Operation operation = Operation::number;
    double number = 0;  ///< The constant, or a factor on the state.
    int index = 0;      ///< Of the state, or the exponent.
    int lag = 0;
  };

  std::string text;
  std::vector<Instruction> code;

  /// For double and std::complex<double>.
  template <typename Number>
  Number value(const Arguments<Number>& at) const;
};

Formula number(double value);
Formula varied_parameter();
/// State i in the given unit: now if `lag` is 0, and otherwise at lags[lag - 1].
Formula scaled_state(int i, double unit, int lag, const std::vector<Formula>& lags);

Formula operator+(const Formula& a, const Formula& b);
Formula operator-(const Formula& a, const Formula& b);
Formula operator*(const Formula& a, const Formula& b);
Formula operator/(const Formula& a, const Formula& b);
Formula decay(const Formula& a);     ///< exp(-a)
Formula saturate(const Formula& a);  ///< tanh(a)
Formula power(const Formula& a, int exponent);

}  // namespace taufold::robustness
