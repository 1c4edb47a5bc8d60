#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "taufold/result.hpp"

// The attractors of a result, gathered as the table and the figures show them.
namespace taufold::output {

/// In plain words: "escape" where the document says "unbounded".
std::string_view attractor_name(AttractorKind kind);

/// The distinct values of the first parameter at which the result has attractors, in increasing order.
std::vector<double> searched_values(const Result& result);

/// Consecutive searched values, each of which has an attractor of one kind that lies on no branch.
struct AttractorStretch {
  AttractorKind kind = AttractorKind::unknown;
  size_t first = 0;  ///< Places in searched_values.
  size_t last = 0;
  std::vector<const Attractor*> members;  ///< In order of the parameter. Several may share a value.
};

/// Ordered by kind, and then by the parameter. They point into the result.
std::vector<AttractorStretch> off_branch_stretches(const Result& result);

/// The part of a diagram's table that tells what lies on no branch. Empty if nothing does.
std::string attractors_listing(const Result& result);

}  // namespace taufold::output
