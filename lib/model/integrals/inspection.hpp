#pragma once

#include <span>
#include <utility>
#include <vector>

#include "model/integrals/resolution.hpp"
#include "model/integrals/separation.hpp"

// What an integral is like over the ranges of the free parameters. `lag` is its variable.

namespace taufold::model {

/// A window may close at the end of a range, unless one of the expressions is divided by its width.
void refuse_closed_window(Graph& graph, Node width, std::span<const Node> expressions,
                          std::span<const FreeParameter> free, const Origin& origin);

/// Whether each term is integrable on the whole past. Throws an InputError if their sum cannot be.
bool are_densities(Graph& graph, std::span<const GammaTerm> terms, std::span<const FreeParameter> free,
                   const Origin& origin);

/// The integrand and the width at that time, and at some constant state where the integrand is finite.
std::pair<Node, Node> at_ordinary_state(Graph& graph, Node body, Node lag, Node width, Node time,
                                        std::span<const FreeParameter> free, const Origin& origin);

/// Zero, and the points at which the expression switches, each held between the one before and the width.
std::vector<Node> segment_starts(Graph& graph, Node expression, Node lag, Node width,
                                 std::span<const FreeParameter> free);

}  // namespace taufold::model
