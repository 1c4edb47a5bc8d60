#include "output/figures/colouring.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "output/fields.hpp"
#include "output/figures/quantity.hpp"
#include "output/figures/styles.hpp"

namespace taufold::output::figures {
namespace {

constexpr std::pair<std::string_view, std::string_view> named_colours[] = {
    {"black", ink::black}, {"grey", ink::grey},     {"gray", ink::grey},     {"white", "#fff"},
    {"red", "#d7191c"},    {"orange", ink::orange}, {"yellow", "#f0e442"},   {"green", ink::green},
    {"sky", ink::sky},     {"blue", ink::blue},     {"purple", ink::purple}, {"vermilion", ink::vermilion},
    {"brown", "#8c510a"},  {"cyan", "#00bfc4"},     {"magenta", "#c51b8a"},  {"pink", "#f4a6c0"}};

constexpr double line_brightness = 0.5;  // In grey, coloured lines are darkened to stand out from the shades.

std::string colour_named(std::string_view given) {
  std::string word = plain_word(given);
  const bool digits = word.starts_with('#') && word.find_first_not_of("0123456789abcdef", 1) == word.npos;
  if (digits && (word.size() == 4 || word.size() == 7)) return word;
  std::vector<std::string> choices{"#RGB", "#RRGGBB"};
  for (const auto& [name, colour] : named_colours) {
    if (name == word) return std::string(colour);
    choices.emplace_back(name);
  }
  throw unknown_choice("colour", given, choices);
}

/// An entry of the legend goes by its words before a comma, and those of a marker after its abbreviation.
std::vector<std::string> with_key(std::vector<std::string> names, const Text& key) {
  std::string words = key.unicode();
  if (const std::size_t colon = words.find(": "); colon != std::string::npos) words.erase(0, colon + 2);
  if (!words.empty()) names.push_back(plain_word(words.substr(0, words.find(','))));
  return names;
}

std::string grey_level(double level) { return fmt::format("#{0:02x}{0:02x}{0:02x}", std::lround(level)); }

}  // namespace

Colouring::Colouring(std::span<const std::string> words) {
  grey_ = words.size() == 1 && (plain_word(words[0]) == "grey" || plain_word(words[0]) == "gray");
  for (const std::string& word : words.subspan(grey_ ? 1 : 0)) {
    const std::size_t equals = word.rfind('=');
    if (equals == 0) throw InputError("error: the colour '" + word + "' needs a name before its '='");
    if (equals == std::string::npos) {
      rules_.push_back({"", colour_named(word)});
    } else {
      rules_.push_back({word.substr(0, equals), colour_named(word.substr(equals + 1))});
    }
  }
}

const Colouring::Rule* Colouring::rule_for(std::span<const std::string> names) {
  const Rule* found = nullptr;
  for (const std::string& name : names) {
    if (name.empty()) continue;
    if (std::ranges::find(names_met_, name) == names_met_.end()) names_met_.push_back(name);
  }
  for (Rule& rule : rules_) {
    // Single letters keep their case, as states and regions differ by it.
    const auto matches = [&](const std::string& name) {
      return name == rule.name || (name.size() > 2 && name == plain_word(rule.name));
    };
    if (rule.name.empty() || std::ranges::none_of(names, matches)) continue;
    rule.used = true;
    found = &rule;
  }
  return found;
}

void Colouring::apply_list(Figure& figure) {
  std::vector<Rule*> list;
  for (Rule& rule : rules_) {
    if (rule.name.empty()) list.push_back(&rule);
  }
  std::vector<std::string> groups;
  for (Chart& chart : figure.panels) {
    for (Line& line : chart.lines) {
      const std::vector<std::string> names = with_key(line.names, line.key);
      if (names.empty()) continue;
      const std::size_t n = std::ranges::find(groups, names[0]) - groups.begin();
      if (n == groups.size()) groups.push_back(names[0]);
      if (n >= list.size()) continue;
      line.stroke.colour = list[n]->colour;
      for (Rule* rule : list) rule->used = true;
    }
  }
}

void Colouring::apply_names(Chart& chart) {
  for (Line& line : chart.lines) {
    std::vector<std::string> names = with_key(line.names, line.key);
    const std::string id = line.branch != 0 ? std::to_string(line.branch) : "";
    names.push_back(id);
    const Rule* rule = rule_for(names);
    if (!rule) continue;
    line.stroke.colour = rule->colour;
    if (rule->name == id) line.key += ", branch " + id;
  }
  for (Marker& marker : chart.markers) {
    if (const Rule* rule = rule_for(with_key(marker.names, marker.key))) marker.glyph.colour = rule->colour;
  }
  for (Area& area : chart.areas) {
    if (const Rule* rule = rule_for(std::array{area.letter})) area.colour = rule->colour;
  }
  for (Band& band : chart.bands) {
    if (const Rule* rule = rule_for(std::array{band.letter})) band.colour = rule->colour;
  }
  if (!chart.raster) return;
  for (Raster::Ink& each : chart.raster->inks) {
    if (const Rule* rule = rule_for(each.letter.empty() ? with_key({}, each.key) : std::vector{each.letter}))
      each.colour = rule->colour;
  }
}

std::string_view Colouring::grey_of(std::string_view colour, double brightness) {
  if (!colour.starts_with('#')) return colour;
  const std::size_t digits = (colour.size() - 1) / 3;
  const auto channel = [&](std::size_t i) {
    return std::stoi(std::string(colour.substr(1 + i * digits, digits)), nullptr, 16) *
           (digits == 1 ? 17 : 1);
  };
  if (channel(0) == channel(1) && channel(1) == channel(2)) return colour;
  // The luma of ITU-R BT.601.
  const double luma = 0.299 * channel(0) + 0.587 * channel(1) + 0.114 * channel(2);
  return *greys_.insert(grey_level(brightness * luma)).first;
}

void Colouring::make_grey(Chart& chart) {
  for (Line& line : chart.lines) line.stroke.colour = grey_of(line.stroke.colour, line_brightness);
  for (Marker& marker : chart.markers) marker.glyph.colour = grey_of(marker.glyph.colour, line_brightness);
  for (Area& area : chart.areas) area.colour = grey_of(area.colour, 1);
  for (Band& band : chart.bands) band.colour = grey_of(band.colour, 1);
  if (!chart.raster) return;
  // A colour bar becomes one ramp: a diverging one would be dark at both ends.
  std::vector<Raster::Ink>& inks = chart.raster->inks;
  const auto in_bar = [&](const Raster::Ink& each) { return chart.raster->bar && each.key.empty(); };
  const auto levels = static_cast<double>(std::ranges::count_if(inks, in_bar));
  for (std::size_t i = 0; i < inks.size(); ++i) {
    inks[i].colour = in_bar(inks[i]) ? grey_level(255 * (static_cast<double>(i) + 0.5) / levels)
                                     : std::string(grey_of(inks[i].colour, 1));
  }
}

void Colouring::apply(Figure& figure) {
  if (!rules_.empty()) apply_list(figure);
  for (Chart& chart : figure.panels) {
    if (!rules_.empty()) apply_names(chart);
    if (grey_) make_grey(chart);
  }
}

void Colouring::require_used() const {
  for (const Rule& rule : rules_) {
    // One list of colours may serve many results, whichever kinds they have.
    const std::string word = plain_word(rule.name);
    if (rule.used || spelt<Kind>(word) || word == "stable" || word == "unstable") continue;
    if (names_met_.empty()) throw InputError("error: the colours of this figure can only be made 'grey'");
    if (rule.name.empty())
      throw InputError("error: the figure has no lines to take a list of colours; write NAME=COLOUR");
    throw unknown_choice("thing to colour", rule.name, names_met_);
  }
}

}  // namespace taufold::output::figures
