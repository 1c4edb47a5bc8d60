#include "spectrum/matrix/determinant.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/powers.hpp"

namespace taufold::spectrum {
namespace {

constexpr int most_table_entries = 1 << 17;

// Where the powers of one lag's exponential sit in the index of a part.
struct Digit {
  int radix = 1;
  int stride = 1;
};

// A product in the determinant takes one entry from each row and column, which limits the power of each lag.
// Empty if the table of minors would be too large; otherwise a last digit's stride is the number of parts.
std::vector<Digit> power_digits(const LinearSystem& system) {
  std::vector<std::pair<unsigned, unsigned>> used(system.lags.size());
  for (const Term& term : system.terms) {
    if (term.lag == no_lag || term.value == 0) continue;
    used[term.lag].first |= 1U << term.row;
    used[term.lag].second |= 1U << term.column;
  }
  std::vector<Digit> digits(used.size() + 1);
  for (std::size_t k = 0; k < used.size(); ++k) {
    digits[k].radix = 1 + std::min(std::popcount(used[k].first), std::popcount(used[k].second));
    digits[k + 1].stride = digits[k].stride * digits[k].radix;
    if ((digits[k + 1].stride * (system.size + 1) << system.size) > most_table_entries) return {};
  }
  return digits;
}

// Whether the term is of a delayed derivative.
bool has_z(const LinearSystem& system, const Term& term) {
  return !system.shapes.empty() && exponent_of(system, term.lag) == 1;
}

// The minors of D in its first rows and each set of columns, by Laplace's expansion along the last row.
class Minors {
 public:
  struct Coefficient {
    double value = 0;
    double magnitude = 0;
  };

  Minors(const LinearSystem& system, const std::vector<Digit>& digits, double unit)
      : degrees_(system.size + 1), length_(digits.back().stride * degrees_), table_(length_ << system.size) {
    table_.front() = {1, 1};
    for (unsigned columns = 0; columns + 1 < 1U << system.size; ++columns) {
      const auto minor = table_.begin() + columns * length_;
      if (std::all_of(minor, minor + length_, [](Coefficient c) { return c.magnitude == 0; })) continue;
      const int row = std::popcount(columns);
      extend(columns, row, 1, 1);
      for (const Term& term : system.terms) {
        if (term.row != row || term.value == 0) continue;
        const int shift = term.lag == no_lag ? 0 : digits[term.lag].stride * degrees_;
        if (has_z(system, term)) {
          extend(columns, term.column, shift + 1, -term.value);
        } else {
          extend(columns, term.column, shift, -term.value / unit);
        }
      }
    }
  }

  Coefficient of_determinant(int part, int degree) const {
    return table_[table_.size() - length_ + part * degrees_ + degree];
  }

 private:
  // Multiplies a minor by an entry of the next row; its z or exponential moves each coefficient by `shift`.
  void extend(unsigned columns, int column, int shift, double factor) {
    if (((columns >> column) & 1U) != 0) return;
    if (std::popcount(columns >> column) % 2 == 1) factor = -factor;
    const Coefficient* source = &table_[columns * length_];
    Coefficient* target = &table_[(columns | 1U << column) * length_];
    for (int i = 0; i + shift < length_; ++i) {
      target[i + shift].value += factor * source[i].value;
      target[i + shift].magnitude += std::abs(factor) * source[i].magnitude;
    }
  }

