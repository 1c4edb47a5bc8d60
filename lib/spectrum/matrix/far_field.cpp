#include "spectrum/matrix/far_field.hpp"

#include <algorithm>

#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/difference_part.hpp"
#include "spectrum/matrix/powers.hpp"
#include "spectrum/matrix/resolvent.hpp"

namespace taufold::spectrum {
namespace {

// Far out, the row sums of the terms that fade, times the bound on the inverse of the rest, are <= this.
constexpr double far_row_sum = 0.98;

// Right of the axis, a line keeps beyond_chain / lag clear of the chain.
constexpr double beyond_chain = 0.02;

// In z^order + c z^p with c > 0 and order - p <= 1/2, the second term over the first has no negative real
// part anywhere on the sheet. It cannot make a root then, however slowly it fades.
bool only_steadies(const Block& block, const Term& term) {
  return block.size == 1 && block.essential == 0 && term.value < 0 && term.lag != no_lag &&
         !block.shapes.empty() && block.shapes[term.lag].kind == &power_kind() &&
         order_of(block, 0) - exponent_of(block, term.lag) <= 0.5;
}

// The largest row sum of the bounds on |K|.
double far_norm(const Block& block, double line, double radius, bool with_difference_part) {
  const double log_radius = std::log(radius);
  double largest = 0;
  double sum = 0;
  int row = 0;
  for (const Term& term : block.terms) {
    if (term.row != std::exchange(row, term.row)) sum = 0;
    if (only_steadies(block, term) || (!with_difference_part && is_of_difference_part(block, term))) continue;
    double size = std::abs(term.value);
    double exponent = -order_of(block, row);
    if (term.lag != no_lag) {
      const Factor factor(block, term.lag);
      size *= factor.bound(line, radius);
      exponent += factor.growth();
    }
    sum += exponent == -1 ? size / radius : size * std::exp(exponent * log_radius);
    if (std::isnan(sum)) return infinity;
    largest = std::max(largest, sum);
  }
  return largest;
}

}  // namespace

double root_radius(const Block& block, double line) {
  const double allowed = far_row_sum / difference_inverse_bound(block, line);
  const auto is_far = [&](double radius) { return far_norm(block, line, radius, false) <= allowed; };
  if (allowed == 0 || !is_far(huge)) return infinity;
  double low = tiny;
  double high = huge;
  while (high > 1.1 * low) {
    const double middle = std::sqrt(low * high);
    (is_far(middle) ? high : low) = middle;
  }
  return high;
}

// Where the row sums of |K| are below 1, each pivot of I - K has a positive real part. Otherwise det(I - tK),
// which is not zero for t <= 1, is followed down to such a t, in steps that turn it by less than pi.
std::optional<double> far_argument(const Block& block, Complex z) {
  double argument = 0;
  for (int i = 0; i < block.size; ++i) argument += order_of(block, i) * std::atan2(z.imag() + 0.0, z.real());
  Resolvent inverse;
  const double norm = block.size == 1 ? 0 : far_norm(block, z.real(), modulus(z), true);
  if (norm < 1) return argument + inverse.relative_pivot_arguments(block, z);

  constexpr int most_steps = 10'000;
  LinearSystem scaled = block;
  Complex phase;
  double share = 1;
  for (int step = 0; step < most_steps && inverse.evaluate(scaled, z); ++step) {
    if (step > 0) argument += std::arg(phase * std::conj(inverse.phase()));
    phase = inverse.phase();
    if (share * norm < 1) return argument + inverse.relative_pivot_arguments(scaled, z);
    // From t to (1 - h) t, the matrix is multiplied by I + h (D^-1 diag(z^order) - I).
    double square = 0;
    for (int i = 0; i < block.size; ++i) {
      for (int j = 0; j < block.size; ++j)
        square += std::norm(inverse.at(i, j) * inverse.diagonal(j) - (i == j ? 1.0 : 0.0));
    }
    const double shrink = 1 - std::min(0.5, 0.85 / std::sqrt(block.size * square));
    share *= shrink;
    for (Term& term : scaled.terms) term.value *= shrink;
  }
  return {};
}

// On the line x, the essential radius is at most e^(-x lag) times that on the axis: with the longest lag left
// of the axis, and the shortest right of it.
double leftmost_line(const Block& block, Depth depth) {
  if (block.shapes.empty()) return -infinity;
  const double share = depth == Depth::tracking ? 0.7 : 0.98;
  double line = -infinity;
  for (int lag = 0; lag < std::ssize(block.lags); ++lag)
    line = std::max(line, share * Factor(block, lag).abscissa());
  if (block.essential == 0) return line;
  const auto [shortest, longest] = difference_lags(block);
  const double log_radius = std::log(block.essential);
  if (is_essentially_unstable(block.essential)) return (log_radius + beyond_chain) / shortest;
  return std::max(line, share * log_radius / longest);
}

}  // namespace taufold::spectrum
