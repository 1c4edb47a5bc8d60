#pragma once

#include <span>
#include <vector>

#include "model/syntax/definition.hpp"
#include "model/system/system.hpp"

namespace taufold::model {

/// The term weight * laplacian(argument) of a state's rate.
struct DiffusionTerm {
  int state;
  Node weight;
  Node argument;
};

/// Those of all rates. Fails for a rate that is not linear in its Laplacians, and for one within another.
std::vector<DiffusionTerm> diffusion_terms(Definition& definition);

/// Fails for a Laplacian in an initial value or in the domain, and for a coordinate in the domain.
void refuse_misplaced_space(const Definition& definition);

/// Fails for a rate of diffusion that is negative, or a side that is not positive, at a corner of the free
/// ranges. `system` gives the parameters' values.
void refuse_ill_posed_diffusion(Definition& definition, const System& system,
                                std::span<const FreeParameter> free);

bool uses_coordinate(const Graph& graph, Node expression);

}  // namespace taufold::model
