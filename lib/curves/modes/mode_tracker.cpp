#include "curves/modes/mode_tracker.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace taufold::curves {
namespace {

// A step takes the modes with k^2 <= reach_margin * the bound, at any of the places where that is computed.
constexpr double reach_margin = 1.2;

// A mode may pass through a whole band of unstable wavenumbers in one step. So the step is divided until no
// damping changes by more than the factor exp(largest_damping_change), into most_pieces at most.
constexpr double largest_damping_change = 0.3;
constexpr int most_pieces = 12;

}  // namespace

// Each mode may have a curve, which meets all the others.
int most_followed_modes(const Study& study) {
  const std::int64_t most = study.allowance(study.settings.vary.size() > 1 ? 250 : 1000);
  return static_cast<int>(std::clamp<std::int64_t>(most, 1, equilibria::most_counted_modes));
}

std::optional<spectrum::PathPoint> ModeTracker::path_point(const continuation::Point& point, Mode mode) {
  equilibria::ModalState& modes = context_.modes_at(point.u);
  const std::vector<double> direction =
      modes.push_forward(mode, {point.tangent.data(), static_cast<std::size_t>(context_.inputs())});
  std::optional<spectrum::PathPoint> result = path_point_of(modes.in_mode(mode), direction);
  if (result) result->held = context_.held_root(point.u, mode);
  return result;
}

std::optional<std::vector<Mode>> ModeTracker::modes_in(const continuation::Arc& arc, ModeStep& step) {
  const int most = most_followed_modes(context_.initial.study);
  std::set<Mode> all;
  if (context_.definition.mode != equilibria::uniform_mode) all.insert(context_.definition.mode);
  bool bounded = true;
  bool essential = true;
  for (const double fraction : {0.0, 0.25, 0.5, 0.75, 1.0}) {
    const Vector u = fraction == 0   ? arc.start().u
                     : fraction == 1 ? arc.end().u
                                     : arc.interpolate(fraction * arc.length()).u;
    equilibria::ModalState& modes = context_.modes_at(u);
    const equilibria::ModeReach reach = mode_reach(modes);
    essential = essential && reach.essential;
    if (const auto here = modes.modes_up_to(reach_margin * reach.kappa, most)) {
      all.insert(here->begin(), here->end());
      step.partly_bounded = true;
    } else {
      bounded = false;
      step.trouble = unbounded_modes_text(reach, most);
    }
  }
  if (essential) step.trouble.clear();
  if (!bounded) return {};
  return std::vector(all.begin(), all.end());
}

std::vector<continuation::ArcPoint> ModeTracker::knots_of(const continuation::Arc& arc) {
  const auto dampings = [&](const Vector& u, Mode mode) {
    const auto all = context_.modes_at(u).in_mode(mode).parameters();
    return std::vector(all.begin() + (context_.inputs() - context_.size()), all.end());
  };
  double change = 0;
  for (const Mode mode : {Mode{1, 0}, Mode{0, 1}}) {
    const std::vector<double> before = dampings(arc.start().u, mode);
    const std::vector<double> after = dampings(arc.end().u, mode);
    for (std::size_t k = 0; k < before.size(); ++k) {
      if (before[k] != after[k])
        change = std::max(change, std::abs(std::log(std::abs(after[k] / before[k]))));
    }
  }
  const int pieces = 1 + static_cast<int>(std::min(change / largest_damping_change, most_pieces - 1.0));
  std::vector knots{arc.start()};
  for (int piece = 1; piece < pieces; ++piece) knots.push_back(arc.at(arc.length() * piece / pieces));
  knots.push_back(arc.end());
  return knots;
}

void ModeTracker::rescale_to(const continuation::Arc& arc) {
  const std::optional<double> factor =
      is_at(arc.start().u) ? velocity_factor(arc, point_.tangent) : std::nullopt;
  if (!factor) return tracked_.clear();
  for (auto& [mode, spectrum] : tracked_) spectrum.rescale(*factor);
  point_.tangent = arc.start().tangent;
}

// The roots of an isolated block are those of the uniform mode over again.
std::vector<bool> ModeTracker::silent_at(const Vector& u) {
  equilibria::ModalState& modes = context_.modes_at(u);
  std::vector<bool> silent = modes.across_edge(context_.search.domain(), context_.equilibrium(u));
  const spectrum::WavenumberFamily family = modes.family();
  for (int i = 0; i < std::ssize(silent); ++i) silent[i] = silent[i] || family.is_isolated(i);
  return silent;
}

void ModeTracker::follow(const continuation::Arc& arc, std::span<const continuation::ArcPoint> knots,
                         Mode mode, ModeStep& step) {
  const spectrum::TrackingOptions options;
  spectrum::TrackedSpectrum current;
  if (const auto known = tracked_.find(mode); known != tracked_.end()) {
    current = known->second;
  } else if (std::optional<spectrum::PathPoint> start = path_point(knots.front(), mode)) {
    current = start_tracking(std::move(*start), options);
  } else {
    return;  // Nor has the uniform mode a linearisation there, and that is told.
  }
  spectrum::Spectrum first = detail_ == Detail::seeds ? current.spectrum : spectrum::Spectrum();
  for (std::size_t k = 1; k < knots.size(); ++k) {
    const double offset = knots[k - 1].position;
    std::optional<spectrum::PathPoint> end = path_point(knots[k], mode);
    if (!end) return;
    const spectrum::Path path = [&](double position) { return path_point(arc.at(offset + position), mode); };
    spectrum::TrackedStep piece =
        track_roots(path, current, std::move(*end), knots[k].position - offset, options);
    step.resolved = step.resolved && piece.resolved;
    step.next_step = std::min(step.next_step, std::max(piece.next_step, arc.length() / 2));
    for (spectrum::RootEvent& event : piece.events) {
      event.position += offset;
      // A block may become isolated where the branch ends on a face.
      const bool at_end = event.position > arc.length() - near_end;
      if (!(at_end ? silent_at(arc.end().u) : silent_)[event.root.block])
        step.crossings.push_back({mode, std::move(event)});
    }
    current = std::move(piece.end);
  }
  if (detail_ == Detail::seeds) {
    std::erase_if(first.roots, [&](const spectrum::Root& root) -> bool { return silent_[root.block]; });
    find_near_misses(context_, arc, first, current.spectrum, step.near_misses, mode);
  }
  step.end.emplace(mode, std::move(current));
}

ModeStep ModeTracker::track(const continuation::Arc& arc) {
  ModeStep step;
  if (!active_) return step;
  const std::optional<std::vector<Mode>> candidates = modes_in(arc, step);
  if (!candidates) return step;
  rescale_to(arc);

  silent_ = silent_at(arc.interpolate(arc.length() / 2).u);
  const std::vector<continuation::ArcPoint> knots = knots_of(arc);
  for (const Mode mode : *candidates) follow(arc, knots, mode, step);
  return step;
}

void ModeTracker::accept(const continuation::Arc& arc, ModeStep step) {
  if (!active_) return;
  point_ = {arc.end().u, arc.end().tangent};
  tracked_ = std::move(step.end);
}

}  // namespace taufold::curves
