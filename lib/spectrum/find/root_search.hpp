#pragma once

#include <optional>
#include <vector>

#include "spectrum/count/counting.hpp"
#include "spectrum/find/contour_integral.hpp"
#include "spectrum/matrix/resolvent.hpp"

namespace taufold::spectrum {

/// Collects the roots of a small block with delays, by Newton's method on det D with those known divided out
/// (Maehly's deflation). Contour integrals measure clusters, and counts on further lines close in on the
/// roots that are missing. See "Finding" in docs/methods/spectrum.md.
class RootSearch {
 public:
  /// The block must outlive the search.
  explicit RootSearch(const Block& block) : block_(block), counter_(block), least_size_(block.reach()) {}

  const Block& block() const { return block_; }
  const RootCounter& counter() const { return counter_; }

  /// Ordered by imaginary part.
  const std::vector<Root>& roots() const { return roots_; }

  /// Adds the root to which Newton's method leads from the guess, and returns it.
  std::optional<Root> seek(Complex guess);

  /// Finds the roots that the walk has counted. False if those known right of its line are not as many.
  bool complete(const Walk& walk);

 private:
  struct Cluster {
    Complex mean;
    Complex spread;  ///< From the mean towards a member; zero for a multiple root.
  };

  /// The part of the plane between the lines of two walks.
  struct Strip {
    const Walk& left;
    const Walk& right;
  };

  /// What a circle holds, by an integral whose error is known.
  struct Enclosure {
    Root root;             ///< The mean and number of the roots.
    double error = 0;      ///< Of the mean.
    bool coincide = true;  ///< As far as rounding can tell.
  };

  /// The length of a long step from z.
  double reach_at(Complex z) const;
  /// What the accuracy of a root at z is relative to.
  double size_at(Complex z) const;
  /// The distance from z over which D changes markedly.
  double local_reach(Complex z) const;
  /// Where a step of Newton's method leads.
  Complex stepped(Complex z, Complex step) const;
  std::optional<Complex> deflated_log_derivative(Complex z);
  std::optional<Cluster> measure_cluster(Circle circle, int count, double size);
  std::optional<Cluster> examine_cluster(Circle circle, int count);
  std::optional<Enclosure> enclose(Circle circle);
  std::optional<Root> resolve_blur(Complex z, double radius);
  Root sharpen(const Root& root);
  double blur_at(double step, double size) const;
  std::optional<Root> converge(Complex z);
  int missing_in(const Strip& strip) const;
  void try_seeds(const Walk& walk, const Strip& strip);
  void bisect(const Strip& strip, int depth, int& walks_left);
  void scan_sheet(const Strip& strip);

  const Block& block_;
  RootCounter counter_;
  Resolvent resolvent_;
  std::vector<Root> roots_;
  double least_size_;  // The block's reach, until slow roots are found to need less.
};

}  // namespace taufold::spectrum
