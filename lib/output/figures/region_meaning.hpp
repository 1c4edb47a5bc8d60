#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace taufold::output::figures {

/// What a region's label says is stable there. A response with the period of the forcing counts as an
/// equilibrium, which it is of the stroboscopic map.
struct RegionMeaning {
  RegionMeaning(std::string_view label, std::span<const std::string> states);

  bool is_irregular() const { return torus || chaos; }

  int equilibria = 0;
  int cycles = 0;
  int periods = 0;  ///< The sum of the cycles' periods, where those are whole numbers.
  bool node = false;
  std::vector<std::size_t> absent;  ///< The states that are zero.
  bool heteroclinic = false;
  bool torus = false;
  bool chaos = false;
  bool escape = false;
  bool unknown = false;
};

}  // namespace taufold::output::figures
