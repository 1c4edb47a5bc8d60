#include "output/figures/layout.hpp"

#include <algorithm>
#include <cmath>

#include "output/figures/legend.hpp"
#include "output/figures/panel.hpp"
#include "output/text_table.hpp"

namespace taufold::output::figures {
namespace {

constexpr double default_width = 540;
constexpr double page_margin = 8;
constexpr double title_height = 24;
constexpr double heading_height = 19;
constexpr double band_height = 15;
constexpr double band_gap = 2;
constexpr double x_axis_height = 42;  // Tick labels and the label of the axis.
constexpr double footnote_height = 17;
constexpr double stack_gap = 10;
constexpr double tick_gap = 5;
constexpr double y_label_width = 24;
constexpr double bar_width = 14;
constexpr double least_panel_side = 45;
constexpr Stroke axis_stroke{"#000", 0.8};

void override_limits(AxisSettings& limits, const AxisSettings& wanted) {
  if (wanted.logarithmic) limits.logarithmic = wanted.logarithmic;
  // A range that starts at zero gives no limit to an axis that is made logarithmic.
  if (limits.logarithmic.value_or(false) && limits.low <= 0.0) limits.low.reset();
  if (wanted.low) limits.low = wanted.low;
  if (wanted.high) limits.high = wanted.high;
}

bool changes_scale(const AxisSettings& own, const AxisSettings& wanted) {
  return wanted.logarithmic && *wanted.logarithmic != own.logarithmic.value_or(false);
}

double widest_label(const std::vector<Tick>& marks) {
  double widest = 0;
  for (const Tick& tick : marks) widest = std::max(widest, tick.label.width(small_size));
  return widest;
}

int count_labels(const std::vector<Tick>& marks) {
  return static_cast<int>(std::ranges::count_if(marks, [](const Tick& tick) { return !tick.label.empty(); }));
}

std::vector<Tick> vertical_ticks(const Axis& axis, const Scale& scale, double height) {
  for (int most = std::clamp(static_cast<int>(height / 32), 2, 9);; ++most) {
    std::vector<Tick> marks = ticks(scale, most, axis.whole_numbers);
    if (count_labels(marks) >= (height > 90 ? 3 : 2) || most >= 9) return marks;
  }
}

/// As many as have room for their labels.
std::vector<Tick> horizontal_ticks(const Axis& axis, const Scale& scale, double width) {
  for (int most = std::clamp(static_cast<int>(width / 42), 3, 10);; --most) {
    std::vector<Tick> marks = ticks(scale, most, axis.whole_numbers);
    double taken = -width;
    const bool apart = std::ranges::all_of(marks, [&](const Tick& tick) {
      if (tick.label.empty()) return true;
      const double half = tick.label.width(small_size) / 2 + 4;
      const double centre = scale.fraction(tick.value) * width;
      return std::exchange(taken, centre + half) <= centre - half;
    });
    if (apart || most == 1) return marks;
  }
}

void widen(Scale& scale, double span) {
  const double middle = (scale.low + scale.high) / 2;
  scale = {middle - span / 2, middle + span / 2};
}

/// A page of a given width, on which the panels are stacked or form a grid.
class Page {
 public:
  Page(const Figure& figure, bool with_legend) : figure_(figure), columns_(std::max(figure.columns, 1)) {
    rows_ = (static_cast<int>(figure.panels.size()) + columns_ - 1) / columns_;
    for (const Chart& chart : figure.panels) {
      frames_.push_back(fit(chart));
      if (with_legend) legend_.add(chart, frames_.back());
    }
    if (stacked()) share_horizontal_scale();
    if (with_legend) legend_.add(figure.panels[0].bands, frames_[0].x);
  }

  /// The height of all but the panels' insides.
  double fixed_height(double width) const {
    const double legend = legend_.height(width - 2 * page_margin);
    return top() + (rows_ - 1) * row_gap() + x_axis_height + (legend > 0 ? legend + page_margin : 0) +
           footnote_room_;
  }

  double natural_height(double width) const {
    const double aspect =
        stacked() && rows_ > 1 ? std::max(0.27, figure_.aspect / rows_ * 1.15) : figure_.aspect;
    return std::round(fixed_height(width) + rows_ * aspect * (width / columns_ - 75));
  }

