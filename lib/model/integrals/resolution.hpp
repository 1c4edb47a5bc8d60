#pragma once

#include <optional>
#include <span>
#include <vector>

#include "model/algebra/tape.hpp"
#include "model/integrals/gauss.hpp"
#include "model/integrals/samples.hpp"

namespace taufold::model {

/// Where an integral is written, for its errors.
struct Origin {
  const Source* source;
  SourceLocation place;

  [[noreturn]] void fail(const std::string& message) const { source->fail(place, message); }
};

/// Where a kernel on the whole past may be cut off.
struct Cutoff {
  Node width;
  Node abscissa;  ///< Right of this line, what is cut off does not show in the transform.
};

/// Fails for a kernel that is not integrable, or decays too slowly.
Cutoff find_cutoff(Graph& graph, Node kernel, Node variable, std::span<const FreeParameter> free,
                   const Origin& origin);

/// A part of a segment, in fractions of it, on which the kernel is a polynomial of so many terms.
struct Panel {
  int segment;
  double low;
  double high;
  int terms;
};

/// The arguments of gauss_rule().
struct RuleSize {
  int count = 0;
  int grading = 1;
};

/// A kernel in the lag and the parameters, on the segments between some ends, evaluated at samples of the
/// parameters. See docs/methods/distributed-delays.md.
class SampledKernel {
 public:
  SampledKernel(Graph& graph, Node kernel, Node variable, std::span<const Node> ends,
                std::span<const FreeParameter> free, const Origin& origin);

  /// Bisects until the kernel is a polynomial on each panel. Those on which it is negligible are left out.
  std::vector<Panel> panels();

  /// The fewest nodes with which one rule integrates the kernel over the segment, and its first moment, to
  /// this share of its whole weight. With `moment_only` the caller corrects the former. Nothing if no rule
  /// will do.
  std::optional<RuleSize> rule(int segment, double tolerance, bool moment_only);

 private:
  struct Trial {
    Panel panel;
    std::vector<double> weights;  // By sample: the integral of |kernel|,
    std::vector<double> tails;    // and for each k, the largest Legendre coefficient from k on.
  };

  /// The kernel times the segment's length, at these fractions of it.
  std::span<const double> evaluate(int segment, int sample, std::span<const double> fractions);
  Trial examine(const Panel& panel);
  std::vector<double> integrate(int segment, const Quadrature& rule);

  ParameterSamples samples_;
  Origin origin_;
  Tape tape_;
  std::vector<std::vector<double>> ends_;  // Each, by sample.
  std::vector<double> lags_;
  std::vector<double> values_;
};

}  // namespace taufold::model
