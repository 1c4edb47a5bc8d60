#include "portrait/projection.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <numbers>

#include "model/algebra/tape.hpp"
#include "model/algebra/traversal.hpp"
#include "model/syntax/names.hpp"
#include "model/system/memory.hpp"
#include "result/building.hpp"

namespace taufold::portrait {
namespace {

constexpr double projection_margin = 0.06;
// An unstable equilibrium is shown if it is within this share of the extent of the curves from their middle.
constexpr double near_equilibrium = 0.75;
// A window is empty if high - low <= narrowest_window * its size: its pixels would be lost in rounding.
constexpr double narrowest_window = 1e-9;
// A state is constant if its span on all curves <= constant_share * its size: no more than rounding leaves.
constexpr double constant_share = 1e-12;
// Beyond this, squares of its values overflow.
constexpr double widest_window = 1e100;
// An orbit has run off if it ends beyond this many times the size of a state.
constexpr double run_off = 1e3;

std::string without_spaces(std::string text) {
  std::erase(text, ' ');
  return text;
}

// The model language reads the expression, in a model that has no more than it needs.
double value_of(const Subject& subject, const std::string& expression, const std::string& axis) {
  std::string text;
  for (const auto& [name, value] : subject.system.parameters) {
    if (expression.find(name) != std::string::npos) text += fmt::format("par {}={}\n", name, value);
  }
  std::optional<double> value;
  try {
    const model::System system =
        make_system(Model::from_text(text + "axis_lag' = " + expression), model::Purpose::simulation);
    value = system.graph.constant_value(system.rates[0]);
  } catch (const InputError&) {
    value.reset();
  }
  if (!value || !std::isfinite(*value))
    throw InputError(
        fmt::format("error: the lag of the axis '{}' must be made of numbers and parameters", axis));
  return *value;
}

AxisQuantity read_axis(const Subject& subject, const std::string& written) {
  const model::System& system = subject.system;
  const std::string text = without_spaces(written);
  AxisQuantity axis{.is_rate = text.ends_with('\'')};
  const std::size_t end = std::min(text.find('('), text.size() - (axis.is_rate ? 1 : 0));
  std::vector<std::string> names = results::names_of(system.reported);
  names.resize(model::own_states(system));
  for (const model::Quantity& aux : system.aux) names.push_back(aux.name);
  axis.quantity = names[model::resolve_name(text.substr(0, end), names, "state or aux quantity", "an axis")];
  axis.name = axis.quantity + text.substr(end);
  if (end < text.size() && text[end] == '(') {
    const std::string time = text.substr(end + 1, text.size() - end - 2);
    if (!text.ends_with(')') || time.empty() || (time[0] != 't' && time[0] != 'n') ||
        (time.size() > 1 && time[1] != '-' && time[1] != '+')) {
      throw InputError(fmt::format("error: cannot read the axis '{0}'; write {1}, {1}' or {1}(t-LAG)", text,
                                   axis.quantity));
    }
    axis.lag = -value_of(subject, "0" + time.substr(1), text);
  }
  if (system.form.is_iterated && (axis.is_rate || axis.lag != std::round(axis.lag)))
    throw InputError(fmt::format("error: the axis '{}': a map goes in whole steps; write {}(n+1) or {}(n-1)",
                                 text, axis.quantity, axis.quantity));
  if (const auto own = std::ranges::find(system.states, axis.quantity); own != system.states.end()) {
    axis.state = static_cast<int>(own - system.states.begin());
    axis.is_angle = !axis.is_rate && subject.space.angles[*axis.state];
  }
  return axis;
}

// The longest lag at rest, by the name of a parameter if one has that value.
std::optional<std::string> lag_in_words(const Subject& subject) {
  const model::System& system = subject.system;
  if (system.memory) return {};
  const std::vector<double> rest =
      subject.equilibria.empty() ? subject.space.sizes : subject.equilibria.back().state;
  std::vector<double> variables = rest;
  for (const model::DelayedTerm& term : system.delayed) variables.push_back(rest[term.state]);
  variables.resize(system.time_variable() + 1);
  std::vector<double> lags(system.lags.size());
  model::Tape tape(system.graph, system.lags);
  tape.set_parameters({});
  tape.evaluate(variables, lags);
  Extent all;
  for (const double lag : lags) all.add(lag);
  if (!(all.high > 0)) return {};
  for (const auto& [name, value] : system.parameters) {
    // Another parameter may have the value by chance.
    const auto is_written = [&source = subject.model.source(), &lag = name](std::string_view before) {
      return without_spaces(source).find(std::string(before) + lag + ")") != std::string::npos;
    };
    if (value == all.high && (is_written("t-") || is_written(",") || is_written("t-\\"))) return name;
  }
  return fmt::format("{:.4g}", all.high);
}

// The states for the axes that are still to be chosen come first: those with a window, then those that vary.
std::vector<std::string> usual_axes(const Subject& subject, std::span<const AxisQuantity> given,
                                    std::span<const int> constant_states) {
  const model::System& system = subject.system;
  std::vector<int> states;
  for (int i = 0; i < system.size(); ++i) {
    if (system.reported_index[i] < model::own_states(system)) states.push_back(i);
  }
  if (states.empty()) throw InputError("error: the model has no state that could be portrayed");
  const std::string first = system.states[states.front()];

  std::vector<int> ranks(system.size(), 1);
  for (const int state : constant_states) ranks[state] = 2;
  for (const Range& range : subject.settings.window) {
    if (const AxisQuantity axis = read_axis(subject, range.name); axis.is_state())
      ranks[axis.state.value_or(0)] = 0;
  }
  std::ptrdiff_t to_choose = 0;
  for (const AxisQuantity& axis : given) {
    if (axis.name.empty()) ++to_choose;
    if (axis.is_state()) std::erase(states, axis.state.value_or(0));
  }
  std::ranges::sort(states, {}, [&](int state) { return std::pair(ranks[state], state); });
  std::sort(states.begin(), states.begin() + std::min(to_choose, std::ssize(states)));

  std::vector<std::string> names;
  names.reserve(states.size() + 2);
  for (const int state : states) names.push_back(system.states[state]);
  if (system.form.is_iterated) {
    names.push_back(first + "(n+1)");
  } else if (const auto lag = lag_in_words(subject)) {
    names.push_back(fmt::format("{}(t-{})", first, *lag));
  }
  names.push_back(system.form.is_iterated ? first + "(n+2)" : first + "'");
  return names;
}

bool is_same_axis(const AxisQuantity& a, const AxisQuantity& b) {
  return a.quantity == b.quantity && a.lag == b.lag && a.is_rate == b.is_rate;
}

void set_window(const Subject& subject, const Range& range, std::vector<AxisQuantity>& axes) {
  const auto refuse = [&](std::string_view cause) {
    throw InputError(fmt::format("error: `window` {}={}:{}: {}", range.name, range.low, range.high, cause));
  };
  const double size = std::max(std::abs(range.low), std::abs(range.high));
  if (!(size < widest_window)) refuse("it is too wide");
  if (!(range.high - range.low > narrowest_window * size)) refuse("it is empty");
  if (range.logarithmic) refuse("a window is linear; 'plot' can draw its axes logarithmically");
  const AxisQuantity named = read_axis(subject, range.name);
  const auto axis = std::ranges::find_if(axes, [&](const auto& each) { return is_same_axis(each, named); });
  if (axis == axes.end()) refuse("no axis shows this quantity");
  axis->window = Extent{range.low, range.high};
}

/// One column against time, with straight lines between the rows.
class Column {
 public:
  Column(const Rows& rows, const AxisQuantity& axis) : t_(rows.trajectory.t), periodic_(rows.periodic) {
    const std::vector<std::string>& states = rows.names.states;
    const std::vector<std::string>& aux = rows.names.aux;
    const auto state = std::ranges::find(states, axis.quantity);
    values_ = state != states.end()
                  ? rows.trajectory.state.at(state - states.begin())
                  : rows.trajectory.aux.at(std::ranges::find(aux, axis.quantity) - aux.begin());
    if (axis.is_rate) differentiate();
  }

