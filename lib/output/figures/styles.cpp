#include "output/figures/styles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "output/fields.hpp"
#include "result/essential.hpp"
#include "result/labels.hpp"

namespace taufold::output::figures {
namespace {

struct KindStyle {
  Kind kind;
  std::string_view name;
  std::string_view colour;
  Shape shape;
  std::string_view dashes;  ///< Of a curve of such points.
};

constexpr KindStyle kind_styles[] = {
    {Kind::equilibrium, "equilibrium", ink::black, Shape::circle, "5 3.5"},
    {Kind::cycle, "cycle", ink::blue, Shape::circle, "0 3.6"},
    {Kind::hopf, "Hopf", ink::vermilion, Shape::circle, ""},
    {Kind::fold, "fold", ink::blue, Shape::diamond, "9 2.5 2 2.5"},
    {Kind::branch, "branch point", ink::black, Shape::square, "12 3"},
    {Kind::cycle_fold, "fold of cycles", ink::green, Shape::diamond, "7 2 2 2 2 2"},
    {Kind::period_doubling, "period doubling", ink::plum, Shape::triangle, "2.5 2"},
    {Kind::torus, "torus", ink::orange, Shape::wedge, "7 2 7 2 2 2"},
    {Kind::cycle_branch, "branch point of cycles", ink::sky, Shape::square, "12 2 4 2"},
    {Kind::node_focus, "node–focus", ink::green, Shape::cross, "0 4"},
    {Kind::watch, "zero of a watched quantity", ink::purple, Shape::star, "2 4.5"},
    {Kind::mark, "mark", ink::black, Shape::plus, ""},
    {Kind::cusp, "cusp", ink::black, Shape::triangle, ""},
    {Kind::bogdanov_takens, "Bogdanov–Takens", ink::black, Shape::square, ""},
    {Kind::generalized_hopf, "generalized Hopf", ink::black, Shape::diamond, ""},
    {Kind::zero_hopf, "zero-Hopf", ink::black, Shape::wedge, ""},
    {Kind::double_hopf, "double Hopf", ink::black, Shape::circle, ""},
    {Kind::homoclinic, "homoclinic", ink::green, Shape::star, ""},
    {Kind::heteroclinic, "heteroclinic", ink::purple, Shape::star, ""},
    {Kind::snic, "saddle-node on a cycle", ink::sky, Shape::star, ""},
    {Kind::saddle_node_homoclinic, "saddle-node homoclinic", ink::black, Shape::star, ""},
    {Kind::neutral_saddle, "neutral saddle", ink::black, Shape::cross, ""},
    {Kind::belyakov, "Belyakov", ink::black, Shape::plus, ""},
    {Kind::resonance, "strong resonance", ink::black, Shape::wedge, ""},
    {Kind::generalized_flip, "generalized flip", ink::black, Shape::triangle, ""},
    {Kind::chenciner, "Chenciner", ink::black, Shape::diamond, ""},
    {Kind::essential, "essential spectrum", ink::grey, Shape::square, "12 3"},
    {Kind::turing, "Turing", ink::green, Shape::triangle, ""},
    {Kind::turing_hopf, "Turing–Hopf", ink::black, Shape::wedge, ""},
    {Kind::turing_turing, "Turing–Turing", ink::black, Shape::triangle, ""}};

const KindStyle& style_of(Kind kind) {
  const auto* found = std::ranges::find(kind_styles, kind, &KindStyle::kind);
  return found == std::end(kind_styles) ? kind_styles[0] : *found;
}

bool has_criticality(Kind kind) {
  return kind == Kind::hopf || kind == Kind::period_doubling || kind == Kind::torus;
}

/// What decides the look of a piece of a branch. Later ones are drawn on top.
enum class Standing { unknown, unstable, subcritical, supercritical, stable };

Standing standing_between(Kind kind, const Solution& a, const Solution& b) {
  if (kind == Kind::essential && !(a.unstable && b.unstable)) return Standing::unstable;
  const std::optional<int> unstable = unstable_between(a, b);
  if (!unstable)
    return results::is_endlessly_unstable(a) || results::is_endlessly_unstable(b) ? Standing::unstable
                                                                                  : Standing::unknown;
  if (*unstable > 0) return Standing::unstable;
  const double l1 = has_criticality(kind) ? a.l1.value_or(0) + b.l1.value_or(0)
                    : kind == Kind::turing
                        ? turing_coefficient(a).value_or(0) + turing_coefficient(b).value_or(0)
                        : 0;
  return l1 > 0 ? Standing::subcritical : l1 < 0 ? Standing::supercritical : Standing::stable;
}

/// Equilibria and cycles are solid where they are stable.
Stretch solution_look(const KindStyle& style, Standing standing) {
  const std::string name(style.name);
  const bool cycle = style.kind == Kind::cycle;
  if (standing == Standing::unknown)
    return {.stroke = {ink::grey, 1, "6 2 1 2"}, .key = name + ", stability unknown"};
  if (standing == Standing::unstable)
    return {.stroke = {style.colour, cycle ? 1.9 : 1.1, style.dashes}, .key = "unstable " + name};
  return {.stroke = {style.colour, cycle ? 2.4 : 1.6}, .key = "stable " + name};
}

/// A curve in two parameters is heavy where the solution on it is stable but for the critical roots.
Stretch curve_look(const KindStyle& style, Standing standing) {
  const std::string name(style.name);
  const bool dotted = style.dashes.starts_with("0 ");
  const Stroke heavy{style.colour, style.kind == Kind::branch ? 1.7 : 2.2, style.dashes};
  // It lies on a curve of folds, which is drawn along its middle.
  if (style.kind == Kind::snic) {
    if (standing > Standing::unstable) return {.stroke = {style.colour, 7}, .key = name};
    return {.stroke = {style.colour, 4},
            .key = name + (standing == Standing::unknown ? ", stability unknown" : ", already unstable")};
  }
  const bool connects = style.kind == Kind::homoclinic || style.kind == Kind::heteroclinic;
  if (connects && standing == Standing::unstable)
    return {.stroke = {style.colour, 1.6, "5 3"}, .key = name + ", of unstable cycles"};
  switch (standing) {
    case Standing::unknown:
      return {.stroke = {ink::grey, 1.3, style.dashes}, .key = name + ", stability unknown"};
    case Standing::unstable:
      return {.stroke = {style.colour, dotted ? 1.2 : 0.8, style.dashes}, .key = name + ", already unstable"};
    case Standing::subcritical:
      return {.stroke = {style.colour, heavy.width, "5 3"}, .key = name + ", subcritical"};
    case Standing::supercritical: return {.stroke = heavy, .key = name + ", supercritical"};
    case Standing::stable: break;
  }
  return {.stroke = heavy, .key = name};
}

Stretch look(Kind kind, Standing standing) {
  const KindStyle& style = style_of(kind);
  const int order = static_cast<int>(std::end(kind_styles) - &style);
  const bool solutions = kind == Kind::equilibrium || kind == Kind::cycle;
  Stretch stretch = solutions ? solution_look(style, standing) : curve_look(style, standing);
  constexpr int standings = static_cast<int>(Standing::stable) + 1;
  static_assert(standings * (std::ssize(kind_styles) + 1) < lone_dots_layer);
  stretch.layer =
      (standing > Standing::unstable ? stable_layer : 0) + standings * order + static_cast<int>(standing);
  stretch.cased = kind == Kind::equilibrium && standing != Standing::stable;
  stretch.stable = standing > Standing::unstable;
  return stretch;
}

/// The curve of a condition is laid over all others, whatever the stability. Its quantity is the one that
/// stays nearest to zero along it.
Stretch watch_stretch(const Branch& branch, std::span<const std::string> aux) {
  const KindStyle& style = style_of(Kind::watch);
  const auto size = [&](const std::string& name) {
    const std::size_t i = &name - aux.data();
    double sum = 0;
    for (const Solution& s : branch.solutions)
      sum += i < s.aux.size() && std::isfinite(s.aux[i]) ? std::abs(s.aux[i]) : 1;
    return sum;
  };
  const auto zero = std::ranges::min_element(aux, {}, size);
  const Text key = zero == aux.end() ? Text(style.name) : symbol(*zero) + " = 0";
  return {0, branch.solutions.size() - 1, {ink::black, 2, style.dashes}, key, 2 * stable_layer};
}

}  // namespace

std::optional<int> unstable_between(const Solution& a, const Solution& b) {
  if (std::max(a.essential, b.essential) > 1 + results::essential_error) return {};
  return std::max(a.unstable, b.unstable);
}

std::vector<Stretch> stretches(const Branch& branch, std::span<const std::string> aux) {
  if (branch.kind == Kind::watch && branch.solutions.size() > 1) return {watch_stretch(branch, aux)};
  std::vector<Stretch> result;
  Standing current = Standing::unknown;
  for (std::size_t i = 1; i < branch.solutions.size(); ++i) {
    const Standing standing = standing_between(branch.kind, branch.solutions[i - 1], branch.solutions[i]);
    if (result.empty() || standing != current) {
      result.push_back(look(branch.kind, standing));
      result.back().first = i - 1;
      current = standing;
    }
    result.back().last = i;
  }
  return result;
}

Stretch receding(Stretch stretch) {
  constexpr std::string_view pale_blue = "#7fb8d8";
  Stroke& stroke = stretch.stroke;
  stroke.width = stretch.stable ? 1.2 : 0.6 * stroke.width;
  if (!stretch.stable) stroke.colour = stroke.colour == ink::blue ? pale_blue : "#999";
  if (!stretch.stable) stretch.layer = dots_layer - 1;
  stretch.cased = false;
  return stretch;
}

Text point_name(const Point& point) {
  if (!point.watched.empty()) return symbol(point.watched) + " = 0";
  const double l1 = has_criticality(point.kind) ? point.solution.l1.value_or(0)
                                                : turing_coefficient(point.solution).value_or(0);
  return Text(style_of(point.kind).name) + (l1 > 0 ? ", subcritical" : l1 < 0 ? ", supercritical" : "");
}

Marker point_marker(const Point& point) {
  const KindStyle& style = style_of(point.kind);
  const bool hollow = (has_criticality(point.kind) && point.solution.l1 > 0.0) ||
                      turing_coefficient(point.solution) > 0.0 || point.kind == Kind::branch ||
                      point.kind == Kind::cycle_fold || point.kind == Kind::generalized_hopf;
  Marker marker{.glyph = {style.shape, style.colour, !hollow, 3.2},
                .label = results::label_prefix(point.kind),
                .key = Text(results::label_prefix(point.kind)) + ": " + point_name(point),
                .id = point.id,
                .names = {std::string(to_string(point.kind))}};
  if (!point.label.empty()) {
    const std::string_view label = point.label;
    const std::size_t letters = label.find_last_not_of("0123456789") + 1;
    marker.id = 0;
    std::from_chars(label.data() + letters, label.data() + label.size(), marker.id);
    marker.label = marker.id != 0 ? label.substr(0, letters) : label;
    if (point.kind != Kind::mark && point.kind != Kind::watch) marker.point = point.id;
    marker.minor = marker.point != 0 && !point.threshold;
  }
  // A subscript on a resonance would be read as its order.
  if (const double order = coefficient(point.solution, "order");
      point.kind == Kind::resonance && order >= 1) {
    marker.label = fmt::format("1:{:g}", order);
    marker.key = point_name(point);
    marker.id = 0;
  }
  return marker;
}

std::string nth_letter(std::size_t n) {
  return static_cast<char>('A' + n % 26) + (n < 26 ? "" : std::to_string(n / 26));
}

Stroke series_stroke(std::size_t n) {
  constexpr Stroke strokes[] = {{ink::blue, 1.4},
                                {ink::vermilion, 1.4, "6 2.5"},
                                {ink::black, 1.4, "1.6 1.6"},
                                {ink::green, 1.4, "8 2 2 2"},
                                {ink::purple, 1.4, "3 2"},
                                {ink::orange, 1.4, "12 3"}};
  return strokes[n % std::size(strokes)];
}

}  // namespace taufold::output::figures
