#pragma once

#include "curves/study.hpp"
#include "cycles/cycle.hpp"
#include "cycles/start.hpp"

// Between the terms of lib/cycles and those of a result.
namespace taufold::diagram {

/// The study must outlive the context.
cycles::CycleContext cycle_context(const curves::Study& study);

/// `solution` lies on a Hopf point or curve.
cycles::HopfPoint hopf_point(const curves::Study& study, const Solution& solution, double omega);

/// How many of the solution's roots are i omega.
int pairs_at(const Solution& solution, double omega);

Solution to_solution(cycles::Cycle cycle);

/// An equilibrium with roots +-i omega, as a cycle of no amplitude.
Solution as_cycle(const Solution& equilibrium, double omega);

Kind kind_of(cycles::Label label);
End end_of(cycles::Ending ending);

/// Adds the notes and warnings that a finished branch calls for. `id` is its id in the result.
void remark_on(const curves::Study& study, Result& result, const cycles::Branch& branch, int id);

}  // namespace taufold::diagram
