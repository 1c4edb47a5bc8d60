#include "diagram/line/cascades.hpp"

#include "diagram/line/responses.hpp"

namespace taufold::diagram {
namespace {

constexpr int most_periods_outside_cascade = 4;
// A doubled response is stable over about a fifth of its parent's stretch. Where that stretch has a scaled
// length < narrowest_parent, its own would be thinner than a line of the figure.
constexpr double narrowest_parent = 2e-3;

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

}  // namespace taufold::diagram
