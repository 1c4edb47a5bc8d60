#pragma once

#include <array>
#include <span>

#include "spectrum/track/root_test_function.hpp"

namespace taufold::spectrum {

enum Family { crossings, merges };
inline constexpr std::array families{crossings, merges};

/// A point of the step at which the spectrum is known.
struct Node {
  double position = 0;
  Spectrum spectrum;
  double rounding = 0;  ///< See PathPoint.
  std::array<std::vector<RootTestFunction>, 2> tests;
  std::vector<RootTestFunction> triples;  ///< They make no events, but tell where merges may hide.
  int depth = 0;                          ///< How many divisions led to it.
  bool probe = false;                     ///< It was put between two zeros of a test function.
};

inline std::span<Root> roots_of(const RootTestFunction& test, Spectrum& spectrum) {
  return std::span(spectrum.roots).subspan(test.root, test.copies);
}

}  // namespace taufold::spectrum
