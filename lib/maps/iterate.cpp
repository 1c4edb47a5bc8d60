// `simulate` for a map.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "linalg/eigenvalues.hpp"
#include "maps/commands.hpp"
#include "maps/exponent.hpp"
#include "maps/iterated_cells.hpp"
#include "model/syntax/settings.hpp"

namespace taufold::maps {
namespace {

constexpr double usual_total = 20;  // As in XPPAUT.
constexpr double most_row_values = 1e8;
constexpr long most_unasked_rows = 1'000'000;
constexpr long steps_between_polls = 4096;

/// The leading exponents, by Benettin's method: tangents are stepped beside the orbit and kept orthonormal.
class TangentFrame {
 public:
  TangentFrame(int size, int count, long steps) : frame_(size, count), means_(count, ExponentMean(steps)) {
    for (int k = 0; k < count; ++k) reset_tangent(column(k), k);
    linalg::orthonormalise(frame_);
  }

  void step(Map& map, const std::vector<double>& point, bool measured) {
    for (int k = 0; k < frame_.cols(); ++k) {
      work_ = point;
      std::ranges::copy(column(k), work_.begin() + map.size());
      map.step_with_tangent(work_);
      std::copy_n(work_.begin() + map.size(), map.size(), column(k).begin());
    }
    defined_ = defined_ && frame_.allFinite();
    const Eigen::MatrixXd stretches = linalg::orthonormalise(frame_);
    for (int k = 0; k < frame_.cols(); ++k) {
      if (measured) means_[k].add(std::clamp(stretches(k, k), least_stretch, 1 / least_stretch), 1);
      if (stretches(k, k) > least_stretch) continue;
      vanished_ = vanished_ || measured;
      reset_tangent(column(k), k);
      linalg::orthonormalise(frame_);
    }
  }

  void report(double since, Result& result) {
    if (!defined_)
      return results::warn(result, "there are no Lyapunov exponents: the map has no derivative on the orbit");
    std::ranges::stable_sort(means_, std::greater(), &ExponentMean::value);
    for (const ExponentMean& mean : means_) {
      result.lyapunov.push_back(mean.value());
      result.lyapunov_error.push_back(mean.error());
    }
    result.notes.push_back(
        fmt::format("the Lyapunov exponents are measured from t = {:.10g}, for one step", since));
    if (vanished_)
      result.notes.emplace_back(
          "the map is flat in some direction on the orbit, so the last exponent stands for minus infinity");
  }

 private:
  std::span<double> column(int k) { return {frame_.col(k).data(), static_cast<std::size_t>(frame_.rows())}; }

