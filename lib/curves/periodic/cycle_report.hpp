#pragma once

#include "curves/study.hpp"
#include "cycles/cycle.hpp"
#include "cycles/start.hpp"

// Between the terms of lib/cycles and those of a result.
namespace taufold::curves {

/// The study must outlive the context.
cycles::CycleContext cycle_context(const Study& study);

/// `solution` lies on a Hopf point or curve.
cycles::HopfPoint hopf_point(const Study& study, const Solution& solution, double omega);

/// How many of the solution's roots are i omega.
int pairs_at(const Solution& solution, double omega);

Solution to_solution(cycles::Cycle cycle);

/// An equilibrium with roots +-i omega, as a cycle of no amplitude.
Solution as_cycle(const Solution& equilibrium, double omega);

/// Adds the notes and warnings that a finished branch calls for. `id` is its id in the result.
void remark_on(const Study& study, Result& result, const cycles::Remarks& remarks, int id);

}  // namespace taufold::curves
