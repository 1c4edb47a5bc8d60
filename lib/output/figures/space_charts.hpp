#pragma once

#include <string>

#include "output/figures/chart.hpp"
#include "output/figures/selection.hpp"

// The figures of a model with diffusion.
namespace taufold::output::figures {

/// The real part of the leading root against the wavenumber, with the modes on it.
Chart dispersion_chart(const Dispersion& dispersion);

/// A state or an aux quantity of a simulation, in colour over space and time; and against space at the first
/// and the last time. Any other name throws InputError.
Figure space_time_figure(const Result& result, const std::string& name);
Chart final_profile_chart(const Result& result, const std::string& name);

/// Whether the point is one of many at which a mode crosses where the solution is unstable anyway. Those are
/// left out of a plane, and have no labels on a line.
bool recedes_among_modes(const Result& result, const Point& point);

/// Writes the mode on the longest stretch of each curve that bounds stability.
void label_modes(Chart& chart, const Result& result, bool transposed, const Selection& selection);

}  // namespace taufold::output::figures
