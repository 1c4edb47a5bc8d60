#pragma once

#include <span>
#include <string>
#include <vector>

#include "output/figures/chart.hpp"
#include "taufold/result.hpp"

// How the regions of a diagram in two parameters look, in the figures and in the report.
namespace taufold::output::figures {

/// A function of what the label says is stable, and of nothing else in the result. `states` gives the order
/// of those that it calls absent.
std::string_view region_colour(std::string_view label, std::span<const std::string> states = {});

struct Shade {
  std::string label;
  std::string_view colour;
  std::string letter;
};

/// One for each label of the regions, the simplest first.
std::vector<Shade> shades(const Result& result);

/// In the order of their shades, with the first parameter across.
std::vector<Area> region_areas(const Result& result);

/// Where a note tells of a crisis: the borders of chaos and tori on which no curve lies. The first parameter
/// is across.
std::vector<Line> crisis_lines(const Result& result);

}  // namespace taufold::output::figures
