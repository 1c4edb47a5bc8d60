#include "attractors/starts.hpp"

#include <cmath>
#include <numbers>

#include "attractors/description.hpp"
#include "attractors/traps.hpp"
#include "model/algebra/traversal.hpp"

namespace taufold::attractors {
namespace {

// Pushes, as shares of a state's magnitude. The first only breaks symmetries. The second must leave a saddle
// along its unstable direction, and is at most a tenth of the way to the next equilibrium.
constexpr double symmetry_push = 1e-4;
constexpr double saddle_push = 1e-2;
// As a share of its swings; more than a known cycle may be off.
constexpr double cycle_push = 0.06;
// A reshaped cycle has from 1 + least_stretch to 1 + most_stretch times its swings.
constexpr double least_stretch = -0.8;
constexpr double most_stretch = 0.6;
constexpr double least_inner_share = 0.3;
// A population that is absent starts at this share of its size.
constexpr double introduced = 1e-4;

constexpr int history_pieces = 12;
// Seeded starts lie in the box of what is known, widened by each of these factors in turn. The last is drawn
// up to further_widening times as large: what is known may be tiny beside a cycle that surrounds it.
constexpr std::array widenings{1.5, 3.0, 1.5, 10.0};
constexpr double further_widening = 50;
// In that box, a population is at least this share of its largest value.
constexpr double rarest_seed = 1e-3;
constexpr int most_draws = 40;

class StartMaker {
 public:
  explicit StartMaker(SearchContext& context)
      : context_(context), size_(context.size()), box_(size_), rare_(size_) {
    for (int i = 0; i < size_; ++i) {
      initial_.push_back(
          model::value_at(context.system.graph, context.system.initial[i], context.query.parameters));
      if (!std::isfinite(initial_[i])) initial_[i] = 0;
      rare_[i] = context.space.sizes[i];
      include(i, initial_[i]);
      for (const KnownEquilibrium& equilibrium : context.query.equilibria) include(i, equilibrium.state[i]);
      for (const KnownCycle& cycle : context.query.cycles) include(i, cycle.profile);
      for (const Samples& carried : context.query.carried) include(i, carried);
    }
  }

  void add_carried(const Samples& samples) { add_sampled(samples, false, small_shifts(), 0); }

  void add_initial() {
    model::Tape tape(context_.system.graph, context_.system.history);
    tape.set_parameters(context_.query.parameters);
    std::vector<double> variables(context_.system.time_variable() + 1);
    Samples samples{even_knots(initial_), std::vector<std::vector<double>>(size_)};
    std::vector<double> values(size_);
    for (const double time : samples.times) {
      variables.back() = time;
      tape.evaluate(variables, values);
      for (int i = 0; i < size_; ++i) {
        samples.states[i].push_back(time < 0 && std::isfinite(values[i]) ? values[i] : initial_[i]);
      }
    }
    add_sampled(samples, false, small_shifts(), 0);
  }

  // A random direction and its opposite lie on either side of the stable manifold.
  void add_sides(const KnownEquilibrium& equilibrium) {
    const PointTrap place(context_, equilibrium.state);
    double share = saddle_push;
    for (const KnownEquilibrium& other : context_.query.equilibria) {
      const double gap = place.distance(context_, other.state);
      if (gap > 0) share = std::min(share, std::max(gap / 10, symmetry_push));
    }
    std::vector<double> direction(size_);
    for (double& component : direction) component = context_.random.push();
    for (const double side : {share, -share}) {
      std::vector<double> state(size_);
      for (int i = 0; i < size_; ++i) state[i] = pushed(i, equilibrium.state[i], side * direction[i]);
      add(even_knots(state), state, [&](double, int i) { return context_.held(i, state[i]); });
    }
  }

  // Inside and outside it, and to either side in a random direction.
  void add_sides(const KnownCycle& cycle) {
    std::vector<double> shifts(size_);
    for (double& shift : shifts) shift = context_.random.push() / 2;
    add_sampled(cycle.profile, true, shifts, cycle_push);
    add_sampled(cycle.profile, true, shifts, -cycle_push);
  }

  // What lies between two attractors, or just outside one, often oscillates at much their pace.
  void add_reshaped(const KnownCycle& cycle) {
    std::vector<double> shifts(size_);
    for (double& shift : shifts) shift = context_.random.fraction() - 0.5;
    add_sampled(cycle.profile, true, shifts,
                std::lerp(least_stretch, most_stretch, context_.random.fraction()));
  }

  // At rest, part of the way from the equilibrium to a point of the box.
  void add_inner(const KnownEquilibrium& equilibrium, int index) {
    widening_ = 1;
    std::vector<double> state = draw(index, equilibrium.state);
    const double share = std::lerp(least_inner_share, 1.0, context_.random.fraction());
    for (int i = 0; i < size_; ++i) state[i] = std::lerp(equilibrium.state[i], state[i], share);
    add(even_knots(state), state, [&](double, int i) { return context_.held(i, state[i]); });
  }

