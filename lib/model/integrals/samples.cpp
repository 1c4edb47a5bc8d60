#include "model/integrals/samples.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

#include "model/algebra/tape.hpp"
#include "model/algebra/traversal.hpp"

namespace taufold::model {

ParameterSamples::ParameterSamples(const Graph& graph, std::span<const Node> expressions,
                                   std::span<const FreeParameter> free)
    : free_(free) {
  for (const Node node : reachable(graph, expressions)) {
    if (graph.op(node) == Op::parameter) used_.push_back(graph.index(node));
  }
  std::ranges::sort(used_);
  std::vector<double> point;
  for (const FreeParameter& parameter : free) point.push_back(std::midpoint(parameter.low, parameter.high));

  constexpr std::size_t most_on_grid = 4;
  constexpr int scattered_points = 80;
  const int side = used_.size() == 1 ? 33 : used_.size() == 2 ? 9 : 3;
  const bool on_grid = used_.size() <= most_on_grid;
  const auto count = on_grid ? static_cast<int>(std::lround(std::pow(side, used_.size()))) : scattered_points;
  std::minstd_rand generator;
  for (int sample = 0; sample < count; ++sample) {
    int digits = sample;
    for (const int k : used_) {
      const int step = on_grid ? digits % side : static_cast<int>(generator() % side);
      point[k] = std::lerp(free[k].low, free[k].high, step / (side - 1.0));
      digits /= side;
    }
    points_.push_back(point);
  }
}

std::vector<double> ParameterSamples::values(const Graph& graph, Node expression) const {
  Tape tape(graph, {&expression, 1});
  std::vector<double> found(points_.size());
  for (int sample = 0; sample < size(); ++sample) {
    tape.set_parameters(points_[sample]);
    tape.evaluate({}, {&found[sample], 1});
  }
  return found;
}

std::string ParameterSamples::where(int sample) const {
  std::string text;
  for (const int k : used_)
    text += (text.empty() ? " at " : ", ") + free_[k].name + "=" + number_text(points_[sample][k]);
  return text;
}

}  // namespace taufold::model
