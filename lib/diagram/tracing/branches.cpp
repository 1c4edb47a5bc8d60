#include "diagram/tracing/branches.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>

#include "diagram/tracing/events.hpp"

namespace taufold::diagram {
namespace {

constexpr std::size_t most_branches = 400;

// Decides which branch to follow next along one cut.
class BranchFinder {
 public:
  BranchFinder(const Survey& survey, const Cut& cut, Detail detail)
      : survey_(survey),
        cut_(cut),
        detail_(detail),
        search_(survey.search),
        size_(survey.study.system.size()) {}

  std::vector<Trace> run(std::vector<Equilibrium> seeds) {
    // Branches on faces come first: there a branch point is a regular point. Seeds from the middle of the
    // range come before those at its ends, where a model may be nearly singular.
    const Range& range = survey_.study.settings.vary[cut_.varied];
    std::ranges::stable_sort(seeds, {}, [&](const Equilibrium& seed) {
      return std::pair(std::ranges::count(seed.pins, false),
                       std::abs(fraction_of(range, seed.parameters[cut_.varied]) - 0.5));
    });
    for (const Equilibrium& seed : seeds) follow_unless_known(seed);
    if (survey_.searches()) {
      roam(range);
      const Range& core = survey_.study.core[cut_.varied];
      if (is_narrower(core, range)) roam(core);
    }
    // Switching may add traces.
    switching_ = true;
    for (std::size_t k = 0; k < traces_.size() && !survey_.study.system.characteristic_variable; ++k) {
      for (const Finding& finding : traces_[k].findings) {
        if (finding.kind == Kind::branch) switch_at(finding, traces_[k]);
      }
      for (const Equilibrium& point : traces_[k].beyond_jumps) follow_unless_known(point);
    }
    return {std::make_move_iterator(traces_.begin()), std::make_move_iterator(traces_.end())};
  }

 private:
  std::optional<int> held() const {
    return cut_.parameters.size() == 2 ? std::optional(1 - cut_.varied) : std::nullopt;
  }

  void roam(const Range& range) {
    const equilibria::Roaming roaming{cut_.varied, range.low, range.high};
    const int starts = detail_ == Detail::full ? 32 : 12;
    for (const Equilibrium& seed : search_.roam(cut_.parameters, {&roaming, 1}, starts))
      follow_unless_known(seed);
  }

  Locus& locus_of(const Seed& seed) {
    const auto locus = std::ranges::find(loci_, seed.definition.pins,
                                         [](const Locus& each) { return each.definition.pins; });
    return locus == loci_.end() ? loci_.emplace_back(survey_, seed) : *locus;
  }

  bool is_known(const Seed& seed, const Vector& u) {
    return std::ranges::any_of(traces_, [&](const Trace& known) { return covers(known, locus_of(seed), u); });
  }

  // A branch may end at a corner from one side, and pass it from the other. Then the later trace holds the
  // earlier one, and more. Switching keeps pointers into the traces, so none is dropped once it has begun.
  void drop_parts_of(const Trace& whole, const Seed& seed) {
    const auto length = [](const Trace& each) {
      return std::reduce(each.lengths.begin(), each.lengths.end());
    };
    if (switching_) return;
    std::erase_if(traces_, [&](const Trace& known) {
      return known.nodes.size() >= 2 && known.definition.pins == whole.definition.pins &&
             length(known) + 0.01 < 0.98 * length(whole) &&
             covers(whole, locus_of(seed), ordinary_point(known));
    });
  }

  void follow_unless_known(const Equilibrium& point) {
    if (lies_beyond_unbounded_end(point)) return;
    const Seed seed{.definition = {.pins = point.pins, .held = held()}, .u = unknowns_of(point)};
    if (!is_known(seed, seed.u)) follow(seed);
  }

  bool lies_beyond_unbounded_end(const Equilibrium& point) const {
    for (const Trace& known : traces_) {
      if (std::ranges::count(known.branch.ends, End::unbounded) == 0 || known.definition.pins != point.pins)
        continue;
      for (const Finding& exit : known.exits) {
        const equilibria::Level& level = exit.level;
        const bool far = level.of == equilibria::Level::Of::state &&
                         std::abs(level.value) >= 1e-3 * survey_.horizon[level.index];
        if (far && point.state[level.index] / level.value > 1) return true;
      }
    }
    return false;
  }

  void follow(const Seed& seed) {
    if (survey_.study.cancelled()) return;
    if (traces_.size() >= most_branches) {
      traces_.back().warnings = {
          fmt::format("the limit of {} branches is reached; there are more", most_branches)};
      return;
    }
    if (detail_ == Detail::full) survey_.study.report(fmt::format("following branch {}", traces_.size() + 1));
    Trace traced = trace(survey_, seed, detail_);
    const auto is_failure = [](End end) { return end == End::stalled || end == End::limit; };
    const bool failed = std::ranges::any_of(traced.branch.ends, is_failure) && !traced.nodes.empty();
    if (traced.nodes.size() < 2 && !failed) return;
    if (traced.nodes.size() >= 2) {
      // A seed from a nearly singular place may not show on which face its branch lies.
      const Vector& u = ordinary_point(traced);
      Equilibrium middle{{u.data(), u.data() + size_}, {u.data() + size_, u.data() + u.size()}};
      search_.domain().pin(search_.steady(), middle, survey_.frame.sizes, 1e-15);
      if (std::ranges::count(middle.pins, true) > std::ranges::count(seed.definition.pins, true)) {
        return follow_unless_known(middle);
      }
      drop_parts_of(traced, seed);
      if (is_known(seed, u)) return;
    }
    traces_.push_back(std::move(traced));
  }

