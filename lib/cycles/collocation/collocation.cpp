#include "cycles/collocation/collocation.hpp"

#include <algorithm>
#include <numeric>

namespace taufold::cycles {
namespace {

constexpr double mesh_margin = 6;  // A new mesh aims this far below the tolerance, so that it lasts.

constexpr double steep_slope = 10;  // In sizes per period.

// A branch has stalled when no step of this scaled length succeeds; collocation is noisier than an
// equilibrium.
constexpr double shortest_cycle_step = 1e-8;
// Newton's method aims this many times below the error of the mesh.
constexpr double corrector_margin = 1000;
// The sizes of update below which an iteration that stops contracting has met rounding; see CorrectorOptions.
constexpr double coarse_noise = 1e-6;
constexpr double fine_noise = 1e-7;
// Refined points are solved to |error / scale| <= this, which is below any tolerance that may be asked for.
constexpr double fine_newton_tolerance = 1e-11;
// Newton's method persists for so many updates, while each has |update / scale| < largest_persistent_update.
constexpr int most_persistent_updates = 12;
constexpr double largest_persistent_update = 0.02;

// A state's error counts against its swing, but against no less than least_swing_share of the largest swing,
// nor than least_swing: the error of a state that hardly moves is that of the others, or rounding.
constexpr double least_swing_share = 1e-3;
constexpr double least_swing = 1e-5;
// A state is clear of zero once it exceeds this many units, which is well above Newton's error.
constexpr double clear_of_zero = 1e-7;

// The scaled change of a parameter over which the motion of a forcing's switches is differenced.
constexpr double switch_difference = 1e-7;

bool same(const Vector& a, const Vector& b) { return a.size() == b.size() && a == b; }

// Sets to zero the populations that are absent but for rounding, as after a start from an eigenvector.
// Returns whether there were any.
bool settle_in_faces(const CycleContext& context, const OrbitLayout& layout, Point& point) {
  bool has_settled = false;
  for (int s = 0; s < layout.states(); ++s) {
    auto values = layout.nodal(point.u).row(s);
    auto changes = layout.nodal(point.tangent).row(s);
    if (context.signs[s] == Sign::any || layout.coordinates[s].logarithmic ||
        (values.isZero(0) && changes.isZero(0)) || !values.isZero(Coordinate::negligible) ||
        !changes.isZero(clear_of_zero))
      continue;
    values.setZero();
    changes.setZero();
    has_settled = true;
  }
  return has_settled;
}

// The corrector gives up once an update grows, as a shorter step is the cure along a branch. A point that is
// to be refined has no such cure, and on a sensitive cycle the updates may grow before they converge. So this
// goes on with Newton's method, factoring each time, while they stay small.
std::optional<continuation::Correction> correct_persistently(CycleProblem& problem, const Vector& guess,
                                                             const Vector& normal, const Vector& scale) {
  if (auto corrected = correct(problem, guess, normal, scale, fine_corrector())) return corrected;
  Vector u = guess;
  Vector update(u.size());
  for (int iteration = 0; iteration < most_persistent_updates; ++iteration) {
    if (!problem.residual(u, update) || !problem.factor(u, normal)) return {};
    update[u.size() - 1] = 0;
    problem.solve(update);
    const double size = continuation::scaled_norm(update, scale);
    if (!(size < largest_persistent_update)) return {};
    // A coordinate that is held keeps its value exactly.
    if (Eigen::Index held = 0; normal.cwiseAbs().maxCoeff(&held) == normal.lpNorm<1>()) update[held] = 0;
    u -= update;
    if (size < fine_noise) return correct(problem, u, normal, scale, fine_corrector());
  }
  return {};
}

}  // namespace

continuation::FollowOptions follow_options(const CycleContext& context) {
  return {.first_step = 0.005,
          .min_step = shortest_cycle_step,
          .max_step = 0.12,
          .turn = 0.2,
          .contraction = 0.15,
          .max_steps = 3000,
          .detect_loop = false,
          .corrector = {.tolerance = context.coarse_tolerance() / corrector_margin,
                        .noise = coarse_noise,
                        .max_iterations = 10,
                        .reuse_contraction = 0.1}};
}

continuation::CorrectorOptions fine_corrector() {
  return {.tolerance = fine_newton_tolerance, .noise = fine_noise, .reuse_contraction = 0.1};
}

CycleProblem::CycleProblem(const CycleContext& context, OrbitLayout layout, const Vector& u,
                           const Vector& shape, Restriction restriction)
    : tolerance_(context.coarse_tolerance()),
      context_(&context),
      restriction_(restriction),
      field_(context.field) {
  if (restriction.held) held_value_ = layout.parameters(u)[*restriction.held];
  use_layout(std::move(layout), {}, u, shape);
}

// Under Gauss collocation the fast modes of a large discretised equation keep multipliers near 1, which would
// stall an iterative solver.
const Basis::Scheme& CycleProblem::scheme() const {
  return layout_.states() > 150 ? layout_.mesh.basis->radau : layout_.mesh.basis->gauss;
}

int CycleProblem::most_intervals() const { return std::clamp(100000 / layout_.states(), 20, 1000) / 2 * 2; }

void CycleProblem::use_layout(OrbitLayout layout, std::optional<MovingMesh> motion, const Vector& u,
                              const Vector& shape) {
  layout_ = std::move(layout);
  motion_ = std::move(motion);
  times_ = layout_.mesh.times(scheme().points);
  weights_ = layout_.mesh.node_weights();
  shape_ = shape;
  if (const std::optional<int> periods = layout_.closure.forcing_periods) {
    forced_.emplace(*context_->system().forcing, *periods, layout_.mesh, layout_.parameters(u));
  } else {
    phase_ = Closure::condition(layout_, shape);
    phase_value_ = phase_.dot(u);
  }
  laid_out_at_ = evaluated_at_ = linearised_at_ = errors_at_ = Vector();
}

const OrbitLayout& CycleProblem::layout_at(const Vector& u) {
  if ((motion_ || forced_) && !same(u, laid_out_at_)) {
    if (motion_) layout_.mesh = motion_->mesh_after(motion_->progress(u));
    if (forced_) layout_.mesh = forced_->move_to(layout_.parameters(u));
    times_ = layout_.mesh.times(scheme().points);
    laid_out_at_ = u;
  }
  return layout_;
}

CycleProblem CycleProblem::sibling() const {
  CycleProblem other(*context_, layout_, shape_, shape_, restriction_);
  other.held_value_ = held_value_;
  other.forced_ = forced_;
  return other;
}

void CycleProblem::imitate(const CycleProblem& other) {
  use_layout(other.layout_, other.motion_, other.shape_, other.shape_);
  forced_ = other.forced_;
  phase_ = other.phase_;
  phase_value_ = other.phase_value_;
}

bool CycleProblem::residual(const Vector& u, Vector& f) {
  evaluated_at_.resize(0);
  layout_at(u);
  if (!field_.evaluate(layout_, u, times_)) return false;
  evaluated_at_ = u;
  const std::vector<NodeWeights>& slopes = scheme().slopes;
  double* next = f.data();
  for (int i = 0, point = 0; i < layout_.mesh.intervals(); ++i) {
    for (const NodeWeights& slope : slopes) {
      for (int s = 0; s < layout_.states(); ++s) {
        *next++ = layout_.combine(u, i, slope, s) - layout_.mesh.width(i) * field_.rate(s, point);
      }
      ++point;
    }
  }
  *next++ = forced_ ? forced_->period_excess(layout_, u) : phase_.dot(u) - phase_value_;
  if (restriction_.held) *next = layout_.parameters(u)[*restriction_.held] - held_value_;
  return true;
}

std::vector<bool> CycleProblem::absent_populations(const Vector& u) const {
  std::vector<bool> absent(layout_.states());
  for (int s = 0; s < layout_.states(); ++s)
    absent[s] = context_->signs[s] != Sign::any && layout_.is_absent(u, s);
  return absent;
}

const Variational* CycleProblem::linearisation(const Vector& u) {
  layout_at(u);
  if (same(u, linearised_at_)) return &steps_;
  linearised_at_.resize(0);
  const bool evaluated = same(u, evaluated_at_);
  evaluated_at_.resize(0);
  if (!evaluated && !field_.evaluate(layout_, u, times_)) return nullptr;
  if (!field_.differentiate(layout_, u)) return nullptr;
  // An invader may grow by a hundred orders within a period. So would the rounding errors that pivoting mixes
  // into it, and they would swamp the other states.
  if (restriction_.keeps_faces) field_.decouple(absent_populations(u));
  if (!steps_.factor(field_, layout_.mesh, scheme())) return nullptr;
  if (motion_) motion_derivative_ = motion_->derivative(field_, layout_.mesh, scheme());
  linearised_at_ = u;
  return &steps_;
}

// Where the switches move with a parameter, so does the mesh. That parameter's column is then a difference,
// taken towards the middle of its range unless a switch would pass another on the way.
bool CycleProblem::add_switch_motion(const Vector& u, std::vector<Lanes>& columns) {
  for (int p = 0; forced_ && forced_->has_switches() && p < std::ssize(context_->parameters); ++p) {
    const Parameter& parameter = context_->parameters[p];
    const int index = layout_.parameter_index(p);
    const double change = std::copysign(switch_difference * parameter.scale(u[index]),
                                        (parameter.low + parameter.high) / 2 - u[index]);
    Vector moved = u;
    moved[index] += change;
    if (!forced_->switches_move(layout_.parameters(moved))) continue;
    const bool was_aligned = forced_->is_aligned();
    layout_at(moved);
    const bool is_inside = u[index] - change > parameter.low && u[index] - change < parameter.high;
    if (forced_->is_aligned() != was_aligned && is_inside) moved[index] = u[index] - change;
    Vector here(u.size());
    Vector there(u.size());
    if (!CycleProblem::residual(moved, there) || !CycleProblem::residual(u, here)) return false;
    for (int k = 0; k < steps_.size(); ++k)
      columns[k][1 + p] = (there[k] - here[k]) / (moved[index] - u[index]);
  }
  return true;
}

bool CycleProblem::factor_bordered(const Vector& u, std::vector<Vector> borders) {
  borders.insert(borders.begin(), forced_ ? forced_->period_row(layout_, u) : phase_);
  if (!linearisation(u)) return false;
  std::vector<Lanes> columns = steps_.scalar_columns();
  if (!add_switch_motion(u, columns)) return false;
  if (motion_) {
    // The progress is one more unknown, and its definition one more border.
    for (int k = 0; k < steps_.size(); ++k) columns[k][std::ssize(borders)] = motion_derivative_[k];
    borders.push_back(motion_->gradient());
    for (Vector& border : borders) border.conservativeResizeLike(Vector::Zero(u.size() + 1));
    borders.back()[u.size()] = -1;
  }
  return solver_.factor(steps_, std::move(columns), std::move(borders));
}

// A face of the domain is invariant, but pivoting would mix rounding errors into the states that lie in it.
void CycleProblem::solve(Vector& x) {
  const std::vector<bool> absent = absent_populations(linearised_at_);
  std::vector<int> resting;
  for (int s = 0; s < layout_.states(); ++s) {
    if (absent[s] && layout_.is_absent(x, s)) resting.push_back(s);
  }
  const auto size = x.size();
  if (motion_) x.conservativeResizeLike(Vector::Zero(size + 1));
  solver_.solve(x);
  x.conservativeResize(size);
  for (const int s : resting) layout_.nodal(x).row(s).setZero();
}

bool CycleProblem::factor(const Vector& u, const Vector& border) {
  if (!restriction_.held) return factor_bordered(u, {border});
  return factor_bordered(u, {Vector::Unit(u.size(), layout_.parameter_index(*restriction_.held)), border});
}

// Of each state, the period and each parameter.
Vector CycleProblem::sizes(const Vector& u) const {
  const int n = layout_.states();
  Vector sizes(n + 1 + context_->parameters.size());
  for (int s = 0; s < n; ++s) {
    const double largest = layout_.nodal(u).row(s).cwiseAbs().maxCoeff();
    sizes[s] = layout_.coordinates[s].logarithmic ? std::max(1.5, 0.7 * largest) : std::max(1.0, largest);
  }
  sizes[n] = 2;
  for (int p = 0; p < std::ssize(context_->parameters); ++p) {
    sizes[n + 1 + p] = context_->parameters[p].scale(layout_.parameters(u)[p]);
  }
  return sizes;
}

// The scaled length of a change in the profile is its root mean square over time and states. In a steep front
// it is the shift in time that counts, rather than the far larger change in value.
Vector CycleProblem::scale(const Vector& u) const {
  const Vector size = sizes(u);
  const int n = layout_.states();
  const int m = layout_.mesh.degree();
  Vector scale(u.size());
  for (int i = 0; i < layout_.mesh.intervals(); ++i) {
    const auto values = layout_.nodal(u).middleCols(i * m, m);
    const double rise =
        (values.rowwise().maxCoeff() - values.rowwise().minCoeff()).cwiseQuotient(size.head(n)).maxCoeff();
    const double front = std::max(1.0, rise / (steep_slope * layout_.mesh.width(i)));
    for (int k = i * m; k < (i + 1) * m; ++k)
      layout_.nodal(scale).col(k) = size.head(n) * front * std::sqrt(n / weights_[k]);
  }
  scale.tail(size.size() - n) = size.tail(size.size() - n);
  return scale;
}

std::vector<continuation::Bound> CycleProblem::bounds() const {
  std::vector<continuation::Bound> bounds;
  for (int p = 0; p < std::ssize(context_->parameters); ++p) {
    const Parameter& parameter = context_->parameters[p];
    if (restriction_.held != p) bounds.push_back({layout_.parameter_index(p), parameter.low, parameter.high});
  }
  return bounds;
}

// Between the collocation points the defect w' - g is nearly a Legendre polynomial, which is largest at the
// interval's ends; its integral, the error, reaches width * defect / (4 degree + 2). Where the equation is
// stiff the defect overstates the error, which cannot much exceed the polynomial's last Chebyshev
// coefficient.
const std::vector<double>& CycleProblem::interval_errors(const Vector& u) {
  layout_at(u);
  if (same(u, errors_at_)) return errors_;
  const Mesh& mesh = layout_.mesh;
  const int m = mesh.degree();
  errors_at_ = u;
  evaluated_at_.resize(0);
  errors_.assign(mesh.intervals(), tolerance_);
  const int ends = forced_ && forced_->has_switches() ? 2 : 1;  // Times for each interval.
  if (!field_.evaluate(layout_, u, ends == 2 ? ForcedClosure::inner_ends(mesh) : mesh.points)) return errors_;

  std::array<NodeWeights, 2> slopes;
  std::array<NodeWeights, 2> chebyshev;  // Give the coefficients of degree m and m - 1.
  mesh.basis->slopes(0, slopes[0]);
  mesh.basis->slopes(1, slopes[1]);
  for (int j = 0; j <= m; ++j) {
    chebyshev[0][j] = (j % 2 == 0 ? 1.0 : -1.0) / (j % m == 0 ? 2 * m : m);
    chebyshev[1][j] = 2 * chebyshev[0][j] * (2 * mesh.basis->nodes[j] - 1);
  }
  const Vector swing = layout_.nodal(u).rowwise().maxCoeff() - layout_.nodal(u).rowwise().minCoeff();
  const double floor = std::max(least_swing_share * std::min(swing.maxCoeff(), 1.0), least_swing);
  for (int i = 0; i < mesh.intervals(); ++i) {
    errors_[i] = 0;
    for (int s = 0; s < layout_.states(); ++s) {
      const auto defect = [&](int end) {
        return std::abs(layout_.combine(u, i, slopes[end], s) -
                        mesh.width(i) * field_.rate(s, ends * i + end));
      };
      const double bound = std::abs(layout_.combine(u, i, chebyshev[0], s)) +
                           0.05 * std::abs(layout_.combine(u, i, chebyshev[1], s));
      const double error = std::min(std::max(defect(0), defect(1)) / (4 * m + 2), bound);
      errors_[i] = std::max(errors_[i], error / std::clamp(swing[s], floor, 2.0));
    }
  }
  if (forced_) forced_->add_errors(layout_, u, field_, errors_);
  return errors_;
}

double CycleProblem::error(const Vector& u) { return std::ranges::max(interval_errors(u)); }

bool CycleProblem::outrun(const continuation::Arc& arc) {
  return error(arc.end().u) > 30 * tolerance_ && arc.length() > shortest_retried_step && !mesh_is_full();
}

double CycleProblem::smooth_step(const continuation::Arc& arc) const {
  const auto count = std::ssize(context_->parameters);
  return 0.05 / arc.end().tangent.tail(count).cwiseQuotient(arc.scale().tail(count)).norm();
}

Mesh CycleProblem::mesh_for(const std::vector<double>& errors, double tolerance) const {
  std::vector<double> pieces(errors.size());
  std::ranges::transform(errors, pieces.begin(), [&](double error) {
    return std::clamp(std::pow(mesh_margin * error / tolerance, 1.0 / (layout_.mesh.degree() + 1)), 0.4,
                      10.0);
  });
  const double shortfall = restriction_.fewest_intervals / std::accumulate(pieces.begin(), pieces.end(), 0.0);
  for (double& count : pieces) count *= std::max(shortfall, 1.0);
  const Mesh mesh =
      layout_.mesh.redistributed(std::move(pieces), most_intervals(), restriction_.equal_halves);
  return forced_ ? forced_->aligned(mesh) : mesh;
}

// A unit is the largest size that its state has had. A state that cannot change sign becomes logarithmic as
// soon as it is clear of zero.
std::vector<Coordinate> CycleProblem::fitting_coordinates(const Vector& u) const {
  std::vector<Coordinate> coordinates = layout_.coordinates;
  for (int s = 0; s < layout_.states(); ++s) {
    Coordinate& coordinate = coordinates[s];
    const auto w = layout_.nodal(u).row(s);
    if (coordinate.logarithmic) {
      coordinate.unit *= std::exp(std::max(w.maxCoeff(), 0.0));
    } else {
      coordinate.unit *= std::max(w.cwiseAbs().maxCoeff(), 1.0);
      coordinate.logarithmic = context_->signs[s] != Sign::any && !layout_.closure.winds(s) &&
                               w.minCoeff() > 0 && w.maxCoeff() > clear_of_zero;
    }
  }
  return coordinates;
}

bool CycleProblem::worn_out(const Vector& u, const std::vector<Coordinate>& fitting, const Mesh& mesh) {
  for (int s = 0; s < layout_.states(); ++s) {
    const Coordinate& present = layout_.coordinates[s];
    if (fitting[s].logarithmic != present.logarithmic || fitting[s].unit > 4 * present.unit) return true;
  }
  if (restriction_.equal_halves && mesh.has_equal_halves() && !layout_.mesh.has_equal_halves()) return true;
  return error(u) > tolerance_ || mesh.intervals() < 0.75 * layout_.mesh.intervals() ||
         (forced_ ? !forced_->is_aligned() || forced_->has_moved_far()
                  : Closure::condition(layout_, u).dot(phase_) < 0.9);
}

bool CycleProblem::adapt(Point& point) {
  const bool has_settled = settle_in_faces(*context_, layout_, point);
  std::vector<Coordinate> coordinates = fitting_coordinates(point.u);
  Mesh mesh = mesh_for(interval_errors(point.u), tolerance_);
  // A mesh that followed the fronts would shift a response against its forcing. And the derivatives of a
  // moving mesh leave out that a delayed slope changes with the width of its interval.
  const bool stays = forced_ || !context_->system().derivative_orders.empty();
  MovingMesh::Fit fit = stays ? MovingMesh::Fit{{}, point.tangent, 1}
                              : MovingMesh::fit({layout_, point}, sizes(point.u), motion_);
  if (!has_settled && fit.gain < 2 && !worn_out(point.u, coordinates, mesh)) return false;
  Orbit orbit =
      on_mesh(in_coordinates({layout_, {point.u, fit.tangent}}, std::move(coordinates)), std::move(mesh));
  if (fit.motion) fit.motion = fit.motion->carrying(point.u, orbit);
  point = std::move(orbit.point);
  use_layout(std::move(orbit.layout), std::move(fit.motion), point.u, point.u);
  layout_changed();
  return true;
}

// The new mesh belongs to the first point.
void CycleProblem::remesh(std::span<Point> points, const Mesh& mesh) {
  std::optional<MovingMesh> motion;
  if (motion_) motion = motion_->carrying(points[0].u, on_mesh({layout_at(points[0].u), points[0]}, mesh));
  const double first = motion_ ? motion_->progress(points[0].u) : 0;
  const Vector shape = layout_at(points[0].u).sampled(shape_, mesh.node_times());
  std::optional<ForcedClosure> forced;
  if (const std::optional<int> periods = layout_.closure.forcing_periods)
    forced.emplace(*context_->system().forcing, *periods, mesh, layout_.parameters(points[0].u));
  const auto mesh_at = [&](const Vector& u) {
    if (forced) return forced->move_to(layout_.parameters(u));
    return motion ? motion->mesh_after(motion_->progress(u) - first) : mesh;
  };
  for (Point& point : points) point = on_mesh({layout_at(point.u), point}, mesh_at(point.u)).point;
  use_layout(layout_.on(mesh), std::move(motion), points[0].u, shape);
  layout_changed();
}

bool CycleProblem::refine(std::span<Point> points, double tolerance, std::optional<int> holding) {
  constexpr int most_rounds = 5;
  for (int round = 0; round < most_rounds; ++round) {
    std::vector<double> errors(layout_.mesh.intervals(), 0.0);
    for (const Point& point : points) {
      std::ranges::transform(errors, interval_errors(point.u), errors.begin(), std::ranges::max);
    }
    layout_at(points[0].u);
    const bool met = std::ranges::max(errors) <= tolerance && (!forced_ || forced_->is_aligned());
    if (round > 0 && (met || mesh_is_full())) break;
    if (!met) remesh(points, mesh_for(errors, tolerance));
    for (Point& point : points) {
      const Vector scales = scale(point.u);
      const Vector normal = holding ? Vector::Unit(point.u.size(), layout_.parameter_index(*holding))
                                    : continuation::normal_to(point.tangent, scales);
      auto corrected = correct_persistently(*this, point.u, normal, scales);
      if (!corrected) return false;
      corrected->point.tangent *= normal.dot(point.tangent);
      point = std::move(corrected->point);
    }
  }
  return true;
}

}  // namespace taufold::cycles