  int degrees_;
  int length_;
  std::vector<Coefficient> table_;
};

int power_of(const Digit& digit, int part) { return part / digit.stride % digit.radix; }

// Renumbers the states so that each row but the last is one link, without a lag, to the next state. Empty if
// that cannot be.
std::vector<Term> in_chain_order(std::vector<Term> terms, int size) {
  std::vector<int> in_row(size);
  for (const Term& term : terms) in_row[term.row] += term.lag == no_lag && term.row != term.column ? 1 : 2;
  if (std::ranges::count(in_row, 1) != size - 1) return {};
  std::vector<int> previous(size, -1);
  for (const Term& term : terms) {
    if (in_row[term.row] == 1) previous[term.column] = term.row;
  }
  std::vector<int> place(size);
  int state = static_cast<int>(std::ranges::max_element(in_row) - in_row.begin());
  for (int k = size - 1; k >= 0; --k, state = previous[state]) {
    if (state < 0) return {};
    place[state] = k;
  }
  for (Term& term : terms) term = {place[term.row], place[term.column], term.lag, term.value};
  return terms;
}

// Those of the companion matrix that the block or its transpose is; empty if there is none.
std::vector<Term> companion_terms(const Block& block) {
  if (!is_quasi_polynomial(block)) return {};
  std::vector<Term> terms = in_chain_order(block.terms, block.size);
  if (!terms.empty()) return terms;
  terms = block.terms;
  for (Term& term : terms) std::swap(term.row, term.column);
  return in_chain_order(std::move(terms), block.size);
}

}  // namespace

std::vector<DeterminantPart> expand_determinant(const LinearSystem& system, double unit) {
  if (system.size > largest_expanded_size || !(system.is_plain() || is_quasi_polynomial(system))) return {};
  const std::vector<Digit> digits = power_digits(system);
  if (digits.empty()) return {};
  const Minors minors(system, digits, unit);

  std::vector<DeterminantPart> parts;
  parts.reserve(4);
  for (int powers = 0; powers < digits.back().stride; ++powers) {
    DeterminantPart part;
    bool cancels = true;
    for (int degree = 0; degree <= system.size; ++degree) {
      const auto [value, magnitude] = minors.of_determinant(powers, degree);
      if (std::abs(value) <= 2 * system.size * epsilon * magnitude) continue;
      part.coefficients[degree] = value;
      part.magnitudes[degree] = magnitude;
      cancels = false;
    }
    if (cancels) continue;
    for (std::size_t k = 0; k < system.lags.size(); ++k) {
      part.lag += power_of(digits[k], powers) * system.lags[k] * unit;
    }
    // A state and its derivative at one lag make one part, which is smaller than the two.
    const auto same = system.is_plain() || parts.empty() ? parts.end()
                                                         : std::ranges::find(parts.begin() + 1, parts.end(),
                                                                             part.lag, &DeterminantPart::lag);
    if (same == parts.end()) {
      parts.push_back(part);
      continue;
    }
    for (int degree = 0; degree <= system.size; ++degree) {
      same->coefficients[degree] += part.coefficients[degree];
      same->magnitudes[degree] += part.magnitudes[degree];
    }
  }
  return parts;
}

bool is_companion(const Block& block) { return !companion_terms(block).empty(); }

// The term of the last row in column k, times the links from state k on, is the coefficient of -z^k.
CompanionDeterminant companion_determinant(const Block& block) {
  const std::vector<Term> terms = companion_terms(block);
  if (terms.empty() || block.size > largest_companion_size) return {};
  const int n = block.size;
  const double unit = block.rate / n;
  std::vector<double> links(n, 1 / unit);
  for (const Term& term : terms) {
    if (term.row < n - 1) links[term.row] *= term.value;
  }
  for (int k = n - 2; k >= 0; --k) links[k] *= links[k + 1];

  std::vector<CompanionPart> parts(block.lags.size() + 1);
  parts.front().coefficients[n] = parts.front().magnitudes[n] = 1;
  for (const Term& term : terms) {
    if (term.row < n - 1) continue;
    CompanionPart& part = parts[term.lag + 1];
    if (term.lag != no_lag) part.lag = block.lags[term.lag] * unit;
    const bool raised = has_z(block, term);
    const int power = raised ? term.column + 1 : term.column;
    part.coefficients[power] = -term.value * links[term.column] * (raised ? unit : 1);
    part.magnitudes[power] = std::abs(part.coefficients[power]);
  }
  return {unit, std::move(parts)};
}

std::vector<QuasiPolynomialPart> characteristic_function(const LinearSystem& system) {
  std::vector<QuasiPolynomialPart> function;
  for (const DeterminantPart& part : expand_determinant(system, 1)) {
    QuasiPolynomialPart& written = function.emplace_back();
    written.lag = part.lag;
    written.coefficients.assign(part.coefficients.begin(), part.coefficients.end());
    while (!written.coefficients.empty() && written.coefficients.back() == 0) written.coefficients.pop_back();
  }
  return function;
}

}  // namespace taufold::spectrum
