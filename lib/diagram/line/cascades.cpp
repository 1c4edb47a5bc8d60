#include "diagram/line/cascades.hpp"

#include "diagram/line/responses.hpp"

namespace taufold::diagram {
namespace {

constexpr int most_periods_outside_cascade = 4;
// A doubled response is stable over about a fifth of its parent's stretch. Where that stretch has a scaled
// length < narrowest_parent, its own would be thinner than a line of the figure.
constexpr double narrowest_parent = 2e-3;
// After a stable stretch of this scaled length, the branch from a branch point may well be stable as long.
// That from a doubling is so over a fifth of it, and a simulation soon finds it.
constexpr double wide_stretch = 0.01;

bool ends_by_halving(const Strand* strand) {
  return strand && !strand->ahead && strand->remarks.ending.reason == End::joined &&
         !strand->special.empty() && strand->special.back() &&
         strand->special.back()->kind == Kind::period_doubling;
}

}  // namespace

bool starts_cascade(const model::System& system, const Junction& junction) {
  return system.form.has_responses && junction.kind == Kind::period_doubling && !junction.ends_owner &&
         2 * periods_of(system, junction.solution) > most_periods_outside_cascade;
}

bool is_in_cascade(const model::System& system, const Strand& strand) {
  if (strand.origin) return starts_cascade(system, *strand.origin);
  return system.form.has_responses && ends_by_halving(strand.behind) &&
         periods_of(system, strand.behind->rows.front()) > most_periods_outside_cascade;
}

// A stretch that runs on into the strand behind is taken to be wide.
bool ends_narrow_stretch(const curves::Study& study, int varied, const Strand& strand, std::ptrdiff_t row) {
  const double value = strand.rows[row].parameters[varied];
  const double narrow = narrowest_parent * study.scale(varied, value);
  for (const int side : {-1, 1}) {
    std::ptrdiff_t other = row + side;
    for (; other >= 0 && other < std::ssize(strand.rows) && strand.rows[other].unstable == 0; other += side) {
      if (std::abs(strand.rows[other].parameters[varied] - value) >= narrow) return false;
    }
    if (other < 0 && !strand.origin) return false;
  }
  return true;
}

bool ends_wide_stretch(const curves::Study& study, int varied, const Junction& junction) {
  if (junction.kind != Kind::cycle_branch || !junction.owner || junction.ends_owner ||
      junction.solution.unstable != 0)
    return false;
  const Strand& strand = *junction.owner;
  const auto row = std::ranges::find(strand.special, junction.cycle) - strand.special.begin();
  if (row == std::ssize(strand.special)) return false;
  const double value = junction.solution.parameters[varied];
  const double wide = wide_stretch * study.scale(varied, value);
  // Rows before the first are those of the strand behind.
  const auto row_at = [&](std::ptrdiff_t k) -> const Solution* {
    if (k >= 0) return k < std::ssize(strand.rows) ? &strand.rows[k] : nullptr;
    return strand.behind && -k < std::ssize(strand.behind->rows) ? &strand.behind->rows[-k] : nullptr;
  };
  for (const int side : {-1, 1}) {
    for (std::ptrdiff_t k = row + side; row_at(k) && row_at(k)->unstable == 0; k += side) {
      if (std::abs(row_at(k)->parameters[varied] - value) >= wide) return true;
    }
  }
  return false;
}

}  // namespace taufold::diagram
