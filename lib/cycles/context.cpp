#include "cycles/context.hpp"

#include <algorithm>
#include <random>

#include "model/system/forcing.hpp"

namespace taufold::cycles {
namespace {

// Tries the rates at scattered points on the faces of the orthant in which the states not yet ruled out are
// positive. A state that is ruled out may then be negative, which can rule out others.
class SignSampler {
 public:
  SignSampler(const model::System& system, const std::vector<Parameter>& parameters)
      : system_(system),
        parameters_(parameters),
        rates_(system.graph, system.rates),
        signs_(system.size(), Sign::proportional),
        variables_(system.time_variable() + 1),
        values_(system.size()) {}

  std::vector<Sign> run() {
    for (int term = 0; term < std::ssize(system_.delayed); ++term) {
      if (!value_term(system_, term)) signs_[system_.delayed[term].state] = Sign::any;
    }
    generator_.discard(10);            // Its first values are close to zero.
    constexpr int quiet_points = 200;  // In a row without a change.
    for (int quiet = 0; quiet < quiet_points; ++quiet) {
      if (quiet % 50 == 0) choose_parameters();
      choose_point();
      if (weaken_signs()) quiet = 0;
    }
    return signs_;
  }

 private:
  double uniform() { return static_cast<double>(generator_()) / std::minstd_rand::modulus; }

  void choose_parameters() {
    std::vector<double> values;
    values.reserve(parameters_.size());
    for (const Parameter& p : parameters_) values.push_back(std::lerp(p.low, p.high, uniform()));
    rates_.set_parameters(values);
    sizes_ = model::typical_sizes(system_, values);
    if (system_.forcing) phases_ = system_.forcing->telling_phases(values);
  }

  double choose_value(int state, double chance_of_zero) {
    const double size = sizes_[state] * std::exp(10 * uniform() - 7);
    if (signs_[state] != Sign::any)
      return uniform() < chance_of_zero ? 0 : std::min(size, system_.upper[state]);
    return std::clamp(uniform() < 0.5 ? size : -size, system_.lower[state], system_.upper[state]);
  }

  void choose_point() {
    double* next = variables_.data();
    for (int s = 0; s < system_.size(); ++s) *next++ = choose_value(s, 0.4);
    for (const model::DelayedTerm& term : system_.delayed) {
      *next++ = system_.is_derivative(term.lag) ? (2 * uniform() - 1) * sizes_[term.state]
                                                : choose_value(term.state, 0.2);
    }
    // The first phases, at which the forcing is extreme, come up most often.
    if (!phases_.empty())
      *next = phases_[static_cast<int>(std::pow(uniform(), 3) * static_cast<double>(phases_.size()))];
  }

  bool weaken_signs() {
    rates_.evaluate(variables_, values_);
    bool ruled_out = false;
    for (int s = 0; s < system_.size(); ++s) {
      if (signs_[s] == Sign::any || variables_[s] != 0) continue;
      if (values_[s] > 0) signs_[s] = Sign::positive;
      if (values_[s] < 0) signs_[s] = Sign::any;
      ruled_out = ruled_out || values_[s] < 0;
    }
    return ruled_out;
  }

  const model::System& system_;
  const std::vector<Parameter>& parameters_;
  model::Tape rates_;
  std::vector<Sign> signs_;
  std::vector<double> sizes_;
  std::vector<double> phases_;
  std::vector<double> variables_;
  std::vector<double> values_;
  std::minstd_rand generator_;
};

}  // namespace

CycleContext::CycleContext(const model::System& system, std::vector<Parameter> free)
    : field(system), parameters(std::move(free)), signs(SignSampler(system, parameters).run()) {}

std::vector<double> CycleContext::usual_sizes() const {
  std::vector<double> middle;
  middle.reserve(parameters.size());
  for (const Parameter& parameter : parameters)
    middle.push_back(std::lerp(parameter.low, parameter.high, 0.55));
  return model::typical_sizes(system(), middle);
}

bool CycleContext::falls_through_zero(const Orbit& orbit, int state) const {
  Field sampled = field;
  const std::vector<double> times = orbit.layout.mesh.node_times();
  if (!sampled.sample(orbit.layout, orbit.point.u, times)) return false;
  std::vector<double> variables(sampled.variables().begin(), sampled.variables().end());
  std::fill_n(variables.begin() + state * std::ssize(times), times.size(), 0.0);
  model::Tape rate(system().graph, std::span(&system().rates[state], 1));
  rate.set_parameters(orbit.layout.parameters(orbit.point.u));
  std::vector<double> rates(times.size());
  rate.evaluate_batch(static_cast<int>(times.size()), variables, rates);
  return std::ranges::any_of(rates, [](double value) { return value < 0; });
}

}  // namespace taufold::cycles
