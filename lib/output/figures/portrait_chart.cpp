#include "output/figures/portrait_chart.hpp"

#include <algorithm>

#include "output/fields.hpp"
#include "output/figures/quantity.hpp"
#include "output/figures/styles.hpp"
#include "output/figures/view_box.hpp"
#include "output/portrait.hpp"

namespace taufold::output::figures {
namespace {

// A lone basin that has more than this share of the window is not shaded.
constexpr double whole_window = 0.999;
constexpr std::size_t most_labelled_equilibria = 16;
// An orbit with more dots than this is a cloud, and gets fine ones.
constexpr std::size_t most_single_dots = 250;

// Pale enough for every line to show on them, and of different lightness.
constexpr std::array<std::string_view, 8> basin_tints{"#dcebf7", "#fdf3cf", "#d9edda", "#ecdcee",
                                                      "#fbe0d0", "#c9e6e6", "#e9e4c4", "#d5d6ee"};
constexpr std::string_view escape_tint = "#eeeeee";
constexpr std::array attractor_inks{ink::blue,   ink::vermilion, ink::green,
                                    ink::purple, ink::orange,    ink::sky};

/// "x(t-tau)" as x(t − τ).
Text axis_title(const Result& result, const std::string& name) {
  const std::size_t end = name.find_first_of("('");
  Text title = symbol(name.substr(0, end));
  std::string word;
  const auto finish_word = [&] {
    if (!word.empty())
      title += word[0] == '.' || (word[0] >= '0' && word[0] <= '9') ? Text(word) : symbol(word);
    word.clear();
  };
  for (const char c : name.substr(std::min(end, name.size()))) {
    if (std::string_view("()+-*/^'").find(c) == std::string_view::npos) {
      word += c;
      continue;
    }
    finish_word();
    title += c == '-' ? " − " : c == '+' ? " + " : c == '\'' ? "′" : c == '*' ? "·" : std::string(1, c);
  }
  const auto is_shifted = [&](const Range& axis) { return axis.name.starts_with(name + "("); };
  if (std::ranges::any_of(result.portrait.axes, is_shifted))
    title += "(" + symbol(is_map(result) ? "n" : "t") + ")";
  return title;
}

Glyph equilibrium_glyph(const PortraitEquilibrium& equilibrium) {
  switch (equilibrium.type) {
    case EquilibriumType::stable_node: return {Shape::square, ink::black, true, 3.4};
    case EquilibriumType::stable_focus: return {Shape::circle, ink::black, true, 3.7};
    case EquilibriumType::unstable_node: return {Shape::square, ink::black, false, 3.4};
    case EquilibriumType::unstable_focus: return {Shape::circle, ink::black, false, 3.7};
    case EquilibriumType::saddle: return {Shape::diamond, ink::black, false, 3.7};
    case EquilibriumType::saddle_focus: return {Shape::star, ink::black, false, 3.7};
    case EquilibriumType::centre: return {Shape::circle, ink::grey, true, 3};
    case EquilibriumType::degenerate: break;
  }
  return {Shape::triangle, ink::black, equilibrium.attractor.has_value(), 3.5};
}

class PortraitChart {
 public:
  PortraitChart(const Result& result, const Appearance& appearance)
      : result_(result), portrait_(result.portrait) {
    std::vector<Text> titles;
    for (const Range& axis : portrait_.axes) titles.push_back(axis_title(result, axis.name));
    if (titles.size() == 3) {
      if (appearance.xlabel) titles[0] = phrase(*appearance.xlabel, title_symbols(result));
      if (!appearance.ylabels.empty()) titles[1] = phrase(appearance.ylabels[0], title_symbols(result));
      chart_ = box_.emplace(portrait_).chart(titles);
    } else {
      chart_.x = {titles[0], {portrait_.axes[0].low, portrait_.axes[0].high}};
      chart_.y = {titles[1], {portrait_.axes[1].low, portrait_.axes[1].high}};
    }
    for (const PortraitCurve& curve : portrait_.curves) {
      const bool attracts =
          curve.kind == PortraitCurveKind::attractor || curve.kind == PortraitCurveKind::cycle;
      if (attracts && curve.attractor && std::ranges::count(inked_, curve.attractor) == 0)
        inked_.push_back(curve.attractor);
    }
  }

