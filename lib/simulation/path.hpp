#pragma once

#include <functional>
#include <span>
#include <vector>

namespace taufold::simulation {

/// One component over one step, for s from 0 to 1. The dense outputs of both methods of Ensemble have this
/// form.
struct Quartic {
  double start = 0;
  double change = 0;
  double a = 0;
  double b = 0;
  double c = 0;

  double operator()(double s) const { return start + s * (change + (1 - s) * (a + s * (b + (1 - s) * c))); }
  double slope(double s) const {
    return change + (1 - 2 * s) * (a + 2 * s * (1 - s) * c) + s * (2 - 3 * s) * b;
  }
  double end() const { return start + change; }
  void add(double factor, const Quartic& other) {
    start += factor * other.start;
    change += factor * other.change;
    a += factor * other.a;
    b += factor * other.b;
    c += factor * other.c;
  }
};

/// A solution as a quartic on each step. Piece k runs from time(k) to time(k + 1).
class Path {
 public:
  /// A component's value at a time.
  using Function = std::function<double(double time, int component)>;

  Path() = default;
  /// Interpolates the function between the knots, of which there is at least one.
  Path(int width, std::span<const double> knots, const Function& function);

  int width() const { return width_; }
  int pieces() const { return static_cast<int>(times_.size()) - 1; }
  double time(int knot) const { return times_[knot]; }
  double length(int piece) const { return times_[piece + 1] - times_[piece]; }
  const Quartic& at(int piece, int component) const { return quartics_[piece * width_ + component]; }
  Quartic& at(int piece, int component) { return quartics_[piece * width_ + component]; }

  /// The piece that holds the time, or else the nearest. There must be one.
  int find(double time) const;
  /// The same, by walking from a piece nearby.
  int find(double time, int near) const {
    while (near > 0 && times_[near] > time) --near;
    while (near + 1 < pieces() && times_[near + 1] <= time) ++near;
    return near;
  }
  /// Constant before the first knot and after the last.
  double value(double time, int component) const;

  /// Adds a piece, whose quartics the caller fills in.
  Quartic* append(double end) {
    times_.push_back(end);
    for (int i = 0; i < width_; ++i) quartics_.emplace_back();
    return &at(pieces() - 1, 0);
  }
  void drop_first(int count);
  /// Whether any piece has been dropped.
  bool shortened() const { return shortened_; }

 private:
  int width_ = 0;
  bool shortened_ = false;
  std::vector<double> times_;
  std::vector<Quartic> quartics_;
};

}  // namespace taufold::simulation
