#pragma once

#include "equilibria/domain.hpp"

namespace taufold::equilibria {

/// Follows s f(x) = (1 - s) r (x - anchor) from the point, which is the anchor, at s = 0, or else an
/// equilibrium, at s = 1, and moves the point to where the path ends. If the flow points into some box, then
/// however steep the rates are, the path from almost every anchor in it ends at an equilibrium (Chow,
/// Mallet-Paret and Yorke, 1978), and the other paths join equilibria of opposite index.
void follow_homotopy(SteadyState& steady, const Domain& domain, const Equilibrium& anchor,
                     Equilibrium& point);

/// The sum of the indices, sign det(-f_x), of the equilibria that do not repel from their face. Over all
/// equilibria of a flow that points into a box, it is 1.
int index_sum(SteadyState& steady, const Domain& domain, std::span<const Equilibrium> equilibria);

}  // namespace taufold::equilibria
