#include "continuation/sparse_lu.hpp"

#include <klu.h>

#include <complex>
#include <new>
#include <vector>

namespace taufold::continuation {
namespace {

template <typename Scalar>
constexpr bool is_real = std::is_same_v<Scalar, double>;

int permutation_sign(std::vector<int> places) {
  int sign = 1;
  for (int k = 0; k < std::ssize(places); ++k) {
    for (; places[k] != k; sign = -sign) std::swap(places[k], places[places[k]]);
  }
  return sign;
}

}  // namespace

template <typename Scalar>
struct SparseLu<Scalar>::Klu {
  Klu() {
    klu_defaults(&common);
    common.scale = -1;
    common.tol = 1;  // The largest entry of its column is the pivot, even where the diagonal would do.
  }
  Klu(const Klu&) = delete;
  Klu& operator=(const Klu&) = delete;
  ~Klu() {
    free_factors();
    klu_free_symbolic(&symbolic, &common);
  }

  void free_factors() { (is_real<Scalar> ? klu_free_numeric : klu_z_free_numeric)(&numeric, &common); }
  void check_memory() const {
    if (common.status == KLU_OUT_OF_MEMORY || common.status == KLU_TOO_LARGE) throw std::bad_alloc();
  }
  int size() const { return static_cast<int>(column_starts.size()) - 1; }

  std::vector<int> column_starts;
  std::vector<int> rows;
  klu_common common{};
  klu_symbolic* symbolic = nullptr;
  klu_numeric* numeric = nullptr;
};

template <typename Scalar>
SparseLu<Scalar>::SparseLu() = default;
template <typename Scalar>
SparseLu<Scalar>::~SparseLu() = default;

template <typename Scalar>
void SparseLu<Scalar>::analyse(std::span<const int> column_starts, std::span<const int> rows) {
  klu_ = std::make_unique<Klu>();
  Klu& klu = *klu_;
  klu.column_starts.assign(column_starts.begin(), column_starts.end());
  klu.rows.assign(rows.begin(), rows.end());
  klu.symbolic = klu_analyze(klu.size(), klu.column_starts.data(), klu.rows.data(), &klu.common);
  klu.check_memory();
}

template <typename Scalar>
bool SparseLu<Scalar>::factor(const Scalar* values) {
  Klu& klu = *klu_;
  klu.free_factors();
  auto* parts = reinterpret_cast<double*>(const_cast<Scalar*>(values));  // KLU only reads them.
  klu.numeric = (is_real<Scalar> ? klu_factor : klu_z_factor)(klu.column_starts.data(), klu.rows.data(),
                                                              parts, klu.symbolic, &klu.common);
  klu.check_memory();
  return klu.numeric != nullptr;
}

template <typename Scalar>
void SparseLu<Scalar>::solve(Scalar* x, bool transposed) {
  Klu& klu = *klu_;
  auto* parts = reinterpret_cast<double*>(x);
  if (!transposed) {
    (is_real<Scalar> ? klu_solve : klu_z_solve)(klu.symbolic, klu.numeric, klu.size(), 1, parts, &klu.common);
  } else if (is_real<Scalar>) {
    klu_tsolve(klu.symbolic, klu.numeric, klu.size(), 1, parts, &klu.common);
  } else {
    klu_z_tsolve(klu.symbolic, klu.numeric, klu.size(), 1, parts, 0, &klu.common);
  }
}

// P A Q is block triangular, and its diagonal blocks are L U with ones on the diagonal of L.
template <typename Scalar>
Scalar SparseLu<Scalar>::determinant_sign() const {
  Klu& klu = *klu_;
  if (!klu.numeric) return 0;
  std::vector<int> p(klu.size());
  std::vector<int> q(klu.size());
  std::vector<int> starts(klu.size() + 1);
  std::vector<int> rows(klu.numeric->unz);
  std::vector<double> real(rows.size());
  std::vector<double> imaginary(is_real<Scalar> ? 0 : rows.size());
  if (is_real<Scalar>) {
    klu_extract(klu.numeric, klu.symbolic, nullptr, nullptr, nullptr, starts.data(), rows.data(), real.data(),
                nullptr, nullptr, nullptr, p.data(), q.data(), nullptr, nullptr, &klu.common);
  } else {
    klu_z_extract(klu.numeric, klu.symbolic, nullptr, nullptr, nullptr, nullptr, starts.data(), rows.data(),
                  real.data(), imaginary.data(), nullptr, nullptr, nullptr, nullptr, p.data(), q.data(),
                  nullptr, nullptr, &klu.common);
  }
  Scalar sign = permutation_sign(std::move(p)) * permutation_sign(std::move(q));
  for (int column = 0; column < klu.size(); ++column) {
    int k = starts[column + 1] - 1;
    while (rows[k] != column) --k;
    Scalar pivot = real[k];
    if constexpr (!is_real<Scalar>) pivot.imag(imaginary[k]);
    sign *= pivot / std::abs(pivot);
  }
  return sign;
}

template class SparseLu<double>;
template class SparseLu<std::complex<double>>;

}  // namespace taufold::continuation
