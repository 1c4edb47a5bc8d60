#include "taufold/result.hpp"

namespace taufold {

std::string_view to_string(Kind kind) {
  switch (kind) {
    case Kind::equilibrium: return "equilibrium";
    case Kind::cycle: return "cycle";
    case Kind::fold: return "fold";
    case Kind::branch: return "branch";
    case Kind::hopf: return "hopf";
    case Kind::node_focus: return "node-focus";
    case Kind::watch: return "watch";
    case Kind::mark: return "mark";
    case Kind::cusp: return "cusp";
    case Kind::bogdanov_takens: return "bogdanov-takens";
    case Kind::generalized_hopf: return "generalized-hopf";
    case Kind::zero_hopf: return "zero-hopf";
    case Kind::double_hopf: return "double-hopf";
    case Kind::cycle_fold: return "cycle-fold";
    case Kind::period_doubling: return "period-doubling";
    case Kind::torus: return "torus";
    case Kind::cycle_branch: return "cycle-branch";
    case Kind::homoclinic: return "homoclinic";
    case Kind::heteroclinic: return "heteroclinic";
    case Kind::snic: return "snic";
    case Kind::saddle_node_homoclinic: return "saddle-node-homoclinic";
    case Kind::neutral_saddle: return "neutral-saddle";
    case Kind::belyakov: return "belyakov";
    case Kind::resonance: return "resonance";
    case Kind::generalized_flip: return "generalized-flip";
    case Kind::chenciner: return "chenciner";
    case Kind::essential: return "essential";
    case Kind::turing: return "turing";
    case Kind::turing_hopf: return "turing-hopf";
    case Kind::turing_turing: return "turing-turing";
  }
  return {};
}

std::string_view to_string(End end) {
  switch (end) {
    case End::range: return "range";
    case End::domain: return "domain";
    case End::closed: return "closed";
    case End::joined: return "joined";
    case End::unbounded: return "unbounded";
    case End::homoclinic: return "homoclinic";
    case End::negative_lag: return "negative-lag";
    case End::cancelled: return "cancelled";
    case End::limit: return "limit";
    case End::stalled: return "stalled";
    case End::effort: return "effort";
  }
  return {};
}

std::string_view to_string(AttractorKind kind) {
  switch (kind) {
    case AttractorKind::equilibrium: return "equilibrium";
    case AttractorKind::cycle: return "cycle";
    case AttractorKind::torus: return "torus";
    case AttractorKind::chaos: return "chaos";
    case AttractorKind::heteroclinic: return "heteroclinic";
    case AttractorKind::unbounded: return "unbounded";
    case AttractorKind::unknown: return "unknown";
  }
  return {};
}

std::string_view to_string(BranchPointType type) {
  switch (type) {
    case BranchPointType::transcritical: return "transcritical";
    case BranchPointType::pitchfork: return "pitchfork";
  }
  return {};
}

std::string_view to_string(BranchPointDirection direction) {
  switch (direction) {
    case BranchPointDirection::forward: return "forward";
    case BranchPointDirection::backward: return "backward";
  }
  return {};
}

std::string_view to_string(PortraitCurveKind kind) {
  switch (kind) {
    case PortraitCurveKind::nullcline: return "nullcline";
    case PortraitCurveKind::stable_manifold: return "stable-manifold";
    case PortraitCurveKind::unstable_manifold: return "unstable-manifold";
    case PortraitCurveKind::cycle: return "cycle";
    case PortraitCurveKind::attractor: return "attractor";
    case PortraitCurveKind::transient: return "transient";
    case PortraitCurveKind::closed_orbit: return "closed-orbit";
    case PortraitCurveKind::equilibria: return "equilibria";
    case PortraitCurveKind::graph: return "graph";
    case PortraitCurveKind::cobweb: return "cobweb";
  }
  return {};
}

std::string_view to_string(EquilibriumType type) {
  switch (type) {
    case EquilibriumType::stable_node: return "stable-node";
    case EquilibriumType::stable_focus: return "stable-focus";
    case EquilibriumType::unstable_node: return "unstable-node";
    case EquilibriumType::unstable_focus: return "unstable-focus";
    case EquilibriumType::saddle: return "saddle";
    case EquilibriumType::saddle_focus: return "saddle-focus";
    case EquilibriumType::centre: return "centre";
    case EquilibriumType::degenerate: return "degenerate";
  }
  return {};
}

}  // namespace taufold
