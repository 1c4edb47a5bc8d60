#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "model/integrals/resolution.hpp"
#include "model/system/equations.hpp"

// The steps from an integral as it is written to those of a System. See docs/methods/distributed-delays.md.

namespace taufold::model {

/// How to take Op::weighted(the plan's tag, width, body), an integral over the lags s from 0 to the width.
struct IntegralPlan {
  enum class Type {
    gamma,   ///< The body is a signal at s = 0, to be weighted by a gamma density.
    window,  ///< The same, with any other kernel.
    general  ///< The body is the whole integrand.
  };

  Type type;
  SourceLocation place;
  bool from_start;
  Node kernel;
  Node mass;  ///< The integral of the kernel.
  Node shape;
  Node rate;
  /// Where each segment starts, between which the kernel may switch. The last one ends at the width.
  std::vector<Node> starts;
  std::vector<Panel> panels;
  std::vector<RuleSize> rules;  ///< For each segment, what the kernel alone needs. No nodes where it is zero.
};

struct IntegralPlans {
  Node variable;  ///< The lag s of all.
  std::vector<IntegralPlan> plans;
  std::vector<std::string> stages;
  std::vector<Node> abscissas;
};

/// Throws an InputError for an integral that looks into the future, or has its limits reversed.
void refuse_misplaced_integrals(const Definition& definition, Rewriter& fold, Graph& graph,
                                std::span<const FreeParameter> free);

/// Evaluates the integrals that need no state, adds a chain of states for each gamma kernel of whole shape,
/// and leaves Op::weighted for the rest. Nothing if no integral of states occurs.
std::optional<IntegralPlans> plan_integrals(Equations& equations, const Definition& definition,
                                            Purpose purpose, std::span<const FreeParameter> given);

/// Gives the system its Memory, and puts a sum over discrete lags in the place of each Op::weighted.
void realise_integrals(Equations& equations, IntegralPlans plans, const Source& source, Purpose purpose);

/// Where a panel starts, and its length, in an integral of this width.
std::pair<Node, Node> panel_span(Graph& graph, const IntegralPlan& plan, const Panel& panel, Node width);

/// The Legendre coefficients of the plan's kernel on a panel; the first so many.
std::vector<Node> panel_coefficients(Graph& graph, const IntegralPlan& plan, const Panel& panel, Node width,
                                     Node variable, int count);

/// The lag beyond which a gamma density has a share of about exp(-depth) of its weight.
Node gamma_reach(Graph& graph, Node shape, Node rate, double depth);

}  // namespace taufold::model