  bool fits(Vec size) const {
    const double least = std::max(least_panel_side * rows_, 0.4 * size.y);
    return size.y - fixed_height(size.x) >= least && size.x / columns_ >= 200;
  }

  const std::vector<PlotArea>& frames() const { return frames_; }

  void make_room_for_footnote() { footnote_room_ = footnote_height; }

  /// Returns whether there is a footnote. It is drawn only if room has been made for it.
  bool draw(Canvas& canvas, Vec size) {
    Unlabelled unlabelled;
    const double legend_width = size.x - 2 * page_margin;
    place_panels(size);
    const double middle = (frames_[0].box.left + frames_[columns_ - 1].box.right) / 2;
    const double room = 2 * std::min(middle, size.x - middle) - page_margin;
    const double title_size = std::clamp(room / figure_.title.width(1), 10.0, label_size);
    canvas.text({middle, page_margin + 8}, figure_.title.fitted(room + 1, title_size), {.size = title_size});
    for (std::size_t i = 0; i < frames_.size(); ++i) {
      const Chart& chart = figure_.panels[i];
      const Box& box = frames_[i].box;
      draw_contents(canvas, chart, frames_[i], unlabelled);
      if (!chart.framed) continue;
      draw_horizontal_axis(canvas, chart, frames_[i], !stacked() || i + 1 == frames_.size());
      draw_vertical_axis(canvas, chart.y, frames_[i].y, box, true, tick_width_);
      canvas.rectangle(box, "none", axis_stroke.colour);
      canvas.text({box.centre().x, box.top - 11}, chart.heading.fitted(box.width() + 30, small_size));
      if (chart.raster && chart.raster->bar) draw_bar(canvas, *chart.raster, *chart.raster->bar, box);
    }
    const Box& first = frames_[0].box;
    draw_bands(canvas, figure_.panels[0].bands, frames_[0].x,
               {first.left, first.top - band_gap - band_height, first.right, first.top - band_gap});
    const double foot = size.y - page_margin - footnote_room_;
    legend_.draw(canvas, {page_margin, foot - legend_.height(legend_width)}, legend_width);
    Text footnote = unlabelled.footnote(legend_width);
    for (const Chart& chart : figure_.panels) {
      if (footnote.empty()) footnote = chart.footnote.fitted(legend_width, small_size);
    }
    if (footnote_room_ > 0) canvas.text({size.x / 2, foot + footnote_room_ - 4}, footnote);
    return !footnote.empty();
  }

 private:
  bool stacked() const { return figure_.columns == 0; }
  double headings() const { return figure_.panels[0].heading.empty() ? 0 : heading_height; }
  double bands() const { return figure_.panels[0].bands.empty() ? 0 : band_height + band_gap; }
  double top() const {
    return page_margin + (figure_.title.empty() ? 0 : title_height) + headings() + bands();
  }
  double row_gap() const { return (stacked() ? stack_gap : x_axis_height + 4) + headings(); }

  void share_horizontal_scale() {
    Scale shared = frames_[0].x;
    for (const PlotArea& frame : frames_) {
      shared.low = std::min(shared.low, frame.x.low);
      shared.high = std::max(shared.high, frame.x.high);
    }
    for (PlotArea& frame : frames_) frame.x = shared;
  }

  static Scale bar_scale(const Axis& bar) { return fit({.y = bar}).y; }

  /// The room that a panel needs on its right: half of the last tick label, or a colour bar.
  static double right_margin(const Chart& chart, const PlotArea& frame, double width, double height) {
    if (chart.raster && chart.raster->bar) {
      const Axis& bar = *chart.raster->bar;
      return stack_gap + bar_width + tick_gap + widest_label(vertical_ticks(bar, bar_scale(bar), height)) +
             y_label_width + 4;
    }
    return std::max(14.0, widest_label(horizontal_ticks(chart.x, frame.x, width)) / 2 + 3);
  }

  double panel_height(const Chart& chart, Vec size) const {
    const double room = size.y - fixed_height(size.x);
    if (!stacked()) return room / rows_;
    double total = 0;
    for (const Chart& panel : figure_.panels) total += panel.height;
    return room * chart.height / total;
  }

