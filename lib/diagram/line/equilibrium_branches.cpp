#include "diagram/line/equilibrium_branches.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>

#include "curves/steady/events.hpp"
#include "curves/steady/singular_points.hpp"

namespace taufold::diagram {
namespace {

constexpr std::size_t most_branches = 400;
// An exit at this share of the escape bound, or more, is one to infinity.
constexpr double far_share = 1e-3;
// Two branches leave a point alike if |cos(angle)| > 1 - parallel_gap: the error of a singular tangent.
constexpr double parallel_gap = 1e-7;
// The face of a new branch is told this scaled distance along it.
constexpr double face_probe = 1e-3;

// Decides which branch to follow next along one cut. See docs/methods/diagrams.md.
class BranchFinder {
 public:
  BranchFinder(const curves::InitialEquilibria& initial, const Cut& cut, curves::Detail detail)
      : initial_(initial),
        cut_(cut),
        detail_(detail),
        search_(initial.search),
        size_(initial.study.system.size()) {}

  std::vector<curves::TracedCurve> run(std::vector<Equilibrium> seeds) {
    // Branches on faces come first: there a branch point is a regular point. Seeds from the middle of the
    // range come before those at its ends, where a model may be nearly singular.
    const Range& range = initial_.study.settings.vary[cut_.varied];
    std::ranges::stable_sort(seeds, {}, [&](const Equilibrium& seed) {
      return std::pair(std::ranges::count(seed.pins, false),
                       std::abs(curves::fraction_of(range, seed.parameters[cut_.varied]) - 0.5));
    });
    for (const Equilibrium& seed : seeds) follow_unless_known(seed);
    if (initial_.searches()) {
      roam(range);
      const Range& core = initial_.study.core[cut_.varied];
      if (curves::is_narrower(core, range)) roam(core);
    }
    // Switching may add traces.
    switching_ = true;
    for (std::size_t k = 0; k < traces_.size() && initial_.study.system.form.has_states; ++k) {
      for (const curves::SpecialPoint& special : traces_[k].special_points) {
        if (special.kind == Kind::branch) switch_at(special, traces_[k]);
      }
      for (const Equilibrium& point : traces_[k].beyond_jumps) follow_unless_known(point);
    }
    return {std::make_move_iterator(traces_.begin()), std::make_move_iterator(traces_.end())};
  }

 private:
  void roam(const Range& range) {
    const equilibria::Roaming roaming{cut_.varied, range.low, range.high};
    const int starts = detail_ == curves::Detail::full ? 32 : 12;
    for (const Equilibrium& seed : search_.roam(cut_.parameters, {&roaming, 1}, starts))
      follow_unless_known(seed);
  }

  curves::CurveContext& context_of(const curves::Seed& seed) {
    const auto context =
        std::ranges::find(contexts_, seed.definition.pins,
                          [](const curves::CurveContext& each) { return each.definition.pins; });
    return context == contexts_.end() ? contexts_.emplace_back(initial_, seed) : *context;
  }

  bool is_known(const curves::Seed& seed, const Vector& u) {
    return std::ranges::any_of(
        traces_, [&](const curves::TracedCurve& known) { return covers(known, context_of(seed), u); });
  }

  // A branch may end at a corner from one side, and pass it from the other. Then the later trace holds the
  // earlier one, and more. Switching keeps pointers into the traces, so none is dropped once it has begun.
  void drop_parts_of(const curves::TracedCurve& whole, const curves::Seed& seed) {
    const auto length = [](const curves::TracedCurve& each) {
      return std::reduce(each.lengths.begin(), each.lengths.end());
    };
    if (switching_) return;
    std::erase_if(traces_, [&](const curves::TracedCurve& known) {
      return known.nodes.size() >= 2 && known.definition.pins == whole.definition.pins &&
             length(known) + 0.01 < 0.98 * length(whole) &&
             covers(whole, context_of(seed), ordinary_point(known));
    });
  }

  void follow_unless_known(const Equilibrium& point) {
    if (lies_beyond_unbounded_end(point)) return;
    const curves::Seed seed{.definition = {.pins = point.pins, .held = cut_.held()},
                            .u = curves::unknowns_of(point)};
    if (!is_known(seed, seed.u)) follow(seed);
  }

  bool lies_beyond_unbounded_end(const Equilibrium& point) const {
    for (const curves::TracedCurve& known : traces_) {
      if (std::ranges::count(known.branch.ends, End::unbounded) == 0 || known.definition.pins != point.pins)
        continue;
      for (const curves::SpecialPoint& exit : known.exits) {
        const equilibria::Level& level = exit.level;
        const bool far = level.of == equilibria::Level::Of::state &&
                         std::abs(level.value) >= far_share * initial_.escape_bounds[level.index];
        if (far && point.state[level.index] / level.value > 1) return true;
      }
    }
    return false;
  }

