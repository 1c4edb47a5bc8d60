// The answer of a diagram in one parameter: what is stable where, and where that changes.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <map>
#include <set>

#include "output/attractors.hpp"
#include "output/fields.hpp"
#include "output/hull.hpp"
#include "output/spatial.hpp"
#include "output/table/cells.hpp"
#include "output/table/parts.hpp"
#include "output/table/regimes.hpp"
#include "output/table/wording.hpp"
#include "result/labels.hpp"

namespace taufold::output::table {
namespace {

constexpr size_t most_regimes = 8;
constexpr size_t most_intervals = 3;
constexpr int digits_of_value = 7;
constexpr int digits_of_period = 4;
// Cycles that are stable over less than this share of the range are a window. Of more than most_windows, none
// is told of by itself.
constexpr double window_share = 0.01;
constexpr int most_windows = 1;
// An overlap or a gap that is no wider than this share of the range may be the error of its ends.
constexpr double least_interval_share = 2e-8;

using Interval = std::array<double, 2>;

std::string capitalised(std::string text) {
  if (!text.empty() && text[0] >= 'a' && text[0] <= 'z') text[0] = static_cast<char>(text[0] - 'a' + 'A');
  return text;
}

std::string labels_in_words(const std::vector<const Point*>& points) {
  std::vector<std::string> labels;
  labels.reserve(points.size());
  for (const Point* point : points) labels.push_back(label_of(*point));
  return list_in_words(labels);
}

std::string branches_in_words(const Regime& regime) {
  std::set<int> ids;
  for (const results::StableStretch* stretch : regime.stretches) ids.insert(stretch->branch->id);
  std::vector<std::string> items;
  items.reserve(ids.size());
  for (const int id : ids) items.push_back(std::to_string(id));
  return (ids.size() == 1 ? "branch " : "branches ") + list_in_words(items);
}

/// A stable stretch that is only so because the count leaves out roots on the axis, as about a centre.
bool is_neutral(const Regime& regime) {
  return std::ranges::all_of(regime.at(0).rows,
                             [](const Solution* row) { return stability(*row) == "marginal"; });
}

/// What a supercritical bifurcation is known to give, though no branch of it is there.
std::string_view offspring(const Result& result, const Point& point) {
  if (criticality(point.solution) != "supercritical") return "";
  if (point.kind == Kind::turing) return "a stationary pattern";
  if (point.kind == Kind::torus) return is_map(result) ? "an invariant circle" : "a torus";
  return point.kind == Kind::hopf ? "small oscillations" : "a cycle of twice the period";
}

class LineAnswer {
 public:
  explicit LineAnswer(const Result& result)
      : result_(result),
        range_(result.ranges[0]),
        stretches_(results::stable_stretches(result)),
        regimes_(regimes_of(result, stretches_)) {}

  std::string text() {
    const std::vector<const Regime*> told = choose_regimes();
    for (const Regime* regime : told) tell_regime(*regime, told);
    tell_rest(told);
    tell_coexistence();
    for (const std::string& sentence : attractors_in_words(result_)) say(sentence);
    tell_gaps();
    return text_.empty() ? "" : "\n" + text_;
  }

 private:
  void say(const std::string& sentence, std::string_view indent = "") {
    text_ += fmt::format("  {}{}.\n", indent, capitalised(sentence));
  }

  double share(const Interval& interval) const {
    return results::place_in_range(range_, interval[1]) - results::place_in_range(range_, interval[0]);
  }

  /// The equilibria, and then the cycles that hold longest.
  std::vector<const Regime*> choose_regimes() const {
    const auto is_window = [&](const Regime& regime) {
      const auto adjoins = [&](const Regime& other) {
        return !other.is_cycle() && (follows(regime, other) || follows(other, regime));
      };
      return regime.is_cycle() && share(regime.values) < window_share &&
             std::ranges::none_of(regimes_, adjoins);
    };
    const bool tells_windows = std::ranges::count_if(regimes_, is_window) <= most_windows;
    std::vector<const Regime*> chosen;
    for (const Regime& regime : regimes_) {
      if (tells_windows || !is_window(regime)) chosen.push_back(&regime);
    }
    const auto rank = [&](const Regime* regime) {
      const double width = share(regime->values);
      return std::pair(regime->is_cycle(), std::isfinite(width) ? -width : 0);
    };
    std::stable_sort(chosen.begin(), chosen.end(),
                     [&](const auto* a, const auto* b) { return rank(a) < rank(b); });
    chosen.resize(std::min(chosen.size(), most_regimes));
    std::sort(chosen.begin(), chosen.end());
    return chosen;
  }

  /// With enough digits to tell its ends apart.
  std::string interval_in_words(const Interval& interval, bool has_low, bool has_high) const {
    const bool is_narrow = rounded(interval[0], digits_of_value) == rounded(interval[1], digits_of_value);
    const auto number = [&](double value) {
      return is_narrow ? precise(value) : rounded(value, digits_of_value);
    };
    return fmt::format("{} {} {} {} {}", number(interval[0]), has_low ? "≤" : "<", range_.name,
                       has_high ? "≤" : "<", number(interval[1]));
  }

