#include "output/figures/canvas.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace taufold::output::figures {
namespace {

long long hundredths(double pixels) { return std::llround(100 * std::clamp(pixels, -1e7, 1e7)); }

void append_hundredths(std::string& out, long long value) {
  if (value < 0) out += '-';
  const long long fraction = std::abs(value) % 100;
  out += std::to_string(std::abs(value) / 100);
  if (fraction == 0) return;
  out += '.';
  out += static_cast<char>('0' + fraction / 10);
  if (fraction % 10 != 0) out += static_cast<char>('0' + fraction % 10);
}

std::string px(double pixels) {
  std::string out;
  append_hundredths(out, hundredths(pixels));
  return out;
}

/// Relative steps between rounded points, so that rounding does not add up.
void append_polyline(std::string& out, const Polyline& line) {
  long long x = 0;
  long long y = 0;
  for (std::size_t i = 0; i < line.size(); ++i) {
    const long long dx = hundredths(line[i].x) - x;
    const long long dy = hundredths(line[i].y) - y;
    out += i == 0 ? 'M' : i == 1 ? 'l' : ' ';
    append_hundredths(out, dx);
    out += ' ';
    append_hundredths(out, dy);
    x += dx;
    y += dy;
  }
}

/// Vertices at equal angles, the first `turn` of a full turn from the top, alternately at the two radii.
std::string polygon_path(int vertices, double radius, double other_radius, double turn) {
  Polyline outline;
  for (int i = 0; i < vertices; ++i) {
    const double angle = 2 * std::numbers::pi * (turn + static_cast<double>(i) / vertices);
    outline.push_back((i % 2 == 0 ? radius : other_radius) * Vec{std::sin(angle), -std::cos(angle)});
  }
  std::string path;
  append_polyline(path, outline);
  return path + 'z';
}

// In pixels. Dots are placed to dot_resolution, and share a column if they are < column_width to its right.
constexpr double dot_resolution = 0.1;
constexpr double column_width = 0.3;

/// The upper and lower ends of runs of dots in one column, each within `reach` of the one before.
std::vector<std::array<Vec, 2>> vertical_runs(Polyline dots, double reach) {
  std::ranges::sort(dots, {}, &Vec::x);
  double column = dots.front().x;
  for (Vec& dot : dots) {
    if (dot.x - column >= column_width) column = dot.x;
    dot = {static_cast<double>(hundredths(column)) / 100,
           dot_resolution * std::round(dot.y / dot_resolution)};
  }
  std::ranges::sort(dots, {}, [](Vec dot) { return std::pair(dot.x, dot.y); });
  std::vector<std::array<Vec, 2>> runs;
  for (const Vec dot : dots) {
    if (runs.empty() || runs.back()[1].x != dot.x || dot.y - runs.back()[1].y > reach)
      runs.push_back({dot, dot});
    runs.back()[1] = dot;
  }
  return runs;
}

std::string box_attributes(const Box& box) {
  return fmt::format(R"(x="{}" y="{}" width="{}" height="{}")", px(box.left), px(box.top), px(box.width()),
                     px(box.height()));
}

}  // namespace

std::string glyph_path(const Glyph& glyph) {
  const double r = glyph.radius;
  switch (glyph.shape) {
    case Shape::circle:
      return fmt::format("M-{0} 0a{0} {0} 0 0 0 {1} 0a{0} {0} 0 0 0-{1} 0z", px(r), px(2 * r));
    case Shape::square: return polygon_path(4, 1.25 * r, 1.25 * r, 0.125);
    case Shape::diamond: return polygon_path(4, 1.25 * r, 1.25 * r, 0);
    case Shape::triangle: return polygon_path(3, 1.3 * r, 1.3 * r, 0);
    case Shape::wedge: return polygon_path(3, 1.3 * r, 1.3 * r, 0.5);
    case Shape::star: return polygon_path(10, 1.5 * r, 0.65 * r, 0);
    case Shape::cross: return polygon_path(8, 1.2 * r, 0, 0.125);
    case Shape::plus: return polygon_path(8, 1.3 * r, 0, 0);
  }
  return {};
}

void Canvas::begin_path(std::span<const Polyline> lines, std::string_view after_each) {
  body_ += R"(<path d=")";
  for (const Polyline& line : lines) {
    append_polyline(body_, line);
    body_ += after_each;
  }
  body_ += '"';
}

void Canvas::stroke(std::span<const Polyline> lines, const Stroke& stroke) {
  if (lines.empty()) return;
  begin_path(lines, "");
  body_ += fmt::format(R"( fill="none" stroke="{}" stroke-width="{}")", stroke.colour, px(stroke.width));
  if (!stroke.dashes.empty()) body_ += fmt::format(R"( stroke-dasharray="{}")", stroke.dashes);
  body_ += stroke.dashes.starts_with("0 ") ? " stroke-linecap=\"round\"/>\n" : "/>\n";
}

void Canvas::dots(Polyline centres, const Stroke& stroke) {
  if (centres.empty()) return;
  body_ += R"(<path d=")";
  Vec pen;
  for (const auto& [top, bottom] : vertical_runs(std::move(centres), stroke.width / 2)) {
    body_ += 'm' + px(top.x - pen.x) + ' ' + px(top.y - pen.y);
    // Some readers draw nothing for a stroke of no length.
    pen = {top.x, std::max(bottom.y, top.y + dot_resolution)};
    body_ += 'v' + px(pen.y - top.y);
  }
  body_ += fmt::format("\" stroke=\"{}\" stroke-width=\"{}\" stroke-linecap=\"round\"/>\n", stroke.colour,
                       px(stroke.width));
}

