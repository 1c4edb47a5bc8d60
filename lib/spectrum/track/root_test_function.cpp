#include "spectrum/track/root_test_function.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "spectrum/arithmetic.hpp"

namespace taufold::spectrum {
namespace {

// Equal roots are copies when |difference of velocities| <= same_velocity * |velocity|, which allows for
// rounding.
constexpr double same_velocity = 1e-6;
// The mean of two roots has a known velocity when their gap > least_gap_for_drift * their size.
constexpr double least_gap_for_drift = 1e-2;
// A velocity counts when its move in one step < absurd_move * rate. More comes of a division by rounding.
constexpr double absurd_move = 1e14;
// Added to a divisor that is zero where all roots are.
constexpr double least_unit = 1e-300;

int held_index(const Spectrum& spectrum, std::optional<Complex> held) {
  if (!held) return -1;
  return static_cast<int>(std::ranges::find(spectrum.roots, *held, &Root::value) - spectrum.roots.begin());
}

bool is_copy(const Root& a, const Root& b) {
  return a.value == b.value && a.multiplicity == b.multiplicity &&
         modulus(a.velocity - b.velocity) <= same_velocity * modulus(a.velocity);
}

int side_of(const RootTestFunction& test) {
  if (test.zero) return 0;
  return test.value > 0 ? 1 : -1;
}

// (a - b)^2 and (a + b) / 2 are smooth where the roots a and b merge, though the roots are not.
RootTestFunction merge_test(const Root& a, const Root& b, int index) {
  const Complex gap = a.value - b.value;
  RootTestFunction test{.value = (gap * gap).real(),
                        .slope = 2 * (gap * (a.velocity - b.velocity)).real(),
                        .place = (a.value + b.value).real() / 2,
                        .drift = (a.velocity + b.velocity).real() / 2,
                        .unit = modulus(a.value) + modulus(b.value),
                        .zero = gap == 0.0,
                        .root = index};
  test.noise = coincidence_tolerance * test.unit * test.unit;
  // Near the merge the two velocities are large, and their sum is lost in rounding.
  test.drift_known = modulus(gap) > least_gap_for_drift * test.unit;
  if (!test.drift_known) test.drift = 0;
  test.side = side_of(test);
  return test;
}

// With g = (a - b)^2, m = (a + b) / 2 and R = (c - a)(c - b) = (c - m)^2 - g / 4, the discriminant is g R^2.
RootTestFunction triple_test(const Root& a, const Root& b, const Root& c) {
  const RootTestFunction merge = merge_test(a, b, 0);
  const double offset = c.value.real() - merge.place;
  const double offset_slope = (c.velocity - (a.velocity + b.velocity) / 2.0).real();
  const double product = offset * offset - merge.value / 4;
  const double product_slope = 2 * offset * offset_slope - merge.slope / 4;
  RootTestFunction test{.value = merge.value * product * product,
                        .slope = (merge.slope * product + 2 * merge.value * product_slope) * product,
                        .place = merge.place + offset / 3,
                        .drift_known = false,
                        .unit = std::pow(merge.unit + modulus(c.value), 5),
                        .noise = merge.noise * product * product,
                        .zero = merge.zero};
  test.side = side_of(test);
  return test;
}

// Calls visit(a, b, index of a) for each pair, each multiple real root, and each two neighbouring real roots
// of one block.
template <typename Visit>
void for_each_couple(const Spectrum& spectrum, std::optional<Complex> held, const Visit& visit) {
  const int skipped = held_index(spectrum, held);
  const std::vector<Root>& roots = spectrum.roots;
  for (int k = 0; k < std::ssize(roots); ++k) {
    if (k == skipped) continue;
    const Root& root = roots[k];
    if (weight(root) > 1)
      visit(root, {.value = std::conj(root.value), .velocity = std::conj(root.velocity)}, k);
    if (!is_real(root)) continue;
    const auto next = std::find_if(roots.begin() + k + 1, roots.end(), [&](const Root& other) {
      return is_real(other) && other.block == root.block;
    });
    if (next != roots.end() && next - roots.begin() != skipped) visit(root, *next, k);
  }
}

}  // namespace

std::vector<RootTestFunction> axis_tests(const Spectrum& spectrum, std::optional<Complex> held,
                                         double length) {
  const int skipped = held_index(spectrum, held);
  std::vector<RootTestFunction> tests;
  tests.reserve(spectrum.roots.size());
  for (int k = 0; k < std::ssize(spectrum.roots); ++k) {
    if (k == skipped) continue;
    const Root& root = spectrum.roots[k];
    if (k > 0 && k - 1 != skipped && is_copy(root, spectrum.roots[k - 1])) {
      ++tests.back().copies;
      continue;
    }
    const Complex velocity =
        modulus(root.velocity) * length < absurd_move * spectrum.rate || spectrum.rate == 0 ? root.velocity
                                                                                            : Complex(0);
    RootTestFunction& test =
        tests.emplace_back(RootTestFunction{.value = root.value.real(),
                                            .slope = velocity.real(),
                                            .place = root.value.imag(),
                                            .drift = velocity.imag(),
                                            .noise = axis_tolerance(root.value, spectrum.rate),
                                            .zero = root.on_axis,
                                            .root = k});
    test.side = side_of(test);
  }
  return tests;
}

std::vector<RootTestFunction> merge_tests(const Spectrum& spectrum, std::optional<Complex> held) {
  std::vector<RootTestFunction> tests;
  for_each_couple(spectrum, held,
                  [&](const Root& a, const Root& b, int index) { tests.push_back(merge_test(a, b, index)); });
  return tests;
}

std::vector<RootTestFunction> triple_tests(const Spectrum& spectrum, std::optional<Complex> held) {
  std::vector<RootTestFunction> tests;
  for_each_couple(spectrum, held, [&](const Root& a, const Root& b, int /*index*/) {
    const auto distance = [&](const Root& c) {
      const bool is_third = is_real(c) && c.block == a.block && &c != &a && &c != &b;
      return is_third ? modulus(c.value - (a.value + b.value) / 2.0) : infinity;
    };
    const Root& third = *std::ranges::min_element(spectrum.roots, {}, distance);
    if (distance(third) < infinity) tests.push_back(triple_test(a, b, third));
  });
  return tests;
}

// A cubic whose ends both fail this test stays far from zero.
bool is_active(const RootTestFunction& test, double distance) {
  return test.zero || -test.side * test.slope * distance > std::abs(test.value) / 3;
}

RootTestFunction* find_partner(const RootTestFunction& test, std::vector<RootTestFunction>& candidates,
                               double distance) {
  // By how much each end misses the other when it moves at its own velocity.
  const auto mismatch = [&](const RootTestFunction& other) {
    const double unit = std::max(test.unit, other.unit);
    const auto miss = [&](const RootTestFunction& mover) {
      return modulus({other.value - test.value - distance * mover.slope,
                      unit * (other.place - test.place - distance * mover.drift)});
    };
    return (miss(test) + miss(other)) / (test.unit + other.unit + least_unit);
  };
  RootTestFunction* best = nullptr;
  double least = infinity;
  for (RootTestFunction& candidate : candidates) {
    if (const double cost = mismatch(candidate); cost < least)
      std::tie(best, least) = std::pair(&candidate, cost);
  }
  return best;
}

Course::Course(const RootTestFunction& from, const RootTestFunction& to, double width)
    : c0_(from.zero ? 0 : from.value), c1_(width * from.slope), end_(to.zero ? 0 : to.value) {
  const double rise = end_ - c0_;
  c3_ = c1_ + width * to.slope - 2 * rise;
  c2_ = rise - c1_ - c3_;
  const double unit = from.drift_known && to.drift_known ? std::max(from.unit, to.unit) : 0;
  const double move = to.place - from.place;
  distance_ = modulus({rise, unit * move});
  defect_ = modulus({c3_ / 2, unit * (move - width * (from.drift + to.drift) / 2)});
}

bool Course::is_smooth() const { return defect_ < 0.3 * distance_; }

double Course::first_zero() const {
  constexpr int pieces = 8;
  double low = 0;
  double high = 1.0 / pieces;
  while (high < 1 && (at(high) > 0) == (c0_ > 0)) low = std::exchange(high, high + 1.0 / pieces);
  for (int halving = 0; halving < 54; ++halving) {
    const double middle = (low + high) / 2;
    ((at(middle) > 0) == (c0_ > 0) ? low : high) = middle;
  }
  return (low + high) / 2;
}

std::optional<double> Course::possible_excursion(double slack) const {
  // The cubic's error has the shape t^2 (1 - t)^2. Its size is taken from the terms of lower order: the
  // defect, and the sag of the parabola through the ends.
  const double error = defect_ / 2 + std::abs(slope_at(1) - slope_at(0)) / 32;
  const double side = c0_ + end_ > 0 ? 1 : -1;
  std::optional<double> worst;
  double least = -slack;
  const auto look_at = [&](double t) {
    if (!(t > 0 && t < 1)) return;
    const double clearance = side * at(t) - 16 * error * t * t * (1 - t) * (1 - t);
    if (clearance < least) std::tie(worst, least) = std::pair(t, clearance);
  };
  for (int k = 1; k < 8; ++k) look_at(k / 8.0);
  if (const double discriminant = c2_ * c2_ - 3 * c1_ * c3_; discriminant > 0) {
    const double q = -(c2_ + std::copysign(std::sqrt(discriminant), c2_));
    look_at(c1_ / q);
    look_at(q / (3 * c3_));
  }
  return worst;
}

}  // namespace taufold::spectrum
