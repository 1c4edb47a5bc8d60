#include "simulation/rows.hpp"

#include <algorithm>
#include <cmath>

namespace taufold::simulation {
namespace {

constexpr int looks_per_step = 16;
constexpr double fewest_rows = 500;
// A curve may leave its tangent by this fraction of its range, and so the chord by a quarter of it.
constexpr double visible_bend = 2e-3;
// A range counts as at least least_range * |value|, so that the error of a state at rest makes no bends.
constexpr double least_range = 1e-6;
// No bend counts while t - start < opening * duration, which is less than a dot of the time axis.
constexpr double opening = 1e-4;
// An evenly spaced row needs end - t >= last_gap * spacing, or rounding could put it beside the last row.
constexpr double last_gap = 1e-6;
constexpr std::size_t rows_between_polls = 1 << 12;
constexpr std::size_t most_rows = 200'000;
constexpr std::size_t most_values = 10'000'000;

}  // namespace

Rows::Rows(double start, double end, std::optional<double> spacing)
    : start_(start), end_(end), spacing_(spacing) {}

void Rows::sample(Field& field, const Segment& step, double time, std::vector<double>& row) {
  const double fraction = (time - step.time) / step.length;
  const StageWeights weights = basis(fraction);
  row.resize(1 + field.size() + field.aux_count());
  row[0] = time;
  for (int i = 0; i < field.size(); ++i) row[1 + i] = step.value(i, weights);
  if (field.aux_count() == 0) return;
  field.load(step, fraction);
  field.aux(std::span(row).subspan(1 + field.size()));
}

bool Rows::observe(Field& field, const Segment& step, double end, const std::function<bool()>& cancelled) {
  if (end < start_) return true;
  if (columns_.empty()) {
    sample(field, step, start_, latest_);
    columns_.resize(latest_.size());
    low_ = high_ = latest_;
    keep(latest_);
  }
  if (spacing_) {
    // The row at the very end is added by finish, so none is put within rounding of it.
    const auto next = [&] { return start_ + static_cast<double>(columns_[0].size()) * *spacing_; };
    while (next() <= std::min(end, end_ - last_gap * std::min(*spacing_, end_ - start_))) {
      sample(field, step, next(), candidate_);
      keep(candidate_);
      if (columns_[0].size() % rows_between_polls == 0 && cancelled && cancelled()) return false;
    }
    sample(field, step, end, latest_);
  } else {
    const double covered = (end - step.time) / (end_ - start_);
    const int looks = std::max(looks_per_step, static_cast<int>(4 * fewest_rows * covered));
    for (int i = 1; i < looks; ++i) {
      const double time = step.time + (end - step.time) * i / looks;
      if (time >= next_look()) consider(field, step, time);
    }
    consider(field, step, end);
  }
  return true;
}

double Rows::next_look() const {
  if (columns_.empty()) return start_;
  if (spacing_) return start_ + static_cast<double>(columns_[0].size()) * *spacing_;
  return slope_.empty() ? start_ : columns_[0].back() + least_gap_;
}

// Keeps the point before this one if the line from the last row cannot be drawn on to this one.
void Rows::consider(Field& field, const Segment& step, double time) {
  if (time <= latest_[0]) return;
  sample(field, step, time, candidate_);
  for (std::size_t c = 1; c < columns_.size(); ++c) {
    if (!std::isfinite(candidate_[c])) continue;
    low_[c] = std::fmin(low_[c], candidate_[c]);
    high_[c] = std::fmax(high_[c], candidate_[c]);
  }
  const double gap = time - columns_[0].back();
  const bool too_long = gap > (end_ - start_) / fewest_rows;
  if (!slope_.empty() && gap > least_gap_ && (too_long || bends(candidate_))) {
    keep(latest_);
    if (columns_[0].size() >
        std::max(std::min(most_rows, most_values / columns_.size()), std::size_t{1500})) {
      thin();
    }
  }
  if (slope_.empty()) {
    for (std::size_t c = 0; c < columns_.size(); ++c) {
      slope_.push_back((candidate_[c] - latest_[c]) / (time - latest_[0]));
    }
  }
  std::swap(latest_, candidate_);
}

bool Rows::bends(const std::vector<double>& row) const {
  const double gap = row[0] - columns_[0].back();
  // While the ranges are still small, only what would show on the whole time axis counts.
  if (row[0] - start_ < opening * (end_ - start_)) return false;
  for (std::size_t c = 1; c < columns_.size(); ++c) {
    const double range = high_[c] - low_[c] + least_range * std::abs(row[c]);
    if (std::abs(row[c] - columns_[c].back() - gap * slope_[c]) > visible_bend * range) return true;
  }
  return false;
}

void Rows::keep(const std::vector<double>& row) {
  for (std::size_t c = 0; c < columns_.size(); ++c) columns_[c].push_back(row[c]);
  slope_.clear();
}

// Drops every other row, and keeps later rows as far apart as those left.
void Rows::thin() {
  const std::size_t left = (columns_[0].size() + 1) / 2;
  for (auto& column : columns_) {
    const double last = column.back();
    for (std::size_t i = 0; i < left; ++i) column[i] = column[2 * i];
    column.resize(left);
    column.back() = last;
  }
  least_gap_ = (columns_[0].back() - start_) / static_cast<double>(left);
}

std::vector<std::vector<double>> Rows::finish() {
  if (!columns_.empty() && latest_[0] > columns_[0].back()) keep(latest_);
  return std::move(columns_);
}

}  // namespace taufold::simulation