void Canvas::fill(std::span<const Polyline> rings, std::string_view colour) {
  begin_path(rings, "z");
  // The thin outline closes the seam that anti-aliasing leaves between neighbours.
  body_ += fmt::format(" fill=\"{0}\" fill-rule=\"evenodd\" stroke=\"{0}\" stroke-width=\"0.5\"/>\n", colour);
}

void Canvas::rectangle(const Box& box, std::string_view fill, std::string_view outline) {
  body_ += fmt::format("<rect {} fill=\"{}\" stroke=\"{}\" stroke-width=\"0.8\"/>\n", box_attributes(box),
                       fill, outline);
}

void Canvas::glyph(Vec at, const Glyph& glyph) {
  body_ += fmt::format(
      "<path transform=\"translate({} {})\" d=\"{}\" fill=\"{}\" stroke=\"{}\" stroke-width=\"1.2\"/>\n",
      px(at.x), px(at.y), glyph_path(glyph), glyph.filled ? glyph.colour : "#fff", glyph.colour);
}

void Canvas::text(Vec at, const Text& text, const Lettering& lettering) {
  if (text.empty()) return;
  const double drop = 0.36 * lettering.size;
  body_ += lettering.upward ? fmt::format(R"svg(<text transform="translate({} {}) rotate(-90)")svg",
                                          px(at.x + drop), px(at.y))
                            : fmt::format(R"(<text x="{}" y="{}")", px(at.x), px(at.y + drop));
  if (lettering.anchor == Anchor::middle) body_ += R"( text-anchor="middle")";
  if (lettering.anchor == Anchor::end) body_ += R"( text-anchor="end")";
  if (lettering.size != small_size) body_ += fmt::format(R"( font-size="{}")", px(lettering.size));
  body_ += lettering.bold ? R"( font-weight="bold">)" : ">";

  double baseline = 0;
  for (const Text::Run& run : text.runs()) {
    const double shift = run.level == Text::Level::base        ? 0
                         : run.level == Text::Level::subscript ? 0.25
                                                               : -0.4;
    std::string attributes = run.italic ? R"( font-style="italic")" : "";
    if (shift != baseline) attributes += fmt::format(R"( dy="{}")", px((shift - baseline) * lettering.size));
    if (shift != 0) attributes += fmt::format(R"( font-size="{}")", px(script_size * lettering.size));
    baseline = shift;
    const std::string characters = escape(run.characters);
    body_ += attributes.empty() ? characters : fmt::format("<tspan{}>{}</tspan>", attributes, characters);
  }
  body_ += "</text>\n";
}

void Canvas::label(PlacedLabel placed) {
  if (!placed.leader.empty()) stroke({&placed.leader, 1}, {"#555", 0.5});
  text(placed.centre, placed.text, {.bold = placed.bold});
  labels_.push_back(std::move(placed));
}

void Canvas::arrows(PlacedArrows placed) {
  if (placed.heads.empty()) return;
  stroke(placed.shafts, placed.stroke);
  fill(placed.heads, placed.stroke.colour);
  arrows_.push_back(std::move(placed));
}

void Canvas::raster(const Box& box, const Raster& raster) {
  // One path for each ink, in which a run of equal cells is a stroke as wide as a row.
  struct Pen {
    std::string path;
    int column = 0;
    int row = 0;
  };
  std::vector<Pen> pens(raster.inks.size());
  const int rows = static_cast<int>(raster.cells.size()) / raster.columns;
  for (int row = 0; row < rows; ++row) {
    const int* cells = &raster.cells[row * raster.columns];
    for (int first = 0, last = 0; first < raster.columns; first = last) {
      while (last < raster.columns && cells[last] == cells[first]) ++last;
      Pen& pen = pens[cells[first]];
      pen.path += fmt::format("m{} {}h{}", first - pen.column, row - pen.row, last - first);
      pen.column = last;
      pen.row = row;
    }
  }
  const double row_height = box.height() / rows;
  body_ +=
      fmt::format("<g transform=\"matrix({:.7g} 0 0 {:.7g} {} {})\" shape-rendering=\"crispEdges\">\n",
                  box.width() / raster.columns, -row_height, px(box.left), px(box.bottom - row_height / 2));
  for (std::size_t i = 0; i < pens.size(); ++i) {
    if (pens[i].path.empty()) continue;
    body_ += fmt::format("<path d=\"{}\" stroke=\"{}\" stroke-width=\"{:.4f}\"/>\n", pens[i].path,
                         raster.inks[i].colour, 1 + 0.3 / std::max(row_height, 1.0));
  }
  body_ += "</g>\n";
}

void Canvas::begin_clip(const Box& box) {
  body_ += fmt::format("<svg {} viewBox=\"{} {} {} {}\">\n", box_attributes(box), px(box.left), px(box.top),
                       px(box.width()), px(box.height()));
}

void Canvas::end_clip() { body_ += "</svg>\n"; }

std::string Canvas::document(Vec size, double zoom, std::string_view description) const {
  return fmt::format(
      "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}\" height=\"{1}\" viewBox=\"0 0 {2} {3}\" "
      "font-family=\"Helvetica, Arial, 'Liberation Sans', sans-serif\" font-size=\"{4}\" "
      "stroke-linejoin=\"round\" "
      "xml:space=\"preserve\">\n<title>{5}</title>\n<rect width=\"{2}\" height=\"{3}\" "
      "fill=\"#fff\"/>\n{6}</svg>\n",
      px(zoom * size.x), px(zoom * size.y), px(size.x), px(size.y), small_size, escape(description), body_);
}

}  // namespace taufold::output::figures
