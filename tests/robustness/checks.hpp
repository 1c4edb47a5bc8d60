#pragma once

#include "tests/robustness/diagram_view.hpp"

// Each check returns the first fault that it finds, in words, or nothing. Attractors are described with each
// state in its own unit.
namespace taufold::robustness {

/// How much the checks could decide.
struct Coverage {
  std::array<int, 5> orbits{};  ///< By Fate.
  int cycles = 0;
  int cycles_checked = 0;
  int aperiodic_entries_checked = 0;
  int places = 0;  ///< At which a label was checked.
};

/// Away from marks, a diagram need show only what lasts over this share of the range on either side: no
/// finite search finds every window.
constexpr double least_reach = 0.01;

/// The marked equilibria are equilibria, with the right counts, once each; and none is missing.
std::string check_equilibria(const RandomModel& model, const Result& result, double value,
                             std::mt19937& random);

/// Orbits keep to the marked cycles that are called stable, and leave the others.
std::string check_cycles(const RandomModel& model, const Result& result, Coverage& coverage);

/// The regions of a diagram in two parameters agree with direct computations.
std::string check_regions(const Model& model, const Result& result, std::mt19937& random);

/// At random places away from their edges, the labels of the regions of random_plane_model(seed) tell what
/// the oracle's orbits reach: all of it, and no cycle or chaos that no orbit reaches.
std::string check_labels(unsigned seed, const Result& result, std::mt19937& random, Coverage& coverage);

/// Whether the diagram was asked for marks at a value, or is read there as anywhere else.
enum class Reading { marked, unmarked };

/// The diagram shows whatever the oracle's orbits reach at the value.
std::string check_attractors(const RandomModel& model, const DiagramView& view, double value, Reading reading,
                             std::mt19937& random, Coverage& coverage);

/// One of the entries of chaos or tori, drawn at random, is no plain cycle or equilibrium.
std::string check_aperiodic_entry(const RandomModel& model, const Result& result, std::mt19937& random,
                                  Coverage& coverage);

/// No stable cycle or aperiodic attractor is listed twice at the mark.
std::string check_listed_once(const RandomModel& model, const DiagramView& view, double value);

/// Within the quarter, `other` has the stable solutions and special points of `one`. Both have this mark.
std::string check_contained(const RandomModel& model, const DiagramView& one, const DiagramView& other,
                            const Range& quarter, double mark);

}  // namespace taufold::robustness
