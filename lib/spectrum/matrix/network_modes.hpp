#pragma once

#include <optional>

#include "spectrum/matrix/block.hpp"

namespace taufold::spectrum {

/// A block whose matrices are all of the form a_k I + b_k W, as where identical units are coupled through one
/// matrix of weights. The Schur form of W makes D triangular, so its roots are those of the scalar equations
/// with each eigenvalue of W in its place. See "Networks" in docs/methods/spectrum.md.
class Network {
 public:
  /// Nothing unless the block has that form, within rounding. It must be irreducible, with two states or
  /// more.
  static std::optional<Network> of(const Block& block);

  const Block& weights() const { return weights_; }

  /// The equation for a real eigenvalue of W, or the two real ones for a pair.
  Block mode(Complex eigenvalue) const;

 private:
  struct Part {
    double own;       // a_k
    double coupling;  // b_k
  };

  Block weights_;
  std::vector<double> lags_;
  std::vector<Part> parts_;  // That of A0 first.
};

}  // namespace taufold::spectrum
