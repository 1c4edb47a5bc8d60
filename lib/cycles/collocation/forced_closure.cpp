#include "cycles/collocation/forced_closure.hpp"

#include <algorithm>

#include "linalg/eigenvalues.hpp"

namespace taufold::cycles {
namespace {

// A point lies on a switch if |difference| <= on_switch, in the orbit's periods: the rounding of both.
constexpr double on_switch = 1e-12;
// Tied points that meet are kept this far apart, and an interval is entered this far to be past a switch.
constexpr double least_stretch = 1e-11;
constexpr double past_switch = 4e-12;
// A switch has moved far after this share of the mean spacing of the switches.
constexpr double far_move = 0.1;
// A stretch that holds a whole number of intervals, but for this rounding, gets no more.
constexpr double count_rounding = 1e-6;

// Gauss collocation errs by about mode_error * |z / 2|^mode_order in a mode exp(z s) over one interval. That
// is the true error at |z| = 2, and nearly so for the |z| from 1 to 4 that the tolerances ask for.
constexpr double mode_error = 5e-9;
constexpr double mode_order = 10;
// A mode that decays by more than exp(-lost_decay) in a period of the forcing is no leading multiplier's.
constexpr double lost_decay = 30;
// The mesh follows no mode beyond this rate in a period of the forcing, nor those of more states. The
// multipliers' own subdivision takes over.
constexpr double fastest_followed = 150;
constexpr int most_states_followed = 12;
// A term that swings by less than this share of its size is measured as if it swung so much.
constexpr double least_term_swing = 1e-3;

// The fastest of the modes that last, with the coefficients frozen at a point and the delayed terms taken in
// phase and against it.
double fastest_lasting_rate(const Field& field, int point, int periods) {
  const Pattern& pattern = field.pattern();
  const int n = field.system().size();
  double fastest = 0;
  for (const double sign : {1.0, -1.0}) {
    Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(n, n);
    int entry = 0;
    for (const auto& [row, state] : pattern.current) matrix(row, state) += field.derivative(entry++, point);
    for (const auto& [row, term] : pattern.delayed)
      matrix(row, pattern.terms[term].state) += sign * field.derivative(entry++, point);
    for (const auto rate :
         n == 2 ? linalg::eigenvalues_of_two_by_two(matrix(0, 0), matrix(0, 1), matrix(1, 0), matrix(1, 1))
                : linalg::unsorted_eigenvalues(matrix)) {
      // It fades out, so that the error is continuous along a branch.
      const double weight = std::clamp(2 + 2 * rate.real() / (lost_decay * periods), 0.0, 1.0);
      fastest = std::max(fastest, weight * std::abs(rate));
    }
    if (pattern.delayed.empty()) break;
  }
  return std::min(fastest, fastest_followed * periods);
}

// The point of the mesh at this time, if there is one.
std::optional<int> point_at(const Mesh& mesh, double time) {
  const auto point = std::ranges::lower_bound(mesh.points, time - on_switch);
  if (point == mesh.points.end() || *point > time + on_switch) return {};
  return static_cast<int>(point - mesh.points.begin());
}

}  // namespace

ForcedClosure::ForcedClosure(const model::Forcing& forcing, int periods, const Mesh& mesh,
                             std::span<const double> parameters)
    : forcing_(&forcing),
      periods_(periods),
      first_mesh_(mesh),
      first_switches_(forcing.switches(parameters)),
      parameters_(parameters.begin(), parameters.end()),
      switches_(first_switches_),
      mesh_(mesh) {
  const std::vector<double> times = switch_times();
  for (std::size_t k = 0; k < times.size(); ++k) {
    const int point = point_at(mesh, times[k]).value_or(0);
    if (point > (ties_.empty() ? 0 : ties_.back().point) && point < mesh.intervals())
      ties_.push_back({point, k % switches_.size()});
  }
}

double ForcedClosure::period_excess(const OrbitLayout& layout, const Vector& u) const {
  return u[layout.period_index()] - std::log(periods_ * forcing_->period(layout.parameters(u)));
}

Vector ForcedClosure::period_row(const OrbitLayout& layout, const Vector& u) const {
  Vector row = Vector::Unit(u.size(), layout.period_index());
  const std::vector<double> gradient = forcing_->period_gradient(layout.parameters(u));
  for (int p = 0; p < std::ssize(gradient); ++p) row[layout.parameter_index(p)] = -gradient[p];
  return row;
}

std::vector<double> ForcedClosure::switch_times() const {
  std::vector<double> times;
  for (int period = 0; period < periods_; ++period) {
    for (const double phase : switches_) times.push_back((period + phase) / periods_);
  }
  return times;
}

// How far each of the first switches has moved in phase. While their number stays, so does their order.
std::vector<double> ForcedClosure::displacements() const {
  const std::size_t count = first_switches_.size();
  const auto between = [&](std::size_t first, double now) {
    return std::remainder(now - first_switches_[first], 1.0);
  };
  std::vector<double> best(count, 0.0);
  if (switches_.size() != count) {
    for (std::size_t k = 0; k < count && has_switches(); ++k)
      best[k] =
          between(k, std::ranges::min(switches_, {}, [&](double now) { return std::abs(between(k, now)); }));
    return best;
  }
  double least = std::numeric_limits<double>::infinity();
  for (const std::size_t turn : {count, count - 1, count + 1}) {
    std::vector<double> moves(count);
    double total = 0;
    for (std::size_t k = 0; k < count; ++k) {
      moves[k] = between(k, switches_[(k + turn) % count]);
      total += moves[k] * moves[k];
    }
    if (total < least) best = std::move(moves);
    least = std::min(least, total);
  }
  return best;
}

const Mesh& ForcedClosure::move_to(std::span<const double> parameters) {
  if (std::ranges::equal(parameters, parameters_)) return mesh_;
  parameters_.assign(parameters.begin(), parameters.end());
  switches_ = forcing_->switches(parameters);
  if (ties_.empty()) return mesh_;
  const std::vector<double> moves = displacements();
  const std::vector<double>& first = first_mesh_.points;
  int from = 0;
  for (std::size_t k = 0; k <= ties_.size(); ++k) {
    const int to = k < ties_.size() ? ties_[k].point : mesh_.intervals();
    const double wanted = k < ties_.size() ? first[to] + moves[ties_[k].switch_index] / periods_ : 1;
    const double latest = 1 - least_stretch * static_cast<double>(ties_.size() - k);
    const double end = std::min(std::max(wanted, mesh_.points[from] + least_stretch), latest);
    for (int point = from + 1; point <= to; ++point)
      mesh_.points[point] =
          std::lerp(mesh_.points[from], end, (first[point] - first[from]) / (first[to] - first[from]));
    from = to;
  }
  return mesh_;
}

bool ForcedClosure::switches_move(std::span<const double> parameters) const {
  return !ties_.empty() &&
         !std::ranges::equal(switches_, forcing_->switches(parameters),
                             [](double a, double b) { return std::abs(a - b) <= on_switch / 100; });
}

bool ForcedClosure::is_aligned() const {
  return std::ranges::all_of(switch_times(), [&](double time) { return point_at(mesh_, time).has_value(); });
}

bool ForcedClosure::has_moved_far() const {
  const auto is_far = [&](double move) {
    return std::abs(move) * static_cast<double>(switches_.size()) > far_move;
  };
  return switches_.size() != first_switches_.size() || std::ranges::any_of(displacements(), is_far);
}

// The given mesh counts time in its own intervals. Each stretch between switches is divided evenly in that.
Mesh ForcedClosure::aligned(const Mesh& mesh) const {
  if (!has_switches()) return mesh;
  std::vector<double> ends = switch_times();
  if (mesh.has_equal_halves()) ends.push_back(0.5);
  ends.push_back(1);
  std::ranges::sort(ends);
  const auto count_at = [&](double time) {
    const MeshLocation place = mesh.locate(time);
    return time > 0 ? place.interval + place.offset : 0;
  };
  Mesh result{mesh.basis, {0}};
  for (const double end : ends) {
    if (end - result.points.back() <= on_switch) continue;
    const double first = count_at(result.points.back());
    const double last = count_at(end);
    const int pieces = static_cast<int>(std::ceil(last - first - count_rounding));
    for (int piece = 1; piece < pieces; ++piece) {
      const double count = std::lerp(first, last, 1.0 * piece / pieces);
      const int interval = static_cast<int>(count);
      result.points.push_back(mesh.points[interval] + (count - interval) * mesh.width(interval));
    }
    result.points.push_back(end);
  }
  result.points.back() = 1;
  return result;
}

std::vector<double> ForcedClosure::inner_ends(const Mesh& mesh) {
  std::vector<double> times;
  for (int i = 0; i < mesh.intervals(); ++i)
    times.insert(times.end(), {mesh.points[i] + past_switch, mesh.points[i + 1]});
  return times;
}

// A state integrates a term, so it errs by about the integral of the term's last Chebyshev component. That is
// compared with the integral of the term's whole deviation from its mean.
void ForcedClosure::add_forcing_errors(const Mesh& mesh, std::vector<double>& errors) const {
  const int m = mesh.degree();
  std::vector<double> phases;
  for (int i = 0; i < mesh.intervals(); ++i) {
    const double inset = std::min(past_switch, mesh.width(i) / 4);
    for (int j = 0; j <= m; ++j)
      phases.push_back(periods_ *
                       std::lerp(mesh.points[i] + inset, mesh.points[i + 1] - inset, mesh.basis->nodes[j]));
  }
  const std::vector<double> values = forcing_->term_values(parameters_, phases);
  for (const double* term = values.data(); term != values.data() + values.size(); term += phases.size()) {
    const auto integral = [&](const auto& of) {
      double sum = 0;
      for (int at = 0; at < std::ssize(phases); ++at)
        sum += mesh.width(at / (m + 1)) * mesh.basis->integrals[at % (m + 1)] * of(term[at]);
      return sum;
    };
    const double mean = integral(std::identity());
    const double swing = std::max(integral([&](double value) { return std::abs(value - mean); }),
                                  least_term_swing * std::abs(mean));
    for (int i = 0; i < mesh.intervals() && swing > 0; ++i) {
      double last = 0;
      double before_last = 0;
      for (int j = 0; j <= m; ++j) {
        const double part = term[i * (m + 1) + j] * (j % 2 == 0 ? 1.0 : -1.0) / (j % m == 0 ? 2 * m : m);
        last += part;
        before_last += 2 * part * (2 * mesh.basis->nodes[j] - 1);
      }
      const double tail = std::abs(last) + 0.05 * std::abs(before_last);
      errors[i] = std::max(errors[i], tail * mesh.width(i) * periods_ / ((4 * m + 2) * swing));
    }
  }
}

void ForcedClosure::add_errors(const OrbitLayout& layout, const Vector& u, Field& field,
                               std::vector<double>& errors) const {
  const Mesh& mesh = layout.mesh;
  add_forcing_errors(mesh, errors);
  if (layout.states() > most_states_followed || !field.evaluate(layout, u, mesh.times(std::array{0.5})) ||
      !field.differentiate(layout, u))
    return;
  for (int i = 0; i < mesh.intervals(); ++i) {
    const double z = mesh.width(i) * fastest_lasting_rate(field, i, periods_);
    errors[i] = std::max(errors[i], mode_error * std::pow(z / 2, mode_order));
  }
}

}  // namespace taufold::cycles
