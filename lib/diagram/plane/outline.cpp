#include "diagram/plane/outline.hpp"

#include <algorithm>
#include <cmath>

#include "continuation/hermite.hpp"
#include "geometry/noding.hpp"

namespace taufold::diagram {
namespace {

// A chord of an outline sags by at most this share of the box.
constexpr double outline_tolerance = 1e-5;
// The tip of a step is located to this share of it, which is far finer.
constexpr double tip_tolerance = 1e-6;
// A row within this share of the box from the one before adds only noise to the direction.
constexpr double closest_rows = 2e-5;
// Rows turn a corner, as at a cusp, where the cosine of the angle between their chords is below this.
constexpr double corner_cosine = 0.7;
// A loose end is tied to what lies within this share of the box.
constexpr double loose_reach = 5e-3;

// How many chords follow a cubic closely enough, given its points at 0, 1/2 and 1.
int chords_needed(const Eigen::Vector2d& start, const Eigen::Vector2d& middle, const Eigen::Vector2d& end) {
  const Eigen::Vector2d half = middle - start;
  const Eigen::Vector2d whole = end - start;
  const double sag =
      std::abs(half[0] * whole[1] - half[1] * whole[0]) / (whole.norm() + std::numeric_limits<double>::min());
  return 1 + static_cast<int>(std::min(15.0, std::sqrt(sag / outline_tolerance)));
}

// The direction at a row, by the parabola through it and its neighbours. None at an end or a corner.
std::optional<Eigen::Vector2d> direction_at(const std::vector<Eigen::Vector2d>& rows, std::size_t row) {
  if (row == 0 || row + 1 == rows.size()) return {};
  const Eigen::Vector2d before = rows[row] - rows[row - 1];
  const Eigen::Vector2d after = rows[row + 1] - rows[row];
  if (before.normalized().dot(after.normalized()) < corner_cosine) return {};
  return (after.norm() * before.normalized() + before.norm() * after.normalized()).normalized();
}

Eigen::Vector2d in_unit_square(const curves::Study& study, const Eigen::Vector2d& values) {
  const geometry::Vertex vertex = vertex_of(study, std::array{values[0], values[1]});
  return {vertex[0], vertex[1]};
}

// Hermite's cubic for the parameters along one step, for r from 0 to 1.
class StepCubic {
 public:
  StepCubic(const curves::Study& study, const curves::TracedCurve& curve, std::size_t step)
      : study_(study),
        start_(curve.nodes[step].u.segment<2>(study.system.size())),
        end_(curve.nodes[step + 1].u.segment<2>(study.system.size())),
        leaving_(curve.lengths[step] * curve.nodes[step].tangent.segment<2>(study.system.size())),
        arriving_(curve.lengths[step] * curve.nodes[step + 1].tangent.segment<2>(study.system.size())) {}

  Eigen::Vector2d at(double r) const { return in_unit_square(study_, cubic().value(r)); }

  int pieces() const { return chords_needed(at(0), at(0.5), at(1)); }

  // Where it turns back, if it does.
  std::optional<double> tip() const {
    const std::vector<Range>& ranges = study_.settings.vary;
    const Eigen::Vector2d widths(ranges[0].high - ranges[0].low, ranges[1].high - ranges[1].low);
    const Eigen::Vector2d turn = (leaving_ - arriving_).cwiseQuotient(widths.cwiseAbs2());
    const auto speed = [&](double r) { return turn.dot(cubic().slope(r)); };
    if (leaving_.cwiseQuotient(widths).dot(arriving_.cwiseQuotient(widths)) > 0 || speed(0) <= speed(1))
      return {};
    return continuation::bracketed_zero(speed, 0, 1, speed(0), speed(1), tip_tolerance);
  }

 private:
  continuation::HermiteCubic<Eigen::Vector2d> cubic() const { return {start_, leaving_, end_, arriving_, 1}; }

