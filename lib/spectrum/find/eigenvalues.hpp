#pragma once

#include <vector>

#include "spectrum/roots.hpp"

namespace taufold::spectrum {

/// Pairs conjugates, and joins the eigenvalues that differ only by rounding.
std::vector<Root> group_eigenvalues(std::vector<Complex> eigenvalues, double rate);

}  // namespace taufold::spectrum
