#include "sweep/worker.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "equilibria/modes/modal_spectrum.hpp"
#include "simulation/extrema.hpp"
#include "spectrum/matrix/difference_part.hpp"
#include "sweep/find_all.hpp"

namespace taufold::sweep {
namespace {

constexpr double blank = std::numeric_limits<double>::quiet_NaN();
// The limit on the steps for an exponent. An orbit at rest takes few, but its tangent must still follow each
// decay and turn.
constexpr long tangent_steps_per_step = 20;
constexpr long spare_tangent_steps = 1'000'000;

}  // namespace

Worker::Worker(const Plan& plan) : plan_(plan), stepper_(plan.stepper), map_cells_(plan.map_cells) {
  if (plan.dynamics && !map_cells_) integrator_.emplace(*plan.dynamics);
}

CellBlock Worker::compute(Cell block, int first_run, int end_run) {
  const Cell first = block * plan_.block_size;
  const Cell count = std::min(plan_.block_size, plan_.grid.size() - first);
  const Cancelled cancelled = [this] { return plan_.cancelled(); };
  Patch patch(plan_.grid, first, count);
  if (stepper_ && plan_.coarse_seeds) {
    plan_.coarse_seeds->follow(patch, *stepper_, cancelled);
  } else if (stepper_) {
    find_all(patch, *stepper_, plan_.spacing, cancelled);
  }

  std::vector<double> rows;
  const auto run_start = [&](int run) { return first + count * run / plan_.runs; };
  rows.reserve((run_start(end_run) - run_start(first_run)) * plan_.layout.width());
  for (int run = first_run; run < end_run; ++run) {
    nearby_.clear();
    for (Cell cell = run_start(run); cell < run_start(run + 1) && !cancelled(); ++cell)
      add_rows(patch, cell, rows);
  }
  return CellBlock::from_rows(plan_.layout.width(), rows);
}

void Worker::add_rows(const Patch& patch, Cell cell, std::vector<double>& rows) {
  const auto add_row = [&](unsigned status) {
    row_[Layout::status] = status;
    rows.insert(rows.end(), row_.begin(), row_.end());
  };
  row_.assign(plan_.layout.width(), blank);
  row_[Layout::cell] = static_cast<double>(cell);
  const auto& [found, remarks] = patch[cell];
  const unsigned simulated = map_cells_    ? map_cells_->add_orbit(cell, patch.end(), row_)
                             : integrator_ ? simulate(*integrator_, plan_.grid.values(cell))
                                           : 0;
  if (!stepper_) {
    add_row(simulated);
    return;
  }
  if (found.empty()) add_row(simulated | explain_absence(*stepper_, plan_.grid.values(cell), remarks));
  for (std::size_t place = 0; place < found.size(); ++place) {
    unsigned status = describe(stepper_->search().steady(), found[place].point, place);
    if (equilibria::ModalState* modes = status == 0 ? stepper_->search().modes() : nullptr)
      status = add_modes(*modes);
    add_row(simulated | remarks | status);
  }
}

// A cell without equilibria has failed if, wherever the state is, a lag is negative or a rate undefined.
unsigned Worker::explain_absence(ParameterStepper& stepper, std::span<const double> parameters,
                                 unsigned remarks) {
  equilibria::SteadyState& steady = stepper.search().steady();
  const equilibria::Domain& domain = stepper.search().domain();
  const auto lag_count = steady.system().lags.size();
  std::vector<double> state(steady.size());
  unsigned causes = undefined | negative_lag;
  for (const double multiple : {0.61, 0.013, 7.3, -0.83, 131.0}) {
    for (int i = 0; i < steady.size(); ++i) {
      state[i] = std::clamp(multiple * (1 + equilibria::quasi_random(0, i)) * domain.sizes()[i],
                            domain.lower()[i], domain.upper()[i]);
    }
    steady.move_to(state, parameters);
    const auto lags = steady.margins().last(lag_count);
    const auto finite = [](double value) { return std::isfinite(value); };
    if (std::ranges::all_of(steady.rates(), finite) && std::ranges::all_of(lags, finite))
      causes &= ~undefined;
    if (std::ranges::none_of(lags, [](double lag) { return lag < 0; })) causes &= ~negative_lag;
    if (causes == 0) return remarks;
  }
  return causes;
}

// Fills in the row of an equilibrium, the one at `place` among those of its cell.
unsigned Worker::describe(equilibria::SteadyState& steady, const equilibria::Equilibrium& point,
                          std::size_t place) {
  const Layout& layout = plan_.layout;
  steady.move_to(point.state, point.parameters);
  const auto states = steady.reported();
  for (std::size_t k = 0; k < plan_.state_columns.size(); ++k) row_[plan_.state_columns[k]] = states[k];
  if (layout.aux > 0) std::ranges::copy(steady.aux(), row_.begin() + layout.first_aux());
  row_[Layout::unstable] = blank;
  std::fill(row_.begin() + layout.root(), row_.begin() + layout.first_min(), blank);

  if (map_cells_) return map_cells_->add_stability(point, row_);
  const spectrum::LinearSystem& linear = steady.linearization();
  if (std::ranges::any_of(linear.lags, [](double lag) { return lag < 0; })) return negative_lag;
  if (!equilibria::is_finite(linear)) return layout.states == 0 ? undefined : uncertain;
  if (spectrum::is_essentially_unstable(essential_radius(linear))) return endless_roots;
  if (!layout.rightmost) {
    const spectrum::Count count = spectrum::count_roots(linear);
    if (count.certainty == spectrum::Certainty::uncertain) return uncertain;
    row_[Layout::unstable] = count.roots;
    return 0;
  }
  if (place >= nearby_.size()) nearby_.resize(place + 1);
  spectrum::Spectrum& roots = nearby_[place];
  roots = spectrum::leading_roots(linear, roots.roots.empty() || plan_.grid.is_table() ? nullptr : &roots);
  if (roots.certainty == spectrum::Certainty::uncertain) return uncertain;
  row_[Layout::unstable] = roots.unstable;
  if (!roots.roots.empty() && steady.converges_at(roots.roots.front().value)) {
    row_[layout.root()] = roots.roots.front().value.real();
    row_[layout.root() + 1] = roots.roots.front().value.imag();
  }
  return 0;
}

// So far the row tells of the uniform mode.
unsigned Worker::add_modes(equilibria::ModalState& modes) {
  const Layout& layout = plan_.layout;
  const std::optional<int> others = count_in_modes(modes);
  row_[Layout::unstable] += others ? *others : blank;
  if (layout.rightmost) {
    const spectrum::Complex uniform(row_[layout.root()], row_[layout.root() + 1]);
    const auto root = others ? rightmost_in_modes(modes, uniform) : std::nullopt;
    row_[layout.root()] = root ? root->real() : blank;
    row_[layout.root() + 1] = root ? root->imag() : blank;
  }
  return others ? 0U : uncertain;
}

unsigned Worker::simulate(simulation::Integrator& integrator, std::span<const double> parameters) {
  const double transient = plan_.settings.transient.value_or(0);
  simulation::Extrema extrema(plan_.layout.states, transient);
  if (plan_.layout.lyapunov && !exponent_) exponent_.emplace(plan_.dynamics.value());
  if (exponent_) exponent_->restart(plan_.span, transient);
  const auto summary = integrator.run(parameters, plan_.span, [&](auto& field, const auto& step, double end) {
    if (exponent_) exponent_->observe(field, step, end);
    integrator.skip_until(std::min(transient, exponent_ ? exponent_->next_look() : transient));
    extrema.observe(step, end);
    return !plan_.cancelled();
  });
  if (summary.stop == simulation::Stop::blow_up) return blow_up;
  if (summary.stop != simulation::Stop::finished) return broken_off;
  std::ranges::copy(extrema.min, row_.begin() + plan_.layout.first_min());
  std::ranges::copy(extrema.max, row_.begin() + plan_.layout.first_max());
  if (summary.chatter) return chatter;
  if (!exponent_) return 0;
  const long most_steps = tangent_steps_per_step * summary.steps + spare_tangent_steps;
  const auto outcome = exponent_->finish(
      parameters, 1, [&](double /*time*/, long steps) { return steps < most_steps && !plan_.cancelled(); });
  if (outcome.fault) return no_exponent;
  row_[plan_.layout.exponent()] = outcome.exponents[0].value;
  row_[plan_.layout.exponent() + 1] = outcome.exponents[0].error;
  return 0;
}

}  // namespace taufold::sweep
