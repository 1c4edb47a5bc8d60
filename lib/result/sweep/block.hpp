#pragma once

#include <array>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace taufold::sweep {

/// What is to be said about a row. Its status is a sum of these, and 0 if there is nothing.
enum Remark : unsigned {
  no_equilibrium = 1U << 0,
  not_reached = 1U << 1,
  continuum = 1U << 2,
  undefined = 1U << 3,
  negative_lag = 1U << 4,
  uncertain = 1U << 5,
  too_many = 1U << 6,
  blow_up = 1U << 7,
  broken_off = 1U << 8,
  chatter = 1U << 9,
  no_exponent = 1U << 10,
  unbounded = 1U << 11,
  endless_roots = 1U << 12
};

/// In the order of the bits.
inline constexpr std::array<std::string_view, 13> remark_texts{"no equilibrium",
                                                               "not reached from the start",
                                                               "equilibria not isolated",
                                                               "equations undefined",
                                                               "negative lag",
                                                               "stability unknown",
                                                               "too many equilibria",
                                                               "simulation blows up",
                                                               "simulation broke off",
                                                               "simulation inexact",
                                                               "no Lyapunov exponent",
                                                               "unbounded",
                                                               "infinitely many unstable roots"};

inline constexpr unsigned equilibrium_failures = undefined | negative_lag | uncertain | too_many;
inline constexpr unsigned failures = equilibrium_failures | blow_up | broken_off | chatter;

/// "ok", or the remarks with "; " between them.
std::string status_text(unsigned status);
unsigned parse_status(std::string_view text);

/// The columns of a sweep's rows. The parameters are not among them, since they follow from the cell.
struct Layout {
  int states = 0;
  int aux = 0;
  bool rightmost = false;
  bool extrema = false;
  bool lyapunov = false;
  bool periods = false;  ///< Of the simulated orbits of a map.

  static constexpr int cell = 0;
  static constexpr int status = 1;
  static constexpr int unstable = 2;
  static constexpr int first_state = 3;
  int first_aux() const { return first_state + states; }
  int root() const { return first_aux() + aux; }  ///< The real part, then the imaginary part.
  int first_min() const { return root() + (rightmost ? 2 : 0); }
  int first_max() const { return first_min() + (extrema ? states : 0); }
  int exponent() const { return first_max() + (extrema ? states : 0); }  ///< Then its error.
  int period() const { return exponent() + (lyapunov ? 2 : 0); }
  int width() const { return period() + (periods ? 1 : 0); }
};

/// The rows of some cells, in order: one for each equilibrium, and one for a cell with none. NaN is no value.
struct CellBlock {
  int width = 1;
  std::vector<double> values;  ///< Column after column.

  static CellBlock from_rows(int width, std::span<const double> rows) {
    CellBlock block{width, std::vector<double>(rows.size())};
    const std::size_t count = block.rows();
    for (std::size_t row = 0; row < count; ++row) {
      for (int column = 0; column < width; ++column)
        block.values[column * count + row] = rows[row * width + column];
    }
    return block;
  }

  /// The rows of each in turn. There is at least one.
  static CellBlock joined(std::span<const CellBlock> parts);

  std::size_t rows() const { return values.size() / width; }
  std::span<const double> column(int index) const {
    return std::span(values).subspan(index * rows(), rows());
  }
};

}  // namespace taufold::sweep
