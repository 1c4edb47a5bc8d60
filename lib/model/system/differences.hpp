#pragma once

#include "model/system/system.hpp"

// A map x -> F(x) is held as its differences F(x) - x. Its fixed points, invariant faces and conserved totals
// are then those of a flow with these rates, and the same code finds them.
namespace taufold::model {

struct Equations;
struct Source;

/// Whether the systems of this model have Form::is_iterated.
bool is_iterated(const Model& model);

/// Turns the next values into differences. Throws InputError for a lag that is no fixed whole number.
void make_differences(Equations& equations, const Source& source);

/// F for one state of such a system, as it was written: adding x to the difference would round away a next
/// value that is far below x. `graph` is a copy of the system's.
Node next_value(Graph& graph, const System& system, int state);

}  // namespace taufold::model
