// The diagram of a map in two parameters.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <memory>
#include <set>

#include "curves/box.hpp"
#include "geometry/subdivision.hpp"
#include "maps/bifurcation_curves.hpp"
#include "maps/commands.hpp"
#include "maps/cut.hpp"
#include "result/labels.hpp"

namespace taufold::maps {
namespace {

// Where the first cuts lie, as shares of the other range: just inside the edges, and at no round number.
constexpr std::array first_cuts{0.0013, 0.1371, 0.3183, 0.4937, 0.6829, 0.8593, 0.9987};
constexpr int most_rounds = 5;
// With cycles, the periods up to 2^switch_depth count, within these limits.
constexpr int least_longest_period = 4;
constexpr int deepest_switch = 5;
// A region is reported if its clearance is >= thinnest_face of the box, which is above the error of the
// outlines.
constexpr double thinnest_face = 2e-4;
// A place is audited if it is more than audit_margin of the box inside its region.
constexpr double audit_margin = 1e-3;
constexpr std::size_t most_faces_described = 400;

bool is_well_inside(const geometry::Face& face, geometry::Vertex point) {
  return std::ranges::all_of(
      std::array<geometry::Vertex, 5>{{{0, 0}, {1, 0}, {-1, 0}, {0, 1}, {0, -1}}},
      [&](geometry::Vertex offset) {
        return contains(face, {point[0] + audit_margin * offset[0], point[1] + audit_margin * offset[1]});
      });
}

// "one stable equilibrium: y = 0; stable periods 2, 3".
std::string stable_in_words(const model::System& system, const Cut::Contents& contents) {
  const std::vector<Solution>& points = contents.fixed_points;
  if (std::ranges::any_of(points, [](const Solution& point) { return !point.unstable; }))
    return "stability unknown";
  const std::size_t stable =
      std::ranges::count_if(points, [](const Solution& point) { return point.unstable == 0; });
  std::string words = fmt::format("{} stable {}", results::number_in_words(stable),
                                  stable > 1 ? "equilibria" : "equilibrium");
  std::vector<std::string_view> absent;
  for (const Solution& point : points) {
    for (std::size_t i = 0; stable == 1 && point.unstable == 0 && i < point.state.size(); ++i) {
      if (point.state[i] == 0) absent.push_back(system.reported[i].name);
    }
  }
  if (!absent.empty() && std::ranges::all_of(system.lower, [](double bound) { return bound == 0; }))
    words += fmt::format(": {} = 0", fmt::join(absent, ", "));
  std::vector<double> periods;
  periods.reserve(contents.stable_cycles.size());
  for (const Solution& cycle : contents.stable_cycles) periods.push_back(cycle.period.value_or(0));
  if (periods.empty()) return words;
  return fmt::format("{}stable period{} {}", stable > 0 ? words + "; " : "", periods.size() > 1 ? "s" : "",
                     fmt::join(periods, ", "));
}

std::multiset<std::optional<int>> unstable_counts(const Cut::Contents& contents) {
  std::multiset<std::optional<int>> counts;
  for (const Solution& point : contents.fixed_points) counts.insert(point.unstable);
  return counts;
}

/// Cuts find the bifurcations, whose curves divide the box. Each region gets a cut through its sample, and
/// must hold the same wherever a cut was iterated in it. Where it does not, more cuts are made. See
/// docs/methods/maps.md.
class MapPlane {
 public:
  explicit MapPlane(const curves::InitialEquilibria& initial)
      : study_(initial.study), context_(initial), curves_(context_) {
    if (study_.settings.cycles.value_or(false))
      longest_period_ =
          std::max(least_longest_period, 1 << std::min(study_.settings.switch_depth, deepest_switch));
  }

  void run() {
    for (const double share : first_cuts) {
      cut_through(0, place_of(study_, {first_cuts[3], share}));
      cut_through(1, place_of(study_, {share, first_cuts[3]}));
    }
    settle();
    for (int round = 1; !study_.cancelled(); ++round) {
      const std::size_t curves_before = curves_.traces().size();
      divide();
      for (const geometry::Face& face : faces_) cut_through(0, place_of(study_, face.sample));
      settle();
      audit();
      if (round == most_rounds) return;
      const std::size_t cuts_before = cuts_.size();
      for (std::size_t k = 0; k < faces_.size() && curves_.traces().size() == curves_before; ++k) {
        const std::optional<Place> other =
            audits_[k].other_label ? audits_[k].other_label : audits_[k].other_counts;
        if (!other || round > 2) continue;
        for (const int moving : {0, 1}) cut_through(moving, *other);
        cut_through(1, place_of(study_, faces_[k].sample));
      }
      settle();
      if (curves_.traces().size() == curves_before && cuts_.size() == cuts_before) return;
    }
  }

