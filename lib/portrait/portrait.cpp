#include "portrait/portrait.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "diagram/line/findings.hpp"
#include "model/syntax/names.hpp"
#include "model/system/memory.hpp"
#include "model/system/space.hpp"
#include "model/system/unforced.hpp"
#include "portrait/methods.hpp"
#include "result/stages.hpp"

namespace taufold::portrait {
namespace {

// Under a forcing, an orbit escapes beyond this many times the size of a state.
constexpr double forced_escape = 1e5;

void portray_along(const Subject& subject, Projection& projection, Result& result) {
  const model::System& system = subject.system;
  const std::vector<AxisQuantity>& axes = projection.axes();
  const bool is_ordinary = system.lags.empty() && !system.memory && system.orders.empty() && !system.forcing;
  const bool shows_state = is_ordinary && axes.size() == 2 && axes[0].is_state();
  if (system.form.is_iterated) {
    portray_map(subject, projection, result);
  } else if (shows_state && system.size() == 1 && axes[1].state && axes[1].is_rate) {
    portray_line(subject, projection, result);
  } else if (shows_state && system.size() == 2 && axes[1].is_state() &&
             !(axes[0].is_angle && axes[1].is_angle)) {
    portray_plane(subject, projection, result);
  } else {
    if (is_ordinary && system.size() == 2) {
      results::note(result, axes[0].is_angle && axes[1].is_angle
                                ? "on a torus, no nullclines, separatrices or basins are drawn"
                                : fmt::format("nullclines, separatrices and basins need the axes {} and {}",
                                              system.states[0], system.states[1]));
    }
    portray_in_projection(subject, projection, result);
  }
}

void portray(Subject& subject, Result& result) {
  subject.orbits = subject.settings.orbits;
  if (!subject.options.start.empty()) subject.orbits.push_back(subject.options.start);
  for (const NamedValues& orbit : subject.orbits) {
    if (!std::ranges::all_of(subject.start(orbit), [](double value) { return std::isfinite(value); }))
      throw InputError("error: `orbit` needs a finite number for each state");
  }
  Result blank = result;
  Projection usual(subject);
  portray_along(subject, usual, result);
  // Only the curves tell whether a state varies.
  Projection varying(subject, usual.constant_states());
  if (!subject.cancelled() &&
      !std::ranges::equal(usual.axes(), varying.axes(), {}, &AxisQuantity::name, &AxisQuantity::name)) {
    result = std::move(blank);
    portray_along(subject, varying, result);
  }
  note_hidden_equilibria(result);
  if (subject.cancelled()) results::warn(result, "interrupted: the result holds only what was finished");
  results::leave_out_stages(subject.system, result);
}

// Orbits are followed with the delays of the rates alone.
void refuse_delayed_aux(const model::System& system, const PortraitSettings& settings) {
  if (!system.memory || system.memory->planned) return;
  for (const std::string& axis : settings.axes) {
    const std::string name = model::folded(axis.substr(0, axis.find_first_of("(' ")));
    const auto is_named = [&](const model::Quantity& aux) { return model::folded(aux.name) == name; };
    if (std::ranges::none_of(system.aux, is_named)) continue;
    throw InputError(
        fmt::format("error: the axis '{}': the aux quantities have a delay that no equation has; give it on "
                    "the axis instead, as in x(t-LAG)",
                    axis));
  }
}

// The equilibria of the averaged equations give the sizes, and the starts of responses.
Result portray_forced(Subject subject) {
  const model::System averaged = model::averaged(subject.system);
  equilibria::Search search(averaged, {});
  subject.space.sizes = model::typical_sizes(subject.system, {});
  for (const equilibria::Equilibrium& point : search.find_all({}).equilibria)
    subject.equilibria.push_back({point.state});
  for (int i = 0; i < averaged.size(); ++i) {
    subject.space.escape.push_back(forced_escape * subject.space.sizes[i]);
    subject.space.angles.push_back(search.domain().is_angle(i));
  }
  Result result = results::empty_result("portrait", subject.model, subject.system);
  portray(subject, result);
  return result;
}

}  // namespace

Result compute(const Model& model, const PortraitSettings& settings, const Options& options,
               const EquilibriumLister& list) {
  if (model::has_space(model))
    throw InputError("error: a model with 'space' has no portrait; 'simulate' draws it over space and time");
  const model::System system =
      make_system(model, model::Purpose::diagram, options.set, {}, options.start, options.hold_time);
  if (!system.form.has_states)
    throw InputError("error: a bare quasi-polynomial has no portrait; use 'roots'");
  refuse_delayed_aux(system, settings);
  if (system.form.has_responses) return portray_forced({model, settings, options, system});

  // The start is that of an orbit. It sets the conserved totals, but does not replace the search.
  curves::Study study(model, {}, options);
  study.options.start.clear();
  const curves::InitialEquilibria initial(study, {});
  Result result = list(initial);
  Subject subject{model, settings, options, study.system, diagram::state_space_of(initial)};
  subject.has_continuum = initial.continuum.has_value();
  for (Point& point : result.points) {
    add_equilibrium(study.system, point, result);
    subject.equilibria.push_back({study.system_state(point.solution),
                                  result.portrait.equilibria.back().attractor.has_value(),
                                  point.solution.roots});
  }
  portray(subject, result);
  return result;
}

}  // namespace taufold::portrait
