#include "curves/study.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "curves/parallel.hpp"
#include "equilibria/search.hpp"
#include "model/syntax/names.hpp"
#include "model/system/unforced.hpp"

namespace taufold::curves {
namespace {

// A range is empty if high - low <= narrowest_range * |high|: its steps would be lost in rounding.
constexpr double narrowest_range = 1e-12;
// Cycles cannot be had more exactly than the first, and are not worth having less exactly than the second.
constexpr double finest_cycle_tolerance = 1e-11;
constexpr double coarsest_cycle_tolerance = 1e-3;
constexpr int most_effort = 1'000'000;
constexpr int most_attractor_values = 100'000;

void check_range(const Range& range) {
  const auto refuse = [&](const std::string& cause) {
    throw InputError(fmt::format("error: `vary` {}={}:{}: {}", range.name, range.low, range.high, cause));
  };
  if (!std::isfinite(range.high - range.low)) refuse("the ends of a range must be finite numbers");
  if (range.low > range.high)
    refuse(fmt::format("the range is reversed; write {}:{}", range.high, range.low));
  if (range.high - range.low <= narrowest_range * std::abs(range.high)) {
    refuse("the range is empty; for a single value, use `set`");
  }
  if (range.logarithmic && range.low <= 0) refuse("a logarithmic range must be positive");
}

void check_cycle_settings(const DiagramSettings& settings) {
  if (!(settings.effort > 0 && settings.effort <= most_effort)) {
    throw InputError(
        fmt::format("error: `effort` must be above 0 and at most {}, not {}", most_effort, settings.effort));
  }
  const int values = settings.attractors.value_or(0);
  if (values < 0 || values > most_attractor_values) {
    throw InputError(
        fmt::format("error: `attractors` must be from 0 to {}, not {}", most_attractor_values, values));
  }
  if (settings.switch_depth < 0) {
    throw InputError(fmt::format("error: `switch_depth` must be 0 or more, not {}", settings.switch_depth));
  }
  if (!(settings.cycle_tolerance >= finest_cycle_tolerance &&
        settings.cycle_tolerance <= coarsest_cycle_tolerance)) {
    throw InputError(fmt::format("error: `cycle_tolerance` must be from 1e-11 to 0.001, not {}",
                                 settings.cycle_tolerance));
  }
}

void check_for_responses(const DiagramSettings& settings) {
  const auto refuse = [](std::string_view what) {
    throw InputError(fmt::format(
        "error: {}, and forced equations have none; leave it out, or fix t with `hold_time` T", what));
  };
  if (settings.node_focus) refuse("`node_focus` is for equilibria");
  if (!settings.watch.empty()) refuse("`watch` is for equilibria");
  if (settings.cycles == false && (settings.vary.size() > 1 || settings.attractors.value_or(0) == 0))
    refuse("`no_cycles` leaves only equilibria");
}

model::System checked_system(const Model& model, const DiagramSettings& settings, const Options& options) {
  check_cycle_settings(settings);
  std::vector<model::FreeParameter> free;
  for (const Range& range : settings.vary) {
    check_range(range);
    free.push_back({range.name, range.low, range.high});
  }
  for (const auto* values : {&options.set, &options.start, &settings.at}) {
    for (const auto& [name, value] : *values) {
      if (!std::isfinite(value))
        throw InputError(fmt::format("error: {}={} is not a finite number", name, value));
    }
  }
  const model::Purpose purpose = free.empty() ? model::Purpose::analysis : model::Purpose::diagram;
  return make_system(model, purpose, options.set, free, options.start, options.hold_time);
}

Mark checked_mark(const model::System& system, std::span<const Range> ranges, const std::string& name,
                  double value) {
  std::vector<std::string> names;
  for (const auto& parameter : system.parameters) names.push_back(parameter.first);
  const std::string& exact = names[model::resolve_name(name, names, "parameter", "`at`")];
  const auto range = std::ranges::find(ranges, exact, &Range::name);
  if (range == ranges.end()) {
    throw InputError(fmt::format("error: `at` {}: this parameter does not vary; to fix it, use `set`", name));
  }
  if (value < range->low || value > range->high) {
    throw InputError(
        fmt::format("error: `at` {}={} lies outside the range {}:{}", name, value, range->low, range->high));
  }
  return {static_cast<int>(range - ranges.begin()), value};
}

}  // namespace

Study::Study(const Model& studied, const DiagramSettings& asked, const Options& given)
    : model(studied), settings(asked), options(given), system(checked_system(studied, asked, given)) {
  if (system.form.has_responses) {
    check_for_responses(settings);
    averaged_ = model::averaged(system);
  } else if (settings.attractors > 0 && settings.vary.size() > 1 && settings.cycles != true) {
    throw InputError("error: in two parameters, `attractors` needs `cycles`");
  }
  for (std::size_t k = 0; k < settings.vary.size(); ++k) {
    Range& range = settings.vary[k];
    range.name = system.free[k];
    own_values.push_back(
        std::ranges::find(system.parameters, range.name, &NamedValues::value_type::first)->second);
    core.push_back(settings.vary.size() == 1 ? core_of(range, own_values[k]) : range);
  }
  if (system.free.size() == 2 && system.free[0] == system.free[1]) {
    throw InputError(fmt::format("error: `vary` names '{}' twice", system.free[0]));
  }
  for (const auto& [name, value] : settings.at) {
    const Mark mark = checked_mark(system, settings.vary, name, value);
    if (marked_.emplace(mark.parameter, mark.value).second) marks.push_back(mark);
  }
  if (settings.node_focus && !system.orders.empty())
    throw InputError(
        "error: `node_focus` does not apply to fractional orders, which have no stable real roots");
  if (settings.attractors > 0 && !system.form.has_exponents)
    throw InputError(
        "error: `attractors` is not supported for neutral equations or fractional orders; use 'sweep' with "
        "`simulate`");
  for (const std::string& name : settings.watch) {
    const int index = model::resolve_name(name, results::names_of(system.aux), "aux quantity", "`watch`");
    if (std::ranges::count(watched, index) == 0) watched.push_back(index);
  }
}

bool Study::is_large() const { return system.size() > equilibria::most_states_searched; }

void Study::report(std::string_view task, std::optional<double> fraction) const {
  if (!options.progress) return;
  const std::lock_guard lock(progress_mutex_);
  options.progress(task, fraction);
}

void Study::in_parallel(int count, const std::function<void(int)>& task) const {
  parallel_for(count, options.threads, task);
}

std::vector<double> Study::system_state(const Solution& solution) const {
  std::vector<double> state(system.size());
  if (solution.state.empty()) return state;
  for (int i = 0; i < system.size(); ++i) state[i] = solution.state[system.reported_index[i]];
  return state;
}

std::string Study::describe(std::span<const double> parameters) const {
  std::string text;
  for (std::size_t k = 0; k < parameters.size(); ++k) {
    text += fmt::format("{}{} = {:.6g}", k > 0 ? ", " : "", system.free[k], parameters[k]);
  }
  return text;
}

int add_branch(const Study& study, Result& result, Branch branch) {
  branch.id = static_cast<int>(result.branches.size()) + 1;
  for (int side = 0; side < 2 && !branch.solutions.empty(); ++side) {
    const End end = branch.ends[side];
    if (end != End::stalled && end != End::limit) continue;
    const Solution& last = side == 0 ? branch.solutions.front() : branch.solutions.back();
    const char* limit = last.period ? "reached the limit on the work of one branch"
                                    : "reached the limit on steps or on unstable roots";
    results::warn(
        result,
        fmt::format("{} branch {} {} at {}: it may go on from there", to_string(branch.kind), branch.id,
                    end == End::stalled ? "stalled" : limit, study.describe(last.parameters)));
  }
  result.branches.push_back(std::move(branch));
  return result.branches.back().id;
}

void warn_if_cancelled(const Study& study, Result& result) {
  if (study.cancelled()) results::warn(result, "interrupted: the result holds only what was finished");
}

}  // namespace taufold::curves
