#include "output/report/view.hpp"

#include <algorithm>
#include <utility>

#include "output/attractors.hpp"
#include "output/fields.hpp"
#include "output/figures/attractor_chart.hpp"
#include "output/figures/callouts.hpp"
#include "output/figures/canvas.hpp"
#include "output/figures/diagram_chart.hpp"
#include "output/figures/orbit_charts.hpp"
#include "output/figures/quantity.hpp"
#include "output/figures/regions.hpp"
#include "output/figures/root_strands.hpp"
#include "output/figures/styles.hpp"
#include "output/table/wording.hpp"

namespace taufold::output::figures {
namespace {

constexpr std::size_t most_offered = 24;  // States, and aux quantities.

void write_symbols(JsonWriter& json, const Result& result) {
  json.key("symbols").open('[');
  for (const std::string& name : model_names(result)) {
    const std::string printed = symbol(name).unicode();
    if (printed != name) json.open('[').string(name).string(printed).close(']');
  }
  json.close(']');
}

Scale vertical_scale(const Result& result, const std::string& name) {
  if (result.trajectory.t.empty()) return fit(diagram_chart(result, result.ranges[0].name, name)).y;
  const Orbit orbit{.trajectory = &result.trajectory, .incomplete = true};
  return fit(orbit_chart(result, {&orbit, 1}, "t", {&name, 1})).y;
}

/// What a quantity shows of the attractors, if anything.
void write_dots(JsonWriter& json, const Result& result, const Quantity& quantity) {
  if (quantity.role == Quantity::Role::other || result.attractors.empty() || result.ranges.size() > 1) return;
  if (quantity.role != Quantity::Role::exponent) json.key("state").string(result.states[quantity.state]);
  json.key("recedes").boolean(quantity.role == Quantity::Role::peaks).key("dots").open('[');
  for (const DotGroup& group : dot_groups(result, quantity)) {
    write_stroke(json.open('{').key("key").string(group.key.unicode()).key("stroke"), group.stroke);
    json.key("layer").number(group.layer).key("members").open('[');
    for (const Attractor* member : group.members)
      json.number(static_cast<double>(member - result.attractors.data()));
    json.close(']').close('}');
  }
  json.close(']');
}

void write_attractors(JsonWriter& json, const Result& result) {
  json.key("attractors").open('[');
  for (const Attractor& attractor : result.attractors) {
    json.open('{').key("name").string(attractor_name(attractor.kind));
    json.key("exponent").number(largest_exponent(result, attractor).value_or(no_value)).close('}');
  }
  json.close(']').key("bands").open('[');
  for (const Band& band : attractor_bands(result)) {
    json.open('{').key("low").number(band.low).key("high").number(band.high).key("colour").string(
        band.colour);
    json.key("name").string(band.name).key("key").string(band.key.unicode()).close('}');
  }
  json.close(']');
}

void write_root_strands(JsonWriter& json, const Result& result) {
  json.key("strands").open('[');
  for (const Branch& branch : result.branches) {
    json.open('[');
    for (const RootStrand& strand : root_strands(branch)) {
      json.open('{').key("first").number(strand.first).key("heights").open('[');
      for (const double real : strand.real_parts) json.number(real);
      json.close(']').close('}');
    }
    json.close(']');
  }
  json.close(']');
}

void write_quantities(JsonWriter& json, const Result& result) {
  const bool diagram = result.command == "diagram" && !result.ranges.empty();
  std::vector<std::string> names = diagram ? diagram_quantities(result) : telling_states(result);
  const auto offer = [&](const std::string& name) {
    if (std::ranges::find(names, name) == names.end()) names.push_back(name);
  };
  if (diagram && std::ranges::count(result.branches, Kind::cycle, &Branch::kind) > 0) offer("period");
  if (is_orbit_diagram(result)) {
    for (const std::string& state : telling_states(result)) offer("peaks:" + state);
    for (const std::string& state : telling_states(result)) offer(state);
  }
  const auto is_measured = [](const Attractor& attractor) { return attractor.lyapunov.has_value(); };
  if (result.ranges.size() == 1 && std::ranges::any_of(result.attractors, is_measured)) offer("lyapunov");
  const bool stopped = !result.trajectory.t.empty() && !result.warnings.empty();
  const std::size_t with_scales = diagram || stopped ? names.size() : 0;
  for (const auto* list : {&result.states, &result.aux}) {
    for (std::size_t i = 0; i < std::min(list->size(), most_offered); ++i) offer((*list)[i]);
  }
  if (diagram && result.ranges.size() == 1) offer("roots");

  json.key("quantities").open('[');
  for (std::size_t i = 0; i < names.size(); ++i) {
    const Quantity quantity = find_quantity(result, names[i]);
    json.open('{').key("name").string(names[i]).key("label").string(quantity.axis.label.unicode());
    write_dots(json, result, quantity);
    if (quantity.of_roots) write_root_strands(json, result);
    if (i < with_scales || quantity.of_roots) {
      write_scale(json.key("scale"), vertical_scale(result, names[i]));
    }
    json.close('}');
  }
  json.close(']');
}

void write_stretches(JsonWriter& json, const Result& result) {
  json.key("stretches").open('[');
  for (const Branch& branch : result.branches) {
    json.open('[');
    for (const Stretch& stretch : stretches(branch, result.aux)) {
      json.open('{').key("first").number(stretch.first).key("last").number(stretch.last);
      json.key("key")
          .string(stretch.key.unicode())
          .key("layer")
          .number(stretch.layer)
          .key("cased")
          .boolean(stretch.cased);
      write_stroke(json.key("stroke"), stretch.stroke);
      if (!result.attractors.empty()) write_stroke(json.key("receding"), receding(stretch).stroke);
      json.close('}');
    }
    json.close(']');
  }
  json.close(']');
}

void write_markers(JsonWriter& json, const Result& result) {
  json.key("markers").open('[');
  for (const Point& point : result.points) {
    Marker marker = point_marker(point);
    marker.glyph.radius *= 1.2;
    json.open('{')
        .key("label")
        .string(joint_label(std::array{&std::as_const(marker)}).unicode())
        .key("key")
        .string(marker.key.unicode());
    json.key("name").string(point.type ? table::point_in_words(point) : point_name(point).unicode());
    json.key("counts").boolean(marker.point != 0).key("minor").boolean(marker.minor);
    if (result.ranges.empty() && !point.solution.roots.empty()) {
      const PlotArea frame = fit(roots_chart(point));
      write_scale(json.key("spectrum").open('['), frame.x);
      write_scale(json, frame.y);
      json.close(']');
    }
    if (!result.attractors.empty()) json.key("prominent").boolean(is_prominent(result, point));
    json.key("glyph").open('{').key("path").string(glyph_path(marker.glyph));
    json.key("colour")
        .string(marker.glyph.colour)
        .key("filled")
        .boolean(marker.glyph.filled)
        .close('}')
        .close('}');
  }
  json.close(']');
}

void write_shades(JsonWriter& json, const Result& result) {
  json.key("shades").open('[');
  for (const Shade& shade : shades(result)) {
    json.open('{').key("label").string(shade.label).key("colour").string(shade.colour);
    json.key("key").string(phrase(shade.label, result.states).unicode()).close('}');
  }
  json.close(']');
}

void write_crises(JsonWriter& json, const Result& result) {
  json.key("crises").open('[');
  for (const Line& line : crisis_lines(result)) {
    write_stroke(json.open('{').key("key").string(line.key.unicode()).key("stroke"), line.stroke);
    json.key("layer").number(line.layer).key("points").open('[');
    for (const Vec point : line.points) json.open('[').number(point.x).number(point.y).close(']');
    json.close(']').close('}');
  }
  json.close(']');
}

}  // namespace

void write_stroke(JsonWriter& json, const Stroke& stroke) {
  json.open('{').key("colour").string(stroke.colour).key("width").number(stroke.width);
  json.key("dashes").string(stroke.dashes).close('}');
}

void write_scale(JsonWriter& json, const Scale& scale) {
  json.open('{').key("low").number(scale.low).key("high").number(scale.high);
  json.key("logarithmic").boolean(scale.logarithmic).close('}');
}

std::vector<std::string> offered_names(const Result& result) {
  std::vector<std::string> names = telling_states(result);
  for (const auto* list : {&result.states, &result.aux})
    names.insert(names.end(), list->begin(), list->begin() + std::min(list->size(), most_offered));
  return names;
}

std::string view_document(const Result& result) {
  std::string text;
  JsonWriter json(text);
  json.open('{');
  for (const auto write : {write_symbols, write_quantities, write_stretches, write_markers, write_shades,
                           write_crises, write_attractors})
    write(json, result);
  json.key("crowd").number(most_labelled_points).key("series").open('[');
  for (std::size_t n = 0; n < 4; ++n) write_stroke(json, series_stroke(n));
  json.close(']').close('}');
  return text;
}

}  // namespace taufold::output::figures
