#pragma once

#include <vector>

#include "taufold/result.hpp"

namespace taufold::output::figures {

/// The real part of one root, or of a pair, at successive solutions of a branch.
struct RootStrand {
  std::size_t first = 0;  ///< The row of the first.
  std::vector<double> real_parts;
};

/// Follows the leading roots along a branch. The lists of roots grow and shrink at any rank, so each root is
/// joined to its nearest at the next solution; a strand ends where its root is no longer listed. The roots of
/// a map's fixed point are the logarithms of its multipliers.
std::vector<RootStrand> root_strands(const Branch& branch);

}  // namespace taufold::output::figures
