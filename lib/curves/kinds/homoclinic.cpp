#include <fmt/format.h>

#include <algorithm>

#include "curves/box.hpp"
#include "curves/connections/kind.hpp"
#include "curves/steady/context.hpp"

namespace taufold::curves {
namespace saddle_connection {
namespace {

// exp(-row_depth) is about the error that the mesh leaves in the parameters of an ordinary row.
constexpr double row_depth = 14;
// An end is taken from within this scaled distance, at which the chord to it is not seen. After a stall,
// from within stalled_gap. Steps are accurate from accurate_gap on.
constexpr double closing_gap = 5e-3;
constexpr double stalled_gap = 3e-2;
constexpr double accurate_gap = 5e-2;
// Steps whose rates differ by this factor serve to extrapolate, which then amplifies their errors about
// tenfold.
constexpr double node_ratio = 1.6;
// Orbits shrink to a point if its state is within this many of their sizes.
constexpr double shrinking_reach = 4;

// (z1 - z2)^2 for the two leading roots of one side, relative: negative for a complex pair.
double discriminant(const std::vector<spectrum::Complex>& side) {
  if (side.size() < 2) return 1;
  return std::norm(side[0] - side[1]) / std::norm(side[0]) * (side[0].imag() == 0 ? 1 : -1);
}

// The states and parameters where the rate of the weakest saddle reaches zero.
struct Limit {
  Equilibrium point;
  double gap;    // From the last step, scaled.
  double error;  // Of the parameters, scaled; infinite while the steps are too few.
};

// The curve is smooth in the rate, also where it touches a curve of folds. This is Neville's scheme.
std::optional<Limit> extrapolate(const ConnectionProgress& progress) {
  const std::span<const Itinerary> steps = progress.steps;
  const std::size_t weakest = &steps.back().weakest() - steps.back().saddles.data();
  std::vector<double> rates;
  std::vector<Vector> values;
  for (std::size_t k = steps.size(); k-- > 0 && rates.size() < 4;) {
    const Saddle& saddle = steps[k].saddles[weakest];
    if (k + 1 < steps.size() && saddle.rate() <= steps[k + 1].saddles[weakest].rate()) break;
    if (!rates.empty() && saddle.rate() < node_ratio * rates.back()) continue;
    rates.push_back(saddle.rate());
    values.push_back(unknowns_of(saddle.point));
  }
  if (rates.size() < 2) return {};
  Vector lower;
  for (std::size_t order = 1; order < rates.size(); ++order) {
    lower = values[0];
    for (std::size_t k = 0; k + order < rates.size(); ++k)
      values[k] += (values[k] - values[k + 1]) * rates[k] / (rates[k + order] - rates[k]);
  }
  const Study& study = progress.solver.initial.study;
  const double* end = values[0].data() + values[0].size();
  const Equilibrium point{
      {end - values[0].size(), end - 2}, {end - 2, end}, steps.back().weakest().point.pins};
  const double error = scaled_offset(study, {lower.data() + lower.size() - 2, 2}, point.parameters).norm();
  return Limit{point, scaled_offset(study, steps.back().parameters(), point.parameters).norm(),
               rates.size() < 4 ? INFINITY : error};
}

// The point of codimension two, within a scaled distance, to which the orbits are shrinking.
const taufold::Point* point_ahead(const ConnectionProgress& progress, double reach) {
  if (progress.steps.size() < 2) return nullptr;
  const InitialEquilibria& initial = progress.solver.initial;
  const Itinerary& now = progress.steps.back();
  const Itinerary& before = progress.steps.end()[-2];
  for (const taufold::Point& point : progress.points) {
    if (point.kind != Kind::bogdanov_takens && point.kind != Kind::zero_hopf) continue;
    const double gap = scaled_offset(initial.study, now.parameters(), point.solution.parameters).norm();
    const double earlier =
        scaled_offset(initial.study, before.parameters(), point.solution.parameters).norm();
    // Their size falls with the distance, or at least with its square root.
    if (gap > reach || gap >= earlier || now.size > before.size * std::pow(gap / earlier, 0.3)) continue;
    const std::vector<double> state = initial.study.system_state(point.solution);
    bool is_near = true;
    for (int s = 0; s < std::ssize(state); ++s) {
      double offset = state[s] - now.saddles.front().point.state[s];
      if (initial.search.domain().is_angle(s)) offset = std::remainder(offset, cycles::full_turn);
      is_near =
          is_near && std::abs(offset) < (shrinking_reach * now.size + 10 * gap) * initial.scaling.sizes[s];
    }
    if (is_near) return &point;
  }
  return nullptr;
}

End shrink_to(const ConnectionProgress& progress, const taufold::Point& point) {
  ConnectionCurve& curve = progress.curve;
  curve.shrunk_to = &point;
  close_with(progress.solver.initial.study,
             {progress.steps.back().kind, as_connection(point.solution, curve.rows.back().solution)}, curve);
  return End::joined;
}

// The orbit of the last step stands for that at the limit.
End end_at(const ConnectionProgress& progress, const Limit& limit) {
  const Study& study = progress.solver.initial.study;
  SaddleFinder& finder = progress.solver.finder;
  const Saddle& weakest = progress.steps.back().weakest();
  const bool expands_slowly = weakest.quantity() < 0;
  const spectrum::Complex root = (expands_slowly ? weakest.unstable : weakest.stable).front();
  std::optional<Equilibrium> fold;
  if (root.imag() == 0 && finder.fold_near(weakest.point, progress.leading))
    fold = finder.fold_near(limit.point, progress.leading);

  ConnectionCurve::Row row{fold ? Kind::saddle_node_homoclinic : progress.steps.back().kind,
                           progress.curve.rows.back().solution};
  finder.move_to(fold.value_or(limit.point), {0, std::abs(root.imag())}, row.solution);
  const double other = (expands_slowly ? weakest.stable : weakest.unstable).front().real();
  const std::vector<spectrum::Complex>& roots = row.solution.roots;
  const auto nearest =
      std::ranges::min_element(roots, {}, [other](auto z) { return std::abs(z.real() - other); });
  row.solution.coefficients = {{"saddle_quantity", nearest == roots.end() ? other : nearest->real()}};
  if (!fold) {
    progress.curve.note =
        fmt::format("ends at {}, where {} of its equilibrium reaches the imaginary axis",
                    study.describe(limit.point.parameters), root.imag() == 0 ? "a root" : "a pair of roots");
  }
  if (fold && limit.error > 100 * progress.solver.context.tolerance && !progress.curve.imprecise)
    progress.curve.imprecise = fold->parameters;
  close_with(study, std::move(row), progress.curve);
  return End::joined;
}

// In a slow passage the rate falls exponentially along the curve, and never reaches zero.
bool merges(const ConnectionProgress& progress) {
  const Itinerary& now = progress.steps.back();
  if (!now.is_marginal() || progress.steps.end()[-2].rate() <= now.rate()) return false;
  const auto is_faster = [&](const Itinerary& earlier) { return earlier.rate() > 10 * now.rate(); };
  if (std::ranges::none_of(progress.steps, is_faster)) return false;
  progress.curve.merges = true;
  progress.curve.note =
      fmt::format("runs on from {} too close to a bifurcation of its equilibrium to be told from it",
                  progress.solver.initial.study.describe(now.parameters()));
  return true;
}

// A curve of orbits homoclinic to a saddle, or of heteroclinic cycles through several. See
// docs/methods/connections.md.
class SaddleConnectionKind final : public ConnectionKind {
 public:
  using ConnectionKind::ConnectionKind;

