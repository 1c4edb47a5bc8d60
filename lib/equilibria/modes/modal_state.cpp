#include "equilibria/modes/modal_state.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "model/algebra/derivatives.hpp"
#include "model/system/space.hpp"

namespace taufold::equilibria {
namespace {

// Two modes share their wavenumber if |a - b| <= same_wavenumber * a for the squares: by rounding.
constexpr double same_wavenumber = 1e-13;

}  // namespace

ModalState::ModalState(const model::System& uniform)
    : uniform_(&uniform),
      modal_(uniform.space->modal),
      directions_(static_cast<int>(uniform.space->directions.size())) {
  const model::Space& space = *uniform.space;
  model::Graph graph = uniform.graph;
  std::vector<model::Node> outputs;
  for (const model::Quantity& state : uniform.reported) outputs.push_back(state.value);
  outputs.insert(outputs.end(), space.weights.begin(), space.weights.end());
  for (const auto [length, periodic] : space.directions) {
    const model::Node lowest = graph.divide(graph.constant((periodic ? 2 : 1) * std::numbers::pi), length);
    outputs.push_back(graph.multiply(lowest, lowest));
  }
  outputs = at_rest(graph, uniform, outputs);
  std::vector<model::Node> entries;
  for (const model::Partial& partial : model::jacobian(graph, outputs, steady_inputs(graph, uniform))) {
    jacobian_.push_back({partial.row, partial.column, 0});
    entries.push_back(partial.value);
  }
  lift_ = model::Tape(graph, outputs);
  lift_entries_ = model::Tape(graph, entries);
  lifted_.resize(outputs.size());
  if (space.half_wave) half_wave_ = HalfWave{SteadyState(*space.half_wave), NormalForms(*space.half_wave)};
}

void ModalState::move_to(const SteadyState& uniform) {
  state_.assign(uniform.state().begin(), uniform.state().end());
  parameters_.assign(uniform.parameters().begin(), uniform.parameters().end());
  lift_.set_parameters(parameters_);
  lift_.evaluate(state_, lifted_);
}

double ModalState::wavenumber_squared(Mode mode) const {
  double sum = 0;
  for (int k = 0; k < directions_; ++k) sum += lifted_[lifted_.size() - directions_ + k] * mode[k] * mode[k];
  return sum;
}

double ModalState::lowest_wavenumber_squared() const {
  return std::ranges::min(std::span(lifted_).last(directions_));
}

std::vector<int> ModalState::numbers(Mode mode) const { return {mode.begin(), mode.begin() + directions_}; }

std::vector<Mode> ModalState::twins(Mode mode) const {
  if (directions_ == 1 || !uniform_->space->fixed_shape) return {mode};
  const double kappa = wavenumber_squared(mode);
  // The direction with the wider spacing has the fewer candidates.
  const int wide = wavenumber_squared({1, 0}) >= wavenumber_squared({0, 1}) ? 0 : 1;
  const double fine = wavenumber_squared({wide, 1 - wide});
  std::vector<Mode> found;
  for (Mode other{}; wavenumber_squared(other) <= (1 + same_wavenumber) * kappa; ++other[wide]) {
    Mode twin = other;
    twin[1 - wide] =
        static_cast<int>(std::lround(std::sqrt(std::max(kappa - wavenumber_squared(other), 0.0) / fine)));
    if (std::abs(wavenumber_squared(twin) - kappa) <= same_wavenumber * kappa) found.push_back(twin);
  }
  return found;
}

int ModalState::multiplicity(Mode mode) const {
  int count = 0;
  for (const Mode twin : twins(mode)) {
    int copies = 1;
    for (int k = 0; k < directions_; ++k)
      copies *= uniform_->space->directions[k].periodic && twin[k] > 0 ? 2 : 1;
    count += copies;
  }
  return count;
}

std::optional<std::vector<Mode>> ModalState::modes_up_to(double kappa, int most) const {
  const double lowest = lowest_wavenumber_squared();
  if (!(lowest > 0 && std::isfinite(lowest + kappa))) return {};
  kappa = std::max(kappa, lowest) * (1 + 2 * same_wavenumber);
  std::vector<Mode> modes;
  for (int m = 0; wavenumber_squared({m, 0}) <= kappa; ++m) {
    for (int n = m == 0 ? 1 : 0; (n == 0 || directions_ > 1) && wavenumber_squared({m, n}) <= kappa; ++n) {
      if (std::ranges::max(twins({m, n})) == Mode{m, n}) modes.push_back({m, n});
      if (std::ssize(modes) > most) return {};
    }
  }
  if (directions_ > 1)
    std::ranges::stable_sort(modes, {}, [&](Mode mode) { return wavenumber_squared(mode); });
  return modes;
}

SteadyState& ModalState::damped_by(double kappa) {
  work_ = parameters_;
  for (int k = modal_.size(); k + directions_ < std::ssize(lifted_); ++k) work_.push_back(kappa * lifted_[k]);
  modal_.move_to(std::span(lifted_).first(modal_.size()), work_);
  return modal_;
}

SteadyState& ModalState::in_mode(Mode mode) { return damped_by(wavenumber_squared(mode)); }

spectrum::WavenumberFamily ModalState::family() {
  std::vector<double> direction(modal_.size() + parameters_.size());
  direction.insert(direction.end(), lifted_.begin() + modal_.size(), lifted_.end() - directions_);
  spectrum::LinearSystem transport = damped_by(0).linearization_slope(direction);
  return {modal_.linearization(), std::move(transport)};
}

const std::vector<Entry>& ModalState::lift_jacobian() {
  std::vector<double> values(jacobian_.size());
  lift_entries_.set_parameters(parameters_);
  lift_entries_.evaluate(state_, values);
  for (std::size_t k = 0; k < values.size(); ++k) jacobian_[k].value = values[k];
  return jacobian_;
}

// A damping is k^2 times a weight.
template <typename Visit>
void ModalState::for_each_derivative(Mode mode, const Visit& visit) {
  const int size = modal_.size();
  const int free = static_cast<int>(parameters_.size());
  const int first_direction = static_cast<int>(lifted_.size()) - directions_;
  for (int k = 0; k < free; ++k) visit(size + k, uniform_->size() + k, 1.0);
  for (const auto& [row, column, value] : lift_jacobian()) {
    if (row < size) {
      visit(row, column, value);
    } else if (row < first_direction) {
      visit(row + free, column, wavenumber_squared(mode) * value);
    } else {
      const double number = mode[row - first_direction];
      for (int weight = size; weight < first_direction; ++weight)
        visit(weight + free, column, number * number * value * lifted_[weight]);
    }
  }
}

std::vector<double> ModalState::push_forward(Mode mode, std::span<const double> direction) {
  std::vector<double> image(modal_.size() + modal_.parameter_count());
  for_each_derivative(mode, [&](int row, int column, double value) {
    if (direction[column] != 0) image[row] += value * direction[column];
  });
  return image;
}

std::vector<double> ModalState::pull_back(Mode mode, std::span<const double> gradient) {
  std::vector<double> image(state_.size() + parameters_.size());
  for_each_derivative(mode, [&](int row, int column, double value) {
    if (gradient[row] != 0) image[column] += value * gradient[row];
  });
  return image;
}

std::vector<double> ModalState::reported_sizes(std::span<const double> sizes) const {
  std::vector<double> all(modal_.size(), std::ranges::max(sizes));
  for (std::size_t i = 0; i < sizes.size(); ++i) all[uniform_->reported_index[i]] = sizes[i];
  return all;
}

std::vector<bool> ModalState::across_edge(const Domain& domain, const Equilibrium& point) {
  std::vector<bool> pinned(modal_.size());
  for (int i = 0; i < uniform_->size(); ++i)
    pinned[uniform_->reported_index[i]] = domain.pinned_at_edge(point, i);
  if (std::ranges::count(pinned, true) == 0) return pinned;
  const std::vector<int> components = family().components();
  std::vector<bool> across(pinned.size(), true);
  for (std::size_t i = 0; i < pinned.size(); ++i) {
    for (std::size_t j = 0; j < pinned.size(); ++j) {
      if (components[i] == components[j] && !pinned[j]) across[i] = false;
    }
  }
  return across;
}

std::optional<spectrum::Complex> ModalState::cubic_coefficient(Mode mode, double omega,
                                                               std::span<const double> sizes) {
  if (!half_wave_) return {};
  auto& [steady, forms] = *half_wave_;
  const std::vector<double> reported = reported_sizes(sizes);
  std::vector<double> state;
  std::vector<double> wave_sizes;
  for (const int index : steady.system().reported_index) {
    state.push_back(lifted_[index % modal_.size()]);
    wave_sizes.push_back(reported[index % modal_.size()]);
  }
  work_ = parameters_;
  work_.push_back(wavenumber_squared(mode));
  steady.move_to(state, work_);
  const Site site{steady.state(), steady.parameters(), steady.linearization(), wave_sizes};
  // Those forms are for an eigenvector of norm 1 over all the points.
  if (omega > 0) {
    const std::optional<spectrum::Complex> c1 = forms.hopf(site, omega);
    return c1 ? std::optional(model::half_wave_norm * *c1) : std::nullopt;
  }
  const NamedValues pitchfork = forms.cusp(site);
  if (pitchfork.empty()) return {};
  return model::half_wave_norm * pitchfork.front().second;
}

}  // namespace taufold::equilibria
