#include "equilibria/modes/modal_spectrum.hpp"

#include <algorithm>
#include <cmath>

#include "spectrum/arithmetic.hpp"
#include "spectrum/find/compute_spectrum.hpp"

namespace taufold::equilibria {
namespace {

using spectrum::Certainty;
using spectrum::Spectrum;

constexpr int listed_roots = 12;
constexpr int most_listed_modes = 1000;

// A chosen line keeps this share of the way from the axis to where roots gather.
constexpr double gathering_share = 0.9;

// A line parts two roots if their real parts differ by more than parting_gap * the larger modulus.
constexpr double parting_gap = 1e-6;

// exp() of more than this would overflow.
constexpr double largest_growth = 700;

/// A line left of the axis with a dozen or so of the roots on its right, if there are more.
std::optional<double> line_after_leading(const Spectrum& uniform, std::span<const ModeSpectrum> others) {
  std::vector<spectrum::Root> roots = uniform.roots;
  for (const ModeSpectrum& other : others)
    roots.insert(roots.end(), other.spectrum.roots.begin(), other.spectrum.roots.end());
  std::ranges::sort(roots, std::greater(), [](const spectrum::Root& root) { return root.value.real(); });
  int count = 0;
  for (std::size_t k = 0; k + 1 < roots.size(); ++k) {
    count += spectrum::weight(roots[k]);
    const double here = roots[k].value.real();
    const double next = roots[k + 1].value.real();
    if (count >= listed_roots && here < 0 && here - next > parting_gap * std::abs(roots[k + 1].value))
      return (here + next) / 2;
  }
  return {};
}

void cut_at(double line, Spectrum& spectrum) {
  std::erase_if(spectrum.roots,
                [&](const spectrum::Root& root) { return root.value.real() <= line && !root.on_axis; });
  spectrum.right_of = std::max(spectrum.right_of, line);
}

std::optional<std::vector<Mode>> modes_right_of(ModalState& modes, double line, int most) {
  const ModeReach reach = mode_reach(modes, line);
  if (reach.gathering > line) return {};
  return modes.modes_up_to(reach.kappa, most);
}

/// From the leading roots of the modes that may be unstable, and of the first few.
double choose_line(ModalState& modes, const Spectrum& uniform) {
  const ModeReach reach = mode_reach(modes);
  const double first_few = listed_roots * listed_roots * modes.lowest_wavenumber_squared();
  std::vector<ModeSpectrum> leading;
  for (const Mode mode :
       modes.modes_up_to(std::max(reach.kappa, first_few), most_counted_modes).value_or(std::vector<Mode>{}))
    leading.push_back({mode, leading_roots(modes.in_mode(mode).linearization())});
  double line = line_after_leading(uniform, leading).value_or(-uniform.rate);
  line = std::max({line, uniform.right_of, gathering_share * reach.gathering.value_or(-spectrum::infinity)});
  for (int halving = 0; halving < 20 && line < 0; ++halving, line /= 2) {
    if (modes_right_of(modes, line, most_listed_modes)) return line;
  }
  return 0;
}

}  // namespace

ModeReach mode_reach(ModalState& modes, double line) {
  const spectrum::WavenumberFamily family = modes.family();
  ModeReach reach;
  bool provable = true;
  for (const spectrum::LinearSystem* resting : {&family.isolated(), &family.immobile()}) {
    if (resting->size == 0) continue;
    const Spectrum roots = leading_roots(*resting);
    if (roots.certainty == Certainty::uncertain || roots.roots.empty()) return {.kappa = spectrum::infinity};
    const double leading = roots.roots.front().on_axis ? 0 : roots.roots.front().value.real();
    const bool isolated = resting == &family.isolated();
    reach.gathering = std::max(reach.gathering.value_or(leading), leading);
    if (leading > 0 && (isolated || family.tends_to_immobile()))
      reach.essential = std::max(reach.essential.value_or(1), std::exp(std::min(leading, largest_growth)));
    provable = isolated || leading < line;
  }
  reach.kappa = provable ? family.bound(line) : spectrum::infinity;
  return reach;
}

std::string unbounded_modes_text(const ModeReach& reach, int most) {
  if (std::isfinite(reach.kappa)) return "more than " + std::to_string(most) + " modes may be unstable";
  return reach.gathering >= 0.0
             ? "no bound on the unstable modes is proven, as states that do not diffuse are not stable by "
               "themselves"
             : "no bound on the unstable modes is proven, as diffusion may not damp the shortest waves";
}

Spectrum merge_modes(const ModalState& modes, Spectrum uniform, std::span<const ModeSpectrum> others) {
  Spectrum all = std::move(uniform);
  for (const auto& [mode, spectrum] : others) {
    const int copies = modes.multiplicity(mode);
    for (spectrum::Root root : spectrum.roots) {
      root.multiplicity *= copies;
      all.roots.push_back(root);
    }
    all.right_of = std::max(all.right_of, spectrum.right_of);
    all.certainty = spectrum::weaker(all.certainty, spectrum.certainty);
    all.limit = std::max(all.limit, spectrum.limit);
  }
  spectrum::tally(all);
  cut_at(all.right_of, all);
  return all;
}

std::optional<int> count_in_modes(ModalState& modes, const std::vector<bool>& left_out) {
  const ModeReach reach = mode_reach(modes);
  if (reach.essential) return {};
  if (reach.kappa == 0) return 0;
  const std::optional<std::vector<Mode>> candidates = modes.modes_up_to(reach.kappa, most_counted_modes);
  if (!candidates) return {};
  const spectrum::WavenumberFamily family = modes.family();
  std::vector<bool> kept = left_out;
  kept.flip();
  int total = 0;
  for (const Mode mode : *candidates) {
    spectrum::LinearSystem linear = family.at(modes.wavenumber_squared(mode));
    if (!kept.empty()) restrict_to(kept, largest_diagonal_term(linear), linear);
    const spectrum::Count count = count_roots(linear);
    if (count.certainty == Certainty::uncertain) return {};
    if (count.roots > 0) total += count.roots * modes.multiplicity(mode);
  }
  return total;
}

std::optional<std::vector<ModeSpectrum>> find_roots_in_modes(ModalState& modes, Spectrum& uniform,
                                                             std::optional<double> line) {
  double cut = line ? *line : choose_line(modes, uniform);
  const std::optional<std::vector<Mode>> candidates = modes_right_of(modes, cut, most_counted_modes);
  if (!candidates) return {};
  std::vector<ModeSpectrum> spectra;
  for (const Mode mode : *candidates)
    spectra.push_back({mode, find_roots(modes.in_mode(mode).linearization(), cut)});
  if (!line) cut = std::max(cut, line_after_leading(uniform, spectra).value_or(cut));
  cut_at(cut, uniform);
  for (ModeSpectrum& each : spectra) cut_at(cut, each.spectrum);
  return spectra;
}

// The modes that may be unstable come first: their best root makes the search of the others short.
std::optional<spectrum::Complex> rightmost_in_modes(ModalState& modes, spectrum::Complex uniform) {
  spectrum::Complex best = uniform;
  std::size_t done = 0;
  for (const bool first : {true, false}) {
    const double line = first ? std::max(best.real(), 0.0) : best.real();
    const auto candidates = modes.modes_up_to(mode_reach(modes, line).kappa, most_counted_modes);
    if (!candidates) return {};
    for (; done < candidates->size(); ++done) {
      const Spectrum roots = leading_roots(modes.in_mode((*candidates)[done]).linearization());
      if (roots.certainty == Certainty::uncertain || roots.roots.empty()) return {};
      if (roots.roots.front().value.real() > best.real()) best = roots.roots.front().value;
    }
    if (best.real() >= line) break;
  }
  return best;
}

}  // namespace taufold::equilibria