  void place_panels(Vec size) {
    const double cell = size.x / columns_;
    double right = 0;
    for (std::size_t i = 0; i < frames_.size(); ++i) {
      const Chart& chart = figure_.panels[i];
      PlotArea& frame = frames_[i];
      const double height = panel_height(chart, size);
      if (chart.equal_scales)
        widen(frame.y,
              std::max(frame.y.high - frame.y.low, (frame.x.high - frame.x.low) * height / (cell - 75)));
      tick_width_ = std::max(tick_width_, widest_label(vertical_ticks(chart.y, frame.y, height)));
      right = std::max(right, right_margin(chart, frame, cell - 75, height));
    }
    const double left = std::min(4 + y_label_width + tick_width_ + tick_gap, cell - right - least_panel_side);
    for (int i = 0; i < static_cast<int>(frames_.size()); ++i) {
      const double height = panel_height(figure_.panels[i], size);
      const double x = i % columns_ * cell;
      const double y = i < columns_ ? top() : frames_[i - columns_].box.bottom + row_gap();
      PlotArea& frame = frames_[i];
      frame.box = {x + left, y, x + cell - right, y + height};
      if (!figure_.panels[i].framed) frame.box = {x, y, x + cell, y + height + x_axis_height};
      if (figure_.panels[i].equal_scales)
        widen(frame.x, (frame.y.high - frame.y.low) * frame.box.width() / height);
    }
  }

  static double tick_length(const Tick& tick) { return tick.label.empty() ? 2.2 : 4.5; }

  static void draw_horizontal_axis(Canvas& canvas, const Chart& chart, const PlotArea& frame, bool labelled) {
    const Box& box = frame.box;
    std::vector<Polyline> strokes;
    for (const Tick& tick : horizontal_ticks(chart.x, frame.x, box.width())) {
      const double x = box.left + frame.x.fraction(tick.value) * box.width();
      strokes.push_back({{x, box.bottom}, {x, box.bottom - tick_length(tick)}});
      strokes.push_back({{x, box.top}, {x, box.top + tick_length(tick)}});
      if (labelled) canvas.text({x, box.bottom + 12}, tick.label);
    }
    canvas.stroke(strokes, axis_stroke);
    if (labelled)
      canvas.text({box.centre().x, box.bottom + 29}, chart.x.label.fitted(box.width(), label_size),
                  {.size = label_size});
  }

  /// With the labels on the left of the box, or on its right.
  static void draw_vertical_axis(Canvas& canvas, const Axis& axis, const Scale& scale, const Box& box,
                                 bool on_left, double tick_width) {
    const double edge = on_left ? box.left : box.right;
    const double outward = on_left ? -1 : 1;
    std::vector<Polyline> strokes;
    for (const Tick& tick : vertical_ticks(axis, scale, box.height())) {
      const double y = box.bottom - scale.fraction(tick.value) * box.height();
      if (on_left) strokes.push_back({{box.left, y}, {box.left + tick_length(tick), y}});
      strokes.push_back({{box.right, y}, {box.right - tick_length(tick), y}});
      canvas.text({edge + outward * tick_gap, y}, tick.label, {on_left ? Anchor::end : Anchor::start});
    }
    canvas.stroke(strokes, axis_stroke);
    const double room = box.height() + stack_gap;
    const double size = std::clamp(room / axis.label.width(1), 10.0, label_size);
    canvas.text({edge + outward * (tick_gap + tick_width + 15), box.centre().y},
                axis.label.fitted(room + 1, size), {.size = size, .upward = true});
  }

  static void draw_bar(Canvas& canvas, const Raster& raster, const Axis& axis, const Box& panel) {
    const Box box{panel.right + stack_gap, panel.top, panel.right + stack_gap + bar_width, panel.bottom};
    Raster bar{.columns = 1, .inks = raster.inks};
    for (std::size_t i = 0; i < raster.inks.size() && raster.inks[i].key.empty(); ++i)
      bar.cells.push_back(static_cast<int>(i));
    canvas.raster(box, bar);
    const Scale scale = bar_scale(axis);
    draw_vertical_axis(canvas, axis, scale, box, false,
                       widest_label(vertical_ticks(axis, scale, box.height())));
    canvas.rectangle(box, "none", axis_stroke.colour);
  }

