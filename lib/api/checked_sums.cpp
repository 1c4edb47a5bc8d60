#include "api/checked_sums.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "model/system/memory.hpp"
#include "result/stages.hpp"

namespace taufold {
namespace {

// The root mean square of a sum's error along a cycle may be this many times the cycles' tolerance, relative
// to the sum's size: at points and marks, and on other rows, which aim at 200 times the tolerance themselves.
constexpr double point_allowance = 5;
constexpr double row_allowance = 200;
// The error falls about geometrically with the number of terms. The next try aims this far beyond what that
// predicts, within these bounds on its growth.
constexpr double density_margin = 1.2;
constexpr double least_density_growth = 1.4;
constexpr double most_density_growth = 4;

struct SumError {
  double growth = 0;  // Of the density, that would bring it within its allowance. At most 1 if it is.
  double error = 0;
  std::vector<double> parameters;
};

void weigh_sum_errors(const Solution& cycle, int sums, double allowed, SumError& worst) {
  if (!cycle.period || std::ssize(cycle.aux) < 2 * sums) return;
  for (auto check = cycle.aux.end() - 2 * sums; check != cycle.aux.end(); check += 2) {
    const double error = std::sqrt(check[0] / check[1]);
    if (!(error > allowed)) continue;
    const double growth = std::log(allowed) / std::log(std::min(error, 0.5));
    if (growth > worst.growth) worst = {growth, error, cycle.parameters};
  }
}

SumError worst_sum_error(const Result& result, int sums, double tolerance) {
  SumError worst;
  for (const Branch& branch : result.branches) {
    for (const Solution& row : branch.solutions)
      weigh_sum_errors(row, sums, row_allowance * tolerance, worst);
  }
  for (const Point& point : result.points)
    weigh_sum_errors(point.solution, sums, point_allowance * tolerance, worst);
  return worst;
}

// A branch of cycles cannot even start unless the sums follow its frequency.
double density_for_hopf_points(const model::System& system, const Result& result) {
  double density = 0;
  for (const Point& point : result.points) {
    if (point.kind != Kind::hopf || !point.solution.omega) continue;
    density = std::max(density, model::density_for(system, point.solution.parameters, *point.solution.omega));
  }
  return density;
}

}  // namespace

Result with_sums_refined(curves::Study& study, const std::function<Result()>& compute) {
  const model::System planned = study.system;
  for (double density = 1;;) {
    model::CheckedSums checked = model::with_checked_sums(planned, density);
    study.system = std::move(checked.system);
    Result result = compute();
    const SumError worst = worst_sum_error(result, checked.sums, study.settings.cycle_tolerance);
    const double growth = std::max(worst.growth, density_for_hopf_points(planned, result) / density);
    if (growth > 1 && !checked.finest && !study.cancelled()) {
      density *= std::clamp(density_margin * growth, least_density_growth, most_density_growth);
      continue;
    }
    if (worst.growth > 1) {
      results::warn(result,
                    fmt::format("on the cycle at {}, an integral is right only to {:.1g} of its size: its "
                                "integrand is too rough, or its kernel too long, for the finest sum",
                                study.describe(worst.parameters), worst.error));
    } else if (growth > 1) {
      results::warn(result,
                    "a kernel is too long for the finest sum to follow the frequency of a Hopf point, "
                    "so the cycles from there may be missing");
    }
    results::leave_out_last_aux(2 * checked.sums, result);
    return result;
  }
}

}  // namespace taufold
