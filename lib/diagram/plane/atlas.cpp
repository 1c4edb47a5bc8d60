#include "diagram/plane/atlas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "curves/box.hpp"
#include "curves/parallel.hpp"
#include "curves/steady/kind.hpp"
#include "curves/steady/seeds.hpp"

namespace taufold::diagram {
namespace {

// A new cut within this share of the range from an old one would show the same.
constexpr double closest_cuts = 2e-3;
// A curve whose parameters move by no more than this, scaled, stays in one place but for rounding.
constexpr double least_move = 1e-11;

// A fold curve lends guesses to places within this share of the box.
constexpr double fold_reach = 0.03;
// They lie to either side of a row by this share of each state, and rows that are nearer lend none.
constexpr double beside_fold = 0.02;

// The two equilibria born at a fold stay close together in a small region, where a search may miss both.
void add_guesses_from_fold(const curves::Study& study, const curves::TracedCurve& curve,
                           const ParameterPair& place, std::vector<Equilibrium>& guesses) {
  const auto here = curves::vertex_of(study, place);
  std::vector<double> lent;
  const auto is_like = [](double a, double b) { return std::abs(a - b) <= beside_fold * std::abs(a); };
  for (const Solution& row : curve.branch.solutions) {
    const auto there = curves::vertex_of(study, row.parameters);
    if (std::hypot(there[0] - here[0], there[1] - here[1]) > fold_reach) continue;
    if (std::ranges::equal(lent, study.system_state(row), is_like)) continue;
    lent = study.system_state(row);
    for (const double factor : {1 - beside_fold, 1 + beside_fold}) {
      std::vector<double> state = lent;
      for (std::size_t i = 0; i < state.size(); ++i) state[i] *= curve.definition.pins[i] ? 1 : factor;
      guesses.push_back({std::move(state), {place.begin(), place.end()}, curve.definition.pins});
    }
  }
}

template <typename Item>
void append(std::vector<Item>& to, std::vector<Item> more) {
  to.insert(to.end(), std::make_move_iterator(more.begin()), std::make_move_iterator(more.end()));
}

// A trace that begins at a singular point may take most of its steps beside it.
const Vector& farthest_from_ends(const curves::Study& study, const curves::TracedCurve& traced) {
  const int p = study.system.size();
  const auto apart = [&](const Vector& a, const Vector& b) {
    return std::hypot((a[p] - b[p]) / study.scale(0, a[p]), (a[p + 1] - b[p + 1]) / study.scale(1, a[p + 1]));
  };
  return std::ranges::max_element(traced.nodes, {},
                                  [&](const continuation::Point& node) {
                                    return std::min(apart(node.u, traced.nodes.front().u),
                                                    apart(node.u, traced.nodes.back().u));
                                  })
      ->u;
}

}  // namespace

// Guesses, by linear interpolation, for the equilibria of a cut at one value of its parameter.
std::vector<Equilibrium> Atlas::crossings(const Line& line, double value) const {
  const int size = initial_.study.system.size();
  const int index = size + line.cut.varied;
  std::vector<Equilibrium> found;
  for (const curves::TracedCurve& branch : line.branches) {
    for (std::size_t k = 1; k < branch.nodes.size(); ++k) {
      const Vector& a = branch.nodes[k - 1].u;
      const Vector& b = branch.nodes[k].u;
      if ((a[index] < value) == (b[index] < value)) continue;
      const Vector u = a + (value - a[index]) / (b[index] - a[index]) * (b - a);
      found.push_back({{u.data(), u.data() + size}, line.cut.parameters, branch.definition.pins});
      found.back().parameters[line.cut.varied] = value;
    }
  }
  return found;
}

// From the cuts that it crosses.
std::vector<Equilibrium> Atlas::seeds_on(const Cut& cut) const {
  std::vector<Equilibrium> seeds;
  equilibria::Search search(initial_.search);
  for (const Line& line : lines_) {
    if (line.cut.varied == cut.varied) continue;
    for (Equilibrium& guess : crossings(line, cut.parameters[line.cut.varied])) {
      if (search.refine(guess, 8)) seeds.push_back(std::move(guess));
    }
  }
  return seeds;
}

std::vector<curves::TracedCurve> Atlas::branches_along(const Cut& cut) const {
  return trace_branches(initial_, cut, seeds_on(cut), curves::Detail::full);
}

void Atlas::add_cuts(int varied, std::span<const double> values, std::span<const Equilibrium> equilibria) {
  const int held = 1 - varied;
  std::vector<Line> added(values.size());
  initial_.study.report("following branches along cuts");
  initial_.study.in_parallel(static_cast<int>(values.size()), [&](int k) {
    Cut& cut = added[k].cut;
    cut = {varied, {values[k], values[k]}};
    std::vector<Equilibrium> seeds;
    std::ranges::copy_if(equilibria, std::back_inserter(seeds),
                         [&](const Equilibrium& point) { return point.parameters[held] == values[k]; });
    append(seeds, seeds_on(cut));
    added[k].branches = trace_branches(initial_, cut, std::move(seeds), curves::Detail::seeds);
  });
  append(lines_, std::move(added));
}

void Atlas::chase_near_misses() {
  constexpr int most_rounds = 8;
  constexpr std::size_t cuts_in_a_round = 3;
  std::size_t first = 0;
  double widest = INFINITY;
  for (int round = 0; round < most_rounds && first < lines_.size() && !initial_.study.cancelled(); ++round) {
    std::vector<std::pair<curves::NearMiss, int>> misses;  // With the parameter that varied.
    for (; first < lines_.size(); ++first) {
      for (const curves::TracedCurve& branch : lines_[first].branches) {
        for (const curves::NearMiss& miss : branch.near_misses) {
          if (miss.gap < 0.9 * widest && miss.distance < 2)
            misses.emplace_back(miss, lines_[first].cut.varied);
        }
      }
    }
    std::ranges::stable_sort(misses, {}, [](const auto& each) { return each.first.distance; });
    widest = 0;
    for (const auto& [miss, varied] : misses) {
      const Range& range = initial_.study.settings.vary[varied];
      const auto beside = [&, value = miss.value, varied = varied](const Line& line) {
        return line.cut.varied != varied && std::abs(curves::fraction_of(range, line.cut.parameters[varied]) -
                                                     curves::fraction_of(range, value)) < closest_cuts;
      };
      if (lines_.size() >= first + cuts_in_a_round || std::ranges::any_of(lines_, beside)) continue;
      add_cuts(1 - varied, {&miss.value, 1}, {});
      widest = std::max(widest, miss.gap);
    }
  }
}

void Atlas::trace_curves() {
  // A cut along an edge of the box may be nearly singular, so the seeds from the middle come first.
  const auto off_centre = [&](const Line& line) {
    const int held = 1 - line.cut.varied;
    return std::abs(curves::fraction_of(initial_.study.settings.vary[held], line.cut.parameters[held]) - 0.5);
  };
  std::ranges::stable_sort(lines_.begin() + static_cast<std::ptrdiff_t>(lines_used_), lines_.end(), {},
                           off_centre);
  std::vector<curves::Seed> seeds;
  for (; lines_used_ < lines_.size(); ++lines_used_) {
    for (const curves::TracedCurve& branch : lines_[lines_used_].branches)
      append(seeds, seeds_on_cut(initial_, branch));
  }
  while (!seeds.empty() && !is_full() && !initial_.study.cancelled()) {
    const std::size_t first = curves_.size();
    trace_seeds(std::move(seeds));
    seeds = std::exchange(mistaken_, {});
    for (std::size_t k = first; k < curves_.size(); ++k)
      append(seeds, seeds_on_curve(initial_, curves_[k], curves_));
  }
}

bool Atlas::is_new(Candidate& candidate) const {
  for (; candidate.context && candidate.compared < curves_.size(); ++candidate.compared) {
    if (covers(curves_[candidate.compared], *candidate.context, candidate.seed.u)) candidate.context.reset();
  }
  return candidate.context != nullptr;
}

// Several threads trace the next seeds that are on no known curve. The curves are then kept in the order of
// their seeds, as one thread would have found them, so a curve traced twice in one batch is only time lost.
void Atlas::trace_seeds(std::vector<curves::Seed> seeds) {
  const curves::Study& study = initial_.study;
  const auto threads = static_cast<std::size_t>(curves::thread_count(study.options.threads));
  for (std::size_t next = 0; next < seeds.size() && !is_full() && !study.cancelled();) {
    std::vector<Candidate> batch;
    for (; next < seeds.size() && batch.size() < threads; ++next) {
      Candidate candidate{seeds[next], std::make_unique<curves::CurveContext>(initial_, seeds[next])};
      const auto point = candidate.context->settle(candidate.seed);
      if (!point) continue;
      candidate.seed.u = point->u;
      if (is_new(candidate)) batch.push_back(std::move(candidate));
    }
    study.report(fmt::format("following curve {}", curves_.size() + 1));
    study.in_parallel(static_cast<int>(batch.size()), [&](int k) {
      const curves::Seed& seed = batch[k].seed;
      batch[k].traced =
          trace(initial_, seed, is_border(seed.definition) ? curves::Detail::outline : curves::Detail::full);
    });
    for (Candidate& candidate : batch) {
      if (is_new(candidate)) keep(candidate);
    }
  }
}

// It runs along a continuum of equilibria, and not through the plane.
bool Atlas::stays_in_place(const curves::TracedCurve& traced) const {
  const curves::Study& study = initial_.study;
  const Vector& first = traced.nodes.front().u;
  const bool ended = std::ranges::count(traced.branch.ends, End::stalled) == 0;
  return ended && std::ranges::all_of(traced.nodes, [&](const continuation::Point& node) {
           const auto moved = [&](int k) {
             const int index = study.system.size() + k;
             return std::abs(node.u[index] - first[index]) > least_move * study.scale(k, first[index]);
           };
           return !moved(0) && !moved(1);
         });
}

// A seed may lie in the small gap before a singular end of a known curve; an ordinary point of its trace does
// not.
void Atlas::keep(Candidate& candidate) {
  curves::TracedCurve& traced = *candidate.traced;
  if (traced.nodes.size() < 2 || is_full() || stays_in_place(traced)) return;
  if (const std::optional<curves::Seed> truer =
          curves::steady_kind(traced.definition.kind).true_seed(initial_, traced))
    return mistaken_.push_back(*truer);
  for (const Vector& u : {ordinary_point(traced), farthest_from_ends(initial_.study, traced)}) {
    const curves::Seed middle{traced.definition, u, {}, candidate.seed.hold};
    Candidate again{middle, std::make_unique<curves::CurveContext>(initial_, middle)};
    if (!is_new(again)) return;
  }
  curves_.push_back(std::move(traced));
}

std::vector<Equilibrium> Atlas::equilibria_at(equilibria::Search& search, const ParameterPair& place,
                                              double effort) const {
  if (initial_.study.system.form.has_responses) return {};
  const auto gap = [&](const Line& line) {
    const int held = 1 - line.cut.varied;
    const Range& range = initial_.study.settings.vary[held];
    return std::abs(curves::fraction_of(range, line.cut.parameters[held]) -
                    curves::fraction_of(range, place[held]));
  };
  std::vector<const Line*> nearest;
  for (const Line& line : lines_) nearest.push_back(&line);
  std::ranges::stable_sort(nearest, {}, [&](const Line* line) { return gap(*line); });
  const bool on_cuts = nearest.size() > 1 && gap(*nearest[1]) == 0;
  nearest.resize(std::min<std::size_t>(nearest.size(), on_cuts ? 2 : 3));

  std::vector<Equilibrium> guesses;
  for (const Line* line : nearest) append(guesses, crossings(*line, place[line->cut.varied]));
  const bool searches = initial_.searches_everywhere();
  for (const curves::TracedCurve& curve : curves()) {
    if (searches && curve.definition.kind == Kind::fold)
      add_guesses_from_fold(initial_.study, curve, place, guesses);
  }
  std::vector<Equilibrium> found = search.find_all(place, guesses, searches ? effort : 0).equilibria;
  if (!searches) {
    std::erase_if(found, [&](const Equilibrium& point) {
      return std::ranges::find(guesses, point.pins, &Equilibrium::pins) == guesses.end();
    });
  }
  return found;
}

}  // namespace taufold::diagram
