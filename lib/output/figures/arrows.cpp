#include "output/figures/arrows.hpp"

#include <algorithm>
#include <cmath>

namespace taufold::output::figures {
namespace {

// As shares of the panel's shorter side: the length of an arrow of a field; the shortest line that gets a
// head; how far along it the first is at most; and the distance between heads.
constexpr double field_arrow = 0.028;
constexpr double least_headed_line = 0.09;
constexpr double first_head = 0.3;
constexpr double between_heads = 1.3;
constexpr int most_heads = 2;
constexpr std::string_view field_ink = "#a6a6a6";
// So few, as along a phase line, are bold.
constexpr std::size_t few_directions = 30;
// A direction is found from a move by this share of the axes.
constexpr double direction_move = 1e-6;

/// `along` has the length of the head, whose middle is at the place.
Polyline head_at(Vec place, Vec along) {
  const Vec across{-along.y, along.x};
  return {place + 0.55 * along, place - 0.55 * along + 0.36 * across, place - 0.3 * along,
          place - 0.55 * along - 0.36 * across};
}

}  // namespace

void draw_directions(Canvas& canvas, const Chart& chart, const PlotArea& frame) {
  const bool are_few = chart.directions.size() <= few_directions;
  const double size = field_arrow * std::min(frame.box.width(), frame.box.height());
  std::vector<Polyline> shafts;
  std::vector<Polyline> heads;
  for (const auto& [at, rate] : chart.directions) {
    const double speed =
        std::hypot(rate.x / (frame.x.high - frame.x.low), rate.y / (frame.y.high - frame.y.low));
    const Vec place = frame.place(at);
    const Vec move = frame.place(at + direction_move / speed * rate) - place;
    if (!frame.box.grown(-size / 2).contains(place) || !is_finite(move) || length(move) == 0) continue;
    const Vec along = size / length(move) * move;
    shafts.push_back({place - 0.5 * along, place + 0.25 * along});
    heads.push_back(are_few ? head_at(place, 0.7 * along) : head_at(place + 0.3 * along, 0.36 * along));
  }
  canvas.arrows({std::move(shafts), std::move(heads), {are_few ? "#333" : field_ink, 0.6}});
  for (const Caption& caption : chart.captions)
    canvas.text(frame.place(caption.at), caption.text, {.size = caption.is_title ? label_size : small_size});
}

void draw_arrowheads(Canvas& canvas, std::span<const Polyline> pieces, const Stroke& stroke,
                     const Box& panel) {
  const double side = std::min(panel.width(), panel.height());
  const double size = 4.2 + 2.2 * stroke.width;
  std::vector<Polyline> heads;
  for (const Polyline& piece : pieces) {
    double total = 0;
    for (std::size_t k = 1; k < piece.size(); ++k) total += length(piece[k] - piece[k - 1]);
    if (total < least_headed_line * side) continue;
    double ahead = std::min(total / 2, first_head * side);
    int count = 0;
    for (std::size_t k = 1; k < piece.size() && count < most_heads; ++k) {
      const Vec step = piece[k] - piece[k - 1];
      if (length(step) > ahead) {
        heads.push_back(head_at(piece[k - 1] + ahead / length(step) * step, size / length(step) * step));
        ahead += between_heads * side;
        ++count;
      }
      ahead -= length(step);
    }
  }
  canvas.arrows({{}, std::move(heads), stroke});
}

}  // namespace taufold::output::figures