  void follow(const curves::Seed& seed) {
    if (initial_.study.cancelled()) return;
    if (traces_.size() >= most_branches) {
      traces_.back().warnings = {
          fmt::format("the limit of {} branches is reached; there are more", most_branches)};
      return;
    }
    if (detail_ == curves::Detail::full)
      initial_.study.report(fmt::format("following branch {}", traces_.size() + 1));
    curves::TracedCurve traced = trace(initial_, seed, detail_);
    const auto is_failure = [](End end) { return end == End::stalled || end == End::limit; };
    const bool failed = std::ranges::any_of(traced.branch.ends, is_failure) && !traced.nodes.empty();
    if (traced.nodes.size() < 2 && !failed) return;
    if (traced.nodes.size() >= 2) {
      // A seed from a nearly singular place may not show on which face its branch lies.
      const Vector& u = ordinary_point(traced);
      Equilibrium middle{{u.data(), u.data() + size_}, {u.data() + size_, u.data() + u.size()}};
      search_.domain().pin(search_.steady(), middle, initial_.scaling.sizes);
      if (std::ranges::count(middle.pins, true) > std::ranges::count(seed.definition.pins, true)) {
        return follow_unless_known(middle);
      }
      drop_parts_of(traced, seed);
      if (is_known(seed, u)) return;
    }
    traces_.push_back(std::move(traced));
  }

  // Whether a traced branch runs through u in this direction.
  bool is_taken(curves::CurveContext& context, const Vector& u, const Vector& direction) {
    const Vector scale = context.input_scale(u);
    const auto parallel = [&](const Vector& tangent) {
      return std::abs(tangent.cwiseQuotient(scale).normalized().dot(
                 direction.cwiseQuotient(scale).normalized())) > 1 - parallel_gap;
    };
    for (const curves::TracedCurve& known : traces_) {
      for (const curves::SpecialPoint& special : known.special_points) {
        if (special.kind != Kind::branch || context.distance(u, special.point.u) > curves::same_special_point)
          continue;
        if (parallel(special.point.tangent)) return true;
      }
    }
    return false;
  }

  void switch_at(const curves::SpecialPoint& special, curves::TracedCurve& on) {
    const Vector& u = special.point.u;
    curves::Seed crossing{
        .definition = {.kind = Kind::branch, .pins = equilibria::Pins(size_), .held = cut_.held()},
        .u = Vector::Zero(u.size() + 2)};
    crossing.u.head(u.size()) = u;
    curves::CurveContext context(initial_, crossing);
    const auto same = [&](const curves::SpecialPoint* other) {
      return context.distance(u, other->point.u) < blur_of(*other);
    };
    if (std::ranges::any_of(visited_, same)) return;
    visited_.push_back(&special);

    auto& condition = static_cast<equilibria::Crossing&>(*context.problem.condition());
    std::vector<Vector> directions;
    if (special.root.multiplicity == 1 && !special.touching)
      directions = condition.branch_directions(context.problem.at(u));
    if (directions.empty() && search_around(context, u) <= 2 && special.root.multiplicity > 1) {
      on.notes.push_back(
          fmt::format("several roots are zero at {}, and no isolated equilibria were found to leave there; a "
                      "symmetry may make whole families",
                      initial_.study.describe(context.equilibrium(u).parameters)));
    }
    for (Vector& direction : directions) {
      if (is_taken(context, u, direction)) continue;
      direction /= continuation::scaled_norm(direction, context.input_scale(u));
      if (direction[size_ + cut_.varied] < 0) direction *= -1;
      Equilibrium beside = context.equilibrium(u + face_probe * direction);
      search_.domain().pin(search_.steady(), beside, initial_.scaling.sizes);
      for (int i = 0; i < size_; ++i) {
        if (beside.pins[i]) direction[i] = 0;
      }
      follow({.definition = {.pins = beside.pins, .held = cut_.held()}, .u = u, .tangent = direction});
    }
  }

  // Where more than two branches meet, as with a symmetry, they are sought a little to either side.
  // Returns how many equilibria lie near.
  std::size_t search_around(curves::CurveContext& context, const Vector& u) {
    const std::vector<Equilibrium> near = equilibria_around(context, u);
    for (const Equilibrium& point : near) follow_unless_known(point);
    return near.size();
  }

  const curves::InitialEquilibria& initial_;
  const Cut& cut_;
  curves::Detail detail_;
  equilibria::Search search_;
  int size_;
  std::deque<curves::TracedCurve> traces_;
  std::deque<curves::CurveContext>
      contexts_;  // One for each face, to tell whether a seed is on a known branch.
  std::vector<const curves::SpecialPoint*> visited_;
  bool switching_ = false;
};

}  // namespace

std::vector<curves::TracedCurve> trace_branches(const curves::InitialEquilibria& initial, const Cut& cut,
                                                std::vector<Equilibrium> seeds, curves::Detail detail) {
  return BranchFinder(initial, cut, detail).run(std::move(seeds));
}

}  // namespace taufold::diagram
