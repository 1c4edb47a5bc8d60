#pragma once

#include <span>
#include <string>
#include <string_view>

#include "output/figures/chart.hpp"

namespace taufold::output::figures {

inline constexpr double label_size = 14;  ///< Of axis labels and titles, in pixels.
inline constexpr double small_size = 12;  ///< Of all other text.

enum class Anchor { start, middle, end };

struct Lettering {
  Anchor anchor = Anchor::middle;
  double size = small_size;
  bool upward = false;
  bool bold = false;
};

/// A label inside a panel. A bold one is the letter of an area.
struct PlacedLabel {
  Vec centre;
  Text text;
  bool bold = false;
  Polyline leader;  ///< From what it names, if it stands away from that.
};

/// Arrows of one colour, or only their heads.
struct PlacedArrows {
  std::vector<Polyline> shafts;
  std::vector<Polyline> heads;
  Stroke stroke;
};

/// The `d` attribute of a glyph centred at the origin.
std::string glyph_path(const Glyph& glyph);

/// Writes SVG that browsers, librsvg and drawing programs read alike: no style sheet, no references.
class Canvas {
 public:
  void stroke(std::span<const Polyline> lines, const Stroke& stroke);
  /// Dots that overlap one above the other become one stroke, so that the page bounds the size of the file.
  void dots(Polyline centres, const Stroke& stroke);
  /// By the even-odd rule.
  void fill(std::span<const Polyline> rings, std::string_view colour);
  void rectangle(const Box& box, std::string_view fill, std::string_view outline = "none");
  void glyph(Vec at, const Glyph& glyph);
  /// `at` is halfway up the capitals.
  void text(Vec at, const Text& text, const Lettering& lettering = {});
  /// These two are also kept, since where they stand cannot be told from the data alone.
  void label(PlacedLabel placed);
  void arrows(PlacedArrows placed);
  const std::vector<PlacedLabel>& labels() const { return labels_; }
  const std::vector<PlacedArrows>& arrows() const { return arrows_; }
  void raster(const Box& box, const Raster& raster);
  /// What is drawn between the two is cut to the box.
  void begin_clip(const Box& box);
  void end_clip();

  /// The whole file. The drawing has this `size`, and is shown `zoom` times as large.
  std::string document(Vec size, double zoom, std::string_view description) const;

 private:
  void begin_path(std::span<const Polyline> lines, std::string_view after_each);

  std::string body_;
  std::vector<PlacedLabel> labels_;
  std::vector<PlacedArrows> arrows_;
};

}  // namespace taufold::output::figures
