#include "output/figures/scene.hpp"

#include <algorithm>
#include <cmath>

#include "output/figures/callouts.hpp"
#include "output/figures/layout.hpp"
#include "output/figures/legend.hpp"
#include "output/json_writer.hpp"

namespace taufold::output::figures {
namespace {

/// A longer piece of a line is smooth as it is.
constexpr std::ptrdiff_t most_smoothed_points = 400;

std::string_view shape_name(Shape shape) {
  switch (shape) {
    case Shape::circle: return "circle";
    case Shape::square: return "square";
    case Shape::diamond: return "diamond";
    case Shape::triangle: return "triangle";
    case Shape::wedge: return "wedge";
    case Shape::star: return "star";
    case Shape::cross: return "cross";
    case Shape::plus: return "plus";
  }
  return {};
}

/// The inverse of Scale::fraction.
double value_at_fraction(const Scale& scale, double fraction) {
  if (!scale.logarithmic) return std::lerp(scale.low, scale.high, fraction);
  return std::exp(std::lerp(std::log(scale.low), std::log(scale.high), fraction));
}

Vec data_at(const PlotArea& frame, Vec pixel) {
  return {value_at_fraction(frame.x, (pixel.x - frame.box.left) / frame.box.width()),
          value_at_fraction(frame.y, (frame.box.bottom - pixel.y) / frame.box.height())};
}

/// With the points between them that make the line smooth on the page. Its own points stay exact.
Polyline smoothed_data(const Polyline& data, const PlotArea& frame) {
  const Polyline placed = frame.place(data);
  Polyline line;
  for (auto knot = placed.begin(); knot != placed.end();) {
    const auto last = std::find_if_not(knot, placed.end(), is_finite);
    if (last - knot > 2 && last - knot <= most_smoothed_points) {
      for (const Vec pixel : smooth({knot, last})) {
        const auto own = std::find(knot, last, pixel);
        if (own == last) line.push_back(data_at(frame, pixel));
        for (; own != last && knot <= own; ++knot) line.push_back(data[knot - placed.begin()]);
      }
    }
    for (; knot != placed.end() && knot <= last; ++knot) line.push_back(data[knot - placed.begin()]);
  }
  return line;
}

class SceneWriter {
 public:
  explicit SceneWriter(std::string& text) : json_(text) {}

  void write(const Sheet& sheet) {
    const Figure& figure = sheet.figure;
    json_.open('{')
        .key("size")
        .numbers(std::array{sheet.size.x, sheet.size.y})
        .key("zoom")
        .number(sheet.zoom);
    json_.key("columns").number(figure.columns);
    text("title", figure.title);
    json_.key("panels").open('[');
    Legend legend;
    for (std::size_t i = 0; i < figure.panels.size(); ++i) {
      panel(figure.panels[i], sheet.frames[i], sheet.canvas);
      legend.add(figure.panels[i], sheet.frames[i]);
    }
    legend.add(figure.panels[0].bands, sheet.frames[0].x);
    json_.close(']').key("legend").open('[');
    for (const Legend::Entry& entry : legend.entries()) legend_entry(entry);
    json_.close(']').close('}');
  }

 private:
  /// As runs of [characters, italic, level], where a subscript has the level -1.
  void text(const char* key, const Text& words) {
    json_.key(key).open('[');
    for (const Text::Run& run : words.runs()) {
      json_.open('[').string(run.characters).boolean(run.italic);
      json_.number(run.level == Text::Level::base        ? 0
                   : run.level == Text::Level::subscript ? -1
                                                         : 1)
          .close(']');
    }
    json_.close(']');
  }

  void points(const Polyline& line) {
    json_.open('[');
    for (const Vec point : line) json_.number(point.x).number(point.y);
    json_.close(']');
  }

  void stroke(const Stroke& look, bool dots) {
    json_.key("colour").string(look.colour).key("width").number(look.width).key("dashes").string(look.dashes);
    json_.key("dots").boolean(dots);
  }

  void glyph(const Glyph& look) {
    json_.key("shape").string(shape_name(look.shape)).key("colour").string(look.colour);
    json_.key("filled").boolean(look.filled).key("radius").number(look.radius);
  }

  void keyed(const Text& key) { json_.key("key").string(key.unicode()); }

  void axis(const char* key, const Axis& settings, const Scale& scale) {
    json_.key(key).open('{').key("limits").numbers(std::array{scale.low, scale.high});
    json_.key("logarithmic").boolean(scale.logarithmic).key("whole_numbers").boolean(settings.whole_numbers);
    json_.key("zero_line").boolean(settings.zero_line);
    text("label", settings.label);
    json_.close('}');
  }

  void legend_entry(const Legend::Entry& entry) {
    json_.open('{');
    keyed(entry.key);
    text("text", entry.key);
    json_.key("dots").boolean(entry.dotted);
    if (!entry.fill.empty()) json_.key("fill").string(entry.fill).key("letter").string(entry.letter);
    json_.close('}');
  }

