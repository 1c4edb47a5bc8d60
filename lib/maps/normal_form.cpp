#include "maps/normal_form.hpp"

#include <cmath>
#include <numbers>

#include "continuation/linear_solver.hpp"
#include "linalg/inverse_iteration.hpp"

namespace taufold::maps {
namespace {

// Inverse iteration is shifted by this share of the eigenvalue, so that no pivot is exactly zero.
constexpr double eigenvalue_shift = 1e-10;
// With |trace M| above this, rounding leaves fewer than six digits of a critical eigenvector.
constexpr double largest_trace = 1e9;

using Series = std::array<Complex, 6>;

Series product(const Series& a, const Series& b) {
  Series result{};
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t j = 0; i + j < a.size(); ++j) result[i + j] += a[i] * b[j];
  }
  return result;
}

void set_shifted(continuation::LinearSolver<Complex>& solver, const Eigen::MatrixXd& matrix, Complex shift,
                 int borders) {
  const int size = static_cast<int>(matrix.rows());
  solver.reset(size + borders, borders);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) solver.add(i, j, matrix(i, j) - (i == j ? shift : 0.0));
  }
}

/// W = sum of h(a, b) w^a conj(w)^b, in which b = 0 for a real multiplier.
class CentreManifold {
 public:
  CentreManifold(Map& map, std::span<const double> points, Eigen::MatrixXd matrix, Complex multiplier,
                 const Eigen::VectorXcd& q)
      : map_(map), points_(points), matrix_(std::move(matrix)), is_pair_(multiplier.imag() != 0) {
    form_[1] = multiplier;
    add_term(1, 0, q);
  }

  const NormalForm& form() const { return form_; }

  /// The last degree needs only its resonant term.
  bool solve_degree(int degree, bool is_last) {
    // On the ray w = s exp(i angle), the term (a, b) turns as exp(i (a - b) angle): a Fourier transform over
    // the rays tells the terms apart.
    const int rays = is_pair_ ? degree + 1 : 1;
    const auto angle = [&](int ray) { return std::numbers::pi * ray / rays; };
    std::vector<Eigen::VectorXcd> defects(rays);
    for (int ray = 0; ray < rays; ++ray) defects[ray] = defect(degree, angle(ray));
    for (int b = 0; b <= (is_pair_ ? degree / 2 : 0); ++b) {
      const int a = degree - b;
      const bool resonant = is_pair_ ? a - b == 1 : form_[1].real() > 0 || degree % 2 == 1;
      if (is_last && !resonant) continue;
      Eigen::VectorXcd h = Eigen::VectorXcd::Zero(map_.size() + (resonant ? 1 : 0));
      for (int ray = 0; ray < rays; ++ray) {
        const Complex weight = std::polar(1.0 / rays, (b - a) * angle(ray));
        for (int i = 0; i < map_.size(); ++i) h[i] -= weight * defects[ray][i];
      }
      if (!solve_term(a, b, resonant, h)) return false;
    }
    return true;
  }

 private:
  struct Term {
    int a;
    int b;
    Eigen::VectorXcd h;
  };

  void add_term(int a, int b, Eigen::VectorXcd h) {
    terms_.push_back({a, b, h});
    for (Complex& value : h) value = std::conj(value);
    if (is_pair_ && a != b) terms_.push_back({b, a, std::move(h)});
  }

  // (M - mu^a conj(mu)^b) h - c q = -defect, where a resonant term has c, and h orthogonal to q.
  bool solve_term(int a, int b, bool resonant, Eigen::VectorXcd& h) {
    const int size = map_.size();
    set_shifted(solver_, matrix_, std::pow(form_[1], a) * std::pow(std::conj(form_[1]), b), resonant ? 1 : 0);
    for (int i = 0; resonant && i < size; ++i) {
      solver_.add(i, size, -terms_.front().h[i]);
      solver_.add(size, i, std::conj(terms_.front().h[i]));
    }
    if (!solver_.factor()) return false;
    solver_.solve(h);
    if (resonant) form_[a + b] = h[size];
    add_term(a, b, h);
    return std::isfinite(std::abs(form_[a + b]));
  }

  // The coefficient of s^degree in F(W(w)) - W(g(w)), from the terms so far.
  Eigen::VectorXcd defect(int degree, double angle) {
    const int size = map_.size();
    const int length = degree + 1;
    std::vector<Complex> series(static_cast<std::size_t>(size) * length);
    Series g{};
    Series conjugate{};
    for (int m = 1; m < degree; ++m) {
      g[m] = form_[m] * std::polar(1.0, angle);
      conjugate[m] = std::conj(g[m]);
    }
    Eigen::VectorXcd result = Eigen::VectorXcd::Zero(size);
    for (const auto& [a, b, h] : terms_) {
      Series monomial{1};
      for (int k = 0; k < a + b; ++k) monomial = product(monomial, k < a ? g : conjugate);
      for (int i = 0; i < size; ++i) {
        series[i * length + a + b] += h[i] * std::polar(1.0, (a - b) * angle);
        result[i] -= h[i] * monomial[degree];
      }
    }
    for (std::size_t first = 0; first < points_.size(); first += size) {
      for (int i = 0; i < size; ++i) series[i * length] = points_[first + i];
      map_.step_series(length, series);
    }
    for (int i = 0; i < size; ++i) result[i] += series[i * length + degree];
    return result;
  }

  Map& map_;
  std::span<const double> points_;
  Eigen::MatrixXd matrix_;
  bool is_pair_;
  NormalForm form_{};
  std::vector<Term> terms_;
  continuation::LinearSolver<Complex> solver_;
};

}  // namespace

Eigen::MatrixXd monodromy(Map& map, std::span<const double> points) {
  const std::size_t size = map.size();
  Eigen::MatrixXd matrix = map.linearisation(points.first(size));
  for (std::size_t first = size; first < points.size(); first += size)
    matrix = map.linearisation(points.subspan(first, size)).lazyProduct(matrix).eval();
  return matrix;
}

std::optional<Eigen::VectorXcd> eigenvector(const Eigen::MatrixXd& matrix, Complex eigenvalue) {
  continuation::LinearSolver<Complex> solver;
  set_shifted(solver, matrix, eigenvalue * (1 + eigenvalue_shift), 0);
  if (!solver.factor()) return {};
  Eigen::VectorXcd vector = linalg::generic_vector(static_cast<int>(matrix.rows()));
  const linalg::InverseIteration iteration{.solve = [&](Eigen::VectorXcd& v) { solver.solve(v); },
                                           .most_steps = 3};
  if (!std::isfinite(iteration.run(vector))) return {};
  return vector;
}

std::optional<NormalForm> normal_form(Map& map, std::span<const double> points, Complex multiplier,
                                      int degree) {
  Eigen::MatrixXd matrix = monodromy(map, points);
  if (!(std::abs(matrix.trace()) <= largest_trace)) return {};
  const std::optional<Eigen::VectorXcd> q = eigenvector(matrix, multiplier);
  if (!q) return {};
  CentreManifold manifold(map, points, std::move(matrix), multiplier, *q);
  for (int m = 2; m <= degree; ++m) {
    if (!manifold.solve_degree(m, m == degree)) return {};
  }
  return manifold.form();
}

}  // namespace taufold::maps
