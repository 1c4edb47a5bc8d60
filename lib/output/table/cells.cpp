#include "output/table/cells.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "output/fields.hpp"
#include "result/essential.hpp"

namespace taufold::output::table {
namespace {

// An equilibrium is marginal if |Re z| <= marginal_root * |z| for its leading root z: zero but for rounding.
constexpr double marginal_root = 1e-12;

// So is the fixed point of a map if |mu| >= 1 - marginal_multiplier, the error of its multipliers.
constexpr double marginal_multiplier = 1e-9;

}  // namespace

std::string rounded(double value, int digits) {
  return std::isfinite(value) ? fmt::format("{:.{}g}", value + 0.0, digits) : "";
}

std::string stability(const Solution& solution) {
  if (results::is_endlessly_unstable(solution)) return "unstable (infinitely many)";
  if (!solution.unstable) return "unknown";
  if (*solution.unstable > 0) return fmt::format("unstable ({})", *solution.unstable);
  // The count leaves out the roots on the imaginary axis.
  if (!solution.period && !solution.multipliers.empty())
    return std::abs(solution.multipliers.front()) >= 1 - marginal_multiplier ? "marginal" : "stable";
  if (solution.essential >= 1 - results::essential_error) return "marginal";
  if (solution.roots.empty()) return "stable";
  const auto leading = solution.roots.front();
  return std::abs(leading.real()) <= marginal_root * std::abs(leading) ? "marginal" : "stable";
}

std::string list_in_words(std::span<const std::string> items, size_t most) {
  if (items.size() < 2) return items.empty() ? "" : items.front();
  const size_t before = std::min(items.size(), most) - 1;
  return fmt::format("{} and {}", fmt::join(items.first(before), ", "),
                     items.size() > most ? fmt::format("{} more", items.size() - before) : items.back());
}

std::string aligned_listing(const std::vector<TextRow>& rows, size_t items) {
  if (items == 0) return "";
  std::string text = "\n" + align_columns(rows);
  if (items < rows.size()) return text;
  return text + fmt::format("  ... and {} more; the result document has them all\n", items + 1 - rows.size());
}

void append_names(TextRow& row, const std::vector<std::string>& names) {
  row.insert(row.end(), names.begin(), names.begin() + std::min(names.size(), most_states));
  if (names.size() > most_states) row.push_back(fmt::format("{} more", names.size() - most_states));
}

void append_values(TextRow& row, const std::vector<std::string>& names, const std::vector<double>& values,
                   std::string (*write)(double)) {
  for (size_t i = 0; i < std::min(names.size(), most_states); ++i) row.push_back(write(value_at(values, i)));
  if (names.size() > most_states) row.emplace_back("...");
}

}  // namespace taufold::output::table
