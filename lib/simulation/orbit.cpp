#include "simulation/orbit.hpp"

#include <algorithm>
#include <array>

namespace taufold::simulation {

Orbit::Orbit(const Flow& flow, std::span<const double> knots, const Path::Function& history)
    : start_time(knots.back()),
      time(start_time),
      state(flow.size()),
      path(flow.lags.empty() ? Path(flow.states, knots.last(1), history)
                             : Path(flow.size(), knots, history)) {
  for (int i = 0; i < flow.size(); ++i) state[i] = history(time, i);
  for (const Coordinate& coordinate : flow.coordinates) units.push_back(coordinate.size);
  control.low = control.high = {state.begin(), state.begin() + flow.states};
  if (flow.lags.empty() || path.pieces() > 0) return;
  // The lags need a piece to read, however short they are.
  const std::array constant{time - 1, time};
  path = Path(flow.size(), constant, [&](double, int i) { return state[i]; });
}

void Orbit::forget(const Flow& flow, long pieces) {
  if (path.pieces() <= pieces) return;
  const long unneeded = std::min<long>(path.pieces() - pieces, path.find(time - 2 * reach(flow)));
  // Moving what is kept then costs no more than it took to make what is dropped.
  if (2 * unneeded >= path.pieces()) path.drop_first(static_cast<int>(unneeded));
}

}  // namespace taufold::simulation