  // Whether a traced branch runs through u in this direction.
  bool is_taken(Locus& locus, const Vector& u, const Vector& direction) {
    const Vector scale = locus.input_scale(u);
    const auto parallel = [&](const Vector& tangent) {
      return std::abs(tangent.cwiseQuotient(scale).normalized().dot(
                 direction.cwiseQuotient(scale).normalized())) > 1 - 1e-7;
    };
    for (const Trace& known : traces_) {
      for (const Finding& finding : known.findings) {
        if (finding.kind != Kind::branch || locus.distance(u, finding.point.u) > 1e-6) continue;
        if (parallel(finding.point.tangent)) return true;
      }
    }
    return false;
  }

  void switch_at(const Finding& finding, Trace& on) {
    const Vector& u = finding.point.u;
    Seed crossing{.definition = {.kind = Kind::branch, .pins = equilibria::Pins(size_), .held = held()},
                  .u = Vector::Zero(u.size() + 2)};
    crossing.u.head(u.size()) = u;
    Locus locus(survey_, crossing);
    const auto same = [&](const Finding* other) {
      return locus.distance(u, other->point.u) < blur_of(*other);
    };
    if (std::ranges::any_of(visited_, same)) return;
    visited_.push_back(&finding);

    auto& condition = static_cast<equilibria::Crossing&>(*locus.problem.condition());
    std::vector<Vector> directions;
    if (finding.root.multiplicity == 1) directions = condition.branch_directions(locus.problem.at(u));
    if (directions.empty() && search_around(locus, u) <= 2 && finding.root.multiplicity > 1) {
      on.notes.push_back(
          fmt::format("several roots are zero at {}, and no isolated equilibria were found to leave there; a "
                      "symmetry may make whole families",
                      survey_.study.describe(locus.equilibrium(u).parameters)));
    }
    for (Vector& direction : directions) {
      if (is_taken(locus, u, direction)) continue;
      direction /= continuation::scaled_norm(direction, locus.input_scale(u));
      if (direction[size_ + cut_.varied] < 0) direction *= -1;
      Equilibrium beside = locus.equilibrium(u + 1e-3 * direction);
      search_.domain().pin(search_.steady(), beside, survey_.frame.sizes);
      for (int i = 0; i < size_; ++i) {
        if (beside.pins[i]) direction[i] = 0;
      }
      follow({.definition = {.pins = beside.pins, .held = held()}, .u = u, .tangent = direction});
    }
  }

  // Where more than two branches meet, as with a symmetry, they are sought a little to either side.
  // Returns how many equilibria lie near.
  int search_around(Locus& locus, const Vector& u) {
    int near = 0;
    const Range& range = survey_.study.settings.vary[cut_.varied];
    for (const double side : {-1.0, 1.0}) {
      Equilibrium centre = locus.equilibrium(u);
      double& parameter = centre.parameters[cut_.varied];
      parameter = std::clamp(parameter + side * 2e-3 * survey_.frame.parameter_scale(cut_.varied, parameter),
                             range.low, range.high);
      std::vector<Equilibrium> guesses(24 + 8 * std::min(size_, 16), centre);
      for (std::size_t k = 0; k < guesses.size(); ++k) {
        for (int i = 0; i < size_; ++i) {
          const double offset = 2 * equilibria::quasi_random(static_cast<int>(k), i) - 1;
          guesses[k].state[i] += (k % 2 == 0 ? 0.2 : 0.01) * offset * survey_.frame.sizes[i];
          guesses[k].state[i] =
              std::clamp(guesses[k].state[i], search_.domain().lower()[i], search_.domain().upper()[i]);
        }
      }
      for (const Equilibrium& found : search_.find_all(centre.parameters, guesses, 0).equilibria) {
        if (locus.distance(u, unknowns_of(found)) >= 0.3) continue;
        ++near;
        follow_unless_known(found);
      }
    }
    return near;
  }

  const Survey& survey_;
  const Cut& cut_;
  Detail detail_;
  equilibria::Search search_;
  int size_;
  std::deque<Trace> traces_;
  std::deque<Locus> loci_;  // One for each face, to tell whether a seed is on a known branch.
  std::vector<const Finding*> visited_;
  bool switching_ = false;
};

}  // namespace

std::vector<Trace> trace_branches(const Survey& survey, const Cut& cut, std::vector<Equilibrium> seeds,
                                  Detail detail) {
  return BranchFinder(survey, cut, detail).run(std::move(seeds));
}

}  // namespace taufold::diagram
