// The special points as a LaTeX table.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <functional>

#include "output/fields.hpp"
#include "output/spatial.hpp"
#include "output/table/cells.hpp"
#include "output/table/latex_text.hpp"
#include "output/table/wording.hpp"
#include "taufold/output.hpp"

namespace taufold::output::table {
namespace {

// The text of a plain article at 10 pt, in digits of \small, and the space beside each column.
constexpr double page_width = 74;
constexpr double column_gap = 1.8;
// So many rows fit on its page beside a caption.
constexpr size_t rows_on_page = 40;
constexpr size_t most_state_columns = 12;
constexpr int digits_of_parameter = 7;
constexpr int digits_of_quantity = 5;

struct LatexColumn {
  Typeset heading;
  std::vector<Typeset> cells;  ///< One for each point.
  char alignment = 'r';

  double width() const {
    double widest = heading.width;
    for (const Typeset& cell : cells) widest = std::max(widest, cell.width);
    return widest + column_gap;
  }
};
using LatexColumns = std::vector<LatexColumn>;

Typeset typeset_label(const Point& point) {
  const std::string label = label_of(point);
  const size_t cut = label.find_last_not_of("0123456789") + 1;
  Typeset text = typeset_text(label.substr(0, cut));
  const std::string scripts =
      (cut < label.size() ? "_{" + label.substr(cut) + "}" : "") + (point.threshold ? "^{*}" : "");
  if (!scripts.empty()) text += {"$" + scripts + "$", std::max(1.0, static_cast<double>(label.size() - cut))};
  return text;
}

Typeset typeset_kind(const Result& result, const Point& point) {
  if (!point.watched.empty()) return typeset_name(point.watched) + Typeset{"${} = 0$", 4};
  const std::string standing = stability(point.solution);
  if (point.kind == Kind::equilibrium) return typeset_text(standing);
  if (point.kind != Kind::mark) return typeset_text(point_in_words(point));
  const bool has_branch = point.branch >= 1 && point.branch <= std::ssize(result.branches);
  const Kind kind = has_branch ? result.branches[point.branch.value_or(1) - 1].kind : Kind::equilibrium;
  return typeset_text(kind_in_words(kind) + (results::is_bifurcation(kind) ? "" : ", " + standing));
}

/// A state's value, or its extent on a cycle.
Typeset typeset_state(const Point& point, size_t state) {
  const Solution& solution = point.solution;
  const double low = value_at(solution.min, state);
  const double high = value_at(solution.max, state);
  if (is_connection(point) || !(low < high))
    return typeset_number(value_at(solution.state, state), digits_of_quantity);
  return Typeset{"{[}", 0.6} + typeset_number(low, 4) + Typeset{", ", 1.3} + typeset_number(high, 4) +
         Typeset{"]", 0.6};
}

class LatexTable {
 public:
  explicit LatexTable(const Result& result) : result_(result) {
    for (const Point& point : result.points) points_.push_back(&point);
    const auto place = [](const Point* point) {
      const double value = value_at(point->solution.parameters, 0);
      return std::isnan(value) ? INFINITY : value;
    };
    std::stable_sort(points_.begin(), points_.end(),
                     [&](const auto* a, const auto* b) { return place(a) < place(b); });
  }

  std::string text() const {
    std::string text = "% From taufold. For \\input; it needs no package.\n";
    if (result_.states.size() > most_state_columns)
      text +=
          fmt::format("% Of {} states, the first {} are shown.\n", result_.states.size(), most_state_columns);
    if (points_.empty()) return text + "No special point was found.\n";
    std::vector<std::string> tables;
    for (const LatexColumns& columns : arranged()) add_tabulars(columns, tables);
    text += fmt::format("\\begin{{center}}\n\\small\\setlength{{\\tabcolsep}}{{4pt}}\n{}",
                        fmt::join(tables, "\\par\\bigskip\n"));
    if (std::ranges::any_of(result_.points, &Point::threshold))
      text += fmt::format("\\par\\nopagebreak\\smallskip\n$^{{*}}$ {}\n", meaning_of_threshold(result_));
    return text + "\\end{center}\n";
  }

 private:
  LatexColumn column(Typeset heading, const std::function<Typeset(const Point&)>& cell,
                     char alignment = 'r') const {
    LatexColumn made{std::move(heading), {}, alignment};
    for (const Point* point : points_) made.cells.push_back(cell(*point));
    return made;
  }

  /// What and where each point is.
  LatexColumns places() const {
    LatexColumns columns{column(
        typeset_text(result_.command == "diagram" ? "Kind" : "Stability"),
        [&](const Point& point) { return typeset_kind(result_, point); }, 'l')};
    for (size_t k = 0; k < result_.ranges.size(); ++k) {
      columns.push_back(column(typeset_name(result_.ranges[k].name), [&](const Point& point) {
        return typeset_number(value_at(point.solution.parameters, k), digits_of_parameter);
      }));
    }
    columns.push_back(column(typeset_text("Mode"), [](const Point& point) {
      const Solution& s = point.solution;
      return typeset_text(mode_text(s.mode) + (s.second_mode.empty() ? "" : "; " + mode_text(s.second_mode)));
    }));
    for (size_t i = 0; i < std::min(result_.states.size(), most_state_columns); ++i)
      columns.push_back(
          column(typeset_name(result_.states[i]), [&](const Point& p) { return typeset_state(p, i); }));
    return columns;
  }

