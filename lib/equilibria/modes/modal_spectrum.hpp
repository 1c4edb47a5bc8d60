#pragma once

#include <string>

#include "equilibria/modes/modal_state.hpp"
#include "spectrum/roots.hpp"

// The roots of all the modes of a uniform equilibrium. See docs/methods/diffusion.md.
namespace taufold::equilibria {

/// The most modes whose roots are counted at one equilibrium.
inline constexpr int most_counted_modes = 20'000;

/// Which modes may have roots on or right of a line.
struct ModeReach {
  /// Those with k^2 below this. Infinite if no bound is proven.
  double kappa = 0;
  /// The real part of the leading root of the states that do not diffuse. Roots gather there or further left.
  std::optional<double> gathering;
  /// Given if infinitely many roots are unstable: exp(gathering).
  std::optional<double> essential;
};

ModeReach mode_reach(ModalState& modes, double line = 0);

/// For a message, where the modes within that reach are more than `most`.
std::string unbounded_modes_text(const ModeReach& reach, int most);

struct ModeSpectrum {
  Mode mode;
  spectrum::Spectrum spectrum;
};

/// The roots of the uniform mode and of the others, each as often as its mode occurs.
spectrum::Spectrum merge_modes(const ModalState& modes, spectrum::Spectrum uniform,
                               std::span<const ModeSpectrum> others);

/// The unstable roots of the modes other than the uniform one, without those of the states marked in
/// `left_out`. Nothing if they are unknown, or infinitely many.
std::optional<int> count_in_modes(ModalState& modes, const std::vector<bool>& left_out = {});

/// The spectra of the modes other than the uniform one, each with its roots right of one line, which they and
/// `uniform` are cut to. Without a line, it is chosen to leave a dozen or so. Nothing if the roots right of
/// it may lie in too many modes.
std::optional<std::vector<ModeSpectrum>> find_roots_in_modes(ModalState& modes, spectrum::Spectrum& uniform,
                                                             std::optional<double> line);

/// The rightmost root of all, given that of the uniform mode. Nothing where roots gather right of all others.
std::optional<spectrum::Complex> rightmost_in_modes(ModalState& modes, spectrum::Complex uniform);

}  // namespace taufold::equilibria