  std::string intervals_in_words(const std::vector<Interval>& intervals) const {
    if (intervals.size() > most_intervals)
      return fmt::format("{} parts of {}", intervals.size(),
                         interval_in_words({intervals.front()[0], intervals.back()[1]}, true, true));
    std::vector<std::string> items;
    items.reserve(intervals.size());
    for (const Interval& each : intervals)
      items.push_back(interval_in_words(each, each[0] == range_.low, each[1] == range_.high));
    return list_in_words(items);
  }

  std::string value_in_words(double value) const {
    return range_.name + " = " + rounded(value, digits_of_value);
  }

  std::string noun(bool is_cycle, bool plural) const {
    if (is_cycle)
      return std::string(is_stroboscopic(result_) ? "periodic response" : "cycle") + (plural ? "s" : "");
    if (is_map(result_)) return plural ? "fixed points" : "fixed point";
    return std::string(result_.form == "diffusion" ? "uniform " : "") +
           (plural ? "equilibria" : "equilibrium");
  }

  /// The signs of its states name an equilibrium, unless another that is stable beside it has the same.
  std::string equilibrium_name(const Regime& regime) const {
    if (result_.states.empty()) return "the system";
    if (regime.copies > 1) return results::number_in_words(regime.copies) + " " + noun(false, true);
    std::string name = signs_in_words(result_, regime.at(0));
    const auto is_namesake = [&](const Regime& other) {
      const bool meets = other.values[0] <= regime.values[1] && regime.values[0] <= other.values[1];
      return &other != &regime && !other.is_cycle() && meets && signs_in_words(result_, other.at(0)) == name;
    };
    if (name.empty() || std::ranges::any_of(regimes_, is_namesake))
      name = extent_in_words(result_, regime.at(0));
    return "the " + noun(false, false) + (name.empty() ? "" : " with " + name);
  }

  std::string cycle_name(const Regime& regime) const {
    const bool is_cascade = !regime.doublings.empty();
    std::string name = is_cascade          ? "a cascade of " + noun(true, true)
                       : regime.copies > 1 ? results::number_in_words(regime.copies) + " " + noun(true, true)
                                           : "a " + noun(true, false);
    const std::string signs = signs_in_words(result_, regime.at(0));
    return signs.find("= 0") == std::string::npos ? name : name + " with " + signs;
  }

  std::string name_of(const Regime& regime) const {
    return regime.is_cycle() ? cycle_name(regime) : equilibrium_name(regime);
  }

  std::string successor_name(const Regime& regime, const Regime& next) const {
    std::string name = name_of(next);
    if (!next.is_cycle() || !next.doublings.empty()) return name;
    name.insert(name.find(' '), " stable");
    if (!regime.is_cycle() || regime.points[1].front()->kind != Kind::period_doubling) return name;
    return name + (end_of_branch(regime.at(1), 1) ? " of half the period" : " of twice the period");
  }

  static std::string periods_in_words(const Regime& regime) {
    Hull periods;
    bool is_endless = false;
    for (const results::StableStretch* stretch : regime.stretches) {
      for (const Solution* row : stretch->rows) periods.add(row->period.value_or(no_value));
      for (const int side : {0, 1})
        is_endless = is_endless || end_of_branch(*stretch, side) == End::homoclinic;
    }
    if (periods.empty()) return "";
    const std::string low = rounded(periods.low, digits_of_period);
    const std::string high = rounded(periods.high, digits_of_period);
    return ", period " + low + (is_endless ? " and up" : low == high ? "" : " to " + high);
  }

  void tell_regime(const Regime& regime, const std::vector<const Regime*>& told) {
    const bool plural = regime.copies > 1 && regime.doublings.empty();
    const bool is_again = std::ranges::any_of(told, [&](const Regime* other) {
      return other->at(0).branch == regime.at(0).branch && other->values[1] < regime.values[0] &&
             !regime.is_cycle() && name_of(*other) == name_of(regime);
    });
    say(fmt::format(
        "{} ({}{}) {} {}stable {}for {}{}", name_of(regime), branches_in_words(regime),
        periods_in_words(regime), plural ? "are" : "is", is_neutral(regime) ? "neutrally " : "",
        is_again ? "again " : "",
        interval_in_words(regime.values, regime.points[0].empty(), regime.points[1].empty()),
        regime.doublings.empty() ? "" : ", with doublings at " + labels_in_words(regime.doublings)));
    const bool is_introduced =
        std::ranges::any_of(told, [&](const Regime* other) { return follows(*other, regime); });
    for (const int side : {0, 1}) {
      if (regime.points[side].empty()) {
        tell_plain_end(regime, side, plural);
      } else if (side == 1 || !is_introduced) {
        tell_bifurcation(regime, side, plural);
      }
    }
  }

