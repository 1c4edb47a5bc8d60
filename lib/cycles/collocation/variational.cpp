#include "cycles/collocation/variational.hpp"

#include "linalg/work.hpp"

namespace taufold::cycles {
namespace {

// The work for one interval, of factoring it and of stepping a solution or a set of lanes through it.
constexpr std::int64_t factoring_work = 12;
template <typename Lane>
constexpr int stepping_work = std::is_same_v<Lane, double> ? 1 : 3;

// A few lags cost little beside the states, but the sum that stands for an integral has dozens.
int weight_of_lags(int lags) { return lags < 8 ? 0 : lags / 3; }

}  // namespace

bool Variational::factor(const Field& field, const Mesh& mesh, const Basis::Scheme& scheme) {
  pattern_ = &field.pattern();
  scheme_ = &scheme;
  states_ = field.system().size();
  degree_ = mesh.degree();
  lags_ = field.lag_count();
  couplings_.resize(static_cast<std::size_t>(mesh.nodes()) * pattern_->size());
  lookups_.resize(static_cast<std::size_t>(mesh.nodes()) * lags_);
  oldest_.assign(mesh.intervals(), mesh.nodes());
  if (std::ssize(blocks_) < intervals()) blocks_.resize(intervals());
  work_.resize(pattern_->position.size() * degree_ + pattern_->terms.size());

  linalg::WorkMeter::charge(factoring_work * (weight() + weight_of_lags(lags_)) * mesh.intervals());
  for (int point = 0; point < mesh.nodes(); ++point) record(field, mesh, point);
  past_ = -*std::ranges::min_element(oldest_) * states_;
  for (int i = 0; i < intervals(); ++i) {
    if (!factor_interval(i)) return false;
  }
  return true;
}

void Variational::record(const Field& field, const Mesh& mesh, int point) {
  const int interval = point / degree_;
  const int start = interval * degree_;
  const int entries = pattern_->size();
  const int of_rates = pattern_->first_to_means();
  double* couplings = &couplings_[static_cast<std::size_t>(point) * entries];
  for (int e = 0; e < of_rates; ++e) couplings[e] = mesh.width(interval) * field.derivative(e, point);
  for (int e = of_rates; e < entries; ++e) couplings[e] = field.derivative(e, point);
  oldest_[interval] = std::min(oldest_[interval], start);
  for (int l = 0; l < lags_; ++l) {
    const Stencil& stencil = field.stencil(l, point);
    const int first = stencil.place.turn * mesh.nodes() + stencil.place.interval * degree_;
    lookups_[point * lags_ + l] = {first, first == start ? 1 : degree_ + 1, stencil.weights};
    oldest_[interval] = std::min(oldest_[interval], first);
  }
}

// The equation of state s at point c is row position[s] * degree + c, and likewise the unknown at node c + 1.
// A mean field has an equation and an unknown at each point too.
bool Variational::factor_interval(int interval) {
  const int m = degree_;
  const std::vector<int>& position = pattern_->position;
  const bool short_lag =
      std::ranges::count(std::span(lookups_).subspan(interval * m * lags_, m * lags_), 1, &Lookup::count) > 0;
  const int bandwidth = short_lag ? pattern_->bandwidth : pattern_->current_bandwidth;
  linalg::BorderedBandLu& block = blocks_[interval];
  block.reset(pattern_->banded * m, (bandwidth + 1) * m - 1,
              (states_ + pattern_->means - pattern_->banded) * m);
  for (int c = 0; c < m; ++c) {
    const auto add = [&](int row, int state, double factor, const NodeWeights& weights) {
      double* target = block.entry(position[row] * m + c, position[state] * m);
      for (int j = 0; j < m; ++j) target[j] += factor * weights[j + 1];
    };
    const int point = interval * m + c;
    const double* coupling = &couplings_[point * pattern_->size()];
    for (int s = 0; s < states_; ++s) add(s, s, 1, scheme_->slopes[c]);
    for (const Entry& entry : pattern_->current)
      add(entry.row, entry.column, -*coupling++, scheme_->values[c]);
    for (const Entry& entry : pattern_->delayed) {
      const auto [state, lag] = pattern_->terms[entry.column];
      const Lookup& lookup = lookups_[point * lags_ + lag];
      if (lookup.count == 1) add(entry.row, state, -*coupling, lookup.weights);
      ++coupling;
    }
    coupling += pattern_->scalar.size();
    const auto at_point = [&](int index) { return position[index] * m + c; };
    for (const auto& [row, mean] : pattern_->from_means)
      *block.entry(at_point(row), at_point(states_ + mean)) = -*coupling++;
    for (const auto& [mean, state] : pattern_->to_means)
      add(states_ + mean, state, -*coupling++, scheme_->values[c]);
    for (int mean = states_; mean < states_ + pattern_->means; ++mean)
      *block.entry(at_point(mean), at_point(mean)) = 1;
  }
  return block.factor();
}

template <typename Lane>
void Variational::advance(int interval, Lane* solution, const Lane* forcing) const {
  const int m = degree_;
  const int n = states_;
  const int* position = pattern_->position.data();
  Lane* known = reinterpret_cast<Lane*>(work_.data());
  Lane* delayed = known + (n + pattern_->means) * m;
  Lane* start = solution + interval * m * n;
  linalg::WorkMeter::charge(stepping_work<Lane> * (weight() + weight_of_lags(lags_)));
  linalg::cancellation_point(stepping_work<Lane> *
                             (blocks_[interval].operations() + 2 * m * pattern_->size()));

  for (int c = 0; c < m; ++c) {
    const int point = interval * m + c;
    const double slope = -scheme_->slopes[c][0];
    const double value = scheme_->values[c][0];
    for (int s = 0; s < n; ++s) {
      known[position[s] * m + c] = slope * start[s];
      if (forcing) known[position[s] * m + c] += forcing[point * n + s];
    }
    Lane* next = delayed;
    for (const auto& [state, lag] : pattern_->terms) {
      const Lookup& lookup = lookups_[point * lags_ + lag];
      const Lane* source = solution + lookup.first * n + state;
      Lane sum = lookup.weights[0] * source[0];
      for (int j = 1; j < lookup.count; ++j) sum += lookup.weights[j] * source[j * n];
      *next++ = sum;
    }
    const double* coupling = &couplings_[point * pattern_->size()];
    for (const auto& [row, state] : pattern_->current)
      known[position[row] * m + c] += (*coupling++ * value) * start[state];
    for (const auto& [row, term] : pattern_->delayed)
      known[position[row] * m + c] += *coupling++ * delayed[term];
    if (pattern_->means == 0) continue;
    coupling += pattern_->scalar.size() + pattern_->from_means.size();
    for (int mean = 0; mean < pattern_->means; ++mean) known[position[n + mean] * m + c] = 0 * start[0];
    for (const auto& [mean, state] : pattern_->to_means)
      known[position[n + mean] * m + c] += (*coupling++ * value) * start[state];
  }
  blocks_[interval].solve(known);
  for (int s = 0; s < n; ++s) {
    for (int j = 0; j < m; ++j) start[(j + 1) * n + s] = known[position[s] * m + j];
  }
}

template void Variational::advance(int, double*, const double*) const;
template void Variational::advance(int, Lanes*, const Lanes*) const;

std::vector<Lanes> Variational::scalar_columns() const {
  std::vector<Lanes> columns(size(), Lanes::Zero());
  for (int point = 0; point < intervals() * degree_; ++point) {
    const double* coupling = &couplings_[point * pattern_->size()] + pattern_->first_scalar();
    for (const auto& [row, column] : pattern_->scalar) columns[point * states_ + row][column] -= *coupling++;
  }
  return columns;
}

// The spectral radius of the entries' moduli, by the power method. No change of units alters it.
double Variational::stiffness(int interval) const {
  constexpr int rounds = 6;
  constexpr double least_entry = 1e-100;  // Keeps the iterate positive, and its fourth power in range.
  double* from = reinterpret_cast<double*>(work_.data());
  double* to = from + states_;
  double* means = to + states_;
  std::fill_n(from, states_, 1.0);
  double growth = 1;
  for (int round = 0; round < rounds; ++round) {
    std::fill_n(to, states_, least_entry);
    const double* coupling = &couplings_[(interval * degree_ + degree_ / 2) * pattern_->size()];
    for (const auto& [row, state] : pattern_->current) to[row] += std::abs(*coupling++) * from[state];
    for (const auto& [row, term] : pattern_->delayed) {
      to[row] += std::abs(*coupling++) * from[pattern_->terms[term].state];
    }
    coupling += pattern_->scalar.size();
    const double* gathering = coupling + pattern_->from_means.size();
    std::fill_n(means, pattern_->means, 0.0);
    for (const auto& [mean, state] : pattern_->to_means) means[mean] += std::abs(*gathering++) * from[state];
    for (const auto& [row, mean] : pattern_->from_means) to[row] += std::abs(*coupling++) * means[mean];
    const double largest = *std::max_element(to, to + states_);
    for (int s = 0; s < states_; ++s) from[s] = to[s] / largest;
    if (round >= rounds - 4) growth *= largest;
  }
  return std::sqrt(std::sqrt(growth));
}

double Variational::self_growth(int interval) const {
  const double* coupling = &couplings_[(interval * degree_ + degree_ / 2) * pattern_->size()];
  double growth = 0;
  for (const auto& [row, state] : pattern_->current) {
    if (row == state) growth = std::max(growth, *coupling);
    ++coupling;
  }
  return growth;
}

double Variational::integrate_trace(const NodeWeights& weights) const {
  double sum = 0;
  for (int point = 0; point < intervals() * degree_; ++point) {
    const double* coupling = &couplings_[point * pattern_->size()];
    for (const auto& [row, state] : pattern_->current) {
      if (row == state) sum += weights[point % degree_] * *coupling;
      ++coupling;
    }
  }
  return sum;
}

std::optional<double> Variational::integrate_lone_rate(int state, const NodeWeights& weights) const {
  if (pattern_->means > 0) return {};
  double sum = 0;
  for (int point = 0; point < intervals() * degree_; ++point) {
    const double* coupling = &couplings_[point * pattern_->size()];
    for (const auto& [row, column] : pattern_->current) {
      if (row == state && column != state && *coupling != 0) return {};
      if (row == state) sum += weights[point % degree_] * *coupling;
      ++coupling;
    }
    for (const Entry& entry : pattern_->delayed) {
      if (*coupling++ != 0 && entry.row == state) return {};
    }
  }
  return sum;
}

std::vector<int> Variational::inputs(int first, int end) const {
  const int start = first * degree_;
  const int lowest = *std::min_element(oldest_.begin() + first, oldest_.begin() + end) * states_;
  std::vector<char> read((start + 1) * states_ - lowest, 0);
  std::fill(read.end() - states_, read.end(), 1);
  for (int point = start; point < end * degree_; ++point) {
    for (const auto& [state, lag] : pattern_->terms) {
      const int node = lookups_[point * lags_ + lag].first;
      if (node >= start) continue;
      for (int j = 0; j <= degree_; ++j) read[(node + j) * states_ + state - lowest] = 1;
    }
  }
  std::vector<int> indices;
  for (int k = 0; k < std::ssize(read); ++k) {
    if (read[k]) indices.push_back(lowest + k);
  }
  return indices;
}

}  // namespace taufold::cycles
