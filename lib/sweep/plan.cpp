#include "sweep/plan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "curves/study.hpp"
#include "model/syntax/names.hpp"
#include "model/syntax/settings.hpp"
#include "model/system/memory.hpp"
#include "result/checksum.hpp"

namespace taufold::sweep {
namespace {

// A grid up to this size is searched in every cell; a larger one in about as many, and in one of
// `widest_spacing`.
constexpr Cell searched_cells = 1024;
constexpr Cell widest_spacing = 64;
// A map is swept on a fine grid for its picture, and one search costs as much as iterating a hundred cells.
constexpr Cell widest_beside_iteration = 512;

// The swept parameters are left free at the model's own values, so that a lag that is negative in some cells
// is a failure of those cells and not of the sweep.
std::vector<model::FreeParameter> free_parameters(const Model& model, const Grid& grid,
                                                  const Options& options) {
  std::vector<std::string> names;
  for (const auto& parameter : model.parameters()) names.push_back(parameter.first);
  std::vector<model::FreeParameter> free;
  for (const Axis& axis : grid.axes()) {
    const int index = model::resolve_name(axis.range.name, names, "parameter", "`grid`");
    auto [name, value] = model.parameters()[index];
    for (const auto& [given, replacement] : options.set) {
      if (model::resolve_name(given, names, "parameter", "`set`") == index) value = replacement;
    }
    free.push_back({name, value, value, std::minmax(axis.range.low, axis.range.high)});
  }
  return free;
}

simulation::Settings simulation_span(const Model& model, Settings& settings, double end) {
  const double start = model::settings(model).t0.value_or(0);
  const double transient = settings.transient.value_or((start + end) / 2);
  if (!(start <= transient && transient < end)) {
    throw InputError(fmt::format(
        "error: the transient must end between t = {} and the end of the simulation at {}", start, end));
  }
  settings.transient = transient;
  return {.start = start, .end = end};
}

// The guess, which is in the system's initial values, is for the parameters' own values. If those lie outside
// the grid the equilibrium is carried in; where there is none to follow, some cells are tried.
EquilibriumWithSlopes find_start(ParameterStepper& stepper, const Grid& grid,
                                 std::span<const model::FreeParameter> free) {
  equilibria::Search& search = stepper.search();
  const auto nearest_at = [&](const std::vector<double>& parameters) {
    auto point = search.nearest(search.initial_state(parameters), parameters);
    return point ? stepper.with_slopes(std::move(*point)) : EquilibriumWithSlopes{};
  };
  std::vector<double> given;
  std::vector<double> inside;
  for (int k = 0; k < grid.dimension(); ++k) {
    given.push_back(free[k].low);
    inside.push_back(std::clamp(free[k].low, grid.axes()[k].range.low, grid.axes()[k].range.high));
  }
  EquilibriumWithSlopes start = nearest_at(given);
  if (start.regular()) start = stepper.carry(start, inside).value_or(EquilibriumWithSlopes{});
  if (!start.regular()) start = nearest_at(inside);
  constexpr int other_cells = 32;
  for (int attempt = 0; attempt < other_cells && !start.regular(); ++attempt) {
    const double fraction = equilibria::quasi_random(attempt, 0);
    start = nearest_at(grid.values(static_cast<Cell>(fraction * static_cast<double>(grid.size()))));
  }
  if (start.regular()) return start;
  throw InputError(
      "error: no equilibrium to follow was found from `start`; without it, each cell is searched");
}

// A short run of a map costs far less than a search for equilibria.
bool simulations_dominate(const Plan& plan) {
  constexpr double long_iteration = 1e5;  // Steps times states.
  if (!plan.dynamics) return false;
  return !plan.map_cells || (plan.span.end - plan.span.start) * plan.dynamics->size() > long_iteration;
}

// Enough blocks to share out and to lose little at an interruption, but large enough for equilibria to spread
// in.
Cell choose_block_size(const Plan& plan) {
  const Cell cells = plan.grid.size();
  const Cell by_memory = std::max<Cell>((Cell{1} << 19) / plan.layout.width(), 1);
  if (simulations_dominate(plan)) return std::clamp<Cell>(cells / 1024, 1, std::min<Cell>(64, by_memory));
  if (plan.spacing == 1)
    return std::clamp<Cell>(cells / 256, 1, std::min<Cell>(plan.coarse_seeds ? 4096 : 256, by_memory));
  return std::clamp<Cell>(std::max(cells / 64, std::min<Cell>(cells / 8, 4096)), 1,
                          std::min<Cell>(16384, by_memory));
}

// Smaller blocks would have more rim to search, and cost up to three times as much. So where blocks are few,
// several processes may share one.
int choose_runs(const Plan& plan) {
  constexpr Cell enough_blocks = 256;
  constexpr Cell shortest_run = 16;
  constexpr Cell most_runs = 32;
  if (plan.dynamics || plan.grid.size() / plan.block_size >= enough_blocks) return 1;
  return static_cast<int>(std::clamp<Cell>(plan.block_size / shortest_run, 1, most_runs));
}

std::uint64_t make_fingerprint(const Plan& plan, const Model& model) {
  std::string text =
      fmt::format("{}\n{} {} {} {} {} {}\n", model.source(), plan.layout.width(), plan.layout.rightmost,
                  plan.span.end, plan.settings.transient.value_or(0), plan.spacing, plan.block_size);
  for (const auto& [name, value] : plan.header.parameters) text += fmt::format("{}={},", name, value);
  for (const auto& [name, value] : plan.options.start) text += fmt::format("start {}={},", name, value);
  if (plan.options.hold_time) text += fmt::format("t={},", *plan.options.hold_time);
  for (const auto& [range, count] : plan.grid.axes()) {
    text += fmt::format("{}={}:{}:{}:{},", range.name, range.low, range.high, count, range.logarithmic);
  }
  // A named set may have changed the initial values.
  for (const auto* system : {&plan.statics, &plan.dynamics}) {
    if (!*system) continue;
    model::Tape tape((*system)->graph, (*system)->initial);
    std::vector<double> initial((*system)->size());
    tape.set_parameters(plan.grid.values(0));
    tape.evaluate(std::vector<double>((*system)->time_variable() + 1), initial);
    text += fmt::format("{};", fmt::join(initial, ","));
  }
  return results::checksum(std::as_bytes(plan.grid.table()),
                           results::checksum(std::as_bytes(std::span(text))));
}

}  // namespace

Plan::Plan(const Model& model, Grid cells, const Settings& asked, Options given)
    : grid(std::move(cells)), settings(asked), options(std::move(given)) {
  const auto free = free_parameters(model, grid, options);
  if (settings.simulation_time) {
    span = simulation_span(model, settings, *settings.simulation_time);
    dynamics = model::make_system(model, model::Purpose::simulation, options.set, free, options.start,
                                  options.hold_time);
  }
  if (!dynamics || !simulation::Expressions(*dynamics).forced) {
    statics = model::make_system(model, model::Purpose::analysis, options.set, free, options.start,
                                 options.hold_time);
  }
  const model::System& system = statics ? *statics : dynamics.value();
  grid.rename(system.free);
  std::vector<model::FreeParameter> ranges;
  for (const Axis& axis : grid.axes()) ranges.push_back({axis.range.name, axis.range.low, axis.range.high});
  model::check_orders(model, system, ranges);
  header = results::empty_result("sweep", model, system);
  header.states.resize(model::own_states(system));
  for (const Axis& axis : grid.axes()) header.ranges.push_back(axis.range);
  if (!statics) {
    header.aux.clear();
    header.notes.emplace_back(
        "the equations depend on time, so they have no equilibria; each cell is only simulated");
  }
  if (statics) {
    // A simulation has the running totals too.
    if (dynamics)
      header.states.assign(dynamics->states.begin(), dynamics->states.begin() + model::own_states(*dynamics));
    for (const model::Quantity& state : std::span(statics->reported).first(model::own_states(*statics))) {
      state_columns.push_back(
          Layout::first_state +
          static_cast<int>(std::ranges::find(header.states, state.name) - header.states.begin()));
    }
  }
  layout = {static_cast<int>(header.states.size()), static_cast<int>(header.aux.size()),
            settings.rightmost && statics, dynamics.has_value(),
            dynamics && settings.lyapunov && dynamics->form.has_exponents};
  if (system.form.is_iterated) {
    layout.periods = dynamics.has_value();
    map_cells.emplace(*this);
  }
  if (statics) plan_equilibria(*statics, free);
  block_size = choose_block_size(*this);
  runs = choose_runs(*this);
  fingerprint = make_fingerprint(*this, model);
}

void Plan::plan_equilibria(const model::System& system, std::span<const model::FreeParameter> free) {
  ParameterStepper& own = stepper.emplace(system, grid);
  if (!options.start.empty()) {
    coarse_seeds.emplace(grid, own, find_start(own, grid, free), [this] { return cancelled(); });
    return;
  }
  if (grid.is_table() || !system.form.has_states) return;
  // Beside a simulation, a search costs little.
  const Cell widest = simulations_dominate(*this) ? 4 : widest_spacing;
  spacing = settings.search_every.value_or(std::min((grid.size() - 1) / searched_cells + 1, widest));
  if (dynamics && spacing == widest_spacing && !settings.search_every)
    spacing = std::min(grid.size() / searched_cells * 2, widest_beside_iteration);
  if (system.size() > equilibria::most_states_searched) {
    header.notes.emplace_back("with so many states, equilibria are looked for from the initial values alone");
  }
}

}  // namespace taufold::sweep
