#include "result/sweep/outcome.hpp"

#include <fmt/format.h>

#include <cmath>

#include "result/sweep/block.hpp"

namespace taufold::sweep {

Outcome Outcome::of(std::span<const double> status, std::span<const double> unstable) {
  Outcome outcome;
  unsigned remarks = 0;
  for (std::size_t row = 0; row < status.size(); ++row) {
    remarks |= static_cast<unsigned>(status[row]);
    outcome.equilibria +=
        std::isnan(unstable[row]) && (static_cast<unsigned>(status[row]) & endless_roots) == 0 ? 0 : 1;
    outcome.stable += unstable[row] == 0 ? 1 : 0;
  }
  if ((remarks & equilibrium_failures) != 0) return {.absence = remarks & equilibrium_failures};
  if (outcome.equilibria == 0) return {.absence = remarks & (not_reached | continuum)};
  outcome.endless = status.size() == 1 && (remarks & endless_roots) != 0;
  if (status.size() == 1 && !outcome.endless) outcome.unstable_roots = static_cast<int>(unstable[0]);
  return outcome;
}

std::string Outcome::label() const {
  if (equilibria == 0) return status_text(absence == 0 ? no_equilibrium : absence);
  if (equilibria > 1) {
    return fmt::format("{} equilibria, {} stable", equilibria, stable == 0 ? "none" : std::to_string(stable));
  }
  if (endless) return status_text(endless_roots);
  return stable == 1 ? "stable"
                     : fmt::format("{} unstable root{}", unstable_roots, unstable_roots == 1 ? "" : "s");
}

}  // namespace taufold::sweep
