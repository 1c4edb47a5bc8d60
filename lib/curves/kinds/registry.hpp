#pragma once

#include <span>

#include "taufold/result.hpp"

namespace taufold::curves {

class SteadyKind;
class PeriodicKind;
class ConnectionKind;

/// The kind of branch or curve of equilibria whose points are of this kind. There must be one.
const SteadyKind& steady_kind(Kind kind);

/// The kinds of curve of special cycles.
std::span<const PeriodicKind* const> periodic_kinds();
/// The one whose points are of this kind, or null.
const PeriodicKind* periodic_kind(Kind kind);

/// The kind of curve of connecting orbits whose points are of this kind. There must be one.
const ConnectionKind& connection_kind(Kind kind);

}  // namespace taufold::curves
