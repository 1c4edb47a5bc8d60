#pragma once

#include <Eigen/Core>
#include <cmath>
#include <complex>
#include <optional>
#include <span>
#include <vector>

#include "model/algebra/tape.hpp"
#include "model/system/system.hpp"

namespace taufold::maps {

using Complex = std::complex<double>;

/// A coordinate of a map: a state, as it was some steps ago.
struct Coordinate {
  int state = 0;
  int lag = 0;
  /// For an angle, the length of a turn and where it begins. Others have no turn.
  std::optional<double> turn;
  double first = 0;

  /// The value, for an angle within its first turn.
  double wrapped(double value) const {
    return turn ? value - *turn * std::floor((value - first) / *turn) : value;
  }
};

/// A system of difference equations as a map of first order, with exact derivatives. Its coordinates are the
/// states, and then each earlier value up to a state's longest lag. See docs/methods/maps.md.
///
/// A point that is stepped has its coordinates, then a tangent vector, then the number of the step. What the
/// function at hand does not read may be missing. Each thread needs its own copy.
class Map {
 public:
  /// Angles are recognised near the given values of the free parameters.
  Map(const model::System& system, std::span<const double> parameters);

  int size() const { return static_cast<int>(coordinates_.size()); }
  int states() const { return states_; }
  int parameter_count() const { return static_cast<int>(parameters_.size()); }
  const Coordinate& coordinate(int index) const { return coordinates_[index]; }
  bool has_angles() const { return has_angles_; }

  void set_parameters(std::span<const double> parameters);
  /// From the model's initial values and history, with room for a tangent.
  std::vector<double> initial_point(double time);

  void step(std::span<double> point) { step_.evaluate(point, point); }
  void step_with_tangent(std::span<double> point) { tangent_step_.evaluate(point, point); }
  /// On power series, laid out as Tape::evaluate_series has them.
  void step_series(int terms, std::span<Complex> series) { step_.evaluate_series(terms, series, series); }

  /// Brings the angles into their first turn.
  void wrap(std::span<double> point) const;
  /// a - b in one coordinate; for an angle, the shorter way round.
  double difference(int index, double a, double b) const {
    const std::optional<double>& turn = coordinates_[index].turn;
    return turn ? std::remainder(a - b, *turn) : a - b;
  }

  /// An entry of the Jacobian. The columns are the coordinates, then the free parameters.
  struct Entry {
    int row;
    int column;
    double value;
  };
  /// The same entries in the same order at every point. Valid until the next call.
  const std::vector<Entry>& jacobian(std::span<const double> point);
  /// The Jacobian in the coordinates alone.
  Eigen::MatrixXd linearisation(std::span<const double> point);

  /// The model's own states, and then its aux quantities.
  std::vector<double> outputs(std::span<const double> point) { return evaluate(outputs_, point); }
  /// The values of the conditions and of the like, which are the same all over one smooth piece of the map.
  std::vector<double> piece(std::span<const double> point) { return evaluate(piece_, point); }
  bool is_piecewise() const { return piece_.output_count() > 0; }
  /// The least of the domain's constraints other than bounds, which is negative outside. Infinite for none.
  double margin(std::span<const double> point);

 private:
  friend class Ensemble;

  std::vector<double> evaluate(model::Tape& tape, std::span<const double> point);
  std::vector<model::Node> lay_out_coordinates(const model::System& system, model::Graph& graph);
  void find_angles(const model::System& system, const model::Graph& graph, std::span<const model::Node> next);
  bool repeats_in(int angle, bool is_reduced);
  void compile_derivatives(model::Graph& graph, std::span<const model::Node> next);
  void compile_pieces(model::Graph& graph, std::span<const model::Node> next);

  int states_;
  std::vector<Coordinate> coordinates_;
  bool has_angles_ = false;
  std::vector<double> parameters_;
  model::Tape step_, tangent_step_, jacobian_, outputs_, piece_, constraints_, initial_, history_;
  model::Tape lane_step_, lane_tangent_step_;  // With the parameters as variables, after the step's number.
  std::vector<Entry> entries_;
  std::vector<double> values_;
};

/// Many orbits of one map, each with parameters of its own, stepped together on the tape.
class Ensemble {
 public:
  Ensemble(const Map& map, int lanes);

  /// The point is laid out as for Map::step, with its tangent and the number of its step, which all lanes
  /// share.
  void place(int lane, std::span<const double> point, std::span<const double> parameters);
  /// One coordinate of all lanes. Those of the tangent follow the point's.
  std::span<double> row(int index) {
    return std::span(rows_).subspan(std::size_t{1} * index * lanes_, lanes_);
  }
  std::vector<double> point(int lane) const;

  void step() { advance(step_); }
  void step_with_tangent() { advance(tangent_step_); }

 private:
  void advance(model::Tape& tape);

  const Map& map_;
  int lanes_;
  model::Tape step_, tangent_step_;
  std::vector<double> rows_;
};

}  // namespace taufold::maps
