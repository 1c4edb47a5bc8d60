#pragma once

#include <vector>

#include "spectrum/matrix/block.hpp"

namespace taufold::spectrum {

/// All eigenvalues of A0, both of each pair; none if the QR iteration fails.
std::vector<Complex> undelayed_eigenvalues(const Block& block);

/// Pairs conjugates, and joins the eigenvalues that differ only by rounding.
std::vector<Root> group_eigenvalues(std::vector<Complex> eigenvalues, double rate);

}  // namespace taufold::spectrum