  Chart make() && {
    add_basins();
    for (const auto& [at, rate] : portrait_.arrows)
      chart_.directions.push_back({Vec{at[0], at[1]}, Vec{rate[0], rate[1]}});
    if (has(PortraitCurveKind::graph)) add_reference_line();
    for (const PortraitCurve& curve : portrait_.curves) {
      Line line = look_of(curve);
      line.join = curve.discrete ? Line::Join::none : Line::Join::straight;
      line.directed = line.directed && !curve.discrete;
      for (std::size_t row = 0; row < curve.values[0].size(); ++row)
        line.points.push_back(
            place(std::array{curve.values[0][row], curve.values[1][row], curve.values.back()[row]}));
      chart_.lines.push_back(std::move(line));
    }
    add_equilibria();
    return std::move(chart_);
  }

 private:
  bool has(PortraitCurveKind kind) const {
    return std::ranges::count(portrait_.curves, kind, &PortraitCurve::kind) > 0;
  }
  Vec place(std::span<const double> values) const {
    return box_ ? box_->place(values) : Vec{values[0], values[1]};
  }

  void add_basins() {
    const std::vector<Basin>& basins = portrait_.basins;
    if (basins.size() == 1 && basin_share(portrait_, basins[0]) > whole_window) return;
    std::size_t tints = 0;
    for (const Basin& basin : basins) {
      const bool escapes = result_.attractors[basin.attractor - 1].kind == AttractorKind::unbounded;
      const std::string name = attractor_in_words(result_, basin.attractor);
      const bool is_label = name.starts_with('E') || name.starts_with('C');
      Area area{.colour = escapes ? escape_tint : basin_tints[tints++ % basin_tints.size()],
                .letter = nth_letter(chart_.areas.size()),
                .key = escapes ? Text(name) : "basin of " + (is_label ? symbol(name) : Text("the " + name))};
      // A basin that has no room for its letter goes without.
      area.inside = {std::nan(""), std::nan("")};
      for (const Outline& outline : basin.outlines) {
        Polyline& ring = area.rings.emplace_back();
        for (const auto& [x, y] : outline) ring.push_back({x, y});
      }
      chart_.areas.push_back(std::move(area));
    }
  }

  // The phase line, or the diagonal.
  void add_reference_line() {
    const Range& x = portrait_.axes[0];
    const double slope = is_map(result_) ? 1 : 0;
    chart_.lines.push_back({.points = {{x.low, slope * x.low}, {x.high, slope * x.high}},
                            .stroke = {ink::grey, is_map(result_) ? 0.8 : 0.4},
                            .join = Line::Join::straight});
  }

  // In the plane, colours are taken by the nullclines, the separatrices and the basins.
  std::string_view ink_of(const PortraitCurve& curve) const {
    if (!portrait_.arrows.empty() || !curve.attractor) return ink::black;
    if (has(PortraitCurveKind::graph)) return ink::vermilion;
    const auto index = static_cast<std::size_t>(std::ranges::find(inked_, curve.attractor) - inked_.begin());
    return attractor_inks[index % attractor_inks.size()];
  }

  Line cycle_look(const PortraitCurve& curve) const {
    const std::optional<int> unstable =
        curve.point ? result_.points[*curve.point - 1].solution.unstable : std::nullopt;
    const bool is_stable = curve.attractor.has_value();
    Line line{.stroke = {ink_of(curve), is_stable ? 2.0 : 1.5, is_stable ? "" : "6 3"},
              .key = is_stable                  ? "stable cycle"
                     : unstable || !curve.point ? "unstable cycle"
                                                : "cycle",
              .layer = 8};
    if (curve.point && is_stable && (inked_.size() > 1 || portrait_.basins.size() > 1))
      line.key += " " + symbol(result_.points[*curve.point - 1].label);
    line.directed = true;
    if (!curve.discrete) return line;
    line.stroke = {line.stroke.colour, 6};
    if (!is_map(result_)) line.key = {};
    return line;
  }

  Line attractor_look(const PortraitCurve& curve) const {
    Line line{.stroke = {ink_of(curve), !curve.discrete                             ? 0.45
                                        : curve.values[0].size() > most_single_dots ? 1.0
                                                                                    : 2.0},
              .layer = 3};
    if (has(PortraitCurveKind::graph)) line.stroke.width = 3;
    if (!curve.attractor) return line;
    const AttractorKind kind = result_.attractors[*curve.attractor - 1].kind;
    line.key = attractor_in_words(result_, *curve.attractor);
    if (std::ranges::count(result_.attractors, kind, &Attractor::kind) > 1)
      line.key += ", attractor " + std::to_string(*curve.attractor);
    return line;
  }

