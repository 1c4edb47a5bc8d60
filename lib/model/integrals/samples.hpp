#pragma once

#include <span>
#include <string>
#include <vector>

#include "model/syntax/source.hpp"
#include "model/system/system.hpp"

namespace taufold::model {

/// Values of the free parameters that some expressions use, spread over their ranges with the corners among
/// them. What is decided about an integral must hold at each.
class ParameterSamples {
 public:
  ParameterSamples(const Graph& graph, std::span<const Node> expressions,
                   std::span<const FreeParameter> free);

  int size() const { return static_cast<int>(points_.size()); }
  std::span<const double> operator[](int sample) const { return points_[sample]; }
  /// The parameters that differ among the samples.
  const std::vector<int>& used() const { return used_; }

  /// Of an expression of parameters, at each sample.
  std::vector<double> values(const Graph& graph, Node expression) const;
  /// " at tau=2", or nothing.
  std::string where(int sample) const;

 private:
  std::span<const FreeParameter> free_;
  std::vector<int> used_;
  std::vector<std::vector<double>> points_;
};

}  // namespace taufold::model
