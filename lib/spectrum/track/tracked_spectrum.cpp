#include "spectrum/track/tracked_spectrum.hpp"

#include <algorithm>

#include "spectrum/arithmetic.hpp"
#include "spectrum/find/compute_spectrum.hpp"
#include "spectrum/matrix/difference_part.hpp"
#include "spectrum/matrix/partition.hpp"
#include "spectrum/matrix/resolvent.hpp"
#include "spectrum/matrix/sensitivity.hpp"

namespace taufold::spectrum {
namespace {

constexpr int largest_inverted_size = 12;
// Offsets from a root are in units of |z| + least_moving_size * rate. A residue is taken at residue_offset,
// where rounding in a double root and the error of the central difference are both small.
constexpr double least_moving_size = 1e-2;
constexpr double residue_offset = 1e-5;
// A root is scattered if det D is still lost in rounding scatter_probe * |z| away.
constexpr double scatter_probe = 1e-4;
// The held root is found with error < held_root_error * rate, even if it is double.
constexpr double held_root_error = 1e-6;
// Pairs are followed while 1 - radius > wide_margin, which leaves room to find its edge roughly; and on to
// 1 - radius > narrowest_essential_margin while a short count finds no more than most_unstable_in_margin
// roots.
constexpr double wide_margin = 0.9 * (1 - followed_essential_radius);
constexpr int most_unstable_in_margin = 4;
constexpr int steps_in_margin = 10'000;
// A root that is solved for has |Re z| < held_root_rounding * (the size of the terms).
constexpr double held_root_rounding = 1e-10;

// With f = det D, a simple root has dz/ds = -f_s / f'. The mean velocity of a multiple one is the residue of
// -f_s / f over its multiplicity.
Complex velocity_by_traces(const LinearSystem& system, const LinearSystem& slope, const Root& root,
                           double rate, Resolvent& resolvent) {
  const bool relative = !system.orders.empty() && root.value.imag() != 0;
  const double size = modulus(root.value) + (relative ? 0 : rate > 0 ? least_moving_size * rate : 1);
  if (root.multiplicity > 1) {
    const double offset = residue_offset * size;
    if (!resolvent.evaluate(system, root.value + offset)) return 0;
    const Complex on_right = resolvent.log_slope(slope);
    if (!resolvent.evaluate(system, root.value - offset)) return 0;
    return (resolvent.log_slope(slope) - on_right) * (offset / (2 * root.multiplicity));
  }
  if (!shift_until_regular(root.value, size, [&](Complex z) { return resolvent.evaluate(system, z); }))
    return 0;
  return -resolvent.log_slope(slope) * reciprocal(resolvent.log_derivative());
}

// Rounding scatters a root of high multiplicity into simple ones, whose huge velocities mean nothing.
bool is_scattered(const LinearSystem& system, const Root& root, double rate, Resolvent& resolvent) {
  constexpr int least_size = 5;
  constexpr int largest_size = 100;
  if (system.size < least_size || system.size > largest_size || root.multiplicity > 1) return false;
  if (modulus(root.velocity) < 10 * rate || std::abs(root.value.real()) < 0.01 * modulus(root.value))
    return false;
  return !resolvent.evaluate(system, root.value * (1 + scatter_probe)) || resolvent.rounding_error() > 0.01;
}

// An entry that is zero here but not further on can couple two blocks, and then moves their roots at first
// order. So velocities are taken in the components of the entries and their slopes together.
void add_velocities(const PathPoint& point, Spectrum& spectrum) {
  const Partition partition = strong_components(point.system, &point.slope);
  std::vector<LinearSystem> systems = diagonal_blocks(point.system, partition);
  std::vector<LinearSystem> slopes = diagonal_blocks(point.slope, partition);
  for (int k = 0; k < partition.count; ++k) {
    if (systems[k].size < 3 || systems[k].size > largest_inverted_size) continue;
    const std::vector<double> scales = balancing_scales(systems[k]);
    apply_scales(scales, systems[k]);
    apply_scales(scales, slopes[k]);
  }
  Resolvent resolvent;
  for (Root& root : spectrum.roots) {
    const int k = partition.component[root.block];
    root.velocity = systems[k].size <= largest_inverted_size
                        ? velocity_by_traces(systems[k], slopes[k], root, spectrum.rate, resolvent)
                        : root_velocity(systems[k], slopes[k], root.value);
    if (is_real(root)) root.velocity.imag(0);
    if (!is_finite(root.velocity) || is_scattered(systems[k], root, spectrum.rate, resolvent))
      root.velocity = 0;
  }
}

// A root that a curve holds on the axis is left out.
Count count_in_margin(const LinearSystem& system, double radius) {
  const double line = held_root_rounding * shift_unit(system, 0);
  if (!is_essentially_unstable(radius)) return count_roots(system, line, steps_in_margin);
  if (radius > 1 + essential_rounding) return {};
  const double share = (1 - narrowest_essential_margin) / radius;
  const Count inside = count_roots(with_difference_part_scaled(system, share), line, steps_in_margin);
  return inside.roots == 0 ? inside : Count{};
}

void mark_roots_within(double rounding, Spectrum& spectrum) {
  if (rounding <= axis_tolerance(0, spectrum.rate)) return;
  for (Root& root : spectrum.roots) root.on_axis = root.on_axis || std::abs(root.value.real()) <= rounding;
  tally(spectrum);
}

// Removes one copy of the listed root nearest to z, and returns it.
Root take_nearest(std::vector<Root>& roots, Complex z) {
  const auto nearest =
      std::ranges::min_element(roots, {}, [z](const Root& r) { return modulus(r.value - z); });
  Root taken = *nearest;
  taken.multiplicity = 1;
  if (--nearest->multiplicity == 0) roots.erase(nearest);
  return taken;
}

// Near a double zero, rounding may turn two real roots into a pair or the reverse; only their sum is sure.
void mark_held_root(Complex held, Spectrum& spectrum) {
  if (held == 0.0) list_zero_root(spectrum);
  std::vector<Root>& roots = spectrum.roots;
  if (roots.empty()) return;
  Root taken = take_nearest(roots, held);
  const double error = modulus(taken.value - held);
  if (held.imag() > 0 && is_real(taken) && !roots.empty()) {
    if (const Root second = take_nearest(roots, held); !is_real(second)) roots.push_back(second);
  } else if (held.imag() == 0 && !is_real(taken)) {
    Root other = taken;
    other.value = 2 * taken.value.real();
    other.velocity = 2 * taken.velocity.real();
    roots.push_back(other);
  }
  // A copy of the held root, by symmetry, is off the axis by the same error.
  for (Root& root : roots) {
    root.on_axis = root.on_axis ||
                   (modulus(root.value - taken.value) <= error && error < held_root_error * spectrum.rate);
  }
  taken.value = held;
  taken.on_axis = true;
  roots.push_back(taken);
  tally(spectrum);
}

}  // namespace

std::optional<Spectrum> crowded_spectrum(const LinearSystem& system) {
  if (!is_neutral(system) || !is_well_formed(system)) return {};
  const double radius = essential_radius(system);
  if (radius < 1 - wide_margin) return {};
  const Count count = count_in_margin(system, radius);
  const bool counted = count.certainty == Certainty::counted;
  if (counted && count.roots <= most_unstable_in_margin && radius < 1 - narrowest_essential_margin) return {};
  return Spectrum{.right_of = infinity,
                  .unstable = count.roots,
                  .certainty = count.certainty,
                  .limit = counted ? Limit::none : Limit::essential,
                  .essential = radius};
}

Spectrum spectrum_on_path(const PathPoint& point, const TrackingOptions& options, const Spectrum* nearby,
                          double distance) {
  if (std::optional<Spectrum> crowded = crowded_spectrum(point.system)) return std::move(*crowded);
  Spectrum predicted;
  if (nearby != nullptr && !point.system.is_ordinary()) {
    predicted = *nearby;
    for (Root& root : predicted.roots) {
      const Complex move = distance * root.velocity;
      if (modulus(move) < modulus(root.value) + predicted.rate) root.value += move;
    }
    // The line keeps its distance from a stable leading root.
    if (!predicted.roots.empty()) {
      predicted.right_of += std::min(0.0, predicted.roots.front().value.real()) -
                            std::min(0.0, nearby->roots.front().value.real());
    }
    nearby = &predicted;
  }
  Spectrum spectrum = compute_spectrum(
      point.system, {.all_eigenvalues = options.node_focus, .merges = options.node_focus, .nearby = nearby});
  add_velocities(point, spectrum);
  mark_roots_within(point.rounding, spectrum);
  if (const auto held = listed_held(point)) mark_held_root(*held, spectrum);
  return spectrum;
}

void TrackedSpectrum::rescale(double factor) {
  point.slope.scale_coefficients(factor);
  for (Root& root : spectrum.roots) root.velocity *= factor;
  if (!at_origin) return;
  for (Root& root : at_origin->roots) root.velocity *= factor;
}

TrackedSpectrum start_tracking(PathPoint point, const TrackingOptions& options) {
  Spectrum spectrum = spectrum_on_path(point, options, nullptr, 0);
  return {std::move(point), std::move(spectrum), true};
}

}  // namespace taufold::spectrum
