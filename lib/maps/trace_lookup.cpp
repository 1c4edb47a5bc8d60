// Where a trace passes.
#include <algorithm>
#include <cmath>

#include "maps/tracer.hpp"

namespace taufold::maps {
namespace {

// The engine's steps turn so little that a curve strays from a chord by <= chord_sag * its length.
constexpr double chord_sag = 0.1;
// Where Newton's method cannot confirm it, as at a branch point, an orbit must be within this share instead.
constexpr double unconfirmed_sag = 0.01;

}  // namespace

bool covers(Context& context, const Trace& trace, const Orbit& orbit) {
  const Family& family = trace.family;
  if (family.period != orbit.period || family.pins != orbit.pins) return false;
  const Vector scale = context.scale(orbit.period, orbit.u);
  const int parameter = orbit.period * context.size() + family.moving;
  for (std::size_t row = 0; row < trace.nodes.size(); ++row) {
    const Vector& a = trace.nodes[row];
    const Vector& b = trace.nodes[std::min(row + 1, trace.nodes.size() - 1)];
    const double length = continuation::scaled_norm(b - a, scale);
    const double reach = chord_sag * length + same_orbit;
    const double value = orbit.u[parameter];
    if (std::max(std::min(a[parameter], b[parameter]) - value, value - std::max(a[parameter], b[parameter])) >
        reach * scale[parameter])
      continue;
    const Vector normal = continuation::normal_to(b - a, scale);
    for (int shift = 0; shift < orbit.period; ++shift) {
      const Vector u = context.aligned(orbit.period, orbit.u, shift, a);
      if (continuation::scaled_norm(u - a, scale) <= same_orbit) return true;
      const double share = normal.dot(u - a) / (length * length);
      if (!(share > -chord_sag && share < 1 + chord_sag)) continue;
      const Vector foot = a + share * (b - a);
      const double off = continuation::scaled_norm(u - foot, scale);
      if (off > reach) continue;
      if (family.condition && family.condition->kind == Kind::branch) return true;
      OrbitProblem problem(context, family);
      const auto solved = correct(problem, foot, normal, scale, orbit_corrector);
      if (solved ? continuation::scaled_norm(solved->point.u - u, scale) <= same_orbit
                 : off <= unconfirmed_sag * length + same_orbit)
        return true;
    }
  }
  return false;
}

std::vector<Passage> passages(const Context& context, const Trace& trace, int parameter, double value) {
  std::vector<Passage> found;
  const int index = trace.family.period * context.size() + parameter;
  for (std::size_t row = 0; row + 1 < trace.nodes.size(); ++row) {
    const Vector& a = trace.nodes[row];
    const Vector& b = trace.nodes[row + 1];
    const double share = (value - a[index]) / (b[index] - a[index]);
    if (!(share >= 0 && share <= 1)) continue;
    found.push_back({{trace.family.period, a + share * (b - a), trace.family.pins}, row});
    found.back().guess.u[index] = value;
  }
  return found;
}

}  // namespace taufold::maps
