#pragma once

#include "portrait/projection.hpp"

// The ways to portray a model. Each fills in a result that has the equilibria, with their types.
namespace taufold::portrait {

/// Two ordinary equations, with their states on the axes. At most one of those is an angle.
void portray_plane(const Subject& subject, const Projection& projection, Result& result);

/// One ordinary equation, with its rate against its state.
void portray_line(const Subject& subject, const Projection& projection, Result& result);

/// A map, by iteration.
void portray_map(const Subject& subject, Projection& projection, Result& result);

/// Anything that can be simulated.
void portray_in_projection(const Subject& subject, Projection& projection, Result& result);

/// Adds the graph of a function over the window of the first axis, in pieces between its poles and gaps.
void add_graph(const std::function<double(double)>& function, Result& result);

}  // namespace taufold::portrait
