// The tables of the commands `equilibria` and `roots`.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "output/fields.hpp"
#include "output/spatial.hpp"
#include "output/table/cells.hpp"
#include "output/table/parts.hpp"

namespace taufold::output::table {
namespace {

/// A real root or a conjugate pair.
struct DistinctRoot {
  std::complex<double> value;
  int multiplicity;
};

std::vector<DistinctRoot> distinct_roots(const std::vector<std::complex<double>>& roots) {
  std::vector<DistinctRoot> distinct;
  for (const auto& root : roots) {
    if (root.imag() < 0) continue;
    if (distinct.empty() || distinct.back().value != root) distinct.push_back({root, 0});
    ++distinct.back().multiplicity;
  }
  return distinct;
}

std::string multipliers_listing(const Solution& solution) {
  return "  " + counted(solution.multipliers.size(), "multiplier", "multipliers") + "\n" +
         listing({"real", "imaginary", "modulus", "multiplicity"}, distinct_roots(solution.multipliers),
                 [](const DistinctRoot& each) {
                   return TextRow{fmt::format("{: .12g}", each.value.real() + 0.0),
                                  each.value.imag() > 0 ? "± " + rounded(each.value.imag(), 12) : "",
                                  rounded(std::abs(each.value), 12),
                                  each.multiplicity > 1 ? std::to_string(each.multiplicity) : ""};
                 });
}

/// For where roots gather right of all that could be listed.
std::string modes_listing(const Dispersion& dispersion) {
  return listing({"mode", "leading root", ""}, dispersion.modes, [](const SpatialMode& each) {
    if (each.roots.empty()) return TextRow{mode_text(each.mode)};
    const std::complex<double> root = each.roots.front();
    return TextRow{mode_text(each.mode), fmt::format("{: .12g}", root.real() + 0.0),
                   root.imag() != 0 ? "± " + rounded(std::abs(root.imag()), 12) : ""};
  });
}

std::string spectrum_summary(const Result& result, const Point& point) {
  const Solution& solution = point.solution;
  std::string text = result.states.empty() ? "\n" : fmt::format("\nEquilibrium {}: ", point.id);
  for (size_t i = 0; i < std::min(result.states.size(), most_states); ++i) {
    text += fmt::format("{} = {}, ", result.states[i], precise(value_at(solution.state, i)));
  }
  text += (result.states.size() > most_states ? "..., " : "") + stability(solution) + "\n";
  if (is_map(result)) return text + multipliers_listing(solution);
  if (!point.characteristic.empty()) text += "  " + point.characteristic + "\n";
  if (solution.essential) text += fmt::format("  essential radius {}\n", precise(*solution.essential));
  text += "  " + counted(solution.roots.size(), "root", "roots");
  text += point.right_of                   ? fmt::format(" right of {}\n", brief(*point.right_of))
          : point.dispersion.modes.empty() ? " in all\n"
                                           : " in mode 0\n";
  if (solution.roots.empty() && !point.dispersion.modes.empty())
    return text + modes_listing(point.dispersion);
  return text + listing({"real", "imaginary", "multiplicity", "mode"}, distinct_roots(solution.roots),
                        [&](const DistinctRoot& root) {
                          return TextRow{fmt::format("{: .12g}", root.value.real() + 0.0),
                                         root.value.imag() > 0 ? "± " + rounded(root.value.imag(), 12) : "",
                                         root.multiplicity > 1 ? std::to_string(root.multiplicity) : "",
                                         modes_of_root(point, root.value)};
                        });
}

}  // namespace

std::string equilibria_summary(const Result& result) {
  TextRow heading{"point"};
  append_names(heading, result.states);
  heading.emplace_back("stability");
  append_names(heading, result.aux);
  return counted(result.points.size(), "equilibrium", "equilibria") + "\n" +
         listing(heading, result.points, [&](const Point& point) {
           TextRow row{std::to_string(point.id)};
           append_values(row, result.states, point.solution.state, precise);
           row.push_back(stability(point.solution));
           append_values(row, result.aux, point.solution.aux, brief);
           return row;
         });
}

std::string roots_summary(const Result& result) {
  const bool bare = result.states.empty();
  std::string text =
      (bare ? "a quasi-polynomial" : counted(result.points.size(), "equilibrium", "equilibria")) + "\n";
  for (const Point& point : result.points) text += spectrum_summary(result, point);
  return text;
}

}  // namespace taufold::output::table
