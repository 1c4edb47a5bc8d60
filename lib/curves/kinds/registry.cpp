#include "curves/kinds/registry.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "curves/connections/kind.hpp"
#include "curves/periodic/kind.hpp"
#include "curves/steady/kind.hpp"

// A line for each kind of curve. NAME.cpp in this folder defines NAME_kind().
#define TAUFOLD_STEADY_KINDS(KIND) \
  KIND(equilibrium)                \
  KIND(fold)                       \
  KIND(branch)                     \
  KIND(hopf)                       \
  KIND(turing)                     \
  KIND(essential)                  \
  KIND(node_focus)                 \
  KIND(watch)

#define TAUFOLD_PERIODIC_KINDS(KIND) \
  KIND(cycle_fold)                   \
  KIND(cycle_branch_point)           \
  KIND(period_doubling)              \
  KIND(torus)

#define TAUFOLD_CONNECTION_KINDS(KIND) \
  KIND(homoclinic)                     \
  KIND(heteroclinic)                   \
  KIND(snic)

#define TAUFOLD_DECLARE_CONNECTION(name) const ConnectionKind& name##_kind();
#define TAUFOLD_DECLARE_STEADY(name) const SteadyKind& name##_kind();
#define TAUFOLD_DECLARE_PERIODIC(name) const PeriodicKind& name##_kind();
#define TAUFOLD_ADDRESS(name) &name##_kind(),

namespace taufold::curves {

TAUFOLD_STEADY_KINDS(TAUFOLD_DECLARE_STEADY)
TAUFOLD_PERIODIC_KINDS(TAUFOLD_DECLARE_PERIODIC)
TAUFOLD_CONNECTION_KINDS(TAUFOLD_DECLARE_CONNECTION)

const SteadyKind& steady_kind(Kind kind) {
  static const std::array all{TAUFOLD_STEADY_KINDS(TAUFOLD_ADDRESS)};
  const auto found = std::ranges::find(all, kind, &SteadyKind::kind);
  if (found == all.end()) throw std::logic_error("no curve of equilibria has points of this kind");
  return **found;
}

std::span<const PeriodicKind* const> periodic_kinds() {
  static const std::array all{TAUFOLD_PERIODIC_KINDS(TAUFOLD_ADDRESS)};
  return all;
}

const PeriodicKind* periodic_kind(Kind kind) {
  const auto all = periodic_kinds();
  const auto found = std::ranges::find(all, kind, &PeriodicKind::kind);
  return found == all.end() ? nullptr : *found;
}

const ConnectionKind& connection_kind(Kind kind) {
  static const std::array all{TAUFOLD_CONNECTION_KINDS(TAUFOLD_ADDRESS)};
  const auto found = std::ranges::find(all, kind, &ConnectionKind::kind);
  if (found == all.end()) throw std::logic_error("no curve of connections has points of this kind");
  return **found;
}

}  // namespace taufold::curves
