#pragma once

#include <Eigen/Core>
#include <array>
#include <complex>

namespace taufold::simulation {

/// Radau IIA collocation with seven stages: order 13 at the end of a step, and 8 inside it.
inline constexpr int stages = 7;

/// The zeros of P_7(2c - 1) - P_6(2c - 1), with P_k the Legendre polynomials.
inline constexpr std::array<double, stages> nodes{0.029316427159784893,
                                                  0.1480785996684843,
                                                  0.3369846902811543,
                                                  0.5586715187715501,
                                                  0.7692338620300545,
                                                  0.9269456713197411,
                                                  1.0};

using StageWeights = Eigen::Matrix<double, stages, 1>;
using StageMatrix = Eigen::Matrix<double, stages, stages>;
/// A row for each state, and a column for each stage.
using Stages = Eigen::Matrix<double, Eigen::Dynamic, stages, Eigen::RowMajor>;

/// At `fraction`, the polynomials l_j of degree 7 with l_j(0) = 0 and l_j(nodes[i]) = (i == j).
StageWeights basis(double fraction);
/// Their derivatives.
StageWeights basis_slope(double fraction);

/// The solution over one step: x(time + s length) = start + increments * basis(s).
struct Segment {
  double time = 0;
  double length = 0;
  Eigen::VectorXd start;
  Stages increments;

  double value(int state, const StageWeights& weights) const {
    return start[state] + increments.row(state).dot(weights.transpose());
  }
  double slope(int state, const StageWeights& slopes) const {
    return increments.row(state).dot(slopes.transpose()) / length;
  }
  StageWeights weights_at(double t) const { return basis((t - time) / length); }
};

/// An eigenvalue of the differentiation matrix, with eigenvectors such that the real parts of right left^T
/// add up to the identity over all modes. One mode stands for both of a conjugate pair.
struct Mode {
  std::complex<double> value;
  Eigen::Matrix<std::complex<double>, stages, 1> right;
  Eigen::Matrix<std::complex<double>, stages, 1> left;
};

struct Tableau {
  StageMatrix differentiation;               ///< Entry (i, j) is l_j'(nodes[i]).
  StageMatrix integration;                   ///< Its inverse: the Runge-Kutta matrix.
  std::array<Mode, (stages + 1) / 2> modes;  ///< The real one first.
};

const Tableau& tableau();

}  // namespace taufold::simulation
