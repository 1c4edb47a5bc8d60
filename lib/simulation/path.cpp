#include "simulation/path.hpp"

#include <algorithm>
#include <cmath>

namespace taufold::simulation {

Path::Path(int width, std::span<const double> knots, const Function& function)
    : width_(width), times_(knots.begin(), knots.end()), quartics_(pieces() * width) {
  for (int piece = 0; piece < pieces(); ++piece) {
    for (int i = 0; i < width; ++i) {
      const auto value = [&](double s) { return function(std::lerp(time(piece), time(piece + 1), s), i); };
      Quartic& q = at(piece, i);
      q.start = value(0);
      q.change = value(1) - q.start;
      // What is left of the value is s (1 - s) (a + s b + s (1 - s) c).
      const auto bend = [&](double s) { return (value(s) - q.start - s * q.change) / (s * (1 - s)); };
      const double early = bend(0.25);
      const double middle = bend(0.5);
      const double late = bend(0.75);
      q.b = 2 * (late - early);
      q.c = 16 * middle - 8 * (early + late);
      q.a = middle - q.b / 2 - q.c / 4;
    }
  }
}

int Path::find(double time) const {
  return static_cast<int>(std::upper_bound(times_.begin() + 1, times_.end() - 1, time) - times_.begin()) - 1;
}

double Path::value(double time, int component) const {
  const int piece = find(time);
  return at(piece, component)(std::clamp((time - times_[piece]) / length(piece), 0.0, 1.0));
}

void Path::drop_first(int count) {
  times_.erase(times_.begin(), times_.begin() + count);
  quartics_.erase(quartics_.begin(), quartics_.begin() + count * width_);
  shortened_ = shortened_ || count > 0;
}

}  // namespace taufold::simulation
