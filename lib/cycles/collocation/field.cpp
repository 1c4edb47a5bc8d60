#include "cycles/collocation/field.hpp"

#include <algorithm>
#include <map>

#include "linalg/work.hpp"
#include "model/algebra/derivatives.hpp"
#include "model/algebra/traversal.hpp"

namespace taufold::cycles {
namespace {

constexpr double longest_lag = 1e4;  // In periods.
constexpr int trough_work = 3;       // For each state at a point that needs wide numbers.

// The forcing is read this far before its phase, so that at a switch it has its value from the left.
constexpr double before_phase = 1e-12;

bool all_finite(const std::vector<double>& values) {
  return std::isfinite(Eigen::Map<const Vector>(values.data(), std::ssize(values)).sum());
}

// The weights that give of a polynomial's derivative what these give of the polynomial.
NodeWeights slopes_of_slopes(const Basis& basis, const NodeWeights& weights) {
  NodeWeights result{};
  NodeWeights slopes;
  for (int j = 0; j <= basis.degree; ++j) {
    basis.slopes(basis.nodes[j], slopes);
    for (int k = 0; k <= basis.degree; ++k) result[k] += weights[j] * slopes[k];
  }
  return result;
}

}  // namespace

std::optional<int> value_term(const model::System& system, int term) {
  const auto [state, lag] = system.delayed[term];
  if (!system.is_derivative(lag)) return term;
  for (int other = 0; other < term; ++other) {
    const model::DelayedTerm& value = system.delayed[other];
    if (value.state == state && system.lags[value.lag] == system.lags[lag]) return other;
  }
  return {};
}

// Differentiates the rates and lags. Columns are numbered: states, delayed terms, the period, parameters.
class Field::Analysis {
 public:
  explicit Analysis(const model::System& system)
      : graph(system.graph), system_(system), rows_(system.size()) {
    std::vector<model::Node> inputs;
    inputs.reserve(period_column() + system.free.size());
    for (int k = 0; k < period_column(); ++k) inputs.push_back(graph.variable(k));
    for (int k = 0; k < std::ssize(system.free); ++k) inputs.push_back(graph.parameter(k));
    const std::vector<model::Node> means = find_mean_fields(system);
    for (const auto& partial : partials(system.rates, inputs, means.empty() ? 0 : system.size())) {
      rows_[partial.row][partial.column].value = partial.value;
    }
    if (!means.empty()) split_at(means, std::span(inputs).first(system.size()));
    // In periods a lag is lag / T, so raising log T by d shortens it as if by lag * d.
    lag_partials_ = partials(system.lags, inputs, 0);
    for (int l = 0; l < std::ssize(system.lags); ++l) {
      lag_partials_.push_back({l, period_column(), graph.subtract(graph.constant(0), system.lags[l])});
    }
    for (int term = 0; term < std::ssize(system.delayed); ++term)
      shared.stretched_at.push_back(system.size() + value_term(system, term).value_or(term));
    for_each_stretched([&](auto& slots, int term) { slots.try_emplace(shared.stretched_at[term]); });
    for (int row = 0; row < system.size(); ++row) link_lags(row);
    number_entries();
    for_each_stretched([&](auto& slots, int term) {
      shared.stretch_effects.push_back(
          {slots[shared.stretched_at[term]].entry, slots[system.size() + term].entry, term});
    });
    order_states(shared.pattern, system.size());
  }

  model::Graph graph;
  Shared shared;
  std::vector<model::Node> outputs;

 private:
  struct Slot {
    std::optional<model::Node> value;
    int entry = 0;
  };
  struct Link {
    const Slot* target;
    const Slot* source;
    int term;
    int partial;
  };

  int period_column() const { return system_.size() + static_cast<int>(system_.delayed.size()); }

  // In the inputs from `first` on. The period is no input of the model, so the parameters' columns make room
  // for it.
  std::vector<model::Partial> partials(std::span<const model::Node> functions,
                                       std::span<const model::Node> inputs, int first) {
    std::vector<model::Partial> result = model::jacobian(graph, functions, inputs.subspan(first));
    for (model::Partial& partial : result) {
      partial.column += first;
      if (partial.column >= period_column()) ++partial.column;
    }
    return result;
  }

