#include "spectrum/matrix/difference_part.hpp"

#include <algorithm>
#include <cstdint>
#include <map>
#include <numbers>

#include "continuation/arc.hpp"
#include "linalg/eigenvalues.hpp"
#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/factors.hpp"
#include "spectrum/matrix/partition.hpp"
#include "spectrum/matrix/powers.hpp"

namespace taufold::spectrum {
namespace {

// The phases are tried at about so many places, and the best few are then improved one phase at a time, until
// a round gains < settled_radius of the radius.
constexpr int phase_trials_per_lag = 24;
constexpr int improved_trials = 3;
constexpr double settled_radius = 1e-14;
// A central difference over this share of a term has truncation and rounding errors of about 1e-10.
constexpr double radius_difference_step = 1e-5;

// The terms of the difference part that are not zero, with only the lags that they use.
LinearSystem difference_terms(const LinearSystem& system) {
  LinearSystem part{.size = system.size};
  std::vector<int> numbers(system.lags.size(), no_lag);
  for (const Term& term : system.terms) {
    if (term.value == 0 || !is_of_difference_part(system, term)) continue;
    if (numbers[term.lag] == no_lag) {
      numbers[term.lag] = static_cast<int>(part.lags.size());
      part.lags.push_back(system.lags[term.lag]);
    }
    part.add_term({term.row, term.column, numbers[term.lag], term.value});
  }
  return part;
}

// The real form of a complex matrix has its eigenvalues and their conjugates.
double radius_at(const LinearSystem& part, const std::vector<double>& phases) {
  const int n = part.size;
  const bool real = std::ranges::all_of(phases, [](double phase) { return phase == 0; });
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(real ? n : 2 * n, real ? n : 2 * n);
  for (const auto& [row, column, lag, value] : part.terms) {
    const Complex entry = value * std::polar(1.0, phases[lag]);
    matrix(row, column) += entry.real();
    if (real) continue;
    matrix(n + row, n + column) += entry.real();
    matrix(n + row, column) += entry.imag();
    matrix(row, n + column) -= entry.imag();
  }
  if (n == 2 && !real) {
    const auto entry = [&](int i, int j) { return Complex(matrix(i, j), matrix(n + i, j)); };
    const Complex mean = (entry(0, 0) + entry(1, 1)) / 2.0;
    const Complex half_gap =
        std::sqrt((entry(0, 0) - mean) * (entry(0, 0) - mean) + entry(0, 1) * entry(1, 0));
    return std::max(modulus(mean + half_gap), modulus(mean - half_gap));
  }
  const std::vector<Complex> values = linalg::unsorted_eigenvalues(matrix);
  // If the QR iteration fails, the norm errs on the side that claims no stability.
  double radius = values.empty() ? matrix.norm() : 0;
  for (const Complex value : values) radius = std::max(radius, modulus(value));
  return radius;
}

struct Phases {
  double radius = 0;
  std::vector<double> values;
};

void improve(const LinearSystem& part, const std::vector<int>& free, Phases& phases) {
  constexpr int most_rounds = 30;
  constexpr double window = 0.6;
  for (int round = 0; round < (free.size() == 1 ? 1 : most_rounds); ++round) {
    const double before = phases.radius;
    for (const int lag : free) {
      std::vector<double> tried = phases.values;
      const auto fall = [&](double phase) {
        tried[lag] = phase;
        return -radius_at(part, tried);
      };
      const double radius =
          -fall(continuation::bracketed_minimum(fall, tried[lag] - window, tried[lag] + window));
      if (radius > phases.radius) phases = {radius, tried};
    }
    if (phases.radius - before <= settled_radius * before) return;
  }
}

// Of an irreducible part. A phase common to all changes nothing, so that of one lag stays zero.
Phases worst_phases(const LinearSystem& part) {
  Phases worst{0, std::vector<double>(part.lags.size())};
  std::vector<double> sums(part.lags.size());
  for (const Term& term : part.terms) sums[term.lag] += part.size == 1 ? term.value : 1;
  std::vector<int> free;
  for (int lag = 0; lag < std::ssize(sums); ++lag) {
    if (sums[lag] != 0) free.push_back(lag);
    if (part.size > 1) continue;
    worst.radius += std::abs(sums[lag]);
    worst.values[lag] = sums[lag] < 0 ? std::numbers::pi : 0;
  }
  if (part.size == 1) return worst;
  worst.radius = radius_at(part, worst.values);
  free.erase(free.begin());
  if (free.empty()) return worst;

  // Kronecker's sequence, whose steps are independent irrationals, covers the torus evenly.
  std::vector<Phases> trials(phase_trials_per_lag * free.size() * free.size(), worst);
  for (std::size_t k = 1; k < trials.size(); ++k) {
    for (std::size_t j = 0; j < free.size(); ++j) {
      const double stride = std::pow(2.0, (1.0 + j) / (1.0 + free.size()));
      trials[k].values[free[j]] = 2 * std::numbers::pi * std::fmod(k * stride, 1.0);
    }
    trials[k].radius = radius_at(part, trials[k].values);
  }
  std::ranges::stable_sort(trials, std::greater(), &Phases::radius);
  trials.resize(improved_trials);
  for (Phases& trial : trials) improve(part, free, trial);
  return *std::ranges::max_element(trials, {}, &Phases::radius);
}

Phases worst_phases_of_components(const LinearSystem& part) {
  Phases worst;
  if (part.terms.empty()) return worst;
  for (const LinearSystem& component : diagonal_blocks(part, strong_components(part))) {
    if (component.terms.empty()) continue;
    if (Phases phases = worst_phases(component); phases.radius > worst.radius) worst = std::move(phases);
  }
  return worst;
}

using SquareMatrix = std::vector<double>;
// A polynomial in the factors of the lags, by their powers as the digits of one number. Should a digit
// overflow, unlike monomials would be taken for one, so squaring stops before.
using MatrixPolynomial = std::map<std::uint64_t, SquareMatrix>;

void add_product(const SquareMatrix& a, const SquareMatrix& b, int n, SquareMatrix& sum) {
  sum.resize(a.size());
  for (int i = 0; i < n; ++i) {
    for (int k = 0; k < n; ++k) {
      for (int j = 0; j < n && a[i * n + k] != 0; ++j) sum[i * n + j] += a[i * n + k] * b[k * n + j];
    }
  }
}

double largest_row_sum(const SquareMatrix& matrix, int n) {
  std::vector<double> sums(n);
  for (int k = 0; k < n * n; ++k) sums[k / n] += matrix[k];
  return std::ranges::max(sums);
}

// Bounds each entry where no factor has a modulus above 1.
SquareMatrix entry_bounds(const MatrixPolynomial& polynomial) {
  SquareMatrix bounds(polynomial.begin()->second.size());
  for (const auto& [powers, matrix] : polynomial) {
    for (std::size_t k = 0; k < bounds.size(); ++k) bounds[k] += std::abs(matrix[k]);
  }
  return bounds;
}

MatrixPolynomial squared(const MatrixPolynomial& polynomial, int n) {
  MatrixPolynomial square;
  for (const auto& [left, a] : polynomial) {
    auto place = square.begin();
    for (const auto& [right, b] : polynomial) {
      place = square.try_emplace(place, left + right);
      add_product(a, b, n, (place++)->second);
    }
  }
  return square;
}

}  // namespace

bool is_of_difference_part(const LinearSystem& system, const Term& term) {
  return term.lag != no_lag && !system.shapes.empty() &&
         system.shapes[term.lag].kind == &delayed_power_kind() &&
         exponent_of(system, term.lag) == order_of(system, term.row);
}

bool is_neutral(const LinearSystem& system) {
  return !system.shapes.empty() && std::ranges::any_of(system.terms, [&](const Term& term) {
    return is_of_difference_part(system, term);
  });
}

std::pair<double, double> difference_lags(const LinearSystem& system) {
  double shortest = infinity;
  double longest = 0;
  for (const Term& term : system.terms) {
    if (!is_of_difference_part(system, term)) continue;
    shortest = std::min(shortest, system.lags[term.lag]);
    longest = std::max(longest, system.lags[term.lag]);
  }
  return {shortest, longest};
}

double essential_radius(const LinearSystem& system) {
  return is_neutral(system) ? worst_phases_of_components(difference_terms(system)).radius : 0;
}

LinearSystem with_difference_part_scaled(LinearSystem system, double factor) {
  for (Term& term : system.terms) term.value *= is_of_difference_part(system, term) ? factor : 1;
  return system;
}

// At a maximum over the phases, their own change has no effect.
std::vector<double> essential_gradient(const LinearSystem& system) {
  std::vector<double> gradient(system.terms.size());
  LinearSystem part = difference_terms(system);
  const Phases worst = worst_phases_of_components(part);
  if (worst.radius == 0) return gradient;
  auto varied = part.terms.begin();
  for (std::size_t k = 0; k < gradient.size(); ++k) {
    const Term& term = system.terms[k];
    if (term.value == 0 || !is_of_difference_part(system, term)) continue;
    const double step = radius_difference_step * std::abs(term.value);
    varied->value = term.value + step;
    const double above = radius_at(part, worst.values);
    varied->value = term.value - step;
    gradient[k] = (above - radius_at(part, worst.values)) / (2 * step);
    (varied++)->value = term.value;
  }
  return gradient;
}

// (I - C)^-1 = (I + C)(I + C^2) ... (I + C^(m/2)) (I - C^m)^-1. Multiplying out C^m lets its terms cancel, so
// that its bound falls below 1 in the end if the essential radius on the line does.
double difference_inverse_bound(const LinearSystem& system, double line) {
  if (!is_neutral(system)) return 1;
  const LinearSystem part = difference_terms(system);
  const int n = part.size;
  const int digit_bits = 40 / std::max(1, static_cast<int>(part.lags.size()));
  MatrixPolynomial power;
  for (const Term& term : part.terms) {
    const std::uint64_t powers = digit_bits > 0 ? std::uint64_t{1} << (digit_bits * term.lag) : term.lag;
    SquareMatrix& matrix = power.try_emplace(powers, n * n).first->second;
    matrix[term.row * n + term.column] += term.value * DelayFactor{part.lags[term.lag]}.bound(line);
  }
  if (power.empty()) return 1;
  SquareMatrix product(static_cast<std::size_t>(n) * n);
  for (int i = 0; i < n; ++i) product[i * n + i] = 1;

  constexpr std::size_t most_monomials = 300;
  double best = infinity;
  for (int bits = 1;; ++bits) {
    const SquareMatrix bounds = entry_bounds(power);
    if (const double norm = largest_row_sum(bounds, n); norm < 1) {
      const double bound = largest_row_sum(product, n) / (1 - norm);
      if (n == 1 || norm < 0.5 || bound > 0.9 * best) return std::min(best, bound);
      best = bound;
    }
    if (power.size() > most_monomials || bits >= digit_bits) break;
    add_product(SquareMatrix(product), bounds, n, product);
    power = squared(power, n);
  }
  return best;
}

}  // namespace taufold::spectrum
