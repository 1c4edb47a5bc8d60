#pragma once

#include <vector>

#include "curves/initial_equilibria.hpp"
#include "spectrum/roots.hpp"

namespace taufold::curves {

/// An equilibrium at which a cycle of long period dwells.
struct Saddle {
  Equilibrium point;
  spectrum::Spectrum spectrum;
  /// The roots on either side of the axis, the nearest first, with both of a pair. Those across an invariant
  /// face that holds the whole cycle are left out.
  std::vector<spectrum::Complex> stable;
  std::vector<spectrum::Complex> unstable;

  bool on_edge = false;  ///< It lies on an invariant face that the cycle is on one side of.

  double dwell = 0;  ///< The time of the longest pass.
  int passes = 1;    ///< How many take so long: two on a symmetric figure-eight.
  double total = 0;  ///< The time of all passes.

  /// The distance of the nearest root from the axis.
  double rate() const { return std::min(-stable.front().real(), unstable.front().real()); }
  double quantity() const { return stable.front().real() + unstable.front().real(); }
  bool is_focus() const { return stable.front().imag() != 0 || unstable.front().imag() != 0; }
  /// Whether the roots nearest to the axis are a complex pair.
  bool meets_shilnikov() const { return (quantity() > 0 ? stable : unstable).front().imag() != 0; }
};

/// Where a cycle of long period spends its time.
struct Itinerary {
  /// `homoclinic` or `heteroclinic` by the number of saddles, or `snic`, whose one saddle is a saddle-node.
  Kind kind = Kind::homoclinic;
  std::vector<Saddle> saddles;
  double period = 0;
  double size = 0;  ///< How far the cycle goes from them, in the sizes of the states.

  const std::vector<double>& parameters() const { return saddles.front().point.parameters; }
  int passes() const;
  /// Whether the first saddle takes much of the period, and is not just passed on the way.
  bool dwells_at_saddle() const { return saddles.front().total > 0.3 * period; }
  /// The time that is left between the passes.
  double excursion() const;
  /// The saddle with the least rate.
  const Saddle& weakest() const;
  /// Its rate. A saddle-node has none, and takes the inverse of the excursion.
  double rate() const;
  /// The least product of rate and dwell. The parameters are within about exp(-depth) of the connection's.
  double depth() const;
  /// The same for the shorter passes, which an orbit of several loops makes between them.
  double side_depth() const;
  /// Whether the times of its passes are fixed only by terms of the size exp(-depth), which must then stay
  /// above rounding. On invariant faces the logarithms of the states fix them.
  bool is_sensitive() const;
  /// Whether the weakest root hardly acts in the time of an excursion, so that the saddle is all but
  /// critical.
  bool is_marginal() const { return kind != Kind::snic && rate() * excursion() < 0.05; }
  double period_for_depth(double wanted) const;
  /// The product over the saddles of contraction by expansion. Above 1 the connection attracts.
  double saddle_index() const;
};

}  // namespace taufold::curves