  /// Frequencies, periods and the coefficients that papers report.
  LatexColumns coefficients() const {
    LatexColumns columns;
    const auto add = [&](Typeset heading, const std::function<double(const Point&)>& value) {
      columns.push_back(column(std::move(heading), [&](const Point& point) {
        return typeset_number(value(point), digits_of_quantity);
      }));
    };
    const auto add_named = [&](Typeset heading, const char* name) {
      add(std::move(heading), [=](const Point& point) { return coefficient(point.solution, name); });
    };
    add({"$\\omega$", 2}, [](const Point& point) {
      const double first = coefficient(point.solution, "omega1");
      return std::isnan(first) ? point.solution.omega.value_or(no_value) : first;
    });
    add_named({"$\\omega_2$", 3}, "omega2");
    add(typeset_text("Period"),
        [](const Point& p) { return is_connection(p) ? no_value : p.solution.period.value_or(no_value); });
    add({"$l_1$", 2}, [](const Point& point) { return point.solution.l1.value_or(no_value); });
    add_named({"$l_2$", 2}, "l2");
    add({"$\\mathrm{Re}\\,\\lambda'$", 5},
        [](const Point& point) { return point.solution.speed.value_or(no_value); });
    add_named({"$\\mathrm{Re}\\,c_1$", 5}, "c1_re");
    add_named({"$\\mathrm{Im}\\,c_1$", 5}, "c1_im");
    add_named({"$\\mu_2$", 3}, "mu2");
    add_named({"$\\beta_2$", 3}, "beta2");
    add_named({"$T_2$", 3}, "T2");
    return columns;
  }

  /// The columns that hold anything, in as few tables as fit the width, and of like widths. Each begins with
  /// the labels.
  std::vector<LatexColumns> fitted_to_page(LatexColumns columns) const {
    std::erase_if(columns, [](const LatexColumn& each) {
      return std::ranges::all_of(each.cells, [](const Typeset& cell) { return cell.code.empty(); });
    });
    const LatexColumn labels = column(typeset_text("Point"), typeset_label, 'l');
    const auto packed = [&](double limit) {
      std::vector<LatexColumns> tables;
      double width = 0;
      for (const LatexColumn& each : columns) {
        if (tables.empty() || width + each.width() > limit) {
          tables.push_back({labels});
          width = labels.width();
        }
        tables.back().push_back(each);
        width += each.width();
      }
      return tables;
    };
    const size_t fewest = packed(page_width).size();
    constexpr double narrowing = 4;
    double limit = page_width;
    while (fewest > 1 && limit > page_width / 2 && packed(limit - narrowing).size() == fewest)
      limit -= narrowing;
    return packed(limit);
  }

  /// One table if that fits. Otherwise the coefficients stand apart.
  std::vector<LatexColumns> arranged() const {
    LatexColumns all = places();
    std::ranges::copy(coefficients(), std::back_inserter(all));
    std::vector<LatexColumns> tables = fitted_to_page(all);
    if (tables.size() == 1) return tables;
    tables = fitted_to_page(places());
    std::ranges::copy(fitted_to_page(coefficients()), std::back_inserter(tables));
    return tables;
  }

  /// A point that has nothing in these columns has no row.
  void add_tabulars(const LatexColumns& columns, std::vector<std::string>& tables) const {
    std::string alignments;
    std::vector<std::string> headings;
    for (const LatexColumn& each : columns) {
      alignments += each.alignment;
      headings.push_back(each.heading.code);
    }
    std::vector<std::string> rows;
    for (size_t k = 0; k < points_.size(); ++k) {
      std::vector<std::string> cells;
      for (const LatexColumn& each : columns) cells.push_back(each.cells[k].code);
      if (std::ranges::count(cells, "") + 1 < std::ssize(cells))
        rows.push_back(fmt::format("  {} \\\\\n", fmt::join(cells, " & ")));
    }
    for (size_t first = 0; first < rows.size(); first += rows_on_page) {
      tables.push_back(fmt::format(
          "\\begin{{tabular}}{{{}}}\n  \\hline\n  \\rule{{0pt}}{{2.4ex}}{} \\\\\n  \\hline\n  "
          "\\rule{{0pt}}{{2.4ex}}%\n{}  \\hline\n\\end{{tabular}}\n",
          alignments, fmt::join(headings, " & "),
          fmt::join(std::span(rows).subspan(first, std::min(rows_on_page, rows.size() - first)), "")));
    }
  }

  const Result& result_;
  std::vector<const Point*> points_;  // In order of the first parameter.
};

}  // namespace
}  // namespace taufold::output::table

namespace taufold {

std::string to_latex_table(const Result& result) {
  if (result.command == "simulate" || result.command == "sweep")
    throw InputError("error: a LaTeX table lists special points or equilibria, and the result of '" +
                     result.command + "' has none");
  return output::table::LatexTable(result).text();
}

}  // namespace taufold
