#include "portrait/planar/contours.hpp"

#include <algorithm>
#include <map>
#include <set>

namespace taufold::portrait {
namespace {

constexpr int contour_bisections = 36;
// The grid keeps this share inside the window, on whose edges a rate may vanish or be undefined. Its other
// lines are shifted by grid_shift cells, off the round numbers.
constexpr double grid_inset = 1e-9;
constexpr double grid_shift = 0.0371;
constexpr int face_probes = 7;

class ContourTracer {
 public:
  ContourTracer(const std::function<double(Vertex)>& function, const Window& window, int cells)
      : function_(function), window_(window), side_(cells + 1) {
    values_.reserve(static_cast<std::size_t>(side_) * side_);
    for (int node = 0; node < side_ * side_; ++node) values_.push_back(value(place(node)));
  }

  std::vector<Polyline> run() {
    for (int row = 0; row + 1 < side_; ++row) {
      for (int column = 0; column + 1 < side_; ++column) link_cell(row * side_ + column);
    }
    std::vector<Polyline> lines;
    // Open lines first, each from one of its ends.
    for (const std::size_t links : {1, 2}) {
      for (auto& [edge, zero] : zeros_) {
        if (zero.links.size() == links) lines.push_back(walk(edge));
      }
    }
    return lines;
  }

 private:
  struct Zero {
    std::optional<Vertex> place;  ///< None at a pole.
    std::vector<int> links;
  };

  double value(Vertex unit) const { return function_(window_.from_unit(unit)); }
  Vertex place(int node) const {
    const auto line = [&](int k) {
      return k == 0 ? grid_inset : std::min((k + grid_shift) / (side_ - 1), 1 - grid_inset);
    };
    return {line(node % side_), line(node / side_)};
  }

  // Edge 2 n leads right from node n, and edge 2 n + 1 up.
  bool has_zero(int edge) {
    const int first = edge / 2;
    const int second = first + (edge % 2 == 0 ? 1 : side_);
    if (std::isnan(values_[first] + values_[second]) || (values_[first] > 0) == (values_[second] > 0))
      return false;
    const auto [entry, is_new] = zeros_.try_emplace(edge);
    if (!is_new) return entry->second.place.has_value();
    Vertex a = place(first);
    Vertex b = place(second);
    for (int k = 0; k < contour_bisections; ++k) {
      const Vertex middle{(a[0] + b[0]) / 2, (a[1] + b[1]) / 2};
      ((value(middle) > 0) == (values_[first] > 0) ? a : b) = middle;
    }
    if (std::abs(value(a)) <= 2 * std::max(std::abs(values_[first]), std::abs(values_[second])))
      entry->second.place = a;
    return entry->second.place.has_value();
  }

  void link_cell(int corner) {
    std::array<int, 4> edges{};
    int count = 0;
    for (const int edge : {2 * corner, 2 * (corner + 1) + 1, 2 * (corner + side_), 2 * corner + 1}) {
      if (has_zero(edge)) edges[count++] = edge;
    }
    if (count == 4) {
      const Vertex low = place(corner);
      const Vertex high = place(corner + side_ + 1);
      if ((value({(low[0] + high[0]) / 2, (low[1] + high[1]) / 2}) > 0) != (values_[corner] > 0))
        std::swap(edges[1], edges[3]);
    }
    for (int k = 0; k + 1 < count; k += 2) {
      zeros_[edges[k]].links.push_back(edges[k + 1]);
      zeros_[edges[k + 1]].links.push_back(edges[k]);
    }
  }

  Polyline walk(int edge) {
    Polyline line;
    while (true) {
      Zero& zero = zeros_[edge];
      line.push_back(zero.place.value_or(Vertex{}));
      if (zero.links.empty()) return line;
      const int next = zero.links.back();
      zero.links.pop_back();
      std::vector<int>& back = zeros_[next].links;
      back.erase(std::ranges::find(back, edge));
      edge = next;
    }
  }

  const std::function<double(Vertex)>& function_;
  const Window& window_;
  int side_;
  std::vector<double> values_;
  std::map<int, Zero> zeros_;
};

// The factors of a product, each once. Traced apart, their zeros cross cleanly, and a double one is seen.
void add_factors(const model::Graph& graph, model::Node node, std::vector<model::Node>& factors) {
  if (!graph.uses_variables(node) || std::ranges::count(factors, node) > 0) return;
  const model::Op op = graph.op(node);
  if (op != model::Op::multiply && op != model::Op::divide && op != model::Op::negate)
    return factors.push_back(node);
  const model::Operands operands = graph.operands(node);
  add_factors(graph, operands[0], factors);
  if (op == model::Op::multiply && operands[1] != operands[0]) add_factors(graph, operands[1], factors);
}

}  // namespace

std::vector<Polyline> zero_contours(const std::function<double(Vertex)>& function, const Window& window,
                                    int cells) {
  return ContourTracer(function, window, cells).run();
}

std::vector<Polyline> stretches_where(const Polyline& line, const std::function<bool(Vertex)>& holds) {
  std::vector<Polyline> stretches(1);
  for (const Vertex& point : line) {
    if (holds(point)) {
      stretches.back().push_back(point);
    } else if (!stretches.back().empty()) {
      stretches.emplace_back();
    }
  }
  std::erase_if(stretches, [](const Polyline& stretch) { return stretch.size() < 2; });
  return stretches;
}

std::vector<Polyline> nullclines(PlanarFlow& flow, int coordinate, const Window& window, int cells) {
  const model::System& system = flow.subject.system;
  model::Graph graph = system.graph;
  const model::Node rate = system.rates[flow.state(coordinate)];
  if (!graph.uses_variables(rate)) return {};

  // The lines along which the rate vanishes exactly: the axes and the edges of the window.
  std::vector<Polyline> lines;
  std::vector<model::Node> factors;
  add_factors(graph, rate, factors);
  for (int k = 0; k < 2; ++k) {
    const Extent side = window.sides[k];
    for (const double level : std::set{side.low, 0.0, side.high}) {
      Polyline line(cells + 1, window.to_unit({level, level}));
      for (int n = 0; n <= cells; ++n) line[n][1 - k] = static_cast<double>(n) / cells;
      bool vanishes = side.holds(level);
      for (int n = 1; n <= face_probes && vanishes; ++n) {
        Vertex point = window.from_unit({(n - grid_shift) / face_probes, (n - grid_shift) / face_probes});
        point[k] = level;
        vanishes = flow.rate(point)[coordinate] == 0;
      }
      if (!vanishes) continue;
      lines.push_back(std::move(line));
      const model::Node variable = graph.variable(flow.state(k));
      if (level == 0 && std::erase(factors, variable) == 0 && factors.size() == 1 &&
          flow.is_proportional(k) && k == coordinate)
        factors[0] = graph.divide(factors[0], variable);
    }
  }
  for (const model::Node factor : factors) {
    model::Tape tape(graph, {&factor, 1});
    tape.set_parameters({});
    const auto function = [&](Vertex point) {
      std::array<double, 1> value{};
      tape.evaluate(std::array{point[flow.state(0)], point[flow.state(1)], 0.0}, value);
      return value[0];
    };
    std::ranges::move(zero_contours(function, window, cells), std::back_inserter(lines));
  }
  std::vector<Polyline> inside;
  for (const Polyline& line : lines) {
    std::ranges::move(
        stretches_where(line, [&](Vertex unit) { return flow.contains(window.from_unit(unit)); }),
        std::back_inserter(inside));
  }
  return inside;
}

}  // namespace taufold::portrait
