#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "output/figures/geometry.hpp"
#include "output/figures/text.hpp"
#include "taufold/figures.hpp"

// What a figure shows, in the units of its data. An element with a `key` is listed in the legend if it is in
// view.
namespace taufold::output::figures {

struct Stroke {
  std::string_view colour = "#000";
  double width = 1;
  std::string_view dashes;  ///< As SVG writes them. Dashes of length 0 are dots.
};

enum class Shape { circle, square, diamond, triangle, wedge, star, cross, plus };

struct Glyph {
  Shape shape = Shape::circle;
  std::string_view colour = "#000";
  bool filled = true;
  double radius = 3.5;
};

struct Line {
  enum class Join { smooth, straight, none };
  /// How much of the line the vertical axis has to show.
  enum class Reach {
    whole,
    steep,    ///< All but a narrow part that dwarfs everything else.
    endless,  ///< Not the part that runs off to infinity.
    none
  };

  Polyline points;  ///< NaN breaks the line.
  Stroke stroke;
  Text key;
  Join join = Join::smooth;
  Reach reach = Reach::whole;
  bool directed = false;  ///< It has arrowheads.
  int layer = 0;          ///< Higher layers are drawn later and listed first.
  bool cased = false;  ///< Drawn on white, so that dashed lines that coincide do not add up to a solid one.
  /// What the user may call it, besides its key. Lines with the same first name take one colour of a list.
  std::vector<std::string> names;
  int branch = 0;        ///< The id of its branch, if it is part of one.
  bool recedes = false;  ///< Labels may cover it.
};

struct Marker {
  Vec at;
  Glyph glyph;
  Text label;
  Text key;
  int id = 0;          ///< If it is not 0, it is the label's subscript.
  int point = 0;       ///< The id of its bifurcation, if it shows one. Many of those make a crowd.
  bool minor = false;  ///< In a crowd it is small, and has no label.
  /// Of a threshold: the far end, on the horizontal axis, of the widest stable stretch that it bounds. If
  /// that is too near to see, the marker is minor too.
  std::optional<double> stable_until;
  std::vector<std::string> names;  ///< As in Line.
};

/// Of a marker that recedes, relative to its own size.
inline constexpr double minor_marker_size = 0.65;

struct Area {
  std::vector<Polyline> rings;  ///< The outline, then the holes.
  std::string_view colour;
  std::string letter;  ///< Written in the area and on its swatch.
  Text key;
  Vec inside;  ///< Where the letter points to, if the area is too narrow for it.
  /// Areas with the same letter and patch adjoin, and are lettered once.
  std::size_t patch = 0;
};

/// A stretch of the horizontal axis, named in a strip above the panels.
struct Band {
  double low = 0;
  double high = 0;
  std::string_view colour;
  std::string name;
  std::string letter;  ///< Written on its swatch, and in the band where the name has no room.
  Text key;
};

struct Axis {
  Text label;
  AxisSettings limits;
  bool whole_numbers = false;
  bool zero_line = false;  ///< Zero is in view, and marked.
  bool padded = true;      ///< Automatic limits leave some room around the data.
  bool suggested = false;  ///< Its limits lapse if the user sets any, on either axis.
};

/// Cells that are equal in size on the page.
struct Raster {
  struct Ink {
    std::string colour;
    Text key;
    std::string letter;  ///< As in Area.
  };

  Vec low;  ///< The outer corners.
  Vec high;
  int columns = 0;
  std::vector<int> cells;  ///< Indices into `inks`, row after row from the bottom.
  std::vector<Ink> inks;
  std::optional<Axis> bar;  ///< A colour bar of the inks that have no key.
};

/// Text at a place of the data.
struct Caption {
  Vec at;
  Text text;
  bool is_title = false;
};

struct Chart {
  Axis x;
  Axis y;
  Text heading;
  bool equal_scales = false;
  std::optional<Raster> raster;
  std::vector<Area> areas;
  std::vector<Line> lines;
  std::vector<Marker> markers;
  std::vector<std::array<Vec, 2>> directions;  ///< Of a field: each a place and a rate.
  std::vector<Caption> captions;
  bool framed = true;       ///< Otherwise it has no axes but those that its lines and captions make.
  std::vector<Band> bands;  ///< Those of the first panel are drawn.
  double height = 1;        ///< Relative to the other panels of a stack.
  bool keeps_y = false;     ///< Its vertical axis ignores the settings that the other panels take.
  Text footnote;            ///< Tells what suggested limits leave out.
};

struct Figure {
  std::vector<Chart> panels;
  int columns = 0;  ///< 0 stacks the panels on one horizontal axis.
  Text title;
  double aspect = 0.68;              ///< The height of a lone panel over its width, unless a size is given.
  std::vector<std::string> symbols;  ///< The names that titles from the user set as mathematics.
};

}  // namespace taufold::output::figures
