#pragma once

#include <complex>

#include "model/algebra/operations.hpp"

namespace taufold::model {

constexpr int max_series_terms = 16;

/// The operation on power series of `terms` coefficients with real constant terms. The result must not
/// overlap an operand. A piecewise operation follows the piece that the constant terms select.
void compute_series(Op op, int terms, const std::complex<double>* a, const std::complex<double>* b,
                    const std::complex<double>* c, std::complex<double>* result);

}  // namespace taufold::model
