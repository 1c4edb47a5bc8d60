#pragma once

#include <optional>
#include <vector>

#include "attractors/context.hpp"

namespace taufold::attractors {

/// Reads each step of one orbit once, for the fates that its latest steps alone would not show: an escape, a
/// way out of the domain, a fault, a fall into a singular origin, and the ever deeper troughs of a
/// heteroclinic cycle. See docs/methods/attractors.md.
class Watch {
 public:
  std::optional<Attractor> read(SearchContext& context, const Orbit& orbit);

 private:
  /// Those of one logarithmic state.
  struct Troughs {
    std::vector<double> depths;
    std::vector<double> ends;
    std::optional<double> current;  ///< The depth so far.

    /// Whether the last `count` of them are each at least `ratio` times as deep as the one before.
    bool deepen(int count, double ratio) const;
    bool deepen_without_end() const;
  };

  std::optional<Attractor> read_step(SearchContext& context, const Orbit& orbit, int piece);
  std::optional<Attractor> read_crest(SearchContext& context, const Orbit& orbit, int piece, int state);
  Attractor describe_crests(const SearchContext& context, const Orbit& orbit, Troughs crests) const;
  std::optional<Attractor> read_fault(SearchContext& context, const Orbit& orbit) const;
  Attractor describe_heteroclinic(const SearchContext& context, const Orbit& orbit,
                                  const Troughs& troughs) const;

  long steps_read_ = 0;
  int blurred_steps_ = 0;
  std::vector<Troughs> troughs_;
  std::vector<Troughs> crests_;  // The same for the room below a ceiling.
};

}  // namespace taufold::attractors
