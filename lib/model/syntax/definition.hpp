#pragma once

#include <optional>
#include <string>
#include <vector>

#include "model/algebra/graph.hpp"
#include "model/syntax/settings.hpp"
#include "model/syntax/source.hpp"
#include "model/syntax/syntax.hpp"
#include "taufold/model.hpp"

namespace taufold::model {

/// An expression and where it is written.
struct Formula {
  Node value;
  SourceLocation place;
};

struct NamedFormula {
  std::string name;
  Formula formula;
};

/// low <= high.
struct Inequality {
  Node low;
  Node high;
  SourceLocation place;
};

/// An integral of the states, over the lags from each offset to that plus the width.
struct LagSpan {
  Node width;
  std::vector<Node> offsets;
  SourceLocation place;
};

/// The range of a coordinate of space.
struct Extent {
  std::string name;
  Node low;
  Node high;
  bool periodic;
  SourceLocation place;
};

/// Coordinate k of space is the variable first_coordinate + k.
inline constexpr int first_coordinate = 1 << 28;

inline bool is_coordinate(const Graph& graph, Node node) {
  return graph.op(node) == Op::variable && graph.index(node) >= first_coordinate;
}

/// A model with its names resolved and its functions and arrays expanded. Variable i is state i, and
/// parameter i is parameters[i]. Time and delays are nodes of their own.
struct Definition {
  static const Definition& of(const Model& model) { return *model.definition_; }

  Source source;
  Graph graph;

  std::vector<std::string> states;
  std::vector<Formula> rates;
  bool is_map = false;  ///< Then each of `rates` is the next value of its state.
  /// For each state, the order of its derivative if that is written.
  std::vector<std::optional<Formula>> orders;
  /// For each state, its `x(0)=` and its `init`. In both, a state stands for its initial value.
  std::vector<std::optional<Formula>> histories;
  std::vector<std::optional<Formula>> inits;
  /// In a file written for XPPAUT, `init` leaves the history at zero.
  bool init_sets_history = true;

  NamedValues parameters;
  /// For each parameter whose value has shaped the equations, as the limit of a sum does, where it has.
  std::vector<std::optional<SourceLocation>> shaping_uses;
  /// The fixed quantities and numbers that a user may take for parameters.
  std::vector<NamedFormula> constants;

  std::vector<NamedFormula> aux;
  std::vector<Inequality> domain;
  /// Each lag as it is written.
  std::vector<Formula> lags;
  /// Each delayed derivative as it is written.
  std::vector<Formula> derivatives;
  /// A bare quasi-polynomial in variable 0, under the name of that variable.
  std::optional<NamedFormula> characteristic;
  /// From the line `forcing period = ...`.
  std::optional<Formula> forcing_period;

  Settings settings;
  std::vector<OptionList> sets;
  /// Where XPPAUT, for which the file seems written, reads it differently.
  std::vector<std::string> notes;

  /// Each integral as it is written. One that reads no state has no offsets.
  std::vector<LagSpan> integrals;

  /// Empty without a `space` line.
  std::vector<Extent> space;
  /// Whether a gamma kernel of whole shape may become further states.
  bool allows_stages = true;
};

Definition define(Source source);

}  // namespace taufold::model
