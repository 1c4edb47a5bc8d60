#include "simulation/convolver.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "model/algebra/traversal.hpp"
#include "model/integrals/gauss.hpp"

namespace taufold::simulation {
namespace {

// A piece stands once |fine - rough| <= piece_tolerance * (the integral of the modulus over all pieces). The
// fine rule is then right to rounding, unless the integrand jumps.
constexpr double piece_tolerance = 1e-11;
constexpr int rough_nodes = 6;
constexpr int fine_nodes = 9;
constexpr int piece_nodes = rough_nodes + fine_nodes;
// The piece at the lag 0 is integrated in the fourth root of the lag, which tames a pole there.
constexpr int first_grading = 4;
constexpr int deepest_bisection = 200;
// An integrand that is all rounding error would be divided without end.
constexpr int most_bisections = 2000;
// A piece is not divided below this share of its lag, which is some roundings.
constexpr double narrowest_piece = 1e-14;

// The rough rule, then the fine one.
model::Quadrature both_rules(int grading) {
  model::Quadrature both = model::gauss_rule(rough_nodes, grading);
  const model::Quadrature fine = model::gauss_rule(fine_nodes, grading);
  both.nodes.insert(both.nodes.end(), fine.nodes.begin(), fine.nodes.end());
  both.weights.insert(both.weights.end(), fine.weights.begin(), fine.weights.end());
  return both;
}

}  // namespace

Convolver::Convolver(const model::System& system, const model::Convolution& convolution)
    : time_variable_(system.time_variable()),
      from_start_(convolution.from_start),
      singular_(convolution.singular),
      integrand_(system.graph, {&convolution.integrand, 1}),
      values_(piece_nodes) {
  std::vector<model::Node> limits{convolution.width};
  for (const auto [state, shift] : convolution.reads) {
    limits.push_back(shift);
    reads_.push_back({state, {system.graph, {&system.history[state], 1}}});
  }
  limits.insert(limits.end(), convolution.knots.begin(), convolution.knots.end());
  limits_tape_ = {system.graph, limits};
  limits_.resize(limits.size());
  limits.push_back(convolution.integrand);
  for (const model::Node node : model::reachable(system.graph, limits)) {
    if (system.graph.op(node) != model::Op::variable || system.graph.index(node) >= time_variable_) continue;
    used_.push_back(system.graph.index(node));
  }
  batch_.resize((time_variable_ + 2 + reads_.size()) * piece_nodes);
}

void Convolver::restart(std::span<const double> parameters, double time) {
  limits_tape_.set_parameters(parameters);
  integrand_.set_parameters(parameters);
  for (Read& read : reads_) {
    read.history.set_parameters(parameters);
    read.hint = 0;
  }
  start_time_ = time;
  settled_.clear();
}

double Convolver::operator()(std::span<const double> variables, const Past& past, double elapsed, int slot) {
  step_time_ = past.step.time;
  elapsed_ = elapsed;
  limits_tape_.evaluate(variables, limits_);
  for (const int k : used_) std::fill_n(&batch_[k * piece_nodes], piece_nodes, variables[k]);
  const double width = from_start_ ? std::min(limits_[0], step_time_ - start_time_ + elapsed) : limits_[0];
  if (!(width > 0)) return std::isnan(width) ? width : 0;

  double recent = 0;
  for (std::size_t k = 0; k < reads_.size(); ++k) recent = std::max(recent, lag_to(step_time_, k));
  recent = std::min(recent, width);
  if (std::ssize(settled_) <= slot) settled_.resize(slot + 1);
  Settled& settled = settled_[slot];
  if (!used_.empty() || settled.elapsed != elapsed || settled.step_time != step_time_)
    settled = {elapsed, step_time_, integrate(recent, width, 0, past)};
  return settled.part.value + integrate(0, recent, settled.part.size, past).value;
}

Convolver::Estimate Convolver::integrate(double low, double high, double other_size, const Past& past) {
  Estimate total;
  if (!(low < high)) return total;
  if (!find_cuts(low, high, past)) return {NAN};
  estimates_.clear();
  bisections_left_ = most_bisections;
  for (std::size_t k = 0; k + 1 < cuts_.size(); ++k) {
    choose_segments(std::midpoint(cuts_[k], cuts_[k + 1]), past);
    total.size += estimates_.emplace_back(estimate(cuts_[k], cuts_[k + 1])).size;
  }
  const double allowed = piece_tolerance * (total.size + other_size);
  for (std::size_t k = 0; k < estimates_.size(); ++k) {
    if (estimates_[k].error > allowed) choose_segments(std::midpoint(cuts_[k], cuts_[k + 1]), past);
    total.value += refine(cuts_[k], cuts_[k + 1], estimates_[k], allowed, 0);
  }
  return total;
}

bool Convolver::find_cuts(double low, double high, const Past& past) {
  cuts_.assign(limits_.begin() + 1 + std::ssize(reads_), limits_.end());
  for (std::size_t k = 0; k < reads_.size(); ++k) {
    if (k > 0 && offset(k) == offset(k - 1)) continue;
    cuts_.insert(cuts_.end(), {lag_to(step_time_, k), lag_to(start_time_, k)});
    for (double time = std::min(time_at(low, k), step_time_); time > start_time_ && lag_to(time, k) < high;) {
      const Segment* segment = past.finished.find(std::nextafter(time, -INFINITY), reads_[k].hint);
      if (segment == nullptr) return false;
      time = segment->time;
      cuts_.push_back(lag_to(time, k));
    }
  }
  std::erase_if(cuts_, [&](double cut) { return !(cut > low && cut < high); });
  cuts_.insert(cuts_.end(), {low, high});
  std::ranges::sort(cuts_);
  cuts_.erase(std::unique(cuts_.begin(), cuts_.end()), cuts_.end());
  return true;
}

void Convolver::choose_segments(double lag, const Past& past) {
  for (std::size_t k = 0; k < reads_.size(); ++k) {
    Read& read = reads_[k];
    const bool finished = lag > lag_to(step_time_, k);
    read.segment = lag > lag_to(start_time_, k) ? nullptr
                   : finished ? past.finished.find(std::max(time_at(lag, k), start_time_), read.hint)
                              : &past.step;
    read.row = finished ? past.rows[read.state] : read.state;
  }
}

Convolver::Estimate Convolver::estimate(double low, double high) {
  static const model::Quadrature plain = both_rules(1);
  static const model::Quadrature graded = both_rules(first_grading);
  const model::Quadrature& rule = low == 0 && singular_ ? graded : plain;
  double* times = &batch_[time_variable_ * piece_nodes];
  double* lags = times + piece_nodes;
  for (int j = 0; j < piece_nodes; ++j) lags[j] = low + rule.nodes[j] * (high - low);
  std::array<StageWeights, piece_nodes> weights;
  for (std::size_t k = 0; k < reads_.size(); ++k) {
    Read& read = reads_[k];
    double* row = lags + (k + 1) * piece_nodes;
    if (read.segment == nullptr) {
      for (int j = 0; j < piece_nodes; ++j) times[j] = time_at(lags[j], k);
      read.history.evaluate_batch(piece_nodes, batch_, {row, piece_nodes});
      continue;
    }
    const bool known = k > 0 && reads_[k - 1].segment == read.segment && offset(k - 1) == offset(k);
    for (int j = 0; j < piece_nodes; ++j) {
      if (!known) weights[j] = basis((lag_to(read.segment->time, k) - lags[j]) / read.segment->length);
      row[j] = read.segment->value(read.row, weights[j]);
    }
  }
  std::fill_n(times, piece_nodes, step_time_ + elapsed_);
  integrand_.evaluate_batch(piece_nodes, batch_, values_);
  Estimate sum;
  double rough = 0;
  for (int j = 0; j < piece_nodes; ++j) {
    const double term = rule.weights[j] * (high - low) * values_[j];
    (j < rough_nodes ? rough : sum.value) += term;
    if (j >= rough_nodes) sum.size += std::abs(term);
  }
  sum.error = std::abs(sum.value - rough);
  return sum;
}

double Convolver::refine(double low, double high, const Estimate& rough, double allowed, int depth) {
  if (!(rough.error > allowed) || depth == deepest_bisection || high - low < narrowest_piece * high ||
      --bisections_left_ < 0) {
    return rough.value;
  }
  const double middle = std::midpoint(low, high);
  const double near = refine(low, middle, estimate(low, middle), allowed, depth + 1);
  return near + refine(middle, high, estimate(middle, high), allowed, depth + 1);
}

}  // namespace taufold::simulation