  void report(Result& result) {
    publish(study_, curves_.traces(), curves_.points(), result);
    for (const Event& event : curves_.stranded()) {
      const std::string text = fmt::format("no curve could be started from the {} point at {}",
                                           to_string(published_kind(event.kind, event.orbit.period)),
                                           study_.describe(event.solution.parameters));
      (event.orbit.period > 1 && event.solution.unstable != 0 ? results::note : results::warn)(result, text);
    }
    report_cuts(result);
    if (study_.cancelled()) return;
    for (std::size_t k = 0; k < faces_.size(); ++k) result.regions.push_back(describe(k, result));
    if (has_more_faces_)
      results::warn(result, fmt::format("only the {} largest regions are given", faces_.size()));
    if (longest_period_ > 1) {
      result.notes.push_back(fmt::format(
          "the curves and regions are those of periods up to {}; a greater `switch_depth` adds longer ones",
          longest_period_));
    }
  }

 private:
  struct Audit {
    Cut::Contents contents;             ///< At the sample.
    std::optional<Place> other_label;   ///< A place where something else is stable.
    std::optional<Place> other_counts;  ///< One where only the unstable fixed points differ.
    std::optional<Place> unfollowed;    ///< One where iteration found a short orbit that no branch has.
    std::set<AttractorKind> aperiodic;
  };

  bool is_unfollowed(const Fate& fate, const Branches& branches) const {
    return fate.orbit && fate.orbit->period <= std::min(longest_period_, least_longest_period) &&
           fate.exponent < -on_circle && !branches.find(*fate.orbit);
  }

  Cut& cut_through(int moving, Place place) {
    for (const Progress& known : cuts_) {
      if (known.cut->passes(moving, place)) return *known.cut;
    }
    cuts_.push_back({std::make_unique<Cut>(context_, moving, place, longest_period_)});
    return *cuts_.back().cut;
  }

  // Until the cuts and the curves have nothing new for one another.
  void settle() {
    for (bool news = true; news && !study_.cancelled();) {
      study_.report("following the curves");
      const std::vector<Trace>& traces = curves_.traces();
      const std::size_t before = traces.size();
      study_.in_parallel(static_cast<int>(cuts_.size()), [&](int k) {
        Progress& each = cuts_[k];
        if (!std::exchange(each.explored, true)) each.cut->explore();
        for (; each.curves_met < before; ++each.curves_met) each.cut->meet(traces[each.curves_met]);
      });
      for (Progress& each : cuts_) {
        const Branches& branches = each.cut->branches();
        for (; each.points_used < branches.points().size(); ++each.points_used)
          curves_.add(branches.points()[each.points_used].event, branches.moving());
      }
      news = traces.size() > before;
    }
  }

  void divide() {
    std::vector<geometry::Polyline> lines;
    for (const Trace& trace : curves_.traces()) {
      for (const Outline& outline : trace.outlines) {
        lines.emplace_back();
        for (const Place& place : outline) lines.back().push_back(vertex_of(study_, place));
      }
    }
    faces_ = geometry::subdivide(lines, thinnest_face);
    std::erase_if(faces_, [](const geometry::Face& face) { return face.clearance < thinnest_face; });
    has_more_faces_ = faces_.size() > most_faces_described;
    faces_.resize(std::min(faces_.size(), most_faces_described));
  }

