#include "cycles/collocation/mesh.hpp"

#include <algorithm>
#include <boost/math/special_functions/legendre.hpp>
#include <boost/math/tools/roots.hpp>
#include <cmath>
#include <numbers>
#include <numeric>

namespace taufold::cycles {
namespace {

constexpr int fewest_intervals = 6;
constexpr double neighbour_ratio = 3;  // The most that an interval may be wider than the next.
// Times in a period that differ by less than this are one time, but for rounding.
constexpr double same_time = 1e-15;
// The halves of a mesh are equal if their points differ by no more than this, the rounding of summed widths.
constexpr double halves_rounding = 1e-13;

// In (-1, 1), ascending.
std::vector<double> legendre_zeros(int degree) {
  std::vector<double> zeros;
  for (const double zero : boost::math::legendre_p_zeros<double>(degree)) {
    zeros.push_back(zero);
    if (zero != 0) zeros.push_back(-zero);
  }
  std::ranges::sort(zeros);
  return zeros;
}

// The zeros of P_m - P_(m-1): one between each two zeros of P_m, and 1.
std::vector<double> radau_zeros(const std::vector<double>& legendre) {
  const int m = static_cast<int>(legendre.size());
  const auto radau = [m](double x) {
    return boost::math::legendre_p(m, x) - boost::math::legendre_p(m - 1, x);
  };
  std::vector<double> zeros;
  for (int k = 0; k + 1 < m; ++k) {
    std::uintmax_t iterations = 50;
    zeros.push_back(boost::math::tools::toms748_solve(radau, legendre[k], legendre[k + 1],
                                                      boost::math::tools::eps_tolerance<double>(), iterations)
                        .first);
  }
  zeros.push_back(1);
  return zeros;
}

// Raises the number of pieces until the width wanted grows no faster than a geometric progression.
void grade(const Mesh& mesh, std::vector<double>& pieces) {
  const int count = mesh.intervals();
  for (const int direction : {1, count - 1}) {
    for (int k = 0, i = 0; k < 2 * count; ++k) {
      const int next = (i + direction) % count;
      const double wanted = mesh.width(i) / pieces[i];
      const double widest = wanted + (neighbour_ratio - 1) * std::max(wanted, mesh.width(next) / 2);
      pieces[next] = std::max(pieces[next], mesh.width(next) / widest);
      i = next;
    }
  }
}

// The integral from 0 to the time of the density that puts pieces[i] in interval i, and its inverse.
class Cumulative {
 public:
  Cumulative(const std::vector<double>& points, const std::vector<double>& pieces)
      : points_(points), sums_(points.size(), 0.0) {
    std::partial_sum(pieces.begin(), pieces.end(), sums_.begin() + 1);
  }
  double total() const { return sums_.back(); }
  double at(double time) const { return interpolate(points_, sums_, time); }
  double inverse(double sum) const { return interpolate(sums_, points_, sum); }

