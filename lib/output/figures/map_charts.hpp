#pragma once

#include "output/figures/chart.hpp"
#include "output/figures/quantity.hpp"
#include "output/figures/styles.hpp"

// What the figures of a map do otherwise than those of a flow.
namespace taufold::output::figures {

/// Makes the quantity of a state show each point of a cycle, as a strand of its own.
Quantity by_points(const Result& result, Quantity quantity);

/// Whether an orbit diagram leaves the stretch out: the many strands of a long unstable cycle would bury it.
bool is_clutter(const Branch& branch, const Stretch& stretch);

/// Breaks the strand of a cycle where an angle goes on into its next turn.
void break_at_wraps(Polyline& points);

/// Draws an orbit as dots. Against time they are joined by a thin line, if they are few.
void as_dots(Chart& chart, bool against_time);

}  // namespace taufold::output::figures