  std::optional<Itinerary> track(SaddleFinder& finder, const cycles::Cycle& cycle, const Itinerary& before,
                                 int /*leading*/) const override {
    return finder.track(cycle, before);
  }

  double depth(const Itinerary& itinerary) const override { return depth_for(itinerary, row_depth); }

  std::vector<Event> events(const Itinerary& itinerary) const override {
    std::vector<Event> events{
        {Kind::neutral_saddle, [](const Itinerary& at) { return std::log(at.saddle_index()); }}};
    for (std::size_t k = 0; k < itinerary.saddles.size(); ++k) {
      for (const auto side : {&Saddle::stable, &Saddle::unstable})
        events.push_back(
            {Kind::belyakov, [=](const Itinerary& at) { return discriminant(at.saddles[k].*side); }});
    }
    return events;
  }

  bool nears_its_end(const ConnectionProgress& progress) const override {
    const std::optional<Limit> limit = extrapolate(progress);
    return limit && limit->gap < accurate_gap && !point_ahead(progress, 2 * accurate_gap);
  }

  std::optional<End> natural_end(const ConnectionProgress& progress) const override {
    const Study& study = progress.solver.initial.study;
    const std::vector<double>& here = progress.steps.back().parameters();
    const auto may_skip_to = [&](const std::vector<double>& end) {
      return !has_mark_between(study, here, end) || scaled_offset(study, here, end).norm() < straight_gap;
    };
    if (const taufold::Point* point = point_ahead(progress, closing_gap)) {
      if (may_skip_to(point->solution.parameters)) return shrink_to(progress, *point);
      return {};
    }
    const std::optional<Limit> limit = extrapolate(progress);
    if ((!limit || limit->gap > closing_gap) && merges(progress)) return End::joined;
    if (!limit || limit->gap > closing_gap || !may_skip_to(limit->point.parameters) ||
        !is_in_box(study, limit->point.parameters))
      return {};
    // Once the saddle is marginal, the error is that of the steps, and further ones would not lessen it.
    const bool is_settled = limit->error < 3 * progress.solver.context.tolerance ||
                            (progress.steps.back().is_marginal() && limit->error < limit->gap);
    if (is_settled) return end_at(progress, *limit);
    return {};
  }

  End end_at_stall(const ConnectionProgress& progress) const override {
    if (const taufold::Point* point = point_ahead(progress, stalled_gap)) return shrink_to(progress, *point);
    const std::optional<Limit> limit = extrapolate(progress);
    if (!limit || limit->gap > stalled_gap || limit->error > limit->gap / 10) return End::stalled;
    return is_in_box(progress.solver.initial.study, limit->point.parameters) ? end_at(progress, *limit)
                                                                             : End::stalled;
  }
};

}  // namespace
}  // namespace saddle_connection

const ConnectionKind& homoclinic_kind() {
  static const saddle_connection::SaddleConnectionKind kind(Kind::homoclinic);
  return kind;
}

const ConnectionKind& heteroclinic_kind() {
  static const saddle_connection::SaddleConnectionKind kind(Kind::heteroclinic);
  return kind;
}

}  // namespace taufold::curves
