#include "cycles/sampler.hpp"

#include <algorithm>
#include <boost/math/tools/minima.hpp>
#include <numeric>

#include "model/system/memory.hpp"

namespace taufold::cycles {
namespace {

// A constraint or lag is zero but for rounding if it stays below this share of the largest unit.
constexpr double constraint_rounding = 1e-12;
// The place where a step leaves the domain is located to this scaled length.
constexpr double exit_accuracy = 1e-10;

}  // namespace

CycleSampler::CycleSampler(const CycleContext& context)
    : field_(context.system().memory ? Field(model::observed_form(context.system())) : context.field) {
  const model::System& system = field_.system();
  std::vector<model::Node> outputs;
  for (const auto* quantities : {&system.reported, &system.aux}) {
    for (const model::Quantity& quantity : *quantities) outputs.push_back(quantity.value);
  }
  outputs.insert(outputs.end(), system.constraints.begin(), system.constraints.end());
  if (system.state_dependent_lags) outputs.insert(outputs.end(), system.lags.begin(), system.lags.end());
  tape_ = model::Tape(system.graph, outputs);
  point_.resize(outputs.size());
  own_state_.assign(outputs.size(), -1);
  for (int s = 0; s < system.size(); ++s) own_state_[system.reported_index[s]] = s;
}

std::span<const double> CycleSampler::column(int output) const {
  return std::span(samples_).subspan(output * times_.size(), times_.size());
}

Cycle CycleSampler::describe(const OrbitLayout& layout, const Vector& u, int rows) {
  const model::System& system = field_.system();
  const int pieces = (rows + layout.mesh.nodes() - 1) / layout.mesh.nodes();
  const Mesh mesh = layout.mesh.subdivided(std::vector<int>(layout.mesh.intervals(), pieces));
  times_ = mesh.node_times();
  samples_.resize(point_.size() * times_.size());
  field_.sample(layout, u, times_);
  tape_.set_parameters(layout.parameters(u));
  tape_.evaluate_batch(mesh.nodes(), field_.variables(), samples_);

  restore_depths(layout, u);

  Cycle cycle{.period = layout.period(u)};
  cycle.parameters.assign(layout.parameters(u).begin(), layout.parameters(u).end());
  for (const double time : times_) cycle.times.push_back(time * cycle.period);
  cycle.times.push_back(cycle.period);
  const std::vector<double> weights = mesh.node_weights();
  const auto add_column = [&](int output, std::vector<std::vector<double>>& columns,
                              std::vector<double>& means) {
    const auto values = column(output);
    columns.emplace_back(values.size() + 1, values.front());
    std::ranges::copy(values, columns.back().begin());
    means.push_back(std::inner_product(weights.begin(), weights.end(), values.begin(), 0.0));
  };
  const int reported = static_cast<int>(system.reported.size());
  for (int k = 0; k < reported; ++k) {
    add_column(k, cycle.states, cycle.mean);
    cycle.min.push_back(extreme(layout, u, k, -1));
    cycle.max.push_back(extreme(layout, u, k, 1));
  }
  for (int k = 0; k < std::ssize(system.aux); ++k) add_column(reported + k, cycle.aux, cycle.aux_mean);
  if (!layout.closure.winding.empty()) describe_turns(layout, u, weights, cycle);
  find_margin(layout, u, cycle);
  settle_in_faces(layout, cycle);
  return cycle;
}

// The plain extrema and mean of an angle that keeps turning would depend on where the period begins.
void CycleSampler::describe_turns(const OrbitLayout& layout, const Vector& u, std::span<const double> weights,
                                  Cycle& cycle) {
  const int reported = static_cast<int>(cycle.states.size());
  for (int k = 0; k < std::ssize(cycle.aux); ++k) cycle.aux[k].back() = value_at(layout, u, reported + k, 1);
  for (int k = 0; k < reported; ++k) {
    std::vector<double>& angles = cycle.states[k];
    const double turns = std::round((value_at(layout, u, k, 1) - angles.front()) / full_turn);
    const int state = own_state_[k];
    cycle.winding.push_back(state >= 0 ? layout.closure.winding[state] : static_cast<int>(turns));
    if (cycle.winding[k] == 0) continue;
    angles.back() += full_turn * cycle.winding[k];
    std::complex<double> centre = 0;
    for (std::size_t row = 0; row < weights.size(); ++row)
      centre += weights[row] * std::polar(1.0, angles[row]);
    cycle.mean[k] = std::arg(centre);
    cycle.max[k] = std::numbers::pi;
    cycle.min[k] = -std::numbers::pi;
  }
}

// The field holds a state at its lowest value where it dips further.
void CycleSampler::restore_depths(const OrbitLayout& layout, const Vector& u) {
  for (int s = 0; s < layout.states(); ++s) {
    if (!layout.coordinates[s].logarithmic || layout.nodal(u).row(s).minCoeff() > 0.9 * Coordinate::lowest)
      continue;
    const int output = field_.system().reported_index[s];
    for (std::size_t k = 0; k < times_.size(); ++k)
      samples_[output * times_.size() + k] = value_at(layout, u, output, times_[k]);
  }
}

// A state that is zero but for rounding, or has vanished on the way to a face, is reported as zero.
void CycleSampler::settle_in_faces(const OrbitLayout& layout, Cycle& cycle) const {
  for (int s = 0; s < layout.states(); ++s) {
    const int k = field_.system().reported_index[s];
    if (std::max(-cycle.min[k], cycle.max[k]) > Coordinate::negligible * layout.coordinates[s].unit) continue;
    cycle.min[k] = cycle.max[k] = cycle.mean[k] = 0;
    std::ranges::fill(cycle.states[k], 0.0);
  }
}

double CycleSampler::value_at(const OrbitLayout& layout, const Vector& u, int output, double time) {
  if (const int state = own_state_[output]; state >= 0) {
    const double w = layout.value(u, state, time);
    return layout.coordinates[state].unit * (layout.coordinates[state].logarithmic ? std::exp(w) : w);
  }
  field_.sample(layout, u, {&time, 1});
  tape_.evaluate(field_.variables(), point_);
  return point_[output];
}

// The maximum (direction 1) or minimum (-1), by Brent's method around each peak of the samples that could
// hold it.
double CycleSampler::extreme(const OrbitLayout& layout, const Vector& u, int output, double direction) {
  const auto values = column(output);
  const int count = static_cast<int>(values.size());
  const auto height = [&](int k) { return direction * values[(k + count) % count]; };
  const auto time = [&](int k) { return k < 0 ? times_.back() - 1 : k == count ? 1 : times_[k]; };
  const double highest = direction * (direction > 0 ? std::ranges::max(values) : std::ranges::min(values));
  double best = highest;
  for (int k = 0; k < count; ++k) {
    const double here = direction * values[k];
    if (k > 0 && k + 1 < count && (here < direction * values[k - 1] || here < direction * values[k + 1]))
      continue;
    const double drop = here - std::min(height(k - 1), height(k + 1));
    if (here < std::max(height(k - 1), height(k + 1)) || drop == 0 || here + 3 * drop < highest) continue;
    const auto depth = [&](double s) {
      return -direction * value_at(layout, u, output, std::lerp(time(k - 1), time(k + 1), s - 1));
    };
    best = std::max(best, -boost::math::tools::brent_find_minima(depth, 1.0, 2.0, 16).second);
  }
  return direction * best;
}

void CycleSampler::find_margin(const OrbitLayout& layout, const Vector& u, const Cycle& cycle) {
  const model::System& system = field_.system();
  margin_ = {1, End::domain};
  const auto consider = [&](double value, End crossing) {
    if (value < margin_.value) margin_ = {value, crossing};
  };
  for (int s = 0; s < system.size(); ++s) {
    const auto [unit, logarithmic] = layout.coordinates[s];
    const int k = system.reported_index[s];
    if (!logarithmic || system.lower[s] > 0) consider((cycle.min[k] - system.lower[s]) / unit, End::domain);
    consider((system.upper[s] - cycle.max[k]) / unit, End::domain);
  }
  const int first = static_cast<int>(system.reported.size() + system.aux.size());
  for (int output = first; output < std::ssize(point_); ++output) {
    const auto [low, high] = std::ranges::minmax(column(output));
    const double size = std::max(std::abs(low), std::abs(high));
    // A quantity that is zero but for rounding belongs to a cycle within a face of the domain.
    if (low > 0.2 * size ||
        size < constraint_rounding * std::ranges::max(layout.coordinates, {}, &Coordinate::unit).unit)
      continue;
    const bool is_lag = output >= first + std::ssize(system.constraints);
    consider(extreme(layout, u, output, -1) / size, is_lag ? End::negative_lag : End::domain);
  }
}

// Inside, the margin may rest at zero because another state lies in a face; so this aims just below zero.
std::pair<double, End> CycleSampler::exit(CycleProblem& problem, const continuation::Arc& arc) {
  const auto height = [&](const continuation::Point& point) {
    describe(problem.layout_at(point.u), point.u, ordinary_rows);
    return margin_.value + Coordinate::negligible;
  };
  const double at_start = height(arc.start());
  const double at_end = height(arc.end());
  const End crossing = margin_.crossing;
  const auto height_at = [&](double position) { return height(arc.at(position)); };
  return {continuation::bracketed_zero(height_at, 0, arc.length(), at_start, at_end, exit_accuracy),
          crossing};
}

}  // namespace taufold::cycles
