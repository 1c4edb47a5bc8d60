#pragma once

#include "maps/attractors.hpp"
#include "maps/branches.hpp"

// The steps of a diagram along one parameter, which the cuts of a plane share.
namespace taufold::maps {

/// Follows the branches of fixed points, from the given ones and from any that roaming finds along the line
/// through `parameters`.
void follow_fixed_points(Context& context, std::vector<equilibria::Equilibrium> seeds,
                         std::span<const double> parameters, Branches& branches);

/// Searches for attractors at values of the moving parameter, and follows the periodic ones that are new.
std::vector<Site> search_along(Context& context, std::span<const double> parameters,
                               std::span<const double> values, Branches& branches, bool in_parallel);

/// Adds the traces as branches, and their points.
void publish(const curves::Study& study, const std::vector<Trace>& traces,
             const std::vector<SpecialPoint>& points, Result& result);

/// Throws InputError for the settings that mean nothing for a map.
void refuse_flow_settings(const curves::Study& study);

}  // namespace taufold::maps
