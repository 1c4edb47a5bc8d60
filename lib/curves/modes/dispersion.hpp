#pragma once

#include <span>

#include "curves/initial_equilibria.hpp"
#include "equilibria/modes/modal_spectrum.hpp"

namespace taufold::curves {

/// The dispersion relation where the search's steady state is, to somewhat beyond the last wavenumber that
/// may be unstable. `listed` has the roots that are known of some modes, which may include the uniform one.
Dispersion dispersion_at(equilibria::Search& search, std::span<const equilibria::ModeSpectrum> listed = {});

/// Completes the diagram of a model with diffusion: the dispersion relations of a few points, and notes on
/// what it leaves out.
void add_dispersions(const Study& study, Result& result);

/// Explains `essential`, if a solution has it.
void note_gathering_roots(Result& result);

}  // namespace taufold::curves
