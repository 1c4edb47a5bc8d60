#include "spectrum/matrix/network_modes.hpp"

#include <algorithm>

#include "spectrum/arithmetic.hpp"

namespace taufold::spectrum {
namespace {

// A sum is zero when |sum| <= cancelled_sum * the size of its terms: by the rounding of a few operations.
constexpr double cancelled_sum = 16 * epsilon;

}  // namespace

std::optional<Network> Network::of(const Block& block) {
  // W is the matrix that holds the first link between two states.
  const Term link =
      *std::ranges::find_if(block.terms, [](const Term& term) { return term.row != term.column; });
  Network network;
  network.lags_ = block.lags;
  Block& weights = network.weights_;
  weights = {{block.size}, block.first_state, block.rate};
  for (const Term& term : block.terms) {
    if (term.lag == link.lag) weights.add_term({term.row, term.column, no_lag, term.value});
  }
  for (int lag = no_lag; lag < std::ssize(block.lags); ++lag) {
    const double coupling = entry_at(block, link.row, link.column, lag) / link.value;
    const double shared = coupling * entry_at(weights, 0, 0, no_lag);
    const double own = entry_at(block, 0, 0, lag) - shared;
    for (int row = 0; row < block.size; ++row) {
      for (int column = 0; column < block.size; ++column) {
        const double coupled = coupling * entry_at(weights, row, column, no_lag);
        const double excess = entry_at(block, row, column, lag) - coupled - (row == column ? own : 0);
        const double size = std::abs(coupled) + (row == column ? std::abs(own) + std::abs(shared) : 0);
        if (std::abs(excess) > cancelled_sum * size) return {};
      }
    }
    network.parts_.push_back({own, coupling});
  }
  return network;
}

Block Network::mode(Complex eigenvalue) const {
  LinearSystem system{eigenvalue.imag() == 0 ? 1 : 2, lags_};
  for (int lag = no_lag; lag < std::ssize(lags_); ++lag) {
    const auto [own, coupling] = parts_[lag + 1];
    const Complex value = own + coupling * eigenvalue;
    // What is only the error of the eigenvalue would make a chain of false roots far to the left.
    if (modulus(value) <= cancelled_sum * std::abs(coupling) * weights_.rate) continue;
    for (int i = 0; i < system.size; ++i) system.add_term({i, i, lag, value.real()});
    if (system.size == 1) continue;
    system.add_term({0, 1, lag, -value.imag()});
    system.add_term({1, 0, lag, value.imag()});
  }
  return make_block(std::move(system), weights_.first_state);
}

}  // namespace taufold::spectrum