  const curves::Study& study_;
  Eigen::Vector2d start_, end_, leaving_, arriving_;
};

}  // namespace

void add_outline(const curves::TracedCurve& curve, const curves::Study& study,
                 std::vector<geometry::Polyline>& outlines) {
  outlines.emplace_back();
  const auto add = [&](const Eigen::Vector2d& place) { outlines.back().push_back({place[0], place[1]}); };
  const auto add_row = [&](const Solution& row) {
    add(in_unit_square(study, {row.parameters[0], row.parameters[1]}));
  };
  // A singular end lies beyond the last step.
  if (!curve.branch.solutions.empty()) add_row(curve.branch.solutions.front());
  for (std::size_t step = 0; step + 1 < curve.nodes.size(); ++step) {
    const StepCubic cubic(study, curve, step);
    const int pieces = cubic.pieces();
    const auto add_stretch = [&](double from, double to) {
      for (int piece = 1; piece <= pieces; ++piece)
        add(cubic.at(std::lerp(from, to, static_cast<double>(piece) / pieces)));
    };
    if (step == 0) add(cubic.at(0));
    const std::optional<double> tip = cubic.tip();
    if (tip) {
      add_stretch(0, *tip);
      outlines.push_back({outlines.back().back()});
    }
    add_stretch(tip.value_or(0), 1);
  }
  if (!curve.branch.solutions.empty()) add_row(curve.branch.solutions.back());
}

void add_outline(const Branch& curve, const curves::Study& study, std::vector<geometry::Polyline>& outlines) {
  std::vector<Eigen::Vector2d> rows;
  for (const Solution& row : curve.solutions) {
    const Eigen::Vector2d place = in_unit_square(study, {row.parameters[0], row.parameters[1]});
    const auto is_apart = [&] { return rows.empty() || (place - rows.back()).norm() > closest_rows; };
    if (&row == &curve.solutions.back() && rows.size() > 1 && !is_apart()) rows.pop_back();
    if (is_apart()) rows.push_back(place);
  }
  if (rows.size() < 2) return;
  geometry::Polyline& outline = outlines.emplace_back(geometry::Polyline{{rows[0][0], rows[0][1]}});
  for (std::size_t row = 1; row < rows.size(); ++row) {
    const Eigen::Vector2d chord = rows[row] - rows[row - 1];
    const auto from = direction_at(rows, row - 1);
    const auto to = direction_at(rows, row);
    // With one direction only, the cubic is a parabola.
    const Eigen::Vector2d leaving = from ? Eigen::Vector2d(chord.norm() * *from)
                                    : to ? Eigen::Vector2d(2 * chord - chord.norm() * *to)
                                         : chord;
    const Eigen::Vector2d arriving =
        to ? Eigen::Vector2d(chord.norm() * *to) : Eigen::Vector2d(2 * chord - leaving);
    const continuation::HermiteCubic<Eigen::Vector2d> cubic{rows[row - 1], leaving, rows[row], arriving, 1};
    const int pieces = chords_needed(rows[row - 1], cubic.value(0.5), rows[row]);
    for (int piece = 1; piece <= pieces; ++piece) {
      const Eigen::Vector2d place =
          piece < pieces ? cubic.value(static_cast<double>(piece) / pieces) : rows[row];
      outline.push_back({place[0], place[1]});
    }
  }
}

void tie_loose_ends(std::vector<geometry::Polyline>& outlines, std::size_t first) {
  const geometry::Polyline frame{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
  std::vector<geometry::Polyline> ties;
  for (std::size_t own = first; own < outlines.size(); ++own) {
    if (outlines[own].front() == outlines[own].back()) continue;
    for (const geometry::Vertex end : {outlines[own].front(), outlines[own].back()}) {
      geometry::Vertex nearest = end;
      double least = loose_reach * loose_reach;
      for (std::size_t other = 0; other < outlines.size(); ++other) {
        const geometry::Polyline& line = other == own ? frame : outlines[other];
        for (std::size_t k = 1; k < line.size(); ++k) {
          const geometry::Vertex foot = geometry::nearest_on_segment(line[k - 1], line[k], end);
          if (geometry::squared_distance(foot, end) >= least) continue;
          least = geometry::squared_distance(foot, end);
          nearest = foot;
        }
      }
      if (nearest != end) ties.push_back({end, nearest});
    }
  }
  outlines.insert(outlines.end(), ties.begin(), ties.end());
}

double distance_to(std::span<const geometry::Polyline> outlines, geometry::Vertex vertex) {
  double least = INFINITY;
  for (const geometry::Polyline& line : outlines) {
    for (std::size_t k = 1; k < line.size(); ++k) {
      const geometry::Vertex foot = geometry::nearest_on_segment(line[k - 1], line[k], vertex);
      least = std::min(least, geometry::squared_distance(foot, vertex));
    }
  }
  return std::sqrt(least);
}

}  // namespace taufold::diagram