  void audit() {
    study_.report("checking the regions");
    audits_.assign(faces_.size(), {});
    for (std::size_t k = 0; k < faces_.size(); ++k) {
      const Place sample = place_of(study_, faces_[k].sample);
      audits_[k].contents = cut_through(0, sample).contents_at(sample);
    }
    for (const Progress& each : cuts_) {
      for (const Site& site : each.cut->sites()) {
        const geometry::Vertex vertex = vertex_of(study_, site.parameters);
        const auto face =
            std::ranges::find_if(faces_, [&](const geometry::Face& f) { return is_well_inside(f, vertex); });
        if (face == faces_.end()) continue;
        Audit& verdict = audits_[face - faces_.begin()];
        const Cut::Contents here = each.cut->contents_at(site.parameters);
        const Place place{site.parameters[0], site.parameters[1]};
        if (stable_in_words(study_.system, here) != stable_in_words(study_.system, verdict.contents))
          verdict.other_label = place;
        if (unstable_counts(here) != unstable_counts(verdict.contents)) verdict.other_counts = place;
        for (const Fate& fate : site.fates) {
          if (is_unfollowed(fate, each.cut->branches())) verdict.unfollowed = place;
          if (fate.kind == AttractorKind::chaos || fate.kind == AttractorKind::torus)
            verdict.aperiodic.insert(fate.kind);
        }
      }
    }
  }

  void report_cuts(Result& result) const {
    for (const Progress& each : cuts_) {
      for (const Trace& trace : each.cut->branches().traces()) {
        if (trace.borders.empty()) continue;
        return results::warn(
            result, fmt::format("the curves of border collisions are not followed, so regions may lack "
                                "a boundary: one passes {}",
                                study_.describe(trace.borders.front())));
      }
    }
  }

  Region describe(std::size_t index, Result& result) const {
    const geometry::Face& face = faces_[index];
    const Audit& verdict = audits_[index];
    const auto outline = [&](const geometry::Polyline& ring) {
      Outline places;
      for (const geometry::Vertex vertex : ring) places.push_back(place_of(study_, vertex));
      return places;
    };
    Region region{.boundary = outline(face.boundary),
                  .sample = place_of(study_, face.sample),
                  .equilibria = verdict.contents.fixed_points,
                  .label = stable_in_words(study_.system, verdict.contents),
                  .cycles = verdict.contents.stable_cycles};
    for (const geometry::Polyline& hole : face.holes) region.holes.push_back(outline(hole));
    if (longest_period_ > 1 && region.label.starts_with("no stable")) {
      region.label = fmt::format("no stable period up to {}", longest_period_);
      std::vector<std::string_view> kinds;
      for (const AttractorKind kind : verdict.aperiodic) kinds.push_back(to_string(kind));
      if (!kinds.empty()) region.label += fmt::format("; {} found", fmt::join(kinds, " and "));
    }
    const std::string around = "the region around " + study_.describe(region.sample);
    if (verdict.other_label) {
      results::warn(result, fmt::format("a curve is missing: what is stable in {} differs at {}", around,
                                        study_.describe(*verdict.other_label)));
    } else if (verdict.unfollowed) {
      results::warn(result, fmt::format("{} lacks a stable orbit at {}, whose branch could not be followed",
                                        around, study_.describe(*verdict.unfollowed)));
    } else if (verdict.other_counts) {
      result.notes.push_back(
          fmt::format("in {}, the unstable fixed points differ at {}, with no curve between: one may "
                      "leave the domain or pass through infinity",
                      around, study_.describe(*verdict.other_counts)));
    }
    if (region.label == "stability unknown")
      results::warn(result, "the stability of a fixed point is unknown in " + around);
    return region;
  }

  struct Progress {
    std::unique_ptr<Cut> cut;
    bool explored = false;
    std::size_t curves_met = 0;
    std::size_t points_used = 0;
  };

  const curves::Study& study_;
  Context context_;
  BifurcationCurves curves_;
  int longest_period_ = 1;  // The longest period that counts.
  std::vector<Progress> cuts_;
  std::vector<geometry::Face> faces_;
  std::vector<Audit> audits_;
  bool has_more_faces_ = false;
};

}  // namespace

void diagram_in_two_parameters(const curves::Study& study, Result& result) {
  refuse_flow_settings(study);
  const std::vector<Range>& ranges = study.settings.vary;
  const curves::InitialEquilibria initial(
      study, {curves::sample_values(ranges[0], 4), curves::sample_values(ranges[1], 4)});
  initial.report(result);
  MapPlane plane(initial);
  plane.run();
  plane.report(result);
}

}  // namespace taufold::maps
