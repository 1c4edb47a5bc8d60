#include "diagram/line/connection_points.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace taufold::diagram {
namespace {

// A branch that was left may be on its way to a connection if its period has grown by this factor.
constexpr double telling_growth = 1.5;
// So many of those are tried. Beside one homoclinic orbit to a saddle-focus there is no end of others.
constexpr int most_guesses = 4;

// A branch that has stalled within this scaled distance of its connection has arrived.
constexpr double arrival = 1e-5;
// Within this scaled distance of the connection, an ordinary row may be beyond it by the error of its mesh.
constexpr double overshoot = 1e-5;

// Drops those from the strand's last ordinary rows, unless the branch truly winds about the point.
void drop_overshoot(const Strand& strand, const Solution& connection, double scale,
                    std::vector<Solution>& rows) {
  if (meets_shilnikov(connection)) return;
  const auto offset = [&](const Solution& row) {
    return (row.parameters[0] - connection.parameters[0]) / scale;
  };
  const auto apart = std::find_if(rows.rbegin(), rows.rend(),
                                  [&](const Solution& row) { return std::abs(offset(row)) > overshoot; });
  if (apart == rows.rend()) return;
  const auto ordinary = std::find_if(strand.special.rbegin(), strand.special.rend(),
                                     [](const auto& cycle) { return cycle != nullptr; }) -
                        strand.special.rbegin();
  // After a fold, the branch comes from the fold's side.
  const auto first = rows.end() - std::min(ordinary, apart - rows.rbegin());
  const double side = offset(first[-1]);
  rows.erase(std::remove_if(first, rows.end(), [&](const Solution& row) { return offset(row) * side < 0; }),
             rows.end());
}

// Beside a saddle the multipliers may fail their check. If the last that pass it agree with what the saddle's
// roots say, nothing has changed in between.
void extend_to(Solution connection, std::vector<Solution>& rows) {
  const auto known =
      std::find_if(rows.rbegin(), rows.rend(), [](const Solution& row) { return row.unstable.has_value(); });
  if (known != rows.rend() && known->unstable == 0 && connection.unstable == 0 &&
      !meets_shilnikov(connection))
    std::for_each(rows.rbegin(), known, [](Solution& row) { row.unstable = 0; });
  connection.unstable = rows.back().unstable;
  connection.roots.clear();
  connection.coefficients.clear();
  rows.push_back(std::move(connection));
}

}  // namespace

bool may_end_in_connection(const Strand& strand) {
  if (!strand.remarks.last || strand.dropped || strand.ahead || strand.rows.empty()) return false;
  if (strand.remarks.ending.reason == End::homoclinic) return true;
  const cycles::Orbit& last = *strand.remarks.last;
  const double shortest = std::ranges::min_element(strand.rows, {}, &Solution::period)->period.value_or(0);
  return strand.is_cut_short() && last.layout.period(last.point.u) > telling_growth * shortest;
}

bool ends_stable(const Strand& strand) {
  const auto known = std::find_if(strand.rows.rbegin(), strand.rows.rend(),
                                  [](const Solution& row) { return row.unstable.has_value(); });
  return known != strand.rows.rend() && known->unstable == 0;
}

bool meets_shilnikov(const Solution& connection) {
  return std::ranges::any_of(connection.coefficients, [](const auto& coefficient) {
    return coefficient.first == "shilnikov" && coefficient.second == 1;
  });
}

void ConnectionPoints::add(const Strand& strand, int side, int id, Branch& branch) {
  if (!may_end_in_connection(strand) || initial_.study.cancelled()) return;
  if (!solver_) solver_.emplace(initial_, context_);
  bool has_settled = strand.remarks.ending.reason == End::homoclinic;
  const bool has_stalled = strand.remarks.ending.reason == End::stalled;
  if (!has_settled) {
    if (guesses_ == most_guesses || !(has_stalled || solver_->is_promising(*strand.remarks.last))) return;
    ++guesses_;
  }

  const auto outcome = solver_->solve(*strand.remarks.last, {});
  const auto* connection = std::get_if<curves::Connection>(&outcome);
  if (!connection) {
    if (has_settled && !initial_.study.cancelled())
      tell_of_failure(strand, std::get<curves::NoConnection>(outcome), id);
    return;
  }
  Solution solution = solver_->describe(*connection);
  const Range& range = initial_.study.settings.vary.front();
  if (solution.parameters[0] < range.low || solution.parameters[0] > range.high) return;
  const double scale = initial_.study.scale(0, solution.parameters[0]);
  if (has_stalled && std::abs(strand.rows.back().parameters[0] - solution.parameters[0]) < arrival * scale) {
    has_settled = true;
    branch.ends[side] = End::homoclinic;
  }
  if (has_settled) {
    std::vector<Solution>& rows = branch.solutions;
    if (side == 0) std::ranges::reverse(rows);
    drop_overshoot(strand, solution, scale, rows);
    extend_to(solution, rows);
    if (rows.back().unstable && !meets_shilnikov(solution)) solution.unstable = rows.back().unstable;
    if (side == 0) std::ranges::reverse(rows);
  }
  const bool is_chaotic = meets_shilnikov(solution);
  const int point = results::add_point(
      result_, {.kind = connection->itinerary.kind, .branch = id, .solution = std::move(solution)});
  if (is_chaotic) {
    results::note(result_,
                  fmt::format("Shilnikov's condition holds at point {}: infinitely many cycles lie beside "
                              "that homoclinic orbit, and not all are drawn",
                              point));
  }
}

void ConnectionPoints::tell_of_failure(const Strand& strand, curves::NoConnection failure, int id) {
  const std::string place = initial_.study.describe(strand.rows.back().parameters);
  if (failure == curves::NoConnection::no_equilibrium) {
    return results::note(result_,
                         fmt::format("the period of branch {} grows without bound near {}, but not at "
                                     "saddles or a fold alone, so no connecting orbit is listed",
                                     id, place));
  }
  const std::string text =
      fmt::format("the connecting orbit at the end of branch {}, near {}, could not be solved", id, place);
  (ends_stable(strand) ? results::warn : results::note)(result_, text);
}

}  // namespace taufold::diagram
