#include "cycles/collocation/periodic_solver.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/krylov.hpp"
#include "linalg/work.hpp"

namespace taufold::cycles {
namespace {

constexpr double most_growth = 1e4;  // Within a segment; as many digits are lost.
// GMRES stops at |residual| <= this * |right-hand side|, so that tangents are as good as a direct solver's.
constexpr double gmres_tolerance = 1e-11;
// So many operations of the condensed matrix's LU are in the price of the steps, and so many more make a unit
// of the WorkMeter.
constexpr double operations_in_steps = 1e7;
constexpr double operations_in_unit = 600;

}  // namespace

// Past this size the condensed matrix costs more to form than GMRES does, unless it is long and thin.
bool PeriodicSolver::iterative() const { return kept_ > 150 * std::ssize(segments_) && kept_ > 200; }

bool PeriodicSolver::factor(const Variational& steps, std::vector<Lanes> columns,
                            std::vector<Vector> borders) {
  steps_ = &steps;
  borders_ = std::move(borders);
  border_sizes_.clear();
  for (Vector& border : borders_) border /= border_sizes_.emplace_back(border.lpNorm<1>());
  solution_.resize(steps.past() + steps.size() + steps.states());
  scalar_columns_ = std::move(columns);
  cut_into_segments();
  link_segments();
  if (iterative()) return true;

  charge_for_factoring();
  solutions_.resize(solution_.size());
  condensed_.reset(kept_ + scalars(), scalars());
  for (int k = 0; k < kept_; ++k) condensed_.add(k, k, -1);
  for (int r = 0; r < scalars(); ++r) {
    for (int q = 0; q < scalars(); ++q) condensed_.add(kept_ + r, kept_ + q, borders_[r][steps.size() + q]);
  }
  for (const Segment& segment : segments_) condense(segment);
  return condensed_.factor();
}

// With many segments, each shorter than a lag, nearly all values are kept, and their LU dwarfs all else. It
// cannot be interrupted, so it is paid for beforehand. As for steps, large systems pay less than in
// proportion.
void PeriodicSolver::charge_for_factoring() const {
  constexpr double fill = 6;  // By which a sparse LU acts as if the rows were wider.
  double entries = 0;
  for (const Segment& segment : segments_)
    entries += static_cast<double>(segment.inputs.size() * segment.outputs.size());
  const double width = std::min<double>(kept_, fill * entries / kept_);
  const double operations = 2 * kept_ * width * width / 3 - operations_in_steps;
  if (!(operations > 0)) return;
  linalg::WorkMeter::charge(
      std::llround(operations / operations_in_unit * steps_->weight() / steps_->states()));
  linalg::cancellation_point(std::llround(operations));
}

// The response to a forcing without pattern shows the worst growth from anywhere in the segment.
void PeriodicSolver::cut_into_segments() {
  const int stride = steps_->degree() * steps_->states();
  if (probe_.size() < steps_->size()) probe_ = linalg::scattered(2 * steps_->size());
  double* solution = solution_.data() + steps_->past();
  segments_.clear();
  bool grown = true;
  for (int i = 0; i < steps_->intervals(); ++i) {
    if (grown) {
      std::ranges::fill(solution_, 0.0);
      segments_.push_back({i, i});
    }
    steps_->advance(i, solution, probe_.data());
    segments_.back().end = i + 1;
    grown = Eigen::Map<Vector>(solution + i * stride + steps_->states(), stride).lpNorm<Eigen::Infinity>() >
            most_growth;
  }
}

void PeriodicSolver::link_segments() {
  const int size = steps_->size();
  const int n = steps_->states();
  std::vector<int> number(size, -1);  // By index within the period.
  kept_ = 0;
  for (Segment& segment : segments_) {
    for (const int index : steps_->inputs(segment.first, segment.end)) {
      int& kept = number[(index % size + size) % size];
      if (kept < 0) kept = kept_++;
      segment.inputs.push_back({index, kept});
    }
    std::ranges::sort(segment.inputs, {}, &Link::kept);
  }
  const int stride = steps_->degree() * n;
  for (Segment& segment : segments_) {
    for (int index = segment.first * stride + n; index < segment.end * stride + n; ++index) {
      const int kept = number[index < size ? index : index - size];
      if (kept >= 0) segment.outputs.push_back({index, kept});
    }
  }
}

// Steps through the segment with a unit value for each scalar and each input, a lane for each.
void PeriodicSolver::condense(const Segment& segment) {
  Lanes* solutions = solutions_.data() + steps_->past();
  std::vector<int> columns;
  columns.reserve(lane_count);
  for (int q = 0; q < scalars(); ++q) columns.push_back(kept_ + q);
  const Lanes* forcing = scalar_columns_.data();
  for (auto next = segment.inputs.begin(); next != segment.inputs.end(); columns.clear(), forcing = nullptr) {
    for (const Link& input : segment.inputs) solutions[input.index].setZero();
    // The scalars' columns belong on the other side of the equations, so their lanes come out negated.
    for (; next != segment.inputs.end(); ++next) {
      if (columns.empty() || columns.back() != next->kept) {
        if (columns.size() == lane_count) break;
        columns.push_back(next->kept);
      }
      solutions[next->index][std::ssize(columns) - 1] = 1;
    }
    for (int i = segment.first; i < segment.end; ++i) steps_->advance(i, solutions, forcing);
    add_columns(segment, columns);
  }
}

void PeriodicSolver::add_columns(const Segment& segment, std::span<const int> columns) {
  const Lanes* solutions = solutions_.data() + steps_->past();
  const auto add_row = [&](int row, const Lanes& values) {
    for (int lane = 0; lane < std::ssize(columns); ++lane) {
      condensed_.add(row, columns[lane], columns[lane] < kept_ ? values[lane] : -values[lane]);
    }
  };
  for (const Link& output : segment.outputs) add_row(output.kept, solutions[output.index]);
  for (int r = 0; r < scalars(); ++r) add_row(kept_ + r, weigh(borders_[r], segment, solutions));
}

// The segment's share of border . solution. The last node of the period is node 0 again.
template <typename Lane>
Lane PeriodicSolver::weigh(const Vector& border, const Segment& segment, const Lane* solution) const {
  const int n = steps_->states();
  const int size = steps_->size();
  const int first = (segment.first * steps_->degree() + 1) * n;
  const int end = (segment.end * steps_->degree() + 1) * n;
  Lane sum = border[first] * solution[first];
  for (int k = first + 1; k < std::min(end, size); ++k) sum += border[k] * solution[k];
  for (int k = size; k < end; ++k) sum += border[k - size] * solution[k];
  return sum;
}

// Steps through all segments from the given kept values and scalars. Returns the condensed equations: by how
// much the kept values are missed, and the borders' values.
Vector PeriodicSolver::sweep(const Vector& unknowns, const double* forcing) {
  const int size = steps_->size();
  Lanes weights = Lanes::Zero();
  weights.head(scalars()) = unknowns.tail(scalars());
  forcing_.resize(size);
  for (int k = 0; k < size; ++k)
    forcing_[k] = (forcing ? forcing[k] : 0) - (scalar_columns_[k] * weights).sum();

  double* solution = solution_.data() + steps_->past();
  Vector equations = -unknowns;
  for (int r = 0; r < scalars(); ++r)
    equations[kept_ + r] = borders_[r].tail(scalars()).dot(unknowns.tail(scalars()));
  for (const Segment& segment : segments_) {
    for (const Link& input : segment.inputs) solution[input.index] = unknowns[input.kept];
    for (int i = segment.first; i < segment.end; ++i) steps_->advance(i, solution, forcing_.data());
    for (const Link& output : segment.outputs) equations[output.kept] += solution[output.index];
    for (int r = 0; r < scalars(); ++r) equations[kept_ + r] += weigh(borders_[r], segment, solution);
  }
  return equations;
}

void PeriodicSolver::solve(Vector& x) {
  const int size = steps_->size();
  const int n = steps_->states();
  Vector unknowns = Vector::Zero(kept_ + scalars());
  if (!x.head(size).isZero(0)) unknowns = -sweep(unknowns, x.data());
  for (int r = 0; r < scalars(); ++r) unknowns[kept_ + r] += x[size + r] / border_sizes_[r];
  if (iterative()) {
    linalg::solve_iteratively([this](Vector& v) { v = sweep(v, nullptr); }, unknowns, gmres_tolerance);
  } else {
    condensed_.solve(unknowns);
  }
  sweep(unknowns, x.data());
  const Eigen::Map<const Vector> solution(solution_.data() + steps_->past(), size + n);
  x << solution.tail(n), solution.segment(n, size - n), unknowns.tail(scalars());
}

}  // namespace taufold::cycles
