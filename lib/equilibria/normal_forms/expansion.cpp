#include "equilibria/normal_forms/expansion.hpp"

#include <algorithm>

#include "model/system/memory.hpp"
#include "spectrum/matrix/factors.hpp"

namespace taufold::equilibria {
namespace {

std::span<spectrum::Complex> entries_of(Eigen::MatrixXcd& matrix) {
  return {matrix.data(), static_cast<std::size_t>(matrix.size())};
}

}  // namespace

Expansion::Expansion(SeriesTapes& tapes, const Site& site, const Monomials& monomials,
                     std::span<const Complex> roots)
    : tapes_(tapes),
      system_(model::exact_form(*tapes.system)),
      linear_(site.linear),
      monomials_(monomials),
      frozen_lags_(site.linear.lags),
      manifold_(Eigen::MatrixXcd::Zero(site.linear.size, monomials.first(monomials.highest_degree()))),
      exponents_(monomials.size()),
      decays_(manifold_.cols(), frozen_lags_.size()) {
  tapes.rates.set_parameters(site.parameters);
  if (system_.state_dependent_lags) tapes.lags.set_parameters(site.parameters);
  if (system_.integrals > 0) tapes.signals.set_parameters(site.parameters);
  std::ranges::copy(site.state, manifold_.data());

  exponents_[0] = 0;
  for (int a = 1; a < monomials.size(); ++a)
    exponents_[a] = exponents_[monomials[a].rest] + roots[monomials[a].factor];
  for (int lag = 0; lag < decays_.cols(); ++lag) {
    decays_(0, lag) = 1;
    for (int a = 1; a < decays_.rows(); ++a) {
      const auto& monomial = monomials[a];
      decays_(a, lag) = monomial.degree == 1
                            ? spectrum::DelayFactor{frozen_lags_[lag]}.at(exponents_[a])
                            : decays_(monomial.rest, lag) * decays_(1 + monomial.factor, lag);
    }
  }
}

// By the product rule, the term reaches every monomial that has the coordinate as a factor.
void Expansion::add_flow(int coordinate, int monomial, Complex coefficient) {
  const int reached = monomials_.first(monomials_.highest_degree() + 2 - monomials_[monomial].degree);
  for (int of = 1; of < reached; ++of) {
    Powers powers = monomials_[of].powers;
    const double multiplicity = powers[coordinate]--;
    if (multiplicity == 0) continue;
    for (int j = 0; j < most_modes; ++j) powers[j] += monomials_[monomial].powers[j];
    couplings_.push_back({of, monomials_.index(powers), multiplicity * coefficient});
  }
}

Expansion::Complex Expansion::flow(int coordinate, int monomial) const {
  const auto found = std::ranges::find_if(couplings_, [&](const Coupling& coupling) {
    return coupling.of == 1 + coordinate && coupling.by == monomial;
  });
  return found == couplings_.end() ? 0 : found->rate;
}

Eigen::MatrixXcd Expansion::defect(int degree) {
  const int first = monomials_.first(degree);
  const int last = monomials_.first(degree + 1);
  present_.setZero(degree + 1, last);
  variables_.resize(degree + 1, system_.time_variable());
  rates_.resize(degree + 1, manifold_.rows());
  if (system_.integrals > 0) expand_signals(degree);

  Eigen::MatrixXcd defect = Eigen::MatrixXcd::Zero(manifold_.rows(), last - first);
  const auto& samples = monomials_.samples(degree);
  const double weight = 1.0 / static_cast<double>(samples.size());
  for (const auto& sample : samples) {
    sample_rates(sample, degree);
    for (int a = first; a < last; ++a) {
      defect.col(a - first) += (weight * std::conj(sample.values[a])) * rates_.row(degree).transpose();
    }
  }
  for (const auto& [of, by, rate] : couplings_) {
    if (of < first && by >= first && by < last) defect.col(by - first) -= rate * manifold_.col(of);
  }
  return defect;
}

void Expansion::sample_states(const Monomials::Sample& sample, int degree) {
  for (int a = 0; a < present_.cols(); ++a) present_(monomials_[a].degree, a) = sample.values[a];
  variables_.setZero();
  for (int a = 0; a < monomials_.first(degree); ++a) {
    variables_.row(monomials_[a].degree).head(manifold_.rows()) +=
        sample.values[a] * manifold_.col(a).transpose();
  }
  set_delayed_terms(degree, false);
}

void Expansion::sample_rates(const Monomials::Sample& sample, int degree) {
  sample_states(sample, degree);
  if (system_.integrals > 0) set_averages(degree);

  // With frozen lags the delayed terms are right to first order. Each pass adds an order, however deeply the
  // lags are nested.
  if (system_.state_dependent_lags) {
    lags_.resize(degree + 1, decays_.cols());
    for (int order = 1; order < degree; ++order) {
      tapes_.lags.evaluate_series(degree + 1, entries_of(variables_), entries_of(lags_));
      set_delayed_terms(degree, true);
    }
  }
  tapes_.rates.evaluate_series(degree + 1, entries_of(variables_), entries_of(rates_));
}

// The samples of one degree tell apart the monomials of each lower degree too.
void Expansion::expand_signals(int degree) {
  Eigen::MatrixXcd series(degree + 1, system_.integrals);
  signals_.setZero(system_.integrals, present_.cols());
  const auto& samples = monomials_.samples(degree);
  const double weight = 1.0 / static_cast<double>(samples.size());
  for (const auto& sample : samples) {
    sample_states(sample, degree);
    tapes_.signals.evaluate_series(degree + 1, entries_of(variables_), entries_of(series));
    for (int a = 0; a < signals_.cols(); ++a) {
      for (int k = 0; k < system_.integrals; ++k)
        signals_(k, a) += weight * std::conj(sample.values[a]) * series(monomials_[a].degree, k);
    }
  }
}

// As in rewind(), K(Z + N) is the finite sum of K^(p)(Z) N^p / p!. The factors of the kernels follow those of
// the lags.
void Expansion::set_averages(int degree) {
  const std::vector<model::Average>& averages = tapes_.system->memory->averages;
  const int first = system_.time_variable() - system_.integrals;
  term_ = present_;
  for (int power = 0; power < 2 * present_.rows(); ++power) {
    for (int a = 0; a < term_.cols(); ++a) {
      if ((term_.col(a).array() == Complex(0)).all()) continue;
      for (int k = 0; k < system_.integrals; ++k) {
        const spectrum::Factor kernel(linear_, static_cast<int>(system_.lags.size()) + averages[k].kernel);
        const Complex coefficient = signals_(k, a) * kernel.at(exponents_[a], power);
        for (int row = 0; row <= degree; ++row) variables_(row, first + k) += coefficient * term_(row, a);
      }
    }
    if (couplings_.empty()) break;
    differentiate(1.0 / (power + 1), nullptr);
  }
  // The tape needs real constant terms.
  for (int k = 0; k < system_.integrals; ++k) variables_(0, first + k).imag(0);
}

void Expansion::set_delayed_terms(int degree, bool lags_vary) {
  int rewound = spectrum::no_lag;
  Eigen::Index column = manifold_.rows();
  for (const auto [state, lag] : system_.delayed) {
    if (lag != rewound) rewind(lag, lags_vary);
    if (lag != rewound && tapes_.system->is_derivative(lag)) take_rates_of_past();
    rewound = lag;
    Complex* series = &variables_(0, column++);
    std::fill_n(series, degree + 1, 0);
    for (int a = 0; a < monomials_.first(degree); ++a) {
      const Complex coefficient = manifold_(state, a) * decays_(a, lag);
      for (int k = monomials_[a].degree; k <= degree; ++k) series[k] += coefficient * past_(k, a);
    }
  }
}

// With L = Z + N, Z diagonal, and the lag tau + v(s), where v(0) = 0:
//   exp(-(tau + v) L) = exp(-tau Z) exp(-tau N - v L).
// The first factor is in decays_. The second is a finite sum on truncated series, and gives past_.
void Expansion::rewind(int lag, bool lag_varies) {
  past_ = present_;
  if (couplings_.empty() && !lag_varies) return;
  term_ = present_;
  for (int power = 1; power < 2 * present_.rows() && (term_.array() != Complex(0)).any(); ++power) {
    differentiate(frozen_lags_[lag], lag_varies ? &lags_(0, lag) : nullptr);
    term_ *= -1.0 / power;
    past_ += term_;
  }
}

// Multiplies past_ by L.
void Expansion::take_rates_of_past() {
  term_ = past_;
  for (int a = 0; a < past_.cols(); ++a) past_.col(a) *= exponents_[a];
  for (const auto& [of, by, rate] : couplings_) {
    if (by < term_.cols()) past_.col(of) += rate * term_.col(by);
  }
}

// Multiplies term_ by tau N + v L.
void Expansion::differentiate(double lag, const Complex* variation) {
  coupled_.setZero(term_.rows(), term_.cols());
  for (const auto& [of, by, rate] : couplings_) {
    if (by < term_.cols()) coupled_.col(of) += rate * term_.col(by);
  }
  for (int a = 0; a < term_.cols(); ++a) {
    const int lowest = monomials_[a].degree;
    for (int k = static_cast<int>(term_.rows()) - 1; k >= lowest; --k) {
      Complex sum = lag * coupled_(k, a);
      for (int i = lowest; variation != nullptr && i < k; ++i) {
        sum += variation[k - i] * (exponents_[a] * term_(i, a) + coupled_(i, a));
      }
      term_(k, a) = sum;
    }
  }
}

}  // namespace taufold::equilibria
