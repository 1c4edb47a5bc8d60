#pragma once

#include "curves/steady/context.hpp"

// The quantities of a Hopf point that Hassard, Kazarinoff and Wan define, and papers report. See
// docs/methods/normal-forms.md.
namespace taufold::curves {

/// Sets l1, and adds "c1_re" and "c1_im", where there is a normal form. The solution has its frequency. With
/// `degenerate`, the real part is known to be zero.
void add_hopf_coefficient(CurveContext& context, const Vector& u, Mode mode, Solution& solution,
                          bool degenerate = false);

/// Sets the speed of the critical root, d root / d parameter. If the solution has c1, adds the coefficients
/// of epsilon^2 in the parameter, the Floquet exponent and the period of the small cycles: "mu2", "beta2",
/// "T2".
void add_crossing_speed(spectrum::Complex speed, Solution& solution);

}  // namespace taufold::curves
