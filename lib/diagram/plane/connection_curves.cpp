#include "diagram/plane/connection_curves.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "curves/box.hpp"
#include "curves/periodic/cycle_report.hpp"
#include "diagram/line/connection_points.hpp"
#include "diagram/plane/close_curves.hpp"

namespace taufold::diagram {
namespace {

// A curve keeps within connection_sag of a chord's length from it, and a cycle at the end of a branch within
// connection_error of its curve, scaled.
constexpr double connection_sag = 0.1;
constexpr double connection_error = 3e-4;
// Orbits at one place are the same, or mirror images, if the logarithms of their excursions differ by less.
constexpr double same_excursion = 0.15;
// The last row of a stretch of saddle-nodes on a cycle is within this scaled distance of the point that ends
// it.
constexpr double snic_reach = 0.25;
// A Bogdanov-Takens point within this scaled distance of the box's edge may have its curve outside.
constexpr double edge_distance = 1e-3;
// So many branches that were left before their periods had settled are tried as seeds.
constexpr int most_guessed_seeds = 6;
constexpr std::size_t most_connection_curves = 40;

bool is_degenerate(const curves::Study& study, const Result& result, const Point& point) {
  const auto is_zero = [](const auto& coefficient) { return coefficient.second == 0; };
  const auto passes = [&](const Solution& row) {
    return curves::scaled_offset(study, row.parameters, point.solution.parameters).norm() < connection_error;
  };
  const auto is_crossing = [&](const Branch& branch) {
    return branch.kind == Kind::branch && std::ranges::any_of(branch.solutions, passes);
  };
  return point.solution.coefficients.empty() || std::ranges::any_of(point.solution.coefficients, is_zero) ||
         std::ranges::any_of(result.branches, is_crossing);
}

}  // namespace

ConnectionCurves::ConnectionCurves(const curves::InitialEquilibria& initial, Result& result)
    : study_(initial.study),
      result_(result),
      context_(cycle_context(study_)),
      solver_(initial, context_),
      points_(result.points) {}

// Without an itinerary, a curve of any kind will do.
bool ConnectionCurves::is_known(std::span<const double> parameters,
                                const curves::Itinerary* itinerary) const {
  for (const Track& track : tracks_) {
    if (itinerary && (track.kind == Kind::snic) != (itinerary->kind == Kind::snic)) continue;
    for (std::size_t k = 1; k < track.rows.size(); ++k) {
      const auto& [first, before] = track.rows[k - 1];
      const auto& [second, after] = track.rows[k];
      const Eigen::Vector2d from = curves::scaled_offset(study_, first, parameters);
      const Eigen::Vector2d chord = curves::scaled_offset(study_, second, parameters) - from;
      const double along =
          std::clamp(-from.dot(chord) / (chord.squaredNorm() + std::numeric_limits<double>::min()), 0.0, 1.0);
      const double sag = 4 * along * (1 - along) * connection_sag * chord.norm();
      if ((from + along * chord).norm() > sag + connection_error) continue;
      if (!itinerary || track.kind == Kind::snic || !before || !after) return true;
      const double ratio = itinerary->excursion() / itinerary->passes() / std::lerp(*before, *after, along);
      if (std::abs(std::log(ratio)) < same_excursion) return true;
    }
  }
  return false;
}

void ConnectionCurves::follow_from_points() {
  for (const Point& point : points_) {
    if (point.kind == Kind::bogdanov_takens && !reached_.contains(&point) && !study_.cancelled())
      follow_from(point);
  }
}

void ConnectionCurves::follow_from(const Point& bogdanov_takens) {
  study_.report("curves of connecting orbits");
  const Solution& point = bogdanov_takens.solution;
  const std::optional<curves::ConnectionStart> start = start_at_bogdanov_takens(solver_, point);
  if (!start) return;
  reached_.insert(&bogdanov_takens);
  const curves::Itinerary& first = start->connection.itinerary;
  if (!is_in_box(study_, first.parameters()) || is_known(first.parameters(), &first)) return;
  const double outward = first.parameters()[start->held] > point.parameters[start->held] ? 1 : -1;
  curves::ConnectionCurve onward = follow_connections(solver_, *start, outward, points_);
  curves::ConnectionCurve back{.rows = {onward.rows.front()}, .end = End::joined};
  close_with(study_, {Kind::homoclinic, curves::as_connection(point, back.rows.front().solution)}, back);
  add(Kind::homoclinic, std::move(back), std::move(onward));
}

void ConnectionCurves::follow_from(const CycleBranches& cut, int held) {
  for (const Strand& strand : cut.strands()) {
    if (study_.cancelled() || !may_end_in_connection(strand) || !tried_.insert(strand.remarks.last).second)
      continue;
    const cycles::Orbit& last = *strand.remarks.last;
    const std::span<const double> place = last.layout.parameters(last.point.u);
    const bool has_settled = strand.remarks.ending.reason == End::homoclinic;
    const std::optional<curves::Itinerary> itinerary = solver_.finder.find(solver_.sample(last));
    if (is_known(place, itinerary ? &*itinerary : nullptr)) continue;
    if (has_merged_ && itinerary && itinerary->is_marginal()) continue;
    if (!has_settled && (guesses_ == most_guessed_seeds || !solver_.is_promising(last))) continue;
    if (!has_settled) ++guesses_;
    const std::optional<curves::NoConnection> failure = follow_through(last, held);
    if (failure && has_settled)
      failures_.push_back({{place.begin(), place.end()}, *failure, ends_stable(strand)});
  }
}

std::optional<curves::NoConnection> ConnectionCurves::follow_through(const cycles::Orbit& orbit, int held) {
  if (tracks_.size() >= most_connection_curves) {
    results::warn(
        result_,
        fmt::format("the limit of {} curves of connecting orbits is reached; a smaller box has room for more",
                    most_connection_curves));
    return {};
  }
  study_.report("curves of connecting orbits");
  auto outcome = solver_.solve(orbit, held);
  auto* connection = std::get_if<curves::Connection>(&outcome);
  if (!connection) return std::get<curves::NoConnection>(outcome);
  const std::vector<double> place = connection->itinerary.parameters();
  if (!is_in_box(study_, place) || is_known(place, &connection->itinerary)) return {};

  if (has_merged_ && connection->itinerary.is_marginal()) return {};

  const Kind kind = connection->itinerary.kind;
  const bool is_marked = kind != Kind::snic && study_.is_marked(held, place[held]);
  std::optional<Solution> mark;
  if (is_marked) mark = solver_.describe(*connection);
  const curves::ConnectionStart start = start_through(solver_, std::move(*connection), held);
  curves::ConnectionCurve onward = follow_connections(solver_, start, 1, points_);
  curves::ConnectionCurve back{.rows = {onward.rows.front()}, .end = End::closed};
  if (onward.end != End::closed) back = follow_connections(solver_, start, -1, points_);
  // A half that alone comes back to the start has met its mirror image there, and makes no loop.
  if (back.end == End::closed && onward.end != End::closed) back.end = End::joined;
  if (mark) onward.rows.front() = {Kind::mark, *std::move(mark), onward.rows.front().excursion};
  const bool is_stuck = onward.rows.size() + back.rows.size() == 2 && onward.end != End::range;
  if (is_stuck) return curves::NoConnection::unsolved;
  follow_sequel(back);
  follow_sequel(onward);
  add(kind, std::move(back), std::move(onward));
  return {};
}

// A stretch of saddle-nodes on a cycle ends where the homoclinic curve that follows it begins.
void ConnectionCurves::follow_sequel(curves::ConnectionCurve& half) {
  if (!half.sequel) return;
  const auto& [orbit, held] = *half.sequel;
  const std::span<const double> place = orbit.layout.parameters(orbit.point.u);
  const std::optional<curves::Itinerary> itinerary = solver_.finder.find(solver_.sample(orbit));
  if (itinerary && !is_known(place, &*itinerary)) {
    if (follow_through(orbit, held))
      failures_.push_back({{place.begin(), place.end()}, curves::NoConnection::unsolved, true});
  }
  const Point* nearest = nullptr;
  double least = snic_reach;
  for (const Point& point : result_.points) {
    if (point.kind != Kind::saddle_node_homoclinic) continue;
    const double distance =
        curves::scaled_offset(study_, point.solution.parameters, half.rows.back().solution.parameters).norm();
    if (distance < least) nearest = &point;
    least = std::min(least, distance);
  }
  if (!nearest) return;
  half.rows.push_back({Kind::snic, nearest->solution});
  half.end = End::joined;
}

// The halves have their first row in common.
void ConnectionCurves::add(Kind kind, curves::ConnectionCurve back, curves::ConnectionCurve onward) {
  const int id = static_cast<int>(result_.branches.size()) + 1;
  std::vector<Row> rows(std::make_move_iterator(back.rows.rbegin()),
                        std::make_move_iterator(back.rows.rend() - 1));
  std::ranges::move(onward.rows, std::back_inserter(rows));
  Branch branch{.kind = kind, .ends = {back.end, onward.end}};
  Track& track = tracks_.emplace_back(Track{kind});
  for (Row& row : rows) {
    if (row.kind != kind)
      results::add_point(result_, {.kind = row.kind, .branch = id, .solution = row.solution});
    track.rows.emplace_back(row.solution.parameters, row.excursion);
    branch.solutions.push_back(std::move(row.solution));
  }
  const std::vector<Solution>& solutions = branch.solutions;
  for (auto first = std::ranges::find_if(solutions, meets_shilnikov); first != solutions.end();) {
    const auto end = std::find_if_not(first, solutions.end(), meets_shilnikov);
    // A stretch ends at the special point beside it, where the condition holds or fails by rounding.
    const auto is_special = [&](auto row) {
      const Kind of_row = rows[row - solutions.begin()].kind;
      return of_row == Kind::neutral_saddle || of_row == Kind::belyakov;
    };
    const auto from = first != solutions.begin() && is_special(first - 1) ? first - 1 : first;
    const auto to = end != solutions.end() && is_special(end) ? end : end - 1;
    results::note(
        result_,
        fmt::format(
            "Shilnikov's condition holds on curve {} from ({}) to ({}): infinitely many cycles lie beside it",
            id, study_.describe(from->parameters), study_.describe(to->parameters)));
    first = std::find_if(end, solutions.end(), meets_shilnikov);
  }
  join_stalls_to_neighbours(study_, result_, branch);
  add_branch(study_, result_, std::move(branch));
  for (const curves::ConnectionCurve* half : {&back, &onward}) {
    reached_.insert(half->shrunk_to);
    has_merged_ = has_merged_ || half->merges;
    if (!half->note.empty())
      results::note(result_, fmt::format("{} curve {} {}", to_string(kind), id, half->note));
    if (!half->imprecise) continue;
    results::warn(result_, fmt::format("{} curve {} does not meet the tolerance at {}", to_string(kind), id,
                                       study_.describe(*half->imprecise)));
  }
}

void ConnectionCurves::finish() {
  if (study_.cancelled()) return;
  for (const Point& point : points_) {
    if (point.kind != Kind::bogdanov_takens || reached_.contains(&point)) continue;
    const std::vector<double>& place = point.solution.parameters;
    if (is_known(place, nullptr)) continue;
    const std::string text = fmt::format(
        "no homoclinic curve could be started from the Bogdanov-Takens point at {}", study_.describe(place));
    if (is_degenerate(study_, result_, point)) {
      results::note(result_, text + ", which is degenerate");
    } else {
      (is_near_edge(study_, place, edge_distance) ? results::note : results::warn)(result_, text);
    }
  }
  std::set<std::pair<curves::NoConnection, bool>> told;
  for (const auto& [place, reason, is_stable] : failures_) {
    const bool warns = is_stable && reason == curves::NoConnection::unsolved;
    if (is_known(place, nullptr) || !told.emplace(reason, warns).second) continue;
    (warns ? results::warn : results::note)(
        result_,
        reason == curves::NoConnection::unsolved
            ? fmt::format("the curve of connecting orbits near {} could not be started",
                          study_.describe(place))
            : fmt::format("the period of cycles grows without bound near {}, but not at saddles or a fold "
                          "alone, so no curve of connecting orbits is drawn there",
                          study_.describe(place)));
  }
}

void note_curves_of_cycles(const curves::Study& study, Result& result) {
  if (!study.system.form.has_cycles) return;
  const auto has = [&](Kind kind) { return std::ranges::count(result.points, kind, &Point::kind) > 0; };
  const char* homoclinic = "a curve of homoclinic orbits leaves each Bogdanov-Takens point";
  const char* folds = "a curve of folds of cycles leaves each generalized Hopf point";
  std::string text = has(Kind::bogdanov_takens) ? homoclinic : "";
  if (has(Kind::generalized_hopf)) text += (text.empty() ? "" : ", and ") + std::string(folds);
  if (!text.empty()) results::note(result, "there is more to draw with `cycles`: " + text);
}

}  // namespace taufold::diagram
