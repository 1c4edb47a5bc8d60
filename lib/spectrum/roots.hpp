#pragma once

#include <optional>
#include <vector>

#include "spectrum/limits.hpp"
#include "spectrum/matrix/linear_system.hpp"

namespace taufold::spectrum {

enum class Certainty {
  counted,    ///< By the argument principle, or as all eigenvalues of a matrix.
  estimated,  ///< By Arnoldi iteration on a large system: not a proof.
  uncertain   ///< Count and roots disagree, or a limit was reached. The user must be warned.
};

/// A real root, or the member with Im > 0 of a conjugate pair.
struct Root {
  Complex value;
  int multiplicity = 1;
  /// The lowest state of the irreducible diagonal block of D whose determinant vanishes here.
  int block = 0;
  /// The real part is zero within the accuracy of the root. Such a root is not unstable.
  bool on_axis = false;
  /// dz/ds along a path; see tracking.hpp.
  Complex velocity;
};

struct Spectrum {
  std::vector<Root> roots;  ///< Every root right of `right_of`, leading first.
  double right_of = 0;      ///< Minus infinity where all roots are listed.
  int unstable = 0;         ///< With multiplicity, and both of a pair; likewise `on_axis`.
  int on_axis = 0;
  Certainty certainty = Certainty::uncertain;
  Limit limit = Limit::none;  ///< Why it is uncertain, unless count and roots disagree.
  /// The size of the system's terms in balanced units. The error of a root is proportional to it.
  double rate = 0;
  /// Of a neutral equation: the spectral radius of its difference part. From 1 on there is no count.
  std::optional<double> essential;
  /// With a branch point: a root that has just come out of it lies within this of the origin.
  std::optional<double> origin_radius;

  /// Whether more roots were asked for than can be listed.
  bool too_many() const { return limit != Limit::none && limit != Limit::multiplicity; }
};

struct Count {
  int roots = 0;
  Certainty certainty = Certainty::uncertain;
  Limit limit = Limit::none;
};

/// The number of roots with real part above `right_of`, without finding them. A root on the line is left out.
Count count_roots(const LinearSystem& system, double right_of = 0, int most_steps = 5 * longest_walk);

/// Every root right of the line. Without a line: all roots where they are finitely many and the system is
/// small, or else a dozen or so leading ones, all unstable ones among them. With a line right of the axis,
/// `unstable` may fall short.
Spectrum find_roots(const LinearSystem& system, std::optional<double> right_of = {});

/// The roots near and right of the imaginary axis, the leading one at least, at the least cost. The roots of
/// a nearby system, if given, are the first guesses.
Spectrum leading_roots(const LinearSystem& system, const Spectrum* nearby = nullptr);

/// The leading roots, for the sake of those at and beside zero. Where these may vanish into a branch point,
/// or be lost among roots without end, the eigenvalues of D(0) stand for them.
Spectrum roots_near_zero(const LinearSystem& system);

/// For a system that is known to have a zero root. At a branch point that may just have left the sheet, and
/// is then listed again.
void list_zero_root(Spectrum& spectrum);

/// Both of each pair, repeated by multiplicity, leading first.
std::vector<Complex> list_roots(const Spectrum& spectrum);

/// det D(z) = sum over the parts of (sum_j coefficients[j] z^j) e^(-z lag).
struct QuasiPolynomialPart {
  double lag = 0;
  std::vector<double> coefficients;
};

/// The expanded determinant, the part without lags first; empty where the system is too large to print.
std::vector<QuasiPolynomialPart> characteristic_function(const LinearSystem& system);

}  // namespace taufold::spectrum