  void tell_plain_end(const Regime& regime, int side, bool plural) {
    const std::optional<End> end = end_of_branch(regime.at(side), side);
    if (end == End::range) return;
    const std::string_view event = end == End::domain         ? "the domain ends"
                                   : end == End::negative_lag ? "a lag reaches zero"
                                   : end == End::unbounded  ? (plural ? "they have grown too large to follow"
                                                                      : "it has grown too large to follow")
                                   : end == End::homoclinic ? "the period grows without bound"
                                   : end == End::joined     ? "the branch meets another"
                                   : end                    ? "the branch was followed no further"
                                                            : "stability changes, or is unknown beyond";
    say(fmt::format("at {} {}", value_in_words(regime.values[side]), event), "  ");
  }

  void tell_bifurcation(const Regime& regime, int side, bool plural) {
    const Point& point = *regime.points[side].front();
    const Solution& solution = point.solution;
    std::string details = point_in_words(point);
    if (!solution.mode.empty()) details += ", " + modes_in_words(solution);
    if (solution.omega) details += ", omega = " + rounded(*solution.omega, digits_of_value);

    const bool goes_on = !end_of_branch(regime.at(side), side) && point.kind != Kind::fold &&
                         point.kind != Kind::cycle_fold && regime.points[side].size() == regime.copies;
    const std::string_view verb = side == 0 ? (goes_on ? "gain" : "begin") : (goes_on ? "lose" : "end");
    std::vector<std::string> successors;
    for (const Regime& other : regimes_) {
      if (side == 1 && follows(regime, other)) successors.push_back(successor_name(regime, other));
    }
    if (side == 1 && goes_on && successors.empty() && !offspring(result_, point).empty())
      successors.emplace_back(offspring(result_, point));
    say(fmt::format(
            "{} {}{}{} at {}, {} ({}){}", plural ? "they" : "it", verb, plural ? "" : "s",
            goes_on ? " stability" : "", labels_in_words(regime.points[side]),
            value_in_words(regime.values[side]), details,
            successors.empty() ? "" : (goes_on ? ", to " : ", giving way to ") + list_in_words(successors)),
        "  ");
  }

  void tell_rest(const std::vector<const Regime*>& told) {
    Hull extent;
    bool are_cycles = true;
    for (const Regime& regime : regimes_) {
      if (std::ranges::count(told, &regime) > 0) continue;
      for (const double value : regime.values) extent.add(value);
      are_cycles = are_cycles && regime.is_cycle();
    }
    if (extent.empty()) return;
    say(fmt::format("other {} are stable over shorter stretches within {}; see the branches below",
                    are_cycles ? noun(true, true) : "solutions",
                    interval_in_words({extent.low, extent.high}, true, true)));
  }

  /// The intervals over which the number of stable solutions passes the test.
  template <class Test>
  std::vector<Interval> intervals_where(const Test& test) const {
    std::map<double, int> changes{{range_.low, 0}, {range_.high, 0}};
    for (const results::StableStretch& stretch : stretches_) {
      ++changes[stretch.values[0]];
      --changes[stretch.values[1]];
    }
    std::vector<Interval> intervals;
    int count = 0;
    for (auto each = changes.begin(); std::next(each) != changes.end(); ++each) {
      count += each->second;
      if (!test(count)) continue;
      if (intervals.empty() || share({intervals.back()[1], each->first}) > least_interval_share)
        intervals.push_back({each->first, each->first});
      intervals.back()[1] = std::next(each)->first;
    }
    std::erase_if(intervals, [&](const Interval& each) { return !(share(each) > least_interval_share); });
    return intervals;
  }

  void tell_coexistence() {
    const std::vector<Interval> intervals = intervals_where([](int count) { return count > 1; });
    if (intervals.empty()) return;
    const bool are_more = !intervals_where([](int count) { return count > 2; }).empty();
    say(fmt::format("{} for {}",
                    are_more ? "several stable solutions coexist (multistability)"
                             : "two stable solutions coexist (bistability)",
                    intervals_in_words(intervals)));
  }

  void tell_gaps() {
    std::vector<Interval> gaps = intervals_where([](int count) { return count == 0; });
    // A gap between the values that were searched is taken for part of what they found beside it.
    const std::vector<double> searched = searched_values(result_);
    std::erase_if(gaps, [&](const Interval& gap) {
      const auto first = std::ranges::upper_bound(searched, gap[0]);
      const auto last = std::ranges::lower_bound(searched, gap[1]);
      const double low = first == searched.begin() || first < last ? gap[0] : *(first - 1);
      const double high = last == searched.end() || first < last ? gap[1] : *last;
      return std::ranges::any_of(result_.attractors, [&](const Attractor& each) {
        return !each.branch && each.parameters.at(0) >= low && each.parameters[0] <= high;
      });
    });
    if (gaps.empty()) return;
    const bool has_cycles = !result_.attractors.empty() || is_stroboscopic(result_) ||
                            std::ranges::count(result_.branches, Kind::cycle, &Branch::kind) > 0;
    say(fmt::format("no stable {} was found for {}", has_cycles ? "solution" : noun(false, false),
                    intervals_in_words(gaps)));
  }

  const Result& result_;
  const Range& range_;
  std::vector<results::StableStretch> stretches_;
  std::vector<Regime> regimes_;
  std::string text_;
};

}  // namespace

std::string answer_along_line(const Result& result) { return LineAnswer(result).text(); }

}  // namespace taufold::output::table
