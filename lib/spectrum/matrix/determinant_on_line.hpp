#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "spectrum/arithmetic.hpp"
#include "spectrum/matrix/factors.hpp"

namespace taufold::spectrum {

inline double horner(std::span<const double> p, int degree, double x) {
  double value = p[degree];
  for (int k = degree - 1; k >= 0; --k) value = value * x + p[k];
  return value;
}

/// Replaces p(x) by p(origin + x).
inline void move_origin(std::span<double> p, int degree, double origin) {
  for (int done = 0; done < degree; ++done) {
    for (int k = degree - 1; k >= done; --k) p[k] += origin * p[k + 1];
  }
}

/// f(omega) = det D(line + i omega) = sum_j q_j(i omega) e^(-i omega lag_j), in the unit of the parts, with
/// the bounds that a count needs. It is the fast path for quasi-polynomials; see "Counting" in
/// docs/methods/spectrum.md.
template <typename Source>
class DeterminantOnLine {
 public:
  using Polynomial = typename Source::Polynomial;

  struct Sample {
    Complex value;
    Complex derivative;  // In z.
    bool undelayed_dominates;
  };

  DeterminantOnLine(const std::vector<Source>& parts, int degree, double line)
      : degree_(degree), line_(line) {
    parts_.reserve(parts.size());
    for (const Source& part : parts) add_part(part);
  }

  Sample at(double omega) {
    Sample sample{};
    delayed_size_ = 0;
    for (Part& part : parts_) {
      Complex q = part.q[degree_];
      Complex derivative = 0;
      for (int k = degree_ - 1; k >= 0; --k) {
        derivative = {q.real() - omega * derivative.imag(), q.imag() + omega * derivative.real()};
        q = {part.q[k] - omega * q.imag(), omega * q.real()};
      }
      part.size = modulus(q);
      if (&part == parts_.data()) {
        undelayed_ = q;
        sample = {q, derivative, false};
        continue;
      }
      const Complex turn = std::polar(1.0, -omega * part.lag);
      sample.value += q * turn;
      sample.derivative += (derivative - part.lag * q) * turn;
      delayed_size_ += part.size;
    }
    sample.undelayed_dominates = delayed_size_ < parts_.front().size && dominance_lasts(omega);
    return sample;
  }

  /// Whether q_0 outweighs the rest far enough up. Only delayed derivatives can prevent that.
  bool undelayed_prevails() const {
    double sum = 0;
    for (std::size_t j = 1; j < parts_.size(); ++j) sum += std::abs(parts_[j].q[degree_]);
    return sum < 1;
  }

  /// q_0 at the last sample.
  Complex undelayed() const { return undelayed_; }
  double longest_lag() const { return longest_lag_; }

  /// Bounds |f''| on [0, omega].
  double curvature(double omega) const { return horner(curvature_, degree_, omega); }

  double rounding_error(double omega) const {
    const double size = std::abs(line_) + omega;
    return epsilon * (2 * degree_ + 2 + longest_lag_ * size) * horner(magnitudes_, degree_, size);
  }

 private:
  struct Part {
    double lag;
    Polynomial q;
    Polynomial square{};  // |q(i omega)|^2 in powers of omega^2.
    double size = 0;      // |q| at the last sample.
  };

  void add_part(const Source& source) {
    Part part{source.lag, source.coefficients};
    const double gain = DelayFactor{part.lag}.bound(line_);
    move_origin(part.q, degree_, line_);
    for (int k = 0; k <= degree_; ++k) {
      part.q[k] *= gain;
      magnitudes_[k] += gain * source.magnitudes[k];
      const double size = std::abs(part.q[k]);
      curvature_[k] += part.lag * part.lag * size;
      if (k >= 1) curvature_[k - 1] += 2 * part.lag * k * size;
      if (k >= 2) curvature_[k - 2] += k * (k - 1) * size;
      part.square[k] += size * size;
      for (int j = k - 2, sign = -2; j >= 0; j -= 2, sign = -sign) {
        part.square[(j + k) / 2] += sign * part.q[j] * part.q[k];
      }
    }
    longest_lag_ = std::max(longest_lag_, part.lag);
    parts_.push_back(part);
  }

  // By Cauchy's inequality (sum |q_j|)^2 <= sum |q_j|^2 / share_j, for shares that add up to 1. So q_0
  // outweighs the rest for good if |q_0|^2 less that sum has no negative Taylor coefficient here.
  bool dominance_lasts(double omega) const {
    // share_j >= least_share, about, so that a part that vanishes here divides nothing by zero.
    constexpr double least_share = 1e-12;
    const double floor = least_share * parts_.front().size;
    const double total = delayed_size_ + floor * static_cast<double>(parts_.size() - 1);
    Polynomial excess = parts_.front().square;
    for (std::size_t j = 1; j < parts_.size(); ++j) {
      const double inverse_share = total / (parts_[j].size + floor);
      for (int k = 0; k <= degree_; ++k) excess[k] -= parts_[j].square[k] * inverse_share;
    }
    move_origin(excess, degree_, omega * omega);
    return excess[0] > 0 && std::ranges::all_of(excess, [](double c) { return c >= 0; });
  }

  int degree_;
  double line_;
  std::vector<Part> parts_;
  Polynomial curvature_{};
  Polynomial magnitudes_{};
  double longest_lag_ = 0;
  double delayed_size_ = 0;
  Complex undelayed_;
};

}  // namespace taufold::spectrum
