#include "diagram/plane/crisis.hpp"

#include <algorithm>
#include <complex>
#include <map>

namespace taufold::diagram {
namespace crisis {
namespace {

// The side of a square is the width of the face, within these shares of the box.
constexpr double least_side = 0.02;
constexpr double most_side = 0.08;
// A crossing is bisected to this share of a side.
constexpr double bisected_share = 0.14;
// A line that has passed this many squares in one direction only wanders among windows.
constexpr int most_squares = 60;
// A line may run close beside the edge of the face, so it has left only after so many crossings outside.
constexpr int crossings_outside = 2;

using Place = std::complex<double>;
using Node = std::array<int, 2>;

geometry::Vertex in_box(Place place) {
  return {std::clamp(place.real(), 0.0, 1.0), std::clamp(place.imag(), 0.0, 1.0)};
}

// The lattice is laid so that the first crossing is the middle of its edge from (0, 0) to (1, 0).
class Tracer {
 public:
  Tracer(const geometry::Face& face, const ExistenceTest& exists)
      : face_(face), exists_(exists), side_(std::clamp(2 * face.clearance, least_side, most_side)) {}

  std::vector<geometry::Polyline> run(Place with, Place without) {
    const Place first = bisect(with, without);
    if (has_failed_ || !is_inside(first)) return {};
    unit_ = side_ * (without - with) / std::abs(without - with);
    origin_ = first - unit_ / 2.0;
    line_ = {first};
    if (!march(1)) {
      std::ranges::reverse(line_);
      march(-1);
    }
    if (has_failed_) return {};
    return pieces_inside();
  }

 private:
  bool is_inside(Place place) const { return contains(face_, {place.real(), place.imag()}); }
  Place place_at(Node node) const { return origin_ + unit_ * Place(node[0], node[1]); }

  bool exists_at(Place place) {
    const std::optional<bool> found = has_failed_ ? std::nullopt : exists_(in_box(place));
    has_failed_ = !found;
    return found.value_or(false);
  }

  bool exists_at(Node node) {
    const auto [entry, is_new] = nodes_.try_emplace(node);
    if (is_new) entry->second = exists_at(place_at(node));
    return entry->second;
  }

  Place bisect(Place with, Place without) {
    while (std::abs(with - without) > bisected_share * side_) {
      const Place middle = (with + without) / 2.0;
      (exists_at(middle) ? with : without) = middle;
    }
    return (with + without) / 2.0;
  }

  // Just outside the face, so that the line holds on to its edge.
  Place exit_between(Place inside, Place outside) const {
    while (std::abs(inside - outside) > geometry::touching_distance / 4) {
      const Place middle = (inside + outside) / 2.0;
      (is_inside(middle) ? inside : outside) = middle;
    }
    return outside;
  }

  std::vector<geometry::Polyline> pieces_inside() const {
    std::vector<geometry::Polyline> pieces;
    for (std::size_t k = 1; k < line_.size(); ++k) {
      const Place from = line_[k - 1];
      const Place to = line_[k];
      if (!is_inside(from) && !is_inside(to)) continue;
      if (pieces.empty() || !is_inside(from))
        pieces.push_back({in_box(is_inside(from) ? from : exit_between(to, from))});
      pieces.back().push_back(in_box(is_inside(to) ? to : exit_between(from, to)));
    }
    return pieces;
  }

  // Adds the crossings on one side of the first edge. Returns whether the line has closed.
  bool march(int side) {
    Node with{0, 0};
    Node without{1, 0};
    int outside = 0;
    for (int square = 0; square < most_squares && !has_failed_; ++square) {
      const Node ahead{side * (with[1] - without[1]), side * (without[0] - with[0])};
      const Node past_with{with[0] + ahead[0], with[1] + ahead[1]};
      const Node past_without{without[0] + ahead[0], without[1] + ahead[1]};
      if (!exists_at(past_with)) {
        without = past_with;
      } else if (exists_at(past_without)) {
        with = past_without;
      } else {
        with = past_with;
        without = past_without;
      }
      if (with == Node{0, 0} && without == Node{1, 0}) {
        line_.push_back(line_.front());
        return true;
      }
      const Place crossing = bisect(place_at(with), place_at(without));
      line_.push_back(crossing);
      outside = is_inside(crossing) ? 0 : outside + 1;
      if (outside == crossings_outside ||
          in_box(crossing) != geometry::Vertex{crossing.real(), crossing.imag()})
        return false;
    }
    has_failed_ = true;
    return false;
  }

  const geometry::Face& face_;
  const ExistenceTest& exists_;
  double side_;
  Place origin_;
  Place unit_;
  std::map<Node, bool> nodes_{{{0, 0}, true}, {{1, 0}, false}};
  std::vector<Place> line_;
  bool has_failed_ = false;
};

}  // namespace
}  // namespace crisis

std::vector<geometry::Polyline> trace_crisis(const geometry::Face& face, geometry::Vertex with,
                                             geometry::Vertex without, const ExistenceTest& exists) {
  return crisis::Tracer(face, exists).run({with[0], with[1]}, {without[0], without[1]});
}

}  // namespace taufold::diagram
