#include "spectrum/find/root_search.hpp"

#include <algorithm>
#include <array>
#include <numbers>
#include <utility>

#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/branch_point.hpp"
#include "spectrum/matrix/far_field.hpp"
#include "spectrum/matrix/powers.hpp"

namespace taufold::spectrum {
namespace {

// Newton's steps, relative to the size of the root. Below the first, rounding may keep them from shrinking,
// as at a double root. It has converged when step < root_converged_step, or the next would be <
// root_lost_step.
constexpr double root_rounding_step = 1e-7;
constexpr double root_converged_step = 1e-10;
constexpr double root_lost_step = 1e-15;
// Two roots are one, and a root is real, within root_resolution * size: well above the error of a simple
// root.
constexpr double root_resolution = 1e-8;
// Where D cannot be inverted after a step < landing_step * reach, that is a root and not an overflow.
constexpr double landing_step = 1e-3;
// A start lies guess_offset * |z| beside its guess, with |z| between least_guess_size and 1 times the reach.
constexpr double guess_offset = 1e-4;
constexpr double least_guess_size = 1e-2;
// A seed is lifted by seed_lift * reach, or by the width of its strip if that is less, down to the least.
constexpr double seed_lift = 1e-3;
constexpr double least_seed_lift = 1e-6;

// |integral - count| < count_error shows that no root is near a circle, so that its moments are accurate.
constexpr double count_error = 1e-6;
// The sizes, in reaches, to which a cluster at the origin is magnified in turn.
constexpr std::array slow_root_sizes{1e-3, 1e-6};
// The mean of a multiple root stands if the error of log det D < harmless_rounding on its circle. Otherwise
// circles widen from first_sharpening_radius * size; around a blur, from at most 4 widest_first_blur * size.
constexpr double harmless_rounding = 1e-11;
constexpr double first_sharpening_radius = 1e-3;
constexpr double widest_first_blur = 1e-4;

double frequency_of(const Root& root) { return root.value.imag(); }

// Near a root of multiplicity m, each Newton step is 1 - 1/m times the last.
int apparent_multiplicity(Complex step, Complex previous_step) {
  const Complex estimate = previous_step * reciprocal(previous_step - step);
  if (!(estimate.real() > 1.5 && estimate.real() < 1000)) return 1;
  const double nearest = std::round(estimate.real());
  return modulus(estimate - nearest) < 0.1 ? static_cast<int>(nearest) : 1;
}

// Steps are relative to the size of the root. The iteration ends when the next step would be lost in
// rounding, or when rounding already keeps the steps from shrinking.
bool has_converged(double step, double previous_step) {
  if (step > root_rounding_step) return false;
  return step < root_converged_step || step >= previous_step ||
         step * step * step < root_lost_step * previous_step * previous_step;
}

}  // namespace

double RootSearch::reach_at(Complex z) const { return modulus(z) + (block_.has_cut ? 0 : block_.reach()); }

double RootSearch::size_at(Complex z) const { return modulus(z) + (block_.has_cut ? 0 : least_size_); }

double RootSearch::local_reach(Complex z) const {
  return block_.has_cut ? std::min(modulus(z), block_.reach()) : block_.reach();
}

// Around a branch point the step is taken in z^exponent, in which D is nearly linear there. It stops at the
// cut.
Complex RootSearch::stepped(Complex z, Complex step) const {
  if (!block_.has_cut) return z - step;
  const double exponent = modulus(z) < block_.reach() ? least_exponent(block_) : 1;
  Complex change = -exponent * step * reciprocal(z);
  if (modulus(change) > 0.7) change *= 0.7 / modulus(change);
  const double limit = std::numbers::pi - cut_wedge / 2;
  return std::polar(modulus(z) * std::pow(modulus(1.0 + change), 1 / exponent),
                    std::clamp(std::arg(z) + std::arg(1.0 + change) / exponent, -limit, limit));
}

// Only the known roots of nearby frequency are divided out: the others do not attract the iteration.
std::optional<Complex> RootSearch::deflated_log_derivative(Complex z) {
  if (!resolvent_.evaluate(block_, z)) return {};
  Complex sum = resolvent_.log_derivative();
  const std::ptrdiff_t window = 8 + 2 * block_.size;
  const auto middle = std::ranges::lower_bound(roots_, std::abs(z.imag()), {}, frequency_of) - roots_.begin();
  for (auto k = std::max(middle, window) - window; k < std::min(middle + window, std::ssize(roots_)); ++k) {
    const Root& root = roots_[k];
    Complex poles = reciprocal(z - root.value);
    if (!is_real(root)) poles += reciprocal(z - std::conj(root.value));
    sum -= static_cast<double>(root.multiplicity) * poles;
  }
  return sum;
}

// Nothing unless the circle holds `count` roots well inside.
std::optional<RootSearch::Cluster> RootSearch::measure_cluster(Circle circle, int count, double size) {
  const Complex centre = circle.centre;
  const auto integral =
      ContourIntegral::around(circle, 16, [this](Complex z) { return deflated_log_derivative(z); });
  if (!integral || !(modulus(integral->power_sum(0) - static_cast<double>(count)) < count_error)) return {};
  const Complex shift = integral->power_sum(1) / static_cast<double>(count);
  for (int order = 2; order <= std::min(count, 4); ++order) {
    const Complex sum = integral->power_sum(order, shift, size);
    if (modulus(sum) <= coincidence_tolerance) continue;
    return Cluster{centre + shift, size * std::pow(sum / static_cast<double>(count), 1.0 / order)};
  }
  return Cluster{centre + shift, 0};
}

// Modes far slower than the block's lag huddle at the origin, yet their own terms are small too, and so is
// the rounding in them. So what looks like a multiple root there is magnified, as long as rounding allows.
std::optional<RootSearch::Cluster> RootSearch::examine_cluster(Circle circle, int count) {
  double size = size_at(circle.centre);
  std::optional<Cluster> cluster = measure_cluster(circle, count, size);
  for (const double share : slow_root_sizes) {
    const double least = share * block_.reach();
    if (!cluster || cluster->spread != 0.0 || modulus(cluster->mean) + least > 0.1 * size) continue;
    size = modulus(cluster->mean) + least;
    circle = {cluster->mean, std::min(0.01 * size, circle.radius / 2)};
    if (!resolvent_.evaluate(block_, circle.centre + circle.radius)) break;
    const double error_of_sums = resolvent_.rounding_error() * std::pow(circle.radius / size, 2);
    if (error_of_sums > 0.03 * coincidence_tolerance) break;
    const std::optional<Cluster> magnified = measure_cluster(circle, count, size);
    if (!magnified) break;
    cluster = magnified;
    if (cluster->spread != 0.0) least_size_ = least;
  }
  return cluster;
}

// As measure_cluster, for any number of roots. Nothing where rounding, or a root near the circle, spoils it.
std::optional<RootSearch::Enclosure> RootSearch::enclose(Circle circle) {
  constexpr int points = 32;
  double rounding = 0;
  const auto integral = ContourIntegral::around(circle, points, [&](Complex z) {
    const auto log_derivative = deflated_log_derivative(z);
    if (log_derivative) rounding = std::max(rounding, resolvent_.rounding_error());
    return rounding < 0.1 ? log_derivative : std::nullopt;
  });
  if (!integral) return {};
  const Complex total = integral->power_sum(0);
  const double count = std::round(total.real());
  if (!(modulus(total - count) < 0.05 && count >= 1 && count <= points / 2.0)) return {};
  const double error = rounding + modulus(total - count);
  const Complex shift = integral->power_sum(1) / count;
  Enclosure enclosure{{circle.centre + shift, static_cast<int>(count)}, 4 * error * circle.radius};
  for (int order = 2; order <= count && enclosure.coincide; ++order) {
    const double least = coincidence_tolerance * std::pow(size_at(circle.centre) / circle.radius, order);
    enclosure.coincide =
        modulus(integral->power_sum(order, shift, circle.radius)) <= std::max(least, 30 * order * error);
  }
  return enclosure;
}

// Near z, det D is lost in rounding. Circles widen until they clear that blur, and go on while they hold the
// same roots, because the integrals gain accuracy with the distance from a multiple root.
std::optional<Root> RootSearch::resolve_blur(Complex z, double radius) {
  std::optional<Enclosure> best;
  for (Circle circle{z, radius}; circle.radius < reach_at(z); circle.radius *= 2) {
    const std::optional<Enclosure> next = enclose(circle);
    if (best && (!next || next->root.multiplicity != best->root.multiplicity)) break;
    if (!next) continue;
    if (!next->coincide && (!best || next->error < best->error)) return {};
    if (!best || next->error < best->error) best = next;
    circle.centre = best->root.value;
  }
  if (!best) return {};
  Complex& value = best->root.value;
  if (std::abs(value.imag()) <= best->error) value.imag(0);
  if (best->root.multiplicity > 1 && std::abs(value.real()) <= best->error) value.real(0);
  return best->root;
}

// The small circle that has just shown a multiple root may be too near to it for an accurate mean.
Root RootSearch::sharpen(const Root& root) {
  if (root.multiplicity < 3 || resolvent_.rounding_error() < harmless_rounding) return root;
  const std::optional<Root> sharper = resolve_blur(root.value, first_sharpening_radius * size_at(root.value));
  return sharper && sharper->multiplicity == root.multiplicity ? *sharper : root;
}

// How far rounding may move the root to which the last step points; zero unless that stops Newton's method.
double RootSearch::blur_at(double step, double size) const {
  const double rounding = resolvent_.rounding_error();
  return rounding > 0.01 && rounding * step > root_resolution * size
             ? std::min(rounding * step, widest_first_blur * size)
             : 0;
}

std::optional<Root> RootSearch::converge(Complex z) {
  constexpr int most_iterations = 50;
  Complex previous_step = 0;
  double cluster_radius = 0.05 * local_reach(z);  // A cluster is examined from closer than this.
  double least_radius = 0.01 * local_reach(z);
  bool blur_tried = false;
  for (int iteration = 0; iteration < most_iterations; ++iteration) {
    const double size = size_at(z);
    const auto log_derivative = deflated_log_derivative(z);
    // D is singular exactly on a root, and not finite far to the left.
    if (!log_derivative) {
      const double last = modulus(previous_step);
      if (iteration == 0 || last >= landing_step * reach_at(z)) return {};
      if (last > 0 && last < root_rounding_step * size) return Root{z};
      return resolve_blur(z, root_rounding_step * size).value_or(Root{z});
    }
    Complex step = reciprocal(*log_derivative);
    const double length = modulus(step);
    if (!std::isfinite(length) || z.real() > 2 * block_.radius) return {};
    if (const double blur = iteration < 3 || blur_tried ? 0 : blur_at(length, size); blur > 0) {
      if (const std::optional<Root> root = resolve_blur(z, 4 * blur)) return root;
      blur_tried = true;
    }
    if (has_converged(length / size,
                      previous_step == 0.0 ? root_rounding_step : modulus(previous_step) / size)) {
      return Root{z - step};
    }
    const int count = apparent_multiplicity(step, previous_step);
    if (count > 1 && count * length < std::min(cluster_radius, 0.05 * local_reach(z))) {
      const double radius = std::max(count * length, std::exchange(least_radius, 0.0));
      cluster_radius = radius / 8;
      if (const auto cluster = examine_cluster({z - static_cast<double>(count) * step, radius}, count)) {
        if (cluster->spread == 0.0) return sharpen({cluster->mean, count});
        z = cluster->mean + cluster->spread;
        cluster_radius = modulus(cluster->spread) / 2;
        previous_step = 0;
        continue;
      }
    }
    if (length > reach_at(z) && !block_.has_cut) step *= reach_at(z) / length;
    const bool was_off_sheet = !is_on_sheet(block_, z);
    z = stepped(z, step);
    if (was_off_sheet && !is_on_sheet(block_, z)) return {};
    previous_step = step;
  }
  return {};
}

std::optional<Root> RootSearch::seek(Complex guess) {
  // From a start beside the guess there are at least two steps, whose ratio shows a multiple root.
  const double reach = local_reach(guess);
  if (reach == 0) return {};
  std::optional<Root> root =
      converge(guess + guess_offset * std::clamp(modulus(guess), least_guess_size * reach, reach));
  if (!root || !is_on_sheet(block_, root->value)) return {};
  const double resolution = root_resolution * size_at(root->value);
  const double frequency = std::abs(root->value.imag());
  root->value.imag(frequency < resolution ? 0 : frequency);

  auto place = std::ranges::lower_bound(roots_, root->value.imag() - resolution, {}, frequency_of);
  for (auto known = place; known != roots_.end() && frequency_of(*known) < frequency + resolution; ++known) {
    if (modulus(known->value - root->value) < resolution) return {};
  }
  place = std::ranges::upper_bound(place, roots_.end(), root->value.imag(), {}, frequency_of);
  roots_.insert(place, *root);
  return root;
}

int RootSearch::missing_in(const Strip& strip) const {
  return (strip.left.roots - count_right_of(roots_, strip.left.line)) -
         (strip.right.roots - count_right_of(roots_, strip.right.line));
}

// Tries first the seeds that lie nearest to an unknown root, as far as Newton's step can tell.
void RootSearch::try_seeds(const Walk& walk, const Strip& strip) {
  constexpr int most_failures = 6;
  int missing = missing_in(strip);
  if (missing <= 0) return;
  const double width = std::max(strip.right.line - strip.left.line, least_seed_lift * block_.reach());
  std::vector<std::pair<double, Complex>> ranked;
  for (Complex seed : walk.seeds) {
    // Off the real axis, which Newton's method could not leave, and off any known root.
    seed +=
        Complex(0, std::min(width, seed.imag() == 0 ? 0.1 * reach_at(seed) : seed_lift * local_reach(seed)));
    const auto log_derivative = deflated_log_derivative(seed);
    if (log_derivative && is_finite(*log_derivative)) ranked.emplace_back(-modulus(*log_derivative), seed);
  }
  if (!walk.seeds.empty()) ranked.emplace_back(0, walk.seeds.front());
  std::ranges::stable_sort(ranked, {}, [](const auto& entry) { return entry.first; });

  int failures = 0;
  for (const auto& [rank, seed] : ranked) {
    if (failures >= most_failures && seed.imag() != 0) continue;
    const std::optional<Root> root = seek(seed);
    const double real = root ? root->value.real() : -infinity;
    failures = real > strip.left.line ? 0 : failures + 1;
    if (root && real > strip.left.line && real <= strip.right.line) missing -= weight(*root);
    if (missing <= 0) return;
  }
}

// As a strip narrows, its middle line passes ever closer to the missing roots, until they show as minima.
void RootSearch::bisect(const Strip& strip, int depth, int& walks_left) {
  constexpr int deepest = 60;
  if (missing_in(strip) <= 0 || depth > deepest || walks_left-- <= 0) return;
  // Most roots lie within a few reaches of the axis, however far right the bound is.
  const double width = strip.right.line - strip.left.line;
  const double offset = std::min(0.47 * width, std::abs(strip.left.line) + std::ldexp(block_.reach(), depth));
  const Walk middle = counter_.count(strip.left.line + offset, 1000 + 10 * strip.left.steps);
  if (!middle.counted()) return;
  try_seeds(middle, strip);
  bisect({strip.left, middle}, depth + 1, walks_left);
  bisect({middle, strip.right}, depth + 1, walks_left);
}

// Roots of any size may lie around a branch point, where vertical lines cannot tell them apart. Newton's
// method starts from the roots that each order would give alone, and then from ever finer grids in log z.
void RootSearch::scan_sheet(const Strip& strip) {
  const auto completes = [&](Complex guess) {
    return guess.real() > strip.left.line - block_.reach() && seek(guess) && missing_in(strip) <= 0;
  };
  if (missing_in(strip) <= 0) return;
  const double exponent = least_exponent(block_);
  const double outer = std::min(huge, root_radius(block_, strip.left.line));
  double inner = std::min(outer, block_.reach());
  for (const Complex eigenvalue : eigenvalues_at_origin(block_)) {
    inner = std::min(inner, std::pow(modulus(eigenvalue), 1 / exponent));
    const Complex upper(eigenvalue.real(), std::abs(eigenvalue.imag()));
    for (const double order : {exponent, order_of(block_, eigenvalue.imag() < 0 ? 0 : block_.size - 1)}) {
      const double size = std::clamp(std::pow(modulus(upper), 1 / order), tiny, outer);
      if (completes(std::polar(size, std::min(3.0, std::arg(upper) / order)))) return;
    }
  }
  inner = std::max({tiny, block_.origin, inner * std::pow(0.01, 1 / exponent)});
  for (const int rays : {2, 5, 13}) {
    const int rings = 3 * rays;
    for (int ring = rings; ring >= 0; --ring) {
      const double size = inner * std::pow(outer / inner, static_cast<double>(ring) / rings);
      for (int ray = 0; ray <= rays; ++ray) {
        if (completes(std::polar(size, 3.0 * ray / rays))) return;
      }
    }
  }
}

bool RootSearch::complete(const Walk& walk) {
  const Walk beyond{.line = std::max(walk.line, 0.0) + 1.01 * block_.radius};
  const Strip all{walk, beyond};
  try_seeds(walk, all);
  if (block_.has_cut) scan_sheet(all);
  int walks_left = 200 + 10 * block_.size;
  bisect(all, 0, walks_left);
  return missing_in(all) == 0;
}

}  // namespace taufold::spectrum