  const Figure& figure_;
  int columns_;
  int rows_ = 0;
  std::vector<PlotArea> frames_;
  Legend legend_;
  double tick_width_ = 0;
  double footnote_room_ = 0;
};

/// For screen readers and file browsers.
std::string describe(const Figure& figure) {
  if (!figure.title.empty()) return figure.title.unicode();
  std::string words;
  for (const Chart& chart : figure.panels) {
    if (words.empty() || figure.columns == 0) words += (words.empty() ? "" : ", ") + chart.y.label.unicode();
  }
  return (words.empty() ? "" : words + " against ") + figure.panels[0].x.label.unicode();
}

/// The panels of a grid may share one title of their vertical axes.
void retitle(Figure& figure, const Appearance& appearance) {
  if (!appearance.title.empty()) figure.title = phrase(appearance.title, figure.symbols);
  const std::vector<std::string>& ylabels = appearance.ylabels;
  const bool shared = ylabels.size() == 1 && figure.columns > 0;
  if (!ylabels.empty() && !shared && ylabels.size() != figure.panels.size()) {
    throw InputError("error: the figure has " + counted(figure.panels.size(), "panel", "panels") + ", but " +
                     counted(ylabels.size(), "title", "titles") +
                     " for the vertical axis; give one for each, or choose the vertical quantities");
  }
  for (std::size_t i = 0; i < figure.panels.size(); ++i) {
    if (appearance.xlabel) figure.panels[i].x.label = phrase(*appearance.xlabel, figure.symbols);
    if (!ylabels.empty()) figure.panels[i].y.label = phrase(ylabels[shared ? 0 : i], figure.symbols);
  }
}

void drop_suggestions(Chart& chart) {
  for (Axis* axis : {&chart.x, &chart.y}) {
    if (axis->suggested) axis->limits = {};
  }
  chart.footnote = {};
}

}  // namespace

bool has_own_words(const Appearance& appearance) {
  return !appearance.title.empty() || appearance.xlabel || !appearance.ylabels.empty();
}

Sheet lay_out(Figure figure, const Appearance& appearance) {
  retitle(figure, appearance);
  for (Chart& chart : figure.panels) {
    if (appearance.x.low || appearance.x.high || appearance.y.low || appearance.y.high ||
        appearance.y.logarithmic.value_or(false))
      drop_suggestions(chart);
    if (chart.raster &&
        (changes_scale(chart.x.limits, appearance.x) || changes_scale(chart.y.limits, appearance.y)))
      throw InputError("error: the axes of a heat map are linear or logarithmic as its grid is");
    override_limits(chart.x.limits, appearance.x);
    if (!chart.keeps_y || figure.panels.size() == 1) override_limits(chart.y.limits, appearance.y);
    for (const AxisSettings& wanted : {appearance.x, appearance.y}) {
      if (wanted.low || wanted.high || wanted.logarithmic) chart.equal_scales = false;
    }
  }
  Page page(figure, appearance.legend);

  // A figure for one column of a journal gets 7.5-point type. Smaller still only if it would not fit.
  const double width = appearance.width.value_or(default_width);
  double zoom = width < 400 ? 5.0 / 6 : 1;
  const auto size = [&] {
    return Vec{width / zoom,
               appearance.height ? *appearance.height / zoom : page.natural_height(width / zoom)};
  };
  while (!page.fits(size()) && zoom > 0.01) zoom *= 0.9;

  Canvas canvas;
  if (page.draw(canvas, size()) && appearance.legend) {
    page.make_room_for_footnote();
    page.draw(canvas = Canvas(), size());
  }
  Sheet sheet{.frames = page.frames(), .canvas = std::move(canvas), .size = size(), .zoom = zoom};
  sheet.figure = std::move(figure);
  return sheet;
}

std::string to_svg(Figure figure, const Appearance& appearance) {
  const Sheet sheet = lay_out(std::move(figure), appearance);
  return sheet.canvas.document(sheet.size, sheet.zoom, describe(sheet.figure));
}

}  // namespace taufold::output::figures