  // The derivatives in the states, with the mean fields taken for variables of their own.
  void split_at(std::span<const model::Node> means, std::span<const model::Node> states) {
    std::vector<model::Node> inputs(states.begin(), states.end());
    std::vector<model::Node> originals;
    for (int k = 0; k <= system_.time_variable(); ++k) originals.push_back(graph.variable(k));
    for (const model::Node mean : means) {
      inputs.push_back(graph.variable(static_cast<int>(originals.size())));
      originals.push_back(mean);
    }
    model::Rewriter cut(graph, graph,
                        [&](model::Node node, const model::Operands&) -> std::optional<model::Node> {
                          const auto found = std::ranges::find(means, node);
                          if (found == means.end()) return {};
                          return inputs[states.size() + (found - means.begin())];
                        });
    const std::vector<model::Partial> split = model::jacobian(graph, cut(system_.rates), inputs);
    std::vector<model::Node> values(split.size());
    std::ranges::transform(split, values.begin(), &model::Partial::value);
    values = model::substitute(graph, values, originals);
    for (std::size_t k = 0; k < split.size(); ++k) {
      const auto [row, column, value] = split[k];
      if (column < system_.size()) {
        rows_[row][column].value = values[k];
      } else {
        shared.pattern.from_means.push_back({row, column - system_.size()});
        mean_partials_.push_back(values[k]);
      }
    }
    for (const auto& [mean, state, value] : model::jacobian(graph, means, states)) {
      shared.pattern.to_means.push_back({mean, state});
      mean_partials_.push_back(value);
    }
    shared.pattern.means = static_cast<int>(means.size());
  }

  // Calls visit(the slots of a row, term) for each delayed derivative in it that has its state beside it.
  template <typename Visit>
  void for_each_stretched(const Visit& visit) {
    for (int term = 0; term < std::ssize(system_.delayed); ++term) {
      if (shared.stretched_at[term] == system_.size() + term) continue;
      for (auto& slots : rows_) {
        if (slots.contains(system_.size() + term)) visit(slots, term);
      }
    }
  }

  // Later terms come first, as their lags may use earlier ones.
  void link_lags(int row) {
    auto& slots = rows_[row];
    slots.try_emplace(row);
    auto slot = slots.try_emplace(period_column()).first;
    while ((--slot)->first >= system_.size()) {
      const int term = slot->first - system_.size();
      for (int k = 0; k < std::ssize(lag_partials_); ++k) {
        if (lag_partials_[k].row != system_.delayed[term].lag) continue;
        links_.push_back({&slots[lag_partials_[k].column], &slot->second, term, k});
      }
    }
  }

  void list_entries(int first, int end, std::vector<Entry>& entries) {
    for (int row = 0; row < system_.size(); ++row) {
      for (auto& [column, slot] : rows_[row]) {
        if (column < first || column >= end) continue;
        slot.entry = static_cast<int>(outputs.size());
        outputs.push_back(slot.value.value_or(graph.constant(0)));
        entries.push_back({row, column - first});
      }
    }
  }

  void number_entries() {
    shared.pattern.terms = system_.delayed;
    list_entries(0, system_.size(), shared.pattern.current);
    list_entries(system_.size(), period_column(), shared.pattern.delayed);
    list_entries(period_column(), std::numeric_limits<int>::max(), shared.pattern.scalar);
    outputs.insert(outputs.end(), mean_partials_.begin(), mean_partials_.end());
    for (int row = 0; row < system_.size(); ++row) {
      shared.diagonal.push_back(rows_[row][row].entry);
      shared.period.push_back(rows_[row][period_column()].entry);
    }
    for (const Link& link : links_) {
      shared.effects.push_back(
          {link.target->entry, link.source->entry, link.term, shared.pattern.size() + link.partial});
    }
    for (const auto& partial : lag_partials_) outputs.push_back(partial.value);
  }

