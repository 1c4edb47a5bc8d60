// The table of a portrait, and the words that its figure shares.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "output/attractors.hpp"
#include "output/fields.hpp"
#include "output/portrait.hpp"
#include "output/table/cells.hpp"

namespace taufold::output {
namespace {

constexpr std::size_t most_portrait_states = 4;

std::string portrait_pair(std::complex<double> z) {
  constexpr double rounding = 1e-12;  // Of the modulus.
  return table::rounded(std::abs(z.real()) > rounding * std::abs(z) ? z.real() : 0, 6) +
         (z.imag() != 0 ? " ± " + table::rounded(std::abs(z.imag()), 6) + "i" : "");
}

/// Rows that begin with a name and a type, go on with the first states, and end with a basin.
class PortraitListing {
 public:
  PortraitListing(const Result& result, TextRow heading, const TextRow& more) : result_(result) {
    heading.insert(heading.end(), result.states.begin(), result.states.begin() + states());
    heading.insert(heading.end(), more.begin(), more.end());
    heading.emplace_back("basin");
    rows_.push_back(std::move(heading));
  }

  void add(TextRow row, const std::vector<double>& low, const std::vector<double>& high, const TextRow& more,
           std::optional<int> attractor) {
    for (std::ptrdiff_t i = 0; i < states(); ++i) {
      const double least = value_at(low, i);
      const double most = value_at(high, i);
      row.push_back(most > least ? table::rounded(least, 5) + ".." + table::rounded(most, 5)
                                 : table::rounded(least, 10));
    }
    row.insert(row.end(), more.begin(), more.end());
    const std::vector<Basin>& basins = result_.portrait.basins;
    const auto basin = std::ranges::find(basins, attractor.value_or(0), &Basin::attractor);
    row.push_back(basin == basins.end()
                      ? ""
                      : fmt::format("{:.3g}% of the window", 100 * basin_share(result_.portrait, *basin)));
    rows_.push_back(std::move(row));
  }

  std::string text() const {
    const auto shown = static_cast<std::ptrdiff_t>(std::min(rows_.size(), table::most_rows + 1));
    return table::aligned_listing({rows_.begin(), rows_.begin() + shown}, rows_.size() - 1);
  }

 private:
  std::ptrdiff_t states() const {
    return static_cast<std::ptrdiff_t>(std::min(result_.states.size(), most_portrait_states));
  }

  const Result& result_;
  std::vector<TextRow> rows_;
};

// The first two that are not conjugate.
std::string leading_in_words(const std::vector<std::complex<double>>& values) {
  std::vector<std::string> words;
  for (std::size_t k = 0; k < values.size() && words.size() < 2; ++k) {
    if (values[k].imag() >= 0) words.push_back(portrait_pair(values[k]));
  }
  return fmt::format("{}", fmt::join(words, ", "));
}

std::optional<int> point_of_attractor(const Portrait& portrait, int attractor) {
  for (const PortraitEquilibrium& each : portrait.equilibria) {
    if (each.attractor == attractor) return each.point;
  }
  for (const PortraitCurve& curve : portrait.curves) {
    if (curve.kind == PortraitCurveKind::cycle && curve.attractor == attractor) return curve.point;
  }
  return {};
}

std::string cycles_of_portrait(const Result& result) {
  PortraitListing cycles(result, {"cycle", "stability"}, {"period", "leading multipliers"});
  for (const Point& point : result.points) {
    const Solution& cycle = point.solution;
    if (!cycle.period) continue;
    std::optional<int> attractor;
    for (const PortraitCurve& curve : result.portrait.curves) {
      if (curve.point == point.id) attractor = curve.attractor;
    }
    cycles.add({point.label, !cycle.unstable       ? "unknown"
                             : cycle.unstable == 0 ? "stable"
                                                   : "unstable"},
               cycle.min, cycle.max,
               {table::rounded(cycle.period.value_or(0), 8),
                leading_in_words(split_multipliers(result, cycle).others)},
               attractor);
  }
  return cycles.text();
}

// In windows. A hole runs the other way round than the outline about it.
double signed_area(const Outline& ring, const Portrait& portrait) {
  const Range& x = portrait.axes[0];
  const Range& y = portrait.axes[1];
  double twice = 0;
  for (std::size_t k = 1; k < ring.size(); ++k)
    twice += (ring[k - 1][0] - ring[k][0]) / (x.high - x.low) * (ring[k - 1][1] + ring[k][1] - 2 * y.low) /
             (y.high - y.low);
  return twice / 2;
}

}  // namespace

std::string type_in_words(EquilibriumType type) {
  std::string words(to_string(type));
  if (type != EquilibriumType::saddle_focus) std::ranges::replace(words, '-', ' ');
  return words;
}

std::string attractor_in_words(const Result& result, int attractor) {
  const std::optional<int> point = point_of_attractor(result.portrait, attractor);
  return point ? result.points[*point - 1].label
               : std::string(attractor_name(result.attractors[attractor - 1].kind));
}

double basin_share(const Portrait& portrait, const Basin& basin) {
  double share = 0;
  for (const Outline& ring : basin.outlines) share += signed_area(ring, portrait);
  return std::abs(share);
}

std::string portrait_summary(const Result& result) {
  const Portrait& portrait = result.portrait;
  std::vector<std::string> window;
  window.reserve(portrait.axes.size());
  for (const Range& axis : portrait.axes)
    window.push_back(fmt::format("{} from {:.4g} to {:.4g}", axis.name, axis.low + 0.0, axis.high + 0.0));

  PortraitListing equilibria(result, {"equilibrium", "type"},
                             {is_map(result) ? "leading multipliers" : "leading roots"});
  for (const PortraitEquilibrium& each : portrait.equilibria) {
    const Solution& solution = result.points[each.point - 1].solution;
    equilibria.add({result.points[each.point - 1].label, type_in_words(each.type)}, solution.state,
                   solution.state, {leading_in_words(is_map(result) ? solution.multipliers : solution.roots)},
                   each.attractor);
  }
  PortraitListing others(result, {"orbits also end in"}, {"largest exponent"});
  for (int id = 1; id <= std::ssize(result.attractors); ++id) {
    const Attractor& attractor = result.attractors[id - 1];
    if (point_of_attractor(portrait, id)) continue;
    const std::vector<double> none;
    const bool escapes = attractor.kind == AttractorKind::unbounded;
    others.add({attractor_in_words(result, id)}, escapes ? none : attractor.min,
               escapes ? none : attractor.max, {table::rounded(attractor.lyapunov.value_or(no_value), 3)},
               id);
  }
  const auto cycles = static_cast<std::size_t>(std::ranges::count(result.points, Kind::cycle, &Point::kind));
  return fmt::format("{}; {}, {}\n", fmt::join(window, ", "),
                     counted(portrait.equilibria.size(), "equilibrium", "equilibria"),
                     counted(cycles, "cycle", "cycles")) +
         equilibria.text() + cycles_of_portrait(result) + others.text();
}

}  // namespace taufold::output
