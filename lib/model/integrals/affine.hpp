#pragma once

#include <optional>

#include "model/algebra/traversal.hpp"

namespace taufold::model {

/// slope s + rate t + rest, where s is the variable of an integral.
struct Affine {
  Node slope;
  Node rate;
  Node rest;
};

/// Puts an affine expression in the place of an integral's variable, and collects the terms in that variable
/// and in time, so that t - (t - s) becomes s.
class AffineForms {
 public:
  /// With `unit_lags`, the caller knows that each lag that uses the variable comes out with the slope 1.
  AffineForms(Graph& graph, Node variable, const Affine& value, bool unit_lags = false);
  /// The variable stays as it is.
  AffineForms(Graph& graph, Node variable);

  bool uses_variable(Node node) { return note(node).uses; }
  Node image(Node node) { return note(node).image; }
  /// Whatever is not affine is in `rest`.
  Affine form(Node node) { return note(node).form; }
  /// Nothing if the rest uses the variable.
  std::optional<Affine> exact_form(Node node);
  Node build(const Affine& form);

 private:
  struct Note {
    bool known = false;
    bool uses = false;
    Affine form{};
    Node image{};
  };

  Note note(Node node);
  Note describe(Node node);
  std::optional<Affine> combine(Node node);

  Graph& graph_;
  Node variable_;
  Affine value_;
  bool unit_lags_ = false;
  std::optional<Node> time_;
  NodeMap<Note> notes_;
};

/// Where the integral of this variable is written.
int place_of(const Graph& graph, Node variable);

/// The expression with one node replaced by another.
Node replaced(Graph& graph, Node expression, Node old, Node fresh);

/// The expression with every time node replaced.
Node at_time(Graph& graph, Node expression, Node time);

}  // namespace taufold::model
