#pragma once

#include <optional>
#include <string>
#include <vector>

#include "output/figures/axis.hpp"
#include "output/figures/canvas.hpp"

namespace taufold::output::figures {

/// A table under the panels, where it can cover no data.
class Legend {
 public:
  struct Entry {
    Text key;
    int rank = 0;
    std::string fill;
    std::string letter;
    std::optional<Stroke> stroke;
    bool dotted = false;
    std::optional<Glyph> glyph;
  };

  /// Lists those keyed elements of the chart that are in view, unless they are listed already.
  void add(const Chart& chart, const PlotArea& frame);

  void add(const std::vector<Band>& bands, const Scale& x);

  const std::vector<Entry>& entries() const { return entries_; }
  double height(double width) const;
  void draw(Canvas& canvas, Vec top_left, double width) const;

 private:
  struct Table {
    std::size_t rows = 0;
    std::vector<double> widths;
  };

  bool lacks(const Text& key) const;
  /// The fewest rows that fit the width, filled column by column.
  Table arrange(double width) const;

  std::vector<Entry> entries_;
};

}  // namespace taufold::output::figures