  double at(double time) const {
    const double period = t_.back() - t_.front();
    const double periods = periodic_ ? std::floor((time - t_.front()) / period) : 0;
    time -= periods * period;
    const auto row = std::upper_bound(t_.begin() + 1, t_.end() - 1, time) - t_.begin() - 1;
    const double gap = t_[row + 1] - t_[row];
    const double value =
        gap > 0 ? std::lerp(values_[row], values_[row + 1], (time - t_[row]) / gap) : values_[row];
    return periods == 0 ? value : value + periods * (values_.back() - values_.front());
  }

 private:
  // The slope of the parabola through each row and its neighbours.
  void differentiate() {
    const std::size_t last = t_.size() - 1;
    const auto gap = [&](std::size_t k) { return t_[k + 1] - t_[k]; };
    const auto slope = [&](std::size_t k) { return (values_[k + 1] - values_[k]) / gap(k); };
    std::vector<double> slopes(t_.size());
    for (std::size_t row = 0; row <= last; ++row) {
      const std::size_t before = row > 0 ? row - 1 : periodic_ ? last - 1 : 0;
      const std::size_t after = row < last ? row : periodic_ ? 0 : last - 1;
      slopes[row] = std::lerp(slope(before), slope(after), gap(before) / (gap(before) + gap(after)));
    }
    values_ = std::move(slopes);
  }