  // The history swings between two points of the box, at a pace of its own in each state.
  void add_seeded(int index) {
    widening_ = widenings[index % widenings.size()];
    if (widening_ == widenings.back() && context_.query.far_starts)
      widening_ *= std::pow(further_widening, context_.random.fraction());
    const std::vector<double> present = draw(index, initial_);
    const std::vector<double> knots = even_knots(present);
    const std::vector<double> other = knots.size() > 1 ? draw(index, present) : present;
    std::vector<double> paces(size_);
    for (double& pace : paces) pace = knots.size() > 1 ? (1 + 9 * context_.random.fraction()) / -knots[0] : 0;
    // A delayed angle may lock to any of several speeds, so every other history turns, at up to twice its
    // rate.
    const double turning = index % 2 == 1 && knots.size() > 1 ? 2 * context_.random.fraction() : 0;
    const std::vector<double> rates = turning > 0 ? context_.rates_at(initial_) : present;
    add(knots, present, [&](double time, int i) {
      if (turning > 0 && context_.scale(i) == Scale::angle && std::isfinite(rates[i]))
        return present[i] + turning * rates[i] * time;
      return std::lerp(context_.held(i, present[i]), context_.held(i, other[i]),
                       (1 - std::cos(paces[i] * time)) / 2);
    });
  }

  std::vector<Orbit> take() { return std::move(starts_); }

 private:
  void include(int state, double value) {
    box_[state].include(value);
    if (value > 0) rare_[state] = std::min(rare_[state], value);
  }

  void include(int state, const Samples& samples) {
    if (samples.times.empty()) return;
    const Range range = SampledFunction(samples, false).plain_range(state);
    include(state, range.low);
    include(state, range.high);
  }

  std::vector<double> small_shifts() {
    std::vector<double> shifts(size_);
    for (double& shift : shifts) shift = context_.random.push();
    return shifts;
  }

  // Mirrored into the bounds. A population that has no bound may be pushed to the other side of its face.
  double pushed(int state, double value, double share) const {
    const double size = context_.space.sizes[state];
    double magnitude = context_.scale(state) == Scale::angle ? 1 : std::max(std::abs(value), size);
    if (context_.is_population(state) && value != 0) magnitude = std::abs(value);
    const double lower = context_.system.lower[state];
    const double upper = context_.system.upper[state];
    const double push = share * std::min(magnitude, upper - lower);
    value = std::clamp(value, lower, upper);
    return value + push < lower || value + push > upper ? value - push : value + push;
  }

  // From the longest lag at the state, or more if it varies, to zero.
  std::vector<double> even_knots(const std::vector<double>& state) {
    const double reach = (context_.flow.varying_lags ? 2 : 1) * context_.longest_lag_at(state);
    std::vector<double> knots;
    for (int k = history_pieces; k > 0 && reach > 0; --k) knots.push_back(-reach * k / history_pieces);
    knots.push_back(0);
    return knots;
  }

  // Each state is stretched about its middle, and shifted by `shifts` times the stretch and times a small
  // push.
  void add_sampled(const Samples& samples, bool periodic, const std::vector<double>& shifts, double stretch) {
    const SampledFunction function(samples, periodic);
    std::vector<Range> ranges(size_);
    for (int i = 0; i < size_; ++i) {
      for (const double value : samples.states[i]) ranges[i].include(value);
    }
    const auto column = [&](double time, int i) {
      const double value = function.column(samples.times.back() + time, i);
      const double middle = (ranges[i].low + ranges[i].high) / 2;
      if (function.is_logarithmic(i)) {
        return value + (stretch * std::min(ranges[i].width(), 1.0) + symmetry_push) * shifts[i];
      }
      if (value == 0 && context_.is_population(i)) return introduced * context_.space.sizes[i];
      const double outward = context_.scale(i) == Scale::angle ? 0 : value - middle;
      double change = stretch * (outward + shifts[i] * ranges[i].width());
      if (context_.is_population(i)) change = std::clamp(change, -std::abs(value) / 2, std::abs(value));
      return pushed(i, value + change, symmetry_push * shifts[i]);
    };
    const auto plain = [&](double time, int i) {
      return function.is_logarithmic(i) ? std::exp(column(time, i)) : column(time, i);
    };
    std::vector<double> present(size_);
    for (int i = 0; i < size_; ++i) present[i] = plain(0, i);
    std::vector<double> knots = even_knots(present);
    if (knots.size() > 1) knots = with_rows(knots, samples.times);
    add(knots, present, [&](double time, int i) {
      if (!function.is_logarithmic(i) || context_.scale(i) != Scale::logarithmic)
        return context_.held(i, plain(time, i));
      return column(time, i) - std::log(context_.space.sizes[i]);
    });
  }

  // Adds every fourth row of the samples to the knots, as a piece is fitted to five points.
  static std::vector<double> with_rows(std::vector<double> knots, const std::vector<double>& times) {
    const double oldest = knots.front();
    for (auto row = std::ssize(times) - 5; row >= 0 && times[row] - times.back() > oldest; row -= 4) {
      knots.push_back(times[row] - times.back());
    }
    std::ranges::sort(knots);
    knots.erase(std::unique(knots.begin(), knots.end()), knots.end());
    return knots;
  }