  const model::System& system_;
  std::vector<std::map<int, Slot>> rows_;
  std::vector<model::Partial> lag_partials_;
  std::vector<model::Node> mean_partials_;
  std::vector<Link> links_;
};

Field::Field(const model::System& system) : system_(&system), rate_tape_(system.graph, system.rates) {
  Analysis analysis(system);
  jacobian_tape_ = model::Tape(analysis.graph, analysis.outputs);
  analysis.shared.wide_rates = WideTape(system.graph, system.rates);
  analysis.shared.wide_jacobian = WideTape(analysis.graph, analysis.outputs);
  shared_ = std::make_shared<const Shared>(std::move(analysis.shared));
  for (const model::Node& lag : system.lags) lag_tapes_.emplace_back(system.graph, std::span(&lag, 1));
}

bool Field::sample(const OrbitLayout& layout, const Vector& u, std::span<const double> times) {
  points_ = static_cast<int>(times.size());
  variables_.resize((system_->time_variable() + 1) * times.size());
  lags_.resize(lag_count() * times.size());
  stencils_.resize(lags_.size());

  MeshLocation place{};
  NodeWeights weights;
  for (int k = 0; k < points_; ++k) {
    place = layout.mesh.locate(times[k], place.interval);
    layout.mesh.basis->values(place.offset, weights);
    for (int s = 0; s < layout.states(); ++s) {
      row(variables_, s)[k] = layout.coordinates[s].state(layout.interpolate(u, place, weights, s));
    }
  }
  if (const std::optional<int> periods = layout.closure.forcing_periods) {
    for (int k = 0; k < points_; ++k)
      row(variables_, system_->time_variable())[k] = *periods * times[k] - before_phase;
  }
  for (int index = 0; index < lag_count(); ++index) {
    if (!sample_lag(layout, u, times, index)) return false;
  }
  return true;
}

bool Field::sample_lag(const OrbitLayout& layout, const Vector& u, std::span<const double> times, int index) {
  const Mesh& mesh = layout.mesh;
  const double frequency = 1 / layout.period(u);
  double* lags = row(lags_, index);
  lag_tapes_[index].set_parameters(layout.parameters(u));
  lag_tapes_[index].evaluate_batch(points_, variables_, {lags, times.size()});

  const bool is_derivative = system_->is_derivative(index);
  Stencil* stencils = &stencils_[index * times.size()];
  MeshLocation place{};
  for (int k = 0; k < points_; ++k) {
    const double shift = lags[k] * frequency;
    if (!(std::abs(shift) < longest_lag)) return false;
    // A negative lag continues the present polynomial, so that the place where it turned can be located.
    place = mesh.locate(times[k] - std::max(shift, 0.0), place.interval);
    place.offset -= std::min(shift, 0.0) / mesh.width(place.interval);
    stencils[k].place = place;
    if (is_derivative) {
      mesh.basis->slopes(place.offset, stencils[k].weights);
      for (double& weight : stencils[k].weights) weight *= frequency / mesh.width(place.interval);
    } else {
      mesh.basis->values(place.offset, stencils[k].weights);
    }
  }
  const auto& terms = system_->delayed;
  const auto earlier = [index](const model::DelayedTerm& term) { return term.lag < index; };
  for (auto d = std::partition_point(terms.begin(), terms.end(), earlier) - terms.begin();
       d < std::ssize(terms) && terms[d].lag == index; ++d) {
    const model::DelayedTerm& term = terms[d];
    double* values = row(variables_, layout.states() + static_cast<int>(d));
    for (int k = 0; k < points_; ++k) {
      const double w = term_coordinate(layout, u, term, k);
      const Coordinate& coordinate = layout.coordinates[term.state];
      values[k] = is_derivative ? w * coordinate.stretch(row(variables_, shared_->stretched_at[d])[k])
                                : coordinate.state(w);
    }
  }
  return true;
}

bool Field::evaluate(const OrbitLayout& layout, const Vector& u, std::span<const double> times) {
  if (!sample(layout, u, times)) return false;
  rates_.resize(layout.states() * times.size());
  rate_tape_.set_parameters(layout.parameters(u));
  rate_tape_.evaluate_batch(points_, variables_, rates_);
  find_troughs(layout, u, times);
  evaluate_in_troughs(layout.parameters(u));
  const double period = layout.period(u);
  for (int s = 0; s < layout.states(); ++s) {
    const double* x = row(variables_, s);
    double* rates = row(rates_, s);
    for (int k = 0; k < points_; ++k) rates[k] *= period / layout.coordinates[s].stretch(x[k]);
  }
  return all_finite(rates_);
}

bool Field::differentiate(const OrbitLayout& layout, const Vector& u) {
  derivatives_.resize(static_cast<std::size_t>(jacobian_tape_.output_count()) * points_);
  jacobian_tape_.set_parameters(layout.parameters(u));
  jacobian_tape_.evaluate_batch(points_, variables_, derivatives_);
  differentiate_in_troughs(layout.parameters(u));
  add_stretch_effects(layout);
  add_lag_effects(layout, u);
  if (!system_->derivative_orders.empty()) add_period_effects();
  change_to_coordinates(layout, layout.period(u));
  return all_finite(derivatives_);
}

void Field::find_troughs(const OrbitLayout& layout, const Vector& u, std::span<const double> times) {
  troughs_.clear();
  if (layout.nodal(u).minCoeff() > 0.9 * Coordinate::lowest) return;
  for (int k = 0; k < points_; ++k) {
    Trough trough{k};
    const auto add = [&](int state, double w) {
      const auto [unit, logarithmic] = layout.coordinates[state];
      trough.variables.push_back(logarithmic ? WideNumber{unit, w} : WideNumber{unit * w});
      trough.excess.push_back(logarithmic ? std::min(w - Coordinate::lowest, 0.0) : 0);
    };
    for (int s = 0; s < layout.states(); ++s) add(s, layout.value(u, s, times[k]));
    for (int d = 0; d < std::ssize(system_->delayed); ++d) {
      const model::DelayedTerm& term = system_->delayed[d];
      const double w = term_coordinate(layout, u, term, k);
      if (!system_->is_derivative(term.lag) || !layout.coordinates[term.state].logarithmic) {
        add(term.state, w);
        continue;
      }
      const double depth =
          term_coordinate(layout, u, system_->delayed[shared_->stretched_at[d] - layout.states()], k);
      add(term.state, depth);
      trough.variables.back() = WideNumber{layout.coordinates[term.state].unit * w, depth};
    }
    trough.variables.push_back({row(variables_, system_->time_variable())[k]});
    if (std::ranges::min(trough.excess) < 0) troughs_.push_back(std::move(trough));
  }
  linalg::WorkMeter::charge(trough_work * layout.states() * std::ssize(troughs_));
}

void Field::evaluate_in_troughs(std::span<const double> parameters) {
  for (const auto& [point, x, excess] : troughs_) {
    const std::vector<WideNumber> rates = shared_->wide_rates.evaluate(x, parameters);
    for (int s = 0; s < system_->size(); ++s) row(rates_, s)[point] = rates[s].value(-excess[s]);
  }
}

void Field::differentiate_in_troughs(std::span<const double> parameters) {
  for (const Trough& trough : troughs_) {
    const std::vector<double>& excess = trough.excess;
    const std::vector<WideNumber> values = shared_->wide_jacobian.evaluate(trough.variables, parameters);
    int number = 0;
    const auto store = [&](double shift) {
      row(derivatives_, number)[trough.point] = values[number].value(shift);
      ++number;
    };
    for (const auto& [rate, state] : pattern().current) store(excess[state] - excess[rate]);
    for (const auto& [rate, term] : pattern().delayed) store(excess[system_->size() + term] - excess[rate]);
    for (const Entry& entry : pattern().scalar) store(-excess[entry.row]);
    for (const Entry& entry : pattern().from_means) store(-excess[entry.row]);
    for (const Entry& entry : pattern().to_means) store(excess[entry.column]);
  }
}

void Field::add_lag_effects(const OrbitLayout& layout, const Vector& u) {
  const auto& terms = system_->delayed;
  const double period = layout.period(u);
  work_.resize(terms.size() * points_);
  term_slopes_.resize(work_.size());
  NodeWeights slopes;
  for (int k = 0; k < points_; ++k) {
    for (int d = 0; d < std::ssize(terms); ++d) {
      const auto [state, index] = terms[d];
      const MeshLocation& place = stencil(index, k).place;
      if (d == 0 || terms[d - 1].lag != index) {
        layout.mesh.basis->slopes(place.offset, slopes);
        if (system_->is_derivative(index))
          slopes = slopes_of_slopes(*layout.mesh.basis, stencil(index, k).weights);
      }
      row(term_slopes_, d)[k] =
          layout.combine(u, place.interval, slopes, state) / layout.mesh.width(place.interval);
      row(work_, d)[k] = layout.coordinates[state].stretch(row(variables_, shared_->stretched_at[d])[k]) *
                         term_slope(d, k) / period;
    }
  }
  for (const LagEffect& effect : shared_->effects) {
    double* target = row(derivatives_, effect.target);
    const double* source = row(derivatives_, effect.source);
    const double* velocity = row(work_, effect.term);
    const double* lag_derivative = row(derivatives_, effect.lag_derivative);
    for (int k = 0; k < points_; ++k) target[k] -= source[k] * velocity[k] * lag_derivative[k];
  }
}

void Field::add_stretch_effects(const OrbitLayout& layout) {
  for (const auto& [target, source, term] : shared_->stretch_effects) {
    if (!layout.coordinates[system_->delayed[term].state].logarithmic) continue;
    const double* rates = row(variables_, system_->size() + term);
    const double* states = row(variables_, shared_->stretched_at[term]);
    for (int k = 0; k < points_; ++k)
      row(derivatives_, target)[k] += row(derivatives_, source)[k] * (rates[k] / states[k]);
  }
}

// A delayed derivative is the slope in periods over T.
void Field::add_period_effects() {
  int entry = static_cast<int>(pattern().current.size());
  for (const auto& [rate, term] : pattern().delayed) {
    const double* source = row(derivatives_, entry++);
    if (!system_->is_derivative(system_->delayed[term].lag)) continue;
    double* target = row(derivatives_, shared_->period[rate]);
    const double* values = row(variables_, system_->size() + term);
    for (int k = 0; k < points_; ++k) target[k] -= source[k] * values[k];
  }
}

// With g_i = T f_i / (dx_i/dw_i): dg_i/dw_j = T f_ij (dx_j/dw_j) / (dx_i/dw_i), less g_i for the logarithm of
// x_i itself; and g_i adds itself to its derivative in log T.
void Field::change_to_coordinates(const OrbitLayout& layout, double period) {
  const int n = layout.states();
  work_.resize(static_cast<std::size_t>(n) * points_);
  for (int s = 0; s < n; ++s) {
    for (int k = 0; k < points_; ++k)
      row(work_, s)[k] = period / layout.coordinates[s].stretch(row(variables_, s)[k]);
  }
  int number = 0;
  const auto rescale = [&](const Entry& entry, const Coordinate& column, int variable) {
    double* values = row(derivatives_, number++);
    const double* factors = row(work_, entry.row);
    const double* x = row(variables_, variable);
    for (int k = 0; k < points_; ++k) values[k] *= factors[k] * column.stretch(x[k]);
  };
  for (const Entry& entry : pattern().current) rescale(entry, layout.coordinates[entry.column], entry.column);
  for (const Entry& entry : pattern().delayed) {
    rescale(entry, layout.coordinates[pattern().terms[entry.column].state],
            shared_->stretched_at[entry.column]);
  }
  for (const Entry& entry : pattern().scalar) rescale(entry, Coordinate{}, 0);
  for (const Entry& entry : pattern().from_means) rescale(entry, Coordinate{}, 0);
  for (const auto& [mean, state] : pattern().to_means) {
    double* values = row(derivatives_, number++);
    for (int k = 0; k < points_; ++k)
      values[k] *= layout.coordinates[state].stretch(row(variables_, state)[k]);
  }

  for (int s = 0; s < n; ++s) {
    for (int k = 0; k < points_; ++k) {
      row(derivatives_, shared_->period[s])[k] += rate(s, k);
      if (layout.coordinates[s].logarithmic) row(derivatives_, shared_->diagonal[s])[k] -= rate(s, k);
    }
  }
}

}  // namespace taufold::cycles
