#pragma once

#include <string>

#include "spectrum/roots.hpp"

namespace taufold {

/// det D as a formula in the variable: "λ + 1.5 exp(-2 λ)". Empty where it cannot be expanded.
std::string characteristic_text(const spectrum::LinearSystem& linear, const std::string& variable);

}  // namespace taufold
