// find_equilibria, find_roots and compute_portrait: the model at one set of parameter values.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "api/characteristic_text.hpp"
#include "curves/modes/dispersion.hpp"
#include "curves/steady/describe.hpp"
#include "equilibria/degeneracy.hpp"
#include "linalg/cancellation.hpp"
#include "maps/commands.hpp"
#include "model/system/memory.hpp"
#include "portrait/portrait.hpp"
#include "result/labels.hpp"
#include "result/stages.hpp"
#include "spectrum/matrix/difference_part.hpp"
#include "taufold/diagram.hpp"

namespace taufold {
namespace {

// To two digits, towards the right.
double rounded_line(double line) {
  if (line == 0) return 0;
  const double unit = std::pow(10.0, std::floor(std::log10(std::abs(line))) - 1);
  return std::ceil(line / unit) * unit;
}

class Lister {
 public:
  Lister(const curves::InitialEquilibria& initial, const std::optional<RootSettings>& roots, Result& result)
      : study_(initial.study),
        roots_(roots),
        result_(result),
        search_(initial.search),
        domain_(initial.search.domain()),
        steady_(initial.search.steady()),
        listed_(initial.found) {
    if (!listed_.empty() || !roots || !initial.continuum) return;
    listed_ = {*initial.continuum};
    result.notes.emplace_back("the roots are those at one point of the continuum");
  }

  void run() {
    for (std::size_t k = 0; k < listed_.size() && !study_.cancelled(); ++k)
      linalg::unless_cancelled([&] { return study_.cancelled(); }, [&] { add(k); });
    if (estimated_) result_.notes.emplace_back(curves::estimated_counts);
  }

 private:
  const spectrum::LinearSystem& linearization_at(std::size_t k) {
    steady_.move_to(listed_[k].state, {});
    return steady_.linearization();
  }

  void add(std::size_t k) {
    const bool degenerate = equilibria::centre_if_degenerate(steady_, domain_, listed_[k]);
    const spectrum::LinearSystem& linear = linearization_at(k);
    if (!equilibria::is_finite(linear)) {
      const int id = results::add_point(result_, {.solution = curves::describe_equilibrium(steady_, {})});
      return warn(id, "the equations have no derivative there, so its stability is unknown");
    }
    const std::optional<double> line = roots_ ? roots_->right_of : std::nullopt;
    spectrum::Spectrum spectrum = find_roots(linear, line);
    if (degenerate) curves::put_on_axis(spectrum, {0});
    if (is_essentially_unstable(spectrum)) return add_beyond_essential_radius(linear, spectrum);
    if (line && spectrum.too_many()) {
      throw InputError(fmt::format("error: `right_of` {:g} asks for more roots than can be listed ({}); {}",
                                   *line, limit_text(spectrum.limit), advice(k, *line, spectrum)));
    }
    if (study_.system.space) return add_with_modes(k, std::move(spectrum));
    Point point{.solution = curves::describe_equilibrium(steady_, spectrum)};
    if (roots_) {
      point.characteristic = characteristic_text(linear, study_.system.root_variable);
      const double listed = std::max(spectrum.right_of, model::abscissa(study_.system, {}));
      if (std::isfinite(listed)) point.right_of = listed;
      if (study_.system.memory && line && *line < listed) {
        results::note(result_,
                      fmt::format("roots are listed right of {:.6g} only, where the transforms of the "
                                  "kernels converge",
                                  listed));
      }
    }
    spectrum::Count count;
    if (!point.solution.unstable || spectrum.right_of > 0) {
      count = count_roots(linear);
      point.solution.unstable.reset();
      if (count.certainty != spectrum::Certainty::uncertain) point.solution.unstable = count.roots;
    }
    const std::optional<int> unstable = point.solution.unstable;
    comment_on(results::add_point(result_, std::move(point)), spectrum, count, unstable);
  }

  // The spectrum is that of the uniform mode.
  void add_with_modes(std::size_t k, spectrum::Spectrum spectrum) {
    equilibria::Search search(search_);
    search.steady().move_to(listed_[k].state, {});
    equilibria::ModalState& modes = *search.modes();
    const std::optional<double> line = roots_ ? roots_->right_of : std::nullopt;
    spectrum::Count count{spectrum.unstable, spectrum.certainty, spectrum.limit};
    if (count.certainty == spectrum::Certainty::uncertain || spectrum.right_of > 0)
      count = count_roots(search.steady().linearization());
    const std::optional<int> others = count_in_modes(modes);
    const equilibria::ModeReach reach = mode_reach(modes);

    auto spectra = others ? find_roots_in_modes(modes, spectrum, line) : std::nullopt;
    if (others && !spectra && line) {
      throw InputError(fmt::format(
          "error: `right_of` {:g} asks for the roots of too many modes; leave it out for the leading roots",
          *line));
    }
    const bool whole = spectra.has_value();
    std::vector<equilibria::ModeSpectrum> listed =
        std::move(spectra).value_or(std::vector<equilibria::ModeSpectrum>{});
    const spectrum::Spectrum all = merge_modes(modes, spectrum, listed);
    listed.push_back({equilibria::uniform_mode, std::move(spectrum)});

    Point point{.solution = curves::describe_equilibrium(search.steady(), all)};
    point.solution.essential = reach.essential;
    point.solution.unstable.reset();
    if (others && count.certainty != spectrum::Certainty::uncertain)
      point.solution.unstable = count.roots + *others;
    point.dispersion = curves::dispersion_at(search, listed);
    if (roots_ && whole) point.right_of = all.right_of;
    const std::optional<int> unstable = point.solution.unstable;
    const int id = results::add_point(result_, std::move(point));
    if (reach.essential) return curves::note_gathering_roots(result_);
    if (whole) return comment_on(id, all, count, unstable);
    warn(id, "its stability is unknown, and the roots listed are those of mode 0: " +
                 unbounded_modes_text(reach, equilibria::most_counted_modes));
  }

