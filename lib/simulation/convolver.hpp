#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/algebra/tape.hpp"
#include "model/system/memory.hpp"
#include "simulation/history.hpp"

namespace taufold::simulation {

/// What an integral can read.
struct Past {
  const History& finished;
  std::span<const int> rows;  ///< Of each state in `finished`.
  const Segment& step;
};

/// One integral over the past. It is split at each step of the solution and each knot of the kernel, and each
/// piece is bisected until two Gauss rules agree. See docs/methods/distributed-delays.md.
class Convolver {
 public:
  Convolver(const model::System& system, const model::Convolution& convolution);

  void restart(std::span<const double> parameters, double time);

  /// The value where the system's variables, up to time, are these. The time is given again as that
  /// since the step began, which keeps its digits however short the step. `slot` tells apart the points that
  /// are evaluated again and again. NaN if the past has been dropped.
  double operator()(std::span<const double> variables, const Past& past, double elapsed, int slot);

 private:
  struct Read {
    int state;
    model::Tape history;
    std::size_t hint = 0;
    const Segment* segment = nullptr;  // That of the piece at hand, or null before the start.
    int row = 0;
  };
  struct Estimate {
    double value = 0;
    double size = 0;  // The integral of the modulus.
    double error = 0;
  };
  /// The part of the integral that reads only finished steps.
  struct Settled {
    std::optional<double> elapsed;
    double step_time = 0;
    Estimate part;
  };

  Estimate integrate(double low, double high, double other_size, const Past& past);
  bool find_cuts(double low, double high, const Past& past);
  void choose_segments(double lag, const Past& past);
  Estimate estimate(double low, double high);
  double refine(double low, double high, const Estimate& rough, double allowed, int depth);
  double offset(std::size_t read) const { return limits_[1 + read]; }
  /// The lag s at which the read reaches this time.
  double lag_to(double time, std::size_t read) const {
    return (step_time_ - time) + (elapsed_ - offset(read));
  }
  double time_at(double lag, std::size_t read) const { return step_time_ + (elapsed_ - offset(read) - lag); }

  int time_variable_;
  bool from_start_;
  bool singular_;
  model::Tape limits_tape_;  // The width, each offset, and each knot.
  model::Tape integrand_;
  std::vector<int> used_;  // The system's states and delayed terms that it uses.
  std::vector<Read> reads_;

  double start_time_ = 0;
  double step_time_ = 0;
  double elapsed_ = 0;
  int bisections_left_ = 0;
  std::vector<Settled> settled_;
  std::vector<double> limits_;
  std::vector<double> cuts_;
  std::vector<Estimate> estimates_;
  std::vector<double> batch_;
  std::vector<double> values_;
};

}  // namespace taufold::simulation
