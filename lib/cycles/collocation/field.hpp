#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "cycles/collocation/orbit.hpp"
#include "cycles/collocation/pattern.hpp"
#include "cycles/collocation/wide_tape.hpp"
#include "model/algebra/tape.hpp"
#include "model/system/system.hpp"

namespace taufold::cycles {

/// How the value at one time, or for a delayed derivative the rate, is interpolated from the nodes of one
/// interval.
struct Stencil {
  MeshLocation place;
  NodeWeights weights;
};

/// The delayed term that holds the state of the given one at its lag: itself, unless it is a derivative.
/// Nothing for a derivative at a lag of zero.
std::optional<int> value_term(const model::System& system, int term);

/// The right-hand side g of w' = g(w, delayed w) for the coordinates w of an orbit, with time in periods,
/// evaluated at many times at once. Each thread needs its own copy.
class Field {
 public:
  /// The system must outlive the field and its copies.
  explicit Field(const model::System& system);

  const model::System& system() const { return *system_; }
  const Pattern& pattern() const { return shared_->pattern; }
  int lag_count() const { return static_cast<int>(lag_tapes_.size()); }

  /// Finds the states, lags and delayed terms at the times. False if a lag is undefined.
  bool sample(const OrbitLayout& layout, const Vector& u, std::span<const double> times);
  /// Samples, and evaluates the rates. False if one is undefined.
  bool evaluate(const OrbitLayout& layout, const Vector& u, std::span<const double> times);
  /// After evaluate(): the derivatives, which include the effect of a change in the lags.
  bool differentiate(const OrbitLayout& layout, const Vector& u);
  /// After differentiate(): drops the effect of these states on the others, if the others have none on them.
  /// The multipliers stay the same.
  void decouple(const std::vector<bool>& states);
  /// After differentiate(): drops all undelayed effects of the state and on it.
  void isolate(int state);

  /// The model's variables at the sampled times, laid out for Tape::evaluate_batch.
  std::span<const double> variables() const { return variables_; }
  /// In the model's own time.
  double lag(int index, int point) const { return lags_[index * points_ + point]; }
  const Stencil& stencil(int index, int point) const { return stencils_[index * points_ + point]; }
  double rate(int state, int point) const { return rates_[state * points_ + point]; }
  /// The derivative in time of the coordinate of a delayed term.
  double term_slope(int term, int point) const { return term_slopes_[term * points_ + point]; }
  double derivative(int entry, int point) const { return derivatives_[entry * points_ + point]; }

 private:
  // A lag moves its delayed term along the orbit: derivative[target] -= derivative[source] * (the term's time
  // derivative) * (the lag's derivative).
  struct LagEffect {
    int target;
    int source;
    int term;
    int lag_derivative;  // An output of the Jacobian's tape, after the entries.
  };
  // A delayed derivative is dx/dw times the rate of w, so it changes with the delayed state if that is
  // logarithmic.
  struct StretchEffect {
    int target;
    int source;
    int term;
  };
  struct Shared {
    std::vector<int> stretched_at;  // For each term, the variable at which its dx/dw is taken.
    std::vector<StretchEffect> stretch_effects;
    Pattern pattern;
    std::vector<LagEffect> effects;
    std::vector<int> diagonal;  // The entry of each state in its own rate.
    std::vector<int> period;    // The entry of each rate in the period's column.
    WideTape wide_rates;
    WideTape wide_jacobian;
  };
  // A point at which some variable lies below Coordinate::lowest, with the true values there. Rates and
  // derivatives are scaled as if the values were those in `variables_`.
  struct Trough {
    int point;
    std::vector<WideNumber> variables;
    std::vector<double> excess;  // ln (true value / that in `variables_`).
  };
  class Analysis;

  double* row(std::vector<double>& values, int index) const { return values.data() + index * points_; }
  // For a delayed derivative, the rate of the coordinate, to which whole turns add nothing.
  double term_coordinate(const OrbitLayout& layout, const Vector& u, model::DelayedTerm term,
                         int point) const {
    const auto& [place, weights] = stencil(term.lag, point);
    return system_->is_derivative(term.lag) ? layout.combine(u, place.interval, weights, term.state)
                                            : layout.interpolate(u, place, weights, term.state);
  }
  bool sample_lag(const OrbitLayout& layout, const Vector& u, std::span<const double> times, int index);
  void find_troughs(const OrbitLayout& layout, const Vector& u, std::span<const double> times);
  void evaluate_in_troughs(std::span<const double> parameters);
  void differentiate_in_troughs(std::span<const double> parameters);
  void add_period_effects();
  void add_stretch_effects(const OrbitLayout& layout);
  void add_lag_effects(const OrbitLayout& layout, const Vector& u);
  void change_to_coordinates(const OrbitLayout& layout, double period);

  const model::System* system_;
  std::shared_ptr<const Shared> shared_;
  model::Tape rate_tape_;
  model::Tape jacobian_tape_;
  std::vector<model::Tape> lag_tapes_;

  int points_ = 0;
  std::vector<Stencil> stencils_;
  std::vector<double> variables_;
  std::vector<Trough> troughs_;
  std::vector<double> lags_;
  std::vector<double> rates_;
  std::vector<double> derivatives_;
  std::vector<double> term_slopes_;
  std::vector<double> work_;
};

}  // namespace taufold::cycles
