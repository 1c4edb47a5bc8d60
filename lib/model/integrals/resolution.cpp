#include "model/integrals/resolution.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "model/integrals/affine.hpp"

namespace taufold::model {
namespace {

// On each panel, the Legendre coefficients that are left out are below this share of the kernel's weight.
constexpr double panel_tolerance = 1e-12;
constexpr int examined_terms = 32;
constexpr int most_panel_terms = 24;
constexpr std::size_t most_panels = 160;

// Beyond the cutoff L lies at most this share of the kernel's weight. At Re z = -reach_of_roots / L that has
// grown to a share of 1e-9 in the transform.
constexpr double cutoff_share = 1e-13;
constexpr double reach_of_roots = 9;
// A longer tail, in medians, is beyond the sums that stand for the kernel on cycles.
constexpr double longest_tail = 3000;
// The kernel is looked at in steps of 2^(1/8), from 2^-40 to 2^40.
constexpr int steps_per_octave = 8;
constexpr int octaves = 40;

Tape kernel_tape(Graph& graph, Node kernel, Node variable) {
  return {graph, std::array{replaced(graph, kernel, variable, graph.variable(0))}};
}

struct Tail {
  double cutoff = 0;        // Zero if the kernel is.
  bool exponential = true;  // It decays faster than exp(-reach_of_roots s / cutoff).
};

Tail measure_tail(Tape& tape, const Origin& origin, const std::string& where) {
  std::vector<double> lags;
  for (int k = -octaves * steps_per_octave; k <= octaves * steps_per_octave; ++k)
    lags.push_back(std::exp2(1.0 * k / steps_per_octave));
  std::vector<double> weights(lags.size());
  tape.evaluate_batch(static_cast<int>(lags.size()), lags, weights);
  const auto undefined = [](double value) { return std::isnan(value); };
  if (std::ranges::all_of(weights, undefined)) origin.fail("this kernel is not defined" + where);
  // Far out, a product may be infinity times zero.
  for (std::size_t k = 0; k < lags.size(); ++k)
    weights[k] = undefined(weights[k]) ? 0 : std::abs(weights[k]) * lags[k];
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  if (total == 0) return {};
  const double last_octave = std::accumulate(weights.end() - steps_per_octave, weights.end(), 0.0);
  if (!(last_octave < total / (4 * octaves))) {
    origin.fail("this kernel is not integrable" + where +
                "; on the whole past it must decay, as exp(-a*s) does");
  }
  const auto lag_with_tail = [&](double share) {
    std::size_t k = lags.size() - 1;
    for (double tail = weights[k]; k > 0 && tail <= share * total;) tail += weights[--k];
    return k;
  };
  const std::size_t end = std::min(lag_with_tail(cutoff_share) + 1, lags.size() - 1);
  if (lags[end] > longest_tail * lags[lag_with_tail(0.5)]) {
    origin.fail("this kernel decays too slowly" + where +
                " for its tail to be cut off; give the integral a finite limit");
  }
  const std::size_t far = std::min(end + 6 * steps_per_octave, lags.size() - 1);
  return {lags[end], weights[far] <= total * std::exp(-reach_of_roots * lags[far] / lags[end])};
}

// Lengths with which the kernel may stretch as the parameters change.
std::vector<Node> natural_scales(Graph& graph, Node kernel, Node variable, const ParameterSamples& samples) {
  const Node one = graph.constant(1);
  std::vector<Node> scales{one};
  AffineForms forms(graph, variable);
  for (const Node node : reachable(graph, {&kernel, 1})) {
    const Node slope = forms.form(node).slope;
    if (graph.uses_parameters(slope)) scales.push_back(graph.divide(one, graph.apply(Op::abs, slope)));
  }
  for (const int k : samples.used()) {
    const Node parameter = graph.parameter(k);
    scales.insert(scales.end(), {parameter, graph.divide(one, parameter), graph.apply(Op::exp, parameter)});
  }
  return scales;
}

}  // namespace

Cutoff find_cutoff(Graph& graph, Node kernel, Node variable, std::span<const FreeParameter> free,
                   const Origin& origin) {
  const ParameterSamples samples(graph, {&kernel, 1}, free);
  Tape tape = kernel_tape(graph, kernel, variable);
  std::vector<Tail> tails;
  for (int sample = 0; sample < samples.size(); ++sample) {
    tape.set_parameters(samples[sample]);
    tails.push_back(measure_tail(tape, origin, samples.where(sample)));
  }
  if (std::ranges::max(tails, {}, &Tail::cutoff).cutoff == 0)
    origin.fail(
        "this kernel is zero, or too narrow to be found on the whole past; give the integral finite limits");

  // The multiple of a scale that fits the cutoffs most closely.
  Node width{};
  double least_spread = INFINITY;
  for (const Node scale : natural_scales(graph, kernel, variable, samples)) {
    const std::vector<double> sizes = samples.values(graph, scale);
    if (!std::ranges::all_of(sizes, [](double size) { return size > 0 && std::isfinite(size); })) continue;
    double low = INFINITY;
    double high = 0;
    for (int sample = 0; sample < samples.size(); ++sample) {
      if (tails[sample].cutoff == 0) continue;
      low = std::min(low, tails[sample].cutoff / sizes[sample]);
      high = std::max(high, tails[sample].cutoff / sizes[sample]);
    }
    if (!(high / low < least_spread)) continue;
    least_spread = high / low;
    width = graph.multiply(graph.constant(high), scale);
  }
  const bool exponential = std::ranges::all_of(tails, &Tail::exponential);
  return {width, exponential ? graph.divide(graph.constant(-reach_of_roots), width) : graph.constant(0)};
}

SampledKernel::SampledKernel(Graph& graph, Node kernel, Node variable, std::span<const Node> ends,
                             std::span<const FreeParameter> free, const Origin& origin)
    : samples_(graph, std::array{kernel, ends.back()}, free),
      origin_(origin),
      tape_(kernel_tape(graph, kernel, variable)) {
  for (const Node end : ends) ends_.push_back(samples_.values(graph, end));
}

std::span<const double> SampledKernel::evaluate(int segment, int sample, std::span<const double> fractions) {
  const double start = ends_[segment][sample];
  const double length = ends_[segment + 1][sample] - start;
  values_.assign(fractions.size(), 0.0);
  if (length == 0) return values_;
  lags_.clear();
  for (const double fraction : fractions) lags_.push_back(start + fraction * length);
  tape_.set_parameters(samples_[sample]);
  tape_.evaluate_batch(static_cast<int>(lags_.size()), lags_, values_);
  for (double& value : values_) {
    value *= length;
    if (!std::isfinite(value)) origin_.fail("this kernel is not finite" + samples_.where(sample));
  }
  return values_;
}

SampledKernel::Trial SampledKernel::examine(const Panel& panel) {
  static const Quadrature rule = gauss_rule(examined_terms);
  // Row j gives the share of node j in each orthonormal coefficient.
  static const auto transform = [] {
    std::array<std::array<double, examined_terms>, examined_terms> rows{};
    for (int j = 0; j < examined_terms; ++j) {
      legendre_values(rule.nodes[j], rows[j]);
      for (int k = 0; k < examined_terms; ++k) rows[j][k] *= rule.weights[j] * std::sqrt(2 * k + 1.0);
    }
    return rows;
  }();
  const double length = panel.high - panel.low;
  std::vector<double> fractions;
  for (const double node : rule.nodes) fractions.push_back(panel.low + node * length);
  Trial trial{panel};
  for (int sample = 0; sample < samples_.size(); ++sample) {
    const std::span<const double> values = evaluate(panel.segment, sample, fractions);
    std::array<double, examined_terms> tails{};
    double weight = 0;
    for (int j = 0; j < examined_terms; ++j) {
      weight += rule.weights[j] * std::abs(values[j]) * length;
      for (int k = 0; k < examined_terms; ++k) tails[k] += transform[j][k] * values[j] * length;
    }
    double largest = 0;
    for (int k = examined_terms - 1; k >= 0; --k) tails[k] = largest = std::max(largest, std::abs(tails[k]));
    trial.weights.push_back(weight);
    trial.tails.insert(trial.tails.end(), tails.begin(), tails.end());
  }
  return trial;
}

std::vector<Panel> SampledKernel::panels() {
  std::vector<Trial> trials;
  for (int segment = 0; segment + 1 < std::ssize(ends_); ++segment)
    trials.push_back(examine({segment, 0, 1, 0}));
  for (bool divided = true; divided;) {
    std::vector<double> totals(samples_.size());
    for (const Trial& trial : trials)
      std::ranges::transform(totals, trial.weights, totals.begin(), std::plus());
    std::vector<Trial> next;
    divided = false;
    for (Trial& trial : trials) {
      int worst = 0;
      int terms = 0;
      for (int sample = 0; sample < samples_.size(); ++sample) {
        const double* tails = &trial.tails[sample * examined_terms];
        for (; terms < examined_terms && tails[terms] > panel_tolerance * totals[sample]; ++terms)
          worst = sample;
      }
      const auto [segment, low, high, unused] = trial.panel;
      trial.panel.terms = terms;
      if (terms <= most_panel_terms) {
        next.push_back(std::move(trial));
        continue;
      }
      const double middle = std::midpoint(low, high);
      // A panel must hold distinct nodes.
      constexpr double narrowest = 1e-13;
      if (trials.size() > most_panels || high - low < narrowest * high) {
        origin_.fail("this kernel is not integrable, or too rough to be resolved" + samples_.where(worst) +
                     ", near the lag " +
                     number_text(std::lerp(ends_[segment][worst], ends_[segment + 1][worst], low)) +
                     " into its range");
      }
      next.push_back(examine({segment, low, middle, 0}));
      next.push_back(examine({segment, middle, high, 0}));
      divided = true;
    }
    trials = std::move(next);
  }
  std::vector<Panel> found;
  for (const Trial& trial : trials) {
    if (trial.panel.terms > 0) found.push_back(trial.panel);
  }
  return found;
}

// By sample: the integral, its first moment, and the integral of the modulus.
std::vector<double> SampledKernel::integrate(int segment, const Quadrature& rule) {
  std::vector<double> sums;
  for (int sample = 0; sample < samples_.size(); ++sample) {
    const std::span<const double> values = evaluate(segment, sample, rule.nodes);
    std::array<double, 3> sum{};
    for (std::size_t j = 0; j < values.size(); ++j) {
      const double term = rule.weights[j] * values[j];
      sum = {sum[0] + term, sum[1] + term * rule.nodes[j], sum[2] + std::abs(term)};
    }
    sums.insert(sums.end(), sum.begin(), sum.end());
  }
  return sums;
}

std::optional<RuleSize> SampledKernel::rule(int segment, double tolerance, bool moment_only) {
  static const Quadrature finest = gauss_rule(384, 4);
  const std::vector<double> right = integrate(segment, finest);
  for (const int count : {2, 4, 6, 8, 12, 16, 20, 24, 32, 40, 48, 64, 80, 96, 128}) {
    for (const int grading : {1, 2, 4}) {
      const std::vector<double> sums = integrate(segment, gauss_rule(count, grading));
      bool agrees = true;
      for (std::size_t k = 0; k < sums.size(); k += 3) {
        const double error =
            std::max(moment_only ? 0 : std::abs(sums[k] - right[k]), std::abs(sums[k + 1] - right[k + 1]));
        agrees = agrees && error <= tolerance * right[k + 2];
      }
      if (agrees) return RuleSize{count, grading};
    }
  }
  return std::nullopt;
}

}  // namespace taufold::model
