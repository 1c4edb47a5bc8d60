#include "diagram/plane/evidence.hpp"

#include <algorithm>
#include <cmath>

#include "diagram/plane/crisis.hpp"
#include "diagram/plane/outline.hpp"
#include "geometry/noding.hpp"

namespace taufold::diagram {
namespace {

using attractors::Fate;

// Stations lie at most this share of the box apart, and at least three in a stretch.
constexpr double station_spacing = 0.06;
// In a thin face, a place counts if it is at least this share as deep inside as the sample.
constexpr double least_depth = 0.3;
// A face is thin if its clearance is below this share of the box.
constexpr double thin_face = 0.01;

// Each stretch between the ends of the chord and of the stable cycles has its own.
void add_stations(const curves::Study& study, const geometry::Face& face, const CycleCuts& cuts,
                  const CycleCut& cut, std::vector<Station>& stations) {
  const int axis = cut.cut.varied;
  const Range& range = study.settings.vary[axis];
  geometry::Vertex vertex = vertex_of(study, cut.cut.parameters);
  for (const auto [from, to] : chords_of(face, axis, vertex[1 - axis])) {
    std::vector<double> posts{from, to};
    for (const double end : cut.ends_of_stability()) {
      const double post = curves::fraction_of(range, end);
      if (post > from && post < to) posts.push_back(post);
    }
    std::ranges::sort(posts);
    for (std::size_t k = 1; k < posts.size(); ++k) {
      const double length = posts[k] - posts[k - 1];
      if (length < std::min(2 * audit_margin, least_depth * (to - from))) continue;
      const int count = 3 + 2 * static_cast<int>(length / station_spacing / 2);
      for (int j = 0; j < count; ++j) {
        vertex[axis] = posts[k - 1] + (j + 0.5) / count * length;
        Station station{&cut, vertex, curves::value_at(range, vertex[axis]), distance_to_rings(face, vertex)};
        for (const Crossing& crossing : cut.stable_at(station.value)) {
          ++station.all;
          station.plain +=
              cuts.is_long((crossing.share < 0.5 ? crossing.before : crossing.after)->profile.state) ? 0 : 1;
        }
        stations.push_back(station);
      }
    }
  }
}

}  // namespace

double distance_to_curves(const geometry::Face& face, geometry::Vertex vertex) {
  const auto is_on_box = [](geometry::Vertex a, geometry::Vertex b, int axis) {
    return std::abs(a[axis] + b[axis] - 1) > 1 - geometry::touching_distance;
  };
  std::vector<geometry::Polyline> curves(1);
  for (std::size_t k = 0; k < face.boundary.size(); ++k) {
    const geometry::Vertex from = face.boundary[k == 0 ? 0 : k - 1];
    if (is_on_box(from, face.boundary[k], 0) || is_on_box(from, face.boundary[k], 1)) curves.emplace_back();
    curves.back().push_back(face.boundary[k]);
  }
  std::erase_if(curves, [](const geometry::Polyline& each) { return each.size() < 2; });
  return std::min(distance_to(curves, vertex), distance_to(face.holes, vertex));
}

Evidence::Evidence(const curves::Study& study, const geometry::Face& face, const CycleCuts& cuts,
                   std::deque<PlaneProbe>& probes, std::span<const geometry::Polyline> crises)
    : cuts_(&cuts), clearance_(face.clearance) {
  for (const CycleCut& cut : cuts.all()) add_stations(study, face, cuts, cut, stations_);
  std::ranges::stable_sort(stations_, std::ranges::greater{}, &Station::clearance);
  const auto is_shallow = [&](const Station& station) {
    return station.clearance < audit_margin &&
           (&station != stations_.data() || station.clearance < least_depth * face.clearance);
  };
  stations_.erase(std::ranges::find_if(stations_, is_shallow), stations_.end());

  const auto depth = [&](const PlaneProbe* probe) { return distance_to_rings(face, probe->vertex); };
  for (PlaneProbe& probe : probes) {
    if (contains(face, probe.vertex) && depth(&probe) >= std::min(audit_margin, least_depth * face.clearance))
      probes_.push_back(&probe);
  }
  std::ranges::stable_sort(probes_, std::ranges::greater{}, depth);
  while (probes_.size() > 1 && depth(probes_.back()) < audit_margin) probes_.pop_back();
  const auto is_beside_crisis = [&](const PlaneProbe* each) {
    return distance_to(crises, each->vertex) < crisis_margin;
  };
  if (!std::ranges::all_of(probes_, is_beside_crisis)) {
    std::erase_if(probes_, is_beside_crisis);
  } else if (!probes_.empty()) {
    probes_ = {*std::ranges::max_element(
        probes_, {}, [&](const PlaneProbe* each) { return distance_to(crises, each->vertex); })};
  }

  const auto deepest =
      std::ranges::find_if(probes_, [&](const PlaneProbe* each) { return is_irregular(*each); });
  const auto is_plain = [&](const PlaneProbe* each) { return is_regular(*each); };
  const auto is_beyond_fringe = [&](const PlaneProbe* each) {
    return is_irregular(*each) && distance_to_curves(face, each->vertex) > fringe_width;
  };
  if (deepest == probes_.end() || std::ranges::any_of(probes_, is_beyond_fringe) ||
      std::none_of(probes_.begin(), deepest, is_plain))
    return;
  in_fringe_ = *deepest;
  std::erase_if(probes_, [&](const PlaneProbe* each) { return is_irregular(*each); });
}

const Station* Evidence::nearest_station(geometry::Vertex vertex) const {
  if (stations_.empty()) return nullptr;
  return &*std::ranges::min_element(
      stations_, {}, [&](const Station& each) { return geometry::squared_distance(each.vertex, vertex); });
}

// A cycle may gain a loop without a bifurcation, so long ones count too where they are all over.
int Evidence::lasting_cycles() const {
  return stations_.empty() ? 0 : std::ranges::min(stations_, {}, &Station::all).all;
}

std::optional<std::array<const Station*, 2>> Evidence::differing_stations() const {
  const auto more = std::ranges::find_if(
      stations_, [fewest = lasting_cycles()](const Station& each) { return each.plain > fewest; });
  if (more == stations_.end()) return {};
  return std::array{&*more, &*std::ranges::min_element(stations_, {}, &Station::all)};
}

// Those that have too few loops to be long anywhere. In a thin face a doubled cycle is part of a cascade too.
int Evidence::cycles_in_windows(const PlaneProbe& probe) const {
  return static_cast<int>(std::ranges::count_if(probe.found, [&](const attractors::Attractor& each) {
    const auto& states = each.profile.states;
    return cuts_->has_cascade() && each.fate == Fate::cycle && !is_long_cycle(states) &&
           (cuts_->is_long(states) || (is_thin() && loops_of(states) > 1));
  }));
}

bool Evidence::is_thin() const { return clearance_ < thin_face; }

bool Evidence::is_sliver() const {
  return clearance_ < audit_margin || (is_thin() && attraction().is_irregular());
}

bool Evidence::has_other_cycles(const PlaneProbe& probe) const {
  const Station* station = nearest_station(probe.vertex);
  if (!station) return probe.plain_cycles() > 0;
  const int in_windows = cycles_in_windows(probe);
  return probe.plain_cycles() - in_windows > std::max(lasting_cycles(), station->plain) ||
         lacks_cycles(probe);
}

bool Evidence::lacks_cycles(const PlaneProbe& probe) const {
  const Station* station = nearest_station(probe.vertex);
  return station && station->plain > 0 && !probe.has(Fate::cycle) && !probe.has(Fate::unknown) &&
         probe.undecided == 0;
}

bool Evidence::is_irregular(const PlaneProbe& probe) const {
  const int in_windows = probe.long_cycles() + cycles_in_windows(probe);
  return probe.is_aperiodic() ||
         (in_windows > 0 && probe.long_cycles() + probe.plain_cycles() > lasting_cycles());
}

const PlaneProbe* Evidence::nearest_irregular(geometry::Vertex vertex) const {
  const PlaneProbe* nearest = nullptr;
  for (const PlaneProbe* probe : probes_) {
    if (is_irregular(*probe) && (!nearest || geometry::squared_distance(probe->vertex, vertex) <
                                                 geometry::squared_distance(nearest->vertex, vertex)))
      nearest = probe;
  }
  return nearest;
}

bool Evidence::is_regular(const PlaneProbe& probe) const {
  return !is_irregular(probe) && probe.is_decided() && probe.undecided == 0 && !probe.has(Fate::unknown) &&
         probe.long_cycles() == 0 && !has_other_cycles(probe);
}

std::optional<std::array<PlaneProbe*, 2>> Evidence::differing_probes() const {
  std::optional<std::array<PlaneProbe*, 2>> nearest;
  double least = INFINITY;
  for (PlaneProbe* with : probes_) {
    if (!is_irregular(*with)) continue;
    for (PlaneProbe* without : probes_) {
      const double distance = geometry::squared_distance(with->vertex, without->vertex);
      if (distance >= least || !is_regular(*without)) continue;
      least = distance;
      nearest = {with, without};
    }
  }
  return nearest;
}

bool Evidence::is_unsettled() const {
  constexpr int several = 3;  // One or two may have started very far out.
  return !probes_.empty() &&
         std::ranges::all_of(probes_, [](const PlaneProbe* each) { return each->undecided >= several; });
}

Attraction Evidence::attraction() const {
  Attraction attraction{.undecided = !probes_.empty()};
  for (const PlaneProbe* probe : probes_) {
    attraction.torus = attraction.torus || probe->has(Fate::torus);
    attraction.chaos = attraction.chaos || probe->has(Fate::chaos);
    attraction.long_cycles = attraction.long_cycles ||
                             (probe->long_cycles() + cycles_in_windows(*probe) > 0 && is_irregular(*probe));
    attraction.heteroclinic = attraction.heteroclinic || probe->has(Fate::heteroclinic);
    attraction.rest = attraction.rest || probe->has(Fate::equilibrium);
    attraction.escape = attraction.escape || probe->has(Fate::unbounded) || probe->has(Fate::leaves_domain) ||
                        probe->has(Fate::undefined);
    attraction.undecided = attraction.undecided && !probe->is_decided();
  }
  if (stations_.empty()) {
    attraction.cycles = probes_.empty() ? 0 : probes_.front()->plain_cycles();
    return attraction;
  }
  attraction.cycles = lasting_cycles();
  // Long cycles that keep to the fringe of a face with regular orbits do not name it.
  const bool has_regular =
      std::ranges::any_of(probes_, [&](const PlaneProbe* each) { return is_regular(*each); });
  const double least_clearance = has_regular && stations_.front().clearance > fringe_width ? fringe_width : 0;
  for (const Station& station : stations_) {
    if (station.all > std::max(attraction.cycles, station.plain) && station.clearance >= least_clearance)
      attraction.long_cycles = true;
  }
  return attraction;
}

}  // namespace taufold::diagram
