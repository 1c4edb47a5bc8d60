#pragma once

#include <span>
#include <string>
#include <vector>

#include "model/algebra/traversal.hpp"
#include "model/syntax/definition.hpp"
#include "model/system/system.hpp"

// The steps between a Definition and a System.

namespace taufold::model {

/// A system in the making: the fixed parameters are folded in, but time and delays are still nodes, and the
/// domain is still as written.
struct Equations {
  System system;
  std::vector<Inequality> domain;
  /// Each lag as it is written.
  std::vector<Formula> lags;
  /// Periods of the forcing, in parameters: the one read from the equations, and the one that the model
  /// gives.
  std::optional<Node> read_period;
  std::optional<Node> given_period;

  /// Replaces each expression of the system and of its domain by image(expression).
  template <class Image>
  void rewrite(Image& image) {
    for (std::vector<Node>* nodes : {&system.rates, &system.orders, &system.history, &system.initial}) {
      for (Node& node : *nodes) node = image(node);
    }
    for (std::vector<Quantity>* quantities : {&system.aux, &system.reported}) {
      for (Quantity& quantity : *quantities) quantity.value = image(quantity.value);
    }
    for (std::optional<Node>* period : {&read_period, &given_period}) {
      if (*period) *period = image(**period);
    }
    for (Inequality& inequality : domain)
      inequality = {image(inequality.low), image(inequality.high), inequality.place};
  }
};

/// What becomes of conserved and running totals in an analysis.
enum class Totals { removed, kept };

/// As make_system, for a definition without space and for one with it.
System make_plain_system(const Definition& definition, Purpose purpose, const NamedValues& overrides,
                         std::span<const FreeParameter> free, const NamedValues& initial, Totals totals,
                         std::optional<double> held_time);
System make_uniform_system(const Definition& given, Purpose purpose, const NamedValues& overrides,
                           std::span<const FreeParameter> free, const NamedValues& initial,
                           std::optional<double> held_time);

/// Sets each state's history and initial value. `fold` takes the definition's expressions into the system.
void set_initial_values(const Definition& definition, Rewriter& fold, const NamedValues& overrides,
                        System& system);

/// Throws an InputError, which ends in `consequence`, if the state's initial value is a number but not
/// finite.
void require_initial_value(const Definition& definition, const System& system, int state,
                           const std::string& consequence = "");

/// For analysis an initial value is only a hint, which must not rule out a parameter value such as a zero
/// death rate. One that is not finite gets a note, and zero takes the place of such a number.
void set_aside_undefined_initial_values(System& system, std::span<const FreeParameter> free);

/// Where the rates depend on time, finds a period of theirs. Throws an InputError if they have none that can
/// be read, and the model gives none.
void read_forcing_period(const Definition& definition, Rewriter& fold, std::span<const FreeParameter> free,
                         Equations& equations);

/// Once the delayed terms are numbered: checks the period that is given, or takes the least of those read,
/// and makes the system a forced one. Does nothing if there is neither.
void attach_forcing(const Definition& definition, std::span<const FreeParameter> free, Equations& equations);

/// The free parameters, each over all the values that a sweep gives it.
std::vector<FreeParameter> swept_ranges(std::span<const FreeParameter> free);

/// The value of an expression of parameters at a corner of their ranges, and the corner in words: " at a=1".
struct RangeCorner {
  double value;
  std::string where;
};

/// For the corners of the ranges of those that it uses. The words are empty if it uses none.
std::vector<RangeCorner> corner_values(const Graph& graph, Node expression,
                                       std::span<const FreeParameter> free);

/// Sets the orders of the states, and the form, unless all are 1. Throws for an order outside (0, 1].
void set_orders(const Definition& definition, Rewriter& fold, std::span<const FreeParameter> free,
                System& system);

/// Throws unless a power in a bare quasi-polynomial stays from 0 to the leading one, and that above 0.
void refuse_bad_power(Graph& graph, const Formula& power, Node leading, std::span<const FreeParameter> free,
                      const Source& source);

/// Sets the form if a rate has a delayed derivative, and throws for what does not go with one.
void settle_neutral_terms(const Definition& definition, Rewriter& fold, Equations& equations);

/// Follows time down from an expression of the definition to where it is written, by way of the operands that
/// rank highest.
SourceLocation place_of_time(const Definition& definition, Node node, const std::function<int(Node)>& rank);

// Each of these throws an InputError for what its name says.
void refuse_time_dependence(const Definition& definition, Rewriter& fold, const Graph& folded_graph);
void refuse_undefined_rates(const Definition& definition, const System& system);
void refuse_negative_lags(const Equations& equations, std::span<const FreeParameter> free,
                          const Source& source);

/// Sets the states and rates to those of a linear system whose characteristic roots are the zeros of the
/// quasi-polynomial, an expression in variable 0.
void make_companion(Equations& equations, const NamedFormula& quasi_polynomial,
                    std::span<const FreeParameter> free, const Source& source);

/// Removes one state for each total c . x whose rate c . f is zero identically. Notes each, and a search cut
/// short.
void eliminate_conserved_totals(Equations& equations, std::span<const FreeParameter> free,
                                const Definition& definition);

/// Removes each state that no rate depends on, such as a count of all cases so far, with the quantities and
/// the inequalities that use it, and notes that. Such a state seldom rests, and where it does any value will
/// do.
void leave_out_running_totals(Equations& equations);

/// Numbers the kept states anew. `values` gives each state that is still in use in terms of them.
void keep_states(Equations& equations, std::span<const int> kept, std::span<const Node> values);

/// Sorts the inequalities into constant bounds on states and other constraints.
void split_domain(Equations& equations, const Source& source);

/// Whose delays become delayed terms. Any other takes the value that it has at an equilibrium.
enum class DelaysOf { rates, rates_and_aux };

/// Turns the delay and time nodes into numbered variables, in a graph that holds nothing else.
void number_delayed_terms(Equations& equations, Purpose purpose, DelaysOf readers = DelaysOf::rates);

/// Whether an aux quantity has a delay that no rate has.
bool aux_has_own_delays(const System& system);

}  // namespace taufold::model