 private:
  static double interpolate(const std::vector<double>& x, const std::vector<double>& y, double at) {
    const auto i = std::upper_bound(x.begin() + 1, x.end() - 1, at) - x.begin() - 1;
    return std::lerp(y[i], y[i + 1], (at - x[i]) / (x[i + 1] - x[i]));
  }
  std::vector<double> points_;
  std::vector<double> sums_;
};

// On [0, 1/2], the larger of the densities at t and t + 1/2.
Cumulative larger_half(const std::vector<double>& points, const Cumulative& whole) {
  std::vector<double> folded{0.5};
  for (const double point : points) folded.push_back(std::fmod(point, 0.5));
  std::ranges::sort(folded);
  folded.erase(
      std::unique(folded.begin(), folded.end(), [](double a, double b) { return b - a < same_time; }),
      folded.end());
  std::vector<double> pieces;
  for (std::size_t i = 0; i + 1 < folded.size(); ++i) {
    pieces.push_back(std::max(whole.at(folded[i + 1]) - whole.at(folded[i]),
                              whole.at(folded[i + 1] + 0.5) - whole.at(folded[i] + 0.5)));
  }
  return {folded, pieces};
}

}  // namespace

Basis::Basis(int polynomial_degree) : degree(polynomial_degree) {
  for (int j = 0; j <= degree; ++j) nodes[j] = (1 - std::cos(std::numbers::pi * j / degree)) / 2;
  for (int j = 0; j <= degree; ++j) {
    leading_[j] = 1;
    for (int k = 0; k <= degree; ++k) leading_[j] /= k == j ? 1 : nodes[j] - nodes[k];
  }
  const std::vector<double> zeros = legendre_zeros(degree);
  gauss = scheme_at(zeros);
  radau = scheme_at(radau_zeros(zeros));
  for (int c = 0; c < degree; ++c) {
    const double slope = boost::math::legendre_p_prime(degree, zeros[c]);
    gauss_weights[c] = 1 / ((1 - zeros[c] * zeros[c]) * slope * slope);
    for (int j = 0; j <= degree; ++j) integrals[j] += gauss_weights[c] * gauss.values[c][j];
  }
}

Basis::Scheme Basis::scheme_at(std::vector<double> points) const {
  Scheme scheme{std::move(points)};
  for (double& point : scheme.points) {
    point = (1 + point) / 2;
    values(point, scheme.values.emplace_back());
    slopes(point, scheme.slopes.emplace_back());
  }
  return scheme;
}

const Basis& Basis::of_degree(int degree) {
  static const std::vector<Basis> all = [] {
    std::vector<Basis> bases;
    for (int m = 2; m <= max_degree; ++m) bases.push_back(Basis(m));
    return bases;
  }();
  return all.at(degree - 2);
}

// l_j(s) = leading_j * prod_(k<j) (s - s_k) * prod_(k>j) (s - s_k).
void Basis::values(double s, NodeWeights& values) const {
  double product = 1;
  for (int j = 0; j <= degree; ++j) {
    values[j] = leading_[j] * product;
    product *= s - nodes[j];
  }
  product = 1;
  for (int j = degree; j >= 0; --j) {
    values[j] *= product;
    product *= s - nodes[j];
  }
}

void Basis::slopes(double s, NodeWeights& slopes) const {
  NodeWeights before;
  double product = 1;
  double slope = 0;
  for (int j = 0; j <= degree; ++j) {
    before[j] = product;
    slopes[j] = slope;
    slope = slope * (s - nodes[j]) + product;
    product *= s - nodes[j];
  }
  product = 1;
  slope = 0;
  for (int j = degree; j >= 0; --j) {
    slopes[j] = leading_[j] * (slopes[j] * product + before[j] * slope);
    slope = slope * (s - nodes[j]) + product;
    product *= s - nodes[j];
  }
}

Mesh Mesh::uniform(int intervals, int degree) {
  return Mesh{&Basis::of_degree(degree), {0, 1}}.subdivided(std::array{intervals});
}

MeshLocation Mesh::locate(double time, int hint) const {
  int turn = 0;
  if (time <= 0 || time > 1) {
    turn = static_cast<int>(std::ceil(time)) - 1;
    time -= turn;
  }
  int i = hint;
  if (time <= points[i] || time > points[i + 1]) {
    i = static_cast<int>(std::lower_bound(points.begin() + 1, points.end() - 1, time) - points.begin()) - 1;
  }
  return {i, turn, (time - points[i]) / width(i)};
}

std::vector<double> Mesh::times(std::span<const double> offsets) const {
  std::vector<double> result;
  result.reserve(offsets.size() * intervals());
  for (int i = 0; i < intervals(); ++i) {
    for (const double s : offsets) result.push_back(s == 1 ? points[i + 1] : points[i] + s * width(i));
  }
  return result;
}

std::vector<double> Mesh::node_times() const { return times(std::span(basis->nodes).first(degree())); }

std::vector<double> Mesh::node_weights() const {
  const int m = degree();
  std::vector<double> weights(nodes() + 1, 0.0);
  for (int i = 0; i < intervals(); ++i) {
    for (int j = 0; j <= m; ++j) weights[i * m + j] += width(i) * basis->integrals[j];
  }
  weights.front() += weights.back();
  weights.pop_back();
  return weights;
}

Mesh Mesh::redistributed(std::vector<double> pieces, int most, bool equal_halves) const {
  grade(*this, pieces);
  const Cumulative whole(points, pieces);
  const Cumulative folded = equal_halves ? larger_half(points, whole) : whole;
  equal_halves = equal_halves && folded.total() < 0.6 * whole.total();
  const Cumulative& density = equal_halves ? folded : whole;
  const double half_total = equal_halves ? density.total() : density.total() / 2;
  const int half = std::clamp(static_cast<int>(std::ceil(half_total)), fewest_intervals / 2, most / 2);

  Mesh mesh{basis, std::vector<double>(2 * half + 1, 1.0)};
  for (int k = 0; k < 2 * half; ++k) {
    mesh.points[k] =
        equal_halves && k >= half ? 0.5 + mesh.points[k - half] : density.inverse(half_total * k / half);
  }
  return mesh;
}

bool Mesh::has_equal_halves() const {
  const int half = intervals() / 2;
  for (int k = 0; k <= half; ++k) {
    if (std::abs(points[k + half] - points[k] - 0.5) > halves_rounding) return false;
  }
  return true;
}

Mesh Mesh::subdivided(std::span<const int> pieces) const {
  Mesh mesh{basis, {}};
  for (int i = 0; i < intervals(); ++i) {
    for (int k = 0; k < pieces[i]; ++k) mesh.points.push_back(points[i] + width(i) * k / pieces[i]);
  }
  mesh.points.push_back(1);
  return mesh;
}

}  // namespace taufold::cycles
