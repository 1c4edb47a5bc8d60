#pragma once

#include <cstdint>
#include <random>

namespace taufold::simulation {

/// Seeded numbers that are the same with every standard library, which its distributions are not.
class Random {
 public:
  explicit Random(std::uint64_t seed) : engine_(seed) {}

  /// In [0, 1).
  double fraction() { return static_cast<double>(engine_() >> 11) * 0x1p-53; }
  /// Of either sign, with a size from 1/2 to 1.
  double push() {
    const double value = fraction();
    return value < 0.5 ? value - 1 : value;
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace taufold::simulation
