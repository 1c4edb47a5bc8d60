#pragma once

#include <complex>
#include <vector>

namespace taufold::spectrum {

using Complex = std::complex<double>;

inline constexpr int no_lag = -1;

/// One entry of A0 (lag == no_lag) or of A_lag. Entries at the same place add up, and a value may be zero.
struct Term {
  int row;
  int column;
  int lag;
  double value;
};

/// x'(t) = A0 x(t) + sum_k A_k x(t - lags[k]), with the characteristic matrix
/// D(z) = zI - A0 - sum_k A_k e^(-z lags[k]). Lags may be zero or equal.
struct LinearSystem {
  int size = 0;
  std::vector<double> lags;
  std::vector<Term> terms;
};

}  // namespace taufold::spectrum