  const std::vector<double>& t_;
  bool periodic_;
  std::vector<double> values_;
};

double in_first_turn(double angle) { return std::remainder(angle, 2 * std::numbers::pi); }

}  // namespace

Projection::Projection(const Subject& subject, std::span<const int> constant_states)
    : subject_(subject), drawn_(subject.system.size()) {
  std::vector<std::string> written = subject.settings.axes;
  if (written.size() > 3) throw InputError("error: a portrait has two axes or three");
  while (written.size() > 2 && written.back().empty()) written.pop_back();
  written.resize(std::max<std::size_t>(written.size(), 2));
  axes_.resize(written.size());
  const auto is_taken = [&](const AxisQuantity& axis) {
    return std::ranges::any_of(axes_, [&](const AxisQuantity& other) { return is_same_axis(axis, other); });
  };
  for (std::size_t k = 0; k < written.size(); ++k) {
    if (written[k].empty()) continue;
    const AxisQuantity axis = read_axis(subject, written[k]);
    if (is_taken(axis)) throw InputError(fmt::format("error: two axes show {}", axis.name));
    axes_[k] = axis;
  }
  // Beside x(t-tau) or x', the first axis is x.
  std::vector<std::string> usual = usual_axes(subject, axes_, constant_states);
  if (!axes_[1].name.empty()) usual.insert(usual.begin(), axes_[1].quantity);
  for (AxisQuantity& axis : axes_) {
    for (std::size_t k = 0; k < usual.size() && axis.name.empty(); ++k) {
      if (const AxisQuantity next = read_axis(subject, usual[k]); !is_taken(next)) axis = next;
    }
    if (axis.name.empty()) throw InputError("error: name all three axes");
  }
  for (const Range& range : subject.settings.window) set_window(subject, range, axes_);
}

double Projection::longest_lag() const {
  double longest = 0;
  for (const AxisQuantity& axis : axes_) longest = std::max(longest, std::abs(axis.lag));
  return longest;
}

std::vector<int> Projection::constant_states() const {
  std::vector<int> states;
  for (int i = 0; i < subject_.system.size(); ++i) {
    if (drawn_[i].span() <= constant_share * subject_.space.sizes[i]) states.push_back(i);
  }
  return states;
}

void Projection::place_equilibria(Result& result) const {
  for (PortraitEquilibrium& equilibrium : result.portrait.equilibria) {
    const Solution& solution = result.points[equilibrium.point - 1].solution;
    Trajectory rest{{0, 1}};
    for (const double value : solution.state) rest.state.push_back({value, value});
    for (const double value : solution.aux) rest.aux.push_back({value, value});
    std::vector<double> position;
    position.reserve(axes_.size());
    for (const AxisQuantity& axis : axes_) {
      const double value = Column({rest, result}, axis).at(0);
      position.push_back(axis.is_angle ? in_first_turn(value) : value);
    }
    if (std::ranges::all_of(position, [](double value) { return std::isfinite(value); }))
      equilibrium.positions.push_back(std::move(position));
  }
}

void Projection::add(Result& result, PortraitCurve curve, const Rows& rows, std::span<const double> times) {
  const std::vector<double>& t = rows.trajectory.t;
  if (t.size() < 2) return;
  for (int i = 0; i < subject_.system.size(); ++i) {
    const auto column = std::ranges::find(rows.names.states, subject_.system.states[i]);
    if (column == rows.names.states.end()) continue;
    for (const double value : rows.trajectory.state.at(column - rows.names.states.begin()))
      drawn_[i].add(value);
  }
  std::vector<Column> columns;
  columns.reserve(axes_.size());
  for (const AxisQuantity& axis : axes_) columns.emplace_back(rows, axis);
  curve.values.resize(axes_.size());
  const auto finish_piece = [&] {
    if (!curve.values[0].empty()) result.portrait.curves.push_back(curve);
    curve.values.assign(axes_.size(), {});
  };
  std::vector<double> row(axes_.size());
  for (const double time : times.empty() ? std::span(t) : times) {
    bool known = true;
    bool jumps = false;
    for (std::size_t k = 0; k < axes_.size(); ++k) {
      const double when = time - axes_[k].lag;
      row[k] = axes_[k].is_angle ? in_first_turn(columns[k].at(when)) : columns[k].at(when);
      known = known && std::isfinite(row[k]) && (rows.periodic || (when >= t.front() && when <= t.back()));
      jumps = jumps || (axes_[k].is_angle && !curve.values[k].empty() &&
                        std::abs(row[k] - curve.values[k].back()) > std::numbers::pi);
    }
    if (!curve.discrete && (jumps || !known)) finish_piece();
    for (std::size_t k = 0; k < axes_.size() && known; ++k) curve.values[k].push_back(row[k]);
  }
  finish_piece();
}

void Projection::frame(Result& result) const {
  Portrait& portrait = result.portrait;
  std::vector<Extent> extents(axes_.size());
  for (const PortraitCurve& curve : portrait.curves) {
    bool runs_off = false;
    for (std::size_t k = 0; k < axes_.size() && curve.kind == PortraitCurveKind::transient; ++k) {
      const double size = axes_[k].state ? subject_.space.sizes[axes_[k].state.value_or(0)] : INFINITY;
      runs_off =
          runs_off || std::abs(curve.values[k].back()) > run_off * (size + std::abs(curve.values[k][0]));
    }
    for (std::size_t k = 0; k < axes_.size(); ++k) {
      for (const double value : std::span(curve.values[k]).first(runs_off ? 1 : curve.values[k].size()))
        extents[k].add(value);
    }
  }
  const std::vector<Extent> of_curves = extents;
  for (const PortraitEquilibrium& equilibrium : portrait.equilibria) {
    if (equilibrium.positions.empty()) continue;
    bool near = true;
    for (std::size_t k = 0; k < axes_.size(); ++k) {
      const Extent& own = of_curves[k];
      near = near && (!(own.span() > 0) || std::abs(equilibrium.positions[0][k] - (own.low + own.high) / 2) <
                                               near_equilibrium * own.span());
    }
    for (std::size_t k = 0; k < axes_.size() && (near || equilibrium.attractor); ++k)
      extents[k].add(equilibrium.positions[0][k]);
  }
  for (std::size_t k = 0; k < axes_.size(); ++k) {
    Extent extent = extents[k].span() >= 0 ? extents[k] : Extent{0, 0};
    const double size = std::max(std::abs(extent.low), std::abs(extent.high));
    const double margin = extent.span() > narrowest_window * size ? projection_margin * extent.span()
                          : size > 0                              ? size / 2
                                                                  : 1;
    extent = axes_[k].window.value_or(Extent{extent.low - margin, extent.high + margin});
    portrait.axes.push_back({axes_[k].name, extent.low, extent.high});
  }
}

void note_hidden_equilibria(Result& result) {
  const Portrait& portrait = result.portrait;
  const auto is_shown = [&](const std::vector<double>& position) {
    for (std::size_t k = 0; k < portrait.axes.size(); ++k) {
      if (!Extent{portrait.axes[k].low, portrait.axes[k].high}.holds(position[k])) return false;
    }
    return true;
  };
  std::vector<std::string> hidden;
  for (const PortraitEquilibrium& equilibrium : portrait.equilibria) {
    if (std::ranges::none_of(equilibrium.positions, is_shown))
      hidden.push_back(result.points[equilibrium.point - 1].label);
  }
  if (!hidden.empty())
    results::note(result, fmt::format("the window leaves out {}; `window` sets it", fmt::join(hidden, ", ")));
}

}  // namespace taufold::portrait
