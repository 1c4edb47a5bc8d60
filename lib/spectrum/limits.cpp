#include "spectrum/limits.hpp"

namespace taufold::spectrum {

std::string limit_text(Limit limit) {
  const auto the_limit_is = [](int value, const std::string& what) {
    return "the limit is " + std::to_string(value) + " " + what;
  };
  switch (limit) {
    case Limit::none: break;
    case Limit::roots: return the_limit_is(most_roots, "roots");
    case Limit::steps:
      return the_limit_is(longest_walk, "steps of the count, and fewer with more than 8 coupled states");
    case Limit::rounding:
      return "the limit is the precision of the characteristic function, whose terms cancel";
    case Limit::degree: return the_limit_is(largest_counted_size, "for the order of an equation with delays");
    case Limit::krylov_vectors:
      return the_limit_is(
          largest_krylov_size,
          "Arnoldi vectors in a large system, and they do not reach every root that may be wanted");
    case Limit::modes: return the_limit_is(most_modes, "slow modes in a large system with delays");
    case Limit::multiplicity: return the_limit_is(largest_multiplicity, "copies of a root in a large system");
    case Limit::essential:
      return "the essential radius of the neutral equation is too near to 1, or beyond it";
  }
  return "count and roots disagree";
}

}  // namespace taufold::spectrum