  Line look_of(const PortraitCurve& curve) const {
    const auto directed = [](Stroke stroke, Text key, int layer) {
      Line line{.stroke = stroke, .key = std::move(key), .layer = layer};
      line.directed = true;
      return line;
    };
    switch (curve.kind) {
      case PortraitCurveKind::nullcline: {
        const bool is_first =
            portrait_.axes[0].name.substr(0, portrait_.axes[0].name.find('(')) == curve.state;
        return {.stroke = {is_first ? ink::green : ink::purple, 1.3, is_first ? "5 2.5" : "7 2 1.5 2"},
                .key = symbol(curve.state) + "′ = 0",
                .layer = 2};
      }
      case PortraitCurveKind::stable_manifold: return directed({ink::blue, 1.5}, "stable manifold", 6);
      case PortraitCurveKind::unstable_manifold:
        return directed({ink::vermilion, 1.1}, "unstable manifold", 5);
      case PortraitCurveKind::cycle: return cycle_look(curve);
      case PortraitCurveKind::attractor: return attractor_look(curve);
      case PortraitCurveKind::closed_orbit: return directed({"#444", 0.8}, "closed orbit", 1);
      case PortraitCurveKind::equilibria: return {.stroke = {ink::black, 3}, .key = "equilibria", .layer = 9};
      case PortraitCurveKind::graph: return {.stroke = {ink::blue, 1.7}, .layer = 2};
      case PortraitCurveKind::cobweb: return directed({"#444", 0.6}, "orbit", 1);
      case PortraitCurveKind::transient: break;
    }
    if (curve.discrete)
      return {.stroke = {"#555", curve.values[0].size() > most_single_dots ? 1.0 : 2.5},
              .key = "orbit",
              .layer = 1};
    const bool is_alone = portrait_.arrows.empty() && inked_.empty();
    Line orbit = directed({is_alone                   ? ink::blue
                           : portrait_.arrows.empty() ? "#999"
                                                      : "#555",
                           is_alone ? 0.9 : 0.7},
                          "orbit", 1);
    orbit.recedes = true;
    return orbit;
  }

  void add_equilibria() {
    std::size_t count = 0;
    for (const PortraitEquilibrium& each : portrait_.equilibria) count += each.positions.size();
    for (const PortraitEquilibrium& each : portrait_.equilibria) {
      Marker marker{.glyph = equilibrium_glyph(each), .key = type_in_words(each.type)};
      if (each.type == EquilibriumType::degenerate && each.attractor) marker.key += ", attracting";
      marker.names = {result_.points[each.point - 1].label};
      if (count <= most_labelled_equilibria) marker.label = symbol(result_.points[each.point - 1].label);
      for (const std::vector<double>& position : each.positions) {
        marker.at = place(position);
        chart_.markers.push_back(marker);
      }
    }
  }

  const Result& result_;
  const Portrait& portrait_;
  std::optional<ViewBox> box_;
  Chart chart_;
  std::vector<std::optional<int>> inked_;  // The attractors that are curves or clouds.
};

}  // namespace

Figure portrait_figure(const Result& result, const PlotSettings& settings) {
  if (!settings.x.empty() || !settings.y.empty())
    throw InputError("error: the quantities of a portrait are chosen when it is computed, by 'portrait'");
  if (!settings.branches.empty()) throw InputError("error: only a diagram has branches to choose from");
  const bool is_solid = result.portrait.axes.size() == 3;
  for (const AxisSettings& axis : {settings.appearance.x, settings.appearance.y}) {
    if (is_solid && (axis.low || axis.high || axis.logarithmic))
      throw InputError(
          "error: in three dimensions the axes are linear, and 'portrait' sets their limits with `window`");
  }
  Chart chart = PortraitChart(result, settings.appearance).make();
  for (const std::string& word : settings.labels) {
    if (word != "none" && word != "all") throw unknown_choice("label", word, {"none", "all"});
    for (Marker& marker : chart.markers) marker.label = word == "all" ? symbol(marker.names[0]) : Text();
  }
  return {.panels = {std::move(chart)}, .aspect = is_solid ? 0.9 : 0.85};
}

}  // namespace taufold::output::figures