  void raster(const Raster& cells) {
    json_.key("raster").open('{').key("corners");
    points({cells.low, cells.high});
    json_.key("columns").number(cells.columns).key("cells").open('[');
    for (const int cell : cells.cells) json_.number(cell);
    json_.close(']').key("inks").open('[');
    for (const Raster::Ink& ink : cells.inks) {
      json_.open('{').key("colour").string(ink.colour);
      keyed(ink.key);
      json_.close('}');
    }
    json_.close(']');
    if (cells.bar) axis("bar", *cells.bar, fit({.y = *cells.bar}).y);
    json_.close('}');
  }

  void area(const Area& region) {
    json_.open('{').key("colour").string(region.colour).key("letter").string(region.letter);
    keyed(region.key);
    json_.key("rings").open('[');
    for (const Polyline& ring : region.rings) points(ring);
    json_.close(']').close('}');
  }

  void line(const Line& curve, const PlotArea& frame) {
    json_.open('{').key("layer").number(curve.layer).key("cased").boolean(curve.cased);
    json_.key("names").strings(curve.names).key("branch").number(curve.branch);
    keyed(curve.key);
    stroke(curve.stroke, curve.join == Line::Join::none);
    json_.key("points");
    points(curve.join == Line::Join::smooth ? smoothed_data(curve.points, frame) : curve.points);
    json_.close('}');
  }

  void marker(const Marker& mark) {
    json_.open('{').key("names").strings(mark.names).key("minor").boolean(mark.minor);
    keyed(mark.key);
    glyph(mark.glyph);
    json_.key("at");
    points({mark.at});
    json_.close('}');
  }

  /// A label keeps its distance from what it names, in pixels, when the axes are zoomed.
  void placed_label(const PlacedLabel& label, const std::vector<Marker>& markers, const PlotArea& frame) {
    Vec anchor = label.leader.empty() ? label.centre : label.leader.front();
    if (!label.bold && !markers.empty()) {
      const auto distance = [&](const Marker& mark) { return length(frame.place(mark.at) - anchor); };
      anchor = frame.place(std::ranges::min_element(markers, {}, distance)->at);
    }
    json_.open('{').key("bold").boolean(label.bold).key("leader").boolean(!label.leader.empty());
    text("text", label.text);
    json_.key("at");
    points({data_at(frame, anchor)});
    json_.key("offset");
    points({{label.centre.x - anchor.x, anchor.y - label.centre.y}});
    json_.close('}');
  }

  void caption(const Caption& words) {
    json_.open('{').key("size").number(words.is_title ? label_size : small_size);
    text("text", words.text);
    json_.key("at");
    points({words.at});
    json_.close('}');
  }

  void arrows(const PlacedArrows& placed, const PlotArea& frame) {
    json_.open('{');
    stroke(placed.stroke, false);
    for (const auto& [key, lines] :
         {std::pair{"shafts", &placed.shafts}, std::pair{"heads", &placed.heads}}) {
      json_.key(key).open('[');
      for (Polyline line : *lines) {
        for (Vec& point : line) point = data_at(frame, point);
        points(line);
      }
      json_.close(']');
    }
    json_.close('}');
  }

  void band(const Band& strip) {
    json_.open('{')
        .key("limits")
        .numbers(std::array{strip.low, strip.high})
        .key("colour")
        .string(strip.colour);
    json_.key("name").string(strip.name).key("letter").string(strip.letter);
    keyed(strip.key);
    json_.close('}');
  }

  void panel(const Chart& chart, const PlotArea& frame, const Canvas& canvas) {
    json_.open('{').key("height").number(chart.height).key("equal_scales").boolean(chart.equal_scales);
    json_.key("framed").boolean(chart.framed);
    axis("x", chart.x, frame.x);
    axis("y", chart.y, frame.y);
    text("heading", chart.heading);
    text("footnote", chart.footnote);
    if (chart.raster) raster(*chart.raster);
    json_.key("areas").open('[');
    for (const Area& each : chart.areas) area(each);
    json_.close(']').key("lines").open('[');
    for (const Line& each : chart.lines) line(each, frame);
    const std::vector<Marker> markers = markers_in_view(chart.markers, frame);
    json_.close(']').key("markers").open('[');
    for (const Marker& each : markers) marker(each);
    json_.close(']').key("labels").open('[');
    for (const PlacedLabel& each : canvas.labels()) {
      if (frame.box.contains(each.centre)) placed_label(each, markers, frame);
    }
    json_.close(']').key("arrows").open('[');
    for (const PlacedArrows& each : canvas.arrows()) {
      if (frame.box.grown(frame.box.height() / 20).contains(each.heads[0][0])) arrows(each, frame);
    }
    json_.close(']').key("captions").open('[');
    for (const Caption& each : chart.captions) caption(each);
    json_.close(']').key("bands").open('[');
    for (const Band& each : chart.bands) band(each);
    json_.close(']').close('}');
  }

  JsonWriter json_;
};

}  // namespace

std::string to_scene(Figure figure, const Appearance& appearance) {
  std::string text;
  SceneWriter(text).write(lay_out(std::move(figure), appearance));
  return text;
}

}  // namespace taufold::output::figures
