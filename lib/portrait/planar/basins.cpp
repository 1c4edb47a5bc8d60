#include "portrait/planar/basins.hpp"

#include <algorithm>

namespace taufold::portrait {
namespace {

constexpr int probe_grid = 24;
// In unit coordinates. A probe nearer than probe_clearance to a cut tells nothing, and an end of a cut within
// joining_reach of another is joined to it.
constexpr double probe_clearance = 1e-3;
constexpr double joining_reach = 2e-4;
constexpr int boundary_bisections = 30;
constexpr int most_added_boundaries = 16;
constexpr std::size_t most_added_points = 20'000;
constexpr int most_boundary_tries = 40;
constexpr int boundary_turns = 60;
// After so many orbits without a limit, the others are not tried.
constexpr int most_unknown_probes = 8;

class BasinMapper {
 public:
  BasinMapper(LimitSets& sets, const Window& window, std::vector<Polyline> cuts)
      : sets_(sets), window_(window), cuts_(std::move(cuts)) {}

  BasinMap run() {
    // The outermost probes lie along the edges, where a boundary comes and goes.
    const auto line = [](int k, double shift) {
      return std::clamp((k + shift) / (probe_grid - 1), 2 * probe_clearance, 1 - 2 * probe_clearance);
    };
    for (int k = 0; k < probe_grid * probe_grid; ++k) {
      const Vertex unit{line(k % probe_grid, 0.031), line(k / probe_grid, -0.017)};
      if (is_inside(unit)) probes_.push_back({unit, limit_at(unit)});
    }
    divide();
    for (int added = 0; added < most_added_boundaries && added_points_ < most_added_points; ++added) {
      if (!add_boundary()) break;
      divide();
    }
    map_.unknown = static_cast<int>(std::ranges::count(map_.parts, Limit{}, &BasinMap::Part::limit));
    map_.probes = static_cast<int>(probes_.size());
    for (const Probe& probe : probes_) {
      map_.unknown += probe.limit.kind == Limit::Kind::unknown ? 1 : 0;
      map_.strays += is_stray(probe) ? 1 : 0;
    }
    return std::move(map_);
  }

 private:
  struct Probe {
    Vertex unit;
    Limit limit;
    std::optional<std::size_t> part;  ///< Unless it is too near to a cut.
    bool tried = false;
  };

  bool is_inside(Vertex unit) {
    const Vertex point = window_.from_unit(unit);
    const Vertex rate = sets_.flow.rate(point);
    return sets_.flow.contains(point) && std::isfinite(rate[0] + rate[1]);
  }

  Limit limit_at(Vertex unit) {
    if (unknown_ >= most_unknown_probes || sets_.flow.subject.cancelled()) return {};
    const Limit limit = sets_.limit_of(window_.from_unit(unit));
    unknown_ += limit.kind == Limit::Kind::unknown ? 1 : 0;
    return limit;
  }

  bool is_stray(const Probe& probe) const {
    if (!probe.part || probe.limit.kind == Limit::Kind::unknown) return false;
    const Limit own = map_.parts[*probe.part].limit;
    return own.kind != Limit::Kind::unknown && own != probe.limit;
  }

  void divide() {
    map_.parts.clear();
    for (geometry::Face& face : geometry::subdivide(cuts_, joining_reach)) {
      // A sliver between cuts that coincide is too thin to see.
      if (face.clearance < joining_reach / 10 || !is_inside(face.sample)) continue;
      // The middle of a symmetric part is often an equilibrium, or on a separatrix.
      face.sample = {face.sample[0] + 0.31 * face.clearance, face.sample[1] + 0.23 * face.clearance};
      const Limit limit = limit_at(face.sample);
      map_.parts.push_back({std::move(face), limit});
    }
    for (Probe& probe : probes_) {
      probe.part.reset();
      const auto holds = [&](const BasinMap::Part& part) { return contains(part.face, probe.unit); };
      const auto part = std::ranges::find_if(map_.parts, holds);
      if (part == map_.parts.end()) continue;
      if (part->limit == probe.limit || distance_to_rings(part->face, probe.unit) > probe_clearance)
        probe.part = static_cast<std::size_t>(part - map_.parts.begin());
    }
  }

  // Between a stray and the nearest probe of its part that has another limit.
  bool add_boundary() {
    for (Probe& stray : probes_) {
      if (!is_stray(stray) || std::exchange(stray.tried, true) || ++tries_ > most_boundary_tries) continue;
      const geometry::Face& face = map_.parts[stray.part.value_or(0)].face;
      const auto gap = [&](Vertex unit) {
        return std::hypot(unit[0] - stray.unit[0], unit[1] - stray.unit[1]);
      };
      Vertex a = stray.unit;
      Vertex b = face.sample;
      for (const Probe& other : probes_) {
        if (other.part == stray.part && other.limit != stray.limit && gap(other.unit) < gap(b))
          b = other.unit;
      }
      for (int k = 0; k < boundary_bisections; ++k) {
        const Vertex middle{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2};
        (limit_at(middle) == stray.limit ? a : b) = middle;
      }
      if (unknown_ >= most_unknown_probes || sets_.flow.subject.cancelled()) return false;
      if (!contains(face, a) || distance_to_rings(face, a) < joining_reach) continue;
      // Backward in time a boundary attracts. Forward, the orbits on its two sides follow it as far as they
      // can.
      for (const auto& [unit, time] :
           {std::pair(a, Time::backward), std::pair(a, Time::forward), std::pair(b, Time::forward)}) {
        const PlanarOrbit orbit =
            trace_orbit(sets_, window_.from_unit(unit), time, LimitWatch::Saddles::passed, window_,
                        time == Time::backward ? boundary_turns : 1);
        for (Polyline& cut : cuts_along(orbit, window_)) {
          added_points_ += cut.size();
          cuts_.push_back(std::move(cut));
        }
      }
      return true;
    }
    return false;
  }

  LimitSets& sets_;
  const Window& window_;
  std::vector<Polyline> cuts_;
  std::vector<Probe> probes_;
  BasinMap map_;
  int unknown_ = 0;
  int tries_ = 0;
  std::size_t added_points_ = 0;
};

}  // namespace

BasinMap map_basins(LimitSets& sets, const Window& window, std::vector<Polyline> cuts) {
  return BasinMapper(sets, window, std::move(cuts)).run();
}

std::vector<Polyline> cuts_along(const PlanarOrbit& orbit, const Window& window) {
  Polyline line = orbit.points;
  if (orbit.target) line.push_back(*orbit.target);
  return window.pieces(line);
}

}  // namespace taufold::portrait