  static bool is_essentially_unstable(const spectrum::Spectrum& spectrum) {
    return spectrum::is_essentially_unstable(spectrum.essential.value_or(0));
  }

  void add_beyond_essential_radius(const spectrum::LinearSystem& linear, const spectrum::Spectrum& spectrum) {
    Point point{.solution = curves::describe_equilibrium(steady_, spectrum)};
    point.solution.unstable.reset();
    if (roots_) point.characteristic = characteristic_text(linear, study_.system.root_variable);
    if (roots_) point.right_of = std::min(spectrum.right_of, std::numeric_limits<double>::max());
    result_.notes.push_back(
        fmt::format("equilibrium {} has the essential radius {:.6g}: from 1 on, infinitely many roots lie on "
                    "or right of the axis, for these lags or for others as near as one likes",
                    results::add_point(result_, std::move(point)), spectrum.essential.value_or(1)));
  }

  void comment_on(int id, const spectrum::Spectrum& spectrum, const spectrum::Count& count,
                  std::optional<int> unstable) {
    estimated_ = estimated_ || spectrum.certainty == spectrum::Certainty::estimated;
    if (spectrum.too_many()) {
      warn(id, fmt::format("more roots lie near or right of the axis than can be listed ({})",
                           limit_text(spectrum.limit)));
    } else if (spectrum.limit != spectrum::Limit::none) {
      warn(id, fmt::format("its roots cannot be counted ({})", limit_text(spectrum.limit)));
    } else if (spectrum.certainty == spectrum::Certainty::uncertain) {
      warn(id, "the roots found disagree with their count, so the list may be incomplete");
    } else if (!unstable) {
      warn(id, fmt::format("its unstable roots cannot be counted ({})", limit_text(count.limit)));
    } else if (unstable == 0 && spectrum.on_axis > 0) {
      result_.notes.push_back(
          fmt::format("equilibrium {} has roots on the imaginary axis, so the linearisation does not decide "
                      "its stability",
                      id));
    }
  }

  void warn(int id, std::string_view trouble) {
    results::warn(result_, fmt::format("equilibrium {}: {}", id, trouble));
  }

  // Moves the line right until it suits each equilibrium from the first with too many roots, whose spectrum
  // is given: as far as its listing reached, or else to its leading roots.
  std::string advice(std::size_t first, double line, spectrum::Spectrum spectrum) {
    for (std::size_t k = first; k < listed_.size(); ++k) {
      const spectrum::LinearSystem& linear = linearization_at(k);
      if (k > first) spectrum = find_roots(linear, line);
      if (!spectrum.too_many()) continue;
      if (!std::isfinite(spectrum.right_of)) spectrum = find_roots(linear);
      line = rounded_line(spectrum.right_of);
      if (!std::isfinite(line) || find_roots(linear, line).too_many())
        return "leave it out for the leading roots";
    }
    return fmt::format("`right_of` {:g} would do", line);
  }

  const curves::Study& study_;
  const std::optional<RootSettings>& roots_;
  Result& result_;
  const equilibria::Search& search_;
  const equilibria::Domain& domain_;
  equilibria::SteadyState steady_;
  std::vector<equilibria::Equilibrium> listed_;
  bool estimated_ = false;
};

Result list_found(const std::string& command, const curves::InitialEquilibria& initial,
                  const std::optional<RootSettings>& roots) {
  const curves::Study& study = initial.study;
  Result result = results::empty_result(command, study.model, study.system);
  initial.report(result);
  if (initial.found.empty() && initial.searches())
    result.notes.emplace_back("no isolated equilibrium was found");
  if (!study.system.form.is_iterated) {
    Lister(initial, roots, result).run();
  } else if (roots && roots->right_of) {
    throw InputError(
        "error: `right_of` is for differential equations; all the multipliers of a map are listed");
  } else {
    maps::list_fixed_points(initial, result);
  }
  return result;
}

Result list_equilibria(const std::string& command, const Model& model, const Options& options,
                       const std::optional<RootSettings>& roots) {
  const curves::Study study(model, {}, options);
  Result result = list_found(command, curves::InitialEquilibria(study, {}), roots);
  curves::warn_if_cancelled(study, result);
  results::leave_out_stages(study.system, result);
  results::label_points(result);
  return result;
}

}  // namespace

Result find_equilibria(const Model& model, const Options& options) {
  return list_equilibria("equilibria", model, options, std::nullopt);
}

Result find_roots(const Model& model, const RootSettings& settings, const Options& options) {
  if (settings.right_of && !std::isfinite(*settings.right_of))
    throw InputError("error: `right_of` needs a finite number");
  return list_equilibria("roots", model, options, settings);
}

Result compute_portrait(const Model& model, const PortraitSettings& settings, const Options& options) {
  return portrait::compute(model, settings, options, [](const curves::InitialEquilibria& initial) {
    return list_found("portrait", initial, std::nullopt);
  });
}

}  // namespace taufold
