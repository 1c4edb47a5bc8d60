// Where orbits are started, and which of their attractors are new.
#include <algorithm>
#include <cmath>

#include "maps/attractors.hpp"

namespace taufold::maps {
namespace {

constexpr int starts_at_a_site = 24;
constexpr int transient_steps = 400;
constexpr int sites_in_a_task = 25;
// A start beside a fixed point is this share of each size away.
constexpr double beside_fixed_point = 1e-2;
// An orbit is captured by a cycle once its separation from a point of it is <= cycle_capture.
constexpr double cycle_capture = 1e-5;
// It is on a known cloud of points if it is within cloud_capture * the cloud's extent of one of them.
constexpr double cloud_capture = 0.01;
// Two clouds are one if their bounds and means agree within same_cloud * their extents, and their
// correlations within same_correlation. Coupled units that swing together or in turn differ in nothing else.
constexpr double same_cloud = 0.12;
constexpr double same_correlation = 0.6;
// A cloud's extent counts as at least this share of the coordinate's size.
constexpr double least_extent = 1e-3;

bool is_periodic(const Fate& fate) {
  return fate.kind == AttractorKind::equilibrium || fate.kind == AttractorKind::cycle;
}

struct Spread {
  double low = INFINITY;
  double high = -INFINITY;
  double mean = 0;
  double correlation = 0;  ///< With the first coordinate.
};

/// Starts orbits at a site, and keeps one fate for each attractor that they reach. See "Attractors" in
/// docs/methods/maps.md.
class SiteSearch {
 public:
  explicit SiteSearch(const Context& context) : context_(context), size_(context.size()) {}

  void search(Site& site, std::span<const Orbit> fixed_points, int index) {
    context_.map.set_parameters(site.parameters);
    Ensemble ensemble(context_.map, starts_at_a_site);
    for (int lane = 0; lane < starts_at_a_site; ++lane)
      ensemble.place(lane, start(lane, fixed_points, index), site.parameters);
    for (int step = 0; step < transient_steps; ++step) ensemble.step();
    enter(site);
    for (int lane = 0; lane < starts_at_a_site; ++lane) {
      const bool escapes = !pursue(site, ensemble.point(lane));
      if (lane == 0) site.initial_values_escape = escapes && context_.study.system.has_initial_values;
    }
  }

  /// Starts from the attractors of another site.
  void carry(const Site& from, Site& site) {
    enter(site);
    for (const Fate& fate : from.fates) {
      if (fate.points.empty()) continue;
      std::vector<double> point(fate.points.end() - size_, fate.points.end());
      context_.map.set_parameters(site.parameters);
      nudge(context_, point);
      for (int step = 0; step < transient_steps / 2; ++step) context_.map.step(point);
      context_.map.wrap(point);
      pursue(site, std::move(point));
    }
  }

  /// Chaos beside another attractor, or at the end of a stretch, is often a long transient.
  void confirm_chaos(Site& site) {
    std::vector<Fate> all = std::exchange(site.fates, {});
    std::stable_partition(all.begin(), all.end(),
                          [](const Fate& fate) { return fate.kind != AttractorKind::chaos; });
    enter(site);
    for (Fate& fate : all) {
      if (fate.kind == AttractorKind::chaos)
        fate = classify(context_, {fate.points.end() - size_, fate.points.end()}, site.parameters, true);
      if (fate.kind != AttractorKind::unbounded) keep(site, std::move(fate));
    }
  }