  double draw_state(int state, int index) {
    const double widening = widening_;
    const double fraction = context_.random.fraction();
    const double size = context_.space.sizes[state];
    const Range& box = box_[state];
    if (context_.scale(state) == Scale::angle) return (2 * fraction - 1) * std::numbers::pi;
    const double lower = context_.system.lower[state];
    const double upper = std::min(context_.system.upper[state], context_.space.escape[state] / 2);
    // Populations are drawn positive, but now and then of either sign where something known is negative.
    if (context_.is_population(state) && (box.low >= 0 || index % 4 != 2)) {
      const double common = std::max(box.high, size);
      const double most = std::min(widening * common, upper);
      const double least =
          std::min(std::max(rare_[state], rarest_seed * common), most) / (widening * widening);
      // Evenly in the logarithm for every other start.
      const double value =
          index % 2 == 1 ? least * std::pow(most / least, fraction) : std::lerp(least, most, fraction);
      if (value > lower) return value;
    }
    const double middle = (box.low + box.high) / 2;
    const double half_width = widening * std::max({box.width() / 2, size, std::abs(middle) / 2});
    const double least = std::max({middle - half_width, lower, -context_.space.escape[state] / 2});
    return std::lerp(least, std::max(std::min(middle + half_width, upper), least), fraction);
  }

  // Where the domain is small beside the box, later draws lie ever closer to the anchor.
  std::vector<double> draw(int index, const std::vector<double>& anchor) {
    std::vector<double> state(size_);
    for (int attempt = 0; attempt < most_draws; ++attempt) {
      const double share = std::pow(0.8, std::max(attempt - most_draws / 4, 0));
      for (int i = 0; i < size_; ++i) {
        const double inside = std::clamp(anchor[i], context_.system.lower[i], context_.system.upper[i]);
        state[i] = std::lerp(inside, draw_state(i, index), share);
      }
      if (context_.margin_at(state) >= 0 && context_.is_defined_at(state)) break;
    }
    return state;
  }

  void add(const std::vector<double>& knots, const std::vector<double>& present,
           const Path::Function& history) {
    if (context_.margin_at(present) < 0) return;
    const auto below_ceilings = [&](double time, int i) {
      const std::optional<double>& ceiling = context_.flow.coordinates[i].ceiling;
      const double value = history(time, i);
      return ceiling && std::isfinite(context_.system.upper[i]) && value > *ceiling
                 ? std::max(2 * *ceiling - value, *ceiling - symmetry_push)
                 : value;
    };
    Orbit& orbit = starts_.emplace_back(context_.flow, knots, below_ceilings);
    orbit.longest_lag = context_.longest_lag_at(present);
    for (int i = 0; i < size_; ++i) {
      if (context_.scale(i) == Scale::logarithmic && present[i] < 0) orbit.units[i] = -orbit.units[i];
    }
  }

  SearchContext& context_;
  int size_;
  std::vector<double> initial_;
  std::vector<Range> box_;    ///< Of all that is known.
  std::vector<double> rare_;  ///< The least positive value in it, or the state's size.
  double widening_ = 1;       ///< Of the seeded start in hand.
  std::vector<Orbit> starts_;
};

}  // namespace

std::vector<Orbit> make_starts(SearchContext& context) {
  const Query& query = context.query;
  StartMaker maker(context);
  for (const Samples& samples : query.carried) {
    if (!samples.times.empty()) maker.add_carried(samples);
  }
  if (query.from_known) {
    if (query.from_initial) maker.add_initial();
    for (const KnownEquilibrium& equilibrium : query.equilibria) {
      if (!equilibrium.stable) maker.add_sides(equilibrium);
    }
    for (const KnownCycle& cycle : query.cycles) {
      if (!cycle.stable) maker.add_sides(cycle);
    }
  }
  for (int index = 0; index < query.seeded_starts; ++index) maker.add_seeded(index);
  for (int index = 0; index < query.inner_starts; ++index) {
    if (!query.cycles.empty() && (index % 4 == 3 || query.equilibria.empty())) {
      maker.add_reshaped(query.cycles[index / 4 % query.cycles.size()]);
    } else if (!query.equilibria.empty()) {
      maker.add_inner(query.equilibria[index % query.equilibria.size()], index);
    }
  }
  return maker.take();
}

std::vector<Orbit> make_seeded_starts(SearchContext& context, int count) {
  StartMaker maker(context);
  std::vector<KnownEquilibrium> centres;
  for (const KnownCycle& cycle : context.query.cycles) {
    if (!cycle.stable) continue;
    std::vector<double>& state = centres.emplace_back().state;
    for (int i = 0; i < context.size(); ++i)
      state.push_back(SampledFunction(cycle.profile, true).plain(0, i));
  }
  // From most of the box, orbits may escape.
  for (int index = 0; index < count; ++index) {
    if (index % 3 == 2 && !centres.empty()) {
      maker.add_inner(centres[index / 3 % centres.size()], index);
    } else {
      maker.add_seeded(index);
    }
  }
  return maker.take();
}

}  // namespace taufold::attractors
