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

/// For a diagram in one parameter, a sentence without its stop for each kind of attractor that lies on no
/// branch.
std::vector<std::string> attractors_in_words(const Result& result);

/// The part of a diagram's table that tells what lies on no branch. Empty if nothing does.
std::string attractors_listing(const Result& result);

}  // namespace taufold::output