 private:
  // The starts differ from site to site, and what one finds is carried to the others.
  std::vector<double> start(int lane, std::span<const Orbit> fixed_points, int index) {
    if (lane == 0 && context_.study.system.has_initial_values) {
      std::vector<double> point = context_.map.initial_point(0);
      nudge(context_, point);
      return point;
    }
    static constexpr std::array widths{1.0, 0.3, 2.0, 1.0, 5.0};
    const model::System& system = context_.study.system;
    const int draw = index * starts_at_a_site + lane;
    const double width = widths[lane % widths.size()];
    const Orbit* centre = fixed_points.empty() ? nullptr : &fixed_points[draw / 2 % fixed_points.size()];
    std::vector<double> point(size_);
    for (int i = 0; i < size_; ++i) {
      const Coordinate& coordinate = context_.map.coordinate(i);
      const double fraction = equilibria::quasi_random(draw, i);
      const double middle = centre != nullptr ? centre->u[i] : 0;
      const double size = std::max(context_.size_of(i), std::abs(middle));
      const double low = system.lower[coordinate.state];
      const double high = system.upper[coordinate.state];
      point[i] = lane % 4 == 1   ? middle + beside_fixed_point * size * (2 * fraction - 1)
                 : lane % 4 == 2 ? 2 * width * size * fraction
                                 : middle + width * size * (2 * fraction - 1);
      if (point[i] < low) point[i] = 2 * low - point[i];
      if (point[i] > high) point[i] = 2 * high - point[i];
      if (point[i] < low) point[i] = std::lerp(low, high, fraction);
      if (coordinate.turn && lane % 4 != 1) point[i] = coordinate.first + fraction * *coordinate.turn;
    }
    return point;
  }

  std::vector<Spread> spreads_of(const Fate& fate) const {
    std::vector<Spread> spreads(size_);
    for (int i = 0; i < size_; ++i) {
      Spread spread;
      for (std::size_t k = i; k < fate.points.size(); k += size_) {
        spread = {std::min(spread.low, fate.points[k]), std::max(spread.high, fate.points[k]),
                  spread.mean + fate.points[k]};
      }
      spread.mean *= size_ / static_cast<double>(fate.points.size());
      spreads[i] = spread;
    }
    const auto covariance = [&](int i, int j) {
      double sum = 0;
      for (std::size_t k = 0; k < fate.points.size(); k += size_)
        sum += (fate.points[k + i] - spreads[i].mean) * (fate.points[k + j] - spreads[j].mean);
      return sum * size_ / static_cast<double>(fate.points.size());
    };
    const auto deviation = [&](int i) {
      return std::max(std::sqrt(covariance(i, i)), least_extent * context_.size_of(i));
    };
    for (int i = 1; i < size_; ++i) spreads[i].correlation = covariance(0, i) / (deviation(0) * deviation(i));
    return spreads;
  }

  double extent(const std::vector<Spread>& spreads, int i) const {
    return std::max(spreads[i].high - spreads[i].low, least_extent * context_.size_of(i));
  }

  void enter(const Site& site) {
    spreads_.clear();
    for (const Fate& fate : site.fates) spreads_.push_back(spreads_of(fate));
  }

  bool lies_on(const Site& site, std::size_t known, const double* point) const {
    const Fate& fate = site.fates[known];
    // Two clouds may spend most of their time on either side of a set that neither crosses.
    for (int i = 0; i < size_ && !is_periodic(fate); ++i) {
      const Spread& spread = spreads_[known][i];
      if (spread.high - spread.low > least_extent * context_.size_of(i) &&
          (point[i] < spread.low || point[i] > spread.high))
        return false;
    }
    for (std::size_t first = 0; first < fate.points.size(); first += size_) {
      const double* other = &fate.points[first];
      int close = 0;
      while (!is_periodic(fate) && close < size_ &&
             std::abs(other[close] - point[close]) <= cloud_capture * extent(spreads_[known], close))
        ++close;
      if (is_periodic(fate) ? separation(context_, other, point) <= cycle_capture : close == size_)
        return true;
    }
    return false;
  }

