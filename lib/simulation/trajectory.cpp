#include "simulation/trajectory.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/syntax/settings.hpp"
#include "model/system/space.hpp"
#include "result/building.hpp"
#include "result/stages.hpp"
#include "simulation/exponent_run.hpp"
#include "simulation/integrator.hpp"
#include "simulation/rows.hpp"
#include "simulation/space_time.hpp"

namespace taufold::simulation {
namespace {

constexpr double xppaut_total = 20;
constexpr double most_table_values = 1e8;
// A delay equation has exponents without end, but the work grows as the square of their number.
constexpr int most_delay_exponents = 50;

// Below the first, rounding outweighs the error of a step; above the second, the estimate of that error
// fails.
constexpr double tightest_tolerance = 1e-14;
constexpr double loosest_tolerance = 1e-2;

// A state is outside the domain if it passes a bound by more than domain_slack * max |x|, a hundred times the
// default tolerance.
constexpr double domain_slack = 1e-7;

Settings integration_settings(const Model& model, const SimulationSettings& settings) {
  const double start = model::settings(model).t0.value_or(0);
  const auto total = model::settings(model).total;
  const double end = settings.time ? *settings.time : start + total.value_or(xppaut_total);
  if (!(end > start && std::isfinite(end))) {
    throw InputError(fmt::format("error: the simulation must end after t = {}, not at {}", start, end));
  }
  if (!(settings.tolerance >= tightest_tolerance && settings.tolerance <= loosest_tolerance)) {
    throw InputError(fmt::format("error: the tolerance must be from {} to {}, not {}", tightest_tolerance,
                                 loosest_tolerance, settings.tolerance));
  }
  return {start, end, settings.tolerance};
}

std::optional<double> row_spacing(const Model& model, const SimulationSettings& settings, double duration,
                                  std::size_t columns) {
  const auto spacing = settings.step ? settings.step : model::settings(model).dt;
  if (!spacing) return {};
  if (!(*spacing > 0 && std::isfinite(*spacing))) {
    throw InputError(fmt::format("error: {} must be positive, not {}: time runs forwards",
                                 settings.step ? "the step between rows" : "'@ dt', the step between rows,",
                                 *spacing));
  }
  if (duration / *spacing * static_cast<double>(columns) > most_table_values) {
    throw InputError(
        fmt::format("error: a step of {} gives {:.3g} rows of {} values, and the limit is {:.0e} values; "
                    "give a longer `step`",
                    *spacing, duration / *spacing, columns, most_table_values));
  }
  return spacing;
}

Trajectory to_trajectory(std::vector<std::vector<double>> columns, std::size_t states, std::size_t aux) {
  columns.resize(1 + states + aux);
  const auto column = std::make_move_iterator(columns.begin());
  const auto first_aux = column + 1 + static_cast<std::ptrdiff_t>(states);
  return {*column, {column + 1, first_aux}, {first_aux, std::make_move_iterator(columns.end())}};
}

// Names the first state that is outside its bounds by more than the error of the solution could explain.
std::optional<std::string> domain_note(const model::System& system, const Trajectory& trajectory) {
  std::optional<std::string> note;
  std::size_t earliest = trajectory.t.size();
  for (int i = 0; i < system.size() && earliest > 0; ++i) {
    const auto& values = trajectory.state[i];
    const auto [low, high] = std::ranges::minmax(values);
    const double slack = domain_slack * std::max(-low, high);
    for (std::size_t row = 0; row < earliest; ++row) {
      if (values[row] >= system.lower[i] - slack && values[row] <= system.upper[i] + slack) continue;
      earliest = row;
      note =
          fmt::format("{} is outside the model's domain at t = {:.6g}", system.states[i], trajectory.t[row]);
    }
  }
  return note;
}

// Checks what is asked, and returns when the measurement begins.
double exponents_since(const Model& model, const model::System& system, const SimulationSettings& settings,
                       const Settings& span) {
  const int most = system.lags.empty() ? system.size() : std::max(system.size(), most_delay_exponents);
  if (settings.lyapunov < 0 || settings.lyapunov > most) {
    throw InputError(fmt::format("error: `lyapunov` must be from 0 to {}{}, not {}", most,
                                 most == system.size() ? ", the number of states" : "", settings.lyapunov));
  }
  if (settings.lyapunov > 0 && !system.form.has_exponents)
    throw InputError("error: `lyapunov` is not supported for neutral equations or fractional orders");
  if (settings.transient && settings.lyapunov == 0) throw InputError("error: `transient` needs `lyapunov`");
  const auto is_within = [&](double time) { return span.start <= time && time < span.end; };
  if (settings.transient && !is_within(*settings.transient)) {
    throw InputError(
        fmt::format("error: the transient must end between t = {} and the end of the simulation at {}",
                    span.start, span.end));
  }
  const double given = model::settings(model).trans.value_or(span.start);
  return settings.transient.value_or(given > span.start && is_within(given) ? given
                                                                            : (span.start + span.end) / 2);
}

void add_exponents(Result& result, const ExponentRun::Outcome& outcome, double since) {
  for (const auto [value, error] : outcome.exponents) {
    result.lyapunov.push_back(value);
    result.lyapunov_error.push_back(error);
  }
  if (!outcome.fault) {
    result.notes.push_back(fmt::format("the Lyapunov exponents are measured from t = {:.10g}", since));
    return;
  }
  const auto cause = [&] {
    switch (*outcome.fault) {
      case ExponentRun::Fault::jumps:
        return "the rates jump at a switch, which the variational equations do not follow; a steep tanh in "
               "place of the switch avoids this";
      case ExponentRun::Fault::too_short: return "the run is shorter than its lags";
      case ExponentRun::Fault::broke_off: return "the variational equations become undefined or infinite";
      default: return "their run was cancelled";
    }
  };
  result.warnings.push_back(std::string("there are no Lyapunov exponents: ") + cause());
}

double first_row_of(const Model& model, const Settings& span) {
  const double transient = model::settings(model).trans.value_or(span.start);
  return transient < span.end ? std::max(transient, span.start) : span.start;
}

void note_span(const Model& model, const SimulationSettings& settings, const Settings& span, Result& result) {
  if (!settings.time && !model::settings(model).total) {
    result.notes.push_back(fmt::format(
        "with neither `time` nor '@ total', the simulation lasts {}, as in XPPAUT", xppaut_total));
  }
  if (const double first_row = first_row_of(model, span); first_row > span.start) {
    result.notes.push_back(fmt::format("the rows begin at t = {}, as '@ trans' asks", first_row));
  }
}

Result simulate_in_space(const Model& model, const SimulationSettings& settings, const Options& options) {
  if (settings.lyapunov != 0 || settings.transient)
    throw InputError("error: `lyapunov` and `transient` are not supported for a model with 'space'");
  const Settings span = integration_settings(model, settings);
  const double first_row = first_row_of(model, span);
  Result result = compute_space_time(model, span, first_row,
                                     row_spacing(model, settings, span.end - first_row, 1), options);
  note_span(model, settings, span, result);
  return result;
}

}  // namespace

Result compute_trajectory(const Model& model, const SimulationSettings& settings, const Options& options) {
  if (model::has_space(model)) return simulate_in_space(model, settings, options);
  const auto system = model::make_system(model, model::Purpose::simulation, options.set, {}, options.start,
                                         options.hold_time);
  const auto span = integration_settings(model, settings);
  const double duration = span.end - span.start;
  const double first_row = first_row_of(model, span);
  Rows rows(first_row, span.end,
            row_spacing(model, settings, span.end - first_row, 1 + system.states.size() + system.aux.size()));

  const double since = exponents_since(model, system, settings, span);
  std::optional<ExponentRun> exponents;
  if (settings.lyapunov > 0) exponents.emplace(system).restart(span, since);

  Integrator integrator(system);
  Summary summary = integrator.run({}, span, [&](auto& field, const auto& step, double end) {
    if (!rows.observe(field, step, end, options.cancelled)) return false;
    if (exponents) exponents->observe(field, step, end);
    integrator.skip_until(std::min(rows.next_look(), exponents ? exponents->next_look() : span.end));
    if (options.progress) options.progress("simulating", (end - span.start) / duration);
    return end == span.end || !options.cancelled || !options.cancelled();
  });

  Result result = results::empty_result("simulate", model, system);
  result.trajectory = to_trajectory(rows.finish(), system.states.size(), system.aux.size());
  if (summary.stop == Stop::cancelled && !result.trajectory.t.empty())
    summary.time = result.trajectory.t.back();
  result.warnings = describe_faults(summary, system);
  if (exponents && summary.stop == Stop::finished) {
    const auto go_on = [&](double time, long /*steps*/) {
      if (options.progress) options.progress("Lyapunov exponents", (time - span.start) / duration);
      return !options.cancelled || !options.cancelled();
    };
    add_exponents(result, exponents->finish({}, settings.lyapunov, go_on), since);
  }
  note_span(model, settings, span, result);
  if (rows.thinned()) {
    result.notes.emplace_back(
        "the rows are too few to show every turn of so long a run; `step` sets their spacing");
  }
  if (const auto note = domain_note(system, result.trajectory)) result.notes.push_back(*note);
  results::leave_out_stages(system, result);
  return result;
}

}  // namespace taufold::simulation