  Eigen::MatrixXd frame_;
  std::vector<ExponentMean> means_;
  std::vector<double> work_;
  bool defined_ = true;
  bool vanished_ = false;
};

/// What is asked, in steps from the start.
struct Schedule {
  double start;
  long steps;
  long first_row = 0;
  long spacing = 1;
  long transient = 0;
};

Schedule schedule_of(const Model& model, const SimulationSettings& settings, const Map& map, Result& result) {
  const model::Settings& given = model::settings(model);
  const double start = given.t0.value_or(0);
  Schedule plan{
      start, whole_steps(settings.time ? *settings.time - start : given.total.value_or(usual_total), "time")};
  if (!settings.time && !given.total)
    result.notes.push_back(
        fmt::format("with neither `time` nor '@ total', there are {} steps, as in XPPAUT", usual_total));
  const auto is_within = [&](double time) {
    return time >= start && time <= start + static_cast<double>(plan.steps - 1);
  };
  if (given.trans > start && is_within(given.trans.value_or(start))) {
    plan.first_row = std::lround(std::ceil(given.trans.value_or(start) - start));
    result.notes.push_back(fmt::format("the rows begin at t = {}, as '@ trans' asks",
                                       start + static_cast<double>(plan.first_row)));
  }

  const long shown = plan.steps - plan.first_row;
  const auto columns = static_cast<double>(1 + result.states.size() + result.aux.size());
  if (settings.step) {
    plan.spacing = whole_steps(*settings.step, "step");
    if (static_cast<double>(shown) / *settings.step * columns > most_row_values)
      throw InputError(fmt::format("error: the rows would hold more than {:.0e} values; give a longer `step`",
                                   most_row_values));
  } else if (const long most = std::min(most_unasked_rows, std::lround(most_row_values / columns));
             shown > most) {
    // Rows at a spacing would show a cycle of that period as a fixed point.
    plan.first_row = plan.steps - most;
    result.notes.push_back(
        fmt::format("the rows are those of the last {} steps; `step` spreads them over all", most));
  }

  if (settings.lyapunov < 0 || settings.lyapunov > map.size()) {
    throw InputError(fmt::format(
        "error: `lyapunov` must be from 0 to {}, the number of states and of their earlier values, not {}",
        map.size(), settings.lyapunov));
  }
  if (settings.transient && settings.lyapunov == 0) throw InputError("error: `transient` needs `lyapunov`");
  if (settings.transient && !is_within(*settings.transient))
    throw InputError(fmt::format("error: the transient must end between t = {} and the last step", start));
  const double since = settings.transient.value_or(given.trans > start ? given.trans.value_or(start) : NAN);
  plan.transient = is_within(since) ? std::lround(std::ceil(since - start)) : plan.steps / 2;
  return plan;
}

void add_point_row(Map& map, const std::vector<double>& point, Trajectory& rows) {
  const std::vector<double> values = map.outputs(point);
  rows.t.push_back(point.back());
  for (std::size_t i = 0; i < values.size(); ++i)
    (i < rows.state.size() ? rows.state[i] : rows.aux[i - rows.state.size()]).push_back(values[i]);
}

}  // namespace

Result iterate(const Model& model, const SimulationSettings& settings, const Options& options) {
  const model::System system =
      make_system(model, model::Purpose::simulation, options.set, {}, options.start, options.hold_time);
  Result result = results::empty_result("simulate", model, system);
  Map map(system, {});
  const Schedule plan = schedule_of(model, settings, map, result);
  result.trajectory.state.resize(result.states.size());
  result.trajectory.aux.resize(result.aux.size());
  std::optional<TangentFrame> frame;
  if (settings.lyapunov > 0) frame.emplace(map.size(), settings.lyapunov, plan.steps - plan.transient);

  std::vector<double> point = map.initial_point(plan.start);
  std::vector<double> next;
  bool has_left_domain = false;
  for (long step = 0; step < plan.steps; ++step) {
    if (step % steps_between_polls == 0) {
      if (options.progress)
        options.progress("iterating", static_cast<double>(step) / static_cast<double>(plan.steps));
      if (options.cancelled && options.cancelled()) {
        result.warnings.push_back(fmt::format("interrupted at t = {}", point.back()));
        break;
      }
    }
    next = point;
    map.step(next);
    ++next.back();
    for (int i = 0; i < map.states() && result.warnings.empty(); ++i) {
      if (std::isnan(next[i]) &&
          std::ranges::all_of(point, [](double x) { return std::abs(x) < 1 / least_stretch; })) {
        result.warnings.push_back(fmt::format("{} is undefined at t = {}", system.states[i], next.back()));
      } else if (!std::isfinite(next[i])) {
        result.warnings.push_back(
            fmt::format("the orbit is unbounded: {} overflows at t = {}", system.states[i], next.back()));
      } else if (!has_left_domain && !map.coordinate(i).turn &&
                 (next[i] < system.lower[i] || next[i] > system.upper[i])) {
        has_left_domain = true;
        result.notes.push_back(
            fmt::format("{} is outside the model's domain at t = {}", system.states[i], next.back()));
      }
    }
    if (!result.warnings.empty()) break;
    if (step >= plan.first_row && (step - plan.first_row) % plan.spacing == 0)
      add_point_row(map, point, result.trajectory);
    if (frame) frame->step(map, point, step >= plan.transient);
    point.swap(next);
  }
  add_point_row(map, point, result.trajectory);
  if (frame && result.warnings.empty())
    frame->report(plan.start + static_cast<double>(plan.transient), result);
  return result;
}

}  // namespace taufold::maps