  bool is_same(const Site& site, std::size_t known, const Fate& fate,
               const std::vector<Spread>& spreads) const {
    const Fate& other = site.fates[known];
    if (is_periodic(fate) != is_periodic(other)) return false;
    if (is_periodic(fate)) return lies_on(site, known, fate.points.data());
    bool alike = true;
    for (int i = 0; i < size_; ++i) {
      const Spread& a = spreads[i];
      const Spread& b = spreads_[known][i];
      const double gap =
          std::max({std::abs(a.low - b.low), std::abs(a.high - b.high), std::abs(a.mean - b.mean)});
      alike = alike && gap <= same_cloud * extent(spreads, i) &&
              std::abs(a.correlation - b.correlation) <= same_correlation;
    }
    constexpr int samples = 12;
    int shared = 0;
    for (int k = 0; k < samples && !alike; ++k)
      shared += lies_on(site, known, &fate.points[fate.points.size() / size_ * k / samples * size_]) ? 1 : 0;
    return alike || 3 * shared >= samples;
  }

  void keep(Site& site, Fate fate) {
    std::vector<Spread> spreads = spreads_of(fate);
    for (std::size_t known = 0; known < site.fates.size(); ++known) {
      if (is_same(site, known, fate, spreads)) return;
    }
    // Where orbits do not attract, as in a map that preserves area, each start has its own.
    constexpr int most_of_a_kind = 8;
    if (!fate.orbit && std::ranges::count(site.fates, fate.kind, &Fate::kind) >= most_of_a_kind) return;
    site.fates.push_back(std::move(fate));
    spreads_.push_back(std::move(spreads));
  }

  /// False if the orbit escapes.
  bool pursue(Site& site, std::vector<double> point) {
    if (!std::ranges::all_of(point, [](double value) { return std::isfinite(value); })) return false;
    for (std::size_t known = 0; known < site.fates.size(); ++known) {
      if (lies_on(site, known, point.data())) return true;
    }
    Fate fate = classify(context_, std::move(point), site.parameters, false);
    if (fate.kind == AttractorKind::unbounded) return false;
    keep(site, std::move(fate));
    return true;
  }

  Context context_;
  int size_;
  std::vector<std::vector<Spread>> spreads_;  // Of the fates of the site at hand.
};

bool has_chaos(const Site& site) {
  return std::ranges::count(site.fates, AttractorKind::chaos, &Fate::kind) > 0;
}

}  // namespace

std::vector<Site> survey(const Context& context, const std::vector<std::vector<double>>& places,
                         const std::vector<std::vector<Orbit>>& fixed_points, bool in_parallel) {
  const curves::Study& study = context.study;
  const int count = static_cast<int>(places.size());
  std::vector<Site> sites(count);
  for (int k = 0; k < count; ++k) sites[k].parameters = places[k];
  const auto for_each_site = [&](const std::function<void(SiteSearch&, int)>& visit) {
    const auto task = [&](int index) {
      SiteSearch search(context);
      for (int k = index * sites_in_a_task; k < std::min(count, (index + 1) * sites_in_a_task); ++k) {
        if (!study.cancelled()) visit(search, k);
      }
    };
    const int tasks = (count + sites_in_a_task - 1) / sites_in_a_task;
    if (in_parallel) return study.in_parallel(tasks, task);
    for (int index = 0; index < tasks; ++index) task(index);
  };
  for_each_site([&](SiteSearch& search, int k) { search.search(sites[k], fixed_points[k], k); });

  SiteSearch carrier(context);
  for (int k = 1; k < count && !study.cancelled(); ++k) carrier.carry(sites[k - 1], sites[k]);
  for (int k = count - 1; k > 0 && !study.cancelled(); --k) carrier.carry(sites[k], sites[k - 1]);

  std::vector<char> doubtful(count);
  for (int k = 0; k < count; ++k) {
    const auto is_bare = [&](int other) { return other >= 0 && other < count && sites[other].fates.empty(); };
    const bool is_marked = study.is_marked(0, places[k][0]);
    doubtful[k] =
        has_chaos(sites[k]) && (sites[k].fates.size() > 1 || is_marked || is_bare(k - 1) || is_bare(k + 1));
  }
  for_each_site([&](SiteSearch& search, int k) {
    if (doubtful[k] != 0) search.confirm_chaos(sites[k]);
  });
  return sites;
}

}  // namespace taufold::maps
