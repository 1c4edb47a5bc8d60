#include "output/report/excerpt.hpp"

#include <algorithm>

#include "output/fields.hpp"
#include "output/thinning.hpp"

namespace taufold::output {
namespace {

constexpr std::size_t most_trajectory_values = 300'000;
constexpr std::size_t fewest_roots = 8;  // So many are kept to draw against the parameter.
constexpr std::size_t fewest_peaks = 16;
constexpr std::size_t most_listed_entries = 1 << 14;
constexpr std::size_t most_source_bytes = 1 << 18;

// The levels from which each kind of content halves from level to level.
constexpr int thin_branch_details = 0;
constexpr int thin_point_details = 5;
constexpr int thin_rows = 9;

class Excerpter {
 public:
  Excerpter(const Result& result, std::span<const std::string> shown, int level)
      : result_(result),
        level_(level),
        states_(places(result.states, shown)),
        aux_(places(result.aux, shown)) {}

  Result make() const {
    Result excerpt{.command = result_.command,
                   .model_name = result_.model_name,
                   .source = result_.source.substr(0, most_source_bytes),
                   .states = picked(result_.states, states_),
                   .aux = picked(result_.aux, aux_),
                   .parameters = first_of(result_.parameters, most_listed_entries),
                   .ranges = result_.ranges,
                   .trajectory = envelope(result_.trajectory),
                   .notes = first_of(result_.notes, most_listed_entries / stride(thin_rows)),
                   .warnings = result_.warnings,
                   .form = result_.form};
    excerpt.notes.emplace_back(
        "to stay small, this report shows only part of the result; result.json has all of it");
    for (const Branch& branch : result_.branches) excerpt.branches.push_back(thinned(branch));
    for (std::size_t i = 0; i < result_.points.size(); ++i) {
      const Point& point = result_.points[i];
      const bool is_mark = point.kind == Kind::mark;
      if (i % stride(is_mark ? thin_rows : thin_rows + 5) != 0) continue;
      const bool detailed = i % stride(is_mark ? thin_point_details : thin_rows) == 0;
      excerpt.points.push_back(point);
      excerpt.points.back().solution = narrowed(point.solution, detailed);
    }
    for (Region region : result_.regions) {
      for (Solution& solution : region.equilibria) solution = narrowed(solution, false);
      for (Solution& solution : region.cycles) solution = narrowed(solution, false);
      region.boundary = every(region.boundary, stride(thin_rows));
      for (Outline& hole : region.holes) hole = every(hole, stride(thin_rows));
      excerpt.regions.push_back(std::move(region));
    }
    for (std::size_t i = 0; i < result_.attractors.size(); i += stride(thin_rows)) {
      Attractor& attractor = excerpt.attractors.emplace_back(result_.attractors[i]);
      for (auto* values : {&attractor.min, &attractor.max}) *values = picked(*values, states_);
      attractor.peaks = picked(attractor.peaks, states_);
      for (std::vector<double>& peaks : attractor.peaks)
        peaks = first_of(peaks, std::max(peaks.size() / stride(thin_point_details), fewest_peaks));
    }
    return excerpt;
  }

 private:
  using Places = std::vector<std::size_t>;

  std::size_t stride(int from_level) const { return std::size_t{1} << std::max(level_ - from_level, 0); }

  static Places places(const std::vector<std::string>& names, std::span<const std::string> shown) {
    Places found;
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (std::ranges::count(shown, names[i]) > 0) found.push_back(i);
    }
    return found;
  }

  template <class T>
  static std::vector<T> picked(const std::vector<T>& all, const Places& chosen) {
    std::vector<T> part;
    for (const std::size_t i : chosen) {
      if (i < all.size()) part.push_back(all[i]);
    }
    return part;
  }

  template <class T>
  static std::vector<T> first_of(const std::vector<T>& all, std::size_t count) {
    return {all.begin(), all.begin() + std::min(count, all.size())};
  }

  static Outline every(const Outline& outline, std::size_t apart) {
    Outline part;
    for (std::size_t i = 0; i < outline.size(); ++i) {
      if (i % apart == 0 || i + 1 == outline.size() || outline.size() < 8 * apart) part.push_back(outline[i]);
    }
    return part;
  }

  Trajectory envelope(const Trajectory& whole) const {
    if (whole.t.empty()) return {};
    std::vector<std::span<const double>> columns;
    for (const auto& [all, chosen] : {std::tie(whole.state, states_), std::tie(whole.aux, aux_)}) {
      for (const std::size_t i : chosen) {
        if (i < all.size()) columns.emplace_back(all[i]);
      }
    }
    const std::size_t most_rows = most_trajectory_values / (columns.size() + 1) / stride(0);
    // A group keeps at most two rows for each column, but those of related columns often coincide.
    Places rows;
    for (std::size_t groups = most_rows; groups > 0; groups = groups * 2 / 3) {
      rows = extreme_rows(columns, groups);
      if (rows.size() <= most_rows) break;
    }
    Trajectory part{picked(whole.t, rows)};
    for (const std::size_t i : states_) part.state.push_back(picked(whole.state.at(i), rows));
    for (const std::size_t i : aux_) {
      if (i < whole.aux.size()) part.aux.push_back(picked(whole.aux[i], rows));
    }
    return part;
  }

  Solution narrowed(Solution solution, bool detailed) const {
    for (auto* values : {&solution.state, &solution.min, &solution.max}) *values = picked(*values, states_);
    solution.winding = picked(solution.winding, states_);
    solution.aux = picked(solution.aux, aux_);
    const std::size_t roots =
        detailed ? std::max(most_listed_entries / stride(thin_point_details), fewest_roots) : fewest_roots;
    for (const SpectrumField& field : spectrum_fields)
      solution.*field.member = first_of(solution.*field.member, roots);
    Trajectory& profile = solution.profile;
    profile.state = picked(profile.state, detailed ? states_ : Places());
    profile.aux = picked(profile.aux, aux_);
    if (detailed || profile.t.empty()) return solution;
    // The diagram of an aux quantity needs its extremes over each cycle.
    profile.t = {profile.t.front(), profile.t.back()};
    for (std::vector<double>& values : profile.aux) {
      if (!values.empty()) values = {std::ranges::min(values), std::ranges::max(values)};
    }
    return solution;
  }

  /// The ends stay, and both sides of each change of stability.
  Branch thinned(const Branch& branch) const {
    Branch part{branch.id, branch.kind, branch.ends};
    const std::vector<Solution>& rows = branch.solutions;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const bool kept = i % stride(thin_rows) == 0 || i + 1 == rows.size() ||
                        rows[i].unstable != rows[i - 1].unstable || rows[i].unstable != rows[i + 1].unstable;
      if (kept) part.solutions.push_back(narrowed(rows[i], i % stride(thin_branch_details) == 0));
    }
    return part;
  }

  const Result& result_;
  int level_;
  Places states_;
  Places aux_;
};

}  // namespace

Result make_excerpt(const Result& result, std::span<const std::string> shown, int level) {
  return Excerpter(result, shown, level).make();
}

}  // namespace taufold::output
